//! The error function and its complement.

use super::Interval;
use crate::kernel::elementary::{Bounds, widen};
use crate::kernel::special;

const ERFC_RANGE: Interval = Interval::between(0.0, 2.0);

impl Interval {
    /// The values of the error function.
    #[must_use]
    pub fn erf(self) -> Self {
        self.increasing(special::erf).intersection(Self::UNIT)
    }

    /// The values of `1 - erf`, which keep their precision far into the tail.
    #[must_use]
    pub fn erfc(self) -> Self {
        (-self).increasing(mirrored_erfc).intersection(ERFC_RANGE)
    }

    pub(crate) fn erf_rev(self) -> Self {
        self.increasing_rev(Self::UNIT, special::erf, pxfm::f_erfinv)
    }

    pub(crate) fn erfc_rev(self) -> Self {
        -self.increasing_rev(ERFC_RANGE, mirrored_erfc, |z| -pxfm::f_erfcinv(z))
    }

    /// The preimage under a function that rises through the interior of `range`. Nothing is assumed of
    /// `inverse`: it proposes each bound, which stands only if the function there is beyond `self`.
    fn increasing_rev(
        self,
        range: Self,
        function: fn(f64) -> Bounds,
        inverse: fn(f64) -> f64,
    ) -> Self {
        if !(self.lo() < range.hi() && range.lo() < self.hi()) {
            return Self::EMPTY;
        }
        // Each `widen` makes room for one error: the enclosure's width, and the inverse's own.
        let inf = widen(inverse(widen(widen(self.lo()).0).0)).0;
        let sup = widen(inverse(widen(widen(self.hi()).1).1)).1;
        Self::between(
            if function(inf).1 <= self.lo() { inf } else { f64::NEG_INFINITY },
            if function(sup).0 >= self.hi() { sup } else { f64::INFINITY },
        )
    }
}

/// `erfc(−x)`, which rises.
fn mirrored_erfc(x: f64) -> Bounds {
    special::erfc(-x)
}
