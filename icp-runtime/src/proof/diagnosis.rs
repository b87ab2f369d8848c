//! Why a box could not be decided.

use super::{Cause, Prover};
use crate::Interval;
use icp_interval::{IntervalExt, Regularity};
use std::cmp::Ordering;

/// A regular system is decided on a box this small for its size, so a finer one would not help.
const MINUTE: f64 = 1e-7;

impl Prover {
    /// The cause for a box that splitting has done all it may for.
    pub(crate) fn diagnose(&mut self, x: &[Interval]) -> Cause {
        let points = self.expects_points();
        if let Some(judge) = &mut self.judge {
            return if points { judge.diagnose(x) } else { Cause::Precision };
        }
        let network = &self.goal.instance.network;
        self.whole.evaluator.sweep(x);
        let evaluator = &self.whole.evaluator;
        let open = Vec::from_iter((0..network.constraints.len()).filter(|&c| !evaluator.holds(c)));
        let regularity = open.iter().map(|&c| evaluator.regularity(c)).min();
        let unbounded =
            Vec::from_iter(open.into_iter().filter(|&c| !evaluator.value(c).is_bounded()));
        let thick = self.goal.instance.is_thick();
        match regularity {
            _ if unbounded.iter().any(|&c| self.expander().is_some_and(|e| e.overflows(c, x))) => {
                Cause::Overflow
            }
            _ if !self.goal.instance.defined => Cause::Parameters,
            Some(Regularity::Partial) => Cause::Pole,
            _ if !unbounded.is_empty() => Cause::Overflow,
            _ if x.iter().any(|x| x.mig() == f64::MAX) || !self.integers_fixed(x) => {
                Cause::Rounding
            }
            // Every constraint holds, so the doubt is about the domain.
            None => {
                if thick {
                    Cause::Parameters
                } else {
                    Cause::Rounding
                }
            }
            _ if !self.expects_points() => Cause::Precision,
            Some(regularity) if regularity < Regularity::Smooth => Cause::Kink,
            _ if thick => Cause::Parameters,
            _ if self.whole.columns.is_empty() => Cause::Rounding,
            _ if self.whole.columns.len() > 1
                && (self.is_minute(x) || self.whole.is_nearly_linear(x)) =>
            {
                Cause::Redundant
            }
            _ => Cause::Precision,
        }
    }

    fn is_minute(&self, x: &[Interval]) -> bool {
        x.iter().zip(&self.goal.units).all(|(x, &unit)| x.span() <= MINUTE * x.mag().max(unit))
    }

    /// The cause for a place where a search was stuck, given the box that it had come to.
    pub(crate) fn diagnose_stuck(&mut self, x: &[Interval]) -> Cause {
        match self.diagnose(x) {
            Cause::Precision | Cause::Redundant | Cause::Rounding if self.goal.is_in_tail(x) => {
                Cause::Tail
            }
            Cause::Precision if self.whole.columns.len() > 1 => Cause::Redundant,
            Cause::Precision => Cause::Unexplored,
            cause => cause,
        }
    }

    /// The cause for a small cluster of boxes, most of which had the cause `usual`.
    pub(crate) fn diagnose_cluster(&mut self, hull: &[Interval], usual: Cause) -> Cause {
        let may_be_root = matches!(usual, Cause::Precision | Cause::Rounding | Cause::Redundant);
        if !may_be_root || !self.expects_points() || self.whole.columns.is_empty() {
            return usual;
        }
        match self.diagnose(hull) {
            Cause::Precision | Cause::Redundant if !self.has_one_root_at_most(hull) => {
                Cause::MultipleRoot
            }
            Cause::Precision | Cause::Redundant if self.balance() == Ordering::Greater => {
                Cause::Redundant
            }
            Cause::Precision | Cause::Redundant => Cause::Rounding,
            other => other,
        }
    }
}
