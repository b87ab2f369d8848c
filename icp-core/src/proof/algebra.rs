//! What exact algebra and series add to the proofs, where intervals alone would never decide a box.

use super::{Prover, boxes_meet, is_within};
use crate::region::{Refuted, Region};
use crate::symbolic::{is_least_where_tight, is_never_negative};
use icp_interval::{Interval, IntervalExt};
use icp_program::Relation;

impl Prover {
    /// Has the goal look for redundant equations and trivial roots, and for bounds on all the roots if
    /// `x` is in a tail. Exact algebra is slow, so this waits for a box that cannot be decided without
    /// it. Returns whether this prover has learnt anything since the last call.
    pub fn call_on_algebra(&mut self, x: &[Interval]) -> bool {
        let goal = &self.goal;
        let count = usize::from(!goal.find_coincidences().is_empty())
            + usize::from(goal.known_bounds().is_some() || goal.is_in_tail(x));
        if goal.is_in_tail(x) {
            goal.find_bounds();
        }
        let is_news = std::mem::replace(&mut self.algebra_seen, count) < count;
        self.drop_redundant() || is_news
    }

    /// Whether what algebra has found so far leaves no solution in a box.
    pub fn is_ruled_out(&mut self, x: &[Interval]) -> bool {
        let (goal, evaluator) = (&self.goal, &mut self.whole.evaluator);
        let (bounds, coincidences) = (goal.known_bounds(), goal.known_coincidences());
        if (bounds.is_none() && coincidences.is_empty()) || !is_within(x, &goal.outer) {
            return false;
        }
        bounds.is_some_and(|bounds| !bounds.as_ref().is_ok_and(|bounds| boxes_meet(bounds, x)))
            || coincidences
                .iter()
                .any(|own| own.rules_out(x, (&goal.instance.network, evaluator), &goal.alarm))
    }

    /// Narrows a region by what algebra has found so far, which is true of every solution in the domain.
    #[inline]
    pub fn apply_algebra(&mut self, region: &mut Region) -> Result<(), Refuted> {
        if self.is_ruled_out(region.intervals()) {
            return Err(Refuted);
        }
        match self.goal.known_bounds() {
            Some(Ok(bounds)) if is_within(region.intervals(), &self.goal.outer) => {
                region.narrow_all(bounds)
            }
            _ => Ok(()),
        }
    }

    /// Whether a box that algebra has not ruled out lies so near the trivial roots that floats could
    /// not tell another from them.
    pub fn is_by_trivial_roots(&self, x: &[Interval]) -> bool {
        self.goal.known_coincidences().iter().any(|own| own.is_near(x))
    }

    /// Fails if a strict inequality holds nowhere in `x`, although its sides may touch there.
    pub fn check_strict(&mut self, row: usize, x: &[Interval]) -> Result<(), Refuted> {
        let goal = self.goal.clone();
        let network = &goal.instance.network;
        if network.constraints[row].relation != Relation::Less {
            return Ok(());
        }
        let free = Vec::from_iter(network.dependencies.indices(row).filter(|&v| goal.is_free(v)));
        if is_never_negative(goal.setting(), x, row)
            || is_least_where_tight(goal.setting(), x, row, &free)
        {
            return Err(Refuted);
        }
        // In one variable, a series about a round value sees a contact of any order.
        match (&free[..], self.expander()) {
            (&[variable], Some(expander)) if x[variable].is_bounded() => {
                expander.check_about(row, x, variable)
            }
            _ => Ok(()),
        }
    }
}
