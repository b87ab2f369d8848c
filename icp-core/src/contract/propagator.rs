//! Forward-backward propagation through the network, on eight boxes at once.

use crate::alarm::Alarm;
use icp_interval::{Backend, Interval, Lanes, MAX_INPUTS, Pack, Revision, Summation};
use icp_program::{Network, Node, Sum, Term};
use std::ops::Range;

/// A sum wider than this is narrowed from partial sums. Narrowing from the total is quicker, but
/// loses to cancellation, and learns nothing where one addend is unbounded.
const WIDE_SUM: f64 = 1e5;

/// Work between looks at the clock.
const CLOCK_PERIOD: u64 = 1 << 16;

#[expect(clippy::reversed_empty_ranges, reason = "any word widens it to just that word")]
pub(super) const NO_WORDS: Range<usize> = usize::MAX..0;

#[derive(Clone)]
pub(super) struct Propagator {
    pub(super) backend: Backend,
    pub(super) cells: Vec<Pack>,
    /// The lanes not yet found empty.
    pub(super) live: u8,
    /// The share of its width that a cell must lose for its neighbours to be revised.
    share: f64,
    /// Sets of cells: the nodes due for revision, and those revised since `visited` was emptied.
    due: Vec<u64>,
    pub(super) visited: Vec<u64>,
    /// The words of those sets that have been used, so that a local propagation in a large system
    /// costs nothing for the rest.
    pub(super) words: Range<usize>,
    /// Nodes narrowed from above, which are revised first so that the news reaches the variables.
    urgent: Vec<u32>,
    changed: Vec<u32>,
    partial_sums: Vec<Pack>,
    /// The cost of the revisions so far.
    pub(super) work: u64,
}

impl Propagator {
    pub(super) fn new(network: &Network, backend: Backend) -> Self {
        let longest = network.nodes.iter().map(|node| node.inputs().count()).max().unwrap_or(0);
        let blank = Pack::from_fn(|_| Interval::ENTIRE);
        Self {
            backend,
            cells: vec![blank; network.cells],
            live: 0,
            share: 0.0,
            due: vec![0; network.cells.div_ceil(64)],
            visited: vec![0; network.cells.div_ceil(64)],
            words: NO_WORDS,
            urgent: Vec::new(),
            changed: vec![0; longest],
            partial_sums: vec![blank; longest],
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
        for &(word, mask) in &network.readers[cell] {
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
    #[inline(always)]
    pub(super) fn run<L: Lanes>(
        &mut self,
        network: &Network,
        lanes: u8,
        share: f64,
        budget: u64,
        alarm: &Alarm,
    ) -> bool {
        (self.live, self.share) = (lanes, share);
        let end = self.work + budget;
        let (mut cursor, mut pause) = (0, end.min(self.work + CLOCK_PERIOD));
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
            self.work += u64::from(node.cost());
            match node {
                Node::Sum(sum) => self.revise_sum::<L>(network, cell, sum),
                Node::Term(term) => self.revise_term(network, cell, term),
            }
            self.due[cell / 64] &= !(1 << (cell % 64));
            self.visited[cell / 64] |= 1 << (cell % 64);
            if self.live == 0 || (self.work >= pause && (self.work >= end || alarm.has_rung())) {
                self.due[self.words.clone()].fill(0);
                self.urgent.clear();
                return false;
            }
            if self.work >= pause {
                pause = end.min(self.work + CLOCK_PERIOD);
            }
        }
    }

    #[inline(always)]
    fn revise_term(&mut self, network: &Network, cell: usize, term: &Term) {
        let (inputs, constants) = (term.inputs(), &term.constants);
        let mut revision = Revision {
            cells: &mut self.cells,
            inputs,
            constants,
            cell,
            live: self.live,
            share: self.share,
        };
        let changed = term.shape.revisers.call(self.backend, &mut revision);
        self.live = revision.live;
        if changed >> MAX_INPUTS != 0 {
            self.wake_readers(network, cell);
        }
        let mut slots = changed & !(1 << MAX_INPUTS);
        while slots != 0 {
            self.narrowed(network, inputs[slots.trailing_zeros() as usize] as usize);
            slots &= slots - 1;
        }
    }

    #[inline(always)]
    fn revise_sum<L: Lanes>(&mut self, network: &Network, cell: usize, sum: &Sum) {
        let (positive, negative) = sum.addends.split_at(sum.positives);
        let running = sum.running::<L>(&self.cells);
        if self.live & !running.total().narrower_than(WIDE_SUM) != 0 {
            return self.revise_wide_sum::<L>(network, cell, sum);
        }
        let Some(allowed) = self.gate(network, cell, running.total()) else { return };
        let (slack, mut count) = (running.slack(allowed, sum.floor, self.share), 0);
        for (addends, slack) in [(positive, slack), (negative, L::Sum::mirrored(slack))] {
            for addend in addends {
                let pack = &mut self.cells[addend.cell as usize];
                let (narrowed, changed) = L::Sum::narrow(slack, L::load(pack), &addend.weight);
                *pack = narrowed.store();
                // Listed without a branch.
                self.changed[count] = addend.cell;
                count += usize::from(changed & self.live != 0);
            }
        }
        for at in 0..count {
            self.narrowed(network, self.changed[at] as usize);
        }
    }

    /// Narrows a sum's own cell, and returns that if it binds the addends.
    #[inline(always)]
    fn gate<L: Lanes>(&mut self, network: &Network, cell: usize, total: L) -> Option<L> {
        let before = L::load(&self.cells[cell]);
        let allowed = total.meet(before);
        self.cells[cell] = allowed.store();
        self.live &= allowed.occupied();
        if !network.readers[cell].is_empty() && allowed.shrunk(before, self.share) & self.live != 0
        {
            self.wake_readers(network, cell);
        }
        if allowed.shrunk(total, self.share) & self.live != 0 { Some(allowed) } else { None }
    }

    /// Each addend lies in what is allowed, less the addends before it and those after it.
    #[inline(always)]
    fn revise_wide_sum<L: Lanes>(&mut self, network: &Network, cell: usize, sum: &Sum) {
        let total: L = sum.partial_sums(&self.cells, &mut self.partial_sums);
        let Some(mut left) = self.gate(network, cell, total) else { return };
        for (at, addend) in sum.addends.iter().enumerate().rev() {
            let (input, size) = (addend.cell as usize, addend.weight.size);
            let x = L::load(&self.cells[input]);
            let own = left.sub(L::load(&self.partial_sums[at])).unscale(size);
            let narrowed = addend.signed(own).meet(x);
            self.cells[input] = narrowed.store();
            self.live &= narrowed.occupied();
            if narrowed.shrunk(x, self.share) & self.live != 0 {
                self.narrowed(network, input);
            }
            left = left.add_scaled(addend.signed(narrowed).neg(), size);
        }
    }
}
