//! The operations of a formula, as data, and the rules of each: its value, its derivatives, its
//! reverse and its regularity.
//!
//! A rule reads operands through `at` and constants through `table`. The rules are always inlined,
//! so that they get the caller's vector instructions. They take the operation by reference, because
//! from a reference to a constant the compiler copies one arm only, and from a value it copies all.

#![allow(missing_docs)]

use super::{Binary, Number, Regularity, Reversible, Unary};
use crate::Interval;

/// The position of an operation in its program, after those of its operands.
pub type Register = usize;

/// A constant that an operation takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operand {
    /// From the term's own table, so that terms with different constants share the code.
    Table(usize),
    Whole(u32),
}

/// One step of a straight-line program.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Op {
    Input(usize),
    Constant(Operand),
    Add(Register, Register),
    Subtract(Register, Register),
    Negate(Register),
    Multiply(Register, Register),
    Divide(Register, Register),
    /// The product with a positive constant.
    Scale(Register, Operand),
    /// A power with an exponent from 2 up.
    Power(Register, u32),
    /// The same, where the exponent is the constant at this position in the term's table: a float
    /// that is a whole number. Only the precompiled shapes have it.
    TablePower(Register, usize),
    Unary(Unary, Register),
    Binary(Binary, Register, Register),
    /// A function's derivative, from its argument and its value.
    Slope(Unary, [Register; 2]),
    /// The same in the first or second argument, from both arguments and the value.
    PartialSlope(Binary, usize, [Register; 3]),
}

impl Operand {
    #[inline(always)]
    fn value(self, table: impl Fn(usize) -> Interval) -> Interval {
        match self {
            Self::Table(index) => table(index),
            Self::Whole(n) => Interval::point(n.into()),
        }
    }
}

/// The derivative of a power with an exponent from 2 up.
#[inline(always)]
fn power_slope<N: Number>(base: N, exponent: u32) -> N {
    let lower = if exponent == 2 { base } else { base.powi(exponent - 1) };
    lower.scale(Interval::point(exponent.into()))
}

impl Op {
    /// Its value. That of `Input(slot)` is `at(slot)`.
    #[inline(always)]
    pub fn apply<N: Number>(
        &self,
        at: impl Fn(Register) -> N,
        table: impl Fn(usize) -> Interval,
    ) -> N {
        match *self {
            Self::Input(slot) => at(slot),
            Self::Constant(value) => N::constant(value.value(table)),
            Self::Add(a, b) => at(a).add(at(b)),
            Self::Subtract(a, b) => at(a).sub(at(b)),
            Self::Negate(a) => at(a).neg(),
            Self::Multiply(a, b) => at(a).mul(at(b)),
            Self::Divide(a, b) => at(a).div(at(b)),
            Self::Scale(a, factor) => at(a).scale(factor.value(table)),
            Self::Power(a, exponent) => at(a).powi(exponent),
            Self::TablePower(a, index) => at(a).powi(table(index).hi() as u32),
            Self::Unary(function, a) => at(a).unary(function),
            Self::Binary(function, a, b) => at(a).binary(function, at(b)),
            Self::Slope(..) | Self::PartialSlope(..) => unreachable!("only the macro has these"),
        }
    }

    /// Its derivative in each operand, given its `value`, and zero where it has no such operand.
    /// They enclose its slopes wherever its regularity is at least `Lipschitz`.
    #[inline(always)]
    pub fn partials<N: Number>(
        &self,
        at: impl Fn(Register) -> N,
        table: impl Fn(usize) -> Interval,
        value: N,
    ) -> [N; 2] {
        let (zero, one) = (N::float(0.0), N::float(1.0));
        match *self {
            Self::Input(_) | Self::Constant(_) => [zero, zero],
            Self::Add(..) => [one, one],
            Self::Subtract(..) => [one, one.neg()],
            Self::Negate(_) => [one.neg(), zero],
            Self::Multiply(a, b) => [at(b), at(a)],
            Self::Divide(_, b) => [one.div(at(b)), value.neg().div(at(b))],
            Self::Scale(_, factor) => [N::constant(factor.value(table)), zero],
            Self::Power(a, exponent) => [power_slope(at(a), exponent), zero],
            Self::TablePower(a, index) => [power_slope(at(a), table(index).hi() as u32), zero],
            Self::Unary(function, a) => [function.slope(at(a), value), zero],
            Self::Binary(function, a, b) => {
                let (x, y) = (at(a), at(b));
                [function.first_slope(x, y, value), function.second_slope(x, y, value)]
            }
            Self::Slope(..) | Self::PartialSlope(..) => unreachable!("only the macro has these"),
        }
    }

    /// Calls `narrow` for each operand with the part of it that can give a value in `result`. No
    /// point is dropped at which the operation is defined and has such a value.
    ///
    /// Both operands are read before the first call. Each projection is exact but for rounding, so
    /// neither would gain by waiting for the other.
    #[inline(always)]
    pub fn reverse<N: Reversible>(
        &self,
        at: impl Fn(Register) -> N,
        table: impl Fn(usize) -> Interval,
        result: N,
        mut narrow: impl FnMut(Register, N),
    ) {
        let ([a, b, _], 1..) = self.registers() else { return };
        let (x, y, z) = (at(a), at(b), result);
        let (first, second) = match *self {
            Self::Add(..) => (z.sub(y).meet(x), Some(z.sub(x).meet(y))),
            Self::Subtract(..) => (z.add(y).meet(x), Some(x.sub(z).meet(y))),
            Self::Negate(_) => (z.neg().meet(x), None),
            Self::Multiply(..) => (z.mul_rev(y, x), Some(z.mul_rev(x, y))),
            Self::Divide(..) => (z.mul(y).meet(x), Some(x.mul_rev(z, y))),
            Self::Scale(_, factor) => (z.unscale(factor.value(table)).meet(x), None),
            Self::Power(_, exponent) => (z.powi_rev(exponent, x), None),
            Self::TablePower(_, index) => (z.powi_rev(table(index).hi() as u32, x), None),
            Self::Unary(function, _) => (z.unary_rev(function, x), None),
            Self::Binary(function, ..) => {
                let (x, y) = z.binary_rev(function, x, y);
                (x, Some(y))
            }
            _ => return,
        };
        narrow(a, first);
        if let Some(second) = second {
            narrow(b, second);
        }
    }

    /// What is certain of this step alone, whatever made its operands.
    #[inline(always)]
    pub fn regularity(self, at: impl Fn(Register) -> Interval) -> Regularity {
        match self {
            Self::Divide(_, b) => Unary::Recip.regularity(at(b)),
            Self::Unary(function, a) => function.regularity(at(a)),
            Self::Binary(function, a, b) => function.regularity(at(a), at(b)),
            _ => Regularity::Smooth,
        }
    }

    /// Its operands, with the last repeated, and how many there are.
    #[inline(always)]
    pub(crate) const fn registers(self) -> ([Register; 3], usize) {
        match self {
            Self::Input(_) | Self::Constant(_) => ([0; 3], 0),
            Self::Negate(a) | Self::Scale(a, _) | Self::Unary(_, a) => ([a; 3], 1),
            Self::Power(a, _) | Self::TablePower(a, _) => ([a; 3], 1),
            Self::Add(a, b) | Self::Subtract(a, b) | Self::Multiply(a, b) | Self::Divide(a, b) => {
                ([a, b, b], 2)
            }
            Self::Binary(_, a, b) | Self::Slope(_, [a, b]) => ([a, b, b], 2),
            Self::PartialSlope(_, _, all) => (all, 3),
        }
    }

    /// The registers that it reads, from the left.
    #[inline(always)]
    pub fn operands(self) -> impl ExactSizeIterator<Item = Register> + Clone {
        let (registers, count) = self.registers();
        (0..count).map(move |position| registers[position])
    }

    /// The same operation on other registers. The slot of an input stays as it is.
    #[inline(always)]
    pub fn map(self, to: impl Fn(Register) -> Register) -> Self {
        match self {
            Self::Input(_) | Self::Constant(_) => self,
            Self::Add(a, b) => Self::Add(to(a), to(b)),
            Self::Subtract(a, b) => Self::Subtract(to(a), to(b)),
            Self::Negate(a) => Self::Negate(to(a)),
            Self::Multiply(a, b) => Self::Multiply(to(a), to(b)),
            Self::Divide(a, b) => Self::Divide(to(a), to(b)),
            Self::Scale(a, factor) => Self::Scale(to(a), factor),
            Self::Power(a, exponent) => Self::Power(to(a), exponent),
            Self::TablePower(a, index) => Self::TablePower(to(a), index),
            Self::Unary(function, a) => Self::Unary(function, to(a)),
            Self::Binary(function, a, b) => Self::Binary(function, to(a), to(b)),
            Self::Slope(function, all) => Self::Slope(function, all.map(to)),
            Self::PartialSlope(function, of, all) => Self::PartialSlope(function, of, all.map(to)),
        }
    }

    /// Whether it is defined and smooth everywhere.
    pub const fn is_smooth(&self) -> bool {
        match *self {
            Self::Divide(..) | Self::Binary(..) => false,
            Self::Unary(function, _) => function.is_smooth(),
            _ => true,
        }
    }

    pub fn is_step(&self) -> bool {
        matches!(self, Self::Unary(function, _) if function.is_step())
    }

    /// Its time in a forward-backward pass, where an addend of a sum takes 1.
    pub const fn cost(&self) -> u32 {
        match *self {
            Self::Input(_) | Self::Constant(_) | Self::Negate(_) => 0,
            Self::Add(..) | Self::Subtract(..) | Self::Scale(..) => 1,
            Self::Multiply(..) | Self::Divide(..) | Self::Power(_, 2) => 4,
            Self::Unary(Unary::Abs | Unary::Sqrt | Unary::Recip, _) => 4,
            _ => 16,
        }
    }
}
