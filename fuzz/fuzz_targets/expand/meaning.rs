//! Checks that lowering keeps an expression's value at a point, and whether it has one, against
//! evaluation as written.

use crate::choices::Choices;
use crate::lower::constant::Constant;
use crate::lower::graph::{Graph, Id, Node};
use crate::{check, lower, syntax};
use icp_runtime::Interval;
use icp_runtime::private::{Binary, Regularity, Unary};

/// An empty enclosure shows that an expression is undefined, and `defined` that it is not.
#[derive(Clone, Copy, Debug)]
struct Real {
    enclosure: Interval,
    defined: bool,
}

impl Real {
    fn of(enclosure: Interval) -> Self {
        Self { enclosure, defined: true }
    }

    fn join(self, other: Self, operation: fn(Interval, Interval) -> Interval) -> Self {
        let enclosure = operation(self.enclosure, other.enclosure);
        Self { enclosure, defined: self.defined && other.defined }
    }

    fn add(self, other: Self) -> Self {
        self.join(other, |a, b| a + b)
    }

    fn multiply(self, other: Self) -> Self {
        self.join(other, |a, b| a * b)
    }

    fn divide(self, other: Self) -> Self {
        self.multiply(other.unary(Unary::Recip))
    }

    fn power(self, exponent: i32) -> Self {
        let base = if exponent < 0 { self.unary(Unary::Recip) } else { self };
        Self { enclosure: base.enclosure.powi(exponent.abs()), ..base }
    }

    fn unary(self, function: Unary) -> Self {
        let defined = self.defined && function.regularity(self.enclosure) >= Regularity::Defined;
        Self { enclosure: function.image(self.enclosure), defined }
    }

    fn binary(self, function: Binary, other: Self) -> Self {
        let (a, b) = (self.enclosure, other.enclosure);
        let defined = self.defined && other.defined;
        let defined = defined && function.regularity(a, b) >= Regularity::Defined;
        Self { enclosure: function.image(a, b), defined }
    }
}

pub fn check(choices: &mut Choices<'_>) {
    let coordinates = [0.0, 1.0, -1.0, 2.0, -2.0, 0.5, 0.3, 1e-200, 1e200];
    let point = [(); 2].map(|()| Real::of(Interval::point(choices.pick(&coordinates))));
    let (text, written) = expression(choices, point, 12);
    let source =
        format!("system S {{ var x in ..; var y in ..; fn first(a, b) {{ a }} {text} == 0; }}");
    let (system, mut errors) = syntax::parse(source.parse().expect("valid tokens")).remove(0);
    let system = system.expect("a valid system");
    let symbols = check::resolve(&system, &mut errors);
    assert!(errors.is_empty(), "{text} is valid");
    let lowered = lower::lower(&system, symbols, &mut errors);
    // A constant may have been undefined.
    let Some(&(root, _)) = lowered.constraints.first() else { return };
    let compiled = evaluate(&lowered.graph, root, point);
    let agree = !written.enclosure.intersection(compiled.enclosure).is_empty();
    assert!(
        agree || !(written.defined || compiled.defined),
        "{text} at {point:?} is {written:?} as written, and {compiled:?} compiled"
    );
}

fn evaluate(graph: &Graph, root: Id, point: [Real; 2]) -> Real {
    let constant = |constant: Constant| Real::of(graph.constants.enclosure(constant));
    let mut values: Vec<Real> = Vec::new();
    for entry in &graph.entries {
        let at = |id: &Id| values[id.0];
        values.push(match &*entry.node {
            Node::Variable(index) | Node::Parameter(index) => point[*index],
            Node::Constant(value) => constant(*value),
            Node::Sum(start, addends) => addends
                .iter()
                .fold(constant(*start), |sum, (id, c)| sum.add(at(id).multiply(constant(*c)))),
            Node::Product(factors) => {
                factors.iter().map(at).fold(Real::of(1.into()), Real::multiply)
            }
            Node::Quotient(a, b) => at(a).divide(at(b)),
            Node::Power(a, exponent) => at(a).power(*exponent as i32),
            Node::Unary(function, a) => at(a).unary(*function),
            Node::Binary(function, a, b) => at(a).binary(*function, at(b)),
        });
    }
    values[root.0]
}

fn expression(choices: &mut Choices<'_>, point: [Real; 2], depth: usize) -> (String, Real) {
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
        use Unary::{Abs, Asin, Cbrt, Exp, Ln, Recip, Sin, Sqrt, Tan};
        let function = choices.pick(&[Ln, Sqrt, Cbrt, Abs, Recip, Exp, Sin, Tan, Asin]);
        return (format!("{}({s})", format!("{function:?}").to_lowercase()), a.unary(function));
    }
    // Rewrites mostly concern a repeated operand.
    let repeats = choices.below(4) == 0 && s.len() < 200;
    let (t, b) = if repeats { (s.clone(), a) } else { expression(choices, point, depth - 1) };
    let ignoring = a.add(b.multiply(whole(0)));
    match form {
        7 => (format!("({s} + {t})"), a.add(b)),
        8 => (format!("({s} - {t})"), a.add(b.multiply(whole(-1)))),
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
