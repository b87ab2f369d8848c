//! `forall`. A sample may refute it or contract by it. Only pieces that cover the range prove it.

use super::judge::{Grade, Judge};
use super::split::cut;
use super::values::Truth;
use crate::best_first::BestFirst;
use crate::tuning::logic::quantifier::{FEWEST_PIECES, NEAR_WORST};
use icp_interval::{Interval, IntervalExt, simplest};
use icp_program::Quantifier;

/// Takes one float from an interval.
pub(super) type Pick = fn(Interval) -> f64;

/// The outcome of testing a `forall` on a box.
pub struct WorstCase {
    pub grade: Grade,
    /// The box with the quantifier's variables at the sample where the body is furthest from proved.
    pub worst: Option<Vec<Interval>>,
}

impl WorstCase {
    fn note(&mut self, sample: Vec<Interval>, grade: Grade) {
        let is_worse = self.worst.is_none()
            || grade.truth < self.grade.truth
            || (grade.truth == self.grade.truth && grade.excess > self.grade.excess);
        if grade.truth != Truth::True && is_worse {
            *self = Self { grade, worst: Some(sample) };
        }
    }
}

impl Judge {
    /// The box with each of the unknowns `own` at a float that `pick` takes from its part of the range.
    pub(super) fn sample(
        &self,
        own: &[usize],
        piece: &[Interval],
        pick: Pick,
    ) -> Option<Vec<Interval>> {
        let mut sample = piece.to_vec();
        for &unknown in own {
            let part =
                Some(piece[unknown].intersection(self.inner[unknown])).filter(|x| !x.is_empty())?;
            sample[unknown] = Some(pick(part)).filter(|at| at.is_finite()).map(Interval::point)?;
        }
        Some(sample)
    }

    /// Tests a body for all values of its quantifier's variables, the most doubtful piece first. With
    /// `to_the_worst` it goes on after a refutation.
    pub fn test_for_all(
        &mut self,
        all: &Quantifier,
        x: &[Interval],
        to_the_worst: bool,
    ) -> WorstCase {
        self.nested(all, x, |judge, budget| judge.cover(all, x, budget, to_the_worst))
    }

    fn cover(
        &mut self,
        &Quantifier { ref own, body }: &Quantifier,
        x: &[Interval],
        budget: usize,
        to_the_worst: bool,
    ) -> WorstCase {
        let whole = self.grade(body, x);
        let mut worst_case = WorstCase { grade: whole, worst: None };
        // A range is never empty.
        if whole.truth == Truth::True || (whole.truth == Truth::False && !to_the_worst) {
            return worst_case;
        }
        let take = |this: &mut Self, worst: &mut WorstCase, piece: &[Interval], pick: Pick| {
            if let Some(sample) = this.sample(own, piece, pick) {
                let grade = this.grade(body, &sample);
                worst.note(sample, grade);
            }
        };
        take(self, &mut worst_case, x, Interval::lo);
        take(self, &mut worst_case, x, Interval::hi);
        let (mut open, mut proved) = (BestFirst::default(), true);
        // The piece that may fail by most goes first.
        open.push_behind(-whole.excess, x.to_vec());
        for pieces in 0.. {
            let Some((excess, piece)) = open.pop().map(|(rank, x)| (-rank, x)) else { break };
            take(self, &mut worst_case, &piece, |x| cut(x).unwrap_or(simplest(x).hi()));
            let Grade { truth, excess: worst } = worst_case.grade;
            let is_futile = worst_case.worst.is_some()
                && ((truth == Truth::False && !to_the_worst)
                    || (pieces >= FEWEST_PIECES && excess <= worst + NEAR_WORST * worst.abs()));
            if is_futile || pieces >= budget || self.goal.alarm.has_rung() {
                proved = false;
                break;
            }
            let halves = self.halve(own, &piece);
            proved &= halves.is_some();
            for half in halves.into_iter().flatten() {
                let grade = self.grade(body, &half);
                if grade.truth != Truth::True {
                    open.push_behind(-grade.excess, half);
                }
            }
        }
        if worst_case.worst.is_none() || (proved && worst_case.grade.truth == Truth::Unknown) {
            let doubt = Grade { truth: Truth::Unknown, ..whole };
            worst_case.grade = if proved { Grade::flat(Truth::True) } else { doubt };
        }
        worst_case
    }

    /// Contracts the box by the body at its worst sample. Every solution satisfies the body at any one
    /// value in the range, so none is lost.
    pub(crate) fn narrow_for_all(&mut self, all: &Quantifier, x: &mut [Interval]) -> Truth {
        let WorstCase { grade, worst } = self.test_for_all(all, x, false);
        let Some(mut sample) = worst.filter(|_| grade.truth == Truth::Unknown) else {
            return grade.truth;
        };
        if self.narrow_apart(all.body, &mut sample) == Truth::False {
            return Truth::False;
        }
        all.own.iter().for_each(|&unknown| sample[unknown] = x[unknown]);
        x.copy_from_slice(&sample);
        Truth::Unknown
    }
}
