//! Lanes as a loop over [`Interval`]: for the rarer functions, for inari's kernel, and as the
//! reference for the vector backends.

use super::portable::Array;
use super::{Lanes, Pack, Summation, WIDTH, Weight};
use crate::Interval;
use crate::kernel::round::{add_up, mul_up};
use crate::number::{Binary, Number, Reversible, Unary};
use std::array::from_fn;

#[derive(Clone, Copy)]
pub(crate) struct Scalar([Interval; WIDTH]);

impl Scalar {
    fn zip(self, other: Self, operation: impl Fn(Interval, Interval) -> Interval) -> Self {
        Self(from_fn(|lane| operation(self.0[lane], other.0[lane])))
    }
}

fn lanes_where(test: impl Fn(usize) -> bool) -> u8 {
    (0..WIDTH).fold(0, |bits, lane| bits | u8::from(test(lane)) << lane)
}

impl Number for Scalar {
    fn constant(value: Interval) -> Self {
        Self([value; WIDTH])
    }

    fn add(self, other: Self) -> Self {
        self.zip(other, |a, b| a + b)
    }

    fn neg(self) -> Self {
        Self(self.0.map(|a| -a))
    }

    fn mul(self, other: Self) -> Self {
        self.zip(other, |a, b| a * b)
    }

    /// Most coefficients are 1, and the kernel would widen even that product.
    fn scale(self, factor: Interval) -> Self {
        if factor == Interval::ONE { self } else { Self(self.0.map(|a| a.scaled(factor))) }
    }

    fn div(self, other: Self) -> Self {
        self.zip(other, |a, b| a / b)
    }

    fn powi(self, exponent: u32) -> Self {
        Self(self.0.map(|a| Number::powi(a, exponent)))
    }

    fn unary(self, function: Unary) -> Self {
        Self(self.0.map(|a| function.image(a)))
    }

    fn binary(self, function: Binary, other: Self) -> Self {
        self.zip(other, |a, b| function.image(a, b))
    }
}

impl Reversible for Scalar {
    fn meet(self, other: Self) -> Self {
        self.zip(other, Interval::intersection)
    }

    fn mul_rev(self, factor: Self, x: Self) -> Self {
        Self(from_fn(|lane| self.0[lane].mul_rev(factor.0[lane], x.0[lane])))
    }

    fn powi_rev(self, exponent: u32, x: Self) -> Self {
        self.zip(x, |z, x| z.powi_rev(exponent, x))
    }

    fn unary_rev(self, function: Unary, x: Self) -> Self {
        self.zip(x, |z, x| function.preimage(z, x))
    }

    fn binary_rev(self, function: Binary, x: Self, y: Self) -> (Self, Self) {
        let pairs: [_; WIDTH] =
            from_fn(|lane| function.preimage(self.0[lane], x.0[lane], y.0[lane]));
        (Self(pairs.map(|pair| pair.0)), Self(pairs.map(|pair| pair.1)))
    }
}

impl Lanes for Scalar {
    type Sum = Self;
    type Floats = Array;

    fn load(pack: &Pack) -> Self {
        Self(from_fn(|lane| pack.lane(lane)))
    }

    fn store(self) -> Pack {
        Pack::from_fn(|lane| self.0[lane])
    }

    fn occupied(self) -> u8 {
        lanes_where(|lane| !self.0[lane].is_empty())
    }

    fn shrunk(self, before: Self, share: f64) -> u8 {
        lanes_where(|lane| {
            let (now, before) = (self.0[lane], before.0[lane]);
            let least = share * before.span().min(f64::MAX);
            now.lo() - before.lo() > least || before.hi() - now.hi() > least
        })
    }

    fn narrower_than(self, width: f64) -> u8 {
        lanes_where(|lane| self.0[lane].span() < width)
    }

    fn hull(self, lanes: u8) -> Interval {
        let chosen = (0..WIDTH).filter(|lane| lanes >> lane & 1 == 1);
        chosen.fold(Interval::EMPTY, |hull, lane| hull.hull(self.0[lane]))
    }
}

impl Summation for Scalar {
    type Lanes = Self;
    type Slack = (Self, f64);

    fn begin(constant: Interval, _: f64) -> Self {
        Self::constant(constant)
    }

    fn include(self, x: Self, weight: &Weight) -> Self {
        self.add_scaled(x, weight.size)
    }

    fn total(self) -> Self {
        self
    }

    fn slack(self, allowed: Self, _: f64, share: f64) -> (Self, f64) {
        (allowed.sub(self), share)
    }

    fn mirrored((slack, share): (Self, f64)) -> (Self, f64) {
        (slack.neg(), share)
    }

    fn narrow((slack, share): (Self, f64), x: Self, weight: &Weight) -> (Self, u8) {
        let reach = |slack: f64| mul_up(slack, weight.reciprocal);
        let narrowed = x.zip(slack, |x, slack| {
            let inf = (-add_up(-x.hi(), reach(-slack.lo()))).max(x.lo());
            Interval::new(inf, add_up(x.lo(), reach(slack.hi())).min(x.hi()))
        });
        (narrowed, narrowed.shrunk(x, share))
    }
}
