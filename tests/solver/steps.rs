//! Functions that jump. A jump is no root, and a root beside or on one is still proved.

use icp::{Cause, Interval, Model, Solver, Status};

/// The search is complete, and its boxes are proved roots that hold these points, in order.
#[track_caller]
pub(crate) fn assert_roots(text: &str, roots: &[&[f64]]) {
    let report = Solver::new().node_limit(20_000).solve(&Model::parse(text).unwrap()).unwrap();
    assert!(report.is_complete() && report.solutions().len() == roots.len(), "{text}\n{report}");
    for (found, root) in report.solutions().iter().zip(roots) {
        let is_near = |(x, &at): (&Interval, &f64)| (*x - at).mag() <= 1e-11 * at.abs() + 1e-300;
        let agrees = found.intervals().iter().zip(*root).all(is_near);
        assert!(found.status() == Status::Unique && agrees, "{text}\n{report}");
    }
}

/// The gap closes about `best`.
#[track_caller]
pub(crate) fn assert_optimum(text: &str, best: f64) {
    let optimum = Solver::new().node_limit(20_000).optimize(&Model::parse(text).unwrap()).unwrap();
    let value = optimum.value() + Interval::new(-1e-14, 1e-14);
    assert!(optimum.is_complete() && value.contains(best), "{text}\n{optimum}");
}

#[test]
fn a_root_between_two_steps_is_unique() {
    assert_roots("var x in 0..=10; floor(x) * x == 10;", &[&[10.0 / 3.0]]);
    assert_roots("var x in ..; sign(sin(x)) + x == 4;", &[&[3.0], &[5.0]]);
    let text = "var x in ..; var y in ..; floor(x) + y == 3; x * y == 2.5;";
    assert_roots(text, &[&[2.5 / 3.0, 3.0], &[1.25, 2.0], &[2.5, 1.0]]);
}

#[test]
fn a_jump_across_zero_leaves_no_box() {
    assert_roots("var x in ..; x + floor(x) == 5.5;", &[]);
    assert_roots("var x in 0..=10; ceil(x) * x == 10;", &[]);
    assert_roots("var x in ..; round(x) + x == 1;", &[]);
    assert_roots("var v in ..; 0.3 * 9.81 * sign(v) + 0.5 * v == 1;", &[]);
}

#[test]
fn the_limit_at_the_open_end_of_a_tread_is_no_root() {
    assert_roots("var x in ..; x + floor(x) == 5;", &[]);
    assert_roots("var x in 0..=3; x - floor(x) == 1;", &[]);
    assert_roots("var v in ..; sign(v) + v == 1;", &[]);
    assert_roots("var x in ..; var y in ..; y == floor(x); x + y == 5;", &[]);
}

#[test]
fn a_root_on_a_step_is_listed_once() {
    assert_roots("var x in ..; ceil(x) * x == 9;", &[&[-3.0], &[3.0]]);
    assert_roots("var x in ..; round(x) + x == -5.5;", &[&[-2.5]]);
    assert_roots("var x in ..; floor(x / 2) * x == 8;", &[&[-4.0], &[4.0]]);
    assert_roots("var x in 0..=2; ceil(x) == floor(x);", &[&[0.0], &[1.0], &[2.0]]);
    let stuck = "var v in ..; var x in ..; 3 * sign(v) + v + x^2 == 2; v * x == 0;";
    assert_roots(stuck, &[&[0.0, -2_f64.sqrt()], &[0.0, 2_f64.sqrt()]]);
}

#[test]
fn a_root_on_a_step_does_not_hide_one_beside_it() {
    let text = "var x in 2..=4; x + 2^-40 * (3 - floor(x)) == 3;";
    assert_roots(text, &[&[3.0 - 0.5_f64.powi(40)], &[3.0]]);
}

#[test]
fn rounding_follows_its_argument_to_infinity() {
    assert_roots("var x in ..; floor(x) == x / 2;", &[&[0.0]]);
    assert_roots("var x in 0..; x - round(x) == 2;", &[]);
}

#[test]
fn quotients_of_integers_round_exactly() {
    assert_roots("var n: int in 0..=99; floor(n / 3) == 4;", &[&[12.0], &[13.0], &[14.0]]);
    let text = "var n: int in 0..=99; n == 7 * floor(n / 7); n == 5 * ceil(0.2 * n - 0.4) + 1;";
    assert_roots(text, &[&[21.0], &[56.0], &[91.0]]);
}

#[test]
fn a_tread_of_solutions_is_paved_short_of_its_open_end() {
    let report =
        Solver::new().solve(&Model::parse("var x in ..; floor(x) == 2;").unwrap()).unwrap();
    let inner = report.solutions().iter().filter(|found| found.status() == Status::Inner);
    let hull = inner.fold(Interval::EMPTY, |hull, found| hull.hull(found.intervals()[0]));
    assert!(hull.inf() == 2.0 && (2.999..3.0).contains(&hull.sup()), "{report}");
}

#[test]
fn a_tread_is_paved_at_a_coarse_precision_too() {
    let model = Model::parse("var x in 0..=10; floor(x) == 2;").unwrap();
    for precision in [0.1, 1e-2, 1e-3, 1e-4] {
        let report = Solver::new().precision(precision).solve(&model).unwrap();
        let inner = report.solutions().iter().filter(|found| found.status() == Status::Inner);
        let width: f64 = inner.map(|found| found.intervals()[0].wid()).sum();
        assert!(width > 1.0 - 2.0 * precision, "{report}");
    }
}

#[test]
fn a_decimal_price_has_a_tread_of_solutions() {
    let model = Model::parse("var net in 0..=1e6; round(net * 119) / 100 == 23.80;").unwrap();
    let report = Solver::new().solve(&model).unwrap();
    let [found] = report.solutions() else { panic!("{report}") };
    assert!(found.status() == Status::Exists && found.intervals()[0].contains(20.004), "{report}");
}

#[test]
fn a_step_that_is_no_float_may_stay_undecided() {
    let model = Model::parse("var x in 0..=2; floor(x^2) + x^2 == 3;").unwrap();
    let report = Solver::new().solve(&model).unwrap();
    assert!(report.solutions().iter().all(|found| found.cause() == Some(Cause::Kink)), "{report}");
}

#[test]
fn a_step_of_a_parameter_gives_a_root_for_each_value() {
    let mut model = Model::parse("param p; var x in 0..=9; x == floor(p) + p;").unwrap();
    model.set("p", 0.5..=1.5).unwrap();
    let report = Solver::new().solve(&model).unwrap();
    for root in [0.5, 0.99, 2.0, 2.5] {
        assert!(report.solutions().iter().any(|x| x.intervals()[0].contains(root)), "{report}");
    }
}

#[test]
fn a_slope_beside_a_step_does_not_hide_the_optimum() {
    assert_optimum("var x in 0.5..=3.5; minimize x - floor(x);", 0.0);
    assert_optimum("var x in 0..=10; maximize x - floor(x);", 1.0);
    assert_optimum("var x in -99..=99; minimize floor(x) + (x - 2.3)^2;", 1.09);
    assert_optimum("var x in ..; minimize (x - 1)^2 + 2 * abs(sign(x));", 1.0);
    assert_optimum("var q in 1..=1000; minimize 5000 / q + 0.2 * q + 30 * ceil(q / 40);", 138.5);
    assert_optimum("var x in 0..; var y in ..; minimize ceil(x) + ceil(y); x * y >= 10;", 7.0);
}
