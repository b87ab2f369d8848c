//! What the solver needs of an interval, beyond what users get.

use super::{Digits, Interval};

/// A public inherent method would shadow one of the same name in a user's extension trait. So
/// these are private to this crate, and other crates reach them through this trait, which `icp`
/// does not export.
pub trait IntervalExt: Copy {
    /// `[0, 0]`.
    const ZERO: Interval = Interval::ZERO;
    /// `[1, 1]`.
    const ONE: Interval = Interval::ONE;
    /// `[-1, 1]`.
    const UNIT: Interval = Interval::UNIT;
    /// From zero up.
    const NON_NEGATIVE: Interval = Interval::NON_NEGATIVE;
    /// From zero down.
    const NON_POSITIVE: Interval = Interval::NON_POSITIVE;

    /// [`Interval::new`] without its check: the caller knows that the bounds are in order, or both NaN.
    fn between(inf: f64, sup: f64) -> Self;
    /// The lower bound, NaN if empty, so that every comparison with an empty set is false.
    fn lo(self) -> f64;
    /// The upper bound, NaN if empty.
    fn hi(self) -> f64;
    /// The width rounded to nearest, for heuristics.
    fn span(self) -> f64;
    /// Whether some real lies in both.
    fn meets(self, other: Self) -> bool;
    /// Whether it is non-empty and strictly inside `other`, which makes it bounded.
    fn is_interior(self, other: Self) -> bool;
    /// Whether it is non-empty and both bounds are finite.
    fn is_bounded(self) -> bool;
    /// Whether it is one float.
    fn is_point(self) -> bool;
    /// The hull of the whole numbers in it.
    fn integers(self) -> Self;
    /// `self * factor`, for a `factor` known to be positive and finite.
    fn scaled(self, factor: Self) -> Self;
    /// Encloses the points of `x` whose product with some point of `factor` lies in `self`.
    fn mul_rev(self, factor: Self, x: Self) -> Self;
    /// Its bounds in decimal, rounded outward.
    fn to_decimal(self, digits: Digits) -> String;
}

/// In this crate the path names the inherent method, so none of these calls itself.
macro_rules! forward {
    ($(fn $name:ident($($argument:ident: $kind:ty),*) -> $output:ty;)*) => {$(
        #[inline(always)]
        fn $name(self, $($argument: $kind),*) -> $output {
            Interval::$name(self, $($argument),*)
        }
    )*};
}

impl IntervalExt for Interval {
    forward! {
        fn lo() -> f64;
        fn hi() -> f64;
        fn span() -> f64;
        fn meets(other: Self) -> bool;
        fn is_bounded() -> bool;
        fn is_point() -> bool;
        fn scaled(factor: Self) -> Self;
        fn mul_rev(factor: Self, x: Self) -> Self;
        fn to_decimal(digits: Digits) -> String;
    }

    #[inline(always)]
    fn between(inf: f64, sup: f64) -> Self {
        Interval::between(inf, sup)
    }

    #[inline]
    fn is_interior(self, other: Self) -> bool {
        other.lo() < self.lo() && self.hi() < other.hi()
    }

    #[inline]
    fn integers(self) -> Self {
        Self::new(self.lo().ceil(), self.hi().floor())
    }
}
