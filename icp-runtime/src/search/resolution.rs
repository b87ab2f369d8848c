//! Recognises boxes that no splitting can resolve in 64-bit floats.
//!
//! Such a box is reported whole, as it stands, so nothing is lost by a wrong guess here.

use super::Goal;
use crate::Interval;
use crate::operator::Evaluator;

/// `evaluator` has just swept over `x`, and `jacobian` is from there. It is left swept elsewhere.
pub(super) fn is_unresolvable(
    goal: &Goal,
    x: &[Interval],
    jacobian: &[Interval],
    evaluator: &mut Evaluator,
    points: bool,
) -> bool {
    let network = goal.instance.network;
    let constraints = 0..network.constraints.len();
    let overflowing =
        constraints.filter(|&c| !evaluator.value(c).is_bounded() && evaluator.overflows(c));
    let overflowing: Vec<usize> = overflowing.collect();
    let thick = goal.instance.is_thick();
    let small = || x.iter().all(|x| x.span() <= 1e-2 * x.mag().max(1.0));
    let flat = || network.equations.iter().all(|&row| evaluator.value(row).mag() < 1e-9);
    let may_be_noise = points && !network.equations.is_empty() && (thick || small() || flat());
    if overflowing.is_empty() && !may_be_noise {
        return false;
    }

    // How far each equation can move over the box.
    let variation = |&row: &usize| {
        let slopes = jacobian[network.dependencies.operators_of(row)].iter();
        let steps = slopes
            .zip(network.dependencies.variables_of(row))
            .map(|(slope, &v)| slope.mag() * x[v as usize].span());
        steps.sum::<f64>().min(0.5 * evaluator.value(row).span())
    };
    let variations: Vec<f64> = network.equations.iter().map(variation).collect();
    let centre: Vec<Interval> = x.iter().map(|x| Interval::point(x.mid())).collect();
    evaluator.sweep(&centre);
    if overflowing
        .iter()
        .any(|&c| !evaluator.value(c).is_bounded() && evaluator.value(c).contains(0.0))
    {
        return true;
    }
    if !may_be_noise {
        return false;
    }
    let mut rows = network
        .equations
        .iter()
        .zip(variations)
        .map(|(&row, variation)| (row, evaluator.value(row), variation));
    if !thick {
        let at_noise = rows.clone().all(|(_, noise, _)| noise.is_bounded() && noise.contains(0.0));
        let still = rows.all(|(_, noise, variation)| variation <= noise.span() + 1e-300);
        return at_noise && (still || is_noise_on_every_face(goal, x, centre, evaluator));
    }
    // The spread of interval parameters is no noise, but a much finer paving of it says little more.
    // An equation that they do not spread need only have narrow variables.
    let drowned =
        |spread: Interval, variation: f64| spread.is_bounded() && 16.0 * variation <= spread.span();
    let is_narrow =
        |&v: &u32| x[v as usize].span() <= 1e-2 * x[v as usize].mag() + goal.precision[v as usize];
    rows.clone().any(|(_, spread, variation)| variation > 0.0 && drowned(spread, variation))
        && rows.all(|(row, spread, variation)| {
            drowned(spread, variation)
                || network.dependencies.variables_of(row).iter().all(is_narrow)
        })
}

/// The variation is overestimated near a multiple root of an expanded polynomial, so this probes the
/// middle of each face.
fn is_noise_on_every_face(
    goal: &Goal,
    x: &[Interval],
    mut point: Vec<Interval>,
    evaluator: &mut Evaluator,
) -> bool {
    let network = goal.instance.network;
    (0..x.len()).all(|variable| {
        let centre = point[variable];
        let noise = [x[variable].lo(), x[variable].hi()].into_iter().all(|bound| {
            point[variable] = Interval::point(bound);
            network.dependencies.constraints_on(variable).iter().all(|&constraint| {
                evaluator.sweep_one(constraint as usize, &point, false);
                network.constraints[constraint as usize]
                    .relation
                    .admits(evaluator.value(constraint as usize))
            })
        });
        point[variable] = centre;
        noise
    })
}
