//! The default propagation: every contractor, each for as long as it pays.

use super::payoff::{Payoff, log_width};
use crate::contractor::classic::Repeated;
use crate::contractor::region::constructor;
use crate::contractor::{
    Contractor, ForwardBackward, Infeasible, Newton, Region, Relaxation, Shaving,
};
use crate::linear::is_contradictory;
use crate::model::Instance;
use icp_interval::{IntervalExt, VAST};
use std::ops::Range;
use std::sync::Arc;

/// The share of the variables that are shaved first.
const LEADERS: f64 = 0.4;

/// A split halves one variable and doubles the work. So beyond this many variables, a stage needs
/// to gain less and less in each of them to be the better choice.
const FEW_VARIABLES: f64 = 20.0;

/// The gains, in bits, after which the other cells are brought up to date with the variables. Above
/// this range Newton is converging, and needs no help.
const WORTH_PROPAGATING: Range<f64> = 0.02..2.0;

/// A stage that does more work than this is followed by a look at the clock.
const LONG: u64 = 2000;

/// The boxes after which a search is long enough to repay a look for an exact contradiction.
const MANY_BOXES: u64 = 1000;

#[derive(Clone, Copy, PartialEq)]
enum Stage {
    Newton,
    Relaxation,
    /// Shaving of the variables with the most impact.
    ShaveLeaders,
    ShaveOthers,
    Repeated,
}

impl Stage {
    const ALL: [Self; 5] =
        [Self::Newton, Self::Relaxation, Self::ShaveLeaders, Self::ShaveOthers, Self::Repeated];

    /// The bits by which the box must shrink, from the start of one run, before the next.
    fn rest(self) -> f64 {
        if matches!(self, Self::Newton | Self::Relaxation) { 0.3 } else { 0.5 }
    }
}

/// What [`Propagation::Auto`](crate::Propagation::Auto) runs at each node: forward-backward
/// propagation, and then Newton, linear relaxation, shaving and box consistency in the order of
/// their recent gains.
#[derive(Clone)]
pub struct Auto {
    instance: Arc<Instance>,
    forward_backward: ForwardBackward,
    shaving: Shaving,
    relaxation: Relaxation,
    newton: Newton,
    repeated: Repeated,
    payoff: Payoff<{ Stage::ALL.len() }>,
    /// The variables, those with the most impact first.
    ranking: Vec<usize>,
    /// The work that the contractors do not count themselves.
    work: u64,
    boxes: u64,
    /// `None` until it has been looked for.
    contradictory: Option<bool>,
}

constructor!(Auto);

impl Auto {
    pub(crate) fn of(instance: &Arc<Instance>) -> Self {
        let network = &instance.network;
        let (relaxation, newton, repeated) =
            (Relaxation::of(instance), Newton::of(instance), Repeated::of(instance));
        let shaving = network.cost * (network.variables as u64).min(8);
        Self {
            payoff: Payoff::new([
                newton.cost(),
                relaxation.cost(),
                shaving,
                2 * shaving,
                repeated.cost(),
            ]),
            instance: Arc::clone(instance),
            forward_backward: ForwardBackward::of(instance),
            shaving: Shaving::of(instance),
            relaxation,
            newton,
            repeated,
            ranking: (0..network.variables).collect(),
            work: 0,
            boxes: 0,
            contradictory: None,
        }
    }

    fn work(&self) -> u64 {
        let propagation = self.forward_backward.work() + self.shaving.work();
        self.work + propagation + self.repeated.work + self.relaxation.work()
    }

    fn leaders(&self) -> usize {
        (self.ranking.len() as f64 * LEADERS).ceil() as usize
    }

    fn applies(&self, stage: Stage) -> bool {
        match stage {
            Stage::Newton => self.newton.applies(),
            Stage::Relaxation => self.relaxation.applies(),
            Stage::ShaveLeaders => true,
            Stage::ShaveOthers => self.leaders() < self.ranking.len(),
            Stage::Repeated => self.repeated.applies(),
        }
    }

    /// Takes the size of the box, and returns its new size.
    fn run(&mut self, stage: Stage, region: &mut Region, before: f64) -> Result<f64, Infeasible> {
        let (leaders, others) = self.ranking.split_at(self.leaders());
        match stage {
            Stage::ShaveLeaders => self.shaving.shave_each(region, leaders)?,
            Stage::ShaveOthers => self.shaving.shave_each(region, others)?,
            Stage::Relaxation => self.relaxation.contract(region)?,
            Stage::Repeated => self.repeated.contract(region)?,
            Stage::Newton => {
                self.work += self.newton.cost();
                self.newton.contract(region)?;
            }
        }
        let after = log_width(region.intervals(), region.resolution);
        let cells_behind = match stage {
            Stage::ShaveLeaders | Stage::ShaveOthers => false,
            Stage::Newton => WORTH_PROPAGATING.contains(&(before - after)),
            Stage::Relaxation | Stage::Repeated => before - after > WORTH_PROPAGATING.start,
        };
        if !cells_behind {
            return Ok(after);
        }
        self.forward_backward.contract(region)?;
        Ok(log_width(region.intervals(), region.resolution))
    }
}

impl Contractor for Auto {
    fn contract(&mut self, region: &mut Region) -> Result<(), Infeasible> {
        let network = &self.instance.network;
        region.check_owner(&self.instance);
        self.boxes += 1;
        let vast = || region.intervals().iter().any(|x| x.mag() > VAST);
        if self.boxes == MANY_BOXES || (self.boxes == 1 && vast()) {
            self.contradictory
                .get_or_insert_with(|| is_contradictory(network, &|| region.should_stop()));
        }
        if self.contradictory == Some(true) {
            return Err(Infeasible);
        }
        let (work, before) = (self.work(), log_width(region.intervals(), region.resolution));
        // The search spends about this much on each node, to choose its split.
        self.work += 4 * network.cost;
        self.forward_backward.contract(region)?;
        let mut size = log_width(region.intervals(), region.resolution);
        self.payoff.record_common(before - size, self.work() - work);
        if !region.impact.is_empty() {
            self.ranking.sort_by(|&a, &b| region.impact[b].total_cmp(&region.impact[a]));
        }

        let leniency = (FEW_VARIABLES / network.variables as f64).min(1.0);
        let mut ready_below =
            Stage::ALL.map(|stage| if self.applies(stage) { f64::MAX } else { f64::MIN });
        while region.intervals().iter().any(|x| x.span() > region.resolution)
            && let Some(next) =
                self.payoff.choose(size, leniency, |stage| size < ready_below[stage])
        {
            let (stage, start) = (Stage::ALL[next], self.work());
            let outcome = self.run(stage, region, size);
            let work = self.work() - start;
            self.payoff.record(next, size, outcome.ok().map(|after| size - after), work);
            (ready_below[next], size) = (size - leniency * stage.rest(), outcome?);
            if work > LONG && region.should_stop() {
                break;
            }
        }
        Ok(())
    }
}
