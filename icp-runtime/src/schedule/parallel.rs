//! Shares the first stage of BC_φ among threads.

use crate::threads;
use crate::tuning::contraction::box_consistency::PARALLEL_OPERATORS;
use icp_core::contract::{Candidate, Examiner, Narrowing};
use icp_core::region::Region;

/// Examines the constraints on the current pool, with the same result as on one thread. Returns the
/// number of evaluations, or `None` if it is not worth doing.
pub(super) fn examine_in_parallel(
    constraints: &[usize],
    region: &Region,
    out: &mut Vec<Candidate>,
) -> Option<u64> {
    let dependencies = &region.instance().network.dependencies;
    let work: usize = constraints.iter().map(|&c| dependencies.operators_of(c).len()).sum();
    if work < PARALLEL_OPERATORS || threads::count() == 1 {
        return None;
    }
    let shares = constraints.chunks(constraints.len().div_ceil(threads::count()));
    let region = region.clone();
    let found = threads::map(shares.map(<[usize]>::to_vec).collect(), move |share| {
        let (mut narrowing, mut candidates) = (Narrowing::new(region.instance()), Vec::new());
        let mut examiner = Examiner::new(region.instance());
        let mut examine = examiner.on(&region);
        for &constraint in share.iter().take_while(|_| !region.should_stop()) {
            examine(&mut narrowing, constraint, &mut candidates);
        }
        drop(examine);
        (candidates, *narrowing.evaluations())
    });
    let (candidates, evaluations): (Vec<_>, Vec<u64>) = found.into_iter().unzip();
    out.extend(candidates.into_iter().flatten());
    Some(evaluations.into_iter().sum())
}
