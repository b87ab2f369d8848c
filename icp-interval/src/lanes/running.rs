//! A sum of vectors that is rounded to nearest, and widened once at the end.

use super::floats::Floats;
use super::vector::Vector;
use super::{Summation, Weight};
use crate::Interval;
use crate::kernel::round::{ROUNDOFF, UNDERFLOW};
use crate::number::{Number, Reversible};

/// Each bound has an error of its own, so that one near zero stays tight when the other is vast.
/// An overflow leaves the total unbounded or NaN.
#[derive(Clone, Copy)]
pub(crate) struct RunningSum<F> {
    nearest: Vector<F>,
    errors: Vector<F>,
}

/// How far a sum may rise above its least value, and fall below its greatest.
#[derive(Clone, Copy)]
pub(crate) struct Slack<F> {
    rise: F,
    fall: F,
    /// An addend changes if it is wider than this.
    widest: F,
}

/// The error that one bound of an addend brings. Zero brings none, and any other float is more than
/// a product can lose to underflow.
#[inline(always)]
fn error<F: Floats>(bound: F, weight: &Weight) -> F {
    bound.abs().fma(F::splat(weight.doubt), bound.abs().min(F::splat(UNDERFLOW)))
}

/// Enlarges a slack so that it can be used without directed rounding. The total's `error` is more
/// than a rounding of any addend's bound.
#[inline(always)]
fn with_room<F: Floats>(slack: F, error: F, floor: f64) -> F {
    let floor = F::select(slack.is_positive(), F::splat(floor), F::splat(0.0));
    slack.fma(F::splat(1.0 + 4.0 * ROUNDOFF), error.add(floor))
}

impl<F: Floats> Summation for RunningSum<F> {
    type Lanes = Vector<F>;
    type Slack = Slack<F>;

    #[inline(always)]
    fn begin(constant: Interval, rounding: f64) -> Self {
        let [lo, hi] = [rounding * constant.lo().abs(), rounding * constant.hi().abs()];
        let errors = Vector { lo: F::splat(lo), hi: F::splat(hi) };
        Self { nearest: Vector::constant(constant), errors }
    }

    #[inline(always)]
    fn include(self, x: Vector<F>, weight: &Weight) -> Self {
        let Self { nearest, errors } = self;
        let factor = F::splat(weight.nearest);
        Self {
            nearest: Vector { lo: x.lo.fma(factor, nearest.lo), hi: x.hi.fma(factor, nearest.hi) },
            errors: Vector {
                lo: errors.lo.add(error(x.lo, weight)),
                hi: errors.hi.add(error(x.hi, weight)),
            },
        }
    }

    #[inline(always)]
    fn total(self) -> Vector<F> {
        Vector { lo: self.nearest.lo.sub(self.errors.lo), hi: self.nearest.hi.add(self.errors.hi) }
    }

    #[inline(always)]
    fn slack(self, allowed: Vector<F>, floor: f64, share: f64) -> Slack<F> {
        let total = self.total();
        let rise = with_room(allowed.hi.sub(total.lo), self.errors.lo, floor);
        let fall = with_room(total.hi.sub(allowed.lo), self.errors.hi, floor);
        Slack { rise, fall, widest: rise.min(fall).mul(F::splat((1.0 - share).recip())) }
    }

    #[inline(always)]
    fn mirrored(slack: Slack<F>) -> Slack<F> {
        Slack { rise: slack.fall, fall: slack.rise, widest: slack.widest }
    }

    #[inline(always)]
    fn narrow(slack: Slack<F>, x: Vector<F>, weight: &Weight) -> (Vector<F>, u8) {
        let reciprocal = F::splat(weight.reciprocal);
        let reach = Vector {
            lo: slack.fall.fma(F::splat(-weight.reciprocal), x.hi),
            hi: slack.rise.fma(reciprocal, x.lo),
        };
        (reach.meet(x), F::bits(slack.widest.mul(reciprocal).lt(x.hi.sub(x.lo))))
    }
}
