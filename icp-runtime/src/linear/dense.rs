//! A system times its midpoint inverse, in dense arrays whose loops vectorise.

use super::seidel::Ball;
use crate::model::Lists;
use icp_interval::round::UNDERFLOW;

/// Multiply-adds between looks at the clock.
const CLOCK_PERIOD: usize = 1 << 20;

#[derive(Clone, Default)]
pub(super) struct Dense {
    size: usize,
    /// The transposed matrix, and then the transposed inverse.
    inverse: Vec<f64>,
    exchanges: Vec<usize>,
    pivot_row: Vec<f64>,
    /// The product, column by column.
    mids: Vec<f64>,
    radii: Vec<f64>,
}

#[inline]
fn add_multiple(sum: &mut [f64], factor: f64, row: &[f64]) {
    sum.iter_mut().zip(row).for_each(|(sum, entry)| *sum += factor * entry);
}

impl Dense {
    /// Takes a square matrix with one more column, and the size of each unknown. Returns false if it
    /// seems singular, or is stopped.
    pub(super) fn precondition(
        &mut self,
        rows: &Lists<(usize, Ball)>,
        scales: &mut [f64],
        stop: &dyn Fn() -> bool,
    ) -> bool {
        let size = rows.len();
        let period = CLOCK_PERIOD.div_ceil(size * size + 1);
        let is_stopped = |step: usize| (step + 1).is_multiple_of(period) && stop();
        self.size = size;
        self.inverse.clear();
        self.inverse.resize(size * size, 0.0);
        for row in 0..size {
            for &(column, [mid, _]) in rows[row].iter().filter(|entry| entry.0 < size) {
                self.inverse[column * size + row] = mid;
            }
        }
        self.exchanges.clear();
        if !(0..size).all(|step| !is_stopped(step) && self.eliminate(step, scales)) {
            return false;
        }
        for (step, &other) in self.exchanges.iter().enumerate().rev() {
            self.inverse.chunks_exact_mut(size).for_each(|row| row.swap(step, other));
        }

        self.mids.clear();
        self.mids.resize(size * (size + 1), 0.0);
        self.radii.clear();
        self.radii.resize(size * (size + 1), UNDERFLOW);
        for row in 0..size {
            let multipliers = &self.inverse[row * size..][..size];
            self.pivot_row.clear();
            self.pivot_row.extend(multipliers.iter().map(|multiplier| multiplier.abs()));
            for &(column, [mid, radius]) in &rows[row] {
                add_multiple(&mut self.mids[column * size..], mid, multipliers);
                add_multiple(&mut self.radii[column * size..], radius, &self.pivot_row);
            }
            if is_stopped(row) {
                return false;
            }
        }
        true
    }

    /// One step of Gauss-Jordan in place. A pivot is the largest entry left in one equation.
    fn eliminate(&mut self, step: usize, scales: &mut [f64]) -> bool {
        let size = self.size;
        let weight = |row: &usize| self.inverse[row * size + step].abs() * scales[*row];
        let best = (step..size).max_by(|a, b| weight(a).total_cmp(&weight(b))).unwrap_or(step);
        let reciprocal = self.inverse[best * size + step].recip();
        if !reciprocal.is_finite() {
            return false;
        }
        self.exchanges.push(best);
        scales.swap(step, best);
        self.inverse[best * size + step] = 1.0;
        self.pivot_row.clear();
        self.pivot_row.extend(self.inverse[best * size..][..size].iter().map(|x| x * reciprocal));
        self.inverse.copy_within(step * size..(step + 1) * size, best * size);
        for row in self.inverse.chunks_exact_mut(size) {
            let factor = std::mem::take(&mut row[step]);
            if factor != 0.0 {
                add_multiple(row, -factor, &self.pivot_row);
            }
        }
        self.inverse[step * size..][..size].copy_from_slice(&self.pivot_row);
        true
    }

    /// The row of the product that isolates one unknown.
    pub(super) fn row(&self, unknown: usize) -> impl Iterator<Item = Ball> {
        let entries = self.mids[unknown..].iter().zip(&self.radii[unknown..]);
        entries.step_by(self.size).map(|(&mid, &radius)| [mid, radius])
    }
}
