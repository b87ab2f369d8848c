//! Polynomials with interval coefficients.

use icp_interval::{Exact, Interval, IntervalExt, Number};
use icp_program::{Sort, VecExt, over, times};

/// The cells of a product, its *atoms*, in ascending order and with repeats.
pub(crate) type Monomial = Vec<u32>;

pub(crate) type Term = (Monomial, Interval);

/// A polynomial whose terms are in order of degree and then of their atoms, which a product with a
/// monomial keeps. No coefficient is exactly zero.
#[derive(Clone, Default)]
pub(crate) struct IntervalPolynomial(Vec<(Monomial, Interval)>);

fn joined(a: &[u32], b: &[u32]) -> Monomial {
    let mut atoms = [a, b].concat();
    atoms.order_by(Ord::cmp);
    atoms
}

/// Divides one product of atoms by another, if it can. Both must be sorted in the same order.
pub(crate) fn quotient<A: Copy + PartialEq>(monomial: &[A], divisor: &[A]) -> Option<Vec<A>> {
    let mut wanted = divisor.iter().peekable();
    let others = monomial.iter().filter(|atom| wanted.next_if_eq(atom).is_none());
    let atoms = others.copied().collect();
    wanted.peek().is_none().then_some(atoms)
}

impl FromIterator<(Monomial, Interval)> for IntervalPolynomial {
    fn from_iter<I: IntoIterator<Item = (Monomial, Interval)>>(terms: I) -> Self {
        let mut terms = Vec::from_iter(terms);
        let order = |(a, _): &Term, (b, _): &Term| a.len().cmp(&b.len()).then_with(|| a.cmp(b));
        terms.gather(order, |kept, like| kept.1 = Exact(kept.1).add(Exact(like.1)).0);
        terms.retain(|&(_, coefficient)| coefficient != Interval::ZERO);
        Self(terms)
    }
}

impl IntervalPolynomial {
    pub(crate) fn constant(value: Interval) -> Self {
        Self::from_iter([(Monomial::new(), value)])
    }

    pub(crate) fn atom(cell: usize) -> Self {
        Self(vec![(vec![cell as u32], Interval::ONE)])
    }

    pub(crate) fn terms(&self) -> &[(Monomial, Interval)] {
        &self.0
    }

    /// The terms whose coefficients are certainly not zero.
    pub(super) fn certain(&self) -> impl DoubleEndedIterator<Item = &(Monomial, Interval)> + Clone {
        self.0.iter().filter(|(_, coefficient)| !coefficient.contains(0.0))
    }

    /// The highest term whose coefficient is certainly not zero.
    pub(super) fn leading(&self) -> Option<&(Monomial, Interval)> {
        self.certain().next_back()
    }

    pub(crate) fn degree(&self) -> usize {
        self.0.last().map_or(0, |(monomial, _)| monomial.len())
    }

    /// The number of its coefficients and of their factors.
    pub(super) fn size(&self) -> usize {
        self.0.iter().map(|(monomial, _)| 1 + monomial.len()).sum()
    }

    /// Its value, if it has no atoms.
    pub(super) fn as_constant(&self) -> Option<Interval> {
        (self.degree() == 0).then(|| self.0.first().map_or(Interval::ZERO, |term| term.1))
    }

    /// The terms of `factor · monomial · self`.
    pub(crate) fn multiple(
        &self,
        factor: Interval,
        monomial: &[u32],
    ) -> impl Iterator<Item = Term> {
        self.0.iter().map(move |(own, c)| (joined(own, monomial), times(factor, *c)))
    }

    pub(crate) fn plus(&self, factor: Interval, other: &Self) -> Self {
        self.0.iter().cloned().chain(other.multiple(factor, &[])).collect()
    }

    pub(crate) fn times(&self, other: &Self) -> Self {
        other.0.iter().flat_map(|(monomial, c)| self.multiple(*c, monomial)).collect()
    }

    /// Takes off the multiple of `other` that cancels the term `own` with its term `pivot`. The
    /// true multiplier is one real, so that term goes exactly.
    pub(super) fn cancel(&self, own: &Term, other: &Self, pivot: &Term) -> Option<Self> {
        let (shift, factor) = (quotient(&own.0, &pivot.0)?, -over(own.1, pivot.1));
        let terms = self.0.iter().cloned().chain(other.multiple(factor, &shift));
        factor.is_bounded().then(|| terms.filter(|(monomial, _)| *monomial != own.0).collect())
    }

    pub(crate) fn value(&self, cells: &[Interval]) -> Interval {
        let times = |product: Interval, &atom: &u32| product * cells[atom as usize];
        self.0.iter().fold(Interval::ZERO, |sum, (atoms, c)| sum + atoms.iter().fold(*c, times))
    }
}
