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
    // The spread of interval parameters is no noise, but a finer paving of it says little more.
    let margin = if thick { 1.0 / 16.0 } else { 1.0 };
    let drowned = |(&row, variation): (&usize, f64)| {
        let noise = evaluator.value(row);
        noise.is_bounded()
            && (thick || noise.contains(0.0))
            && variation <= margin * noise.span() + 1e-300
    };
    may_be_noise && network.equations.iter().zip(variations).all(drowned)
}
