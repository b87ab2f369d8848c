//! Exponentials, logarithms and hyperbolic functions.

use super::{FROM_ONE, Interval};
use crate::kernel::elementary::{self, Bounds};
use crate::kernel::special;

const FROM_MINUS_ONE: Interval = Interval::between(-1.0, f64::INFINITY);

impl Interval {
    /// The image under an increasing function.
    #[inline]
    pub(super) fn increasing(self, function: impl Fn(f64) -> Bounds) -> Self {
        if self.is_empty() {
            return self;
        }
        let (inf, sup) = function(self.lo());
        Self::between(inf, if self.is_point() { sup } else { function(self.hi()).1 })
    }

    fn logarithm(self, function: fn(f64) -> Bounds) -> Self {
        if self.hi() > 0.0 {
            self.intersection(Self::NON_NEGATIVE).increasing(function)
        } else {
            Self::EMPTY
        }
    }

    /// The powers of e.
    #[must_use]
    pub fn exp(self) -> Self {
        self.increasing(elementary::exp).intersection(Self::NON_NEGATIVE)
    }

    /// The powers of two.
    #[must_use]
    pub fn exp2(self) -> Self {
        self.increasing(elementary::exp2).intersection(Self::NON_NEGATIVE)
    }

    /// The powers of e less one, which keep their precision near zero.
    #[must_use]
    pub fn exp_m1(self) -> Self {
        self.increasing(special::exp_m1).intersection(FROM_MINUS_ONE)
    }

    /// The values of `ln(1 + x)` on the part above −1, which keep their precision near zero.
    #[must_use]
    pub fn ln_1p(self) -> Self {
        if self.hi() > -1.0 {
            self.intersection(FROM_MINUS_ONE).increasing(special::ln_1p)
        } else {
            Self::EMPTY
        }
    }

    /// The natural logarithms of the positive part.
    #[must_use]
    pub fn ln(self) -> Self {
        self.logarithm(elementary::ln)
    }

    /// The base-2 logarithms of the positive part.
    #[must_use]
    pub fn log2(self) -> Self {
        self.logarithm(elementary::log2)
    }

    /// The base-10 logarithms of the positive part.
    #[must_use]
    pub fn log10(self) -> Self {
        self.logarithm(elementary::log10)
    }

    /// The hyperbolic sines.
    #[must_use]
    pub fn sinh(self) -> Self {
        self.increasing(elementary::sinh)
    }

    /// The hyperbolic cosines.
    #[must_use]
    pub fn cosh(self) -> Self {
        self.abs().increasing(elementary::cosh).intersection(FROM_ONE)
    }

    /// The hyperbolic tangents.
    #[must_use]
    pub fn tanh(self) -> Self {
        self.increasing(elementary::tanh).intersection(Self::UNIT)
    }

    /// The inverse hyperbolic sines.
    #[must_use]
    pub fn asinh(self) -> Self {
        self.increasing(elementary::asinh)
    }

    /// The inverse hyperbolic cosines of the part from 1 up.
    #[must_use]
    pub fn acosh(self) -> Self {
        self.intersection(FROM_ONE).increasing(elementary::acosh)
    }

    /// The inverse hyperbolic tangents of the part strictly between −1 and 1.
    #[must_use]
    pub fn atanh(self) -> Self {
        if self.lo() < 1.0 && self.hi() > -1.0 {
            self.intersection(Self::UNIT).increasing(elementary::atanh)
        } else {
            Self::EMPTY
        }
    }
}
