//! Bounds the objective by a second-order form of the Lagrangian.
//!
//! Where that is convex the bound is the minimum itself, however wide the box. So a convex problem
//! needs no split, and boxes do not cluster round a minimiser. A box with a kink gets no bound.

mod dual;
mod hessian;
mod multipliers;
mod quadratic;

use super::block::Block;
use super::descent::LARGEST;
use super::feasible::Incumbent;
use super::monotone::Slopes;
use super::scout::Scout;
use crate::Interval;
use crate::contractor::{Infeasible, Region};
use crate::evaluation::Evaluator;
use hessian::Hessian;
use icp_interval::{IntervalExt, split_point};
use quadratic::{Quadratic, Separated};
use std::sync::Arc;

/// The Lagrangian need be convex only along the active constraints. Their squares make it so across
/// them, with these multiples of its own curvature, over the root of how much their slopes vary. The
/// least variation that counts keeps the matrix well conditioned.
const PENALTIES: [f64; 2] = [0.3, 3.0];
const LEAST_VARIATION: f64 = 1e-7;

/// A wider interval is scaled as if it reached only this many times the variable's size.
const REACH: f64 = 1e4;

/// Each failure adds a box to the wait for the next try, and one more for this many variables, up
/// to a longest wait.
const VARIABLES_PER_WAIT: usize = 8;
const LONGEST_WAIT: usize = 1024;

/// A descent in vain adds this many more.
const DESCENT: usize = 6;

/// Points within this share of their size are the same.
const SAME: f64 = 1e-9;

/// The boxes that pass between two tries, and those that have passed.
#[derive(Clone, Copy, Default)]
struct Patience {
    wait: usize,
    waited: usize,
}

/// Where a box's form is taken.
#[derive(Clone, Copy)]
enum Site {
    /// At the best point, which is in or beside the box.
    Best,
    /// At the centre, since no constraint binds.
    Centre,
    /// At a local minimiser within the box, with its integers relaxed. That takes a descent.
    Relaxed,
}

/// A point with the level at zero, and the multipliers of the constraints there.
#[derive(Clone)]
struct Anchor {
    point: Vec<f64>,
    multipliers: Vec<(usize, f64)>,
}

impl Anchor {
    fn new(block: &Block, point: Vec<f64>, bounds: &[Interval]) -> Self {
        Self { multipliers: multipliers::at(block, &point, bounds), point }
    }
}

/// An active constraint, as `value + slopes·d` about the centre.
struct Active {
    row: usize,
    multiplier: f64,
    value: Interval,
    slopes: Vec<(usize, Interval)>,
}

pub(super) struct Curvature {
    block: Arc<Block>,
    /// `None` until they are needed.
    tools: Option<Option<(Hessian, Evaluator)>>,
    /// The best point so far, with its anchor once that is needed.
    best: Option<(Arc<Incumbent>, Option<Anchor>)>,
    /// For each kind of site.
    patience: [Patience; 3],
    /// If the last box's bound was as high as it can be with the integers relaxed, where it was taken.
    pub(super) relaxed_minimiser: Option<Vec<f64>>,
}

impl Curvature {
    pub(super) fn new(block: &Arc<Block>) -> Self {
        let is_small = block.level().max(block.objective()) <= LARGEST;
        let tools = (!is_small).then_some(None);
        Self {
            block: Arc::clone(block),
            tools,
            best: None,
            patience: Default::default(),
            relaxed_minimiser: None,
        }
    }

    /// Takes the `slopes` of a box that holds the region.
    pub(super) fn contract(
        &mut self,
        region: &mut Region,
        slopes: &Slopes,
        best: Option<&Arc<Incumbent>>,
        scout: &mut Scout,
    ) -> Result<(), Infeasible> {
        self.relaxed_minimiser = None;
        let Some(best) = best.filter(|_| !matches!(self.tools, Some(None))) else { return Ok(()) };
        if !self.best.as_ref().is_some_and(|(known, _)| Arc::ptr_eq(known, best)) {
            self.best = Some((Arc::clone(best), None));
            self.patience[Site::Best as usize].waited = LONGEST_WAIT;
        }
        let site = self.site(region.intervals(), slopes, best);
        let patience = &mut self.patience[site as usize];
        patience.waited += 1;
        if patience.waited <= patience.wait {
            return Ok(());
        }
        let (before, wait) = (region.intervals().to_vec(), patience.wait);
        let anchor = self.anchor(site, &before, scout);
        let outcome = anchor.map_or(Ok(()), |anchor| self.bound(region, slopes, anchor));
        let is_halved = |(x, before): (&Interval, &Interval)| x.span() < 0.5 * before.span();
        let descent = if let Site::Relaxed = site { DESCENT } else { 0 };
        let is_exact = self.relaxed_minimiser.is_some() && descent > 0;
        let has_paid =
            outcome.is_err() || is_exact || region.intervals().iter().zip(&before).any(is_halved);
        self.relaxed_minimiser.take_if(|_| !is_exact);
        let wait = match has_paid {
            true => wait / 4,
            false => wait + 1 + descent + self.block.level() / VARIABLES_PER_WAIT,
        };
        self.patience[site as usize] = Patience { wait: wait.min(LONGEST_WAIT), waited: 0 };
        outcome
    }

    fn site(&self, x: &[Interval], slopes: &Slopes, best: &Incumbent) -> Site {
        let is_near = |v: usize| match self.block.network().integer[v] {
            true => x[v] == best.x[v],
            false => (x[v] - best.x[v]).mig() <= x[v].span().max(SAME * best.x[v].mag()),
        };
        if (0..self.block.level()).all(is_near) {
            Site::Best
        } else if slopes.slack[..self.block.objective()].iter().all(|&slack| slack) {
            Site::Centre
        } else {
            Site::Relaxed
        }
    }

    fn anchor(&mut self, site: Site, x: &[Interval], scout: &mut Scout) -> Option<Anchor> {
        let (block, x) = (&*self.block, &x[..self.block.level()]);
        let make = || Some((Hessian::new(block.taped())?, Evaluator::new(&block.exact)));
        self.tools.get_or_insert_with(make).as_ref()?;
        let centre = x.iter().map(|&x| split_point(x).unwrap_or(x.mid()));
        let mut point = Vec::from_iter(centre.chain([0.0]));
        match site {
            Site::Centre => Some(Anchor { point, multipliers: Vec::new() }),
            Site::Relaxed => scout.relax(&mut point, x).then(|| Anchor::new(block, point, x)),
            Site::Best => self.best_anchor().cloned(),
        }
    }

    fn best_anchor(&mut self) -> Option<&Anchor> {
        let (block, (best, anchor)) = (&*self.block, self.best.as_mut()?);
        Some(anchor.get_or_insert_with(|| {
            let bound = |v: usize| if block.is_continuous(v) { block.inner[v] } else { best.x[v] };
            let bounds = Vec::from_iter((0..block.level()).map(bound));
            Anchor::new(block, best.x.iter().map(|x| x.mid()).collect(), &bounds)
        }))
    }

    /// The active constraints at the best point, with their multipliers.
    pub(super) fn multipliers(&mut self) -> Option<&[(usize, f64)]> {
        self.best_anchor().map(|anchor| &anchor.multipliers[..])
    }

    fn bound(
        &mut self,
        region: &mut Region,
        slopes: &Slopes,
        anchor: Anchor,
    ) -> Result<(), Infeasible> {
        let (block, x) = (Arc::clone(&self.block), region.intervals());
        let centre = (0..block.level()).map(|v| anchor.point[v].clamp(x[v].lo(), x[v].hi()));
        let centre = Vec::from_iter(centre.chain([0.0]).map(Interval::point));
        let Some((mut plain, active)) = self.lagrangian(x, &centre, slopes, anchor.multipliers)
        else {
            return Ok(());
        };
        let scale = |(v, d): (usize, &Interval)| d.mag().min(REACH * block.scale(v, centre[v]));
        let scales = Vec::from_iter(plain.offsets.iter().enumerate().map(scale));
        let discs = plain.matrix.discs(&scales);
        plain.deficits = discs.iter().map(|(own, others)| (others - own).max(0.0)).collect();
        let size = discs.iter().map(|(own, others)| own.abs() + others).fold(0.0, f64::max);
        let penalties = PENALTIES.into_iter().filter(|_| !active.is_empty());
        for penalty in [0.0].into_iter().chain(penalties) {
            let form = self.augmented(&plain, &active, penalty * size, &scales, region);
            let stake = region.intervals()[block.level()].span().min(f64::MAX);
            if let Some(separated) = form.separate(&scales, stake) {
                narrow(region, &separated, &centre)?;
                if separated.is_convex {
                    self.relaxed_minimiser = Some(anchor.point);
                    break;
                }
            }
        }
        Ok(())
    }

    /// By Taylor's theorem, it is at most the objective at each feasible point of `x`.
    fn lagrangian(
        &mut self,
        x: &[Interval],
        centre: &[Interval],
        slopes: &Slopes,
        mut rows: Vec<(usize, f64)>,
    ) -> Option<(Quadratic, Vec<Active>)> {
        let (block, dependencies) = (&*self.block, &self.block.network().dependencies);
        let (hessian, evaluator) = self.tools.as_mut()?.as_mut()?;
        rows.retain(|&(row, _)| !slopes.slack[row]);
        rows.push((block.objective(), 1.0));
        let matrix = hessian.below(x, &rows)?;

        evaluator.differentiate(centre);
        let (mut constant, mut gradient) = (Interval::ZERO, vec![Interval::ZERO; centre.len()]);
        let mut active = Vec::new();
        for (row, multiplier) in rows {
            let variables = dependencies.variables_of(row).iter().map(|&v| v as usize);
            let (value, mut rates) = (evaluator.value(row), vec![Interval::ZERO; variables.len()]);
            evaluator.gradient(row, &mut rates);
            variables.clone().zip(rates).for_each(|(v, rate)| gradient[v] += rate * multiplier);
            constant += value * multiplier;
            if row < block.objective() {
                let tolerance = if block.is_equation(row) { block.tolerance } else { 0.0 };
                constant -= Interval::point(tolerance) * multiplier.abs();
                let own = slopes.jacobian[dependencies.operators_of(row)].iter().copied();
                active.push(Active {
                    row,
                    multiplier,
                    value,
                    slopes: variables.zip(own).collect(),
                });
            }
        }
        let offsets = x.iter().zip(centre).take(block.level());
        let offsets = offsets.map(|(&x, &c)| if x == c { Interval::ZERO } else { x - c }).collect();
        Some((Quadratic { constant, gradient, matrix, deficits: Vec::new(), offsets }, active))
    }

    /// Adds `weight·g²/2` for each active `g`. An equation's is within the tolerance of zero, and an
    /// inequality's is no more than `−multiplier·g`, which the Lagrangian has left out.
    fn augmented(
        &self,
        plain: &Quadratic,
        active: &[Active],
        penalty: f64,
        scales: &[f64],
        region: &Region,
    ) -> Quadratic {
        let (block, mut form) = (&self.block, plain.clone());
        for &Active { row, multiplier, value, ref slopes } in active {
            let norm = |of: fn(Interval) -> f64| {
                slopes.iter().map(|&(v, slope)| (of(slope) * scales[v]).powi(2)).sum::<f64>().sqrt()
            };
            let length = norm(Interval::mid);
            let variation = (norm(Interval::rad) / length).max(LEAST_VARIATION);
            let wanted = penalty / (length * length * variation.sqrt());
            let depth = region.cells[block.network().constraints[row].cell].mag();
            let (weight, slack) = match block.is_equation(row) {
                true => (wanted, block.tolerance),
                false => {
                    let most = Interval::point(multiplier) * 2.0 / Interval::new(0.0, depth);
                    (wanted.min(most.lo().max(0.0)), 0.0)
                }
            };
            if weight.is_normal() && slopes.iter().all(|(_, slope)| slope.is_bounded()) {
                form.constant += (value.sqr() - Interval::point(slack).sqr()) * weight * 0.5;
                slopes.iter().for_each(|&(v, slope)| form.gradient[v] += value * slope * weight);
                form.matrix.add_square(weight, slopes);
            }
        }
        form
    }
}

/// At a feasible point the level is at least the sum, so no parabola can exceed what the others leave.
fn narrow(region: &mut Region, form: &Separated, centre: &[Interval]) -> Result<(), Infeasible> {
    let (level, x) = (form.parabolas.len(), region.intervals());
    let offsets = Vec::from_iter((0..level).map(|v| x[v] - centre[v]));
    let least = form.parabolas.iter().zip(&offsets).map(|(parabola, &d)| parabola.least(d));
    let least = Vec::from_iter(least.map(Interval::point));
    let sum = least.iter().fold(Interval::point(form.constant.lo()), |sum, &least| sum + least);
    if !sum.is_bounded() {
        return Ok(());
    }
    let spare = Interval::new(f64::NEG_INFINITY, x[level].hi()) - sum;
    region.narrow(level, Interval::new(sum.lo(), f64::INFINITY))?;
    (0..level).try_for_each(|v| {
        region.narrow(v, centre[v] + form.parabolas[v].under((spare + least[v]).hi(), offsets[v]))
    })
}
