//! Real constants: exact where they are rational, and enclosed outward where they are not.

use super::rational::{self, Packed, bits, enclose};
use crate::limits::EXACT_BITS;
use crate::syntax::ast::{Decimal, Named};
use crate::tuning;
use icp_interval::{Binary, Interval, IntervalExt, Regularity, Unary};
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{Signed as _, ToPrimitive};
use rustc_hash::FxHashMap;
use std::cmp::Ordering;

/// Two constants that compare equal are the same real number. Sharing an enclosure is not enough,
/// or `sin(a*x) - sin(b*x)` could cancel for `a != b`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Constant {
    Whole(i64),
    Pooled(usize),
}

pub(crate) const ZERO: Constant = Constant::Whole(0);
pub(crate) const ONE: Constant = Constant::Whole(1);
pub(crate) const MINUS_ONE: Constant = Constant::Whole(-1);

/// A constant or its negative. It spares making a constant for each negative coefficient.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Signed {
    pub(crate) constant: Constant,
    pub(crate) negated: bool,
}

impl From<Constant> for Signed {
    fn from(constant: Constant) -> Self {
        Self { constant, negated: false }
    }
}

/// How a constant was made. It identifies an inexact one, and spares repeating exact arithmetic.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Origin {
    Named(Named),
    Decimal(String, i64),
    Add(Constant, Constant),
    Multiply(Constant, Constant),
    Power(Constant, i64),
    Unary(Unary, Constant),
    Binary(Binary, Constant, Constant),
}

enum Real {
    Exact(BigRational),
    Enclosed(Interval),
}

/// An operation whose arguments lie outside its domain, or too near the edge to tell.
pub(crate) enum Undefined {
    Certainly,
    Possibly,
}

#[derive(Default)]
pub(crate) struct Constants {
    pool: Vec<(Option<Packed>, Interval)>,
    by_value: FxHashMap<Packed, usize>,
    /// The inexact constants, which their origins identify.
    by_origin: FxHashMap<Origin, Constant>,
    /// The latest exact results. One that is forgotten is found again by its value.
    recent: FxHashMap<Origin, Constant>,
    /// How each inexact constant was first made.
    origins: FxHashMap<Constant, Origin>,
    /// The steps spent on arithmetic, which count toward the expansion limit.
    pub(crate) work: usize,
}

/// What arithmetic on fractions of that many bits costs, in the time that an operand takes.
fn steps(bits: u64) -> usize {
    (16 + bits / 4 + bits * bits / 512) as usize
}

impl Constants {
    pub(crate) fn enclosure(&self, constant: Constant) -> Interval {
        match constant {
            Constant::Whole(n) => {
                let nearest = n as f64;
                match (nearest as i128).cmp(&n.into()) {
                    Ordering::Less => Interval::new(nearest, nearest.next_up()),
                    Ordering::Equal => Interval::point(nearest),
                    Ordering::Greater => Interval::new(nearest.next_down(), nearest),
                }
            }
            Constant::Pooled(index) => self.pool[index].1,
        }
    }

    /// The absolute value of a constant whose sign is certain.
    pub(crate) fn size(&self, constant: Constant) -> Signed {
        Signed { constant, negated: self.enclosure(constant).sup() < 0.0 }
    }

    pub(crate) fn signed_enclosure(&self, Signed { constant, negated }: Signed) -> Interval {
        if negated { -self.enclosure(constant) } else { self.enclosure(constant) }
    }

    /// How a constant that is not exact was made.
    pub(super) fn origin(&self, constant: Constant) -> Option<&Origin> {
        self.origins.get(&constant)
    }

    pub(super) fn exact(&self, constant: Constant) -> Option<BigRational> {
        match constant {
            Constant::Whole(n) => Some(BigRational::from_integer(n.into())),
            Constant::Pooled(index) => self.pool[index].0.as_ref().map(Packed::value),
        }
    }

    fn bits(&self, constant: Constant) -> u64 {
        match constant {
            Constant::Whole(n) => (u64::BITS - n.unsigned_abs().leading_zeros()).into(),
            Constant::Pooled(index) => self.pool[index].0.as_ref().map_or(0, Packed::bits),
        }
    }

    /// Its denominator, if it is a fraction with a small one.
    pub(crate) fn denominator(&self, constant: Constant) -> Option<i64> {
        self.exact(constant)?.denom().to_i64()
    }

    /// Whether it is certainly not an integer.
    pub(crate) fn is_fractional(&self, constant: Constant) -> bool {
        let enclosure = self.enclosure(constant);
        self.exact(constant)
            .map_or(enclosure.inf().ceil() > enclosure.sup(), |value| !value.is_integer())
    }

    /// A real of which nothing is known but an enclosure. It equals no other constant.
    pub(crate) fn unknown(&mut self, enclosure: Interval) -> Constant {
        self.intern(Real::Enclosed(enclosure))
    }

    fn intern(&mut self, real: Real) -> Constant {
        let value = match real {
            Real::Exact(value) if bits(&value) > EXACT_BITS => {
                self.work += steps(bits(&value));
                return self.intern(Real::Enclosed(enclose(&value)));
            }
            Real::Exact(value) => value,
            Real::Enclosed(x) if x.wid() == 0.0 => rational::float(x.inf()),
            Real::Enclosed(x) => {
                self.pool.push((None, x));
                return Constant::Pooled(self.pool.len() - 1);
            }
        };
        self.work += steps(bits(&value));
        self.intern_exact(value, enclose)
    }

    fn intern_exact(
        &mut self,
        value: BigRational,
        enclose: impl FnOnce(&BigRational) -> Interval,
    ) -> Constant {
        if let Some(whole) = value.numer().to_i64().filter(|_| value.is_integer()) {
            return Constant::Whole(whole);
        }
        Constant::Pooled(*self.by_value.entry(Packed::new(&value)).or_insert_with_key(|packed| {
            self.pool.push((Some(packed.clone()), enclose(&value)));
            self.pool.len() - 1
        }))
    }

    fn made(&mut self, origin: Origin, make: impl FnOnce(&Self) -> Real) -> Constant {
        if let Some(&known) = self.recent.get(&origin).or_else(|| self.by_origin.get(&origin)) {
            return known;
        }
        // A result may be far shorter than its operands, as in `a - a`.
        self.work += match origin {
            Origin::Add(a, b) | Origin::Multiply(a, b) => steps(self.bits(a).max(self.bits(b))),
            Origin::Unary(_, a) => steps(self.bits(a)),
            _ => steps(0),
        };
        let constant = self.intern(make(self));
        if matches!(constant, Constant::Pooled(index) if self.pool[index].0.is_none()) {
            self.origins.insert(constant, origin.clone());
            self.by_origin.insert(origin, constant);
        } else {
            if self.recent.len() == tuning::RECENT_CONSTANTS {
                self.recent.clear();
            }
            self.recent.insert(origin, constant);
        }
        constant
    }

    pub(crate) fn named(&mut self, named: Named) -> Constant {
        let enclosure = [Interval::PI, Interval::TAU, Interval::E][named as usize];
        self.made(Origin::Named(named), |_| Real::Enclosed(enclosure))
    }

    pub(super) fn fraction(&mut self, value: BigRational) -> Constant {
        self.intern(Real::Exact(value))
    }

    /// Exactly this float, which is finite.
    pub(crate) fn float(&mut self, value: f64) -> Constant {
        self.intern_exact(rational::float(value), |_| Interval::point(value))
    }

    pub(crate) fn decimal(&mut self, Decimal { digits, exponent }: &Decimal) -> Constant {
        self.work += digits.len() / 16;
        self.made(Origin::Decimal(digits.clone(), *exponent), |_| {
            if digits.bytes().all(|digit| digit == b'0') {
                return Real::Exact(BigRational::default());
            }
            if digits.len() as u64 + exponent.unsigned_abs() <= EXACT_BITS {
                let mantissa = digits.parse().unwrap_or_default();
                return Real::Exact(rational::decimal(mantissa, *exponent as i32));
            }
            // Rust reads a float to the nearest, so one step each way encloses it.
            let nearest: f64 = format!("{digits}e{exponent}").parse().unwrap_or(f64::NAN);
            Real::Enclosed(Interval::new(nearest.next_down().max(0.0), nearest.next_up()))
        })
    }

    pub(crate) fn add(&mut self, a: Constant, b: Constant) -> Constant {
        match (a, b) {
            (ZERO, other) | (other, ZERO) => other,
            (Constant::Whole(x), Constant::Whole(y)) if x.checked_add(y).is_some() => {
                Constant::Whole(x + y)
            }
            _ => self.made(Origin::Add(a.min(b), a.max(b)), |this| {
                match this.exact(a).zip(this.exact(b)) {
                    Some((x, y)) => Real::Exact(rational::add(&x, &y)),
                    None => Real::Enclosed(this.enclosure(a) + this.enclosure(b)),
                }
            }),
        }
    }

    pub(crate) fn multiply(&mut self, a: Constant, b: Constant) -> Constant {
        match (a, b) {
            (ONE, other) | (other, ONE) => other,
            (Constant::Whole(x), Constant::Whole(y)) if x.checked_mul(y).is_some() => {
                Constant::Whole(x * y)
            }
            _ => self.made(Origin::Multiply(a.min(b), a.max(b)), |this| {
                match this.exact(a).zip(this.exact(b)) {
                    Some((x, y)) => Real::Exact(rational::multiply(&x, &y)),
                    None if a.min(b) == MINUS_ONE => Real::Enclosed(-this.enclosure(a.max(b))),
                    None => Real::Enclosed(this.enclosure(a) * this.enclosure(b)),
                }
            }),
        }
    }

    pub(crate) fn power(&mut self, base: Constant, exponent: i32) -> Result<Constant, Undefined> {
        if exponent < 0 && self.compare(base, ZERO).ok_or(Undefined::Possibly)?.is_eq() {
            return Err(Undefined::Certainly);
        }
        Ok(self.made(Origin::Power(base, exponent.into()), |this| match this.exact(base) {
            Some(x)
                if bits(&x).saturating_sub(1).saturating_mul(exponent.unsigned_abs().into())
                    <= EXACT_BITS =>
            {
                Real::Exact(x.pow(exponent))
            }
            _ => Real::Enclosed(this.enclosure(base).powi(exponent)),
        }))
    }

    pub(crate) fn unary(&mut self, function: Unary, a: Constant) -> Result<Constant, Undefined> {
        if function == Unary::Recip {
            return self.power(a, -1);
        }
        if let Some(value) = self.closed_form(function, a) {
            return value;
        }
        let x = self.enclosure(a);
        let image = defined(function.image(x), function.regularity(x))?;
        Ok(self.made(Origin::Unary(function, a), |this| {
            let root = |degree: u32| {
                let x = this.exact(a).filter(|x| degree == 3 || !x.is_negative())?;
                let root = BigRational::new(x.numer().nth_root(degree), x.denom().nth_root(degree));
                (root.pow(degree as i32) == x).then_some(root)
            };
            let exact = match function {
                Unary::Abs => this.exact(a).map(|x| x.abs()),
                Unary::Sqrt => root(2),
                Unary::Cbrt => root(3),
                // Its negative powers are no floats, so the enclosure cannot show that it is whole.
                Unary::Log10 => {
                    let n = image.mid().round() as i32;
                    let is_power = |x: &BigRational| *x == rational::decimal(1.into(), n);
                    this.exact(a)
                        .filter(|x| image.is_bounded() && is_power(x))
                        .map(|_| BigInt::from(n).into())
                }
                _ => None,
            };
            exact.map_or(Real::Enclosed(image), Real::Exact)
        }))
    }

    pub(crate) fn binary(
        &mut self,
        function: Binary,
        a: Constant,
        b: Constant,
    ) -> Result<Constant, Undefined> {
        if let (Binary::Min | Binary::Max, Some(order)) = (function, self.compare(a, b)) {
            return Ok(if order.is_lt() == (function == Binary::Min) { a } else { b });
        }
        if let Some(angle) = self.axis_angle(function, a, b) {
            return Ok(angle);
        }
        let (x, y) = (self.enclosure(a), self.enclosure(b));
        let image = defined(function.image(x, y), function.regularity(x, y))?;
        Ok(self.made(Origin::Binary(function, a, b), |_| Real::Enclosed(image)))
    }

    /// The greatest integer not above it, if that is certain.
    pub(crate) fn floor(&mut self, a: Constant) -> Option<Constant> {
        if let Constant::Whole(_) = a {
            return Some(a);
        }
        self.work += steps(self.bits(a)) / 16;
        let x = self.enclosure(a);
        let real = match self.exact(a) {
            Some(value) => Real::Exact(value.floor()),
            None if x.inf().floor() == x.sup().floor() => {
                Real::Enclosed(Interval::point(x.inf().floor()))
            }
            None => return None,
        };
        Some(self.intern(real))
    }

    /// The order of two constants, if it is certain.
    pub(crate) fn compare(&mut self, a: Constant, b: Constant) -> Option<Ordering> {
        if let (Constant::Whole(x), Constant::Whole(y)) = (a, b) {
            return Some(x.cmp(&y));
        }
        let (x, y) = (self.enclosure(a), self.enclosure(b));
        match () {
            () if a == b => Some(Ordering::Equal),
            () if x.sup() < y.inf() => Some(Ordering::Less),
            () if x.inf() > y.sup() => Some(Ordering::Greater),
            () => {
                self.work += steps(self.bits(a).max(self.bits(b))) / 16;
                self.exact(a).zip(self.exact(b)).map(|(x, y)| rational::compare(&x, &y))
            }
        }
    }
}

fn defined(image: Interval, regularity: Regularity) -> Result<Interval, Undefined> {
    match regularity {
        _ if image.is_empty() => Err(Undefined::Certainly),
        Regularity::Partial => Err(Undefined::Possibly),
        _ => Ok(image),
    }
}
