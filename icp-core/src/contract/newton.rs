//! Multivariate interval Newton as a contractor.

use crate::linear::{Image, Overhang};
use crate::newton::{Method, Subsystem};
use crate::region::{Refuted, Region};
use icp_interval::Regularity;
use icp_program::Instance;
use std::sync::Arc;

/// One interval Newton step on the equations, if they are as many as the continuous variables,
/// or on a square part of them if they are more.
/// Near a regular root it doubles the correct digits.
#[derive(Clone)]
pub struct Newton {
    instance: Arc<Instance>,
    subsystem: Subsystem,
    /// All the equations, if they outnumber the variables.
    surplus: Option<Box<Subsystem>>,
}

impl Newton {
    pub fn of(instance: &Arc<Instance>) -> Self {
        let mut subsystem = Subsystem::new(instance, |_| true);
        if !subsystem.is_square() {
            subsystem = Subsystem::new(instance, |variable| !instance.is_pinned(variable));
        }
        let surplus =
            (subsystem.rows.len() > subsystem.columns.len()).then(|| Box::new(subsystem.clone()));
        Self { instance: Arc::clone(instance), subsystem, surplus }
    }

    pub fn applies(&self) -> bool {
        (self.subsystem.is_square() || self.surplus.is_some()) && !self.subsystem.columns.is_empty()
    }

    /// A rough count of the operations in one step.
    pub fn cost(&self) -> u64 {
        let network = &self.instance.network;
        let entries = network.dependencies.operators() as u64;
        let solving = match self.subsystem.methods(true)[0] {
            Method::Elimination => 16 * entries,
            Method::Preconditioned => (entries + 16) * (network.variables as u64 + 4) / 2,
        };
        3 * network.cost + solving
    }

    /// Takes the step. Every solution is a root of the chosen equations, and a Newton step keeps each
    /// root.
    pub fn contract(&mut self, region: &mut Region) -> Result<(), Refuted> {
        if let Some(whole) = &mut self.surplus
            && !self.subsystem.choose_within(whole, region.intervals(), &region.alarm)
        {
            return Ok(());
        }
        if !self.applies() || !self.subsystem.linearise(region.intervals(), Regularity::Lipschitz) {
            return Ok(());
        }
        region.forget_consistency();
        let x = &mut region.cells[..self.instance.network.variables];
        let method = self.subsystem.methods(self.subsystem.is_bounded(x))[0];
        match self.subsystem.step(x, method, Overhang::Clip, &region.alarm) {
            Image::Empty => Err(Refuted),
            _ => Ok(()),
        }
    }
}
