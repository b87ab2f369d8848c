//! The determinant of a pencil `A + t·B` of exact matrices, as a polynomial in `t`.
//!
//! An expansion of a dense pencil repeats `t` so often that intervals cannot bound it. The
//! coefficients are found here once, exactly.

use super::constant::ZERO;
use super::graph::Id;
use super::matrix::Rows;
use super::value::Value;
use super::{Item, Lowerer};
use crate::diagnostics::{Place, Result};
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Signed, ToPrimitive, Zero};

/// Its coefficients, from the constant up.
type Polynomial = Vec<BigRational>;

/// A pencil whose rows have been scaled to integers.
pub(super) struct Pencil {
    /// The vertex that `t` is, unless `B` is zero.
    unknown: Option<Id>,
    /// Each entry of `A`, with that of `B`.
    rows: Vec<Vec<[BigInt; 2]>>,
    /// The product of the rows' scales.
    scale: BigInt,
}

/// By Bareiss's elimination, in which every division is exact.
fn determinant(mut rows: Vec<Vec<BigInt>>) -> BigInt {
    let (mut last_pivot, mut is_odd) = (BigInt::one(), false);
    for k in 0..rows.len() {
        let Some(at) = (k..rows.len()).find(|&i| !rows[i][k].is_zero()) else {
            return BigInt::ZERO;
        };
        rows.swap(k, at);
        is_odd ^= at != k;
        let (above, below) = rows.split_at_mut(k + 1);
        let pivots = &above[k];
        for row in below {
            for j in k + 1..row.len() {
                row[j] = (&row[j] * &pivots[k] - &row[k] * &pivots[j]) / &last_pivot;
            }
        }
        last_pivot = pivots[k].clone();
    }
    if is_odd { -last_pivot } else { last_pivot }
}

/// The polynomial with integer coefficients that has these values at 0, 1, 2 and so on.
fn interpolate(mut differences: Vec<BigInt>) -> Vec<BigInt> {
    let count = differences.len();
    for order in 1..count {
        for at in (order..count).rev() {
            differences[at] = (&differences[at] - &differences[at - 1]) / order;
        }
    }
    // Newton's form is multiplied out from the inside.
    for node in (1..count).rev() {
        for at in node..count {
            let carried = &differences[at] * (node - 1);
            differences[at - 1] -= carried;
        }
    }
    differences
}

/// The same polynomial in powers of `t − centre`.
fn shifted(mut polynomial: Polynomial, centre: &BigRational) -> Polynomial {
    for done in 1..polynomial.len() {
        for at in (done..polynomial.len()).rev() {
            let carried = &polynomial[at] * centre;
            polynomial[at - 1] += carried;
        }
    }
    polynomial
}

/// How many times the terms of a polynomial exceed its value at a point.
fn cancellation(polynomial: &Polynomial, at: &BigRational) -> f64 {
    let (mut sizes, mut value) = (BigRational::zero(), BigRational::zero());
    for coefficient in polynomial.iter().rev() {
        (sizes, value) = (sizes * at.abs() + coefficient.abs(), value * at + coefficient);
    }
    let ratio = (!value.is_zero()).then(|| (sizes / value.abs()).to_f64());
    ratio.flatten().unwrap_or(f64::INFINITY)
}

/// A point near the mean of the roots, and the polynomial about it, if less cancels in that form.
/// Each form is judged where it is weakest, which is on the far side of the mean from the other.
fn centred(polynomial: &Polynomial) -> Option<(BigRational, Polynomial)> {
    let [.., next, leading] = &polynomial[..] else { return None };
    let mean = (-next / leading / BigInt::from(polynomial.len() - 1)).to_f64()?;
    // A centre of few bits keeps the coefficients short.
    let centre = BigRational::from_float(f64::from_bits(mean.to_bits() & !0 << 48))?;
    let moved = shifted(polynomial.clone(), &centre);
    let pays = cancellation(&moved, &-&centre) < cancellation(polynomial, &(&centre + &centre));
    pays.then_some((centre, moved))
}

impl Lowerer<'_, '_> {
    /// The matrix as a pencil, if its entries are exact and linear in one vertex.
    pub(super) fn pencil(&mut self, rows: &Rows<'_>) -> Option<Pencil> {
        let mut pencil = Pencil { unknown: None, rows: Vec::new(), scale: BigInt::one() };
        for row in rows {
            let mut exact = Vec::new();
            for entry in *row {
                let Item::Real(value) = entry else { return None };
                let value = self.out.graph.tidy(value.clone());
                let slope = match value.addends[..] {
                    [] => ZERO,
                    [(id, slope)] if *pencil.unknown.get_or_insert(id) == id => slope,
                    _ => return None,
                };
                let constants = &self.out.graph.constants;
                exact.push([constants.exact(value.constant)?, constants.exact(slope)?]);
            }
            let lacking = |scale: BigInt, x: &BigRational| (x * &scale).denom() * scale;
            let scale = exact.iter().flatten().fold(BigInt::one(), lacking);
            let scaled = |pair: [BigRational; 2]| pair.map(|x| (x * &scale).to_integer());
            pencil.rows.push(exact.into_iter().map(scaled).collect());
            pencil.scale *= scale;
        }
        Some(pencil)
    }

    pub(super) fn determinant_of_pencil(&mut self, pencil: &Pencil, place: Place) -> Result<Item> {
        let Pencil { unknown, rows, scale } = pencil;
        let degree = rows.iter().filter(|row| row.iter().any(|[_, b]| !b.is_zero())).count();
        let longest = |row: &Vec<[BigInt; 2]>| row.iter().flatten().map(BigInt::bits).max();
        let words = 1 + rows.iter().filter_map(longest).sum::<u64>() as usize / 128;
        self.spend(rows.len().saturating_pow(3).saturating_mul((degree + 1) * words) / 3, place)?;

        let at = |t: usize| {
            rows.iter().map(|row| row.iter().map(|[a, b]| a + b * t).collect()).collect()
        };
        let coefficients = interpolate((0..=degree).map(|t| determinant(at(t))).collect());
        let mut polynomial = Polynomial::from_iter(coefficients.into_iter().map(BigRational::from));
        while polynomial.pop_if(|leading| leading.is_zero()).is_some() {}
        let (centre, polynomial) =
            centred(&polynomial).unwrap_or((BigRational::zero(), polynomial));

        let graph = &mut self.out.graph;
        let offset = Value::constant(graph.constants.fraction(-centre));
        let t = unknown.map_or(Value::ZERO, |id| graph.value(id));
        let t = graph.add(t, offset);
        // By Horner's rule.
        let value = polynomial.into_iter().rev().fold(Value::ZERO, |value, coefficient| {
            let (product, next) =
                (graph.times(&value, &t), graph.constants.fraction(coefficient / scale));
            graph.add(product, Value::constant(next))
        });
        Ok(Item::Real(value))
    }
}
