//! Ranks reach the optimum that one process reaches.

use crate::{as_root_says, counting, meet, ridges};
use icp::mpi::topology::Color;
use icp::mpi::traits::*;
use icp::{Interval, Model, Optimum, Outcome, Solver};
use std::sync::atomic::Ordering;
use std::time::Duration;

#[track_caller]
fn assert_agree(optimum: &Optimum<Model>, alone: &Optimum<Model>) {
    assert_eq!(optimum.outcome(), alone.outcome(), "{optimum}\n{alone}");
    assert!(
        alone.value().is_empty() || meet(&[optimum.value()], &[alone.value()]),
        "{optimum}\n{alone}"
    );
    let [own, others] = [optimum, alone].map(|optimum| optimum.optimizers().unwrap_or_default());
    // With threads or ranks, a crumb of a box may be left beside that of an optimiser.
    for (these, those) in [(own, others), (others, own)] {
        for x in these {
            let near = Vec::from_iter(x.iter().map(|&x| x + Interval::new(-1e-6, 1e-6)));
            assert!(those.iter().any(|other| meet(&near, other)), "{optimum}\n{alone}");
        }
    }
}

on_ranks! {
    fn every_rank_works_with_the_best_point_of_all(world: 4) {
        let (solver, nodes) = counting();
        let optimum = solver.optimize_on(world, &ridges()).unwrap();
        assert!(nodes.load(Ordering::Relaxed) > 0);
        let alone = Solver::new().optimize(&ridges()).unwrap();
        if let Some(optimum) = optimum {
            assert_agree(&optimum, &alone);
            assert!(optimum.stats().nodes < 2 * alone.stats().nodes);
        }

        // What any rank shows on the way holds the optimum of the whole. It ends with a bound on each
        // side, and only the root can have told it the lower one.
        let known = alone.value();
        let watching = Solver::new().observe(move |progress| {
            let value = progress.value.unwrap();
            assert!(meet(&[value], &[known]), "{value} misses {known}");
            assert!(!progress.finished || (value.inf().is_finite() && value.sup() < known.sup() + 1e-4));
        });
        watching.optimize_on(world, &ridges()).unwrap();
    }
}

on_ranks! {
    fn awkward_problems_end_as_they_do_in_one_process(world: 5) {
        let problems = [
            "var x in 0..=1; minimize x;",
            "var x in ..; var y in ..; minimize x + y; x^2 + y^2 <= -1;",
            "var x in ..; minimize x^3;",
            "var x in ..; minimize exp(x);",
            "var x[4] in -2..=2; minimize x[0];
             sum(i in 0..4, sum(j in 0..i, cos(x[i] * x[j] + i) + sin(2 * x[i] - x[j] + j))) <= -9.5;",
            "var x[4] in -3..=3; maximize 1e6 + sum(i in 0..4, sum(j in 0..i, cos(x[i] * x[j] + i)));",
            "var x[3][3] in -3..=3; minimize sum(k in 0..3, sum(i in 0..3, sum(j in 0..i,
             (k + 1) * cos(x[k][i] * x[k][j] + i) + sin(2 * x[k][i] - x[k][j] + j))));",
            "var n[4]: int in 12..=60; minimize (1 / 6.931 - n[0] * n[1] / (n[2] * n[3]))^2 * 1e8;",
            "var x in -10..=10; var y in -10..=10;
             minimize sum(i in 1..6, i * cos((i + 1) * x + i)) * sum(i in 1..6, i * cos((i + 1) * y + i));",
            "var x in 0.2..=0.8; minimize x; x <= 0 || x >= 1;",
            "var k in 0..; maximize k; forall w in 0.. { k^2 <= 4 * ((1 - w^2)^2 + (0.2 * w)^2); }",
        ];
        for text in problems {
            let (model, solver) = (Model::parse(text).unwrap(), Solver::new().all_optimizers(true));
            if let Some(optimum) = solver.optimize_on(world, &model).unwrap() {
                assert_agree(&optimum, &solver.optimize(&model).unwrap());
            }
        }
    }
}

on_ranks! {
    fn the_value_holds_after_any_limit_and_any_ranks_go_on(world: 4) {
        let (model, solver) = (ridges(), Solver::new().all_optimizers(true));
        let alone = (world.rank() == 0).then(|| solver.optimize(&model).unwrap());
        let limits = [
            solver.clone().node_limit(0),
            solver.clone().time_limit(Duration::from_millis(15)),
            solver.clone().node_limit(300),
        ];
        let mut optimum: Option<Optimum<Model>> = None;
        for (stage, solver) in limits.iter().cycle().enumerate() {
            let takes_part = world.rank() <= 3 - (stage % 4) as i32;
            let some = world.split_by_color(Color::with_value(takes_part.into())).unwrap();
            if takes_part {
                optimum = solver.resume_optimum_on(&some, &model, optimum.as_ref()).unwrap();
            }
            if let Some((optimum, alone)) = optimum.as_ref().zip(alone.as_ref()) {
                assert!(meet(&[optimum.value()], &[alone.value()]), "{optimum}");
                assert!(stage > 1 || optimum.outcome() == Outcome::Open);
            }
            if as_root_says(world, optimum.as_ref().is_some_and(|x| x.limit().is_none())) {
                break;
            }
        }
        optimum.iter().zip(&alone).for_each(|(optimum, alone)| assert_agree(optimum, alone));
    }
}

on_ranks! {
    fn the_cases_of_a_schedule_are_shared_and_outlast_a_limit(world: 3) {
        let text = "const D = [3, 5, 2, 7, 4, 6]; var s[6] in 0..; minimize sum(i in 0..6, s[i] + D[i]);
            for i in 0..6 { for j in 0..i { s[i] + D[i] <= s[j] || s[j] + D[j] <= s[i]; } }";
        let (model, (solver, nodes)) = (Model::parse(text).unwrap(), counting());
        let begun = solver.clone().node_limit(40).optimize_on(world, &model).unwrap();
        let ended = solver.resume_optimum_on(world, &model, begun.as_ref()).unwrap();
        assert!(nodes.load(Ordering::Relaxed) > 0);
        if let Some((begun, ended)) = begun.zip(ended) {
            // The shortest job first is best.
            assert!(!begun.is_complete() && begun.value().contains(77.0), "{begun}");
            assert!(ended.is_complete() && ended.value().contains(77.0), "{ended}");
        }
    }
}
