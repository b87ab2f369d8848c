//! One root near a guess, for any system.

use super::Searched;
use crate::Interval;
use crate::error::Error;
use crate::tuning::search::prepared::NEIGHBOURHOODS;
use icp_core::goal::Goal;
use icp_core::group::Grouper;
use icp_core::newton::{LocalSolver, Logarithms};
use icp_core::proof::{Finding, Status};
use icp_core::region::clamp;
use icp_core::verify::Verifier;
use icp_interval::IntervalExt;
use std::sync::Arc;

/// Newton's method leads from the guess to a root, which is then proved. Logic has no one set of equations
/// for that, so there `solve` searches ever larger boxes about the guess.
pub(crate) fn refine(
    goal: &Goal,
    guess: &[f64],
    solve: &dyn Fn(Goal) -> Result<Searched, Error>,
) -> Result<Option<Finding>, Error> {
    let network = &goal.instance.network;
    if (0..guess.len()).any(|at| network.integer[at] && goal.outer[at].integers().is_empty()) {
        return Ok(None);
    }
    let allowed = |(at, guess): (usize, &f64)| {
        let domain = if network.integer[at] { goal.outer[at].integers() } else { goal.outer[at] };
        let guess = if network.integer[at] { guess.round() } else { *guess };
        clamp(guess, domain)
    };
    let mut point = Vec::from_iter(guess.iter().enumerate().map(allowed));
    if network.is_tolerant() {
        return Ok(Grouper::new(&Arc::new(goal.clone())).prove_near(&point));
    }
    if network.logic.is_some() {
        return nearest(goal, &point, solve);
    }
    let mut prover = Verifier::new(&Arc::new(goal.clone()));
    let (mut local, plain) = (LocalSolver::new(&goal.instance), Logarithms::default());
    // The proof decides, even where floats do not seem to have converged.
    local.solve(prover.system(), &mut point, &goal.outer, plain, &goal.alarm);
    let mut point = Vec::from_iter(point.into_iter().map(Interval::point));
    goal.restore_pins(&mut point);
    let is_point = prover.expects_points() && point.iter().all(|x| !x.is_empty());
    Ok(is_point.then(|| prover.prove_near(&point)).flatten())
}

/// The nearest solution that is proved in the least neighbourhood that has one.
fn nearest(
    goal: &Goal,
    point: &[f64],
    solve: &dyn Fn(Goal) -> Result<Searched, Error>,
) -> Result<Option<Finding>, Error> {
    let size = |at: usize| point[at].abs().max(goal.units[at]);
    let distance = |found: &Finding| {
        let apart =
            found.intervals.iter().enumerate().map(|(at, x)| (*x - point[at]).mag() / size(at));
        apart.fold(0.0, f64::max)
    };
    for share in NEIGHBOURHOODS {
        let mut near = goal.with_own_halt();
        for at in (0..point.len()).filter(|&at| goal.is_free(at)) {
            near.restrict(at, Interval::UNIT * (share * size(at)) + point[at]);
        }
        let searched = solve(near)?;
        let roots = searched.findings.into_iter().filter(|found| found.status == Status::Unique);
        let root = roots.min_by(|a, b| distance(a).total_cmp(&distance(b)));
        if root.is_some() || searched.limit.is_some() {
            return Ok(root);
        }
    }
    Ok(None)
}
