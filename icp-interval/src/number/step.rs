//! What is particular to the functions that jump: `floor`, `ceil`, `round` and `sign`.

use super::Unary;
use crate::{Interval, IntervalExt};

/// Below this size every jump, at a whole number or a half, is a float.
const EXACT_JUMPS: f64 = 1e15;

impl Unary {
    /// Whether it is constant between jumps. Each such function has whole values and never falls.
    pub fn is_step(self) -> bool {
        matches!(self, Self::Floor | Self::Ceil | Self::Round | Self::Sign)
    }

    /// For a function that rounds, encloses `f(x) − x`.
    pub fn rounding_offset(self) -> Option<Interval> {
        match self {
            Self::Floor => Some(Interval::between(-1.0, 0.0)),
            Self::Ceil => Some(Interval::between(0.0, 1.0)),
            Self::Round => Some(Interval::between(-0.5, 0.5)),
            _ => None,
        }
    }

    /// The first and the last place in `x` where a step function jumps, if it is not constant there.
    /// It has its least value on all of `x` below the first, and its greatest above the last.
    pub fn jumps(self, x: Interval) -> Option<[f64; 2]> {
        let exact = self == Self::Sign || x.mag() < EXACT_JUMPS;
        let values = (self.is_step() && exact).then(|| self.image(x))?;
        let level = |value: f64| self.level_set(Interval::point(value));
        (values.span() > 0.0).then(|| [level(values.lo()).hi(), level(values.hi()).lo()])
    }

    /// Encloses the reals at which a step function has a value in `z`.
    fn level_set(self, z: Interval) -> Interval {
        self.rounding_offset().map_or_else(|| z.sign_rev(), |offset| z.integers() - offset)
    }

    /// Only whole values are taken, so a jump across `z` leaves nothing. An interval cannot leave out
    /// the open end of a step, but that end alone is dropped.
    pub(super) fn step_preimage(self, z: Interval, x: Interval) -> Interval {
        let part = x.intersection(self.level_set(z));
        if self.image(part).meets(z) { part } else { Interval::EMPTY }
    }
}
