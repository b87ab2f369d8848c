//! The node of a block whose objective is a sum of squares: the bound for fits, a descent now and then,
//! and a split of a nonlinear variable. That is stronger than the other contractors, and costs far less.

use super::split::Split;
use super::visit::Phase;
use crate::schedule::{Auto, Schedule};
use crate::tuning::fit::*;
use fastrand::Rng;
use icp_core::bound::{Advice, Block, Constraints, Feasibility, Incumbent, Squares};
use icp_core::budget::Budget;
use icp_core::draw;
use icp_core::region::{self, Refuted, Region};
use icp_interval::{Interval, IntervalExt, VAST, split_point, vast_sides};
use std::sync::Arc;

pub(super) struct FitPolicy {
    block: Arc<Block>,
    squares: Squares,
    /// The general contractors, which are made when first needed.
    contractor: Option<Auto>,
    /// When they are next tried.
    contractions: Budget,
    constraints: Option<Constraints>,
    /// The work that descents may still do.
    descents: Budget,
    /// When a box that promises a better point next gets a descent without that credit.
    promises: Budget,
    rng: Rng,
    nodes: f64,
}

impl FitPolicy {
    pub(super) fn new(block: &Arc<Block>, seed: u64) -> Option<Self> {
        let squares = Squares::new(block)?;
        let passes = if vast_sides(&block.outer) > 0 { FIRST_PASSES } else { 0.0 };
        let credit = (passes * squares.rows() as f64).min(MOST_FIRST_WORK);
        Some(Self {
            block: Arc::clone(block),
            squares,
            contractor: None,
            contractions: Budget::new(0.0, LONGEST_WAIT),
            constraints: Constraints::new(block),
            descents: Budget::new(credit, f64::INFINITY),
            promises: Budget::new(0.0, LONGEST_WAIT),
            rng: Rng::with_seed(seed),
            nodes: 0.0,
        })
    }

    /// Narrows the region to its points up to the `cut`. Returns any point that beats the `best`, and the
    /// split, unless the box needs the general methods. What is worse than that point is discarded too.
    pub(super) fn visit(
        &mut self,
        region: &mut Region,
        (phase, cut, best): (Phase, f64, Option<&Incumbent>),
        prover: &mut Feasibility,
    ) -> (Option<Incumbent>, Result<Option<Split>, Refuted>) {
        let (before, mut found) = (self.squares.work(), None);
        let advice = self.contract(region, cut).and_then(|advice| {
            self.earn(self.squares.work() - before, region.intervals());
            let to_beat = best.map_or(f64::INFINITY, |own| own.value.hi());
            let is_due = self.promises_a_point(&advice) && self.promises.backs_off();
            found = self.explore((&advice.point, is_due), to_beat, prover);
            if is_due && found.is_some() {
                self.promises.has_paid();
            }
            found.as_ref().map_or(Ok(advice), |found| self.contract(region, found.value.hi()))
        });
        (found, advice.map(|advice| self.split(region.intervals(), &advice, phase)))
    }

    /// Bounds the box until it stops shrinking.
    fn contract(&mut self, region: &mut Region, cut: f64) -> Result<Advice, Refuted> {
        region.check_constants()?;
        self.block.discard_above(region, cut)?;
        loop {
            let before = region.intervals().to_vec();
            let advice = self.squares.contract(region)?;
            let goes_on =
                has_shrunk(&advice, &before, region.intervals()) || self.assist(region, &advice)?;
            region.round_integers()?;
            if !goes_on || region.should_stop() {
                return Ok(advice);
            }
        }
    }

    /// Runs the general contractors where the bound sees little, and returns whether they shrank the box. A try
    /// in vain puts the next off for twice as long.
    fn assist(&mut self, region: &mut Region, advice: &Advice) -> Result<bool, Refuted> {
        let (block, before) = (&self.block, region.intervals().to_vec());
        let is_vast = advice.losses.iter().any(|&(variable, _)| before[variable].mag() > VAST);
        let is_wanted = advice.is_blind || is_vast || block.objective() > 0;
        if !(is_wanted && before[block.level()].is_bounded() && self.contractions.backs_off()) {
            return Ok(false);
        }
        let outcome = if self.squares.rows() > MOST_CONTRACTED_ROWS {
            self.constraints.iter_mut().try_for_each(|own| own.contract(region))
        } else {
            let make = || Auto::sharing(&block.relaxed, &block.shared);
            let contractor = self.contractor.get_or_insert_with(make);
            contractor.renew();
            region.complete();
            contractor.contract(region)
        };
        let outcome = outcome.map(|()| has_shrunk(advice, &before, region.intervals()));
        if outcome != Ok(false) {
            self.contractions.has_paid();
        }
        outcome
    }

    /// Gives the descents their share of the work on a box.
    fn earn(&mut self, work: f64, x: &[Interval]) {
        let is_vast = vast_sides(&x[..self.block.level()]) > 0;
        let least = if is_vast { LEAST_SHARE_WHEN_VAST } else { LEAST_SHARE };
        self.descents.earn(work * (EARLY_NODES / (EARLY_NODES + self.nodes)).max(least));
        self.nodes += 1.0;
    }

    /// Whether the bound is tight and yet far below the cut. Splits would then go on to no end, for want of the
    /// better point that the box holds.
    fn promises_a_point(&self, advice: &Advice) -> bool {
        let loss: f64 = advice.losses.iter().map(|own| own.1).sum();
        let is_tight = advice.shortfall.is_finite() && loss < TIGHT * advice.shortfall;
        is_tight && self.block.objective() == 0 && self.descents.credit() < 0.0
    }

    /// Descends while there is credit: from the minimiser of a relaxation, or from anywhere in the domain. If
    /// one `is_due`, it does so from that minimiser in any case.
    fn explore(
        &mut self,
        (relaxed, mut is_due): (&[f64], bool),
        to_beat: f64,
        prover: &mut Feasibility,
    ) -> Option<Incumbent> {
        let block = Arc::clone(&self.block);
        let (mut best, mut is_local) =
            (None, is_due || vast_sides(&block.outer) == 0 || self.rng.bool());
        while (is_due || self.descents.credit() >= 0.0) && !block.goal.alarm.has_rung() {
            let entry = |(v, (&at, &x)): (usize, (&f64, &Interval))| {
                let at = if is_local { at } else { sample(x, &mut self.rng) };
                region::clamp(if block.network().integer[v] { at.round() } else { at }, x)
            };
            let start = Vec::from_iter(relaxed.iter().zip(&block.inner).enumerate().map(entry));
            let to_beat = best.as_ref().map_or(to_beat, |own: &Incumbent| own.value.hi());
            let (mut point, before) = (start.clone(), self.squares.work());
            if self.squares.descend(&mut point, to_beat, !is_local) {
                let found = prover.prove(&point).or_else(|| prover.prove(&start));
                best = found.filter(|found| found.value.hi() < to_beat).or(best);
            }
            self.descents.spend((self.squares.work() - before).max(1.0));
            (is_local, is_due) = (false, false);
        }
        best
    }

    /// Chooses the variable by which the bound loses most. It leaves a box to the general methods if the bound
    /// is low only because it knows nothing of the constraints.
    fn split(&mut self, x: &[Interval], advice: &Advice, phase: Phase) -> Option<Split> {
        let block = &self.block;
        let &(variable, loss) = advice.losses.iter().max_by(|a, b| a.1.total_cmp(&b.1))?;
        if let Some(own) = self.constraints.as_mut().filter(|_| loss < TIGHT * advice.shortfall) {
            own.hold_at(&advice.point).then_some(())?;
        }
        let is_wanted = phase != Phase::Minimizers || block.is_coarse(variable, x[variable]);
        (loss > 0.0 && is_wanted && !block.pinned[variable]).then_some(())?;
        let integer = block.network().integer[variable];
        Some((variable, region::halves(x[variable], cut_point(x[variable])?, integer)?))
    }
}

/// Whether the nonlinear variables have lost so much of their volume that the bound is worth taking again.
fn has_shrunk(advice: &Advice, before: &[Interval], after: &[Interval]) -> bool {
    let left = |&(v, _): &(usize, f64)| (after[v].span() / before[v].span()).min(1.0);
    advice.losses.iter().map(left).product::<f64>() < SHRUNK
}

/// Draws a float from `x`: by its magnitude if that falls inside, and otherwise uniformly or from the near end.
fn sample(x: Interval, rng: &mut Rng) -> f64 {
    let size = 10_f64.powf(DECADES[draw::index(rng, DECADES.len())] * (2.0 * rng.f64() - 1.0));
    match if x.hi() <= 0.0 || (x.lo() < 0.0 && rng.bool()) { -size } else { size } {
        drawn if x.contains(drawn) => drawn,
        _ if x.span().is_finite() => x.lo() + rng.f64() * x.span(),
        drawn => drawn + x.mig().copysign(drawn),
    }
}

/// Where to cut a side: by magnitude if it spans several.
fn cut_point(x: Interval) -> Option<f64> {
    let (near, far) = (if x.mig() > 0.0 { x.mig() } else { 1.0 }, x.mag());
    match () {
        () if far <= LOPSIDED * near => split_point(x),
        () if x.lo() < 0.0 && x.hi() > 0.0 => Some(0.0),
        () if far.is_finite() => Some((near.sqrt() * far.sqrt()).copysign(x.mid())),
        () if x.mig() == 0.0 => Some(near.copysign(x.mid())),
        () => Some((near * near.max(LOPSIDED)).min(f64::MAX).copysign(x.mid())),
    }
}
