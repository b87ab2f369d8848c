//! Bounds the objective by a second-order form of the Lagrangian.
//!
//! Where that is convex the bound is the minimum itself, however wide the box. So a convex problem
//! needs no split, and boxes do not cluster round a minimiser. A box with a kink gets no bound.

mod hessian;
mod quadratic;
mod tangent;

pub use tangent::Tangent;

use super::block::Block;
use super::monotone::Slopes;
use crate::region::{Refuted, Region, clamp};
use crate::tuning::proof::curvature::{LEAST_VARIATION, PENALTIES, REACH};
use hessian::Hessian;
use icp_interval::{Interval, IntervalExt};
use icp_program::Evaluator;
use quadratic::{Quadratic, Separated};
use std::sync::Arc;

/// A point with the level at zero, and the multipliers of the constraints there.
/// Both are guesses, and any give a true bound.
#[derive(Clone)]
pub struct Anchor {
    pub point: Vec<f64>,
    pub multipliers: Vec<(usize, f64)>,
}

impl Anchor {
    /// Its nearest point in a box of variables.
    fn within(&self, x: &[Interval]) -> impl Iterator<Item = Interval> {
        (0..x.len()).map(|v| Interval::point(clamp(self.point[v], x[v])))
    }
}

/// An active constraint, as `value + slopes·d` about the centre.
struct Active {
    row: usize,
    multiplier: f64,
    value: Interval,
    slopes: Vec<(usize, Interval)>,
}

/// The second-order lower bound on one block's objective.
pub struct SecondOrder {
    block: Arc<Block>,
    hessian: Hessian,
    evaluator: Evaluator,
}

impl SecondOrder {
    /// Prepares for a block, or returns `None` if it is linear or too large.
    pub fn new(block: &Arc<Block>) -> Option<Self> {
        let hessian = Hessian::new(block.taped())?;
        Some(Self { block: Arc::clone(block), hessian, evaluator: Evaluator::new(&block.exact) })
    }

    /// Narrows the region by a form about the anchor, which is at most the objective at each feasible point.
    /// Returns whether that form was convex, so that the bound is as high as it can be with the integers relaxed.
    pub fn bound(
        &mut self,
        region: &mut Region,
        slopes: &Slopes,
        anchor: &Anchor,
    ) -> Result<bool, Refuted> {
        region.check(slopes.stamp);
        let (block, x) = (Arc::clone(&self.block), region.intervals());
        let centre = Vec::from_iter(anchor.within(&x[..block.level()]).chain([Interval::ZERO]));
        let expansion = self.lagrangian(x, &centre, slopes, anchor.multipliers.clone());
        let Some((mut plain, active)) = expansion else { return Ok(false) };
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
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }

    /// Expands the Lagrangian about the centre. By Taylor's theorem, the quadratic is at most the
    /// objective at each feasible point of `x`.
    fn lagrangian(
        &mut self,
        x: &[Interval],
        centre: &[Interval],
        slopes: &Slopes,
        mut rows: Vec<(usize, f64)>,
    ) -> Option<(Quadratic, Vec<Active>)> {
        let (block, dependencies) = (&*self.block, &self.block.network().dependencies);
        let (hessian, evaluator) = (&mut self.hessian, &mut self.evaluator);
        // An inequality bounds the objective only with a positive multiplier.
        rows.retain(|&(row, multiplier)| {
            row < block.objective()
                && !slopes.slack[row]
                && multiplier.is_finite()
                && (multiplier > 0.0 || block.is_equation(row))
        });
        rows.push((block.objective(), 1.0));
        let matrix = hessian.below(x, &rows)?;

        evaluator.differentiate(centre);
        let (mut constant, mut gradient) = (Interval::ZERO, vec![Interval::ZERO; centre.len()]);
        let mut active = Vec::new();
        for (row, multiplier) in rows {
            let variables = dependencies.indices(row);
            let (value, mut rates) = (evaluator.value(row), vec![Interval::ZERO; variables.len()]);
            evaluator.gradient(row, &mut rates);
            variables.zip(rates).for_each(|(v, rate)| gradient[v] += rate * multiplier);
            constant += value * multiplier;
            if row < block.objective() {
                let tolerance = if block.is_equation(row) { block.tolerance } else { 0.0 };
                constant -= Interval::point(tolerance) * multiplier.abs();
                let slopes = dependencies.slopes(row, &slopes.jacobian).collect();
                active.push(Active { row, multiplier, value, slopes });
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
fn narrow(region: &mut Region, form: &Separated, centre: &[Interval]) -> Result<(), Refuted> {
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
