//! The values of parameters, and the values that a caller sets in a foreign model.
//!
//! A bound is evaluated as the domain of a variable is, so it is rounded outward in the same way.

use crate::foreign::Parameter;
use crate::source::{Message, Source};
use crate::text::about_value;
use crate::{Supplied, compile_text};
use icp_interval::Interval;
use icp_interval::tables::{Bound, Declaration, Owned};
use std::collections::BTreeMap;

/// A whole float below this size prints exactly, and with no exponent.
const PLAIN_INTEGERS: f64 = 1e15;

/// The domains of the variables that `text` declares.
fn domains(text: &str, constants: &BTreeMap<String, Supplied>) -> Result<Vec<Interval>, String> {
    let tables =
        compile_text(text, "", constants).map_err(|mut errors| errors.remove(0).message)?;
    let enclose = |bound| match bound {
        Bound::Number(number) => tables.number(number),
        _ => Interval::ENTIRE,
    };
    Ok(tables
        .domains()
        .map(|[lower, upper]| Interval::new(enclose(lower).inf(), enclose(upper).sup()))
        .collect())
}

/// An enclosure for each entry of an array with these `lengths`, from one value or from an array.
fn enclosures(expression: &str, lengths: &str) -> Result<Vec<Interval>, String> {
    let value = BTreeMap::from([("value".to_owned(), Supplied::Expression(expression.to_owned()))]);
    domains(&format!("const value = 0; var entries{lengths} in value..=value;"), &value)
        .map_err(|reason| reason.replacen(&about_value("value", ""), "", 1))
}

/// What is on each side of a `..` that stands outside all brackets.
fn sides(text: &str) -> Option<(&str, &str)> {
    let mut depth = 0_isize;
    let (at, _) = text.char_indices().find(|&(at, character)| {
        depth += isize::from("([{".contains(character)) - isize::from(")]}".contains(character));
        depth == 0 && text[at..].starts_with("..") && !text[at..].starts_with("...")
    })?;
    Some((text[..at].trim(), text[at + 2..].trim()))
}

/// A value, an array of them, or a range between two such.
fn of_text(text: &str, lengths: &str, entries: usize) -> Result<Vec<Interval>, String> {
    let Some((lower, upper)) = sides(text) else { return enclosures(text, lengths) };
    let unbounded = || vec![Interval::ENTIRE; entries];
    let lower = if lower.is_empty() { unbounded() } else { enclosures(lower, lengths)? };
    let upper = match upper.strip_prefix('=') {
        Some(upper) => enclosures(upper, lengths)?,
        None if upper.is_empty() => unbounded(),
        None => return Err("write `..=` for `..`: a range includes its upper bound".to_owned()),
    };
    let between = |(lower, upper): (Interval, Interval)| {
        let range = Interval::new(lower.inf(), upper.sup());
        if range.is_empty() { Err("put the lower bound first".to_owned()) } else { Ok(range) }
    };
    lower.into_iter().zip(upper).map(between).collect()
}

pub(super) fn of_parameter(
    declared: &Declaration<Owned>,
    value: &Supplied,
) -> Result<Vec<Interval>, Message> {
    let lengths: String = declared.dimensions.iter().map(|length| format!("[{length}]")).collect();
    let values = match value {
        Supplied::Number(value) => Ok(vec![Interval::point(*value); declared.len()]),
        Supplied::Array { dimensions, values } if *dimensions == declared.dimensions => {
            Ok(values.iter().copied().map(Interval::point).collect())
        }
        Supplied::Array { .. } => Ok(Vec::new()),
        Supplied::Expression(text) if lengths.is_empty() && text.trim().starts_with('[') => {
            Err("it is no array: write an interval as `a..=b`".to_owned())
        }
        Supplied::Expression(text) => of_text(text, &lengths, declared.len()),
    };
    let checked = values.and_then(|values| match values.len() == declared.len() {
        true if values.iter().any(|value| value.is_empty()) => Err("it is not finite".to_owned()),
        true => Ok(values),
        false => Err(format!("it does not fit `{}{lengths}`", declared.name)),
    });
    checked.map_err(|reason| Message::unplaced(about_value(&declared.name, &reason)))
}

/// An expression as it would read in a file, where `−` is a minus. Other values stay as they are.
pub(super) fn cleaned(name: &str, value: &Supplied) -> Result<Supplied, Message> {
    let Supplied::Expression(text) = value else { return Ok(value.clone()) };
    match Source::from_text(name, text) {
        Ok(source) => Ok(Supplied::Expression(source.text().to_owned())),
        Err(unreadable) => Err(Message::unplaced(about_value(name, &unreadable.message.text))),
    }
}

pub(super) fn of_interval_constant(parameter: &Parameter) -> Result<Vec<Interval>, Message> {
    let bounds = parameter.values.iter().flat_map(|bounds| [&bounds.lower, &bounds.upper]);
    let list =
        Vec::from_iter(bounds.clone().map(|bound| bound.as_deref().unwrap_or("0"))).join(", ");
    let text =
        format!("const all = [{list}]; var bound[{}] in all..=all;", 2 * parameter.values.len());
    let refuse = |reason: String| Message::error(parameter.place.clone(), reason);
    let enclosures = domains(&text, &BTreeMap::new()).map_err(refuse)?.into_iter().zip(bounds);
    let enclosures = Vec::from_iter(
        enclosures.map(|(x, bound)| if bound.is_some() { x } else { Interval::ENTIRE }),
    );
    let interval = |pair: &[Interval]| {
        let x = Interval::new(pair[0].inf(), pair[1].sup());
        if x.is_empty() {
            Err(refuse("this interval is empty: put the lower bound first".to_owned()))
        } else {
            Ok(x)
        }
    };
    enclosures.chunks(2).map(interval).collect()
}

/// The decimal that is exactly this float.
fn exactly(x: f64) -> String {
    // No float has more than 767 significant digits.
    let text = format!("{x:.766e}");
    let (digits, exponent) = text.split_once('e').unwrap_or((&text, "0"));
    format!("{}e{exponent}", digits.trim_end_matches('0').trim_end_matches('.'))
}

/// The value as both foreign languages write a number, and as Minibex writes a vector or a matrix.
pub(super) fn to_foreign(name: &str, value: &Supplied) -> Result<String, Message> {
    let refuse = |reason| Err(Message::unplaced(about_value(name, reason)));
    let row = |values: &[f64]| match values {
        [only] => exactly(*only),
        _ => format!("({})", Vec::from_iter(values.iter().copied().map(exactly)).join(",")),
    };
    match value {
        Supplied::Expression(text) => Ok(text.clone()),
        Supplied::Number(x) if x.is_finite() => {
            Ok(if x.fract() == 0.0 && x.abs() < PLAIN_INTEGERS {
                x.to_string()
            } else {
                exactly(*x)
            })
        }
        Supplied::Array { values, .. } if values.is_empty() => refuse("it has no entries"),
        Supplied::Array { dimensions, values }
            if dimensions.iter().try_fold(1_usize, |count, &length| count.checked_mul(length))
                != Some(values.len()) =>
        {
            refuse("the number of values does not fit the lengths")
        }
        Supplied::Array { dimensions, values } if values.iter().all(|x| x.is_finite()) => {
            match dimensions[..] {
                [_] => Ok(format!("({})", Vec::from_iter(values.chunks(1).map(row)).join(";"))),
                [_, columns] => {
                    Ok(format!("({})", Vec::from_iter(values.chunks(columns).map(row)).join(";")))
                }
                _ => refuse("it is neither a vector nor a matrix"),
            }
        }
        _ => refuse("it is not finite"),
    }
}
