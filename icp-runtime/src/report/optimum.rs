//! What an optimisation returns.

use super::Solution;
use super::table::Table;
use crate::Interval;
use crate::driver::Stats;
use crate::optimize::{Optimized, Outcome};
use crate::system::System;
use icp_core::alarm::Limit;
use icp_core::proof::{Cause, Finding, Status};
use icp_interval::tables::Sense;
use icp_interval::{Digits, IntervalExt};
use std::fmt;
use std::sync::Arc;

/// The result of [`Solver::optimize`](crate::Solver::optimize).
pub struct Optimum<S> {
    pub(crate) state: Arc<Optimized>,
    pub(super) best: Option<Solution<S>>,
    optimizers: Option<Vec<Solution<S>>>,
}

impl<S> Optimum<S> {
    #[expect(clippy::disallowed_methods, reason = "the core proved it before it was stored")]
    pub(crate) fn new(state: Optimized) -> Self {
        let best = |x: &Vec<_>| {
            Solution::new(icp_core::trust::finding(Status::Exists, &x[..]), &state.goal)
        };
        let place =
            |x: &Vec<_>| Solution::new(Finding::unknown(Cause::Precision, &x[..]), &state.goal);
        Self {
            best: state.best.as_ref().map(best),
            optimizers: state.optimizers.as_ref().map(|boxes| boxes.iter().map(place).collect()),
            state: Arc::new(state),
        }
    }

    /// Holds the global optimum, whatever stopped the search. A bound is infinite while none is
    /// known, and it is empty if the problem is proved infeasible.
    pub fn value(&self) -> Interval {
        self.state.value
    }

    /// A box that is proved to hold a feasible point, whose objective is within
    /// [`value`](Self::value).
    pub fn best(&self) -> Option<&Solution<S>> {
        self.best.as_ref()
    }

    /// Boxes that hold every point where the optimum is attained, with one box for those that lie
    /// together. A box is not proved to hold such a point.
    ///
    /// Ask for them with [`Solver::all_optimizers`](crate::Solver::all_optimizers). They are `None`
    /// if the value was not found. The list is empty, even unasked, where it is proved that no point
    /// attains the value.
    pub fn optimizers(&self) -> Option<&[Solution<S>]> {
        self.optimizers.as_deref()
    }

    /// How it ended.
    pub fn outcome(&self) -> Outcome {
        self.state.outcome
    }

    /// Whether the gap is closed, or the problem is proved infeasible.
    pub fn is_complete(&self) -> bool {
        matches!(self.outcome(), Outcome::Optimal | Outcome::Unattained | Outcome::Infeasible)
    }

    /// The limit that stopped the search, if one did. With a closed gap, it stopped the search for
    /// the [`optimizers`](Self::optimizers).
    pub fn limit(&self) -> Option<Limit> {
        self.state.limit
    }

    /// The work done.
    pub fn stats(&self) -> Stats {
        self.state.stats
    }
}

/// The outcome in words, the best point and the optimisers. `{:#}` leaves out no box, variable or digit.
impl<S: System> fmt::Display for Optimum<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write(f, &self.state, &Solution::findings(self.optimizers().unwrap_or_default()))
    }
}

fn write(f: &mut fmt::Formatter<'_>, state: &Optimized, optimizers: &[&Finding]) -> fmt::Result {
    let network = &state.goal.instance.network;
    write!(f, "{}: ", network.name)?;
    if let Some(limit) = state.limit {
        write!(f, "stopped by {limit}; ")?;
    }
    write_outcome(f, state)?;
    if let Some(best) = &state.best {
        f.write_str("\n\nThis box holds a feasible point with such a value:")?;
        Table::new(f, network, &[]).write_block(f, best)?;
    }
    match optimizers {
        [] => Ok(()),
        [only] => {
            f.write_str("\n\nEvery point that attains it lies in this box:")?;
            Table::new(f, network, &[]).write_block(f, &only.intervals)
        }
        boxes => {
            write!(
                f,
                "\n\nEvery point that attains it lies in one of these {} boxes:",
                boxes.len()
            )?;
            Table::new(f, network, boxes).without_statuses().write(f, boxes).map(drop)
        }
    }
}

fn write_outcome(f: &mut fmt::Formatter<'_>, state: &Optimized) -> fmt::Result {
    let usual = if f.alternate() { Digits::ALL } else { Digits::Meaningful(10) };
    let value = state.value.to_decimal(Digits::asked(f).unwrap_or(usual));
    let value = format!("{} {value}", if value.starts_with('[') { "lies in" } else { "is" });
    let (optimum, bound) = match state.sense() {
        Sense::Minimize => ("minimum", "infimum"),
        Sense::Maximize => ("maximum", "supremum"),
    };
    match state.outcome {
        Outcome::Optimal => write!(f, "the global {optimum} {value}."),
        Outcome::Unattained if state.optimizers.as_ref().is_some_and(Vec::is_empty) => {
            write!(f, "the {bound} {value}. It is proved that it is not attained.")
        }
        Outcome::Unattained => write!(
            f,
            "the {bound} {value}. It seems not to be attained: better points lie ever \
                 nearer to a strict inequality, a hole, a jump or infinity."
        ),
        Outcome::Infeasible => {
            f.write_str("infeasible. It is proved that the domain holds no feasible point.")
        }
        Outcome::Unbounded => {
            write!(f, "the objective seems unbounded. Any {optimum} {value}.")
        }
        Outcome::Unproved => write!(
            f,
            "any {optimum} {value}. A better point seems feasible, but that cannot be \
                 proved: remove redundant constraints, or set an `equality_tolerance`."
        ),
        Outcome::Open => write!(f, "the gap is not closed. Any {optimum} {value}."),
    }
}

// Derives would ask the same traits of `S`, which is only a name here.
impl<S> Clone for Optimum<S> {
    fn clone(&self) -> Self {
        let (best, optimizers) = (self.best.clone(), self.optimizers.clone());
        Self { state: Arc::clone(&self.state), best, optimizers }
    }
}

impl<S> fmt::Debug for Optimum<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Optimum")
            .field("outcome", &self.outcome())
            .field("value", &self.value())
            .field("best", &self.best)
            .field("optimizers", &self.optimizers)
            .field("limit", &self.limit())
            .field("stats", &self.stats())
            .finish_non_exhaustive()
    }
}
