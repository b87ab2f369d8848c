//! Where an optimum is attained, and whether it is.

use super::{holds, optimal, optimize};
use icp::{Outcome, Solver};

/// There is one small box for each point.
#[track_caller]
fn attained_at<const N: usize>(text: &str, value: f64, points: &[[f64; N]]) {
    assert!(optimal(text, value).optimizers().is_none());
    let optimum = optimize(Solver::new().all_optimizers(true), text);
    let boxes = optimum.optimizers().unwrap();
    assert_eq!((optimum.limit(), boxes.len()), (None, points.len()), "{optimum}");
    assert!(points.iter().all(|point| holds(boxes, point)), "{optimum:#}");
    assert!(boxes.iter().all(|x| x.iter().all(|x| x.wid() < 1e-4)), "{optimum:#}");
}

#[test]
fn places_that_other_solvers_have_got_wrong() {
    let plane = "var x in 0..=10; var y in 0..=10; minimize -x*y; x + y == 1;";
    attained_at(plane, -0.25, &[[0.5, 0.5]]);
    let corners = "var x in 0..=1; var y in 0..=1; maximize x/(y+1) + y/(x+1);";
    attained_at(corners, 1.0, &[[0.0, 1.0], [1.0, 0.0], [1.0, 1.0]]);
    let kinks = "var s in -1..=1; var a in -1..=1; minimize 1 + (s^2 + a^2)*abs(s - a) + abs(a);";
    attained_at(kinks, 1.0, &[[0.0, 0.0]]);
}

#[test]
fn the_places_of_independent_parts_combine() {
    let text = "var x in ..; var n: int in -9..=9; minimize (x^2 - 4)^2 + (n - 0.5)^2;";
    attained_at(text, 0.25, &[[-2.0, 0.0], [-2.0, 1.0], [2.0, 0.0], [2.0, 1.0]]);
}

#[test]
fn no_box_is_left_where_floats_overflow() {
    let text = "var x in ..; var y in ..; minimize (x^2 + y - 11)^2 + (x + y^2 - 7)^2;";
    let optimum = optimize(Solver::new().all_optimizers(true), text);
    let boxes = optimum.optimizers().unwrap();
    assert!(boxes.len() == 4 && holds(boxes, &[3.0, 2.0]), "{optimum}");
}

#[test]
fn a_line_of_minimisers_is_one_box() {
    let text = "var x in 0..=1; var y in 0..=1; minimize (x - y)^2;";
    let optimum = optimize(Solver::new().all_optimizers(true), text);
    let boxes = optimum.optimizers().unwrap();
    assert_eq!((optimum.outcome(), boxes.len()), (Outcome::Optimal, 1), "{optimum}");
    assert!([0.0, 0.3, 1.0].iter().all(|&at| holds(boxes, &[at, at])), "{optimum}");
}

#[test]
fn a_minimum_that_only_seems_unattained_is_not_said_to_be_proved_so() {
    let far = "var x in 1..; minimize 1/x + x*1e-40;";
    let near = "var x in 0..=1; x > 0; minimize max(x, 1e-40);";
    for (text, at) in [(far, 1e20), (near, 1e-40)] {
        let optimum = optimize(Solver::new().all_optimizers(true), text);
        assert!(holds(optimum.optimizers().unwrap(), &[at]), "{optimum}");
        assert!(!optimum.to_string().contains("It is proved"), "{optimum}");
    }
}

#[test]
fn an_infimum_that_is_only_approached_is_told_apart() {
    let strict = optimize(Solver::new(), "var x in -1..=1; minimize x; x > 0;");
    assert!(strict.best().unwrap()[0].inf() > 0.0);
    assert!(strict.to_string().contains("It is proved that it is not attained"), "{strict}");
    let receding = optimize(Solver::new(), "var x in ..; minimize exp(x);");
    let jumping = optimize(Solver::new(), "var x in -3..=3; minimize sign(x) + x^2 + 1;");
    for optimum in [strict, receding, jumping] {
        assert_eq!(optimum.outcome(), Outcome::Unattained, "{optimum}");
        assert!(optimum.is_complete() && optimum.value().contains(0.0), "{optimum}");
    }
    // The edge is near, and yet these are attained.
    optimal("var x in -1..=1; minimize (x - 1e-5)^2; x > 0;", 0.0);
    optimal("var c in 0..; minimize 1e9 * c + 1e-9 / c;", 2.0);
    optimal("var x in 0..=1; minimize x * ln(x) + 20 * x;", -(-21.0_f64).exp());
    optimal("var x in -3..=3; minimize ceil(x) - x;", 0.0);
    optimal("var x in 0..=1; minimize x^2 * (1 - x)^2; x > 0;", 0.0);
}
