//! Advice on the names that textbooks and other languages have, and this one lacks.

use crate::syntax::habits::IMAGINARY_UNIT;

/// Functions that have exactly the meaning of one of ours.
const SYNONYMS: [(&str, &str); 26] = [
    ("sine", "sin"),
    ("cosine", "cos"),
    ("tg", "tan"),
    ("arcsin", "asin"),
    ("arccos", "acos"),
    ("arctan arctg", "atan"),
    ("arctan2", "atan2"),
    ("arcsinh arsinh", "asinh"),
    ("arccosh arcosh", "acosh"),
    ("arctanh artanh", "atanh"),
    ("expm1", "exp_m1"),
    ("log1p logp1 log_1p", "ln_1p"),
    ("tgamma", "gamma"),
    ("lgamma gammaln loggamma log_gamma", "ln_gamma"),
    ("sgn", "sign"),
    ("ceiling", "ceil"),
    ("fabs absolute", "abs"),
    ("fmin minimum", "min"),
    ("fmax maximum", "max"),
    ("power", "pow"),
    ("real", "re"),
    ("imag", "im"),
    ("conjugate", "conj"),
    ("angle phase", "arg"),
    ("determinant", "det"),
    ("tr", "trace"),
];

/// Functions that a line defines.
const DEFINITIONS: [(&str, &str); 17] = [
    ("cot cotan ctg", "(x) { cos(x) / sin(x) }"),
    ("sec", "(x) { 1 / cos(x) }"),
    ("csc cosec", "(x) { 1 / sin(x) }"),
    ("coth", "(x) { 1 / tanh(x) }"),
    ("sech", "(x) { 1 / cosh(x) }"),
    ("csch cosech", "(x) { 1 / sinh(x) }"),
    ("sind", "(x) { sin(x * PI / 180) }"),
    ("cosd", "(x) { cos(x * PI / 180) }"),
    ("tand", "(x) { tan(x * PI / 180) }"),
    ("radians deg2rad to_radians", "(x) { x * PI / 180 }"),
    ("degrees rad2deg to_degrees", "(x) { x * 180 / PI }"),
    ("exp10", "(x) { 10^x }"),
    ("square", "(x) { x^2 }"),
    ("factorial", "(n) { gamma(n + 1) }"),
    ("trunc", "(x) { sign(x) * floor(abs(x)) }"),
    ("eye identity", "(n) { [[if i == j { 1 } else { 0 } for j in 0..n] for i in 0..n] }"),
    ("outer", "(a, b) { a * transpose(b) }"),
];

/// Functions that have several meanings, or another form here.
const FUNCTIONS: [(&str, &str); 15] = [
    (
        "log lg",
        "write `ln` for the natural logarithm, `log10` or `log2`, or `(ln(x) / ln(b))` for base `b`",
    ),
    ("signum", "`sign` is the same, except that it is 0 at 0"),
    ("mod", "write `a % b` for constant integers, or `(a - b * floor(a / b))`"),
    ("sum", "write `sum(i in 0..len(v), v[i])`"),
    ("prod product", "write `product(i in 0..N, factor)`"),
    (
        "length size",
        "write `len(a)` for the number of entries or rows, or `norm(v)` for a vector's length",
    ),
    (
        "inv inverse solve",
        "declare the result with `var`, and state `A * x == b`; for a number, write `1 / x`",
    ),
    (
        "grad gradient jacobian derivative deriv",
        "write `diff(e, x)`, where `x` is a variable or an array of them",
    ),
    ("hessian", "write `diff(diff(e, x), x)`"),
    ("zeros", "write `[0 for i in 0..N]`"),
    ("ones", "write `[1 for i in 0..N]`"),
    ("matmul", "write `A * B`"),
    ("complex", "write `(a + b * I)`"),
    ("range", "write `a..b`, which excludes `b`"),
    ("not", "put the whole comparison in the brackets, as in `not (a < b)`"),
];

/// Functions that take other arguments elsewhere. Merely to drop one would change the model.
const ARGUMENTS: [(&str, &str); 7] = [
    ("min max", "nest the calls for more, and give the entries of an array one by one"),
    ("hypot", "write `norm([a, b, c])` for more"),
    ("atan", "`atan2(y, x)` takes two"),
    ("ln", "write `(ln(x) / ln(b))` for base `b`"),
    ("norm", "it is the Euclidean norm, and another is written with `sum`"),
    ("round", "write `(round(x * 10^n) / 10^n)` for `n` decimals"),
    ("diff", "write `diff(e, x)`, and `diff(diff(e, x), x)` for a second derivative"),
];

/// What a range may have for a bound that it lacks.
pub(super) const INFINITIES: [&str; 7] =
    ["inf", "Inf", "INF", "infinity", "Infinity", "INFINITY", "∞"];

/// The entry for a name, in any case.
fn find(table: &[(&str, &'static str)], text: &str) -> Option<&'static str> {
    let has = |names: &str| names.split(' ').any(|name| name.eq_ignore_ascii_case(text));
    table.iter().find(|(names, _)| has(names)).map(|&(_, entry)| entry)
}

pub(super) fn function(text: &str) -> Option<String> {
    let synonym = find(&SYNONYMS, text).map(|ours| format!("did you mean `{ours}`?"));
    let definition =
        || find(&DEFINITIONS, text).map(|rest| format!("define it, as `fn {text}{rest}`"));
    synonym.or_else(definition).or_else(|| find(&FUNCTIONS, text).map(str::to_owned))
}

/// What to do about the wrong number of arguments for a built-in function.
pub(super) fn arguments(text: &str) -> Option<&'static str> {
    find(&ARGUMENTS, text)
}

/// Advice on an unknown value. Most of these names are common for variables too, so declaring it comes first.
pub(super) fn value(text: &str) -> Option<String> {
    let other = match text {
        "pi" | "Pi" | "M_PI" => return Some("did you mean `PI`?".to_owned()),
        "np" | "numpy" | "math" | "Math" => "remove it and the `.` if it is a module",
        "e" => "write `exp(x)` for Euler's number to the power `x`",
        "tau" | "τ" => "write `TAU` if it is 2π",
        "i" | "j" => return Some(format!("declare it, as a loop does; {IMAGINARY_UNIT}")),
        _ if text == "oo" || INFINITIES.contains(&text) => {
            return Some(
                "no number is infinite, but a domain may be `0..=inf` or `-inf..=0`".to_owned(),
            );
        }
        _ => return None,
    };
    Some(format!("declare it, or {other}"))
}
