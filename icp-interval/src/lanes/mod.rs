//! Eight intervals at once, one in each vector lane.
//!
//! Lanes only ever contract. They differ from [`Interval`] in one way: an empty lane is any pair of
//! bounds out of order, and operations on it give arbitrary bounds. That loses nothing, because a
//! lane with an empty enclosure holds no solution.

#[cfg(kernel = "sse2")]
pub(crate) mod elementary;
mod portable;
#[cfg(kernel = "sse2")]
mod vector;

pub(crate) use portable::Portable;
#[cfg(kernel = "sse2")]
pub(crate) use vector::{Floats, Vector};

use crate::Interval;
use crate::number::Reversible;

/// The number of lanes.
pub const WIDTH: usize = 8;

/// Lanes in memory. No bound stored in one is NaN.
#[derive(Clone, Copy, Debug)]
#[repr(C, align(64))]
pub struct Pack {
    /// The lower bounds.
    pub lo: [f64; WIDTH],
    /// The upper bounds.
    pub hi: [f64; WIDTH],
}

impl Pack {
    /// Fills each lane by its number.
    #[inline]
    pub fn from_fn(lane: impl Fn(usize) -> Interval) -> Self {
        let lanes: [Interval; WIDTH] = std::array::from_fn(lane);
        Self { lo: lanes.map(Interval::inf), hi: lanes.map(Interval::sup) }
    }

    /// The interval in one lane.
    #[inline]
    pub fn lane(&self, lane: usize) -> Interval {
        Interval::new(self.lo[lane], self.hi[lane])
    }
}

/// The operations that propagation needs beyond arithmetic. A `u8` has one bit for each lane.
pub trait Lanes: Reversible {
    /// From memory.
    fn load(pack: &Pack) -> Self;
    /// To memory.
    fn store(self) -> Pack;

    /// The lanes that are not empty.
    fn occupied(self) -> u8;

    /// The lanes that lack more than `share` of their width in `before`, a superset.
    fn shrunk(self, before: Self, share: f64) -> u8;

    /// The lanes that are wider than `width`.
    fn wider_than(self, width: f64) -> u8;

    /// The hull of the chosen lanes, which must be occupied.
    fn hull(self, lanes: u8) -> Interval;

    /// `self + factor * x`, for a positive and finite `factor`.
    #[inline(always)]
    fn add_scaled(self, x: Self, factor: Interval) -> Self {
        self.add(x.scale(factor))
    }

    /// Narrows an addend with a positive coefficient, given an upper bound on its `reciprocal`.
    ///
    /// `slack` is the sum's target less its enclosure. The addend can rise above its own lower
    /// bound by no more than the upper slack, even with all the others at their lowest; and
    /// likewise downward. The slack must hold zero.
    fn within_slack(self, slack: Self, reciprocal: f64) -> Self;
}
