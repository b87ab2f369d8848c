//! Lists a tree's operations in a `const` context.

use crate::number::{Op, Register};

/// The most operations in a shape of the library.
const CAPACITY: usize = 12;

/// Operations in the order in which the compiler writes them: left operand, right operand, result,
/// with each input once. So it can look a formula up by equality.
#[derive(Clone, Copy)]
pub(super) struct Listing {
    ops: [Op; CAPACITY],
    length: usize,
    result: Register,
}

impl Listing {
    pub(super) const fn leaf(op: Op) -> Self {
        Self { ops: [op; CAPACITY], length: 1, result: 0 }
    }

    /// Applies `op`, whose register 0 stands for this listing's result.
    pub(super) const fn then(mut self, op: Op) -> Self {
        self.result = self.push(relocate(op, &[self.result]));
        self
    }

    /// Applies `op`, whose registers 0 and 1 stand for the results of the two listings.
    pub(super) const fn join(mut self, right: Self, op: Op) -> Self {
        let mut moved = [0; CAPACITY];
        let mut at = 0;
        while at < right.length {
            moved[at] = self.push(relocate(right.ops[at], &moved));
            at += 1;
        }
        self.result = self.push(relocate(op, &[self.result, moved[right.result]]));
        self
    }

    pub(super) const fn ops(&self) -> &[Op] {
        self.ops.split_at(self.length).0
    }

    pub(super) const fn cost(&self) -> u32 {
        let (mut cost, mut at) = (0, 0);
        while at < self.length {
            cost += self.ops[at].cost();
            at += 1;
        }
        cost
    }

    const fn push(&mut self, op: Op) -> Register {
        let mut at = 0;
        while at < self.length {
            if matches!((self.ops[at], op), (Op::Input(known), Op::Input(slot)) if known == slot) {
                return at;
            }
            at += 1;
        }
        self.ops[at] = op;
        self.length += 1;
        at
    }
}

const fn relocate(op: Op, to: &[Register]) -> Op {
    match op {
        Op::Input(_) | Op::Constant(_) => op,
        Op::Add(a, b) => Op::Add(to[a], to[b]),
        Op::Subtract(a, b) => Op::Subtract(to[a], to[b]),
        Op::Negate(a) => Op::Negate(to[a]),
        Op::Multiply(a, b) => Op::Multiply(to[a], to[b]),
        Op::Divide(a, b) => Op::Divide(to[a], to[b]),
        Op::Scale(a, factor) => Op::Scale(to[a], factor),
        Op::Power(a, exponent) => Op::Power(to[a], exponent),
        Op::TablePower(a, exponent) => Op::TablePower(to[a], exponent),
        Op::Unary(function, a) => Op::Unary(function, to[a]),
        Op::Binary(function, a, b) => Op::Binary(function, to[a], to[b]),
        Op::Slope(..) | Op::PartialSlope(..) => panic!("a tree holds no derivative"),
    }
}
