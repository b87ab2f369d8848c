//! Bounds all the roots of an algebraic system, however far out its terms overflow or cancel.
//!
//! The numerators of the equations and the rules of their atoms vanish at each solution. If they have
//! finitely many complex roots, a Gröbner basis leaves finitely many monomials that it cannot divide.
//! Multiplying those by a variable is a linear map, and the variable's value at any root is one of
//! its eigenvalues. So it is no larger than the map's norm.

use super::fractions::{Fractions, Setting};
use super::implication::Basis;
use super::polynomial::{Atom, Monomial, Polynomial, enclose};
use crate::region::Refuted;
use crate::tuning::algebra::groebner::{BUDGET, MOST_MONOMIALS, MOST_UNKNOWNS};
use icp_interval::{Interval, IntervalExt};
use icp_program::distinct;
use num_rational::BigRational;
use num_traits::One;
use std::collections::BTreeSet;

/// A part of the `domain` that holds all its solutions.
pub(crate) fn bound_roots(
    setting: Setting<'_>,
    domain: &[Interval],
) -> Result<Vec<Interval>, Refuted> {
    let mut x = domain.to_vec();
    let equations = &setting.instance.network.equations;
    let algebra =
        (equations.len() <= MOST_UNKNOWNS).then(|| Fractions::new(setting, domain, BUDGET));
    let Some(mut algebra) = algebra.flatten() else { return Ok(x) };
    let mut zeros =
        Vec::from_iter(equations.iter().map(|&row| algebra.constraint(row).top.clone()));
    let mut unknowns = distinct(zeros.iter().flat_map(Polynomial::atoms));
    // A rule reads only earlier atoms.
    for (&atom, (degree, power)) in algebra.atoms.rules.iter().rev() {
        if unknowns.contains(&atom) {
            zeros.push(Polynomial::monomial(Monomial::power(atom, *degree)).plus(&power.negated()));
            unknowns = distinct(unknowns.into_iter().chain(power.atoms()));
        }
    }
    if unknowns.len() > zeros.len().min(MOST_UNKNOWNS) {
        return Ok(x);
    }
    let Some(basis) = buchberger(zeros, &mut algebra)? else { return Ok(x) };
    let Some(monomials) = undivided(&basis, &unknowns) else { return Ok(x) };
    for &variable in unknowns.iter().filter(|&&atom| atom < domain.len()) {
        let row_sum = |monomial: &Monomial| {
            let multiple = Polynomial::monomial(monomial.times(&Monomial::power(variable, 1)));
            let image = basis.remainder(multiple, &mut algebra);
            let sizes = image.iter().flat_map(Polynomial::terms).map(|(_, c)| enclose(c).abs());
            let sum = sizes.fold(Interval::ZERO, |sum, size| sum + size);
            if image.is_some() { sum.hi() } else { f64::INFINITY }
        };
        let norm = monomials.iter().map(row_sum).fold(0.0, f64::max);
        // With room to spare, no root lies on the edge of a box.
        let reach = 2.0 * norm + 1.0;
        x[variable] = x[variable].intersection(Interval::new(-reach, reach));
    }
    if x.iter().any(|x| x.is_empty()) { Err(Refuted) } else { Ok(x) }
}

/// Buchberger's algorithm, with the least pairs first. It gives `None` if it takes too long.
///
/// The bound needs only that each member vanishes at the solutions. So a pair that is wrongly passed
/// over could only leave too many monomials.
fn buchberger(
    mut open: Vec<Polynomial>,
    algebra: &mut Fractions<'_>,
) -> Result<Option<Basis>, Refuted> {
    let (mut basis, mut pairs) = (Basis::default(), BTreeSet::<(Monomial, usize, usize)>::new());
    loop {
        let next = open.pop().or_else(|| {
            let (multiple, first, second) = pairs.pop_first()?;
            let mut difference = Polynomial::default();
            for (member, sign) in [(first, BigRational::one()), (second, -BigRational::one())] {
                let member = &basis.members[member];
                difference.add_multiple(&sign, &multiple.over(member.leading()?.0)?, member);
            }
            Some(difference)
        });
        let Some(next) = next else { return Ok(Some(basis)) };
        let Some(rest) = basis.remainder(next, algebra) else { return Ok(None) };
        let Some((lead, value)) = rest.leading() else { continue };
        if lead.degree == 0 {
            return Err(Refuted);
        }
        if !algebra.afford(rest.size() + pairs.len() as u64) {
            return Ok(None);
        }
        let leads = Vec::from_iter(basis.members.iter().filter_map(|own| Some(own.leading()?.0)));
        let with_new =
            |at: usize| leads[at].map(&|atom, n| n.saturating_sub(lead.exponent(atom))).times(lead);
        // Gebauer and Möller's criteria drop the pairs that others imply.
        pairs.retain(|(multiple, a, b)| {
            multiple.over(lead).is_none() || with_new(*a) == *multiple || with_new(*b) == *multiple
        });
        let fresh = BTreeSet::from_iter((0..leads.len()).map(|at| (with_new(at), at)));
        let mut least: Vec<&Monomial> = Vec::new();
        for (multiple, at) in &fresh {
            if least.iter().all(|&other| multiple.over(other).is_none()) {
                least.push(multiple);
                let is_coprime = multiple.degree == lead.degree + leads[*at].degree;
                pairs.extend((!is_coprime).then(|| (multiple.clone(), *at, leads.len())));
            }
        }
        basis.push(rest.scaled(&value.recip()));
    }
}

/// The monomials in the `unknowns` that no member divides, unless they are too many.
fn undivided(basis: &Basis, unknowns: &[Atom]) -> Option<BTreeSet<Monomial>> {
    let (mut open, mut found) = (vec![Monomial::default()], BTreeSet::new());
    while let Some(monomial) = open.pop() {
        if basis.divisor(&monomial).is_none() && !found.contains(&monomial) {
            open.extend(unknowns.iter().map(|&atom| monomial.times(&Monomial::power(atom, 1))));
            found.insert(monomial);
        }
        (found.len() <= MOST_MONOMIALS).then_some(())?;
    }
    Some(found)
}
