//! A Bézout bound on the number of roots, from the variables that the equations multiply together.
//!
//! Each equation gets a list of sets of variables, such that every one of its monomials can take
//! each factor from a different set. A product of generic linear forms, one on each set and with a
//! constant, then has all of those monomials. A system of such products has one root for each way
//! to choose a form in every equation that is regular, and no system with those monomials has more
//! regular roots (Verschelde and Haegemans's linear-product bound). Any such lists give a true
//! bound, so how they are chosen only decides whether it is attained.

use crate::alarm::Alarm;
use crate::algebra::{IntervalPolynomial, Monomial};
use crate::bits::members;
use crate::budget::Budget;
use crate::tuning::algebra::count::DEAD_ENDS;

/// A set of variables, with a bit for each.
pub(super) type Set = u64;

pub(super) const MOST_VARIABLES: usize = Set::BITS as usize;

/// Gives each of some sets a different one of its members.
#[derive(Clone)]
struct Transversal {
    /// For each member that has been given out, the position of its set.
    owners: [u8; MOST_VARIABLES],
    taken: Set,
}

impl Transversal {
    const EMPTY: Self = Self { owners: [0; MOST_VARIABLES], taken: 0 };

    /// Finds a member for `sets[new]`, by an augmenting path if need be.
    fn admit(&mut self, sets: &[Set], new: usize, seen: &mut Set) -> bool {
        let free = members(sets[new] & !self.taken).next();
        let member = free.or_else(|| {
            let open = sets[new] & !*seen;
            *seen |= open;
            members(open).find(|&member| self.admit(sets, self.owners[member].into(), seen))
        });
        let Some(member) = member else { return false };
        self.owners[member] = new as u8;
        self.taken |= 1 << member;
        true
    }
}

/// The sets of each equation.
pub(super) fn sets_of(equations: &[IntervalPolynomial]) -> Vec<Vec<Set>> {
    let mut partners = vec![0; equations.len()];
    for (monomial, _) in equations.iter().flat_map(IntervalPolynomial::terms) {
        for (at, &variable) in monomial.iter().enumerate() {
            let others = monomial[..at].iter().chain(&monomial[at + 1..]);
            partners[variable as usize] |= others.fold(0, |set, other| set | 1 << other);
        }
    }
    let cover = |equation: &IntervalPolynomial| {
        let mut sets = vec![0; equation.degree()];
        for (monomial, _) in equation.terms().iter().rev() {
            make_room(&mut sets, monomial, &partners);
        }
        sets
    };
    equations.iter().map(cover).collect()
}

/// Enlarges the sets until the monomial can take its factors from them. A variable joins those that
/// it is least often multiplied by, which finds the groups of a multilinear system.
fn make_room(sets: &mut [Set], monomial: &Monomial, partners: &[Set]) {
    let holding = |&variable: &u32| {
        (0..sets.len()).fold(0, |places, at| places | (sets[at] >> variable & 1) << at)
    };
    let places: Vec<Set> = monomial.iter().map(holding).collect();
    let mut matching = Transversal::EMPTY;
    let unmatched =
        Vec::from_iter((0..places.len()).filter(|&at| !matching.admit(&places, at, &mut 0)));
    for variable in unmatched.into_iter().map(|at| monomial[at] as usize) {
        let free = (0..sets.len()).filter(|&at| matching.taken >> at & 1 == 0);
        let at = free
            .min_by_key(|&at| (sets[at] & partners[variable]).count_ones())
            .expect("there are as many sets as any monomial has factors");
        sets[at] |= 1 << variable;
        matching.taken |= 1 << at;
    }
}

/// Lists the regular choices of a set in each equation: those whose sets have a transversal.
pub(super) struct Choices<'a> {
    sets: &'a [Vec<Set>],
    alarm: &'a Alarm,
    chosen: Vec<Set>,
    positions: Vec<u8>,
    steps_left: usize,
    clock: Budget,
    most: usize,
    found: Vec<u8>,
}

impl<'a> Choices<'a> {
    /// The choices end to end, each with one position for each equation. `None` if there may be
    /// more than `most`, or if the alarm rings.
    pub(super) fn list(sets: &'a [Vec<Set>], most: usize, alarm: &'a Alarm) -> Option<Vec<u8>> {
        let mut choices = Self {
            sets,
            alarm,
            chosen: vec![0; sets.len()],
            positions: vec![0; sets.len()],
            steps_left: DEAD_ENDS * most * sets.len(),
            clock: Budget::clock(),
            most,
            found: Vec::new(),
        };
        choices.extend(0, &Transversal::EMPTY)?;
        Some(choices.found)
    }

    fn extend(&mut self, row: usize, earlier: &Transversal) -> Option<()> {
        if row == self.sets.len() {
            self.most = self.most.checked_sub(1)?;
            self.found.extend(&self.positions);
            return Some(());
        }
        for (position, &set) in self.sets[row].iter().enumerate() {
            self.steps_left = self.steps_left.checked_sub(1)?;
            if self.clock.tick(1) && self.alarm.has_rung() {
                return None;
            }
            self.chosen[row] = set;
            self.positions[row] = position as u8;
            let mut transversal = earlier.clone();
            if transversal.admit(&self.chosen, row, &mut 0) {
                self.extend(row + 1, &transversal)?;
            }
        }
        Some(())
    }
}
