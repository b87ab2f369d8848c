//! Intervals in decimal, rounded outward, so that what is printed holds what was computed.

use super::Interval;
use std::fmt::{self, Alignment, Write};

/// Significant digits that tell any two floats apart.
const ALL_DIGITS: i32 = 17;

/// The fewest significant digits of a bound, however wide its interval.
const FEW_DIGITS: i32 = 4;

/// The leading powers of ten at which a number is written without an exponent.
const PLAIN: std::ops::Range<i32> = -4..16;

/// The digits to print of each bound.
#[derive(Clone, Copy)]
pub enum Digits {
    /// Down to the second digit of the width, but no more than this many.
    Meaningful(i32),
    /// This many after the point.
    Decimals(usize),
}

impl Digits {
    /// As many digits as the width makes meaningful.
    pub const ALL: Self = Self::Meaningful(ALL_DIGITS);

    /// What a format such as `{:.3}` asks for, if anything.
    pub fn asked(f: &fmt::Formatter<'_>) -> Option<Self> {
        f.precision().map(Self::Decimals)
    }
}

/// A finite decimal number.
struct Decimal {
    negative: bool,
    /// The significant digits. Neither the first nor the last is 0, so the number zero has none.
    digits: Vec<u8>,
    /// The power of ten of the first digit.
    exponent: i32,
}

impl Decimal {
    fn exact(x: f64) -> Self {
        // No float has more than 767 significant digits, so nothing is rounded here.
        let text = format!("{:.766e}", x.abs());
        let (mantissa, exponent) = text.split_once('e').expect("the format has an exponent");
        let digits = mantissa.trim_end_matches(['0', '.']).bytes().filter(u8::is_ascii_digit);
        Self {
            negative: x < 0.0,
            digits: digits.map(|digit| digit - b'0').collect(),
            exponent: exponent.parse().expect("an exponent is an integer"),
        }
    }

    /// Rounds to a multiple of `10^place`.
    fn round(&mut self, place: i32, up: bool) {
        let kept = usize::try_from(self.exponent - place + 1).unwrap_or(0);
        if kept >= self.digits.len() {
            return;
        }
        // The last digit is not zero, so this always drops something.
        self.digits.truncate(kept);
        let away_from_zero = up != self.negative;
        let spent = if away_from_zero { 9 } else { 0 };
        while self.digits.pop_if(|digit| *digit == spent).is_some() {}
        match self.digits.last_mut() {
            Some(digit) => *digit += u8::from(away_from_zero),
            None if away_from_zero => {
                self.digits = vec![1];
                self.exponent = place.max(self.exponent + 1);
            }
            None => (self.negative, self.exponent) = (false, 0),
        }
    }

    /// The number over `10^shift`, with at least `decimals` digits after the point.
    fn plain(&self, shift: i32, decimals: i32) -> String {
        let first = self.exponent - shift;
        let last = (first + 1 - self.digits.len() as i32).min(-decimals);
        let mut text = String::from(if self.negative { "-" } else { "" });
        for place in (last..=first.max(0)).rev() {
            if place == -1 {
                text.push('.');
            }
            let digit = usize::try_from(first - place).ok().and_then(|at| self.digits.get(at));
            text.push(char::from(b'0' + digit.unwrap_or(&0)));
        }
        text
    }
}

fn bound(x: f64, up: bool, width: f64, digits: Digits) -> String {
    if x.is_infinite() {
        return x.to_string();
    }
    let mut decimal = Decimal::exact(x);
    let most = match digits {
        Digits::Meaningful(most) => most,
        Digits::Decimals(decimals) => {
            // A formatter's precision has sixteen bits.
            decimal.round(-(decimals as i32), up);
            return decimal.plain(0, decimals as i32);
        }
    };
    let meaningful = f64::from(decimal.exponent) - width.log10().floor() + 2.0;
    let place = decimal.exponent + 1 - (meaningful as i32).clamp(FEW_DIGITS, most);
    // Zeros in place of whole digits would save no room.
    decimal.round(if PLAIN.contains(&decimal.exponent) { place.min(0) } else { place }, up);
    if PLAIN.contains(&decimal.exponent) {
        decimal.plain(0, 0)
    } else {
        format!("{}e{}", decimal.plain(decimal.exponent, 0), decimal.exponent)
    }
}

impl Interval {
    pub(crate) fn to_decimal(self, digits: Digits) -> String {
        if self.is_empty() {
            return "[empty]".to_owned();
        }
        let inf = bound(self.inf(), false, self.wid(), digits);
        let sup = bound(self.sup(), true, self.wid(), digits);
        if inf == sup { inf } else { format!("[{inf}, {sup}]") }
    }
}

/// Decimal bounds, rounded outward, with the digits that the width makes meaningful: `[1.414,
/// 1.733]`. A point that a short decimal gives exactly is that number alone. `{:.3}` asks for three
/// decimals, still rounded outward.
impl fmt::Display for Interval {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let text = self.to_decimal(Digits::asked(f).unwrap_or(Digits::ALL));
        // `Formatter::pad` would take the precision as a length, and cut the text.
        let room = f.width().unwrap_or(0).saturating_sub(text.len());
        let before = match f.align() {
            Some(Alignment::Left) => 0,
            Some(Alignment::Center) => room / 2,
            Some(Alignment::Right) | None => room,
        };
        let fill = f.fill();
        (0..before).try_for_each(|_| f.write_char(fill))?;
        f.write_str(&text)?;
        (before..room).try_for_each(|_| f.write_char(fill))
    }
}
