//! Circular functions and their inverses.
//!
//! Extrema and poles are found from the signs of `sin` and `cos` at the bounds. Those signs are
//! right for every float, however large, because the point functions have a small relative error.

use super::Interval;
use crate::kernel::elementary::{self, Bounds};

impl Interval {
    /// The image under `sin` or `cos`, given the sign of the derivative at a point.
    fn wave(self, value: fn(f64) -> Bounds, slope: fn(f64) -> f64) -> Self {
        if self.is_empty() {
            return self;
        }
        let at = |x: f64| {
            let (lower, upper) = value(x);
            Self::between(lower.max(-1.0), upper.min(1.0))
        };
        if self.is_point() {
            return at(self.lo());
        }
        let width = self.wid();
        if width > Self::TAU.lo() {
            return Self::UNIT;
        }
        // Narrower than 2π, it holds one extremum if the slope changes sign, and else none or two.
        let ends = || at(self.lo()).hull(at(self.hi()));
        match (slope(self.lo()), slope(self.hi())) {
            (first, last) if first > 0.0 && last < 0.0 => ends().hull(Self::ONE),
            (first, last) if first < 0.0 && last > 0.0 => ends().hull(-Self::ONE),
            _ if width > Self::PI.lo() => Self::UNIT,
            _ => ends(),
        }
    }

    /// The sines.
    #[must_use]
    pub fn sin(self) -> Self {
        self.wave(elementary::sin, cos_sign)
    }

    /// The cosines.
    #[must_use]
    pub fn cos(self) -> Self {
        self.wave(elementary::cos, |x| -sin_sign(x))
    }

    /// Whether it is certain that no odd multiple of π/2 lies in it.
    pub(crate) fn avoids_tan_poles(self) -> bool {
        self.wid() <= Self::PI.lo() && (cos_sign(self.lo()) > 0.0) == (cos_sign(self.hi()) > 0.0)
    }

    /// The hull of the tangents, which is the whole line across a pole.
    #[must_use]
    pub fn tan(self) -> Self {
        if self.is_empty() || self.avoids_tan_poles() {
            self.increasing(elementary::tan)
        } else {
            Self::ENTIRE
        }
    }

    /// The inverse sines of the part from −1 to 1.
    #[must_use]
    pub fn asin(self) -> Self {
        self.intersection(Self::UNIT).increasing(elementary::asin)
    }

    /// The inverse cosines of the part from −1 to 1.
    #[must_use]
    pub fn acos(self) -> Self {
        (-self).intersection(Self::UNIT).increasing(|x| elementary::acos(-x))
    }

    /// The inverse tangents.
    #[must_use]
    pub fn atan(self) -> Self {
        self.increasing(elementary::atan)
    }

    /// The angles in (−π, π] of the points `(x, self)` other than the origin.
    #[must_use]
    pub fn atan2(self, x: Self) -> Self {
        if self.is_empty() || x.is_empty() {
            return Self::EMPTY;
        }
        let circle = Self::PI.hull(-Self::PI);
        if x.lo() < 0.0 && self.lo() < 0.0 && self.hi() >= 0.0 {
            return circle;
        }
        // Off the cut, the angle is monotone along each edge, so its extremes are at the corners.
        // Beside the origin it takes the values of the neighbouring corners.
        let mut angles = Self::EMPTY;
        for y in [self.lo(), self.hi()] {
            for x in [x.lo(), x.hi()].into_iter().filter(|&x| x != 0.0 || y != 0.0) {
                let (lower, upper) = elementary::atan2(y, x);
                angles = angles.hull(Self::between(lower, upper));
            }
        }
        angles.intersection(circle)
    }
}

/// A number with the sign of `sin x`. Below π in size, `x` itself is one.
fn sin_sign(x: f64) -> f64 {
    if x.abs() < 3.0 { x } else { elementary::sin(x).0 }
}

/// A number with the sign of `cos x`. The ranges stop short of its zeros at π/2 and 3π/2.
fn cos_sign(x: f64) -> f64 {
    match x.abs() {
        ..1.57 => 1.0,
        1.58..4.71 => -1.0,
        _ => elementary::cos(x).0,
    }
}
