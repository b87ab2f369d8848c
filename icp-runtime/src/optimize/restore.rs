//! Feasibility restoration: moves a nearly feasible point by as little as it takes to satisfy the
//! constraints with a margin.

use super::descent::{Descent, confine};
use crate::Interval;
use crate::tuning::optimization::descent::FALLBACK_SHARE;
use crate::tuning::optimization::restoration::{DAMPING, NEGLIGIBLE, ON_BOUND, STEPS};
use icp_core::linear::cholesky;
use icp_interval::IntervalExt;

impl Descent {
    /// Gauss-Newton steps of least length. `margin` is a share of each constraint's size. A variable
    /// on a bound stays there if `sticky`. Returns whether the point then seems feasible.
    pub(super) fn restore(
        &mut self,
        x: &mut [f64],
        bounds: &[Interval],
        margin: f64,
        sticky: bool,
    ) -> bool {
        self.rescale(x, bounds);
        let mut held = vec![false; bounds.len()];
        for (variable, bounds) in bounds.iter().enumerate().filter(|_| sticky) {
            let is_near =
                |bound: &f64| (x[variable] - bound).abs() <= ON_BOUND * self.scales[variable];
            if let Some(bound) = [bounds.lo(), bounds.hi()].into_iter().find(is_near) {
                (x[variable], held[variable]) = (bound, true);
            }
        }
        let mut active = vec![false; self.block.objective()];
        let mut feasible = false;
        for step in 0..=STEPS {
            self.floats.sweep(x);
            self.note_spreads(x);
            let (mut rows, mut misses, mut settled) = (Vec::new(), Vec::new(), true);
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
                if *active {
                    rows.push(self.scaled_gradient(constraint, &held));
                    misses.push(miss * weight);
                }
            }
            let is_over = settled || step == STEPS || self.block.goal.alarm.has_rung();
            if is_over || !cholesky::solve_normal(&rows, DAMPING, &mut misses) {
                break;
            }
            for (variable, bounds) in bounds.iter().enumerate() {
                let step: f64 = rows.iter().zip(&misses).map(|(row, y)| row[variable] * y).sum();
                let moved = x[variable] + step * self.scales[variable];
                x[variable] = confine(moved, *bounds);
                held[variable] |= x[variable] != moved;
            }
        }
        feasible
    }

    fn scaled_gradient(&mut self, constraint: usize, held: &[bool]) -> Vec<f64> {
        let mut row = vec![0.0; held.len()];
        self.floats.gradient(constraint, [1.0; 2], |variable, slope| {
            if !held[variable] && slope.is_finite() {
                row[variable] = slope * self.scales[variable] * self.weights[constraint];
            }
        });
        row
    }
}
