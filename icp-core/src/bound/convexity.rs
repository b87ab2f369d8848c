//! Recognises convexity from the form of a flat program, by the rules of composition.
//!
//! What is said of a cell holds on the points of a box where it is defined, and those form a convex
//! set. So a function that is defined only for a positive operand takes a concave one.

use icp_interval::{Binary, Interval, IntervalExt, Op, Unary};
use icp_program::{Node, Program, Sum};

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

/// A convex or concave operation with one varying operand, as a function of that alone.
pub(super) struct Curve {
    pub(super) operand: usize,
    /// It holds on the part of the operand's range where the function is defined.
    pub(super) curvature: Curvature,
    /// An interval with the signs of its slopes.
    sign: Interval,
}

impl Curve {
    /// The values that are past an offset, on the side to which it bends.
    pub(super) fn beyond(&self, offset: Interval) -> Interval {
        offset + if self.curvature.convex { Interval::NON_NEGATIVE } else { Interval::NON_POSITIVE }
    }
}

/// The operand of an operation that varies, if just one does.
pub(super) fn varying_operand(program: &Program, op: Op) -> Option<usize> {
    let mut varying = op.operands().filter(|&operand| program.varies(operand));
    varying.next().filter(|_| varying.next().is_none())
}

/// The curve of an operation whose operands lie in these `values`, if it is one.
pub(super) fn curve(program: &Program, op: Op, values: &[Interval]) -> Option<Curve> {
    let operand = varying_operand(program, op)?;
    let (x, rising, falling) = (values[operand], Interval::ONE, -Interval::ONE);
    let other = op.operands().find(|&own| own != operand).map_or(Interval::ZERO, |own| values[own]);
    let (curvature, sign) = match op {
        Op::Power(_, exponent) if exponent % 2 == 0 => (CONVEX, x),
        Op::Power(..) => (CONVEX.times(x), rising),
        Op::Divide(_, b) if b == operand => (CONVEX.times(x).times(other), -other),
        Op::Unary(Unary::Abs | Unary::Cosh, _) | Op::Binary(Binary::Hypot, ..) => (CONVEX, x),
        Op::Unary(Unary::Exp | Unary::Exp2 | Unary::ExpM1, _) => (CONVEX, rising),
        Op::Unary(Unary::Sqrt | Unary::Ln | Unary::Log2 | Unary::Log10 | Unary::Ln1p, _) => {
            (CONCAVE, rising)
        }
        Op::Unary(Unary::Sinh, _) => (CONVEX.times(x), rising),
        Op::Unary(Unary::Tanh | Unary::Atan | Unary::Asinh | Unary::Erf | Unary::Cbrt, _) => {
            (CONCAVE.times(x), rising)
        }
        Op::Unary(Unary::Sin, _) => (CONCAVE.times(x.sin()), x.cos()),
        Op::Unary(Unary::Cos, _) => (CONCAVE.times(x.cos()), -x.sin()),
        Op::Binary(Binary::Max, ..) => (CONVEX, rising),
        Op::Binary(Binary::Min, ..) => (CONCAVE, rising),
        Op::Binary(Binary::Pow, _, b) if b == operand && other.lo() > 0.0 => (CONVEX, other - 1.0),
        // It is defined only from zero up, so a base that may be negative says nothing of its slopes.
        Op::Binary(Binary::Pow, a, _) if a == operand => match other {
            power if power.lo() >= 1.0 => {
                (CONVEX, if x.lo() >= 0.0 { rising } else { Interval::UNIT })
            }
            power if power.lo() > 0.0 && power.hi() <= 1.0 => (CONCAVE, rising),
            power if power.hi() < 0.0 => (CONVEX, falling),
            _ => return None,
        },
        _ => return None,
    };
    (curvature != UNKNOWN).then_some(Curve { operand, curvature, sign })
}

/// What is known of one cell as a function of the variables.
#[derive(Clone, Copy)]
pub(super) struct Form {
    pub(super) curvature: Curvature,
    /// The cell is not negative, and its root of this degree is concave. So a product of three variables
    /// has the degree 3. It is infinite if none is known.
    pub(super) degree: f64,
    /// Whether its square root is convex, as a norm is, and likewise its logarithm.
    has_convex_root: bool,
    has_convex_logarithm: bool,
}

/// The form of each cell, given `values` that hold it all over a box.
pub(super) fn of(program: &Program, values: &[Interval]) -> Vec<Form> {
    let mut rules = Rules { program, values, all: Vec::with_capacity(values.len()) };
    for (cell, value) in values.iter().enumerate() {
        let is_constant_from = |least: f64| !program.varies(cell) && value.lo() >= least;
        let mut form = match program.varying_node(cell) {
            Some(Node::Sum(sum)) => rules.of_sum(sum),
            Some(_) => rules.of_op(program.op(cell)),
            None => Form {
                curvature: AFFINE,
                degree: if is_constant_from(0.0) { 0.0 } else { f64::INFINITY },
                has_convex_root: is_constant_from(0.0),
                has_convex_logarithm: is_constant_from(f64::MIN_POSITIVE),
            },
        };
        if form.curvature.concave && value.lo() >= 0.0 {
            form.degree = form.degree.min(1.0);
        }
        form.curvature.concave |= form.degree <= 1.0;
        form.curvature.convex |= form.has_convex_logarithm;
        rules.all.push(form);
    }
    rules.all
}

struct Rules<'a> {
    program: &'a Program,
    values: &'a [Interval],
    all: Vec<Form>,
}

impl Rules<'_> {
    /// Writes a cell as a positive multiple of another plus a constant. Failing that, it is itself plus zero.
    fn shifted(&self, cell: usize) -> (usize, Interval) {
        match self.program.varying_sum(cell) {
            Some(Sum { addends, constant, .. }) => match **addends {
                [own] if own.coefficient().lo() > 0.0 => (own.cell as usize, *constant),
                _ => (cell, Interval::ZERO),
            },
            _ => (cell, Interval::ZERO),
        }
    }

    /// The cell of which this one is a positive multiple.
    fn unscaled(&self, cell: usize) -> usize {
        Some(self.shifted(cell)).filter(|own| own.1 == Interval::ZERO).map_or(cell, |own| own.0)
    }

    fn of_sum(&self, sum: &Sum) -> Form {
        let forms = sum.addends.iter().map(|own| (self.all[own.cell as usize], own.coefficient()));
        let are_all = |test: fn(Form) -> bool| {
            sum.constant.lo() >= 0.0 && forms.clone().all(|(form, by)| by.lo() > 0.0 && test(form))
        };
        let is_multiple = sum.addends.len() == 1 && sum.constant == Interval::ZERO;
        let only = forms.clone().find(|(_, factor)| is_multiple && factor.lo() > 0.0);
        Form {
            curvature: forms
                .clone()
                .fold(AFFINE, |all, (own, by)| all.plus(own.curvature.times(by))),
            degree: only.map_or(f64::INFINITY, |(form, _)| form.degree),
            has_convex_root: are_all(|form| form.has_convex_root),
            has_convex_logarithm: are_all(|form| form.has_convex_logarithm),
        }
    }

    fn of_op(&self, op: Op) -> Form {
        let Self { program, values, all } = self;
        let times = |a: usize, power: Interval| (Interval::new(0.0, all[a].degree) * power).hi();
        // A weighted geometric mean of concave functions is concave.
        let degree = match op {
            Op::Multiply(a, b) => {
                (Interval::new(0.0, all[a].degree) + Interval::new(0.0, all[b].degree)).hi()
            }
            Op::Power(a, exponent) => times(a, f64::from(exponent).into()),
            Op::Unary(Unary::Sqrt, a) => 0.5 * all[a].degree.max(f64::EPSILON),
            Op::Binary(Binary::Pow, a, b) if !program.varies(b) && values[b].lo() > 0.0 => {
                times(a, values[b])
            }
            _ => f64::INFINITY,
        };
        // A function that has a concave root has a concave logarithm.
        let has_convex_logarithm = match op {
            Op::Unary(Unary::Exp | Unary::Exp2, a) => all[a].curvature.convex,
            Op::Multiply(a, b) => all[a].has_convex_logarithm && all[b].has_convex_logarithm,
            Op::Divide(a, b) => all[a].has_convex_logarithm && all[b].degree.is_finite(),
            Op::Binary(Binary::Pow, a, b) if !program.varies(b) => {
                all[a].degree.is_finite() && values[b].hi() < 0.0
            }
            _ => false,
        };
        let has_convex_root =
            matches!(op, Op::Power(a, 2) if all[a].curvature.inside(CONVEX, values[a]).convex);
        Form { curvature: self.curvature(op), degree, has_convex_root, has_convex_logarithm }
    }

    /// Whether `a` times this is an entropy: it rises in step with `ln(a)`, or `ln(a / b)` for a concave `b`.
    fn is_logarithm_of(&self, cell: usize, a: usize) -> bool {
        let Some(Op::Unary(Unary::Ln, own)) = self.program.varying_op(self.shifted(cell).0) else {
            return false;
        };
        let a = self.unscaled(a);
        let is_entropy = match self.program.varying_op(self.unscaled(own)) {
            Some(Op::Divide(top, b)) if self.unscaled(top) == a => {
                self.all[b].curvature.concave && self.values[b].lo() >= 0.0
            }
            _ => self.unscaled(own) == a,
        };
        is_entropy && self.all[a].curvature == AFFINE
    }

    fn curvature(&self, op: Op) -> Curvature {
        let (values, all) = (self.values, |cell: usize| self.all[cell].curvature);
        let is_square_of_affine = |cell| {
            let op = self.program.varying_op(self.unscaled(cell));
            matches!(op, Some(Op::Power(a, 2)) if all(a) == AFFINE)
        };
        let is_raised = |b, a| matches!(self.shifted(b), (own, by) if own == a && by.lo() >= 0.0);
        match op {
            Op::Unary(Unary::Sqrt, a) if self.all[a].has_convex_root => CONVEX,
            Op::Unary(Unary::Ln | Unary::Ln1p, a) if self.all[a].has_convex_logarithm => CONVEX,
            Op::Multiply(a, b) if self.is_logarithm_of(a, b) || self.is_logarithm_of(b, a) => {
                CONVEX
            }
            Op::Divide(a, b)
                if all(b) == AFFINE && values[b].lo() >= 0.0 && is_square_of_affine(a) =>
            {
                CONVEX
            }
            // A saturation, `a / (a + c)`.
            Op::Divide(a, b) if is_raised(b, self.unscaled(a)) && values[b].lo() > 0.0 => {
                all(a).inside(CONCAVE, Interval::ONE)
            }
            Op::Binary(Binary::Max, a, b) => all(a).plus(all(b)).plus(CONVEX),
            Op::Binary(Binary::Min, a, b) => all(a).plus(all(b)).plus(CONCAVE),
            Op::Binary(Binary::Hypot, a, b) => {
                all(a).inside(CONVEX, values[a]).plus(all(b).inside(CONVEX, values[b]))
            }
            _ => curve(self.program, op, values)
                .map_or(UNKNOWN, |own| all(own.operand).inside(own.curvature, own.sign)),
        }
    }
}
