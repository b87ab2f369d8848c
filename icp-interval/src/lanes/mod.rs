//! Eight intervals at once, one in each vector lane.
//!
//! Lanes only ever contract. They differ from [`Interval`] in one way: an empty lane is any pair of
//! bounds out of order, and operations on it give arbitrary bounds. That loses nothing, because a
//! lane with an empty enclosure holds no solution.

#![cfg_attr(kernel = "inari", allow(dead_code, reason = "of the vectors, it uses only the floats"))]

pub(crate) mod elementary;
mod floats;
mod portable;
mod reals;
mod running;
mod scalar;
mod sum;
mod vector;

pub(crate) use floats::Floats;
#[cfg(kernel = "sse2")]
pub(crate) use floats::{EXPONENT_BIAS, SHIFTER, rounded_outward};
#[cfg(not(kernel = "inari"))]
pub(crate) use portable::Portable;
pub use reals::{Chosen, Reals};
pub(crate) use scalar::Scalar;
#[cfg(kernel = "inari")]
pub(crate) use scalar::Scalar as Portable;
pub use sum::{Summation, Weight};
#[cfg(kernel = "sse2")]
pub(crate) use vector::Vector;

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
    /// A sum of such lanes that is being added up.
    type Sum: Summation<Lanes = Self>;
    /// What their [`Reals`] are made of.
    type Floats: Floats;

    /// Reads the lanes from memory.
    fn load(pack: &Pack) -> Self;
    /// Writes the lanes to memory.
    fn store(self) -> Pack;

    /// The lanes that are not empty.
    fn occupied(self) -> u8;

    /// The lanes that lack more than `share` of their width in `before`, a superset.
    fn shrunk(self, before: Self, share: f64) -> u8;

    /// The lanes that are narrower than `width`.
    fn narrower_than(self, width: f64) -> u8;

    /// The hull of the chosen lanes, which must be occupied.
    fn hull(self, lanes: u8) -> Interval;

    /// `self + factor * x`, for a positive and finite `factor`.
    #[inline(always)]
    fn add_scaled(self, x: Self, factor: Interval) -> Self {
        self.add(x.scale(factor))
    }
}
