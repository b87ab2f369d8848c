//! Recognises convexity from the form of an expression, by the rules of composition.
//!
//! What is said of a register holds on the points of a box where it is defined, and those form a convex
//! set. So a function that is defined only for a positive operand takes a concave one.

use icp_interval::{Binary, Interval, IntervalExt, Op, Register, Unary};
use icp_program::Program;

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Curvature {
    pub(super) convex: bool,
    pub(super) concave: bool,
}

const AFFINE: Curvature = Curvature { convex: true, concave: true };
const CONVEX: Curvature = Curvature { convex: true, concave: false };
const CONCAVE: Curvature = Curvature { convex: false, concave: true };
pub(super) const UNKNOWN: Curvature = Curvature { convex: false, concave: false };

impl Curvature {
    fn negated(self) -> Self {
        Self { convex: self.concave, concave: self.convex }
    }

    fn plus(self, other: Self) -> Self {
        Self { convex: self.convex && other.convex, concave: self.concave && other.concave }
    }

    /// The curvature of its multiple by a constant in this range.
    pub(super) fn times(self, factor: Interval) -> Self {
        match () {
            () if factor.lo() >= 0.0 => self,
            () if factor.hi() <= 0.0 => self.negated(),
            () => self.plus(self.negated()),
        }
    }

    /// The curvature of a function of it, which is itself convex or concave, and has slopes of this `sign`.
    fn inside(self, outer: Self, sign: Interval) -> Self {
        outer.plus(self.times(sign))
    }
}

/// The curvature of each register, given its `values` on a box and whether it `varies`.
pub(super) fn of(tape: &Program, values: &[Interval], varies: &[bool]) -> Vec<Curvature> {
    let mut all = vec![AFFINE; values.len()];
    for register in (tape.first_node..values.len()).filter(|&register| varies[register]) {
        all[register] = of_operation(tape, register, (values, varies), &all);
    }
    all
}

fn of_operation(
    tape: &Program,
    register: Register,
    (values, varies): (&[Interval], &[bool]),
    all: &[Curvature],
) -> Curvature {
    let (rising, falling) = (Interval::ONE, -Interval::ONE);
    let reciprocal = |a: Register| match () {
        () if values[a].lo() >= 0.0 => all[a].inside(CONVEX, falling),
        () if values[a].hi() <= 0.0 => all[a].inside(CONCAVE, falling),
        () => UNKNOWN,
    };
    let is_logarithm_of = |at: Register, a: Register| {
        at >= tape.first_node && all[a] == AFFINE && tape.op(at) == Op::Unary(Unary::Ln, a)
    };
    let is_square_of_affine = |at: Register| {
        at >= tape.first_node && matches!(tape.op(at), Op::Power(a, 2) if all[a] == AFFINE)
    };
    let is_raised = |at: Register, a: Register| {
        let is_positive = |own: Register| !varies[own] && values[own].lo() >= 0.0;
        at >= tape.first_node
            && matches!(tape.op(at), Op::Add(b, c) if (b == a && is_positive(c)) || (c == a && is_positive(b)))
    };
    match tape.op(register) {
        Op::Add(a, b) => all[a].plus(all[b]),
        Op::Subtract(a, b) => all[a].plus(all[b].negated()),
        Op::Negate(a) => all[a].negated(),
        Op::Multiply(a, b) if !varies[a] => all[b].times(values[a]),
        Op::Multiply(a, b) | Op::Divide(a, b) if !varies[b] => all[a].times(values[b]),
        Op::Multiply(a, b) if a == b => all[a].inside(CONVEX, values[a]),
        Op::Multiply(a, b) if is_logarithm_of(a, b) || is_logarithm_of(b, a) => CONVEX,
        Op::Divide(a, b) if all[b] == AFFINE && values[b].lo() >= 0.0 && is_square_of_affine(a) => {
            CONVEX
        }
        Op::Divide(a, b) if values[b].lo() > 0.0 && is_raised(b, a) => {
            all[a].inside(CONCAVE, rising)
        }
        Op::Divide(a, b) if !varies[a] => reciprocal(b).times(values[a]),
        Op::Unary(Unary::Recip, a) => reciprocal(a),
        Op::Power(a, 1) => all[a],
        Op::Power(a, exponent) if exponent % 2 == 0 => all[a].inside(CONVEX, values[a]),
        Op::Power(a, _) => all[a].inside(CONVEX.times(values[a]), rising),
        Op::Unary(Unary::Abs | Unary::Cosh, a) => all[a].inside(CONVEX, values[a]),
        Op::Unary(Unary::Exp | Unary::Exp2 | Unary::ExpM1, a) => all[a].inside(CONVEX, rising),
        Op::Unary(Unary::Sqrt | Unary::Ln | Unary::Log2 | Unary::Log10 | Unary::Ln1p, a) => {
            all[a].inside(CONCAVE, rising)
        }
        Op::Binary(Binary::Max, a, b) => all[a].plus(all[b]).plus(CONVEX),
        Op::Binary(Binary::Min, a, b) => all[a].plus(all[b]).plus(CONCAVE),
        Op::Binary(Binary::Hypot, a, b) => {
            all[a].inside(CONVEX, values[a]).plus(all[b].inside(CONVEX, values[b]))
        }
        Op::Binary(Binary::Pow, a, b) if !varies[a] && values[a].lo() > 0.0 => {
            all[b].inside(CONVEX, values[a] - 1.0)
        }
        Op::Binary(Binary::Pow, a, b) if !varies[b] => match values[b] {
            power if power.lo() >= 1.0 && (all[a] == AFFINE || values[a].lo() >= 0.0) => {
                all[a].inside(CONVEX, rising)
            }
            power if power.lo() > 0.0 && power.hi() <= 1.0 => all[a].inside(CONCAVE, rising),
            power if power.hi() < 0.0 => all[a].inside(CONVEX, falling),
            _ => UNKNOWN,
        },
        _ => UNKNOWN,
    }
}
