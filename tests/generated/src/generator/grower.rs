//! Grows random expressions that are certainly defined at the planted point.

use super::expression::{Decimal, Expression, OPERATIONS, roughly};
use fastrand::Rng;

/// An expression with an estimate of its value at the planted point. A zero is exact.
#[derive(Clone)]
pub(super) struct Grown {
    pub(super) expression: Expression,
    pub(super) value: f64,
    error: f64,
}

impl Grown {
    pub(super) fn leaf(expression: Expression, number: Decimal) -> Self {
        let value = number.nearest();
        Self { expression, value, error: value.abs() * f64::EPSILON }
    }

    pub(super) fn number(number: Decimal) -> Self {
        Self::leaf(Expression::Number(number), number)
    }

    /// Fails where floats cannot tell that the result is defined.
    pub(super) fn apply(name: &'static str, arguments: &[Self]) -> Option<Self> {
        let nudged = |signs: [f64; 2]| {
            let moved = arguments.iter().zip(signs).map(|(a, sign)| a.value + sign * a.error);
            roughly(name, &moved.collect::<Vec<_>>())
        };
        let value = nudged([0.0; 2]);
        let corners = [[1.0, 1.0], [1.0, -1.0], [-1.0, 1.0], [-1.0, -1.0]];
        let error = corners.map(|signs| (nudged(signs) - value).abs()).iter().sum::<f64>()
            + value.abs() * f64::EPSILON;
        let trusted = if value == 0.0 {
            let rounds = matches!(name, "floor" | "ceil" | "round");
            (rounds || arguments.iter().any(|a| a.value == 0.0)) && error == 0.0
        } else {
            (1e-280..1e280).contains(&value.abs()) && error < 1e-7 * value.abs()
        };
        // A small change in a huge angle can land on much the same value, and a huge number has
        // no certain tread.
        let periodic = matches!(name, "sin" | "cos" | "tan" | "sinc" | "floor" | "ceil" | "round");
        let arguments_tame = !periodic || arguments[0].error < 1e-7;
        let parts = arguments.iter().map(|a| a.expression.clone()).collect();
        (trusted && arguments_tame).then_some(Self {
            expression: Expression::Apply(name, parts),
            value,
            error,
        })
    }
}

pub(super) struct Grower {
    pub(super) rng: Rng,
    pub(super) point: Vec<Decimal>,
    /// Leaves besides variables and numbers: a parameter, or a shared subexpression.
    pub(super) extras: Vec<Grown>,
}

impl Grower {
    /// Often a float, so that exact roots occur.
    pub(super) fn decimal(&mut self) -> Decimal {
        let sign = if self.rng.u8(..3) == 0 { -1 } else { 1 };
        match self.rng.u8(..3) {
            0 => Decimal(sign * 250 * self.rng.i64(1..12), -3),
            _ => Decimal(sign * self.rng.i64(50..3000), -3),
        }
    }

    /// A variable, mostly brought to a size near 1.
    pub(super) fn variable(&mut self, index: usize) -> Grown {
        let planted = self.point[index];
        let plain = Grown::leaf(Expression::Variable(index), planted);
        if planted.1 == -3 || self.rng.u8(..4) == 0 {
            return plain;
        }
        Grown::apply("*", &[plain, Grown::number(Decimal(1, -3 - planted.1))]).unwrap()
    }

    fn leaf(&mut self) -> Grown {
        let index = self.rng.usize(..self.point.len());
        let planted = self.point[index];
        let less = |number| {
            Expression::Apply("-", vec![Expression::Variable(index), Expression::Number(number)])
        };
        match self.rng.u8(..12) {
            // Zero at the planted point, which so lies on a kink, a cut or the edge of a domain.
            0 => Grown::leaf(less(planted), Decimal(0, 0)),
            // Zero beside it, which puts those and poles within the domain.
            1 => Grown::leaf(less(Decimal(planted.0 - 7, planted.1)), Decimal(7, planted.1)),
            2..=4 if !self.extras.is_empty() => self.rng.choice(&self.extras).unwrap().clone(),
            _ => self.variable(index),
        }
    }

    pub(super) fn tree(&mut self, depth: u32) -> Grown {
        if depth == 0 {
            return self.leaf();
        }
        loop {
            let among = if self.rng.bool() { 4 } else { OPERATIONS.len() };
            let operation = OPERATIONS[self.rng.usize(..among)];
            if let Some(grown) = self.under(operation, depth - 1) {
                return grown;
            }
        }
    }

    /// One attempt at an operation on new arguments of at most this depth.
    pub(super) fn under(
        &mut self,
        (name, count): (&'static str, usize),
        depth: u32,
    ) -> Option<Grown> {
        let constant = self.rng.usize(..8);
        let arguments: Vec<Grown> = (0..count)
            .map(|position| {
                if count == 2 && position == constant {
                    return Grown::number(self.decimal());
                }
                let depth = self.rng.u32(..=depth);
                self.tree(depth)
            })
            .collect();
        Grown::apply(name, &arguments)
    }
}
