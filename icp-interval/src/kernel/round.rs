//! Operations on single floats: chiefly directed rounding, which is built on rounding to nearest.

/// A relative error that covers any one operation rounded to nearest, twice over.
pub(crate) const ROUNDOFF: f64 = f64::EPSILON;

/// An absolute error that covers underflow in a sum of up to 2⁵² products.
pub(crate) const UNDERFLOW: f64 = f64::MIN_POSITIVE;

/// A product has at most 106 bits, so above this size its rounding error cannot underflow to zero.
const LEAST_EXACT_PRODUCT: f64 = 1e-270;

/// The least float that is at least `a + b`.
#[inline]
pub(crate) fn add_up(a: f64, b: f64) -> f64 {
    let sum = a + b;
    // Subtracting the larger operand is exact, so one test fires if `sum` is too low. Rounding is
    // monotone, so neither fires otherwise.
    if sum - a < b || sum - b < a { sum.next_up() } else { sum }
}

/// A float within one step above `a * b`. Zero times infinity is zero, as suits a bound.
#[inline]
pub(crate) fn mul_up(a: f64, b: f64) -> f64 {
    if a == 0.0 || b == 0.0 { 0.0 } else { step_up(a * b) }
}

/// A float within one step below `a * b`.
#[inline]
pub(crate) fn mul_down(a: f64, b: f64) -> f64 {
    -mul_up(-a, b)
}

/// A float within one step above `a / b`, for `b >= 0` and operands not both infinite.
#[cfg(not(kernel = "inari"))]
#[inline]
pub(crate) fn div_up(a: f64, b: f64) -> f64 {
    if a == 0.0 || b == f64::INFINITY { 0.0 } else { step_up(a / b.abs()) }
}

/// Bounds on the reciprocals from `inf` to `sup`, which are positive and far from overflow and
/// underflow, so that a step is an addition to the bits.
#[inline(always)]
pub(crate) fn reciprocal_bounds(inf: f64, sup: f64) -> [f64; 2] {
    [f64::from_bits(sup.recip().to_bits() - 1), f64::from_bits(inf.recip().to_bits() + 1)]
}

/// Steps a rounded non-zero result upward. One that underflowed from below keeps its sign.
#[inline]
fn step_up(nearest: f64) -> f64 {
    if nearest == 0.0 && nearest.is_sign_negative() { 0.0 } else { nearest.next_up() }
}

/// Floats on either side of `√x`, equal where the root is exact.
#[cfg(not(kernel = "inari"))]
pub(crate) fn sqrt_bounds(x: f64) -> (f64, f64) {
    let root = x.sqrt();
    if x == 0.0 || x == f64::INFINITY || exact_product(root, root) == Some(x) {
        (root, root)
    } else {
        (root.next_down(), root.next_up())
    }
}

/// `a * b`, if that is a float. Products close to underflow count as inexact.
#[inline]
pub fn exact_product(a: f64, b: f64) -> Option<f64> {
    let product = a * b;
    let exact = product.abs() > LEAST_EXACT_PRODUCT && a.mul_add(b, -product) == 0.0;
    (product.is_finite() && (exact || a == 0.0 || b == 0.0)).then_some(product)
}

/// The lesser, or `b` if either is NaN. On x86-64 it is one instruction, where `f64::min` takes three.
#[inline(always)]
pub(crate) fn lesser(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}

/// The greater, or `b` if either is NaN.
#[inline(always)]
pub(crate) fn greater(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}
