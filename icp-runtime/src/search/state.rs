//! What the threads of Bisect share: the open nodes, the boxes found, and how the search is faring.

use super::agenda::{Agenda, Order, Turn};
use super::branch::Tally;
use super::groups;
use crate::driver::{Control, Progress, Queue};
use crate::tuning::search::multistart::{
    ATTEMPTS_PER_NODE, ATTEMPTS_PER_STUCK_NODE, FAILURES_PER_PRICE_RISE, MOST_ZONES,
};
use crate::tuning::search::stall::{
    DIFFICULT_TO_STAY, DIFFICULT_TO_STICK, FRUITLESS_SHARE, LEAST_PROGRESS, LEAST_STUCK_NODES,
    STUCK_SHARE,
};
use icp_core::alarm::Limit;
use icp_core::budget::Budget;
use icp_core::goal::Goal;
use icp_core::proof::Finding;
use icp_core::verify::{Findings, Verifier, Zone};
use std::ops::Range;
use std::sync::Arc;

/// Counts over a stretch of the search, such as one turn.
#[derive(Clone, Copy, Default)]
#[cfg_attr(feature = "mpi", derive(serde::Serialize, serde::Deserialize))]
pub(super) struct Stretch {
    pub(super) nodes: u64,
    pub(super) splits: u64,
    pub(super) effort: u64,
    /// For a turn, the number of its difficult nodes. For a longer stretch, the effort of turns that were stuck.
    pub(super) difficult: u64,
    pub(super) proofs: u64,
    pub(super) explored: f64,
}

pub(super) struct SearchState {
    pub(super) goal: Arc<Goal>,
    pub(super) findings: Findings,
    pub(super) agenda: Agenda,
    /// The exclusion zones of the roots that were found in floats, ahead of the search.
    pub(super) zones: Vec<Zone>,
    /// The share of the search that is finished.
    pub(super) explored: f64,
    order: Order,
    /// Whether a paving is to be refined evenly. It is not if its first boxes are wanted soon.
    paves_evenly: bool,
    /// The boxes and the proved boxes from before this search, which the limits do not count.
    inherited: (usize, usize),
    /// The turns that have begun.
    pub(super) turns: u64,
    /// The growth in the number of open nodes.
    pub(super) opened: isize,
    effort: u64,
    stuck_effort: u64,
    /// What has been done since the stall limit was last applied.
    pub(super) recent: Stretch,
    vain_stretches: u64,
    multistart_budget: Budget,
    /// The number of the next attempt to find a root in floats, and that after the last success.
    attempts: u64,
    last_success: u64,
    /// The share of the search that each other rank last held.
    pub(super) elsewhere: Vec<f64>,
}

impl Queue for SearchState {
    fn has_work(&self) -> bool {
        !self.agenda.is_empty()
    }

    fn describe(&self, progress: &mut Progress) {
        // The shares are rounded, so those of a complete search need not add up to one.
        let is_complete = progress.finished && self.agenda.is_empty();
        progress.explored = if is_complete { 1.0 } else { self.explored.min(1.0) };
        progress.solutions = self.findings.len();
    }
}

impl SearchState {
    /// The attempts in floats are numbered from `seed`.
    pub(super) fn new(
        goal: &Arc<Goal>,
        findings: Findings,
        agenda: Agenda,
        paves_evenly: bool,
        seed: u64,
    ) -> Self {
        Self {
            goal: Arc::clone(goal),
            inherited: (findings.len(), findings.proved()),
            findings,
            agenda,
            zones: Vec::new(),
            explored: 0.0,
            order: Order::Subtrees,
            paves_evenly,
            turns: 0,
            opened: 0,
            effort: 0,
            stuck_effort: 0,
            recent: Stretch::default(),
            vain_stretches: 0,
            multistart_budget: Budget::new(0.0, f64::INFINITY),
            attempts: seed,
            last_success: seed,
            elsewhere: Vec::new(),
        }
    }

    /// The next turn, and the numbers of the attempts to find a root that go before it.
    pub(super) fn begin_turn(&mut self, prover: &Verifier) -> Option<(Turn, Range<u64>)> {
        // A paving too begins depth first, for one turn or until it has some solution to show.
        let points = prover.expects_points();
        if !points && self.paves_evenly && (self.turns > 0 || self.findings.proved() > 0) {
            self.order = Order::Even;
        }
        let turn = match (self.turns, self.order) {
            (0, Order::Subtrees) => self.agenda.first_turn(),
            _ => self.agenda.next_turn(&self.goal, self.order),
        }?;
        self.turns += 1;

        let price = 1.0 + (self.attempts - self.last_success) as f64 / FAILURES_PER_PRICE_RISE;
        let count = if points { (self.multistart_budget.credit() / price).floor() } else { 0.0 };
        self.multistart_budget.spend(count * price);
        self.attempts += count as u64;
        Some((turn, self.attempts - count as u64..self.attempts))
    }

    /// Whether a paving has a solution to show, so that its depth-first turn should end early.
    pub(super) fn should_turn_even(&self, prover: &Verifier) -> bool {
        let is_paving = self.paves_evenly && !prover.expects_points();
        self.order == Order::Subtrees && self.findings.proved() > 0 && is_paving
    }

    pub(super) fn end_turn(&mut self, turn: Turn, done: Stretch, control: &mut Control) {
        let per_split = if turn.was_stuck { DIFFICULT_TO_STAY } else { DIFFICULT_TO_STICK };
        let enough = per_split * done.splits as f64;
        let stuck =
            self.order == Order::Subtrees && done.proofs == 0 && done.difficult as f64 > enough;
        self.agenda.give_back(&self.goal, turn, stuck);

        let stuck_effort = if stuck { done.effort } else { 0 };
        let earned =
            ATTEMPTS_PER_NODE * done.nodes as f64 + ATTEMPTS_PER_STUCK_NODE * stuck_effort as f64;
        // A search that outlasts its first turn gets one attempt, however short that turn was.
        self.multistart_budget.earn(earned.max(f64::from(self.turns == 1)));
        self.watch_for_stall(Stretch { difficult: stuck_effort, ..done }, control);
    }

    pub(super) fn watch_for_stall(&mut self, done: Stretch, control: &mut Control) {
        self.effort += done.effort;
        self.stuck_effort += done.difficult;
        self.recent.effort += done.effort;
        self.recent.difficult += done.difficult;
        self.recent.proofs += done.proofs;
        self.recent.explored += done.explored;
        if self.recent.effort >= control.limits.stall {
            let Stretch { effort, difficult, proofs, explored, .. } =
                std::mem::take(&mut self.recent);
            let in_vain = proofs == 0 && difficult as f64 >= FRUITLESS_SHARE * effort as f64;
            self.vain_stretches = if in_vain { self.vain_stretches + 1 } else { 0 };
            let left = || self.agenda.share() + self.elsewhere.iter().sum::<f64>();
            if in_vain && explored <= LEAST_PROGRESS * self.vain_stretches as f64 * left() {
                control.stop(Limit::Stalled);
            }
        }
    }

    /// Whether the search has spent much of itself on subtrees that are stuck.
    pub(super) fn has_been_stuck(&self) -> bool {
        self.stuck_effort >= LEAST_STUCK_NODES
            && self.stuck_effort as f64 >= STUCK_SHARE * self.effort as f64
    }

    /// Takes in some visits, and applies the limits.
    pub(super) fn record(&mut self, tally: Tally, prover: &mut Verifier, control: &mut Control) {
        tally.found.into_iter().for_each(|finding| self.findings.add(finding, &self.goal, prover));
        control.stats.nodes += tally.nodes;
        control.stats.splits += tally.splits;
        control.stats.evaluations += tally.evaluations;
        self.explored += tally.explored;
        self.opened += tally.opened;
        self.check_limits(control);
    }

    /// Takes in a root that the search has not reached yet. Returns whether it is new.
    pub(super) fn record_root(&mut self, root: Finding, zone: Zone, prover: &mut Verifier) -> bool {
        let new = self.findings.offer(root, &self.goal, prover);
        if new {
            self.last_success = self.attempts;
            self.zones.extend((self.zones.len() < MOST_ZONES).then_some(zone));
        }
        new
    }

    pub(super) fn check_limits(&mut self, control: &mut Control) {
        let proved = |own: &Self| own.findings.proved().saturating_sub(own.inherited.1);
        // Several boxes of one group count once.
        if proved(self) >= control.limits.solutions && self.goal.instance.network.is_tolerant() {
            groups::merge(&mut self.findings, &self.goal);
        }
        // The open boxes of a paving grow with it, and are as much a part of its picture.
        let open = if self.order == Order::Even { self.opened } else { 0 };
        let made = self.findings.len().saturating_sub(self.inherited.0).saturating_add_signed(open);
        if proved(self) >= control.limits.solutions {
            control.stop(Limit::Solutions);
        } else if made >= control.limits.boxes {
            control.stop(Limit::Boxes);
        }
        control.check_limits();
    }
}
