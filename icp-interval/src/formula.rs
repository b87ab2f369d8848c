//! A formula that is generic over the kind of number, and its forward-backward pass on lanes.

use crate::Interval;
use crate::lanes::{Lanes, Pack};
use crate::number::Operand::Table;
use crate::number::{Number, Op, Register, Reversible};

/// The most inputs of one formula.
pub const MAX_INPUTS: usize = 8;

/// A formula in `K` inputs `x` and some constants `c`. All the terms of one shape share it.
pub trait Formula<const K: usize> {
    /// The most values that `hoist` keeps.
    const KEPT: usize;
    /// Its operations, with the result last.
    const OPS: &'static [Op];
    /// What follows from the operations. No formula overrides it.
    const SUMMARY: Summary = Summary::of(Self::OPS);

    /// The natural extension.
    fn value<N: Number>(x: [N; K], c: &[Interval]) -> N;
    /// The value and its derivative in each input.
    fn gradient<N: Number>(x: [N; K], c: &[Interval]) -> (N, [N; K]);
    /// Evaluates, passes the value through the gate, and narrows the inputs to match.
    fn revise<N: Reversible>(x: [N; K], c: &[Interval], gate: &mut impl Gate<N>) -> Option<[N; K]>;
    /// Keeps all that `along` and `slope_along` need and that does not depend on input `slot`.
    fn hoist(slot: usize, x: [Interval; K], c: &[Interval], kept: &mut [Interval]);
    /// The value as a function of input `slot` alone.
    fn along(slot: usize, x: Interval, c: &[Interval], kept: &[Interval]) -> Interval;
    /// The same, with its derivative.
    fn slope_along(slot: usize, x: Interval, c: &[Interval], kept: &[Interval]) -> [Interval; 2];
}

/// The facts about a list of operations that a [`Shape`](crate::Shape) records.
#[derive(Clone, Copy)]
pub struct Summary {
    pub(crate) inputs: usize,
    pub(crate) constants: usize,
    pub(crate) repeated: u32,
    pub(crate) smooth: bool,
    pub(crate) cost: u32,
}

impl Summary {
    pub(crate) const fn of(mut ops: &[Op]) -> Self {
        let [_, repeated] = occurrences(ops, ops.len() - 1);
        let mut summary = Self { inputs: 0, constants: 0, repeated, smooth: true, cost: 0 };
        while let [op, rest @ ..] = ops {
            match op {
                Op::Input(_) => summary.inputs += 1,
                Op::Constant(Table(_)) | Op::Scale(_, Table(_)) | Op::TablePower(..) => {
                    summary.constants += 1;
                }
                _ => {}
            }
            summary.smooth &= op.is_smooth();
            summary.cost += op.cost();
            ops = rest;
        }
        summary
    }
}

/// A bit for each input that reaches a register, and one for each that does so along several paths.
const fn occurrences(ops: &[Op], register: Register) -> [u32; 2] {
    match (ops[register], ops[register].registers()) {
        (Op::Input(slot), _) => [1 << slot, 0],
        (_, (_, 0)) => [0, 0],
        (_, ([a, ..], 1)) => occurrences(ops, a),
        (_, ([a, b, _], _)) => {
            let ([left, twice_left], [right, twice_right]) =
                (occurrences(ops, a), occurrences(ops, b));
            [left | right, twice_left | twice_right | (left & right)]
        }
    }
}

/// The turning point of a forward-backward pass.
pub trait Gate<N> {
    /// The part of `value` that is allowed, or `None` if going back is not worth while.
    fn pass(&mut self, value: N) -> Option<N>;
}

/// One forward-backward pass over a term, in every lane.
pub struct Revision<'a> {
    /// All the cells.
    pub cells: &'a mut [Pack],
    /// The term's input cells.
    pub inputs: &'a [u32],
    /// The term's constants.
    pub constants: &'a [Interval],
    /// The term's own cell.
    pub cell: usize,
    /// The lanes not yet found empty.
    pub live: u8,
    /// The share of its width that a cell must lose for that to count as a change.
    pub share: f64,
}

/// The gate of a [`Revision`], which meets the value with what its cell allowed before.
struct Target<L> {
    allowed: L,
    live: u8,
    share: f64,
    /// Whether to go back even if the cell does not narrow the value.
    always: bool,
}

impl<L: Lanes> Gate<L> for Target<L> {
    #[inline(always)]
    fn pass(&mut self, value: L) -> Option<L> {
        self.allowed = value.meet(self.allowed);
        self.live &= self.allowed.occupied();
        let binds = self.allowed.shrunk(value, self.share) & self.live != 0;
        if binds || self.always { Some(self.allowed) } else { None }
    }
}

/// Returns a bit for each input that changed, and bit `MAX_INPUTS` if the term's own cell did.
#[inline(always)]
pub(crate) fn revise<L: Lanes, F: Formula<K>, const K: usize>(revision: &mut Revision<'_>) -> u32 {
    let Revision { inputs, constants, cell, live, share, .. } = *revision;
    let (cells, inputs) = (&mut *revision.cells, &inputs[..K]);
    let before = L::load(&cells[cell]);
    let mut x = [before; K];
    for slot in 0..K {
        x[slot] = L::load(&cells[inputs[slot] as usize]);
    }
    // Going back also removes the points where the formula is undefined, whatever its value.
    let mut target = Target { allowed: before, live, share, always: !F::SUMMARY.smooth };
    let narrowed = F::revise(x, constants, &mut target);
    let mut live = target.live;
    cells[cell] = target.allowed.store();
    let mut changed = u32::from(target.allowed.shrunk(before, share) & live != 0) << MAX_INPUTS;
    if let Some(narrowed) = narrowed {
        for slot in 0..K {
            cells[inputs[slot] as usize] = narrowed[slot].store();
            live &= narrowed[slot].occupied();
            changed |= u32::from(narrowed[slot].shrunk(x[slot], share) & live != 0) << slot;
        }
    }
    revision.live = live;
    changed
}
