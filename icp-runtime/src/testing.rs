//! Lets the property tests reach what a search calls on only now and then.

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
