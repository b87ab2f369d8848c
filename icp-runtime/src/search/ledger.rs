//! What the threads of a search share: the findings, the open nodes and the counts.

use super::Stats;
use super::agenda::{Agenda, Order, Turn};
use super::bisect::Tally;
use crate::Limit;
use icp_core::goal::Goal;
use icp_core::proof::Finding;
use icp_core::verify::{Findings, Verifier, Zone};
use std::ops::Range;

/// The troubled nodes for each split that make a place stuck, and those that keep it so. A node that
/// is refuted is neither.
const TROUBLED: [f64; 2] = [0.75, 0.125];

/// A stretch of the search is in vain if this share of its nodes is in places that are stuck,
const MOSTLY: f64 = 0.75;

/// and proves nothing. It stalls the search if it also finishes less than this share of what is left,
/// times the number of such stretches in a row. So the longer a search is stuck, the more it must show.
const HEADWAY: f64 = 1e-4;

/// Places are not taken for hopeless until they have had this many nodes, and this share of all.
const LEAST_STUCK: u64 = 2048;
const STUCK_SHARE: f64 = 0.25;

/// The attempts to find a root in floats that a node earns, and that one earns in a stuck place. An
/// attempt costs a few nodes.
const HUNTS_PER_NODE: f64 = 1.0 / 128.0;
const HUNTS_PER_STUCK_NODE: f64 = 1.0 / 4.0;

/// Each run of this many attempts that finds nothing new adds one to the price of the next.
const DISCOURAGEMENT: f64 = 512.0;

/// Every node is compared with every zone, so there are no more than this.
const MOST_ZONES: usize = 64;

/// The limits that are counts.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Quota {
    pub(crate) nodes: Option<u64>,
    pub(crate) boxes: usize,
    pub(crate) solutions: Option<usize>,
    pub(crate) stall: u64,
}

/// Counts over a stretch of the search.
#[derive(Clone, Copy, Default)]
pub(super) struct Stretch {
    pub(super) nodes: u64,
    pub(super) splits: u64,
    pub(super) effort: u64,
    /// For a turn, its troubled nodes. For a longer stretch, the effort of turns that were stuck.
    pub(super) troubled: u64,
    pub(super) proofs: u64,
    pub(super) explored: f64,
}

pub(super) struct Ledger {
    pub(super) findings: Findings,
    pub(super) agenda: Agenda,
    pub(super) zones: Vec<Zone>,
    pub(super) limit: Option<Limit>,
    pub(super) stats: Stats,
    pub(super) explored: f64,
    /// The turns that threads have in hand.
    pub(super) turns_out: usize,
    quota: Quota,
    order: Order,
    /// Whether a paving is to be refined evenly. It is not if its first boxes are wanted soon.
    paves_evenly: bool,
    /// The boxes and the proved boxes from before this search, which the limits do not count.
    inherited: (usize, usize),
    turns: u64,
    /// The growth in the number of open nodes.
    opened: isize,
    effort: u64,
    stuck_effort: u64,
    recent: Stretch,
    vain_stretches: u64,
    hunt_credit: f64,
    hunts: u64,
    last_lucky_hunt: u64,
    /// The share of the search that each other rank last held.
    elsewhere: Vec<f64>,
}

impl Ledger {
    pub(super) fn new(
        goal: &Goal,
        findings: Findings,
        agenda: Agenda,
        quota: Quota,
        paves_evenly: bool,
    ) -> Self {
        let mut ledger = Self {
            inherited: (findings.len(), findings.proved),
            findings,
            agenda,
            zones: Vec::new(),
            limit: None,
            stats: Stats::default(),
            explored: 0.0,
            turns_out: 0,
            quota,
            order: Order::Places,
            paves_evenly,
            turns: 0,
            opened: 0,
            effort: 0,
            stuck_effort: 0,
            recent: Stretch::default(),
            vain_stretches: 0,
            hunt_credit: 0.0,
            hunts: 0,
            last_lucky_hunt: 0,
            elsewhere: Vec::new(),
        };
        ledger.check_limits(goal);
        ledger
    }

    /// Whether which nodes come first shows in the result, so that threads would make it vary.
    pub(super) fn must_repeat(&self) -> bool {
        self.quota.nodes.is_some() || self.quota.solutions.is_some()
    }

    pub(super) fn is_over(&self) -> bool {
        self.turns_out == 0 && (self.limit.is_some() || self.agenda.is_empty())
    }

    /// The next turn, and the numbers of the attempts to find a root that go before it.
    pub(super) fn begin_turn(
        &mut self,
        goal: &Goal,
        prover: &Verifier,
    ) -> Option<(Turn, Range<u64>)> {
        if self.limit.is_some() {
            return None;
        }
        // A paving too begins depth first, for one turn or until it has some solution to show.
        let points = prover.expects_points();
        if !points && self.paves_evenly && (self.turns > 0 || self.findings.proved > 0) {
            self.order = Order::Even;
        }
        let turn = match (self.turns, self.order) {
            (0, Order::Places) => self.agenda.first_turn(),
            _ => self.agenda.next_turn(goal, self.order),
        }?;
        self.turns += 1;
        self.turns_out += 1;

        let price = 1.0 + (self.hunts - self.last_lucky_hunt) as f64 / DISCOURAGEMENT;
        let count = if points { (self.hunt_credit / price).floor() } else { 0.0 };
        self.hunt_credit -= count * price;
        self.hunts += count as u64;
        Some((turn, self.hunts - count as u64..self.hunts))
    }

    /// Whether a turn should end before its time.
    pub(super) fn cuts_short(&self, prover: &Verifier) -> bool {
        let has_shown_a_solution =
            self.findings.proved > 0 && self.paves_evenly && !prover.expects_points();
        self.limit.is_some() || (self.order == Order::Places && has_shown_a_solution)
    }

    pub(super) fn end_turn(&mut self, goal: &Goal, turn: Turn, done: Stretch) {
        let enough = TROUBLED[usize::from(turn.was_stuck)] * done.splits as f64;
        let stuck =
            self.order == Order::Places && done.proofs == 0 && done.troubled as f64 > enough;
        self.agenda.give_back(goal, turn, stuck);
        self.turns_out -= 1;

        let stuck_effort = if stuck { done.effort } else { 0 };
        self.hunt_credit +=
            HUNTS_PER_NODE * done.nodes as f64 + HUNTS_PER_STUCK_NODE * stuck_effort as f64;
        // A search that outlasts its first turn gets one attempt, however short that turn was.
        self.hunt_credit = self.hunt_credit.max(f64::from(self.turns == 1));
        self.watch_for_stall(Stretch { troubled: stuck_effort, ..done });
    }

    fn watch_for_stall(&mut self, done: Stretch) {
        self.effort += done.effort;
        self.stuck_effort += done.troubled;
        self.recent.effort += done.effort;
        self.recent.troubled += done.troubled;
        self.recent.proofs += done.proofs;
        self.recent.explored += done.explored;
        if self.recent.effort >= self.quota.stall {
            let Stretch { effort, troubled, proofs, explored, .. } =
                std::mem::take(&mut self.recent);
            let in_vain = proofs == 0 && troubled as f64 >= MOSTLY * effort as f64;
            self.vain_stretches = if in_vain { self.vain_stretches + 1 } else { 0 };
            let left = || self.agenda.share() + self.elsewhere.iter().sum::<f64>();
            if in_vain && explored <= HEADWAY * self.vain_stretches as f64 * left() {
                self.limit = self.limit.or(Some(Limit::Stalled));
            }
        }
    }

    /// Whether the search has spent much of itself on places that are stuck.
    pub(super) fn has_been_stuck(&self) -> bool {
        self.stuck_effort >= LEAST_STUCK
            && self.stuck_effort as f64 >= STUCK_SHARE * self.effort as f64
    }

    /// Takes in some visits, and checks the limits.
    pub(super) fn record(&mut self, goal: &Goal, tally: Tally, prover: &mut Verifier) {
        tally.found.into_iter().for_each(|finding| self.findings.add(finding, goal, prover));
        self.stats.nodes += tally.nodes;
        self.stats.splits += tally.splits;
        self.stats.evaluations += tally.evaluations;
        self.explored += tally.explored;
        self.opened += tally.opened;
        self.check_limits(goal);
    }

    /// Takes in a root that the search has not reached yet. Returns whether it is new.
    pub(super) fn record_hunted(
        &mut self,
        goal: &Goal,
        root: Finding,
        zone: Zone,
        prover: &mut Verifier,
    ) -> bool {
        // No box stands for it, so it can be dropped whole if it comes too late.
        let new = self.limit.is_none() && self.findings.offer(root, goal, prover);
        if new {
            self.last_lucky_hunt = self.hunts;
            self.zones.extend((self.zones.len() < MOST_ZONES).then_some(zone));
        }
        self.check_limits(goal);
        new
    }

    pub(super) fn check_limits(&mut self, goal: &Goal) {
        let Quota { nodes, boxes, solutions, .. } = self.quota;
        // The open boxes of a paving grow with it, and are as much a part of its picture.
        let open = if self.order == Order::Even { self.opened } else { 0 };
        let made = (self.findings.len() - self.inherited.0).saturating_add_signed(open);
        let counts = [
            (
                Limit::Solutions,
                solutions.is_some_and(|most| self.findings.proved - self.inherited.1 >= most),
            ),
            (Limit::Boxes, made >= boxes),
            (Limit::Nodes, nodes.is_some_and(|most| self.stats.nodes >= most)),
        ];
        let reached = counts.into_iter().find_map(|(limit, reached)| reached.then_some(limit));
        self.limit = self.limit.or(reached).or_else(|| goal.alarm.reason());
    }
}

/// What the root's limits need to know of another rank's work since its last account.
#[cfg(feature = "mpi")]
#[derive(serde::Serialize, serde::Deserialize)]
pub(super) struct Spent {
    effort: u64,
    stuck_effort: u64,
    explored: f64,
    opened: isize,
    /// The share of the search that it holds now.
    share: f64,
}

#[cfg(feature = "mpi")]
impl Ledger {
    /// Makes it that of a rank that only borrows boxes, and leaves the counting to the root.
    pub(super) fn follow(&mut self, goal: &Goal, rank: usize) {
        self.agenda = Agenda::new(goal, Vec::new());
        self.quota = Quota { nodes: None, boxes: usize::MAX, solutions: None, stall: u64::MAX };
        self.limit = None;
        // The first turn of the search is the root's, and no two ranks hunt from the same starts.
        self.turns = 1;
        self.hunts = (rank as u64) << 40;
        self.last_lucky_hunt = self.hunts;
    }

    pub(super) fn take_spent(&mut self) -> Spent {
        let Stretch { effort, troubled, explored, .. } = std::mem::take(&mut self.recent);
        let opened = std::mem::take(&mut self.opened);
        Spent { effort, stuck_effort: troubled, explored, opened, share: self.agenda.share() }
    }

    /// Takes in the work of another rank, and checks the limits.
    pub(super) fn record_from(
        &mut self,
        rank: usize,
        goal: &Goal,
        Spent { effort, stuck_effort, explored, opened, share }: Spent,
        found: impl Iterator<Item = Finding>,
        prover: &mut Verifier,
    ) {
        // Each rank may hunt down the same root, which is headway only once.
        let mut proofs = 0;
        for finding in found {
            let (before, is_proved) = (self.findings.len(), finding.cause.is_none());
            self.findings.add(finding, goal, prover);
            proofs += u64::from(is_proved && self.findings.len() > before);
        }
        self.explored += explored;
        self.opened += opened;
        self.elsewhere.resize(self.elsewhere.len().max(rank + 1), 0.0);
        self.elsewhere[rank] = share;
        self.check_limits(goal);
        let troubled = stuck_effort;
        self.watch_for_stall(Stretch { effort, troubled, proofs, explored, ..Stretch::default() });
    }
}
