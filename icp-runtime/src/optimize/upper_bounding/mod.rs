//! Upper bounding: the search for feasible points that improve on the incumbent.

mod prove;
mod relaxed;

use super::descent::{Accuracy, Descent};
use super::dive::Diver;
use super::lazy::{Lazy, lazy};
use super::linear::{LinearPolicy, Plunger};
use super::point::{confine, midpoint};
use crate::Interval;
use crate::tuning::optimization::upper_bounding::*;
use fastrand::Rng;
use icp_core::bound::{Anchor, Block, Feasibility, Incumbent};
use icp_core::budget::Budget;
use icp_core::draw;
use icp_interval::{IntervalExt, VAST, split_point};
use rustc_hash::FxHashSet;
use std::sync::Arc;

/// One thread's search for feasible points of one block.
pub(super) struct UpperBounding {
    block: Arc<Block>,
    descent: Lazy<Descent>,
    pub(super) feasibility: Feasibility,
    rng: Rng,
    /// The minimiser of the last relaxation, until it has been tried as a point.
    relaxed: Option<Vec<f64>>,
    /// A hash of the integer values of each vertex that has been tried.
    tried: FxHashSet<u64>,
    /// How the descents and dives have fared, and how the plunges have.
    records: [Record; 2],
    /// These two are made when first needed.
    plunger: Option<Box<Plunger>>,
    diver: Option<Diver>,
    /// The work that descents may still do, which is a share of that of the nodes.
    descents: Budget,
    /// When a proof by exact algebra is next tried.
    exact_proofs: Budget,
    /// The best point so far that seemed feasible and could not be proved so.
    pub(super) unproved: Option<Arc<Unproved>>,
}

/// What one way to look for points has cost, and how many better ones it has found.
#[derive(Default)]
struct Record {
    work: f64,
    points: f64,
}

impl Record {
    /// The work that the next point may be expected to take.
    fn price(&self) -> f64 {
        self.work / (self.points + 1.0)
    }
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
        let reach = x.mig().asinh() + SPREADS[draw::index(rng, SPREADS.len())];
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
            descent: lazy(block, Descent::new),
            feasibility: Feasibility::new(block),
            rng: Rng::with_seed(seed),
            relaxed: None,
            tried: Default::default(),
            plunger: None,
            records: Default::default(),
            diver: None,
            descents: Budget::new(0.0, f64::INFINITY),
            exact_proofs: Budget::new(0.0, MOST_POINTS_BETWEEN_EXACT_PROOFS),
            unproved: None,
        }
    }

    /// The domain, with each variable that is not continuous fixed as it is in `point`.
    fn domain_at(&self, point: &[f64]) -> Vec<Interval> {
        let mut bounds = self.block.inner.clone();
        pin(&mut bounds, point, |variable| !self.block.is_continuous(variable));
        bounds
    }

    /// Whether a dive should take the lower of two halves. Half of the time it goes toward the variable's value
    /// at the incumbent, and otherwise it rounds that at the `relaxed` minimiser at random.
    pub(super) fn prefers_lower(
        &mut self,
        halves: [Interval; 2],
        best: Option<f64>,
        relaxed: Option<f64>,
    ) -> bool {
        let ([below, above], share) = ([halves[0].hi(), halves[1].lo()], self.rng.f64());
        match best.filter(|_| self.rng.bool()).or(relaxed.filter(|_| below < above)) {
            Some(x) => x <= below + share * (above - below),
            None => share < 0.5,
        }
    }

    /// Looks for a point that beats the `best`, starting from the box `x`. `node` is the number of
    /// nodes so far, and `work` what has gone to them since the last call.
    pub(super) fn explore(
        &mut self,
        x: &[Interval],
        (node, work): (u64, u64),
        best: Option<&Incumbent>,
        linear: Option<&LinearPolicy>,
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
        // Before the first contraction there is no work of the nodes to take a share of.
        if work == 0 && node == 1 && best.is_none() {
            self.descents.earn((FIRST_PASSES * block.level() as u64 * block.network().cost) as f64);
        }
        let least = match (best, linear) {
            (None, _) => LEAST_SHARE_AT_FIRST,
            (_, Some(_)) => LEAST_SHARE_WITH_PLUNGES,
            _ => LEAST_SHARE,
        };
        let at_hand =
            if work > 0 { work + NODE_PASSES * block.network().cost + NODE_WORK } else { 0 };
        self.descents.earn(at_hand as f64 * (EARLY_NODES / (EARLY_NODES + node as f64)).max(least));
        // A descent from far out ends far out, since its steps are scaled to where it starts.
        let mut refines = found.is_some() && point.iter().all(|x| x.abs() <= VAST);
        let mut is_due = found.is_some() || self.descents.credit() >= 0.0;
        while is_due && !block.goal.alarm.has_rung() && self.descent.is_available() {
            let (before, known) = (self.work(), found.as_ref().or(best));
            let linear = linear
                .filter(|_| self.records[1].price() <= PLUNGE_WEIGHT * self.records[0].price());
            let better = match linear {
                Some(linear) => self.plunge(x, linear, known),
                None => self.search_anew((&point, &bounds), known, refines),
            };
            let work_done = (self.work() - before + DESCENT_WORK) as f64;
            let record = &mut self.records[usize::from(linear.is_some())];
            record.work += work_done;
            record.points += f64::from(better.is_some());
            self.descents.spend(work_done);
            found = better.or(found);
            refines = false;
            // A better point may be all that the box needs, so the rest of the credit waits for the next.
            is_due = self.descents.credit() > 0.0 && found.is_none();
        }
        found
    }

    /// One attempt from the `best` point if it `refines` that, and otherwise from a new start in or beyond a
    /// box with this centre.
    fn search_anew(
        &mut self,
        (centre, bounds): (&[f64], &[Interval]),
        best: Option<&Incumbent>,
        refines: bool,
    ) -> Option<Incumbent> {
        let (block, confined) =
            (Arc::clone(&self.block), !refines && self.descent.work > 0 && self.rng.bool());
        let start = match best.filter(|_| refines) {
            Some(best) => midpoint(&best.x),
            None => self.start(centre, confined.then_some(bounds), best),
        };
        self.descent.is_gentle = self.descent.work > 0 && (refines || self.rng.bool());
        let bounds = if confined { bounds } else { &block.inner };
        self.search_from(start, bounds, best, confined || refines)
    }

    /// Where a descent begins: in the node's box if it is `confined` to that, and otherwise anywhere.
    fn start(
        &mut self,
        centre: &[f64],
        confined: Option<&[Interval]>,
        best: Option<&Incumbent>,
    ) -> Vec<f64> {
        let (block, rng) = (&self.block, &mut self.rng);
        // Ways 0 and 1 take the centre of a box that confines the start. In the whole domain, 0 is near the centre
        // and 1 near the best point. The other two are random.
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
        self.plunger.as_deref().map_or(0, Plunger::work)
            + self.descent.work
            + self.diver.as_ref().map_or(0, |diver| diver.propagation.work())
    }

    /// One attempt to beat the `best` from a point. A dive takes some integers from the `best`, unless it `stays` at the point.
    fn search_from(
        &mut self,
        mut point: Vec<f64>,
        bounds: &[Interval],
        best: Option<&Incumbent>,
        stays: bool,
    ) -> Option<Incumbent> {
        let block = Arc::clone(&self.block);
        let to_beat = best.map_or(f64::INFINITY, |best| best.value.hi());
        let has_integers = block.has_integers();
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
            (is_lower && !has_integers).then(|| self.seek_feasible(point, to_beat))?
        });
        found.or_else(|| (to_beat > VAST).then(|| self.seek_feasible(start, to_beat))?)
    }

    /// The best that can be proved at the user's guess, or by a descent from it. A variable with no guess
    /// starts in the middle of its domain.
    pub(super) fn try_guess(&mut self, guess: &[Option<f64>]) -> Option<Incumbent> {
        let block = Arc::clone(&self.block);
        block.inner.iter().all(|own| !own.is_empty()).then_some(())?;
        let start = |(guess, &x): (&Option<f64>, &Interval)| {
            confine(guess.or(split_point(x)).unwrap_or(0.0), x)
        };
        let mut point = Vec::from_iter(guess.iter().zip(&block.inner).map(start).chain([0.0]));
        let mut best = self.try_as_it_is(&mut point, f64::INFINITY);
        let fixed = self.domain_at(&point);
        best = best.or_else(|| self.prove_near(&point, &fixed, f64::INFINITY));
        let to_beat = best.as_ref().map_or(f64::INFINITY, |own| own.value.hi());
        best = self.descend(&mut point.clone(), &fixed, to_beat).or(best);
        if block.has_integers() {
            best = self.search_from(point, &block.inner, best.as_ref(), true).or(best);
        }
        best
    }

    /// Whether some point that has one variable at `far` is proved to beat the `best`.
    pub(super) fn is_better_at(&mut self, best: &Incumbent, variable: usize, far: f64) -> bool {
        let mut point = midpoint(&best.x);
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
        let is_feasible = self.descent.minimise(point, bounds, f64::INFINITY, Accuracy::Full);
        self.relaxed = is_feasible.then(|| point.to_vec());
        is_feasible
    }

    /// The value of the Lagrangian at the middle of a box, in floats.
    pub(super) fn lagrangian(&mut self, x: &[Interval], multipliers: &[(usize, f64)]) -> f64 {
        let centre = x[..self.block.level()].iter().map(|x| x.mid()).chain([0.0]);
        let floats = &mut self.descent.floats;
        floats.sweep(&Vec::from_iter(centre));
        let terms = multipliers.iter().map(|&(row, multiplier)| multiplier * floats.value(row));
        terms.sum::<f64>() + floats.value(self.block.objective())
    }
}
