//! Global optimisation by branch and bound. Inside, every objective is minimised.
//!
//! `run` has the phases of an optimisation, on the [driver](crate::driver). Its queue is a
//! `forest`, with a `tree` for each independent part of the problem. `cases` is the worker for a
//! system with logic, and `worker` that for an ordinary one, which is taken apart into blocks.
//!
//! `visit` decides one box of a block, with the solver's contractors and the core's bounds, in the order that
//! `relax` gives. `linear` is branch and cut. `upper_bounding` looks for good points with `descent` and `dive`,
//! and the core proves them feasible.
//!
//! A block's *level* is an extra variable that equals its objective. The *incumbent* is the best point that is
//! proved feasible, and the *cut* is the level above which points are discarded.

mod attain;
mod candidates;
mod cases;
mod checkpoint;
mod condense;
mod convex;
mod descent;
mod dive;
mod fit;
mod forest;
mod gap;
mod hindrance;
mod lazy;
mod linear;
mod minimizers;
mod multipliers;
mod point;
mod pseudocost;
#[cfg(feature = "mpi")]
mod rank;
mod relax;
mod resume;
mod run;
mod second_order;
mod split;
mod tree;
mod upper_bounding;
mod visit;
mod worker;

pub(crate) use checkpoint::Checkpoint;
#[cfg(feature = "serde")]
pub(crate) use checkpoint::{CaseState, Enclosure, Summary};
pub(crate) use gap::Gap;
pub(crate) use hindrance::Hindrance;
#[cfg(feature = "mpi")]
pub(crate) use rank::optimize_on;

use crate::Interval;
use crate::driver::{Settings, Stats};
use crate::error::Error;
use crate::posed::Posed;
use cases::CaseWorker;
use icp_core::alarm::Limit;
use icp_core::goal::Goal;
use icp_interval::tables::Sense;
use run::{Run, Start};
use std::sync::Arc;
use worker::BlockWorker;

/// How an optimisation ended. In the first three the value is proved, and the rest are diagnoses.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Outcome {
    /// The value is known to within the gap.
    Optimal,
    /// The value is known to within the gap, but points only approach it: at a strict inequality, a
    /// hole, a jump or infinity. That no point has it is proved if [`optimizers`](crate::Optimum::optimizers) is empty, and is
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

/// What is asked of an optimisation.
#[derive(Clone)]
pub(crate) struct Options {
    pub(crate) gap: Gap,
    /// The user's guess for each variable, or nothing at all.
    pub(crate) guess: Vec<Option<f64>>,
    /// The sides of an equation may differ by this much.
    pub(crate) tolerance: f64,
    pub(crate) wants_optimizers: bool,
    pub(crate) settings: Settings,
}

/// The result of an optimisation, before it is given the system's type.
pub(crate) struct Optimized {
    pub(crate) goal: Posed,
    /// The relative gap that was asked for.
    pub(crate) gap: f64,
    pub(crate) tolerance: f64,
    /// It holds the optimum of the objective as that is written, and so not negated for a maximum.
    pub(crate) value: Interval,
    pub(crate) best: Option<Vec<Interval>>,
    /// A better point than that, which seems feasible in floats.
    pub(crate) unproved: Option<Vec<f64>>,
    pub(crate) optimizers: Option<Vec<Vec<Interval>>>,
    pub(crate) outcome: Outcome,
    pub(crate) limit: Option<Limit>,
    pub(crate) stats: Stats,
    /// What a later run goes on from.
    pub(crate) trees: Vec<Checkpoint>,
}

/// A callback that gets, now and then, a result that a later run could go on from.
pub(crate) type Save<'a> = Option<&'a dyn Fn(Optimized)>;

impl Optimized {
    /// The result of no search at all, with exact equations.
    pub(crate) fn unknown(goal: &Arc<Goal>, gap: f64) -> Self {
        Self {
            goal: Arc::clone(goal).into(),
            gap,
            tolerance: 0.0,
            value: Interval::ENTIRE,
            best: None,
            unproved: None,
            optimizers: None,
            outcome: Outcome::Open,
            limit: None,
            stats: Stats::default(),
            trees: Vec::new(),
        }
    }

    pub(crate) fn sense(&self) -> Sense {
        let objective = self.goal.instance.network.objective.as_ref();
        objective.map_or(Sense::Minimize, |objective| objective.sense)
    }
}

/// Encloses the optimum, going on from an `earlier` result for the same problem if there is one.
pub(crate) fn optimize(
    goal: Goal,
    options: Options,
    earlier: Option<&Optimized>,
    save: Save<'_>,
) -> Result<Optimized, Error> {
    let start = Start::after(earlier, options.gap);
    match goal.instance.network.logic {
        Some(_) => Run::<CaseWorker>::new(goal, options, start)?.run(save),
        None => Run::<BlockWorker>::new(goal, options, start)?.run(save),
    }
}
