//! Recognises rotations and rigid motions, and inverts them.
//!
//! An orthogonal matrix is known by `AᵀA = I`, which is shown by multiplying its entries out into
//! polynomials and replacing each `sin²` by `1 − cos²`. A matrix that this misses stays as it is.

use super::constant::{Constant, ONE, Origin};
use super::graph::{Graph, Id, Vertex};
use super::matrix::Rows;
use super::value::Value;
use super::{Item, Lowerer};
use crate::diagnostics::{Place, Result};
use crate::tuning;
use icp_interval::Unary;
use num_rational::BigRational;
use num_traits::{One, Zero};
use std::collections::BTreeMap;

/// What is not multiplied out any further.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Atom {
    Vertex(Id),
    Constant(Constant),
}

/// A coefficient for each product of atoms, which are sorted and may repeat.
type Polynomial = BTreeMap<Vec<Atom>, BigRational>;

fn term(atoms: Vec<Atom>, coefficient: BigRational) -> Polynomial {
    Polynomial::from_iter((!coefficient.is_zero()).then_some((atoms, coefficient)))
}

fn unit() -> Polynomial {
    term(Vec::new(), BigRational::one())
}

fn plus(mut sum: Polynomial, other: Polynomial) -> Polynomial {
    for (atoms, coefficient) in other {
        let total = sum.remove(&atoms).unwrap_or_default() + coefficient;
        sum.append(&mut term(atoms, total));
    }
    sum
}

/// Each of its methods gives `None` once the effort is spent.
struct Expander<'g> {
    graph: &'g mut Graph,
    effort: usize,
}

impl Expander<'_> {
    fn constant(&mut self, constant: Constant, depth: usize) -> Option<Polynomial> {
        let (constants, depth) = (&self.graph.constants, depth.checked_sub(1)?);
        self.effort = self.effort.checked_sub(1)?;
        if let Some(exact) = constants.exact(constant) {
            return Some(term(Vec::new(), exact));
        }
        match constants.origin(constant) {
            Some(&Origin::Add(a, b)) => {
                Some(plus(self.constant(a, depth)?, self.constant(b, depth)?))
            }
            Some(&Origin::Multiply(a, b)) => {
                let (a, b) = (self.constant(a, depth)?, self.constant(b, depth)?);
                self.times(&a, &b)
            }
            _ => Some(term(vec![Atom::Constant(constant)], BigRational::one())),
        }
    }

    fn sum(
        &mut self,
        constant: Constant,
        addends: &[(Id, Constant)],
        depth: usize,
    ) -> Option<Polynomial> {
        addends.iter().try_fold(self.constant(constant, depth)?, |sum, &(id, coefficient)| {
            let (coefficient, addend) =
                (self.constant(coefficient, depth)?, self.vertex(id, depth)?);
            Some(plus(sum, self.times(&coefficient, &addend)?))
        })
    }

    fn vertex(&mut self, id: Id, depth: usize) -> Option<Polynomial> {
        let depth = depth.checked_sub(1)?;
        let factors = match *self.graph[id].vertex.clone() {
            Vertex::Constant(constant) => return self.constant(constant, depth),
            Vertex::Sum(constant, ref addends) => return self.sum(constant, addends, depth),
            Vertex::Product(ref factors) => factors.clone(),
            Vertex::Power(base, 2) => vec![base; 2],
            _ => return Some(term(vec![Atom::Vertex(id)], BigRational::one())),
        };
        factors.into_iter().try_fold(unit(), |product, factor| {
            let factor = self.vertex(factor, depth)?;
            self.times(&product, &factor)
        })
    }

    /// What the square of a sine or of a constant's root is replaced by.
    fn square(&mut self, atom: Atom) -> Option<Polynomial> {
        let cosine = match atom {
            Atom::Vertex(id) => match *self.graph[id].vertex {
                Vertex::Unary(Unary::Sin, a) => {
                    Atom::Vertex(self.graph.insert(Vertex::Unary(Unary::Cos, a)))
                }
                _ => return None,
            },
            Atom::Constant(constant) => match *self.graph.constants.origin(constant)? {
                Origin::Unary(Unary::Sin, a) => {
                    Atom::Constant(self.graph.constants.unary(Unary::Cos, a).ok()?)
                }
                Origin::Unary(Unary::Sqrt, a) => {
                    return Some(term(Vec::new(), self.graph.constants.exact(a)?));
                }
                _ => return None,
            },
        };
        Some(plus(unit(), term(vec![cosine; 2], -BigRational::one())))
    }

    fn times(&mut self, a: &Polynomial, b: &Polynomial) -> Option<Polynomial> {
        let mut product = Polynomial::new();
        for ((left, x), (right, y)) in a.iter().flat_map(|a| b.iter().map(move |b| (a, b))) {
            self.effort = self.effort.checked_sub(1)?;
            let mut atoms = [&left[..], right].concat();
            atoms.sort_unstable();
            let mut repeats = (1..atoms.len()).filter(|&at| atoms[at - 1] == atoms[at]);
            let addend = match repeats.find_map(|at| Some((at, self.square(atoms[at])?))) {
                Some((at, square)) => {
                    atoms.drain(at - 1..=at);
                    self.times(&term(atoms, x * y), &square)?
                }
                None => term(atoms, x * y),
            };
            product = plus(product, addend);
        }
        Some(product)
    }

    /// `Rᵀ·M` for the first `size` rows `M` of a matrix, whose first `size` columns are `R`.
    fn gram(&mut self, rows: &Rows<'_>, size: usize) -> Option<Vec<Vec<Polynomial>>> {
        let mut expand = |entry: &Item| match entry {
            Item::Real(value) => self.sum(value.constant, &value.addends, tuning::RIGID_DEPTH),
            _ => None,
        };
        let rows = rows[..size].iter().map(|row| row.iter().map(&mut expand).collect());
        let rows: Vec<Vec<Polynomial>> = rows.collect::<Option<_>>()?;
        let mut entry = |i: usize, j: usize| {
            rows.iter().try_fold(Polynomial::new(), |sum, row| {
                Some(plus(sum, self.times(&row[i], &row[j])?))
            })
        };
        (0..size).map(|i| (0..rows[0].len()).map(|j| entry(i, j)).collect()).collect()
    }
}

impl Graph {
    fn value_of_polynomial(&mut self, polynomial: &Polynomial) -> Value {
        self.sum(polynomial, |graph, (atoms, coefficient)| {
            let mut factors = vec![Value::constant(graph.constants.fraction(coefficient.clone()))];
            factors.extend(atoms.iter().map(|atom| match *atom {
                Atom::Vertex(id) => graph.value(id),
                Atom::Constant(constant) => Value::constant(constant),
            }));
            graph.product(factors)
        })
    }
}

impl Lowerer<'_, '_> {
    /// The inverse of a matrix that is defined everywhere, and is orthogonal or the homogeneous
    /// form of an orthogonal map and a translation.
    pub(super) fn rigid_inverse(&mut self, item: &Item, place: Place) -> Result<Option<Item>> {
        let is_small =
            |rows: &Rows<'_>| rows.len() == rows[0].len() && rows.len() <= tuning::RIGID_SIZE;
        let graph = &mut self.out.graph;
        let Some(rows) = item.as_matrix().filter(|rows| is_small(rows) && item.is_total(graph))
        else {
            return Ok(None);
        };
        let last = rows.len() - 1;
        let is_one =
            matches!(&rows[last][last], Item::Real(value) if value.only_value() == Some(ONE));
        let is_homogeneous = is_one && rows[last][..last].iter().all(Item::is_zero);
        let size = if is_homogeneous { last } else { last + 1 };

        let mut expander = Expander { graph, effort: tuning::RIGID_EFFORT };
        let gram = expander.gram(&rows, size);
        let spent = tuning::RIGID_EFFORT - expander.effort;
        self.spend(spent, place)?;
        let is_unit_row = |(i, row): (usize, &Vec<Polynomial>)| {
            (0..size).all(|j| if i == j { row[j] == unit() } else { row[j].is_empty() })
        };
        let Some(gram) = gram.filter(|gram| gram.iter().enumerate().all(is_unit_row)) else {
            return Ok(None);
        };
        let inverse = self.matrix([last + 1; 2], place, |this, i, j| match (i < size, j < size) {
            (true, true) => Ok(rows[j][i].clone()),
            (true, false) => {
                let graph = &mut this.out.graph;
                let translation = graph.value_of_polynomial(&gram[i][j]);
                Ok(Item::Real(graph.negate(translation)))
            }
            (false, _) => Ok(rows[i][j].clone()),
        });
        inverse.map(Some)
    }
}
