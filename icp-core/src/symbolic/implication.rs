//! Shows by exact algebra that an equation follows from others, which no rounded test can.
//!
//! Where it is defined, each equation is a [quotient of polynomials](super::fractions). If division by
//! the numerators of other equations leaves nothing of its own numerator, then it holds wherever they
//! do and it is defined.

use super::fractions::{Fractions, Setting};
use super::polynomial::{Atom, Monomial, Polynomial, words};
use crate::tuning::algebra::implication::BUDGET;
use icp_interval::Interval;
use icp_program::{Relation, Sort, distinct};
use num_traits::{Signed, Zero};
use rustc_hash::FxHashMap;

/// Polynomials that are taken to be zero, by which others are divided.
#[derive(Default)]
pub(super) struct Basis {
    pub(super) members: Vec<Polynomial>,
    /// The members, by the first atom of their leading monomial.
    led_by: FxHashMap<Atom, Vec<usize>>,
}

impl Basis {
    /// Adds a polynomial, unless it is a constant.
    pub(super) fn push(&mut self, member: Polynomial) {
        if let Some(&atom) = member.leading().and_then(|(monomial, _)| monomial.atoms.first()) {
            self.led_by.entry(atom).or_default().push(self.members.len());
            self.members.push(member);
        }
    }

    /// The earliest member whose leading monomial divides this one, and the quotient of the two.
    ///
    /// Always taking the earliest keeps the reduction linear, so every sum of constant multiples of the
    /// members is recognised.
    pub(super) fn divisor(&self, monomial: &Monomial) -> Option<(usize, Monomial)> {
        let members = monomial.powers().filter_map(|(atom, _)| self.led_by.get(&atom)).flatten();
        let divisors =
            members.filter_map(|&at| Some((at, monomial.over(self.members[at].leading()?.0)?)));
        divisors.min_by_key(|&(member, _)| member)
    }

    /// Divides until no member divides the leading term. It is `None` if that takes too long.
    fn reduce(&self, mut rest: Polynomial, budget: &mut Fractions<'_>) -> Option<Polynomial> {
        while let Some((monomial, value)) = rest.leading()
            && let Some((member, quotient)) = self.divisor(monomial)
        {
            let member = &self.members[member];
            let factor = -value / member.leading()?.1;
            budget.afford(words(&factor).pow(2) * member.size()).then_some(())?;
            rest.add_multiple(&factor, &quotient, member);
        }
        Some(rest)
    }

    /// Divides until no member divides any term.
    pub(super) fn remainder(
        &self,
        mut rest: Polynomial,
        budget: &mut Fractions<'_>,
    ) -> Option<Polynomial> {
        let mut remainder = Polynomial::default();
        loop {
            rest = self.reduce(rest, budget)?;
            let Some((monomial, value)) = rest.pop_leading() else { return Some(remainder) };
            remainder.add_term(monomial, value);
        }
    }
}

/// Equations that are taken to hold at some point of a box, and what follows from them there.
pub(crate) struct Implications<'a> {
    pub(super) fractions: Fractions<'a>,
    pub(super) basis: Basis,
}

impl<'a> From<Fractions<'a>> for Implications<'a> {
    fn from(fractions: Fractions<'a>) -> Self {
        Self { fractions, basis: Basis::default() }
    }
}

impl<'a> Implications<'a> {
    /// Prepares for a box, unless the system is too large.
    pub(crate) fn new(setting: Setting<'a>, x: &[Interval]) -> Option<Self> {
        Fractions::new(setting, x, BUDGET).map(Self::from)
    }

    /// Takes some variables to be exactly on their declared bounds: 0 is the lower end, and 1 the upper.
    pub(crate) fn on_bounds(
        mut self,
        ends: impl IntoIterator<Item = (usize, usize)>,
    ) -> Option<Self> {
        ends.into_iter()
            .try_for_each(|(variable, end)| self.fractions.put_on_bound(variable, end))?;
        Some(self)
    }

    /// Those of `equations` that follow from the rest, in ascending order. The simplest are kept.
    pub(crate) fn redundant(mut self, equations: &[usize]) -> Vec<usize> {
        let mut numerators =
            Vec::from_iter(equations.iter().map(|&row| (row, self.numerator(row))));
        numerators.order_by_key(|(_, top)| (top.degree(), top.size()));
        numerators.retain_mut(|(_, top)| self.admit(std::mem::take(top)));
        distinct(numerators.into_iter().map(|(row, _)| row))
    }

    /// Whether each of `others` follows from the equations `given`.
    pub(crate) fn follow(mut self, given: &[usize], others: &[usize]) -> bool {
        self.assume(given);
        others.iter().all(|&row| self.follows(row))
    }

    pub(super) fn assume(&mut self, equations: &[usize]) {
        for &row in equations {
            let top = self.numerator(row);
            self.admit(top);
        }
    }

    /// Whether an equation follows from those that are assumed.
    pub(super) fn follows(&mut self, row: usize) -> bool {
        let top = self.numerator(row);
        self.is_zero(top)
    }

    /// Whether a polynomial is zero wherever those that are assumed are.
    pub(super) fn is_zero(&mut self, polynomial: Polynomial) -> bool {
        self.basis.reduce(polynomial, &mut self.fractions).is_some_and(|rest| rest.is_zero())
    }

    /// Whether a constraint holds where it is defined, if its value is a rational. Rounding cannot
    /// tell that `0.1 * n <= 1` holds at 10.
    pub(crate) fn decide(&mut self, row: usize) -> Option<bool> {
        let relation = self.fractions.tape.constraints[row].relation;
        match self.fractions.constraint(row).as_polynomial()?.as_constant()? {
            value if value.is_zero() => Some(relation != Relation::Less),
            value => Some(value.is_negative() && relation != Relation::Equal),
        }
    }

    fn numerator(&mut self, row: usize) -> Polynomial {
        self.fractions.constraint(row).top.clone()
    }

    /// Takes in a polynomial as zero, and returns whether that was known already.
    pub(super) fn admit(&mut self, top: Polynomial) -> bool {
        let Some(rest) = self.basis.reduce(top, &mut self.fractions) else { return false };
        let is_known = rest.is_zero();
        self.basis.push(rest);
        is_known
    }
}
