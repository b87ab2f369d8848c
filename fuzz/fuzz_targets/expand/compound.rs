//! Checks the meaning of arrays, recurrences, complex numbers and derivatives, against the textbook's
//! formulas in reals.

use crate::choices::Choices;
use crate::meaning::{Real, assert_agrees, expression, point};
use icp_interval::{Binary, Unary};

pub fn check(choices: &mut Choices<'_>) {
    let point = point(choices);
    let generators = [combination, derivative];
    let (text, written) = choices.pick(&generators)(choices, point);
    assert_agrees(&text, point, written);
}

fn whole(n: i32) -> Real {
    Real::of(n.into())
}

/// A formula in four reals, each of which it needs.
fn combination(choices: &mut Choices<'_>, point: [Real; 2]) -> (String, Real) {
    let [(s, a), (t, b), (u, c), (v, d)] = [(); 4].map(|()| expression(choices, point, 3));
    let (dot, det) = (a.multiply(c).add(b.multiply(d)), a.multiply(d).subtract(b.multiply(c)));
    let square = |value: Real| value.power(2);
    let size = square(c).add(square(d));
    let (formula, value) = choices.pick(&[
        ("dot([a, b], [c, d])", dot),
        ("transpose([a, b]) * [c, d]", dot),
        ("([[a, b], [1, 1]] * [c, d])[0]", dot),
        ("sum(i in 0..2, [[a, b][j] * [c, d][j] for j in 0..2][i])", dot),
        ("det([[a, b], [c, d]])", det),
        ("det([[0, a, b], [1, x, y], [0, c, d]]) / -1", det),
        ("cross([a, b, 0], [c, d, 0])[2]", det),
        (
            "trace([[a, b], [c, d]]^2)",
            square(a).add(square(d)).add(b.multiply(c).multiply(whole(2))),
        ),
        ("norm([a, b] - [c, d])", a.subtract(c).binary(Binary::Hypot, b.subtract(d))),
        (
            "let mut r = a; for i in 0..2 { r *= b; r += [c, d][i]; } r",
            a.multiply(b).add(c).multiply(b).add(d),
        ),
        ("re((a + b*I) * conj(c + d*I))", dot),
        ("im((a - b*I) * (c + d*I))", det),
        ("re((a + b*I) / (c + d*I))", dot.divide(size)),
        ("abs(a + b + (c + d)*I)", a.add(b).binary(Binary::Hypot, c.add(d))),
        ("arg(a + b + (c + d)*I)", c.add(d).binary(Binary::Atan2, a.add(b))),
        (
            "im(exp(a + b + (c + d)*I))",
            a.add(b).unary(Unary::Exp).multiply(c.add(d).unary(Unary::Sin)),
        ),
    ]);
    (format!("({{ let a = {s}; let b = {t}; let c = {u}; let d = {v}; {formula} }})"), value)
}

fn derivative(choices: &mut Choices<'_>, point: [Real; 2]) -> (String, Real) {
    let (text, [value, slope]) = smooth(choices, point, 5);
    let form = choices.pick(&["diff(e, x)", "diff(e, [y, x])[1]"]);
    (format!("({{ let e = {text}; {form} }})"), slope.add(value.multiply(whole(0))))
}

/// An expression that has a derivative wherever it has a value, with both. The derivative is by `x`.
fn smooth(choices: &mut Choices<'_>, point: [Real; 2], depth: usize) -> (String, [Real; 2]) {
    let form = if depth == 0 { 0 } else { choices.below(8) };
    if form < 2 {
        let leaves = [("x", point[0], 1), ("y", point[1], 0), ("3", whole(3), 0)];
        let (text, value, slope) = choices.pick(&leaves);
        return (text.to_owned(), [value, whole(slope)]);
    }
    let (s, [a, da]) = smooth(choices, point, depth - 1);
    if form < 5 {
        let of = |function| a.unary(function);
        let (pattern, value, slope) = choices.pick(&[
            ("exp(_)", of(Unary::Exp), of(Unary::Exp)),
            ("ln(_)", of(Unary::Ln), of(Unary::Recip)),
            ("sin(_)", of(Unary::Sin), of(Unary::Cos)),
            ("cos(_)", of(Unary::Cos), whole(0).subtract(of(Unary::Sin))),
            ("tan(_)", of(Unary::Tan), whole(1).add(of(Unary::Tan).power(2))),
            ("atan(_)", of(Unary::Atan), whole(1).add(a.power(2)).power(-1)),
            ("tanh(_)", of(Unary::Tanh), whole(1).subtract(of(Unary::Tanh).power(2))),
            ("(_)^3", a.power(3), a.power(2).multiply(whole(3))),
            ("(_)^-2", a.power(-2), a.power(-3).multiply(whole(-2))),
        ]);
        return (pattern.replace('_', &s), [value, slope.multiply(da)]);
    }
    let (t, [b, db]) = smooth(choices, point, depth - 1);
    let (sign, pair) = choices.pick(&[
        ('+', [a.add(b), da.add(db)]),
        ('-', [a.subtract(b), da.subtract(db)]),
        ('*', [a.multiply(b), da.multiply(b).add(a.multiply(db))]),
        ('/', [a.divide(b), da.subtract(a.divide(b).multiply(db)).divide(b)]),
    ]);
    (format!("({s} {sign} {t})"), pair)
}
