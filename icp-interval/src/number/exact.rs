//! Intervals that stay points for as long as every result is a float.
//!
//! The kernel widens every product. That is no good for showing that a residual is exactly zero,
//! which is what proves a root at an integer or on the edge of a domain.

use super::{Binary, Number, Unary};
use crate::Interval;
use crate::kernel::round::exact_product;

/// Beyond this, only the powers of 0, 1 and −1 could be found exact, so the products are not tried.
const LARGEST_EXPONENT: u32 = 1024;

/// An interval whose operations are exact wherever floats allow.
#[derive(Clone, Copy)]
pub struct Exact(pub Interval);

impl Exact {
    pub(crate) fn all<const K: usize>(inputs: [Interval; K]) -> [Self; K] {
        inputs.map(Self)
    }

    fn as_float(self) -> Option<f64> {
        self.0.is_point().then(|| self.0.hi())
    }

    /// The float at the middle of `enclosure` if `verify` accepts it, and `enclosure` otherwise.
    fn snap(enclosure: Interval, verify: impl Fn(Self) -> bool) -> Self {
        let guess = Self(Interval::point(enclosure.mid()));
        if verify(guess) { guess } else { Self(enclosure) }
    }

    /// Each end is exact if it can be, or else `t <= 7` would not hold on all of `6..=7`.
    fn times(self, factor: f64) -> Self {
        if factor.abs() == 1.0 {
            return if factor < 0.0 { self.neg() } else { self };
        }
        let (x, widened) = (self.0, self.0 * Interval::point(factor));
        let [lo, hi] = if factor < 0.0 { [x.hi(), x.lo()] } else { [x.lo(), x.hi()] };
        let lo = exact_product(lo, factor).unwrap_or(widened.lo());
        let hi = exact_product(hi, factor).unwrap_or(widened.hi());
        Self(Interval::new(lo, hi))
    }

    fn equals(self, other: Self) -> bool {
        self.0.is_point() && self.0 == other.0
    }
}

impl Number for Exact {
    #[inline]
    fn constant(value: Interval) -> Self {
        Self(value)
    }

    #[inline]
    fn add(self, other: Self) -> Self {
        Self(self.0 + other.0)
    }

    #[inline]
    fn neg(self) -> Self {
        Self(-self.0)
    }

    fn mul(self, other: Self) -> Self {
        match (self.as_float(), other.as_float()) {
            (Some(factor), _) => other.times(factor),
            (_, Some(factor)) => self.times(factor),
            _ => Self(self.0 * other.0),
        }
    }

    fn div(self, other: Self) -> Self {
        let guess = Self(Interval::point(self.0.mid() / other.0.mid()));
        if other.0.is_point() && guess.mul(other).equals(self) {
            guess
        } else {
            Self(self.0 / other.0)
        }
    }

    fn powi(self, exponent: u32) -> Self {
        let exact = self
            .as_float()
            .filter(|_| exponent <= LARGEST_EXPONENT)
            .and_then(|base| (1..exponent).try_fold(base, |power, _| exact_product(power, base)));
        Self(exact.map_or_else(|| Number::powi(self.0, exponent), Interval::point))
    }

    fn unary(self, function: Unary) -> Self {
        let image = function.image(self.0);
        match function {
            Unary::Recip => Self::float(1.0).div(self),
            Unary::Cbrt => Self::snap(image, |root| root.powi(3).equals(self)),
            _ => Self(image),
        }
    }

    fn binary(self, function: Binary, other: Self) -> Self {
        let image = function.image(self.0, other.0);
        match (function, other.as_float()) {
            (Binary::Hypot, _) => {
                Self::snap(image, |length| length.powi(2).equals(self.powi(2).add(other.powi(2))))
            }
            (Binary::Pow, Some(exponent))
                if (0.5..=f64::from(LARGEST_EXPONENT)).contains(&exponent.abs())
                    && (2.0 * exponent).fract() == 0.0 =>
            {
                let power = match exponent.fract() == 0.0 {
                    true => self.powi(exponent.abs() as u32),
                    false => Self(self.0.sqrt()).powi((2.0 * exponent.abs()) as u32),
                };
                let power = if exponent < 0.0 { power.unary(Unary::Recip) } else { power };
                Self(image.intersection(power.0))
            }
            _ => Self(image),
        }
    }
}
