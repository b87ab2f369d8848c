//! The node of a block whose relaxation is convex: HC4, one local descent, and the bound by its tangent.
//! That is as strong as the other contractors can be, and costs far less.

use super::point::centre;
use super::upper_bounding::UpperBounding;
use crate::tuning::optimization::convex::{FEWEST_VARIABLES, LONGEST_WAIT};
use icp_core::bound::{Block, Tangent};
use icp_core::budget::Budget;
use icp_core::contract::ForwardBackward;
use icp_core::region::{Refuted, Region};
use std::sync::Arc;

pub(super) struct ConvexPolicy {
    block: Arc<Block>,
    propagation: ForwardBackward,
    tangent: Tangent,
    /// When it is next tried. Each node that it neither refutes nor divides doubles the wait.
    pub(super) tries: Budget,
    /// A rough count of the operations so far.
    pub(super) work: u64,
}

impl ConvexPolicy {
    pub(super) fn new(block: &Arc<Block>) -> Option<Self> {
        (block.level() >= FEWEST_VARIABLES).then_some(())?;
        Some(Self {
            tangent: Tangent::new(block, &block.outer)?,
            block: Arc::clone(block),
            propagation: ForwardBackward::of(&block.relaxed),
            tries: Budget::new(0.0, LONGEST_WAIT),
            work: 0,
        })
    }

    /// Narrows the region to its points up to the `cut`, and returns the minimiser of its relaxation if
    /// that was found.
    pub(super) fn contract(
        &mut self,
        region: &mut Region,
        cut: f64,
        local: &mut UpperBounding,
    ) -> Result<Option<Vec<f64>>, Refuted> {
        region.check_constants()?;
        self.block.discard_above(region, cut)?;
        self.propagation.propagate_integers(region)?;
        let (x, before) = (&region.intervals()[..self.block.level()], local.work());
        let mut point = centre(x);
        let is_feasible = local.relax(&mut point, x);
        self.work += local.work() - before;
        // The multipliers of a descent that fails have grown toward a proof that it must.
        local.anchor().into_iter().try_for_each(|anchor| self.tangent.bound(region, anchor))?;
        region.round_integers()?;
        Ok(is_feasible.then_some(point))
    }
}
