//! The operations on fractions that every literal goes through.
//!
//! Macros run unoptimised, and `BigRational` reduces by several binary gcds on the heap for each
//! operation. One gcd by Euclid, in machine words as soon as they suffice, is many times quicker.

use icp_interval::Interval;
use num_bigint::{BigInt, Sign};
use num_rational::BigRational;
use num_traits::{Float, Signed, ToPrimitive, Zero};
use std::cmp::Ordering;
use std::rc::Rc;

/// A stored fraction, in a third of the memory of a `BigRational`. A table of data makes several for each row.
///
/// Its words are the bits of the fraction, whether it is negative, and the length of the numerator. The digits
/// of the numerator and of the denominator follow.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Packed(Rc<[u32]>);

impl Packed {
    /// Fractions in lowest terms are equal exactly if they are when packed.
    pub(super) fn new(value: &BigRational) -> Self {
        let [numerator, denominator] = [value.numer(), value.denom()].map(|n| n.to_u32_digits().1);
        let head = [bits(value) as u32, value.numer().is_negative().into(), numerator.len() as u32];
        Self([&head[..], &numerator, &denominator].concat().into())
    }

    pub(super) fn bits(&self) -> u64 {
        self.0[0].into()
    }

    pub(super) fn value(&self) -> BigRational {
        let sign = if self.0[1] == 0 { Sign::Plus } else { Sign::Minus };
        let (numerator, denominator) = self.0[3..].split_at(self.0[2] as usize);
        let numerator = BigInt::from_slice(sign, numerator);
        BigRational::new_raw(numerator, BigInt::from_slice(Sign::Plus, denominator))
    }
}

fn gcd(mut a: BigInt, mut b: BigInt) -> BigInt {
    while !b.is_zero() {
        if let (Some(mut a), Some(mut b)) = (a.to_u128(), b.to_u128()) {
            while b != 0 {
                (a, b) = (b, a % b);
            }
            return a.into();
        }
        a %= &b;
        std::mem::swap(&mut a, &mut b);
    }
    a
}

/// The fraction in lowest terms, given a positive denominator.
fn fraction(numerator: BigInt, denominator: BigInt) -> BigRational {
    let common = gcd(numerator.abs(), denominator.clone());
    BigRational::new_raw(numerator / &common, denominator / &common)
}

/// `mantissa` times ten to the `exponent`.
pub(super) fn decimal(mantissa: BigInt, exponent: i32) -> BigRational {
    let scale = BigInt::from(10).pow(exponent.unsigned_abs());
    if exponent < 0 { fraction(mantissa, scale) } else { (mantissa * scale).into() }
}

/// A finite float. Its denominator is a power of two, so lowest terms need no gcd.
pub(super) fn float(value: f64) -> BigRational {
    let (mantissa, exponent, sign) = value.integer_decode();
    if mantissa == 0 {
        return BigRational::zero();
    }
    let zeros = mantissa.trailing_zeros();
    let odd = BigInt::from((mantissa >> zeros) as i64 * i64::from(sign));
    let exponent = i32::from(exponent) + zeros as i32;
    if exponent < 0 {
        BigRational::new_raw(odd, BigInt::from(1) << -exponent)
    } else {
        (odd << exponent).into()
    }
}

pub(super) fn add(x: &BigRational, y: &BigRational) -> BigRational {
    fraction(x.numer() * y.denom() + y.numer() * x.denom(), x.denom() * y.denom())
}

pub(super) fn multiply(x: &BigRational, y: &BigRational) -> BigRational {
    fraction(x.numer() * y.numer(), x.denom() * y.denom())
}

/// By cross products: `Ord` recurses as deep as the continued fractions agree.
pub(super) fn compare(x: &BigRational, y: &BigRational) -> Ordering {
    (x.numer() * y.denom()).cmp(&(y.numer() * x.denom()))
}

pub(super) fn bits(value: &BigRational) -> u64 {
    value.numer().bits().max(value.denom().bits())
}

/// The tightest enclosure. It relies on no rounding but that of exact comparisons.
pub(super) fn enclose(value: &BigRational) -> Interval {
    let side = |x: f64| {
        if x.is_infinite() {
            return x.total_cmp(&0.0);
        }
        let (mantissa, exponent, sign) = x.integer_decode();
        let left = value.denom() * (mantissa as i64 * i64::from(sign));
        let shift = exponent.unsigned_abs();
        if exponent < 0 {
            left.cmp(&(value.numer() << shift))
        } else {
            (left << shift).cmp(value.numer())
        }
    };
    let mut near = value.to_f64().unwrap_or(0.0).clamp(f64::MIN, f64::MAX);
    let order = side(near);
    let mut far = near;
    while order.is_ne() {
        far = if order.is_lt() { near.next_up() } else { near.next_down() };
        match side(far) {
            Ordering::Equal => return Interval::point(far),
            next if next == order => near = far,
            _ => break,
        }
    }
    Interval::new(near.min(far), near.max(far))
}
