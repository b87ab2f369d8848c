//! An interval with its derivative. A function's slope, taken of one, gives its second derivative.

use icp_interval::{Binary, Interval, IntervalExt, Number, Regularity, Unary};

#[derive(Clone, Copy)]
pub(crate) struct Dual {
    pub(crate) value: Interval,
    pub(crate) rate: Interval,
}

impl Dual {
    pub(crate) fn new(value: Interval, rate: Interval) -> Self {
        Self { value, rate }
    }

    /// The chain rule: what this number adds to the derivative of a function of it, which has this
    /// regularity and slope.
    fn through(self, regularity: Regularity, slope: impl FnOnce() -> Interval) -> Interval {
        match regularity {
            _ if self.rate == Interval::ZERO => Interval::ZERO,
            Regularity::Smooth => self.rate * slope(),
            _ => Interval::ENTIRE,
        }
    }
}

impl Number for Dual {
    fn constant(value: Interval) -> Self {
        Self::new(value, Interval::ZERO)
    }

    #[inline(never)]
    fn add(self, other: Self) -> Self {
        Self::new(self.value + other.value, self.rate + other.rate)
    }

    fn neg(self) -> Self {
        Self::new(-self.value, -self.rate)
    }

    #[inline(never)]
    fn mul(self, other: Self) -> Self {
        Self::new(self.value * other.value, self.rate * other.value + self.value * other.rate)
    }

    #[inline(never)]
    fn div(self, other: Self) -> Self {
        self.mul(other.unary(Unary::Recip))
    }

    #[inline(never)]
    fn powi(self, exponent: u32) -> Self {
        let slope = self.value.powi(exponent as i32 - 1) * f64::from(exponent);
        Self::new(Number::powi(self.value, exponent), self.rate * slope)
    }

    #[inline(never)]
    fn unary(self, function: Unary) -> Self {
        let (x, value) = (self.value, function.image(self.value));
        Self::new(value, self.through(function.regularity(x), || function.slope(x, value)))
    }

    #[inline(never)]
    fn binary(self, function: Binary, other: Self) -> Self {
        let (x, y) = (self.value, other.value);
        let (value, regularity) = (function.image(x, y), function.regularity(x, y));
        let first = self.through(regularity, || function.first_slope(x, y, value));
        Self::new(value, first + other.through(regularity, || function.second_slope(x, y, value)))
    }
}
