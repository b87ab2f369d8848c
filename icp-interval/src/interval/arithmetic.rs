//! The four operations and the piecewise-linear functions.

use super::Interval;
use crate::kernel::{self, round};
use std::iter::Sum;
use std::ops::{Add, AddAssign, Div, DivAssign, Mul, MulAssign, Neg, Sub, SubAssign};

impl Neg for Interval {
    type Output = Self;
    #[inline(always)]
    fn neg(self) -> Self {
        Self(kernel::swap(self.0))
    }
}

macro_rules! operator {
    ($Op:ident::$op:ident, $Assign:ident::$assign:ident, |$a:ident, $b:ident| $raw:expr) => {
        impl $Op for Interval {
            type Output = Self;
            #[inline(always)]
            fn $op(self, other: Self) -> Self {
                let ($a, $b) = (self.0, other.0);
                Self($raw)
            }
        }

        impl $Op<f64> for Interval {
            type Output = Self;
            #[inline(always)]
            fn $op(self, other: f64) -> Self {
                $Op::$op(self, Self::point(other))
            }
        }

        impl $Op<Interval> for f64 {
            type Output = Interval;
            #[inline(always)]
            fn $op(self, other: Interval) -> Interval {
                $Op::$op(Interval::point(self), other)
            }
        }

        impl $Assign for Interval {
            #[inline(always)]
            fn $assign(&mut self, other: Self) {
                *self = $Op::$op(*self, other);
            }
        }
    };
}

operator!(Add::add, AddAssign::add_assign, |a, b| kernel::add(a, b));
operator!(Sub::sub, SubAssign::sub_assign, |a, b| kernel::add(a, kernel::swap(b)));
operator!(Mul::mul, MulAssign::mul_assign, |a, b| kernel::mul(a, b));
operator!(Div::div, DivAssign::div_assign, |a, b| kernel::div(a, b));

impl Sum for Interval {
    fn sum<I: Iterator<Item = Self>>(addends: I) -> Self {
        addends.fold(Self::ZERO, Add::add)
    }
}

impl<'a> Sum<&'a Self> for Interval {
    fn sum<I: Iterator<Item = &'a Self>>(addends: I) -> Self {
        addends.copied().sum()
    }
}

impl Interval {
    /// `self * factor`, for a `factor` known to be positive and finite.
    #[inline(always)]
    pub(crate) fn scaled(self, factor: Self) -> Self {
        Self(kernel::scale(self.0, factor.0))
    }

    /// The reciprocal of an interval between 10⁻³⁰⁰ and 10³⁰⁰.
    #[inline(always)]
    pub(crate) fn recip_of_moderate(self) -> Self {
        let [inf, sup] = round::reciprocal_bounds(self.lo(), self.hi());
        Self::between(inf, sup)
    }

    /// The squares, which unlike `x * x` are never negative.
    #[inline(always)]
    #[must_use]
    pub fn sqr(self) -> Self {
        Self(kernel::sqr(self.0))
    }

    /// The square roots of the non-negative part.
    #[inline]
    #[must_use]
    pub fn sqrt(self) -> Self {
        Self(kernel::sqrt(self.0))
    }

    /// The hull of the reciprocals of the non-zero part.
    #[inline]
    #[must_use]
    pub fn recip(self) -> Self {
        Self::ONE / self
    }

    /// The absolute values.
    #[inline]
    #[must_use]
    pub fn abs(self) -> Self {
        Self::between(self.mig(), self.mag())
    }

    /// The lesser of a point of each.
    #[must_use]
    pub fn min(self, other: Self) -> Self {
        -(-self).max(-other)
    }

    /// The greater of a point of each.
    #[must_use]
    pub fn max(self, other: Self) -> Self {
        if self.is_empty() || other.is_empty() {
            return Self::EMPTY;
        }
        Self::between(self.lo().max(other.lo()), self.hi().max(other.hi()))
    }
}
