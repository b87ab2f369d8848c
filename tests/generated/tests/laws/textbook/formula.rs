//! A formula's text beside its meaning.

use super::number::{Number, Numbers, moderate, number, smooth};
use crate::real::Gap;
use std::collections::BTreeMap;
use std::rc::Rc;

/// A central difference of this step has an error near its square, and three of them inside one
/// another leave 35 of the oracle's digits.
const STEP: f64 = 1e-13;

/// The value of each name.
pub type Point = BTreeMap<String, Numbers>;

type Meaning = dyn Fn(&Point) -> Result<Numbers, Gap>;

#[derive(Clone)]
pub struct Formula {
    /// One operand, with brackets if it needs them.
    pub text: String,
    meaning: Rc<Meaning>,
}

/// What `diff` differentiates by: a text, and for each of its entries a name, an entry of that and
/// the direction in which it moves.
pub struct By {
    pub text: &'static str,
    pub shape: &'static [usize],
    pub moves: &'static [(&'static str, usize, [f64; 2])],
}

pub fn with(point: &Point, name: &str, value: Numbers) -> Point {
    let mut point = point.clone();
    point.insert(name.to_owned(), value);
    point
}

impl Formula {
    pub fn new(text: String, meaning: impl Fn(&Point) -> Result<Numbers, Gap> + 'static) -> Self {
        Self { text, meaning: Rc::new(meaning) }
    }

    pub fn at(&self, point: &Point) -> Result<Numbers, Gap> {
        (self.meaning)(point).and_then(moderate)
    }

    pub fn named(name: &str) -> Self {
        let key = name.to_owned();
        Self::new(key.clone(), move |point| Ok(point[&key].clone()))
    }

    pub fn literal(value: f64) -> Self {
        Self::new(format!("({value})"), move |_| Ok(vec![number(value, 0.0)]))
    }

    /// An operation that needs all its operands, whose texts take the place of each `$` in turn.
    pub fn of(
        pattern: &str,
        operands: Vec<Self>,
        operation: impl Fn(&[Numbers]) -> Result<Numbers, Gap> + 'static,
    ) -> Self {
        let texts = operands.iter().map(|operand| &*operand.text).chain([""]);
        let text = pattern.split('$').zip(texts).flat_map(<[&str; 2]>::from).collect();
        Self::new(text, move |point| {
            operation(&operands.iter().map(|a| a.at(point)).collect::<Result<Vec<_>, _>>()?)
        })
    }

    /// The same entry by entry, where a number goes with each entry of an array.
    pub fn entrywise(
        pattern: &str,
        operands: Vec<Self>,
        operation: impl Fn(&[&Number]) -> Result<Number, Gap> + 'static,
    ) -> Self {
        Self::of(pattern, operands, move |all| {
            let entry = |at| operation(&Vec::from_iter(all.iter().map(|a| &a[at % a.len()])));
            (0..all.iter().map(Vec::len).max().unwrap()).map(entry).collect()
        })
    }

    pub fn array(entries: Vec<Self>) -> Self {
        let pattern = format!("[{}]", vec!["$"; entries.len()].join(", "));
        Self::of(&pattern, entries, |all| Ok(all.concat()))
    }

    /// An operation on reals, by its name in the generator.
    pub fn real(name: &'static str, operands: Vec<Self>) -> Self {
        Self::entrywise(&pattern(name, operands.len()), operands, move |numbers| {
            smooth(name, &Vec::from_iter(numbers.iter().map(|z| z.0.clone()))).map(Number::of)
        })
    }

    pub fn complex(self, name: &'static str) -> Self {
        Self::entrywise(&pattern(name, 1), vec![self], move |z| z[0].apply(name))
    }

    pub fn derivative(self, by: &'static By) -> Self {
        Self::new(format!("diff({}, {})", self.text, by.text), move |point| {
            let mut columns = Vec::new();
            for &(name, entry, [re, im]) in by.moves {
                let [after, before] = [STEP, -STEP].map(|step| {
                    let mut moved = point[name].clone();
                    moved[entry] = moved[entry].plus(&number(re * step, im * step));
                    self.at(&with(point, name, moved))
                });
                // A complex derivative divides by the complex step, and any other by its length.
                let span =
                    if by.text == "z" { number(0.0, 2.0 * STEP) } else { number(2.0 * STEP, 0.0) };
                let slopes = after?.into_iter().zip(before?).map(|(a, b)| a.minus(&b).over(&span));
                columns.push(Vec::from_iter(slopes));
            }
            let row = |i| columns.iter().map(move |column: &Numbers| Number::clone(&column[i]));
            Ok((0..columns[0].len()).flat_map(row).collect())
        })
    }
}

fn pattern(name: &str, operands: usize) -> String {
    match (name.strip_prefix('^'), name.len(), operands) {
        (Some(exponent), ..) => format!("($^({exponent}))"),
        (_, 1, 1) => format!("({name}$)"),
        (_, 1, _) => format!("($ {name} $)"),
        (.., 1) => format!("{name}($)"),
        _ => format!("{name}($, $)"),
    }
}
