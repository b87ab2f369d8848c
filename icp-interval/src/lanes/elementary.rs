//! The commonest elementary functions on vectors, where sixteen scalar calls would cost several
//! times the rest of a propagation. The others go lane by lane.
//!
//! Each is an accurate range reduction and a Taylor polynomial. The truncation error is given
//! beside it, Horner's rule adds under 6·10⁻¹⁵ even unfused, and every result is widened by `MARGIN`.

use super::floats::Floats;
use super::vector::Vector;
use super::{Lanes, Pack, Scalar};
use crate::Interval;
use crate::number::{Number, Reversible, Unary};
use std::f64::consts::{FRAC_1_PI, LN_2, LOG2_E, PI, SQRT_2};

const MARGIN: f64 = 2e-14;

/// The first 32 bits of ln 2, whose product with an exponent is exact, and the rest.
const LN_2_HEAD: f64 = f64::from_bits(LN_2.to_bits() >> 21 << 21);
const LN_2_TAIL: f64 = (LN_2 - LN_2_HEAD) + 2.319_046_813_846_299_6e-17;

/// Within this, `exp` neither overflows nor underflows.
const EXP_RANGE: f64 = 700.0;

/// Between these, an argument of `ln` and the power of two that scales it are normal floats.
const LN_LEAST: f64 = 1e-300;
const LN_GREATEST: f64 = 1e300;

/// Within this many half-turns, whole numbers of them are exact.
const MANY_TURNS: f64 = 1e12;

const INVERSE_PI: Interval = Interval::between(FRAC_1_PI.next_down(), FRAC_1_PI.next_up());

/// The functions of this module, compiled with one backend's instructions.
pub trait Compiled {
    fn image(function: Unary, x: &Pack) -> Pack;
    fn preimage(function: Unary, z: &Pack, x: &Pack) -> Pack;
    fn root(z: &Pack, degree: u32) -> Pack;
}

/// Coefficients from the first, which is 1, and the ratio of number `n` to the one before.
macro_rules! series {
    ($count:literal, |$n:ident| $ratio:expr) => {
        const {
            let (mut terms, mut at) = ([1.0; $count], 1);
            while at < $count {
                let $n = at as f64;
                terms[at] = terms[at - 1] * $ratio;
                at += 1;
            }
            terms
        }
    };
}

/// Horner's rule on the even and the odd terms side by side, which halves the latency.
#[inline(always)]
fn polynomial<F: Floats, const N: usize>(x: F, terms: [f64; N]) -> F {
    const { assert!(N.is_multiple_of(2)) };
    let square = x.mul(x);
    let (mut even, mut odd) = (F::splat(terms[N - 2]), F::splat(terms[N - 1]));
    for pair in (0..N / 2 - 1).rev() {
        even = even.fma(square, F::splat(terms[2 * pair]));
        odd = odd.fma(square, F::splat(terms[2 * pair + 1]));
    }
    odd.fma(x, even)
}

/// The reduced argument is at most 0.35, so the relative truncation error is under 10⁻¹⁷.
#[inline(always)]
fn exp_near<F: Floats>(x: F) -> F {
    let x = x.max(F::splat(-EXP_RANGE)).min(F::splat(EXP_RANGE));
    let k = x.fma(F::splat(LOG2_E), F::splat(0.5)).floor();
    let reduced = k.fma(F::splat(-LN_2_TAIL), k.fma(F::splat(-LN_2_HEAD), x));
    polynomial(reduced, series!(14, |n| 1.0 / n)).times_power_of_two(k)
}

#[inline(always)]
fn exp<F: Floats>(x: Vector<F>) -> Vector<F> {
    let (lo, hi) =
        (exp_near(x.lo).mul(F::splat(1.0 - MARGIN)), exp_near(x.hi).mul(F::splat(1.0 + MARGIN)));
    Vector {
        lo: F::select(x.lo.lt(F::splat(-EXP_RANGE)), F::splat(0.0), lo),
        hi: F::select(F::splat(EXP_RANGE).lt(x.hi), F::splat(f64::INFINITY), hi),
    }
}

/// ln m = 2 atanh s with |s| < 0.172, so the relative truncation error is under 10⁻¹⁶.
#[inline(always)]
fn ln_near<F: Floats>(x: F) -> F {
    let one = F::splat(1.0);
    let x = x.max(F::splat(LN_LEAST)).min(F::splat(LN_GREATEST));
    let k = x.mul(F::splat(SQRT_2)).exponent();
    let mantissa = x.times_power_of_two(k.neg());
    let s = mantissa.sub(one).div(mantissa.add(one));
    let series = polynomial(s.mul(s), series!(10, |n| (2.0 * n - 1.0) / (2.0 * n + 1.0)));
    k.fma(F::splat(LN_2), s.add(s).mul(series))
}

#[inline(always)]
fn ln<F: Floats>(x: Vector<F>) -> Vector<F> {
    let (lo, hi) = (ln_near(x.lo), ln_near(x.hi));
    let (lo, hi) = (lo.abs().fma(F::splat(-MARGIN), lo), hi.abs().fma(F::splat(MARGIN), hi));
    let hi = F::select(F::splat(LN_GREATEST).lt(x.hi), F::splat(f64::INFINITY), hi);
    Vector {
        lo: F::select(x.lo.lt(F::splat(LN_LEAST)), F::splat(f64::NEG_INFINITY), lo),
        hi: F::select(x.hi.is_positive(), hi, F::splat(f64::NEG_INFINITY)),
    }
}

/// 1 for an even whole number and −1 for an odd one.
#[inline(always)]
fn parity<F: Floats>(k: F) -> F {
    let half = k.mul(F::splat(0.5));
    half.sub(half.floor()).fma(F::splat(-4.0), F::splat(1.0))
}

/// cos(πt), as a sine of at most π/2, with an absolute truncation error under 10⁻¹⁵.
#[inline(always)]
fn cos_pi<F: Floats>(t: F) -> F {
    let k = t.floor();
    let angle = F::splat(0.5).sub(t.sub(k)).mul(F::splat(PI));
    let series = polynomial(angle.mul(angle), series!(10, |n| -1.0 / (2.0 * n * (2.0 * n + 1.0))));
    angle.mul(series).mul(parity(k))
}

/// cos(πt) over intervals.
#[inline(always)]
fn wave<F: Floats>(t: Vector<F>) -> Vector<F> {
    let (first, last) = (cos_pi(t.lo), cos_pi(t.hi));
    let (one, margin) = (F::splat(1.0), F::splat(MARGIN));
    // The extrema are at the whole numbers, with maxima at the even ones.
    let crossed = t.hi.floor().sub(t.lo.floor());
    let tame = crossed.le(one) & t.abs().hi.lt(F::splat(MANY_TURNS));
    let (crosses, at_maximum) = (crossed.is_positive(), parity(t.hi.floor()).is_positive());
    let (lo, hi) = (first.min(last).sub(margin), first.max(last).add(margin));
    Vector {
        lo: F::select(!tame | (crosses & !at_maximum), one.neg(), lo.max(one.neg())),
        hi: F::select(!tame | (crosses & at_maximum), one, hi.min(one)),
    }
}

/// acos(z)/π, from an inverse sine of at most 1/2, with a truncation error under 3·10⁻¹⁵.
#[inline(always)]
fn acos_pi<F: Floats>(z: F) -> F {
    let (one, half) = (F::splat(1.0), F::splat(0.5));
    let size = z.abs().min(one);
    let steep = half.lt(size);
    let s = F::select(steep, one.sub(size).mul(half).sqrt_up(), size);
    let terms = series!(20, |n| (2.0 * n - 1.0) * (2.0 * n - 1.0) / (2.0 * n * (2.0 * n + 1.0)));
    let arc = s.mul(polynomial(s.mul(s), terms)).mul(F::splat(FRAC_1_PI));
    let angle = F::select(steep, arc.add(arc), half.sub(arc));
    F::select(z.is_negative(), one.sub(angle), angle)
}

/// A lower bound on the first point from `t` on that lies in ±`arc` modulo 2.
#[inline(always)]
fn next_on_arc<F: Floats>(t: F, arc: Vector<F>) -> F {
    let two = F::splat(2.0);
    let turn = t.mul(F::splat(0.5)).floor().mul(two);
    let phase = t.sub_down(turn);
    // The arc's margin also covers the rounding of `2 ± arc`.
    let later = F::select(phase.le(two.sub(arc.lo)), two.sub(arc.hi), two.add(arc.lo));
    let start = turn.add_down(F::select(phase.le(arc.hi), arc.lo, later));
    F::select(t.abs().lt(F::splat(MANY_TURNS)), start.max(t), t)
}

/// The points of `t` where cos(πt) can lie in `z`.
#[inline(always)]
fn wave_rev<F: Floats>(z: Vector<F>, t: Vector<F>) -> Vector<F> {
    let margin = F::splat(MARGIN);
    let arc = Vector { lo: acos_pi(z.hi).sub(margin), hi: acos_pi(z.lo).add(margin) };
    Vector { lo: next_on_arc(t.lo, arc), hi: next_on_arc(t.hi.neg(), arc).neg() }
}

/// The shift in half-turns that makes the function a cosine.
#[inline(always)]
fn phase<F: Floats>(function: Unary) -> Vector<F> {
    Vector::float(if function == Unary::Sin { 0.5 } else { 0.0 })
}

#[inline(always)]
fn asinh_of_size<F: Floats>(size: Vector<F>) -> Vector<F> {
    size.add(size.powi(2).add(Vector::float(1.0)).sqrt()).unary(Unary::Ln)
}

#[inline(always)]
pub(crate) fn image<F: Floats>(function: Unary, pack: &Pack) -> Pack {
    let x = Vector::<F>::load(pack);
    match function {
        Unary::Exp => exp(x).store(),
        Unary::Ln => ln(x).store(),
        Unary::Sin | Unary::Cos => wave(x.scale(INVERSE_PI).sub(phase(function))).store(),
        // Calls of the compiled `exp`, and of `ln` in the preimage, spare copies of them.
        Unary::Sinh => {
            x.unary(Unary::Exp).sub(x.neg().unary(Unary::Exp)).scale(Interval::point(0.5)).store()
        }
        _ => Scalar::load(pack).unary(function).store(),
    }
}

#[inline(always)]
pub(crate) fn preimage<F: Floats>(function: Unary, result: &Pack, argument: &Pack) -> Pack {
    let (z, x) = (Vector::<F>::load(result), Vector::<F>::load(argument));
    let preimage = match function {
        Unary::Exp => ln(z),
        Unary::Ln => exp(z),
        Unary::Sin | Unary::Cos => {
            let t = wave_rev(z, x.scale(INVERSE_PI).sub(phase(function)));
            t.add(phase(function)).scale(Interval::PI)
        }
        Unary::Sinh => {
            let [lo, hi] = z.sizes();
            z.odd(asinh_of_size(lo), asinh_of_size(hi))
        }
        _ => return Scalar::load(result).unary_rev(function, Scalar::load(argument)).store(),
    };
    preimage.meet(x).store()
}

/// A bound on the real root of `z`, away from zero where `outward`, and toward it elsewhere.
#[inline(always)]
fn root_bound<F: Floats>(z: F, degree: u32, outward: F::Mask) -> F {
    let size = z.abs();
    let logarithm = ln_near(size).mul(F::splat(f64::from(degree).recip()));
    // A relative error in the logarithm becomes one in the root, times the logarithm's size.
    let error = logarithm.abs().fma(F::splat(MARGIN), F::splat(MARGIN));
    let root = exp_near(logarithm);
    let above =
        F::select(F::splat(LN_GREATEST).lt(size), F::splat(f64::INFINITY), root.fma(error, root));
    let below = F::select(size.lt(F::splat(LN_LEAST)), F::splat(0.0), root.fma(error.neg(), root));
    let bound = F::select(outward & size.is_positive(), above, below);
    F::select(z.is_negative(), bound.neg(), bound)
}

/// The real roots, as an odd function.
#[inline(always)]
pub(crate) fn root<F: Floats>(z: &Pack, degree: u32) -> Pack {
    let z = Vector::<F>::load(z);
    let lo = root_bound(z.lo, degree, z.lo.is_negative());
    Vector { lo, hi: root_bound(z.hi, degree, z.hi.is_positive()) }.store()
}
