//! A local solver in floats: an augmented Lagrangian, minimised by damped Newton steps within bounds.

use crate::Interval;
use crate::tuning::optimization::descent::{
    BACKTRACK, CONVERGED, DAMPINGS, DIFFERENCE_STEP, FALLBACK_SHARE, FIRST_DAMPING, FIRST_PENALTY,
    FIRST_TOLERANCE, GREATEST_PENALTY, GROWTH, LARGEST_BLOCK, LEAST_DAMPING, LEAST_RAISED_DAMPING,
    NEARLY_FEASIBLE, OVERSHOOT, ROUNDS, STEPS, TOLERANCE_FACTOR,
};
use icp_core::bound::Block;
use icp_core::linear::cholesky;
use icp_interval::IntervalExt;
use icp_program::{Evaluator, FloatEvaluator, Network, Node, VecExt};
use std::sync::Arc;

/// Whether dense matrices of the block's size are affordable.
pub(super) fn is_small(block: &Block) -> bool {
    block.level().max(block.objective()) <= LARGEST_BLOCK
}

/// A finite float in `bounds`, even after a step that overflowed.
pub(super) fn confine(x: f64, bounds: Interval) -> f64 {
    x.max(bounds.lo().max(f64::MIN)).min(bounds.hi().min(f64::MAX))
}

/// For each cell, whether it is an input of a nonlinear function, however indirectly.
fn enters_nonlinearly(network: &Network) -> Vec<bool> {
    let mut enters = vec![false; network.cells];
    for cell in (network.first_varying..network.cells).rev() {
        if enters[cell] || !matches!(network.node(cell), Node::Sum(_)) {
            network.node(cell).inputs().for_each(|input| enters[input] = true);
        }
    }
    enters
}

/// The local solver's working storage for one block.
pub(super) struct Descent {
    pub(super) block: Arc<Block>,
    pub(super) floats: FloatEvaluator,
    /// A usual step for each variable.
    pub(super) scales: Vec<f64>,
    /// For each constraint, the reciprocal of its change over such steps.
    pub(super) weights: Vec<f64>,
    /// Room for a Cholesky factor.
    factor: Vec<f64>,
    /// For each cell, whether moving it can change a gradient.
    is_curved: Vec<bool>,
    /// An interval evaluator, which is needed only if some parameter is a range.
    thick: Option<Evaluator>,
    /// How far each constraint reaches below and above its value in floats.
    spreads: Vec<[f64; 2]>,
    multipliers: Vec<f64>,
    penalty: f64,
    damping: f64,
    /// The derivative of the merit function in each constraint's value, at the last point.
    pulls: Vec<f64>,
}

impl Descent {
    pub(super) fn new(block: &Arc<Block>) -> Self {
        let rows = vec![0.0; block.objective() + 1];
        Self {
            block: Arc::clone(block),
            floats: FloatEvaluator::new(&block.exact),
            scales: Vec::new(),
            weights: rows.clone(),
            factor: Vec::new(),
            is_curved: enters_nonlinearly(block.network()),
            thick: block.exact.is_thick().then(|| Evaluator::new(&block.exact)),
            spreads: vec![[0.0; 2]; rows.len()],
            multipliers: rows.clone(),
            penalty: 0.0,
            damping: 0.0,
            pulls: rows,
        }
    }

    /// The values that a constraint's function may take in floats.
    pub(super) fn range(&self, constraint: usize) -> [f64; 2] {
        let ([below, above], tolerance) = (self.spreads[constraint], self.block.tolerance);
        match self.block.is_equation(constraint) {
            true => [(below - tolerance).min(0.0), (tolerance - above).max(0.0)],
            false => [f64::NEG_INFINITY, -above],
        }
    }

    /// After a sweep at `x`, notes how far interval parameters spread each constraint there.
    pub(super) fn note_spreads(&mut self, x: &[f64]) {
        let Some(evaluator) = &mut self.thick else { return };
        evaluator.sweep(&Vec::from_iter(x.iter().map(|&x| Interval::point(x))));
        for (constraint, spread) in self.spreads.iter_mut().enumerate() {
            let offsets = evaluator.value(constraint) - self.floats.value(constraint);
            *spread = if offsets.is_bounded() { [-offsets.lo(), offsets.hi()] } else { [0.0; 2] };
        }
    }

    /// Sets the `scales` and the `weights` for a descent from `x`.
    pub(super) fn rescale(&mut self, x: &[f64], bounds: &[Interval]) {
        let scale = |(bounds, x): (&Interval, &f64)| x.abs().max(1.0).min(bounds.span());
        self.scales.assign(bounds.iter().zip(x).map(scale));
        self.floats.sweep(x);
        for (constraint, weight) in self.weights.iter_mut().enumerate() {
            let mut change = 0.0_f64;
            self.floats.gradient(constraint, [1.0; 2], |variable, slope| {
                change = change.max(slope.abs() * self.scales.get(variable).unwrap_or(&0.0));
            });
            // A function may be flat by chance, and then its addends say more of its size.
            let size =
                change.max(FALLBACK_SHARE * self.floats.sides(constraint).iter().sum::<f64>());
            *weight = if size.is_normal() { size.recip() } else { 1.0 };
        }
    }

    /// The augmented Lagrangian, which is NaN where a function is undefined.
    fn merit(&mut self, x: &[f64]) -> f64 {
        let objective = self.block.objective();
        self.floats.sweep(x);
        self.pulls[objective] = self.weights[objective];
        let mut merit = self.weights[objective] * self.floats.value(objective);
        for constraint in 0..objective {
            let (weight, [least, greatest]) = (self.weights[constraint], self.range(constraint));
            let shifted = weight * self.floats.value(constraint)
                + self.multipliers[constraint] / self.penalty;
            let excess = shifted - shifted.clamp(weight * least, weight * greatest);
            self.pulls[constraint] = self.penalty * excess * weight;
            merit += 0.5 * self.penalty * excess * excess;
        }
        merit
    }

    /// The merit function's second derivatives in the scaled `free` variables, after a sweep at `x`.
    fn curvature(
        &mut self,
        x: &mut [f64],
        bounds: &[Interval],
        free: &[usize],
        gradient: &[f64],
    ) -> Vec<f64> {
        let size = free.len();
        let (mut matrix, mut slopes) = (vec![0.0; size * size], vec![0.0; x.len()]);
        let mut entries = Vec::new();
        for constraint in (0..self.block.objective())
            .filter(|&c| self.pulls[c] != 0.0 || self.block.is_equation(c))
        {
            entries.clear();
            self.floats.gradient(constraint, [1.0; 2], |variable, slope| {
                if let Ok(at) = free.binary_search(&variable) {
                    entries.push((at, slope * self.scales[variable] * self.weights[constraint]));
                }
            });
            for (count, &(row, a)) in entries.iter().enumerate() {
                for &(column, b) in &entries[..=count] {
                    matrix[row * size + column] += self.penalty * a * b;
                }
            }
        }
        let curved = free.iter().enumerate().filter(|&(_, &variable)| self.is_curved[variable]);
        for (count, (row, &variable)) in curved.enumerate() {
            if count % 64 == 63 && self.block.goal.alarm.has_rung() {
                break;
            }
            let (here, scale) = (x[variable], self.scales[variable]);
            let nudge = DIFFERENCE_STEP * here.abs().max(FALLBACK_SHARE * scale);
            x[variable] += if here + nudge <= bounds[variable].hi() { nudge } else { -nudge };
            self.floats.sweep(x);
            self.floats.combined_gradient(&self.pulls, &mut slopes);
            let per_step = scale / (x[variable] - here);
            for (entry, &other) in matrix[row * size..][..=row].iter_mut().zip(free) {
                let bend = (slopes[other] - gradient[other]) * per_step * self.scales[other];
                *entry += if bend.is_finite() { bend } else { 0.0 };
            }
            x[variable] = here;
        }
        matrix
    }

    /// Takes one step downhill, and returns how far the merit fell.
    fn step(&mut self, x: &mut [f64], bounds: &[Interval]) -> f64 {
        let (merit, mut gradient) = (self.merit(x), vec![0.0; x.len()]);
        self.floats.combined_gradient(&self.pulls, &mut gradient);
        let can_move = |&v: &usize| {
            let wall = if gradient[v] > 0.0 { bounds[v].lo() } else { bounds[v].hi() };
            gradient[v].is_finite() && x[v] != wall && self.scales[v] > 0.0
        };
        let free = Vec::from_iter((0..bounds.len()).filter(can_move));
        let matrix = self.curvature(x, bounds, &free, &gradient);
        let mut trial = x.to_vec();
        for _ in 0..DAMPINGS {
            let mut step = Vec::from_iter(free.iter().map(|&v| -gradient[v] * self.scales[v]));
            if cholesky::solve(&matrix, self.damping, &mut step, &mut self.factor) {
                step.iter_mut().zip(&free).for_each(|(step, &v)| *step *= self.scales[v]);
                let moves = free.iter().copied().zip(step.iter().copied());
                let promise: f64 = moves.clone().map(|(v, step)| -gradient[v] * step).sum();
                if promise <= f64::EPSILON * merit.abs() {
                    return 0.0;
                }
                // Clipping a step can spoil it, so it is also tried up to the first bound in its way.
                let reach = moves.clone().map(|(v, step)| {
                    (if step < 0.0 { bounds[v].lo() } else { bounds[v].hi() } - x[v]) / step
                });
                let reach = reach.filter(|&share| share > 0.0).fold(1.0, f64::min);
                for share in [1.0, if reach < 1.0 { reach * OVERSHOOT } else { BACKTRACK }] {
                    for (v, step) in moves.clone() {
                        trial[v] = confine(x[v] + share * step, bounds[v]);
                    }
                    let fall = merit - self.merit(&trial);
                    if fall > 0.0 && fall.is_finite() {
                        x.copy_from_slice(&trial);
                        self.damping = (GROWTH.recip() * self.damping).max(LEAST_DAMPING);
                        return if share == reach * OVERSHOOT { fall.max(promise) } else { fall };
                    }
                }
            }
            self.damping = (GROWTH * self.damping).max(LEAST_RAISED_DAMPING);
            if self.block.goal.alarm.has_rung() {
                break;
            }
        }
        self.damping = 1.0;
        0.0
    }

    /// Moves `x` toward a local minimum within `bounds`. Returns false once that seems infeasible,
    /// or no better than `to_beat`. The level's entry of `x` stays zero.
    pub(super) fn minimise(&mut self, x: &mut [f64], bounds: &[Interval], to_beat: f64) -> bool {
        let objective = self.block.objective();
        self.rescale(x, bounds);
        self.multipliers.fill(0.0);
        self.penalty = FIRST_PENALTY;
        self.damping = FIRST_DAMPING;
        let unconstrained = objective == 0;
        let mut violation = f64::INFINITY;
        for round in 0..ROUNDS {
            // The last sweep was at `x`: that of `rescale`, or of the last round's `merit`.
            self.note_spreads(x);
            let enough =
                if unconstrained { 0.0 } else { FIRST_TOLERANCE * TOLERANCE_FACTOR.powi(round) };
            let steps = (0..STEPS).take_while(|_| self.step(x, bounds) > enough).count();
            if !self.merit(x).is_finite() || self.block.goal.alarm.has_rung() {
                return false;
            }
            let before = std::mem::replace(&mut violation, 0.0);
            for constraint in 0..objective {
                let multiplier = self.pulls[constraint] / self.weights[constraint];
                let change =
                    multiplier - std::mem::replace(&mut self.multipliers[constraint], multiplier);
                violation = violation.max(change.abs() / self.penalty);
            }
            let at_rest = steps < STEPS && (unconstrained || round > 0);
            if at_rest && violation < NEARLY_FEASIBLE && self.floats.value(objective) > to_beat {
                return false;
            }
            if at_rest && violation < CONVERGED && (unconstrained || round > 2) {
                break;
            }
            if violation > GROWTH.recip() * before && violation > CONVERGED {
                self.penalty = (GROWTH * self.penalty).min(GREATEST_PENALTY);
            }
        }
        violation < NEARLY_FEASIBLE
    }
}
