//! A contractor only shrinks, and keeps every solution.

use crate::for_each_plant;
use crate::plant::Plant;
use icp::contractor::{Contractor, Region};
use std::collections::BTreeMap;

/// Returns whether the region shrank.
fn contract(
    plant: &Plant<'_>,
    label: &str,
    contractor: &mut dyn Contractor,
    region: &mut Region,
) -> bool {
    let before = region.intervals().to_vec();
    let outcome = contractor.contract(region);
    let after = region.intervals();
    assert!(
        outcome.is_ok() && plant.is_in(after),
        "{label} lost a solution: {before:?} became {outcome:?} {after:?}{plant}"
    );
    assert!(
        after.iter().zip(&before).all(|(after, &before)| after.is_subset(before)),
        "{label} grew {before:?} to {after:?}{plant}"
    );
    after != before
}

#[test]
fn contractors_shrink_and_keep_solutions() {
    let mut gains = BTreeMap::<String, u32>::new();
    for_each_plant(|plant, rng| {
        for backend in 0..plant.system.backends() {
            let mut contractors = plant.system.contractors(backend);
            for _ in 0..12 {
                let mut region = plant.system.region(backend);
                for (variable, side) in plant.any_box(rng).into_iter().enumerate() {
                    region.narrow(variable, side).unwrap();
                }
                // A region also holds what is known of the subexpressions, so each contractor
                // runs on a fresh one, after forward-backward, and after some of the others.
                let mut primed = region.clone();
                let (name, primer) =
                    contractors.iter_mut().find(|(name, _)| *name == "ForwardBackward").unwrap();
                contract(plant, name, &mut **primer, &mut primed);
                let mut shared = region.clone();
                rng.shuffle(&mut contractors);
                for (name, contractor) in &mut contractors {
                    let label = format!("{name} on backend {backend}");
                    let gained = contract(plant, &label, &mut **contractor, &mut region.clone())
                        | contract(plant, &label, &mut **contractor, &mut primed.clone());
                    contract(plant, &label, &mut **contractor, &mut shared);
                    *gains.entry(label).or_default() += u32::from(gained);
                }
            }
        }
    });
    assert!(gains.values().all(|&count| count >= 50), "some hardly did anything: {gains:?}");
}

#[test]
fn narrowing_operators_shrink_and_keep_solutions() {
    for_each_plant(|plant, rng| {
        let mut functions = plant.system.functions();
        for _ in 0..20 {
            let x = plant.any_box(rng);
            let constraint = rng.usize(..plant.oracle.blueprint.constraints.len());
            let variable = rng.usize(..x.len());
            let narrowed = functions.narrow(constraint, variable, &x);
            assert!(
                plant.core[variable].is_subset(narrowed) && narrowed.is_subset(x[variable]),
                "constraint {constraint} narrowed x{variable} of {x:?} to {narrowed:?}{plant}"
            );
        }
    });
}
