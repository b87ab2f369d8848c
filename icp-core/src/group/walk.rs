//! Walks through a group of solutions in floats, to guess how far it reaches.
//!
//! Each variable in turn is pushed up and down, and the [`Fit`] brings the others along. A step counts only
//! if there is a solution near its middle too, so the walk does not leap to another group.

use super::fit::Fit;
use crate::goal::Goal;
use crate::region::clamp;
use crate::tuning::contraction::goal::BOUNDLESS;
use crate::tuning::group::walk::{
    BEND, CURVE_MARGIN, FIRST_STEP, LAST_STEP, LONGEST_STEP, MARGIN, MOST_STEPS, PASSES, STRIDE,
};
use icp_interval::Interval;

/// One walk, and what it has seen.
pub(super) struct Walk<'a> {
    goal: &'a Goal,
    fit: &'a mut Fit,
    /// Judges the constraints that the fit does not know.
    accepts: &'a mut dyn FnMut(&[f64]) -> bool,
    start: &'a [f64],
    /// For each variable that is pushed, the points where it was least and greatest.
    ends: Vec<[Vec<f64>; 2]>,
}

impl<'a> Walk<'a> {
    /// Starts at a solution. Only the first `variables` are pushed.
    pub(super) fn new(
        (goal, fit): (&'a Goal, &'a mut Fit),
        accepts: &'a mut dyn FnMut(&[f64]) -> bool,
        start: &'a [f64],
        variables: usize,
    ) -> Self {
        Self { goal, fit, accepts, start, ends: vec![[start.to_vec(), start.to_vec()]; variables] }
    }

    /// A box in the domain that seems to hold the group, with a margin.
    pub(super) fn surround(mut self) -> Vec<Interval> {
        let (goal, count) = (self.goal, self.ends.len());
        let moves = |&v: &usize| goal.is_continuous(v);
        for _ in 0..PASSES {
            let before = Vec::from_iter((0..count).map(|v| self.extent(v)));
            for variable in (0..count).filter(moves) {
                (0..2).for_each(|side| self.push(variable, side));
            }
            if (0..count).all(|v| self.extent(v) <= (1.0 + MARGIN) * before[v]) {
                break;
            }
        }
        let length =
            (0..count).map(|v| self.extent(v) / self.scale(v)).fold(0.0, f64::max).min(1.0);
        let side = |v: usize| match moves(&v) {
            true => Interval::new(self.bound(v, 0, length), self.bound(v, 1, length)),
            false if goal.is_free(v) => Interval::point(self.start[v]),
            false => goal.outer[v],
        };
        (0..count).map(|v| side(v).intersection(goal.outer[v])).collect()
    }

    fn extent(&self, variable: usize) -> f64 {
        self.ends[variable][1][variable] - self.ends[variable][0][variable]
    }

    fn scale(&self, variable: usize) -> f64 {
        self.goal.scale(variable, self.start[variable])
    }

    /// Whether the walk has gone so far one way that the group seems to have no end there.
    fn is_endless(&self, variable: usize, side: usize) -> bool {
        let distance = self.ends[variable][side][variable] - self.start[variable];
        distance.abs() > BOUNDLESS * self.scale(variable)
    }

    /// One bound of the box, given the group's `length` as a share of the variables' scales.
    fn bound(&self, variable: usize, side: usize, length: f64) -> f64 {
        let end = self.ends[variable][side][variable];
        let margin = MARGIN * self.extent(variable).min(self.goal.scale(variable, end))
            + CURVE_MARGIN * length * length * self.goal.scale(variable, end)
            + self.goal.tolerance(variable, end.into()).max(FIRST_STEP * end.abs());
        let margin = if self.is_endless(variable, side) { f64::INFINITY } else { margin };
        end + [-margin, margin][side]
    }

    /// Takes a variable as far down (`side` 0) or up (1) as it will go.
    fn push(&mut self, variable: usize, side: usize) {
        let domain = self.goal.outer[variable];
        let mut at = self.ends[variable][side].clone();
        // The change of each variable for a unit of this one, in the last step.
        let mut tangent = vec![0.0; at.len()];
        let least = FIRST_STEP * self.scale(variable);
        let (mut step, mut stride) = (least.max(LAST_STEP * self.extent(variable)), STRIDE);
        for _ in 0..MOST_STEPS {
            step = step.min(LONGEST_STEP * self.goal.scale(variable, at[variable]));
            let aim = clamp(at[variable] + [-step, step][side], domain);
            let change = aim - at[variable];
            if change == 0.0 || self.is_endless(variable, side) || self.goal.alarm.has_rung() {
                return;
            }
            let mut next = Vec::from_iter(at.iter().zip(&tangent).map(|(x, t)| x + change * t));
            next[variable] = aim;
            if self.corrects(&mut next, variable) && self.are_joined(&at, &next, variable) {
                tangent = at.iter().zip(&next).map(|(from, to)| (to - from) / change).collect();
                (at, step) = (next, stride * step);
                self.note(&at);
            } else {
                // Past the first failure, steps grow slowly, so that this is nearly a bisection.
                (step, stride) = (change.abs() / STRIDE, STRIDE.sqrt());
                let extent = self.extent(variable).min(self.goal.scale(variable, at[variable]));
                if STRIDE * step <= least.max(LAST_STEP * extent) {
                    return;
                }
            }
        }
    }

    /// Moves a point to a solution, with one variable held. Returns whether it found one.
    fn corrects(&mut self, x: &mut [f64], held: usize) -> bool {
        let mut within = self.goal.outer.clone();
        x.iter_mut().zip(&within).for_each(|(x, &own)| *x = clamp(*x, own));
        within[held] = Interval::point(x[held]);
        x.iter().all(|x| x.is_finite()) && self.fit.solve(x, &within) && (self.accepts)(x)
    }

    /// Whether there is a solution near the middle of two others.
    fn are_joined(&mut self, from: &[f64], to: &[f64], held: usize) -> bool {
        let middle = Vec::from_iter(from.iter().zip(to).map(|(a, b)| a.midpoint(*b)));
        let goal = self.goal;
        let distance = |a: &[f64], b: &[f64]| {
            (0..a.len()).map(|v| (a[v] - b[v]).abs() / goal.scale(v, middle[v])).fold(0.0, f64::max)
        };
        let mut found = middle.clone();
        self.corrects(&mut found, held) && distance(&found, &middle) <= BEND * distance(from, to)
    }

    fn note(&mut self, x: &[f64]) {
        for (variable, [least, greatest]) in self.ends.iter_mut().enumerate() {
            if x[variable] < least[variable] {
                least.copy_from_slice(x);
            } else if x[variable] > greatest[variable] {
                greatest.copy_from_slice(x);
            }
        }
    }
}
