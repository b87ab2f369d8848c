//! The default propagation: every contractor, each for as long as it pays.

use super::form::{Form, Second, Step};
use super::payoff::{Payoff, log_width};
use super::sifting::Sifting;
use crate::algebra::Recast;
use crate::census::Census;
use crate::contractor::classic::{Count, Counted, Fence, Repeated};
use crate::contractor::region::constructor;
use crate::contractor::{Contractor, Infeasible, Newton, Region};
use crate::linear::is_contradictory;
use crate::model::Instance;
use icp_interval::{IntervalExt, vast_sides};
use std::sync::{Arc, OnceLock};

/// The share of the variables that are shaved first.
const LEADERS: f64 = 0.4;

/// A split halves one variable and doubles the work. So beyond this many variables, a stage needs
/// to gain less and less in each of them to be the better choice.
const FEW_VARIABLES: f64 = 20.0;

/// The gain, in bits, after which a form's other cells are brought up to date with the variables.
const WORTH_PROPAGATING: f64 = 0.02;

/// With this gain Newton is converging, and needs no help.
const CONVERGING: f64 = 2.0;

/// Newton gains nothing until it gains everything, so its record says little. It is tried again
/// once the others have gained this many bits on a box, with this many times its work.
const NEWTON_RETRY: (f64, u64) = (1.0, 3);

/// A stage that does more work than this is followed by a look at the clock.
const LONG: u64 = 2000;

/// The boxes after which a search is long enough to repay a look for an exact contradiction.
const MANY_BOXES: u64 = 1000;

/// A search is long enough to repay recasting after this many passes over the system, and this
/// much work besides.
const RECAST_AFTER: (u64, u64) = (200, 100_000);

#[derive(Clone, Copy, PartialEq)]
enum Stage {
    Newton,
    Repeated,
    Written(Step),
    Recast(Step),
}

impl Stage {
    const ALL: [Self; 10] = [
        Self::Newton,
        Self::Repeated,
        Self::Written(Step::Propagate),
        Self::Written(Step::Relax),
        Self::Written(Step::ShaveLeaders),
        Self::Written(Step::ShaveOthers),
        Self::Recast(Step::Propagate),
        Self::Recast(Step::Relax),
        Self::Recast(Step::ShaveLeaders),
        Self::Recast(Step::ShaveOthers),
    ];

    /// Whether a run of it makes the other rest too. A costly step gains little on one form just
    /// after the other, so the forms compete for it.
    fn stands_for(self, other: Self) -> bool {
        match (self, other) {
            (Self::Written(a), Self::Recast(b)) | (Self::Recast(a), Self::Written(b)) => {
                a == b && a != Step::Propagate
            }
            _ => self == other,
        }
    }

    /// The bits by which the box must shrink, from the start of one run, before the next.
    fn rest(self) -> f64 {
        match self {
            Self::Newton | Self::Written(Step::Relax) | Self::Recast(Step::Relax) => 0.3,
            _ => 0.5,
        }
    }
}

/// What the threads of one search work out once for all of them.
#[derive(Default)]
pub(crate) struct Shared {
    census: Arc<Census>,
    recast: Arc<OnceLock<Option<Arc<Recast>>>>,
}

/// What [`Propagation::Auto`](crate::Propagation::Auto) runs at each node: forward-backward
/// propagation, and then Newton, linear relaxation, shaving and box consistency in the order of
/// their recent gains. A long search also gets better forms of the constraints, and a count of
/// their complex roots.
#[derive(Clone)]
pub struct Auto {
    instance: Arc<Instance>,
    written: Form,
    recast: Arc<OnceLock<Option<Arc<Recast>>>>,
    /// `None` until it has been looked for.
    second: Option<Option<Box<Second>>>,
    newton: Newton,
    repeated: Repeated,
    counted: Counted,
    fence: Fence,
    sifting: Sifting,
    payoff: Payoff<{ Stage::ALL.len() }>,
    /// The variables, those with the most impact first.
    ranking: Vec<usize>,
    /// The size of the box when the cells of the written form, and of the second, last followed it.
    followed: [f64; 2],
    /// The work that the contractors do not count themselves.
    work: u64,
    boxes: u64,
    /// `None` until it has been looked for.
    contradictory: Option<bool>,
}

constructor!(Auto);

fn size_of(region: &Region) -> f64 {
    log_width(region.intervals(), region.resolution)
}

impl Auto {
    pub(crate) fn of(instance: &Arc<Instance>) -> Self {
        Self::sharing(instance, &Shared::default())
    }

    /// One of several that work on the same search.
    pub(crate) fn sharing(instance: &Arc<Instance>, shared: &Shared) -> Self {
        let mut auto = Self {
            instance: Arc::clone(instance),
            written: Form::of(instance),
            recast: Arc::clone(&shared.recast),
            second: None,
            newton: Newton::of(instance),
            repeated: Repeated::of(instance),
            counted: Counted::new(instance, Arc::clone(&shared.census)),
            fence: Fence::default(),
            sifting: Sifting::new(),
            payoff: Payoff::new(),
            ranking: (0..instance.network.variables).collect(),
            followed: [f64::MAX; 2],
            work: 0,
            boxes: 0,
            contradictory: None,
        };
        auto.open_accounts();
        auto
    }

    fn open_accounts(&mut self) {
        for (account, stage) in Stage::ALL.into_iter().enumerate() {
            let cost = match stage {
                Stage::Newton => self.newton.applies().then(|| self.newton.cost()),
                Stage::Repeated => self.repeated.applies().then(|| self.repeated.cost()),
                Stage::Written(step) => self.written.cost(step, &self.instance),
                Stage::Recast(step) => self.second().and_then(|second| second.cost(step)),
            };
            cost.into_iter().for_each(|cost| self.payoff.open(account, cost));
        }
    }

    fn second(&self) -> Option<&Second> {
        self.second.as_ref()?.as_deref()
    }

    fn work(&self) -> u64 {
        let second = self.second().map_or(0, |second| second.form.work());
        self.work + self.written.work() + second + self.repeated.work + self.sifting.work
    }

    fn recast_if_due(&mut self, region: &Region) {
        let due = RECAST_AFTER.0 * self.instance.network.cost + RECAST_AFTER.1;
        if self.second.is_none() && self.work() >= due {
            let recast = || Recast::of(&self.instance, &region.alarm).map(Arc::new);
            let recast = self.recast.get_or_init(recast).clone();
            recast
                .iter()
                .filter(|_| region.gauges.is_some())
                .for_each(|recast| self.sifting.adopt(recast));
            self.second = Some(recast.map(|recast| Box::new(Second::new(recast))));
            self.open_accounts();
        }
    }

    fn is_contradictory(&mut self, region: &Region) -> bool {
        self.boxes += 1;
        if self.boxes == MANY_BOXES || (self.boxes == 1 && vast_sides(region.intervals()) > 0) {
            let find = || is_contradictory(&self.instance.network, &|| region.should_stop());
            self.contradictory.get_or_insert_with(find);
        }
        self.contradictory == Some(true)
    }

    /// Runs one step on the written form or the second, and returns the box's new size.
    fn step(&mut self, second: bool, step: Step, region: &mut Region) -> Result<f64, Infeasible> {
        let ranking = self.ranking.split_at((self.ranking.len() as f64 * LEADERS).ceil() as usize);
        match &mut self.second {
            Some(Some(form)) if second => form.run(step, region, ranking)?,
            _ => self.written.run(step, region, ranking)?,
        }
        let size = size_of(region);
        if step != Step::Relax {
            self.followed[usize::from(second)] = size;
        }
        Ok(size)
    }

    /// Propagates in a form whose cells are behind a box of this `size`.
    fn follow(&mut self, second: bool, region: &mut Region, size: f64) -> Result<f64, Infeasible> {
        let behind = self.followed[usize::from(second)] - size > WORTH_PROPAGATING;
        if behind { self.step(second, Step::Propagate, region) } else { Ok(size) }
    }

    /// Takes the size of the box, and returns its new size.
    fn run(&mut self, stage: Stage, region: &mut Region, before: f64) -> Result<f64, Infeasible> {
        let second = matches!(stage, Stage::Recast(_));
        let after = match stage {
            Stage::Written(step) | Stage::Recast(step) => {
                if step != Step::Propagate {
                    self.follow(second, region, before)?;
                }
                self.step(second, step, region)?
            }
            Stage::Repeated => {
                self.repeated.contract(region)?;
                size_of(region)
            }
            Stage::Newton => {
                self.work += self.newton.cost();
                self.newton.contract(region)?;
                size_of(region)
            }
        };
        let converging = stage == Stage::Newton && before - after >= CONVERGING;
        if converging || before - after <= WORTH_PROPAGATING {
            return Ok(after);
        }
        self.follow(second, region, after)
    }

    fn sift(&mut self, region: &mut Region, size: f64) -> Result<bool, Infeasible> {
        let work = self.work();
        self.sifting.sift(region, size, work)
    }

    /// Runs the stages that pay on a box of this `size`.
    fn intensify(&mut self, region: &mut Region, mut size: f64) -> Result<(), Infeasible> {
        let leniency = (FEW_VARIABLES / self.ranking.len() as f64).min(1.0);
        let mut ready_below = [f64::MAX; Stage::ALL.len()];
        let (bits, works) = NEWTON_RETRY;
        let newton_work = works * self.newton.cost();
        let mut retry = (size - bits, self.work() + newton_work);
        while region.intervals().iter().any(|x| x.span() > region.resolution) {
            self.recast_if_due(region);
            let is_ready = |at: usize| match Stage::ALL[at] {
                Stage::Written(Step::Propagate) if self.written.at_rest => {
                    self.followed[0] - size > WORTH_PROPAGATING
                }
                _ => size < ready_below[at],
            };
            let overdue = self.newton.applies() && size < retry.0 && self.work() > retry.1;
            let Some(next) =
                overdue.then_some(0).or_else(|| self.payoff.choose(size, leniency, is_ready))
            else {
                break;
            };
            let (stage, start) = (Stage::ALL[next], self.work());
            let outcome = self.run(stage, region, size);
            let work = self.work() - start;
            self.payoff.record(next, size, outcome.ok().map(|after| size - after), work);
            for (ready_below, other) in ready_below.iter_mut().zip(Stage::ALL) {
                if stage.stands_for(other) {
                    *ready_below = size - leniency * stage.rest();
                }
            }
            let after = outcome?;
            if stage == Stage::Newton {
                let converging = size - after >= CONVERGING;
                retry =
                    if converging { (size, 0) } else { (after - bits, self.work() + newton_work) };
            }
            size = after;
            if work > LONG && region.should_stop() {
                break;
            }
        }
        Ok(())
    }
}

impl Contractor for Auto {
    fn contract(&mut self, region: &mut Region) -> Result<(), Infeasible> {
        region.check_owner(&self.instance);
        if self.is_contradictory(region) {
            return Err(Infeasible);
        }
        let work = self.work();
        let is_coarse = region.intervals().iter().any(|x| x.span() > region.resolution);
        // A box that needs no more contraction is no reason to start a count.
        let count = self.counted.contract(region, if is_coarse { work } else { 0 })?;
        let before = size_of(region);
        // The search spends about this much on each node, to choose its split.
        self.work += 4 * self.instance.network.cost;
        self.followed = [f64::MAX; 2];
        if let Some(Some(second)) = &mut self.second {
            second.forget();
        }
        let mut size = self.step(false, Step::Propagate, region)?;
        if self.fence.contract(region)? {
            size = self.step(false, Step::Propagate, region)?;
        }
        // Only a split can part several roots.
        if count == Count::Several {
            return Ok(());
        }
        self.payoff.record_common(before - size, self.work() - work);
        if is_coarse {
            self.recast_if_due(region);
        }
        if self.sift(region, size)? {
            return Ok(());
        }
        if !region.impact.is_empty() {
            self.ranking.sort_by(|&a, &b| region.impact[b].total_cmp(&region.impact[a]));
        }
        self.intensify(region, size)?;
        self.sift(region, size_of(region)).map(drop)
    }
}
