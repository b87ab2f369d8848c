//! What the linear relaxation closes, within a number of nodes.

use super::{assert_closed, optimize};
use fastrand::Rng;
use icp::{Outcome, Solver};

#[track_caller]
fn closes(text: &str, value: f64, nodes: u64) {
    let optimum = optimize(Solver::new().node_limit(nodes), text);
    assert_closed(text, &optimum, value, 1e-9);
}

#[test]
fn integer_programs_agree_with_enumeration() {
    for seed in 0..40 {
        let rng = &mut Rng::with_seed(seed);
        let [a, b, c, d, e] = [(); 5].map(|()| [(); 7].map(|()| rng.i32(-9..=9)));
        let text = format!(
            "var n[7]: int in 0..=2; const A = {a:?}; const B = {b:?}; const C = {c:?}; const D = {d:?}; const E = {e:?};
             minimize sum(i in 0..7, A[i]*n[i] + B[i]*n[i]*n[(i + 2) % 7] / 4);
             sum(i in 0..7, C[i]*n[i]) <= 2.5; sum(i in 0..7, D[i]*n[i] + n[i]^2) <= 7; sum(i in 0..7, E[i]*n[i]) == 0;"
        );
        let value = |code: i32| {
            let n = |i: usize| code / 3_i32.pow(i as u32 % 7) % 3;
            let sum = |term: &dyn Fn(usize) -> i32| (0..7).map(term).sum::<i32>();
            let is_feasible = sum(&|i| c[i] * n(i)) <= 2
                && sum(&|i| (d[i] + n(i)) * n(i)) <= 7
                && sum(&|i| e[i] * n(i)) == 0;
            is_feasible.then(|| sum(&|i| (4 * a[i] + b[i] * n(i + 2)) * n(i)))
        };
        closes(&text, f64::from((0..2187).filter_map(value).min().unwrap()) / 4.0, 300);
    }
}

#[test]
fn linear_programs_need_no_bounds_and_no_split() {
    closes("var up in 0..; var down in 0..; maximize up - down; up - down <= 1;", 1.0, 1);
    closes("var u in ..; var v in ..; minimize u + v; u + v >= 1;", 1.0, 1);
    // The cheapest assignment is the diagonal.
    let assignment = "var x[20][20] in 0..; minimize sum(i in 0..20, sum(j in 0..20, (1 + (i - j)^2 / 7) * x[i][j]));
        for i in 0..20 { sum(j in 0..20, x[i][j]) == 1; sum(j in 0..20, x[j][i]) == 1; }";
    closes(assignment, 20.0, 1);
}

#[test]
fn a_large_program_ends_once_its_relative_gap_is_closed() {
    // Each variable can have half of its pair's limit. The value is too great for the absolute gap.
    let text = "const N = 3000; var x[N] in 0..=1e6; maximize sum(i in 0..N, x[i]);
        for i in 0..N { x[i] + x[(i + 1) % N] <= 7e5 / 3; }";
    closes(text, 3.5e8, 1);
}

#[test]
fn a_minimiser_on_kinks() {
    // All but two of the points lie on one cubic.
    let text = "var c[4] in -9..=9;
        minimize sum(t in 0..14, abs(sum(k in 0..4, c[k] * (t/4)^k) - (t/4)^3 + t/4 - if t == 4 || t == 9 { 3 } else { 1 }));";
    closes(text, 4.0, 2000);
}

#[test]
fn a_product_is_concave_in_its_root() {
    closes(
        "var side[9] in 0..; maximize product(i in 0..9, side[i]); sum(i in 0..9, side[i]) == 18;",
        512.0,
        2000,
    );
}

#[test]
fn a_convex_quadratic_is_seen_through_its_products() {
    // Each term is (x[i] − x[i + 1])², multiplied out. The ends are held 1 apart.
    let text = "const N = 600; var x[N + 1] in -5..=5; x[0] == 0; x[N] == 1;
        minimize sum(i in 0..N, N * (x[i]^2 - 2*x[i]*x[i + 1] + x[i + 1]^2));";
    closes(text, 1.0, 1);
}

#[test]
fn plants_that_are_switched_on_get_perspective_cuts() {
    // With k plants on, the cost is 3k + 144/k, which is least at 7.
    let text = "var on[24]: int in 0..=1; var load[24] in 0..; sum(i in 0..24, load[i]) == 12;
        for i in 0..24 { load[i] <= 100 * on[i]; }
        minimize sum(i in 0..24, (3 + i/100) * on[i] + load[i]^2);";
    closes(text, 21.21 + 144.0 / 7.0, 100);
}

#[test]
fn a_product_of_constraints_bounds_a_mixture() {
    // The shares add up to one, so each flow is counted once, however it is shared.
    let text = "var share[12] in 0..=1; var flow[12] in 1..=5; sum(i in 0..12, share[i]) == 1;
        minimize sum(i in 0..12, sum(j in 0..12, share[i] * flow[j])) - sum(j in 0..12, 0.9 * flow[j]);";
    closes(text, 1.2, 3);
}

#[test]
fn losses_in_a_ring_of_lines_are_never_negative() {
    let text = "const N = 11; var v[N] in 0.9..=1.1; var t[N] in -1..=1; t[0] == 0;
        fn sent(i, j) { 2*v[i]^2 - v[i]*v[j]*(2*cos(t[i] - t[j]) - 9*sin(t[i] - t[j])) }
        minimize 1 + sum(i in 0..N, sent(i, (i + 1) % N) + sent((i + 1) % N, i));";
    closes(text, 1.0, 50);
}

#[test]
fn no_integer_point_is_in_a_small_ball_about_the_halves() {
    let text = "var n[30]: int in -1..=2; minimize n[0]; sum(i in 0..30, n[i]^2 - n[i]) <= -0.001;";
    assert_eq!(optimize(Solver::new().node_limit(1), text).outcome(), Outcome::Infeasible);
}

#[test]
fn balances_of_flows_times_concentrations_follow_from_each_other() {
    // The last balance is the others' sum, but only once the concentrations' sum is multiplied by the flow.
    let text = "var a in 0.1..=9; var b in 0.1..=9; var out in 0..; var c[3] in 0..=1;
        out == a + b; c[0] + c[1] + c[2] == 1; a * b >= 2.3;
        out*c[0] == 0.2*a + 0.7*b; out*c[1] == 0.3*a + 0.1*b; out*c[2] == 0.5*a + 0.2*b;
        minimize out;";
    closes(text, 2.0 * 2.3_f64.sqrt(), 2000);
}

#[test]
fn a_point_is_proved_where_an_idle_unit_has_an_infinite_slope() {
    let text =
        "var size[2] in 0..=9; var drop in 1..=3; var cost in ..; size[0] + size[1]*drop == 3.3;
        cost == 5*(size[0]/drop)^0.6 + size[1]^0.6 + drop/9; minimize cost;";
    closes(text, 1.1_f64.powf(0.6) + 1.0 / 3.0, 2000);
}
