//! The unknown reals of exact algebra, and the quotients of polynomials in them.
//!
//! The first atoms are the registers of the tape. The rest are made as they are needed, and two that
//! are the same function of equal arguments are one.

use super::polynomial::{Atom, Monomial, Polynomial};
use icp_interval::{Interval, Op, Register, Unary};
use num_traits::One;
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;
use std::sync::Arc;

/// A quotient of polynomials, whose denominator is not zero wherever the expression is defined.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Fraction {
    pub(super) top: Polynomial,
    pub(super) bottom: Polynomial,
}

impl From<Polynomial> for Fraction {
    fn from(top: Polynomial) -> Self {
        Self { top, bottom: Polynomial::one() }
    }
}

impl Fraction {
    /// Cancels a common monomial, and all of a denominator that the numerator is a multiple of.
    pub(super) fn new(top: Polynomial, bottom: Polynomial) -> Self {
        let Some((lead, value)) = bottom.leading() else { return Self { top, bottom } };
        if lead.degree == 0 && value.is_one() {
            return Self { top, bottom };
        }
        let all = top.terms().chain(bottom.terms());
        let common = all.fold(lead.clone(), |common, (monomial, _)| common.common(monomial));
        let [top, bottom] =
            [&top, &bottom].map(|side| side.map(&|own| own.over(&common)).scaled(&value.recip()));
        match top.leading().map(|(_, ratio)| ratio.clone()).unwrap_or_default() {
            ratio if bottom.scaled(&ratio) == top => Polynomial::constant(ratio).into(),
            _ => Self { top, bottom },
        }
    }

    pub(super) fn as_polynomial(&self) -> Option<&Polynomial> {
        (self.bottom.degree() == 0 && !self.bottom.is_zero()).then_some(&self.top)
    }

    pub(super) fn negated(&self) -> Self {
        Self { top: self.top.negated(), bottom: self.bottom.clone() }
    }

    pub(super) fn recip(&self) -> Self {
        Self::new(self.bottom.clone(), self.top.clone())
    }

    pub(super) fn enclose(&self, ranges: &[Interval]) -> Interval {
        icp_program::over(self.top.enclose(ranges), self.bottom.enclose(ranges))
    }
}

/// What tells one atom from another.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Key {
    /// An irrational constant, by the compiler's number for it.
    Named(usize),
    Function(Unary, Arc<Fraction>),
    /// The derivative of a function.
    Slope(Unary, Arc<Fraction>),
    /// Any other operation, with its registers left out, and its operands.
    Operation(Op, Vec<Arc<Fraction>>),
}

/// Where an atom's range comes from.
#[derive(Clone)]
pub(super) enum Source {
    Constant(Interval),
    Register(Register),
    Function(Unary, Arc<Fraction>),
    Unknown,
}

/// The atoms, and what is known of them.
pub(super) struct Atoms {
    /// For each atom, its values on the box, and whether it depends on a variable.
    pub(super) ranges: Vec<Interval>,
    pub(super) varies: Vec<bool>,
    sources: Vec<Source>,
    known: FxHashMap<Key, Atom>,
    /// For each atom of which some power is a polynomial in earlier ones, that exponent and that
    /// polynomial: `sin² = 1 − cos²`, or `√u² = u`. They hold wherever the atom is defined.
    pub(super) rules: BTreeMap<Atom, (usize, Polynomial)>,
}

impl Source {
    fn range(&self, ranges: &[Interval]) -> Interval {
        match self {
            Self::Constant(value) => *value,
            Self::Register(register) => ranges[*register],
            Self::Function(function, argument) => function.image(argument.enclose(ranges)),
            Self::Unknown => Interval::ENTIRE,
        }
    }
}

impl Atoms {
    /// Starts with the registers.
    pub(super) fn new(ranges: Vec<Interval>, varies: Vec<bool>) -> Self {
        let (sources, known, rules) = Default::default();
        Self { ranges, varies, sources, known, rules }
    }

    pub(super) fn intern(&mut self, key: Key, source: Source) -> Atom {
        *self.known.entry(key).or_insert_with(|| {
            self.varies.push(match &source {
                Source::Constant(_) => false,
                Source::Register(register) => self.varies[*register],
                Source::Function(_, argument) => [&argument.top, &argument.bottom]
                    .iter()
                    .any(|side| side.atoms().iter().any(|&atom| self.varies[atom])),
                Source::Unknown => true,
            });
            self.ranges.push(source.range(&self.ranges));
            self.sources.push(source);
            self.ranges.len() - 1
        })
    }

    pub(super) fn function(&mut self, function: Unary, argument: &Arc<Fraction>) -> Atom {
        let key = Key::Function(function, Arc::clone(argument));
        self.intern(key, Source::Function(function, Arc::clone(argument)))
    }

    /// The polynomial of which an atom is the absolute value, if it is one.
    pub(super) fn absolute_of(&self, atom: Atom) -> Option<&Polynomial> {
        match &self.sources[atom.checked_sub(self.ranges.len() - self.sources.len())?] {
            Source::Function(Unary::Abs, argument) => argument.as_polynomial(),
            _ => None,
        }
    }

    /// The range of every atom on a part of the box, given that of every register.
    pub(super) fn ranges_on(&self, mut ranges: Vec<Interval>) -> Vec<Interval> {
        self.sources.iter().for_each(|source| ranges.push(source.range(&ranges)));
        ranges
    }

    /// Writes a monomial as another one times the right side of a rule, if some rule applies.
    pub(super) fn rewrite(&self, monomial: &Monomial) -> Option<(Monomial, &Polynomial)> {
        monomial.powers().filter(|&(_, exponent)| exponent > 1).find_map(|(atom, _)| {
            let (degree, power) = self.rules.get(&atom)?;
            Some((monomial.over(&Monomial::power(atom, *degree))?, power))
        })
    }
}
