//! What the tests of the arithmetic share: the operations, and seeded floats and intervals.

use crate::Interval;
use crate::number::{Binary, Number, Unary};
use fastrand::Rng;
use num_rational::BigRational;
use std::f64::consts::FRAC_PI_2;

#[rustfmt::skip]
pub(crate) const UNARY: [Unary; 35] = {
    use Unary::*;
    [
        Abs, Sqrt, Cbrt, Recip, Exp, Exp2, Ln, Log2, Log10, Sin, Cos, Tan, Asin, Acos, Atan, Sinh,
        Cosh, Tanh, Asinh, Acosh, Atanh, ExpM1, Ln1p, Erf, Erfc, Gamma, LnGamma, Sinc, Sign, Floor,
        Ceil, Round, SincSlope, Digamma, AbsSlope,
    ]
};

pub(crate) const BINARY: [Binary; 5] =
    [Binary::Atan2, Binary::Hypot, Binary::Min, Binary::Max, Binary::Pow];

/// One operation on at most two numbers.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Operation {
    Add,
    Sub,
    Neg,
    Mul,
    Div,
    Scale(Interval),
    Power(u32),
    Unary(Unary),
    Binary(Binary),
}

impl Operation {
    #[inline(always)]
    pub(crate) fn forward<N: Number>(self, x: N, y: N) -> N {
        match self {
            Self::Add => x.add(y),
            Self::Sub => x.sub(y),
            Self::Neg => x.neg(),
            Self::Mul => x.mul(y),
            Self::Div => x.div(y),
            Self::Scale(factor) => x.scale(factor),
            Self::Power(exponent) => x.powi(exponent),
            Self::Unary(function) => x.unary(function),
            Self::Binary(function) => x.binary(function, y),
        }
    }
}

/// Where functions overflow, underflow or saturate, and where our own code changes method.
#[rustfmt::skip]
const EDGES: [f64; 30] = [
    0.0, 0.5, 1.0, 2.0, 3.0, 10.0, 1.57, 1.58, 4.71, 19.061547465398498, 700.0, 708.3964185322641,
    709.782712893384, 710.475860073944, 745.1332191019411, 1022.0, 1024.0, 1074.0, 1075.0, 1e12, 1e15,
    1e-300, 1e300, 1.3407807929942597e154, 1.4916681462400413e-154, f64::MIN_POSITIVE, f64::MAX,
    // The floats that come nearest to multiples of π/2, overall and among the smaller ones.
    5.319372648326541e255, 45.553093477052, 14461176.67027838,
];

/// How many cases a test tries: `quick`, times `ICP_EFFORT`.
pub(crate) fn cases(quick: usize) -> usize {
    quick * std::env::var("ICP_EFFORT").map_or(1, |text| text.parse().unwrap())
}

pub(crate) struct Samples(pub(crate) Rng);

impl Samples {
    pub(crate) fn new() -> Self {
        Self(Rng::with_seed(std::env::var("ICP_SEED").map_or(0, |text| text.parse().unwrap())))
    }

    /// A finite float, as likely hard as not.
    pub(crate) fn float(&mut self) -> f64 {
        let rng = &mut self.0;
        let size = match rng.u8(..12) {
            0 => f64::from_bits(rng.u64(..f64::INFINITY.to_bits())),
            1 => f64::from_bits(rng.u64(..1 << 54) >> rng.u32(..54)),
            2 | 3 => rng.choice(EDGES).unwrap(),
            4 => (rng.u64(..1 << 55) >> rng.u32(..55)) as f64 * FRAC_PI_2,
            5 => 1.0 + (rng.f64() - 0.5) * 0.5_f64.powi(rng.i32(0..53)),
            6 => 2.0_f64.powi(rng.i32(-1022..1024)),
            7 => f64::from(rng.u8(..5)),
            8 => (rng.f64() * 100.0 - 60.0).exp2(),
            9 => rng.f64() * 1100.0,
            _ => rng.f64() * 4.0,
        };
        let steps = if rng.bool() { 0 } else { rng.i64(-3..=3) };
        // The bits are capped, and not the float: those just above infinity's are a signalling NaN.
        let size =
            f64::from_bits(size.to_bits().saturating_add_signed(steps).min(f64::MAX.to_bits()));
        if rng.bool() { size } else { -size }
    }

    /// Any interval that is not empty.
    pub(crate) fn interval(&mut self) -> Interval {
        let a = self.float();
        let b = match self.0.u8(..10) {
            0 => a,
            1 => a.next_up(),
            2 => a + a.abs() * 0.5_f64.powi(self.0.i32(0..50)),
            3 | 4 => a + self.0.f64() * 7.0,
            5 if self.0.u8(..8) == 0 => return Interval::ENTIRE,
            5 => self.0.choice([f64::INFINITY, f64::NEG_INFINITY]).unwrap(),
            _ => self.float(),
        };
        Interval::new(a.min(b), a.max(b))
    }

    /// An interval of moderate size, with no bound near zero.
    pub(crate) fn ordinary(&mut self) -> Interval {
        let inf = self.0.f64() * 8.0 - 4.0;
        let x = Interval::new(inf, inf + 4.0 * 0.5_f64.powi(self.0.i32(0..12)) * self.0.f64());
        if x.inf().abs().min(x.sup().abs()) < 0.01 { self.ordinary() } else { x }
    }

    /// One float of `x`, often a bound or next to one.
    pub(crate) fn point_in(&mut self, x: Interval) -> Interval {
        let (inf, sup, share) = (x.inf().max(f64::MIN), x.sup().min(f64::MAX), self.0.f64());
        let point = match self.0.u8(..8) {
            0 => inf,
            1 => sup,
            2 => self.0.choice([inf.next_up(), sup.next_down(), 0.0]).unwrap(),
            3 => self.float(),
            _ => inf * share + sup * (1.0 - share),
        };
        Interval::point(point.clamp(inf, sup))
    }

    /// An interval that holds `x`: often itself, since that leaves the least room for error.
    pub(crate) fn around(&mut self, x: Interval) -> Interval {
        match self.0.u8(..3) {
            0 => x.hull(self.interval()),
            1 => x + Interval::new(-self.0.f64(), self.0.f64()) * 0.5_f64.powi(self.0.i32(0..40)),
            _ => x,
        }
    }
}

/// How many floats lie from one to the other, with infinity next after the greatest.
pub(crate) fn steps_between(a: f64, b: f64) -> u64 {
    let rank = |x: f64| x.abs().to_bits().cast_signed() * if x < 0.0 { -1 } else { 1 };
    rank(a).abs_diff(rank(b))
}

/// A finite float as a rational.
pub(crate) fn exact(x: f64) -> BigRational {
    BigRational::from_float(x).expect("the float is finite")
}
