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
    let is_constant_from = |least: f64| {
        Vec::from_iter((0..values.len()).map(|at| !varies[at] && values[at].lo() >= least))
    };
    let (has_convex_root, has_convex_logarithm) =
        (is_constant_from(0.0), is_constant_from(f64::MIN_POSITIVE));
    let mut rules = Rules {
        tape,
        values,
        varies,
        all: vec![AFFINE; values.len()],
        has_convex_root,
        has_convex_logarithm,
    };
    for register in (tape.first_node..values.len()).filter(|&register| varies[register]) {
        rules.all[register] = rules.curvature(register);
        rules.has_convex_root[register] = rules.is_sum_of_squares(register);
        rules.has_convex_logarithm[register] = rules.is_sum_of_exponentials(register);
    }
    rules.all
}

struct Rules<'a> {
    tape: &'a Program,
    values: &'a [Interval],
    varies: &'a [bool],
    all: Vec<Curvature>,
    /// Whether a register's square root is convex, as a norm is, and likewise its logarithm.
    has_convex_root: Vec<bool>,
    has_convex_logarithm: Vec<bool>,
}

impl Rules<'_> {
    /// The operation of a register, if it is a function of the variables.
    fn op(&self, register: Register) -> Option<Op> {
        (register >= self.tape.first_node && self.varies[register]).then(|| self.tape.op(register))
    }

    fn is_sum_of_squares(&self, register: Register) -> bool {
        let own = &self.has_convex_root;
        match self.tape.op(register) {
            Op::Power(a, 2) => self.all[a].inside(CONVEX, self.values[a]).convex,
            Op::Add(a, b) => own[a] && own[b],
            Op::Multiply(a, b) => own[a] && own[b] && !(self.varies[a] && self.varies[b]),
            _ => false,
        }
    }

    fn is_sum_of_exponentials(&self, register: Register) -> bool {
        let own = &self.has_convex_logarithm;
        match self.tape.op(register) {
            Op::Unary(Unary::Exp | Unary::Exp2, a) => self.all[a].convex,
            Op::Add(a, b) | Op::Multiply(a, b) => own[a] && own[b],
            _ => false,
        }
    }

    /// Whether `a` times this is an entropy: it is `ln(a)` or `ln(a / b)` for a concave `b`, plus a constant.
    fn is_logarithm_of(&self, register: Register, a: Register) -> bool {
        match self.op(register) {
            Some(Op::Add(own, constant) | Op::Subtract(own, constant))
                if !self.varies[constant] =>
            {
                self.is_logarithm_of(own, a)
            }
            Some(Op::Add(constant, own)) if !self.varies[constant] => self.is_logarithm_of(own, a),
            Some(Op::Unary(Unary::Ln, own)) if self.all[a] == AFFINE => match self.op(own) {
                Some(Op::Divide(top, b)) if top == a => {
                    self.all[b].concave && self.values[b].lo() >= 0.0
                }
                _ => own == a,
            },
            _ => false,
        }
    }

    /// Whether a register is `a` plus a constant that is not negative.
    fn is_raised(&self, register: Register, a: Register) -> bool {
        let is_positive = |own: Register| !self.varies[own] && self.values[own].lo() >= 0.0;
        matches!(self.op(register), Some(Op::Add(b, c)) if (b == a && is_positive(c)) || (c == a && is_positive(b)))
    }

    fn curvature(&self, register: Register) -> Curvature {
        let Self { values, varies, all, .. } = self;
        let (rising, falling) = (Interval::ONE, -Interval::ONE);
        let reciprocal = |a: Register| match () {
            () if values[a].lo() >= 0.0 => all[a].inside(CONVEX, falling),
            () if values[a].hi() <= 0.0 => all[a].inside(CONCAVE, falling),
            () => UNKNOWN,
        };
        let is_square_of_affine =
            |at: Register| matches!(self.op(at), Some(Op::Power(a, 2)) if all[a] == AFFINE);
        match self.tape.op(register) {
            Op::Unary(Unary::Sqrt, a) if self.has_convex_root[a] => CONVEX,
            Op::Unary(Unary::Ln | Unary::Ln1p, a) if self.has_convex_logarithm[a] => CONVEX,
            Op::Add(a, b) => all[a].plus(all[b]),
            Op::Subtract(a, b) => all[a].plus(all[b].negated()),
            Op::Negate(a) => all[a].negated(),
            Op::Multiply(a, b) if !varies[a] => all[b].times(values[a]),
            Op::Multiply(a, b) | Op::Divide(a, b) if !varies[b] => all[a].times(values[b]),
            Op::Multiply(a, b) if a == b => all[a].inside(CONVEX, values[a]),
            Op::Multiply(a, b) if self.is_logarithm_of(a, b) || self.is_logarithm_of(b, a) => {
                CONVEX
            }
            Op::Divide(a, b)
                if all[b] == AFFINE && values[b].lo() >= 0.0 && is_square_of_affine(a) =>
            {
                CONVEX
            }
            Op::Divide(a, b) if values[b].lo() > 0.0 && self.is_raised(b, a) => {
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
}
