//! Symbolic derivatives. They extend the program, so they share its subexpressions.
//!
//! These are the rules for sums, products, quotients, powers and composition. The derivative of
//! each named function stands once, in `icp-interval`'s table of functions.

use crate::program::Program;
use icp_interval::{Op, Operand, Register};

const ONE: Op = Op::Constant(Operand::Whole(1));

/// A derivative, or `None` where it is zero because the input does not occur.
type Derivative = Option<Register>;

impl Program {
    /// Appends the derivative of `result` in input `slot`.
    pub fn differentiate(&mut self, result: Register, slot: usize) -> Register {
        let mut d: Vec<Derivative> = Vec::new();
        for value in 0..=result {
            let derivative = match self.ops[value] {
                Op::Input(input) => (input == slot).then(|| self.push(ONE)),
                Op::Constant(_) => None,
                Op::Add(a, b) => self.plus(d[a], d[b]),
                Op::Subtract(a, b) => self.minus(d[a], d[b]),
                Op::Negate(a) => self.minus(None, d[a]),
                Op::Scale(a, factor) => d[a].map(|da| self.scaled(da, factor)),
                Op::Multiply(a, b) => {
                    let first = d[a].map(|da| self.times(da, b));
                    let second = d[b].map(|db| self.times(db, a));
                    self.plus(first, second)
                }
                Op::Divide(a, b) => {
                    // (a′ − (a/b)·b′) / b, which reuses the quotient.
                    let second = d[b].map(|db| self.times(db, value));
                    self.minus(d[a], second).map(|top| self.push(Op::Divide(top, b)))
                }
                Op::Power(a, exponent) => d[a].map(|da| {
                    let lower =
                        if exponent == 2 { a } else { self.push(Op::Power(a, exponent - 1)) };
                    let outer = self.scaled(lower, Operand::Whole(exponent));
                    self.times(da, outer)
                }),
                Op::Unary(function, a) => self.chain(d[a], Op::Slope(function, [a, value])),
                Op::Binary(function, a, b) => {
                    let first = self.chain(d[a], Op::PartialSlope(function, 0, [a, b, value]));
                    let second = self.chain(d[b], Op::PartialSlope(function, 1, [a, b, value]));
                    self.plus(first, second)
                }
                Op::TablePower(..) => unreachable!("a precompiled shape has its derivatives"),
                Op::Slope(..) | Op::PartialSlope(..) => {
                    unreachable!("derivatives come after the result")
                }
            };
            d.push(derivative);
        }
        d[result].unwrap_or_else(|| self.push(Op::Constant(Operand::Whole(0))))
    }

    fn chain(&mut self, inner: Derivative, outer: Op) -> Derivative {
        let inner = inner?;
        let outer = self.push(outer);
        Some(self.times(inner, outer))
    }

    fn plus(&mut self, a: Derivative, b: Derivative) -> Derivative {
        a.zip(b).map(|(a, b)| self.push(Op::Add(a, b))).or(a).or(b)
    }

    fn minus(&mut self, a: Derivative, b: Derivative) -> Derivative {
        match (a, b) {
            (_, None) => a,
            (None, Some(b)) => Some(self.push(Op::Negate(b))),
            (Some(a), Some(b)) => Some(self.push(Op::Subtract(a, b))),
        }
    }

    fn scaled(&mut self, a: Register, factor: Operand) -> Register {
        self.push(if self.ops[a] == ONE { Op::Constant(factor) } else { Op::Scale(a, factor) })
    }

    fn times(&mut self, derivative: Register, other: Register) -> Register {
        match self.ops[derivative] {
            ONE => other,
            Op::Negate(inner) => {
                let product = self.times(inner, other);
                self.push(Op::Negate(product))
            }
            _ => self.push(Op::Multiply(derivative, other)),
        }
    }
}
