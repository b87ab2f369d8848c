//! Lagrange multipliers at a point, by least squares in floats. Any multipliers give a true bound.

use crate::Interval;
use crate::tuning::optimization::multipliers::{ACTIVE, DAMPING, ROUNDS};
use icp_core::bound::Block;
use icp_core::linear::cholesky::{self, dot};
use icp_interval::IntervalExt;
use icp_program::FloatEvaluator;

/// An active constraint, with its gradient in scaled variables divided by its `length`.
struct Normal {
    row: usize,
    length: f64,
    gradient: Vec<f64>,
}

/// The factors of the `normals` that best cancel `objective` in the variables that are `counted`.
fn least_squares(normals: &[&Normal], objective: &[f64], counted: &[bool]) -> Option<Vec<f64>> {
    let part = |all: &[f64]| {
        Vec::from_iter(all.iter().zip(counted).filter_map(|(&x, &counted)| counted.then_some(x)))
    };
    let (rows, objective) =
        (Vec::from_iter(normals.iter().map(|n| part(&n.gradient))), part(objective));

    let mut factors = Vec::from_iter(rows.iter().map(|row| -dot(row, &objective)));
    cholesky::solve_normal(&rows, DAMPING, &mut factors).then_some(factors)
}

/// Returns the active constraints at a minimiser within `bounds`, each with its multiplier. That of
/// an inequality is positive.
pub(super) fn at(block: &Block, point: &[f64], bounds: &[Interval]) -> Vec<(usize, f64)> {
    let mut floats = FloatEvaluator::new(&block.exact);
    floats.sweep(point);
    let scales = Vec::from_iter((0..block.level()).map(|v| block.scale(v, point[v].into())));
    let gradient = |floats: &mut FloatEvaluator, row: usize| {
        let mut gradient = vec![0.0; point.len()];
        floats.gradient(row, [1.0; 2], |v, slope| gradient[v] = slope);
        Vec::from_iter(gradient.iter().zip(&scales).map(|(slope, scale)| slope * scale))
    };
    let (objective, mut normals) = (gradient(&mut floats, block.objective()), Vec::new());
    for row in 0..block.objective() {
        let mut gradient = gradient(&mut floats, row);
        let length = dot(&gradient, &gradient).sqrt();
        if length.is_normal() && (block.is_equation(row) || -floats.value(row) <= ACTIVE * length) {
            gradient.iter_mut().for_each(|slope| *slope /= length);
            normals.push(Normal { row, length, gradient });
        }
    }

    // What is left of the gradient may press a variable against a bound, and does no harm there.
    let can_follow = |v: usize, slope: f64| {
        let room = if slope > 0.0 { point[v] - bounds[v].lo() } else { bounds[v].hi() - point[v] };
        room > ACTIVE * scales[v]
    };
    let mut counted =
        Vec::from_iter((0..scales.len()).map(|v| can_follow(v, 1.0) && can_follow(v, -1.0)));
    let (mut used, mut best) = (Vec::from_iter(&normals), (f64::INFINITY, Vec::new()));
    for _ in 0..ROUNDS {
        let Some(factors) = least_squares(&used, &objective, &counted) else { break };
        let mut kept = Vec::from_iter(used.iter().copied().zip(factors));
        kept.retain(|&(normal, factor)| block.is_equation(normal.row) || factor > 0.0);
        let rest =
            |v: usize| objective[v] + kept.iter().map(|(n, f)| n.gradient[v] * f).sum::<f64>();
        let rest = Vec::from_iter((0..scales.len()).map(rest));
        let noise = ACTIVE * dot(&objective, &objective).sqrt();
        let harm = (0..rest.len()).filter(|&v| can_follow(v, rest[v])).map(|v| rest[v].abs()).sum();
        if harm < best.0 {
            best = (harm, kept.iter().map(|(n, factor)| (n.row, factor / n.length)).collect());
        }
        if harm <= noise {
            break;
        }
        if kept.len() == used.len() {
            let before = counted.clone();
            for (v, counted) in counted.iter_mut().enumerate() {
                *counted = can_follow(v, rest[v]) || (*counted && rest[v].abs() <= noise);
            }
            if counted == before {
                break;
            }
        }
        used = kept.into_iter().map(|(normal, _)| normal).collect();
    }
    best.1.retain(|(_, multiplier): &(_, f64)| multiplier.is_finite());
    best.1
}
