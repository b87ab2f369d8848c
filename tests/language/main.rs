//! The language of `constraints!`, through the real macro, by values and by roots.

mod allocation;
mod arrays;
mod complex;
mod declarations;
mod definedness;
mod derivatives;
mod functions;
mod numbers;
mod operators;
mod recurrences;
mod structure;
mod wrappers;

use icp::{Interval, Operators, Solver, System};

fn points(x: &[f64]) -> Vec<Interval> {
    x.iter().copied().map(Interval::point).collect()
}

/// Each constraint's function at a point.
fn values<S: System>(system: &S, x: &[f64]) -> Vec<Interval> {
    let (mut operators, x) = (Operators::new(system).unwrap(), points(x));
    (0..S::DEPENDENCIES.constraints()).map(|constraint| operators.value(constraint, &x)).collect()
}

/// Whether all of `x` is within rounding error of `expected`.
fn is_near(x: Interval, expected: f64) -> bool {
    let near = |bound: f64| (bound - expected).abs() <= 1e-12 * expected.abs().max(1.0);
    near(x.inf()) && near(x.sup())
}

#[track_caller]
fn assert_near(found: &[Interval], expected: &[f64]) {
    assert_eq!(found.len(), expected.len(), "{found:?}");
    for (at, (&found, &expected)) in found.iter().zip(expected).enumerate() {
        assert!(is_near(found, expected), "entry {at} is {found:?}, not {expected}");
    }
}

#[track_caller]
fn assert_values<S: System>(system: &S, x: &[f64], expected: &[f64]) {
    assert_near(&values(system, x), expected);
}

/// The roots are in lexicographic order.
#[track_caller]
fn assert_roots<S: System>(system: &S, expected: &[&[f64]]) {
    let report = Solver::new().solve(system).unwrap();
    assert!(report.is_complete());
    let mut found: Vec<Vec<f64>> = report
        .solutions()
        .iter()
        .map(|solution| solution.intervals().iter().map(|x| x.mid()).collect())
        .collect();
    found.sort_by(|a, b| a.partial_cmp(b).unwrap());
    let close = |(a, b): (&Vec<f64>, &&[f64])| a.iter().zip(*b).all(|(a, b)| (a - b).abs() < 1e-7);
    assert!(found.len() == expected.len() && found.iter().zip(expected).all(close), "{found:?}");
}

/// Defines a system of the statements, and gives its value. It is a unit struct.
macro_rules! system {
    ($($statements:tt)*) => {{
        icp::constraints! { system Anonymous { $($statements)* } }
        Anonymous
    }};
}
use system;
