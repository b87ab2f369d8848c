//! What a tree needs to know of an operation: its value, its derivatives and its reverse.

use crate::Interval;
use crate::number::{Number, Op, Reversible};

/// The derivative of the whole formula in one of its parts. The kernel widens every product, so 1
/// is kept apart.
#[derive(Clone, Copy)]
pub(super) enum Factor<N> {
    One,
    Other(N),
}

impl<N: Number> Factor<N> {
    #[inline(always)]
    pub(super) fn value(self) -> N {
        match self {
            Self::One => N::float(1.0),
            Self::Other(value) => value,
        }
    }

    #[inline(always)]
    pub(super) fn times(self, slope: N) -> Self {
        match self {
            Self::One => Self::Other(slope),
            Self::Other(value) => Self::Other(value.mul(slope)),
        }
    }

    #[inline(always)]
    pub(super) fn negated(self) -> Self {
        Self::Other(self.value().neg())
    }
}

/// An operation on `a`, which may read the term's constants `c`.
pub(super) trait UnaryRule {
    /// On register 0.
    const OP: Op;
    const SMOOTH: bool;

    fn value<N: Number>(a: N, c: &[Interval]) -> N;
    /// `outer` times the derivative.
    fn chain<N: Number>(outer: Factor<N>, a: N, value: N, c: &[Interval]) -> Factor<N>;
    /// Keeps every point of `a` that can give a result in `z`.
    fn reverse<N: Reversible>(z: N, a: N, c: &[Interval]) -> N;
}

/// An operation on `a` and `b`.
pub(super) trait BinaryRule {
    /// On registers 0 and 1.
    const OP: Op;
    const SMOOTH: bool;

    fn value<N: Number>(a: N, b: N) -> N;
    /// `outer` times the derivative in `a`.
    fn chain_first<N: Number>(outer: Factor<N>, a: N, b: N, value: N) -> Factor<N>;
    /// `outer` times the derivative in `b`.
    fn chain_second<N: Number>(outer: Factor<N>, a: N, b: N, value: N) -> Factor<N>;
    /// Keeps every pair that can give a result in `z`.
    fn reverse<N: Reversible>(z: N, a: N, b: N) -> (N, N);
    /// The same for `b` alone, which is quicker where `a` is a constant.
    fn reverse_second<N: Reversible>(z: N, a: N, b: N) -> N;
}
