//! The only ways in for a claim that this crate has not proved. They serve a user's own contractor,
//! and results that this crate made earlier and that come back from a file or from another rank.
//!
//! `clippy.toml` forbids each of them, so every call is marked where it stands.

use crate::bound::{Incumbent, Point};
use crate::proof::{Finding, Status};
use crate::region::{Refuted, Region};
use icp_interval::Interval;

/// Takes the caller's word that every solution in the region has this variable in `to`.
pub fn narrow(region: &mut Region, variable: usize, to: Interval) -> Result<(), Refuted> {
    region.narrow(variable, to)
}

/// Takes the caller's word that a box holds no solution.
pub fn refuted() -> Refuted {
    Refuted
}

/// Takes the caller's word that a box has this status.
pub fn finding(status: Status, x: impl Into<Vec<Interval>>) -> Finding {
    Finding::proved(status, x)
}

/// Takes the caller's word that a box holds a feasible point whose objective lies in its value.
pub fn incumbent(point: Point) -> Incumbent {
    Incumbent::new(point)
}
