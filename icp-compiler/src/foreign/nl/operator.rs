//! The operators, by their numbers in a file.

use super::expression::Expression;

/// An operator with more operands than one joins them from the left.
#[derive(Clone, Copy)]
pub enum Operator {
    One(fn(Expression) -> Expression),
    Two(fn(Expression, Expression) -> Expression),
    /// A function of one argument, by its name in our language.
    Call(&'static str),
    /// A comparison of numbers, by its sign in our language.
    Compare(&'static str),
    /// A conjunction or a disjunction: `&&` or `||`.
    Connect(&'static str),
    Power,
    /// `sign(a) * abs(a)^b`.
    SignedPower,
    Not,
    If,
}

/// The functions with the numbers from 11 to 15, and then from 37 to 53.
pub const FUNCTIONS: [&str; 22] = [
    "min", "max", "floor", "ceil", "abs", "tanh", "tan", "sqrt", "sinh", "sin", "log10", "ln",
    "exp", "cosh", "cos", "atanh", "atan2", "atan", "asinh", "asin", "acosh", "acos",
];

/// The operators with the numbers from 55 to 75, which we lack.
#[rustfmt::skip]
const LACKING: [&str; 21] = [
    "div", "precision", "round", "trunc", "count", "numberof", "numberof", "atleast", "atmost",
    "<<piecewise linear>>", "if, for strings", "exactly", "!atleast", "!atmost", "!exactly",
    "forall", "exists", "==>", "<==>", "alldiff", "!alldiff",
];

/// An operator that we have, and its count of operands unless that is on the next line. Failing
/// that, the name of one that we lack, if the number has one.
pub fn find(code: usize) -> Result<(Operator, Option<usize>), Option<&'static str>> {
    use Operator::*;
    Ok(match code {
        0 => (Two(Expression::plus), Some(2)),
        1 => (Two(Expression::minus), Some(2)),
        2 => (Two(Expression::times), Some(2)),
        3 => (Two(Expression::over), Some(2)),
        4 => return Err(Some("mod")),
        // The last two promise a constant exponent and a constant base.
        5 | 76 | 78 => (Power, Some(2)),
        // AMPL's `a less b`, which is `max(a - b, 0)`.
        6 => (Two(|a, b| a.minus(b).positive_part()), Some(2)),
        11 => (Two(|a, b| Expression::call("min", &[a, b])), None),
        12 => (Two(|a, b| Expression::call("max", &[a, b])), None),
        13..=15 => (Call(FUNCTIONS[code - 11]), Some(1)),
        16 => (One(Expression::negated), Some(1)),
        20 => (Connect("||"), Some(2)),
        21 => (Connect("&&"), Some(2)),
        22..=24 => (Compare(["<", "<=", "=="][code - 22]), Some(2)),
        28..=30 => (Compare([">=", ">", "!="][code - 28]), Some(2)),
        34 => (Not, Some(1)),
        35 => (If, Some(3)),
        48 => (Two(|a, b| Expression::call("atan2", &[a, b])), Some(2)),
        37..=53 => (Call(FUNCTIONS[5 + code - 37]), Some(1)),
        SUM => (Two(Expression::plus), None),
        55..=75 => return Err(Some(LACKING[code - 55])),
        77 => (One(|a| a.raised(Expression::whole(2))), Some(1)),
        79 => (One(Expression::logistic), Some(1)),
        80 => (SignedPower, Some(2)),
        _ => return Err(None),
    })
}

/// The number of the sum of a list.
pub const SUM: usize = 54;
