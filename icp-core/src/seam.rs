//! Moves boxes by a whole turn, so that what lies on the seam of an angle is listed once.
//!
//! The system is periodic in each of the goal's [angles](crate::goal::Specification::angles), so a box
//! stands for the same solutions wherever whole turns take it.

use crate::goal::Goal;
use crate::proof::{Cause, Finding, Status};
use crate::tuning::group::seam::{NEAR, NEAR_SHARE};
use crate::verify::Verifier;
use icp_interval::{Interval, IntervalExt};

fn turned(x: Interval) -> Interval {
    x + Interval::TAU
}

impl Verifier {
    /// Moves a root on the lower end of any turn to the upper end.
    pub(crate) fn move_to_upper_ends(&mut self, root: Finding) -> Finding {
        let (goal, x) = (&self.goal, &root.intervals);
        let is_low =
            |&&v: &&usize| x[v].lo() <= goal.outer[v].lo() + NEAR + NEAR_SHARE * x[v].span();
        let mut low = goal.angles.iter().filter(is_low).peekable();
        if !root.is_root() || low.peek().is_none() {
            return root;
        }
        let mut moved = x.clone();
        low.for_each(|&v| moved[v] = turned(x[v]));
        // Rounding has widened the box, so it could now hold a second root.
        match root.status {
            status if self.has_one_root_at_most(&moved) => Finding::proved(status, moved),
            Status::Unique => Finding::proved(Status::Exists, moved),
            _ => Finding::unknown(Cause::Rounding, moved),
        }
    }
}

/// One box for the solutions of two, if in each variable they are near each other or a turn apart.
pub fn join(
    goal: &Goal,
    pair: [&Finding; 2],
    are_near: &dyn Fn(usize, [Interval; 2]) -> bool,
) -> Option<Finding> {
    let side = |variable: usize| {
        let [a, b] = pair.map(|own| own.intervals[variable]);
        let is_angle = goal.is_angle(variable);
        let placings = [[a, b], [turned(a), b], [a, turned(b)]].into_iter();
        let [a, b] =
            placings.take(if is_angle { 3 } else { 1 }).find(|&own| are_near(variable, own))?;
        // The domain is a whole turn, so it holds every solution of a wider interval too.
        let is_whole_turn = is_angle && a.hull(b).span() >= goal.outer[variable].span();
        Some(if is_whole_turn { goal.outer[variable] } else { a.hull(b) })
    };
    let hull = (0..goal.outer.len()).map(side).collect::<Option<Vec<_>>>()?;
    Some(match pair.into_iter().any(Finding::holds_a_solution) {
        true => Finding::proved(Status::Exists, hull),
        false => {
            Finding::unknown(pair[0].cause.or(pair[1].cause).unwrap_or(Cause::Precision), hull)
        }
    })
}
