//! Plain floats: one alone, or one in each lane.

use crate::kernel::round::{greater, lesser};
use std::ops::{Add, Div, Mul, Neg, Sub};

/// `f64` or [`Reals`](crate::Reals). Every operation rounds to nearest.
pub trait Real:
    Copy
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + Neg<Output = Self>
{
    /// The lanes in which a comparison holds.
    type Mask: Copy;

    /// The same float in every lane.
    fn all(x: f64) -> Self;
    /// `self * b + c`, rounded once or twice.
    fn mul_add(self, b: Self, c: Self) -> Self;
    /// The absolute value.
    fn abs(self) -> Self;
    /// The lesser, or `other` if either is NaN.
    fn min(self, other: Self) -> Self;
    /// The greater, or `other` if either is NaN.
    fn max(self, other: Self) -> Self;
    /// The comparison fails if either is NaN.
    fn lt(self, other: Self) -> Self::Mask;
    /// `yes` in the lanes of the mask, and `no` in the others.
    fn select(mask: Self::Mask, yes: Self, no: Self) -> Self;
}

impl Real for f64 {
    type Mask = bool;

    #[inline(always)]
    fn all(x: f64) -> Self {
        x
    }

    /// It is not fused, since that is a library call on a processor without the instruction.
    #[inline(always)]
    fn mul_add(self, b: Self, c: Self) -> Self {
        self * b + c
    }

    #[inline(always)]
    fn abs(self) -> Self {
        f64::abs(self)
    }

    #[inline(always)]
    fn min(self, other: Self) -> Self {
        lesser(self, other)
    }

    #[inline(always)]
    fn max(self, other: Self) -> Self {
        greater(self, other)
    }

    #[inline(always)]
    fn lt(self, other: Self) -> bool {
        self < other
    }

    #[inline(always)]
    fn select(mask: bool, yes: Self, no: Self) -> Self {
        if mask { yes } else { no }
    }
}
