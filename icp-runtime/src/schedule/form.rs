//! The contractors that work on one form of the system: as it was written, or reformulated.

use crate::tuning::contraction::forms::{HC4_PASSES, SHAVING_PASSES};
use icp_core::contract::{ForwardBackward, Relaxation, Shaving};
use icp_core::region::{Refuted, Region};
use icp_program::Instance;
use std::sync::Arc;

/// A contractor that can run on either form.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Method {
    Propagate,
    Relax,
    /// Shaving of the variables with the largest smear.
    ShaveLeaders,
    /// Shaving of the remaining variables.
    ShaveOthers,
}

#[derive(Clone)]
pub(super) struct FormContractors {
    instance: Arc<Instance>,
    propagation: ForwardBackward,
    /// The linear relaxation and shaving, which are made when first needed.
    costly: Option<Box<(Relaxation, Shaving)>>,
    /// Whether the last propagation reached its fixed point.
    pub(super) at_rest: bool,
}

impl FormContractors {
    pub(super) fn of(instance: &Arc<Instance>) -> Self {
        let propagation = ForwardBackward::of(instance);
        Self { instance: Arc::clone(instance), propagation, costly: None, at_rest: false }
    }

    fn costly(&mut self) -> &mut (Relaxation, Shaving) {
        let instance = &self.instance;
        let make = || Box::new((Relaxation::of(instance), Shaving::of(instance).impatient()));
        self.costly.get_or_insert_with(make)
    }

    pub(super) fn work(&self) -> u64 {
        let (relaxing, shaving) = self
            .costly
            .as_deref()
            .map_or((0, 0), |(relaxation, shaving)| (relaxation.work(), shaving.work()));
        self.instance.backend.slowness() * (self.propagation.work() + shaving) + relaxing
    }

    /// A guess at the work of a method, or `None` if it can do nothing here.
    pub(super) fn cost(&mut self, method: Method) -> Option<u64> {
        let (variables, network) = (self.instance.network.variables, &self.instance.network);
        let pass = network.cost * self.instance.backend.slowness();
        let shaving = pass * (variables as u64).min(SHAVING_PASSES);
        match method {
            Method::Propagate => Some(2 * pass),
            Method::Relax => Some(&self.costly().0).filter(|r| r.applies()).map(Relaxation::cost),
            Method::ShaveLeaders => Some(shaving),
            Method::ShaveOthers => (variables > 1).then_some(2 * shaving),
        }
    }

    pub(super) fn propagate(&mut self, region: &mut Region) -> Result<(), Refuted> {
        self.at_rest = self.propagation.propagate(region, HC4_PASSES)?;
        Ok(())
    }

    /// Runs one method. Shaving takes its variables from `leaders` or from `others`.
    pub(super) fn run(
        &mut self,
        method: Method,
        region: &mut Region,
        (leaders, others): (&[usize], &[usize]),
    ) -> Result<(), Refuted> {
        match method {
            Method::Propagate => self.propagate(region),
            Method::Relax => self.costly().0.contract(region),
            Method::ShaveLeaders => self.costly().1.shave_each(region, leaders),
            Method::ShaveOthers => self.costly().1.shave_each(region, others),
        }
    }
}
