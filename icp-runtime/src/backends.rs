//! Lets tests run generated code on every vector backend, and not only the best.

use crate::Problem;
use crate::model::Instance;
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
