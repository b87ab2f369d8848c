//! Polynomials with exact rational coefficients.

use crate::algebra::quotient;
use icp_interval::{Interval, IntervalExt};
use icp_program::{Sort, times};
use num_rational::BigRational;
use num_traits::{One, ToPrimitive, Zero};
use std::collections::BTreeMap;
use std::collections::btree_map::Entry;
use std::hash::{Hash, Hasher};

/// An unknown real number.
pub(super) type Atom = usize;

/// A product of atoms. The derived order is by degree and then lexicographic, which products keep.
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Monomial {
    pub(super) degree: usize,
    /// The factors, in descending order and with repeats.
    pub(super) atoms: Vec<Atom>,
}

impl Monomial {
    pub(super) fn of(mut atoms: Vec<Atom>) -> Self {
        atoms.order_by(|a, b| b.cmp(a));
        Self { degree: atoms.len(), atoms }
    }

    pub(super) fn power(atom: Atom, degree: usize) -> Self {
        Self { degree, atoms: vec![atom; degree] }
    }

    pub(super) fn times(&self, other: &Self) -> Self {
        Self::of([&self.atoms[..], &other.atoms[..]].concat())
    }

    pub(super) fn over(&self, divisor: &Self) -> Option<Self> {
        quotient(&self.atoms, &divisor.atoms).map(|atoms| Self { degree: atoms.len(), atoms })
    }

    /// Each atom with its exponent.
    pub(super) fn powers(&self) -> impl Iterator<Item = (Atom, usize)> {
        self.atoms.chunk_by(Atom::eq).map(|run| (run[0], run.len()))
    }

    pub(super) fn exponent(&self, atom: Atom) -> usize {
        self.atoms.iter().filter(|&&own| own == atom).count()
    }

    /// The monomial with each exponent replaced by what `to` gives for that atom and exponent.
    pub(super) fn map(&self, to: &dyn Fn(Atom, usize) -> usize) -> Self {
        let mut atoms = Vec::new();
        self.powers().for_each(|(atom, n)| atoms.resize(atoms.len() + to(atom, n), atom));
        Self { degree: atoms.len(), atoms }
    }

    /// The greatest common divisor.
    pub(super) fn common(&self, other: &Self) -> Self {
        self.map(&|atom, exponent| exponent.min(other.exponent(atom)))
    }
}

/// A polynomial as a map from its monomials to their coefficients, none of which is zero.
#[derive(Clone, Default, PartialEq, Eq)]
pub(super) struct Polynomial(BTreeMap<Monomial, BigRational>);

/// A rational hashes its continued fraction, which is slow. These are in lowest terms, and need none.
impl Hash for Polynomial {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.keys().for_each(|monomial| monomial.hash(state));
        self.0.values().for_each(|value| value.numer().hash(state));
    }
}

impl Polynomial {
    pub(super) fn term(monomial: Monomial, value: BigRational) -> Self {
        let mut term = Self::default();
        term.add_term(monomial, value);
        term
    }

    pub(super) fn constant(value: BigRational) -> Self {
        Self::term(Monomial::default(), value)
    }

    pub(super) fn monomial(monomial: Monomial) -> Self {
        Self::term(monomial, BigRational::one())
    }

    pub(super) fn float(value: f64) -> Option<Self> {
        BigRational::from_float(value).map(Self::constant)
    }

    pub(super) fn one() -> Self {
        Self::constant(BigRational::one())
    }

    pub(super) fn atom(atom: Atom) -> Self {
        Self::monomial(Monomial::power(atom, 1))
    }

    pub(super) fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    pub(super) fn as_constant(&self) -> Option<BigRational> {
        (self.degree() == 0).then(|| self.0.values().next().cloned().unwrap_or_default())
    }

    /// The terms in ascending order.
    pub(super) fn terms(&self) -> impl ExactSizeIterator<Item = (&Monomial, &BigRational)> {
        self.0.iter()
    }

    /// The atoms that occur, in ascending order.
    pub(super) fn atoms(&self) -> Vec<Atom> {
        icp_program::distinct(self.0.keys().flat_map(|monomial| &monomial.atoms).copied())
    }

    pub(super) fn pop_leading(&mut self) -> Option<(Monomial, BigRational)> {
        self.0.pop_last()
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

    pub(super) fn add_term(&mut self, monomial: Monomial, value: BigRational) {
        match self.0.entry(monomial) {
            _ if value.is_zero() => {}
            Entry::Vacant(entry) => drop(entry.insert(value)),
            Entry::Occupied(mut entry) => {
                *entry.get_mut() += value;
                if entry.get().is_zero() {
                    entry.remove();
                }
            }
        }
    }

    /// Adds `factor · monomial · other`.
    pub(super) fn add_multiple(&mut self, factor: &BigRational, monomial: &Monomial, other: &Self) {
        for (own, value) in &other.0 {
            let value = if factor.is_one() { value.clone() } else { value * factor };
            self.add_term(own.times(monomial), value);
        }
    }

    pub(super) fn scaled(&self, factor: &BigRational) -> Self {
        let mut scaled = Self::default();
        scaled.add_multiple(factor, &Monomial::default(), self);
        scaled
    }

    /// The terms for which `to` gives a monomial, each with that one in place of its own.
    pub(super) fn map(&self, to: &dyn Fn(&Monomial) -> Option<Monomial>) -> Self {
        let mut mapped = Self::default();
        for (monomial, value) in &self.0 {
            to(monomial).into_iter().for_each(|own| mapped.add_term(own, value.clone()));
        }
        mapped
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

    /// The polynomial with `by` in place of an atom. `by` may hold that atom too.
    pub(super) fn substitute(&self, atom: Atom, by: &Self) -> Self {
        let (mut sum, mut powers) = (Self::default(), vec![Self::one()]);
        for (monomial, value) in &self.0 {
            let exponent = monomial.exponent(atom);
            while powers.len() <= exponent {
                powers.push(powers[powers.len() - 1].times(by));
            }
            let rest = monomial.map(&|own, n| if own == atom { 0 } else { n });
            sum.add_multiple(value, &rest, &powers[exponent]);
        }
        sum
    }

    pub(super) fn derivative(&self, atom: Atom) -> Self {
        let (mut derivative, factor) = (Self::default(), Monomial::power(atom, 1));
        for (monomial, value) in &self.0 {
            if let Some(rest) = monomial.over(&factor) {
                derivative.add_term(rest, value * whole(monomial.exponent(atom) as i64));
            }
        }
        derivative
    }

    /// Encloses its values, given a range for each atom.
    pub(super) fn enclose(&self, ranges: &[Interval]) -> Interval {
        let mut sum = Interval::ZERO;
        for (monomial, value) in &self.0 {
            let powers = monomial.powers().map(|(atom, n)| ranges[atom].powi(n as i32));
            sum += powers.fold(enclose(value), times);
        }
        sum
    }
}

pub(super) fn whole(n: i64) -> BigRational {
    BigRational::from_integer(n.into())
}

/// Encloses a rational. Only exact comparisons vouch for the bounds.
pub(super) fn enclose(value: &BigRational) -> Interval {
    let near = value.to_f64().unwrap_or(0.0);
    let order = |x: f64| {
        BigRational::from_float(x)
            .map(|x| (x.numer() * value.denom()).cmp(&(value.numer() * x.denom())))
    };
    let bound = |next: f64, side: std::cmp::Ordering, none: f64| {
        let is_bound = |&x: &f64| order(x).is_some_and(|own| own.is_eq() || own == side);
        [near, next].into_iter().find(is_bound).unwrap_or(none)
    };
    Interval::new(
        bound(near.next_down(), std::cmp::Ordering::Less, f64::NEG_INFINITY),
        bound(near.next_up(), std::cmp::Ordering::Greater, f64::INFINITY),
    )
}

pub(super) fn words(value: &BigRational) -> u64 {
    1 + (value.numer().bits() + value.denom().bits()) / 64
}
