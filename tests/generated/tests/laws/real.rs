//! Floats of 256 bits, which share no code with the product.

use astro_float_num::{BigFloat, Consts, Exponent, Radix, RoundingMode, Sign, Word};
use icp::Interval;
use icp_generated::generator::Decimal;
use std::cell::RefCell;
use std::collections::BTreeMap;
use std::ops::{Add, Div, Mul, Sub};

const BITS: usize = 256;
/// Correct rounding is not needed, and its search does not end where a result is exact.
const ROUGH: RoundingMode = RoundingMode::None;

/// An argument's exponent, whether it is negative, its digits, and the name of a function.
type Call = (Exponent, bool, Vec<Word>, String);

/// How many values are kept before all are forgotten, which bounds the memory of a long run.
const REMEMBERED: usize = 20_000;

thread_local! {
    static CONSTANTS: RefCell<Consts> = RefCell::new(Consts::new().unwrap());
    static DECIMALS: RefCell<BTreeMap<(i64, i32), Real>> = RefCell::default();
    static VALUES: RefCell<BTreeMap<Call, Real>> = RefCell::default();
}

#[derive(Clone, PartialEq, PartialOrd)]
pub struct Real(BigFloat);

/// Why an operation has no value.
#[derive(Debug, PartialEq)]
pub enum Gap {
    Undefined,
    /// The numbers are too large, or too close to a jump, to tell.
    Unsure,
}

pub fn real(x: f64) -> Real {
    assert!(x.is_finite());
    if x != 0.0 && x.abs() < f64::MIN_POSITIVE {
        return real(x * 2f64.powi(100)) / &real(2f64.powi(100));
    }
    Real(BigFloat::from_f64(x, BITS))
}

impl From<Decimal> for Real {
    fn from(Decimal(digits, exponent): Decimal) -> Self {
        // Parsing, so that a decimal that is a float comes out exact.
        let parse = || {
            let text = format!("{digits}e{exponent}");
            CONSTANTS.with_borrow_mut(|constants| {
                Self(BigFloat::parse(&text, Radix::Dec, BITS, RoundingMode::ToEven, constants))
            })
        };
        DECIMALS
            .with_borrow_mut(|known| known.entry((digits, exponent)).or_insert_with(parse).clone())
    }
}

macro_rules! operators {
    ($($Trait:ident::$method:ident),*) => {$(
        impl $Trait<&Real> for &Real {
            type Output = Real;
            fn $method(self, other: &Real) -> Real {
                Real(BigFloat::$method(&self.0, &other.0, BITS, RoundingMode::ToEven))
            }
        }

        impl $Trait<&Real> for Real {
            type Output = Real;
            fn $method(self, other: &Real) -> Real {
                $Trait::$method(&self, other)
            }
        }
    )*};
}

operators!(Add::add, Sub::sub, Mul::mul, Div::div);

impl Real {
    pub fn abs(&self) -> Self {
        Self(self.0.abs())
    }

    pub fn floor(&self) -> Self {
        Self(self.0.floor())
    }

    pub fn is_zero(&self) -> bool {
        self.0.is_zero()
    }

    /// Whether it is in `x`, or at most `slack` outside.
    pub fn is_near(&self, x: Interval, slack: &Self) -> bool {
        !x.is_empty()
            && (x.inf().is_infinite() || real(x.inf()) <= self + slack)
            && (x.sup().is_infinite() || self - slack <= real(x.sup()))
    }

    pub fn is_in(&self, x: Interval) -> bool {
        self.is_near(x, &real(0.0))
    }

    pub fn clamp(self, x: Interval) -> Self {
        match () {
            () if self.is_in(x) => self,
            () if self.is_in(Interval::new(f64::NEG_INFINITY, x.inf())) => real(x.inf()),
            () => real(x.sup()),
        }
    }

    /// An operation of the language, by its name in the generator.
    pub fn apply(name: &str, arguments: &[Self]) -> Result<Self, Gap> {
        let (a, b) = (&arguments[0], arguments.last().unwrap());
        if let Some(value) = crate::special::apply(name, a) {
            return value;
        }
        let (zero, one) = (&real(0.0), &real(1.0));
        let undefined = match name {
            "/" | "recip" | "^-1" | "^-2" | "^-3" => b.is_zero(),
            "sqrt" => a < zero,
            "ln" | "log2" | "log10" => a <= zero,
            "asin" | "acos" => &a.abs() > one,
            "atanh" => &a.abs() >= one,
            "acosh" => a < one,
            "atan2" => a.is_zero() && b.is_zero(),
            "pow" => a < zero || (a.is_zero() && b <= zero),
            _ => false,
        };
        let limit = match name {
            "exp" | "exp2" | "sinh" | "cosh" => 1e4,
            "sin" | "cos" | "tan" => 1e30,
            _ => f64::INFINITY,
        };
        if undefined {
            return Err(Gap::Undefined);
        }
        if !a.is_in(Interval::new(-limit, limit)) {
            return Err(Gap::Unsure);
        }
        let of = |name, a: Self| Self::apply(name, &[a]);
        Ok(match name {
            "+" => a + b,
            "-" if arguments.len() == 1 => zero - a,
            "-" => a - b,
            "*" | "sqr" => a * b,
            "/" => a / b,
            "recip" => one / a,
            "abs" => a.abs(),
            "min" => if a < b { a } else { b }.clone(),
            "max" => if a < b { b } else { a }.clone(),
            "hypot" => of("sqrt", a * a + &(b * b))?,
            "pow" if a.is_zero() => zero.clone(),
            "pow" => of("exp", of("ln", a.clone())? * b)?,
            "exp2" => Self::apply("pow", &[real(2.0), a.clone()])?,
            "log2" => of("ln", a.clone())? / &of("ln", real(2.0))?,
            "log10" => of("ln", a.clone())? / &of("ln", real(10.0))?,
            "tanh" if a.abs() > real(200.0) => a / &a.abs(),
            "atan2" => {
                let half_turn = of("atan", one.clone())? * &real(if a < zero { -4.0 } else { 4.0 });
                match () {
                    () if b.is_zero() => half_turn * &real(0.5),
                    () if b > zero => of("atan", a / b)?,
                    () => of("atan", a / b)? + &half_turn,
                }
            }
            _ if name.starts_with('^') => {
                let exponent: i32 = name[1..].parse().unwrap();
                let power = (0..exponent.abs()).fold(one.clone(), |power, _| power * a);
                if exponent < 0 { one / &power } else { power }
            }
            _ => a.elementary(name),
        })
    }

    /// Calls `function`, unless the function of this name was lately taken of the same number. Most
    /// were: an estimate evaluates a formula twice, and a difference quotient moves one variable.
    pub fn remembered(&self, name: &str, function: impl FnOnce(&Self) -> Self) -> Self {
        let (digits, _, sign, exponent, _) = self.0.as_raw_parts().expect("a finite argument");
        let call = (exponent, sign == Sign::Neg, digits.to_vec(), name.to_owned());
        if let Some(value) = VALUES.with_borrow(|values| values.get(&call).cloned()) {
            return value;
        }
        let value = function(self);
        VALUES.with_borrow_mut(|values| {
            if values.len() == REMEMBERED {
                values.clear();
            }
            values.insert(call, value.clone());
        });
        value
    }

    pub fn elementary(&self, name: &str) -> Self {
        self.remembered(name, |x| x.compute(name))
    }

    fn compute(&self, name: &str) -> Self {
        let function = match name {
            "sqrt" => return Self(self.0.sqrt(BITS, ROUGH)),
            "cbrt" => return Self(self.0.cbrt(BITS, ROUGH)),
            "exp" => BigFloat::exp,
            "ln" => BigFloat::ln,
            "sin" => BigFloat::sin,
            "cos" => BigFloat::cos,
            "tan" => BigFloat::tan,
            "asin" => BigFloat::asin,
            "acos" => BigFloat::acos,
            "atan" => BigFloat::atan,
            "sinh" => BigFloat::sinh,
            "cosh" => BigFloat::cosh,
            "tanh" => BigFloat::tanh,
            "asinh" => BigFloat::asinh,
            "acosh" => BigFloat::acosh,
            "atanh" => BigFloat::atanh,
            _ => panic!("the oracle lacks `{name}`"),
        };
        let value =
            CONSTANTS.with_borrow_mut(|constants| function(&self.0, BITS, ROUGH, constants));
        assert!(!value.is_nan() && !value.is_inf(), "the oracle failed on {name}({self:?})");
        Self(value)
    }
}

impl std::fmt::Debug for Real {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}", self.0)
    }
}
