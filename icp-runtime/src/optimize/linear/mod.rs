//! Branch and cut: bounds a box by linear programs over its outer approximation, starting from the
//! basis and the cuts of its parent.

mod basis;
mod branching;
mod plunge;
mod program;
mod scaling;
mod simplex;
mod strengthen;

pub(super) use plunge::Plunger;

use crate::Interval;
use crate::optimize::point::is_fractional;
use crate::tuning::linear::rounds::*;
use basis::Basis;
use icp_core::bound::Block;
use icp_core::bound::outer::{Inheritance, Outer};
use icp_core::region::{Refuted, Region};
use icp_interval::{IntervalExt, VAST};
use program::LinearProgram;
use simplex::Ending;
use std::sync::Arc;

/// The cuts and the basis that a box leaves to its parts.
pub(super) struct WarmStart {
    inheritance: Inheritance,
    basis: Basis,
}

impl WarmStart {
    /// The box on which it was computed, with the level.
    pub(super) fn variables(&self) -> &[Interval] {
        self.inheritance.variables()
    }

    /// About how many intervals would take as much memory.
    pub(super) fn size(&self) -> usize {
        self.inheritance.size() + self.basis.size()
    }
}

/// The minimiser of a box's last linear program.
pub(super) struct Vertex {
    /// It has a float for each cell of the outer approximation, and those of the variables come first.
    pub(super) point: Vec<f64>,
    multipliers: Vec<(usize, f64)>,
    /// The operations whose columns are off their graphs there, and by how much.
    errors: Vec<(usize, f64)>,
}

/// A cell, and the sign with which it is minimised.
type Aim = (usize, f64);

pub(super) struct LinearPolicy {
    block: Arc<Block>,
    outer: Outer,
    program: LinearProgram,
    /// The basis at which the level was last minimised.
    basis: Basis,
    /// The warm start of the first box, for any box that comes without one of its own.
    root: Option<Arc<WarmStart>>,
    /// The width of each cell in the first box.
    widths: Vec<f64>,
    /// The part of the work that has gone to trial splits.
    trial_work: u64,
}

impl LinearPolicy {
    pub(super) fn new(block: &Arc<Block>) -> Option<Self> {
        Some(Self {
            block: Arc::clone(block),
            outer: Outer::new(block)?,
            program: LinearProgram::new(block),
            basis: Basis::default(),
            root: None,
            widths: Vec::new(),
            trial_work: 0,
        })
    }

    /// A rough count of the operations so far.
    pub(super) fn work(&self) -> u64 {
        self.outer.work() + self.program.work()
    }

    pub(super) fn root(&self) -> Option<&Arc<WarmStart>> {
        self.root.as_ref()
    }

    /// Narrows the region, and returns the minimiser of its relaxation if that was found.
    pub(super) fn contract(
        &mut self,
        region: &mut Region,
        start: Option<&WarmStart>,
    ) -> Result<Option<Vertex>, Refuted> {
        let root = self.root.clone();
        let start = start.or(root.as_deref());
        self.load(region, start)?;
        if start.is_some() {
            return self.bound(region, FEW);
        }
        self.probe(region)?;
        let vertex = self.bound(region, MANY)?;
        self.keep_as_root();
        Ok(vertex)
    }

    fn load(&mut self, region: &mut Region, start: Option<&WarmStart>) -> Result<(), Refuted> {
        start.into_iter().for_each(|own| self.basis.clone_from(&own.basis));
        self.outer.load(region, start.map(|own| &own.inheritance))?;
        if self.widths.is_empty() {
            self.note_widths();
        }
        Ok(())
    }

    fn note_widths(&mut self) {
        self.widths =
            self.outer.bounds().iter().map(|x| x.span().clamp(f64::MIN_POSITIVE, VAST)).collect();
    }

    fn keep_as_root(&mut self) {
        self.note_widths();
        self.root = Some(self.warm_start());
    }

    /// What the parts of the last box should start from. It has only the cuts that bind.
    pub(super) fn warm_start(&self) -> Arc<WarmStart> {
        let inheritance = self.outer.inheritance(&|name| self.basis.is_tight(name));
        Arc::new(WarmStart { inheritance, basis: self.basis.clone() })
    }

    fn is_fractional(&self, point: &[f64], column: usize) -> bool {
        self.outer.is_whole(column) && is_fractional(point[column])
    }

    /// Solves and adds cuts in turn, for as long as that raises the bound. A fractional vertex gets no more than
    /// this many `rounds`, since a split will move it anyway.
    fn bound(&mut self, region: &mut Region, rounds: usize) -> Result<Option<Vertex>, Refuted> {
        let (level, mut last, mut round) = (self.block.level(), f64::NEG_INFINITY, 0);
        loop {
            let ending = self.program.solve(&self.outer, &self.basis);
            (self.basis, round) = (self.program.basis(), round + 1);
            let Some(mut point) = self.certify(region, (level, 1.0), ending)? else {
                return Ok(None);
            };
            self.outer.complete(&mut point);
            let (value, errors) = (point[level], self.outer.errors(&point));
            let is_whole = !(0..level).any(|variable| self.is_fractional(&point, variable));
            let gap = (region.intervals()[level].hi() - value)
                .min(value.abs().max(self.program.unit(level)));
            let has_stalled = value - std::mem::replace(&mut last, value) < LEAST_GAIN * gap;
            let is_over = round >= if is_whole { MANY } else { rounds }
                || (has_stalled && round >= rounds.min(PATIENCE));
            let known = self.outer.rows().len();
            if is_over || region.should_stop() || self.outer.separate(&point, &errors) == 0 {
                return Ok(Some(Vertex { point, errors, multipliers: self.program.multipliers() }));
            }
            if known as f64 > CROWDED * self.outer.first_cut() as f64 {
                let first_new = self.outer.rows()[known].name;
                self.outer.retain_cuts(&|name| name >= first_new || self.basis.is_tight(name));
            }
        }
    }

    /// Narrows the region by the multipliers of a solve, and returns its minimiser if it has one.
    fn certify(
        &mut self,
        region: &mut Region,
        aim: Aim,
        ending: Ending,
    ) -> Result<Option<Vec<f64>>, Refuted> {
        let (cell, sign) = aim;
        self.outer.certify(region, &self.program.multipliers(), cell)?;
        if ending != Ending::Optimal || self.program.is_far(cell) {
            return Ok(None);
        }
        let point = self.program.point();
        if sign * point[cell] - (self.outer.bounds()[cell] * sign).lo()
            > LOST * self.program.unit(cell)
        {
            self.program.minimise(aim, true);
            self.outer.certify(region, &self.program.multipliers(), cell)?;
            self.program.minimise(aim, false);
        }
        Ok(Some(point))
    }
}
