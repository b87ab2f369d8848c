//! Takes a point in floats to one that the core can prove feasible.

use super::{Unproved, UpperBounding, pin};
use crate::Interval;
use crate::optimize::descent::Accuracy;
use crate::tuning::optimization::upper_bounding::*;
use icp_core::bound::Incumbent;
use icp_interval::IntervalExt;
use std::sync::Arc;

impl UpperBounding {
    fn round_integers(&self, point: &mut [f64]) {
        let entries = point.iter_mut().zip(&self.block.network().integer);
        entries.filter(|(_, integer)| **integer).for_each(|(x, _)| *x = x.round());
    }

    /// Tries to prove a point feasible and better without a descent. It is first evaluated in
    /// floats, which rule out most points at a fraction of the cost.
    pub(super) fn try_as_it_is(&mut self, point: &mut [f64], to_beat: f64) -> Option<Incumbent> {
        self.round_integers(point);
        let (descent, objective) = (&mut self.descent, self.block.objective());
        descent.floats.sweep(point);
        let is_near = |row: usize| {
            let (value, [least, greatest]) = (descent.floats.value(row), descent.range(row));
            let noise = || NOISE * descent.floats.sides(row).iter().sum::<f64>();
            (least..=greatest).contains(&value) || value.abs() <= noise()
        };
        let promising = descent.floats.value(objective) < to_beat && (0..objective).all(is_near);
        promising.then(|| self.feasibility.prove(point))?.filter(|found| found.value.hi() < to_beat)
    }

    /// Runs the local solver within `confines` with the integers as they are, and tries to prove its point.
    pub(super) fn descend(
        &mut self,
        point: &mut [f64],
        confines: &[Interval],
        to_beat: f64,
    ) -> Option<Incumbent> {
        let block = Arc::clone(&self.block);
        self.round_integers(point);
        let [mut confines, mut bounds] = [confines, &block.inner].map(<[_]>::to_vec);
        pin(&mut confines, point, |variable| !block.is_continuous(variable));
        pin(&mut bounds, point, |variable| confines[variable].is_point());
        self.descent.minimise(point, &confines, to_beat, Accuracy::Full).then_some(())?;
        let found = self.prove_near(point, &bounds, to_beat);
        if confines == bounds || found.is_none() {
            return found;
        }
        let to_beat = found.as_ref().map_or(to_beat, |found| found.value.hi());
        let goes_on = self.descent.minimise(point, &bounds, to_beat, Accuracy::Full);
        goes_on.then(|| self.prove_near(point, &bounds, to_beat)).flatten().or(found)
    }

    /// Looks for any feasible point that beats `to_beat`. The objective can draw a descent to where the
    /// constraints are flat, as a product is where its factors are zero.
    pub(super) fn seek_feasible(&mut self, mut point: Vec<f64>, to_beat: f64) -> Option<Incumbent> {
        self.round_integers(&mut point);
        let bounds = self.domain_at(&point);
        let is_there = (0..FEASIBILITY_RESTORATIONS)
            .any(|_| self.descent.restore(&mut point, &bounds, 0.0, 0.0));
        let found = is_there.then(|| self.prove_near(&point, &bounds, to_beat))??;
        self.descent.is_gentle = true;
        self.descend(&mut point, &bounds, found.value.hi()).or(Some(found))
    }

    /// Proves a point that is nearly feasible, once it is moved to where that can be done.
    pub(super) fn prove_near(
        &mut self,
        point: &[f64],
        bounds: &[Interval],
        to_beat: f64,
    ) -> Option<Incumbent> {
        let (mut is_near, objective) = (false, self.block.objective());
        for (margin, reach) in RESTORATIONS {
            let mut restored = point.to_vec();
            if self.descent.restore(&mut restored, bounds, margin, reach) {
                if self.descent.floats.value(objective) >= to_beat {
                    break;
                }
                if let Some(found) = self.feasibility.prove(&restored) {
                    return Some(found).filter(|found| found.value.hi() < to_beat);
                }
                is_near = true;
            }
        }
        // No margin can be had where an inequality is tight at every feasible point.
        let mut x = point.to_vec();
        (is_near && self.descent.restore(&mut x, bounds, 0.0, VERTEX_REACH)).then_some(())?;
        let value = Some(self.descent.floats.value(objective)).filter(|&value| value < to_beat)?;
        // A point that beats all others which have failed is worth a proof of its own.
        let known = self.unproved.as_ref().map(|known| known.value);
        let is_record = known.is_none_or(|known| value < known);
        let is_better = known.is_some_and(|known| value < known - NEW_RECORD * known.abs());
        let is_due = self.exact_proofs.backs_off() || is_better;
        let found = self.feasibility.prove_at_vertex(&x, is_due);
        if found.is_some() {
            self.exact_proofs.has_paid();
        } else if is_record {
            self.unproved = Some(Arc::new(Unproved { x, value }));
        }
        found.filter(|found| found.value.hi() < to_beat)
    }
}
