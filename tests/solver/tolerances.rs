//! Equations with `within`. Each group of nearby solutions is one box, which is proved to hold one.

use icp::contractor::Auto;
use icp::{Interval, Limit, Model, Parts, Problem, Propagation, Report, Solver, Status, System};
use std::f64::consts::{PI, SQRT_2};

pub(crate) fn solve(text: &str) -> Report<Model> {
    Solver::new().node_limit(50_000).solve(&Model::parse(text).unwrap()).unwrap()
}

/// The bounds of a group in each variable.
type Hull<'a> = &'a [[f64; 2]];

/// The search is complete, with one proved box for each of these groups, in order. A box holds its group, and
/// is wider by at most `spare`.
#[track_caller]
fn assert_report<S: System>(report: &Report<S>, groups: &[Hull<'_>], spare: f64) {
    assert!(report.is_complete() && report.solutions().len() == groups.len(), "{report}");
    for (found, hull) in report.iter().zip(groups) {
        let fits = |(x, &[lo, hi]): (&Interval, &[f64; 2])| {
            let rounding = 4e-16 * lo.abs().max(hi.abs()).min(1e300);
            (lo - spare..=lo + rounding).contains(&x.inf())
                && (hi - rounding..=hi + spare).contains(&x.sup())
        };
        let agrees = found.intervals().iter().zip(*hull).all(fits);
        assert!(found.status() == Status::Exists && agrees, "{hull:?}\n{report:#}");
    }
}

#[track_caller]
pub(crate) fn assert_groups(text: &str, groups: &[Hull<'_>], spare: f64) {
    assert_report(&solve(text), groups, spare);
}

#[test]
fn a_root_is_one_box_whatever_the_tolerance() {
    for e in [0.5, 1e-2, 1e-6, 1e-12, 1e-15, 1e-30, 0.0] {
        let [lo, hi] = [2.0 - e, 2.0 + e].map(f64::sqrt);
        let text = format!("var x in ..; x^2 == 2 within {e:e};");
        assert_groups(&text, &[&[[-hi, -lo]], &[[lo, hi]]], 0.01 * e + 1e-14);
    }
}

#[test]
fn a_square_system_has_a_box_for_each_root() {
    for e in [1e-2, 1e-7, 1e-20] {
        let text =
            format!("var x[2] in ..; x[0]^2 + x[1]^2 == 4 within {e}; x[0] == x[1] within {e};");
        assert_groups(&text, &[&[[-SQRT_2; 2]; 2], &[[SQRT_2; 2]; 2]], 1.2 * e + 1e-14);
    }
}

#[test]
fn data_that_use_up_their_tolerance_are_fitted_and_those_beyond_it_are_refuted() {
    // Least squares would put `x + y` near 1 − 1e-6, where the last equation misses by far.
    let system = |last: &str| {
        format!(
            "var x in -3..=3; var y in -3..=3;
            for k in 1..=5 {{ (x + y) + k * (x^3 - y^3) == 0.999999 within 1e-6; }}
            x^3 - y^3 == 0 within 1e-12;
            exp(ln(x + y)) == {last} within 1e-6;"
        )
    };
    assert_groups(&system("1.000000999"), &[&[[0.5 - 2e-10; 2]; 2]], 1e-9);
    assert_groups(&system("1.000001001"), &[], 0.0);
}

#[test]
fn exact_equations_and_inequalities_mix_with_tolerances() {
    let circle = "var x in ..; var y in ..; x^2 + y^2 == 1;";
    let arc = [(1.0 - 0.601_f64.powi(2)).sqrt(), (1.0 - 0.599_f64.powi(2)).sqrt()];
    let text = format!("{circle} x == 0.6 within 1e-3; y > 0;");
    assert_groups(&text, &[&[[0.599, 0.601], arc]], 2e-5);
    let text = format!("{circle} x == y; x == 0.707 within 1e-3;");
    assert_groups(&text, &[&[[SQRT_2 / 2.0; 2]; 2]], 1e-12);
    assert_groups(&format!("{circle} x == y; x == 0.707 within 1e-4;"), &[], 0.0);
    assert_groups("var x in ..; x == 1 within 0.1; x^2 >= 1.1;", &[&[[1.1_f64.sqrt(), 1.1]]], 1e-3);
}

#[test]
fn a_tolerance_may_be_a_parameter_or_depend_on_the_variables() {
    let mut model = Model::parse("param e; var x in 0..; x^2 == 4 within e;").unwrap();
    model.set("e", 0.25).unwrap();
    let hull = [3.75, 4.25].map(f64::sqrt);
    assert_report(&Solver::new().solve(&model).unwrap(), &[&[hull]], 1e-6);
    model.set("e", -1e-20).unwrap();
    assert!(Solver::new().solve(&model).unwrap().iter().all(|x| x.status() == Status::Unknown));
    let text = "var x in 1..=1000; x == 100 within 0.01 * x;";
    assert_groups(text, &[&[[100.0 / 1.01, 100.0 / 0.99]]], 1e-6);
}

#[test]
fn a_parameter_that_is_a_range_widens_the_box() {
    let mut model = Model::parse("param p; var x in 0..; x^2 == p within 1e-6;").unwrap();
    model.set("p", Interval::new(3.9, 4.1)).unwrap();
    let hull = [3.9 - 1e-6, 4.1 + 1e-6].map(f64::sqrt);
    assert_report(&Solver::new().solve(&model).unwrap(), &[&[hull]], 1e-2);
}

#[test]
fn a_singular_group_is_one_box() {
    let text = "var x in ..; x^2 - 2*x + 1 == 0 within 1e-6;";
    assert_groups(text, &[&[[0.999, 1.001]]], 2e-4);
    let text = "var x in -2..=2; var y in -2..=2; x^2 + y^2 == 1 within 1e-8; x + y == sqrt(2) within 1e-8;";
    assert_groups(text, &[&[[SQRT_2 / 2.0 - 1e-4, SQRT_2 / 2.0 + 1e-4]; 2]], 1e-4);
    assert_groups("var x in ..; x^2 - 2*x + 1 == -1.01e-6 within 1e-6;", &[], 0.0);
    assert_groups("var x in ..; abs(x - 1) == 0 within 0.25;", &[&[[0.75, 1.25]]], 0.5 / 16.0);
}

#[test]
fn close_groups_stay_apart() {
    let near = |at: f64| [[at - 1e-7, at + 1e-7]];
    let text = "var x in ..; x^2 - 2*x + 1 == 1e-6 within 1e-9;";
    assert_groups(text, &[&near(0.999), &near(1.001)], 1e-6);
    let report = solve("var x in 0.5..=1000; sin(x) == 0 within 0.3;");
    assert_eq!(report.iter().filter(|x| x.status() == Status::Exists).count(), 318, "{report}");
}

#[test]
fn a_curve_or_a_surface_is_one_box() {
    let text = "var x[2] in ..; x[0]^2 + x[1]^2 == 1 within 1e-9;";
    assert_groups(text, &[&[[-1.0, 1.0]; 2]], 1e-6);
    let text = "var x[6] in -9..=9; sum(i in 0..6, x[i]^2) == 4 within 1e-6;";
    assert_groups(text, &[&[[-2.0, 2.0]; 6]], 1e-6);
    let text = "var x in -4..=4; var y in -4..=4; x * y == 1 within 1e-6;";
    assert_groups(text, &[&[[-4.0, -0.25]; 2], &[[0.25, 4.0]; 2]], 1e-6);
    let line = [[f64::NEG_INFINITY, f64::INFINITY]; 2];
    assert_groups("var x in ..; var y in ..; x + y == 1 within 1e-6;", &[&line], 0.0);
}

#[test]
fn groups_that_have_no_end_stay_apart() {
    let groups = [[f64::NEG_INFINITY, -1e6], [1e6, f64::INFINITY]];
    assert_groups("var x in ..; 1 / x == 0 within 1e-6;", &[&groups[..1], &groups[1..]], 1e-3);
}

/// A UR5 at the pose of some joints.
fn arm(joints: [f64; 6], tolerance: f64) -> Report<Model> {
    let report = solve(&format!(
        "const A = [0, -0.425, -0.39225, 0, 0, 0]; const D = [0.089159, 0, 0, 0.10915, 0.09465, 0.0823];
        const C = [0, 1, 1, 0, 0, 1]; const S = [1, 0, 0, 1, -1, 0]; const J = {joints:?};
        var q[6]: angle;
        fn link(i, at) {{
            let c = cos(at[i]); let s = sin(at[i]);
            [[c, -s*C[i], s*S[i], A[i]*c], [s, c*C[i], -c*S[i], A[i]*s], [0, S[i], C[i], D[i]], [0, 0, 0, 1]]
        }}
        fn pose(at) {{ link(0, at) * link(1, at) * link(2, at) * link(3, at) * link(4, at) * link(5, at) }}
        pose(q) == pose(J) within {tolerance};"
    ));
    let holds = |x: &[Interval]| x.iter().zip(joints).all(|(x, joint)| x.contains(joint));
    assert!(report.is_complete() && report.iter().any(|x| holds(x.intervals())), "{report}");
    assert!(report.iter().all(|x| x.status() == Status::Exists), "{report}");
    report
}

#[test]
fn an_arm_has_a_box_for_each_configuration() {
    for tolerance in [1e-2, 1e-6, 1e-12] {
        let report = arm([0.3, -1.2, 1.4, -0.7, 1.1, 0.5], tolerance);
        let is_narrow = |x: &[Interval]| x.iter().all(|side| side.wid() < 20.0 * tolerance);
        assert!(report.iter().all(|x| is_narrow(x.intervals())), "{report}");
        assert_eq!(report.solutions().len(), 8, "{report}");
    }
}

#[test]
fn an_arm_at_a_singular_pose_has_few_boxes() {
    // A straight elbow is a double root, and a straight wrist leaves a curve for each way to bend the elbow.
    assert_eq!(arm([0.3, -1.2, 0.0, -0.7, 1.1, 0.5], 1e-6).solutions().len(), 1);
    assert_eq!(arm([0.3, -1.2, 1.4, -0.7, 0.0, 0.5], 1e-6).solutions().len(), 6);
}

#[test]
fn each_value_of_an_integer_has_its_own_groups() {
    let text = "var n: int in 0..=9; var x in 0..=0.6; n * x == 1 within 1e-3; n <= 3;";
    let groups = [2.0, 3.0].map(|n| [[n, n], [0.999 / n, 1.001 / n]]);
    assert_groups(text, &[&groups[0], &groups[1]], 1e-9);
    let text = "var p: int in 1..=30; var q: int in 1..=9; p / q == PI within 2e-3;";
    assert_groups(text, &[&[[22.0; 2], [7.0; 2]]], 0.0);
}

#[test]
fn logic_may_hold_tolerances() {
    let text =
        "var x in ..; x == 1 within 1e-6 || x^2 == 9 within 6e-6 || x == 1.000001 within 1e-6;";
    let groups = [[-3.0 - 9e-7, -3.0 + 9e-7], [1.0 - 1e-6, 1.0 + 2e-6], [3.0 - 9e-7, 3.0 + 9e-7]];
    assert_groups(text, &groups.each_ref().map(std::slice::from_ref), 1e-6);
    let text = "var x in -5..=5; var y in -5..=5; y == x^2 within 1e-6;
        if x > 0 { y == 4 within 1e-6; } else { y == 1 within 1e-6; }";
    assert_groups(text, &[&[[-1.0; 2], [1.0; 2]], &[[2.0; 2], [4.0; 2]]], 3e-6);
    let text = "var x in ..; x^2 == 4 within 1e-6; x < -3 || x > 0;";
    assert_groups(text, &[&[[2.0; 2]]], 3e-7);
    let text =
        "const y = [1.01, 2.98, 5.02, 40, 8.99, 11.01]; var a in -50..=50; var b in -50..=50;
        at_least(5, k in 0..6, a * k + b == y[k] within 0.05);";
    assert_groups(text, &[&[[2.0; 2], [1.0; 2]]], 0.1);
}

#[test]
fn a_point_that_rounding_cannot_tell_from_a_solution_is_not_proved() {
    for rest in ["3 * x >= 1 + 1e-25;", "forall t in 0..=1 { 3 * x >= 1 + 1e-25 * t; }"] {
        let report = solve(&format!("var x in 0..=1; 3 * x == 1 within 1e-30; {rest}"));
        assert!(report.iter().all(|found| found.status() == Status::Unknown), "{rest}\n{report}");
    }
}

#[test]
fn a_tolerance_in_a_condition_leaves_roots_unique() {
    let report = solve("var x in 0..=3; x^2 == if x == 0 within 0.1 { 1 } else { 2 };");
    assert_eq!(Vec::from_iter(report.iter().map(|x| x.status())), [Status::Unique]);
}

#[test]
fn an_optimum_lies_at_the_edge_of_a_tolerance() {
    let text = "var x in ..; var y in ..; x^2 + y^2 == 2 within 0.42; x == y; maximize x + y;";
    crate::steps::assert_optimum(text, 2.2);
}

icp::constraints! {
    system Wave {
        param height;
        var x in 0.5..=20;
        var y in ..;
        sin(x) == height within 1e-4;
        y == 2 * x within 1e-4;
    }
}

#[track_caller]
fn assert_waves(report: &Report<Wave>) {
    let groups = [1.0, 2.0, 3.0, 4.0, 5.0, 6.0].map(|k| {
        let x = k * PI;
        [[x - 1e-4, x + 1e-4], [2.0 * x - 3e-4, 2.0 * x + 3e-4]]
    });
    assert_report(report, &groups.each_ref().map(|group| &group[..]), 1e-4);
}

#[test]
fn every_way_to_search_gives_the_same_groups() {
    let (wave, solver) = (Wave { height: 0.0.into() }, Solver::new());
    for propagation in [Propagation::Auto, Propagation::BcPhi, Propagation::Bc3] {
        assert_waves(&solver.clone().propagation(propagation).solve(&wave).unwrap());
    }
    assert_waves(&solver.clone().parts(Parts::Three).solve(&wave).unwrap());
    let problem = Problem::new(&wave).unwrap();
    assert_waves(&solver.solve_with(&problem, Auto::new(&problem)).unwrap());
    let mut prepared = solver.prepare(&Wave { height: 0.5.into() }).unwrap();
    assert_waves(prepared.solve(&wave).unwrap());
    let near = prepared.refine(&wave, &[6.0, 12.0]).unwrap().unwrap();
    assert!(near.status() == Status::Exists && (near.vars().x - 2.0 * PI).mag() <= 1e-4, "{near}");

    let stepper = solver.clone().node_limit(1);
    let mut report = stepper.solve(&wave).unwrap();
    for _ in 0..500 {
        report = stepper.resume(&wave, &report).unwrap();
    }
    assert_waves(&report);
    let shards = solver.clone().node_limit(0).solve(&wave).unwrap().shards(7).unwrap();
    let shards = Vec::from_iter(shards.iter().map(|shard| solver.resume(&wave, shard).unwrap()));
    assert_waves(&Report::merge(&shards).unwrap());
}

#[test]
fn groups_come_one_at_a_time_and_count_once() {
    // The first cut goes through the group at zero.
    let model = Model::parse("var x in -1e9..=1e9; sin(x) == 0 within 1e-3;").unwrap();
    let mut groups = Solver::new().node_limit(5_000).solutions(&model).unwrap();
    for group in groups.by_ref().take(5) {
        let x = group.intervals()[0];
        assert!(group.status() == Status::Exists && (1.9e-3..3e-3).contains(&x.wid()), "{group}");
    }
    assert!(groups.into_report().stats().nodes < 500);
    let model = Model::parse("var x in -4..=4; sin(x) == 0 within 1e-3;").unwrap();
    let report =
        Solver::new().propagation(Propagation::Bc3).solution_limit(3).solve(&model).unwrap();
    assert_eq!(report.solutions().len(), 3, "{report}");
    let report = Solver::new().solution_limit(1).solve(&model).unwrap();
    assert_eq!((report.solutions().len(), report.limit()), (1, Some(Limit::Solutions)));
}

#[test]
fn a_report_says_when_surplus_equations_nearly_agree() {
    let printed = |text: &str| solve(text).to_string();
    let near = printed("var t in -4..=4; cos(t) == 0.8775826; sin(t) == 0.47942555;");
    assert!(near.contains("by only about 4e-8") && near.contains("within 1e-7`"), "{near}");
    // The second equation is level where the first one holds, and has no constant to measure its miss by.
    let level = printed("var t: angle; sin(t) == 0; 1 - cos(t) * 1.0000001 == 0;");
    assert!(level.contains("by only about 1e-7"), "{level}");
    let tight = printed("var x in ..; x^2 == 2 within 1e-9; x == 1.414214 within 1e-9;");
    assert!(tight.contains("miss their tolerances by only about"), "{tight}");
    for plain in [
        "var t in -4..=4; cos(t) == 0.8; sin(t) == 0.5;",
        "var x in ..; x == 1e-9; x == 2e-9;",
        "var x in ..; var y in ..; x == y; x == y + 1; x == y + 2;",
        "var x in ..; x^2 == -1e-9;",
        "var x in ..; x == 1; x == 1.0000001; x > 2;",
    ] {
        let text = printed(plain);
        assert!(text.contains("no solution") && !text.contains("within"), "{text}");
    }
}
