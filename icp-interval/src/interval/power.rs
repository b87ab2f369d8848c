//! Powers and roots.

use super::Interval;
use crate::kernel::elementary::{self, Bounds};
use crate::kernel::round::{mul_down, mul_up};

/// Up to this exponent, repeated products are quicker than `pow` and nearly as tight.
const SMALL_EXPONENT: i32 = 6;

/// Bounds on `x` to the `exponent`, for `x >= 0` and `exponent >= 1`.
#[inline]
fn power(x: f64, exponent: i32) -> Bounds {
    if exponent > SMALL_EXPONENT || cfg!(kernel = "inari") {
        return elementary::pow(x, f64::from(exponent));
    }
    (1..exponent).fold((x, x), |(lower, upper), _| (mul_down(lower, x), mul_up(upper, x)))
}

/// Extends bounds on a function of `x >= 0` to the odd function of any `x`.
#[inline]
fn odd(x: f64, function: impl Fn(f64) -> Bounds) -> Bounds {
    let (lower, upper) = function(x.abs());
    if x < 0.0 { (-upper, -lower) } else { (lower, upper) }
}

impl Interval {
    /// Whole powers, which are defined for negative bases too. Any base to the 0 is 1.
    #[inline]
    #[must_use]
    pub fn powi(self, exponent: i32) -> Self {
        let by_products = !cfg!(kernel = "inari");
        match exponent {
            2 => self.sqr(),
            // Across zero, this product would be wider than the cubes.
            3 if by_products && (self.lo() >= 0.0 || self.hi() <= 0.0) => self.sqr() * self,
            4 if by_products => self.sqr().sqr(),
            _ => self.any_power(exponent),
        }
    }

    fn any_power(self, exponent: i32) -> Self {
        match exponent {
            _ if self.is_empty() => self,
            0 => Self::ONE,
            1.. if exponent % 2 == 0 => self.abs().increasing(|x| power(x, exponent)),
            1.. => self.increasing(|x| odd(x, |x| power(x, exponent))),
            _ => {
                let exponent_set = Self::from(exponent);
                let mirrored = (-self).pow(exponent_set);
                self.pow(exponent_set).hull(if exponent % 2 == 0 { mirrored } else { -mirrored })
            }
        }
    }

    /// IEEE 1788 `pow`: defined for a positive base, and for a zero base with a positive exponent.
    #[must_use]
    pub fn pow(self, exponent: Self) -> Self {
        let base = self.intersection(Self::NON_NEGATIVE);
        if base.is_empty() || exponent.is_empty() {
            return Self::EMPTY;
        }
        if base.hi() == 0.0 {
            return if exponent.hi() > 0.0 { Self::ZERO } else { Self::EMPTY };
        }
        // The power is monotone in each argument, so its extremes are at the corners.
        let edge = |y: f64| {
            let (at_inf, at_sup) = (elementary::pow(base.lo(), y), elementary::pow(base.hi(), y));
            Self::between(at_inf.0.min(at_sup.0), at_inf.1.max(at_sup.1))
        };
        let first = edge(exponent.lo());
        if exponent.is_point() { first } else { first.hull(edge(exponent.hi())) }
    }

    /// The real cube roots.
    #[must_use]
    pub fn cbrt(self) -> Self {
        self.increasing(elementary::cbrt)
    }

    /// The lengths of the vectors with one coordinate from each.
    #[must_use]
    pub fn hypot(self, other: Self) -> Self {
        if self.is_empty() || other.is_empty() {
            return Self::EMPTY;
        }
        let least = elementary::hypot(self.mig(), other.mig()).0;
        Self::between(least.max(0.0), elementary::hypot(self.mag(), other.mag()).1)
    }

    /// The non-negative roots, of a degree from 2 up, of the non-negative part.
    pub(crate) fn root(self, degree: u32) -> Self {
        match degree {
            2 => self.sqrt(),
            3 => self.intersection(Self::NON_NEGATIVE).cbrt(),
            4 => self.sqrt().sqrt(),
            _ => self.pow(Self::point(f64::from(degree)).recip()),
        }
    }
}
