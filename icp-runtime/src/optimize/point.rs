//! Points in floats. They are only guesses, until the core proves a box about one feasible.

use crate::tuning::optimization::branching::INTEGRALITY;
use icp_interval::{Interval, IntervalExt, split_point};

/// A finite float in `bounds`, even after a step that overflowed.
pub(super) fn confine(x: f64, bounds: Interval) -> f64 {
    x.max(bounds.lo().max(f64::MIN)).min(bounds.hi().min(f64::MAX))
}

pub(super) fn midpoint(x: &[Interval]) -> Vec<f64> {
    x.iter().map(|x| x.mid()).collect()
}

/// Where each side of a box would be split, followed by a level of zero.
pub(super) fn centre(x: &[Interval]) -> Vec<f64> {
    x.iter().map(|&x| split_point(x).unwrap_or(x.mid())).chain([0.0]).collect()
}

pub(super) fn is_fractional(x: f64) -> bool {
    (x - x.round()).abs() > INTEGRALITY
}
