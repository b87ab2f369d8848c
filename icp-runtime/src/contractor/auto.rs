//! The default propagation: every contractor, each for as long as it pays.

use super::region::constructor;
use super::{Contractor, ForwardBackward, Infeasible, Newton, Region, Relaxation, Shaving};
use crate::operator::Instance;
use crate::{Interval, knob};
use std::sync::Arc;

/// What [`Propagation::Auto`](crate::Propagation::Auto) runs at each node.
#[derive(Clone)]
pub struct Auto {
    forward_backward: ForwardBackward,
    shaving: Shaving,
    relaxation: Relaxation,
    newton: Newton,
    before: Vec<Interval>,
    order: Vec<usize>,
}

constructor!(Auto);

#[inline(always)]
pub(super) fn share_kept(before: Interval, after: Interval, resolution: f64) -> f64 {
    let floor = resolution.max(1e-300);
    after.span().min(f64::MAX).max(floor) / before.span().min(f64::MAX).max(floor)
}

impl Auto {
    pub(crate) fn of(instance: &Arc<Instance>) -> Self {
        Self {
            forward_backward: ForwardBackward::of(instance),
            shaving: Shaving::of(instance),
            relaxation: Relaxation::of(instance),
            newton: Newton::of(instance),
            before: Vec::new(),
            order: (0..instance.network.variables).collect(),
        }
    }

    fn gain(&mut self, region: &Region) -> f64 {
        let pairs = self.before.iter().zip(region.intervals());
        let gain = pairs.map(|(&a, &b)| -share_kept(a, b, region.resolution).log2()).sum::<f64>();
        self.before.clear();
        self.before.extend(region.intervals());
        gain / self.before.len() as f64
    }
}

impl Contractor for Auto {
    fn contract(&mut self, region: &mut Region) -> Result<(), Infeasible> {
        self.forward_backward.contract(region)?;
        self.gain(region);
        let _ = (self.relaxation.cost(), self.relaxation.work(), self.newton.cost(region));
        if !region.impact.is_empty() {
            self.order.sort_by(|&a, &b| region.impact[b].total_cmp(&region.impact[a]));
        }
        loop {
            let mut total = 0.0;
            if knob(10, 1.0) > 0.0 {
                let mut it = self
                    .order
                    .iter()
                    .copied()
                    .take((knob(10, 1.0) * self.order.len() as f64).ceil() as usize);
                self.shaving.shave_each(region, &mut |_, _| it.next())?;
                total += self.gain(region);
            }
            while knob(12, 1.0) > 0.0 {
                self.newton.contract(region)?;
                let gain = self.gain(region);
                total += gain;
                if gain < 0.5 {
                    break;
                }
            }
            if region.intervals().iter().all(|x| x.span() <= region.resolution) {
                return Ok(());
            }
            while knob(11, 1.0) > 0.0 {
                self.relaxation.contract(region)?;
                let gain = self.gain(region);
                total += gain;
                if gain < 0.02 {
                    break;
                }
                self.forward_backward.contract(region)?;
                total += self.gain(region);
                if gain < 0.3 {
                    break;
                }
            }
            if total < knob(13, 0.5) || region.should_stop() {
                return Ok(());
            }
        }
    }
}
