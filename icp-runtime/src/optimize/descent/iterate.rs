//! The state of an interior-point descent, and what its bounds add to each step.

use crate::tuning::optimization::descent::{DRAG, FRACTION_TO_BOUNDARY, STRAY, USUAL_MULTIPLIER};

/// A finite bound of an unknown that can move.
pub(super) struct Bound {
    pub(super) unknown: usize,
    pub(super) at: f64,
    /// It is 1 for a lower bound, and −1 for an upper one.
    pub(super) sign: f64,
    pub(super) multiplier: f64,
}

impl Bound {
    pub(super) fn distance(&self, unknowns: &[f64]) -> f64 {
        (self.sign * (unknowns[self.unknown] - self.at)).max(f64::MIN_POSITIVE)
    }
}

/// How good a point is: by how much it misses the constraints in all, and its objective with the barrier.
#[derive(Clone, Copy)]
pub(super) struct Merit {
    pub(super) violation: f64,
    pub(super) value: f64,
}

pub(super) struct Iterate {
    pub(super) unknowns: Vec<f64>,
    /// The range of each unknown, which is fixed if the two ends are equal.
    pub(super) ranges: Vec<[f64; 2]>,
    pub(super) bounds: Vec<Bound>,
    /// The Lagrange multipliers of the constraints.
    pub(super) multipliers: Vec<f64>,
    /// The weight of the barrier.
    pub(super) barrier: f64,
    pub(super) damping: f64,
    /// Whether the minimiser is wanted only to a few digits.
    pub(super) is_rough: bool,
    /// The derivatives of the Lagrangian without the terms of its bounds, and of the objective alone.
    pub(super) gradient: Vec<f64>,
    pub(super) objective_slope: Vec<f64>,
    /// The barrier's first and second derivatives.
    pub(super) barrier_slope: Vec<f64>,
    pub(super) barrier_curvature: Vec<f64>,
    /// The step of the unknowns, and the solution of the Newton system, which ends with that of the multipliers.
    pub(super) step: Vec<f64>,
    pub(super) solution: Vec<f64>,
    pub(super) trial: Vec<f64>,
    /// The merits that a later point must improve on, in one way or the other.
    pub(super) filter: Vec<Merit>,
}

impl Iterate {
    pub(super) fn is_free(&self, unknown: usize) -> bool {
        self.ranges[unknown][0] < self.ranges[unknown][1]
    }

    pub(super) fn barrier_at(&self, unknowns: &[f64]) -> f64 {
        -self.barrier * self.bounds.iter().map(|bound| bound.distance(unknowns).ln()).sum::<f64>()
    }

    /// The largest error in the conditions on the multipliers.
    pub(super) fn dual_error(&mut self) -> f64 {
        self.trial.clone_from(&self.gradient);
        let (mut error, mut total) =
            (0.0_f64, self.multipliers.iter().map(|y| y.abs()).sum::<f64>());
        for bound in &self.bounds {
            self.trial[bound.unknown] -= bound.sign * bound.multiplier;
            error =
                error.max((bound.multiplier * bound.distance(&self.unknowns) - self.barrier).abs());
            total += bound.multiplier;
        }
        let size = (total / (USUAL_MULTIPLIER * self.unknowns.len() as f64)).max(1.0);
        self.trial.iter().fold(error, |error, rest| error.max(rest.abs())) / size
    }

    pub(super) fn differentiate_barrier(&mut self) {
        self.barrier_slope.fill(0.0);
        self.barrier_curvature.fill(0.0);
        for bound in &self.bounds {
            let distance = bound.distance(&self.unknowns);
            // With a bound on one side only, the barrier would push an idle unknown away for ever.
            let is_alone = self.ranges[bound.unknown].iter().any(|end| end.is_infinite());
            let drag = if is_alone { DRAG.min(distance.recip()) } else { 0.0 };
            self.barrier_slope[bound.unknown] -=
                bound.sign * self.barrier * (distance.recip() - drag);
            self.barrier_curvature[bound.unknown] += bound.multiplier / distance;
        }
    }

    /// The largest share of the step that keeps clear of the bounds.
    pub(super) fn longest_step(&self) -> f64 {
        let share = |bound: &Bound| {
            let approach = -bound.sign * self.step[bound.unknown];
            let room = self.fraction_to_boundary() * bound.distance(&self.unknowns);
            if approach > 0.0 { room / approach } else { 1.0 }
        };
        self.bounds.iter().map(share).fold(1.0, f64::min)
    }

    fn fraction_to_boundary(&self) -> f64 {
        (1.0 - self.barrier).clamp(FRACTION_TO_BOUNDARY[0], FRACTION_TO_BOUNDARY[1])
    }

    /// Moves to the trial point, which is this `share` of the step away.
    pub(super) fn accept(&mut self, share: f64) {
        let change = |bound: &Bound| {
            let rate = bound.sign * self.step[bound.unknown];
            (self.barrier - bound.multiplier * rate) / bound.distance(&self.unknowns)
                - bound.multiplier
        };
        let most = |bound: &Bound| {
            self.fraction_to_boundary() * bound.multiplier / (-change(bound)).max(0.0)
        };
        let dual_share = self.bounds.iter().map(most).fold(1.0, f64::min);
        let moved = Vec::from_iter(
            self.bounds.iter().map(|bound| bound.multiplier + dual_share * change(bound)),
        );
        std::mem::swap(&mut self.unknowns, &mut self.trial);
        for (bound, multiplier) in self.bounds.iter_mut().zip(moved) {
            let central = self.barrier / bound.distance(&self.unknowns);
            bound.multiplier = multiplier.max(central / STRAY).min(central * STRAY);
        }
        let changes = &self.solution[self.solution.len() - self.multipliers.len()..];
        self.multipliers.iter_mut().zip(changes).for_each(|(y, change)| *y += share * change);
    }
}
