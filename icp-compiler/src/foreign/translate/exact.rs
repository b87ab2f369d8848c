//! Small exact fractions, which settle the sizes of arrays and slices. They never reach the text:
//! a value that is not known here is left for the compiler to work out.

use crate::foreign::syntax::ast::Operator;
use num_rational::Ratio;

/// Both parts fit in 31 bits and a sign, so no single operation overflows.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Exact(Ratio<i64>);

impl Exact {
    pub const ZERO: Self = Self(Ratio::new_raw(0, 1));

    fn new(ratio: Ratio<i64>) -> Option<Self> {
        let fits = |part: &i64| part.unsigned_abs() <= i32::MAX as u64;
        (fits(ratio.numer()) && fits(ratio.denom())).then_some(Self(ratio))
    }

    pub fn from_integer(value: i64) -> Option<Self> {
        Self::new(Ratio::from_integer(value))
    }

    pub fn from_literal(text: &str) -> Option<Self> {
        let (mut digits, mut exponent, mut after_point) = (0_i64, 0_i32, false);
        for (at, byte) in text.bytes().enumerate() {
            match byte {
                b'.' => after_point = true,
                b'e' | b'E' => {
                    exponent = exponent.checked_add(text[at + 1..].parse().ok()?)?;
                    break;
                }
                _ => {
                    digits = digits.checked_mul(10)?.checked_add(i64::from(byte - b'0'))?;
                    exponent -= i32::from(after_point);
                }
            }
        }
        let scale = 10_i64.checked_pow(exponent.unsigned_abs())?;
        match exponent {
            0.. => Self::from_integer(digits.checked_mul(scale)?),
            _ => Self::new(Ratio::new(digits, scale)),
        }
    }

    pub fn integer(self) -> Option<i64> {
        self.0.is_integer().then(|| self.0.to_integer())
    }

    pub fn negate(self) -> Self {
        Self(-self.0)
    }

    pub fn binary(self, operator: Operator, other: Self) -> Option<Self> {
        Self::new(match operator {
            Operator::Add => self.0 + other.0,
            Operator::Subtract => self.0 - other.0,
            Operator::Multiply => self.0 * other.0,
            Operator::Divide if other == Self::ZERO => return None,
            Operator::Divide => self.0 / other.0,
            Operator::Power => {
                let power = u32::try_from(other.integer()?).ok()?;
                let (above, below) = (self.0.numer(), self.0.denom());
                Ratio::new_raw(above.checked_pow(power)?, below.checked_pow(power)?)
            }
        })
    }

    pub fn builtin(name: &str, first: Self, second: Option<Self>) -> Option<Self> {
        match name {
            "floor" => Self::new(first.0.floor()),
            "ceil" => Self::new(first.0.ceil()),
            "sign" => {
                Self::from_integer(first.cmp(&Self::ZERO) as _).filter(|&sign| sign != Self::ZERO)
            }
            "abs" => Some(first.max(first.negate())),
            "sqr" => first.binary(Operator::Multiply, first),
            "sqrt" => {
                let root = first.integer()?.checked_isqrt()?;
                Self::from_integer(root).filter(|_| first.integer() == Some(root * root))
            }
            "min" => Some(first.min(second?)),
            "max" => Some(first.max(second?)),
            _ => None,
        }
    }
}
