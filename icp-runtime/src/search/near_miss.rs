//! Finds out whether a system with no solution has surplus equations that nearly agree, as rounded data do.
//!
//! It is a guess in floats, which only the printed report shows. So it runs when that is printed.

use super::multistart::sample;
use crate::tuning::search::near_miss::{
    DECADES, FEWEST_STARTS, LARGEST_STEP, MOST_STARTS, SMALL_MISS, SWEEP, WORK,
};
use fastrand::Rng;
use icp_core::alarm::Alarm;
use icp_core::goal::Goal;
use icp_core::group::Fit;
use icp_interval::{Interval, IntervalExt};
use icp_program::Evaluator;
use std::sync::Arc;

/// The most by which an equation or a tolerance is missed at the best point found, if that is very little.
pub(crate) fn near_miss(goal: &Goal) -> Option<f64> {
    let network = &goal.instance.network;
    let equations = network.outer_form.as_ref().unwrap_or(network).equations.len();
    let reals = (0..network.variables).filter(|&v| goal.is_free(v) && !network.integer[v]).count();
    if equations <= reals || reals == 0 || !network.is_exact() || !goal.instance.is_possible() {
        return None;
    }
    let step = (reals as u64).pow(2).saturating_mul(equations as u64);
    if step.saturating_add(SWEEP * network.cost) > LARGEST_STEP {
        return None;
    }
    // The search's own alarm may have rung since it ended.
    let precisions = [goal.precision.clone(), goal.relative_precision.clone()];
    let goal =
        Arc::new(Goal::new(&goal.instance, goal.outer.clone(), precisions, Alarm::default()));
    let (mut fit, rng) = (Fit::new(&goal), &mut Rng::with_seed(0));
    let mut evaluator = Evaluator::new(&goal.instance);
    let domain =
        |v: usize| if network.integer[v] { goal.outer[v].integers() } else { goal.outer[v] };
    let domain = Vec::from_iter((0..network.variables).map(domain));
    domain.iter().all(|side| !side.is_empty()).then_some(())?;
    let attempt = |number: u64| {
        let decades = DECADES[number as usize % DECADES.len()];
        let start = |v: usize| {
            let value = sample(domain[v], goal.units[v], decades, rng);
            if network.integer[v] { value.round() } else { value }
        };
        let mut point = Vec::from_iter((0..network.variables).map(start));
        fit.solve(&mut point, &domain);
        let misses = fit.misses(&point)?;
        // An equation's size is that of its constant and of its change over an ordinary distance.
        let around = |(v, &x): (usize, &f64)| {
            let size = if goal.is_angle(v) { 1.0 } else { x.abs() };
            Interval::UNIT * (0.5 * size.min(goal.units[v])) + x
        };
        evaluator.sweep(&Vec::from_iter(point.iter().enumerate().map(around)));
        let is_small = misses.iter().all(|&(row, [miss, constant])| {
            let change = Some(evaluator.value(row).rad()).filter(|change| change.is_finite());
            miss <= SMALL_MISS * (constant + change.unwrap_or(0.0))
        });
        is_small.then(|| misses.iter().fold(0.0, |most, (_, [miss, _])| miss.max(most)))
    };
    let work = network.cost + (network.variables as u64).pow(2);
    let misses = (0..(WORK / work).clamp(FEWEST_STARTS, MOST_STARTS)).filter_map(attempt);
    misses.filter(|&miss| miss > 0.0).min_by(f64::total_cmp)
}
