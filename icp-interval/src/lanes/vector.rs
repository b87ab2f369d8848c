//! Interval arithmetic without branches, on any backend that can round eight floats.

use super::floats::Floats;
use super::running::RunningSum;
use super::{Lanes, Pack, Scalar};
use crate::Interval;
use crate::number::{Binary, Number, Reversible, Unary};

/// Eight intervals, as their lower bounds and their upper bounds.
#[derive(Clone, Copy)]
pub(crate) struct Vector<F> {
    pub(super) lo: F,
    pub(super) hi: F,
}

impl<F: Floats> Vector<F> {
    #[inline(always)]
    pub(super) fn select(mask: F::Mask, yes: Self, no: Self) -> Self {
        Self { lo: F::select(mask, yes.lo, no.lo), hi: F::select(mask, yes.hi, no.hi) }
    }

    #[inline(always)]
    pub(super) fn abs(self) -> Self {
        Self { lo: self.lo.max(self.hi.neg()).max(F::splat(0.0)), hi: self.hi.max(self.lo.neg()) }
    }

    /// Drops from `x` the open gap between `self.hi` and `self.lo`, where a bound lies in it.
    #[inline(always)]
    fn outside_gap(self, x: Self) -> Self {
        let no_left = self.hi.le(F::splat(f64::NEG_INFINITY));
        let no_right = F::splat(f64::INFINITY).le(self.lo);
        Self {
            lo: F::select(self.hi.lt(x.lo) | no_left, self.lo.max(x.lo), x.lo),
            hi: F::select(x.hi.lt(self.lo) | no_right, self.hi.min(x.hi), x.hi),
        }
    }

    /// The points of `x` whose absolute value lies in `self`, which is not negative.
    #[inline(always)]
    pub(super) fn abs_rev(self, x: Self) -> Self {
        let outer = Self { lo: self.hi.neg(), hi: self.hi }.meet(x);
        Self { lo: self.lo, hi: self.lo.neg() }.outside_gap(outer)
    }

    /// The roots of the non-negative part.
    #[inline(always)]
    pub(super) fn sqrt(self) -> Self {
        let hi = F::select(self.hi.is_negative(), F::splat(f64::NEG_INFINITY), self.hi.sqrt_up());
        Self { lo: self.lo.max(F::splat(0.0)).sqrt_down(), hi }
    }

    /// The absolute value of each bound, as a point.
    #[inline(always)]
    pub(super) fn sizes(self) -> [Self; 2] {
        [
            Self { lo: self.lo.abs(), hi: self.lo.abs() },
            Self { lo: self.hi.abs(), hi: self.hi.abs() },
        ]
    }

    /// The image under an odd increasing function, from its enclosures at the two `sizes`.
    #[inline(always)]
    pub(super) fn odd(self, at_lo: Self, at_hi: Self) -> Self {
        Self {
            lo: F::select(self.lo.is_negative(), at_lo.hi.neg(), at_lo.lo),
            hi: F::select(self.hi.is_negative(), at_hi.lo.neg(), at_hi.hi),
        }
    }

    /// A power of non-negative bounds, by squaring.
    #[inline(always)]
    fn power(self, exponent: u32) -> Self {
        let mut power = self;
        for bit in (0..exponent.ilog2()).rev() {
            power = Self { lo: power.lo.mul_down(power.lo), hi: power.hi.mul_up(power.hi) };
            if exponent >> bit & 1 == 1 {
                power = Self { lo: power.lo.mul_down(self.lo), hi: power.hi.mul_up(self.hi) };
            }
            // Outward rounding may cross zero on underflow, and the next square needs it not to.
            power.lo = power.lo.max(F::splat(0.0));
        }
        power
    }

    #[inline(always)]
    fn scalar(self) -> Scalar {
        Scalar::load(&self.store())
    }

    #[inline(always)]
    fn from_scalar(lanes: Scalar) -> Self {
        Self::load(&lanes.store())
    }
}

impl<F: Floats> Number for Vector<F> {
    #[inline(always)]
    fn constant(value: Interval) -> Self {
        Self { lo: F::splat(value.lo()), hi: F::splat(value.hi()) }
    }

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self { lo: self.lo.add_down(other.lo), hi: self.hi.add_up(other.hi) }
    }

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self { lo: self.lo.sub_down(other.hi), hi: self.hi.sub_up(other.lo) }
    }

    #[inline(always)]
    fn neg(self) -> Self {
        Self { lo: self.hi.neg(), hi: self.lo.neg() }
    }

    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        // The sign of each bound of `self` says which bound of `other` gives which extreme.
        let flipped = Self { lo: other.hi, hi: other.lo };
        let for_lo = Self::select(self.lo.is_negative(), flipped, other);
        let for_hi = Self::select(self.hi.is_negative(), flipped, other);
        Self {
            lo: self.lo.mul_down(for_lo.lo).min(self.hi.mul_down(for_hi.lo)),
            hi: self.lo.mul_up(for_lo.hi).max(self.hi.mul_up(for_hi.hi)),
        }
    }

    #[inline(always)]
    fn scale(self, factor: Interval) -> Self {
        Self::float(0.0).add_scaled(self, factor)
    }

    #[inline(always)]
    fn div(self, other: Self) -> Self {
        self.mul_rev(other, Self::constant(Interval::ENTIRE))
    }

    #[inline(always)]
    fn powi(self, exponent: u32) -> Self {
        if exponent.is_multiple_of(2) {
            return self.abs().power(exponent);
        }
        let [lo, hi] = self.sizes();
        self.odd(lo.power(exponent), hi.power(exponent))
    }

    #[inline(always)]
    fn unary(self, function: Unary) -> Self {
        match function {
            Unary::Abs => self.abs(),
            Unary::Sqrt => self.sqrt(),
            Unary::Recip => Self::float(1.0).div(self),
            _ => Self::load(&F::image(function, &self.store())),
        }
    }

    #[inline(always)]
    fn binary(self, function: Binary, other: Self) -> Self {
        Self::from_scalar(self.scalar().binary(function, other.scalar()))
    }
}

impl<F: Floats> Reversible for Vector<F> {
    /// A NaN bound of `self` gives way to that of `other`.
    #[inline(always)]
    fn meet(self, other: Self) -> Self {
        Self { lo: self.lo.max(other.lo), hi: self.hi.min(other.hi) }
    }

    /// The three cases are computed together, and each lane selects its own.
    ///
    /// | factor | product | `x` lies |
    /// |---|---|---|
    /// | excludes 0 | any | between two quotients |
    /// | holds 0 | excludes 0 | outside the gap between two quotients |
    /// | holds 0 | holds 0 | anywhere |
    #[inline(always)]
    fn mul_rev(self, factor: Self, x: Self) -> Self {
        let signed = factor.lo.is_positive() | factor.hi.is_negative();
        // Negating both makes the factor positive in the first case, the product in the second.
        let flip = factor.hi.is_negative() | (!signed & self.hi.is_negative());
        let z = Self::select(flip, self.neg(), self);
        let y = Self::select(flip, factor.neg(), factor);
        let upper_divisor = F::select(z.hi.is_negative(), y.hi, y.lo).abs();
        let quotients = Self {
            lo: z.lo.div_down(F::select(z.lo.is_negative(), y.lo, y.hi).abs()),
            hi: F::select(signed, z.hi, z.lo.neg()).div_up(upper_divisor),
        };
        let unsigned = Self::select(z.lo.is_positive(), quotients.outside_gap(x), x);
        Self::select(signed, quotients.meet(x), unsigned)
    }

    #[inline(always)]
    fn powi_rev(self, exponent: u32, x: Self) -> Self {
        match exponent {
            2 => self.sqrt().abs_rev(x),
            4 => self.sqrt().sqrt().abs_rev(x),
            _ if exponent.is_multiple_of(2) => {
                let size = Self { lo: self.lo.max(F::splat(0.0)), hi: self.hi };
                Self::load(&F::root(&size.store(), exponent)).abs_rev(x)
            }
            _ => Self::load(&F::root(&self.store(), exponent)).meet(x),
        }
    }

    #[inline(always)]
    fn unary_rev(self, function: Unary, x: Self) -> Self {
        let size = Self { lo: self.lo.max(F::splat(0.0)), hi: self.hi };
        match function {
            Unary::Abs => size.abs_rev(x),
            Unary::Sqrt => size.power(2).meet(x),
            Unary::Recip => Self::float(1.0).mul_rev(self, x),
            _ => Self::load(&F::preimage(function, &self.store(), &x.store())),
        }
    }

    #[inline(always)]
    fn binary_rev(self, function: Binary, x: Self, y: Self) -> (Self, Self) {
        let (x, y) = self.scalar().binary_rev(function, x.scalar(), y.scalar());
        (Self::from_scalar(x), Self::from_scalar(y))
    }
}

impl<F: Floats> Lanes for Vector<F> {
    type Sum = RunningSum<F>;
    type Floats = F;

    #[inline(always)]
    fn load(pack: &Pack) -> Self {
        Self { lo: F::load(pack.lo), hi: F::load(pack.hi) }
    }

    #[inline(always)]
    fn store(self) -> Pack {
        Pack { lo: self.lo.store(), hi: self.hi.store() }
    }

    #[inline(always)]
    fn occupied(self) -> u8 {
        // The difference is NaN for two equal infinities, which hold no real.
        F::bits(F::splat(0.0).le(self.hi.sub(self.lo)))
    }

    #[inline(always)]
    fn shrunk(self, before: Self, share: f64) -> u8 {
        let least = before.hi.sub(before.lo).min(F::splat(f64::MAX)).mul(F::splat(share));
        F::bits(least.lt(self.lo.sub(before.lo)) | least.lt(before.hi.sub(self.hi)))
    }

    #[inline(always)]
    fn narrower_than(self, width: f64) -> u8 {
        F::bits(self.hi.sub(self.lo).lt(F::splat(width)))
    }

    #[inline(always)]
    fn hull(self, lanes: u8) -> Interval {
        Interval::between(self.lo.least(lanes), -self.hi.neg().least(lanes))
    }

    #[inline(always)]
    fn add_scaled(self, x: Self, factor: Interval) -> Self {
        let (least, greatest) = (F::splat(factor.lo()), F::splat(factor.hi()));
        Self {
            lo: x.lo.fma_down(F::select(x.lo.is_negative(), greatest, least), self.lo),
            hi: x.hi.fma_up(F::select(x.hi.is_negative(), least, greatest), self.hi),
        }
    }
}
