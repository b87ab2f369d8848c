//! Which constraints and variables touch, as a network holds it.

use super::Lists;
use icp_interval::Interval;
use icp_interval::tables::{Storage, Tables};

use std::ops::Range;

/// The pattern of the Jacobian. Its methods are those of [`Dependencies`](super::Dependencies), which
/// has to be `Copy` and `const` and so cannot own its lists.
pub struct Incidence {
    /// The variables of each constraint.
    rows: Lists<u32>,
    /// The constraints on each variable.
    columns: Lists<u32>,
}

impl Incidence {
    /// Takes the variables of each constraint.
    pub(crate) fn new(rows: Lists<u32>, variables: usize) -> Self {
        let mut columns = vec![Vec::new(); variables];
        for row in 0..rows.len() {
            rows[row].iter().for_each(|&variable| columns[variable as usize].push(row as u32));
        }
        Self { rows, columns: columns.into_iter().collect() }
    }

    /// Reads the pattern that the compiler has worked out.
    pub(crate) fn decode<S: Storage>(tables: &Tables<S>) -> Self {
        let own =
            |[starts, entries]: &[S::List<u32>; 2]| Lists::from_parts(starts, entries.to_vec());
        Self { rows: own(&tables.rows), columns: own(&tables.columns) }
    }

    #[inline]
    pub fn constraints(&self) -> usize {
        self.rows.len()
    }

    #[inline]
    pub fn operators(&self) -> usize {
        self.rows.total()
    }

    #[inline]
    pub fn variable_of(&self, operator: usize) -> usize {
        self.rows.entries()[operator] as usize
    }

    #[inline]
    pub fn operators_of(&self, constraint: usize) -> Range<usize> {
        self.rows.span(constraint)
    }

    #[inline]
    pub fn variables_of(&self, constraint: usize) -> &[u32] {
        &self.rows[constraint]
    }

    /// The variables of a constraint, as indices.
    #[inline]
    pub fn indices(
        &self,
        constraint: usize,
    ) -> impl DoubleEndedIterator<Item = usize> + ExactSizeIterator + Clone {
        self.rows[constraint].iter().map(|&variable| variable as usize)
    }

    #[inline]
    pub fn constraints_on(&self, variable: usize) -> &[u32] {
        &self.columns[variable]
    }

    /// Each variable of a constraint, with its entry in a `jacobian` that has one for each operator.
    #[inline]
    pub fn slopes(
        &self,
        constraint: usize,
        jacobian: &[Interval],
    ) -> impl Iterator<Item = (usize, Interval)> + Clone {
        self.indices(constraint).zip(jacobian[self.operators_of(constraint)].iter().copied())
    }
}
