//! How boxes travel between ranks.

use crate::{Interval, Stats};
use serde::{Deserialize, Serialize};

/// The most intervals in one lot, which makes 32 MB.
const LOT_INTERVALS: usize = 1 << 21;

/// A box as the bits of its bounds. The saved form of an interval is text, which is slow.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Packed(Vec<[f64; 2]>);

impl Packed {
    pub(crate) fn new(x: &[Interval]) -> Self {
        Self(x.iter().map(|x| [x.inf(), x.sup()]).collect())
    }

    pub(crate) fn unpack(&self) -> Vec<Interval> {
        self.0.iter().map(|&[lo, hi]| Interval::new(lo, hi)).collect()
    }
}

/// The work that a rank did between two accounts.
#[derive(Serialize, Deserialize)]
pub(crate) struct Counts {
    nodes: u64,
    splits: u64,
    evaluations: u64,
}

impl Counts {
    /// What has been done since `told`, which is brought up to date.
    pub(crate) fn since(told: &mut Stats, now: Stats) -> Self {
        let before = std::mem::replace(told, now);
        Self {
            nodes: now.nodes - before.nodes,
            splits: now.splits - before.splits,
            evaluations: now.evaluations - before.evaluations,
        }
    }

    pub(crate) fn add_to(self, stats: &mut Stats) {
        let Self { nodes, splits, evaluations } = self;
        *stats = stats.plus(Stats { nodes, splits, evaluations, ..Stats::default() });
    }
}

/// Picks the boxes of a lot from those of a rank, which come in order of size or of promise. Every
/// second one makes two like halves, and leaves the rank the first.
pub(crate) fn every_second(variables: usize) -> impl FnMut() -> bool {
    let (most, mut seen) = ((LOT_INTERVALS / variables.max(1)).max(1), 0_usize);
    move || {
        seen += 1;
        seen % 2 == 0 && seen / 2 <= most
    }
}
