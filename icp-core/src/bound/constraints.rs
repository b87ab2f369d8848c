//! The constraints of a block without its objective, which in a large fit is nearly all of the program.

use super::block::Block;
use crate::contract::ForwardBackward;
use crate::region::{Consistency, Refuted, Region};
use icp_interval::Interval;
use icp_program::Evaluator;

/// One thread's workspace for them.
pub struct Constraints {
    region: Region,
    propagation: ForwardBackward,
    evaluator: Evaluator,
}

impl Constraints {
    /// Returns `None` if the block has none.
    pub fn new(block: &Block) -> Option<Self> {
        let own = &block.relaxed.network.constraints[..block.objective()];
        let program = (!own.is_empty()).then(|| block.relaxed.network.restricted_to(own))?;
        let instance = block.relaxed.on_program(program);
        Some(Self {
            region: Region::new(&instance, 0.0, &block.goal.alarm),
            propagation: ForwardBackward::of(&instance),
            evaluator: Evaluator::new(&instance),
        })
    }

    /// Narrows a box of the block by HC4. What it discards breaks a constraint, whatever the objective.
    pub fn contract(&mut self, region: &mut Region) -> Result<(), Refuted> {
        self.region.load(region.intervals().to_vec(), Consistency::Unknown);
        self.propagation.contract(&mut self.region)?;
        region.narrow_all(self.region.intervals())
    }

    /// Whether they all hold at a point.
    pub fn hold_at(&mut self, point: &[f64]) -> bool {
        self.evaluator.sweep(&Vec::from_iter(point.iter().map(|&at| Interval::point(at))));
        (0..self.region.instance.network.constraints.len()).all(|row| self.evaluator.holds(row))
    }
}
