//! The functions of the language: for each, its image, preimage, derivative and regularity.

use super::{Number, Regularity};
use crate::Interval;
use std::f64::consts;

/// A function of one argument.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[allow(missing_docs)]
pub enum Unary {
    Abs,
    Sqrt,
    Cbrt,
    Recip,
    Exp,
    Exp2,
    Ln,
    Log2,
    Log10,
    Sin,
    Cos,
    Tan,
    Asin,
    Acos,
    Atan,
    Sinh,
    Cosh,
    Tanh,
    Asinh,
    Acosh,
    Atanh,
    ExpM1,
    Ln1p,
    Erf,
    Erfc,
    Gamma,
    LnGamma,
    Sinc,
    Sign,
    Floor,
    Ceil,
    Round,
    /// The derivative of `sinc`. Users reach this and the next only through `diff`.
    SincSlope,
    /// The derivative of `ln_gamma`.
    Digamma,
    /// The slopes of `abs`. This and those below occur only in the solver's own derivatives.
    AbsSlope,
    /// The slopes of a step function, from its values.
    StepSlope,
    SincCurvature,
    Trigamma,
}

/// A function of two arguments.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[allow(missing_docs)]
pub enum Binary {
    Atan2,
    Hypot,
    Min,
    Max,
    Pow,
}

/// An enclosure of a real constant, given the float nearest to it.
const fn around(nearest: f64) -> Interval {
    Interval::between(nearest.next_down(), nearest.next_up())
}

const LN_2: Interval = around(consts::LN_2);
const LN_10: Interval = around(consts::LN_10);
/// The slope of `erf` at zero.
const FRAC_2_SQRT_PI: Interval = around(consts::FRAC_2_SQRT_PI);

impl Unary {
    /// Encloses the values over the part of `x` where the function is defined.
    #[inline]
    pub fn image(self, x: Interval) -> Interval {
        match self {
            Self::Abs => x.abs(),
            Self::Sqrt => x.sqrt(),
            Self::Cbrt => x.cbrt(),
            Self::Recip => x.recip(),
            Self::Exp => x.exp(),
            Self::Exp2 => x.exp2(),
            Self::Ln => x.ln(),
            Self::Log2 => x.log2(),
            Self::Log10 => x.log10(),
            Self::Sin => x.sin(),
            Self::Cos => x.cos(),
            Self::Tan => x.tan(),
            Self::Asin => x.asin(),
            Self::Acos => x.acos(),
            Self::Atan => x.atan(),
            Self::Sinh => x.sinh(),
            Self::Cosh => x.cosh(),
            Self::Tanh => x.tanh(),
            Self::Asinh => x.asinh(),
            Self::Acosh => x.acosh(),
            Self::Atanh => x.atanh(),
            Self::ExpM1 => x.exp_m1(),
            Self::Ln1p => x.ln_1p(),
            Self::Erf => x.erf(),
            Self::Erfc => x.erfc(),
            Self::Gamma => x.gamma(),
            Self::LnGamma => x.ln_gamma(),
            Self::Sinc => x.sinc(),
            Self::Sign => x.sign(),
            Self::Floor => x.floor(),
            Self::Ceil => x.ceil(),
            Self::Round => x.round(),
            Self::AbsSlope if x.lo() > 0.0 => Interval::ONE,
            Self::AbsSlope if x.hi() < 0.0 => -Interval::ONE,
            Self::AbsSlope if x.is_empty() => x,
            Self::AbsSlope => Interval::UNIT,
            Self::StepSlope => x.step_slope(),
            Self::SincSlope => x.sinc_slope(),
            Self::Digamma => x.digamma(),
            Self::SincCurvature => x.sinc_curvature(),
            Self::Trigamma => x.trigamma(),
        }
    }

    /// Encloses the points of `x` where the function is defined and has a value in `z`.
    pub fn preimage(self, z: Interval, x: Interval) -> Interval {
        let quarter_turns = Interval::HALF_PI.hull(-Interval::HALF_PI);
        x.intersection(match self {
            Self::Abs => z.abs_rev(x),
            Self::Sqrt => z.intersection(Interval::NON_NEGATIVE).sqr(),
            Self::Cbrt => z.powi(3),
            Self::Recip => Interval::ONE.mul_rev(z, x),
            Self::Exp => z.ln(),
            Self::Exp2 => z.log2(),
            Self::Ln => z.exp(),
            Self::Log2 => z.exp2(),
            Self::Log10 => Interval::point(10.0).pow(z),
            Self::Sin => z.sin_rev(x),
            Self::Cos => z.cos_rev(x),
            Self::Tan => z.tan_rev(x),
            Self::Asin => z.intersection(quarter_turns).sin(),
            Self::Acos => z.intersection(Interval::ZERO.hull(Interval::PI)).cos(),
            Self::Atan => tan_within_branch(z),
            Self::Sinh => z.asinh(),
            Self::Cosh => z.acosh().abs_rev(x),
            Self::Tanh => z.atanh(),
            Self::Asinh => z.sinh(),
            Self::Acosh => z.intersection(Interval::NON_NEGATIVE).cosh(),
            Self::Atanh => z.tanh(),
            Self::ExpM1 => z.ln_1p(),
            Self::Ln1p => z.exp_m1(),
            Self::Erf => z.erf_rev(),
            Self::Erfc => z.erfc_rev(),
            Self::Gamma => z.gamma_rev(x),
            Self::Digamma => z.digamma_rev(x),
            Self::LnGamma | Self::Sinc | Self::SincSlope => {
                x.shave(|part| self.image(part).meets(z))
            }
            Self::Sign | Self::Floor | Self::Ceil | Self::Round => self.step_preimage(z, x),
            Self::AbsSlope | Self::StepSlope | Self::SincCurvature | Self::Trigamma => x,
        })
    }

    /// The derivative at `x`, given the `value` there. For `abs` it spans the slopes at the kink,
    /// and across a step those of all the secants.
    #[inline(always)]
    pub fn slope<N: Number>(self, x: N, value: N) -> N {
        let one = N::float(1.0);
        match self {
            Self::Abs => x.unary(Self::AbsSlope),
            Self::Sqrt => N::float(0.5).div(value),
            Self::Cbrt => one.div(value.powi(2).mul(N::float(3.0))),
            Self::Recip => value.powi(2).neg(),
            Self::Exp => value,
            Self::Exp2 => value.scale(LN_2),
            Self::Ln => one.div(x.unary(Self::Abs)),
            Self::Log2 => one.div(x.unary(Self::Abs).scale(LN_2)),
            Self::Log10 => one.div(x.unary(Self::Abs).scale(LN_10)),
            Self::Sin => x.unary(Self::Cos),
            Self::Cos => x.unary(Self::Sin).neg(),
            Self::Tan => one.add(value.powi(2)),
            Self::Asin => one.div(one.sub(x.powi(2)).unary(Self::Sqrt)),
            Self::Acos => one.div(one.sub(x.powi(2)).unary(Self::Sqrt)).neg(),
            Self::Atan => one.div(one.add(x.powi(2))),
            Self::Sinh => x.unary(Self::Cosh),
            Self::Cosh => x.unary(Self::Sinh),
            Self::Tanh => one.div(x.unary(Self::Cosh).powi(2)),
            Self::Asinh => one.div(one.binary(Binary::Hypot, x)),
            Self::Acosh => one.div(x.powi(2).sub(one).unary(Self::Sqrt)),
            Self::Atanh => one.div(one.sub(x.powi(2))),
            _ => self.rare_slope(x, value),
        }
    }

    /// The remaining arms of `slope`. They are kept out of it, since an unoptimised build copies all of
    /// that function into each formula.
    fn rare_slope<N: Number>(self, x: N, value: N) -> N {
        let bell = || x.powi(2).neg().unary(Self::Exp).scale(FRAC_2_SQRT_PI);
        match self {
            Self::ExpM1 => x.unary(Self::Exp),
            Self::Ln1p => N::float(1.0).add(x).unary(Self::Abs).unary(Self::Recip),
            Self::Erf => bell(),
            Self::Erfc => bell().neg(),
            Self::Gamma => value.mul(x.unary(Self::Digamma)),
            Self::LnGamma => x.unary(Self::Digamma),
            Self::Sinc => x.unary(Self::SincSlope),
            Self::SincSlope => x.unary(Self::SincCurvature),
            Self::Digamma => x.unary(Self::Trigamma),
            Self::Sign | Self::Floor | Self::Ceil | Self::Round => value.unary(Self::StepSlope),
            Self::AbsSlope => N::float(0.0),
            // Nothing is claimed of the other derivatives, and the whole line is true of any.
            _ => N::constant(Interval::ENTIRE),
        }
    }

    /// Whether it is defined and smooth on the whole line.
    pub(crate) const fn is_smooth(self) -> bool {
        use Unary::*;
        matches!(self, Exp | Exp2 | ExpM1 | Sin | Cos | Atan | Sinh | Cosh | Tanh | Asinh)
            || matches!(self, Erf | Erfc | Sinc | SincSlope)
    }

    /// What is certain of the function over all of `x`.
    #[inline]
    pub fn regularity(self, x: Interval) -> Regularity {
        use Regularity::{Continuous, Defined, Lipschitz, Partial, Smooth};
        // Whether `x` lies strictly within a closed domain, and whether it lies within it at all.
        let inside = |inf: f64, sup: f64| {
            (inf < x.lo() && (x.hi() < sup || sup == f64::INFINITY), inf <= x.lo() && x.hi() <= sup)
        };
        let closed = |(strictly, weakly)| match (strictly, weakly) {
            (true, _) => Smooth,
            (_, true) => Continuous,
            _ => Partial,
        };
        let smooth_if = |condition, otherwise| if condition { Smooth } else { otherwise };
        match self {
            _ if x.is_empty() => Partial,
            Self::Abs => smooth_if(!x.contains(0.0), Lipschitz),
            Self::Cbrt => smooth_if(!x.contains(0.0), Continuous),
            Self::Sign | Self::Floor | Self::Ceil | Self::Round => {
                smooth_if(self.image(x).is_point(), Defined)
            }
            Self::AbsSlope => smooth_if(!x.contains(0.0), Defined),
            Self::Gamma | Self::LnGamma | Self::Digamma => {
                smooth_if(x.avoids_gamma_poles(), Partial)
            }
            Self::Ln1p => smooth_if(x.lo() > -1.0, Partial),
            Self::Recip => smooth_if(!x.contains(0.0), Partial),
            Self::Ln | Self::Log2 | Self::Log10 => smooth_if(x.lo() > 0.0, Partial),
            Self::Tan => smooth_if(x.avoids_tan_poles(), Partial),
            Self::Atanh => smooth_if(x.mag() < 1.0, Partial),
            Self::Sqrt => closed(inside(0.0, f64::INFINITY)),
            Self::Acosh => closed(inside(1.0, f64::INFINITY)),
            Self::Asin | Self::Acos => closed(inside(-1.0, 1.0)),
            _ => smooth_if(self.is_smooth(), Partial),
        }
    }
}

/// The tangents of the part of `z` strictly between −π/2 and π/2.
fn tan_within_branch(z: Interval) -> Interval {
    let edge = Interval::HALF_PI.lo();
    let inner = z.intersection(Interval::between(-edge, edge)).tan();
    if inner.is_empty() {
        return inner;
    }
    let inf = if z.lo() < -edge { f64::NEG_INFINITY } else { inner.lo() };
    Interval::between(inf, if z.hi() > edge { f64::INFINITY } else { inner.hi() })
}

impl Binary {
    /// Encloses the values over the pairs where the function is defined.
    #[inline]
    pub fn image(self, x: Interval, y: Interval) -> Interval {
        match self {
            Self::Atan2 => x.atan2(y),
            Self::Hypot => x.hypot(y),
            Self::Min => x.min(y),
            Self::Max => x.max(y),
            Self::Pow => x.pow(y),
        }
    }

    /// Encloses the pairs of `x` and `y` where the function is defined and has a value in `z`.
    pub fn preimage(self, z: Interval, x: Interval, y: Interval) -> (Interval, Interval) {
        match self {
            Self::Atan2 => z.atan2_rev(x, y),
            Self::Hypot => (z.hypot_rev(y, x), z.hypot_rev(x, y)),
            Self::Min => (-(-z).max_rev(-y, -x), -(-z).max_rev(-x, -y)),
            Self::Max => (z.max_rev(y, x), z.max_rev(x, y)),
            Self::Pow => z.pow_rev(x, y),
        }
    }

    /// The derivative in the first argument, given the `value`. At a kink it spans the slopes.
    #[inline(always)]
    pub fn first_slope<N: Number>(self, x: N, y: N, value: N) -> N {
        let (one, half) = (N::float(1.0), N::float(0.5));
        match self {
            Self::Atan2 => y.div(x.powi(2).add(y.powi(2))),
            Self::Hypot => x.div(value),
            Self::Min => half.mul(one.add(y.sub(x).unary(Unary::AbsSlope))),
            Self::Max => half.mul(one.add(x.sub(y).unary(Unary::AbsSlope))),
            Self::Pow => y.mul(x.binary(Self::Pow, y.sub(one))),
        }
    }

    /// The derivative in the second argument.
    #[inline(always)]
    pub fn second_slope<N: Number>(self, x: N, y: N, value: N) -> N {
        match self {
            Self::Atan2 => self.first_slope(y, x, value).neg(),
            Self::Hypot | Self::Min | Self::Max => self.first_slope(y, x, value),
            Self::Pow => value.mul(x.unary(Unary::Ln)),
        }
    }

    /// What is certain of the function over all pairs of `x` and `y`.
    pub fn regularity(self, x: Interval, y: Interval) -> Regularity {
        let at_origin = x.contains(0.0) && y.contains(0.0);
        match self {
            _ if x.is_empty() || y.is_empty() => Regularity::Partial,
            Self::Atan2 if at_origin => Regularity::Partial,
            Self::Atan2 if y.lo() < 0.0 && x.lo() < 0.0 && x.hi() >= 0.0 => Regularity::Defined,
            Self::Hypot if at_origin => Regularity::Continuous,
            Self::Min | Self::Max if x.meets(y) => Regularity::Lipschitz,
            Self::Pow if x.lo() == 0.0 && y.lo() > 0.0 => Regularity::Continuous,
            Self::Pow if x.lo() <= 0.0 => Regularity::Partial,
            _ => Regularity::Smooth,
        }
    }
}
