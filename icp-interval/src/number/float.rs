//! Plain floats, for local solvers. They carry no guarantee, and are NaN where undefined.

use super::{Binary, Number, Unary};
use crate::Interval;
use crate::interval::{is_pole, sign};

impl Number for f64 {
    #[inline]
    fn constant(value: Interval) -> Self {
        value.mid()
    }

    #[inline]
    fn add(self, other: Self) -> Self {
        self + other
    }

    #[inline]
    fn neg(self) -> Self {
        -self
    }

    #[inline]
    fn mul(self, other: Self) -> Self {
        self * other
    }

    #[inline]
    fn div(self, other: Self) -> Self {
        if other == 0.0 { Self::NAN } else { self / other }
    }

    #[inline]
    fn powi(self, exponent: u32) -> Self {
        self.powi(exponent as i32)
    }

    #[inline]
    fn unary(self, function: Unary) -> Self {
        match function {
            Unary::Ln | Unary::Log2 | Unary::Log10 if self == 0.0 => Self::NAN,
            Unary::Atanh if self.abs() == 1.0 => Self::NAN,
            Unary::Ln1p if self == -1.0 => Self::NAN,
            Unary::Gamma | Unary::LnGamma | Unary::Digamma if is_pole(self) => Self::NAN,
            Unary::Abs => self.abs(),
            Unary::Sqrt => self.sqrt(),
            Unary::Cbrt => self.cbrt(),
            Unary::Recip => Number::div(1.0, self),
            Unary::Exp => self.exp(),
            Unary::Exp2 => self.exp2(),
            Unary::Ln => self.ln(),
            Unary::Log2 => self.log2(),
            Unary::Log10 => self.log10(),
            Unary::Sin => self.sin(),
            Unary::Cos => self.cos(),
            Unary::Tan => self.tan(),
            Unary::Asin => self.asin(),
            Unary::Acos => self.acos(),
            Unary::Atan => self.atan(),
            Unary::Sinh => self.sinh(),
            Unary::Cosh => self.cosh(),
            Unary::Tanh => self.tanh(),
            Unary::Asinh => self.asinh(),
            Unary::Acosh => self.acosh(),
            Unary::Atanh => self.atanh(),
            Unary::ExpM1 => self.exp_m1(),
            Unary::Ln1p => self.ln_1p(),
            Unary::Erf => pxfm::f_erf(self),
            Unary::Erfc => pxfm::f_erfc(self),
            Unary::Gamma => pxfm::f_tgamma(self),
            Unary::LnGamma => pxfm::f_lgamma(self),
            Unary::Sinc => pxfm::f_sinc(self),
            Unary::Sign | Unary::AbsSlope => sign(self),
            Unary::Floor => self.floor(),
            Unary::Ceil => self.ceil(),
            Unary::Round => self.round(),
            Unary::StepSlope | Unary::SincSlope | Unary::SincCurvature | Unary::Trigamma => {
                function.image(Interval::point(self)).mid()
            }
            Unary::Digamma => pxfm::f_digamma(self),
        }
    }

    fn binary(self, function: Binary, other: Self) -> Self {
        match function {
            _ if self.is_nan() || other.is_nan() => Self::NAN,
            Binary::Atan2 if self == 0.0 && other == 0.0 => Self::NAN,
            Binary::Pow if self < 0.0 || (self == 0.0 && other <= 0.0) => Self::NAN,
            Binary::Atan2 => (self + 0.0).atan2(other),
            Binary::Hypot => self.hypot(other),
            Binary::Min => self.min(other),
            Binary::Max => self.max(other),
            Binary::Pow => self.powf(other),
        }
    }
}
