//! Table 1: BC3, which reaches box consistency by propagation over the narrowing operators.
//!
//! An *operator* narrows one variable by one constraint. The paper's recursion is the loop in
//! [`Bc3::propagate`].

use super::stall::Stall;
use crate::schedule::Schedule;
use icp_core::contract::Narrowing;
use icp_core::region::{Consistency, Refuted, Region};
use icp_program::{Instance, Network};
use std::collections::VecDeque;
use std::sync::Arc;

/// Box consistency by a queue of operators, each run to its own fixed point.
#[derive(Clone)]
pub(crate) struct Bc3 {
    narrowing: Narrowing,
    pending: OperatorSet,
    stall: Stall,
}

impl Bc3 {
    /// Table 1. It applies the first operator of `N`, and if that narrows its variable, adds all
    /// that depend on the variable.
    fn propagate(&mut self, region: &mut Region) -> Result<(), Refuted> {
        while let Some(&(constraint, operator)) = self.pending.queue.front() {
            if self.stall.tick(region, *self.narrowing.evaluations()) {
                return Ok(());
            }
            let variable = self.pending.network.dependencies.variable_of(operator);

            let before = region.intervals()[variable];
            self.narrowing.apply(region, (constraint, variable), 0.0)?;
            if region.intervals()[variable] != before {
                self.pending.add_dependants(variable);
            }
            // The operator is idempotent, so its own change does not bring it back.
            self.pending.remove_first();
        }
        region.consistency = Consistency::Reached;
        Ok(())
    }

    pub(crate) fn of(instance: &Arc<Instance>) -> Self {
        let dependencies = &instance.network.dependencies;
        let pending = OperatorSet {
            network: Arc::clone(&instance.network),
            queue: VecDeque::new(),
            queued: vec![false; dependencies.operators()],
            idle: (0..dependencies.constraints())
                .map(|c| dependencies.operators_of(c).len())
                .collect(),
        };
        Self { narrowing: Narrowing::new(instance), pending, stall: Stall::new(false) }
    }
}

impl Schedule for Bc3 {
    fn contract(&mut self, region: &mut Region) -> Result<(), Refuted> {
        region.check_constants()?;
        match region.consistency {
            Consistency::ButFor(variable) => self.pending.add_dependants(variable),
            _ => (0..self.pending.idle.len()).for_each(|constraint| self.pending.add(constraint)),
        }
        self.stall.start(region);
        let outcome = self.propagate(region);
        while !self.pending.queue.is_empty() {
            self.pending.remove_first();
        }
        region.evaluations += std::mem::take(self.narrowing.evaluations());
        outcome
    }
}

/// The paper's `N`: the operators that are to be applied, in a queue with no duplicates.
#[derive(Clone)]
struct OperatorSet {
    network: Arc<Network>,
    /// Each operator's constraint, and its index.
    queue: VecDeque<(usize, usize)>,
    queued: Vec<bool>,
    /// For each constraint, how many of its operators are not queued.
    idle: Vec<usize>,
}

impl OperatorSet {
    /// Adds all the operators of a constraint.
    fn add(&mut self, constraint: usize) {
        if std::mem::take(&mut self.idle[constraint]) > 0 {
            for operator in self.network.dependencies.operators_of(constraint) {
                if !std::mem::replace(&mut self.queued[operator], true) {
                    self.queue.push_back((constraint, operator));
                }
            }
        }
    }

    /// Adds the operators that depend on a variable.
    fn add_dependants(&mut self, variable: usize) {
        for at in 0..self.network.dependencies.constraints_on(variable).len() {
            self.add(self.network.dependencies.constraints_on(variable)[at] as usize);
        }
    }

    fn remove_first(&mut self) {
        if let Some((constraint, operator)) = self.queue.pop_front() {
            self.queued[operator] = false;
            self.idle[constraint] += 1;
        }
    }
}
