//! Eight floats in an array, without branches, which the compiler turns into whatever vector
//! instructions every processor of the target has. The results do not depend on which those are.

use super::floats::{EXPONENT_BIAS, Floats, SHIFTER, rounded_outward};
use super::running::RunningSum;
use super::vector::Vector;
use super::{Lanes, Pack, Summation, WIDTH, Weight, elementary};
use crate::Interval;
use crate::kernel::round::{ROUNDOFF, UNDERFLOW, lesser};
use crate::number::{Binary, Number, Reversible, Unary};
use std::ops::{BitAnd, BitOr, Not};

/// Floats, or as a mask, all bits set in each chosen lane.
#[derive(Clone, Copy)]
#[repr(align(16))]
pub(crate) struct Array([f64; WIDTH]);

/// Writes an expression out for each lane. A loop would not be unrolled at a low optimisation level.
macro_rules! lanes {
    ($($name:ident = $array:expr),+ => $lane:expr) => {
        lanes!(@each ($($name = $array),+ => $lane) 0 1 2 3 4 5 6 7)
    };
    (@each $all:tt $($at:literal)+) => { Array([$(lanes!(@one $at $all)),+]) };
    (@one $at:literal ($($name:ident = $array:expr),+ => $lane:expr)) => {{
        let ($($name,)+) = ($($array.0[$at],)+);
        $lane
    }};
}

/// Defines methods that are always inlined. A debug build for WebAssembly is the exception: a job would
/// get more than the 50,000 locals that hosts allow a function, and the module would not load.
macro_rules! inlined {
    ($($method:item)*) => {$(
        #[cfg_attr(not(all(target_family = "wasm", debug_assertions)), inline(always))]
        $method
    )*};
}

#[inline(always)]
fn mask(chosen: bool) -> f64 {
    f64::from_bits(u64::from(chosen).wrapping_neg())
}

impl Array {
    /// Even where the processor could fuse a multiply-add, so that every target gets the same bits.
    const FUSED: bool = false;

    inlined! {
        fn nonzero(self) -> Self { lanes!(a = self => mask(a != 0.0)) }
        fn sqrt(self) -> Self { lanes!(a = self => a.sqrt()) }
    }
}

impl BitAnd for Array {
    type Output = Self;
    inlined! {
        fn bitand(self, other: Self) -> Self {
            lanes!(a = self, b = other => f64::from_bits(a.to_bits() & b.to_bits()))
        }
    }
}

impl BitOr for Array {
    type Output = Self;
    inlined! {
        fn bitor(self, other: Self) -> Self {
            lanes!(a = self, b = other => f64::from_bits(a.to_bits() | b.to_bits()))
        }
    }
}

impl Not for Array {
    type Output = Self;
    inlined! { fn not(self) -> Self { lanes!(a = self => f64::from_bits(!a.to_bits())) } }
}

impl Floats for Array {
    type Mask = Self;

    rounded_outward!();

    inlined! {
        fn splat(x: f64) -> Self { Self([x; WIDTH]) }
        fn load(x: [f64; WIDTH]) -> Self { Self(x) }
        fn store(self) -> [f64; WIDTH] { self.0 }

        fn add(self, other: Self) -> Self { lanes!(a = self, b = other => a + b) }
        fn sub(self, other: Self) -> Self { lanes!(a = self, b = other => a - b) }
        fn mul(self, other: Self) -> Self { lanes!(a = self, b = other => a * b) }
        fn div(self, other: Self) -> Self { lanes!(a = self, b = other => a / b) }
        fn fma(self, b: Self, c: Self) -> Self { self.mul(b).add(c) }
        fn neg(self) -> Self { lanes!(a = self => -a) }
        fn abs(self) -> Self { lanes!(a = self => a.abs()) }
        fn min(self, other: Self) -> Self { lanes!(a = self, b = other => if a < b { a } else { b }) }
        fn max(self, other: Self) -> Self { lanes!(a = self, b = other => if a > b { a } else { b }) }

        fn floor(self) -> Self {
            let shifter = lanes!(a = self => SHIFTER.copysign(a));
            let nearest = self.add(shifter).sub(shifter);
            let below = nearest.sub(self.lt(nearest) & Self::splat(1.0));
            Self::select(self.abs().lt(Self::splat(SHIFTER)), below, self)
        }

        fn times_power_of_two(self, k: Self) -> Self {
            let biased = k.add(Self::splat(SHIFTER + EXPONENT_BIAS));
            self.mul(lanes!(k = biased => f64::from_bits(k.to_bits() << 52)))
        }

        fn exponent(self) -> Self {
            let biased = lanes!(a = self => f64::from_bits(a.to_bits() >> 52));
            (biased | Self::splat(SHIFTER)).sub(Self::splat(SHIFTER + EXPONENT_BIAS))
        }

        fn lt(self, other: Self) -> Self { lanes!(a = self, b = other => mask(a < b)) }
        fn le(self, other: Self) -> Self { lanes!(a = self, b = other => mask(a <= b)) }
        fn select(mask: Self, yes: Self, no: Self) -> Self { (mask & yes) | (!mask & no) }

        /// Adds up the chosen powers of two as floats, which vectorises on every target.
        fn bits(mask: Self) -> u8 {
            let places = const { Self([1.0, 2.0, 4.0, 8.0, 16.0, 32.0, 64.0, 128.0]) };
            let [a, b, c, d, e, f, g, h] = (mask & places).0;
            (((a + c) + (e + g)) + ((b + d) + (f + h)) + SHIFTER).to_bits() as u8
        }

        fn least(self, lanes: u8) -> f64 {
            let places = const { Self([0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0]) };
            let chosen = lanes!(at = places => mask(lanes >> (at as u8) & 1 == 1));
            let [a, b, c, d, e, f, g, h] = Self::select(chosen, self, Self::splat(f64::INFINITY)).0;
            lesser(lesser(lesser(a, c), lesser(e, g)), lesser(lesser(b, d), lesser(f, h)))
        }
    }
}

impl elementary::Compiled for Array {
    fn image(function: Unary, x: &Pack) -> Pack {
        elementary::image::<Self>(function, x)
    }

    fn preimage(function: Unary, z: &Pack, x: &Pack) -> Pack {
        elementary::preimage::<Self>(function, z, x)
    }

    fn root(z: &Pack, degree: u32) -> Pack {
        elementary::root::<Self>(z, degree)
    }
}

/// Eight intervals, with their bounds in two [`Array`]s. The long operations are compiled here once,
/// and not into each formula of a user's crate. The short ones are inlined, since they cost less
/// than copying their arguments would.
#[derive(Clone, Copy)]
pub(crate) struct Portable(Vector<Array>);

/// Defines methods that give lanes, by those of the same name on the vectors inside.
macro_rules! forwarded {
    ($($(#[$inline:meta])? fn $name:ident($($argument:ident: $kind:ty),*) => $inner:tt;)*) => {$(
        $(#[$inline])?
        fn $name(self, $($argument: $kind),*) -> Self {
            Self(self.0.$name $inner)
        }
    )*};
}

impl Number for Portable {
    #[inline]
    fn constant(value: Interval) -> Self {
        Self(Vector::constant(value))
    }

    fn div(self, other: Self) -> Self {
        self.mul_rev(other, Self::constant(Interval::ENTIRE))
    }

    forwarded! {
        #[inline(always)]
        fn neg() => ();
        fn add(other: Self) => (other.0);
        fn sub(other: Self) => (other.0);
        fn mul(other: Self) => (other.0);
        fn scale(factor: Interval) => (factor);
        fn powi(exponent: u32) => (exponent);
        fn unary(function: Unary) => (function);
        fn binary(function: Binary, other: Self) => (function, other.0);
    }
}

impl Reversible for Portable {
    forwarded! {
        #[inline(always)]
        fn meet(other: Self) => (other.0);
        fn mul_rev(factor: Self, x: Self) => (factor.0, x.0);
        fn powi_rev(exponent: u32, x: Self) => (exponent, x.0);
        fn unary_rev(function: Unary, x: Self) => (function, x.0);
    }

    fn binary_rev(self, function: Binary, x: Self, y: Self) -> (Self, Self) {
        let (x, y) = self.0.binary_rev(function, x.0, y.0);
        (Self(x), Self(y))
    }
}

impl Lanes for Portable {
    type Sum = PortableSum;
    type Floats = Array;

    inlined! {
        fn load(pack: &Pack) -> Self { Self(Vector::load(pack)) }
        fn store(self) -> Pack { self.0.store() }
        fn occupied(self) -> u8 { self.0.occupied() }
        fn shrunk(self, before: Self, share: f64) -> u8 { self.0.shrunk(before.0, share) }
        fn narrower_than(self, width: f64) -> u8 { self.0.narrower_than(width) }
    }

    fn hull(self, lanes: u8) -> Interval {
        self.0.hull(lanes)
    }

    forwarded! {
        fn add_scaled(x: Self, factor: Interval) => (x.0, factor);
    }
}

/// A [`RunningSum`] that takes and gives [`Portable`] lanes.
#[derive(Clone, Copy)]
pub(crate) struct PortableSum(RunningSum<Array>);

impl Summation for PortableSum {
    type Lanes = Portable;
    type Slack = <RunningSum<Array> as Summation>::Slack;

    inlined! {
        fn begin(constant: Interval, rounding: f64) -> Self {
            Self(RunningSum::begin(constant, rounding))
        }

        fn include(self, x: Portable, weight: &Weight) -> Self {
            Self(self.0.include(x.0, weight))
        }

        fn total(self) -> Portable {
            Portable(self.0.total())
        }

        fn slack(self, allowed: Portable, floor: f64, share: f64) -> Self::Slack {
            self.0.slack(allowed.0, floor, share)
        }

        fn mirrored(slack: Self::Slack) -> Self::Slack {
            RunningSum::mirrored(slack)
        }

        fn narrow(slack: Self::Slack, x: Portable, weight: &Weight) -> (Portable, u8) {
            let (narrowed, changed) = RunningSum::narrow(slack, x.0, weight);
            (Portable(narrowed), changed)
        }
    }
}
