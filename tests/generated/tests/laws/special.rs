//! The functions that the 256-bit floats lack, from their series.

use crate::real::{Gap, Real, real};

/// A series ends at a term below this share of its sum.
const NEGLIGIBLE: f64 = 1e-78;

/// `erfc` here, and `exp` at minus its square, are far below the precision.
const SATURATED: f64 = 99.0;

/// Its value here is about 2 to the −10⁸, well within the range of the exponent.
const LARGEST_ERFC: f64 = 1e4;

fn of(name: &str, x: Real) -> Real {
    Real::apply(name, &[x]).unwrap()
}

/// `first`, plus the terms that `ratio(k)` makes each from the last, for `k` from 1 up.
fn series(first: Real, ratio: impl Fn(f64) -> Real) -> Real {
    let (mut sum, mut term, mut k) = (first.clone(), first, 1.0);
    while term.abs() > sum.abs() * &real(NEGLIGIBLE) {
        term = term * &ratio(k);
        sum = sum + &term;
        k += 1.0;
    }
    sum
}

thread_local! {
    static PI: Real = of("atan", real(1.0)) * &real(4.0);
    static COEFFICIENTS: Vec<Real> = stirling_coefficients();
}

/// `e^(−x²) / √π`.
fn bell(x: &Real) -> Real {
    (real(0.0) - &(x * x)).elementary("exp") / &of("sqrt", PI.with(Real::clone))
}

/// Where the series of `erf` gives way to the continued fraction of `erfc`. Below it, `1 − erf`
/// loses under five digits; above it, the fraction has converged at this depth.
const TAIL: (f64, u32) = (3.0, 520);

fn erf(x: &Real) -> Real {
    if x.abs() > real(SATURATED) {
        return of("sign", x.clone());
    }
    if x.abs() > real(TAIL.0) {
        return (real(1.0) - &erfc(&x.abs())) * &of("sign", x.clone());
    }
    let twice_square = x * x * &real(2.0);
    series(x * &real(2.0), |k| &twice_square / &real(2.0 * k + 1.0)) * &bell(x)
}

fn erfc(x: &Real) -> Real {
    if *x <= real(TAIL.0) {
        return real(1.0) - &erf(x);
    }
    let nest = |tail: Real, k: u32| real(f64::from(k) / 2.0) / &tail + x;
    bell(x) / &(1..TAIL.1).rev().fold(x.clone(), nest)
}

/// From this argument up, this many terms of Stirling's series leave under 10⁻⁷⁷.
const STIRLING: (f64, usize) = (40.0, 45);

/// `B₂ₖ / (2k(2k − 1))` for `k` from 1 up, by way of the tangent numbers.
fn stirling_coefficients() -> Vec<Real> {
    let mut tangents = vec![real(1.0)];
    for k in 1..STIRLING.1 {
        tangents.push(&tangents[k - 1] * &real(k as f64));
    }
    for k in 1..STIRLING.1 {
        for j in k..STIRLING.1 {
            let gap = (j - k) as f64;
            tangents[j] = &tangents[j - 1] * &real(gap) + &(&tangents[j] * &real(gap + 2.0));
        }
    }
    let coefficient = |(k, tangent): (i32, Real)| {
        let power = real(4_f64.powi(k));
        let odd = real(f64::from((2 * k - 1) * if k % 2 == 1 { 1 } else { -1 }));
        tangent / &((&power - &real(1.0)) * &power * &odd)
    };
    (1..).zip(tangents).map(coefficient).collect()
}

/// `sin(πx)`, with the whole turns taken off exactly.
fn sin_pi(x: &Real) -> Real {
    of("sin", (x - &((x * &real(0.5) + &real(0.5)).floor() * &real(2.0))) * &PI.with(Real::clone))
}

fn ln_gamma(x: &Real) -> Real {
    let (one, pi) = (&real(1.0), PI.with(Real::clone));
    if *x < real(0.0) {
        return of("ln", pi / &sin_pi(x).abs()) - &ln_gamma(&(one - x));
    }
    let (mut x, mut passed, far) = (x.clone(), one.clone(), real(STIRLING.0));
    while x < far {
        passed = passed * &x;
        x = x + one;
    }
    let square = &x * &x;
    let nest = |tail: Real, coefficient: &Real| tail / &square + coefficient;
    let tail = COEFFICIENTS.with(|all| all.iter().rev().fold(real(0.0), nest)) / &x;
    let rest = of("ln", of("sqrt", pi * &real(2.0) / &x) / &passed);
    (of("ln", x.clone()) - one) * &x + &rest + &tail
}

fn gamma(x: &Real) -> Result<Real, Gap> {
    let size = Real::apply("exp", &[x.remembered("ln_gamma", ln_gamma)])?;
    Ok(if *x < real(0.0) { size * &of("sign", sin_pi(x)) } else { size })
}

/// `None` for any other function.
pub fn apply(name: &str, x: &Real) -> Option<Result<Real, Gap>> {
    let (zero, one, half) = (&real(0.0), &real(1.0), &real(0.5));
    let is_small = x.abs() < real(1e-3);
    Some(Ok(match name {
        "gamma" | "ln_gamma" if x <= zero && x.floor() == *x => return Some(Err(Gap::Undefined)),
        "ln_1p" if *x <= real(-1.0) => return Some(Err(Gap::Undefined)),
        "erfc" if *x > real(LARGEST_ERFC) => return Some(Err(Gap::Unsure)),
        "exp_m1" if *x < real(-SATURATED * SATURATED) => real(-1.0),
        "gamma" => return Some(gamma(x)),
        "ln_gamma" if x == one || *x == real(2.0) => zero.clone(),
        "ln_gamma" => x.remembered(name, ln_gamma),
        "erf" => x.remembered(name, erf),
        "erfc" => x.remembered(name, erfc),
        "exp_m1" if is_small => series(x.clone(), |k| x / &real(k + 1.0)),
        "exp_m1" => return Some(Real::apply("exp", std::slice::from_ref(x)).map(|y| y - one)),
        "ln_1p" if is_small => series(x.clone(), |k| x * &real(-k) / &real(k + 1.0)),
        "ln_1p" => of("ln", x + one),
        "sinc" if x.is_zero() => one.clone(),
        "sinc" => return Some(Real::apply("sin", std::slice::from_ref(x)).map(|y| y / x)),
        "sign" => real(f64::from(i8::from(x > zero) - i8::from(x < zero))),
        "floor" => x.floor(),
        "ceil" => zero - &(zero - x).floor(),
        "round" => (x.abs() + half).floor() * &of("sign", x.clone()),
        _ => return None,
    }))
}

#[test]
fn the_series_agree_where_they_overlap() {
    let is_tiny = |x: Real| x.abs() < real(1e-70);
    let root = of("sqrt", PI.with(Real::clone));
    assert!(is_tiny(gamma(&real(-0.5)).unwrap() + &(root * &real(2.0))));
    assert!(is_tiny(gamma(&real(5.0)).unwrap() - &real(24.0)));
    assert!(is_tiny(erfc(&real(TAIL.0)) - &erfc(&(real(TAIL.0) + &real(1e-72)))));
}
