//! Enclosures at one point of the functions that IEEE 1788 does not require, as `(lower, upper)`.
//!
//! pxfm's errors are measured at half an ulp, and we assume less than one, as in
//! `elementary.rs`. inari has none of them, so every kernel takes them from here.

use super::elementary::{self, Bounds};

/// 22! is the last factorial that is a float.
const LAST_EXACT_GAMMA: f64 = 23.0;

/// pxfm's ln Γ is NaN for some arguments near 10³⁰⁰. It is not asked for any beyond this.
pub(crate) const LARGEST_LN_GAMMA: f64 = 1e20;

/// A NaN would read as the empty set and lose solutions, so it gives no bounds instead.
fn widen(nearest: f64) -> Bounds {
    if nearest.is_nan() { (f64::NEG_INFINITY, f64::INFINITY) } else { elementary::widen(nearest) }
}

/// Each line gives the arguments at which the value is known to be a float.
macro_rules! enclose {
    ($($name:ident = $nearest:ident, $at:pat => $value:literal;)*) => {$(
        pub(crate) fn $name(x: f64) -> Bounds {
            if matches!(x, $at) { ($value, $value) } else { widen(pxfm::$nearest(x)) }
        }
    )*};
}

enclose! {
    exp_m1 = f_expm1, 0.0 => 0.0;
    ln_1p = f_log1p, 0.0 => 0.0;
    erf = f_erf, 0.0 => 0.0;
    erfc = f_erfc, 0.0 => 1.0;
    sinc = f_sinc, 0.0 => 1.0;
    ln_gamma = f_lgamma, 1.0 | 2.0 => 0.0;
}

/// Γ, away from its poles.
pub(crate) fn gamma(x: f64) -> Bounds {
    if (1.0..=LAST_EXACT_GAMMA).contains(&x) && x.fract() == 0.0 {
        let factorial = (1..x as u32).map(f64::from).product();
        return (factorial, factorial);
    }
    widen(pxfm::f_tgamma(x))
}

/// ψ = Γ′/Γ, away from its poles.
pub(crate) fn digamma(x: f64) -> Bounds {
    widen(pxfm::f_digamma(x))
}
