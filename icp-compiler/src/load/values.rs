//! The values of parameters, and the values that a caller sets in a foreign model.
//!
//! A bound is evaluated as the domain of a variable is, so it is rounded outward in the same way.

use crate::foreign::Parameter;
use crate::lower::lengths;
use crate::source::Source;
use crate::text::{about_value, check_floats};
use crate::{Supplied, compile_text};
use icp_interval::Interval;
use icp_interval::tables::{Bound, Declaration, Owned, Type};
use std::collections::BTreeMap;

/// An enclosure for each real of an array, from one value or from an array.
fn enclosures(expression: &str, dimensions: &[usize], kind: Type) -> Result<Vec<Interval>, String> {
    if kind != Type::Complex {
        return enclosures_of("value", expression, dimensions);
    }
    let [re, im] =
        ["re(value)", "im(value)"].map(|part| enclosures_of(part, expression, dimensions));
    Ok(re?.into_iter().zip(im?).flat_map(|(re, im)| [re, im]).collect())
}

/// Encloses each entry of `part`, which is written in terms of the expression's `value`.
fn enclosures_of(
    part: &str,
    expression: &str,
    dimensions: &[usize],
) -> Result<Vec<Interval>, String> {
    let value = BTreeMap::from([("value".to_owned(), Supplied::Expression(expression.to_owned()))]);
    let text = format!("const value = 0; var entries{} in {part}..;", lengths(dimensions));
    let tables = compile_text(&text, "", &value)
        .map_err(|errors| errors[0].message.replacen(&about_value("value", ""), "", 1))?;
    let enclose = |[bound, _]: [Bound; 2]| match bound {
        Bound::Number(number) => tables.number(number),
        _ => Interval::ENTIRE,
    };
    Ok(tables.domains().map(enclose).collect())
}

/// The intervals between the enclosures of their bounds, unless one of them is empty.
fn between(lower: &[Interval], upper: &[Interval]) -> Result<Vec<Interval>, String> {
    let ranges =
        Vec::from_iter(lower.iter().zip(upper).map(|(a, b)| Interval::new(a.inf(), b.sup())));
    let is_empty = ranges.iter().any(|range| range.is_empty());
    if is_empty {
        Err("this interval is empty: put the lower bound first".into())
    } else {
        Ok(ranges)
    }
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
fn of_text(text: &str, declared: &Declaration<Owned>) -> Result<Vec<Interval>, String> {
    let enclosures = |text| enclosures(text, &declared.dimensions, declared.kind);
    let Some((lower, upper)) = sides(text) else { return enclosures(text) };
    let unbounded = || vec![Interval::ENTIRE; declared.len()];
    let lower = if lower.is_empty() { unbounded() } else { enclosures(lower)? };
    match upper.strip_prefix('=') {
        Some(upper) => between(&lower, &enclosures(upper)?),
        None if upper.is_empty() => between(&lower, &unbounded()),
        None => Err("write `..=` for `..`: a range includes its upper bound".into()),
    }
}

pub(super) fn of_parameter(
    declaration: &Declaration<Owned>,
    value: &Supplied,
) -> Result<Vec<Interval>, String> {
    let Declaration { name, dimensions: declared, kind } = declaration;
    let count: usize = declared.iter().product();
    let values = match value {
        Supplied::Array { dimensions, values }
            if dimensions == declared && values.len() == count =>
        {
            let parts = |&re: &f64| [re, 0.0].into_iter().take(kind.parts());
            values.iter().flat_map(parts).map(Interval::point).collect()
        }
        Supplied::Array { .. } => {
            return Err(format!("it does not fit `{name}{}`", lengths(declared)));
        }
        Supplied::Expression(text) if declared.is_empty() && text.trim().starts_with('[') => {
            return Err("it is no array: write an interval as `a..=b`".into());
        }
        Supplied::Expression(text) => of_text(text, declaration)?,
    };
    if values.iter().any(|x| x.is_empty()) { Err("it is not finite".into()) } else { Ok(values) }
}

/// An expression as it would read in a file, where `−` is a minus. Other values stay as they are.
pub(super) fn cleaned(value: &Supplied) -> Result<Supplied, String> {
    let Supplied::Expression(text) = value else { return Ok(value.clone()) };
    let source = Source::from_text("", text).map_err(|unreadable| unreadable.message.text)?;
    Ok(Supplied::Expression(source.text().to_owned()))
}

pub(super) fn of_interval_constant(
    Parameter { values, .. }: &Parameter,
) -> Result<Vec<Interval>, String> {
    let side = |side: usize| -> Result<Vec<_>, String> {
        let list = Vec::from_iter(values.iter().map(|ends| ends[side].as_deref().unwrap_or("0")));
        let finite = enclosures(&format!("[{}]", list.join(", ")), &[list.len()], Type::Real)?;
        let end = |(x, ends): (_, &[Option<_>; 2])| {
            if ends[side].is_some() { x } else { Interval::ENTIRE }
        };
        Ok(finite.into_iter().zip(values).map(end).collect())
    };
    between(&side(0)?, &side(1)?)
}

/// The decimal that is exactly this float.
fn exactly(x: &f64) -> String {
    // No float has more than 767 significant digits.
    let text = format!("{x:.766e}");
    let (digits, exponent) = text.split_once('e').unwrap_or((&text, "0"));
    format!("{}e{exponent}", digits.trim_end_matches('0').trim_end_matches('.'))
}

/// The value as text, in which an array is as Minibex writes a vector or a matrix.
pub(super) fn to_foreign(value: &Supplied) -> Result<String, String> {
    let (dimensions, values) = match value {
        Supplied::Expression(text) => return Ok(text.clone()),
        Supplied::Array { dimensions, values } => (dimensions, values),
    };
    check_floats(dimensions, values)?;
    let row = |row: &[f64]| format!("({})", Vec::from_iter(row.iter().map(exactly)).join(","));
    let rows = |columns| format!("({})", Vec::from_iter(values.chunks(columns).map(row)).join(";"));
    match dimensions[..] {
        [_] => Ok(rows(1)),
        [_, columns] => Ok(rows(columns)),
        _ => Err("it is neither a vector nor a matrix".into()),
    }
}
