//! Optima with known values.

use super::{optimal, optimize};
use crate::both;
use icp::{Cancel, Error, Interval, Limit, Model, Outcome, Solver, Status};
use std::sync::{Arc, Mutex};

both!(Can {
    var r in 0.1..=20;
    var h in 0.1..=50;
    minimize 2 * PI * r^2 + 2 * PI * r * h;
    PI * r^2 * h == 330;
});

#[test]
fn both_back_ends_find_the_best_can() {
    let radius = (165.0 / std::f64::consts::PI).cbrt();
    let loaded = optimal(Can::TEXT, 990.0 / radius);
    let compiled = Solver::new().optimize(&Can).unwrap();
    assert!(compiled.is_complete() && !compiled.value().intersection(loaded.value()).is_empty());
    let best = compiled.best().unwrap().vars();
    assert!((best.r.mid() - radius).abs() < 1e-2);
    assert!((Interval::PI * best.r.sqr() * best.h).contains(330.0));
}

#[test]
fn answers_that_other_solvers_have_got_wrong() {
    optimal("var x in -1..=1; minimize x^0 + x;", 0.0);
    optimal(
        "var w[5] in 0..=1; var f[5] in 0..; minimize sum(i in 0..5, abs(0.9 - w[i]));
         for i in 0..5 { f[i] * (w[i] + 1) == 100; } sum(i in 0..5, f[i]) == 300;",
        133.0 / 170.0,
    );
}

#[test]
fn a_pole_is_unbounded_and_no_feasible_point() {
    let free = optimize(Solver::new(), "var x in -1..=1; minimize 1/x;");
    assert_eq!((free.outcome(), free.value().inf()), (Outcome::Unbounded, f64::NEG_INFINITY));
    assert!(!free.is_complete());
    for slow in ["var x in 0..=2; maximize tan(x);", "var x in 0..=1; minimize ln(x);"] {
        assert_eq!(optimize(Solver::new(), slow).outcome(), Outcome::Unbounded, "{slow}");
    }
    let held = optimize(Solver::new(), "var x in -1..=1; minimize 1/x; x^2 <= 0;");
    assert_eq!(held.outcome(), Outcome::Infeasible);
    assert!(held.is_complete() && held.value().is_empty() && held.best().is_none());
}

#[test]
fn domains_of_every_kind() {
    optimal("var x in ..; var y in ..; minimize (x - 3e5)^2 + (y - x)^2 + 7;", 7.0);
    optimal("var x in 0.1..=0.3; minimize x;", 0.1);
    optimal("var x in 0.1..=0.3; maximize x;", 0.3);
    optimal("var x in 0.1..=0.1; var y in ..; minimize y; y^2 == x;", -0.1_f64.sqrt());
    optimal("var x in -5..=5; minimize sqrt(x - 1) + x;", 1.0);
    optimal("var x in 0..=1; var unused in ..; minimize 2;", 2.0);
    optimal("var n: int in ..; minimize (n - 2.6)^2;", 0.16);
    optimal(
        "var a: int in 0..=9; var b: int in 0..=9; maximize 5*a + 4*b; 6*a + 4*b <= 24; a + 2*b <= 6;",
        20.0,
    );
}

#[test]
fn decimals_that_tie_at_round_numbers_are_decided_exactly() {
    optimal("var n: int in 0..; maximize n; 0.1 * n <= 1;", 10.0);
    optimal("var n: int in 0..; maximize n; 0.1 * n < 1;", 9.0);
    optimal("var n: int in 0..; maximize n; n / -0.3 >= -10;", 3.0);
    optimal("var n: int in 0..; maximize n; 0.1 * n <= 0.99999999999999999999;", 9.0);
    let items = "var x[3]: int in 0..=1; maximize 2*x[0] + 3*x[1] + 4*x[2];";
    optimal(&format!("{items} 0.1*x[0] + 0.2*x[1] + 0.3*x[2] <= 0.3;"), 5.0);
    optimal(&format!("{items} 0.1*x[0] + 0.2*x[1] + 0.3*x[2] == 0.4;"), 6.0);
    for (relation, count) in [("<=", 11), ("<", 10)] {
        let model = Model::parse(&format!("var n: int in 0..; 0.1 * n {relation} 1;")).unwrap();
        let report = Solver::new().solve(&model).unwrap();
        assert_eq!(report.solutions().len(), count, "{report}");
        assert!(report.solutions().iter().all(|x| x.status() == Status::Unique), "{report}");
    }
}

#[test]
fn a_descent_that_overflows_does_no_harm() {
    let text = "var n: int in 2..; var x in 0..=2; minimize x / ln(n); x * x >= 2;";
    let optimum = optimize(Solver::new().node_limit(2000), text);
    assert!(optimum.value().contains(0.0) && optimum.best().is_some(), "{optimum}");
}

#[test]
fn fits_by_absolute_errors_need_no_bounds() {
    let errors = "const X = [1, 2, 3, 4, 5]; const Y = [2.1, 3.9, 6.2, 7.8, 30];
                  var a in ..; var b in ..; fn e(i) { abs(a * X[i] + b - Y[i]) }";
    optimal(&format!("{errors} minimize sum(i in 0..5, e(i));"), 20.4);
    optimal(&format!("{errors} minimize max(e(0), max(e(1), e(2)));"), 0.125);
}

#[test]
fn linear_programs_need_no_bounds() {
    optimal(
        "var x in ..; var y in ..; var z in ..; maximize x + 2*y + 3*z;
         x + y + z <= 6; x - y + z <= 2; z - x - y <= 0; y - x - z <= 3;",
        16.5,
    );
}

both!(Parabola {
    param at[4];
    const Y = [1.1, 3.9, 9.2, 15.8];
    var c[3] in ..;
    var t in ..;
    minimize t;
    for i in 0..4 {
        abs(c[0] + c[1] * at[i] + c[2] * at[i]^2 - Y[i]) <= t;
    }
});

#[test]
fn a_minimax_fit_needs_no_bounds() {
    // The best parabola misses each of four evenly spaced points by an eighth of their third difference.
    optimal(&Parabola::TEXT.replace("param at[4]", "const at = [1, 2, 3, 4]"), 0.15);
    let at = [0.1, 0.2, 0.3, 0.4].map(Interval::from);
    let optimum = Solver::new().optimize(&Parabola { at }).unwrap();
    assert!(optimum.is_complete() && (optimum.value() - 0.15).mag() < 1e-5, "{optimum}");

    // A cubic misses five by a sixteenth of their fourth difference.
    optimal(
        "const Y = [-1.6, -0.4, 0.7, -1.4, -1.6]; var c[4] in ..; var t in ..; minimize t;
         for i in 0..5 { abs(sum(k in 0..4, c[k] * (i + 1)^k) - Y[i]) <= t; }",
        0.5125,
    );
}

#[test]
fn series_bound_what_intervals_cannot() {
    optimal("var x in ..; minimize x^4 - x^2;", -0.25);
    optimal("var x in 0..=1; minimize x * ln(x);", -(-1.0_f64).exp());
    optimal(
        "var p[4] in 0..=1; sum(i in 0..4, p[i]) == 1; maximize -sum(i in 0..4, p[i] * ln(p[i]));",
        4.0_f64.ln(),
    );
}

#[test]
fn sizes_need_only_be_positive_in_any_units() {
    for volume in [330e-9, 330e-6, 330.0, 330e6] {
        let least = 3.0 * volume / (volume / std::f64::consts::TAU).cbrt();
        for relation in ["==", ">="] {
            let can = "var r in 0..; var h in 0..; minimize 2*PI*r*(r + h);";
            optimal(&format!("{can} PI * r^2 * h {relation} {volume};"), least);
        }
    }
    let cube = "var x[3] in 0..; minimize x[0]*x[1] + x[1]*x[2] + x[0]*x[2]; x[0]*x[1]*x[2] == 8;";
    optimal(cube, 12.0);
}

#[test]
fn steps_and_special_functions() {
    optimal("var x in 0.1..=5; minimize gamma(x);", 0.885_603_194_410_888_7);
    optimal("var x in 1..=20; minimize sinc(x);", -0.217_233_628_211_221_66);
    optimal("var x in -3..=3; minimize ceil(x) + (x - 0.75)^2;", 0.5625);
}

#[test]
fn a_convex_problem_needs_few_nodes_however_many_variables() {
    let chain = "var x[30] in -100..=100;
                 minimize (x[0] - 1)^2 + sum(i in 1..30, (x[i] - x[i - 1])^2) + x[29]^2;";
    let line = "const Y = [2.1, 3.9, 6.2, 7.8]; var a in ..; var b in ..;
                minimize sum(i in 0..4, (a * (i + 1) + b - Y[i])^2);";
    let ball = "var x[9] in -2..=2; minimize sum(i in 0..9, x[i]); sum(i in 0..9, x[i]^2) <= 1;";
    for (text, value) in [(chain, 1.0 / 31.0), (line, 0.082), (ball, -3.0)] {
        let nodes = optimal(text, value).stats().nodes;
        assert!(nodes <= 20, "{text}: {nodes}");
    }
}

#[test]
fn a_box_that_contraction_leaves_as_a_point_is_still_judged() {
    optimal("var x in 0..=2; minimize (x - 0.5)^3; abs(x) * (x * x) < 1;", -0.125);
    optimal("var n: int in 0..=2; maximize cos(abs(n - 0.5)^(-2));", (4.0_f64 / 9.0).cos());
    optimal("var n: int in -3..; minimize (n^0 + n)^(-1);", -1.0);
}

#[test]
fn independent_parts_are_searched_apart() {
    let text = "var x[40] in -5..=6; minimize sum(i in 0..40, x[i]^2 - 10*cos(2*PI*x[i]));";
    assert!(optimal(text, -400.0).stats().nodes < 4000);
    let one_fails = "var x in 0..=1; var y in 0..=1; minimize x + y; y^2 >= 2;";
    assert_eq!(optimize(Solver::new(), one_fails).outcome(), Outcome::Infeasible);
    let constant_fails = "var x in 0..=1; minimize x; 1 >= 2;";
    assert_eq!(optimize(Solver::new(), constant_fails).outcome(), Outcome::Infeasible);
}

#[test]
fn equations_that_follow_by_algebra_need_no_tolerance() {
    optimal(
        "var x in ..; var y in ..; x^2 + y^2 == 1; 2*x^2 + 2*y^2 == 2; minimize x + y;",
        -(2.0_f64.sqrt()),
    );
    let transport = |demand: &str| {
        format!(
            "const SUPPLY = [0.2, 0.3]; const DEMAND = [0.1, 0.25, {demand}];
             const COST = [[2, 4, 5], [3, 1, 7]]; var x[2][3] in 0..;
             for i in 0..2 {{ sum(j in 0..3, x[i][j]) == SUPPLY[i]; }}
             for j in 0..3 {{ x[0][j] + x[1][j] == DEMAND[j]; }}
             minimize sum(i in 0..2, sum(j in 0..3, COST[i][j] * x[i][j]));"
        )
    };
    optimal(&transport("0.15"), 1.25);
    // Floats cannot tell this one from the last.
    let unbalanced = optimize(Solver::new().node_limit(50), &transport("0.15000000000000000001"));
    assert_eq!(unbalanced.best(), None, "{unbalanced}");
}

#[test]
fn other_redundant_equations_name_the_tolerance() {
    let text = "var x in -2..=2; var y in -2..=2; minimize x + 2*y; x^2 + y^2 == 1.1; exp(x^2 + y^2) == exp(1.1);";
    let exact = optimize(Solver::new().stall_limit(300), text);
    assert_eq!((exact.outcome(), exact.best()), (Outcome::Unproved, None), "{exact}");
    assert!(
        exact.value().contains(-5.5_f64.sqrt()) && exact.to_string().contains("equality_tolerance")
    );
    assert!(optimize(Solver::new().equality_tolerance(1e-8), text).is_complete());
}

#[test]
fn a_tolerance_widens_each_equation_by_itself() {
    let text = "var x in -2..=2; var y in -2..=2; minimize x - y; x + y == 1; x + 2*y == 1;";
    let optimum = optimize(Solver::new().equality_tolerance(0.125), text);
    assert!(optimum.is_complete() && optimum.value().contains(0.375), "{optimum}");
}

#[test]
fn a_tolerance_widens_an_equation_between_constants() {
    let text = "const c = 1.05; var x in 0..=2; minimize x; c == 1 || x >= 1;";
    assert!(optimize(Solver::new().equality_tolerance(0.1), text).value().contains(0.0));
    assert!(optimize(Solver::new().equality_tolerance(0.01), text).value().contains(1.0));
}

#[test]
fn the_value_holds_the_optimum_for_each_value_of_a_parameter() {
    let mut model = Model::parse("param p; var x in -9..=9; minimize x^2; x >= p;").unwrap();
    model.set("p", Interval::new(1.0, 2.0)).unwrap();
    let optimum = Solver::new().stall_limit(200).optimize(&model).unwrap();
    assert!(Interval::new(1.0, 4.0).is_subset(optimum.value()), "{optimum}");
    assert!(optimum.value().wid() < 3.1 && optimum.best().unwrap()[0].inf() >= 2.0, "{optimum}");
}

#[test]
fn solve_ignores_the_objective() {
    let model = Model::parse("var x in -3..=3; minimize ln(x) + x^2; x^2 == 4;").unwrap();
    assert_eq!(Solver::new().solve(&model).unwrap().solutions().len(), 2);
    assert!(Solver::new().optimize(&model).unwrap().best().unwrap()[0].contains(2.0));
}

#[test]
fn the_words_of_an_objective_are_free_as_names() {
    let text = "var minimize in 0..=9; var x[1] in 0..=9; fn maximize(a) { 2 * a }
                minimize - 1 == 0; minimize in 0..=5; maximize(x[0]) == minimize;";
    let report = Solver::new().solve(&Model::parse(text).unwrap()).unwrap();
    assert!(report.solutions()[0][1].contains(0.5));
    optimal(&format!("{text} minimize -(minimize + x[0]);"), -1.5);
}

#[test]
fn mistakes_are_refused() {
    let plain = Model::parse("var x in 0..=1; x <= 1;").unwrap();
    assert_eq!(Solver::new().optimize(&plain).unwrap_err(), Error::NoObjective);
    for solver in [Solver::new().gap(-1.0), Solver::new().equality_tolerance(f64::NAN)] {
        assert!(matches!(solver.optimize(&Can), Err(Error::Setting { .. })));
    }
    let twice = Model::parse("var x in 0..=1; minimize x; maximize x;").unwrap_err();
    assert!(twice.to_string().contains("one objective"));
}

#[test]
fn it_can_be_cancelled_and_observed() {
    let cancel = Cancel::new();
    cancel.cancel();
    let stopped = Solver::new().cancel_on(&cancel).optimize(&Can).unwrap();
    assert_eq!((stopped.limit(), stopped.value()), (Some(Limit::Cancelled), Interval::ENTIRE));

    let last = Arc::new(Mutex::new(None));
    let seen = Arc::clone(&last);
    let solver = Solver::new().observe(move |progress| *seen.lock().unwrap() = Some(*progress));
    let optimum = solver.optimize(&Can).unwrap();
    let last = last.lock().unwrap().unwrap();
    assert_eq!((last.finished, last.explored, last.value), (true, 1.0, Some(optimum.value())));
}
