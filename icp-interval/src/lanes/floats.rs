//! What a backend provides: eight floats, with directed rounding.

use super::WIDTH;
use super::elementary::Compiled;
use std::ops::{BitAnd, BitOr, Not};

/// 2⁵²: adding it to a smaller number rounds that to a whole one, and leaves it in the low bits.
pub(crate) const SHIFTER: f64 = 4_503_599_627_370_496.0;

/// What a float's exponent field holds for 2⁰.
pub(crate) const EXPONENT_BIAS: f64 = 1023.0;

/// Eight floats. Operations without a direction in their name round to nearest.
pub trait Floats: Copy + Compiled {
    type Mask: Copy
        + BitAnd<Output = Self::Mask>
        + BitOr<Output = Self::Mask>
        + Not<Output = Self::Mask>;

    fn splat(x: f64) -> Self;
    fn load(x: [f64; WIDTH]) -> Self;
    fn store(self) -> [f64; WIDTH];

    fn add(self, b: Self) -> Self;
    fn sub(self, b: Self) -> Self;
    fn mul(self, b: Self) -> Self;
    fn div(self, b: Self) -> Self;
    /// `self * b + c`, rounded once or twice.
    fn fma(self, b: Self, c: Self) -> Self;
    fn neg(self) -> Self;
    fn abs(self) -> Self;
    /// Gives `b` if either is NaN, as does `max`.
    fn min(self, b: Self) -> Self;
    fn max(self, b: Self) -> Self;
    fn floor(self) -> Self;
    /// `self * 2^k`, for whole `k` from −1022 to 1023.
    fn times_power_of_two(self, k: Self) -> Self;
    /// `floor(log2(self))`, for a positive normal float.
    fn exponent(self) -> Self;

    fn add_up(self, b: Self) -> Self;
    fn add_down(self, b: Self) -> Self;
    fn sub_up(self, b: Self) -> Self;
    fn sub_down(self, b: Self) -> Self;
    /// Zero times infinity is zero, here and in `mul_down`.
    fn mul_up(self, b: Self) -> Self;
    fn mul_down(self, b: Self) -> Self;
    /// `self * b + c` rounded up. Here and in `fma_down`, `b` must be positive and finite.
    fn fma_up(self, b: Self, c: Self) -> Self;
    fn fma_down(self, b: Self, c: Self) -> Self;
    fn div_up(self, b: Self) -> Self;
    fn div_down(self, b: Self) -> Self;
    fn sqrt_up(self) -> Self;
    fn sqrt_down(self) -> Self;

    fn lt(self, b: Self) -> Self::Mask;
    fn le(self, b: Self) -> Self::Mask;
    fn select(mask: Self::Mask, yes: Self, no: Self) -> Self;
    fn bits(mask: Self::Mask) -> u8;
    /// The least of the chosen lanes.
    fn least(self, lanes: u8) -> f64;

    #[inline(always)]
    fn is_negative(self) -> Self::Mask {
        self.lt(Self::splat(0.0))
    }

    #[inline(always)]
    fn is_positive(self) -> Self::Mask {
        Self::splat(0.0).lt(self)
    }
}

/// The directed operations of [`Floats`], for a backend that rounds to nearest only. Its masks are
/// floats with all bits set or none, and it has the methods `nonzero` and `sqrt`.
macro_rules! rounded_outward {
    () => {
        rounded_outward!(add_up, sub_up, mul_up, fma_up, div_up, max, f64::MIN, ROUNDOFF);
        rounded_outward!(add_down, sub_down, mul_down, fma_down, div_down, min, f64::MAX, -ROUNDOFF);

        #[inline(always)]
        fn sqrt_up(self) -> Self {
            self.sqrt().mul(Self::splat(1.0 + 2.0 * ROUNDOFF))
        }

        #[inline(always)]
        fn sqrt_down(self) -> Self {
            self.sqrt().mul(Self::splat(1.0 - 2.0 * ROUNDOFF))
        }
    };

    // A float beyond whatever rounded to `$x`, unless that underflowed. An overflow the other way
    // stands for a finite value. A NaN survives, as the second operand.
    (@beyond $x:expr, $clamp:ident, $last:expr, $step:expr) => {{
        let finite = Self::splat($last).$clamp($x);
        finite.abs().fma(Self::splat($step), finite)
    }};

    // The same, with a `$floor` that covers underflow in the lanes where it can occur.
    (@beyond $x:expr, $floor:expr, $clamp:ident, $last:expr, $step:expr) => {{
        let finite = Self::splat($last).$clamp($x);
        let floor = Self::splat(UNDERFLOW.copysign($step)) & $floor;
        finite.add(finite.abs().fma(Self::splat($step), floor))
    }};

    ($add:ident, $sub:ident, $mul:ident, $fma:ident, $div:ident, $($way:tt)+) => {
        /// A sum that underflows is exact, so zero stays zero.
        #[inline(always)]
        fn $add(self, b: Self) -> Self {
            rounded_outward!(@beyond self.add(b), $($way)+)
        }

        #[inline(always)]
        fn $sub(self, b: Self) -> Self {
            rounded_outward!(@beyond self.sub(b), $($way)+)
        }

        #[inline(always)]
        fn $mul(self, b: Self) -> Self {
            let all = Self::splat(f64::from_bits(u64::MAX));
            rounded_outward!(@beyond self.mul(b), all, $($way)+) & self.nonzero() & b.nonzero()
        }

        #[inline(always)]
        fn $fma(self, b: Self, c: Self) -> Self {
            if Self::FUSED {
                rounded_outward!(@beyond self.fma(b, c), self.nonzero(), $($way)+)
            } else {
                rounded_outward!(@beyond self.mul(b), self.nonzero(), $($way)+).$add(c)
            }
        }

        #[inline(always)]
        fn $div(self, b: Self) -> Self {
            let quotient = self.div(b);
            let beyond = rounded_outward!(@beyond quotient, self.nonzero(), $($way)+);
            Self::select(b.nonzero(), beyond, quotient)
        }
    };
}

pub(crate) use rounded_outward;
