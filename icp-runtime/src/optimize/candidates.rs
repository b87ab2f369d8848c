//! The boxes that may hold a block's minimisers. The widest is split first.
//!
//! Every minimiser is in one of them at all times, so the splitting may end wherever it stops paying.

use super::checkpoint::Enclosure;
use super::tree::Node;
use super::visit::{Assignment, Fate, OpenBox, Phase};
use crate::Interval;
use crate::tuning::optimization::minimizers::{COARSE, SPARE};
use icp_core::best_first::BestFirst;
use icp_core::bound::{Block, Incumbent};
use icp_interval::IntervalExt;
use std::sync::Arc;

pub(super) struct Candidates {
    block: Arc<Block>,
    /// The boxes that may still be split, ranked by their negated widths.
    queue: BestFirst<Vec<Interval>>,
    /// The boxes that will not be split.
    kept: Vec<Vec<Interval>>,
    /// The number of boxes that are being visited.
    busy: usize,
    /// The number of boxes at which the splitting ends, once all are coarse.
    most: Option<usize>,
    /// Whether the splitting ends as soon as all are coarse, since other ranks have some too.
    pub(super) stays_coarse: bool,
}

impl Candidates {
    /// Starts with no boxes.
    pub(super) fn new(block: &Arc<Block>) -> Self {
        let (block, queue) = (Arc::clone(block), BestFirst::default());
        Self { block, queue, kept: Vec::new(), busy: 0, most: None, stays_coarse: false }
    }

    /// Starts with the whole domain.
    pub(super) fn whole(block: &Arc<Block>) -> Self {
        let mut candidates = Self::new(block);
        candidates.open(block.whole());
        candidates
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
        self.queue.least_rank().is_none_or(|rank| -rank <= COARSE)
    }

    pub(super) fn has_work(&self) -> bool {
        let has_multiplied = self.most.is_some_and(|most| self.len() >= most);
        !self.queue.is_empty() && !(self.is_coarse() && (has_multiplied || self.stays_coarse))
    }

    /// The next box, to be cut at the incumbent. Its fate must come back to [`settle`](Self::settle).
    pub(super) fn take(&mut self, best: Option<&Arc<Incumbent>>) -> Option<(Assignment, OpenBox)> {
        let doubled = 2 * (self.queue.len() + self.kept.len()) + SPARE;
        self.most = self.is_coarse().then(|| self.most.unwrap_or(doubled));
        let (rank, cells) = self.queue.pop()?;
        self.busy += 1;
        let cut = best.map_or(f64::INFINITY, |best| best.value.hi());
        let (phase, best) = (Phase::Minimizers, best.cloned());
        Some((Assignment { phase, rank, cut, diving: false, best }, cells.into()))
    }

    pub(super) fn settle(&mut self, fate: Fate) {
        self.busy -= 1;
        match fate {
            Fate::Dropped => {}
            Fate::Closed(x) => self.kept.push(x),
            Fate::Split(halves) => halves.into_iter().for_each(|half| self.open(half.cells)),
        }
    }

    fn open(&mut self, cells: Vec<Interval>) {
        let widths = (0..self.block.level()).map(|v| self.block.relative_width(v, cells[v]));
        let widest = widths.fold(0.0, f64::max);
        let mut open = OpenBox::from(cells);
        open.slim(self.queue.len(), self.block.level());
        self.queue.push(-widest, open.cells);
    }

    /// Removes those that `pick` wants, of the boxes that are still to be made coarse.
    #[cfg(any(test, feature = "mpi"))]
    pub(super) fn lend(&mut self, pick: &mut dyn FnMut() -> bool) -> Vec<Enclosure> {
        let lent = self.queue.remove(-COARSE, pick).into_iter();
        lent.map(|(rank, x)| OpenBox::from(x).into_enclosure(rank, self.block.level())).collect()
    }

    /// The boxes, with their levels, that reach down to `upper_bound`.
    pub(super) fn below(&self, upper_bound: f64) -> Vec<Vec<Interval>> {
        let (level, all) =
            (self.block.level(), self.kept.iter().chain(self.queue.iter().map(|(_, x)| x)));
        all.filter(|x| x[level].lo() <= upper_bound).map(|x| x[..=level].to_vec()).collect()
    }

    /// The same boxes, in the form that a checkpoint holds.
    pub(super) fn enclosures(&self, upper_bound: f64) -> Vec<Enclosure> {
        self.below(upper_bound).into_iter().map(|cells| Enclosure { cells, case: None }).collect()
    }

    /// Removes all the boxes, and returns those that reach down to the upper bound. None may be
    /// being visited.
    pub(super) fn take_below(&mut self, upper_bound: f64) -> Vec<Enclosure> {
        let boxes = self.enclosures(upper_bound);
        *self = Self { stays_coarse: self.stays_coarse, ..Self::new(&self.block) };
        boxes
    }
}
