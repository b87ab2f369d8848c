//! Conversions to and from [`Interval`].

use super::Interval;
use std::fmt;
use std::ops::{RangeFrom, RangeFull, RangeInclusive, RangeToInclusive};

/// The float itself, which for `0.1` is not one tenth.
impl From<f64> for Interval {
    fn from(x: f64) -> Self {
        Self::point(x)
    }
}

impl From<f32> for Interval {
    fn from(x: f32) -> Self {
        Self::point(f64::from(x))
    }
}

impl From<i32> for Interval {
    fn from(x: i32) -> Self {
        Self::point(f64::from(x))
    }
}

impl From<RangeInclusive<f64>> for Interval {
    fn from(range: RangeInclusive<f64>) -> Self {
        Self::new(*range.start(), *range.end())
    }
}

impl From<RangeInclusive<i32>> for Interval {
    fn from(range: RangeInclusive<i32>) -> Self {
        Self::new(f64::from(*range.start()), f64::from(*range.end()))
    }
}

impl From<RangeFrom<f64>> for Interval {
    fn from(range: RangeFrom<f64>) -> Self {
        Self::new(range.start, f64::INFINITY)
    }
}

impl From<RangeToInclusive<f64>> for Interval {
    fn from(range: RangeToInclusive<f64>) -> Self {
        Self::new(f64::NEG_INFINITY, range.end)
    }
}

impl From<RangeFull> for Interval {
    fn from(_: RangeFull) -> Self {
        Self::ENTIRE
    }
}

#[cfg(has_inari)]
impl From<inari::Interval> for Interval {
    fn from(x: inari::Interval) -> Self {
        Self::new(x.inf(), x.sup())
    }
}

#[cfg(has_inari)]
impl From<Interval> for inari::Interval {
    fn from(x: Interval) -> Self {
        Self::try_from((x.inf(), x.sup())).unwrap_or(Self::EMPTY)
    }
}

/// The bounds as Rust prints floats: the shortest digits that read back to the same bits.
impl fmt::Debug for Interval {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.is_empty() {
            f.write_str("[empty]")
        } else {
            write!(f, "[{:?}, {:?}]", self.inf(), self.sup())
        }
    }
}
