//! Complex variables and parameters, as users read and give them.

use crate::Interval;
use icp_interval::{Digits, IntervalExt};
use std::fmt;

/// A complex variable or parameter: a rectangle in the plane, with an [`Interval`] for each part.
///
/// In [`Problem::domain_mut`](crate::Problem::domain_mut) and its kin, each part is a reference.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Complex<T = Interval> {
    /// The real part.
    pub re: T,
    /// The imaginary part.
    pub im: T,
}

impl Complex {
    /// From two numbers, ranges or intervals.
    pub fn new(re: impl Into<Interval>, im: impl Into<Interval>) -> Self {
        Self { re: re.into(), im: im.into() }
    }

    /// Encloses the modulus.
    pub fn abs(self) -> Interval {
        self.re.hypot(self.im)
    }

    /// Encloses the principal argument. Across the negative reals that is all of −π to π.
    pub fn arg(self) -> Interval {
        self.im.atan2(self.re)
    }

    /// Whether it holds the number `re + im·i`.
    pub fn contains(self, re: f64, im: f64) -> bool {
        self.re.contains(re) && self.im.contains(im)
    }

    pub(crate) fn to_decimal(self, digits: Digits) -> String {
        let (sign, size) = if self.im.sup() < 0.0 { ('-', -self.im) } else { ('+', self.im) };
        format!("{} {sign} {}i", self.re.to_decimal(digits), size.to_decimal(digits))
    }
}

impl<T> From<[T; 2]> for Complex<T> {
    /// The real part comes first.
    fn from([re, im]: [T; 2]) -> Self {
        Self { re, im }
    }
}

impl From<f64> for Complex {
    fn from(re: f64) -> Self {
        Self::new(re, 0)
    }
}

/// Each part prints as an [`Interval`] does, as in `[0.5, 0.6] - [1.1, 1.2]i`.
impl fmt::Display for Complex {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.to_decimal(Digits::asked(f).unwrap_or(Digits::ALL)))
    }
}
