//! Closed intervals of reals, with the set semantics of IEEE 1788.

mod arithmetic;
mod convert;
mod display;
mod erf;
mod exponential;
mod extension;
mod gamma;
mod power;
mod reverse;
#[cfg(feature = "serde")]
pub mod saved;
mod sinc;
mod split;
mod step;
#[cfg(test)]
mod tests;
mod trigonometric;

pub use display::Digits;
pub use extension::IntervalExt;
pub(crate) use gamma::is_pole;
pub use split::{VAST, simplest, split_point, vast_sides};
pub(crate) use step::sign;

use crate::kernel::elementary::Bounds;
use crate::kernel::round::{greater, lesser};
use crate::kernel::{self, round};
use std::f64::consts;

const FROM_ONE: Interval = Interval::between(1.0, f64::INFINITY);

/// A closed, possibly unbounded, possibly empty set of real numbers.
///
/// Every operation encloses the set of its results over the points where it is defined, so
/// `sqrt` of `[-1, 4]` is `[0, 2]` and `sqrt` of `[-2, -1]` is empty.
#[derive(Clone, Copy)]
pub struct Interval(kernel::Raw);

impl Interval {
    /// The empty set.
    pub const EMPTY: Self = Self::between(f64::NAN, f64::NAN);
    /// The whole real line.
    pub const ENTIRE: Self = Self::between(f64::NEG_INFINITY, f64::INFINITY);
    /// The tightest enclosure of π.
    pub const PI: Self = Self::between(consts::PI, consts::PI.next_up());
    /// The tightest enclosure of 2π.
    pub const TAU: Self = Self::between(consts::TAU, consts::TAU.next_up());
    /// The tightest enclosure of Euler's number.
    pub const E: Self = Self::between(consts::E, consts::E.next_up());

    pub(crate) const ZERO: Self = Self::between(0.0, 0.0);
    pub(crate) const ONE: Self = Self::between(1.0, 1.0);
    pub(crate) const UNIT: Self = Self::between(-1.0, 1.0);
    pub(crate) const NON_NEGATIVE: Self = Self::between(0.0, f64::INFINITY);
    pub(crate) const NON_POSITIVE: Self = Self::between(f64::NEG_INFINITY, 0.0);
    pub(crate) const HALF_PI: Self = Self::between(consts::FRAC_PI_2, consts::FRAC_PI_2.next_up());

    /// The reals from `inf` to `sup`: empty if there are none, or if a bound is NaN.
    #[inline]
    pub const fn new(inf: f64, sup: f64) -> Self {
        if inf <= sup && inf < f64::INFINITY && sup > f64::NEG_INFINITY {
            Self::between(inf, sup)
        } else {
            Self::EMPTY
        }
    }

    /// The float `x` alone: empty if it is infinite or NaN.
    #[inline]
    pub const fn point(x: f64) -> Self {
        Self::new(x, x)
    }

    /// The caller knows that the bounds are in order, or both NaN.
    #[inline(always)]
    pub(crate) const fn between(inf: f64, sup: f64) -> Self {
        Self(kernel::pack([-inf, sup]))
    }

    /// The lower bound, NaN if empty, so that every comparison with an empty set is false.
    #[inline(always)]
    pub(crate) const fn lo(self) -> f64 {
        -kernel::unpack(self.0)[0]
    }

    /// The upper bound, NaN if empty.
    #[inline(always)]
    pub(crate) const fn hi(self) -> f64 {
        kernel::unpack(self.0)[1]
    }

    /// The lower bound; +∞ for the empty set.
    #[inline]
    pub const fn inf(self) -> f64 {
        if self.is_empty() { f64::INFINITY } else { self.lo() + 0.0 }
    }

    /// The upper bound; −∞ for the empty set.
    #[inline]
    pub const fn sup(self) -> f64 {
        if self.is_empty() { f64::NEG_INFINITY } else { self.hi() + 0.0 }
    }

    /// A finite float at the centre: 0 for the whole line, ±`f64::MAX` for a half-line, and NaN
    /// for the empty set.
    #[inline]
    pub fn mid(self) -> f64 {
        let centre = 0.5 * (self.lo() + self.hi());
        if centre.is_finite() {
            centre + 0.0
        } else if self == Self::ENTIRE {
            0.0
        } else {
            (0.5 * self.lo() + 0.5 * self.hi()).clamp(f64::MIN, f64::MAX)
        }
    }

    /// The width, rounded up; NaN for the empty set.
    #[inline]
    pub fn wid(self) -> f64 {
        round::add_up(self.hi(), -self.lo())
    }

    /// The distance from [`mid`](Self::mid) to the farther bound, rounded up; NaN if empty.
    #[inline]
    pub fn rad(self) -> f64 {
        let mid = self.mid();
        round::add_up(self.hi(), -mid).max(round::add_up(mid, -self.lo()))
    }

    /// The greatest absolute value; NaN for the empty set.
    #[inline]
    pub fn mag(self) -> f64 {
        greater(self.lo().abs(), self.hi().abs())
    }

    /// The least absolute value; NaN for the empty set.
    #[inline]
    pub fn mig(self) -> f64 {
        if self.contains(0.0) { 0.0 } else { lesser(self.lo().abs(), self.hi().abs()) }
    }

    /// Whether no real lies in it.
    #[inline]
    pub const fn is_empty(self) -> bool {
        self.hi().is_nan()
    }

    /// Whether the real `x` lies in it.
    #[inline]
    pub fn contains(self, x: f64) -> bool {
        self.lo() <= x && x <= self.hi() && x.is_finite()
    }

    /// Whether all of it lies in `other`.
    #[inline]
    pub fn is_subset(self, other: Self) -> bool {
        (other.lo() <= self.lo() && self.hi() <= other.hi()) || self.is_empty()
    }

    /// The reals in both.
    #[inline]
    #[must_use]
    pub fn intersection(self, other: Self) -> Self {
        if self.meets(other) {
            Self::between(greater(self.lo(), other.lo()), lesser(self.hi(), other.hi()))
        } else {
            Self::EMPTY
        }
    }

    /// The least interval that holds both.
    #[inline]
    #[must_use]
    pub fn hull(self, other: Self) -> Self {
        // `f64::min` and `max` skip the NaN of an empty operand.
        Self::between(self.lo().min(other.lo()), self.hi().max(other.hi()))
    }

    #[inline]
    pub(crate) fn meets(self, other: Self) -> bool {
        self.lo() <= other.hi() && other.lo() <= self.hi()
    }

    #[inline]
    pub(crate) fn is_bounded(self) -> bool {
        self.mag() < f64::INFINITY
    }

    #[inline]
    pub(crate) fn is_point(self) -> bool {
        self.lo() == self.hi()
    }

    /// The width rounded to nearest, for heuristics.
    #[inline]
    pub(crate) fn span(self) -> f64 {
        self.hi() - self.lo()
    }
}

/// The enclosure that a function of the kernel gives at one float.
fn at(function: fn(f64) -> Bounds, x: f64) -> Interval {
    let (lower, upper) = function(x);
    Interval::between(lower, upper)
}

impl PartialEq for Interval {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        kernel::unpack(self.0) == kernel::unpack(other.0) || (self.is_empty() && other.is_empty())
    }
}

impl Eq for Interval {}
