//! What the unit tests share.

use crate::alarm::Alarm;
use crate::goal::Goal;
use icp_interval::Interval;
use icp_program::{Instance, Network};
use num_rational::BigRational;
use std::collections::BTreeMap;
use std::sync::Arc;

/// The goal of solving a system without parameters on its declared domain.
pub(crate) fn goal(text: &str) -> Arc<Goal> {
    let tables = icp_compiler::compile_text(text, "Test", &BTreeMap::new()).unwrap();
    let instance = Arc::new(Instance::new(&Arc::new(Network::new(&tables)), &[]));
    let count = instance.network.variables;
    let outer = (0..count).map(|variable| instance.domain(variable).0).collect();
    let precisions = [vec![1e-8; count], vec![0.0; count]];
    Arc::new(Goal::new(&instance, outer, precisions, Alarm::new(None, None)))
}

pub(crate) fn exact(x: f64) -> BigRational {
    BigRational::from_float(x).unwrap()
}

/// A box from the bounds of its sides.
pub(crate) fn sides<const N: usize>(bounds: [(f64, f64); N]) -> [Interval; N] {
    bounds.map(|(lo, hi)| Interval::new(lo, hi))
}
