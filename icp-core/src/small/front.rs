//! The state of a search from the left, for the solution at which one variable is least.

use super::Sides;
use icp_interval::tables::Sense;
use icp_interval::{Interval, IntervalExt};

/// The variable whose least or greatest value at a solution is sought.
#[derive(Clone, Copy)]
pub struct Aim {
    pub variable: usize,
    pub sense: Sense,
}

impl Aim {
    /// The variable's interval, negated for a maximum. The search minimises this *level*.
    #[inline(always)]
    pub fn level(self, x: &[Interval]) -> Interval {
        self.signed(x[self.variable])
    }

    /// Turns a value of the variable into a level, or back.
    #[inline(always)]
    pub fn signed(self, x: Interval) -> Interval {
        if self.sense == Sense::Maximize { -x } else { x }
    }
}

/// Every solution with a level below `bound` is in an open box.
pub(super) struct Front {
    pub(super) aim: Aim,
    /// The share of the larger of 1 and a level's size, within which it need not be known.
    slack: f64,
    /// Levels above this are cut from each box.
    pub(super) cut: f64,
    /// It is at most the cut, and at most the level of each proved root.
    pub(super) bound: f64,
    /// Whether it has met a *contact*: a box that could be neither refuted nor proved to hold a solution.
    pub(super) has_contact: bool,
}

impl Front {
    #[inline]
    pub(super) fn new(aim: Aim, slack: f64) -> Self {
        Self { aim, slack, cut: f64::INFINITY, bound: f64::INFINITY, has_contact: false }
    }

    /// Notes a proved root. The cut leaves it in, so a box that is cut there still converges on it.
    #[inline]
    pub(super) fn pass_root(&mut self, root: &Sides) {
        let level = self.aim.level(root);
        (self.cut, self.bound) = (self.cut.min(level.hi()), self.bound.min(level.lo()));
    }

    /// Notes a box that is given up. The cut is a little before it, or its neighbours would all follow.
    pub(super) fn pass_contact(&mut self, x: &Sides) {
        let level = self.aim.level(x).lo();
        let cut = (level - self.slack * level.abs().clamp(1.0, f64::MAX)).next_down();
        (self.cut, self.bound, self.has_contact) = (self.cut.min(cut), self.bound.min(cut), true);
    }

    /// What the cut leaves of the variable's interval.
    #[inline(always)]
    pub(super) fn clip(&self, x: Interval) -> Interval {
        x.intersection(self.aim.signed(Interval::new(f64::NEG_INFINITY, self.cut)))
    }
}
