//! The default kernel on x86-64: both bounds in one register, rounded to nearest and stepped
//! outward. SSE2 is part of the architecture, so it needs no flags.

use super::plain;
use std::arch::x86_64::*;
use std::mem::transmute;

pub(crate) type Raw = __m128d;

#[inline(always)]
pub(crate) const fn pack(bounds: [f64; 2]) -> Raw {
    // SAFETY: both types are two floats, and every bit pattern is valid for each.
    unsafe { transmute(bounds) }
}

#[inline(always)]
pub(crate) const fn unpack(a: Raw) -> [f64; 2] {
    // SAFETY: as in `pack`.
    unsafe { transmute(a) }
}

#[inline(always)]
pub(crate) fn swap(a: Raw) -> Raw {
    // SAFETY: the build script selects this module only where SSE2 is enabled.
    unsafe { _mm_shuffle_pd::<1>(a, a) }
}

/// What to add to the bits of a non-zero float to reach the next one up: 1, or −1 if negative.
#[inline(always)]
fn step(a: Raw) -> __m128i {
    // SAFETY: as in `swap`.
    unsafe { _mm_or_si128(_mm_castpd_si128(_mm_cmplt_pd(a, _mm_setzero_pd())), _mm_set1_epi64x(1)) }
}

/// The tightest sum: `round::add_up` on both bounds.
#[inline(always)]
pub(crate) fn add(a: Raw, b: Raw) -> Raw {
    // SAFETY: as in `swap`.
    unsafe {
        let sum = _mm_add_pd(a, b);
        let low =
            _mm_or_pd(_mm_cmplt_pd(_mm_sub_pd(sum, a), b), _mm_cmplt_pd(_mm_sub_pd(sum, b), a));
        let step = _mm_and_si128(step(sum), _mm_castpd_si128(low));
        _mm_castsi128_pd(_mm_add_epi64(_mm_castpd_si128(sum), step))
    }
}

/// Steps both bounds outward, unless one is zero or infinite, or is marked in `suspect`. A NaN
/// must be marked.
#[inline(always)]
fn step_ordinary(nearest: Raw, suspect: Raw) -> Option<Raw> {
    // SAFETY: as in `swap`.
    unsafe {
        // Doubling leaves exactly zero and the infinities unchanged.
        let special = _mm_cmpeq_pd(nearest, _mm_add_pd(nearest, nearest));
        let stepped = _mm_castsi128_pd(_mm_add_epi64(_mm_castpd_si128(nearest), step(nearest)));
        (_mm_movemask_pd(_mm_or_pd(suspect, special)) == 0).then_some(stepped)
    }
}

#[cold]
#[inline(never)]
fn mul_rare(a: Raw, b: Raw) -> Raw {
    pack(plain::mul(unpack(a), unpack(b)))
}

/// The product from its `nearest` bounds, of which one is not ordinary. Mostly that is a zero, as many
/// domains have. It is exact if no bound of a factor is tiny or vast, and then it stays.
#[cold]
#[inline(never)]
fn mul_at_zero(a: Raw, b: Raw, nearest: Raw) -> Raw {
    // SAFETY: as in `swap`.
    unsafe {
        let is_moderate = |x: Raw| {
            let size = _mm_andnot_pd(_mm_set1_pd(-0.0), x);
            let is_zero = _mm_cmpeq_pd(size, _mm_setzero_pd());
            let is_not_tiny = _mm_or_pd(is_zero, _mm_cmplt_pd(_mm_set1_pd(1e-150), size));
            _mm_and_pd(is_not_tiny, _mm_cmplt_pd(size, _mm_set1_pd(1e150)))
        };
        if _mm_movemask_pd(_mm_and_pd(is_moderate(a), is_moderate(b))) != 0b11 {
            return mul_rare(a, b);
        }
        let stepped = _mm_castsi128_pd(_mm_add_epi64(_mm_castpd_si128(nearest), step(nearest)));
        _mm_and_pd(_mm_cmpneq_pd(nearest, _mm_setzero_pd()), stepped)
    }
}

#[inline(always)]
pub(crate) fn mul(a: Raw, b: Raw) -> Raw {
    // SAFETY: as in `swap`.
    unsafe {
        // Rounding to nearest is symmetric, so four products serve both bounds.
        let (aligned, crossed) = (_mm_mul_pd(a, b), _mm_mul_pd(a, swap(b)));
        let (first, second) =
            (_mm_unpacklo_pd(crossed, aligned), _mm_unpackhi_pd(crossed, aligned));
        let negated = _mm_xor_pd(swap(_mm_min_pd(first, second)), _mm_set1_pd(-0.0));
        let nearest = _mm_max_pd(_mm_max_pd(first, second), negated);
        match step_ordinary(nearest, _mm_cmpunord_pd(aligned, crossed)) {
            Some(product) => product,
            None => mul_at_zero(a, b, nearest),
        }
    }
}

/// `a * factor`, for a finite and positive `factor`.
#[inline(always)]
pub(crate) fn scale(a: Raw, factor: Raw) -> Raw {
    let [negated_least, greatest] = unpack(factor);
    // SAFETY: as in `swap`.
    unsafe {
        let (by_least, by_greatest) =
            (_mm_mul_pd(a, _mm_set1_pd(-negated_least)), _mm_mul_pd(a, _mm_set1_pd(greatest)));
        // A bound of zero, as a square has, stays. Meanwhile 1 stands in for it.
        let zero = _mm_cmpeq_pd(a, _mm_setzero_pd());
        let nearest =
            _mm_or_pd(_mm_max_pd(by_least, by_greatest), _mm_and_pd(zero, _mm_set1_pd(1.0)));
        match step_ordinary(nearest, _mm_cmpunord_pd(a, a)) {
            Some(product) => _mm_andnot_pd(zero, product),
            None => mul_rare(a, factor),
        }
    }
}

#[inline(always)]
pub(crate) fn sqr(a: Raw) -> Raw {
    // SAFETY: as in `swap`.
    unsafe {
        // `[-mig, mag]`. A NaN survives as the second operand of `min`.
        let least = _mm_min_pd(_mm_setzero_pd(), _mm_min_pd(a, swap(a)));
        let sizes = _mm_move_sd(_mm_max_pd(a, swap(a)), least);
        let nearest = _mm_mul_pd(sizes, _mm_andnot_pd(_mm_set1_pd(-0.0), sizes));
        if unpack(nearest)[1] > 0.0 && unpack(nearest)[1] < f64::INFINITY {
            // The lower bound steps toward zero and stays there.
            let moves = _mm_castpd_si128(_mm_cmpneq_pd(nearest, _mm_setzero_pd()));
            let step = _mm_and_si128(moves, _mm_set_epi64x(1, -1));
            _mm_castsi128_pd(_mm_add_epi64(_mm_castpd_si128(nearest), step))
        } else {
            sqr_rare(a)
        }
    }
}

#[cold]
#[inline(never)]
fn sqr_rare(a: Raw) -> Raw {
    pack(plain::sqr(unpack(a)))
}

pub(crate) fn div(a: Raw, b: Raw) -> Raw {
    pack(plain::div(unpack(a), unpack(b)))
}

pub(crate) fn sqrt(a: Raw) -> Raw {
    pack(plain::sqrt(unpack(a)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn matches_the_plain_kernel_on_every_kind_of_bound() {
        let sizes = [0.0, 5e-324, 1e-200, 0.1, 1.0, 3.0, 1e200, f64::MAX, f64::INFINITY];
        let bounds: Vec<f64> = sizes.iter().flat_map(|&size| [size, -size]).collect();
        let mut all = vec![[f64::NAN; 2]];
        for &inf in bounds.iter().filter(|&&inf| inf < f64::INFINITY) {
            let sups = bounds.iter().filter(|&&sup| inf <= sup && sup > f64::NEG_INFINITY);
            all.extend(sups.map(|&sup| [-inf, sup]));
        }
        let same = |ours: Raw, theirs: [f64; 2]| {
            unpack(ours) == theirs || unpack(ours).iter().chain(&theirs).all(|x| x.is_nan())
        };
        for &a in &all {
            assert!(same(sqr(pack(a)), plain::sqr(a)), "sqr {a:?}");
            for &b in &all {
                assert!(same(add(pack(a), pack(b)), plain::add(a, b)), "add {a:?} {b:?}");
                assert!(same(mul(pack(a), pack(b)), plain::mul(a, b)), "mul {a:?} {b:?}");
                if b[0] < 0.0 && b[1].is_finite() {
                    assert!(same(scale(pack(a), pack(b)), plain::scale(a, b)), "scale {a:?} {b:?}");
                }
            }
        }
    }
}
