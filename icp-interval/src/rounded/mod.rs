//! Floats that carry a bound on their rounding error.
//!
//! This is the classical forward error analysis, done by the compiler. Take an expression in sums and
//! products, and let `M` be its value with every sign made positive. If it has `k` operations that
//! each round at most twice, it errs by at most `((1 + u)²ᵏ − 1)·(M + λ)`, where `u` is 2⁻⁵³. The least
//! normal float, `λ`, stands for underflow.

mod real;
#[cfg(test)]
mod tests;

pub use real::Real;

use crate::kernel::round::{ROUNDOFF, UNDERFLOW};
use std::ops::{Add, Mul, Neg, Sub};

/// The relative error of one operation. The excess over `2u` covers the terms of higher order and the
/// rounding of the magnitude, for up to 2⁴⁰ operations.
const STEP: f64 = 1.001 * ROUNDOFF;

/// The result of a computation in floats, with what bounds its distance from the *exact value*: the
/// result of the same computation in real numbers.
///
/// An operation costs about twice that on plain floats, and has no branch. After an overflow, the
/// error is infinite or NaN, so use a bound only in a comparison that NaN fails.
#[derive(Clone, Copy)]
pub struct Rounded<R> {
    value: R,
    magnitude: R,
    /// This is a constant in straight-line code, where it costs nothing.
    operations: i64,
}

impl<R: Real> Rounded<R> {
    /// A float that has no error.
    #[inline(always)]
    pub fn exact(value: R) -> Self {
        Self::form(value, value.abs())
    }

    /// The float nearest to some real number, such as a quotient.
    #[inline(always)]
    pub fn nearest(value: R) -> Self {
        Self::exact(value).after(1)
    }

    /// The constant of a linear form in unknowns from −1 to 1. The absolute values of the constant
    /// and the coefficients add up to at most `magnitude`. If the caller takes the coefficients
    /// through the same operations as the constant, then the error covers theirs too.
    #[inline(always)]
    pub fn form(constant: R, magnitude: R) -> Self {
        Self { value: constant, magnitude, operations: 0 }
    }

    /// The result of this many additions and multiplications of plain floats, none of them negative.
    /// No product that may have underflowed was then multiplied by more than 1.
    #[inline(always)]
    pub fn positive(value: R, operations: usize) -> Self {
        Self::form(value, value).after(operations)
    }

    /// A power, from the first up, of the real number to which `base` is the nearest float.
    #[inline(always)]
    pub fn power(base: R, exponent: u32) -> Self {
        let mut power = base;
        for bit in (0..exponent.ilog2()).rev() {
            power = if exponent >> bit & 1 == 1 { power * power * base } else { power * power };
        }
        // Each factor brings the rounding of the base, and that of at most one product.
        Self::exact(power).after(exponent as usize)
    }

    /// Leaves room for this many more operations. In particular, take a linear combination of `n`
    /// numbers in plain floats. But for underflow, it errs by at most the sum of their errors
    /// `after(n)`, each times the absolute value of its multiplier.
    #[inline(always)]
    pub fn after(self, operations: usize) -> Self {
        Self { operations: self.operations + operations as i64, ..self }
    }

    /// The same value, with an error that covers that of `other` as well.
    #[inline(always)]
    pub fn beside(self, other: Self) -> Self {
        let operations = self.operations + other.operations;
        Self { magnitude: self.magnitude + other.magnitude, operations, ..self }
    }

    /// `self * b + c`.
    #[inline(always)]
    pub fn mul_add(self, b: Self, c: Self) -> Self {
        Self {
            value: self.value.mul_add(b.value, c.value),
            magnitude: self.as_factor().mul_add(b.as_factor(), c.magnitude),
            operations: self.operations + b.operations + c.operations + 1,
        }
    }

    /// The absolute value.
    #[inline(always)]
    pub fn abs(self) -> Self {
        Self { value: self.value.abs(), ..self }
    }

    /// The magnitude in a product, which multiplies the error of an earlier underflow too.
    #[inline(always)]
    fn as_factor(self) -> R {
        if self.operations == 0 { self.magnitude } else { self.magnitude + R::all(UNDERFLOW) }
    }

    /// The float that was computed.
    #[inline(always)]
    pub fn value(self) -> R {
        self.value
    }

    /// What the computation gives with every sign made positive.
    #[inline(always)]
    pub fn magnitude(self) -> R {
        self.magnitude
    }

    /// A bound on the distance between the value and the exact value.
    #[inline(always)]
    pub fn error(self) -> R {
        self.magnitude.mul_add(Self::relative_error(self.operations), R::all(UNDERFLOW))
    }

    /// A radius about the value that takes in all within the exact `spread` of the exact value.
    #[inline(always)]
    pub fn radius(self, spread: Self) -> R {
        let relative = Self::relative_error(self.operations.max(spread.operations));
        (self.magnitude + spread.magnitude).mul_add(relative, spread.value + R::all(UNDERFLOW))
    }

    /// The ends of an interval that takes in the same.
    #[inline(always)]
    pub fn bounds(self, spread: Self) -> [R; 2] {
        let radius = self.radius(spread);
        [self.value - radius, self.value + radius]
    }

    /// A lower bound on the exact value.
    #[inline(always)]
    pub fn lower(self) -> R {
        self.value - self.error()
    }

    /// An upper bound on the exact value.
    #[inline(always)]
    pub fn upper(self) -> R {
        self.value + self.error()
    }

    /// The two further operations are those that turn the error into a radius or a bound.
    #[inline(always)]
    fn relative_error(operations: i64) -> R {
        R::all((operations + 2) as f64 * STEP)
    }
}

impl<R: Real> Neg for Rounded<R> {
    type Output = Self;
    #[inline(always)]
    fn neg(self) -> Self {
        Self { value: -self.value, ..self }
    }
}

impl<R: Real> Add for Rounded<R> {
    type Output = Self;
    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self { value: self.value + other.value, ..self.beside(other).after(1) }
    }
}

impl<R: Real> Sub for Rounded<R> {
    type Output = Self;
    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self { value: self.value - other.value, ..self.beside(other).after(1) }
    }
}

impl<R: Real> Mul for Rounded<R> {
    type Output = Self;
    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        Self {
            value: self.value * other.value,
            magnitude: self.as_factor() * other.as_factor(),
            operations: self.operations + other.operations + 1,
        }
    }
}
