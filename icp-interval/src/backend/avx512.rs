//! Eight floats in one AVX-512 register. Each instruction names its rounding, which is exact.

use super::{entry_points, intrinsics};
use crate::lanes::{Floats, WIDTH};
use std::arch::x86_64::*;
use std::mem::transmute;

#[derive(Clone, Copy)]
pub(super) struct Avx512(__m512d);

entry_points!(Avx512, "avx512f", "avx512dq", "avx512vl", "avx2", "fma", "bmi1", "bmi2");

const UP: i32 = _MM_FROUND_TO_POS_INF | _MM_FROUND_NO_EXC;
const DOWN: i32 = _MM_FROUND_TO_NEG_INF | _MM_FROUND_NO_EXC;

/// For `fixupimm`: both kinds of NaN become +0, and everything else passes.
const NAN_TO_ZERO: i64 = 0x1111_1188;

impl Avx512 {
    intrinsics! {
        fn nan_to_zero(a: __m512d) -> Self {
            Self(_mm512_fixupimm_pd::<0>(a, a, _mm512_set1_epi64(NAN_TO_ZERO)))
        }
    }
}

impl Floats for Avx512 {
    type Mask = __mmask8;

    #[inline(always)]
    fn bits(mask: u8) -> u8 {
        mask
    }

    intrinsics! {
        fn splat(x: f64) -> Self { Self(_mm512_set1_pd(x)) }
        fn load(x: [f64; WIDTH]) -> Self { Self(transmute::<[f64; WIDTH], __m512d>(x)) }
        fn store(self: Self) -> [f64; WIDTH] { transmute::<__m512d, [f64; WIDTH]>(self.0) }

        fn add(self: Self, b: Self) -> Self { Self(_mm512_add_pd(self.0, b.0)) }
        fn sub(self: Self, b: Self) -> Self { Self(_mm512_sub_pd(self.0, b.0)) }
        fn mul(self: Self, b: Self) -> Self { Self(_mm512_mul_pd(self.0, b.0)) }
        fn div(self: Self, b: Self) -> Self { Self(_mm512_div_pd(self.0, b.0)) }
        fn fma(self: Self, b: Self, c: Self) -> Self { Self(_mm512_fmadd_pd(self.0, b.0, c.0)) }
        fn neg(self: Self) -> Self { Self(_mm512_xor_pd(self.0, _mm512_set1_pd(-0.0))) }
        fn abs(self: Self) -> Self { Self(_mm512_abs_pd(self.0)) }
        fn min(self: Self, b: Self) -> Self { Self(_mm512_min_pd(self.0, b.0)) }
        fn max(self: Self, b: Self) -> Self { Self(_mm512_max_pd(self.0, b.0)) }
        fn floor(self: Self) -> Self { Self(_mm512_roundscale_pd::<DOWN>(self.0)) }
        fn times_power_of_two(self: Self, k: Self) -> Self { Self(_mm512_scalef_pd(self.0, k.0)) }
        fn exponent(self: Self) -> Self { Self(_mm512_getexp_pd(self.0)) }

        fn add_up(self: Self, b: Self) -> Self { Self(_mm512_add_round_pd::<UP>(self.0, b.0)) }
        fn add_down(self: Self, b: Self) -> Self { Self(_mm512_add_round_pd::<DOWN>(self.0, b.0)) }
        fn sub_up(self: Self, b: Self) -> Self { Self(_mm512_sub_round_pd::<UP>(self.0, b.0)) }
        fn sub_down(self: Self, b: Self) -> Self { Self(_mm512_sub_round_pd::<DOWN>(self.0, b.0)) }
        fn mul_up(self: Self, b: Self) -> Self {
            Self::nan_to_zero(_mm512_mul_round_pd::<UP>(self.0, b.0))
        }
        fn mul_down(self: Self, b: Self) -> Self {
            Self::nan_to_zero(_mm512_mul_round_pd::<DOWN>(self.0, b.0))
        }
        fn fma_up(self: Self, b: Self, c: Self) -> Self {
            Self(_mm512_fmadd_round_pd::<UP>(self.0, b.0, c.0))
        }
        fn fma_down(self: Self, b: Self, c: Self) -> Self {
            Self(_mm512_fmadd_round_pd::<DOWN>(self.0, b.0, c.0))
        }
        fn div_up(self: Self, b: Self) -> Self { Self(_mm512_div_round_pd::<UP>(self.0, b.0)) }
        fn div_down(self: Self, b: Self) -> Self { Self(_mm512_div_round_pd::<DOWN>(self.0, b.0)) }
        fn sqrt_up(self: Self) -> Self { Self(_mm512_sqrt_round_pd::<UP>(self.0)) }
        fn sqrt_down(self: Self) -> Self { Self(_mm512_sqrt_round_pd::<DOWN>(self.0)) }

        fn lt(self: Self, b: Self) -> u8 { _mm512_cmp_pd_mask::<_CMP_LT_OQ>(self.0, b.0) }
        fn le(self: Self, b: Self) -> u8 { _mm512_cmp_pd_mask::<_CMP_LE_OQ>(self.0, b.0) }
        fn select(mask: u8, yes: Self, no: Self) -> Self {
            Self(_mm512_mask_blend_pd(mask, no.0, yes.0))
        }
        fn least(self: Self, lanes: u8) -> f64 { _mm512_mask_reduce_min_pd(lanes, self.0) }
    }
}
