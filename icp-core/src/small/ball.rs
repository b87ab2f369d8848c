//! Intervals as a midpoint and a radius, in which a combination with float multipliers is cheap.

use icp_interval::{Interval, IntervalExt, Real, Rounded};

/// The reals within `radius` of `mid`. It says nothing unless both are finite.
#[derive(Clone, Copy)]
pub(super) struct Ball {
    pub(super) mid: f64,
    pub(super) radius: f64,
}

impl Ball {
    #[inline(always)]
    pub(super) fn zero() -> Self {
        Self { mid: 0.0, radius: 0.0 }
    }

    /// Encloses `Σ multipliers[i] · balls[i]`.
    #[inline(always)]
    pub(super) fn combination(multipliers: &[f64], balls: &[Self]) -> Self {
        let (mut mid, mut radius) = (Rounded::exact(0.0), Rounded::exact(0.0));
        for at in 0..multipliers.len() {
            let (multiplier, ball) = (multipliers[at], balls[at]);
            mid = Rounded::exact(multiplier).mul_add(Rounded::exact(ball.mid), mid);
            let size = Rounded::positive(multiplier.abs(), 0);
            radius = size.mul_add(Rounded::positive(ball.radius, 0), radius);
        }
        Self { mid: mid.value(), radius: mid.radius(radius) }
    }

    /// The greatest absolute value in it.
    #[inline(always)]
    pub(super) fn magnitude(self) -> Rounded<f64> {
        Rounded::positive(self.mid.abs() + self.radius, 1)
    }

    /// The ball of an empty or unbounded interval has a radius that is NaN or infinite.
    #[inline(always)]
    pub(super) fn of(x: Interval) -> Self {
        let mid = 0.5 * (x.lo() + x.hi());
        Self { mid, radius: Rounded::positive(Real::max(x.hi() - mid, mid - x.lo()), 1).upper() }
    }
}
