//! What the tests ask of a report or a contractor.

use icp::contractor::{Contractor, Region};
use icp::{Interval, Problem, Report, Solver, Status, System};

pub fn solve<S: System>(system: &S, precision: f64) -> Report<S> {
    Solver::new().precision(precision).solve(system).unwrap()
}

/// The status of each box, of a search that must be complete.
#[track_caller]
pub fn statuses<S: System>(report: &Report<S>) -> Vec<Status> {
    assert!(report.is_complete(), "{report}");
    report.iter().map(|found| found.status()).collect()
}

/// Whether some box, found or pending, is within `slack` of the point in every variable.
pub fn covers<S: System>(report: &Report<S>, point: &[f64], slack: f64) -> bool {
    let near = |(x, &at): (&Interval, &f64)| x.inf() - slack <= at && at <= x.sup() + slack;
    report.iter().chain(report.pending()).any(|found| found.iter().zip(point).all(near))
}

/// The domain after one call of the contractor that `make` gives.
pub fn contracted<S: System, C: Contractor>(
    system: &S,
    make: impl FnOnce(&Problem<S>) -> C,
) -> Vec<Interval> {
    let problem = Problem::new(system).unwrap();
    let mut region = Region::new(&problem).unwrap();
    make(&problem).contract(&mut region).unwrap();
    region.intervals().to_vec()
}
