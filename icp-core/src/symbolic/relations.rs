//! Shows that surplus equations hold at a root, where their sides are tied by quadratic identities.
//!
//! Each equation's numerator is written `h = c`, where `c` has no variable. The sides `cos t` and
//! `sin t` satisfy `Q(h) = h₁² + h₂² − 1 = 0`, and the entries of a rotation matrix many such
//! identities. If `Q(c) = 0` too, then `∇Q·(h − c) = 0`, with the gradient halfway between `h` and `c`.
//! At a root of some of the equations, those are linear equations in the differences of the others.
//! If they have full rank, the differences are zero.

use super::atoms::Atoms;
use super::fractions::{Fractions, Setting};
use super::polynomial::{Monomial, Polynomial, words};
use crate::linear::{Matrix, has_full_rank};
use crate::tuning::algebra::implication::{BUDGET, MOST_RELATED};
use icp_interval::Interval;
use std::collections::BTreeMap;

pub(crate) struct Relations {
    atoms: Atoms,
    /// The equations, each with its sides `h` and `c`.
    rows: Vec<(usize, [Polynomial; 2])>,
    /// Each `Q` that vanishes at `c` too. Its atoms are positions in `rows`.
    identities: Vec<Polynomial>,
    /// Whether some `Q(c)` is certainly not zero, so that the domain holds no solution.
    pub(crate) is_contradictory: bool,
}

impl Relations {
    /// Finds the identities among some equations that hold all over the `domain`.
    pub(crate) fn find(setting: Setting<'_>, domain: &[Interval], rows: &[usize]) -> Option<Self> {
        let mut algebra = Fractions::new(setting, domain, BUDGET)?;
        let mut sides = Vec::new();
        for &row in rows {
            let (top, atoms) = (&algebra.constraint(row).top, &algebra.atoms);
            let varies = |own: &Monomial| own.atoms.iter().any(|&atom| atoms.varies[atom]);
            let part = |wanted: bool| top.map(&|own| (varies(own) == wanted).then(|| own.clone()));
            // Of many equations, those with a function in them are the likely ones.
            if rows.len() <= MOST_RELATED || top.atoms().last() >= Some(&algebra.tape.cells) {
                sides.push((row, [part(true), part(false).negated()]));
            }
        }
        sides.truncate(MOST_RELATED);
        let (mut identities, mut is_contradictory) = (Vec::new(), false);
        for identity in find_identities(&sides, &mut algebra) {
            let mut miss = Some(Polynomial::default());
            for (monomial, value) in identity.terms() {
                let term = product(monomial, &sides, 1, &mut algebra);
                miss = miss.zip(term).map(|(sum, term)| sum.plus(&term.scaled(value)));
            }
            match miss {
                Some(miss) if miss.is_zero() => identities.push(identity),
                Some(miss) => is_contradictory |= miss.degree() == 0,
                None => {}
            }
        }
        Some(Self { atoms: algebra.atoms, rows: sides, identities, is_contradictory })
    }

    /// Whether the `open` equations hold at each point of `x` where they are defined, and where the
    /// rest of those that were given hold. `x` must be within the domain.
    pub(crate) fn imply(&self, setting: Setting<'_>, x: &[Interval], open: &[usize]) -> bool {
        let position = |row: &usize| self.rows.iter().position(|(own, _)| own == row);
        let columns: Option<Vec<usize>> = open.iter().map(position).collect();
        let Some((columns, tape)) = columns.zip(setting.instance.network.tape()) else {
            return false;
        };
        let ranges = self.atoms.ranges_on(tape.values(x, setting.instance.parameters()));
        let between =
            |(_, [h, c]): &(_, [Polynomial; 2])| h.enclose(&ranges).hull(c.enclose(&ranges));
        let (halfway, mut matrix) =
            (Vec::from_iter(self.rows.iter().map(between)), Matrix::default());
        for identity in &self.identities {
            matrix.push(
                columns.iter().map(|&at| identity.derivative(at).enclose(&halfway)).enumerate(),
            );
        }
        has_full_rank(&matrix, columns.len(), setting.alarm)
    }
}

/// The product of one side of the equations whose positions are the monomial's atoms.
fn product(
    monomial: &Monomial,
    rows: &[(usize, [Polynomial; 2])],
    side: usize,
    algebra: &mut Fractions<'_>,
) -> Option<Polynomial> {
    let mut factors = monomial.atoms.iter();
    factors.try_fold(Polynomial::one(), |all, &at| algebra.product(&all, &rows[at].1[side]))
}

/// The linear dependencies among 1, the sides `h` and the products of two, by Gaussian elimination.
fn find_identities(
    rows: &[(usize, [Polynomial; 2])],
    algebra: &mut Fractions<'_>,
) -> Vec<Polynomial> {
    let mut monomials = vec![Monomial::default()];
    for last in 0..rows.len() {
        monomials.push(Monomial::power(last, 1));
        monomials.extend((0..=last).map(|first| Monomial::of(vec![first, last])));
    }
    // By its leading monomial, each reduced polynomial with the combination that it is.
    let (mut pivots, mut identities) = (BTreeMap::<_, [Polynomial; 2]>::new(), Vec::new());
    for monomial in monomials {
        let Some(mut rest) = product(&monomial, rows, 0, algebra) else { continue };
        let mut combination = Polynomial::monomial(monomial);
        while let Some((lead, value)) = rest.leading()
            && let Some([pivot, own]) = pivots.get(lead)
            && let Some((_, first)) = pivot.leading()
        {
            let factor = -value / first;
            if !algebra.afford(words(&factor).pow(2) * (pivot.size() + own.size())) {
                return identities;
            }
            rest.add_multiple(&factor, &Monomial::default(), pivot);
            combination.add_multiple(&factor, &Monomial::default(), own);
        }
        match rest.leading() {
            Some((lead, _)) => drop(pivots.insert(lead.clone(), [rest, combination])),
            None => identities.push(combination),
        }
    }
    identities
}
