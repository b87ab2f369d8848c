//! Parameters that are intervals, in equations and in bounds.

use crate::support::{covers, solve, statuses};
use icp::{Interval, Problem, Propagation, Solver, Status};

icp::constraints! {
    system Thick { param p; var x in -5..=5; x^2 == p; }
    system ThickPair { param r; param d; var x in -5..=5; var y in -5..=5; x^2 + y^2 == r^2; y == x + d; }
}

#[test]
fn a_thick_root_is_one_proved_box() {
    for propagation in [Propagation::Auto, Propagation::BcPhi] {
        let solver = Solver::new().propagation(propagation);
        for (least, greatest) in [(1.9, 2.1), (1.0, 4.0), (0.04, 16.0)] {
            let report = solver.solve(&Thick { p: (least..=greatest).into() }).unwrap();
            assert_eq!(statuses(&report), [Status::Unique; 2], "{least} to {greatest}");
            let (root, exact) =
                (report.solutions()[1][0], Interval::new(least.sqrt(), greatest.sqrt()));
            assert!(exact.is_subset(root) && root.wid() < 1.2 * exact.wid(), "{root:?}");
        }
        let report =
            solver.solve(&ThickPair { r: (1.8..=2.2).into(), d: (-0.2..=0.2).into() }).unwrap();
        assert_eq!(statuses(&report), [Status::Unique; 2]);
        for (r, d) in [(1.8, -0.2), (1.8, 0.2), (2.2, -0.2), (2.2, 0.2_f64)] {
            let x = (f64::sqrt(2.0 * r * r - d * d) - d) / 2.0;
            assert!(covers(&report, &[x, x + d], 1e-15));
        }
    }
}

#[test]
fn a_thick_root_that_some_parameters_lack_is_not_proved() {
    let report = solve(&Thick { p: (-1.0..=1.0).into() }, 1e-8);
    assert_eq!(statuses(&report), [Status::Unknown]);
    assert!(covers(&report, &[-1.0], 1e-15) && covers(&report, &[1.0], 1e-15));
}

#[test]
fn a_thick_root_is_proved_once_and_close_to_its_range() {
    icp::constraints! {
        system Kepler { param a; var x in -8..=8; x - 0.9 * sin(x) == a; }
        system Cubic { param p; var x in -10..=10; x^3 + x == p; }
    }
    let close = |found: Interval, exact: Interval| {
        assert!(exact.is_subset(found) && found.wid() < 1.03 * exact.wid(), "{found:?}");
    };
    let report = solve(&Kepler { a: (-1.3..=2.7).into() }, 1e-8);
    assert_eq!(statuses(&report), [Status::Unique]);
    close(report.solutions()[0][0], Interval::new(-2.0838, 2.9080));
    let report = solve(&Cubic { p: (-10.0..=10.0).into() }, 1e-8);
    assert_eq!(statuses(&report), [Status::Unique]);
    close(report.solutions()[0][0], Interval::new(-2.0, 2.0));
}

#[test]
fn an_overridden_bound_need_not_be_defined() {
    icp::constraints! { system S { param p; var x in 0..=1/p; x^2 == 4; } }
    let mut problem = Problem::new(&S { p: 0.into() }).unwrap();
    assert!(Solver::new().solve(&problem).is_err());
    *problem.domain_mut().x = (0.0..=5.0).into();
    let report = Solver::new().solve(&problem).unwrap();
    assert_eq!(statuses(&report), [Status::Unique]);
    assert!(covers(&report, &[2.0], 1e-15));
}

#[test]
fn no_inner_box_rests_on_an_integer_that_some_parameters_lack() {
    icp::constraints! {
        system S { param p; param q; var n: int in p..=q; var x in 0..=1; x + n <= 20; }
    }
    let report = solve(&S { p: (1.5..=2.2).into(), q: (2.7..=3.5).into() }, 0.1);
    assert!(statuses(&report).iter().all(|&status| status == Status::Unknown), "{report}");
    assert!(covers(&report, &[2.0, 0.5], 1e-15) && covers(&report, &[3.0, 0.5], 1e-15));
}

#[test]
fn no_inner_box_rests_on_a_bound_that_may_be_undefined() {
    icp::constraints! { system S { param p; var x in sqrt(p)..=2; x <= 5; } }
    let doubtful = solve(&S { p: (-1.0..=1.0).into() }, 0.1);
    assert!(statuses(&doubtful).iter().all(|&status| status == Status::Unknown), "{doubtful}");
    assert!(covers(&doubtful, &[0.0], 1e-15) && covers(&doubtful, &[2.0], 1e-15));
    assert!(statuses(&solve(&S { p: (0.0..=1.0).into() }, 0.1)).contains(&Status::Inner));
}

#[test]
fn a_domain_that_may_be_empty_proves_nothing() {
    icp::constraints! {
        system Above { param p; var x in p..=0; var y in 0..=5; y == x + 1; }
        system Undefined { param p; var x in sqrt(p)..=0; x == 0; }
        system Underflow { var x in exp(-800)..=0; x == 0; }
    }
    let above = statuses(&solve(&Above { p: (0.0..=1.0).into() }, 1e-8));
    assert_eq!(above, [Status::Boundary]);
    let undefined = statuses(&solve(&Undefined { p: (-1.0..=0.0).into() }, 1e-8));
    assert_eq!(undefined, [Status::Unknown]);
    assert_eq!(statuses(&solve(&Underflow, 1e-8)), [Status::Unknown]);
}

#[test]
fn a_parameter_may_span_many_magnitudes() {
    icp::constraints! {
        system Square { param p; var x in 0..; x^2 == p; }
        system Lambert { param p; var x in 0..; x * exp(x) == p; }
    }
    for p in [1.0..=1e6, 1e-6..=1.0] {
        assert_eq!(statuses(&solve(&Square { p: p.into() }, 1e-8)), [Status::Unique]);
    }
    assert_eq!(statuses(&solve(&Lambert { p: (1e-3..=1e3).into() }, 1e-8)), [Status::Unique]);
}
