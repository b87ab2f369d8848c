//! Whatever goes wrong on one rank, every rank returns, and the communicator can be used again.

use crate::{ridges, waves};
use icp::mpi::traits::*;
use icp::{Error, Loader, Model, Problem, Propagation, Solver};
use std::panic::{AssertUnwindSafe, catch_unwind};

#[track_caller]
fn assert_blames<T: std::fmt::Debug>(result: Result<T, Error>, culprit: i32, words: &str) {
    let error = result.unwrap_err();
    let is_blamed = matches!(error, Error::Rank { rank, .. } if rank == culprit as usize);
    assert!(is_blamed && error.to_string().contains(words), "{error}");
}

fn bowl(power: u32, p: f64) -> Model {
    let text = format!("param p; var x in 0..=9; minimize x; x^{power} == p;");
    Loader::new().set("p", p).parse(&text).unwrap()
}

on_ranks! {
    fn a_rank_that_differs_is_named_on_all(world: 4) {
        let (usual, model, is_odd) = (Solver::new(), bowl(2, 2.0), world.rank() == 2);
        for (odd, words) in [(bowl(3, 2.0), "another model"), (bowl(2, 3.0), "other parameters")] {
            let model = if is_odd { &odd } else { &model };
            assert_blames(usual.solve_on(world, model), 2, words);
            assert_blames(usual.optimize_on(world, model), 2, words);
        }

        let mut problem = Problem::new(&model).unwrap();
        if is_odd {
            problem.set_domain("x", 0.0..=1.0).unwrap();
        }
        assert_blames(usual.solve_on(world, &problem), 2, "another domain");

        let own = |odd: Solver| if is_odd { odd } else { Solver::new() };
        let solve = |odd| own(odd).solve_on(world, &model);
        assert_blames(solve(Solver::new().precision(0.1)), 2, "another precision");
        assert_blames(solve(Solver::new().propagation(Propagation::Bc3)), 2, "propagation");
        let optimize = |odd| own(odd).optimize_on(world, &model);
        assert_blames(optimize(Solver::new().gap(0.1)), 2, "another gap");
        assert_blames(optimize(Solver::new().equality_tolerance(0.1)), 2, "tolerance");
        assert_blames(optimize(Solver::new().all_optimizers(true)), 2, "optimisers");

        let mixed = match is_odd {
            true => usual.optimize_on(world, &model).map(drop),
            false => usual.solve_on(world, &model).map(drop),
        };
        assert_blames(mixed, 2, "another task");
        assert!(usual.solve_on(world, &model).unwrap().is_none_or(|x| x.solutions().len() == 1));
    }
}

on_ranks! {
    fn an_error_on_one_rank_is_an_error_on_all(world: 3) {
        for culprit in 0..3 {
            let precision = if world.rank() == culprit { -1.0 } else { 1e-8 };
            match Solver::new().precision(precision).solve_on(world, &waves()) {
                result if world.rank() == culprit => assert!(matches!(result, Err(Error::Setting { .. }))),
                result => assert_blames(result, culprit, "the precision is -1"),
            }
        }
        assert_eq!(Solver::new().optimize_on(world, &waves()).unwrap_err(), Error::NoObjective);
    }
}

on_ranks! {
    fn a_panic_in_the_middle_of_a_search_hangs_no_rank(world: 4) {
        // They would take minutes.
        let long = |text| Loader::new().set("N", 10).parse(text).unwrap();
        let (system, problem) = (long(include_str!("waves.icp")), long(include_str!("ridges.icp")));
        for (culprit, solves) in [(0, true), (1, true), (3, true), (0, false), (2, false)] {
            let is_culprit = world.rank() == culprit;
            let solver = Solver::new().observe(move |x| assert!(!is_culprit || x.nodes < 50, "on purpose"));
            let search = || match solves {
                true => solver.solve_on(world, &system).map(drop),
                false => solver.optimize_on(world, &problem).map(drop),
            };
            match catch_unwind(AssertUnwindSafe(search)) {
                Ok(result) => assert_blames(result, culprit, "it panicked: on purpose"),
                Err(_) => assert!(is_culprit),
            }
        }
        assert!(Solver::new().optimize_on(world, &ridges()).unwrap().is_none_or(|x| x.is_complete()));
    }
}
