//! The contractors that work on one form of the system: as it was written, or reformulated.

use super::payoff::size_of;
use crate::tuning::contraction::forms::{HC4_PASSES, SHAVING_PASSES};
use crate::tuning::contraction::stages::{LEADING_SHARE, WORTH_PROPAGATING};
use icp_core::contract::{ForwardBackward, RecastRegion, Relaxation, Shaving};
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
pub(super) struct Form {
    instance: Arc<Instance>,
    /// The reformulated system's own region. The written one has none.
    pub(super) mirror: Option<RecastRegion>,
    propagation: ForwardBackward,
    relaxation: Relaxation,
    shaving: Shaving,
    /// Whether the last propagation reached its fixed point.
    pub(super) at_rest: bool,
    /// The size of the box when its subexpressions were last narrowed.
    pub(super) followed: f64,
}

impl Form {
    pub(super) fn of(instance: &Arc<Instance>, mirror: Option<RecastRegion>) -> Self {
        Self {
            instance: Arc::clone(instance),
            mirror,
            propagation: ForwardBackward::of(instance),
            relaxation: Relaxation::of(instance),
            shaving: Shaving::of(instance).impatient(),
            at_rest: false,
            followed: f64::MAX,
        }
    }

    pub(super) fn work(&self) -> u64 {
        let in_lanes = self.propagation.work() + self.shaving.work();
        self.instance.backend.slowness() * in_lanes + self.relaxation.work()
    }

    /// A guess at the work of a method, or `None` if it can do nothing here.
    pub(super) fn cost(&self, method: Method) -> Option<u64> {
        let (variables, network) = (self.instance.network.variables, &self.instance.network);
        let pass = network.cost * self.instance.backend.slowness();
        let shaving = pass * (variables as u64).min(SHAVING_PASSES);
        match method {
            Method::Propagate => Some(2 * pass),
            Method::Relax => self.relaxation.applies().then(|| self.relaxation.cost()),
            Method::ShaveLeaders => Some(shaving),
            Method::ShaveOthers => (variables > 1).then_some(2 * shaving),
        }
    }

    /// Runs one method, and returns the box's new size. Shaving takes its variables from the `ranking`.
    pub(super) fn run(
        &mut self,
        method: Method,
        region: &mut Region,
        ranking: &[usize],
    ) -> Result<f64, Refuted> {
        let (leaders, others) =
            ranking.split_at((ranking.len() as f64 * LEADING_SHARE).ceil() as usize);
        let mut step = |region: &mut Region| match method {
            Method::Propagate => {
                self.propagation.propagate(region, HC4_PASSES).map(|at_rest| self.at_rest = at_rest)
            }
            Method::Relax => self.relaxation.contract(region),
            Method::ShaveLeaders => self.shaving.shave_each(region, leaders),
            Method::ShaveOthers => self.shaving.shave_each(region, others),
        };
        match &mut self.mirror {
            Some(mirror) => mirror.run(region, &mut step)?,
            None => step(region)?,
        }
        let size = size_of(region);
        if method != Method::Relax {
            self.followed = size;
        }
        Ok(size)
    }

    /// Whether the box has shrunk to this `size` since its subexpressions were narrowed.
    pub(super) fn is_behind(&self, size: f64) -> bool {
        self.followed - size > WORTH_PROPAGATING
    }

    /// Runs HC4 if the form is behind a box of this `size`, and returns the box's new size.
    pub(super) fn follow(&mut self, region: &mut Region, size: f64) -> Result<f64, Refuted> {
        if self.is_behind(size) { self.run(Method::Propagate, region, &[]) } else { Ok(size) }
    }
}
