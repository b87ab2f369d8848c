//! Box consistency where it beats forward-backward propagation: for variables that occur more than
//! once in a constraint.

use crate::schedule::{BcPhi, Schedule};
use crate::tuning::contraction::box_consistency::{
    EVALUATION_WORK, OPERATOR_WORK, SELECTION_OPERATORS, SELECTION_VARIABLES, SLICE_SHARE,
};
use icp_core::budget::Budget;
use icp_core::contract::Narrowing;
use icp_core::region::{Refuted, Region};
use icp_interval::IntervalExt;
use icp_program::{Instance, Network, Node};
use std::sync::Arc;

/// One pass of Narrow_φ over the operators whose variable is repeated. If each variable has several
/// such operators, it is one round of BC_φ instead.
#[derive(Clone)]
pub(super) struct Repeated {
    narrowing: Narrowing,
    bc_phi: Option<Box<BcPhi>>,
    /// Each operator, as its constraint and its variable.
    operators: Vec<(usize, usize)>,
    pub(super) work: u64,
}

/// The variables that reach a constraint along more than one path. `paths` is zero on entry.
fn repeated_in(network: &Network, constraint: usize, paths: &mut [u8]) -> Vec<usize> {
    paths[network.constraints[constraint].cell] = 1;
    for &cell in network.parts[constraint].iter().rev() {
        let (node, own) = (network.node(cell as usize), std::mem::take(&mut paths[cell as usize]));
        for (slot, input) in node.inputs().enumerate() {
            let twice = matches!(node, Node::Term(term) if term.shape.repeated >> slot & 1 == 1);
            paths[input] = (paths[input] + own + u8::from(twice)).min(2);
        }
    }
    let variables = network.dependencies.indices(constraint);
    variables.filter(|&variable| std::mem::take(&mut paths[variable]) > 1).collect()
}

impl Repeated {
    pub(super) fn of(instance: &Arc<Instance>) -> Self {
        let (network, mut operators) = (&instance.network, Vec::new());
        let mut paths = vec![0; network.cells];
        for constraint in 0..network.constraints.len() {
            let variables = repeated_in(network, constraint, &mut paths);
            operators.extend(variables.into_iter().map(|variable| (constraint, variable)));
        }
        let crowded = operators.len() >= SELECTION_OPERATORS * network.variables
            && network.variables >= SELECTION_VARIABLES;
        let bc_phi = crowded.then(|| Box::new(BcPhi::single_round(instance)));
        Self { narrowing: Narrowing::new(instance), bc_phi, operators, work: 0 }
    }

    pub(super) fn applies(&self) -> bool {
        !self.operators.is_empty()
    }

    /// A rough count of the operations in one pass, before any has been measured.
    pub(super) fn cost(&self) -> u64 {
        self.operators.len() as u64 * if self.bc_phi.is_some() { 1 } else { OPERATOR_WORK }
    }
}

impl Schedule for Repeated {
    fn contract(&mut self, region: &mut Region) -> Result<(), Refuted> {
        if let Some(bc_phi) = &mut self.bc_phi {
            let (before, outcome) = (region.evaluations, bc_phi.contract(region));
            self.work +=
                region.instance().network.cost + EVALUATION_WORK * (region.evaluations - before);
            return outcome;
        }
        let mut clock = Budget::clock();
        for &(constraint, variable) in &self.operators {
            let x = region.intervals()[variable];
            if x.span() > region.resolution {
                let phi = if x.is_bounded() { SLICE_SHARE * x.span() } else { 1.0 };
                let outcome = self.narrowing.apply(region, (constraint, variable), phi);
                let work = self.narrowing.take_work();
                self.work += work;
                outcome?;
                // The work of a focus is not counted, and may be that of the whole constraint.
                let focus = region.instance().network.parts[constraint].len() as u64;
                if clock.tick(work + focus) && region.should_stop() {
                    break;
                }
            }
        }
        Ok(())
    }
}
