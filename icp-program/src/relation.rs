//! Which values of a constraint's function satisfy it.

use super::Relation;
use icp_interval::{Interval, IntervalExt};

/// The tests of an enclosure against a relation.
pub trait RelationExt: Copy {
    /// The closure of the values that satisfy it.
    fn target(self) -> Interval;
    /// Whether some value in `f` satisfies it.
    fn admits(self, f: Interval) -> bool;
    /// Whether `f` is not empty and all its values satisfy it.
    fn holds(self, f: Interval) -> bool;
}

impl RelationExt for Relation {
    #[inline]
    fn target(self) -> Interval {
        if self == Self::Equal { Interval::ZERO } else { Interval::NON_POSITIVE }
    }

    #[inline]
    fn admits(self, f: Interval) -> bool {
        match self {
            Self::Equal => f.lo() <= 0.0 && f.hi() >= 0.0,
            Self::LessOrEqual => f.lo() <= 0.0,
            Self::Less => f.lo() < 0.0,
            _ => unreachable!("{self:?} has no test"),
        }
    }

    #[inline]
    fn holds(self, f: Interval) -> bool {
        match self {
            Self::Equal => f == Interval::ZERO,
            Self::LessOrEqual => f.hi() <= 0.0,
            Self::Less => f.hi() < 0.0,
            _ => unreachable!("{self:?} has no test"),
        }
    }
}
