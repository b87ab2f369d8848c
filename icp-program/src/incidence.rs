//! Which constraints and variables touch, as a network holds it.

use super::Lists;
use icp_interval::tables::{Storage, Tables};
use std::ops::Range;

/// The owned twin of [`Dependencies`](super::Dependencies), which has to be `Copy` and `const`.
pub struct Incidence {
    /// Where each list starts and the last one ends, and then all their entries.
    rows: [Box<[u32]>; 2],
    columns: [Box<[u32]>; 2],
}

#[inline]
fn span([starts, _]: &[Box<[u32]>; 2], list: usize) -> Range<usize> {
    starts[list] as usize..starts[list + 1] as usize
}

impl Incidence {
    pub(super) fn new<S: Storage>(tables: &Tables<S>) -> Self {
        let own = |lists: &[S::List<u32>; 2]| lists.each_ref().map(|list| list[..].into());
        Self { rows: own(&tables.rows), columns: own(&tables.columns) }
    }

    /// Takes the variables of each constraint.
    pub(super) fn of_rows(rows: &Lists<u32>, variables: usize) -> Self {
        let mut columns = vec![Vec::new(); variables];
        for row in 0..rows.len() {
            rows[row].iter().for_each(|&variable| columns[variable as usize].push(row as u32));
        }
        let flatten = |lists: Vec<&[u32]>| {
            let ends = lists.iter().scan(0, |end, list| {
                *end += list.len() as u32;
                Some(*end)
            });
            [[0].into_iter().chain(ends).collect(), lists.concat().into()]
        };
        Self {
            rows: flatten((0..rows.len()).map(|row| &rows[row]).collect()),
            columns: flatten(columns.iter().map(Vec::as_slice).collect()),
        }
    }

    #[inline]
    pub fn constraints(&self) -> usize {
        self.rows[0].len() - 1
    }

    #[inline]
    pub fn operators(&self) -> usize {
        self.rows[1].len()
    }

    #[inline]
    pub fn variable_of(&self, operator: usize) -> usize {
        self.rows[1][operator] as usize
    }

    #[inline]
    pub fn operators_of(&self, constraint: usize) -> Range<usize> {
        span(&self.rows, constraint)
    }

    #[inline]
    pub fn variables_of(&self, constraint: usize) -> &[u32] {
        &self.rows[1][span(&self.rows, constraint)]
    }

    #[inline]
    pub fn constraints_on(&self, variable: usize) -> &[u32] {
        &self.columns[1][span(&self.columns, variable)]
    }
}
