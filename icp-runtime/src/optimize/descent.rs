//! A local solver in floats: an augmented Lagrangian, minimised by damped Newton steps within bounds.

use crate::Interval;
use icp_core::bound::Block;
use icp_core::linear::cholesky;
use icp_interval::IntervalExt;
use icp_program::{Evaluator, FloatEvaluator};
use std::sync::Arc;

/// A block with more variables or constraints gets no local solver and no second-order bound. Their
/// matrices are dense, and at this size one bound takes some hundredths of a second.
pub(super) const LARGEST: usize = 400;

/// The most updates of the multipliers, Newton steps between two, and dampings of one step.
const ROUNDS: i32 = 12;
const STEPS: usize = 24;
const DAMPINGS: usize = 14;

/// The first penalty and the greatest, for functions that are scaled to slopes of one.
const PENALTIES: [f64; 2] = [30.0, 1e10];

/// A difference of gradients is taken over this share of a variable's size.
const NUDGE: f64 = 1e-7;

/// Scaled violations below which a point is converged, and near enough for its value to be trusted.
const CONVERGED: f64 = 1e-10;
const NEAR: f64 = 1e-4;

/// The penalty and the damping change by this factor, and a round must cut the violation by it.
const STRIDE: f64 = 10.0;

/// The damping at the start, and its floors after a step that served and after one that failed.
const FIRST_DAMPING: f64 = 1e-3;
const LEAST_DAMPING: f64 = 1e-12;
const LEAST_RAISED_DAMPING: f64 = 1e-6;

/// The share of a step that is tried second, where no bound is in its way.
const BACKTRACK: f64 = 0.3;

/// A step to a bound goes this much beyond it, so that clipping puts the point on it exactly.
const OVERSHOOT: f64 = 1.0 + 1e-12;

/// The first round ends on a fall of the merit below the first, which each round multiplies by the second.
const SMALL_FALL: [f64; 2] = [1e-6, 1e-3];

/// Where a size is zero by chance, this share of a related one stands in.
pub(super) const STAND_IN: f64 = 1e-3;

/// A finite float in `bounds`, even after a step that overflowed.
pub(super) fn confine(x: f64, bounds: Interval) -> f64 {
    x.max(bounds.lo().max(f64::MIN)).min(bounds.hi().min(f64::MAX))
}

pub(super) struct Descent {
    pub(super) block: Arc<Block>,
    pub(super) floats: FloatEvaluator,
    /// A usual step for each variable.
    pub(super) scales: Vec<f64>,
    /// For each constraint, the reciprocal of its change over such steps.
    pub(super) weights: Vec<f64>,
    pub(super) factor: Vec<f64>,
    /// There is one if some parameter is a range.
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

    pub(super) fn rescale(&mut self, x: &[f64], bounds: &[Interval]) {
        self.scales.clear();
        self.scales
            .extend(bounds.iter().zip(x).map(|(bounds, x)| x.abs().max(1.0).min(bounds.span())));
        self.floats.sweep(x);
        for (constraint, weight) in self.weights.iter_mut().enumerate() {
            let mut change = 0.0_f64;
            self.floats.gradient(constraint, [1.0; 2], |variable, slope| {
                change = change.max(slope.abs() * self.scales.get(variable).unwrap_or(&0.0));
            });
            // A function may be flat by chance, and then its addends say more of its size.
            let size = change.max(STAND_IN * self.floats.sides(constraint).iter().sum::<f64>());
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
        for (row, &variable) in free
            .iter()
            .enumerate()
            .take_while(|(row, _)| row % 64 < 63 || !self.block.goal.alarm.has_rung())
        {
            let (here, scale) = (x[variable], self.scales[variable]);
            let nudge = NUDGE * here.abs().max(STAND_IN * scale);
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
                        self.damping = (STRIDE.recip() * self.damping).max(LEAST_DAMPING);
                        return if share == reach * OVERSHOOT { fall.max(promise) } else { fall };
                    }
                }
            }
            self.damping = (STRIDE * self.damping).max(LEAST_RAISED_DAMPING);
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
        self.penalty = PENALTIES[0];
        self.damping = FIRST_DAMPING;
        let unconstrained = objective == 0;
        let mut violation = f64::INFINITY;
        for round in 0..ROUNDS {
            // The last sweep was at `x`: that of `rescale`, or of the last round's `merit`.
            self.note_spreads(x);
            let enough =
                if unconstrained { 0.0 } else { SMALL_FALL[0] * SMALL_FALL[1].powi(round) };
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
            if at_rest && violation < NEAR && self.floats.value(objective) > to_beat {
                return false;
            }
            if at_rest && violation < CONVERGED && (unconstrained || round > 2) {
                break;
            }
            if violation > STRIDE.recip() * before && violation > CONVERGED {
                self.penalty = (STRIDE * self.penalty).min(PENALTIES[1]);
            }
        }
        violation < NEAR
    }
}
