//! Values and derivatives enclose the true ones.

use crate::for_each_plant;
use crate::plant::sample;
use crate::real::{Real, real};
use icp::Interval;
use icp_generated::generator::{Blueprint, OPERATIONS};

#[test]
fn values_are_enclosed() {
    let mut checked = 0;
    for_each_plant(|plant, rng| {
        let mut functions = plant.system.functions();
        for round in 0..8 {
            let mut x = plant.any_box(rng);
            let floats: Vec<f64> = x.iter().map(|&x| sample(rng, x)).collect();
            let mut point: Vec<Real> = floats.iter().map(|&x| real(x)).collect();
            match round {
                0 => (x, point) = (plant.core.clone(), plant.point.clone()),
                1..5 => x = floats.into_iter().map(Interval::point).collect(),
                _ => {}
            }
            for constraint in 0..plant.oracle.blueprint.constraints.len() {
                let Ok(truth) = plant.oracle.residual(constraint, &point) else { continue };
                let projected = functions.projection(constraint, rng.usize(..x.len()), &x);
                for value in [functions.value(constraint, &x), projected] {
                    assert!(
                        truth.value.is_near(value, &truth.noise),
                        "constraint {constraint} on {x:?} gave {value:?}, without {truth:?}{plant}"
                    );
                }
                checked += 1;
            }
        }
    });
    assert!(checked >= 300, "only {checked} values were defined");
}

/// By the mean value theorem, a short secant's slope is a derivative within the box.
#[test]
fn slopes_are_enclosed() {
    let mut checked = 0;
    for_each_plant(|plant, rng| {
        let mut functions = plant.system.functions();
        for round in 0..8 {
            let mut x = plant.any_box(rng);
            let floats: Vec<f64> = x.iter().map(|&x| sample(rng, x)).collect();
            let variable = rng.usize(..x.len());
            let (from, to) = (floats[variable], floats[variable].next_up());
            if round % 2 == 0 {
                x = floats.iter().map(|&x| Interval::point(x)).collect();
            }
            x[variable] = x[variable].hull(Interval::new(from, to));
            // Both ends lie between two floats, where no decimal puts a jump, and too close together
            // to span a pole of `tan` at a huge argument.
            let step = (real(to) - &real(from)) * &real(1e-26);
            let mut start: Vec<Real> = floats.into_iter().map(real).collect();
            start[variable] = &start[variable] + &step;
            let mut end = start.clone();
            end[variable] = &end[variable] + &step;
            for constraint in 0..plant.oracle.blueprint.constraints.len() {
                let ends = [&start, &end].map(|point| plant.oracle.residual(constraint, point));
                let [Ok(first), Ok(last)] = ends else { continue };
                let slope = (last.value - &first.value) / &step;
                let derivative = functions.derivative(constraint, variable, &x);
                assert!(
                    slope.is_near(derivative, &((first.noise + &last.noise) / &step)),
                    "constraint {constraint} in x{variable} on {x:?} gave {derivative:?}, \
                     without {slope:?}{plant}"
                );
                checked += 1;
            }
        }
    });
    assert!(checked >= 300, "only {checked} slopes were defined");
}

#[test]
fn the_first_twenty_systems_use_every_function() {
    let text = String::from_iter((0..20).map(|seed| Blueprint::new(seed).to_string()));
    let called = Vec::from_iter(text.split(|c: char| !c.is_alphanumeric() && c != '_'));
    for (name, _) in OPERATIONS.iter().filter(|(name, _)| name.starts_with(char::is_alphabetic)) {
        assert!(called.contains(name), "none uses `{name}`");
    }
}
