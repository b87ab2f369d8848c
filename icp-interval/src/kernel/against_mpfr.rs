//! What the kernel assumes of pxfm, measured against MPFR.
//!
//! It needs a C toolchain, so it is built only with `--cfg icp_mpfr`. pxfm picks some of its code by
//! the CPU flags of the build and some by the processor, so one run covers one pair of those.

use super::elementary::{self, Bounds};
use super::special;
use crate::interval::is_pole;
use crate::samples::{Samples, cases};
use rug::Float;
use rug::ops::Pow;

const BITS: u32 = 160;

/// The error in units of the spacing of floats at the true value. Overflow counts as 2¹⁰²⁴.
fn ulps(nearest: f64, truth: &Float) -> f64 {
    let top = Float::with_val(BITS, 1) << 1024_u32;
    let capped = |x: Float| x.clamp(&-top.clone(), &top);
    let truth = capped(truth.clone());
    let spacing = truth.get_exp().map_or(-1074, |exponent| (exponent - 53).max(-1074));
    ((capped(Float::with_val(BITS, nearest)) - truth).abs() >> spacing).to_f64()
}

/// `draw` gives the arguments, pxfm's value, our enclosure and MPFR's value.
fn measure(name: &str, mut draw: impl FnMut(&mut Samples) -> ([f64; 2], f64, Bounds, Float)) {
    let (mut samples, mut worst, mut defined) = (Samples::new(), 0.0_f64, 0);
    for _ in 0..cases(40_000) {
        let (arguments, nearest, (lower, upper), truth) = draw(&mut samples);
        if !truth.is_nan() {
            let error = ulps(nearest, &truth);
            assert!(error < 1.0, "{name}{arguments:?} is {nearest:?}, off by {error} ulps");
            assert!(lower <= truth && truth <= upper, "{name}{arguments:?} is not enclosed");
            (worst, defined) = (worst.max(error), defined + 1);
        }
    }
    println!("{name}: at most {worst:.4} ulps in {defined} cases");
    assert!(defined > cases(4_000));
}

fn exact(x: f64) -> Float {
    Float::with_val(BITS, x)
}

macro_rules! unary {
    ($($name:ident = $nearest:ident),*) => {$(
        #[test]
        fn $name() {
            measure(stringify!($name), |samples| {
                let x = samples.float();
                ([x, 0.0], pxfm::$nearest(x), elementary::$name(x), exact(x).$name())
            });
        }
    )*};
}

unary!(exp = f_exp, exp2 = f_exp2, ln = f_log, log2 = f_log2, log10 = f_log10, cbrt = f_cbrt);
unary!(sin = f_sin, cos = f_cos, tan = f_tan, asin = f_asin, acos = f_acos, atan = f_atan);
unary!(sinh = f_sinh, cosh = f_cosh, tanh = f_tanh);
unary!(asinh = f_asinh, acosh = f_acosh, atanh = f_atanh);

/// Half of the arguments lie where the special functions change method, vanish or have poles.
fn special_argument(samples: &mut Samples) -> f64 {
    let rng = &mut samples.0;
    let nudge = (rng.f64() - 0.5) * 0.5_f64.powi(rng.i32(0..56));
    match rng.u8(..8) {
        0 => rng.f64() * 60.0 - 30.0,
        1 => rng.f64() * 400.0 - 200.0,
        2 => f64::from(rng.i32(-190..25) >> rng.u8(..6)) + nudge,
        3 => near_zero(rng.i32(-400..4) >> rng.u8(..8), rng.bool()) + nudge * nudge,
        _ => samples.float(),
    }
}

/// The float next to the zero of ψ in the unit interval from `start`, or to one of ln |Γ|. Where
/// there is none it is an end. Relative errors are greatest there.
fn near_zero(start: i32, of_digamma: bool) -> f64 {
    let (mut low, mut high) = (f64::from(start), f64::from(start + 1));
    let function = if of_digamma { pxfm::f_digamma } else { pxfm::f_lgamma };
    for _ in 0..60 {
        let middle = low.midpoint(high);
        *if function(middle) < 0.0 { &mut low } else { &mut high } = middle;
    }
    low
}

/// Each line ends with the arguments that the kernel is never given.
macro_rules! special {
    ($($name:ident = $nearest:ident, $truth:expr, $unused:expr;)*) => {$(
        #[test]
        fn $name() {
            measure(stringify!($name), |samples| {
                let x = special_argument(samples);
                let truth = if $unused(x) { exact(f64::NAN) } else { $truth(exact(x)) };
                ([x, 0.0], pxfm::$nearest(x), special::$name(x), truth)
            });
        }
    )*};
}

special! {
    exp_m1 = f_expm1, Float::exp_m1, |_| false;
    ln_1p = f_log1p, Float::ln_1p, |_| false;
    erf = f_erf, Float::erf, |_| false;
    erfc = f_erfc, Float::erfc, |_| false;
    sinc = f_sinc, |x: Float| if x == 0 { exact(1.0) } else { x.clone().sin() / x }, |_| false;
    gamma = f_tgamma, Float::gamma, is_pole;
    ln_gamma = f_lgamma, |x: Float| x.ln_abs_gamma().0, |x| is_pole(x) || x > special::LARGEST_LN_GAMMA;
    digamma = f_digamma, Float::digamma, is_pole;
}

/// Half of the pairs are of like size, where neither argument is negligible.
fn pair(samples: &mut Samples) -> [f64; 2] {
    let x = samples.float();
    let y = if samples.0.bool() { samples.float() } else { x * (samples.0.f64() * 2.0 - 1.0) };
    if samples.0.bool() { [x, y] } else { [y, x] }
}

#[test]
fn hypot() {
    measure("hypot", |samples| {
        let [x, y] = pair(samples);
        (
            [x, y],
            pxfm::f_hypot(x, y),
            elementary::hypot(x.abs(), y.abs()),
            exact(x).hypot(&exact(y)),
        )
    });
}

#[test]
fn atan2() {
    measure("atan2", |samples| {
        let [y, x] = pair(samples).map(|coordinate| coordinate + 0.0);
        ([y, x], pxfm::f_atan2(y, x), elementary::atan2(y, x), exact(y).atan2(&exact(x)))
    });
}

#[test]
fn pow() {
    measure("pow", |samples| {
        let x = samples.float().abs();
        // Most pairs overflow or underflow, so half of them aim at a result in range or at its edge.
        let aimed = (samples.float() % 1100.0 / x.log2()).clamp(f64::MIN, f64::MAX);
        let y = if samples.0.bool() || aimed.is_nan() { samples.float() } else { aimed };
        ([x, y], pxfm::f_pow(x, y), elementary::pow(x, y), exact(x).pow(exact(y)))
    });
}
