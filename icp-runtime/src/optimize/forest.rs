//! The queue of an optimisation: a tree for each independent part of the problem. The trees take turns.

use super::candidates::Candidates;
use super::gap::{Gap, signed};
use super::tree::{Node, Tree};
use super::visit::Phase;
use crate::Interval;
use crate::driver::{Control, Progress, Queue};
use crate::tuning::optimization::gap::{BOTTOM, USABLE};
use crate::tuning::optimization::order::{LEAST_PROGRESS, ROUNDS_FOR_A_SMALL_VALUE};
use icp_core::alarm::Limit;
use icp_interval::IntervalExt;
use icp_interval::tables::Sense;

pub(super) struct Forest<N> {
    pub(super) trees: Vec<Tree<N>>,
    pub(super) phase: Phase,
    pub(super) gap: Gap,
    pub(super) sense: Sense,
    /// What an earlier run proved of the value.
    known: Interval,
    /// The tree whose turn is next, and the one that had the last.
    next: usize,
    last: usize,
    /// The width of the optimum's enclosure when the search last made progress.
    width: f64,
    /// The rounds of turns since then, which the stall limit counts.
    pub(super) vain_rounds: u64,
    /// The boxes that each other rank last counted towards the box limit.
    pub(super) boxes_elsewhere: Vec<usize>,
}

impl<N: Node> Queue for Forest<N> {
    fn has_work(&self) -> bool {
        self.trees.iter().any(|tree| tree.has_work(self.phase))
    }

    fn describe(&self, progress: &mut Progress) {
        let value = self.value();
        progress.explored = self.gap.explored(value);
        progress.solutions = usize::from(value.hi() < f64::INFINITY);
        progress.value = Some(signed(self.sense, value));
    }
}

impl<N: Node> Forest<N> {
    pub(super) fn new(trees: Vec<Tree<N>>, gap: Gap, sense: Sense, known: Interval) -> Self {
        Self {
            trees,
            phase: Phase::Value { allowance: 0.0, share: 0.0 },
            gap,
            sense,
            // Only the lower bound carries over, since the upper one must be that of the incumbent.
            known: Interval::new(known.lo(), f64::INFINITY),
            next: 0,
            last: 0,
            width: f64::INFINITY,
            vain_rounds: 0,
            boxes_elsewhere: Vec::new(),
        }
    }

    /// The parts are independent, so the least sum is the sum of the least values.
    pub(super) fn value(&self) -> Interval {
        let sum = self.trees.iter().fold(Interval::ZERO, |sum, tree| sum + tree.value());
        sum.intersection(self.known)
    }

    /// The boxes on this rank that count towards the box limit.
    pub(super) fn boxes(&self) -> usize {
        let count = |tree: &Tree<N>| match self.phase {
            _ if N::STOPS_WHEN_FULL => tree.len(),
            Phase::Minimizers => tree.candidates.as_ref().map_or(0, Candidates::len),
            Phase::Value { .. } => 0,
        };
        self.trees.iter().map(count).sum()
    }

    /// Between two rounds of turns, shares out the gap and sees whether to go on.
    fn review(&mut self, control: &mut Control) {
        if self.phase != Phase::Minimizers {
            let value = self.value();
            let allowance = USABLE * self.gap.allowance(value) / self.trees.len() as f64;
            let share = self.gap.share_of_unit();
            self.phase = Phase::Value { allowance, share: USABLE * share };
            if value.span() < (1.0 - LEAST_PROGRESS) * self.width {
                self.width = value.span();
                self.vain_rounds = 0;
            }
            let is_bottomless = value.lo() == f64::NEG_INFINITY && value.hi() < BOTTOM;
            let units = self.trees.iter().filter_map(|tree| Some(tree.best.as_ref()?.unit));
            let is_enough = value.is_empty()
                || value.span() <= share * units.sum::<f64>()
                || self.vain_rounds >= ROUNDS_FOR_A_SMALL_VALUE;
            if (is_enough && self.gap.is_settled(value)) || is_bottomless {
                return control.finish();
            } else if self.vain_rounds >= control.limits.stall {
                return control.stop(Limit::Stalled);
            }
        }
        let elsewhere = self.boxes_elsewhere.iter().sum::<usize>();
        if self.boxes() + elsewhere > control.limits.boxes && (elsewhere > 0 || self.has_work()) {
            control.stop(Limit::Boxes);
        }
    }

    /// The position of the next tree that has work, unless the search stops here.
    pub(super) fn next_tree(&mut self, control: &mut Control) -> Option<usize> {
        // A round that only prunes may widen the allowance, so a second must find nothing too.
        for _ in 0..=2 * self.trees.len() {
            if self.next == 0 {
                self.review(control);
            }
            if control.is_stopped() {
                return None;
            }
            let at = self.next;
            self.next = (at + 1) % self.trees.len();
            self.trees[at].prune(self.phase);
            if self.trees[at].has_work(self.phase) {
                control.check_limits();
                self.vain_rounds += u64::from(at <= std::mem::replace(&mut self.last, at));
                return (!control.is_stopped()).then_some(at);
            }
        }
        None
    }
}
