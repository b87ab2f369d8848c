//! Sees from the monomials alone that a bound is not attained, which spares following its paths.
//!
//! Let some variables grow together while the rest stay finite. An equation of a lower degree in them
//! than its product of forms vanishes out there. If the others can still be solved, a root is lost
//! to infinity. This is Bihan and Soprunov's test for a drop in mixed volume, on a few directions.
//! It only decides whether to count, so a wrong answer could cost nothing but time.

use super::bezout::Set;
use crate::alarm::Alarm;
use crate::algebra::IntervalPolynomial;
use crate::bits::members;
use crate::linear::{Elimination, Matrix};
use crate::tuning::algebra::count::{DEPENDENT, LARGEST};
use fastrand::Rng;
use icp_interval::Interval;

/// Whether the equations are seen to have fewer roots than the products of forms on their `sets`.
/// It tries each variable and each pair.
pub(super) fn loses_a_root(equations: &[IntervalPolynomial], sets: &[Vec<Set>]) -> bool {
    let size = equations.len();
    if size > LARGEST {
        return false;
    }
    let order = Vec::from_iter(0..size);
    let (mut matrix, mut elimination) = (Matrix::default(), Elimination::<f64>::new());
    let (mut rng, never) = (Rng::with_seed(0), Alarm::default());
    let mut directions = (0..size).flat_map(|a| (0..=a).map(move |b| 1 << a | 1 << b));
    directions.any(|growing: Set| {
        let vanishes = |row: usize| {
            let forms = sets[row].iter().filter(|&&set| set & growing != 0).count();
            degree_in(&equations[row], growing) < forms
        };
        let vanishing = (0..size).fold(0, |rows: Set, row| rows | Set::from(vanishes(row)) << row);
        if vanishing == 0 {
            return false;
        }
        matrix.clear();
        for (row, sets) in sets.iter().enumerate() {
            let growing = if vanishing >> row & 1 == 1 { 0 } else { growing };
            matrix.push(random_edge(sets, growing, &mut rng));
        }
        elimination.select((&matrix, &order), size, DEPENDENT, &never);
        elimination.pivots.len() == size
    })
}

fn degree_in(equation: &IntervalPolynomial, variables: Set) -> usize {
    let degree = |atoms: &[u32]| atoms.iter().filter(|&&atom| variables >> atom & 1 == 1).count();
    equation.terms().iter().map(|(monomial, _)| degree(monomial)).max().unwrap_or(0)
}

/// A difference of two exponents of what is left of a product where the variables `growing` have
/// grown. A form with some of those keeps only them, so its exponents have one sum.
fn random_edge(sets: &[Set], growing: Set, rng: &mut Rng) -> Vec<(usize, Interval)> {
    let (mut edge, mut used): (_, Set) = ([0.0; LARGEST], 0);
    for &set in sets {
        let base = members(set & growing).next();
        let left = base.map_or(set, |base| set & growing & !(1 << base));
        for variable in members(left) {
            let weight = 1.0 + rng.f64();
            edge[variable] += weight;
            base.into_iter().for_each(|base| edge[base] -= weight);
            used |= 1 << variable | base.map_or(0, |base| 1 << base);
        }
    }
    members(used).map(move |variable| (variable, Interval::point(edge[variable]))).collect()
}

#[cfg(test)]
mod tests {
    use super::super::bezout::sets_of;
    use super::*;

    /// Takes the monomials of each equation, to which it adds a constant.
    fn loses(equations: &[&[&[u32]]]) -> bool {
        let polynomial = |monomials: &&[&[u32]]| {
            let monomials = monomials.iter().map(|atoms| atoms.to_vec()).chain([Vec::new()]);
            monomials.map(|monomial| (monomial, Interval::point(1.0))).collect()
        };
        let equations: Vec<IntervalPolynomial> = equations.iter().map(polynomial).collect();
        loses_a_root(&equations, &sets_of(&equations))
    }

    #[test]
    fn a_root_is_lost_only_if_the_other_equations_reach_infinity_too() {
        let (product, plane): (&[&[u32]], &[&[u32]]) = (&[&[0, 1], &[2]], &[&[0], &[1], &[2]]);
        // Either value of x leaves a linear system: two roots, where the bound is four.
        assert!(loses(&[product, plane, &[&[0, 0]]]));
        // A line meets the quadric twice, which is the bound.
        assert!(!loses(&[product, plane, plane]));
    }

    #[test]
    fn a_bilinear_system_attains_its_bound() {
        let bilinear: &[&[u32]] = &[&[0, 1], &[0], &[1]];
        assert!(!loses(&[bilinear, bilinear]));
    }
}
