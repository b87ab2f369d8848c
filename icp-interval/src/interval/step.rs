//! Functions that are constant between jumps. None of them falls, and each is exact on floats.

use super::Interval;

impl Interval {
    fn stepped(self, function: fn(f64) -> f64) -> Self {
        Self::between(function(self.lo()), function(self.hi()))
    }

    /// The hull of the greatest integers that are not above its points.
    #[must_use]
    pub fn floor(self) -> Self {
        self.stepped(f64::floor)
    }

    /// The hull of the least integers that are not below its points.
    #[must_use]
    pub fn ceil(self) -> Self {
        self.stepped(f64::ceil)
    }

    /// The hull of the nearest integers. A tie goes away from zero, as in [`f64::round`].
    #[must_use]
    pub fn round(self) -> Self {
        self.stepped(f64::round)
    }

    /// The hull of the signs: −1, 1, and 0 at zero.
    #[must_use]
    pub fn sign(self) -> Self {
        self.stepped(sign)
    }

    /// Encloses the reals whose sign lies in `self`.
    pub(crate) fn sign_rev(self) -> Self {
        let side = |sign: f64, part: Self| if self.contains(sign) { part } else { Self::EMPTY };
        side(-1.0, Self::NON_POSITIVE)
            .hull(side(0.0, Self::ZERO))
            .hull(side(1.0, Self::NON_NEGATIVE))
    }

    /// The slopes of the secants of a step function whose values are `self`. Those across a jump
    /// have no upper bound.
    pub(crate) fn step_slope(self) -> Self {
        match self {
            _ if self.is_empty() => self,
            _ if self.is_point() => Self::ZERO,
            _ => Self::NON_NEGATIVE,
        }
    }
}

/// Unlike `f64::signum`, it is 0 at zero.
pub(crate) fn sign(x: f64) -> f64 {
    if x == 0.0 { 0.0 } else { x.signum() }
}
