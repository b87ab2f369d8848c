//! The contractors that work on one network: the written one, or its recast form.

use crate::algebra::Recast;
use crate::contractor::{
    Consistency, Contractor, ForwardBackward, Infeasible, Region, Relaxation, Shaving,
};
use crate::model::Instance;
use std::sync::Arc;

/// The passes of one propagation. One that creeps on for longer must compete with the other stages.
const PASSES: u64 = 12;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Step {
    Propagate,
    Relax,
    /// Shaving of the variables with the most impact.
    ShaveLeaders,
    ShaveOthers,
}

#[derive(Clone)]
pub(super) struct Form {
    propagation: ForwardBackward,
    relaxation: Relaxation,
    shaving: Shaving,
    /// What a unit of work in lanes counts as.
    slowness: u64,
    /// Whether the last propagation came to rest.
    pub(super) at_rest: bool,
}

impl Form {
    pub(super) fn of(instance: &Arc<Instance>) -> Self {
        Self {
            propagation: ForwardBackward::of(instance),
            relaxation: Relaxation::of(instance),
            shaving: Shaving::of(instance).impatient(),
            slowness: instance.backend.slowness(),
            at_rest: false,
        }
    }

    pub(super) fn work(&self) -> u64 {
        self.slowness * (self.propagation.work() + self.shaving.work()) + self.relaxation.work()
    }

    /// A guess at the work of a step, or `None` if it can do nothing here.
    pub(super) fn cost(&self, step: Step, instance: &Instance) -> Option<u64> {
        let (network, relaxation) = (&instance.network, &self.relaxation);
        let shaving = network.cost * (network.variables as u64).min(8);
        match step {
            Step::Propagate => Some(2 * network.cost),
            Step::Relax => relaxation.applies().then(|| relaxation.cost()),
            Step::ShaveLeaders => Some(shaving),
            Step::ShaveOthers => (network.variables > 1).then_some(2 * shaving),
        }
    }

    /// Takes the variables to shave: the leaders, and then the others.
    pub(super) fn run(
        &mut self,
        step: Step,
        region: &mut Region,
        (leaders, others): (&[usize], &[usize]),
    ) -> Result<(), Infeasible> {
        match step {
            Step::Propagate => self.at_rest = self.propagation.propagate(region, PASSES)?,
            Step::Relax => self.relaxation.contract(region)?,
            Step::ShaveLeaders => self.shaving.shave_each(region, leaders)?,
            Step::ShaveOthers => self.shaving.shave_each(region, others)?,
        }
        Ok(())
    }
}

/// The recast form, with its own cells for the box at hand.
#[derive(Clone)]
pub(crate) struct Second {
    recast: Arc<Recast>,
    pub(super) form: Form,
    region: Region,
    loaded: bool,
}

impl Second {
    pub(crate) fn new(recast: Arc<Recast>) -> Self {
        let (form, region) = (Form::of(&recast.instance), Region::blank(&recast.instance));
        Self { recast, form, region, loaded: false }
    }

    pub(super) fn cost(&self, step: Step) -> Option<u64> {
        self.form.cost(step, &self.recast.instance)
    }

    /// Call for each new box.
    pub(super) fn forget(&mut self) {
        self.loaded = false;
    }

    /// The two networks have the same solutions, so each may narrow the variables of the other.
    pub(super) fn run(
        &mut self,
        step: Step,
        written: &mut Region,
        ranking: (&[usize], &[usize]),
    ) -> Result<(), Infeasible> {
        if std::mem::replace(&mut self.loaded, true) {
            narrow_to(&mut self.region, written)?;
        } else {
            self.region.load(self.recast.cells_on(&written.cells), Consistency::Unknown);
            self.region.resolution = written.resolution;
            self.region.alarm.clone_from(&written.alarm);
        }
        self.form.run(step, &mut self.region, ranking)?;
        narrow_to(written, &self.region)
    }
}

/// Each step once.
impl Contractor for Second {
    fn contract(&mut self, region: &mut Region) -> Result<(), Infeasible> {
        let variables = Vec::from_iter(0..region.intervals().len());
        self.forget();
        let mut steps = [Step::Propagate, Step::Relax, Step::ShaveLeaders].into_iter();
        steps.try_for_each(|step| self.run(step, region, (&variables, &[])))
    }
}

fn narrow_to(region: &mut Region, other: &Region) -> Result<(), Infeasible> {
    other.intervals().iter().enumerate().try_for_each(|(variable, &x)| region.narrow(variable, x))
}
