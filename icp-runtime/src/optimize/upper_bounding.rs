//! Upper bounding: the search for feasible points that improve on the incumbent.

use super::descent::{Descent, confine, is_small};
use crate::Interval;
use crate::tuning::optimization::upper_bounding::{
    FEASIBILITY_RESTORATIONS, MOST_NODES_BETWEEN_DESCENTS, MOST_POINTS_BETWEEN_EXACT_PROOFS, NODES_PER_SLOWDOWN, NOISE, RESTORATIONS,
    SPREADS, WIDE,
};
use fastrand::Rng;
use icp_core::bound::{Block, Feasibility, Incumbent};
use icp_core::budget::Budget;
use icp_interval::{IntervalExt, VAST, split_point};
use std::sync::Arc;

/// One thread's search for feasible points of one block.
pub(super) struct UpperBounding {
    block: Arc<Block>,
    descent: Descent,
    pub(super) feasibility: Feasibility,
    rng: Rng,
    /// When the next local descent is due. Each node earns one unit, and the price rises as the
    /// search goes on.
    descents: Budget,
    /// When a proof by exact algebra is next tried.
    exact_proofs: Budget,
    /// The best of those that were found.
    pub(super) unproved: Option<Arc<Unproved>>,
}

/// A point that seemed feasible, and could not be proved so.
pub(super) struct Unproved {
    pub(super) x: Vec<f64>,
    pub(super) value: f64,
}

/// Draws a float from `x`: uniformly, or by magnitude if it is wide.
fn sample(x: Interval, rng: &mut Rng) -> f64 {
    let share = rng.f64();
    let drawn = if x.span() <= WIDE * x.mig().max(1.0) {
        x.lo() + share * x.span()
    } else {
        let reach = x.mig().asinh() + SPREADS[rng.usize(..SPREADS.len())];
        let (from, to) = (x.lo().asinh().max(-reach), x.hi().asinh().min(reach));
        (from + share * (to - from)).sinh()
    };
    confine(drawn, x)
}

/// Narrows the bounds of the fixed variables to their values in `point`.
fn pin(bounds: &mut [Interval], point: &[f64], is_fixed: impl Fn(usize) -> bool) {
    (0..bounds.len()).filter(|&v| is_fixed(v)).for_each(|v| bounds[v] = Interval::point(point[v]));
}

impl UpperBounding {
    pub(super) fn new(block: &Arc<Block>, seed: u64) -> Self {
        Self {
            block: Arc::clone(block),
            descent: Descent::new(block),
            feasibility: Feasibility::new(block),
            rng: Rng::with_seed(seed),
            descents: Budget::new(0.0, (MOST_NODES_BETWEEN_DESCENTS + 1) as f64),
            exact_proofs: Budget::new(0.0, MOST_POINTS_BETWEEN_EXACT_PROOFS),
            unproved: None,
        }
    }

    /// Orders two halves so that the one to be tried first is last. Half of the time that is the
    /// one toward the variable's value at the incumbent, and otherwise it is random.
    pub(super) fn order(&mut self, halves: &mut [Interval; 2], best: Option<Interval>) {
        let favourite = best.map(Interval::mid).filter(|_| self.rng.bool());
        if favourite.map_or_else(|| self.rng.bool(), |x| x <= halves[0].hi()) {
            halves.reverse();
        }
    }

    /// Looks for a point that beats the `best`, starting from the box `x`. `node` is the number of
    /// nodes so far.
    pub(super) fn explore(
        &mut self,
        x: &[Interval],
        node: u64,
        best: Option<&Incumbent>,
    ) -> Option<Incumbent> {
        let block = Arc::clone(&self.block);
        let to_beat = best.map_or(f64::INFINITY, |best| best.value.hi());
        let within = |(&x, &inner): (&Interval, &Interval)| {
            let nearest = inner.lo().max(x.lo().min(inner.hi()));
            let part = x.intersection(inner);
            Some(if part.is_empty() { Interval::point(nearest) } else { part })
                .filter(|_| !inner.is_empty())
        };
        let bounds: Vec<Interval> =
            x.iter().zip(&block.inner).map(within).collect::<Option<_>>()?;
        let centre = bounds.iter().map(|&x| split_point(x).unwrap_or(x.lo().max(f64::MIN)));
        let mut point = Vec::from_iter(centre.chain([0.0]));
        let mut found = self.try_as_it_is(&mut point, to_beat);
        let is_due = self.descents.tick(1);
        if is_small(&self.block) && (is_due || found.is_some()) {
            if is_due {
                self.descents.set_price((1 + node / NODES_PER_SLOWDOWN) as f64);
            }
            // A descent from far out ends far out, since its steps are scaled to where it starts.
            let is_far = point.iter().any(|x| x.abs() > VAST);
            let samples = if found.is_some() { is_far } else { self.rng.bool() || node == 1 };
            if samples {
                point.iter_mut().zip(&bounds).for_each(|(at, &x)| *at = sample(x, &mut self.rng));
            }
            let to_beat = found.as_ref().map_or(to_beat, |found| found.value.hi());
            let confined = found.is_none() && self.rng.bool();
            let confines = confined.then_some(&bounds);
            let start = point.clone();
            found = self.descend(&mut point, block.inner.clone(), confines, to_beat).or(found);
            if found.is_none() && best.is_none() {
                found = self.reach(start);
            }
        }
        found
    }

    /// The best that can be proved at the user's guess, or by a descent from it. A variable with no guess
    /// starts in the middle of its domain.
    pub(super) fn follow(&mut self, guess: &[Option<f64>]) -> Option<Incumbent> {
        let block = Arc::clone(&self.block);
        block.inner.iter().zip(&block.pinned).all(|(x, &pinned)| pinned || !x.is_empty()).then_some(())?;
        let whole = Vec::from_iter((0..block.level()).map(|v| if block.pinned[v] { block.outer[v] } else { block.inner[v] }));
        let start = |(guess, &x): (&Option<f64>, &Interval)| {
            confine(guess.or(split_point(x)).unwrap_or(0.0), x)
        };
        let mut point = Vec::from_iter(guess.iter().zip(&whole).map(start).chain([0.0]));
        let mut best = self.try_as_it_is(&mut point, f64::INFINITY);
        if is_small(&block) {
            let to_beat = |best: &Option<Incumbent>| best.as_ref().map_or(f64::INFINITY, |own| own.value.hi());
            let mut fixed = whole.clone();
            pin(&mut fixed, &point, |variable| !block.is_continuous(variable));
            best = best.or_else(|| self.settle(&point, &fixed, f64::INFINITY));
            // The guess's own integers may be better than those that a relaxation rounds to.
            for bounds in [fixed, whole].into_iter().take(1 + usize::from(block.network().integer.contains(&true))) {
                best = self.descend(&mut point.clone(), bounds, None, to_beat(&best)).or(best);
            }
        }
        best
    }

    /// Whether some point that has one variable at `far` is proved to beat the `best`.
    pub(super) fn is_better_at(&mut self, best: &Incumbent, variable: usize, far: f64) -> bool {
        let mut point = Vec::from_iter(best.x.iter().map(|x| x.mid()));
        point[variable] = far;
        let mut bounds = self.block.inner.clone();
        bounds[variable] = Interval::point(far);
        let to_beat = best.value.lo();
        self.try_as_it_is(&mut point, to_beat).is_some()
            || (is_small(&self.block) && self.descend(&mut point, bounds, None, to_beat).is_some())
    }

    /// Moves a point to a local minimiser within `bounds`, as if no variable were an integer.
    /// Returns whether it seems feasible there.
    pub(super) fn relax(&mut self, point: &mut [f64], bounds: &[Interval]) -> bool {
        self.descent.minimise(point, bounds, f64::INFINITY)
    }

    /// The value of the Lagrangian at the middle of a box, in floats.
    pub(super) fn lagrangian(&mut self, x: &[Interval], multipliers: &[(usize, f64)]) -> f64 {
        let centre = x[..self.block.level()].iter().map(|x| x.mid()).chain([0.0]);
        let floats = &mut self.descent.floats;
        floats.sweep(&Vec::from_iter(centre));
        let terms = multipliers.iter().map(|&(row, multiplier)| multiplier * floats.value(row));
        terms.sum::<f64>() + floats.value(self.block.objective())
    }

    fn round_integers(&self, point: &mut [f64]) {
        let entries = point.iter_mut().zip(&self.block.network().integer);
        entries.filter(|(_, integer)| **integer).for_each(|(x, _)| *x = x.round());
    }

    /// Tries to prove a point feasible and better without a descent. It is first evaluated in
    /// floats, which rule out most points at a fraction of the cost.
    fn try_as_it_is(&mut self, point: &mut [f64], to_beat: f64) -> Option<Incumbent> {
        self.round_integers(point);
        let (descent, objective) = (&mut self.descent, self.block.objective());
        descent.floats.sweep(point);
        let is_near = |row: usize| {
            let (value, [least, greatest]) = (descent.floats.value(row), descent.range(row));
            let noise = || NOISE * descent.floats.sides(row).iter().sum::<f64>();
            (least..=greatest).contains(&value) || value.abs() <= noise()
        };
        let promising = descent.floats.value(objective) < to_beat && (0..objective).all(is_near);
        promising.then(|| self.feasibility.prove(point))?.filter(|found| found.value.hi() < to_beat)
    }

    /// Runs the local solver, first within `confines` if there are some, and again with the
    /// integers rounded and fixed. Then it tries to prove the point.
    fn descend(
        &mut self,
        point: &mut [f64],
        mut bounds: Vec<Interval>,
        confines: Option<&Vec<Interval>>,
        to_beat: f64,
    ) -> Option<Incumbent> {
        let block = Arc::clone(&self.block);
        pin(&mut bounds, point, |variable| block.pinned[variable]);
        if let Some(confines) = confines {
            self.descent.minimise(point, confines, to_beat).then_some(())?;
        }
        let has_integers = block.network().integer.contains(&true);
        if confines.is_none() || !has_integers {
            self.descent.minimise(point, &bounds, to_beat).then_some(())?;
        }
        if has_integers {
            self.round_integers(point);
            pin(&mut bounds, point, |variable| !block.is_continuous(variable));
            self.descent.minimise(point, &bounds, to_beat).then_some(())?;
        }
        self.settle(point, &bounds, to_beat)
    }

    /// Looks for any feasible point. The objective can draw a descent to where the constraints are
    /// flat, as a product is where its factors are zero.
    fn reach(&mut self, mut point: Vec<f64>) -> Option<Incumbent> {
        let mut bounds = self.block.inner.clone();
        self.round_integers(&mut point);
        pin(&mut bounds, &point, |variable| !self.block.is_continuous(variable));
        let is_there = (0..FEASIBILITY_RESTORATIONS)
            .any(|_| self.descent.restore(&mut point, &bounds, 0.0, false));
        is_there.then(|| self.settle(&point, &bounds, f64::INFINITY))?
    }

    /// Proves a point that is nearly feasible, once it is moved to where that can be done.
    fn settle(&mut self, point: &[f64], bounds: &[Interval], to_beat: f64) -> Option<Incumbent> {
        let (mut is_near, objective) = (false, self.block.objective());
        for (margin, sticky) in RESTORATIONS {
            let mut restored = point.to_vec();
            if self.descent.restore(&mut restored, bounds, margin, sticky) {
                if self.descent.floats.value(objective) >= to_beat {
                    break;
                }
                if let Some(found) = self.feasibility.prove(&restored) {
                    return Some(found).filter(|found| found.value.hi() < to_beat);
                }
                is_near = true;
            }
        }
        // No margin can be had where an inequality is tight at every feasible point.
        let mut x = point.to_vec();
        (is_near && self.descent.restore(&mut x, bounds, 0.0, true)).then_some(())?;
        let value = Some(self.descent.floats.value(objective)).filter(|&value| value < to_beat)?;
        let is_due = self.exact_proofs.backs_off();
        let found = self.feasibility.prove_at_vertex(&x, is_due);
        if found.is_some() {
            self.exact_proofs.has_paid();
        } else if self.unproved.as_ref().is_none_or(|known| value < known.value) {
            self.unproved = Some(Arc::new(Unproved { x, value }));
        }
        found.filter(|found| found.value.hi() < to_beat)
    }
}
