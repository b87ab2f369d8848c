//! `exists`: searches the range, to find a witness for a whole box or to rule out parts of the box.

use super::judge::Judge;
use super::values::Truth;
use super::witness::Attempt;
use crate::proof::hull_of_all;
use crate::tuning::logic::quantifier::{FINER, NEAR_MISSES};
use icp_interval::Interval;
use icp_program::Quantifier;
use std::collections::VecDeque;

type Boxes = Vec<Vec<Interval>>;

impl Judge {
    /// Contracts `x` to the hull of what each piece of the range allows, and returns the truth on all
    /// that it was. The quantifier's variables are left whole. Each solution has a witness in some piece, so it
    /// is in that hull.
    pub(crate) fn search(&mut self, exists: &Quantifier, x: &mut [Interval]) -> Truth {
        let left = self.nested(exists, x, |judge, budget| judge.pieces_left(exists, x, budget));
        let Some(left) = left else { return Truth::True };
        let Some(mut hull) = hull_of_all(left.iter().map(Vec::as_slice)) else {
            return Truth::False;
        };
        exists.own.iter().for_each(|&unknown| hull[unknown] = x[unknown]);
        x.copy_from_slice(&hull);
        Truth::Unknown
    }

    /// Boxes that hold every point of `x` with each of its witnesses, or `None` if all have one.
    fn pieces_left(&mut self, exists: &Quantifier, x: &[Interval], budget: usize) -> Option<Boxes> {
        let (own, body) = (&exists.own, exists.body);
        let (mut open, mut left) = (VecDeque::from([x.to_vec()]), Vec::new());
        let (mut survivors, mut near_misses) = (0_usize, 0);
        let finest = FINER * self.width_for(body, x);
        for _ in 0..budget {
            let Some(mut piece) = open.pop_front() else { break };
            if self.narrow_apart(body, &mut piece) == Truth::False {
                continue;
            }
            survivors += 1;
            // Newton costs as much as some ten pieces, so it is tried ever more rarely: at 1, 3 and 5
            // times each power of two.
            let is_due = (survivors >> survivors.trailing_zeros()) <= 5;
            match self.attempt(exists, x, &piece, is_due) {
                Attempt::Proved => return None,
                Attempt::NearMiss => near_misses += 1,
                Attempt::Failed => {}
            }
            let is_wide =
                own.iter().any(|&unknown| self.relative_width(unknown, piece[unknown]) > finest);
            match self.halve(own, &piece).filter(|_| is_wide) {
                Some(halves) => open.extend(halves),
                None => left.push(piece),
            }
            if near_misses >= NEAR_MISSES || self.goal.alarm.has_rung() {
                break;
            }
        }
        left.extend(open);
        Some(left)
    }
}
