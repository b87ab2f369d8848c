//! The kernel in plain Rust. The SSE2 kernel gives the same bits, and sends its rare cases here.

use super::round::{div_up, mul_down, mul_up, sqrt_bounds};

pub(crate) type Raw = [f64; 2];

const EMPTY: Raw = [f64::NAN; 2];

#[cfg(kernel = "plain")]
#[inline(always)]
pub(crate) const fn pack(bounds: [f64; 2]) -> Raw {
    bounds
}

#[cfg(kernel = "plain")]
#[inline(always)]
pub(crate) const fn unpack(a: Raw) -> [f64; 2] {
    a
}

#[inline(always)]
pub(crate) fn swap(a: Raw) -> Raw {
    [a[1], a[0]]
}

#[cfg(any(kernel = "plain", test))]
#[inline]
pub(crate) fn add(a: Raw, b: Raw) -> Raw {
    [super::round::add_up(a[0], b[0]), super::round::add_up(a[1], b[1])]
}

pub(crate) fn mul(a: Raw, b: Raw) -> Raw {
    if a[0].is_nan() || b[0].is_nan() {
        return EMPTY;
    }
    // The greatest product of a bound of `a` and a bound of `b`.
    let greatest = |a: Raw| {
        let aligned = mul_up(a[0], b[0]).max(mul_up(a[1], b[1]));
        aligned.max(mul_up(-a[0], b[1])).max(mul_up(a[1], -b[0]))
    };
    [greatest(swap(a)), greatest(a)]
}

/// `a * factor`, for a finite and positive `factor`.
#[cfg(any(kernel = "plain", test))]
#[inline]
pub(crate) fn scale(a: Raw, factor: Raw) -> Raw {
    mul(a, factor)
}

pub(crate) fn sqr(a: Raw) -> Raw {
    if a[0].is_nan() {
        return EMPTY;
    }
    let (least, greatest) = (-a[0].min(a[1]).min(0.0), a[0].max(a[1]));
    [-mul_down(least, least), mul_up(greatest, greatest)]
}

/// The hull of the quotients that are defined.
pub(crate) fn div(a: Raw, b: Raw) -> Raw {
    if a[0].is_nan() || b[0].is_nan() || b == [0.0; 2] {
        return EMPTY;
    }
    if b[0] > 0.0 && b[1] > 0.0 {
        return if a == [0.0; 2] { a } else { [f64::INFINITY; 2] };
    }
    let (a, b) = if b[1] <= 0.0 { (swap(a), swap(b)) } else { (a, b) };
    // Now `b >= 0`. A positive bound grows most under the least divisor, a negative one under the
    // greatest.
    let divisor = |bound: f64| if bound > 0.0 { -b[0] } else { b[1] };
    [div_up(a[0], divisor(a[0])), div_up(a[1], divisor(a[1]))]
}

pub(crate) fn sqrt(a: Raw) -> Raw {
    if a[1] >= 0.0 { [-sqrt_bounds((-a[0]).max(0.0)).0, sqrt_bounds(a[1]).1] } else { EMPTY }
}
