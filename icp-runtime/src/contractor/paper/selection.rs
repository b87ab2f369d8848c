//! The first stage of BC_φ: finding the operators that the box is not a fixed point of.

use super::narrow::Side;
use crate::Interval;
use crate::contractor::Region;
use crate::evaluation::Projection;
use crate::model::RelationExt;

/// From this many variables on, a look at the clock costs little beside one operator.
const LONG_ROW: usize = 256;

/// An operator of `Snar`: one that the box is not a fixed point of.
#[derive(Clone, Copy)]
pub(super) struct Candidate {
    pub(super) constraint: usize,
    pub(super) variable: usize,
    /// The variable's interval less the canonical bounds that are not quasi-zeros.
    pub(super) trimmed: Interval,
    /// An estimate of how much the operator would remove.
    pub(super) promise: f64,
}

/// Tests each operator of one constraint at its two canonical bounds.
pub(super) fn examine(
    f: &mut Projection,
    constraint: usize,
    region: &Region,
    out: &mut Vec<Candidate>,
) {
    let variables = region.instance.network.dependencies.variables_of(constraint);
    // A long row takes quadratic time. What a stop leaves out is only not narrowed.
    for &variable in
        variables.iter().take_while(|_| variables.len() < LONG_ROW || !region.should_stop())
    {
        let (variable, x) = (variable as usize, region.cells[variable as usize]);
        f.focus(constraint, variable, region.intervals());
        let (mut trimmed, mut distance) = (x, 0.0);
        for side in [Side::Left, Side::Right] {
            let slice = side.slice(x, 0.0);
            let value = f.value(slice);
            if !f.relation.admits(value) {
                trimmed = trimmed.intersection(side.without(x, slice));
                distance += if value.is_empty() { f64::INFINITY } else { value.mig() };
            }
        }
        if trimmed != x {
            // The length of one Newton step from each bound stands in for the paper's exact distance.
            let steepest = f.value_and_slope(x).1.map_or(1.0, Interval::mag);
            out.push(Candidate { constraint, variable, trimmed, promise: distance / steepest });
        }
    }
}

/// Examines the constraints on the current pool, with the same result as on one thread. Returns the
/// number of evaluations, or `None` if it is not worth doing.
pub(super) fn examine_in_parallel(
    constraints: &[usize],
    region: &Region,
    out: &mut Vec<Candidate>,
) -> Option<u64> {
    /// About half a millisecond of hoisting.
    const WORTHWHILE: usize = 50_000;

    let dependencies = &region.instance.network.dependencies;
    let work: usize = constraints.iter().map(|&c| dependencies.operators_of(c).len().pow(2)).sum();
    if work < WORTHWHILE || rayon::current_num_threads() == 1 {
        return None;
    }
    let shares = constraints.chunks(constraints.len().div_ceil(rayon::current_num_threads()));
    let region = region.clone();
    let found = crate::threads::map(shares.map(<[usize]>::to_vec).collect(), move |share| {
        let (mut projection, mut candidates) = (Projection::new(&region.instance), Vec::new());
        for &constraint in share.iter().take_while(|_| !region.should_stop()) {
            examine(&mut projection, constraint, &region, &mut candidates);
        }
        (candidates, projection.evaluations)
    });
    let (candidates, evaluations): (Vec<_>, Vec<u64>) = found.into_iter().unzip();
    out.extend(candidates.into_iter().flatten());
    Some(evaluations.into_iter().sum())
}
