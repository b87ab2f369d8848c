//! The primitives that round.
//!
//! A kernel stores an interval as `[-inf, sup]`, so that both bounds round upward, and the empty
//! set as two NaNs. Neither stored value is ever −∞, so no sum of them is NaN. Our own kernels
//! never touch the floating-point environment; inari's does, as `inari.rs` says.
//!
//! Those NaNs are quiet, because on AArch64 `f64::min` and `max` skip no other kind. Nothing may
//! depend on their signs, or on the sign of a zero bound, since processors differ in both.

#[cfg(all(test, icp_mpfr))]
mod against_mpfr;
pub(crate) mod elementary;
#[cfg(kernel = "inari")]
mod inari;
#[cfg(not(kernel = "inari"))]
mod plain;
pub(crate) mod round;
pub(crate) mod special;
#[cfg(kernel = "sse2")]
#[allow(unsafe_code)]
mod sse2;

#[cfg(kernel = "inari")]
pub(crate) use inari::{Raw, add, div, mul, pack, scale, sqr, sqrt, swap, unpack};
#[cfg(kernel = "plain")]
pub(crate) use plain::{Raw, add, div, mul, pack, scale, sqr, sqrt, swap, unpack};
#[cfg(kernel = "sse2")]
pub(crate) use sse2::{Raw, add, div, mul, pack, scale, sqr, sqrt, swap, unpack};

/// The interval kernel of this build: `"sse2"`, `"plain"` or `"inari"`.
pub const KERNEL: &str = if cfg!(kernel = "inari") {
    "inari"
} else if cfg!(kernel = "sse2") {
    "sse2"
} else {
    "plain"
};
