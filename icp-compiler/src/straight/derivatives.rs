//! Adds a listing's derivatives, by running each operation's own rule on symbols.

use super::builder::{Builder, ONE, ZERO};
use icp_interval::{Binary, Exact, Interval, Number, Op, Register, Unary};
use std::cell::RefCell;

impl Builder {
    /// Adds the derivative in one variable of each register that is `wanted`, with all that those read.
    pub(super) fn differentiate(&mut self, wanted: &[bool], variable: usize) -> Vec<Register> {
        let mut slopes = vec![ZERO; wanted.len()];
        for register in (0..wanted.len()).filter(|&register| wanted[register]) {
            let op = self.ops[register];
            if op == Op::Input(variable) {
                slopes[register] = ONE;
            }
            if op.operands().all(|operand| slopes[operand] == ZERO) {
                continue;
            }
            for (operand, partial) in op.operands().zip(self.partials(register)) {
                let share = self.mul(partial, slopes[operand]);
                slopes[register] = self.add(slopes[register], share);
            }
        }
        slopes
    }

    /// The rules of [`Op::partials`], run on registers.
    fn partials(&mut self, register: Register) -> [Register; 2] {
        let (op, builder) = (self.ops[register], RefCell::new(self));
        let symbol = |register| Symbol::Register(&builder, register);
        let partials =
            op.partials(symbol, |index| builder.borrow().constants[index], symbol(register));
        partials.map(|partial| partial.register(&builder))
    }
}

/// A kind of number whose operations add to a program.
#[derive(Clone, Copy)]
enum Symbol<'a, 'b> {
    Constant(Interval),
    Register(&'a RefCell<&'b mut Builder>, Register),
}

impl<'a, 'b> Symbol<'a, 'b> {
    fn register(self, builder: &RefCell<&mut Builder>) -> Register {
        match self {
            Self::Constant(value) => builder.borrow_mut().constant(value),
            Self::Register(_, register) => register,
        }
    }

    /// Applies `build` if either is a register, and otherwise `fold`.
    fn with(
        self,
        other: Self,
        fold: impl FnOnce(Exact, Exact) -> Exact,
        build: impl FnOnce(&mut Builder, Register, Register) -> Register,
    ) -> Self {
        match (self, other) {
            (Self::Constant(a), Self::Constant(b)) => Self::Constant(fold(Exact(a), Exact(b)).0),
            (Self::Register(builder, _), _) | (_, Self::Register(builder, _)) => {
                let (a, b) = (self.register(builder), other.register(builder));
                Self::Register(builder, build(&mut builder.borrow_mut(), a, b))
            }
        }
    }
}

impl Number for Symbol<'_, '_> {
    fn constant(value: Interval) -> Self {
        Self::Constant(value)
    }

    fn add(self, other: Self) -> Self {
        self.with(other, Number::add, Builder::add)
    }

    fn neg(self) -> Self {
        self.with(self, |a, _| a.neg(), |own, a, _| own.neg(a))
    }

    fn mul(self, other: Self) -> Self {
        self.with(other, Number::mul, Builder::mul)
    }

    fn div(self, other: Self) -> Self {
        self.with(other, Number::div, Builder::div)
    }

    fn powi(self, exponent: u32) -> Self {
        self.with(self, |a, _| a.powi(exponent), |own, a, _| own.push(Op::Power(a, exponent)))
    }

    fn unary(self, function: Unary) -> Self {
        self.with(self, |a, _| a.unary(function), |own, a, _| own.push(Op::Unary(function, a)))
    }

    fn binary(self, function: Binary, other: Self) -> Self {
        let fold = |a: Exact, b| a.binary(function, b);
        self.with(other, fold, |own, a, b| own.push(Op::Binary(function, a, b)))
    }
}
