//! The factors `L·D·Lᵀ` of a sparse symmetric matrix in floats, in an order of minimum degree.
//!
//! There is no pivoting, which suits a matrix whose two diagonal blocks are definite and of opposite
//! signs. The pattern is fixed, so the order is found once.

use crate::tuning::optimization::descent::{DENSE_SIZE, MOST_FACTOR_WORK};
use icp_program::Sort;
use rustc_hash::FxHashSet;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

pub(super) struct Ldl {
    /// The step at which each index is eliminated.
    step_of: Vec<usize>,
    /// Where each step's column begins, and the steps of its entries. Its diagonal entry is the first.
    starts: Vec<usize>,
    rows: Vec<usize>,
    /// For each step, the earlier columns with an entry in its row, and where that entry is.
    updates: Vec<Vec<(usize, usize)>>,
    /// The matrix, with an entry for each of the factor's.
    pub(super) matrix: Vec<f64>,
    factor: Vec<f64>,
    scratch: [Vec<f64>; 2],
    /// The multiplications of one factorisation.
    pub(super) work: u64,
}

/// Each index in the order of its elimination, with those that it is then joined to.
fn eliminate(size: usize, pairs: &[(usize, usize)]) -> Option<Vec<(usize, Vec<usize>)>> {
    let (mut joined, mut is_left) = (vec![FxHashSet::default(); size], vec![true; size]);
    for &(a, b) in pairs.iter().filter(|(a, b)| a != b && size > DENSE_SIZE) {
        joined[a].insert(b);
        joined[b].insert(a);
    }
    let mut queue = BinaryHeap::from_iter((0..size).map(|at| Reverse((joined[at].len(), at))));
    let (mut columns, mut work) = (Vec::new(), 0);
    while let Some(Reverse((degree, at))) = queue.pop() {
        let left = size - columns.len();
        if !is_left[at] || degree != joined[at].len() {
            continue;
        } else if left <= DENSE_SIZE || 4 * degree >= 3 * left {
            break;
        }
        let others = Vec::from_iter(std::mem::take(&mut joined[at]));
        for &other in &others {
            joined[other].remove(&at);
            joined[other].extend(others.iter().filter(|&&own| own != other));
            queue.push(Reverse((joined[other].len(), other)));
        }
        is_left[at] = false;
        columns.push((at, others));
        work += (degree as u64).pow(2);
        (work <= MOST_FACTOR_WORK).then_some(())?;
    }
    // What is left is nearly full.
    let rest = Vec::from_iter((0..size).filter(|&at| is_left[at]));
    ((rest.len() as u64).pow(3) / 6 <= MOST_FACTOR_WORK).then_some(())?;
    columns.extend((0..rest.len()).map(|at| (rest[at], rest[at + 1..].to_vec())));
    Some(columns)
}

impl Ldl {
    /// Prepares for entries on the diagonal and at these `pairs`, unless the factor would be too full.
    pub(super) fn new(size: usize, pairs: &[(usize, usize)]) -> Option<Self> {
        let (columns, mut step_of) = (eliminate(size, pairs)?, vec![0; size]);
        columns.iter().enumerate().for_each(|(step, &(at, _))| step_of[at] = step);
        let (mut starts, mut rows, mut updates) = (vec![0], Vec::new(), vec![Vec::new(); size]);
        let mut work = 0;
        for (step, (_, mut others)) in columns.into_iter().enumerate() {
            others.iter_mut().for_each(|other| *other = step_of[*other]);
            others.order_by_key(|&other| other);
            rows.push(step);
            work += (others.len() as u64 + 4).pow(2) / 2;
            for other in others {
                updates[other].push((step, rows.len()));
                rows.push(other);
            }
            starts.push(rows.len());
        }
        let (matrix, scratch) = (vec![0.0; rows.len()], [vec![0.0; size], vec![0.0; size]]);
        Some(Self { step_of, starts, rows, updates, factor: matrix.clone(), matrix, scratch, work })
    }

    /// Where an entry of the pattern is in the `matrix`.
    pub(super) fn position(&self, a: usize, b: usize) -> usize {
        let (a, b) = (self.step_of[a], self.step_of[b]);
        let (start, end) = (self.starts[a.min(b)], self.starts[a.min(b) + 1]);
        start + self.rows[start..end].partition_point(|&row| row < a.max(b))
    }

    pub(super) fn diagonal(&mut self, at: usize) -> &mut f64 {
        &mut self.matrix[self.starts[self.step_of[at]]]
    }

    /// Factors the matrix, and returns the number of its positive eigenvalues unless it seems singular.
    pub(super) fn factor(&mut self) -> Option<usize> {
        let Self { starts, rows, updates, matrix, factor, scratch: [column, _], .. } = self;
        let mut positive = 0;
        for (step, updates) in updates.iter().enumerate() {
            let own = starts[step]..starts[step + 1];
            own.clone().for_each(|at| column[rows[at]] = matrix[at]);
            for &(earlier, at) in updates.iter().filter(|&&(_, at)| factor[at] != 0.0) {
                let (times, below) =
                    (factor[at] * factor[starts[earlier]], at..starts[earlier + 1]);
                for (&row, entry) in rows[below.clone()].iter().zip(&factor[below]) {
                    column[row] -= times * entry;
                }
            }
            let pivot = Some(column[step]).filter(|pivot| pivot.is_normal())?;
            own.clone().for_each(|at| factor[at] = column[rows[at]] / pivot);
            factor[own.start] = pivot;
            positive += usize::from(pivot > 0.0);
        }
        Some(positive)
    }

    fn substitute(&self, b: &mut [f64]) {
        let below = |step: usize| self.starts[step] + 1..self.starts[step + 1];
        for step in 0..b.len() {
            let own = b[step];
            below(step).for_each(|at| b[self.rows[at]] -= self.factor[at] * own);
        }
        for step in (0..b.len()).rev() {
            let known: f64 = below(step).map(|at| self.factor[at] * b[self.rows[at]]).sum();
            b[step] = b[step] / self.factor[self.starts[step]] - known;
        }
    }

    /// Solves in place of `b`, and returns whether the result is finite. One step of refinement makes
    /// up for small pivots.
    pub(super) fn solve(&mut self, b: &mut [f64]) -> bool {
        let [mut x, mut rest] = std::mem::take(&mut self.scratch);
        self.step_of.iter().zip(&*b).for_each(|(&step, &b)| x[step] = b);
        rest.copy_from_slice(&x);
        self.substitute(&mut x);
        for (step, ends) in self.starts.windows(2).enumerate() {
            rest[step] -= self.matrix[ends[0]] * x[step];
            for at in ends[0] + 1..ends[1] {
                rest[self.rows[at]] -= self.matrix[at] * x[step];
                rest[step] -= self.matrix[at] * x[self.rows[at]];
            }
        }
        self.substitute(&mut rest);
        self.step_of.iter().zip(&mut *b).for_each(|(&step, b)| *b = x[step] + rest[step]);
        self.scratch = [x, rest];
        b.iter().all(|x| x.is_finite())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_arrow_keeps_its_zeros_and_is_solved_with_its_signs() {
        const SIZE: usize = 300;
        let pairs = Vec::from_iter((1..SIZE).flat_map(|at| [(0, at), (at, at - 1)]));
        let mut ldl = Ldl::new(SIZE, &pairs).unwrap();
        assert!(ldl.matrix.len() < 4 * SIZE);
        for &(a, b) in &pairs {
            let position = ldl.position(a, b);
            ldl.matrix[position] = 1.0;
        }
        (0..SIZE).for_each(|at| *ldl.diagonal(at) = if at == 0 { -1.0 } else { 4.0 });
        assert_eq!(ldl.factor(), Some(SIZE - 1));
        // These are the sums of the rows, so the solution is all ones.
        let mut b = vec![7.0; SIZE];
        (b[0], b[1], b[SIZE - 1]) = (SIZE as f64 - 2.0, 6.0, 6.0);
        assert!(ldl.solve(&mut b) && b.iter().all(|x| (x - 1.0).abs() < 1e-12));
    }
}
