//! Feasibility restoration: moves a nearly feasible point by as little as it takes to satisfy the
//! constraints with a margin.

use super::Descent;
use crate::Interval;
use crate::optimize::point::confine;
use crate::tuning::optimization::descent::{FALLBACK_SHARE, PRODUCTS_PER_OPERATION};
use crate::tuning::optimization::restoration::{DAMPING, NEGLIGIBLE, STEPS};
use icp_interval::IntervalExt;

impl Descent {
    /// Gauss-Newton steps of least length. `margin` is a share of each constraint's size. A variable
    /// within this `reach` of a bound, for its scale, stays on it. Returns whether the point then seems feasible.
    pub(in crate::optimize) fn restore(
        &mut self,
        x: &mut [f64],
        bounds: &[Interval],
        margin: f64,
        reach: f64,
    ) -> bool {
        self.rescale(x, bounds);
        let mut held = Vec::from_iter(bounds.iter().map(|own| own.is_point()));
        let mut active = vec![false; self.block.objective()];
        let mut feasible = false;
        for count in 0..=STEPS {
            for (variable, bounds) in bounds.iter().enumerate() {
                let is_near =
                    |bound: &f64| (x[variable] - bound).abs() < reach * self.scales[variable];
                if let Some(bound) = [bounds.lo(), bounds.hi()].into_iter().find(is_near) {
                    (x[variable], held[variable]) = (bound, true);
                }
            }
            self.sweep(x);
            self.note_spreads(x);
            let (mut step, mut settled) = (vec![0.0; bounds.len() + active.len()], true);
            feasible = true;
            for (constraint, active) in active.iter_mut().enumerate() {
                let (value, weight) = (self.floats.value(constraint), self.weights[constraint]);
                let size =
                    self.floats.sides(constraint).iter().sum::<f64>().max(FALLBACK_SHARE / weight);
                let [least, greatest] = self.range(constraint);
                let inset = (margin * size).min(0.5 * (greatest - least));
                let miss = value.max(least + inset).min(greatest - inset) - value;
                feasible &= miss.abs() <= (NEGLIGIBLE + margin) * size;
                settled &= miss.abs() <= (0.25 * inset).max(f64::EPSILON * size);
                *active |= miss != 0.0 || self.block.is_equation(constraint);
                step[bounds.len() + constraint] = miss * weight;
            }
            let is_over = settled || count == STEPS || self.block.goal.alarm.has_rung();
            if is_over || !self.shortest_step(&active, &held, &mut step) {
                break;
            }
            for (variable, bounds) in bounds.iter().enumerate() {
                let moved = x[variable] + step[variable] * self.scales[variable];
                x[variable] = confine(moved, *bounds);
                held[variable] |= x[variable] != moved;
            }
        }
        feasible
    }

    /// Turns the constraints' misses, with which `step` ends, into the scaled step with which it begins.
    fn shortest_step(&mut self, active: &[bool], held: &[bool], step: &mut [f64]) -> bool {
        // This makes the matrix if there is none yet.
        self.is_available();
        self.linearise(&|row| active[row], &|variable| !held[variable]);
        let Some(Some((_, ldl))) = &mut self.newton else { return false };
        for at in 0..step.len() {
            *ldl.diagonal(at) = if at < held.len() { 1.0 } else { -DAMPING };
        }
        self.work += ldl.work / PRODUCTS_PER_OPERATION;
        ldl.factor().is_some() && ldl.solve(step)
    }
}
