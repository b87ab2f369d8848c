//! The state of an interior-point descent, and what its bounds add to each step.

use crate::tuning::optimization::descent::{BOLDNESS, DRAG, STRAY, USUAL_MULTIPLIER};

/// A finite bound of an unknown that can move.
pub(super) struct Wall {
    pub(super) unknown: usize,
    pub(super) at: f64,
    /// It is 1 for a lower bound, and −1 for an upper one.
    pub(super) sign: f64,
    pub(super) multiplier: f64,
}

impl Wall {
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
    /// The bounds of each. It is fixed if they are equal.
    pub(super) limits: Vec<[f64; 2]>,
    pub(super) walls: Vec<Wall>,
    /// Those of the constraints.
    pub(super) multipliers: Vec<f64>,
    /// The weight of the barrier.
    pub(super) barrier: f64,
    pub(super) damping: f64,
    /// Whether the minimiser is wanted only to a few digits.
    pub(super) is_rough: bool,
    /// The derivatives of the Lagrangian without its walls, and of the objective alone.
    pub(super) gradient: Vec<f64>,
    pub(super) downhill: Vec<f64>,
    /// The barrier's first and second derivatives.
    pub(super) push: Vec<f64>,
    pub(super) stiffness: Vec<f64>,
    /// The step of the unknowns, and the solution of the Newton system, which ends with that of the multipliers.
    pub(super) step: Vec<f64>,
    pub(super) solution: Vec<f64>,
    pub(super) trial: Vec<f64>,
    /// The merits that a later point must improve on, in one way or the other.
    pub(super) filter: Vec<Merit>,
}

impl Iterate {
    pub(super) fn is_free(&self, unknown: usize) -> bool {
        self.limits[unknown][0] < self.limits[unknown][1]
    }

    pub(super) fn barrier_at(&self, unknowns: &[f64]) -> f64 {
        -self.barrier * self.walls.iter().map(|wall| wall.distance(unknowns).ln()).sum::<f64>()
    }

    /// The largest error in the conditions on the multipliers.
    pub(super) fn dual_error(&mut self) -> f64 {
        self.trial.clone_from(&self.gradient);
        let (mut error, mut total) =
            (0.0_f64, self.multipliers.iter().map(|y| y.abs()).sum::<f64>());
        for wall in &self.walls {
            self.trial[wall.unknown] -= wall.sign * wall.multiplier;
            error =
                error.max((wall.multiplier * wall.distance(&self.unknowns) - self.barrier).abs());
            total += wall.multiplier;
        }
        let size = (total / (USUAL_MULTIPLIER * self.unknowns.len() as f64)).max(1.0);
        self.trial.iter().fold(error, |error, rest| error.max(rest.abs())) / size
    }

    pub(super) fn feel_walls(&mut self) {
        self.push.fill(0.0);
        self.stiffness.fill(0.0);
        for wall in &self.walls {
            let distance = wall.distance(&self.unknowns);
            // With a wall on one side only, the barrier would push an idle unknown away for ever.
            let is_alone = self.limits[wall.unknown].iter().any(|end| end.is_infinite());
            let drag = if is_alone { DRAG.min(distance.recip()) } else { 0.0 };
            self.push[wall.unknown] -= wall.sign * self.barrier * (distance.recip() - drag);
            self.stiffness[wall.unknown] += wall.multiplier / distance;
        }
    }

    /// The share of the step that keeps clear of the walls.
    pub(super) fn reach(&self) -> f64 {
        let share = |wall: &Wall| {
            let approach = -wall.sign * self.step[wall.unknown];
            let room = self.boldness() * wall.distance(&self.unknowns);
            if approach > 0.0 { room / approach } else { 1.0 }
        };
        self.walls.iter().map(share).fold(1.0, f64::min)
    }

    fn boldness(&self) -> f64 {
        (1.0 - self.barrier).clamp(BOLDNESS[0], BOLDNESS[1])
    }

    /// Moves to the trial point, which is this `share` of the step away.
    pub(super) fn accept(&mut self, share: f64) {
        let change = |wall: &Wall| {
            let rate = wall.sign * self.step[wall.unknown];
            (self.barrier - wall.multiplier * rate) / wall.distance(&self.unknowns)
                - wall.multiplier
        };
        let most = |wall: &Wall| self.boldness() * wall.multiplier / (-change(wall)).max(0.0);
        let dual_share = self.walls.iter().map(most).fold(1.0, f64::min);
        let moved = Vec::from_iter(
            self.walls.iter().map(|wall| wall.multiplier + dual_share * change(wall)),
        );
        std::mem::swap(&mut self.unknowns, &mut self.trial);
        for (wall, multiplier) in self.walls.iter_mut().zip(moved) {
            let central = self.barrier / wall.distance(&self.unknowns);
            wall.multiplier = multiplier.max(central / STRAY).min(central * STRAY);
        }
        let changes = &self.solution[self.solution.len() - self.multipliers.len()..];
        self.multipliers.iter_mut().zip(changes).for_each(|(y, change)| *y += share * change);
    }
}
