//! How much a search has done: for an observer, and for its report.

use crate::Interval;
use std::sync::Arc;
use std::time::Duration;

/// The work that a search did, summed over its resumptions and shards.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Stats {
    /// The boxes that were contracted. Under `Auto`, one of them may stand for a small subtree.
    pub nodes: u64,
    /// The boxes that were split.
    pub splits: u64,
    /// Evaluations of a projection or its derivative, which box consistency alone makes.
    pub evaluations: u64,
    /// The time on the clock.
    pub elapsed: Duration,
}

impl Stats {
    pub(crate) fn plus(self, other: Self) -> Self {
        Self {
            nodes: self.nodes.saturating_add(other.nodes),
            splits: self.splits.saturating_add(other.splits),
            evaluations: self.evaluations.saturating_add(other.evaluations),
            elapsed: self.elapsed.saturating_add(other.elapsed),
        }
    }
}

/// The state of a running search.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Progress {
    /// The share of the search tree that is finished, from 0 to 1. The parts of a split count
    /// equally, so it never falls, but it need not rise evenly with time. A resumed search starts
    /// again from 0, and counts only its own nodes and time.
    pub explored: f64,
    /// The nodes visited.
    pub nodes: u64,
    /// The boxes found, before clusters are merged.
    pub solutions: usize,
    /// In an optimisation, what is known to hold the optimum. `explored` is then the share of the
    /// gap's digits that are settled.
    pub value: Option<Interval>,
    /// The time since the start.
    pub elapsed: Duration,
    /// Whether this is the last call.
    pub finished: bool,
}

#[derive(Clone)]
pub(crate) struct Observer(pub(crate) Arc<dyn Fn(&Progress) + Send + Sync>);

impl std::fmt::Debug for Observer {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("Observer")
    }
}
