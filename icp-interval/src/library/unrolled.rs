//! A constant list of operations as a formula. Each sweep is unrolled over the rules of [`Op`], so
//! that it compiles to straight-line code with no macro to write it.
//!
//! The steps are not generic over the list. So each is compiled once for a kind of number, and only
//! the arm for one operation is copied into a formula.

use crate::Interval;
use crate::formula::{Formula, Gate};
use crate::number::{Number, Op, Register, Reversible, each};
use std::marker::PhantomData;

/// The most operations in a list. `in_order!` counts up to it.
const CAPACITY: usize = 11;

/// Runs a statement for each register of a list and its operation, or with `rev`, from the last to
/// the first.
macro_rules! in_order {
    (rev $($rest:tt)*) => { in_order!([10 9 8 7 6 5 4 3 2 1 0] $($rest)*) };
    ([$($number:literal)*] ($at:ident, $op:ident) in $ops:expr => $step:expr) => {$(
        if const { $ops.len() > $number } {
            // The remainder keeps the index in range in the steps that are left out.
            let ($at, $op): (Register, &Op) = ($number, const { &$ops[$number % $ops.len()] });
            $step;
        }
    )*};
    ($($rest:tt)*) => { in_order!([0 1 2 3 4 5 6 7 8 9 10] $($rest)*) };
}

/// A type that stands for a list of operations, with the result last.
pub(super) trait OpList {
    const OPS: &'static [Op];
}

/// The formula of a list. A projection keeps the inputs and hoists nothing, since a list is short.
pub(super) struct Unrolled<T, const LENGTH: usize>(PhantomData<T>);

#[inline(always)]
fn forward<N: Number>(op: &Op, values: &[N], x: &[N], c: &[Interval]) -> N {
    let operands = if let Op::Input(_) = op { x } else { values };
    op.apply(|at| operands[at], |index| c[index])
}

/// Narrows the operands of a register to those that can give its value.
#[inline(always)]
fn backward<N: Reversible>(
    op: &Op,
    register: Register,
    values: &mut [N],
    x: &mut [N],
    c: &[Interval],
) {
    let result = values[register];
    if let Op::Input(slot) = *op {
        x[slot] = result;
    }
    let values = std::cell::Cell::from_mut(values).as_slice_of_cells();
    op.reverse(|at| values[at].get(), |index| c[index], result, |at, kept| values[at].set(kept));
}

/// The derivative of a formula in one of its registers. The kernel widens every sum and product,
/// so 0 and 1 are kept apart.
#[derive(Clone, Copy)]
enum Adjoint<N> {
    Zero,
    One,
    Other(N),
}

impl<N: Number> Adjoint<N> {
    #[inline(always)]
    fn value(self) -> N {
        match self {
            Self::Zero => N::float(0.0),
            Self::One => N::float(1.0),
            Self::Other(value) => value,
        }
    }

    /// Adds `outer` times the derivative of `op` in this operand, which is `partial`.
    #[inline(always)]
    fn add(&mut self, outer: Self, op: &Op, position: usize, partial: N) {
        let share = match (outer, op, position) {
            (Self::One, ..) => partial,
            (_, Op::Negate(_), _) | (_, Op::Subtract(..), 1) => outer.value().neg(),
            (_, Op::Add(..) | Op::Subtract(..), _) => outer.value(),
            _ => outer.value().mul(partial),
        };
        *self = Self::Other(if let Self::Zero = self { share } else { self.value().add(share) });
    }
}

/// Passes the adjoint of a register on to its operands, or to the gradient.
#[inline(always)]
fn pull_back<N: Number>(
    op: &Op,
    register: Register,
    (ops, values, c): (&[Op], &[N], &[Interval]),
    adjoints: &mut [Adjoint<N>],
    gradient: &mut [N],
) {
    let outer = adjoints[register];
    if let Op::Input(slot) = *op {
        gradient[slot] = outer.value();
    }
    if let Op::Binary(function, a, b) = *op
        && let Op::Constant(_) = ops[b]
    {
        // The derivative in a constant exponent would cost a logarithm, and nothing reads it.
        let partial = function.first_slope(values[a], values[b], values[register]);
        return adjoints[a].add(outer, op, 0, partial);
    }
    let [first, second] = op.partials(|at| values[at], |index| c[index], values[register]);
    let mut operands = op.operands();
    if let Some(a) = operands.next() {
        adjoints[a].add(outer, op, 0, first);
    }
    if let Some(b) = operands.next() {
        adjoints[b].add(outer, op, 1, second);
    }
}

impl<T: OpList, const LENGTH: usize> Unrolled<T, LENGTH> {
    const RESULT: Register = LENGTH - 1;

    #[inline(always)]
    fn values<N: Number>(x: &[N], c: &[Interval]) -> [N; LENGTH] {
        const { assert!(LENGTH == T::OPS.len() && LENGTH <= CAPACITY) };
        let mut values = [N::float(0.0); LENGTH];
        in_order!((at, op) in T::OPS => values[at] = forward(op, &values, x, c));
        values
    }
}

/// The inputs that `hoist` kept, with `x` in one slot.
#[inline(always)]
fn restore<const K: usize>(slot: usize, x: Interval, kept: &[Interval]) -> [Interval; K] {
    each(x, |at| if K == 1 || at == slot { x } else { kept[at] })
}

impl<T: OpList, const LENGTH: usize, const K: usize> Formula<K> for Unrolled<T, LENGTH> {
    const KEPT: usize = if K > 1 { K } else { 0 };
    const OPS: &'static [Op] = T::OPS;

    #[inline]
    fn value<N: Number>(x: [N; K], c: &[Interval]) -> N {
        Self::values(&x, c)[Self::RESULT]
    }

    #[inline]
    fn gradient<N: Number>(mut x: [N; K], c: &[Interval]) -> (N, [N; K]) {
        let (values, mut adjoints) = (Self::values(&x, c), [Adjoint::Zero; LENGTH]);
        adjoints[Self::RESULT] = Adjoint::One;
        in_order!(rev (at, op) in T::OPS => pull_back(op, at, (T::OPS, &values, c), &mut adjoints, &mut x));
        (values[Self::RESULT], x)
    }

    #[inline(always)]
    fn revise<N: Reversible>(
        mut x: [N; K],
        c: &[Interval],
        gate: &mut impl Gate<N>,
    ) -> Option<[N; K]> {
        let mut values = Self::values(&x, c);
        values[Self::RESULT] = gate.pass(values[Self::RESULT])?;
        in_order!(rev (at, op) in T::OPS => backward(op, at, &mut values, &mut x, c));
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
