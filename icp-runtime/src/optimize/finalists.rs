//! The boxes that may hold a block's minimisers. The widest is split first.
//!
//! Every minimiser is in one of them at all times, so the splitting may end wherever it stops paying.

use super::queue::{Open, Queue};
use super::visit::Fate;
use crate::Interval;
use icp_core::bound::Block;
use icp_interval::IntervalExt;
use std::sync::Arc;

/// Every box is split down to this share of its size, which tells the minimisers apart.
const COARSE: f64 = 1e-3;

/// Below that, boxes multiply only along a curve of minimisers or where rounding hides the
/// objective. So the splitting ends once they have doubled, and grown by this many more.
const SPARE: usize = 64;

pub(super) struct Finalists {
    block: Arc<Block>,
    /// Ranked by their negated widths.
    queue: Queue,
    /// Those that will not be split.
    kept: Vec<Vec<Interval>>,
    busy: usize,
    /// The number of boxes at which the splitting ends, once all are coarse.
    most: Option<usize>,
    /// Whether the splitting ends as soon as they are, since other ranks have some too.
    pub(super) stays_coarse: bool,
}

impl Finalists {
    pub(super) fn new(block: &Arc<Block>, boxes: &[Vec<Interval>]) -> Self {
        let (block, queue) = (Arc::clone(block), Queue::default());
        let mut finalists =
            Self { block, queue, kept: Vec::new(), busy: 0, most: None, stays_coarse: false };
        boxes.iter().for_each(|x| finalists.adopt(x.clone()));
        finalists
    }

    /// Takes a box of an earlier run, or of another rank.
    pub(super) fn adopt(&mut self, x: Vec<Interval>) {
        // Visiting these again in each run could keep short runs from ever ending.
        let (block, level) = (&self.block, self.block.level());
        match x[level].is_bounded() && !(0..level).any(|v| block.is_coarse(v, x[v])) {
            true => self.kept.push(x),
            false => self.open(x),
        }
    }

    pub(super) fn len(&self) -> usize {
        self.queue.len() + self.kept.len() + self.busy
    }

    fn is_coarse(&self) -> bool {
        self.queue.least().is_none_or(|rank| -rank <= COARSE)
    }

    pub(super) fn has_work(&self) -> bool {
        let has_multiplied = self.most.is_some_and(|most| self.len() >= most);
        self.queue.len() > 0 && !(self.is_coarse() && (has_multiplied || self.stays_coarse))
    }

    pub(super) fn take(&mut self) -> Option<Open> {
        if self.is_coarse() {
            self.most.get_or_insert(2 * (self.queue.len() + self.kept.len()) + SPARE);
        } else {
            self.most = None;
        }
        let open = self.queue.pop()?;
        self.busy += 1;
        Some(open)
    }

    pub(super) fn settle(&mut self, fate: Fate) {
        self.busy -= 1;
        match fate {
            Fate::Dropped => {}
            Fate::Closed(x) => self.kept.push(x),
            Fate::Split(halves) => halves.into_iter().for_each(|half| self.open(half)),
        }
    }

    fn open(&mut self, cells: Vec<Interval>) {
        let widths = (0..self.block.level()).map(|v| self.block.relative_width(v, cells[v]));
        self.queue.push(-widths.fold(0.0, f64::max), self.queue.slimmed(cells, &self.block));
    }

    /// Removes those that `pick` wants, of the boxes that are still to be made coarse.
    #[cfg(feature = "mpi")]
    pub(super) fn lend(&mut self, pick: impl FnMut() -> bool) -> Vec<Open> {
        if self.is_coarse() { Vec::new() } else { self.queue.remove(-COARSE, pick) }
    }

    /// The boxes, with their levels, that reach down to `upper_bound`.
    pub(super) fn below(&self, upper_bound: f64) -> Vec<Vec<Interval>> {
        let level = self.block.level();
        let all = self.kept.iter().chain(self.queue.iter().map(|open| &open.cells));
        all.filter(|x| x[level].lo() <= upper_bound).map(|x| x[..=level].to_vec()).collect()
    }
}
