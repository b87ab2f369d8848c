//! Upper bounding: the search for feasible points that improve on the incumbent.

use super::descent::{Descent, confine};
use super::dive::Diver;
use crate::Interval;
use crate::tuning::optimization::dive::NEARLY_WHOLE;
use crate::tuning::optimization::upper_bounding::*;
use fastrand::Rng;
use icp_core::bound::{Anchor, Block, Feasibility, Incumbent};
use icp_core::budget::Budget;
use icp_core::region::Consistency;
use icp_interval::{IntervalExt, VAST, simplest, split_point};
use std::sync::Arc;

/// One thread's search for feasible points of one block.
pub(super) struct UpperBounding {
    block: Arc<Block>,
    descent: Descent,
    pub(super) feasibility: Feasibility,
    rng: Rng,
    /// The minimiser of the last relaxation, until it has been tried as a point.
    relaxed: Option<Vec<f64>>,
    /// It is made when first needed.
    diver: Option<Diver>,
    /// The work that descents may still do, which is a share of that of the nodes.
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
            relaxed: None,
            diver: None,
            descents: Budget::new(0.0, f64::INFINITY),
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
    /// nodes so far, and `work` what has gone to them since the last call.
    pub(super) fn explore(
        &mut self,
        x: &[Interval],
        (node, work): (u64, u64),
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
        if work == 0 && node == 1 && best.is_none() {
            self.descents.earn((FIRST_PASSES * block.level() as u64 * block.network().cost) as f64);
        }
        let least = if best.is_some() { LEAST_SHARE } else { LEAST_SHARE_AT_FIRST };
        let at_hand =
            if work > 0 { work + NODE_PASSES * block.network().cost + NODE_WORK } else { 0 };
        self.descents.earn(at_hand as f64 * (EARLY_NODES / (EARLY_NODES + node as f64)).max(least));
        // A descent from far out ends far out, since its steps are scaled to where it starts.
        let mut refines = found.is_some() && point.iter().all(|x| x.abs() <= VAST);
        let mut is_due = found.is_some() || self.descents.credit() >= 0.0;
        while is_due && !block.goal.alarm.has_rung() && self.descent.is_available() {
            let (before, confined) =
                (self.work(), !refines && self.descent.work > 0 && self.rng.bool());
            let start = match found.as_ref().filter(|_| refines) {
                Some(found) => found.x.iter().map(|x| x.mid()).collect(),
                None => self.start(&point, confined.then_some(&bounds), found.as_ref().or(best)),
            };
            let within = if confined { &bounds } else { &block.inner };
            let known = found.as_ref().or(best);
            self.descent.is_gentle = self.descent.work > 0 && (refines || self.rng.bool());
            let better = self.search_from(start, within, known, confined || refines);
            found = better.or(found);
            self.descents.spend((self.work() - before + DESCENT_WORK) as f64);
            refines = false;
            is_due = self.descents.credit() > 0.0 && (work > 0 || found.is_none());
        }
        found
    }

    /// Where a descent begins: in the node's box if it is `confined` to that, and otherwise anywhere.
    fn start(
        &mut self,
        centre: &[f64],
        confined: Option<&Vec<Interval>>,
        best: Option<&Incumbent>,
    ) -> Vec<f64> {
        let (block, rng) = (&self.block, &mut self.rng);
        let way = if self.descent.work == 0 && block.objective() > 0 { 0 } else { rng.u8(..4) };
        let entry = |(v, &centre): (usize, &f64)| match (way, confined, best) {
            _ if v == block.level() || block.pinned[v] => centre,
            (0 | 1, Some(_), _) => centre,
            (_, Some(bounds), _) => sample(bounds[v], rng),
            // The middle of a wide range says nothing of where its values usually lie. And a start in
            // which all variables are equal is often singular.
            (0, ..) if block.inner[v].span() > WIDE => confine(0.5 + rng.f64(), block.inner[v]),
            (0, ..) => {
                confine(centre + JITTER * (rng.f64() - 0.5) * block.inner[v].span(), block.inner[v])
            }
            (1, _, Some(best)) if rng.f64() > SHAKEN => best.x[v].mid(),
            _ => sample(block.inner[v], rng),
        };
        centre.iter().enumerate().map(entry).collect()
    }

    pub(super) fn anchor(&self) -> Option<&Anchor> {
        self.descent.anchor.as_ref()
    }

    pub(super) fn work(&self) -> u64 {
        self.descent.work + self.diver.as_ref().map_or(0, |diver| diver.propagation.work())
    }

    /// One attempt to beat the `best` from a point. It keeps some of that one's integers, unless it `stays`.
    fn search_from(
        &mut self,
        mut point: Vec<f64>,
        bounds: &[Interval],
        best: Option<&Incumbent>,
        stays: bool,
    ) -> Option<Incumbent> {
        let block = Arc::clone(&self.block);
        let to_beat = best.map_or(f64::INFINITY, |best| best.value.hi());
        let has_integers = block.network().integer.contains(&true);
        let start = point.clone();
        let found = if !has_integers {
            // Newton's steps from far off the constraints may lead nowhere, and those of least squares do better.
            if self.descent.is_gentle && block.objective() > 0 {
                self.descent.restore(&mut point, bounds, 0.0, 0.0);
            }
            self.descend(&mut point, bounds, to_beat)
        } else {
            self.dive(&mut point, bounds, to_beat, best.filter(|_| !stays))
        };
        // A descent that stalls, as at a kink, may still have come near a better point.
        let found = found.or_else(|| {
            self.descent.floats.sweep(&point);
            let is_lower = self.descent.floats.value(block.objective()) < to_beat;
            (is_lower && !has_integers).then(|| self.reach(point, to_beat))?
        });
        found.or_else(|| (to_beat > VAST).then(|| self.reach(start, to_beat))?)
    }

    /// Dives within `bounds`, with a random share of the integers as they are at a point to stay `near`.
    fn dive(
        &mut self,
        point: &mut [f64],
        bounds: &[Interval],
        to_beat: f64,
        near: Option<&Incumbent>,
    ) -> Option<Incumbent> {
        let block = Arc::clone(&self.block);
        let mut integers =
            Vec::from_iter((0..block.level()).filter(|&v| block.network().integer[v]));
        let diver = self.diver.get_or_insert_with(|| Diver::new(&block));
        let mut cells = [bounds, &[Interval::new(f64::NEG_INFINITY, to_beat)]].concat();
        pin(&mut cells[..block.level()], point, |variable| {
            block.pinned[variable] && !block.outer[variable].is_point()
        });
        let mut cells = diver.propagate(cells, Consistency::Unknown)?;
        if let Some(best) = near {
            self.rng.shuffle(&mut integers);
            let kept = KEPT_SHARES[self.rng.usize(..KEPT_SHARES.len())] * integers.len() as f64;
            for &v in &integers[..kept as usize] {
                if !cells[v].is_point() {
                    cells = diver.fix(&cells, v, best.x[v].mid()).unwrap_or(cells);
                }
            }
            point.iter_mut().zip(&best.x).for_each(|(at, x)| *at = x.mid());
        }
        let dived = diver.dive(cells, point, to_beat, &mut self.descent, &mut self.rng);
        dived.and_then(|cells| {
            let mut bounds = block.inner.clone();
            // Propagation fixes a variable only to within rounding.
            let is_fixed = |v: usize| cells[v].span() <= FIXED * block.scale(v, cells[v]);
            for v in (0..block.level()).filter(|&v| is_fixed(v) && block.is_continuous(v)) {
                point[v] = confine(simplest(cells[v]).hi(), bounds[v]);
            }
            pin(&mut bounds, point, |v| {
                !block.is_continuous(v)
                    || (is_fixed(v) && !Interval::point(point[v]).is_interior(block.inner[v]))
            });
            self.settle(point, &bounds, to_beat)
        })
    }

    /// The best that can be proved at the user's guess, or by a descent from it. A variable with no guess
    /// starts in the middle of its domain.
    pub(super) fn follow(&mut self, guess: &[Option<f64>]) -> Option<Incumbent> {
        let block = Arc::clone(&self.block);
        block.inner.iter().all(|own| !own.is_empty()).then_some(())?;
        let start = |(guess, &x): (&Option<f64>, &Interval)| {
            confine(guess.or(split_point(x)).unwrap_or(0.0), x)
        };
        let mut point = Vec::from_iter(guess.iter().zip(&block.inner).map(start).chain([0.0]));
        let mut best = self.try_as_it_is(&mut point, f64::INFINITY);
        let mut fixed = block.inner.clone();
        pin(&mut fixed, &point, |variable| !block.is_continuous(variable));
        best = best.or_else(|| self.settle(&point, &fixed, f64::INFINITY));
        let to_beat = best.as_ref().map_or(f64::INFINITY, |own| own.value.hi());
        best = self.descend(&mut point.clone(), &fixed, to_beat).or(best);
        if block.network().integer.contains(&true) {
            best = self.search_from(point, &block.inner, best.as_ref(), true).or(best);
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
            || self.descend(&mut point, &bounds, to_beat).is_some()
    }

    /// Moves a point to a local minimiser within `bounds`, as if no variable were an integer.
    /// Returns whether it seems feasible there.
    pub(super) fn relax(&mut self, point: &mut [f64], bounds: &[Interval]) -> bool {
        self.descent.is_gentle = false;
        let is_feasible = self.descent.minimise(point, bounds, f64::INFINITY);
        self.relaxed = is_feasible.then(|| point.to_vec());
        is_feasible
    }

    /// Tries the point of the last relaxation, if its integers are whole and it beats `to_beat`.
    pub(super) fn try_relaxed(&mut self, to_beat: f64) -> Option<Incumbent> {
        let (block, mut point) = (Arc::clone(&self.block), self.relaxed.take()?);
        let is_whole =
            |(x, &integer): (&f64, &bool)| !integer || (x - x.round()).abs() <= NEARLY_WHOLE;
        point.iter().zip(&block.network().integer).all(is_whole).then_some(())?;
        block.inner.iter().all(|own| !own.is_empty()).then_some(())?;
        self.descent.floats.sweep(&point);
        (self.descent.floats.value(block.objective()) < to_beat).then_some(())?;
        self.round_integers(&mut point);
        let mut bounds = block.inner.clone();
        pin(&mut bounds, &point, |variable| !block.is_continuous(variable));
        let found = self.settle(&point, &bounds, to_beat);
        self.descent.is_gentle = true;
        self.descend(&mut point, &bounds, found.as_ref().map_or(to_beat, |own| own.value.hi()))
            .or(found)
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

    /// Runs the local solver within `confines` with the integers as they are, and tries to prove its point.
    fn descend(
        &mut self,
        point: &mut [f64],
        confines: &[Interval],
        to_beat: f64,
    ) -> Option<Incumbent> {
        let block = Arc::clone(&self.block);
        self.round_integers(point);
        let [mut confines, mut bounds] = [confines, &block.inner].map(<[_]>::to_vec);
        pin(&mut confines, point, |variable| !block.is_continuous(variable));
        pin(&mut bounds, point, |variable| confines[variable].is_point());
        self.descent.minimise(point, &confines, to_beat).then_some(())?;
        let found = self.settle(point, &bounds, to_beat);
        if confines == bounds || found.is_none() {
            return found;
        }
        let to_beat = found.as_ref().map_or(to_beat, |found| found.value.hi());
        let goes_on = self.descent.minimise(point, &bounds, to_beat);
        goes_on.then(|| self.settle(point, &bounds, to_beat)).flatten().or(found)
    }

    /// Looks for any feasible point that beats `to_beat`. The objective can draw a descent to where the
    /// constraints are flat, as a product is where its factors are zero.
    fn reach(&mut self, mut point: Vec<f64>, to_beat: f64) -> Option<Incumbent> {
        let mut bounds = self.block.inner.clone();
        self.round_integers(&mut point);
        pin(&mut bounds, &point, |variable| !self.block.is_continuous(variable));
        let is_there = (0..FEASIBILITY_RESTORATIONS)
            .any(|_| self.descent.restore(&mut point, &bounds, 0.0, 0.0));
        let found = is_there.then(|| self.settle(&point, &bounds, to_beat))??;
        self.descent.is_gentle = true;
        self.descend(&mut point, &bounds, found.value.hi()).or(Some(found))
    }

    /// Proves a point that is nearly feasible, once it is moved to where that can be done.
    fn settle(&mut self, point: &[f64], bounds: &[Interval], to_beat: f64) -> Option<Incumbent> {
        let (mut is_near, objective) = (false, self.block.objective());
        for (margin, reach) in RESTORATIONS {
            let mut restored = point.to_vec();
            if self.descent.restore(&mut restored, bounds, margin, reach) {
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
        (is_near && self.descent.restore(&mut x, bounds, 0.0, VERTEX_REACH)).then_some(())?;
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
