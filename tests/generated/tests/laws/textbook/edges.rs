//! Kinks, cuts and holes, from which the oracle of random formulas keeps away.

use super::solve;
use icp::{Interval, Model, Status};
use std::f64::consts::{FRAC_PI_2, FRAC_PI_3, PI};

/// The boxes for the value of a real formula, where `x` and `z` are `at` and `y` is 1.
fn values(formula: &str, at: f64) -> Vec<(Status, Interval)> {
    let text = format!(
        "var out in ..; var x in -4..=4; var y in -4..=4; var z: complex in -4..=4;
         x == {at}; y == 1; z == {at}; out == {formula};"
    );
    let report = solve(&Model::parse(&text).unwrap_or_else(|error| panic!("{error}")), 200);
    report.iter().chain(report.pending()).map(|found| (found.status(), found[0])).collect()
}

fn assert_unproved(formula: &str, at: f64) {
    let found = values(formula, at);
    assert!(found.iter().all(|(status, _)| *status == Status::Unknown), "{formula}: {found:?}");
}

#[test]
fn a_derivative_that_does_not_exist_is_not_proved() {
    #[rustfmt::skip]
    let cases = [
        ("abs(x)", 0.0), ("sign(x)", 0.0), ("floor(x)", 1.0), ("ceil(x)", -2.0), ("round(x)", 0.5),
        ("round(x)", -1.5), ("min(x, y)", 1.0), ("max(y, x)", 1.0), ("sqrt(x)", 0.0),
        ("cbrt(x)", 0.0), ("x^0.25", 0.0), ("hypot(x, y - 1)", 0.0), ("norm([x, x, y - 1])", 0.0),
        ("asin(x)", 1.0), ("acos(x)", -1.0), ("acosh(x)", 1.0), ("atan2(x, -y)", 0.0),
        ("arg(x * I - 1)", 0.0), ("im(sqrt(x * I - 1))", 0.0), ("im(ln(x * I - y))", 0.0),
        ("if x < y { x } else { 2 * x }", 1.0), ("if x == 0 { 1 } else { x }", 0.0),
        ("if sqrt(x) <= y { 0 } else { x }", 1.0), ("diff(x * abs(x), x)", 0.0),
        ("{ let mut a = x; if a > 0 { a = 0; } a }", 0.0),
        ("if floor(x) < 0.5 { 0 } else { x }", 1.0), ("if round(x) > 0.5 { x } else { 0 }", 0.5),
        ("if sign(x) < 0.5 { 1 } else { x }", 0.0), ("if atan2(x, -1) > 1 { 1 } else { x }", 0.0),
        ("{ let a = if x < 0 { -1 } else { 1 }; if a > 0 { 1 } else { x } }", 0.0),
        ("if sqrt(x) < y { 1 } else { x }", 0.0), ("if 1 / x < 0 { 1 } else { x }", 0.0),
        ("ln(x)", -1.0), ("ln_1p(x)", -2.0), ("atanh(x)", 2.0), ("acosh(x)", -2.0),
        ("x + ln(-y)", 1.0), ("x / x", 0.0), ("x + 0 * sqrt(x)", -1.0), ("[x, ln(x)][0]", -1.0),
        ("diff(ln(x), x)", -1.0),
    ];
    for (formula, at) in cases {
        assert_unproved(&format!("diff({formula}, x)"), at);
        assert_unproved(&format!("diff({formula}, [x, y])[0]"), at);
    }
    for (formula, at) in [("sqrt(z)", -1.0), ("sqrt(z)", 0.0), ("ln(z)", -1.0), ("z^1.5", -1.0)] {
        assert_unproved(&format!("re(diff({formula}, z))"), at);
    }
}

#[test]
fn a_hole_outlives_the_operation_that_ignores_it() {
    #[rustfmt::skip]
    let formulas = [
        "dot([0, 1], [1 / x, y])", "([[0, 1], [0, 1]] * [1 / x, y])[0]", "im(y + 1 / x)",
        "re(y + I / x)", "re(0 * (1 / z))", "re((1 / z)^0)", "im(ln(z))", "arg(z)", "re(z / z)",
        "trace([[y, 1 / x], [1, y]])", "det([[y, 1 / x], [0, y]])", "([[1 / x]]^0)[0][0]",
        "cross([1 / x, 0, 0], [y, 0, 0])[0]", "{ let mut a = 1 / x; a = y; a }",
        "im(I * (y + I / x))", "[y / (x + i) for i in 0..2][1]",
    ];
    formulas.iter().for_each(|formula| assert_unproved(formula, 0.0));
}

#[test]
fn a_value_on_an_edge_is_kept() {
    #[rustfmt::skip]
    let cases = [
        ("arg(z)", -1.0, PI), ("arg(conj(z))", -1.0, PI), ("im(ln(z))", -1.0, PI),
        ("im(sqrt(z))", -4.0, 2.0), ("re(sqrt(z))", 0.0, 0.0), ("arg(z^(1 / 3))", -1.0, FRAC_PI_3),
        ("arg(I * z)", 1.0, FRAC_PI_2), ("im(z / (y * I))", 2.0, -2.0),
        ("abs(z^2.5)", 0.0, 0.0), ("norm([x, x, x])", 0.0, 0.0),
        ("diff(abs(x)^2, x)", 0.0, 0.0), ("diff(norm([x, x, x])^2 + x, x)", 0.0, 1.0),
        ("diff(x^3, x)", 0.0, 0.0), ("diff(x^1.5, x)", 0.0, 0.0), ("diff(sinc(x), x)", 0.0, 0.0),
        ("diff(abs(x) * y, y)", 0.0, 0.0), ("diff(sqrt(x) + y, [y])[0]", 0.0, 1.0),
        ("diff(atan2(x, y), x)", 0.0, 1.0), ("diff(max(x, 0)^1.5, x)", -1.0, 0.0),
        ("diff(if x > 0 { ln(x) } else { x }, x)", -1.0, 1.0), ("re(diff(z^2, z))", 0.0, 0.0),
        ("diff(if x < 1 { y } else { 2 * y }, y)", 1.0, 2.0), ("det([[x, 1], [1, x]])", 0.0, -1.0),
        ("diff(if abs(x) < 1 { x^2 } else { 1 }, x)", 0.0, 0.0),
        ("diff(if floor(ln(x)) > 0.5 { 1 } else { x }, x)", -1.0, 1.0),
        ("{ let mut a = x; if x > 0 { a = ln(x); } a }", -1.0, -1.0),
    ];
    for (formula, at, value) in cases {
        let found = values(formula, at);
        let is_near = |x: Interval| x.contains(value) && x.wid() < 1e-6;
        assert!(found.iter().any(|&(_, x)| is_near(x)), "{formula}: {found:?}");
    }
}

/// The compiler knows these in closed form.
#[test]
fn simple_fractions_of_a_turn_have_their_values() {
    for (name, function) in [("sin", f64::sin as fn(_) -> _), ("cos", f64::cos), ("tan", f64::tan)]
    {
        let turns =
            Vec::from_iter((-30..=30).filter(|n: &i32| name != "tan" || n.rem_euclid(12) != 6));
        let entries = Vec::from_iter(turns.iter().map(|n| format!("{name}({n} * PI / 12)")));
        let text = format!("var out[{}] in ..; out == [{}];", turns.len(), entries.join(", "));
        let report = solve(&Model::parse(&text).unwrap(), 200);
        for (&n, x) in turns.iter().zip(report.solutions()[0].iter()) {
            assert!(
                (x.mid() - function(f64::from(n) * PI / 12.0)).abs() < 1e-12,
                "{name}, {n}: {x}"
            );
        }
    }
}
