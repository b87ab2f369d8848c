//! Why a box could not be decided.

use super::{Cause, Prover};
use crate::tuning::proof::root::MINUTE;
use icp_interval::{Interval, IntervalExt, Regularity};

impl Prover {
    /// The cause for a box that splitting has done all it may for.
    pub(crate) fn diagnose(&mut self, x: &[Interval]) -> Cause {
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
            _ if !self.goal.instance.constants_are_defined() => Cause::Parameters,
            Some(Regularity::Partial) => Cause::Pole,
            _ if !unbounded.is_empty() => Cause::Overflow,
            _ if x.iter().any(|x| x.mig() == f64::MAX) || !self.integers_fixed(x) => {
                Cause::Rounding
            }
            // Every constraint holds, so the doubt is about the domain.
            None if thick => Cause::Parameters,
            None => Cause::Rounding,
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
}
