//! Variables that range over a whole turn. What lies on the seam is listed once, at π.

use crate::steps::assert_roots;
use crate::support::statuses;
use crate::tolerances::{assert_groups, solve};
use icp::{Interval, Model, Problem, Report, Solver, Status};
use std::f64::consts::{FRAC_PI_2, PI};

#[test]
fn a_root_on_the_seam_is_unique() {
    assert_roots("var q: angle; sin(q) == 0;", &[&[0.0], &[PI]]);
    // Only the lower end is searched before this limit strikes.
    let model = Model::parse("var q: angle; sin(q) == 0; cos(q) < 0;").unwrap();
    let first = Solver::new().solution_limit(1).solve(&model).unwrap();
    assert!(Interval::PI.is_subset(first.solutions()[0].intervals()[0]), "{first:#}");
    assert_roots(
        "var q: angle; tan(2*q + PI) == 0; cos(q) < 0.5;",
        &[&[-FRAC_PI_2], &[FRAC_PI_2], &[PI]],
    );
    assert_roots("var q: angle; cos(q) == -1; sin(q) == 0;", &[&[PI]]);
    assert_roots("var q: angle; sin(q) == 1e-7; cos(q) < 0;", &[&[PI - 1e-7]]);
    assert_roots("var q: angle; sin(q) == -1e-7; cos(q) < 0;", &[&[1e-7 - PI]]);
    assert_roots("var q: angle; sin(q) == 0 || cos(q) == 2;", &[&[0.0], &[PI]]);
}

#[test]
fn several_angles_may_be_on_their_seams() {
    let text = "var q[3]: angle; for i in 0..3 { cos(q[i]) < 0; }
        sin(q[0] + 2*q[1]) == 0; sin(q[1] - q[2]) == 0; sin(q[2]) == 0;";
    assert_roots(text, &[&[PI; 3]]);
}

#[test]
fn a_root_on_the_seam_is_listed_once_by_shards_and_by_steps() {
    let (model, solver) = (
        Model::parse("var q[2]: angle; sin(q[0]) == 0; sin(q[1])^3 == 0;").unwrap(),
        Solver::new(),
    );
    let shards = solver.clone().node_limit(0).solve(&model).unwrap().shards(5).unwrap();
    let shards = Vec::from_iter(shards.iter().map(|shard| solver.resume(&model, shard).unwrap()));
    let merged = Report::merge(&shards).unwrap();
    for report in [solver.resume(&model, &merged).unwrap(), merged] {
        let holds = |point: [Interval; 2]| {
            let is_in = |x: &[Interval]| point.iter().zip(x).all(|(at, &x)| at.is_subset(x));
            report.iter().filter(|found| is_in(found.intervals())).count() == 1
        };
        let (zero, pi) = (Interval::from(0), Interval::PI);
        let roots = [[zero, zero], [zero, pi], [pi, zero], [pi, pi]];
        assert!(report.solutions().len() == 4 && roots.into_iter().all(holds), "{report:#}");
    }
}

#[test]
fn a_multiple_root_on_the_seam_is_one_box() {
    for text in [
        "var q: angle; cos(q) == -1;",
        "var q[2]: angle; cos(q[0]) + cos(q[1]) == -2; sin(q[0] - q[1]) == 0;",
    ] {
        let report = solve(text);
        let is_at_pi = |x: &Interval| Interval::PI.is_subset(*x) && x.wid() < 1e-6;
        assert_eq!(statuses(&report), [Status::Exists], "{report}");
        assert!(report.solutions()[0].intervals().iter().all(is_at_pi), "{report:#}");
    }
    assert_eq!(statuses(&solve("var q: angle; cos(q) == -1 - 1e-30;")), [Status::Unknown]);
    assert_eq!(
        statuses(&solve("var q: angle; (cos(q) - 1)^2 * (1 + cos(q) + 1e-30) == 0;")),
        [Status::Exists, Status::Unknown]
    );
}

#[test]
fn a_group_across_the_seam_is_one_box() {
    let across = |radius: f64| [PI - radius, PI + radius];
    let text = "var q[2]: angle; for i in 0..2 { sin(q[i]) == 0 within 1e-6; cos(q[i]) < 0; }";
    assert_groups(text, &[&[across(1e-6); 2]], 1e-8);
    assert_groups("var q: angle; cos(q) == -1 within 0.5;", &[&[across(PI / 3.0)]], 1e-6);
    assert_groups("var q: angle; cos(q) == 0 within 2;", &[&[[-PI, PI]]], 1e-15);
}

#[test]
fn an_angle_whose_own_value_matters_has_two_ends() {
    let ends = [Status::Boundary, Status::Unique, Status::Boundary];
    for rest in [
        "q <= 4;",
        "cos(q / 2) <= 2;",
        "cos(0.5 * q + 1) <= 2;",
        "sin(q^2) <= 2;",
        "q < 4 || q > 5;",
    ] {
        assert_eq!(statuses(&solve(&format!("var q: angle; sin(q) == 0; {rest}"))), ends, "{rest}");
    }
    assert_roots(
        "var a: angle; var b: angle; sin(a) == 0; cos(b) == 0; b in 0..=2;",
        &[&[0.0, FRAC_PI_2], &[PI, FRAC_PI_2]],
    );
    assert_roots("var q: angle; sin(q) == 0; minimize q;", &[&[0.0], &[PI]]);
}

#[test]
fn another_domain_makes_an_angle_an_ordinary_variable() {
    let mut problem = Problem::new(&Model::parse("var q: angle; sin(q) == 0;").unwrap()).unwrap();
    problem.set_domain("q", -4.0..=7.0).unwrap();
    assert_eq!(statuses(&Solver::new().solve(&problem).unwrap()), [Status::Unique; 4]);
    problem.set_domain("q", 0.0..=1.0).unwrap();
    // The iterator goes without the first attempt, which knows nothing of seams.
    let first = Solver::new().solutions(&problem).unwrap().next().unwrap();
    assert!(first.intervals()[0].contains(0.0), "{first}");
    problem.set_domain("q", 1.0..=PI).unwrap();
    assert!(!statuses(&Solver::new().solve(&problem).unwrap()).contains(&Status::Unique));
}

#[test]
fn a_minimiser_on_the_seam_is_listed_once_if_the_objective_is_periodic() {
    let minimisers = |objective: &str| {
        let model = Model::parse(&format!("var q: angle; minimize {objective};")).unwrap();
        let optimum = Solver::new().all_optimizers(true).optimize(&model).unwrap();
        Vec::from_iter(optimum.optimizers().unwrap().iter().map(|own| own.intervals()[0]))
    };
    assert!(matches!(minimisers("cos(q)")[..], [x] if x.contains(PI) && x.wid() < 0.1));
    assert_eq!(minimisers("-q^2").len(), 2);
    crate::steps::assert_optimum("var q: angle; minimize (q - 4)^2;", (4.0 - PI).powi(2));
}

#[test]
fn a_best_point_may_be_pinned_to_the_seam() {
    let arm = "var q[2]: angle; minimize cos(q[0]);
               2*cos(q[0]) + cos(q[0] + q[1]) == -2; 2*sin(q[0]) + sin(q[0] + q[1]) == -1;";
    for text in ["var q: angle; sin(q) == 0; minimize cos(q);", arm] {
        let optimum =
            Solver::new().node_limit(2000).optimize(&Model::parse(text).unwrap()).unwrap();
        assert!(optimum.is_complete() && optimum.value().contains(-1.0), "{optimum}");
        assert!(optimum.best().unwrap()[0].abs().contains(PI), "{optimum}");
    }
}

#[test]
fn a_best_point_lies_past_the_seam_only_if_all_is_periodic() {
    let is_past = |source: &str| {
        let mut model = Model::parse(&format!("{source} sin(q - 1e-14) == 0;")).unwrap();
        model.set_start("q", PI).unwrap();
        let optimum = Solver::new().node_limit(0).optimize(&model).unwrap();
        optimum.best().is_some_and(|best| best[0].sup() > PI)
    };
    assert!(is_past("var q: angle; minimize cos(q);"));
    assert!(!is_past("var q: angle; maximize q;"));
    assert!(!is_past("var q: angle; minimize cos(q); sin(q / 2) >= 0;"));
    assert!(!is_past("var q in -PI..=PI; minimize cos(q);"));
}
