//! The operations that generated formulas are written in, and the kinds of number they run on.

mod affine;
mod checked;
mod exact;
mod float;
mod function;
mod op;
mod step;
#[cfg(test)]
mod tests;

pub(crate) use affine::Affine;
pub(crate) use checked::Checked;
pub use checked::Regularity;
pub use exact::Exact;
pub use function::{Binary, Unary};
pub use op::{Op, Operand, Register};

use crate::Interval;

/// Like [`std::array::from_fn`], whose closure the compiler often fails to inline. `blank` is overwritten.
#[inline(always)]
pub(crate) fn each<T: Copy, const K: usize>(blank: T, entry: impl Fn(usize) -> T) -> [T; K] {
    let mut entries = [blank; K];
    for (at, place) in entries.iter_mut().enumerate() {
        *place = entry(at);
    }
    entries
}

/// A kind of number. The function arguments are constants in generated code, so each call
/// compiles to that one function.
#[allow(missing_docs)]
pub trait Number: Copy {
    fn constant(value: Interval) -> Self;
    fn add(self, other: Self) -> Self;
    fn neg(self) -> Self;
    fn mul(self, other: Self) -> Self;
    fn div(self, other: Self) -> Self;
    /// A power with an exponent from 2 up.
    fn powi(self, exponent: u32) -> Self;
    fn unary(self, function: Unary) -> Self;
    fn binary(self, function: Binary, other: Self) -> Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        self.add(other.neg())
    }

    /// The product with a constant that is positive and finite.
    #[inline(always)]
    fn scale(self, factor: Interval) -> Self {
        self.mul(Self::constant(factor))
    }

    /// A constant that is a float.
    #[inline(always)]
    fn float(value: f64) -> Self {
        Self::constant(Interval::point(value))
    }
}

/// Numbers that are sets, so that a result can narrow the arguments. In each `_rev` method `self`
/// is the result, and what is dropped from `x` cannot give it.
#[allow(missing_docs)]
pub trait Reversible: Number {
    fn meet(self, other: Self) -> Self;
    fn mul_rev(self, factor: Self, x: Self) -> Self;
    fn powi_rev(self, exponent: u32, x: Self) -> Self;
    fn unary_rev(self, function: Unary, x: Self) -> Self;
    fn binary_rev(self, function: Binary, x: Self, y: Self) -> (Self, Self);

    /// The quotient by a constant between 10⁻³⁰⁰ and 10³⁰⁰.
    #[inline(always)]
    fn unscale(self, factor: Interval) -> Self {
        self.scale(factor.recip_of_moderate())
    }
}

impl Number for Interval {
    #[inline(always)]
    fn constant(value: Self) -> Self {
        value
    }

    #[inline]
    fn add(self, other: Self) -> Self {
        self + other
    }

    #[inline]
    fn neg(self) -> Self {
        -self
    }

    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        self * other
    }

    #[inline]
    fn div(self, other: Self) -> Self {
        self / other
    }

    #[inline(always)]
    fn scale(self, factor: Self) -> Self {
        self.scaled(factor)
    }

    #[inline(always)]
    fn powi(self, exponent: u32) -> Self {
        self.powi(exponent as i32)
    }

    #[inline]
    fn unary(self, function: Unary) -> Self {
        function.image(self)
    }

    #[inline]
    fn binary(self, function: Binary, other: Self) -> Self {
        function.image(self, other)
    }
}

impl Reversible for Interval {
    #[inline]
    fn meet(self, other: Self) -> Self {
        self.intersection(other)
    }

    fn mul_rev(self, factor: Self, x: Self) -> Self {
        self.mul_rev(factor, x)
    }

    fn powi_rev(self, exponent: u32, x: Self) -> Self {
        self.powi_rev(exponent, x)
    }

    fn unary_rev(self, function: Unary, x: Self) -> Self {
        function.preimage(self, x)
    }

    fn binary_rev(self, function: Binary, x: Self, y: Self) -> (Self, Self) {
        function.preimage(self, x, y)
    }

    #[inline]
    fn unscale(self, factor: Self) -> Self {
        self / factor
    }
}
