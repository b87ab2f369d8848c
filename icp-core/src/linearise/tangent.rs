//! The first-order expansion of each kind of node about the midpoints of its inputs.

use super::{HUGE, PerBox, Plane};
use crate::bits::members;
use icp_interval::{IntervalExt, Number, Op, Rounded, Unary};
use icp_program::{Node, Sum};

/// In exact arithmetic, a node's value is within `remainder` of `centre` plus each slope times that
/// input's distance `δ` from its midpoint.
#[derive(Clone, Copy)]
pub(crate) struct Tangent<R, const K: usize> {
    pub(crate) centre: Rounded<R>,
    pub(crate) remainder: Rounded<R>,
    pub(crate) slopes: [R; K],
    /// The sum of each slope times that input's radius, whose error covers those of the slopes.
    pub(crate) reach: Rounded<R>,
}

impl<R: PerBox, const K: usize> Tangent<R, K> {
    #[inline(always)]
    fn level(centre: Rounded<R>, remainder: Rounded<R>) -> Self {
        let zero = R::all(0.0);
        Self { centre, remainder, slopes: [zero; K], reach: Rounded::exact(zero) }
    }

    #[inline(always)]
    fn with_slope(mut self, slot: usize, slope: Rounded<R>, input: &Plane<R, K>) -> Self {
        self.slopes[slot] = slope.value();
        Self { reach: slope.mul_add(Rounded::positive(input.radius, 0), self.reach), ..self }
    }

    /// The slopes are exact, and the magnitude of the centre takes in their reach.
    #[inline(always)]
    pub(super) fn of_sum(sum: &Sum, planes: &[Plane<R, K>]) -> Self {
        let mut centre = Rounded::nearest(R::all(sum.constant.mid()));
        let mut remainder = R::all(0.5 * sum.constant.span());
        for addend in &sum.addends {
            let (input, weight) = (&planes[addend.cell as usize], &addend.weight);
            let coefficient = Rounded::form(R::all(addend.nearest), R::all(weight.size.hi()));
            centre = Rounded::form(input.mid, input.magnitude()).mul_add(coefficient, centre);
            // The doubt of a weight covers the width of its enclosure.
            remainder = input.magnitude().mul_add(R::all(weight.doubt), remainder);
        }
        let remainder = Rounded::positive(remainder, sum.addends.len() + 3);
        Self { slopes: [R::all(1.0); K], ..Self::level(centre, remainder) }
    }

    /// Expands a node that is not a sum, and whose own cell has the plane `own`.
    #[inline(always)]
    pub(super) fn of_function(
        node: &Node,
        own: &Plane<R, K>,
        (cells, planes): (&[R::Cell], &[Plane<R, K>]),
        live: u8,
    ) -> Self {
        match *node {
            Node::Op(Op::Multiply(a, b)) => Self::product(&planes[a], &planes[b]),
            Node::Op(Op::Power(a, 2)) => Self::square(&planes[a]),
            Node::Op(Op::Power(a, exponent)) => Self::power(&planes[a], exponent),
            Node::Op(Op::Divide(a, b)) => Self::quotient(own, &planes[a], &planes[b]),
            Node::Op(Op::Unary(function @ (Unary::Sin | Unary::Cos | Unary::Exp), a)) => {
                Self::second_order(function, &planes[a], R::intervals(&cells[a]).unary(function))
            }
            _ => Self::affine(node, &AffineForms::of(node, cells, live), planes),
        }
    }

    /// `(a + δa)(b + δb) = ab + b·δa + a·δb + δa·δb`.
    #[inline(always)]
    pub(crate) fn product(x: &Plane<R, K>, y: &Plane<R, K>) -> Self {
        let (a, b) = (Rounded::exact(x.mid), Rounded::exact(y.mid));
        let remainder = Rounded::positive(x.radius * y.radius, 1);
        Self::level(a * b, remainder).with_slope(0, b, x).with_slope(1, a, y)
    }

    /// `(a + δ)² = a² + 2a·δ + δ²`, and `δ²` lies between zero and the radius squared.
    #[inline(always)]
    pub(crate) fn square(x: &Plane<R, K>) -> Self {
        let (a, half) = (Rounded::exact(x.mid), x.radius * x.radius * R::all(0.5));
        let half = Rounded::positive(half, 2);
        Self::level(a.mul_add(a, half), half).with_slope(0, Rounded::exact(x.mid + x.mid), x)
    }

    /// What `(a + δ)ⁿ` has beyond its tangent at `a` is, by the binomial theorem, no larger than at the
    /// end farther from zero. It has the sign of `aⁿ` if `n` is even or the interval has one sign.
    #[inline(always)]
    pub(crate) fn power(x: &Plane<R, K>, exponent: u32) -> Self {
        let (lower, half) = (Rounded::power(x.mid, exponent - 1), R::all(0.5));
        let value = lower * Rounded::exact(x.mid);
        let slope = lower * Rounded::exact(R::all(exponent.into()));
        let tangent = slope.abs().mul_add(Rounded::exact(x.radius), value.abs());
        let rest = (Rounded::power(x.magnitude(), exponent) - tangent).abs();
        let share = if exponent.is_multiple_of(2) {
            half
        } else {
            R::select(x.radius.lt(x.mid), half, R::select(x.radius.lt(-x.mid), -half, R::all(0.0)))
        };
        let remainder = rest * Rounded::exact(R::all(1.0) - share.abs());
        Self::level(rest.mul_add(Rounded::exact(share), value), remainder).with_slope(0, slope, x)
    }

    /// From `a + δa = (z + δz)(b + δb)`, the quotient is `(a + δa − z·δb − δz·δb) / b`.
    #[inline(always)]
    pub(crate) fn quotient(own: &Plane<R, K>, x: &Plane<R, K>, y: &Plane<R, K>) -> Self {
        let reciprocal = Rounded::nearest(R::all(1.0) / y.mid);
        let remainder = Rounded::exact(y.radius) * reciprocal.abs() * Rounded::exact(own.radius);
        Self::level(Rounded::exact(x.mid) * reciprocal, remainder)
            .with_slope(0, reciprocal, x)
            .with_slope(1, -Rounded::exact(own.mid) * reciprocal, y)
    }

    /// Taylor's theorem about the midpoint, for a function whose second derivative is ± itself. It has
    /// this `range` over the input.
    #[inline(always)]
    pub(crate) fn second_order(function: Unary, x: &Plane<R, K>, range: R::Intervals) -> Self {
        let middle = x.mid.to_point();
        let value = middle.unary(function);
        let (slope, curvature) = match function {
            Unary::Sin => (middle.unary(Unary::Cos), range.neg()),
            Unary::Cos => (middle.unary(Unary::Sin).neg(), range.neg()),
            _ => (value, range),
        };
        Self::taylor(x, [value, slope, curvature])
    }

    /// Taylor's theorem, given the value and the slope at the midpoint, and the second derivative over the input.
    #[inline(always)]
    pub(crate) fn taylor(x: &Plane<R, K>, [value, slope, curvature]: [R::Intervals; 3]) -> Self {
        let ([least, most], [flattest, steepest]) = (R::ends(value), R::ends(slope));
        let ([down, up], zero) = (R::ends(curvature), R::all(0.0));
        let (radius, half) = (Rounded::exact(x.radius), Rounded::exact(R::all(0.5)));
        let lo = Rounded::nearest(down.min(zero) * x.radius) * half;
        let hi = Rounded::nearest(up.max(zero) * x.radius) * half;
        let lo = lo.mul_add(radius, Rounded::exact(least));
        let hi = hi.mul_add(radius, Rounded::exact(most));
        let remainder = Rounded::nearest(steepest - flattest).mul_add(radius, (hi - lo) * half);
        Self::level((lo + hi) * half, remainder).with_slope(0, Rounded::exact(steepest), x)
    }

    /// Turns the expansion of a function about its `own` plane's midpoint into that of its inverse at `x`.
    /// From `x = centre + slope·δ ± remainder`, the inverse is `δ = (x − centre ∓ remainder) / slope`.
    #[inline(always)]
    pub(crate) fn inverse(self, own: &Plane<R, K>, x: &Plane<R, K>) -> Self {
        let reciprocal = Rounded::nearest(R::all(1.0) / self.slopes[0]);
        // Since it covers the error of the slope, that now counts as exact.
        let error = Rounded::positive(self.centre.beside(self.reach).radius(self.remainder), 0);
        let distance = Rounded::nearest(x.mid - self.centre.value());
        let centre = distance.mul_add(reciprocal, Rounded::exact(own.mid));
        Self::level(centre, error * reciprocal.abs()).with_slope(0, reciprocal, x)
    }

    /// Any operation, by affine arithmetic in each of the `live` lanes.
    #[inline(always)]
    pub(crate) fn lane_by_lane(
        op: Op,
        (cells, planes): (&[R::Cell], &[Plane<R, K>]),
        live: u8,
    ) -> Self {
        let node = Node::Op(op);
        Self::affine(&node, &AffineForms::of(&node, cells, live), planes)
    }

    /// Moves the affine forms from their own midpoints to those of the planes.
    #[inline(always)]
    fn affine(node: &Node, forms: &AffineForms<R, K>, planes: &[Plane<R, K>]) -> Self {
        let centre = Rounded::exact(R::from_array(forms.centre));
        let mut tangent = Self::level(centre, Rounded::exact(R::from_array(forms.error)));
        for (slot, input) in node.inputs().enumerate() {
            let slope = Rounded::nearest(R::from_array(forms.slopes[slot]));
            let shift = Rounded::nearest(planes[input].mid - R::from_array(forms.mids[slot]));
            tangent.centre = slope.mul_add(shift, tangent.centre);
            tangent = tangent.with_slope(slot, slope, &planes[input]);
        }
        tangent
    }
}

/// A node by affine arithmetic, in one box after another. It is within `error` of `centre` plus each
/// slope times that input less its midpoint. The slopes are rounded to nearest.
struct AffineForms<R: PerBox, const K: usize> {
    centre: R::Array,
    error: R::Array,
    slopes: [R::Array; K],
    mids: [R::Array; K],
}

impl<R: PerBox, const K: usize> AffineForms<R, K> {
    #[inline(never)]
    fn of(node: &Node, cells: &[R::Cell], live: u8) -> Self {
        let zero = R::Array::default();
        let mut forms = Self { centre: zero, error: zero, slopes: [zero; K], mids: [zero; K] };
        forms.error.as_mut().fill(f64::INFINITY);
        for lane in members(live) {
            let inputs = node.inputs().map(|input| R::interval_in(&cells[input], lane));
            if !inputs.clone().all(|x| x.mag() < HUGE) {
                continue;
            }
            let enclosure = R::enclose(node, cells, lane);
            forms.centre.as_mut()[lane] = enclosure.centre;
            forms.error.as_mut()[lane] = enclosure.error;
            for (slot, x) in inputs.enumerate().filter(|(_, x)| !x.is_point()) {
                forms.slopes[slot].as_mut()[lane] = enclosure.slopes[slot] / x.rad();
                forms.mids[slot].as_mut()[lane] = x.mid();
            }
        }
        forms
    }
}
