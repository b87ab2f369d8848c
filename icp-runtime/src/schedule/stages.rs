//! The costly contractors of `Auto`, and their order on one box.
//!
//! A box's *size* is the mean base-2 logarithm of its widths, and a *gain* is a fall in that.

use super::form::{FormContractors, Method};
use super::payoff::{Payoff, log_width};
use super::repeated::Repeated;
use crate::schedule::Schedule;
use crate::tuning::contraction::stages::{
    CONVERGING, COOLDOWN, FEW_VARIABLES, LEADING_SHARE, LINEAR_COOLDOWN, NEWTON_RETRY_COSTS,
    NEWTON_RETRY_GAIN, WORK_BEFORE_CLOCK, WORTH_PROPAGATING,
};
use icp_core::algebra::Recast;
use icp_core::contract::{Newton, RecastRegion};
use icp_core::region::{Refuted, Region};
use icp_interval::IntervalExt;
use icp_program::{Instance, Sort};
use std::sync::Arc;

/// A contractor, with the form of the system that it runs on.
#[derive(Clone, Copy, PartialEq)]
enum Stage {
    Newton,
    Repeated,
    Written(Method),
    Recast(Method),
}

impl Stage {
    const ALL: [Self; 10] = [
        Self::Newton,
        Self::Repeated,
        Self::Written(Method::Propagate),
        Self::Written(Method::Relax),
        Self::Written(Method::ShaveLeaders),
        Self::Written(Method::ShaveOthers),
        Self::Recast(Method::Propagate),
        Self::Recast(Method::Relax),
        Self::Recast(Method::ShaveLeaders),
        Self::Recast(Method::ShaveOthers),
    ];

    /// Whether a run of this stage delays the other too. A costly method gains little on one form
    /// just after the other, so the forms compete for it.
    fn shares_cooldown_with(self, other: Self) -> bool {
        match (self, other) {
            (Self::Written(a), Self::Recast(b)) | (Self::Recast(a), Self::Written(b)) => {
                a == b && a != Method::Propagate
            }
            _ => self == other,
        }
    }

    /// The bits by which the box must shrink, from the start of one run, before the next.
    fn cooldown(self) -> f64 {
        match self {
            Self::Newton | Self::Written(Method::Relax) | Self::Recast(Method::Relax) => {
                LINEAR_COOLDOWN
            }
            _ => COOLDOWN,
        }
    }
}

#[derive(Clone)]
pub(super) struct Stages {
    /// The reformulated system's own region and contractors, once there is such a system.
    second: Option<Box<(RecastRegion, FormContractors)>>,
    newton: Newton,
    repeated: Repeated,
    payoff: Payoff<{ Stage::ALL.len() }>,
    /// The variables, in descending order of smear.
    ranking: Vec<usize>,
    /// The size of the box when HC4 last ran on the written form, and on the reformulated one.
    followed: [f64; 2],
    newton_work: u64,
}

/// The state of the stages' work on one box.
pub(super) struct BoxState {
    /// The box's present size.
    pub(super) size: f64,
    /// For each stage, the size below which it may run again.
    ready_below: [f64; Stage::ALL.len()],
    /// The size and the work beyond which Newton is tried whatever its record.
    newton_retry: (f64, u64),
}

pub(super) fn size_of(region: &Region) -> f64 {
    log_width(region.intervals(), region.resolution)
}

/// Whether some side is wider than the resolution, so that more contraction is worth anything.
pub(super) fn is_coarse(region: &Region) -> bool {
    region.intervals().iter().any(|x| x.span() > region.resolution)
}

impl Stages {
    pub(super) fn of(instance: &Arc<Instance>, written: &mut FormContractors) -> Box<Self> {
        let mut stages = Box::new(Self {
            second: None,
            newton: Newton::of(instance),
            repeated: Repeated::of(instance),
            payoff: Payoff::new(),
            ranking: (0..instance.network.variables).collect(),
            followed: [f64::MAX; 2],
            newton_work: 0,
        });
        stages.register_stages(written);
        stages
    }

    /// Adds the stages on a reformulated system.
    pub(super) fn adopt(&mut self, recast: &Arc<Recast>, written: &mut FormContractors) {
        self.second = Some(Box::new((
            RecastRegion::new(Arc::clone(recast)),
            FormContractors::of(&recast.instance),
        )));
        self.register_stages(written);
    }

    fn register_stages(&mut self, written: &mut FormContractors) {
        for (index, stage) in Stage::ALL.into_iter().enumerate() {
            let cost = match stage {
                Stage::Newton => self.newton.applies().then(|| self.newton.cost()),
                Stage::Repeated => self.repeated.applies().then(|| self.repeated.cost()),
                Stage::Written(method) => written.cost(method),
                Stage::Recast(method) => {
                    self.second.as_mut().and_then(|second| second.1.cost(method))
                }
            };
            cost.into_iter().for_each(|cost| self.payoff.register(index, cost));
        }
    }

    /// The work of all the stages so far, including those on the `written` form.
    pub(super) fn work(&self, written: &FormContractors) -> u64 {
        let second = self.second.as_ref().map_or(0, |second| second.1.work());
        self.newton_work + written.work() + second + self.repeated.work
    }

    /// Starts on a box that HC4 has just narrowed to this `size`, given the gain and the work of
    /// its node so far.
    pub(super) fn begin(
        &mut self,
        written: &FormContractors,
        region: &Region,
        size: f64,
        (gain, work): (f64, u64),
    ) -> BoxState {
        self.payoff.record_common(gain, work);
        self.followed = [size, f64::MAX];
        if let Some(second) = &mut self.second {
            second.0.forget();
        }
        if !region.impact.is_empty() {
            self.ranking.order_by(|&a, &b| region.impact[b].total_cmp(&region.impact[a]));
        }
        let newton_retry = self.newton_retry(written, size);
        BoxState { size, ready_below: [f64::MAX; Stage::ALL.len()], newton_retry }
    }

    fn newton_retry(&self, written: &FormContractors, size: f64) -> (f64, u64) {
        (size - NEWTON_RETRY_GAIN, self.work(written) + NEWTON_RETRY_COSTS * self.newton.cost())
    }

    /// Runs the stage with the best rate of gain, if any is worth running. Returns whether to go
    /// on.
    pub(super) fn advance(
        &mut self,
        written: &mut FormContractors,
        region: &mut Region,
        state: &mut BoxState,
    ) -> Result<bool, Refuted> {
        let leniency = (FEW_VARIABLES / self.ranking.len() as f64).min(1.0);
        let (size, start) = (state.size, self.work(written));
        let is_ready = |at: usize| match Stage::ALL[at] {
            Stage::Written(Method::Propagate) if written.at_rest => {
                self.followed[0] - size > WORTH_PROPAGATING
            }
            _ => size < state.ready_below[at],
        };
        let (below, beyond) = state.newton_retry;
        let overdue = self.newton.applies() && size < below && start > beyond;
        let Some(next) =
            overdue.then_some(0).or_else(|| self.payoff.choose(size, leniency, is_ready))
        else {
            return Ok(false);
        };
        let stage = Stage::ALL[next];
        let outcome = self.run(stage, written, region, size);
        let work = self.work(written) - start;
        self.payoff.record(next, size, outcome.ok().map(|after| size - after), work);
        for (ready_below, other) in state.ready_below.iter_mut().zip(Stage::ALL) {
            if stage.shares_cooldown_with(other) {
                *ready_below = size - leniency * stage.cooldown();
            }
        }
        state.size = outcome?;
        if stage == Stage::Newton {
            let converging = size - state.size >= CONVERGING;
            state.newton_retry =
                if converging { (size, 0) } else { self.newton_retry(written, state.size) };
        }
        Ok(work <= WORK_BEFORE_CLOCK || !region.should_stop())
    }

    /// Runs one method on the written form or the second, and returns the box's new size.
    fn run_method(
        &mut self,
        (second, method): (bool, Method),
        written: &mut FormContractors,
        region: &mut Region,
    ) -> Result<f64, Refuted> {
        let ranking =
            self.ranking.split_at((self.ranking.len() as f64 * LEADING_SHARE).ceil() as usize);
        match self.second.as_deref_mut() {
            Some((mirror, form)) if second => {
                mirror.run(region, &mut |own| form.run(method, own, ranking))?
            }
            _ => written.run(method, region, ranking)?,
        }
        let size = size_of(region);
        if method != Method::Relax {
            self.followed[usize::from(second)] = size;
        }
        Ok(size)
    }

    /// Runs HC4 on a form, if the box has shrunk to this `size` since its subexpressions were
    /// narrowed.
    fn follow(
        &mut self,
        second: bool,
        written: &mut FormContractors,
        region: &mut Region,
        size: f64,
    ) -> Result<f64, Refuted> {
        let behind = self.followed[usize::from(second)] - size > WORTH_PROPAGATING;
        if behind {
            self.run_method((second, Method::Propagate), written, region)
        } else {
            Ok(size)
        }
    }

    /// Runs a stage on a box whose size is `before`, and returns its new size.
    fn run(
        &mut self,
        stage: Stage,
        written: &mut FormContractors,
        region: &mut Region,
        before: f64,
    ) -> Result<f64, Refuted> {
        let second = matches!(stage, Stage::Recast(_));
        let after = match stage {
            Stage::Written(method) | Stage::Recast(method) => {
                if method != Method::Propagate {
                    self.follow(second, written, region, before)?;
                }
                self.run_method((second, method), written, region)?
            }
            Stage::Repeated => {
                self.repeated.contract(region)?;
                size_of(region)
            }
            Stage::Newton => {
                self.newton_work += self.newton.cost();
                self.newton.contract(region)?;
                size_of(region)
            }
        };
        let converging = stage == Stage::Newton && before - after >= CONVERGING;
        if converging || before - after <= WORTH_PROPAGATING {
            return Ok(after);
        }
        self.follow(second, written, region, after)
    }
}
