//! Runs a listing one operation at a time, for a system that has no generated code.

use super::watch::{Watch, show};
use super::{Code, Listing, Running};
use crate::Interval;
use crate::backend::{Backend, Job};
use crate::lanes::{Lanes, Pack};
use crate::number::{Op, Register, Regularity};
use std::cell::Cell;
use std::sync::Arc;

/// A listing, with its registers for each kind of number.
pub struct Interpreter {
    listing: Arc<Listing>,
    /// The instructions for its lanes.
    pub backend: Backend,
    /// The registers of the body whose operations are not smooth everywhere.
    watched: Vec<Register>,
    floats: Vec<f64>,
    intervals: Vec<Interval>,
    packs: Vec<Pack>,
}

impl Interpreter {
    /// Makes room for every register, so that no sweep allocates.
    pub fn new(listing: &Arc<Listing>, backend: Backend) -> Self {
        let (body, whole) = (&listing.body, Interval::ENTIRE);
        Self {
            listing: Arc::clone(listing),
            backend,
            watched: (0..listing.first_derivative).filter(|&at| !body[at].is_smooth()).collect(),
            floats: vec![0.0; body.len()],
            intervals: vec![whole; body.len().max(listing.prelude.len())],
            packs: vec![Pack::from_fn(|_| whole); body.len()],
        }
    }

    /// The listing that it runs.
    #[inline(always)]
    pub fn listing(&self) -> &Listing {
        &self.listing
    }

    /// Runs the body up to `end` on these inputs.
    #[inline(always)]
    fn run<N: Running>(&mut self, x: &[N], fixed: &[N::Fixed], end: usize) {
        let (variables, cells) = (self.listing.variables, N::parts(self).1);
        for (register, x) in x[..variables].iter().enumerate() {
            x.write(cells, register);
        }
        for (register, value) in (variables..).zip(fixed) {
            N::fixed(value).write(cells, register);
        }
        N::interpret(self, end);
    }

    #[inline(always)]
    fn forward<N: Running>(&mut self, end: usize) {
        let (listing, cells) = N::parts(self);
        forward::<N>(&listing.body[..end], &listing.constants, cells);
    }

    #[inline(always)]
    fn read<N: Running>(&mut self, register: Register) -> N {
        N::read(N::parts(self).1, register)
    }
}

/// Computes the registers of a program that are not inputs.
#[inline(always)]
fn forward<N: Running>(ops: &[Op], constants: &[Interval], cells: &mut [N::Cell]) {
    let inputs = ops.iter().take_while(|op| matches!(op, Op::Input(_))).count();
    for (register, op) in ops.iter().enumerate().skip(inputs) {
        let value: N = op.apply(
            #[inline(always)]
            |at| N::read(cells, at),
            |index| constants[index],
        );
        value.write(cells, register);
    }
}

/// The one copy of [`forward`] for intervals, which the prelude and the body share.
#[inline(never)]
fn forward_in_intervals(ops: &[Op], constants: &[Interval], registers: &mut [Interval]) {
    forward::<Interval>(ops, constants, registers);
}

/// The forward sweep on lanes, up to a register. As a job it is compiled once for each backend.
struct Forward<'a>(&'a mut Interpreter, usize);

impl Job for Forward<'_> {
    type Output = ();

    #[inline(always)]
    fn run<L: Lanes>(self) {
        self.0.forward::<L>(self.1);
    }
}

/// The backward sweep, from the rows to the variables. It gives the lanes in which every row can hold.
struct Backward<'a>(&'a mut Interpreter);

impl Job for Backward<'_> {
    type Output = u8;

    #[inline(always)]
    fn run<L: Lanes>(self) -> u8 {
        let Interpreter { listing, packs, .. } = self.0;
        let mut occupied = u8::MAX;
        for (row, &register) in listing.rows.iter().enumerate() {
            let target = L::constant(Listing::target(row, listing.variables));
            let allowed = L::load(&packs[register]).meet(target);
            occupied &= allowed.occupied();
            packs[register] = allowed.store();
        }
        let packs = Cell::from_mut(&mut packs[..]).as_slice_of_cells();
        for (register, op) in listing.body[..listing.first_derivative].iter().enumerate().rev() {
            op.reverse(
                #[inline(always)]
                |at| L::load(&packs[at].get()),
                |index| listing.constants[index],
                L::load(&packs[register].get()),
                #[inline(always)]
                |at, kept: L| packs[at].set(kept.store()),
            );
        }
        occupied
    }
}

impl Running for f64 {
    type Fixed = Interval;
    type Cell = Self;

    #[inline(always)]
    fn fixed(value: &Interval) -> Self {
        0.5 * (value.lo() + value.hi())
    }

    #[inline(always)]
    fn read(cells: &[Self], register: Register) -> Self {
        cells[register]
    }

    #[inline(always)]
    fn write(self, cells: &mut [Self], register: Register) {
        cells[register] = self;
    }

    #[inline(always)]
    fn parts(own: &mut Interpreter) -> (&Listing, &mut [Self]) {
        (&own.listing, &mut own.floats)
    }

    fn interpret(own: &mut Interpreter, end: usize) {
        own.forward::<Self>(end);
    }
}

impl Running for Interval {
    type Fixed = Self;
    type Cell = Self;

    #[inline(always)]
    fn fixed(value: &Self) -> Self {
        *value
    }

    #[inline(always)]
    fn read(cells: &[Self], register: Register) -> Self {
        cells[register]
    }

    #[inline(always)]
    fn write(self, cells: &mut [Self], register: Register) {
        cells[register] = self;
    }

    #[inline(always)]
    fn parts(own: &mut Interpreter) -> (&Listing, &mut [Self]) {
        (&own.listing, &mut own.intervals)
    }

    fn interpret(Interpreter { listing, intervals, .. }: &mut Interpreter, end: usize) {
        forward_in_intervals(&listing.body[..end], &listing.constants, intervals);
    }
}

impl<L: Lanes> Running for L {
    type Fixed = Pack;
    type Cell = Pack;

    #[inline(always)]
    fn fixed(value: &Pack) -> Self {
        Self::load(value)
    }

    #[inline(always)]
    fn read(cells: &[Pack], register: Register) -> Self {
        Self::load(&cells[register])
    }

    #[inline(always)]
    fn write(self, cells: &mut [Pack], register: Register) {
        cells[register] = self.store();
    }

    #[inline(always)]
    fn parts(own: &mut Interpreter) -> (&Listing, &mut [Pack]) {
        (&own.listing, &mut own.packs)
    }

    #[inline(always)]
    fn interpret(own: &mut Interpreter, end: usize) {
        own.forward_in_lanes(end);
    }
}

impl Interpreter {
    #[inline(never)]
    fn forward_in_lanes(&mut self, end: usize) {
        self.backend.run(Forward(self, end));
    }

    #[inline(never)]
    fn backward_in_lanes(&mut self) -> u8 {
        self.backend.run(Backward(self))
    }
}

/// The [`Code`] of whatever listing the interpreter holds.
pub struct Interpreted;

impl Code for Interpreted {
    #[inline(always)]
    fn size(own: &Interpreter) -> [usize; 2] {
        [own.listing.variables, own.listing.rows.len()]
    }

    #[inline(always)]
    fn dispatch<J: Job>(backend: Backend, job: J) -> J::Output {
        backend.run(job)
    }

    fn prelude(
        own: &mut Interpreter,
        parameters: &[Interval],
        fixed: &mut [Interval],
    ) -> Regularity {
        let Interpreter { listing, intervals, .. } = own;
        intervals[..parameters.len()].copy_from_slice(parameters);
        forward_in_intervals(&listing.prelude, &listing.constants, intervals);
        fixed.iter_mut().zip(&*listing.fixed).for_each(|(value, &at)| *value = intervals[at]);
        let regularities = listing.prelude.iter().map(|op| op.regularity(|at| intervals[at]));
        regularities.fold(Regularity::Smooth, Ord::min)
    }

    #[inline(always)]
    fn values<N: Running>(own: &mut Interpreter, x: &[N], fixed: &[N::Fixed], values: &mut [N]) {
        own.run(x, fixed, own.listing.first_derivative);
        for (row, value) in values[..own.listing.rows.len()].iter_mut().enumerate() {
            *value = own.read(own.listing.rows[row]);
        }
    }

    #[inline(always)]
    fn jacobian<N: Running, const V: usize>(
        own: &mut Interpreter,
        x: &[N],
        fixed: &[N::Fixed],
        watch: &mut impl Watch<N>,
        values: &mut [N],
        slopes: &mut [[N; V]],
    ) {
        let [variables, rows] = Self::size(own);
        own.run(x, fixed, own.listing.body.len());
        for position in 0..own.watched.len() {
            let register = own.watched[position];
            let (op, registers) = (own.listing.body[register], N::parts(own).1);
            show(
                op,
                #[inline(always)]
                |at| N::read(registers, at),
                watch,
            );
        }
        for row in 0..rows {
            values[row] = own.read(own.listing.rows[row]);
            for (variable, slope) in slopes[row][..variables].iter_mut().enumerate() {
                *slope = own.read(own.listing.slopes[row * variables + variable]);
            }
        }
    }

    #[inline(always)]
    fn revise<L: Lanes>(own: &mut Interpreter, x: &mut [L], fixed: &[Pack]) -> u8 {
        own.run(x, fixed, own.listing.first_derivative);
        let occupied = own.backward_in_lanes();
        for (x, register) in x[..own.listing.variables].iter_mut().zip(&own.packs) {
            *x = L::load(register);
        }
        occupied
    }
}
