//! The kernel that computes through inari's IEEE 1788 arithmetic.
//!
//! Unless it is built for AVX-512, inari switches the processor's rounding mode for each operation,
//! and restores it within the same block of assembly.

use ::inari::Interval;

pub(crate) type Raw = [f64; 2];

#[inline(always)]
pub(crate) const fn pack(bounds: [f64; 2]) -> Raw {
    bounds
}

#[inline(always)]
pub(crate) const fn unpack(a: Raw) -> [f64; 2] {
    a
}

#[inline(always)]
pub(crate) fn swap(a: Raw) -> Raw {
    [a[1], a[0]]
}

#[inline]
fn theirs(a: Raw) -> Interval {
    Interval::try_from((-a[0], a[1])).unwrap_or(Interval::EMPTY)
}

#[inline]
fn ours(a: Interval) -> Raw {
    if a.is_empty() { [f64::NAN; 2] } else { [-a.inf(), a.sup()] }
}

pub(crate) fn add(a: Raw, b: Raw) -> Raw {
    ours(theirs(a) + theirs(b))
}

pub(crate) fn mul(a: Raw, b: Raw) -> Raw {
    ours(theirs(a) * theirs(b))
}

pub(crate) fn scale(a: Raw, factor: Raw) -> Raw {
    mul(a, factor)
}

pub(crate) fn div(a: Raw, b: Raw) -> Raw {
    ours(theirs(a) / theirs(b))
}

pub(crate) fn sqr(a: Raw) -> Raw {
    ours(theirs(a).sqr())
}

pub(crate) fn sqrt(a: Raw) -> Raw {
    ours(theirs(a).sqrt())
}
