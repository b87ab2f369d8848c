//! The steps of grouping on an ordinary system: the whole system, or one case of its logic.

use super::fit::Fit;
use super::polytope::{Outline, Polytope};
use super::walk::Walk;
use crate::band::Band;
use crate::contract::ForwardBackward;
use crate::logic::Case;
use crate::proof::{Prover, hull_of};
use crate::region::{Consistency, Refuted, Region, clamp};
use crate::tuning::group::grouper::{GAIN, INFLATIONS, ROUNDS, TIGHT};
use crate::tuning::group::polytope::{CLEARANCE, REACH};
use crate::tuning::group::walk::FIRST_STEP;
use icp_interval::{Interval, IntervalExt};
use std::sync::Arc;

/// The workspace for one ordinary system. Its methods take and give boxes of the whole system's unknowns.
pub(super) struct Ordinary {
    case: Arc<Case>,
    polytope: Polytope,
    bands: Vec<Band>,
    prover: Prover,
    /// The fit is made when first needed, since the centre of a polytope is mostly a solution already.
    fit: Option<Box<Fit>>,
}

impl Ordinary {
    pub(super) fn new(case: Arc<Case>) -> Self {
        let polytope = Polytope::new(&case.goal);
        let rows = polytope.rows().iter();
        let bands = rows.filter_map(|row| row.band.filter(|own| own.sides[0] == row.constraint));
        Self { bands: bands.collect(), polytope, prover: Prover::new(&case.goal), fit: None, case }
    }

    /// Narrows a box by its polytopes, for as long as that pays. The centre of the outline has only the
    /// case's own variables.
    pub(super) fn contract(&mut self, x: &mut [Interval]) -> Result<Outline, Refuted> {
        let (goal, mut own) = (&self.case.goal, self.case.restrict(x));
        let has_equations = !goal.instance.network.equations.is_empty();
        let mut rounds = 0;
        loop {
            let outline = self.polytope.contract(goal, &mut own)?;
            let mut sides = self.case.unknowns.iter().zip(&own);
            let gained = sides.any(|(&unknown, now)| now.span() < GAIN * x[unknown].span());
            self.case.embed(&own, x);
            rounds += 1;
            let is_tight = outline.bend <= TIGHT && !has_equations;
            if !gained || is_tight || rounds == ROUNDS || goal.alarm.has_rung() {
                return Ok(outline);
            }
        }
    }

    /// Narrows a box by forward-backward propagation.
    pub(super) fn propagate(&self, x: &mut [Interval]) -> Result<(), Refuted> {
        let goal = &self.case.goal;
        let mut region = Region::new(&goal.instance, 0.0, &goal.alarm);
        region.load(self.case.restrict(x), Consistency::Unknown);
        ForwardBackward::of(&goal.instance).contract(&mut region)?;
        goal.restore_pins_in(&mut region);
        self.case.embed(region.intervals(), x);
        Ok(())
    }

    /// A tiny box of the case's own variables that holds one of its solutions, in `x` or close by.
    pub(super) fn find_solution(
        &mut self,
        x: &[Interval],
        outline: &Outline,
    ) -> Option<Vec<Interval>> {
        let (goal, mut point) = (Arc::clone(&self.case.goal), outline.centre.clone());
        let at = |point: &[f64]| {
            let mut sides = Vec::from_iter(point.iter().copied().map(Interval::point));
            goal.restore_pins(&mut sides);
            sides
        };
        let centre = at(&point);
        if !centre.iter().all(|side| side.is_bounded()) {
            return None;
        }
        if self.prover.is_solved_by(&centre) {
            return Some(centre);
        }
        let own = self.case.restrict(x);
        // A cut may have left the box only the edge of its group.
        let within = if outline.is_closed { hull_of(&own, &centre) } else { own.clone() };
        let within = self.prover.clipped(&within);
        within.iter().all(|side| !side.is_empty()).then_some(())?;
        point.iter_mut().zip(&within).for_each(|(x, &own)| *x = clamp(*x, own));
        let is_last_chance =
            outline.is_flat() || !(0..own.len()).any(|v| goal.is_coarse(v, own[v]));
        // The slopes may all vanish at the centre of a symmetric box.
        let aside = within.iter().map(|side| side.mid().midpoint(side.hi().min(f64::MAX)));
        for mut start in [point].into_iter().chain(is_last_chance.then(|| aside.collect())) {
            let fit = self.fit.get_or_insert_with(|| Box::new(Fit::new(&goal)));
            if fit.solve(&mut start, &within)
                && let Some(solution) = self.prover.solution_near(&at(&start), &self.bands)
            {
                return Some(solution);
            }
        }
        // Where a tolerance is met exactly, or an exact root is multiple, a round number may be all there is.
        let round = is_last_chance.then(|| self.prover.within_domain(&own))??;
        Some(goal.simplest_of(&round)).filter(|round| self.prover.is_solved_by(round))
    }

    /// Grows a box about a solution until its polytope keeps clear of its faces, if it stays flat so long. That
    /// costs far less than a walk.
    pub(super) fn inflate(&mut self, solution: &[Interval]) -> Option<Vec<Interval>> {
        let goal = &self.case.goal;
        let radius = |v: usize| match goal.is_continuous(v) {
            true => FIRST_STEP * goal.scale(v, solution[v].mid()),
            false => 0.0,
        };
        let mut radii = Vec::from_iter((0..solution.len()).map(radius));
        for _ in 0..INFLATIONS {
            let side = |v: usize, share: f64| solution[v] + Interval::UNIT * (share * radii[v]);
            let zone = (0..radii.len()).map(|v| side(v, 1.0).intersection(goal.outer[v]));
            let (zone, mut x): (Vec<_>, Vec<_>) = zone.map(|side| (side, side)).unzip();
            zone.iter().all(|side| side.is_bounded()).then_some(())?;
            let outline = self.polytope.contract(goal, &mut x).ok().filter(Outline::is_flat)?;
            let touches = |&v: &usize| radii[v] > 0.0 && !x[v].is_subset(side(v, CLEARANCE));
            let touching = Vec::from_iter((0..x.len()).filter(touches));
            if touching.is_empty() {
                return Some(zone);
            }
            touching.into_iter().for_each(|v| radii[v] *= outline.reach().sqrt().max(REACH[0]));
        }
        None
    }

    /// A box of the system's first `variables` that seems to hold the whole group of a solution.
    pub(super) fn surround(
        &mut self,
        solution: &[Interval],
        variables: usize,
        accepts: &mut dyn FnMut(&[f64]) -> bool,
    ) -> Vec<Interval> {
        let (goal, start) = (&self.case.goal, Vec::from_iter(solution.iter().map(|x| x.mid())));
        let fit = self.fit.get_or_insert_with(|| Box::new(Fit::new(goal)));
        Walk::new((goal, fit), accepts, &start, variables).surround()
    }

    pub(super) fn case(&self) -> Arc<Case> {
        Arc::clone(&self.case)
    }
}
