//! Checks that compiling keeps an expression's value at a point, and whether it has one, against
//! evaluation as written.

use crate::choices::Choices;
use icp_compiler::compile_text;
use icp_interval::tables::{Definition, OwnedTables};
use icp_interval::{Binary, Interval, Regularity, Unary};
use std::collections::BTreeMap;

#[rustfmt::skip]
const FUNCTIONS: [(&str, Unary); 20] = {
    use Unary::*;
    [
        ("ln", Ln), ("sqrt", Sqrt), ("cbrt", Cbrt), ("abs", Abs), ("recip", Recip), ("exp", Exp),
        ("sin", Sin), ("tan", Tan), ("asin", Asin), ("exp_m1", ExpM1), ("ln_1p", Ln1p), ("erf", Erf),
        ("erfc", Erfc), ("gamma", Gamma), ("ln_gamma", LnGamma), ("sinc", Sinc), ("sign", Sign),
        ("floor", Floor), ("ceil", Ceil), ("round", Round),
    ]
};

/// An empty enclosure shows that an expression is undefined, and `defined` that it is not.
#[derive(Clone, Copy, Debug)]
pub struct Real {
    enclosure: Interval,
    defined: bool,
}

impl Real {
    pub fn of(enclosure: Interval) -> Self {
        Self { enclosure, defined: true }
    }

    fn join(self, other: Self, operation: fn(Interval, Interval) -> Interval) -> Self {
        let enclosure = operation(self.enclosure, other.enclosure);
        Self { enclosure, defined: self.defined && other.defined }
    }

    pub fn add(self, other: Self) -> Self {
        self.join(other, |a, b| a + b)
    }

    pub fn subtract(self, other: Self) -> Self {
        self.join(other, |a, b| a - b)
    }

    pub fn multiply(self, other: Self) -> Self {
        self.join(other, |a, b| a * b)
    }

    pub fn divide(self, other: Self) -> Self {
        self.multiply(other.unary(Unary::Recip))
    }

    pub fn power(self, exponent: i32) -> Self {
        let base = if exponent < 0 { self.unary(Unary::Recip) } else { self };
        Self { enclosure: base.enclosure.powi(exponent.abs()), ..base }
    }

    pub fn unary(self, function: Unary) -> Self {
        let defined = self.defined && function.regularity(self.enclosure) >= Regularity::Defined;
        Self { enclosure: function.image(self.enclosure), defined }
    }

    pub fn binary(self, function: Binary, other: Self) -> Self {
        let (a, b) = (self.enclosure, other.enclosure);
        let defined = self.defined && other.defined;
        let defined = defined && function.regularity(a, b) >= Regularity::Defined;
        Self { enclosure: function.image(a, b), defined }
    }
}

pub fn check(choices: &mut Choices<'_>) {
    let point = point(choices);
    let (text, written) = expression(choices, point, 12);
    assert_agrees(&text, point, written);
}

/// Values for `x` and `y`.
pub fn point(choices: &mut Choices<'_>) -> [Real; 2] {
    let coordinates = [0.0, 1.0, -1.0, 2.0, -2.0, 0.5, 0.3, 1e-200, 1e200];
    [(); 2].map(|()| Real::of(Interval::point(choices.pick(&coordinates))))
}

pub fn assert_agrees(text: &str, point: [Real; 2], written: Real) {
    // An equation that is an identity would be dropped.
    let source =
        format!("system S {{ var x in ..; var y in ..; fn first(a, b) {{ a }} {text} <= 0; }}");
    let compiled = match compile_text(&source, "S", &BTreeMap::new()) {
        Ok(tables) => evaluate(&tables, point),
        Err(errors) => {
            let excused = ["undefined", "steps to expand", "with certainty"];
            let message = &errors[0].message;
            return assert!(excused.iter().any(|word| message.contains(word)), "{text}: {message}");
        }
    };
    let agree = !written.enclosure.intersection(compiled.enclosure).is_empty();
    assert!(
        agree || !(written.defined || compiled.defined),
        "{text} at {point:?} is {written:?} as written, and {compiled:?} compiled"
    );
}

fn evaluate(tables: &OwnedTables, point: [Real; 2]) -> Real {
    let constant = |number| Real::of(tables.number(number));
    let mut cells = point.to_vec();
    for definition in tables.definitions() {
        cells.push(match definition {
            Definition::Sum { constant: start, addends } => {
                let terms =
                    addends.iter().map(|&[cell, c]| cells[cell as usize].multiply(constant(c)));
                terms.fold(constant(start), Real::add)
            }
            Definition::Term { shape, inputs, numbers } => {
                let shape = tables.shapes[shape];
                let operands: Vec<Real> = inputs.iter().map(|&cell| cells[cell as usize]).collect();
                let x: Vec<Interval> = operands.iter().map(|operand| operand.enclosure).collect();
                let slots: Vec<u32> = (0..).take(x.len()).collect();
                let c: Vec<Interval> =
                    numbers.iter().map(|&number| tables.number(number)).collect();
                Real {
                    enclosure: (shape.value)(&x, &slots, &c),
                    defined: operands.iter().all(|operand| operand.defined)
                        && (shape.regularity)(&x, &slots, &c) >= Regularity::Defined,
                }
            }
            _ => unreachable!("the expression has no logic"),
        });
    }
    cells[tables.constraints().next().expect("one constraint").cell]
}

pub fn expression(choices: &mut Choices<'_>, point: [Real; 2], depth: usize) -> (String, Real) {
    let whole = |n: i32| Real::of(n.into());
    let form = if depth == 0 { 0 } else { choices.below(14) };
    if form < 4 {
        let (text, value) = choices.pick(&[
            ("x", point[0]),
            ("y", point[1]),
            ("0", whole(0)),
            ("1", whole(1)),
            ("2", whole(2)),
            ("0.1", whole(1).divide(whole(10))),
            ("1e200", whole(10).power(200)),
            ("1e-320", whole(10).power(-320)),
            ("9007199254740993", whole(2).power(53).add(whole(1))),
            ("PI", Real::of(Interval::PI)),
        ]);
        return (text.to_owned(), value);
    }
    let (s, a) = expression(choices, point, depth - 1);
    if form == 4 {
        let n = choices.pick(&[2, 0, 1, 3, -1, -2, 40]);
        return (format!("({s})^{n}"), a.power(n));
    }
    if form == 5 {
        let half = Real::of(Interval::point(0.5));
        return (format!("({s})^0.5"), a.binary(Binary::Pow, half));
    }
    if form == 6 {
        let (name, function) = choices.pick(&FUNCTIONS);
        return (format!("{name}({s})"), a.unary(function));
    }
    // Rewrites mostly concern a repeated operand.
    let repeats = choices.below(4) == 0 && s.len() < 200;
    let (t, b) = if repeats { (s.clone(), a) } else { expression(choices, point, depth - 1) };
    let ignoring = a.add(b.multiply(whole(0)));
    match form {
        7 => (format!("({s} + {t})"), a.add(b)),
        8 => (format!("({s} - {t})"), a.subtract(b)),
        9 => (format!("({s} * {t})"), a.multiply(b)),
        10 => (format!("({s} / {t})"), a.divide(b)),
        11 => (format!("first({s}, {t})"), ignoring),
        12 => (format!("({{ let b = {t}; [b, {s}][1] }})"), ignoring),
        _ => {
            let function = choices.pick(&[Binary::Min, Binary::Max, Binary::Atan2, Binary::Hypot]);
            let name = format!("{function:?}").to_lowercase();
            (format!("{name}({s}, {t})"), a.binary(function, b))
        }
    }
}
