//! HC4: forward-backward propagation.

use super::propagator::Propagator;
use crate::region::{Refuted, Region};
use crate::tuning::contraction::forward_backward::{PASSES, ROUNDED_PASSES, SHARE};
use icp_interval::{Interval, IntervalExt, Job, Lanes};
use icp_program::Instance;
use std::sync::Arc;

/// HC4: evaluates each term and sum, and projects what the constraints allow back on its inputs.
/// Subexpressions that constraints share are narrowed for all of them.
#[derive(Clone)]
pub struct ForwardBackward(Propagator);

impl ForwardBackward {
    /// A rough count of the operations so far.
    pub fn work(&self) -> u64 {
        self.0.work
    }

    pub fn of(instance: &Arc<Instance>) -> Self {
        Self(Propagator::new(&instance.network, instance.backend))
    }

    /// Does the work of at most this many `passes`, and returns whether it came to rest. A value is
    /// removed only if no values of the node's other cells go with it, so no solution is lost.
    pub fn propagate(&mut self, region: &mut Region, passes: u64) -> Result<bool, Refuted> {
        region.check_constants()?;
        region.forget_consistency();
        self.0.backend.run(Pass(&mut self.0, region, passes))
    }

    /// A few passes, and a few more each time that rounding the integer variables has changed one.
    pub fn propagate_integers(&mut self, region: &mut Region) -> Result<(), Refuted> {
        region.round_integers()?;
        for _ in 0..ROUNDED_PASSES {
            self.propagate(region, ROUNDED_PASSES)?;
            if !region.round_integers()? {
                break;
            }
        }
        Ok(())
    }

    pub fn contract(&mut self, region: &mut Region) -> Result<(), Refuted> {
        self.propagate(region, PASSES).map(drop)
    }
}

struct Pass<'a>(&'a mut Propagator, &'a mut Region, u64);

impl Job for Pass<'_> {
    type Output = Result<bool, Refuted>;

    #[inline(always)]
    fn run<L: Lanes>(self) -> Self::Output {
        let Self(propagator, region, passes) = self;
        propagator.load::<L>(&region.cells);
        let network = &region.instance.network;
        propagator.wake_all(network);
        let at_rest = propagator.run(network, 1, SHARE, passes * network.cost, &region.alarm);
        if propagator.reviser.live == 0 {
            return Err(Refuted);
        }
        for (cell, pack) in region.cells.iter_mut().zip(&propagator.cells) {
            *cell = Interval::between(pack.lo[0], pack.hi[0]);
        }
        Ok(at_rest)
    }
}
