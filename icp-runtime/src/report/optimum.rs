//! What an optimisation returns.

use super::Solution;
use super::table::Table;
use crate::goal::Goal;
use crate::model::Network;
use crate::optimize::Optimized;
use crate::proof::Finding;
use crate::{Interval, Limit, Stats, Status, System};
use icp_interval::tables::Sense;
use icp_interval::{Digits, IntervalExt};
use std::fmt;
use std::sync::Arc;

/// How an optimisation ended. The first two are proved, and the others are diagnoses.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Outcome {
    /// The value is known to within the gap.
    Optimal,
    /// No point satisfies the constraints and gives the objective a value.
    Infeasible,
    /// There is a feasible point with a value beyond 10¹⁰⁰, and no bound was found.
    Unbounded,
    /// A point near the bound seems feasible, but that could not be proved.
    Unproved,
    /// The gap is not closed.
    Open,
}

/// The result of [`Solver::optimize`](crate::Solver::optimize).
pub struct Optimum<S> {
    network: Arc<Network>,
    sense: Sense,
    value: Interval,
    best: Option<Solution<S>>,
    outcome: Outcome,
    limit: Option<Limit>,
    stats: Stats,
}

impl<S> Optimum<S> {
    pub(crate) fn new(goal: &Goal, optimized: Optimized) -> Self {
        let Optimized { sense, value, best, outcome, limit, stats } = optimized;
        let best = best.map(|x| Solution::new(Finding::proved(Status::Exists, x), goal));
        let network = Arc::clone(&goal.instance.network);
        Self { network, sense, value, best, outcome, limit, stats }
    }

    /// Holds the global optimum, whatever stopped the search. A bound is infinite while none is
    /// known, and it is empty if the problem is proved infeasible.
    pub fn value(&self) -> Interval {
        self.value
    }

    /// A box that is proved to hold a feasible point, whose objective is within
    /// [`value`](Self::value).
    pub fn best(&self) -> Option<&Solution<S>> {
        self.best.as_ref()
    }

    /// How it ended.
    pub fn outcome(&self) -> Outcome {
        self.outcome
    }

    /// Whether the gap is closed, or the problem is proved infeasible.
    pub fn is_complete(&self) -> bool {
        matches!(self.outcome, Outcome::Optimal | Outcome::Infeasible)
    }

    /// The limit that stopped the search, if one did.
    pub fn limit(&self) -> Option<Limit> {
        self.limit
    }

    /// The work done.
    pub fn stats(&self) -> Stats {
        self.stats
    }
}

/// The outcome in words, and the best point. `{:#}` leaves out no variable and no digit.
impl<S: System> fmt::Display for Optimum<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let usual = if f.alternate() { Digits::ALL } else { Digits::Meaningful(10) };
        let value = self.value.to_decimal(Digits::asked(f).unwrap_or(usual));
        let optimum = if self.sense == Sense::Minimize { "minimum" } else { "maximum" };
        write!(f, "{}: ", self.network.name)?;
        if let Some(limit) = self.limit {
            write!(f, "stopped by {limit}; ")?;
        }
        match self.outcome {
            Outcome::Optimal => write!(f, "the global {optimum} lies in {value}."),
            Outcome::Infeasible => {
                f.write_str("infeasible. It is proved that the domain holds no feasible point.")
            }
            Outcome::Unbounded => {
                write!(f, "the objective seems unbounded. Any {optimum} lies in {value}.")
            }
            Outcome::Unproved => write!(
                f,
                "any {optimum} lies in {value}. A better point seems feasible, but that cannot be \
                 proved: remove redundant constraints, or set an `equality_tolerance`."
            ),
            Outcome::Open => write!(f, "the gap is not closed. Any {optimum} lies in {value}."),
        }?;
        let Some(best) = &self.best else { return Ok(()) };
        f.write_str("\n\nThis box holds a feasible point with such a value:")?;
        Table::new::<S>(f, &self.network, &[]).write_block(f, best)
    }
}

// Derives would ask the same traits of `S`, which is only a name here.
impl<S> Clone for Optimum<S> {
    fn clone(&self) -> Self {
        Self { network: Arc::clone(&self.network), best: self.best.clone(), ..*self }
    }
}

impl<S> fmt::Debug for Optimum<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Optimum")
            .field("outcome", &self.outcome)
            .field("value", &self.value)
            .field("best", &self.best)
            .field("limit", &self.limit)
            .field("stats", &self.stats)
            .finish_non_exhaustive()
    }
}
