//! Global optimisation by branch and bound. Inside, every objective is minimised.
//!
//! `block` takes a problem apart. A `tree` has the boxes of one part, the `ledger` hands them to the
//! `crew`, and `visit` decides each: with the solver's contractors, `monotone`, `curvature` and
//! `tails`. `scout` looks for good points with `descent` and `restore`, and `feasible` proves them.

mod attain;
mod block;
mod cholesky;
mod crew;
mod curvature;
mod descent;
mod feasible;
mod finalists;
mod ledger;
mod minimizers;
mod monotone;
mod queue;
#[cfg(feature = "mpi")]
mod rank;
mod restore;
mod run;
mod scout;
mod split;
mod standing;
mod tails;
mod tree;
mod visit;

#[cfg(feature = "serde")]
pub(crate) use feasible::Incumbent;
pub(crate) use run::Run;
pub(crate) use standing::Standing;

use crate::goal::Goal;
use crate::search::{Observer, Quota};
use crate::{Interval, Limit, Outcome, Stats};
use std::sync::Arc;

/// The settings of an optimisation.
pub(crate) struct Terms {
    pub(crate) gap: f64,
    pub(crate) tolerance: f64,
    pub(crate) wants_optimizers: bool,
    pub(crate) quota: Quota,
    pub(crate) observer: Option<Observer>,
}

/// The result of an optimisation, before it is given the system's type.
pub(crate) struct Optimized {
    pub(crate) goal: Arc<Goal>,
    pub(crate) gap: f64,
    pub(crate) tolerance: f64,
    /// Of the objective as it is written.
    pub(crate) value: Interval,
    pub(crate) best: Option<Vec<Interval>>,
    pub(crate) optimizers: Option<Vec<Vec<Interval>>>,
    pub(crate) outcome: Outcome,
    pub(crate) limit: Option<Limit>,
    pub(crate) stats: Stats,
    pub(crate) blocks: Vec<Standing>,
}
