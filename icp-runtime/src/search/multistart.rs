//! Multistart: looks for roots by a local Newton method in floats, from random starts at every
//! magnitude, and proves those that it finds.

use crate::Interval;
use crate::tuning::search::multistart::{DECADES, DIVE_WORK, MOST_CUTS};
use fastrand::Rng;
use icp_core::contract::ForwardBackward;
use icp_core::draw;
use icp_core::goal::Goal;
use icp_core::newton::{LocalSolver, Logarithms};
use icp_core::proof::Finding;
use icp_core::region::{Consistency, Region};
use icp_core::verify::{Verifier, Zone};
use icp_interval::IntervalExt;
use std::sync::Arc;

/// One thread's working storage for the local searches.
pub(super) struct Multistart {
    goal: Arc<Goal>,
    local: LocalSolver,
    propagation: ForwardBackward,
    region: Region,
}

/// Draws a float from `x`, either uniformly or so that each decade of magnitude is as likely as
/// another.
pub(super) fn sample(x: Interval, unit: f64, decades: f64, rng: &mut Rng) -> f64 {
    let share = rng.f64_inclusive();
    if x.span() <= unit * 10_f64.powf(decades) && (x.mag() <= 4.0 * x.mig() || rng.bool()) {
        return (x.lo() + share * x.span()).clamp(x.lo(), x.hi());
    }
    let negative = x.hi() <= 0.0 || (x.lo() < 0.0 && rng.bool());
    let sizes = if negative { -x } else { x }.intersection(Interval::NON_NEGATIVE);
    let usual = unit.clamp(sizes.lo(), sizes.hi()).log10();
    let least = sizes.lo().log10().max(usual - decades);
    let greatest = sizes.hi().log10().min(usual + decades);
    let size =
        10_f64.powf(least + share * (greatest - least)).clamp(sizes.lo(), sizes.hi().min(f64::MAX));
    if negative { -size } else { size }
}

impl Multistart {
    pub(super) fn new(goal: &Arc<Goal>) -> Self {
        Self {
            goal: Arc::clone(goal),
            local: LocalSolver::new(&goal.instance),
            propagation: ForwardBackward::of(&goal.instance),
            region: Region::new(&goal.instance, 0.0, &goal.alarm),
        }
    }

    /// Makes one attempt from a start in `x`. Its `number` alone decides every random choice.
    pub(super) fn attempt(
        &mut self,
        number: u64,
        x: &[Interval],
        prover: &mut Verifier,
        known: &[Zone],
    ) -> Option<Finding> {
        // The network of a system with logic may lack the equations that a root has to satisfy.
        if prover.has_logic() {
            return None;
        }
        let (goal, rng) = (Arc::clone(&self.goal), &mut Rng::with_seed(number));
        let decades = DECADES[draw::index(rng, DECADES.len())];
        let cuts =
            if rng.bool() { (DIVE_WORK / goal.instance.network.cost.max(1)) as usize } else { 0 };
        let cuts = cuts.min(MOST_CUTS).min((1 + draw::index(rng, 4)) * x.len());
        let near = self.dive(x, cuts, decades, rng)?;
        let start = |(variable, &x): (usize, &Interval)| {
            let (value, least) = (sample(x, goal.units[variable], decades, rng), x.lo().ceil());
            let whole = || value.round().clamp(least, x.hi().floor().max(least));
            if goal.instance.network.integer[variable] { whole() } else { value }
        };
        let mut point: Vec<f64> = near.iter().enumerate().map(start).collect();
        let logarithms = Logarithms { variables: rng.bool(), sides: rng.u8(..4) > 0 };
        if !self.local.solve(prover.system(), &mut point, &goal.outer, logarithms, &goal.alarm) {
            return None;
        }
        let mut point: Vec<Interval> = point.into_iter().map(Interval::point).collect();
        goal.restore_pins(&mut point);
        let is_new = !known.iter().any(|zone| zone.holds(&point));
        (is_new && point.iter().all(|x| !x.is_empty())).then(|| prover.prove_near(&point))?
    }

    /// Cuts `x` at random and keeps a side that propagation allows, so that a start from what is
    /// left suits the constraints. `None` if it allows none of `x`.
    fn dive(
        &mut self,
        x: &[Interval],
        cuts: usize,
        decades: f64,
        rng: &mut Rng,
    ) -> Option<Vec<Interval>> {
        let mut cells = self.propagate(x.to_vec())?;
        for _ in 0..cuts {
            let variable = draw::index(rng, x.len());
            let whole = cells[variable];
            let cut = sample(whole, self.goal.units[variable], decades, rng);
            let mut sides = [Interval::new(whole.lo(), cut), Interval::new(cut, whole.hi())];
            draw::shuffle(rng, &mut sides);
            let narrowed = sides.into_iter().filter(|side| !side.is_empty()).find_map(|side| {
                let mut cells = cells.clone();
                cells[variable] = side;
                self.propagate(cells)
            });
            let Some(narrowed) = narrowed else { break };
            cells = narrowed;
        }
        cells.truncate(x.len());
        Some(cells)
    }

    fn propagate(&mut self, cells: Vec<Interval>) -> Option<Vec<Interval>> {
        self.region.load(cells, Consistency::Unknown);
        self.propagation.contract(&mut self.region).ok()?;
        Some(self.region.unload().0)
    }
}
