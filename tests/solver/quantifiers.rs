//! `forall` and `exists`.

use crate::logic::assert_area;
use crate::steps::{assert_optimum, assert_roots};
use icp::{Model, Solver, Status};
use std::f64::consts::PI;

/// The integers `k` from -3 to 9 that satisfy a statement are these, and each is proved to.
#[track_caller]
fn assert_integers(statement: &str, expected: impl IntoIterator<Item = i32>) {
    let points = Vec::from_iter(expected.into_iter().map(|k| [f64::from(k)]));
    let roots = Vec::from_iter(points.iter().map(|point| &point[..]));
    assert_roots(&format!("var k: int in -3..=9; {statement}"), &roots);
}

#[test]
fn for_all() {
    assert_integers("forall t in 0..=3 { t^2 - k*t + 5 > 0; }", -3..=4);
    assert_integers("forall t in 0..=3 { (t - 1)^2 + k > 0; }", 1..=9);
    assert_integers("forall t in 0..=3 { (t - 1)^2 + k >= 0; }", 0..=9);
    assert_integers("forall t in 0..=3 { ln(t + k) < 2; }", 1..=4);
    assert_integers("forall t in 0..=9 { t < k || t > 4.5; }", 5..=9);
    assert_integers("forall t in 6..=7 { 3 * t <= 3 * k; }", 7..=9);
    assert_integers("forall t in 4.. { t >= k; }", -3..=4);
    assert_integers("forall t in 0..=9 { if t > k { t >= 7; } }", 7..=9);
    assert_integers("forall a in 0..=1 { a < k; forall b in 0..=a { a + b + k < 6.5; } }", 2..=4);
    assert_integers(
        "if k > 5 { forall t in 0.1..=0.1 { k * t < 0.75; } } else { k == 0; }",
        [0, 6, 7],
    );
}

#[test]
fn a_range_of_one_point_still_binds_a_real() {
    for range in ["2..=2", "2..=3"] {
        assert_integers(&format!("exists t in {range} {{ k^t >= 0.5; }}"), 1..=9);
    }
}

#[test]
fn a_spike_between_the_samples_is_not_missed() {
    assert_integers("forall t in 0..=10 { 5.5 * exp(-1e8 * (t - 3.1415)^2) < k; }", 6..=9);
}

#[test]
fn a_range_may_move_be_empty_or_have_no_end() {
    assert_integers("forall t in 0..=k { t^2 < 20; t > -1; }", -3..=4);
    assert_integers("exists t in 0..=k { t^2 < 20; }", 0..=9);
    assert_integers("exists t in k.. { t^2 < 20; }", -3..=4);
    assert_integers("exists t in sqrt(k).. { k < 2; }", 0..=1);
    assert_integers("forall t in ..=sqrt(k) { t < 1.2; }", -3..=1);
    assert_integers("forall t in sqrt(k)..=5 { t > 2.5; }", [-3, -2, -1, 7, 8, 9]);
    assert_integers("forall w in 0.. { w^4 - k*w^2 + 5 > 0; }", -3..=4);
    assert_integers("forall w in .. { k * w / (1 + w^2) < 1.2; }", -2..=2);
}

#[test]
fn exists() {
    assert_integers("exists t in 0..=1 { t^3 + t == k - 0.5; }", 1..=2);
    assert_integers("exists t in 0..=1 { t^3 + t == k; }", 0..=2);
    assert_integers("exists t in -2..=2 { abs(t) == k + 0.3 || t == k - 8.3; }", [0, 1, 7, 8, 9]);
    assert_integers("exists a in 0..=9 { exists b in 0..=9 { a + b == k; a * b == 5; } }", 5..=9);
    // The only witness would be a pole, or a jump.
    assert_integers("exists t in -1..=1 { 1 / t == k / 10; }", []);
    assert_integers("exists t in -1..=1 { t + (if t < 0 { -5 } else { 5 }) == k + 0.5; }", [5]);
}

#[test]
fn equations_under_exists_can_fix_a_point() {
    let y: f64 = (5_f64.sqrt() - 1.0) / 2.0;
    let text =
        "var x in ..; var y in ..; y == x^2; exists t in 0..=6 { x == cos(t); y == sin(t); }";
    assert_roots(text, &[&[-y.sqrt(), y], &[y.sqrt(), y]]);
    assert_roots("var x in ..; x^2 == 2; exists t in 0..=1 { exp(t) == x; }", &[&[2_f64.sqrt()]]);
    assert_roots("var x in ..; x^2 == 2; forall t in 0..=1 { x * t < 1; }", &[&[-(2_f64.sqrt())]]);
}

#[test]
fn regions_are_paved_with_inner_boxes() {
    let plane = "var x in ..; var y in ..;";
    assert_area(
        &format!("{plane} forall t in 0..=TAU {{ x * cos(t) + y * sin(t) <= 1; }}"),
        0.05,
        PI,
        0.15,
    );
    assert_area(
        &format!("{plane} exists t in 0..=2 {{ hypot(x - t, y) <= 1; }}"),
        0.05,
        PI + 4.0,
        0.1,
    );
    // The Jacobian's determinant is 0.7 sin(b).
    let arm = "exists a in 0..=1.5 { exists b in 0.5..=2.5 {
        x == cos(a) + 0.7 * cos(a + b); y == sin(a) + 0.7 * sin(a + b); } }";
    assert_area(&format!("{plane} {arm}"), 0.05, 1.05 * (0.5_f64.cos() - 2.5_f64.cos()), 0.35);
}

#[test]
fn a_curve_under_exists_is_covered_and_shown() {
    let model =
        Model::parse("var x in ..; var y in ..; exists t in 0..=3 { x == cos(t); y == sin(t); }")
            .unwrap();
    let report = Solver::new().precision(0.1).solve(&model).unwrap();
    for t in (0..300).map(|step| f64::from(step) / 100.0) {
        assert!(
            report.solutions().iter().any(|b| b[0].contains(t.cos()) && b[1].contains(t.sin())),
            "{t}"
        );
    }
    let shown = report.solutions().iter().filter(|found| found.status() == Status::Exists).count();
    assert!(report.is_complete() && 2 * shown > report.solutions().len(), "{report}");
}

#[test]
fn optima() {
    let plane = "var x in ..; var y in ..;";
    assert_optimum(
        &format!("{plane} maximize x + 2*y; forall t in 0..=TAU {{ x*cos(t) + y*sin(t) <= 1; }}"),
        5_f64.sqrt(),
    );
    let arc = "exists t in 0..=3 { x == cos(t); y == sin(t); }";
    assert_optimum(&format!("{plane} minimize hypot(x - 2, y - 1); {arc}"), 5_f64.sqrt() - 1.0);
    // Chebyshev: the best cubic misses t^4 by an eighth.
    let fit = "var c[4] in -9..=9; var e in ..; minimize e;
        forall t in -1..=1 { abs(t^4 - sum(k in 0..4, c[k] * t^k)) <= e; }";
    assert_optimum(fit, 0.125);
    assert_optimum("var k in 0..=9; minimize k; forall t in 0..=9 { t < k || t > 4.5; }", 4.5);
}
