//! What an optimisation returns.

use super::Solution;
use super::table::Table;
use crate::Interval;
use crate::driver::Stats;
use crate::optimize::{Hindrance, Optimized, Outcome};
use crate::system::System;
use icp_core::alarm::Limit;
use icp_core::proof::{Cause, Finding, Status};
use icp_interval::tables::Sense;
use icp_interval::{Digits, IntervalExt};
use icp_program::Network;
use std::fmt;
use std::sync::Arc;

/// The most variables that a piece of advice names.
const MOST_NAMES: usize = 8;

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

    /// A point that is better than [`best`](Self::best) and seems feasible in floats, if the gap is open
    /// and one was found. **Nothing is proved of it**, and it is not saved.
    pub fn unproved_point(&self) -> Option<&[f64]> {
        self.state.unproved.as_deref()
    }

    /// A diagnosis of what keeps the gap open, if the outcome is `Open` or `Unproved`.
    pub fn cause(&self) -> Option<Cause> {
        self.state.hindrance().map(|own| own.cause)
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
    if let Some(point) = &state.unproved {
        f.write_str("\n\nThis better point seems feasible, but that is NOT proved:")?;
        let point = Vec::from_iter(point.iter().copied().map(Interval::point));
        Table::new(f, network, &[]).write_block(f, &point)?;
    }
    if let Some(advice) = state.hindrance().and_then(|own| advice(&own, network)) {
        write!(f, "\n\n{advice}")?;
    }
    match optimizers {
        [] => Ok(()),
        [only] => {
            f.write_str("\n\nEvery point that attains it lies in this box:")?;
            Table::new(f, network, &[]).write_block(f, &only.intervals)
        }
        boxes => {
            let count = boxes.len();
            write!(f, "\n\nEvery point that attains it lies in one of these {count} boxes:")?;
            Table::new(f, network, boxes).without_statuses().write(f, boxes).map(drop)
        }
    }
}

fn advice(Hindrance { cause, variables }: &Hindrance, network: &Network) -> Option<String> {
    let names =
        variables.iter().take(MOST_NAMES).map(|&at| format!("`{}`", network.variable_names.of(at)));
    let mut names = Vec::from_iter(names).join(", ");
    if variables.len() > MOST_NAMES {
        names += &format!(" and {} more", variables.len() - MOST_NAMES);
    }
    Some(match cause {
        Cause::Tail => format!("The bound is held back by points far out. Give bounds to {names}."),
        Cause::Pole => "The objective has no bound beside a place where an expression is undefined. Keep that place out of the domain.".to_owned(),
        Cause::Parameters => "The optimum may differ between values of the parameters. Narrow them, or widen the gap.".to_owned(),
        Cause::Rounding => "Floats cannot narrow the value further. Widen the gap, or rewrite the model so that less cancels.".to_owned(),
        _ => return None,
    })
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
        Outcome::Unproved => {
            let network = &state.goal.instance.network;
            let remedy = match network.equations.is_empty() && network.logic.is_none() {
                true => "loosen the inequalities that are tight there by a little",
                false => "remove redundant constraints, or set an `equality_tolerance`",
            };
            write!(
                f,
                "any {optimum} {value}. A better point seems feasible, but that cannot be proved: {remedy}."
            )
        }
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
