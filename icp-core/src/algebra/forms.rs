//! Writes a polynomial so that each atom occurs as seldom as it can, since every further occurrence
//! widens an enclosure: common factors are taken out, and powers are completed.

use super::polynomial::{IntervalPolynomial, Term, quotient};
use crate::tuning::algebra::recast::{HIGHEST_COMPLETED, LONGEST};
use icp_interval::{Interval, IntervalExt};
use icp_program::{Builder, Linear, Sort, is_coefficient, over};

/// Writes polynomials into a program, in Horner's form and with completed powers.
pub(super) struct Factoriser<'a> {
    pub(super) builder: Builder<'a>,
    /// The new cell of each atom.
    pub(super) cells: Vec<u32>,
    /// Whether anything has been factored or completed.
    pub(super) improved: bool,
}

fn is_power(monomial: &[u32]) -> bool {
    monomial.first() == monomial.last()
}

/// Of the atoms that are in several terms, the one that is most often multiplied by another.
fn commonest_factor(terms: &[Term]) -> Option<u32> {
    let mut uses = Vec::new();
    for (monomial, _) in terms {
        uses.extend(monomial.chunk_by(u32::eq).map(|power| (power[0], !is_power(monomial))));
    }
    uses.order_by_key(|&(atom, _)| atom);
    let mixed = |uses: &[(u32, bool)]| uses.iter().filter(|(_, is_mixed)| *is_mixed).count();
    let common = uses.chunk_by(|a, b| a.0 == b.0).filter(|uses| mixed(uses) > 0 && uses.len() > 1);
    common.rev().max_by_key(|uses| (mixed(uses), uses.len())).map(|uses| uses[0].0)
}

impl Factoriser<'_> {
    /// Writes a polynomial as a sum of new cells, or returns `None` if some coefficient is too vague or
    /// too extreme for a sum.
    pub(super) fn write(&mut self, polynomial: &IntervalPolynomial) -> Option<Linear> {
        let (constant, mut terms): (Vec<Term>, Vec<Term>) =
            polynomial.terms().iter().cloned().partition(|(monomial, _)| monomial.is_empty());
        if !terms.iter().all(|&(_, coefficient)| is_coefficient(coefficient)) {
            return None;
        }
        let mut sum = Linear::constant(constant.first().map_or(Interval::ZERO, |term| term.1));
        while let Some(atom) = (terms.len() <= LONGEST).then(|| commonest_factor(&terms)).flatten()
        {
            let group = Vec::from_iter(terms.extract_if(.., |term| term.0.contains(&atom)));
            self.factor(atom, &group, &mut sum)?;
        }
        terms.order_by_key(|(monomial, _)| (!is_power(monomial), monomial[0], monomial.len()));
        for group in terms.chunk_by(|a, b| is_power(&b.0) && a.0[0] == b.0[0]) {
            self.write_powers(group, &mut sum)?;
        }
        Some(sum)
    }

    /// Adds terms that all have the atom, as its greatest common power times the rest.
    fn factor(&mut self, atom: u32, group: &[Term], sum: &mut Linear) -> Option<()> {
        let exponents = group.iter().map(|term| term.0.iter().filter(|&&own| own == atom).count());
        let common = vec![atom; exponents.min()?];
        let rest = group.iter().map(|(monomial, c)| Some((quotient(monomial, &common)?, *c)));
        let rest = self.write(&rest.collect::<Option<_>>()?)?;
        let (common, rest) = (self.monomial(&common), self.builder.sum(rest));
        sum.addends.push((self.builder.product(common, rest), Interval::ONE));
        self.improved = true;
        Some(())
    }

    /// Adds one term, or several powers of one atom in ascending order.
    fn write_powers(&mut self, group: &[Term], sum: &mut Linear) -> Option<()> {
        if let [.., (lower, next), (highest, leading)] = group {
            let (atom, degree) = (highest[0], highest.len());
            let crowded = lower.len() + 1 == degree;
            if crowded && group[0].0.len() == 1 && degree <= HIGHEST_COMPLETED {
                let shift = over(over(*next, *leading), Interval::point(degree as f64));
                if self.complete(group, shift, sum).is_some() {
                    return Some(());
                }
            } else if group[0].0.len() > 1 || degree > HIGHEST_COMPLETED {
                return self.factor(atom, group, sum);
            }
        }
        for (monomial, coefficient) in group {
            sum.addends.push((self.monomial(monomial), *coefficient));
        }
        Some(())
    }

    /// Adds the powers as those of `atom + shift`, where the second highest has no coefficient.
    fn complete(&mut self, group: &[Term], shift: Interval, sum: &mut Linear) -> Option<()> {
        let (atom, degree) = (group[0].0[0], group.last()?.0.len());
        let unshifted =
            IntervalPolynomial::from_iter([(vec![], -shift), (vec![atom], Interval::ONE)]);
        let mut shifted = IntervalPolynomial::default();
        for exponent in (1..=degree).rev() {
            let own = group.iter().find(|term| term.0.len() == exponent);
            let own = IntervalPolynomial::constant(own.map_or(Interval::ZERO, |term| term.1));
            shifted = shifted.plus(Interval::ONE, &own).times(&unshifted);
        }
        let terms = shifted.terms().iter().filter(|term| term.0.len() + 1 != degree);
        let fits = |(monomial, c): &Term| {
            if monomial.is_empty() { c.is_bounded() } else { is_coefficient(*c) }
        };
        if !shift.is_bounded() || !terms.clone().all(fits) {
            return None;
        }
        let addends = vec![(self.cells[atom as usize], Interval::ONE)];
        let base = self.builder.sum(Linear { constant: shift, addends });
        for &(ref monomial, coefficient) in terms {
            match monomial.len() {
                0 => sum.constant += coefficient,
                exponent => sum.addends.push((self.builder.power(base, exponent), coefficient)),
            }
        }
        self.improved = true;
        Some(())
    }

    /// Returns the cell of a product of at least one atom.
    fn monomial(&mut self, atoms: &[u32]) -> u32 {
        let mut product = None;
        for power in atoms.chunk_by(u32::eq) {
            let factor = self.builder.power(self.cells[power[0] as usize], power.len());
            product = Some(product.map_or(factor, |earlier| self.builder.product(earlier, factor)));
        }
        product.expect("a constant is no addend")
    }
}
