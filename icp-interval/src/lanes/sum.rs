//! Sums of multiples of lanes, and what a sum's target leaves of each addend.

use crate::Interval;
use crate::kernel::round::{ROUNDOFF, UNDERFLOW};

/// The size of a coefficient, between 10⁻³⁰⁰ and 10³⁰⁰.
#[derive(Clone, Copy, Debug)]
pub struct Weight {
    /// Its enclosure.
    pub size: Interval,
    /// A float in that.
    pub nearest: f64,
    /// The error of `nearest`, with that of rounding the whole sum, for each unit of the addend.
    pub doubt: f64,
    /// An upper bound on `1 / size`.
    pub reciprocal: f64,
}

impl Weight {
    /// The weight of one coefficient in a sum of this many `addends`.
    pub fn new(size: Interval, addends: usize) -> Self {
        let reciprocal = if size == Interval::ONE { 1.0 } else { size.recip().hi() };
        let doubt = size.wid() + Self::rounding(addends) * size.hi();
        Self { size, nearest: size.mid(), doubt, reciprocal }
    }

    /// The relative error of such a sum. It is twice the classical bound, which also covers adding
    /// up the errors and taking them off.
    #[inline(always)]
    pub fn rounding(addends: usize) -> f64 {
        (addends + 4) as f64 * ROUNDOFF
    }

    /// A slack that does not underflow when it is divided by this.
    pub fn floor(&self) -> f64 {
        UNDERFLOW * self.size.hi().max(1.0)
    }
}

/// A sum that is being added up. It means nothing in a lane where its total is not bounded.
pub trait Summation: Copy {
    /// Its addends.
    type Lanes;
    /// How far the sum may rise above its least value, and fall below its greatest.
    type Slack: Copy;

    /// Starts a sum at its constant. `rounding` is the sum's [`Weight::rounding`].
    fn begin(constant: Interval, rounding: f64) -> Self;
    /// Adds a multiple of `x`.
    fn include(self, x: Self::Lanes, weight: &Weight) -> Self;
    /// The enclosure of the sum.
    fn total(self) -> Self::Lanes;

    /// Takes the part of the total that is `allowed`, the greatest [`Weight::floor`], and the share
    /// of its width that an addend must lose for that to count as a change.
    fn slack(self, allowed: Self::Lanes, floor: f64, share: f64) -> Self::Slack;
    /// The slack for addends that were negated.
    fn mirrored(slack: Self::Slack) -> Self::Slack;
    /// Narrows an addend, and gives the lanes in which it changed. It can rise above its own lower
    /// bound by no more than the slack, even with all the others at their lowest; and likewise
    /// downward.
    fn narrow(slack: Self::Slack, x: Self::Lanes, weight: &Weight) -> (Self::Lanes, u8);
}
