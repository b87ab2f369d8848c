//! When an optimum's value is known well enough, with logic or without.

use crate::Interval;
use icp_interval::IntervalExt;
use icp_interval::tables::Sense;

/// Turns a value of the objective as it is written into one of the objective that is minimised, or back.
pub(super) fn signed(sense: Sense, value: Interval) -> Interval {
    if sense == Sense::Maximize { -value } else { value }
}

/// How well the value is to be known.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Gap {
    /// The width as a share of the value.
    pub(crate) relative: f64,
    /// A width that is enough for any value, if the user has given one.
    pub(crate) absolute: Option<f64>,
}

impl Gap {
    /// The width at which a value is known well enough. It only grows as the value narrows.
    #[inline]
    pub(super) fn allowance(self, value: Interval) -> f64 {
        (self.relative * value.mig()).max(self.absolute.unwrap_or(self.relative)).min(f64::MAX)
    }

    #[inline]
    pub(crate) fn is_settled(self, value: Interval) -> bool {
        value.is_empty() || value.wid() <= self.allowance(value)
    }

    /// The share of an incumbent's unit to which a search goes on while it can. The default absolute
    /// width knows nothing of the objective's size, and would let any point pass for a small one.
    pub(super) fn share_of_unit(self) -> f64 {
        if self.absolute.is_some() { f64::INFINITY } else { self.relative }
    }

    pub(super) fn times(self, share: f64) -> Self {
        Self { relative: share * self.relative, absolute: self.absolute.map(|own| share * own) }
    }

    /// The share of the wanted digits that are known.
    pub(super) fn explored(self, value: Interval) -> f64 {
        let size = value.mig().max(1.0);
        let digits = (value.span() / size).ln() / (self.allowance(value) / size).ln();
        match () {
            () if self.is_settled(value) => 1.0,
            () if digits > 0.0 => digits.min(1.0),
            () => 0.0,
        }
    }
}
