//! The costly ways to strengthen a relaxation: probing, tightening of bounds, and rounds of Gomory's cuts.
//! They pay most on the first box, whose results all the others inherit.

use super::{Aim, LinearPolicy, Vertex};
use crate::tuning::linear::rounds::{FEW, MANY};
use crate::tuning::linear::strengthening::*;
use icp_core::bound::outer::Row;
use icp_core::region::{Refuted, Region};
use icp_interval::IntervalExt;
use icp_program::Sort;

impl LinearPolicy {
    /// The work at which a method that begins now should end.
    fn deadline(&self) -> u64 {
        self.work() + (PASSES * self.outer.network().cost).min(MOST_WORK)
    }

    pub(super) fn probe(&mut self, region: &mut Region) -> Result<(), Refuted> {
        if !self.block.has_integers() {
            return Ok(());
        }
        let end = self.deadline();
        for variable in 0..self.block.level() {
            if self.work() < end && !region.should_stop() {
                self.outer.probe(region, variable)?;
            }
        }
        self.outer.refresh(region)
    }

    /// Goes on with the first box. It `tightens` unless no envelope depends on the bounds.
    pub(in crate::optimize) fn strengthen(
        &mut self,
        region: &mut Region,
        mut tightens: bool,
    ) -> Result<Option<Vertex>, Refuted> {
        self.outer.refresh(region)?;
        let (mut vertex, end) = (self.bound(region, MANY)?, self.deadline());
        while let Some(own) = vertex.as_ref().filter(|_| tightens && self.work() < end) {
            tightens = self.tighten(region, own, end)?;
            vertex = self.bound(region, MANY)?;
        }
        let (level, end) = (self.block.level(), self.deadline());
        let (first, mut stalls) = (region.intervals()[level].lo(), 0);
        for _ in 0..GOMORY_ROUNDS {
            let (before, goes_on) =
                (region.intervals()[level].lo(), self.work() < end && stalls < STALLS);
            if !vertex.as_ref().is_some_and(|own| goes_on && self.add_gomory_cuts(&own.point)) {
                break;
            }
            self.bound(region, MANY)?;
            self.outer.retain_cuts(&|name| self.basis.is_tight(name));
            vertex = self.bound(region, 1)?;
            let after = region.intervals()[level].lo();
            stalls = if after - before > LEAST_RISE * (after - first) { 0 } else { stalls + 1 };
        }
        self.outer.pool_cuts();
        self.keep_as_root();
        Ok(vertex)
    }

    /// Tightens the bounds of a later box, and returns its new vertex.
    pub(in crate::optimize) fn tighten_again(
        &mut self,
        region: &mut Region,
        vertex: &Vertex,
    ) -> Result<Option<Vertex>, Refuted> {
        self.tighten(region, vertex, self.deadline())?;
        self.bound(region, FEW)
    }

    /// Minimises and maximises the columns of each operation that is wrong at the vertex, until the work
    /// reaches its `end`. Returns whether they lost much.
    fn tighten(&mut self, region: &mut Region, vertex: &Vertex, end: u64) -> Result<bool, Refuted> {
        let columns = self.outer.shaping(&Vec::from_iter(vertex.errors.iter().map(|own| own.0)));
        let before = Vec::from_iter(columns.iter().map(|&cell| self.outer.bounds()[cell].span()));
        let both = |sign: f64| columns.iter().map(move |&cell| (cell, sign));
        let (mut aims, mut point) =
            (Vec::from_iter(both(-1.0).chain(both(1.0))), Some(self.program.point()));
        while self.work() < end && !region.should_stop() {
            let has_room = |&(cell, sign): &Aim, point: &[f64]| {
                let x = self.outer.bounds()[cell];
                sign * point[cell] - (x * sign).lo() > LEAST_ROOM * x.span().min(f64::MAX)
            };
            point.iter().for_each(|point| aims.retain(|aim| has_room(aim, point)));
            let Some(aim) = aims.pop() else { break };
            let ending = self.program.minimise(aim, false);
            point = self.certify(region, aim, ending)?;
        }
        self.outer.refresh(region)?;
        let after = columns.iter().map(|&cell| self.outer.bounds()[cell].span());
        let shares = after.zip(before).map(|(after, before)| 1.0 - after / before);
        Ok(shares.filter(|own| !own.is_nan()).sum::<f64>() > LEAST_LOSS * columns.len() as f64)
    }

    /// Returns whether any cut was added.
    fn add_gomory_cuts(&mut self, point: &[f64]) -> bool {
        let mut sources =
            Vec::from_iter((0..self.block.level()).filter(|&v| self.is_fractional(point, v)));
        let fractionality = |v: usize| (point[v] - point[v].round()).abs();
        sources.order_by(|&a, &b| fractionality(b).total_cmp(&fractionality(a)));
        let before = self.outer.rows().len();
        for variable in sources.into_iter().take(CUTS_AT_ONCE) {
            let Some(multipliers) = self.program.tableau_row(variable) else { continue };
            let is_wanted = |cut: &Row| {
                let scaled = cut.entries.iter().map(|own| own.1.hi() * self.program.unit(own.0));
                let sizes = scaled.map(|entry| entry.powi(2));
                let depth = (cut.activity(point) - cut.range.hi()) / sizes.sum::<f64>().sqrt();
                cut.entries.len() <= LONGEST_CUT && depth > LEAST_DEPTH
            };
            self.outer.round(&multipliers, point, &is_wanted);
        }
        self.outer.rows().len() > before
    }
}
