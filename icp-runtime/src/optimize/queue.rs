//! Open boxes, the one of least rank first.

use crate::Interval;
use icp_core::bound::Block;
use std::cmp::Ordering;
use std::collections::BinaryHeap;

/// The most cells that the boxes keep beside their variables.
const KEPT_CELLS: usize = 1 << 20;

pub(super) struct Open {
    pub(super) rank: f64,
    /// The variables and the level, and perhaps every other cell.
    pub(super) cells: Vec<Interval>,
}

/// Of boxes with equal ranks, the one with the greater number goes first.
struct Numbered(Open, u64);

impl Ord for Numbered {
    fn cmp(&self, other: &Self) -> Ordering {
        other.0.rank.total_cmp(&self.0.rank).then(self.1.cmp(&other.1))
    }
}

impl PartialOrd for Numbered {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Numbered {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Numbered {}

#[derive(Default)]
pub(super) struct Queue {
    heap: BinaryHeap<Numbered>,
    pushed: u64,
}

impl Queue {
    pub(super) fn len(&self) -> usize {
        self.heap.len()
    }

    pub(super) fn least(&self) -> Option<f64> {
        self.heap.peek().map(|first| first.0.rank)
    }

    /// The cells of a box that there is memory for.
    pub(super) fn slimmed(&self, cells: Vec<Interval>, block: &Block) -> Vec<Interval> {
        let is_heavy = self.len() * cells.len() > KEPT_CELLS;
        if is_heavy { cells[..=block.level()].to_vec() } else { cells }
    }

    pub(super) fn push(&mut self, rank: f64, cells: Vec<Interval>) {
        self.pushed += 1;
        self.heap.push(Numbered(Open { rank, cells }, self.pushed));
    }

    pub(super) fn pop(&mut self) -> Option<Open> {
        self.heap.pop().map(|first| first.0)
    }

    /// Removes those that `pick` wants. It sees the boxes that rank below a `bound`, in order.
    #[cfg(feature = "mpi")]
    pub(super) fn remove(&mut self, bound: f64, mut pick: impl FnMut() -> bool) -> Vec<Open> {
        let below = std::iter::from_fn(|| {
            self.least().filter(|&rank| rank < bound).and_then(|_| self.heap.pop())
        });
        let (picked, kept): (Vec<_>, Vec<_>) = below.partition(|_| pick());
        self.heap.extend(kept);
        picked.into_iter().map(|entry| entry.0).collect()
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = &Open> {
        self.heap.iter().map(|entry| &entry.0)
    }

    pub(super) fn drain(&mut self) -> impl Iterator<Item = Open> {
        self.heap.drain().map(|entry| entry.0)
    }
}
