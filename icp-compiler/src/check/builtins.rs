//! The names that need no declaration.

use crate::syntax::ast::{Builtin, MatrixFunction, Named, Part};
use icp_interval::{Binary, Unary};

pub(super) const CONSTANTS: [(&str, Named); 3] =
    [("PI", Named::Pi), ("TAU", Named::Tau), ("E", Named::E)];

pub(super) const FUNCTIONS: [(&str, Builtin); 52] = [
    ("abs", Builtin::Unary(Unary::Abs)),
    ("sqrt", Builtin::Unary(Unary::Sqrt)),
    ("cbrt", Builtin::Unary(Unary::Cbrt)),
    ("recip", Builtin::Unary(Unary::Recip)),
    ("exp", Builtin::Unary(Unary::Exp)),
    ("exp2", Builtin::Unary(Unary::Exp2)),
    ("ln", Builtin::Unary(Unary::Ln)),
    ("log2", Builtin::Unary(Unary::Log2)),
    ("log10", Builtin::Unary(Unary::Log10)),
    ("sin", Builtin::Unary(Unary::Sin)),
    ("cos", Builtin::Unary(Unary::Cos)),
    ("tan", Builtin::Unary(Unary::Tan)),
    ("asin", Builtin::Unary(Unary::Asin)),
    ("acos", Builtin::Unary(Unary::Acos)),
    ("atan", Builtin::Unary(Unary::Atan)),
    ("sinh", Builtin::Unary(Unary::Sinh)),
    ("cosh", Builtin::Unary(Unary::Cosh)),
    ("tanh", Builtin::Unary(Unary::Tanh)),
    ("asinh", Builtin::Unary(Unary::Asinh)),
    ("acosh", Builtin::Unary(Unary::Acosh)),
    ("atanh", Builtin::Unary(Unary::Atanh)),
    ("atan2", Builtin::Binary(Binary::Atan2)),
    ("hypot", Builtin::Binary(Binary::Hypot)),
    ("min", Builtin::Binary(Binary::Min)),
    ("max", Builtin::Binary(Binary::Max)),
    ("pow", Builtin::Binary(Binary::Pow)),
    ("powf", Builtin::Binary(Binary::Pow)),
    ("powi", Builtin::WholePower),
    ("sqr", Builtin::Square),
    ("exp_m1", Builtin::Unary(Unary::ExpM1)),
    ("ln_1p", Builtin::Unary(Unary::Ln1p)),
    ("erf", Builtin::Unary(Unary::Erf)),
    ("erfc", Builtin::Unary(Unary::Erfc)),
    ("gamma", Builtin::Unary(Unary::Gamma)),
    ("ln_gamma", Builtin::Unary(Unary::LnGamma)),
    ("sinc", Builtin::Unary(Unary::Sinc)),
    ("sign", Builtin::Unary(Unary::Sign)),
    ("floor", Builtin::Unary(Unary::Floor)),
    ("ceil", Builtin::Unary(Unary::Ceil)),
    ("round", Builtin::Unary(Unary::Round)),
    ("re", Builtin::Part(Part::Real)),
    ("im", Builtin::Part(Part::Imaginary)),
    ("conj", Builtin::Part(Part::Conjugate)),
    ("arg", Builtin::Part(Part::Argument)),
    ("len", Builtin::Matrix(MatrixFunction::Length)),
    ("dot", Builtin::Matrix(MatrixFunction::Dot)),
    ("cross", Builtin::Matrix(MatrixFunction::Cross)),
    ("norm", Builtin::Matrix(MatrixFunction::Norm)),
    ("transpose", Builtin::Matrix(MatrixFunction::Transpose)),
    ("det", Builtin::Matrix(MatrixFunction::Determinant)),
    ("trace", Builtin::Matrix(MatrixFunction::Trace)),
    ("diff", Builtin::Derivative),
];

pub(crate) fn function(name: &str) -> Option<Builtin> {
    FUNCTIONS.iter().find(|(known, _)| *known == name).map(|&(_, builtin)| builtin)
}
