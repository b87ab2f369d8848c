//! Formulas as types, so that each compiles to straight-line code with no macro to write it.
//!
//! All is `#[inline(always)]` and free of closures on the way through `revise`, or it would be
//! compiled without the vector instructions.

use super::listing::Listing;
use super::rules::{BinaryRule, Factor, UnaryRule};
use crate::Interval;
use crate::formula::{Formula, Gate};
use crate::number::{Number, Op, Operand, Reversible, each};
use std::marker::PhantomData;

/// A value, with the values below it that derivatives and the backward pass need.
#[derive(Clone, Copy)]
pub(super) struct Trace<N, Below> {
    value: N,
    below: Below,
}

type TraceOf<T, N> = Trace<N, <T as Tree>::Below<N>>;

pub(super) trait Tree {
    /// A bit for each input that occurs.
    const INPUTS: u32;
    /// A bit for each that occurs more than once.
    const REPEATED: u32;
    const CONSTANTS: usize;
    const SMOOTH: bool;
    const LISTING: Listing;

    type Below<N: Copy>: Copy;

    fn forward<N: Number>(x: &[N], c: &[Interval]) -> TraceOf<Self, N>;

    /// Adds `outer` times its derivative in each input to that input's entry of `sums`.
    fn differentiate<N: Number>(
        trace: TraceOf<Self, N>,
        outer: Factor<N>,
        c: &[Interval],
        sums: &mut [Option<N>],
    );

    /// Narrows the inputs to those that can give `trace.value`.
    fn backward<N: Reversible>(trace: TraceOf<Self, N>, c: &[Interval], x: &mut [N]);
}

/// An input.
pub(super) struct X<const SLOT: usize>;

impl<const SLOT: usize> Tree for X<SLOT> {
    const INPUTS: u32 = 1 << SLOT;
    const REPEATED: u32 = 0;
    const CONSTANTS: usize = 0;
    const SMOOTH: bool = true;
    const LISTING: Listing = Listing::leaf(Op::Input(SLOT));

    type Below<N: Copy> = ();

    #[inline(always)]
    fn forward<N: Number>(x: &[N], _: &[Interval]) -> Trace<N, ()> {
        Trace { value: x[SLOT], below: () }
    }

    #[inline(always)]
    fn differentiate<N: Number>(
        _: Trace<N, ()>,
        outer: Factor<N>,
        _: &[Interval],
        sums: &mut [Option<N>],
    ) {
        sums[SLOT] = Some(sums[SLOT].map_or(outer.value(), |sum| sum.add(outer.value())));
    }

    #[inline(always)]
    fn backward<N: Reversible>(trace: Trace<N, ()>, _: &[Interval], x: &mut [N]) {
        x[SLOT] = trace.value.meet(x[SLOT]);
    }
}

/// A constant from the term's table.
pub(super) struct C<const AT: usize>;

impl<const AT: usize> Tree for C<AT> {
    const INPUTS: u32 = 0;
    const REPEATED: u32 = 0;
    const CONSTANTS: usize = 1;
    const SMOOTH: bool = true;
    const LISTING: Listing = Listing::leaf(Op::Constant(Operand::Table(AT)));

    type Below<N: Copy> = ();

    #[inline(always)]
    fn forward<N: Number>(_: &[N], c: &[Interval]) -> Trace<N, ()> {
        Trace { value: N::constant(c[AT]), below: () }
    }

    #[inline(always)]
    fn differentiate<N: Number>(
        _: Trace<N, ()>,
        _: Factor<N>,
        _: &[Interval],
        _: &mut [Option<N>],
    ) {
    }

    #[inline(always)]
    fn backward<N: Reversible>(_: Trace<N, ()>, _: &[Interval], _: &mut [N]) {}
}

/// An operation on one tree.
pub(super) struct Of<R, A>(PhantomData<(R, A)>);

impl<R: UnaryRule, A: Tree> Tree for Of<R, A> {
    const INPUTS: u32 = A::INPUTS;
    const REPEATED: u32 = A::REPEATED;
    const CONSTANTS: usize =
        A::CONSTANTS + matches!(R::OP, Op::Scale(..) | Op::TablePower(..)) as usize;
    const SMOOTH: bool = R::SMOOTH && A::SMOOTH;
    const LISTING: Listing = A::LISTING.then(R::OP);

    type Below<N: Copy> = TraceOf<A, N>;

    #[inline(always)]
    fn forward<N: Number>(x: &[N], c: &[Interval]) -> TraceOf<Self, N> {
        let a = A::forward(x, c);
        Trace { value: R::value(a.value, c), below: a }
    }

    #[inline(always)]
    fn differentiate<N: Number>(
        Trace { value, below: a }: TraceOf<Self, N>,
        outer: Factor<N>,
        c: &[Interval],
        sums: &mut [Option<N>],
    ) {
        A::differentiate(a, R::chain(outer, a.value, value, c), c, sums);
    }

    #[inline(always)]
    fn backward<N: Reversible>(trace: TraceOf<Self, N>, c: &[Interval], x: &mut [N]) {
        let mut a = trace.below;
        a.value = R::reverse(trace.value, a.value, c);
        A::backward(a, c, x);
    }
}

/// An operation on two trees.
pub(super) struct Join<R, A, B>(PhantomData<(R, A, B)>);

impl<R: BinaryRule, A: Tree, B: Tree> Tree for Join<R, A, B> {
    const INPUTS: u32 = A::INPUTS | B::INPUTS;
    const REPEATED: u32 = A::REPEATED | B::REPEATED | (A::INPUTS & B::INPUTS);
    const CONSTANTS: usize = A::CONSTANTS + B::CONSTANTS;
    const SMOOTH: bool = R::SMOOTH && A::SMOOTH && B::SMOOTH;
    const LISTING: Listing = A::LISTING.join(B::LISTING, R::OP);

    type Below<N: Copy> = (TraceOf<A, N>, TraceOf<B, N>);

    #[inline(always)]
    fn forward<N: Number>(x: &[N], c: &[Interval]) -> TraceOf<Self, N> {
        let (a, b) = (A::forward(x, c), B::forward(x, c));
        Trace { value: R::value(a.value, b.value), below: (a, b) }
    }

    #[inline(always)]
    fn differentiate<N: Number>(
        Trace { value, below: (a, b) }: TraceOf<Self, N>,
        outer: Factor<N>,
        c: &[Interval],
        sums: &mut [Option<N>],
    ) {
        if const { A::INPUTS != 0 } {
            A::differentiate(a, R::chain_first(outer, a.value, b.value, value), c, sums);
        }
        if const { B::INPUTS != 0 } {
            B::differentiate(b, R::chain_second(outer, a.value, b.value, value), c, sums);
        }
    }

    #[inline(always)]
    fn backward<N: Reversible>(trace: TraceOf<Self, N>, c: &[Interval], x: &mut [N]) {
        let (mut a, mut b) = trace.below;
        if const { A::INPUTS != 0 } {
            (a.value, b.value) = R::reverse(trace.value, a.value, b.value);
        } else {
            b.value = R::reverse_second(trace.value, a.value, b.value);
        }
        B::backward(b, c, x);
        A::backward(a, c, x);
    }
}

/// A tree as a formula. A projection keeps the inputs and hoists nothing, since a tree is small.
pub(super) struct Whole<T>(PhantomData<T>);

/// The inputs that `hoist` kept, with `x` in one slot.
#[inline(always)]
fn restore<const K: usize>(slot: usize, x: Interval, kept: &[Interval]) -> [Interval; K] {
    each(x, |at| if K == 1 || at == slot { x } else { kept[at] })
}

impl<T: Tree, const K: usize> Formula<K> for Whole<T> {
    const CONSTANTS: usize = T::CONSTANTS;
    const KEPT: usize = if K > 1 { K } else { 0 };
    const REPEATED: u32 = T::REPEATED;
    const SMOOTH: bool = T::SMOOTH;
    const COST: u32 = T::LISTING.cost();
    const OPS: &'static [Op] = T::LISTING.ops();

    #[inline]
    fn value<N: Number>(x: [N; K], c: &[Interval]) -> N {
        T::forward(&x, c).value
    }

    #[inline]
    fn gradient<N: Number>(x: [N; K], c: &[Interval]) -> (N, [N; K]) {
        let (trace, mut sums) = (T::forward(&x, c), [None; K]);
        T::differentiate(trace, Factor::One, c, &mut sums);
        (trace.value, each(trace.value, |slot| sums[slot].expect("every input occurs")))
    }

    #[inline(always)]
    fn revise<N: Reversible>(
        mut x: [N; K],
        c: &[Interval],
        gate: &mut impl Gate<N>,
    ) -> Option<[N; K]> {
        let mut trace = T::forward(&x, c);
        trace.value = gate.pass(trace.value)?;
        T::backward(trace, c, &mut x);
        Some(x)
    }

    fn hoist(_: usize, x: [Interval; K], _: &[Interval], kept: &mut [Interval]) {
        if K > 1 {
            kept[..K].copy_from_slice(&x);
        }
    }

    fn along(slot: usize, x: Interval, c: &[Interval], kept: &[Interval]) -> Interval {
        Self::value(restore::<K>(slot, x, kept), c)
    }

    fn slope_along(slot: usize, x: Interval, c: &[Interval], kept: &[Interval]) -> [Interval; 2] {
        let (value, gradient) = Self::gradient(restore::<K>(slot, x, kept), c);
        [value, gradient[slot]]
    }
}
