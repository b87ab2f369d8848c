//! The operators, by their numbers in a file.

use icp_interval::{Binary, Unary};

/// The greatest number that [`find`] knows.
const LAST_CODE: usize = 78;

#[derive(Clone, Copy)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
    Square,
    Negate,
    /// AMPL's `a less b`, which is `max(a - b, 0)`.
    Less,
    Unary(&'static str, Unary),
    Binary(&'static str, Binary),
    /// A comparison of numbers, by its sign in our language.
    Compare(&'static str),
    /// A conjunction or a disjunction: `&&` or `||`.
    Connect(&'static str),
    Not,
    If,
}

#[derive(Clone, Copy)]
pub enum Operands {
    Fixed(usize),
    /// Their number is on the next line. The operator joins them from the left.
    List,
}

/// An operator that we have. Failing that, the name of one that we lack, if the number has one.
pub fn find(code: usize) -> Result<(Operator, Operands), Option<&'static str>> {
    let unary = |name, function| (Operator::Unary(name, function), Operands::Fixed(1));
    let compare = |sign| (Operator::Compare(sign), Operands::Fixed(2));
    Ok(match code {
        0 => (Operator::Add, Operands::Fixed(2)),
        1 => (Operator::Subtract, Operands::Fixed(2)),
        2 => (Operator::Multiply, Operands::Fixed(2)),
        3 => (Operator::Divide, Operands::Fixed(2)),
        // The last two promise a constant exponent and a constant base.
        5 | 76 | 78 => (Operator::Power, Operands::Fixed(2)),
        6 => (Operator::Less, Operands::Fixed(2)),
        11 => (Operator::Binary("min", Binary::Min), Operands::List),
        12 => (Operator::Binary("max", Binary::Max), Operands::List),
        13 => unary("floor", Unary::Floor),
        14 => unary("ceil", Unary::Ceil),
        15 => unary("abs", Unary::Abs),
        16 => (Operator::Negate, Operands::Fixed(1)),
        20 => (Operator::Connect("||"), Operands::Fixed(2)),
        21 => (Operator::Connect("&&"), Operands::Fixed(2)),
        22 => compare("<"),
        23 => compare("<="),
        24 => compare("=="),
        28 => compare(">="),
        29 => compare(">"),
        30 => compare("!="),
        34 => (Operator::Not, Operands::Fixed(1)),
        35 => (Operator::If, Operands::Fixed(3)),
        37 => unary("tanh", Unary::Tanh),
        38 => unary("tan", Unary::Tan),
        39 => unary("sqrt", Unary::Sqrt),
        40 => unary("sinh", Unary::Sinh),
        41 => unary("sin", Unary::Sin),
        42 => unary("log10", Unary::Log10),
        43 => unary("ln", Unary::Ln),
        44 => unary("exp", Unary::Exp),
        45 => unary("cosh", Unary::Cosh),
        46 => unary("cos", Unary::Cos),
        47 => unary("atanh", Unary::Atanh),
        48 => (Operator::Binary("atan2", Binary::Atan2), Operands::Fixed(2)),
        49 => unary("atan", Unary::Atan),
        50 => unary("asinh", Unary::Asinh),
        51 => unary("asin", Unary::Asin),
        52 => unary("acosh", Unary::Acosh),
        53 => unary("acos", Unary::Acos),
        54 => (Operator::Add, Operands::List),
        77 => (Operator::Square, Operands::Fixed(1)),
        _ => return Err(lacking(code)),
    })
}

fn lacking(code: usize) -> Option<&'static str> {
    Some(match code {
        4 => "mod",
        55 => "div",
        56 => "precision",
        57 => "round",
        58 => "trunc",
        59 => "count",
        60 | 61 => "numberof",
        62 => "atleast",
        63 => "atmost",
        64 => "<<piecewise linear>>",
        65 => "if, for strings",
        66 => "exactly",
        67 => "!atleast",
        68 => "!atmost",
        69 => "!exactly",
        70 => "forall",
        71 => "exists",
        72 => "==>",
        73 => "<==>",
        74 => "alldiff",
        75 => "!alldiff",
        _ => return None,
    })
}

/// Whether a translation may call a function of this name.
pub fn is_function(name: &str) -> bool {
    (0..=LAST_CODE).flat_map(find).any(|(operator, _)| {
        matches!(operator, Operator::Unary(own, _) | Operator::Binary(own, _) if own == name)
    })
}
