//! What the threads of an optimisation share: the trees, the counts, and whether to go on.

use super::Terms;
use super::finalists::Finalists;
use super::gap::{self, BOUNDLESS, HEADWAY};
use super::tree::Tree;
use super::visit::{Fate, Quest, Turn, Verdict};
use crate::search::Quota;
use crate::{Interval, Limit, Stats};
use icp_core::alarm::Alarm;
use icp_core::bound::Block;
use icp_interval::IntervalExt;
use std::sync::Arc;

/// The share of the gap that the blocks may use up. The rest is for rounding in their sum.
const USABLE: f64 = 0.99;

/// With no lower bound, a value below this ends the search.
const BOTTOM: f64 = -1e300;

/// A box of one tree, for a thread to visit.
pub(super) struct Task {
    pub(super) tree: usize,
    pub(super) turn: Turn,
}

/// Whether boxes go out.
#[derive(Clone, Copy, PartialEq)]
enum State {
    Open,
    /// There are none left.
    Dry,
    /// No more are wanted.
    Stopped,
}

pub(super) struct Ledger {
    pub(super) trees: Vec<Tree>,
    /// What an earlier run proved of the sum.
    known: Interval,
    gap: f64,
    quota: Quota,
    alarm: Alarm,
    pub(super) quest: Quest,
    /// The trees take turns, and this one is next.
    next: usize,
    /// The one that had the last turn.
    last: usize,
    /// The width of the value at the last headway, and the rounds of turns since.
    headway: (f64, u64),
    /// The tasks that are out.
    busy: usize,
    state: State,
    /// Whether the caller waits for one to come back.
    pub(super) awaited: bool,
    pub(super) limit: Option<Limit>,
    pub(super) stats: Stats,
}

impl Ledger {
    pub(super) fn new(trees: Vec<Tree>, known: Interval, terms: &Terms, alarm: &Alarm) -> Self {
        Self {
            trees,
            known,
            gap: terms.gap,
            quota: terms.quota,
            alarm: alarm.clone(),
            quest: Quest::Value { allowance: 0.0 },
            next: 0,
            last: 0,
            headway: (f64::INFINITY, 0),
            busy: 0,
            state: State::Open,
            awaited: false,
            limit: None,
            stats: Stats::default(),
        }
    }

    /// The blocks are independent, so the least sum is the sum of the least values.
    pub(super) fn value(&self) -> Interval {
        let sum = self.trees.iter().fold(Interval::ZERO, |sum, tree| sum + tree.value());
        sum.intersection(self.known)
    }

    pub(super) fn is_settled(&self, value: Interval) -> bool {
        gap::is_settled(self.gap, value)
    }

    pub(super) fn seems_unbounded(&self, value: Interval) -> bool {
        let at_pole = value.hi() < f64::INFINITY && self.trees.iter().any(Tree::ends_at_a_pole);
        value.lo() == f64::NEG_INFINITY && (value.hi() < BOUNDLESS || at_pole)
    }

    /// Turns to the trees' finalists, once the search for the value is over. A tree that has none
    /// from an earlier run gets the `first`.
    pub(super) fn seek_minimizers(&mut self, first: impl Fn(&Arc<Block>) -> Finalists) {
        for Tree { block, finalists, .. } in &mut self.trees {
            finalists.get_or_insert_with(|| first(block));
        }
        self.quest = Quest::Minimizers;
        self.state = State::Open;
    }

    pub(super) fn finalists(&self) -> usize {
        self.trees.iter().flat_map(|tree| &tree.finalists).map(Finalists::len).sum()
    }

    fn is_open(&self) -> bool {
        self.state == State::Open
    }

    pub(super) fn is_busy(&self) -> bool {
        self.busy > 0
    }

    pub(super) fn is_over(&self) -> bool {
        !self.is_open() && !self.is_busy()
    }

    pub(super) fn has_work(&self) -> bool {
        self.is_open() && self.trees.iter().any(|tree| tree.has_work(self.quest))
    }

    pub(super) fn stop(&mut self, limit: Option<Limit>) {
        self.state = State::Stopped;
        self.limit = limit.or(self.limit);
    }

    /// Between two rounds of turns, shares out the gap and sees whether to go on.
    fn review(&mut self) {
        if self.quest == Quest::Minimizers {
            if self.finalists() > self.quota.boxes && self.has_work() {
                self.stop(Some(Limit::Boxes));
            }
            return;
        }
        let value = self.value();
        let allowance = USABLE * gap::allowance(self.gap, value) / self.trees.len() as f64;
        self.quest = Quest::Value { allowance };
        if value.span() < (1.0 - HEADWAY) * self.headway.0 {
            self.headway = (value.span(), 0);
        }
        if self.is_settled(value) || (value.lo() == f64::NEG_INFINITY && value.hi() < BOTTOM) {
            self.stop(None);
        } else if self.headway.1 >= self.quota.stall {
            self.stop(Some(Limit::Stalled));
        }
    }

    fn limit_reached(&self) -> Option<Limit> {
        let spent = self.quota.nodes.is_some_and(|most| self.stats.nodes >= most);
        self.alarm.reason().or(spent.then_some(Limit::Nodes))
    }

    /// The next box, unless the search is closed or every box is out.
    pub(super) fn take(&mut self) -> Option<(Task, Vec<Interval>)> {
        // A round that only prunes may widen the allowance, so a second must find nothing too.
        for _ in 0..=2 * self.trees.len() {
            if self.next == 0 && self.is_open() {
                self.review();
            }
            if !self.is_open() {
                return None;
            }
            let tree = self.next;
            self.next = (tree + 1) % self.trees.len();
            if let Quest::Value { allowance } = self.quest {
                self.trees[tree].prune(allowance);
            }
            if !self.trees[tree].has_work(self.quest) {
                continue;
            }
            if let Some(limit) = self.limit_reached() {
                self.stop(Some(limit));
                return None;
            }
            let (turn, cells) = self.trees[tree].take(self.quest)?;
            self.headway.1 += u64::from(tree <= std::mem::replace(&mut self.last, tree));
            self.busy += 1;
            self.stats.nodes += 1;
            return Some((Task { tree, turn }, cells));
        }
        if !self.is_busy() {
            self.state = State::Dry;
        }
        None
    }

    pub(super) fn settle(&mut self, task: &Task, verdict: Verdict) {
        self.busy -= 1;
        self.stats.splits += u64::from(matches!(verdict.fate, Fate::Split(_)));
        self.stats.evaluations += verdict.evaluations;
        self.trees[task.tree].settle(&task.turn, verdict);
    }
}

#[cfg(feature = "mpi")]
impl Ledger {
    /// Makes it one of so many ranks. They are not strictly best first, so each gets as long to make
    /// headway as one process does.
    pub(super) fn join(&mut self, ranks: usize) {
        self.quota.stall = self.quota.stall.saturating_mul(ranks as u64);
        self.trees.iter_mut().for_each(|tree| tree.share_room(ranks));
    }

    /// Makes it that of a rank that only borrows boxes, and leaves the counting to the root.
    pub(super) fn follow(&mut self) {
        self.quota = Quota { nodes: None, boxes: usize::MAX, solutions: None, stall: u64::MAX };
        self.trees.iter_mut().for_each(|tree| tree.elsewhere = f64::NEG_INFINITY);
        self.remove_all();
    }

    /// For the root, once every box is home.
    pub(super) fn go_on_alone(&mut self) {
        for tree in &mut self.trees {
            tree.elsewhere = f64::INFINITY;
            tree.finalists.iter_mut().for_each(|finalists| finalists.stays_coarse = false);
        }
        self.prune();
        self.reopen();
    }

    pub(super) fn has_stopped(&self) -> bool {
        self.state == State::Stopped
    }

    fn reopen(&mut self) {
        if self.state == State::Dry {
            self.state = State::Open;
        }
    }

    fn prune(&mut self) {
        if let Quest::Value { allowance } = self.quest {
            self.trees.iter_mut().for_each(|tree| tree.prune(allowance));
        }
    }

    /// Sees whether to go on, as taking a box would. The root may have none.
    pub(super) fn reconsider(&mut self) {
        if !self.has_stopped() {
            self.prune();
            self.review();
        }
        if let Some(limit) = self.limit_reached().filter(|_| !self.has_stopped()) {
            self.stop(Some(limit));
        }
    }

    /// The boxes of each tree. None may be being visited.
    pub(super) fn remove_all(&mut self) -> Vec<Vec<Vec<Interval>>> {
        self.trees.iter_mut().map(|tree| tree.remove_all(self.quest)).collect()
    }

    pub(super) fn adopt(&mut self, boxes: impl Iterator<Item = Vec<Vec<Interval>>>) {
        self.trees.iter_mut().zip(boxes).for_each(|(tree, boxes)| tree.adopt(self.quest, boxes));
        if self.trees.iter().any(|tree| tree.has_work(self.quest)) {
            self.reopen();
        }
    }

    /// The rounds of turns without headway, which only the root judges.
    pub(super) fn take_rounds(&mut self) -> u64 {
        std::mem::take(&mut self.headway.1)
    }

    pub(super) fn add_rounds(&mut self, rounds: u64) {
        self.headway.1 += rounds;
    }
}
