//! The operations of a formula, as data.

#![allow(missing_docs)]

use super::{Binary, Regularity, Unary};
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
    /// By a positive constant.
    Scale(Register, Operand),
    /// To an exponent from 2 up.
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

impl Op {
    pub fn operands(&self) -> Vec<Register> {
        match *self {
            Self::Input(_) | Self::Constant(_) => Vec::new(),
            Self::Negate(a) | Self::Scale(a, _) | Self::Unary(_, a) => vec![a],
            Self::Power(a, _) | Self::TablePower(a, _) => vec![a],
            Self::Add(a, b) | Self::Subtract(a, b) | Self::Multiply(a, b) | Self::Divide(a, b) => {
                vec![a, b]
            }
            Self::Binary(_, a, b) | Self::Slope(_, [a, b]) => vec![a, b],
            Self::PartialSlope(_, _, all) => all.to_vec(),
        }
    }

    pub fn is_smooth(&self) -> bool {
        match *self {
            Self::Divide(..) | Self::Binary(..) => false,
            Self::Unary(function, _) => function.regularity(Interval::ENTIRE) == Regularity::Smooth,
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
