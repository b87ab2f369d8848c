//! Eight floats in two AVX2 registers, rounded to nearest and pushed outward.

use super::{entry_points, intrinsics};
use crate::kernel::round::{ROUNDOFF, UNDERFLOW};
use crate::lanes::{EXPONENT_BIAS, Floats, SHIFTER, WIDTH, rounded_outward};
use std::arch::x86_64::*;
use std::mem::transmute;
use std::ops::{BitAnd, BitOr, Not};

/// Floats, or as a mask, all bits set in each chosen lane.
#[derive(Clone, Copy)]
pub(super) struct Avx2([__m256d; 2]);

entry_points!(Avx2, "avx2", "fma", "bmi1", "bmi2");

/// Applies an intrinsic to both halves.
macro_rules! halves {
    ($function:expr, $($arg:expr),+) => {
        Avx2([$function($($arg.0[0]),+), $function($($arg.0[1]),+)])
    };
}

impl Avx2 {
    const FUSED: bool = true;

    intrinsics! {
        fn nonzero(self: Self) -> Self {
            halves!(_mm256_cmp_pd::<_CMP_NEQ_UQ>, self, Self::splat(0.0))
        }
        fn sqrt(self: Self) -> Self { halves!(_mm256_sqrt_pd, self) }
    }
}

impl BitAnd for Avx2 {
    type Output = Self;
    intrinsics! { fn bitand(self: Self, b: Self) -> Self { halves!(_mm256_and_pd, self, b) } }
}

impl BitOr for Avx2 {
    type Output = Self;
    intrinsics! { fn bitor(self: Self, b: Self) -> Self { halves!(_mm256_or_pd, self, b) } }
}

impl Not for Avx2 {
    type Output = Self;
    intrinsics! {
        fn not(self: Self) -> Self {
            halves!(_mm256_xor_pd, self, Self::splat(f64::from_bits(u64::MAX)))
        }
    }
}

impl Floats for Avx2 {
    type Mask = Self;

    rounded_outward!();

    intrinsics! {
        fn splat(x: f64) -> Self { Self([_mm256_set1_pd(x); 2]) }
        fn load(x: [f64; WIDTH]) -> Self { Self(transmute::<[f64; WIDTH], [__m256d; 2]>(x)) }
        fn store(self: Self) -> [f64; WIDTH] { transmute::<[__m256d; 2], [f64; WIDTH]>(self.0) }

        fn add(self: Self, b: Self) -> Self { halves!(_mm256_add_pd, self, b) }
        fn sub(self: Self, b: Self) -> Self { halves!(_mm256_sub_pd, self, b) }
        fn mul(self: Self, b: Self) -> Self { halves!(_mm256_mul_pd, self, b) }
        fn div(self: Self, b: Self) -> Self { halves!(_mm256_div_pd, self, b) }
        fn fma(self: Self, b: Self, c: Self) -> Self { halves!(_mm256_fmadd_pd, self, b, c) }
        fn neg(self: Self) -> Self { halves!(_mm256_xor_pd, self, Self::splat(-0.0)) }
        fn abs(self: Self) -> Self { halves!(_mm256_andnot_pd, Self::splat(-0.0), self) }
        fn min(self: Self, b: Self) -> Self { halves!(_mm256_min_pd, self, b) }
        fn max(self: Self, b: Self) -> Self { halves!(_mm256_max_pd, self, b) }
        fn floor(self: Self) -> Self { halves!(_mm256_floor_pd, self) }

        fn times_power_of_two(self: Self, k: Self) -> Self {
            let mut power = k.add(Self::splat(SHIFTER + EXPONENT_BIAS));
            for half in &mut power.0 {
                *half = _mm256_castsi256_pd(_mm256_slli_epi64::<52>(_mm256_castpd_si256(*half)));
            }
            self.mul(power)
        }

        fn exponent(self: Self) -> Self {
            let mut biased = self;
            for half in &mut biased.0 {
                *half = _mm256_castsi256_pd(_mm256_srli_epi64::<52>(_mm256_castpd_si256(*half)));
            }
            (biased | Self::splat(SHIFTER)).sub(Self::splat(SHIFTER + EXPONENT_BIAS))
        }

        fn lt(self: Self, b: Self) -> Self { halves!(_mm256_cmp_pd::<_CMP_LT_OQ>, self, b) }
        fn le(self: Self, b: Self) -> Self { halves!(_mm256_cmp_pd::<_CMP_LE_OQ>, self, b) }
        fn select(mask: Self, yes: Self, no: Self) -> Self {
            halves!(_mm256_blendv_pd, no, yes, mask)
        }
        fn bits(mask: Self) -> u8 {
            (_mm256_movemask_pd(mask.0[0]) | _mm256_movemask_pd(mask.0[1]) << 4) as u8
        }

        fn least(self: Self, lanes: u8) -> f64 {
            let lanes = _mm256_set1_epi64x(i64::from(lanes));
            let chosen = Self([
                _mm256_castsi256_pd(_mm256_sllv_epi64(lanes, _mm256_setr_epi64x(63, 62, 61, 60))),
                _mm256_castsi256_pd(_mm256_sllv_epi64(lanes, _mm256_setr_epi64x(59, 58, 57, 56))),
            ]);
            let [low, high] = Self::select(chosen, self, Self::splat(f64::INFINITY)).0;
            let four = _mm256_min_pd(low, high);
            let two = _mm_min_pd(_mm256_castpd256_pd128(four), _mm256_extractf128_pd::<1>(four));
            _mm_cvtsd_f64(_mm_min_pd(two, _mm_unpackhi_pd(two, two)))
        }
    }
}
