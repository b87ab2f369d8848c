//! Feasible points: from a guess, at degenerate vertices, with integers, and in large blocks.

use super::{optimal, optimize};
use fastrand::Rng;
use icp::{Error, Model, Outcome, Problem, Solver};

icp::constraints! {
    /// Its best well is too narrow to be found by chance.
    system Needle {
        var x in -100..=100;
        var y in -100..=100;
        minimize (x^2 + y^2) / 1e5 - exp(-1e4 * ((x - 71.3)^2 + (y + 18.9)^2));
        x + y >= 10;
    }
}

#[test]
fn a_start_gives_a_point_before_any_node() {
    let (idle, mut problem) = (Solver::new().node_limit(0), Problem::new(&Needle).unwrap());
    assert!(idle.optimize(&problem).unwrap().best().is_none());
    *problem.start_mut().x = Some(71.301);
    problem.set_start("y", -18.899).unwrap();
    assert!(idle.optimize(&problem).unwrap().value().sup() < -0.945);

    // It may be infeasible, out of the domain, or in part.
    problem.set_start("y", -1e9).unwrap();
    *problem.start_mut().x = None;
    assert!(idle.optimize(&problem).unwrap().best().is_some());
    problem.set_start("x", f64::NAN).unwrap();
    assert!(matches!(idle.optimize(&problem), Err(Error::Guess { .. })));
    assert!(matches!(problem.set_start("z", 1.0), Err(Error::Name { .. })));
}

#[test]
fn a_feasible_start_is_never_replaced_by_a_worse_point() {
    let objective = "var n: int in 0..=999; var x in 0..=9; minimize sin(n^2) + sin(7*x);";
    for constraint in ["n + x >= 3;", "n + x >= 3 || x == n;"] {
        let mut model = Model::parse(&format!("{objective} {constraint}")).unwrap();
        model.set_start("n", 6.0).and(model.set_start("x", 0.67)).unwrap();
        for nodes in [0, 1, 5] {
            let optimum = Solver::new().node_limit(nodes).optimize(&model).unwrap();
            assert!(optimum.value().sup() <= 36_f64.sin() + 4.69_f64.sin() + 1e-12, "{optimum}");
        }
    }
}

#[test]
fn inequalities_that_are_tight_at_every_point() {
    let transport = |demand: &str| {
        format!(
            "var x[2][3] in 0..; const COST = [[2, 3, 1], [5, 4, 8]];
             const SUPPLY = [0.7, 1/3]; const DEMAND = [0.1, 0.6, {demand}];
             minimize sum(i in 0..2, sum(j in 0..3, COST[i][j] * x[i][j]));
             for i in 0..2 {{ sum(j in 0..3, x[i][j]) <= SUPPLY[i]; }}
             for j in 0..3 {{ x[0][j] + x[1][j] >= DEMAND[j]; }}"
        )
    };
    optimal(&transport("1/3"), 8.0 / 3.0);
    optimal("var x in 0..=1; var y in 0..=1; minimize x - y; x + y in 0.3..=0.3; y <= 2*x;", -0.1);
    // Floats cannot tell this one from the first, and it has no feasible point.
    let short = optimize(Solver::new().node_limit(50), &transport("1/3 + 1e-30"));
    assert!(short.best().is_none(), "{short}");
}

#[test]
fn a_point_on_a_bound_that_is_no_float() {
    let on_bounds = |square: &str| {
        format!("var x in 0.6..=1; var y in 0..={square}; minimize x + y; y == x^2;")
    };
    optimal(&on_bounds("0.36"), 0.96);
    optimal("var x in 0..=0.3; minimize x; x == 0.3;", 0.3);
    let short = optimize(Solver::new().node_limit(50), &on_bounds("0.36 - 1e-30"));
    assert!(short.best().is_none(), "{short}");
}

#[test]
fn an_unproved_point_is_offered_apart() {
    let text = "var x in -2..=2; var y in -2..=2; minimize x + 2*y;
                x^2 + y^2 <= 1.1; erf(x^2 + y^2) >= erf(1.1);";
    let optimum = optimize(Solver::new().stall_limit(300), text);
    assert_eq!((optimum.outcome(), optimum.best()), (Outcome::Unproved, None), "{optimum}");
    let point = optimum.unproved_point().unwrap();
    assert!((point[0] + 2.0 * point[1] + 5.5_f64.sqrt()).abs() < 1e-6, "{optimum}");
    let printed = optimum.to_string();
    assert!(printed.contains("NOT proved") && !printed.contains("equality_tolerance"), "{printed}");
    assert!(optimal("var x in 0..=1; minimize x^2 + 1;", 1.0).unproved_point().is_none());
}

#[test]
fn a_sparse_block_of_thousands_of_variables_gets_its_point() {
    // A chain of 1,000 links of length 0.002 hangs between two points 1.6 apart.
    let text = "const N = 1000; var x[N + 1] in -2..=2; var y[N + 1] in -2..=2;
        minimize sum(i in 0..N, y[i]) / N;
        x[0] == 0; y[0] == 0; x[N] == 1.6; y[N] == 0;
        for i in 0..N { (x[i + 1] - x[i])^2 + (y[i + 1] - y[i])^2 <= (2 / N)^2; }";
    let mut model = Model::parse(text).unwrap();
    for at in 0..=1000 {
        model.set_start(&format!("x[{at}]"), 0.0016 * f64::from(at)).unwrap();
    }
    let optimum = Solver::new().node_limit(0).optimize(&model).unwrap();
    // The catenary's parameter solves `a * sinh(0.8 / a) == 1`.
    let a = 0.676_403_753_f64;
    let height = 0.5 * a * (0.8 - (0.8 / a).cosh());
    assert!((optimum.value().sup() - height).abs() < 1e-4, "{} and {height}", optimum.value());
}

#[test]
fn a_planted_minimum_of_many_mixed_variables_is_enclosed_and_mostly_found() {
    let mut found = 0;
    for seed in 0..12 {
        let rng = &mut Rng::with_seed(seed);
        let on = Vec::from_iter((0..12).map(|_| rng.i32(0..=1)));
        let flow = Vec::from_iter(on.iter().map(|on| on * rng.i32(1..=9)));
        let weights = Vec::from_iter((0..12).map(|_| rng.i32(1..=5)));
        let text = format!(
            "const ON = {on:?}; const FLOW = {flow:?}; const W = {weights:?};
             var on[12]: int in 0..=1; var flow[12] in 0..;
             minimize 7 + sum(i in 0..12, (flow[i] - FLOW[i])^2 + 0.3 * on[i] * (1 - ON[i]));
             for i in 0..12 {{ flow[i] <= 9.5 * on[i]; }}
             sum(i in 0..12, W[i] * (flow[i] - FLOW[i])) / 10 == 0;"
        );
        let optimum = optimize(Solver::new().node_limit(rng.u64(1..20)), &text);
        assert!(optimum.value().contains(7.0), "{text}\n{optimum}");
        found += u32::from(optimum.value().sup() < 7.0 + 1e-6);
    }
    assert!(found >= 10, "{found}");
}

#[test]
fn large_convex_blocks_close() {
    // Each of the 1,500 gives up a quarter, and the sum of their squares is 1500 / 16.
    let shares = "var x[1500] in 0..=9; minimize sum(i in 0..1500, (x[i] - 1 - i % 3)^2);
                  sum(i in 0..1500, x[i]) <= 2625;";
    assert!(optimal(shares, 93.75).stats().nodes < 5);
    let entropy = "var p[500] in 0..=1; minimize sum(i in 0..500, p[i] * ln(p[i]));
                   sum(i in 0..500, p[i]) == 1;";
    optimal(entropy, -500_f64.ln());
}

#[test]
fn a_knapsack_has_the_value_that_dynamic_programming_finds() {
    for seed in 0..6 {
        let rng = &mut Rng::with_seed(seed);
        let [sizes, gains] = [(); 2].map(|()| Vec::from_iter((0..40).map(|_| rng.usize(5..60))));
        let mut best = [0; 401];
        for (&size, &gain) in sizes.iter().zip(&gains) {
            (size..=400)
                .rev()
                .for_each(|room| best[room] = best[room].max(best[room - size] + gain));
        }
        let text = format!(
            "const S = {sizes:?}; const G = {gains:?}; var x[40]: int in 0..=1;
             maximize sum(i in 0..40, G[i] * x[i]); sum(i in 0..40, S[i] * x[i]) <= 400;"
        );
        optimal(&text, best[400] as f64);
    }
}

#[test]
fn norms_and_sums_of_exponentials_are_seen_to_be_convex() {
    let ring = |term: &str| {
        format!(
            "var x[60] in -9..=9; sum(i in 0..60, x[i]) >= 60; minimize sum(i in 0..60, {term});"
        )
    };
    let nodes = |term: &str, each: f64| optimal(&ring(term), 60.0 * each).stats().nodes;
    assert!(nodes("sqrt(x[i]^2 + x[(i + 1) % 60]^2 + 2)", 2.0) < 5);
    assert!(nodes("ln(1 + exp(x[i] + x[(i + 1) % 60]))", 2_f64.exp().ln_1p()) < 5);
}
