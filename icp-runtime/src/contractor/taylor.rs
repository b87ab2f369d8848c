//! Box consistency on the Taylor (mean-value) extension, from the paper's footnote.
//!
//! That extension, `f(c) + Σ F′ⱼ(I)·(Xⱼ − cⱼ)`, is linear in each `Xⱼ`. So its operators need no
//! search: each is one division.

use super::{Infeasible, Region};
use crate::Interval;
use crate::number::Regularity;
use crate::operator::{Evaluator, Instance};

#[derive(Clone)]
pub(super) struct Taylor {
    evaluator: Evaluator,
    gradient: Vec<Interval>,
    centre: Vec<Interval>,
    earlier: Vec<Interval>,
}

impl Taylor {
    pub(super) fn new(instance: &Instance) -> Self {
        let room = vec![Interval::ZERO; instance.network.variables];
        Self {
            evaluator: Evaluator::new(instance),
            gradient: room.clone(),
            centre: room.clone(),
            earlier: room,
        }
    }

    /// Runs `natural`, and these operators in turn with it, until they no longer gain.
    pub(super) fn alternate(
        taylor: Option<&mut Self>,
        region: &mut Region,
        mut natural: impl FnMut(&mut Region) -> Result<(), Infeasible>,
    ) -> Result<(), Infeasible> {
        natural(region)?;
        let Some(taylor) = taylor else { return Ok(()) };
        loop {
            let mut gained = false;
            for constraint in 0..region.instance.network.constraints.len() {
                gained |= taylor.revise(constraint, region)?;
            }
            if !region.consistent {
                natural(region)?;
            }
            if !gained || region.should_stop() {
                return Ok(());
            }
        }
    }

    /// Applies each operator of one constraint. Returns whether a variable lost a tenth.
    fn revise(&mut self, constraint: usize, region: &mut Region) -> Result<bool, Infeasible> {
        let network = region.instance.network;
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
