//! Polynomials with exact rational coefficients.

use crate::algebra::quotient;
use icp_program::Sort;
use num_rational::BigRational;
use num_traits::{One, Zero};
use std::collections::BTreeMap;
use std::collections::btree_map::Entry;

/// An unknown real number.
pub(super) type Atom = usize;

/// A product of atoms. The derived order is by degree and then lexicographic, which products keep.
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Monomial {
    pub(super) degree: usize,
    /// The factors, in descending order and with repeats.
    pub(super) atoms: Vec<Atom>,
}

impl Monomial {
    fn times(&self, other: &Self) -> Self {
        let mut atoms = [&self.atoms[..], &other.atoms[..]].concat();
        atoms.order_by(|a, b| b.cmp(a));
        Self { degree: atoms.len(), atoms }
    }

    pub(super) fn over(&self, divisor: &Self) -> Option<Self> {
        quotient(&self.atoms, &divisor.atoms).map(|atoms| Self { degree: atoms.len(), atoms })
    }
}

/// A polynomial as a map from its monomials to their coefficients, none of which is zero.
#[derive(Clone, Default, PartialEq)]
pub(super) struct Polynomial(BTreeMap<Monomial, BigRational>);

impl Polynomial {
    pub(super) fn constant(value: BigRational) -> Self {
        let mut constant = Self::default();
        constant.0.extend((!value.is_zero()).then(|| (Monomial::default(), value)));
        constant
    }

    pub(super) fn float(value: f64) -> Option<Self> {
        BigRational::from_float(value).map(Self::constant)
    }

    pub(super) fn one() -> Self {
        Self::constant(BigRational::one())
    }

    pub(super) fn atom(atom: Atom) -> Self {
        Self([(Monomial { degree: 1, atoms: vec![atom] }, BigRational::one())].into())
    }

    pub(super) fn leading(&self) -> Option<(&Monomial, &BigRational)> {
        self.0.last_key_value()
    }

    pub(super) fn degree(&self) -> usize {
        self.leading().map_or(0, |(monomial, _)| monomial.degree)
    }

    /// Its length in machine words, about. The time of a product is in proportion to both sizes.
    pub(super) fn size(&self) -> u64 {
        self.0.values().map(words).sum()
    }

    /// Adds `factor · monomial · other`.
    pub(super) fn add_multiple(&mut self, factor: &BigRational, monomial: &Monomial, other: &Self) {
        for (own, value) in &other.0 {
            let value = if factor.is_one() { value.clone() } else { value * factor };
            match self.0.entry(own.times(monomial)) {
                Entry::Vacant(entry) => drop(entry.insert(value)),
                Entry::Occupied(mut entry) => {
                    *entry.get_mut() += value;
                    if entry.get().is_zero() {
                        entry.remove();
                    }
                }
            }
        }
    }

    pub(super) fn plus(mut self, other: &Self) -> Self {
        self.add_multiple(&BigRational::one(), &Monomial::default(), other);
        self
    }

    pub(super) fn negated(&self) -> Self {
        Self(self.0.iter().map(|(monomial, value)| (monomial.clone(), -value)).collect())
    }

    pub(super) fn times(&self, other: &Self) -> Self {
        let mut product = Self::default();
        other.0.iter().for_each(|(monomial, value)| product.add_multiple(value, monomial, self));
        product
    }
}

pub(super) fn words(value: &BigRational) -> u64 {
    1 + (value.numer().bits() + value.denom().bits()) / 64
}
