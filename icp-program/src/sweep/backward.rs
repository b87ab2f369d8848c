//! The backward sweep: what the values that a node may have leave of its inputs.

use crate::node::{Node, Sum, Term};
use crate::program::Program;
use icp_interval::{
    Backend, Interval, Job, Lanes, MAX_INPUTS, Op, Pack, Reversible, Revision, Summation, Weight,
};

/// Where a backward sweep keeps its cells, in the kind of number `N`.
pub trait Backward<N> {
    fn read(&self, cell: usize) -> N;
    /// Takes a node's value, and returns the part that its cell allows, if going back is worth while.
    fn gate(&mut self, cell: usize, value: N) -> Option<N>;
    /// Narrows a cell, and returns what is left of it.
    fn narrow(&mut self, cell: usize, to: N) -> N;
    /// Keeps the sum of the addends before one.
    fn save(&mut self, position: usize, sum: N);
    fn saved(&self, position: usize) -> N;
}

impl Sum {
    /// Each addend lies in what is allowed, less the addends before it and those after it.
    #[inline(always)]
    pub fn project<N: Reversible>(&self, cell: usize, cells: &mut impl Backward<N>) {
        let mut total = N::constant(self.constant);
        for (position, addend) in self.addends.iter().enumerate() {
            cells.save(position, total);
            total = total.add(addend.times(cells.read(addend.cell as usize)));
        }
        let Some(mut left) = cells.gate(cell, total) else { return };
        for (position, addend) in self.addends.iter().enumerate().rev() {
            let own = addend.divides(left.sub(cells.saved(position)));
            left = left.sub(addend.times(cells.narrow(addend.cell as usize, own)));
        }
    }
}

/// Revises single nodes in eight boxes at once, and notes what changed.
#[derive(Clone)]
pub struct Reviser {
    backend: Backend,
    /// The lanes that are not yet found empty.
    pub live: u8,
    /// The share of its width that a cell must lose for that to count as a change.
    pub share: f64,
    /// A sum at least this wide is narrowed from partial sums. Narrowing from the total is quicker, but
    /// loses to cancellation, and learns nothing where one addend is unbounded.
    wide: f64,
    /// Whether the last revision changed the node's own cell.
    pub own_changed: bool,
    /// The inputs that it changed are the first `count` of these.
    changed: Vec<u32>,
    count: usize,
    partial_sums: Vec<Pack>,
}

/// With `FROZEN`, the inputs are read from `seen`, and changes are not noted.
struct InLanes<'a, const FROZEN: bool> {
    reviser: &'a mut Reviser,
    cells: &'a mut [Pack],
    seen: &'a [Pack],
}

impl<L: Lanes, const FROZEN: bool> Backward<L> for InLanes<'_, FROZEN> {
    #[inline(always)]
    fn read(&self, cell: usize) -> L {
        L::load(if FROZEN { &self.seen[cell] } else { &self.cells[cell] })
    }

    #[inline(always)]
    fn gate(&mut self, cell: usize, value: L) -> Option<L> {
        let (before, own) = (L::load(&self.cells[cell]), &mut *self.reviser);
        let allowed = value.meet(before);
        self.cells[cell] = allowed.store();
        own.live &= allowed.occupied();
        if FROZEN {
            return Some(allowed);
        }
        own.own_changed = own.own_changed && allowed.shrunk(before, own.share) & own.live != 0;
        if allowed.shrunk(value, own.share) & own.live != 0 { Some(allowed) } else { None }
    }

    #[inline(always)]
    fn narrow(&mut self, cell: usize, to: L) -> L {
        let before = L::load(&self.cells[cell]);
        let narrowed = to.meet(before);
        self.cells[cell] = narrowed.store();
        if !FROZEN {
            self.reviser.live &= narrowed.occupied();
            self.reviser.note(cell as u32, narrowed.shrunk(before, self.reviser.share));
        }
        narrowed
    }

    #[inline(always)]
    fn save(&mut self, position: usize, sum: L) {
        self.reviser.partial_sums[position] = sum.store();
    }

    #[inline(always)]
    fn saved(&self, position: usize) -> L {
        L::load(&self.reviser.partial_sums[position])
    }
}

impl<const FROZEN: bool> InLanes<'_, FROZEN> {
    /// No addend can move by more than the total leaves room for, even with the others at their ends.
    #[inline(always)]
    fn sum<L: Lanes>(&mut self, cell: usize, sum: &Sum) {
        let (positive, negative) = sum.addends.split_at(sum.positives);
        let mut running = L::Sum::begin(sum.constant, Weight::rounding(sum.addends.len()));
        for addend in positive {
            running = running.include(self.read(addend.cell as usize), &addend.weight);
        }
        for addend in negative {
            running = running.include(L::neg(self.read(addend.cell as usize)), &addend.weight);
        }
        if self.reviser.live & !running.total().narrower_than(self.reviser.wide) != 0 {
            let (backend, cells) = (self.reviser.backend, &mut *self.cells);
            self.reviser.count = 0;
            let lanes = InLanes { reviser: self.reviser, cells, seen: &[] };
            return backend.run(WideSum(lanes, cell, sum));
        }
        let Some(allowed) = self.gate(cell, running.total()) else { return };
        let slack = running.slack(allowed, sum.floor, self.reviser.share);
        for (addends, slack) in [(positive, slack), (negative, L::Sum::mirrored(slack))] {
            for addend in addends {
                let input = addend.cell as usize;
                let (narrowed, changed) = L::Sum::narrow(slack, self.read(input), &addend.weight);
                if FROZEN {
                    self.narrow(input, narrowed);
                } else {
                    self.cells[input] = narrowed.store();
                    self.reviser.note(addend.cell, changed);
                }
            }
        }
    }
}

/// A sum that is too wide to be narrowed from its total. As a job of its own it is compiled once for
/// each backend, and not into each loop that calls it.
struct WideSum<'a>(InLanes<'a, false>, usize, &'a Sum);

impl Job for WideSum<'_> {
    type Output = ();

    #[inline(always)]
    fn run<L: Lanes>(mut self) {
        self.2.project::<L>(self.1, &mut self.0);
    }
}

/// A product or a power, as a job of its own like [`WideSum`]. No other operation is ever propagated alone.
struct Monomial<'a>(InLanes<'a, false>, usize, Op);

impl Job for Monomial<'_> {
    type Output = ();

    #[inline(always)]
    fn run<L: Lanes>(self) {
        let Self(mut lanes, cell, op) = self;
        let (first, second, exponent) = match op {
            Op::Multiply(a, b) => (a, Some(b), 0),
            Op::Power(a, exponent) => (a, None, exponent),
            _ => unreachable!("better forms have no other operations"),
        };
        let (x, y): (L, L) = (lanes.read(first), lanes.read(second.unwrap_or(first)));
        let value = if second.is_some() { x.mul(y) } else { x.powi(exponent) };
        let Some(z) = lanes.gate(cell, value) else { return };
        let (x, y) = if second.is_some() {
            (z.mul_rev(y, x), z.mul_rev(x, y))
        } else {
            (z.powi_rev(exponent, x), y)
        };
        lanes.narrow(first, x);
        if let Some(second) = second {
            lanes.narrow(second, y);
        }
    }
}

impl Reviser {
    pub fn new(program: &Program, backend: Backend, wide: f64) -> Self {
        let longest = (program.first_node..program.cells)
            .map(|cell| program.node(cell).inputs().count())
            .max()
            .unwrap_or(0);
        let partial_sums = vec![Pack::from_fn(|_| Interval::ENTIRE); longest];
        Self {
            backend,
            live: 0,
            share: 0.0,
            wide,
            own_changed: false,
            changed: vec![0; longest],
            count: 0,
            partial_sums,
        }
    }

    /// Lists an input without a branch.
    #[inline(always)]
    fn note(&mut self, cell: u32, lanes: u8) {
        self.changed[self.count] = cell;
        self.count += usize::from(lanes & self.live != 0);
    }

    /// The inputs that the last revision changed.
    #[inline(always)]
    pub fn changed(&self) -> &[u32] {
        &self.changed[..self.count]
    }

    /// Evaluates a node, and projects what its cell allows back on its inputs. A change of its own cell
    /// need not be noted unless that `is_read`.
    #[inline(always)]
    pub fn revise<L: Lanes>(
        &mut self,
        (cell, node): (usize, &Node),
        is_read: bool,
        cells: &mut [Pack],
    ) {
        (self.own_changed, self.count) = (is_read, 0);
        let mut lanes = InLanes::<false> { reviser: self, cells, seen: &[] };
        match node {
            Node::Sum(sum) => lanes.sum::<L>(cell, sum),
            Node::Term(term) => self.revise_term(cell, term, cells),
            _ => lanes.reviser.backend.run(Monomial(lanes, cell, node.ops()[0])),
        }
    }

    #[inline(always)]
    fn revise_term(&mut self, cell: usize, term: &Term, cells: &mut [Pack]) {
        let (inputs, constants) = (term.inputs(), &term.constants);
        let mut revision =
            Revision { cells, inputs, constants, cell, live: self.live, share: self.share };
        let changed = term.shape.revisers.call(self.backend, &mut revision);
        (self.live, self.own_changed) = (revision.live, changed >> MAX_INPUTS != 0);
        let mut slots = changed & !(1 << MAX_INPUTS);
        while slots != 0 {
            self.changed[self.count] = inputs[slots.trailing_zeros() as usize];
            self.count += 1;
            slots &= slots - 1;
        }
    }

    /// Projects a sum or an operation on its inputs, without evaluating it first. It reads them from `seen`, so
    /// no node has to wait for its neighbour.
    #[inline(always)]
    pub fn project<L: Lanes>(
        &mut self,
        (cell, node): (usize, &Node),
        seen: &[Pack],
        cells: &mut [Pack],
    ) {
        let (z, mut lanes) =
            (L::load(&cells[cell]), InLanes::<true> { reviser: self, cells, seen });
        let ([a, b], (x, y)) = match *node {
            Node::Sum(ref sum) => return lanes.sum::<L>(cell, sum),
            Node::Op(Op::Power(a, exponent)) => {
                lanes.narrow(a, z.powi_rev(exponent, lanes.read(a)));
                return;
            }
            Node::Op(Op::Unary(function, a)) => {
                lanes.narrow(a, z.unary_rev(function, lanes.read(a)));
                return;
            }
            Node::Op(Op::Multiply(a, b)) => {
                let (x, y) = (lanes.read(a), lanes.read(b));
                ([a, b], (z.mul_rev(y, x), z.mul_rev(x, y)))
            }
            Node::Op(Op::Divide(a, b)) => {
                let (x, y): (L, L) = (lanes.read(a), lanes.read(b));
                ([a, b], (z.mul(y), x.mul_rev(z, y)))
            }
            Node::Op(Op::Binary(function, a, b)) => {
                ([a, b], z.binary_rev(function, lanes.read(a), lanes.read(b)))
            }
            _ => unreachable!("a flat program has no other nodes"),
        };
        lanes.narrow(a, x);
        lanes.narrow(b, y);
    }
}
