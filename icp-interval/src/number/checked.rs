//! Intervals that remember how well behaved the functions were that made them.

use super::{Binary, Number, Unary};
use crate::Interval;

/// What is proved of a function over a whole box. Each level includes those before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Regularity {
    /// Nothing: it may be undefined somewhere.
    Partial,
    /// It has a value everywhere.
    Defined,
    /// It has no jump, so a change of sign shows a zero.
    Continuous,
    /// The derivative's enclosure holds every slope, so the mean value theorem applies.
    Lipschitz,
    /// It is continuously differentiable.
    Smooth,
}

/// An enclosure, and the least regularity of the operations behind it.
#[derive(Clone, Copy)]
pub(crate) struct Checked(pub(crate) Interval, pub(crate) Regularity);

impl Checked {
    pub(crate) fn all<const K: usize>(inputs: [Interval; K]) -> [Self; K] {
        inputs.map(Self::constant)
    }

    fn with(self, other: Self, value: Interval, step: Regularity) -> Self {
        Self(value, self.1.min(other.1).min(step))
    }
}

impl Number for Checked {
    #[inline]
    fn constant(value: Interval) -> Self {
        Self(value, Regularity::Smooth)
    }

    fn add(self, other: Self) -> Self {
        self.with(other, self.0 + other.0, Regularity::Smooth)
    }

    #[inline]
    fn neg(self) -> Self {
        Self(-self.0, self.1)
    }

    fn mul(self, other: Self) -> Self {
        self.with(other, self.0 * other.0, Regularity::Smooth)
    }

    fn div(self, other: Self) -> Self {
        self.with(other, self.0 / other.0, Unary::Recip.regularity(other.0))
    }

    fn powi(self, exponent: u32) -> Self {
        Self(Number::powi(self.0, exponent), self.1)
    }

    fn unary(self, function: Unary) -> Self {
        self.with(self, function.image(self.0), function.regularity(self.0))
    }

    fn binary(self, function: Binary, other: Self) -> Self {
        self.with(other, function.image(self.0, other.0), function.regularity(self.0, other.0))
    }
}
