//! HC4 on one box of a flat program, which rounds each whole cell as soon as it narrows.

use crate::region::Refuted;
use crate::tuning::outer::{PASSES, SHARE};
use icp_interval::{Interval, IntervalExt};
use icp_program::{Addend, Backward, Network, Node, no_constants};

pub(super) struct Propagation {
    /// For each cell, whether it is whole at every solution.
    pub(super) whole: Vec<bool>,
    /// The set of the nodes that are due for revision.
    due: Vec<u64>,
    partial_sums: Vec<Interval>,
    /// A rough count of the operations so far.
    pub(super) work: u64,
}

/// One node's revision.
struct Revision<'a> {
    network: &'a Network,
    cells: &'a mut [Interval],
    state: &'a mut Propagation,
    /// The width of the widest addend, if the node is a sum.
    widest: f64,
    is_refuted: bool,
}

/// Whether an interval has lost enough for its neighbours to be told.
fn has_shrunk(before: Interval, after: Interval) -> bool {
    let least = SHARE * before.span().min(after.mig().max(1.0));
    after.lo() - before.lo() > least || before.hi() - after.hi() > least
}

impl Backward<Interval> for Revision<'_> {
    fn read(&self, cell: usize) -> Interval {
        self.cells[cell]
    }

    /// No addend can lose anything while the sum has room for the widest.
    fn gate(&mut self, cell: usize, value: Interval) -> Option<Interval> {
        let allowed = self.narrow(cell, value);
        let room = (allowed.hi() - value.lo()).min(value.hi() - allowed.lo());
        (allowed != value && room <= self.widest && !self.is_refuted).then_some(allowed)
    }

    fn narrow(&mut self, cell: usize, to: Interval) -> Interval {
        let before = self.cells[cell];
        if (to.lo() <= before.lo() && before.hi() <= to.hi()) || self.is_refuted {
            return before;
        }
        let after = before.intersection(to);
        let after = if self.state.whole[cell] { after.integers() } else { after };
        self.is_refuted = after.is_empty();
        self.cells[cell] = after;
        if has_shrunk(before, after) {
            self.state.wake(self.network, cell);
        }
        after
    }

    fn save(&mut self, position: usize, sum: Interval) {
        self.state.partial_sums[position] = sum;
    }

    fn saved(&self, position: usize) -> Interval {
        self.state.partial_sums[position]
    }
}

impl Propagation {
    pub(super) fn new(network: &Network, whole: Vec<bool>) -> Self {
        let longest = network.varying().iter().map(|node| node.inputs().count()).max();
        let partial_sums = vec![Interval::ZERO; longest.unwrap_or(0)];
        Self { whole, due: vec![0; network.cells.div_ceil(64)], partial_sums, work: 0 }
    }

    /// Makes a cell's own node and its readers due.
    pub(super) fn wake(&mut self, network: &Network, cell: usize) {
        network.readers()[cell].iter().for_each(|&(word, mask)| self.due[word] |= mask);
        self.due[cell / 64] |= u64::from(cell >= network.first_varying) << (cell % 64);
    }

    pub(super) fn wake_all(&mut self, network: &Network) {
        (network.first_varying..network.cells)
            .for_each(|cell| self.due[cell / 64] |= 1 << (cell % 64));
    }

    /// Revises the nodes that are due, upward and downward in turn. A value is removed only if no values of
    /// the node's other cells go with it, so no solution is lost.
    pub(super) fn run(&mut self, network: &Network, cells: &mut [Interval]) -> Result<(), Refuted> {
        let (words, end) = (self.due.len(), self.work + PASSES * network.cost);
        let mut revision = Revision { network, cells, state: self, widest: 0.0, is_refuted: false };
        for is_upward in [true, false].into_iter().cycle() {
            let before = revision.state.work;
            for word in (0..words).map(|at| if is_upward { at } else { words - 1 - at }) {
                let mut ahead = u64::MAX;
                while let due @ 1.. = revision.state.due[word] & ahead {
                    let bit = if is_upward { due.trailing_zeros() } else { due.ilog2() };
                    ahead = if is_upward { !1 << bit } else { (1 << bit) - 1 };
                    revision.revise(64 * word + bit as usize);
                    revision.state.due[word] &= !(1 << bit);
                }
            }
            if revision.is_refuted || !(before + 1..end).contains(&revision.state.work) {
                break;
            }
        }
        let is_refuted = revision.is_refuted;
        self.due.fill(0);
        if is_refuted { Err(Refuted) } else { Ok(()) }
    }
}

impl Revision<'_> {
    fn revise(&mut self, cell: usize) {
        let node = self.network.node(cell);
        match node {
            _ if self.is_refuted => return,
            Node::Sum(sum) => {
                let width = |own: &Addend| own.nearest.abs() * self.cells[own.cell as usize].span();
                self.widest = sum.addends.iter().map(width).fold(0.0, f64::max);
                sum.project(cell, self);
            }
            _ => {
                // Going back also removes the operands at which it is undefined.
                let value = self.narrow(cell, node.value(self.cells));
                let (op, mut narrowed) = (self.network.op(cell), [None; 2]);
                let mut slots = narrowed.iter_mut();
                let each =
                    |at, to| slots.next().into_iter().for_each(|slot| *slot = Some((at, to)));
                if !self.is_refuted {
                    op.reverse(|at| self.cells[at], no_constants, value, each);
                }
                narrowed.into_iter().flatten().for_each(|(at, to)| _ = self.narrow(at, to));
            }
        }
        self.state.work += 2 * u64::from(node.cost());
    }
}
