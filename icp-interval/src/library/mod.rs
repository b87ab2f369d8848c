//! Shapes that are compiled ahead, for systems that are read at run time.
//!
//! The single operations can make any term. The fused shapes spare cells in the commonest ones.
//! The compiler finds a shape by its operations, so a fused one is used only if it is written as
//! the compiler writes it: inputs and constants numbered from the left, a product's inputs before
//! its other factors, and a sum's constant, then its scaled addends, then its plain ones.

#![cfg_attr(not(feature = "library"), allow(dead_code, reason = "only the pieces are compiled"))]

mod listing;
mod operations;
mod rules;
#[cfg(all(test, feature = "library"))]
mod tests;
mod tree;

use crate::Shape;
use operations::*;
use tree::{C, Join, Of, Tree, Whole, X};

macro_rules! shapes {
    ($($tree:ty),* $(,)?) => {
        &[$(Shape::of::<Whole<$tree>, { <$tree>::INPUTS.count_ones() as usize }>()),*]
    };
}

type Times<A, B> = Join<Mul, A, B>;
type Square<A> = Of<Power<2>, A>;

type Product2 = Times<X<0>, X<1>>;
type Product3 = Times<Product2, X<2>>;
type Product4 = Times<Product3, X<3>>;
type Product5 = Times<Product4, X<4>>;

/// `c + x`.
type Shifted<const SLOT: usize> = Join<Add, C<0>, X<SLOT>>;
/// `c * x`.
type Scaled<const SLOT: usize> = Of<Scale<0>, X<SLOT>>;
/// `x - y`.
type Difference = Join<Sub, X<0>, X<1>>;

/// The few shapes that every build has, from which the runtime makes other forms of a polynomial.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Piece {
    /// Of two cells.
    Product,
    /// Of one.
    Square,
    /// Of one.
    Cube,
    /// Of one cell, to the exponent that is its constant.
    Power,
}

impl Piece {
    /// Its machine code.
    pub fn shape(self) -> &'static Shape {
        static PIECES: &[Shape] =
            shapes![Product2, Square<X<0>>, Of<Power<3>, X<0>>, Of<TablePower<0>, X<0>>];
        &PIECES[self as usize]
    }
}

/// Every precompiled shape.
#[cfg(feature = "library")]
#[rustfmt::skip]
pub static LIBRARY: &[Shape] = shapes![
    // Single operations.
    C<0>,
    Product2, Product3, Product4, Product5, Times<Product5, X<5>>, Join<Div, X<0>, X<1>>,
    Square<X<0>>, Of<Power<3>, X<0>>, Of<Power<4>, X<0>>, Of<TablePower<0>, X<0>>,
    Of<Abs, X<0>>, Of<Sqrt, X<0>>, Of<Cbrt, X<0>>, Of<Recip, X<0>>,
    Of<Exp, X<0>>, Of<Exp2, X<0>>, Of<Ln, X<0>>, Of<Log2, X<0>>, Of<Log10, X<0>>,
    Of<Sin, X<0>>, Of<Cos, X<0>>, Of<Tan, X<0>>, Of<Asin, X<0>>, Of<Acos, X<0>>, Of<Atan, X<0>>,
    Of<Sinh, X<0>>, Of<Cosh, X<0>>, Of<Tanh, X<0>>,
    Of<Asinh, X<0>>, Of<Acosh, X<0>>, Of<Atanh, X<0>>,
    Of<ExpM1, X<0>>, Of<Ln1p, X<0>>, Of<Erf, X<0>>, Of<Erfc, X<0>>,
    Of<Gamma, X<0>>, Of<LnGamma, X<0>>, Of<Sinc, X<0>>,
    Of<Sign, X<0>>, Of<Floor, X<0>>, Of<Ceil, X<0>>, Of<Round, X<0>>,
    Join<Atan2, X<0>, X<1>>, Join<Hypot, X<0>, X<1>>, Join<Pow, X<0>, X<1>>,
    Join<Min, X<0>, X<1>>, Join<Max, X<0>, X<1>>,
    // Fused shapes.
    Times<X<0>, C<0>>, Join<Pow, X<0>, C<0>>,
    Square<Shifted<0>>, Of<Power<3>, Shifted<0>>, Square<Difference>,
    Times<X<0>, Shifted<0>>, Times<X<0>, Shifted<1>>, Times<X<0>, Square<X<1>>>,
    Of<Exp, Scaled<0>>, Of<Exp, Of<Neg, X<0>>>,
];
