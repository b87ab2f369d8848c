//! The default propagation: every contractor, each for as long as it pays.

use super::payoff::{Payoff, log_width};
use super::region::constructor;
use super::{Contractor, ForwardBackward, Infeasible, Newton, Region, Relaxation, Shaving};
use crate::knob;
use crate::operator::Instance;
use std::sync::Arc;

#[derive(Clone, Copy, PartialEq)]
enum Stage {
    Newton,
    Relaxation,
    /// Shaving of the variables with the most impact.
    ShaveFirst,
    ShaveRest,
    Box,
}

const STAGES: [Stage; 5] =
    [Stage::Newton, Stage::Relaxation, Stage::ShaveFirst, Stage::ShaveRest, Stage::Box];

/// What [`Propagation::Auto`](crate::Propagation::Auto) runs at each node: forward-backward
/// propagation, and then Newton, linear relaxation and shaving in the order of their recent gains.
#[derive(Clone)]
pub struct Auto {
    instance: Arc<Instance>,
    forward_backward: ForwardBackward,
    shaving: Shaving,
    relaxation: Relaxation,
    newton: Newton,
    bc: Option<super::BcPhi>,
    payoff: Payoff<{ STAGES.len() }>,
    /// The variables, those with the most impact first.
    ranking: Vec<usize>,
    /// The work that the contractors do not count themselves.
    work: u64,
}

constructor!(Auto);

impl Auto {
    pub(crate) fn of(instance: &Arc<Instance>) -> Self {
        let network = instance.network;
        let (relaxation, newton) = (Relaxation::of(instance), Newton::of(instance));
        let shaving = network.cost * (network.variables as u64).min(8);
        let costs = [newton.cost(), relaxation.cost(), shaving, 2 * shaving, 3 * shaving];
        Self {
            instance: Arc::clone(instance),
            forward_backward: ForwardBackward::of(instance),
            shaving: Shaving::of(instance),
            relaxation,
            newton,
            bc: (knob(30, 0.0) > 0.0).then(|| super::BcPhi::with_phi(instance, 0.0)),
            payoff: Payoff::new(costs.map(|cost| cost.max(1) as f64)),
            ranking: (0..network.variables).collect(),
            work: 0,
        }
    }

    fn work(&self) -> u64 {
        self.work
            + self.forward_backward.propagator.work
            + self.shaving.propagator.work
            + self.relaxation.work()
    }

    fn leaders(&self) -> usize {
        (self.ranking.len() as f64 * knob(10, 0.4)).ceil() as usize
    }

    fn applies(&self, stage: Stage) -> bool {
        match stage {
            Stage::Newton => self.newton.applies() && knob(12, 1.0) > 0.0,
            Stage::Relaxation => self.relaxation.applies() && knob(11, 1.0) > 0.0,
            Stage::ShaveFirst => knob(10, 0.4) > 0.0,
            Stage::ShaveRest => self.leaders() < self.ranking.len() && knob(14, 1.0) > 0.0,
            Stage::Box => self.bc.is_some(),
        }
    }

    fn run(&mut self, stage: Stage, region: &mut Region) -> Result<(), Infeasible> {
        let (first, rest) = self.ranking.split_at(self.leaders());
        let before = log_width(region.intervals(), region.resolution);
        match stage {
            Stage::ShaveFirst => return self.shaving.shave_each(region, first),
            Stage::ShaveRest => return self.shaving.shave_each(region, rest),
            Stage::Relaxation => self.relaxation.contract(region)?,
            Stage::Newton => {
                self.work += self.newton.cost();
                self.newton.contract(region)?;
            }
            Stage::Box => {
                let evaluations = region.evaluations;
                let outcome = self.bc.as_mut().unwrap().contract(region);
                self.work += 10 * (region.evaluations - evaluations);
                outcome?;
            }
        }
        // These narrow the variables alone, which leaves the other cells behind.
        let gain = before - log_width(region.intervals(), region.resolution);
        if gain > knob(15, 0.02) && (stage != Stage::Newton || gain < knob(16, 2.0)) {
            self.forward_backward.contract(region)?;
        }
        Ok(())
    }
}

impl Contractor for Auto {
    fn contract(&mut self, region: &mut Region) -> Result<(), Infeasible> {
        let network = self.instance.network;
        let (mut work, before) = (self.work(), log_width(region.intervals(), region.resolution));
        self.work += 4 * network.cost;
        self.forward_backward.contract(region)?;
        let mut size = log_width(region.intervals(), region.resolution);
        self.payoff.record_node(before - size, (self.work() - work) as f64);
        if !region.impact.is_empty() {
            self.ranking.sort_by(|&a, &b| region.impact[b].total_cmp(&region.impact[a]));
        }

        // A stage is ready again once the box has shrunk enough since it last began.
        let mut ready_below =
            STAGES.map(|stage| if self.applies(stage) { f64::INFINITY } else { f64::NEG_INFINITY });
        while region.intervals().iter().any(|x| x.span() > region.resolution) {
            let Some(stage) = self.payoff.choose(size, |stage| size < ready_below[stage]) else {
                break;
            };
            work = self.work();
            let outcome = self.run(STAGES[stage], region);
            let after = log_width(region.intervals(), region.resolution);
            self.payoff.record(
                stage,
                size,
                outcome.ok().map(|()| size - after),
                (self.work() - work + 1) as f64,
            );
            outcome?;
            (ready_below[stage], size) =
                (size - if stage < 2 { knob(17, 0.3) } else { knob(13, 0.5) }, after);
            if self.work() - work > 2000 && region.should_stop() {
                break;
            }
        }
        Ok(())
    }
}
