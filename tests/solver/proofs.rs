//! Each status, on the kinds of system that should give it.

use crate::support::{covers, solve, statuses};
use icp::{Interval, Propagation, Solver, Status};

#[test]
fn a_unique_root_is_refined_whatever_the_precision() {
    icp::constraints! { system S { var x in -3..=3; var y in -3..=3; x^2 + y^2 == 3; y == exp(x); } }
    for propagation in
        [Propagation::Auto, Propagation::BcPhi, Propagation::Bc3, Propagation::BcFixed(0.125)]
    {
        let report = Solver::new().precision(1e-3).propagation(propagation).solve(&S).unwrap();
        assert_eq!(statuses(&report), [Status::Unique; 2]);
        assert!(
            report.solutions().iter().all(|root| root.iter().all(|x| x.wid() < 1e-14)),
            "{report:?}"
        );
    }
}

#[test]
fn a_root_on_the_edge_is_unique_only_if_that_can_be_shown() {
    icp::constraints! {
        system Exact { var x in 2..=3; x^2 == 4; }
        system Inexact { var x in sqrt(2)..=3; x^2 == 2; }
        system Tight { var x in 0..=3; x^2 == 2; x^3 <= 2 * x; }
    }
    assert_eq!(statuses(&solve(&Exact, 1e-8)), [Status::Unique]);
    assert_eq!(statuses(&solve(&Inexact, 1e-8)), [Status::Boundary]);
    assert_eq!(statuses(&solve(&Tight, 1e-8)), [Status::Boundary]);
}

#[test]
fn inner_boxes_are_large_and_lie_in_the_region() {
    icp::constraints! { system Disc { var x in -2..=2; var y in -2..=2; x^2 + y^2 <= 1; } }
    let report = solve(&Disc, 0.01);
    let inner =
        Vec::from_iter(report.solutions().iter().filter(|found| found.status() == Status::Inner));
    assert!(inner.iter().all(|found| found[0].mag().hypot(found[1].mag()) <= 1.0));
    assert!(inner.iter().any(|found| found[0].wid() >= 0.4));
    let area = |found: &[Interval]| found[0].wid() * found[1].wid();
    let all: f64 = report.solutions().iter().map(|found| area(found)).sum();
    assert!(
        inner.iter().map(|found| area(found)).sum::<f64>() > 3.08
            && (std::f64::consts::PI..3.2).contains(&all)
    );
    let undecided = report.solutions().iter().filter(|found| found.status() == Status::Unknown);
    assert!(undecided.flat_map(|found| found.iter()).all(|x| x.wid() <= 0.01));
}

#[test]
fn no_inner_box_crosses_a_point_where_an_expression_is_undefined() {
    icp::constraints! {
        system Hole { var x in -1..=2; atan(1/x) <= 2; }
        system Half { var x in -1..=2; sqrt(x) <= 5; }
    }
    let (hole, half) = (solve(&Hole, 1e-6), solve(&Half, 1e-6));
    assert!(statuses(&hole).contains(&Status::Inner) && statuses(&half).contains(&Status::Inner));
    assert!(
        hole.solutions()
            .iter()
            .all(|found| found.status() != Status::Inner || !found[0].contains(0.0))
    );
    assert!(
        half.solutions()
            .iter()
            .all(|found| found.status() != Status::Inner || found[0].inf() >= 0.0)
    );
}

#[test]
fn an_inner_box_stops_short_of_a_bound_that_is_no_float() {
    icp::constraints! { system S { var x in 0.1..=1; x <= 2; } }
    let report = solve(&S, 1e-8);
    assert_eq!(statuses(&report), [Status::Unknown, Status::Inner]);
    // The float 0.1 is just above one tenth.
    assert_eq!(report.solutions()[1][0], Interval::new(0.1, 1.0));
    assert_eq!(report.solutions()[0][0], Interval::new(0.1_f64.next_down(), 0.1));
}

#[test]
fn a_curve_is_a_paving_of_boxes_that_hold_solutions() {
    icp::constraints! {
        system Circle { var x in -2..=2; var y in -2..=2; x^2 + y^2 == 1; }
        system Helix { var x in -2..=2; var y in -2..=2; var t in 0..=6; x == cos(t); y == sin(t); }
    }
    let mostly_proved = |statuses: Vec<Status>| {
        statuses.len() > 100
            && 10 * statuses.iter().filter(|&&status| status == Status::Exists).count()
                > 9 * statuses.len()
    };
    let (circle, helix) = (solve(&Circle, 0.02), solve(&Helix, 0.02));
    assert!(mostly_proved(statuses(&circle)) && mostly_proved(statuses(&helix)));
    for found in circle.solutions().iter().filter(|found| found.status() == Status::Exists) {
        assert!(
            found[0].mig().hypot(found[1].mig()) <= 1.0
                && found[0].mag().hypot(found[1].mag()) >= 1.0
        );
    }
    for t in (0..600).map(|step| f64::from(step) / 100.0) {
        assert!(
            covers(&circle, &[t.cos(), t.sin()], 1e-15)
                && covers(&helix, &[t.cos(), t.sin(), t], 1e-15)
        );
    }
}

#[test]
fn a_variable_in_no_constraint_is_left_whole() {
    icp::constraints! { system S { var x in 0..=2; var spare in 0..=1; x^2 == 2; } }
    let report = solve(&S, 1e-8);
    assert_eq!(statuses(&report), [Status::Exists]);
    assert_eq!(report.solutions()[0].vars().spare, Interval::new(0.0, 1.0));
}

#[test]
fn a_singular_curve_stays_a_paving() {
    icp::constraints! { system S { var x in -1..=1; var y in -1..=1; x + y == 0; 2*x + 2*y == 0; } }
    let report = solve(&S, 0.01);
    assert!(statuses(&report).len() > 100 && !statuses(&report).contains(&Status::Unique));
    assert!(report.solutions().iter().all(|found| found[0].wid() <= 0.011));
}

#[test]
fn a_change_of_sign_proves_a_root_that_is_not_simple() {
    icp::constraints! {
        system Triple { var x in 0..=3; (x^2 - 2)^3 == 0; }
        system Cusp { var x in 0..=3; cbrt(x^2 - 2) == 0; }
        system Touch { var x in 0..=3; (x^2 - 2)^2 == 0; }
    }
    assert_eq!(statuses(&solve(&Triple, 1e-8)), [Status::Exists]);
    assert_eq!(statuses(&solve(&Cusp, 1e-8)), [Status::Exists]);
    assert_eq!(statuses(&solve(&Touch, 1e-8)), [Status::Unknown]);
}

#[test]
fn extra_equations_get_honest_statuses() {
    icp::constraints! {
        system Exact { var x in -5..=5; var y in -5..=5; x * y == 6; x + y == 5; x^2 - y == 1; }
        system Implied { var x in 0..=5; x^2 == 2; x^4 == 4; }
        system Inexact { var x in 0..=5; x^2 == 2; x^4 == 4 + 1e-30; }
        system Unsure { var x in 0..=5; x^2 == 2; x^4 == 4 + 1e-30 * erf(x); }
        system Nearly { var x in 0..=5; x^2 == 2; x^4 == 4 + 1e-12; }
    }
    assert_eq!(statuses(&solve(&Exact, 1e-8)), [Status::Unique]);
    assert_eq!(statuses(&solve(&Implied, 1e-8)), [Status::Unique]);
    assert_eq!(statuses(&solve(&Inexact, 1e-8)), []);
    assert_eq!(statuses(&solve(&Unsure, 1e-8)), [Status::Unknown]);
    assert_eq!(statuses(&solve(&Nearly, 1e-8)), []);
}

#[test]
fn integer_variables_take_only_whole_values() {
    icp::constraints! {
        system Triples { var a: int in 1..=30; var b: int in 1..=30; var c: int in 1..=30; a^2 + b^2 == c^2; a < b; }
        system Mixed { var n: int in -3..=10; var x in 0..=2; x^2 == n + 0.5; }
    }
    let report = solve(&Triples, 5.0);
    let triples =
        (1..=30).flat_map(|a| (a + 1..=30).flat_map(move |b| (1..=30).map(move |c| [a, b, c])));
    let expected = Vec::from_iter(
        triples
            .filter(|[a, b, c]| a * a + b * b == c * c)
            .map(|triple| triple.map(Interval::from).to_vec()),
    );
    assert_eq!(Vec::from_iter(report.solutions().iter().map(|found| found.to_vec())), expected);
    assert_eq!(statuses(&report), vec![Status::Unique; expected.len()]);
    assert_eq!(statuses(&solve(&Mixed, 1e-8)), [Status::Unique; 4]);
}

#[test]
fn large_sparse_systems_are_proved() {
    icp::constraints! {
        /// Its Jacobian is diagonally dominant.
        system Band {
            var x[1500] in -100..=100;
            fn u(i) { if i < 0 || i >= 1500 { 0 } else { x[i] } }
            for i in 0..1500 { 3 * u(i) + u(i)^3 == u(i - 1) + u(i + 1) + 1; }
        }
        /// Its Jacobian is indefinite, so plain interval elimination is not enough.
        system Waves {
            const N = 8;
            var x[N][N] in -0.01..=0.01;
            fn u(i, j) { if i < 0 || j < 0 || i >= N || j >= N { 0 } else { x[i][j] } }
            for i in 0..N { for j in 0..N {
                0.3 * u(i, j) + u(i, j)^3 + u(i - 1, j) + u(i + 1, j) + u(i, j - 1) + u(i, j + 1) == 1e-5;
            } }
        }
    }
    assert_eq!(statuses(&solve(&Band, 1e-8)), [Status::Unique]);
    assert_eq!(statuses(&solve(&Waves, 1e-8)), [Status::Unique]);
}

#[test]
fn a_proved_box_is_tight_in_each_component() {
    icp::constraints! {
        system S { var x in 0..; var trace in 0..; x^2 + trace == 2; trace / sqrt(x) == 1e-45; }
    }
    let report = solve(&S, 1e-8);
    assert_eq!(statuses(&report), [Status::Unique]);
    assert!(report.solutions()[0].iter().all(|x| x.wid() <= 1e-13 * x.mig()), "{report:#}");
}

/// The only candidate has x = 1e-20, where the last equation is no longer the first.
#[test]
fn an_equation_is_redundant_only_within_the_domain() {
    icp::constraints! {
        system S {
            var x in -1..=0;
            var y in 0..=3;
            y^2 == 2;
            x == 1e-20 + y^2 - 2;
            max(x, 0) + y^2 == 2;
        }
    }
    assert_eq!(statuses(&solve(&S, 1e-8)), [Status::Unknown]);
}

#[test]
fn variables_may_differ_in_size_by_any_factor() {
    icp::constraints! {
        system S {
            param unit;
            var x in ..;
            var y in ..;
            x/unit + 2*exp(-x/unit) + 2*y^3 == 35.2;
            exp(-y) + y == 2.62;
        }
    }
    for exponent in 0..20 {
        let report = solve(&S { unit: 10_f64.powi(exponent).into() }, 1e-8);
        assert_eq!(statuses(&report), [Status::Unique; 4], "1e{exponent}");
    }
}

#[test]
fn an_underflow_in_a_tail_leaves_no_box() {
    icp::constraints! {
        system Planck { var x in 1..; x^5 / (exp(x) - 1) == 1e-3; }
        system Decay { var x in 1..; x * exp(-x) == 1e-200; }
    }
    assert_eq!(statuses(&solve(&Planck, 1e-8)), [Status::Unique]);
    assert_eq!(statuses(&solve(&Decay, 1e-8)), [Status::Unique]);
}

#[test]
fn a_component_is_narrowed_to_zero_only_if_it_is_zero() {
    icp::constraints! {
        system S { param c; var x in -1..=1; var y in -1..=1; var z in 1..=2;
            x * z + y == c; x == y * z; z^2 + x == 2; }
    }
    for c in [0.0, 3e-40, 3e-200] {
        let report = solve(&S { c: Interval::point(c) }, 1e-8);
        assert_eq!(statuses(&report), [Status::Unique]);
        let y = report.solutions()[0].intervals()[1];
        assert!((y - c / 3.0).mag() <= 1e-14 * c + 1e-280, "{c}: {y:?}");
    }
}
