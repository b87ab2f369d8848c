//! Eight plain floats, one for each lane, for guesses and for [`Rounded`](crate::Rounded).

use super::{Floats, Lanes, WIDTH};
use crate::kernel::round::ROUNDOFF;
use crate::rounded::Real;
use std::ops::{Add, Div, Mul, Neg, Sub};

/// Every operation rounds to nearest.
#[derive(Clone, Copy)]
pub struct Reals<L: Lanes>(L::Floats);

/// The lanes in which a comparison holds.
#[derive(Clone, Copy)]
pub struct Chosen<L: Lanes>(<L::Floats as Floats>::Mask);

impl<L: Lanes> Reals<L> {
    /// Reads the lanes from memory.
    #[inline(always)]
    pub fn load(lanes: [f64; WIDTH]) -> Self {
        Self(Floats::load(lanes))
    }

    /// Writes the lanes to memory.
    #[inline(always)]
    pub fn store(self) -> [f64; WIDTH] {
        self.0.store()
    }

    /// The lower and the upper bounds.
    #[inline(always)]
    pub fn bounds(x: L) -> [Self; 2] {
        let pack = x.store();
        [Self::load(pack.lo), Self::load(pack.hi)]
    }

    /// The intervals with these lower bounds and the upper bounds `hi`.
    #[inline(always)]
    pub fn up_to(self, hi: Self) -> L {
        L::load(&super::Pack { lo: self.store(), hi: hi.store() })
    }

    /// The midpoints, and radii that reach both bounds. They mean nothing where the sum of the
    /// bounds overflows.
    #[inline(always)]
    pub fn ball(x: L) -> [Self; 2] {
        let [lo, hi] = Self::bounds(x);
        let mid = (lo + hi) * 0.5;
        // A difference that underflows is exact, so a point keeps a radius of zero.
        [mid, (hi - mid).max(mid - lo) * (1.0 + 2.0 * ROUNDOFF)]
    }
}

impl<L: Lanes> Real for Reals<L> {
    type Mask = Chosen<L>;

    #[inline(always)]
    fn all(x: f64) -> Self {
        Self(Floats::splat(x))
    }

    #[inline(always)]
    fn mul_add(self, b: Self, c: Self) -> Self {
        Self(self.0.fma(b.0, c.0))
    }

    #[inline(always)]
    fn abs(self) -> Self {
        Self(self.0.abs())
    }

    #[inline(always)]
    fn min(self, other: Self) -> Self {
        Self(self.0.min(other.0))
    }

    #[inline(always)]
    fn max(self, other: Self) -> Self {
        Self(self.0.max(other.0))
    }

    #[inline(always)]
    fn lt(self, other: Self) -> Chosen<L> {
        Chosen(self.0.lt(other.0))
    }

    #[inline(always)]
    fn select(mask: Chosen<L>, yes: Self, no: Self) -> Self {
        mask.select(yes, no)
    }
}

impl<L: Lanes> Chosen<L> {
    /// `yes` in these lanes, and `no` in the others.
    #[inline(always)]
    pub fn select(self, yes: Reals<L>, no: Reals<L>) -> Reals<L> {
        Reals(Floats::select(self.0, yes.0, no.0))
    }

    /// The lanes that are in both.
    #[inline(always)]
    pub fn and(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }

    /// One bit for each lane.
    #[inline(always)]
    pub fn bits(self) -> u8 {
        L::Floats::bits(self.0)
    }
}

impl<L: Lanes> Neg for Reals<L> {
    type Output = Self;
    #[inline(always)]
    fn neg(self) -> Self {
        Self(self.0.neg())
    }
}

macro_rules! operators {
    ($($operator:ident $method:ident),+) => {$(
        impl<L: Lanes> $operator for Reals<L> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self(self.0.$method(other.0))
            }
        }

        impl<L: Lanes> $operator<f64> for Reals<L> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: f64) -> Self {
                Self(self.0.$method(Floats::splat(other)))
            }
        }
    )+};
}

operators!(Add add, Sub sub, Mul mul, Div div);
