//! What a solve returns.

mod checksum;
mod display;
#[cfg(feature = "svg")]
mod plot;
#[cfg(feature = "serde")]
mod saved;
mod shards;
mod solution;
mod table;

#[cfg(feature = "svg")]
pub use plot::Plot;
pub use solution::Solution;

use crate::alarm::Alarm;
use crate::goal::Goal;
use crate::operator::Instance;
use crate::problem::Domain;
use crate::proof::Finding;
use crate::search::Searched;
use crate::{Interval, Limit, System};
use shards::Share;
use std::sync::Arc;
use std::time::Duration;

/// The work that a search did, summed over its resumptions and shards.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Stats {
    /// The boxes that were contracted.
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

/// Which problem a report answers.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Origin {
    pub(crate) parameters: Vec<Interval>,
    pub(crate) domain: Domain,
    /// The absolute precision of each variable.
    pub(crate) precision: Vec<f64>,
    pub(crate) relative_precision: f64,
    /// Which shard it is, of which shard, and so on. Empty for the whole problem.
    pub(crate) shares: Vec<Share>,
}

impl Origin {
    /// The inner domain is not compared: it follows from the rest.
    pub(crate) fn is_same_problem(&self, other: &Self) -> bool {
        (&self.parameters, &self.domain.outer) == (&other.parameters, &other.domain.outer)
    }

    pub(crate) fn goal(&self, instance: &Arc<Instance>, alarm: Alarm) -> Goal {
        Goal::new(instance, &self.domain.outer, (&self.precision, self.relative_precision), alarm)
    }
}

/// The result of a solve.
///
/// Every solution in the domain lies in a box of [`solutions`](Self::solutions) or of
/// [`pending`](Self::pending). For a shard, that holds of all the shards together.
pub struct Report<S> {
    pub(crate) origin: Origin,
    pub(crate) solutions: Vec<Solution<S>>,
    pub(crate) pending: Vec<Solution<S>>,
    pub(crate) limit: Option<Limit>,
    pub(crate) stats: Stats,
}

impl<S: System> Report<S> {
    pub(crate) fn new(origin: Origin, searched: Searched) -> Self {
        let Searched { findings, pending, limit, stats } = searched;
        Self {
            origin,
            solutions: findings.into_iter().map(Solution::new).collect(),
            pending: pending.into_iter().map(Solution::new).collect(),
            limit,
            stats,
        }
    }

    /// The boxes found: first the roots in the order of their coordinates, and then the rest.
    pub fn solutions(&self) -> &[Solution<S>] {
        &self.solutions
    }

    /// The boxes that a limit left unexplored. Their status is `Unknown`. Where the search was stuck,
    /// a few boxes stand for the whole place, and their [cause](Solution::cause) says what is there.
    pub fn pending(&self) -> &[Solution<S>] {
        &self.pending
    }

    /// Whether no box is left unexplored. A complete report with no solutions proves that there
    /// are none, unless it [is a shard](Self::is_shard).
    pub fn is_complete(&self) -> bool {
        self.pending.is_empty()
    }

    /// Whether it is one of the [`shards`](Self::shards) of a report, and so speaks of only a part
    /// of the domain.
    pub fn is_shard(&self) -> bool {
        !self.origin.shares.is_empty()
    }

    /// The limit that stopped the search, if it is not complete.
    pub fn limit(&self) -> Option<Limit> {
        self.limit
    }

    /// The work done.
    pub fn stats(&self) -> Stats {
        self.stats
    }

    /// The box that was searched.
    pub fn domain(&self) -> &[Interval] {
        &self.origin.domain.outer
    }

    /// The values that the system's parameters had, in declaration order.
    pub fn parameters(&self) -> &[Interval] {
        &self.origin.parameters
    }

    /// The boxes found, and those still to be explored.
    pub(crate) fn contents(&self) -> (Vec<Finding>, Vec<Finding>) {
        let findings = |boxes: &[Solution<S>]| boxes.iter().map(|x| x.finding.clone()).collect();
        (findings(&self.solutions), findings(&self.pending))
    }
}

// Derives would ask the same traits of `S`, which is only a name here.
impl<S> Clone for Report<S> {
    fn clone(&self) -> Self {
        Self {
            origin: self.origin.clone(),
            solutions: self.solutions.clone(),
            pending: self.pending.clone(),
            ..*self
        }
    }
}

impl<S> PartialEq for Report<S> {
    fn eq(&self, other: &Self) -> bool {
        (&self.origin, &self.solutions, &self.pending, self.limit, self.stats)
            == (&other.origin, &other.solutions, &other.pending, other.limit, other.stats)
    }
}

impl<S> std::fmt::Debug for Report<S> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Report")
            .field("solutions", &self.solutions)
            .field("pending", &self.pending)
            .field("limit", &self.limit)
            .field("stats", &self.stats)
            .finish_non_exhaustive()
    }
}
