//! Box consistency on the Taylor (mean-value) extension, from the paper's footnote.
//!
//! That extension, `f(c) + Σ F′ⱼ(I)·(Xⱼ − cⱼ)`, is linear in each `Xⱼ`. So its operators need no
//! search: each is one division.

use crate::region::{Refuted, Region};
use crate::tuning::contraction::taylor::GAIN;
use icp_interval::{Interval, IntervalExt, Regularity};
use icp_program::{Evaluator, Instance, Network, RelationExt};
use std::sync::Arc;

/// The operators of the Taylor extensions.
pub struct Taylor {
    network: Arc<Network>,
    evaluator: Evaluator,
    gradient: Vec<Interval>,
    centre: Vec<Interval>,
    earlier: Vec<Interval>,
}

impl Taylor {
    pub fn new(instance: &Instance) -> Self {
        let room = vec![Interval::ZERO; instance.network.variables];
        Self {
            network: Arc::clone(&instance.network),
            evaluator: Evaluator::new(instance),
            gradient: room.clone(),
            centre: room.clone(),
            earlier: room,
        }
    }

    /// Applies each operator of one constraint, and returns whether a variable lost much. By the mean
    /// value theorem the extension encloses the function, so each solution satisfies it.
    pub fn revise(&mut self, constraint: usize, region: &mut Region) -> Result<bool, Refuted> {
        let network = &self.network;
        let variables = network.dependencies.indices(constraint);
        self.evaluator.sweep_one(constraint, region.intervals(), true);
        // The mean value theorem needs the function defined and free of jumps on the whole box.
        if self.evaluator.regularity(constraint) < Regularity::Lipschitz {
            return Ok(false);
        }
        self.evaluator.gradient(constraint, &mut self.gradient);
        variables.clone().for_each(|v| self.centre[v] = Interval::point(region.cells[v].mid()));
        self.evaluator.sweep_one(constraint, &self.centre, false);

        let mut sum = self.evaluator.value(constraint);
        for (position, variable) in variables.clone().enumerate() {
            self.earlier[position] = sum;
            sum += self.gradient[position] * (region.cells[variable] - self.centre[variable]);
        }
        let (mut allowed, mut gained) = (network.constraints[constraint].relation.target(), false);
        for (position, variable) in variables.enumerate().rev() {
            let (x, centre, slope) =
                (region.cells[variable], self.centre[variable], self.gradient[position]);
            let offset = (allowed - self.earlier[position]).mul_rev(slope, x - centre);
            region.narrow(variable, centre + offset)?;
            gained |= region.cells[variable].span() < GAIN * x.span();
            allowed -= slope * offset;
        }
        Ok(gained)
    }
}
