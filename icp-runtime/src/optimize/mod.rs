//! Global optimisation by branch and bound. Inside, every objective is minimised.
//!
//! `block` takes a problem apart. A `tree` has the boxes of one part, the `ledger` hands them to the
//! `crew`, and `visit` decides each: with the solver's contractors, `monotone`, `curvature` and
//! `tails`. `scout` looks for good points with `descent` and `restore`, and `feasible` proves them.

mod attain;
mod crew;
mod curvature;
mod descent;
mod finalists;
pub(crate) mod gap;
mod ledger;
mod minimizers;
mod multipliers;
mod queue;
#[cfg(feature = "mpi")]
mod rank;
mod restore;
mod run;
mod scout;
mod split;
mod standing;
mod tree;
mod visit;

pub(crate) use run::Run;
pub(crate) use standing::Standing;

use crate::search::{Observer, Quota};
use crate::{Error, Interval, Limit, Outcome, Stats, logic};
use icp_core::goal::Goal;
use std::sync::Arc;

/// The settings of an optimisation.
pub(crate) struct Terms {
    pub(crate) gap: f64,
    pub(crate) tolerance: f64,
    pub(crate) wants_optimizers: bool,
    pub(crate) quota: Quota,
    pub(crate) uses_threads: bool,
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
    /// What a later run goes on from: the first without logic, and the second with it.
    pub(crate) blocks: Vec<Standing>,
    pub(crate) frontier: Option<logic::Frontier>,
}

/// An optimisation that is ready to run.
pub(crate) enum Optimizer {
    Plain(Box<Run>),
    /// For a system with logic. It hands each case to a plain run.
    ByCases(Box<logic::Run>),
}

impl Optimizer {
    pub(crate) fn new(
        goal: Goal,
        terms: Terms,
        earlier: Option<&Optimized>,
    ) -> Result<Self, Error> {
        Ok(if goal.instance.network.logic.is_some() {
            Self::ByCases(Box::new(logic::Run::new(goal, terms, earlier)?))
        } else {
            Self::Plain(Box::new(Run::new(goal, terms, earlier)?))
        })
    }

    pub(crate) fn run(self) -> Optimized {
        match self {
            Self::Plain(run) => run.run(),
            Self::ByCases(run) => run.run(),
        }
    }
}
