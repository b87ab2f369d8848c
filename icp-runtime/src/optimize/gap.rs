//! When an optimum's value is known well enough, with logic or without.

use crate::Interval;
use icp_interval::IntervalExt;
use icp_interval::tables::Sense;

/// With no lower bound, a value below this counts as unbounded.
pub(super) const BOUNDLESS: f64 = -1e100;

/// Turns a value of the objective as it is written into one of the objective inside, or back.
pub(super) fn signed(sense: Sense, value: Interval) -> Interval {
    if sense == Sense::Maximize { -value } else { value }
}

/// The width at which a value is known well enough. It only grows as the value narrows.
#[inline]
pub(super) fn allowance(gap: f64, value: Interval) -> f64 {
    (gap * value.mig().max(1.0)).min(f64::MAX)
}

#[inline]
pub(crate) fn is_settled(gap: f64, value: Interval) -> bool {
    value.is_empty() || value.wid() <= allowance(gap, value)
}

/// The share of the wanted digits that are known.
pub(super) fn explored(gap: f64, value: Interval) -> f64 {
    let digits = (value.span() / value.mig().max(1.0)).ln() / gap.ln();
    match () {
        () if is_settled(gap, value) => 1.0,
        () if digits > 0.0 => digits.min(1.0),
        () => 0.0,
    }
}
