//! Turns the multipliers of a linear program into bounds, as Neumaier and Shcherbina do.
//!
//! Any combination of the rows is an inequality that every solution satisfies. Propagating it gives the
//! program's bound, the refutation of an infeasible one, and the tightening by reduced costs.

use super::Outer;
use crate::region::{Refuted, Region};
use icp_interval::{Interval, IntervalExt, VAST};
use icp_program::{over, times};

/// `Σ entries[j]·x[j] >= least`, for some real in each entry.
struct Surrogate {
    entries: Vec<Interval>,
    least: Interval,
}

impl Outer {
    /// Narrows the box by the rows, each times its multiplier. `aim` is the column that the multipliers are
    /// meant to bound. No solution is lost, since each satisfies every row.
    pub fn certify(
        &mut self,
        region: &mut Region,
        multipliers: &[(usize, f64)],
        aim: usize,
    ) -> Result<(), Refuted> {
        region.check(self.stamp);
        let mut weights = vec![Interval::ZERO; self.rows.len()];
        let mut sum =
            Surrogate { entries: vec![Interval::ZERO; self.network.cells], least: 0.0.into() };
        for &(at, y) in multipliers {
            let row = &self.rows[at];
            if y.is_finite() && (row.range * y).lo().is_finite() {
                weights[at] += Interval::point(y);
                self.combine(&mut sum, at, y.into());
                self.work += row.entries.len() as u64;
            }
        }
        self.cancel_unbounded(&mut sum, &mut weights, aim);
        for (row, &weight) in self.rows.iter().zip(&weights).filter(|own| *own.1 != Interval::ZERO)
        {
            sum.least += row.range * weight;
        }
        self.propagate(&sum)?;
        region.narrow_all(self.flat.intervals())
    }

    fn combine(&self, sum: &mut Surrogate, row: usize, weight: Interval) {
        for &(column, entry) in &self.rows[row].entries {
            // No rounding error is small against a column with no bound, so its products are kept exact.
            let is_vast = self.bounds()[column].mag() > VAST;
            sum.entries[column] += if is_vast { times(entry, weight) } else { entry * weight };
        }
    }

    /// Makes the entries of vast columns exactly zero, as far as rows can be found that hold one each. Some
    /// real in the interval that is added to such a row's weight cancels the entry.
    fn cancel_unbounded(&self, sum: &mut Surrogate, weights: &mut [Interval], aim: usize) {
        let (x, entries) = (self.bounds(), &sum.entries);
        let is_harmful = |column: usize| {
            let end = if entries[column].hi() > 0.0 { x[column].hi() } else { 0.0 };
            let other = if entries[column].lo() < 0.0 { x[column].lo() } else { 0.0 };
            end.max(-other) > VAST && column != aim
        };
        if !(0..x.len()).any(is_harmful) {
            return;
        }
        let is_exposed =
            |column: usize| entries[column] == Interval::ZERO && x[column].mag() > VAST;
        let mut is_open = Vec::from_iter((0..x.len()).map(|at| is_harmful(at) || is_exposed(at)));
        let is_usable =
            |&row: &usize| weights[row] != Interval::ZERO || self.rows[row].range.is_bounded();
        let (mut rows, mut order) =
            (Vec::from_iter((0..weights.len()).filter(is_usable)), Vec::new());
        loop {
            let before = order.len();
            rows.retain(|&row| {
                let mut open = self.rows[row].entries.iter().filter(|own| is_open[own.0]);
                match (open.next(), open.next()) {
                    (Some(&(column, entry)), None) if !entry.contains(0.0) => {
                        is_open[column] = false;
                        order.push((row, column, entry));
                        false
                    }
                    (first, _) => first.is_some(),
                }
            });
            if order.len() == before {
                break;
            }
        }
        // In this order, no row holds a column that has been cancelled already.
        for (row, column, entry) in order.into_iter().rev() {
            if sum.entries[column] != Interval::ZERO {
                let change = -over(sum.entries[column], entry);
                self.combine(sum, row, change);
                weights[row] += change;
                sum.entries[column] = Interval::ZERO;
            }
        }
    }

    /// No term can be less than what the others leave of the least sum, when they are at their greatest.
    fn propagate(&mut self, sum: &Surrogate) -> Result<(), Refuted> {
        let cells = &mut self.flat.cells;
        let columns =
            Vec::from_iter((0..cells.len()).filter(|&at| sum.entries[at] != Interval::ZERO));
        let (mut after, mut total) = (Vec::with_capacity(columns.len()), Interval::ZERO);
        for &column in columns.iter().rev() {
            after.push(total);
            total += sum.entries[column] * cells[column];
        }
        self.work += 4 * columns.len() as u64;
        if total.is_empty() || sum.least.is_empty() {
            return Ok(());
        } else if total.hi() < sum.least.lo() {
            return Err(Refuted);
        }
        let mut left = super::at_least(sum.least);
        for (&column, &after) in columns.iter().zip(after.iter().rev()) {
            let (entry, x) = (sum.entries[column], cells[column]);
            let (term, allowed) = (entry * x, left - after);
            left -= term;
            if allowed.lo() > term.lo() {
                let x = allowed.mul_rev(entry, x);
                cells[column] = if self.propagation.whole[column] { x.integers() } else { x };
                (!cells[column].is_empty()).then_some(()).ok_or(Refuted)?;
            }
        }
        Ok(())
    }
}
