//! Finds equations that follow from the given ones and have fewer atoms or a lower degree.
//!
//! It is the start of a Gröbner basis, as in Benhamou and Granvilliers's preprocessing, cut down to
//! the steps that simplify. A coefficient that holds zero is a cancellation that rounding hides. It
//! is kept, and only overlooked in judging what is simpler.

use super::polynomial::{IntervalPolynomial, Monomial, Term};
use crate::tuning::algebra::elimination::{EFFORT, LARGEST, MOST_DERIVED, NOISE};
use icp_interval::IntervalExt;
use icp_program::Sort;
use rustc_hash::FxHashMap;

struct Equation {
    polynomial: IntervalPolynomial,
    /// The given equation that it is a simpler form of.
    origin: usize,
    /// Each atom in ascending order, with the number of terms that have it.
    atoms: Vec<(u32, usize)>,
    degree: usize,
    /// The number of terms, the constant aside.
    length: usize,
}

impl Equation {
    fn new(polynomial: IntervalPolynomial, origin: usize) -> Self {
        let distinct = polynomial.certain().flat_map(|(monomial, _)| monomial.chunk_by(u32::eq));
        let mut uses = Vec::from_iter(distinct.map(|power| power[0]));
        uses.order_by(Ord::cmp);
        let length = polynomial.certain().filter(|(monomial, _)| !monomial.is_empty()).count();
        let atoms = uses.chunk_by(u32::eq).map(|uses| (uses[0], uses.len())).collect();
        let degree = polynomial.leading().map_or(0, |(monomial, _)| monomial.len());
        Self { polynomial, origin, atoms, degree, length }
    }

    fn uses(&self, atom: u32) -> usize {
        self.atoms.binary_search_by_key(&atom, |entry| entry.0).map_or(0, |at| self.atoms[at].1)
    }

    fn has_atoms_of(&self, other: &Self) -> bool {
        other.atoms.iter().all(|&(atom, _)| self.uses(atom) > 0)
    }

    fn leading(&self, atom: u32) -> Option<&Term> {
        self.polynomial.certain().rfind(|(monomial, _)| monomial.contains(&atom))
    }

    /// Subtracts the multiple of `other` that cancels this equation's leading term with the atom.
    fn without(&self, atom: u32, other: &Self) -> Option<Self> {
        let (own, pivot) = (self.leading(atom)?, other.leading(atom)?);
        Some(Self::new(self.polynomial.cancel(own, &other.polynomial, pivot)?, self.origin))
    }

    fn is_informative(&self) -> bool {
        self.polynomial.leading().is_some()
            && self.polynomial.certain().all(|(_, c)| c.span() <= NOISE * c.mag())
    }

    fn is_simpler_than(&self, other: &Self) -> bool {
        let fewer = self.degree == other.degree && self.atoms.len() < other.atoms.len();
        (self.degree < other.degree || fewer) && self.is_informative()
    }

    fn rank(&self) -> [usize; 3] {
        [self.atoms.len(), self.degree, self.length]
    }

    /// Whether the two have the same monomials, and so most likely say the same.
    fn resembles(&self, other: &Self) -> bool {
        self.rank() == other.rank()
            && self.polynomial.certain().zip(other.polynomial.certain()).all(|(a, b)| a.0 == b.0)
    }
}

/// An equation that follows from the given ones.
pub(super) struct Consequence {
    pub(super) polynomial: IntervalPolynomial,
    /// The position of a given equation that adds little once this one is there.
    pub(super) replaces: Option<usize>,
}

/// Returns the simplest consequence that was found for each given equation. Each is a combination of
/// the given ones, so it holds at every solution.
pub(super) fn consequences(given: Vec<IntervalPolynomial>) -> Vec<Consequence> {
    if given.iter().map(IntervalPolynomial::size).sum::<usize>() > LARGEST {
        return Vec::new();
    }
    let count = given.len();
    let effort = EFFORT * given.iter().map(|given| given.terms().len()).sum::<usize>();
    let mut pool = Vec::from_iter(given.into_iter().zip(0..).map(|(p, at)| Equation::new(p, at)));
    let ranks = Vec::from_iter(pool.iter().map(Equation::rank));
    let lowered = lower_degrees(&pool, effort);
    shorten(&mut pool, effort);
    pool.extend(lowered);
    eliminate_atoms(&mut pool, (1 + MOST_DERIVED) * count, effort);
    let simplest = |origin: usize| {
        let [atoms, degree, _] = ranks[origin];
        let simpler =
            |e: &&Equation| e.origin == origin && (e.atoms.len() < atoms || e.degree < degree);
        // A linear equation is worth more than any other.
        let best = pool.iter().filter(simpler).min_by_key(|e| (e.degree > 1, e.rank()))?;
        let replaces = (best.degree == 1).then_some(origin);
        Some(Consequence { polynomial: best.polynomial.clone(), replaces })
    };
    (0..count).filter_map(simplest).collect()
}

/// Takes a constant multiple of a shorter equation off another wherever that makes it shorter.
fn shorten(equations: &mut [Equation], mut effort: usize) {
    let mut order = Vec::from_iter(0..equations.len());
    order.order_by_key(|&at| equations[at].length);
    let mut counts = FxHashMap::<Monomial, u32>::default();
    for (monomial, _) in equations.iter().flat_map(|equation| equation.polynomial.terms()) {
        *counts.entry(monomial.clone()).or_default() += 1;
    }
    for (place, &at) in order.iter().enumerate() {
        for &by in &order[..place] {
            let (equation, other) = (&equations[at], &equations[by]);
            if !equation.has_atoms_of(other) {
                continue;
            }
            let like = |pivot: &'_ Term| equation.polynomial.certain().find(|own| own.0 == pivot.0);
            let pivots = other.polynomial.certain().rev().take(other.length);
            let mut shared = Vec::from_iter(pivots.filter_map(|pivot| Some((like(pivot)?, pivot))));
            // The rarest term goes first, so that the common ones are there for the next step.
            shared.order_by_key(|(own, _)| counts.get(&own.0));
            // Each term that the other brings must be paid for by one that cancels.
            if 2 * shared.len() <= other.length {
                continue;
            }
            let Some(left) = effort.checked_sub(equation.length / 4) else { return };
            effort = left;
            let mut rests = shared.into_iter().take(2).filter_map(|(own, pivot)| {
                Some(Equation::new(equation.polynomial.cancel(own, &other.polynomial, pivot)?, at))
            });
            let better = |rest: &Equation| {
                rest.is_informative()
                    && rest.degree <= equation.degree
                    && rest.length < equation.length
            };
            if let Some(rest) = rests.find(better) {
                equations[at] = rest;
            }
        }
    }
}

/// Gaussian elimination of the monomials, the highest first, with short rows as pivots.
fn lower_degrees(given: &[Equation], mut effort: usize) -> Vec<Equation> {
    let mut order = Vec::from_iter(given);
    order.order_by_key(|equation| (equation.degree, equation.length));
    let (mut pivots, mut found) = (Vec::<IntervalPolynomial>::new(), Vec::new());
    for equation in order.into_iter().filter(|equation| equation.degree > 1) {
        let mut rest = equation.polynomial.clone();
        while let Some(own) = rest.leading().filter(|own| own.0.len() > 1)
            && let Some((other, pivot)) = pivots.iter().find_map(|other| {
                other.leading().filter(|pivot| pivot.0 == own.0).map(|p| (other, p))
            })
        {
            let Some(left) = effort.checked_sub(rest.terms().len()) else { return found };
            let Some(reduced) = rest.cancel(own, other, pivot) else { break };
            effort = left;
            rest = reduced;
        }
        let reduced = Equation::new(rest.clone(), equation.origin);
        let is_lower = reduced.degree < equation.degree && reduced.is_informative();
        found.extend(is_lower.then_some(reduced));
        pivots.push(rest);
    }
    found
}

/// Where the terms of one equation that have some atom are a multiple of those of another, their
/// difference lacks the atom.
fn eliminate_atoms(pool: &mut Vec<Equation>, most: usize, mut effort: usize) {
    let pairs = (1..most).flat_map(|new| (0..new).flat_map(move |old| [(new, old), (old, new)]));
    for (at, by) in pairs {
        if at.max(by) >= pool.len() || pool.len() >= most {
            return;
        }
        let (equation, other) = (&pool[at], &pool[by]);
        if equation.degree < other.degree.max(2) || !equation.has_atoms_of(other) {
            continue;
        }
        let mut found: Vec<Equation> = Vec::new();
        for &(atom, _) in other.atoms.iter().filter(|&&(atom, uses)| equation.uses(atom) == uses) {
            let Some(left) = effort.checked_sub(equation.length) else { return };
            effort = left;
            let Some(rest) = equation.without(atom, other) else { continue };
            let is_new = || !pool.iter().chain(&found).any(|known| known.resembles(&rest));
            if rest.is_simpler_than(equation) && is_new() {
                // Many atoms at once are as good as it gets, and the others would repeat the work.
                let sweeping = rest.atoms.len() + 1 < equation.atoms.len();
                found.push(rest);
                if sweeping {
                    break;
                }
            }
        }
        pool.append(&mut found);
    }
}
