//! Expressions, their text, and a rough value that keeps the generator inside each domain.

use std::fmt;

/// Every operation of the language with its number of arguments. `^n` is a constant power.
#[rustfmt::skip]
pub const OPERATIONS: [(&str, usize); 50] = [
    ("+", 2), ("-", 2), ("*", 2), ("/", 2), ("atan2", 2), ("hypot", 2), ("min", 2), ("max", 2),
    ("pow", 2), ("-", 1), ("sqr", 1), ("^3", 1), ("^4", 1), ("^7", 1), ("^8", 1), ("^-1", 1),
    ("^-2", 1), ("^-3", 1), ("abs", 1), ("sqrt", 1), ("cbrt", 1), ("recip", 1), ("exp", 1),
    ("exp2", 1), ("ln", 1), ("log2", 1), ("log10", 1), ("sin", 1), ("cos", 1), ("tan", 1),
    ("asin", 1), ("acos", 1), ("atan", 1), ("sinh", 1), ("cosh", 1), ("tanh", 1), ("asinh", 1),
    ("acosh", 1), ("atanh", 1), ("exp_m1", 1), ("floor", 1), ("ln_1p", 1), ("ceil", 1), ("erf", 1),
    ("round", 1), ("erfc", 1), ("sign", 1), ("gamma", 1), ("sinc", 1), ("ln_gamma", 1),
];

/// The real number `self.0 · 10^self.1`.
#[derive(Clone, Copy, Debug)]
pub struct Decimal(pub i64, pub i32);

impl Decimal {
    /// The nearest float.
    pub fn nearest(self) -> f64 {
        self.to_string().parse().unwrap()
    }
}

impl fmt::Display for Decimal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}e{}", self.0, self.1)
    }
}

/// A formula as a tree.
#[derive(Clone, Debug)]
#[allow(missing_docs)]
pub enum Expression {
    Number(Decimal),
    Variable(usize),
    Parameter(usize),
    /// The subexpression that a `let` names.
    Shared(Box<Expression>),
    Apply(&'static str, Vec<Expression>),
}

impl Expression {
    /// The constant that it is at a point, with `parameter` for every parameter.
    pub(super) fn at(&self, point: &[Decimal], parameter: Decimal) -> Self {
        match self {
            Self::Number(_) => self.clone(),
            Self::Variable(index) => Self::Number(point[*index]),
            Self::Parameter(_) => Self::Number(parameter),
            Self::Shared(inner) => inner.at(point, parameter),
            Self::Apply(name, arguments) => {
                Self::Apply(name, arguments.iter().map(|a| a.at(point, parameter)).collect())
            }
        }
    }
}

impl fmt::Display for Expression {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(number) if number.0 < 0 => write!(f, "({number})"),
            Self::Number(number) => write!(f, "{number}"),
            Self::Variable(index) => write!(f, "x{index}"),
            Self::Parameter(index) => write!(f, "p[{index}]"),
            Self::Shared(_) => f.write_str("shared"),
            Self::Apply(name, arguments) => match (name.strip_prefix('^'), &arguments[..]) {
                (Some(exponent), [a]) => write!(f, "({a}^({exponent}))"),
                (_, [a]) if *name == "-" => write!(f, "(-{a})"),
                (_, [a]) => write!(f, "{name}({a})"),
                (_, [a, b]) if name.len() == 1 => write!(f, "({a} {name} {b})"),
                (_, [a, b]) => write!(f, "{name}({a}, {b})"),
                _ => unreachable!("no operation takes more than two arguments"),
            },
        }
    }
}

/// An operation in plain floats. It is not finite where the operation is undefined.
pub(super) fn roughly(name: &str, arguments: &[f64]) -> f64 {
    match (name, arguments) {
        ("+", &[a, b]) => a + b,
        ("-", &[a, b]) => a - b,
        ("*", &[a, b]) => a * b,
        ("/", &[a, b]) => a / b,
        ("atan2", &[0.0, 0.0]) | ("pow", &[..0.0, _] | &[0.0, ..=0.0]) => f64::NAN,
        ("atan2", &[a, b]) => (a + 0.0).atan2(b),
        ("hypot", &[a, b]) => a.hypot(b),
        ("min", &[a, b]) => a.min(b),
        ("max", &[a, b]) => a.max(b),
        ("pow", &[a, b]) => a.powf(b),
        ("-", &[a]) => -a,
        ("sqr", &[a]) => a * a,
        ("abs", &[a]) => a.abs(),
        ("sqrt", &[a]) => a.sqrt(),
        ("cbrt", &[a]) => a.cbrt(),
        ("recip", &[a]) => a.recip(),
        ("exp", &[a]) => a.exp(),
        ("exp2", &[a]) => a.exp2(),
        ("ln", &[a]) => a.ln(),
        ("log2", &[a]) => a.log2(),
        ("log10", &[a]) => a.log10(),
        ("sin", &[a]) => a.sin(),
        ("cos", &[a]) => a.cos(),
        ("tan", &[a]) => a.tan(),
        ("asin", &[a]) => a.asin(),
        ("acos", &[a]) => a.acos(),
        ("atan", &[a]) => a.atan(),
        ("sinh", &[a]) => a.sinh(),
        ("cosh", &[a]) => a.cosh(),
        ("tanh", &[a]) => a.tanh(),
        ("asinh", &[a]) => a.asinh(),
        ("acosh", &[a]) => a.acosh(),
        ("atanh", &[a]) => a.atanh(),
        ("exp_m1", &[a]) => a.exp_m1(),
        ("ln_1p", &[a]) => a.ln_1p(),
        ("erf", &[a]) => pxfm::f_erf(a),
        ("erfc", &[a]) => pxfm::f_erfc(a),
        ("gamma", &[a]) => pxfm::f_tgamma(a),
        ("ln_gamma", &[a]) => pxfm::f_lgamma(a),
        ("sinc", &[a]) => pxfm::f_sinc(a),
        ("sign", &[0.0]) => 0.0,
        ("sign", &[a]) => a.signum(),
        ("floor", &[a]) => a.floor(),
        ("ceil", &[a]) => a.ceil(),
        ("round", &[a]) => a.round(),
        (power, _) => arguments[0].powi(power[1..].parse().unwrap()),
    }
}
