//! Reads the test language of ITF1788.

use crate::Interval;

/// One line of the form `operation arguments = results;`.
pub(super) struct Vector<'a> {
    pub(super) line: &'a str,
    pub(super) operation: &'a str,
    pub(super) arguments: Values,
    pub(super) results: Values,
}

/// The intervals and the numbers on one side, each in their order. Decorations are dropped.
#[derive(Default)]
pub(super) struct Values {
    pub(super) intervals: Vec<Interval>,
    pub(super) numbers: Vec<f64>,
}

/// Leaves out the vectors on NaI, which exists only among decorated intervals.
pub(super) fn vectors(text: &str) -> impl Iterator<Item = Vector<'_>> {
    text.lines().filter_map(|line| {
        let line = line.split("//").next()?.split_once(';')?.0.trim();
        let (call, results) = line.split_once('=').filter(|_| !line.contains("nai"))?;
        let (operation, arguments) = call.split_once(' ')?;
        Some(Vector { line, operation, arguments: values(arguments), results: values(results) })
    })
}

fn values(mut text: &str) -> Values {
    let mut values = Values::default();
    while let Some((before, rest)) = text.split_once('[') {
        let (inside, after) = rest.split_once(']').unwrap();
        values.numbers.extend(before.split_whitespace().map(number));
        values.intervals.push(match (inside.trim(), inside.split_once(',')) {
            ("empty", _) => Interval::EMPTY,
            ("entire", _) => Interval::ENTIRE,
            (_, Some((inf, sup))) => Interval::new(number(inf), number(sup)),
            (point, None) => Interval::point(number(point)),
        });
        text = after.trim_start_matches(|c: char| c == '_' || c.is_ascii_alphabetic());
    }
    values.numbers.extend(text.split_whitespace().map(number));
    values
}

/// The vectors were made with decimals read to the nearest float.
fn number(text: &str) -> f64 {
    let text = text.trim().to_lowercase();
    let Some((sign, hex)) = text.split_once("0x") else {
        return match text.as_str() {
            "true" => 1.0,
            "false" => 0.0,
            _ => text.parse().unwrap_or_else(|_| panic!("`{text}` is not a number")),
        };
    };
    let (digits, exponent) = hex.split_once('p').unwrap_or((hex, "0"));
    let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
    let mantissa = u128::from_str_radix(&format!("{whole}{fraction}"), 16).unwrap() as f64;
    let exponent = exponent.parse::<i32>().unwrap() - 4 * fraction.len() as i32;
    // In two steps, since the power of two alone may be out of range.
    let size = mantissa * 2.0_f64.powi(exponent / 2) * 2.0_f64.powi(exponent - exponent / 2);
    if sign == "-" { -size } else { size }
}
