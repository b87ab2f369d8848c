//! Reads a cell as the real number that it spells, with a decimal point or a decimal comma.

use crate::limits::{DECIMAL_EXPONENT, DIGITS};
use std::fmt;

/// What else stands between thousands: spaces of three widths, and the Swiss apostrophe.
const GAPS: [char; 6] = [' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '’'];

const MINUS: [char; 2] = ['-', '−'];

/// A real number in its one shortest form, which displays as a literal of the language.
#[derive(PartialEq)]
pub(super) struct Number {
    is_negative: bool,
    /// Neither the first nor the last is 0, so zero has none.
    digits: String,
    exponent: i64,
}

impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { is_negative, digits, exponent } = self;
        let sign = if *is_negative { "-" } else { "" };
        if digits.is_empty() { f.write_str("0") } else { write!(f, "{sign}{digits}e{exponent}") }
    }
}

/// What separates the whole part of a number from its fraction. The other may separate thousands.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Mark {
    Point,
    Comma,
}

impl Mark {
    pub(super) fn other(self) -> Self {
        if self == Self::Point { Self::Comma } else { Self::Point }
    }

    pub(super) fn sign(self) -> char {
        if self == Self::Point { '.' } else { ',' }
    }
}

/// What a cell means.
pub(super) enum Reading {
    /// It is the same with either mark, as `12` is.
    Plain(Number),
    /// It is a number only with this mark, as `0,5` and `1.234,5` are.
    Marked(Mark, Number),
    /// Its one `mark` may separate thousands too, as in `1,234`.
    Doubtful { mark: Mark, as_fraction: Number, as_thousands: Number },
}

/// Returns `None` if the cell is no number.
pub(super) fn read(cell: &str) -> Option<Reading> {
    Some(match [Mark::Point, Mark::Comma].map(|mark| with_mark(cell, mark)) {
        [None, None] => return None,
        [Some(number), None] => Reading::Marked(Mark::Point, number),
        [None, Some(number)] => Reading::Marked(Mark::Comma, number),
        [Some(a), Some(b)] if a == b => Reading::Plain(a),
        [Some(a), Some(b)] if cell.contains('.') => {
            Reading::Doubtful { mark: Mark::Point, as_fraction: a, as_thousands: b }
        }
        [Some(a), Some(b)] => {
            Reading::Doubtful { mark: Mark::Comma, as_fraction: b, as_thousands: a }
        }
    })
}

fn signed(text: &str) -> (bool, &str) {
    let size = text.strip_prefix(MINUS);
    (size.is_some(), size.or(text.strip_prefix('+')).unwrap_or(text))
}

fn is_digits(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_digit())
}

/// Whether these are digits in threes after the first few, with the same sign between all of them.
fn is_grouped(whole: &str, mark: Mark) -> bool {
    let gap = whole.chars().find(|&own| own == mark.other().sign() || GAPS.contains(&own));
    gap.and_then(|gap| Some((gap, whole.split_once(gap)?))).is_some_and(|(gap, (first, rest))| {
        let is_group = |group: &str| group.len() == 3 && is_digits(group);
        (1..=3).contains(&first.len())
            && is_digits(first)
            && !first.starts_with('0')
            && rest.split(gap).all(is_group)
    })
}

fn with_mark(cell: &str, mark: Mark) -> Option<Number> {
    let (is_negative, size) = signed(cell);
    let (mantissa, power) = size.split_once(['e', 'E']).unwrap_or((size, "0"));
    let (whole, fraction) = mantissa.split_once(mark.sign()).unwrap_or((mantissa, ""));
    // Nobody groups the digits before an exponent.
    let is_whole = is_digits(whole) || (mantissa == size && is_grouped(whole, mark));
    let (is_small, power) = signed(power);
    let has_digits = whole.len() + fraction.len() > 0;
    (is_whole && has_digits && is_digits(fraction) && is_digits(power)).then_some(())?;
    let power = i64::from(power.parse::<u32>().ok()?) * if is_small { -1 } else { 1 };

    let all = String::from_iter(mantissa.chars().filter(char::is_ascii_digit));
    let digits = all.trim_matches('0').to_owned();
    if digits.is_empty() {
        return Some(Number { is_negative: false, digits, exponent: 0 });
    }
    let zeros = all.len() - all.trim_end_matches('0').len();
    let exponent = power + zeros as i64 - fraction.len() as i64;
    let is_literal = digits.len() <= DIGITS && exponent.abs() <= DECIMAL_EXPONENT;
    is_literal.then_some(Number { is_negative, digits, exponent })
}
