//! What a sweep learns of the operations that are not smooth everywhere.

use crate::Interval;
use crate::lanes::{Chosen, Lanes, Pack, Reals, WIDTH};
use crate::number::{Binary, Op, Register, Regularity, Unary};
use crate::rounded::Real;

/// Is shown each operation that is not smooth everywhere, with its arguments. A quotient counts as
/// the reciprocal of its divisor.
#[allow(missing_docs)]
pub trait Watch<N> {
    fn unary(&mut self, function: Unary, x: N);
    fn binary(&mut self, function: Binary, x: N, y: N);
}

/// Shows an operation to `watch`.
#[inline(always)]
pub(super) fn show<N>(op: Op, at: impl Fn(Register) -> N, watch: &mut impl Watch<N>) {
    match op {
        Op::Divide(_, b) => watch.unary(Unary::Recip, at(b)),
        Op::Unary(function, a) => watch.unary(function, at(a)),
        Op::Binary(function, a, b) => watch.binary(function, at(a), at(b)),
        _ => {}
    }
}

/// Floats only guess, so nothing watches them.
impl Watch<f64> for () {
    #[inline(always)]
    fn unary(&mut self, _: Unary, _: f64) {}

    #[inline(always)]
    fn binary(&mut self, _: Binary, _: f64, _: f64) {}
}

/// It keeps the least regularity that it has seen.
impl Watch<Interval> for Regularity {
    #[inline]
    fn unary(&mut self, function: Unary, x: Interval) {
        *self = function.regularity(x).min(*self);
    }

    #[inline]
    fn binary(&mut self, function: Binary, x: Interval, y: Interval) {
        *self = function.regularity(x, y).min(*self);
    }
}

/// The watch of a sweep on lanes.
pub struct LaneWatch<L: Lanes> {
    /// The lanes in which every operation is Lipschitz, so that the mean value theorem applies.
    pub regular: Chosen<L>,
}

impl<L: Lanes> LaneWatch<L> {
    /// A watch that has seen nothing yet.
    #[inline(always)]
    pub fn blank() -> Self {
        Self { regular: Reals::all(0.0).lt(Reals::all(1.0)) }
    }

    #[inline(always)]
    fn require_positive(&mut self, x: Reals<L>) {
        self.regular = self.regular.and(Reals::all(0.0).lt(x));
    }
}

/// It is 1 in the lanes where the operation on these is Lipschitz, and 0 in the others.
#[inline(never)]
fn lipschitz(op: Op, operands: [&Pack; 2]) -> [f64; WIDTH] {
    std::array::from_fn(|lane| {
        f64::from(op.regularity(|at| operands[at].lane(lane)) >= Regularity::Lipschitz)
    })
}

impl<L: Lanes> Watch<L> for LaneWatch<L> {
    #[inline(always)]
    fn unary(&mut self, function: Unary, x: L) {
        let [lo, hi] = Reals::bounds(x);
        match function {
            Unary::Abs => {}
            Unary::Recip => self.require_positive(lo.max(-hi)),
            Unary::Sqrt | Unary::Ln | Unary::Log2 | Unary::Log10 => self.require_positive(lo),
            _ => {
                let regular = lipschitz(Op::Unary(function, 0), [&x.store(); 2]);
                self.require_positive(Reals::load(regular));
            }
        }
    }

    #[inline(always)]
    fn binary(&mut self, function: Binary, x: L, y: L) {
        let regular = lipschitz(Op::Binary(function, 0, 1), [&x.store(), &y.store()]);
        self.require_positive(Reals::load(regular));
    }
}
