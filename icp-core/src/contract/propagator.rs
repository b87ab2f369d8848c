//! Forward-backward propagation through the network, on eight boxes at once.

use crate::alarm::Alarm;
use crate::budget::Budget;
use crate::tuning::contraction::forward_backward::WIDE_SUM;
use icp_interval::{Backend, Interval, Job, Lanes, Pack};
use icp_program::{Network, Reviser};
use std::ops::Range;

#[expect(clippy::reversed_empty_ranges, reason = "any word widens it to just that word")]
pub(super) const NO_WORDS: Range<usize> = usize::MAX..0;

/// The cells of eight boxes, and the set of nodes that are due for revision in them.
#[derive(Clone)]
pub(super) struct Propagator {
    pub(super) backend: Backend,
    pub(super) cells: Vec<Pack>,
    pub(super) reviser: Reviser,
    /// Sets of cells: the nodes due for revision, and those revised since `visited` was emptied.
    due: Vec<u64>,
    pub(super) visited: Vec<u64>,
    /// The words of those sets that have been used, so that a local propagation in a large system
    /// costs nothing for the rest.
    pub(super) words: Range<usize>,
    /// Nodes narrowed from above, which are revised first so that the news reaches the variables.
    urgent: Vec<u32>,
    clock: Budget,
    /// The cost of the revisions so far.
    pub(super) work: u64,
}

impl Propagator {
    pub(super) fn new(network: &Network, backend: Backend) -> Self {
        let blank = Pack::from_fn(|_| Interval::ENTIRE);
        Self {
            backend,
            cells: vec![blank; network.cells],
            reviser: Reviser::new(network, backend, WIDE_SUM),
            due: vec![0; network.cells.div_ceil(64)],
            visited: vec![0; network.cells.div_ceil(64)],
            words: NO_WORDS,
            urgent: Vec::new(),
            clock: Budget::clock(),
            work: 0,
        }
    }

    /// Puts the same box in every lane.
    #[inline(always)]
    pub(super) fn load<L: Lanes>(&mut self, cells: &[Interval]) {
        for (pack, &cell) in self.cells.iter_mut().zip(cells) {
            *pack = L::constant(cell).store();
        }
    }

    #[inline(always)]
    pub(super) fn wake_all(&mut self, network: &Network) {
        for cell in network.first_varying..network.cells {
            self.wake(cell / 64, 1 << (cell % 64));
        }
    }

    #[inline(always)]
    fn wake(&mut self, word: usize, mask: u64) {
        self.due[word] |= mask;
        self.words = self.words.start.min(word)..self.words.end.max(word + 1);
    }

    #[inline(always)]
    pub(super) fn wake_readers(&mut self, network: &Network, cell: usize) {
        for &(word, mask) in &network.readers()[cell] {
            self.wake(word, mask);
        }
    }

    /// Tells the neighbours of a cell that a reader has narrowed it.
    #[inline(always)]
    fn narrowed(&mut self, network: &Network, cell: usize) {
        self.wake_readers(network, cell);
        if cell >= network.first_varying {
            self.wake(cell / 64, 1 << (cell % 64));
            self.urgent.push(cell as u32);
        }
    }

    /// The first node due from `cursor` on, wrapping round.
    #[inline(always)]
    fn next_due(&self, cursor: usize) -> Option<usize> {
        let start = cursor / 64;
        let ahead = self.due.get(start).map_or(0, |word| word >> (cursor % 64));
        if ahead != 0 {
            return Some(cursor + ahead.trailing_zeros() as usize);
        }
        let word = (self.words.start.max(start + 1)..self.words.end)
            .chain(self.words.clone())
            .find(|&word| self.due[word] != 0)?;
        Some(64 * word + self.due[word].trailing_zeros() as usize)
    }

    /// Revises the nodes that are due until none is, no lane is left, or `budget` is spent.
    /// Returns whether none is due.
    #[inline(never)]
    pub(super) fn run(
        &mut self,
        network: &Network,
        lanes: u8,
        share: f64,
        budget: u64,
        alarm: &Alarm,
    ) -> bool {
        (self.reviser.live, self.reviser.share) = (lanes, share);
        self.backend.run(Run(self, network, budget, alarm))
    }

    #[inline(always)]
    fn propagate<L: Lanes>(&mut self, network: &Network, budget: u64, alarm: &Alarm) -> bool {
        let end = self.work + budget;
        let mut cursor = 0;
        loop {
            let cell = match self.urgent.pop() {
                Some(cell) => cell as usize,
                None => {
                    let Some(cell) = self.next_due(cursor) else { return true };
                    cursor = cell + 1;
                    cell
                }
            };
            let node = network.node(cell);
            let cost = u64::from(node.cost());
            self.work += cost;
            let is_read = !network.readers()[cell].is_empty();
            self.reviser.revise::<L>((cell, node), is_read, &mut self.cells);
            if self.reviser.own_changed {
                self.wake_readers(network, cell);
            }
            for at in 0..self.reviser.changed().len() {
                self.narrowed(network, self.reviser.changed()[at] as usize);
            }
            self.due[cell / 64] &= !(1 << (cell % 64));
            self.visited[cell / 64] |= 1 << (cell % 64);
            let is_over = self.reviser.live == 0 || self.work >= end;
            if is_over || (self.clock.tick(cost) && alarm.has_rung()) {
                self.due[self.words.clone()].fill(0);
                self.urgent.clear();
                return false;
            }
        }
    }
}

struct Run<'a>(&'a mut Propagator, &'a Network, u64, &'a Alarm);

impl Job for Run<'_> {
    type Output = bool;

    #[inline(always)]
    fn run<L: Lanes>(self) -> bool {
        self.0.propagate::<L>(self.1, self.2, self.3)
    }
}
