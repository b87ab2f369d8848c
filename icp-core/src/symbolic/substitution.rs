//! Shows that constraints hold at a root of some equations, by solving those for one atom after another.
//!
//! An equation `a·x + b = 0` whose `a` keeps off zero gives `x = −b/a`. Putting that into a polynomial of
//! degree `d` in `x`, and multiplying by `|a|ᵈ`, keeps its sign. That is the pseudo-division of Ritt and Wu.
//! It finds what plain division misses, such as a balance of flows times concentrations.

use super::fractions::Fractions;
use super::implication::Implications;
use super::polynomial::{Atom, Monomial, Polynomial};
use icp_interval::IntervalExt;
use icp_program::Relation;
use num_traits::Signed;
use rustc_hash::FxHashMap;

/// A polynomial that is zero at the root, or one whose sign there is asked for.
struct Member {
    polynomial: Polynomial,
    atoms: Vec<Atom>,
    /// The relation to zero that is to be shown, or `None` for an equation that is given.
    wanted: Option<Relation>,
}

impl Implications<'_> {
    /// Whether the `others` hold at each point of the box where they are defined, and the functions of the
    /// `given` constraints are zero.
    pub(crate) fn hold(mut self, given: &[usize], others: &[usize]) -> bool {
        let mut members = Vec::new();
        for (at, &row) in given.iter().chain(others).enumerate() {
            let (fraction, own) =
                (self.fractions.constraint(row), self.fractions.tape.constraints[row]);
            let bottom = fraction.bottom.enclose(&self.fractions.atoms.ranges);
            let top = if bottom.hi() < 0.0 { fraction.top.negated() } else { fraction.top.clone() };
            // Over a denominator of unknown sign, only a zero says anything.
            let is_signed =
                bottom.lo() > 0.0 || bottom.hi() < 0.0 || own.relation == Relation::Less;
            let relation = if is_signed { own.relation } else { Relation::Equal };
            members.push(self.fractions.member(top, (at >= given.len()).then_some(relation)));
        }
        loop {
            members.retain(|own| !self.fractions.is_settled(own));
            let mut asked = members.iter().filter(|own| own.wanted.is_some()).peekable();
            if asked.peek().is_none() {
                return true;
            } else if asked.any(|own| own.atoms.is_empty()) {
                return false;
            }
            let Some((at, atom)) = self.fractions.pivot(&members) else { break };
            let source = members.swap_remove(at).polynomial;
            for member in members.iter_mut().filter(|own| own.atoms.contains(&atom)) {
                let Some(rest) = self.fractions.eliminate(&member.polynomial, &source, atom) else {
                    return false;
                };
                *member = self.fractions.member(rest, member.wanted);
            }
        }
        for given in members.extract_if(.., |own| own.wanted.is_none()) {
            self.admit(given.polynomial);
        }
        members
            .into_iter()
            .all(|own| own.wanted != Some(Relation::Less) && self.is_zero(own.polynomial))
    }
}

/// The factor of one power of an atom in a polynomial.
fn coefficient(polynomial: &Polynomial, atom: Atom, power: usize) -> Polynomial {
    let without = |own: &Monomial| own.map(&|other, n| if other == atom { 0 } else { n });
    polynomial.map(&|own| (own.exponent(atom) == power).then(|| without(own)))
}

fn degree_in(polynomial: &Polynomial, atom: Atom) -> usize {
    polynomial.terms().map(|(monomial, _)| monomial.exponent(atom)).max().unwrap_or(0)
}

impl Fractions<'_> {
    /// Divides a polynomial by the positive atoms that all its terms have, and by the size of its first
    /// coefficient. Its sign stays.
    fn member(&self, polynomial: Polynomial, wanted: Option<Relation>) -> Member {
        let polynomial = match polynomial.leading() {
            None => polynomial,
            Some((lead, value)) => {
                let positive =
                    lead.map(&|atom, n| if self.atoms.ranges[atom].lo() > 0.0 { n } else { 0 });
                let common =
                    polynomial.terms().fold(positive, |common, (own, _)| common.common(own));
                polynomial.map(&|own| own.over(&common)).scaled(&value.abs().recip())
            }
        };
        Member { atoms: polynomial.atoms(), polynomial, wanted }
    }

    /// Whether a member has no more to give, or is shown to hold.
    fn is_settled(&self, member: &Member) -> bool {
        match member.wanted {
            None => member.atoms.is_empty(),
            Some(Relation::LessOrEqual) => {
                member.polynomial.enclose(&self.atoms.ranges).hi() <= 0.0
            }
            Some(relation) => relation == Relation::Equal && member.polynomial.is_zero(),
        }
    }

    /// A given equation and an atom that it can be solved for, by Markowitz's rule. A factor that is no
    /// constant raises the degrees, and so counts as long.
    fn pivot(&mut self, members: &[Member]) -> Option<(usize, Atom)> {
        let mut counts = FxHashMap::<Atom, usize>::default();
        for &atom in members.iter().flat_map(|own| &own.atoms) {
            *counts.entry(atom).or_default() += 1;
        }
        self.afford(counts.len() as u64 / 8).then_some(())?;
        let mut best = None::<(u64, usize, Atom)>;
        for (at, Member { polynomial, atoms, .. }) in
            members.iter().enumerate().filter(|own| own.1.wanted.is_none())
        {
            for &atom in atoms {
                let (others, length) = (counts[&atom] - 1, polynomial.terms().len());
                let fill = (others * (length - 1)) as u64 * (polynomial.degree() as u64).pow(4);
                if best.is_some_and(|own| own.0 <= fill) || degree_in(polynomial, atom) > 1 {
                    continue;
                }
                let factor = coefficient(polynomial, atom, 1);
                let cost = fill * ((factor.terms().len() + factor.degree()) as u64).pow(2);
                let is_regular = factor.enclose(&self.atoms.ranges).mig() > 0.0;
                if is_regular && best.is_none_or(|own| cost < own.0) {
                    best = Some((cost, at, atom));
                }
            }
        }
        best.map(|(_, at, atom)| (at, atom))
    }

    /// A positive multiple of a polynomial, with an atom replaced by its value from a `source`.
    fn eliminate(
        &mut self,
        polynomial: &Polynomial,
        source: &Polynomial,
        atom: Atom,
    ) -> Option<Polynomial> {
        let [b, a] = [0, 1].map(|power| coefficient(source, atom, power));
        let is_positive = a.enclose(&self.atoms.ranges).lo() > 0.0;
        let (top, bottom) = if is_positive { (b.negated(), a) } else { (b, a.negated()) };
        let degree = degree_in(polynomial, atom);
        let (mut sum, mut scale) = (coefficient(polynomial, atom, degree), Polynomial::one());
        for power in (0..degree).rev() {
            scale = self.product(&scale, &bottom)?;
            let term = self.product(&coefficient(polynomial, atom, power), &scale)?;
            sum = self.product(&sum, &top)?.plus(&term);
        }
        Some(sum)
    }
}
