//! Sparse Gaussian elimination, a row at a time, on floats or on intervals.

use super::Matrix;
use crate::alarm::Alarm;
use crate::budget::Budget;
use crate::tuning::algebra::linear::MOST_FILL;
use icp_interval::{Interval, IntervalExt};
use icp_program::{Lists, Sort, VecExt};
use std::ops::{Div, Mul, Sub};

const UNUSED: usize = usize::MAX;

pub(crate) trait Entry:
    Copy + Sub<Output = Self> + Mul<Output = Self> + Div<Output = Self>
{
    const ZERO: Self;
    fn of(entry: Interval) -> Self;
    /// The least absolute value that the entry can have.
    fn size(self) -> f64;
}

impl Entry for f64 {
    const ZERO: Self = 0.0;

    fn of(entry: Interval) -> Self {
        entry.mid()
    }

    fn size(self) -> f64 {
        self.abs()
    }
}

impl Entry for Interval {
    const ZERO: Self = <Self as IntervalExt>::ZERO;

    fn of(entry: Interval) -> Self {
        entry
    }

    fn size(self) -> f64 {
        self.mig()
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Pivot<T> {
    pub(crate) row: usize,
    pub(crate) column: usize,
    value: T,
}

pub(crate) struct Elimination<T> {
    pub(crate) pivots: Vec<Pivot<T>>,
    /// For each step, the earlier steps subtracted from its row, with their multipliers.
    lower: Lists<(usize, T)>,
    /// For each step, the columns left in its row beside the pivot.
    upper: Lists<(usize, T)>,
    step_of: Vec<usize>,
    /// The row being reduced, the columns in it, and the steps still to be subtracted from it.
    work: Vec<Option<T>>,
    present: Vec<usize>,
    due: Vec<u64>,
    multipliers: Vec<(usize, T)>,
    by_step: Vec<T>,
    /// If not empty, the size of each unknown. Pivots are then chosen as if all had size one.
    pub(crate) scales: Vec<f64>,
    clock: Budget,
}

/// An order of rows that keeps the fill near the diagonal: breadth first through shared columns
/// from the shortest row, as Cuthill and McKee do, with the few very long rows last.
pub(crate) fn row_order(matrix: &Matrix, columns: usize) -> Vec<usize> {
    let rows = matrix.len();
    let mut by_length: Vec<usize> = (0..rows).collect();
    if rows <= 16 {
        return by_length;
    }
    by_length.order_by_key(|&row| matrix[row].len());
    let is_short = |&row: &usize| matrix[row].len().saturating_mul(rows) <= 8 * matrix.total();
    let long = by_length.split_off(by_length.partition_point(is_short));
    let mut rows_of = vec![Vec::new(); columns];
    for &row in &by_length {
        matrix[row].iter().for_each(|&(column, _)| rows_of[column].push(row));
    }
    let (mut order, mut placed, mut next) = (Vec::with_capacity(rows), vec![false; rows], 0);
    for start in by_length {
        let mut found = vec![start];
        loop {
            order.extend(found.drain(..).filter(|&row| !std::mem::replace(&mut placed[row], true)));
            let Some(&row) = order.get(next) else { break };
            next += 1;
            matrix[row].iter().for_each(|&(column, _)| found.append(&mut rows_of[column]));
        }
    }
    order.extend(long);
    order
}

/// Whether every matrix within the intervals has independent columns.
pub(crate) fn has_full_rank(matrix: &Matrix, columns: usize, alarm: &Alarm) -> bool {
    let (mut factors, order) = (Elimination::<Interval>::new(), Vec::from_iter(0..matrix.len()));
    let has_entries =
        order.iter().flat_map(|&row| &matrix[row]).all(|(_, entry)| !entry.is_empty());
    factors.select((matrix, &order), columns, 0.0, alarm);
    has_entries && factors.pivots.len() == columns
}

impl<T: Entry> Elimination<T> {
    pub(crate) fn new() -> Self {
        Self {
            pivots: Vec::new(),
            lower: Lists::default(),
            upper: Lists::default(),
            step_of: Vec::new(),
            work: Vec::new(),
            present: Vec::new(),
            due: Vec::new(),
            multipliers: Vec::new(),
            by_step: Vec::new(),
            scales: Vec::new(),
            clock: Budget::clock(),
        }
    }

    fn reset(&mut self, columns: usize) {
        self.pivots.clear();
        self.lower.clear();
        self.upper.clear();
        self.step_of.refill(columns, UNUSED);
        self.work.resize(columns, None);
        self.due.resize(columns.div_ceil(64), 0);
    }

    /// Factors a square matrix. On intervals, success shows that every matrix in it is regular.
    pub(crate) fn factor(&mut self, matrix: &Matrix, order: &[usize], alarm: &Alarm) -> bool {
        self.reset(order.len());
        order.iter().all(|&row| self.may_go_on(alarm) && self.eliminate(matrix, row, 0.0))
    }

    /// Leaves in `pivots` a largest set of rows and columns that seem independent, unless it is
    /// stopped. A row is dependent if it is reduced to `tolerance` times its size.
    pub(crate) fn select(
        &mut self,
        (matrix, order): (&Matrix, &[usize]),
        columns: usize,
        tolerance: f64,
        alarm: &Alarm,
    ) {
        self.reset(columns);
        for &row in order {
            if self.pivots.len() == columns || !self.may_go_on(alarm) {
                return;
            }
            let sizes = matrix[row].iter().map(|&(column, entry)| self.size(column, T::of(entry)));
            self.eliminate(matrix, row, tolerance * sizes.fold(0.0, f64::max));
        }
    }

    fn may_go_on(&mut self, alarm: &Alarm) -> bool {
        let due = self.clock.tick(0);
        self.upper.total() + self.lower.total() < MOST_FILL && !(due && alarm.has_rung())
    }

    #[inline]
    fn size(&self, column: usize, value: T) -> f64 {
        self.scales.get(column).map_or(value.size(), |scale| scale * value.size())
    }

    /// Reduces a row, and makes it a step if its largest entry is then above `floor`.
    fn eliminate(&mut self, matrix: &Matrix, row: usize, floor: f64) -> bool {
        let mut word = self.due.len();
        let mut last_word = 0;
        for &(column, entry) in &matrix[row] {
            self.work[column] = Some(T::of(entry));
            match self.step_of[column] {
                UNUSED => self.present.push(column),
                step => {
                    self.due[step / 64] |= 1 << (step % 64);
                    (word, last_word) = (word.min(step / 64), last_word.max(step / 64));
                }
            }
        }
        // A step's row holds only columns of later steps, so one ascending pass meets them all.
        while word <= last_word {
            if self.due[word] == 0 {
                word += 1;
                continue;
            }
            let step = 64 * word + self.due[word].trailing_zeros() as usize;
            self.due[word] &= self.due[word] - 1;
            let pivot = self.pivots[step];
            let multiplier = self.work[pivot.column].take().unwrap_or(T::ZERO) / pivot.value;
            self.multipliers.push((step, multiplier));
            self.clock.earn((1 + self.upper[step].len()) as f64);
            for &(column, entry) in &self.upper[step] {
                let before = self.work[column].unwrap_or_else(|| {
                    match self.step_of[column] {
                        UNUSED => self.present.push(column),
                        step => {
                            self.due[step / 64] |= 1 << (step % 64);
                            last_word = last_word.max(step / 64);
                        }
                    }
                    T::ZERO
                });
                self.work[column] = Some(before - multiplier * entry);
            }
        }
        self.record(row, floor)
    }

    fn record(&mut self, row: usize, floor: f64) -> bool {
        let (mut best, mut best_size) = (None, floor);
        for &column in &self.present {
            if let Some(value) = self.work[column]
                && let size = self.size(column, value)
                && size > best_size
            {
                (best, best_size) = (Some(Pivot { row, column, value }), size);
            }
        }
        let rest =
            self.present.drain(..).filter_map(|column| Some((column, self.work[column].take()?)));
        let Some(pivot) = best else {
            rest.for_each(drop);
            self.multipliers.clear();
            return false;
        };
        self.upper.push(rest.filter(|&(column, _)| column != pivot.column));
        self.lower.push(self.multipliers.drain(..));
        self.step_of[pivot.column] = self.pivots.len();
        self.pivots.push(pivot);
        true
    }

    /// Solves `A·x = b`. On intervals, it encloses the solutions for every `A` and `b`.
    pub(crate) fn solve(&mut self, b: &[T], x: &mut [T]) {
        let less_products = |start: T, row: &[(usize, T)], x: &[T]| {
            row.iter().fold(start, |sum, &(at, entry)| sum - entry * x[at])
        };
        self.by_step.clear();
        for (step, pivot) in self.pivots.iter().enumerate() {
            self.by_step.push(less_products(b[pivot.row], &self.lower[step], &self.by_step));
        }
        for (step, pivot) in self.pivots.iter().enumerate().rev() {
            x[pivot.column] = less_products(self.by_step[step], &self.upper[step], x) / pivot.value;
        }
    }
}

impl Elimination<f64> {
    /// Writes one row of the inverse: the multipliers of the rows that isolate `column`.
    pub(crate) fn inverse_row(&mut self, column: usize, multipliers: &mut [f64]) {
        let (steps, first) = (self.pivots.len(), self.step_of[column]);
        self.by_step.refill(steps, 0.0);
        self.by_step[first] = 1.0;
        // Far from the diagonal the entries decay, and subnormal ones would be slow.
        let flushed = |x: f64| if x.abs() < 1e-200 { 0.0 } else { x };
        for step in first..steps {
            let value = flushed(self.by_step[step] / self.pivots[step].value);
            self.by_step[step] = value;
            let row = self.upper[step].iter();
            row.for_each(|&(later, u)| self.by_step[self.step_of[later]] -= u * value);
        }
        for step in (0..steps).rev() {
            let value = flushed(self.by_step[step]);
            multipliers[self.pivots[step].row] = value;
            self.lower[step].iter().for_each(|&(earlier, m)| self.by_step[earlier] -= m * value);
        }
    }
}
