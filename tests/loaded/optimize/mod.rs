//! Optimisation.

mod fits;
mod gaps;
mod generated;
mod places;
mod points;
mod relaxations;
mod resumed;
mod values;

use icp::{Model, Optimum, Outcome, Solution, Solver};

fn optimize(solver: Solver, text: &str) -> Optimum<Model> {
    solver.optimize(&Model::parse(text).unwrap()).unwrap()
}

/// The gap is closed about `value`, which may itself be off by this `share`.
#[track_caller]
fn assert_closed(text: &str, optimum: &Optimum<Model>, value: f64, share: f64) {
    let (found, noise) = (optimum.value(), share * value.abs());
    assert_eq!(optimum.outcome(), Outcome::Optimal, "{text}\n{optimum}");
    assert!(found.inf() <= value + noise && value - noise <= found.sup(), "{text}\n{optimum:#}");
}

/// The default solver closes the gap about `value`, which may be off by its own rounding.
#[track_caller]
fn optimal(text: &str, value: f64) -> Optimum<Model> {
    let optimum = optimize(Solver::new(), text);
    assert_closed(text, &optimum, value, 1e-14);
    assert!(optimum.value().wid() <= 1e-6 * value.abs().max(1.0), "{optimum}");
    assert!(optimum.is_complete() && optimum.best().is_some() && optimum.limit().is_none());
    optimum
}

fn holds(boxes: &[Solution<Model>], point: &[f64]) -> bool {
    boxes.iter().any(|x| x.iter().zip(point).all(|(x, &at)| x.contains(at)))
}
