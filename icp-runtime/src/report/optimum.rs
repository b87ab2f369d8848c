//! What an optimisation returns.

#![expect(clippy::disallowed_methods, reason = "the core proved these before they were stored")]

use super::Solution;
use super::table::Table;
use crate::optimize::Optimized;
use crate::{Cause, Interval, Limit, Stats, Status, System};
use icp_core::proof::Finding;
use icp_interval::tables::Sense;
use icp_interval::{Digits, IntervalExt};
use std::fmt;
use std::sync::Arc;

/// How an optimisation ended. In the first three the value is proved, and the rest are diagnoses.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Outcome {
    /// The value is known to within the gap.
    Optimal,
    /// The value is known to within the gap, but points only approach it: at a strict inequality, a
    /// hole, a jump or infinity. That no point has it is proved if [`Optimum::optimizers`] is empty, and is
    /// otherwise a diagnosis.
    Unattained,
    /// No point satisfies the constraints and gives the objective a value.
    Infeasible,
    /// No bound was found, and the best point has a value beyond 10¹⁰⁰ or lies beside a pole.
    Unbounded,
    /// A point near the bound seems feasible, but that could not be proved.
    Unproved,
    /// The gap is not closed.
    Open,
}

/// The result of [`Solver::optimize`](crate::Solver::optimize).
pub struct Optimum<S> {
    pub(crate) state: Arc<Optimized>,
    best: Option<Solution<S>>,
    optimizers: Option<Vec<Solution<S>>>,
}

impl<S> Optimum<S> {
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

    fn write_outcome(&self, f: &mut fmt::Formatter<'_>, sense: Sense) -> fmt::Result {
        let usual = if f.alternate() { Digits::ALL } else { Digits::Meaningful(10) };
        let value = self.value().to_decimal(Digits::asked(f).unwrap_or(usual));
        let value = format!("{} {value}", if value.starts_with('[') { "lies in" } else { "is" });
        let (optimum, bound) = match sense {
            Sense::Minimize => ("minimum", "infimum"),
            Sense::Maximize => ("maximum", "supremum"),
        };
        match self.outcome() {
            Outcome::Optimal => write!(f, "the global {optimum} {value}."),
            Outcome::Unattained if self.optimizers.as_ref().is_some_and(Vec::is_empty) => {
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
}

/// The outcome in words, the best point and the optimisers. `{:#}` leaves out no box, variable or digit.
impl<S: System> fmt::Display for Optimum<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let network = &self.state.goal.instance.network;
        write!(f, "{}: ", network.name)?;
        if let Some(limit) = self.limit() {
            write!(f, "stopped by {limit}; ")?;
        }
        let sense = network.objective.as_ref().map(|(objective, _)| objective.sense);
        self.write_outcome(f, sense.unwrap_or(Sense::Minimize))?;
        if let Some(best) = &self.best {
            f.write_str("\n\nThis box holds a feasible point with such a value:")?;
            Table::new::<S>(f, network, &[]).write_block(f, best)?;
        }
        match self.optimizers().unwrap_or_default() {
            [] => Ok(()),
            [only] => {
                f.write_str("\n\nEvery point that attains it lies in this box:")?;
                Table::new::<S>(f, network, &[]).write_block(f, only)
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
