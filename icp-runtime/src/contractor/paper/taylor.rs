//! Box consistency on the Taylor (mean-value) extension, from the paper's footnote.
//!
//! That extension, `f(c) + Σ F′ⱼ(I)·(Xⱼ − cⱼ)`, is linear in each `Xⱼ`. So its operators need no
//! search: each is one division.

use crate::Interval;
use crate::contractor::{Consistency, Contractor, Infeasible, Region};
use crate::evaluation::Evaluator;
use crate::model::{Instance, Network, RelationExt};
use icp_interval::{IntervalExt, Regularity};
use std::sync::Arc;

/// The operators of the Taylor extensions, in turn with box consistency on the natural ones.
pub(crate) struct Taylor {
    natural: Box<dyn Contractor + Send>,
    network: Arc<Network>,
    evaluator: Evaluator,
    gradient: Vec<Interval>,
    centre: Vec<Interval>,
    earlier: Vec<Interval>,
}

impl Contractor for Taylor {
    fn contract(&mut self, region: &mut Region) -> Result<(), Infeasible> {
        self.natural.contract(region)?;
        loop {
            let mut gained = false;
            for constraint in 0..region.instance.network.constraints.len() {
                gained |= self.revise(constraint, region)?;
            }
            if region.consistency != Consistency::Reached {
                self.natural.contract(region)?;
            }
            if !gained || region.should_stop() {
                return Ok(());
            }
        }
    }
}

impl Taylor {
    pub(crate) fn new(instance: &Instance, natural: Box<dyn Contractor + Send>) -> Self {
        let room = vec![Interval::ZERO; instance.network.variables];
        Self {
            natural,
            network: Arc::clone(&instance.network),
            evaluator: Evaluator::new(instance),
            gradient: room.clone(),
            centre: room.clone(),
            earlier: room,
        }
    }

    /// Applies each operator of one constraint. Returns whether a variable lost a tenth.
    fn revise(&mut self, constraint: usize, region: &mut Region) -> Result<bool, Infeasible> {
        let network = &self.network;
        let variables =
            network.dependencies.variables_of(constraint).iter().map(|&variable| variable as usize);
        self.evaluator.sweep_one(constraint, region.intervals(), true);
        // The mean value theorem needs the function defined and free of jumps on the whole box.
        if self.evaluator.regularity(constraint) < Regularity::Lipschitz {
            return Ok(false);
        }
        self.evaluator.gradient(constraint, &mut self.gradient);
        variables.clone().for_each(|variable| {
            self.centre[variable] = Interval::point(region.cells[variable].mid())
        });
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
            gained |= region.cells[variable].span() < 0.9 * x.span();
            allowed -= slope * offset;
        }
        Ok(gained)
    }
}
