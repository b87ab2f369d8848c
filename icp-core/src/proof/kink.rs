//! Decides a box at a kink of `min` or `max`, where the compiled slopes are too wide for Newton.
//!
//! Those slopes are taken in each operand apart, so both operands seem to count at once, or neither. The
//! tape gives the hull of the two operands' own slopes.

use super::{Prover, Status, Verdict};
use crate::tuning::proof::thick::MOST_SLOPES;
use icp_interval::{Binary, Interval, Op, Regularity};
use icp_program::Network;

pub(super) fn has_extremes(network: &Network) -> bool {
    let mut ops = network.varying().iter().flat_map(|node| node.ops());
    ops.any(|op| matches!(op, Op::Binary(Binary::Min | Binary::Max, ..)))
}

/// These proofs are for a square system.
impl Prover {
    /// Whether the equations have a kink in `x`, and one root at most.
    pub(super) fn is_alone_across_kinks(&mut self, x: &[Interval]) -> bool {
        let (goal, system) = (&self.goal, &mut self.whole);
        if !self.has_extremes
            || system.linearise(x, Regularity::Smooth)
            || !system.linearise(x, Regularity::Lipschitz)
        {
            return false;
        }
        let network = &goal.instance.network;
        let is_cheap = system.columns.len() as u64 * network.cost <= MOST_SLOPES;
        let Some(tape) = network.tape().filter(|_| is_cheap) else { return false };
        let values = tape.values(x, goal.instance.parameters());
        let slopes =
            Vec::from_iter(system.columns.iter().map(|&v| tape.tangents(v, &values, |_| false)));
        let entry = |row: usize, column: usize| slopes[column][tape.constraints[row].cell];
        system.is_regular_with(entry, x, &goal.alarm)
    }

    /// A box that holds a solution, and one root at most, holds exactly one.
    pub(super) fn isolate_on_kink(&mut self, x: &[Interval]) -> Option<Verdict> {
        self.is_alone_across_kinks(x).then_some(())?;
        let point = self.goal.simplest_of(x);
        let root = match self.is_solved_by(&point) {
            true => point,
            false => {
                Some(self.witness(x)?.0.intervals).filter(|own| self.is_alone_across_kinks(own))?
            }
        };
        Some(Verdict::proved(Status::Unique, root))
    }
}
