//! The affine form of each operation. A curve gives way to its secant, as in Chebyshev's approximation.

use super::form::{Form, NONE, Slopes};
use crate::symbolic::Dual;
use crate::tuning::fit::LARGEST;
use icp_interval::{Binary, Interval, IntervalExt, MAX_INPUTS, Number, Op, Regularity, Unary};
use icp_program::{Node, Sum};

/// Up to this radius the cosine falls, and the terms of both Taylor series do.
const WIDEST_WAVE: f64 = 2.0;

const TWELFTH: Interval = Interval::new((1.0_f64 / 12.0).next_down(), (1.0_f64 / 12.0).next_up());
const THIRTIETH: Interval = Interval::new((1.0_f64 / 30.0).next_down(), (1.0_f64 / 30.0).next_up());

impl Form {
    /// The form of a node, from those of the cells before it. Its range is empty if it is defined nowhere.
    pub(super) fn of<'a>(node: &Node, forms: impl Fn(usize) -> &'a Self + Copy) -> Self {
        match *node {
            Node::Sum(ref sum) if sum.addends.is_empty() => Self::flat(sum.constant, NONE),
            Node::Sum(ref sum) => Self::sum(sum, forms),
            Node::Op(Op::Multiply(a, b)) => forms(a).times(forms(b)),
            Node::Op(Op::Unary(function, a)) => forms(a).unary(function),
            Node::Op(Op::Power(a, exponent)) => forms(a).power(exponent),
            Node::Op(Op::Binary(Binary::Pow, a, b)) if forms(a).range.lo() > 0.0 => {
                forms(a).unary(Unary::Ln).times(forms(b)).unary(Unary::Exp)
            }
            Node::Op(Op::Binary(function, a, b)) => forms(a).mean_value(function, forms(b)),
            _ => unreachable!("a fit has only sums and operations"),
        }
    }

    fn sum<'a>(sum: &Sum, forms: impl Fn(usize) -> &'a Self + Copy) -> Self {
        let (mut rest, mut range) = (sum.constant, sum.constant);
        for addend in &sum.addends {
            let own = forms(addend.cell as usize).range;
            range += addend.times(own);
            if !addend.weight.size.is_point() {
                rest += (addend.coefficient() - addend.nearest) * own;
            }
        }
        let addends = sum.addends.iter().map(|own| (own.nearest, forms(own.cell as usize)));
        let smears = || addends.clone().fold(NONE, |sum, (by, own)| own.add_smear(by, sum));
        Self::combine(addends.clone(), rest, range, smears)
    }

    /// How far each variable moves either of two factors, for that factor's size.
    fn relative_smears(&self, other: &Self) -> Slopes {
        let per_size = |form: &Self| form.range.mag().min(LARGEST).recip();
        self.add_smear(per_size(self), other.add_smear(per_size(other), NONE))
    }

    /// For any floats `p` and `q`, `x·y = q·x + p·y − p·q + (x − p)(y − q)`.
    fn times(&self, other: &Self) -> Self {
        let (x, y) = (self.range, other.range);
        let (p, q) = (x.mid(), y.mid());
        let rest = (x - p) * (y - q) - Interval::point(p) * q;
        Self::combine([(q, self), (p, other)].into_iter(), rest, x * y, || {
            self.relative_smears(other)
        })
    }

    fn unary(&self, function: Unary) -> Self {
        let x = self.range;
        let regularity = function.regularity(x);
        if regularity < Regularity::Lipschitz || x.is_point() || !x.is_bounded() {
            return Self::flat(function.image(x), self.add_smear(1.0, NONE));
        }
        if matches!(function, Unary::Sin | Unary::Cos) {
            return self.wave(function);
        }
        let ends = [x.lo(), x.hi()].map(|end| function.image(end.into()));
        let is_monotone = matches!(function, Unary::Exp | Unary::Ln | Unary::Recip | Unary::Sqrt);
        let range = if is_monotone { ends[0].hull(ends[1]) } else { function.image(x) };
        // A convex or concave function less a line is extreme where their slopes agree.
        self.secant(ends, range, |slope, at_ends| match function {
            Unary::Exp if slope.lo() > 0.0 => at_ends.hull(slope * (1.0 - slope.ln())),
            Unary::Ln if slope.lo() > 0.0 => at_ends.hull(-1.0 - slope.ln()),
            Unary::Sqrt if slope.lo() > 0.0 => at_ends.hull(0.25 / slope),
            Unary::Recip if slope.hi() < 0.0 => {
                at_ends.hull((-slope).sqrt() * 2_f64.copysign(x.lo()))
            }
            _ if regularity == Regularity::Smooth => {
                let rate = function.slope(x, range);
                let bend = function.slope(Dual::new(x, Interval::ONE), Dual::new(range, rate)).rate;
                at_ends + sag(bend, x)
            }
            _ => at_ends + (function.slope(x, range) - slope) * Interval::UNIT * x.rad(),
        })
    }

    /// A sine or cosine is `f(m)·cos h + f′(m)·sin h` at a distance `h` from the middle. Up to the radius `r`,
    /// `h³` is within `r³/4` of `3r²h/4`, and each Taylor polynomial errs by less than its next term.
    fn wave(&self, function: Unary) -> Self {
        let (middle, r) = (Interval::point(self.range.mid()), Interval::point(self.range.rad()));
        if r.hi() > WIDEST_WAVE {
            return Self::flat(function.image(self.range), self.add_smear(1.0, NONE));
        }
        let (value, square) = (function.image(middle), r.sqr());
        let (rate, fourth) = (function.slope(middle, value), square.sqr());
        let cosine = (1.0 - square * 0.5 * (1.0 - square * TWELFTH * (1.0 - square * THIRTIETH)))
            .hull(Interval::ONE);
        let sine = Interval::UNIT * r * (square * TWELFTH * 0.5 + fourth * THIRTIETH * 0.25);
        let line = rate * (1.0 - square * 0.125);
        let (slope, offsets) = (line.mid(), Interval::UNIT * r);
        let curve = value * cosine + rate * sine + (line - slope) * offsets;
        let range = (curve + offsets * slope).intersection(Interval::UNIT);
        Self::combine([(slope, self)].into_iter(), curve - middle * slope, range, || {
            self.add_smear(1.0, NONE)
        })
    }

    fn power(&self, exponent: u32) -> Self {
        let (x, power) = (self.range, |x: Interval| Number::powi(x, exponent));
        if x.is_point() || !x.is_bounded() {
            return Self::flat(power(x), self.add_smear(1.0, NONE));
        }
        let whole = Interval::point(exponent.into());
        let bend = match exponent {
            2 => whole,
            _ => x.powi(exponent as i32 - 2) * whole * (whole - 1.0),
        };
        let ends = [x.lo(), x.hi()].map(|end| power(end.into()));
        self.secant(ends, power(x), |_, at_ends| at_ends + sag(bend, x))
    }

    /// The form of a function of this one, along the line through its values at the `ends` of the range. From
    /// a slope and the function less that multiple at the ends, `rest` encloses the same in between.
    #[inline(always)]
    fn secant(
        &self,
        ends: [Interval; 2],
        range: Interval,
        rest: impl Fn(Interval, Interval) -> Interval,
    ) -> Self {
        let (x, smears) = (self.range, || self.add_smear(1.0, NONE));
        let slope = Interval::point((ends[1].hi() - ends[0].hi()) / x.span());
        if slope.is_empty() {
            return Self::flat(range, smears());
        }
        let at_ends = (ends[0] - slope * x.lo()).hull(ends[1] - slope * x.hi());
        Self::combine([(slope.hi(), self)].into_iter(), rest(slope, at_ends), range, smears)
    }

    /// The form of a function of two cells, by the mean value theorem.
    fn mean_value(&self, function: Binary, other: &Self) -> Self {
        let (x, y, mut partials) = (self.range, other.range, [Interval::ZERO; MAX_INPUTS]);
        let range = Node::Op(Op::Binary(function, 0, 1)).differentiate(&[x, y], &mut partials);
        let smears = || self.relative_smears(other);
        if function.regularity(x, y) < Regularity::Lipschitz {
            return Self::flat(range, smears());
        }
        let addends = [(partials[0].mid(), self), (partials[1].mid(), other)];
        let mut rest = function.image(x.mid().into(), y.mid().into());
        for ((slope, form), partial) in addends.into_iter().zip(partials) {
            let at = Interval::point(form.range.mid());
            rest += (partial - slope) * (form.range - at) - at * slope;
        }
        Self::combine(addends.into_iter(), rest, range, smears)
    }
}

/// Encloses a function less its secant over `x`, if its second derivative lies in `bend`.
fn sag(bend: Interval, x: Interval) -> Interval {
    bend * ((x.hi() - Interval::point(x.lo())).sqr() * -0.125).hull(Interval::ZERO)
}
