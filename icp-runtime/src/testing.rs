//! Lets the property tests reach what a search calls on only now and then.

use crate::alarm::Alarm;
use crate::algebra::Recast;
use crate::census::Census;
use crate::contractor::{Contractor, Second};
use crate::model::Instance;
use crate::symbolic::Expander;
use crate::{Interval, Problem};
use icp_interval::Backend;
use std::sync::Arc;

/// A copy of the problem for each backend that this processor can run, slowest first.
pub fn on_each_backend<S>(problem: &Problem<S>) -> Vec<Problem<S>> {
    let on = |backend| {
        let mut instance = Instance::new(&problem.instance.network, problem.instance.parameters());
        instance.backend = backend;
        let mut copy = problem.clone();
        copy.instance = Arc::new(instance);
        copy
    };
    Backend::available().map(on).collect()
}

/// A constraint's values on `x` by series, and whether they leave room for a solution of the system.
pub fn expand<S>(
    problem: &Problem<S>,
    constraint: usize,
    variable: usize,
    x: &[Interval],
) -> Option<(Interval, bool)> {
    let mut expander = Expander::new(&problem.instance)?;
    let enclosure = expander.enclose(constraint, x, variable);
    Some((enclosure.value, enclosure.possible && !expander.refutes_vast(x)))
}

/// Every step on the system's recast form, if it has one.
pub fn recast<S>(problem: &Problem<S>) -> Option<Box<dyn Contractor>> {
    let recast = Recast::of(&problem.instance, &Alarm::default())?;
    Some(Box::new(Second::new(Arc::new(recast))))
}

/// Boxes that hold all the real roots, if a census finds them.
pub fn count<S>(problem: &Problem<S>) -> Option<Vec<Vec<Interval>>> {
    const AMPLE_WORK: u64 = 1 << 40;
    Census::first_due(&problem.instance)?;
    let census = Census::default();
    while census.advance(&problem.instance, AMPLE_WORK, &Alarm::default()).is_some() {}
    Some(census.roots()?.iter().map(|root| root.to_vec()).collect())
}
