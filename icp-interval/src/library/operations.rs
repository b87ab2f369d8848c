//! The rule of each operation.

use super::rules::{BinaryRule, Factor, UnaryRule};
use crate::Interval;
use crate::number::{Binary, Number, Op, Operand, Reversible, Unary};

pub(super) struct Add;

impl BinaryRule for Add {
    const OP: Op = Op::Add(0, 1);
    const SMOOTH: bool = true;

    #[inline(always)]
    fn value<N: Number>(a: N, b: N) -> N {
        a.add(b)
    }

    #[inline(always)]
    fn chain_first<N: Number>(outer: Factor<N>, _: N, _: N, _: N) -> Factor<N> {
        outer
    }

    #[inline(always)]
    fn chain_second<N: Number>(outer: Factor<N>, _: N, _: N, _: N) -> Factor<N> {
        outer
    }

    #[inline(always)]
    fn reverse<N: Reversible>(z: N, a: N, b: N) -> (N, N) {
        let a = z.sub(b).meet(a);
        (a, Self::reverse_second(z, a, b))
    }

    #[inline(always)]
    fn reverse_second<N: Reversible>(z: N, a: N, b: N) -> N {
        z.sub(a).meet(b)
    }
}

pub(super) struct Sub;

impl BinaryRule for Sub {
    const OP: Op = Op::Subtract(0, 1);
    const SMOOTH: bool = true;

    #[inline(always)]
    fn value<N: Number>(a: N, b: N) -> N {
        a.sub(b)
    }

    #[inline(always)]
    fn chain_first<N: Number>(outer: Factor<N>, _: N, _: N, _: N) -> Factor<N> {
        outer
    }

    #[inline(always)]
    fn chain_second<N: Number>(outer: Factor<N>, _: N, _: N, _: N) -> Factor<N> {
        outer.negated()
    }

    #[inline(always)]
    fn reverse<N: Reversible>(z: N, a: N, b: N) -> (N, N) {
        let a = z.add(b).meet(a);
        (a, Self::reverse_second(z, a, b))
    }

    #[inline(always)]
    fn reverse_second<N: Reversible>(z: N, a: N, b: N) -> N {
        a.sub(z).meet(b)
    }
}

pub(super) struct Mul;

impl BinaryRule for Mul {
    const OP: Op = Op::Multiply(0, 1);
    const SMOOTH: bool = true;

    #[inline(always)]
    fn value<N: Number>(a: N, b: N) -> N {
        a.mul(b)
    }

    #[inline(always)]
    fn chain_first<N: Number>(outer: Factor<N>, _: N, b: N, _: N) -> Factor<N> {
        outer.times(b)
    }

    #[inline(always)]
    fn chain_second<N: Number>(outer: Factor<N>, a: N, _: N, _: N) -> Factor<N> {
        outer.times(a)
    }

    #[inline(always)]
    fn reverse<N: Reversible>(z: N, a: N, b: N) -> (N, N) {
        // Each projection is exact, so neither needs to wait for the other.
        (z.mul_rev(b, a), Self::reverse_second(z, a, b))
    }

    #[inline(always)]
    fn reverse_second<N: Reversible>(z: N, a: N, b: N) -> N {
        z.mul_rev(a, b)
    }
}

pub(super) struct Div;

impl BinaryRule for Div {
    const OP: Op = Op::Divide(0, 1);
    const SMOOTH: bool = false;

    #[inline(always)]
    fn value<N: Number>(a: N, b: N) -> N {
        a.div(b)
    }

    #[inline(always)]
    fn chain_first<N: Number>(outer: Factor<N>, _: N, b: N, _: N) -> Factor<N> {
        Factor::Other(outer.value().div(b))
    }

    #[inline(always)]
    fn chain_second<N: Number>(outer: Factor<N>, _: N, b: N, value: N) -> Factor<N> {
        Factor::Other(outer.times(value).negated().value().div(b))
    }

    #[inline(always)]
    fn reverse<N: Reversible>(z: N, a: N, b: N) -> (N, N) {
        let a = z.mul(b).meet(a);
        (a, Self::reverse_second(z, a, b))
    }

    #[inline(always)]
    fn reverse_second<N: Reversible>(z: N, a: N, b: N) -> N {
        a.mul_rev(z, b)
    }
}

pub(super) struct Neg;

impl UnaryRule for Neg {
    const OP: Op = Op::Negate(0);
    const SMOOTH: bool = true;

    #[inline(always)]
    fn value<N: Number>(a: N, _: &[Interval]) -> N {
        a.neg()
    }

    #[inline(always)]
    fn chain<N: Number>(outer: Factor<N>, _: N, _: N, _: &[Interval]) -> Factor<N> {
        outer.negated()
    }

    #[inline(always)]
    fn reverse<N: Reversible>(z: N, a: N, _: &[Interval]) -> N {
        z.neg().meet(a)
    }
}

/// The product with the constant at `AT`, which lies between 10⁻³⁰⁰ and 10³⁰⁰.
pub(super) struct Scale<const AT: usize>;

impl<const AT: usize> UnaryRule for Scale<AT> {
    const OP: Op = Op::Scale(0, Operand::Table(AT));
    const SMOOTH: bool = true;

    #[inline(always)]
    fn value<N: Number>(a: N, c: &[Interval]) -> N {
        a.scale(c[AT])
    }

    #[inline(always)]
    fn chain<N: Number>(outer: Factor<N>, _: N, _: N, c: &[Interval]) -> Factor<N> {
        outer.times(N::constant(c[AT]))
    }

    #[inline(always)]
    fn reverse<N: Reversible>(z: N, a: N, c: &[Interval]) -> N {
        z.unscale(c[AT]).meet(a)
    }
}

#[inline(always)]
fn power_slope<N: Number>(a: N, exponent: u32) -> N {
    let lower = if exponent == 2 { a } else { a.powi(exponent - 1) };
    lower.scale(Interval::point(exponent.into()))
}

pub(super) struct Power<const EXPONENT: u32>;

impl<const EXPONENT: u32> UnaryRule for Power<EXPONENT> {
    const OP: Op = Op::Power(0, EXPONENT);
    const SMOOTH: bool = true;

    #[inline(always)]
    fn value<N: Number>(a: N, _: &[Interval]) -> N {
        a.powi(EXPONENT)
    }

    #[inline(always)]
    fn chain<N: Number>(outer: Factor<N>, a: N, _: N, _: &[Interval]) -> Factor<N> {
        outer.times(power_slope(a, EXPONENT))
    }

    #[inline(always)]
    fn reverse<N: Reversible>(z: N, a: N, _: &[Interval]) -> N {
        z.powi_rev(EXPONENT, a)
    }
}

/// The power whose exponent is the constant at `AT`.
pub(super) struct TablePower<const AT: usize>;

impl<const AT: usize> UnaryRule for TablePower<AT> {
    const OP: Op = Op::TablePower(0, AT);
    const SMOOTH: bool = true;

    #[inline(always)]
    fn value<N: Number>(a: N, c: &[Interval]) -> N {
        a.powi(c[AT].hi() as u32)
    }

    #[inline(always)]
    fn chain<N: Number>(outer: Factor<N>, a: N, _: N, c: &[Interval]) -> Factor<N> {
        outer.times(power_slope(a, c[AT].hi() as u32))
    }

    #[inline(always)]
    fn reverse<N: Reversible>(z: N, a: N, c: &[Interval]) -> N {
        z.powi_rev(c[AT].hi() as u32, a)
    }
}

macro_rules! unary {
    (smooth: $smooth:literal; $($name:ident),*) => {$(
        pub(super) struct $name;

        impl UnaryRule for $name {
            const OP: Op = Op::Unary(Unary::$name, 0);
            const SMOOTH: bool = $smooth;

            #[inline(always)]
            fn value<N: Number>(a: N, _: &[Interval]) -> N {
                a.unary(Unary::$name)
            }

            #[inline(always)]
            fn chain<N: Number>(outer: Factor<N>, a: N, value: N, _: &[Interval]) -> Factor<N> {
                outer.times(Unary::$name.slope(a, value))
            }

            #[inline(always)]
            fn reverse<N: Reversible>(z: N, a: N, _: &[Interval]) -> N {
                z.unary_rev(Unary::$name, a)
            }
        }
    )*};
}

unary!(smooth: true; Exp, Exp2, Sin, Cos, Atan, Sinh, Cosh, Tanh, Asinh, ExpM1, Erf, Erfc, Sinc);
unary!(smooth: false; Abs, Sqrt, Cbrt, Recip, Ln, Log2, Log10, Tan, Asin, Acos, Acosh, Atanh);
unary!(smooth: false; Ln1p, Gamma, LnGamma, Sign, Floor, Ceil, Round);

macro_rules! binary {
    ($($name:ident),*) => {$(
        pub(super) struct $name;

        impl BinaryRule for $name {
            const OP: Op = Op::Binary(Binary::$name, 0, 1);
            const SMOOTH: bool = false;

            #[inline(always)]
            fn value<N: Number>(a: N, b: N) -> N {
                a.binary(Binary::$name, b)
            }

            #[inline(always)]
            fn chain_first<N: Number>(outer: Factor<N>, a: N, b: N, value: N) -> Factor<N> {
                outer.times(Binary::$name.first_slope(a, b, value))
            }

            #[inline(always)]
            fn chain_second<N: Number>(outer: Factor<N>, a: N, b: N, value: N) -> Factor<N> {
                outer.times(Binary::$name.second_slope(a, b, value))
            }

            #[inline(always)]
            fn reverse<N: Reversible>(z: N, a: N, b: N) -> (N, N) {
                z.binary_rev(Binary::$name, a, b)
            }

            #[inline(always)]
            fn reverse_second<N: Reversible>(z: N, a: N, b: N) -> N {
                Self::reverse(z, a, b).1
            }
        }
    )*};
}

binary!(Atan2, Hypot, Min, Max, Pow);
