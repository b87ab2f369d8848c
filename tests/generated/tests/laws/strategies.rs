//! No search loses a solution or gives a false proof.

use crate::{for_each_plant, proofs};
use icp::{Parts, Propagation, Solver, Status};
use std::collections::HashMap;

pub fn strategies() -> [Solver; 8] {
    let with = |propagation| Solver::new().propagation(propagation);
    [
        with(Propagation::Auto),
        with(Propagation::Auto).parts(Parts::Three),
        with(Propagation::BcPhi),
        with(Propagation::Bc3),
        with(Propagation::BcFixed(0.0)),
        with(Propagation::BcFixed(0.125)).parts(Parts::Three),
        with(Propagation::BcPhi).taylor(true),
        with(Propagation::Bc3).taylor(true),
    ]
}

// Two tests, so that they run side by side.
#[test]
fn searches_keep_solutions_and_prove_only_the_truth_by_default() {
    check_searches(&[0, 1, 4, 5]);
}

#[test]
fn searches_keep_solutions_and_prove_only_the_truth_by_box_consistency() {
    check_searches(&[2, 3, 6, 7]);
}

/// Takes positions in [`strategies`].
fn check_searches(chosen: &[usize]) {
    let mut confirmed = HashMap::<Status, u32>::new();
    let mut unchecked = 0_u32;
    for_each_plant(|plant, rng| {
        let backends = plant.system.backends();
        // Only `Auto` uses the vector backends.
        let runs = strategies().into_iter().enumerate().filter(|(index, _)| chosen.contains(index));
        let runs = runs.flat_map(|(index, solver)| {
            (0..if index == 0 { backends } else { 1 })
                .map(move |at| (backends - 1 - at, solver.clone()))
        });
        for (backend, solver) in runs {
            let precision = rng.choice([1e-8, 1e-8, 1e-3, 0.1]).unwrap();
            let solver = solver.precision(precision).relative_precision(1e-12).node_limit(120);
            let outcome = plant.system.solve(backend, &solver);
            let context = format!("{solver:?} on backend {backend}{plant}");

            let holders = outcome.solutions.iter().filter(|(_, x)| plant.is_in(x));
            let holders: Vec<_> = holders.collect();
            assert!(
                !holders.is_empty() || outcome.pending.iter().any(|x| plant.is_in(x)),
                "a solution is lost from {outcome:?}\n{context}"
            );

            // Checks are slow, so they go to one box of each status.
            let mut proved: Vec<_> =
                outcome.solutions.iter().filter(|(status, _)| *status != Status::Unknown).collect();
            rng.shuffle(&mut proved);
            proved.sort_by_key(|(status, _)| *status as u8);
            proved.dedup_by_key(|(status, _)| *status);
            for (status, x) in proved {
                match proofs::check(plant, *status, x, rng) {
                    Ok(()) => *confirmed.entry(*status).or_default() += 1,
                    Err(_) if !proofs::can_check(plant, x) => unchecked += 1,
                    Err(reason) => panic!("{status:?} is false of {x:?}: {reason}\n{context}"),
                }
            }
        }
    });
    let checked: u32 = confirmed.values().sum();
    assert!(200 * unchecked <= checked, "{unchecked} were beyond the oracle");
    for status in [Status::Unique, Status::Exists, Status::Inner, Status::Boundary] {
        assert!(confirmed.contains_key(&status), "no box was {status:?}");
    }
}
