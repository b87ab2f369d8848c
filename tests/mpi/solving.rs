//! Ranks find what one process finds.

use crate::{as_root_says, counting, meet, waves};
use icp::mpi::topology::Color;
use icp::mpi::traits::*;
use icp::{Cancel, Interval, Limit, Model, Report, Solution, Solver, Status};
use std::sync::atomic::Ordering;
use std::time::Duration;

fn roots<S: icp::System>(report: &Report<S>) -> Vec<&Solution<S>> {
    let is_root = |x: &&Solution<S>| matches!(x.status(), Status::Unique | Status::Boundary);
    report.solutions().iter().filter(is_root).collect()
}

#[track_caller]
fn assert_same_roots<S: icp::System>(report: &Report<S>, alone: &Report<S>) {
    assert_eq!(report.limit(), alone.limit(), "{report}\n{alone}");
    assert_eq!(roots(report).len(), roots(alone).len(), "{report}\n{alone}");
    for root in roots(alone) {
        let same =
            roots(report).into_iter().filter(|x| x.status() == root.status() && meet(x, root));
        assert_eq!(same.count(), 1, "{root:?} in {report}");
    }
}

#[track_caller]
fn assert_holds(report: &Report<Model>, solution: &[Interval]) {
    let mut boxes = report.solutions().iter().chain(report.pending());
    assert!(boxes.any(|x| meet(x, solution)), "{solution:?} is lost from {report}");
}

icp::constraints! {
    /// Every root is on a cut of the search, and so is proved from several sides.
    system Grid {
        var x[3] in -4..=4;
        for i in 0..3 { sin(PI * x[i]) + sin(PI * x[(i + 1) % 3]) / 3 == 0; }
    }
}

on_ranks! {
    fn every_rank_works_and_the_roots_are_those_of_one_process(world: 4) {
        let (solver, nodes) = counting();
        let report = solver.solve_on(world, &waves()).unwrap();
        assert_eq!(report.is_some(), world.rank() == 0);
        assert!(nodes.load(Ordering::Relaxed) > 0);
        if let Some(report) = report {
            assert!(roots(&report).len() > 4);
            assert_same_roots(&report, &Solver::new().solve(&waves()).unwrap());
        }
        if let Some(report) = solver.solve_on(world, &Grid).unwrap() {
            assert_eq!(report.solutions().len(), 9 * 9 * 9);
            assert_same_roots(&report, &Solver::new().solve(&Grid).unwrap());
        }
    }
}

on_ranks! {
    fn awkward_systems_end_as_they_do_in_one_process(world: 5) {
        let systems = [
            "var x in 0..=2; x^2 == 2;",
            "var x in ..; x^2 == -1;",
            "var x in ..; var y in ..; x * exp(y) == 3; sin(y) + x == 2;",
            "var x in -30..=30; var y in -30..=30; sin(x) == y / 40; sin(y) == x / 40;
             2 * sin(x) + sin(y) == y / 20 + x / 40;",
            "var a: int in 1..=150; var b: int in 1..=150; var c: int in 1..=150; a^2 + b^2 == c^2;",
            "var x in -20..=20; var y in -20..=20; sin(x)^2 == 0; cos(y) == x / 30;",
            "var x in ..; var y in ..; tan(x * y) == x; sin(1 / x) == y;",
            "var x[4] in -3..=3; for i in 0..4 { x[i]^2 == 2 + i || x[i] == cos(x[(i + 1) % 4]); }",
            "var x in -9..=9; sin(x) == 0.5; forall t in 0..=1 { x * t * (1 - t) < 2; }",
        ];
        for text in systems {
            let (model, solver) = (Model::parse(text).unwrap(), Solver::new().box_limit(3000));
            let Some(report) = solver.solve_on(world, &model).unwrap() else { continue };
            let alone = solver.solve(&model).unwrap();
            roots(&alone).iter().for_each(|root| assert_holds(&report, root));
            assert_eq!(report.is_complete(), alone.is_complete(), "{text}");
            if alone.is_complete() {
                assert_same_roots(&report, &alone);
                assert_eq!(report.solutions().len(), alone.solutions().len(), "{text}");
            }
        }
    }
}

on_ranks! {
    fn a_search_that_is_stuck_on_every_rank_stalls(world: 3) {
        let text = "var a in 0..=10; var b in 0..=10; a < b + 1e-300; sin(a) == sin(b);
                    a^3 - 6*a^2 + 9*a == b^3 - 6*b^2 + 9*b;";
        let (model, solver) = (Model::parse(text).unwrap(), Solver::new().stall_limit(3000));
        if let Some(report) = solver.solve_on(world, &model).unwrap() {
            assert_eq!(report.limit(), Some(Limit::Stalled));
            assert_same_roots(&report, &solver.solve(&model).unwrap());
            assert!(report.pending().len() <= 32, "{report}");
            // No box on the diagonal can be ruled out.
            (1..100).for_each(|t| assert_holds(&report, &[Interval::from(f64::from(t) / 10.0); 2]));
        }
    }
}

on_ranks! {
    fn a_paving_covers_its_curve_with_or_without_a_limit(world: 3) {
        let circle = Model::parse("var x in ..; var y in ..; x^2 + y^2 == 1;").unwrap();
        // The boxes of the second take several megabytes, so they travel in parts.
        let cases = [(Solver::new().precision(1e-3), None), (Solver::new().box_limit(150_000), Some(Limit::Boxes))];
        for (solver, limit) in cases {
            let Some(report) = solver.solve_on(world, &circle).unwrap() else { continue };
            assert_eq!(report.limit(), limit);
            for angle in (0..200).map(|step| Interval::from(f64::from(step))) {
                assert_holds(&report, &[angle.cos(), angle.sin()]);
            }
        }
    }
}

on_ranks! {
    fn no_limit_loses_a_root_and_any_ranks_go_on(world: 4) {
        let (model, solver) = (waves(), Solver::new());
        let alone = (world.rank() == 0).then(|| solver.solve(&model).unwrap());
        let limits = [
            (solver.clone().time_limit(Duration::ZERO), Limit::Time),
            (solver.clone().node_limit(0), Limit::Nodes),
            (solver.clone().solution_limit(2), Limit::Solutions),
            (solver.clone().time_limit(Duration::from_millis(15)), Limit::Time),
            (solver.clone().node_limit(200), Limit::Nodes),
            (solver.clone().box_limit(1), Limit::Boxes),
        ];
        let mut report: Option<Report<Model>> = None;
        for (stage, (solver, limit)) in limits.iter().cycle().enumerate() {
            let takes_part = world.rank() <= 3 - (stage % 4) as i32;
            let some = world.split_by_color(Color::with_value(takes_part.into())).unwrap();
            if takes_part {
                report = solver.resume_on(&some, &model, report.as_ref()).unwrap();
            }
            if let Some((report, alone)) = report.as_ref().zip(alone.as_ref()) {
                roots(alone).iter().for_each(|root| assert_holds(report, root));
                assert!(report.limit() == Some(*limit) || (stage > 3 && report.is_complete()));
            }
            if as_root_says(world, report.as_ref().is_some_and(Report::is_complete)) {
                break;
            }
        }
        report.iter().zip(&alone).for_each(|(report, alone)| assert_same_roots(report, alone));
    }
}

on_ranks! {
    fn a_cancel_on_one_rank_stops_all(world: 3) {
        let cancel = Cancel::new();
        if world.rank() == 2 {
            cancel.cancel();
        }
        if let Some(report) = Solver::new().cancel_on(&cancel).solve_on(world, &waves()).unwrap() {
            assert_eq!(report.limit(), Some(Limit::Cancelled));
            let resumed = Solver::new().resume(&waves(), &report).unwrap();
            assert_same_roots(&resumed, &Solver::new().solve(&waves()).unwrap());
        }
    }
}
