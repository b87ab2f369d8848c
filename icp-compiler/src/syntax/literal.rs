//! Numeric literals.

use super::ast::{Decimal, Expr, Kind};
use super::habits;
use crate::diagnostics::Place;
use crate::limits::{DECIMAL_EXPONENT, DIGITS};

const SUFFIXES: [&str; 15] = [
    "", "f64", "f32", "usize", "isize", "u8", "u16", "u32", "u64", "u128", "i8", "i16", "i32",
    "i64", "i128",
];

/// Reads a literal as the real number that it spells. The advice on a mistake depends on whether it
/// `is_bound_tightly`, as a divisor or an exponent.
pub(super) fn number(text: &str, place: Place, is_bound_tightly: bool) -> Result<Kind, String> {
    if let Some(size) = text.strip_prefix('-') {
        return Ok(Kind::Negate(Box::new(Expr {
            place,
            kind: number(size, place, is_bound_tightly)?,
        })));
    }
    if let Ok(value) = text.parse() {
        return Ok(Kind::Integer(value));
    }
    if !text.starts_with(|c: char| c.is_ascii_digit())
        || ["0x", "0o", "0b"].iter().any(|p| text.starts_with(p))
    {
        return Err(format!("expected a decimal number, found `{text}`"));
    }
    let mut rest = text;
    let digits = |rest: &mut &str| {
        let end = rest.find(|c: char| !c.is_ascii_digit() && c != '_').unwrap_or(rest.len());
        let taken = rest[..end].replace('_', "");
        *rest = &rest[end..];
        taken
    };
    let whole = digits(&mut rest);
    rest = rest.strip_prefix('.').unwrap_or(rest);
    let fraction = digits(&mut rest);
    if whole.len() + fraction.len() > DIGITS {
        return Err(format!("a literal may have at most {DIGITS} digits"));
    }
    let mut exponent = 0;
    if let Some(signed) = rest.strip_prefix(['e', 'E']) {
        let mut after = signed.trim_start_matches(['+', '-']);
        let size = digits(&mut after);
        if !size.is_empty() {
            let Ok(size @ ..=DECIMAL_EXPONENT) = size.parse() else {
                return Err(format!(
                    "a literal's exponent may be at most {DECIMAL_EXPONENT} in size"
                ));
            };
            exponent = if signed.starts_with('-') { -size } else { size };
            rest = after;
        }
    }
    if !SUFFIXES.contains(&rest) {
        return Err(habits::suffix(&text[..text.len() - rest.len()], rest, is_bound_tightly));
    }
    exponent -= fraction.len() as i64;
    Ok(Kind::Decimal(Box::new(Decimal { digits: whole + &fraction, exponent })))
}
