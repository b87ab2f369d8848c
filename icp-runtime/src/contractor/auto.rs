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
    repeated: super::repeated::Repeated,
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
        let repeated = super::repeated::Repeated::of(instance);
        let shaving = network.cost * (network.variables as u64).min(8);
        let costs = [newton.cost(), relaxation.cost(), shaving, 2 * shaving, repeated.cost()];
        Self {
            instance: Arc::clone(instance),
            forward_backward: ForwardBackward::of(instance),
            shaving: Shaving::of(instance),
            relaxation,
            newton,
            repeated,
            payoff: Payoff::new(costs.map(|cost| cost.max(1) as f64)),
            ranking: (0..network.variables).collect(),
            work: 0,
        }
    }

    fn work(&self) -> u64 {
        self.work
            + self.repeated.work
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
            Stage::Box => self.repeated.applies() && knob(30, 1.0) > 0.0,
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
            Stage::Box => self.repeated.contract(region)?,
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

        // A split halves one variable and doubles the work, so the more variables there are, the less
        // a stage must gain in each to be the better choice.
        let leniency = (knob(18, 20.0) / network.variables as f64).min(1.0);
        // A stage is ready again once the box has shrunk enough since it last began.
        let mut ready_below =
            STAGES.map(|stage| if self.applies(stage) { f64::INFINITY } else { f64::NEG_INFINITY });
        while region.intervals().iter().any(|x| x.span() > region.resolution) {
            let Some(stage) = self.payoff.choose(size, leniency, |stage| size < ready_below[stage])
            else {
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
            if knob(39, 0.0) > 1.0 {
                eprintln!(
                    "{stage} {size:.3} -> {after:.3} work {} {outcome:?}",
                    self.work() - work
                );
            }
            outcome?;
            (ready_below[stage], size) =
                (size - leniency * if stage < 2 { knob(17, 0.3) } else { knob(13, 0.5) }, after);
            if self.work() - work > 2000 && region.should_stop() {
                break;
            }
        }
        Ok(())
    }
}
