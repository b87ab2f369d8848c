//! Which variable of a block to split, and where. The level is never split.

use super::visit::Phase;
use crate::Interval;
use crate::search::impact::{Linearised, steepness};
use crate::tuning::optimization::branching::{LAGRANGIAN_WEIGHT, LINEAR_WEIGHT};
use crate::tuning::search::splitting::{LARGEST_FACTOR, LEAST_RELATIVE_WIDTH};
use icp_core::bound::{Block, Slopes};
use icp_core::region;
use icp_interval::{IntervalExt, split_point};

/// A variable, with the two halves of its interval.
pub(super) type Split = (usize, [Interval; 2]);

/// Each variable's share in the variation of the constraints that may bind, and of the objective.
pub(super) fn impact(block: &Block, x: &[Interval], slopes: &Slopes, impact: &mut Vec<f64>) {
    let network = block.network();
    let weight = |v: usize, slope: Interval| {
        let linear = if network.integer[v] { 1.0 } else { LINEAR_WEIGHT };
        slope.span().min(LARGEST_FACTOR) + linear * steepness(slope)
    };
    let may_bind = |row: usize| row <= block.objective() && !slopes.is_slack(row);
    let system = Linearised { network, x, jacobian: slopes.jacobian() };
    system.smear(block.level(), may_bind, weight, impact);
}

/// Adds each variable's share in the error of a linear relaxation of the Lagrangian.
pub(super) fn add_losses(
    block: &Block,
    x: &[Interval],
    slopes: &Slopes,
    multipliers: &[(usize, f64)],
    impact: &mut [f64],
) {
    let dependencies = &block.network().dependencies;
    let rows = multipliers.iter().copied().chain([(block.objective(), 1.0)]);
    let losses = rows.filter(|&(row, _)| !slopes.is_slack(row)).flat_map(|(row, multiplier)| {
        let entries =
            dependencies.slopes(row, slopes.jacobian()).filter(|&(v, _)| v < block.level());
        entries.map(move |(v, slope)| (v, multiplier.abs() * slope.span() * x[v].span()))
    });
    let total: f64 = losses.clone().map(|(_, loss)| loss).sum();
    if total.is_normal() {
        let weight = LAGRANGIAN_WEIGHT * impact.iter().sum::<f64>() / total;
        losses.for_each(|(variable, loss)| impact[variable] += weight * loss);
    }
}

/// Two intervals that hold all the values that a variable has in `x`, if it has several.
fn halves(block: &Block, variable: usize, x: Interval) -> Option<[Interval; 2]> {
    let cut = split_point(x).filter(|_| !block.pinned[variable])?;
    region::halves(x, cut, block.network().integer[variable])
}

/// Chooses a variable and its halves: by impact while the value is sought, and by width among the
/// minimisers.
pub(super) fn choose(block: &Block, x: &[Interval], impact: &[f64], phase: Phase) -> Option<Split> {
    let divisible = (0..block.level()).filter_map(|v| Some((v, halves(block, v, x[v])?)));
    if phase == Phase::Minimizers {
        let width = |v: usize| block.relative_width(v, x[v]);
        let wanted = divisible.filter(|&(v, _)| impact[v] > 0.0 && block.is_coarse(v, x[v]));
        return wanted.max_by(|&(a, _), &(b, _)| width(a).total_cmp(&width(b)));
    }
    let relative = |v: usize| (x[v].span() / x[v].mag().max(LEAST_RELATIVE_WIDTH)).min(2.0);
    let matters = |&(v, _): &(usize, _)| impact[v] > 0.0;
    let widest = divisible.clone().filter(matters).map(|(v, _)| relative(v)).fold(0.0, f64::max);
    let rank =
        |v: usize| if relative(v) >= LEAST_RELATIVE_WIDTH * widest { impact[v] } else { 0.0 };
    divisible.max_by(|&(a, _), &(b, _)| {
        rank(a).total_cmp(&rank(b)).then(x[a].span().total_cmp(&x[b].span()))
    })
}
