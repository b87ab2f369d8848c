//! Shapes that are compiled ahead, for systems that are read at run time.
//!
//! The single operations can make any term. The fused shapes spare cells in the commonest ones.
//! The compiler finds a shape by its operations, so a fused one is used only if it is written as
//! the compiler writes it: left operand, right operand, result, with each input once; inputs and
//! constants numbered from the left; a product's inputs before its other factors; and a sum's
//! constant, then its scaled addends, then its plain ones.

#[cfg(test)]
mod tests;
mod unrolled;

use crate::formula::Summary;
use crate::number::Op::{self, *};
use crate::number::Operand::Table;
use crate::shape::Shape;
use unrolled::{OpList, Unrolled};

/// The shapes of the named functions, each on inputs alone, and then those of the lists.
macro_rules! shapes {
    (unary: $($unary:ident)*; binary: $($binary:ident)*; $([$($op:expr),+],)*) => {
        &[
            $(shape![X, Unary(crate::Unary::$unary, 0)],)*
            $(shape![X, Y, Binary(crate::Binary::$binary, 0, 1)],)*
            $(shape![$($op),+],)*
        ]
    };
}

macro_rules! shape {
    ($($op:expr),+) => {{
        struct List;
        impl OpList for List {
            const OPS: &[Op] = &[$($op),+];
        }
        Shape::of::<Unrolled<List, { List::OPS.len() }>, { Summary::of(List::OPS).inputs }>()
    }};
}

const X: Op = Input(0);
const Y: Op = Input(1);
const C: Op = Constant(Table(0));

/// Every precompiled shape.
pub static LIBRARY: &[Shape] = shapes![
    unary:
        Abs Sqrt Cbrt Recip Exp Exp2 Ln Log2 Log10 Sin Cos Tan Asin Acos Atan Sinh Cosh Tanh
        Asinh Acosh Atanh ExpM1 Ln1p Erf Erfc Gamma LnGamma Sinc Sign Floor Ceil Round
        SincSlope Digamma;
    binary: Atan2 Hypot Pow Min Max;
    [C],
    [X, Y, Divide(0, 1)],
    [X, Power(0, 2)],
    [X, Power(0, 3)],
    [X, Power(0, 4)],
    [X, TablePower(0, 0)],
    // Products of two to six inputs.
    [X, Y, Multiply(0, 1)],
    [X, Y, Multiply(0, 1), Input(2), Multiply(2, 3)],
    [X, Y, Multiply(0, 1), Input(2), Multiply(2, 3), Input(3), Multiply(4, 5)],
    [X, Y, Multiply(0, 1), Input(2), Multiply(2, 3), Input(3), Multiply(4, 5),
        Input(4), Multiply(6, 7)],
    [X, Y, Multiply(0, 1), Input(2), Multiply(2, 3), Input(3), Multiply(4, 5),
        Input(4), Multiply(6, 7), Input(5), Multiply(8, 9)],
    // The fused shapes: x·c and xᶜ.
    [X, C, Multiply(0, 1)],
    [X, C, Binary(crate::Binary::Pow, 0, 1)],
    // (c + x)², (c + x)³ and (x − y)².
    [C, X, Add(0, 1), Power(2, 2)],
    [C, X, Add(0, 1), Power(2, 3)],
    [X, Y, Subtract(0, 1), Power(2, 2)],
    // x·(c + x), x·(c + y) and x·y².
    [X, C, Add(1, 0), Multiply(0, 2)],
    [X, C, Y, Add(1, 2), Multiply(0, 3)],
    [X, Y, Power(1, 2), Multiply(0, 2)],
    // exp(c·x), exp(−c·x) and exp(−x).
    [X, Scale(0, Table(0)), Unary(crate::Unary::Exp, 1)],
    [X, Scale(0, Table(0)), Negate(1), Unary(crate::Unary::Exp, 2)],
    [X, Negate(0), Unary(crate::Unary::Exp, 1)],
];
