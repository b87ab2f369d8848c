//! What a solve returns.

mod advice;
mod display;
mod optimum;
#[cfg(feature = "svg")]
mod plot;
mod reused;
#[cfg(feature = "serde")]
mod saved;
mod shards;
mod solution;
mod table;

pub use advice::Reader;
pub use display::for_reader;
pub use optimum::Optimum;
#[cfg(feature = "svg")]
pub use plot::Plot;
pub(crate) use reused::{Heading, Reused};
pub use solution::Solution;

use crate::Interval;
use crate::driver::Stats;
use crate::posed::Posed;
use crate::search::Searched;
use crate::system::System;
use icp_core::alarm::Limit;
use icp_core::goal::Goal;
use icp_core::proof::Finding;
use icp_program::Network;
use shards::Share;
use std::sync::Arc;

/// The result of a solve.
///
/// Every solution in the domain lies in a box of [`solutions`](Self::solutions) or of
/// [`pending`](Self::pending). For a shard, that holds of all the shards together.
pub struct Report<S> {
    goal: Posed,
    /// Which shard it is, of which shard, and so on. Empty for the whole problem.
    shares: Vec<Share>,
    solutions: Vec<Solution<S>>,
    pending: Vec<Solution<S>>,
    limit: Option<Limit>,
    stats: Stats,
}

/// A report without its system's type. Printing, saving and sharding work on this, so they are
/// compiled once, and not again for each system in a user's crate.
#[derive(PartialEq)]
pub(crate) struct View<'a> {
    pub(crate) goal: &'a Arc<Goal>,
    shares: &'a [Share],
    solutions: Vec<&'a Finding>,
    pending: Vec<&'a Finding>,
    limit: Option<Limit>,
    stats: Stats,
}

impl View<'_> {
    fn network(&self) -> &Network {
        &self.goal.instance.network
    }

    pub(crate) fn to_searched(&self) -> Searched {
        let [findings, pending] =
            [&self.solutions, &self.pending].map(|boxes| boxes.iter().copied().cloned().collect());
        let (goal, limit, stats) = (Arc::clone(self.goal), self.limit, self.stats);
        Searched { goal, findings, pending, limit, stats }
    }
}

impl<S> Report<S> {
    pub(crate) fn new(searched: Searched) -> Self {
        Self::with_shares((searched, Vec::new()))
    }

    fn with_shares((searched, shares): (Searched, Vec<Share>)) -> Self {
        let Searched { goal, findings, pending, limit, stats } = searched;
        let named =
            |boxes: Vec<Finding>| boxes.into_iter().map(|x| Solution::new(x, &goal)).collect();
        let (solutions, pending) = (named(findings), named(pending));
        Self { goal: goal.into(), shares, solutions, pending, limit, stats }
    }

    pub(crate) fn view(&self) -> View<'_> {
        let (solutions, pending) =
            (Solution::findings(&self.solutions), Solution::findings(&self.pending));
        let (goal, limit, stats) = (&*self.goal, self.limit, self.stats);
        View { goal, shares: &self.shares, solutions, pending, limit, stats }
    }

    /// As the continuation of an `earlier` report, if there is one.
    pub(crate) fn after(mut self, earlier: Option<&Self>) -> Self {
        if let Some(earlier) = earlier {
            self.stats = earlier.stats.plus(self.stats);
            self.shares.clone_from(&earlier.shares);
        }
        self
    }
}

impl<S: System> Report<S> {
    /// The boxes found: first the roots in the order of their coordinates, and then the rest.
    pub fn solutions(&self) -> &[Solution<S>] {
        &self.solutions
    }

    /// Iterates over the [`solutions`](Self::solutions).
    pub fn iter(&self) -> std::slice::Iter<'_, Solution<S>> {
        self.solutions.iter()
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
        !self.shares.is_empty()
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
        self.goal.domain()
    }

    /// The values that the system's parameters had, in declaration order.
    pub fn parameters(&self) -> &[Interval] {
        self.goal.parameters()
    }
}

/// Iterates over the [`solutions`](Report::solutions), and so not over the pending boxes.
impl<'a, S> IntoIterator for &'a Report<S> {
    type Item = &'a Solution<S>;
    type IntoIter = std::slice::Iter<'a, Solution<S>>;

    fn into_iter(self) -> Self::IntoIter {
        self.solutions.iter()
    }
}

/// Gives up the [`solutions`](Report::solutions), and drops the pending boxes.
impl<S> IntoIterator for Report<S> {
    type Item = Solution<S>;
    type IntoIter = std::vec::IntoIter<Solution<S>>;

    fn into_iter(self) -> Self::IntoIter {
        self.solutions.into_iter()
    }
}

// Derives would ask the same traits of `S`, which is only a name here.
impl<S> Clone for Report<S> {
    fn clone(&self) -> Self {
        Self {
            goal: self.goal.clone(),
            shares: self.shares.clone(),
            solutions: self.solutions.clone(),
            pending: self.pending.clone(),
            ..*self
        }
    }
}

impl<S> PartialEq for Report<S> {
    fn eq(&self, other: &Self) -> bool {
        self.view() == other.view()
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
