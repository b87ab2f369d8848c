//! Small exact fractions, which settle the sizes of arrays and slices. They never reach the text:
//! a value that is not known here is left for the compiler to work out.

use crate::foreign::syntax::ast::Operator;
use num_traits::{CheckedDiv, Signed, Zero};

/// Both parts fit in 31 bits and a sign, so no single operation overflows.
pub type Exact = num_rational::Ratio<i64>;

pub fn small(value: Exact) -> Option<Exact> {
    let fits = |part: &i64| part.unsigned_abs() <= i32::MAX as u64;
    (fits(value.numer()) && fits(value.denom())).then_some(value)
}

pub fn integer(value: Exact) -> Option<i64> {
    value.is_integer().then(|| value.to_integer())
}

pub fn literal(text: &str) -> Option<Exact> {
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let append =
        |number: i64, digit: u8| number.checked_mul(10)?.checked_add((digit - b'0').into());
    let digits = whole.bytes().chain(fraction.bytes()).try_fold(0, append)?;
    let exponent = exponent.parse::<i32>().ok()?.checked_sub(fraction.len() as i32)?;
    let scale = 10_i64.checked_pow(exponent.unsigned_abs())?;
    small(if exponent < 0 { Exact::new(digits, scale) } else { digits.checked_mul(scale)?.into() })
}

pub fn binary(operator: Operator, a: Exact, b: Exact) -> Option<Exact> {
    small(match operator {
        Operator::Add => a + b,
        Operator::Subtract => a - b,
        Operator::Multiply => a * b,
        Operator::Divide => a.checked_div(&b)?,
        Operator::Power => {
            let power = u32::try_from(integer(b)?).ok()?;
            Exact::new_raw(a.numer().checked_pow(power)?, a.denom().checked_pow(power)?)
        }
    })
}

pub fn builtin(name: &str, a: Exact, b: Option<Exact>) -> Option<Exact> {
    small(match name {
        "floor" => a.floor(),
        "ceil" => a.ceil(),
        "sign" if !a.is_zero() => a.signum(),
        "abs" => a.abs(),
        "sqr" => a * a,
        "sqrt" => {
            Some(Exact::from(integer(a)?.checked_isqrt()?)).filter(|root| root * root == a)?
        }
        "min" => a.min(b?),
        "max" => a.max(b?),
        _ => return None,
    })
}
