//! When a search ends, and what it says if its gap is open.

use super::{optimal, optimize};
use fastrand::Rng;
use icp::{Cause, Interval, Model, Outcome, Solver};

#[test]
fn the_size_of_the_objective_does_not_change_the_point() {
    for seed in 0..12 {
        let rng = &mut Rng::with_seed(seed);
        let (pitch, noise) = (0.5 + 8.0 * rng.f64(), [0.0, 0.05][seed as usize % 2]);
        let limit = ["", "a + w <= 9.9;", "a^2 == 1.21;"][seed as usize % 3];
        let point = |factor: &str| {
            let text = format!(
                "var w in 0..=9; var a in 0.5..=2; {limit}
                 minimize {factor} * sum(i in 0..12, (a*sin(w*i/3) - 1.1*sin({pitch}*i/3) - {noise}*cos(i^2))^2);"
            );
            let optimum = optimize(Solver::new().node_limit(3000), &text);
            Vec::from_iter(optimum.best().unwrap().iter().map(|x| x.mid()))
        };
        let plain = point("1");
        assert!((plain[0] - pitch).abs() < 0.05, "{plain:?} and {pitch}");
        for factor in ["1e-20", "1e-10", "1e20"] {
            let scaled = point(factor);
            let agrees = scaled.iter().zip(&plain).all(|(a, b)| (a - b).abs() < 1e-5);
            assert!(agrees, "{factor}, seed {seed}: {scaled:?} and {plain:?}");
        }
    }
}

#[test]
fn the_size_of_a_cost_with_no_bounds_does_not_change_its_point() {
    for seed in 0..12 {
        let rng = &mut Rng::with_seed(seed);
        let (kind, costs) =
            (["", ": int"][seed as usize % 2], [(); 8].map(|()| 1.0 + rng.f64() / 50.0));
        let point = |factor: &str| {
            let text = format!(
                "var x[8]{kind} in 0..; const C = {costs:?}; minimize {factor} * sum(i in 0..8, C[i] * x[i]);
                 for i in 0..8 {{ 2*x[i] + 3*x[(i + 1) % 8] + x[(i + 3) % 8] >= 9 + i; }}"
            );
            let optimum = optimize(Solver::new().node_limit(3000), &text);
            Vec::from_iter(optimum.best().unwrap().iter().map(|x| x.mid()))
        };
        let plain = point("1");
        for factor in ["1e-20", "1e20"] {
            let scaled = point(factor);
            let agrees = scaled.iter().zip(&plain).all(|(a, b)| (a - b).abs() < 1e-5);
            assert!(agrees, "{factor}, seed {seed}: {scaled:?} and {plain:?}");
        }
    }
}

#[test]
fn an_absolute_gap_is_enough_for_any_value_and_may_be_narrowed() {
    let text =
        "var x in 0..=9; var y in 0..=9; minimize sin(3*x*y) + cos(5*x + y) + 2.001 + x/999;";
    let (model, solver) = (Model::parse(text).unwrap(), Solver::new());
    let coarse = solver.clone().absolute_gap(0.5).optimize(&model).unwrap();
    assert!(coarse.is_complete() && (1e-3..=0.5).contains(&coarse.value().wid()), "{coarse}");
    let fine = solver.clone().absolute_gap(0.0).resume_optimum(&model, &coarse).unwrap();
    assert!(fine.is_complete() && fine.value().wid() <= 1e-6 * fine.value().inf(), "{fine:#}");
    assert!(fine.value().sup() < 0.01);
    assert!(solver.absolute_gap(-1.0).optimize(&model).is_err());
}

#[test]
fn a_minimum_that_some_case_attains_is_not_called_unattained() {
    optimal("var x in -9..=9; minimize if x > 1 { x } else { 2 - x };", 1.0);
    optimal("var x in -9..=9; minimize if x >= 0.1 { x } else { 0.2 - x };", 0.1);
    optimal("const C = [4, 1, 5, 3]; var n: int in 0..=3; minimize C[n]; C[n] > 1;", 3.0);
    let jump = optimize(Solver::new(), "var x in -9..=9; minimize if x > 1 { x } else { 3 - x };");
    assert_eq!(jump.outcome(), Outcome::Unattained);
}

#[test]
fn an_open_gap_has_a_cause_and_advice_that_fits() {
    let solver = Solver::new().stall_limit(200);
    let fit = "var a in ..; var k in ..; var c in 0..=1;
               minimize sum(i in 1..6, (a*sin(k*i) + c - 1/i)^2);";
    let tail = optimize(solver.clone(), fit);
    let advice = tail.to_string();
    assert_eq!(tail.cause(), Some(Cause::Tail), "{tail}");
    assert!(advice.contains("Give bounds to") && advice.contains("`k`") && !advice.contains("`c`"));

    let mut thick = Model::parse("param p; var x in -9..=9; minimize x^2 + p*x;").unwrap();
    thick.set("p", Interval::new(1.0, 2.0)).unwrap();
    assert_eq!(solver.optimize(&thick).unwrap().cause(), Some(Cause::Parameters));
    assert_eq!(optimize(Solver::new().node_limit(0), fit).cause(), Some(Cause::Unexplored));
    assert_eq!(optimal("var x in ..; minimize x^2 + 1;", 1.0).cause(), None);
}

#[test]
fn what_a_steep_point_has_cut_off_still_bounds_the_value_after_a_flat_one() {
    // The third well is too narrow to be found, and lies within the gap of the first.
    let text = "var x in 0..=10; var z[21] in 0..=1; x + sum(i in 0..21, z[i]) <= 10000;
        minimize min(min(0.0300004 + 100*abs(x - 5), 0.0300003 + 0.3*(x - 2)^2),
            min(0.03 + 1e9*(x - 9.123)^2, 100*(sin(x)*sin(x + 0.001) + cos(x)*cos(x + 0.001)) - 50));";
    for logic in ["", "x < 9.5 || z[0] > 0.5;"] {
        let optimum = optimize(Solver::new().node_limit(5000), &format!("{text} {logic}"));
        assert!(optimum.value().contains(0.03), "{optimum}");
    }
}
