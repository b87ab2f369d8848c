//! `sin(x) / x`, and its first two derivatives.

use super::{FROM_ONE, Interval, at};
use crate::kernel::special;

/// The function falls on this stretch, which ends before its first minimum at 4.4934….
const FALLING: Interval = Interval::between(0.0, 4.49);

/// That minimum, −0.21723362821122…, is the least value.
const RANGE: Interval = Interval::between(-0.217_233_628_211_23, 1.0);

/// The derivative is −∫ t·sin(xt) dt over [0, 1], so it and its own derivative are at most a half
/// in size.
const SLOPES: Interval = Interval::between(-0.5, 0.5);

/// From −1 to 1, the derivative's series is within 2·10⁻¹⁸ of its sum after this many terms.
const TERMS: u32 = 9;

impl Interval {
    /// The values of `sin(x) / x`, which is 1 at zero.
    #[must_use]
    pub fn sinc(self) -> Self {
        let size = self.abs();
        let near = (-size.intersection(FALLING)).increasing(special::sinc);
        let far = size.intersection(Self::between(FALLING.hi(), f64::INFINITY));
        near.hull(far.sinc_of_large()).intersection(RANGE)
    }

    fn sinc_of_large(self) -> Self {
        if !self.is_bounded() {
            return self.sin() / self;
        }
        let slope = self.sinc_slope();
        if self.is_point() || !slope.contains(0.0) {
            return at(special::sinc, self.lo()).hull(at(special::sinc, self.hi()));
        }
        // About an extremum, the mean value form is the tighter on a narrow interval.
        (self.sin() / self)
            .intersection(at(special::sinc, self.mid()) + slope * (self - self.mid()))
    }

    pub(crate) fn sinc_slope(self) -> Self {
        let closed = |x: Self| (x.cos() - x.sin() / x) / x;
        let far = closed(self.intersection(FROM_ONE)).hull(closed(self.intersection(-FROM_ONE)));
        let near = self.intersection(Self::UNIT);
        far.hull(near * near.sinc_slope_over_small()).intersection(SLOPES)
    }

    /// The second derivative, from the equation `y″ = −y − 2y′/x` that the function satisfies.
    pub(crate) fn sinc_curvature(self) -> Self {
        let size = self.abs();
        let (near, far) = (size.intersection(Self::UNIT), size.intersection(FROM_ONE));
        let ratio = near.sinc_slope_over_small().hull(far.sinc_slope() / far);
        (-self.sinc() - 2.0 * ratio).intersection(SLOPES)
    }

    /// The derivative divided by x, whose closed form cancels near zero. The series starts with
    /// −1/3, and term k + 1 is term k times −x²/(2k(2k + 3)). The terms alternate and shrink, so
    /// each tail is between zero and its first term.
    fn sinc_slope_over_small(self) -> Self {
        if self.is_empty() {
            return self;
        }
        let square = self.sqr();
        let nest = |tail: Self, k: u32| 1.0 - square * tail / f64::from(2 * k * (2 * k + 3));
        (1..=TERMS).rev().fold(Self::between(0.0, 1.0), nest) / -3.0
    }
}
