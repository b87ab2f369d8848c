//! Searches that are saved while they run, as the command's `--checkpoint` needs them.

use super::Solver;
use crate::error::Error;
use crate::problem::input_of;
use crate::report::{Optimum, Report};
use crate::system::System;
use crate::tuning::search::limits::{DEFAULT_BOXES, DEFAULT_INTERVALS};

/// The box limit of a system with so many variables, unless another is set.
pub fn default_box_limit(variables: usize) -> usize {
    DEFAULT_BOXES.min(DEFAULT_INTERVALS / variables.max(1))
}

/// [`Solver::solve`] or [`Solver::resume`], which gives `save` a report to resume from now and then.
pub fn solve_saving<S: System>(
    solver: &Solver,
    system: &S,
    earlier: Option<&Report<S>>,
    save: &dyn Fn(&Report<S>),
) -> Result<Report<S>, Error> {
    let report = |searched| Report::new(searched).after(earlier);
    let (view, save) = (earlier.map(Report::view), |searched| save(&report(searched)));
    solver.solved(&input_of(system)?, view.as_ref(), Some(&save)).map(report)
}

/// The same for [`Solver::optimize`] and [`Solver::resume_optimum`].
pub fn optimize_saving<S: System>(
    solver: &Solver,
    system: &S,
    earlier: Option<&Optimum<S>>,
    save: &dyn Fn(&Optimum<S>),
) -> Result<Optimum<S>, Error> {
    let (earlier, save) = (earlier.map(|own| &*own.state), |state| save(&Optimum::new(state)));
    solver.optimized(&input_of(system)?, earlier, Some(&save)).map(Optimum::new)
}

/// The same result, with its open boxes merged until they are quick to store.
pub fn condensed<S>(optimum: &Optimum<S>) -> Optimum<S> {
    Optimum::new(optimum.state.condensed())
}
