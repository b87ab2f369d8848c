//! A sparse LU factorisation of a simplex basis, as one product of eta matrices.
//!
//! Each row has a slack with a unit column. A basic column takes the position of its pivot's row.

use crate::tuning::linear::simplex::{NEGLIGIBLE, SINGULAR, THRESHOLD};
use icp_program::{Lists, Sort, VecExt};

/// A matrix by rows or by columns, with the entries that are not zero.
pub(in crate::optimize::linear) type Sparse = Lists<(usize, f64)>;

/// The identity, with another column at `row`.
#[derive(Clone, Copy)]
struct Eta {
    row: usize,
    reciprocal: f64,
    /// Where its entries off the diagonal start and end.
    entries: [usize; 2],
}

#[derive(Default)]
pub(super) struct Factor {
    /// The inverse of the basis is the product of their inverses, with the first applied first. They are those of
    /// `L`, of `U` and of the updates.
    etas: Vec<Eta>,
    entries: Vec<(usize, f64)>,
    /// Where the etas of `U` start and end.
    ends: [usize; 2],
    /// The columns of `U`, while it is made.
    upper: Vec<Eta>,
    /// A solve with the transpose has few entries, and reads only what those need. So `U` is kept by rows too,
    /// with each entry under the position of its eta, and each update as a dense column.
    upper_rows: Sparse,
    updates: Vec<f64>,
    /// For each row, whether its slack is in the factors.
    is_slack: Vec<bool>,
    /// For each row that has no pivot yet, how many waiting columns have an entry in it.
    counts: Vec<Option<usize>>,
    /// The number of multiplications so far.
    pub(super) work: u64,
}

impl Factor {
    /// Solves with the basis, in place.
    pub(super) fn solve(&mut self, x: &mut [f64]) {
        self.work += self.etas.len() as u64;
        for &Eta { row, reciprocal, entries: [from, to] } in &self.etas {
            if x[row].abs() > NEGLIGIBLE {
                let own = x[row] * reciprocal;
                x[row] = own;
                self.entries[from..to].iter().for_each(|&(at, entry)| x[at] -= entry * own);
                self.work += (to - from) as u64;
            }
        }
    }

    /// Solves with its transpose, in place. `support` lists the entries that are not zero.
    pub(super) fn solve_transposed(&mut self, y: &mut [f64], mut support: Vec<usize>) {
        let (lower, upper, updates) = (..self.ends[0], self.ends[0]..self.ends[1], self.ends[1]..);
        for (eta, column) in
            self.etas[updates].iter().zip(self.updates.chunks(y.len().max(1))).rev()
        {
            let own = (y[eta.row] - support.iter().map(|&at| column[at] * y[at]).sum::<f64>())
                * eta.reciprocal;
            if y[eta.row] == 0.0 && own != 0.0 && !support.contains(&eta.row) {
                support.push(eta.row);
            }
            y[eta.row] = own;
            self.work += support.len() as u64;
        }
        let upper = &self.etas[upper];
        let mut spread = |row: usize, y: &mut [f64]| {
            let own = y[row];
            self.upper_rows[row].iter().for_each(|&(at, entry)| y[upper[at].row] -= entry * own);
            self.work += self.upper_rows[row].len() as u64;
        };
        support.into_iter().filter(|&row| self.is_slack[row]).for_each(|row| spread(row, y));
        for eta in upper.iter().rev() {
            if y[eta.row] != 0.0 {
                y[eta.row] *= eta.reciprocal;
                spread(eta.row, y);
            }
        }
        for &Eta { row, entries: [from, to], .. } in self.etas[lower].iter().rev() {
            y[row] -= self.entries[from..to].iter().map(|&(at, entry)| entry * y[at]).sum::<f64>();
            self.work += (to - from) as u64;
        }
        self.work += self.etas.len() as u64;
    }

    /// Puts a column at the position `row`, given its entries after [`solve`](Self::solve).
    pub(super) fn replace(&mut self, row: usize, column: &[(usize, f64)], pivot: f64) {
        let (from, start) = (self.entries.len(), self.updates.len());
        self.entries.extend(column.iter().filter(|own| own.0 != row));
        self.updates.resize(start + self.counts.len(), 0.0);
        self.entries[from..].iter().for_each(|&(at, entry)| self.updates[start + at] = entry);
        self.etas.push(Eta { row, reciprocal: pivot.recip(), entries: [from, self.entries.len()] });
    }

    /// What [`undo`](Self::undo) needs to take back the replacements from now on.
    pub(super) fn mark(&self) -> [usize; 3] {
        [self.etas.len(), self.entries.len(), self.updates.len()]
    }

    pub(super) fn undo(&mut self, [etas, entries, updates]: [usize; 3]) {
        self.etas.truncate(etas);
        self.entries.truncate(entries);
        self.updates.truncate(updates);
    }

    /// Splits a column, from which the earlier pivots have been eliminated, between `U` and `L`.
    fn pivot(&mut self, (row, pivot): (usize, f64), column: &[(usize, f64)]) {
        let (from, reciprocal) = (self.entries.len(), pivot.recip());
        self.entries.extend(column.iter().filter(|own| self.counts[own.0].is_none()));
        let middle = self.entries.len();
        self.upper.push(Eta { row, reciprocal, entries: [from, middle] });
        self.counts[row] = None;
        let below = column.iter().filter(|own| self.counts[own.0].is_some());
        self.entries.extend(below.map(|&(at, entry)| (at, entry * reciprocal)));
        let entries = [middle, self.entries.len()];
        self.etas.extend((middle < entries[1]).then_some(Eta { row, reciprocal: 1.0, entries }));
    }

    /// Factors the basis that the flags of the columns, and then of the slacks, ask for. A column that depends
    /// on others is left out, and a slack fills each gap. Writes the basic variable at each position.
    pub(super) fn factor(
        &mut self,
        [rows, columns]: [&Sparse; 2],
        is_basic: &[bool],
        basic: &mut Vec<usize>,
    ) {
        let width = columns.len();
        basic.assign(width..width + rows.len());
        self.undo([0; 3]);
        let mut waiting = is_basic[..width].to_vec();
        let count = |row: usize| rows[row].iter().filter(|own| waiting[own.0]).count();
        self.counts.assign((0..rows.len()).map(|row| (!is_basic[width + row]).then(|| count(row))));
        self.work += 4 * columns.total() as u64;
        self.take_singletons([rows, columns], &mut waiting, basic);

        // What is left is eliminated a column at a time, the shortest first.
        let mut bump = Vec::from_iter((0..width).filter(|&column| waiting[column]));
        let length = |column: usize| {
            columns[column].iter().filter(|own| self.counts[own.0].is_some()).count()
        };
        let lengths = Vec::from_iter((0..width).map(|at| if waiting[at] { length(at) } else { 0 }));
        bump.order_by_key(|&column| lengths[column]);
        let (first, mut dense, mut own) = (self.etas.len(), vec![0.0; rows.len()], Vec::new());
        for column in bump {
            self.leave(&columns[column]);
            self.eliminate(first, &columns[column], &mut dense, &mut own);
            let open = own.iter().filter_map(|&(row, entry)| Some((self.counts[row]?, row, entry)));
            let least =
                (THRESHOLD * open.clone().map(|own| own.2.abs()).fold(0.0, f64::max)).max(SINGULAR);
            if let Some((_, row, entry)) =
                open.filter(|own| own.2.abs() >= least).min_by_key(|own| own.0)
            {
                self.pivot((row, entry), &own);
                basic[row] = column;
            }
        }
        self.ends = [self.etas.len(), self.etas.len() + self.upper.len()];
        self.is_slack.assign(basic.iter().map(|&variable| variable >= width));
        let entries = |eta: &Eta| self.entries[eta.entries[0]..eta.entries[1]].iter().copied();
        self.upper_rows =
            Sparse::from_iter(self.upper.iter().rev().map(entries)).transposed(rows.len());
        self.etas.extend(self.upper.drain(..).rev());
    }

    /// Counts a column as no longer waiting.
    fn leave(&mut self, column: &[(usize, f64)]) {
        for &(row, _) in column {
            self.counts[row].iter_mut().for_each(|count| *count -= 1);
        }
    }

    /// Takes each pivot that is alone in what is left of its row or of its column. Neither kind changes a
    /// later column.
    fn take_singletons(
        &mut self,
        [rows, columns]: [&Sparse; 2],
        waiting: &mut [bool],
        basic: &mut [usize],
    ) {
        let mut due = Vec::from_iter((0..waiting.len()).filter(|&column| waiting[column]));
        while let Some(column) = due.pop() {
            if !waiting[column] {
                continue;
            }
            let (mut open, mut greatest, mut choice) = (0, 0.0_f64, None);
            for &(row, entry) in &columns[column] {
                let Some(count) = self.counts[row] else { continue };
                (open, greatest) = (open + 1, greatest.max(entry.abs()));
                choice = choice.filter(|_| count > 1).or(Some((row, entry)));
            }
            let is_single = |&(row, entry): &(usize, f64)| {
                (open == 1 || self.counts[row] == Some(1))
                    && entry.abs() >= (THRESHOLD * THRESHOLD * greatest).max(SINGULAR)
            };
            let Some((row, entry)) = choice.filter(is_single) else { continue };
            (waiting[column], basic[row]) = (false, column);
            self.leave(&columns[column]);
            self.pivot((row, entry), &columns[column]);
            let lonely =
                columns[column].iter().map(|own| own.0).filter(|&at| self.counts[at] == Some(1));
            for row in lonely.chain([row]) {
                due.extend(rows[row].iter().map(|own| own.0).filter(|&other| waiting[other]));
                self.work += rows[row].len() as u64;
            }
        }
    }

    /// Applies the etas from `first` on to a column. `dense` is zero before and after.
    fn eliminate(
        &mut self,
        first: usize,
        column: &[(usize, f64)],
        dense: &mut [f64],
        result: &mut Vec<(usize, f64)>,
    ) {
        result.assign(column.iter().copied());
        column.iter().for_each(|&(row, entry)| dense[row] = entry);
        for &Eta { row, entries: [from, to], .. } in &self.etas[first..] {
            let own = dense[row];
            for &(at, entry) in &self.entries[from..if own == 0.0 { from } else { to }] {
                result.extend((dense[at] == 0.0).then_some((at, 0.0)));
                dense[at] -= entry * own;
            }
        }
        self.work += (self.etas.len() - first + 4 * result.len()) as u64;
        result.retain_mut(|(row, entry)| {
            *entry = std::mem::take(&mut dense[*row]);
            entry.abs() > NEGLIGIBLE
        });
    }
}
