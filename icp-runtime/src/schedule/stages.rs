//! The costly contractors of `Auto`, and their order on one box.
//!
//! A box's *size* is the mean base-2 logarithm of its widths, and a *gain* is a fall in that.

use super::form::{Form, Method};
use super::payoff::{Payoff, size_of};
use super::repeated::Repeated;
use crate::schedule::Schedule;
use crate::tuning::contraction::stages::{
    CONVERGING, COOLDOWN, FEW_VARIABLES, LINEAR_COOLDOWN, NEWTON_RETRY_COSTS, NEWTON_RETRY_GAIN,
    WORK_BEFORE_CLOCK, WORTH_PROPAGATING,
};
use icp_core::algebra::Recast;
use icp_core::contract::{Newton, RecastRegion};
use icp_core::region::{Refuted, Region};
use icp_program::{Instance, Sort};
use std::sync::Arc;

/// A contractor, with the position of the form of the system that it runs on.
#[derive(Clone, Copy, PartialEq)]
enum Stage {
    Newton,
    Repeated,
    OnForm(usize, Method),
}

impl Stage {
    const TIMERS: usize = 7;

    /// Which of the timers a run of this stage sets, and waits for. A costly method gains little on one
    /// form just after the other, so the forms compete for it.
    fn timer(self) -> usize {
        match self {
            Self::Newton => 0,
            Self::Repeated => 1,
            Self::OnForm(form, Method::Propagate) => 2 + form,
            Self::OnForm(_, costly) => 3 + costly as usize,
        }
    }

    /// The bits by which the box must shrink, from the start of one run, before the next.
    fn cooldown(self) -> f64 {
        let is_linear = matches!(self, Self::Newton | Self::OnForm(_, Method::Relax));
        if is_linear { LINEAR_COOLDOWN } else { COOLDOWN }
    }
}

#[derive(Clone)]
pub(super) struct Stages {
    /// The system as it was written, and then the reformulated one, once there is such a system.
    forms: Vec<Form>,
    newton: Newton,
    repeated: Repeated,
    /// The stages that can do something here, in the order of their statistics in `payoff`.
    stages: Vec<Stage>,
    payoff: Payoff,
    /// The variables, in descending order of smear.
    ranking: Vec<usize>,
    newton_work: u64,
    /// The present size of the box at hand.
    size: f64,
    /// For each timer, the size below which its stages may run again.
    ready_below: [f64; Stage::TIMERS],
    /// The size and the work beyond which Newton is tried whatever its record.
    newton_retry: (f64, u64),
}

impl Stages {
    pub(super) fn of(instance: &Arc<Instance>) -> Box<Self> {
        let mut this = Box::new(Self {
            forms: Vec::new(),
            newton: Newton::of(instance),
            repeated: Repeated::of(instance),
            stages: Vec::new(),
            payoff: Payoff::default(),
            ranking: (0..instance.network.variables).collect(),
            newton_work: 0,
            size: f64::MAX,
            ready_below: [f64::MAX; Stage::TIMERS],
            newton_retry: (0.0, 0),
        });
        this.register(Stage::Newton, this.newton.applies().then(|| this.newton.cost()));
        this.register(Stage::Repeated, this.repeated.applies().then(|| this.repeated.cost()));
        this.add_form(Form::of(instance, None));
        this
    }

    /// Adds the stages on a reformulated system.
    pub(super) fn adopt(&mut self, recast: &Arc<Recast>) {
        self.add_form(Form::of(&recast.instance, Some(RecastRegion::new(Arc::clone(recast)))));
    }

    fn add_form(&mut self, form: Form) {
        for method in [Method::Propagate, Method::Relax, Method::ShaveLeaders, Method::ShaveOthers]
        {
            self.register(Stage::OnForm(self.forms.len(), method), form.cost(method));
        }
        self.forms.push(form);
    }

    fn register(&mut self, stage: Stage, cost: Option<u64>) {
        let Some(cost) = cost else { return };
        self.stages.push(stage);
        self.payoff.register(cost);
    }

    /// The work of all the stages so far.
    pub(super) fn work(&self) -> u64 {
        self.newton_work + self.repeated.work + self.forms.iter().map(Form::work).sum::<u64>()
    }

    /// Starts on a box that HC4 has just narrowed, given whether that came to rest, and the gain and the
    /// work of its node so far.
    pub(super) fn begin(&mut self, region: &Region, at_rest: bool, (gain, work): (f64, u64)) {
        self.payoff.record_common(gain, work);
        (self.size, self.ready_below) = (size_of(region), [f64::MAX; Stage::TIMERS]);
        for form in &mut self.forms {
            form.mirror.iter_mut().for_each(RecastRegion::forget);
            form.followed = f64::MAX;
        }
        (self.forms[0].followed, self.forms[0].at_rest) = (self.size, at_rest);
        if !region.impact.is_empty() {
            self.ranking.order_by(|&a, &b| region.impact[b].total_cmp(&region.impact[a]));
        }
        self.newton_retry = self.later_retry();
    }

    fn later_retry(&self) -> (f64, u64) {
        (self.size - NEWTON_RETRY_GAIN, self.work() + NEWTON_RETRY_COSTS * self.newton.cost())
    }

    /// Runs the stage with the best rate of gain, if any is worth running. Returns whether to go
    /// on.
    pub(super) fn advance(&mut self, region: &mut Region) -> Result<bool, Refuted> {
        let leniency = (FEW_VARIABLES / self.ranking.len() as f64).min(1.0);
        let (size, start, written) = (self.size, self.work(), &self.forms[0]);
        let is_ready = |at: usize| match self.stages[at] {
            Stage::OnForm(0, Method::Propagate) if written.at_rest => written.is_behind(size),
            stage => size < self.ready_below[stage.timer()],
        };
        let (below, beyond) = self.newton_retry;
        let overdue = self.stages[0] == Stage::Newton && size < below && start > beyond;
        let next = overdue.then_some(0).or_else(|| self.payoff.choose(size, leniency, is_ready));
        let Some(next) = next else { return Ok(false) };
        let stage = self.stages[next];
        let outcome = self.run(stage, region);
        let work = self.work() - start;
        self.payoff.record(next, size, outcome.ok().map(|after| size - after), work);
        self.ready_below[stage.timer()] = size - leniency * stage.cooldown();
        self.size = outcome?;
        if stage == Stage::Newton {
            let converging = size - self.size >= CONVERGING;
            self.newton_retry = if converging { (size, 0) } else { self.later_retry() };
        }
        Ok(work <= WORK_BEFORE_CLOCK || !region.should_stop())
    }

    /// Runs a stage, and returns the box's new size.
    fn run(&mut self, stage: Stage, region: &mut Region) -> Result<f64, Refuted> {
        let form = &mut self.forms[if let Stage::OnForm(form, _) = stage { form } else { 0 }];
        let after = match stage {
            Stage::OnForm(_, method) => {
                if method != Method::Propagate {
                    form.follow(region, self.size)?;
                }
                form.run(method, region, &self.ranking)?
            }
            Stage::Repeated => self.repeated.contract(region).map(|()| size_of(region))?,
            Stage::Newton => {
                self.newton_work += self.newton.cost();
                self.newton.contract(region).map(|()| size_of(region))?
            }
        };
        let converging = stage == Stage::Newton && self.size - after >= CONVERGING;
        if converging || self.size - after <= WORTH_PROPAGATING {
            return Ok(after);
        }
        form.follow(region, after)
    }
}
