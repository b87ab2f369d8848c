//! Diagnoses what keeps a gap open, from the boxes that a search has left.

use super::gap::signed;
use super::{Checkpoint, Optimized, Outcome};
use icp_core::alarm::Limit;
use icp_core::proof::Cause;
use icp_interval::{IntervalExt, VAST};
use icp_program::distinct;

pub(crate) struct Hindrance {
    pub(crate) cause: Cause,
    /// With the cause `Tail`, the variables that need bounds, in ascending order.
    pub(crate) variables: Vec<usize>,
}

/// The variables that reach far out in the boxes which hold a tree's lower bound down.
fn far_out(tree: &Checkpoint) -> impl Iterator<Item = usize> {
    let least = tree.open.iter().map(|x| x.objective().lo()).fold(f64::INFINITY, f64::min);
    let boxes = tree.open.iter().filter(move |x| x.objective().lo() <= least);
    let sides = boxes.chain(&tree.summary.poles).flat_map(|x| x.x().iter().zip(&tree.variables));
    sides.filter(|(x, _)| x.mag() > VAST).map(|(_, &variable)| variable)
}

impl Optimized {
    /// `None` if the gap is closed, or the objective seems unbounded.
    pub(crate) fn hindrance(&self) -> Option<Hindrance> {
        matches!(self.outcome, Outcome::Unproved | Outcome::Open).then_some(())?;
        let mut variables = distinct(self.trees.iter().flat_map(far_out));
        let has_begun = self.stats.splits > 0 || self.limit.is_none();
        let has_bound = signed(self.sense(), self.value).lo().is_finite();
        let cause = match (self.outcome, self.limit) {
            (Outcome::Unproved, _) => Cause::Redundant,
            (Outcome::Open, _) if has_begun && !variables.is_empty() => Cause::Tail,
            (Outcome::Open, _) if self.trees.iter().any(|tree| !tree.summary.poles.is_empty()) => {
                Cause::Pole
            }
            (Outcome::Open, None | Some(Limit::Stalled)) if self.goal.instance.is_thick() => {
                Cause::Parameters
            }
            (Outcome::Open, None | Some(Limit::Stalled)) if !has_bound => Cause::Pole,
            (Outcome::Open, None) => Cause::Rounding,
            _ => Cause::Unexplored,
        };
        variables.retain(|_| cause == Cause::Tail);
        Some(Hindrance { cause, variables })
    }
}
