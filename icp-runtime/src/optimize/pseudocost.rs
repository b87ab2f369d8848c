//! Pseudocost branching: splits the integer variable whose splits have raised the bound most so far.

use super::split::Split;
use crate::Interval;
use crate::tuning::optimization::branching::{INTEGRALITY, LEAST_GAIN, MOST_REMEMBERED};
use icp_core::bound::Block;
use icp_core::region;
use icp_interval::IntervalExt;
use rustc_hash::FxHashMap;

/// The total rise of the bound for each unit by which a variable was moved, and the number of moves.
#[derive(Clone, Copy, Default)]
struct Record(f64, f64);

impl Record {
    fn mean(self) -> Option<f64> {
        (self.1 > 0.0).then(|| self.0 / self.1)
    }
}

#[derive(Default)]
pub(super) struct Pseudocosts {
    /// For each variable, the moves down and up. The same of all variables stands in for an untried one.
    records: FxHashMap<usize, [Record; 2]>,
    overall: [Record; 2],
    /// The variable and the value of each recent split. A box carries only its parent's bound, so that is
    /// the key. A mix-up spoils one measurement, and no result.
    splits: FxHashMap<u64, (usize, f64)>,
}

impl Pseudocosts {
    /// The split that leaves out `point`, if that is not whole. `x` ends with the level.
    pub(super) fn choose(&mut self, block: &Block, x: &[Interval], point: &[f64]) -> Option<Split> {
        let is_fractional = |&v: &usize| {
            block.network().integer[v] && (point[v] - point[v].round()).abs() > INTEGRALITY
        };
        let score = |v: usize| {
            let (own, down) =
                (self.records.get(&v).copied().unwrap_or_default(), point[v] - point[v].floor());
            let usual =
                |side: usize| self.overall[side].mean().filter(|&mean| mean > 0.0).unwrap_or(1.0);
            let rate =
                |side: usize| own[side].mean().unwrap_or(usual(side)).max(LEAST_GAIN * usual(side));
            rate(0) * down * rate(1) * (1.0 - down)
        };
        let splits = (0..block.level())
            .filter(is_fractional)
            .filter_map(|v| Some((v, region::halves(x[v], point[v], true)?)));
        let split = splits.max_by(|a, b| score(a.0).total_cmp(&score(b.0)))?;
        if self.splits.len() >= MOST_REMEMBERED {
            self.splits.clear();
        }
        self.splits.insert(x[block.level()].lo().to_bits(), (split.0, point[split.0]));
        Some(split)
    }

    /// Which way the split that made the box `x` moved its variable, and how far.
    pub(super) fn origin(&self, parent: f64, x: &[Interval]) -> Option<(usize, f64)> {
        let &(variable, at) = self.splits.get(&parent.to_bits())?;
        Some((variable, at.max(x[variable].lo()).min(x[variable].hi()) - at))
    }

    pub(super) fn learn(&mut self, (variable, moved): (usize, f64), rise: f64) {
        let (side, rate) = (usize::from(moved > 0.0), rise.max(0.0) / moved.abs());
        if rate.is_finite() {
            for record in
                [&mut self.records.entry(variable).or_default()[side], &mut self.overall[side]]
            {
                *record = Record(record.0 + rate, record.1 + 1.0);
            }
        }
    }
}
