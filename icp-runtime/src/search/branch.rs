//! A node of the search, and the count of what visits to nodes have done.

use icp_core::goal::Goal;
use icp_core::proof::{Cause, Facts, Finding};
use icp_core::region::Consistency;
use icp_interval::Interval;
use icp_program::Decision;

/// A box to be explored.
pub(super) struct Branch {
    /// The intervals of the variables and then of the subexpressions. A node that will wait long
    /// keeps only the former.
    pub(super) cells: Vec<Interval>,
    pub(super) consistency: Consistency,
    /// Whether the sieve has left it as a leaf, which matters only in a system with tolerances.
    pub(super) is_leaf: bool,
    /// Its share of the whole search.
    pub(super) share: f64,
    /// The choices made in the system's logic. The node covers only the solutions that agree with
    /// them, so forgetting them loses none.
    pub(super) decisions: Vec<Decision>,
}

impl Branch {
    pub(super) fn new(x: Vec<Interval>, share: f64) -> Self {
        let consistency = Consistency::Unknown;
        Self { cells: x, consistency, is_leaf: false, share, decisions: Vec::new() }
    }

    pub(super) fn of_pending(pending: Finding, share: f64) -> Self {
        let Facts { intervals, decisions, .. } = pending.into_facts();
        Self { decisions: decisions.into(), ..Self::new(intervals, share) }
    }

    pub(super) fn into_pending(mut self, goal: &Goal) -> Finding {
        let decisions = std::mem::take(&mut self.decisions).into();
        Finding::pending(Cause::Unexplored, self.into_box(goal), decisions)
    }

    pub(super) fn intervals(&self, goal: &Goal) -> &[Interval] {
        &self.cells[..goal.outer.len()]
    }

    /// Frees the intervals of the subexpressions, which propagation can find again.
    pub(super) fn compact(&mut self, goal: &Goal) {
        self.cells.truncate(goal.outer.len());
        self.cells.shrink_to_fit();
    }

    pub(super) fn into_box(mut self, goal: &Goal) -> Vec<Interval> {
        self.compact(goal);
        self.cells
    }
}

/// The counts and the results of some visits to nodes.
#[derive(Default)]
pub(super) struct Tally {
    pub(super) nodes: u64,
    pub(super) splits: u64,
    pub(super) evaluations: u64,
    /// The nodes, with the time of series expansions counted as further nodes.
    pub(super) effort: u64,
    /// The nodes that were undecided, or showed signs of never being decided.
    pub(super) difficult: u64,
    /// The share of the search that was finished.
    pub(super) explored: f64,
    /// The change in the number of open nodes.
    pub(super) opened: isize,
    pub(super) found: Vec<Finding>,
}
