//! Affine arithmetic in lanes: one pass over a listing turns each of its rows into a linear one.
//!
//! The *form* of a register is a [`Head`], and a [`Share`] for each variable that it reads. Its value is
//! within the head's error of `centre + Σ slope[j]·ε[j]`, where `ε[j]` in [−1, 1] is the position of variable
//! `j` in its interval. That need hold only where the register is defined, since no other point is a
//! solution. A form that is not finite says nothing.
//!
//! The error is of second order in the width of the box, and a quarter of that of interval slopes. The rules
//! are here. The macro strings them together, and leaves out the shares that are zero.

#![allow(
    missing_docs,
    reason = "generated code calls these, and the names are those of the operations"
)]

use crate::linearise::{Plane, Tangent};
use icp_interval::straight::SMALL_VARIABLES;
use icp_interval::{Chosen, Lanes, Op, Real, Reals, Rounded, Unary};

/// Every error is at least this, which keeps products of errors clear of the slow subnormal floats.
const LEAST_ERROR: f64 = 1e-100;

/// A form whose size is below this has not overflowed, and nor has any of its terms.
const LARGEST: f64 = 1e300;

/// The centre is a [`Rounded::form`], whose rounding error covers those of the slopes and of `error`.
#[derive(Clone, Copy)]
pub struct Head<L: Lanes> {
    centre: Rounded<Reals<L>>,
    error: Reals<L>,
}

/// One variable's part in a form.
#[derive(Clone, Copy)]
pub struct Share<L: Lanes> {
    pub(super) slope: Reals<L>,
    /// A guess at how much of the error the variable's width causes. It only guides the splits.
    pub(super) bend: Reals<L>,
}

/// A head whose floats are exact, since its `error` takes in the rounding. The form is within `radius` of
/// `mid`.
#[derive(Clone, Copy)]
pub struct Settled<L: Lanes> {
    pub(super) mid: Reals<L>,
    pub(super) error: Reals<L>,
    pub(super) radius: Reals<L>,
}

/// The head of an operation's form, and for each operand, what its shares are taken [`through`](Share::through).
pub type Lifted<L> = (Head<L>, [Share<L>; 2]);

/// The sums of half the products of two forms' slopes, and of their absolute values.
#[derive(Clone, Copy)]
pub struct Overlap<L: Lanes>([Reals<L>; 2]);

impl<L: Lanes> Share<L> {
    #[inline(always)]
    pub fn zero() -> Self {
        Self { slope: Reals::all(0.0), bend: Reals::all(0.0) }
    }

    #[inline(always)]
    pub fn size(self) -> Reals<L> {
        self.slope.abs()
    }

    #[inline(always)]
    pub fn plus(self, other: Self) -> Self {
        Self { slope: self.slope + other.slope, bend: self.bend + other.bend }
    }

    #[inline(always)]
    pub fn negated(self) -> Self {
        Self { slope: -self.slope, ..self }
    }

    /// The `factor` is positive.
    #[inline(always)]
    pub fn scaled(self, factor: f64) -> Self {
        Self { slope: self.slope * factor, bend: self.bend * factor }
    }

    /// Its share in the product that [`Head::times`] gives the head of.
    #[inline(always)]
    pub fn times(self, factor: L) -> Self {
        let [mid, _] = Reals::ball(factor);
        Self { slope: self.slope * mid, bend: self.bend * mid.abs() }
    }

    /// Its share in a function that has this slope, and bends by so much for each unit of its operand.
    #[inline(always)]
    pub fn through(self, Self { slope, bend }: Self) -> Self {
        let bend = self.bend.mul_add(slope.abs() + bend, self.size() * bend);
        Self { slope: self.slope * slope, bend }
    }
}

impl<L: Lanes> Overlap<L> {
    #[inline(always)]
    pub fn of(a: Share<L>, b: Share<L>) -> Self {
        let half = a.slope * b.slope * 0.5;
        Self([half, half.abs()])
    }

    #[inline(always)]
    pub fn plus(self, Self([sum, size]): Self) -> Self {
        Self([self.0[0] + sum, self.0[1] + size])
    }
}

impl<L: Lanes> Head<L> {
    /// The form that says no more than the interval does.
    #[inline(always)]
    pub fn flat(x: L) -> Self {
        let [mid, error] = Reals::ball(x);
        Self { centre: Rounded::form(mid, mid.abs() + error), error }
    }

    /// The form of a variable. One that is too large to have a position gets an infinite error.
    #[inline(always)]
    pub fn variable(x: L) -> (Self, Share<L>) {
        let ([mid, radius], zero) = (Reals::ball(x), Reals::all(0.0));
        let size = mid.abs() + radius;
        let is_finite = size.lt(Reals::all(LARGEST));
        let error = is_finite.select(zero, Reals::all(f64::INFINITY));
        let share = Share { slope: is_finite.select(radius, zero), bend: zero };
        (Self { centre: Rounded::form(mid, size), error }, share)
    }

    #[inline(always)]
    pub fn plus(self, other: Self) -> Self {
        Self { centre: self.centre + other.centre, error: self.error + other.error }
    }

    #[inline(always)]
    pub fn negated(self) -> Self {
        Self { centre: -self.centre, ..self }
    }

    /// The `factor` is positive.
    #[inline(always)]
    pub fn scaled(self, factor: f64) -> Self {
        Self {
            centre: self.centre * Rounded::exact(Reals::all(factor)),
            error: self.error * factor,
        }
    }

    /// The product with a number that is the same all over the box, and that lies in `factor`. The form's size
    /// is at most twice its magnitude, which bounds what the width of that interval adds.
    #[inline(always)]
    pub fn times(self, factor: L) -> Self {
        let [mid, radius] = Reals::ball(factor);
        let slack =
            Rounded::positive((self.centre.magnitude() + LEAST_ERROR) * (radius + radius), 2);
        let centre = (self.centre * Rounded::exact(mid)).beside(slack).after(1);
        Self { centre, error: self.error.mul_add(mid.abs(), slack.value()) }
    }

    /// Leaves room for the rounding of so many more operations on the form.
    #[inline(always)]
    pub(super) fn after(self, operations: usize) -> Self {
        Self { centre: self.centre.after(operations), ..self }
    }

    /// The `reach` is the sum of the [`size`](Share::size)s of the form's shares.
    #[inline(always)]
    pub fn settled(self, reach: Reals<L>) -> Settled<L> {
        let error = self.centre.radius(Rounded::positive(self.error + LEAST_ERROR, 1));
        let radius = Rounded::positive(reach + error, SMALL_VARIABLES).upper();
        Settled { mid: self.centre.value(), error, radius }
    }
}

impl<L: Lanes> Settled<L> {
    #[inline(always)]
    pub(super) fn head(self) -> Head<L> {
        Head { centre: Rounded::form(self.mid, self.mid.abs() + self.radius), error: self.error }
    }

    /// Makes an unknown of the error, and returns the head without it and the share of that unknown.
    #[inline(always)]
    pub fn released(self) -> (Head<L>, Share<L>) {
        let share = Share { slope: self.error, ..Share::zero() };
        (Head { error: Reals::all(0.0), ..self.head() }, share)
    }

    #[inline(always)]
    pub(super) fn is_finite(self) -> Chosen<L> {
        (self.mid.abs() + self.radius).lt(Reals::all(LARGEST))
    }

    /// An interval that holds the form.
    #[inline(always)]
    pub(super) fn range(self) -> L {
        let [lo, hi] = Rounded::exact(self.mid).bounds(Rounded::positive(self.radius, 0));
        let (is_finite, infinity) = (self.is_finite(), Reals::all(f64::INFINITY));
        is_finite.select(lo, -infinity).up_to(is_finite.select(hi, infinity))
    }

    #[inline(always)]
    fn ball(self) -> Plane<Reals<L>, 2> {
        Plane::ball(self.mid, self.radius)
    }

    /// Its ball with a finite midpoint, at which a function can be evaluated.
    #[inline(always)]
    fn tame_ball(self) -> Plane<Reals<L>, 2> {
        let (is_finite, infinity) = (self.is_finite(), Reals::all(f64::INFINITY));
        Plane::ball(
            is_finite.select(self.mid, Reals::all(0.0)),
            is_finite.select(self.radius, infinity),
        )
    }

    /// A variable that both factors read puts its `ε²` into the remainder, and that lies within ½ of ½.
    #[inline(always)]
    pub fn product(self, other: Self, overlap: Option<Overlap<L>>) -> Lifted<L> {
        let mut tangent = Tangent::product(&self.ball(), &other.ball());
        if let Some(Overlap([sum, size])) = overlap {
            tangent.centre = tangent.centre + Rounded::form(sum, size).after(SMALL_VARIABLES + 2);
            tangent.remainder = tangent.remainder - Rounded::positive(size, SMALL_VARIABLES + 2);
        }
        let [first, second] = tangent.slopes;
        let head = lift(tangent, first.abs().mul_add(self.error, second.abs() * other.error));
        let first = Share { slope: first, bend: other.radius };
        (head, [first, Share { slope: second, bend: self.radius }])
    }

    #[inline(always)]
    pub fn square(self) -> Lifted<L> {
        self.lifted(Tangent::square(&self.ball()))
    }

    #[inline(always)]
    pub fn power(self, exponent: u32) -> Lifted<L> {
        self.lifted(Tangent::power(&self.ball(), exponent))
    }

    #[inline(always)]
    pub fn quotient(self, other: Self) -> Lifted<L> {
        let range = Plane::flat(self.range().div(other.range()));
        self.or_flat(other, Tangent::quotient(&range, &self.ball(), &other.ball()), &range)
    }

    /// Applies `sin`, `cos` or `exp`, or `ln` by way of its inverse.
    #[inline(always)]
    pub fn transcendental(self, function: Unary) -> Lifted<L> {
        let (whole, is_inverse) = (self.range(), function == Unary::Ln);
        let image = whole.unary(function);
        let range = Plane::flat(image);
        let (function, about, values) = if is_inverse {
            (Unary::Exp, range, image.unary(Unary::Exp))
        } else {
            (function, self.tame_ball(), image)
        };
        let tangent = Tangent::second_order(function, &about, values);
        let tangent = if is_inverse { tangent.inverse(&range, &self.ball()) } else { tangent };
        self.or_flat(self, tangent, &range)
    }

    /// The sine and the cosine, each of which is the other's slope.
    #[inline(always)]
    pub fn waves(self) -> [Lifted<L>; 2] {
        let (whole, ball) = (self.range(), self.tame_ball());
        let middle = ball.mid.up_to(ball.mid);
        let (sin, cos) = (middle.unary(Unary::Sin), middle.unary(Unary::Cos));
        let (sines, cosines) = (whole.unary(Unary::Sin), whole.unary(Unary::Cos));
        let sine = Tangent::taylor(&ball, [sin, cos, sines.neg()]);
        let sine = self.or_flat(self, sine, &Plane::flat(sines));
        let cosine = Tangent::taylor(&ball, [cos, sin.neg(), cosines.neg()]);
        [sine, self.or_flat(self, cosine, &Plane::flat(cosines))]
    }

    #[inline(always)]
    pub fn root(self) -> Lifted<L> {
        let range = Plane::flat(self.range().unary(Unary::Sqrt));
        self.or_flat(self, Tangent::square(&range).inverse(&range, &self.ball()), &range)
    }

    /// Any operation on the registers 0 and 1, in the `live` lanes one by one.
    #[inline(always)]
    pub fn rare(self, other: Self, op: Op, live: u8) -> Lifted<L> {
        let cells = [self.range().store(), other.range().store()];
        let tangent = Tangent::lane_by_lane(op, (&cells, &[self.ball(), other.ball()]), live);
        self.both_lifted(other, tangent)
    }

    /// A function of this form alone, from its expansion about `mid`.
    #[inline(always)]
    fn lifted(self, tangent: Tangent<Reals<L>, 2>) -> Lifted<L> {
        let share =
            Share { slope: tangent.slopes[0], bend: tangent.remainder.value() / self.radius };
        (lift(tangent, share.size() * self.error), [share, Share::zero()])
    }

    /// A function of two forms. A slope of zero takes nothing from its operand, even if that is not finite.
    #[inline(always)]
    fn both_lifted(self, other: Self, tangent: Tangent<Reals<L>, 2>) -> Lifted<L> {
        let ([first, second], remainder, zero) =
            (tangent.slopes, tangent.remainder.value(), Reals::all(0.0));
        let errors = (first.abs() * self.error).max(zero) + (second.abs() * other.error).max(zero);
        let shares = [
            Share { slope: first, bend: remainder / self.radius },
            Share { slope: second, bend: remainder / other.radius },
        ];
        (lift(tangent, errors), shares)
    }

    /// It takes the tangent only where that says more than the function's `range` does.
    #[inline(always)]
    fn or_flat(
        self,
        other: Self,
        tangent: Tangent<Reals<L>, 2>,
        range: &Plane<Reals<L>, 2>,
    ) -> Lifted<L> {
        let (error, zero) =
            (tangent.centre.beside(tangent.reach).radius(tangent.remainder), Reals::all(0.0));
        let is_better = error.lt(range.radius);
        let chosen = Tangent {
            centre: Rounded::exact(is_better.select(tangent.centre.value(), range.mid)),
            remainder: Rounded::positive(is_better.select(error, range.radius), 0),
            slopes: [
                is_better.select(tangent.slopes[0], zero),
                is_better.select(tangent.slopes[1], zero),
            ],
            reach: Rounded::positive(is_better.select(tangent.reach.magnitude(), zero), 0),
        };
        self.both_lifted(other, chosen)
    }
}

/// The head of a function, given what its operands' `errors` add to its own. Each slope, and the error,
/// takes at most four operations, on terms that the reach and the remainder bound.
#[inline(always)]
fn lift<L: Lanes>(tangent: Tangent<Reals<L>, 2>, errors: Reals<L>) -> Head<L> {
    let Tangent { centre, remainder, reach, .. } = tangent;
    Head {
        centre: centre.beside(reach).beside(remainder).after(4),
        error: remainder.value() + errors,
    }
}
