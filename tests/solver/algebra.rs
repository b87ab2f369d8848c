//! Systems that splitting alone takes from thousands to millions of nodes to finish. The numbers of
//! roots are model-computed, by other methods.

use icp::{Limit, Model, Report, Solver, Status};
use std::time::Duration;

const ECO: &str = "
    const N = 10;
    var x[N - 1] in -1e8..=1e8;
    for k in 0..N - 2 {
        x[k] + sum(i in 0..N - 3 - k, x[i] * x[i + k + 1]) == x[N - 2] * ((k + 1) / (N - 1) - x[N - 3 - k]);
    }
    sum(i in 0..N - 1, x[i]) == -1;";

fn roots_within(nodes: u64, text: &str) -> usize {
    let report = Solver::new().node_limit(nodes).solve(&Model::parse(text).unwrap()).unwrap();
    proved_roots(&report)
}

fn proved_roots(report: &Report<Model>) -> usize {
    assert!(report.is_complete(), "{report}");
    assert!(report.solutions().iter().all(|found| found.status() == Status::Unique), "{report}");
    report.solutions().len()
}

#[test]
fn counting_the_complex_roots_ends_a_search() {
    assert_eq!(roots_within(400, ECO), 16);
    let noon =
        "var x[5] in ..; for i in 0..5 { x[i] * (sum(j in 0..5 if j != i, x[j]^2) - 1.1) == -1; }";
    assert_eq!(roots_within(400, noon), 11);
}

#[test]
fn a_count_respects_domains_and_inequalities() {
    let all = Solver::new().solve(&Model::parse(ECO).unwrap()).unwrap();
    let is_wanted = |x: &[icp::Interval]| x[0].inf() > 0.0 && x[1].sup() + 0.5 < x[2].inf();
    let wanted = all.solutions().iter().filter(|found| is_wanted(found)).count();
    assert!((1..16).contains(&wanted));
    assert_eq!(roots_within(400, &format!("{ECO} x[0] >= 0; x[1] + 0.5 < x[2];")), wanted);
}

#[test]
fn a_count_is_repeatable_and_can_be_stopped() {
    let model = Model::parse(ECO).unwrap();
    let solver = Solver::new().node_limit(400);
    let [first, second] = [(); 2].map(|()| solver.solve(&model).unwrap());
    assert_eq!(
        (first.stats().nodes, first.solutions()),
        (second.stats().nodes, second.solutions())
    );
    let mut report = Solver::new().time_limit(Duration::from_millis(5)).solve(&model).unwrap();
    assert!(matches!(report.limit(), Some(Limit::Time) | None));
    report = Solver::new().resume(&model, &report).unwrap();
    assert_eq!(proved_roots(&report), 16);
}

#[test]
fn a_completed_cube_is_tight() {
    let yamamura = "var x[16] in -1e8..=1e8;
        for i in 0..16 { 2.5*x[i]^3 - 10.5*x[i]^2 + 11.8*x[i] + sum(j in 0..16, x[j]) == i + 1; }";
    assert_eq!(roots_within(300, yamamura), 9);
}

#[test]
fn elimination_finds_a_simpler_equation() {
    let quadrature = "var x[2] in -100..=100; var w[2] in -100..=100;
        const MOMENTS = [1, 0, 2/3, 0];
        for k in 0..4 { w[0] * x[0]^k + w[1] * x[1]^k == MOMENTS[k]; }";
    assert_eq!(roots_within(1000, quadrature), 2);
}

/// Once the frequency is known, the rest is a linear system.
#[test]
fn a_split_goes_to_the_variable_that_bends_the_equations() {
    let fit = "const Y = [2.5, 1.1, -0.4, -0.7, 0.1]; var a[4] in -30..=30; var w in 0.3..=3;
        for i in 0..5 { a[0] * cos(w * i) + a[1] * sin(w * i) + a[2] + a[3] * i == Y[i]; }";
    assert_eq!(roots_within(350, fit), 1);
}

/// Only the bounds in the middle of the band move, so every one of them must be tried.
#[test]
fn a_relaxation_is_not_given_up_halfway() {
    let bratu = "const N = 100; var u[N] in -1e8..=20;
        fn at(i) { if i < 0 || i >= N { 0 } else { u[i] } }
        for i in 0..N { at(i - 1) - 2 * u[i] + at(i + 1) + exp(u[i]) / (N + 1)^2 == 0; }";
    assert_eq!(roots_within(500, bratu), 2);
}
