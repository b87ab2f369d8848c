//! The conformance vectors of IEEE 1788, read from the folder that `ITF1788_DIR` names.

use super::itl::{Vector, vectors};
use super::tightness::Tally;
use crate::Interval;
use crate::number::{Binary, Unary};
use crate::samples::{BINARY, UNARY};
use std::{env, fs};

/// Fewer than this means that files are missing, or that the reader skips what it should not.
const EXPECTED: usize = 6848;

/// Operations that `Interval` does not have.
#[rustfmt::skip]
const ABSENT: [&str; 17] = [
    "acot", "acoth", "cot", "coth", "csc", "csch", "exp10", "fma",
    "isCommonInterval", "less", "pos", "precedes", "roundTiesToEven",
    "sec", "sech", "strictPrecedes", "trunc",
];

/// Two vectors are wrong. With a base of at least 1/4 and at most 1, a power of 2 or more needs an
/// exponent of at most −1/2.
fn corrected(operation: &str, x: &[Interval], expected: Interval) -> Interval {
    let wrong = operation == "powRev2"
        && [0.5, 1.0].map(|sup| Interval::new(0.25, sup)).contains(&x[0])
        && x[1..] == [Interval::new(2.0, f64::INFINITY), Interval::ENTIRE];
    if wrong { Interval::new(f64::NEG_INFINITY, -0.5) } else { expected }
}

fn named<F: std::fmt::Debug + Copy>(functions: &[F], name: &str) -> F {
    let name = match name {
        "log" => "ln",
        "logp1" => "ln1p",
        "roundTiesToAway" => "round",
        same => same,
    };
    let found =
        functions.iter().find(|function| format!("{function:?}").eq_ignore_ascii_case(name));
    *found.unwrap_or_else(|| panic!("`{name}` is neither tested nor listed as absent"))
}

/// `None` for a reverse power below 2, which the macro never asks for.
fn interval_result(operation: &str, x: &[Interval], numbers: &[f64]) -> Option<Interval> {
    let within = |at: usize| x.get(at).copied().unwrap_or(Interval::ENTIRE);
    Some(match operation {
        "neg" => -x[0],
        "add" => x[0] + x[1],
        "sub" => x[0] - x[1],
        "mul" => x[0] * x[1],
        "div" => x[0] / x[1],
        "sqr" => x[0].sqr(),
        "pown" => x[0].powi(numbers[0] as i32),
        "intersection" => x[0].intersection(x[1]),
        "convexHull" => x[0].hull(x[1]),
        "mulRev" => x[1].mul_rev(x[0], within(2)),
        "sqrRev" => x[0].powi_rev(2, within(1)),
        "pownRev" if numbers[0] < 2.0 => return None,
        "pownRev" => x[0].powi_rev(numbers[0] as u32, within(1)),
        "powRev1" => Binary::Pow.preimage(x[1], x[2], x[0]).0,
        "powRev2" => Binary::Pow.preimage(x[1], x[0], x[2]).1,
        _ => match operation.strip_suffix("Rev") {
            Some(name) => named::<Unary>(&UNARY, name).preimage(x[0], within(1)),
            None if x.len() == 2 => named(&BINARY, operation).image(x[0], x[1]),
            None => named(&UNARY, operation).image(x[0]),
        },
    })
}

fn run(vector: &Vector<'_>, tally: &mut Tally) {
    let Vector { line, operation, arguments, results } = vector;
    let (x, case) = (&arguments.intervals, || (*line).to_owned());
    let measures: &[fn(Interval) -> f64] = match *operation {
        "inf" => &[Interval::inf],
        "sup" => &[Interval::sup],
        "mid" => &[Interval::mid],
        "rad" => &[Interval::rad],
        "midRad" => &[Interval::mid, Interval::rad],
        "wid" => &[Interval::wid],
        "mag" => &[Interval::mag],
        "mig" => &[Interval::mig],
        _ => {
            let variants = ["Bin", "Ten", "ToPair"];
            let operation =
                variants.iter().fold(*operation, |name, end| name.trim_end_matches(end));
            let expected = results.intervals.iter().copied().fold(Interval::EMPTY, Interval::hull);
            if let Some(ours) = interval_result(operation, x, &arguments.numbers) {
                tally.compare(operation, ours, corrected(operation, x, expected), case);
            }
            return;
        }
    };
    for (measure, &expected) in measures.iter().zip(&results.numbers) {
        tally.equate(operation, measure(x[0]), expected, case);
    }
}

#[test]
#[ignore = "needs ITF1788_DIR"]
fn every_applicable_vector_passes() {
    let folder = env::var_os("ITF1788_DIR").expect("ITF1788_DIR names the folder of .itl files");
    let mut tally = Tally::default();
    for entry in fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        if path.extension().is_some_and(|extension| extension == "itl") {
            let text = fs::read_to_string(path).unwrap();
            let applicable = vectors(&text).filter(|vector| !ABSENT.contains(&vector.operation));
            applicable.for_each(|vector| run(&vector, &mut tally));
        }
    }
    let count = tally.finish();
    println!("{count} in all");
    assert!(count >= EXPECTED, "only {count} vectors ran");
}
