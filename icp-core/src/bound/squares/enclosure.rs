//! What is known of a fit's unknowns and its sum, and what each row alone shows of them.

use super::rows::{Row, Rows};
use crate::region::Refuted;
use icp_interval::{Interval, IntervalExt};

/// Holds the unknowns and the sum of squares at each point that is wanted. The top of the sum is the *cut*.
pub(super) struct Enclosure {
    /// The linear variables, and then the offsets of the nonlinear ones.
    pub(super) unknowns: Vec<Interval>,
    pub(super) sum: Interval,
}

pub(super) fn narrow(x: &mut Interval, to: Interval) -> Result<(), Refuted> {
    *x = x.intersection(to);
    if x.is_empty() { Err(Refuted) } else { Ok(()) }
}

impl Enclosure {
    pub(super) fn raise(&mut self, least: f64) -> Result<(), Refuted> {
        narrow(&mut self.sum, Interval::new(least.min(f64::MAX), f64::INFINITY))
    }

    /// Takes each row by the ranges of its entries. No square exceeds what the others leave of the cut.
    pub(super) fn narrow_by_rows(&mut self, rows: &Rows) -> Result<(), Refuted> {
        let mut coefficients = [&self.unknowns[..rows.columns - 1], &[Interval::ONE]].concat();
        let least = Vec::from_iter(rows.all().map(|row| least_square(row, &coefficients)));
        let total: Interval = least.iter().map(|&own| Interval::point(own)).sum();
        self.raise(total.lo())?;
        let spare = Interval::new(0.0, self.sum.hi()) - total;
        let mut before = vec![Interval::ZERO; rows.columns + 1];
        for (row, least) in rows.all().zip(least) {
            let numerator = ((spare + least) * row.scale().range).sqrt() * Interval::UNIT;
            narrow_addends(row, numerator, &mut coefficients, &mut before)?;
        }
        self.unknowns[..rows.columns - 1].copy_from_slice(&coefficients[..rows.columns - 1]);
        Ok(())
    }
}

fn least_square(row: Row<'_>, coefficients: &[Interval]) -> f64 {
    let numerator: Interval = row.entries().zip(coefficients).map(|(own, &a)| own.range * a).sum();
    if numerator.contains(0.0) { 0.0 } else { (numerator.sqr() / row.scale().range).lo().max(0.0) }
}

/// Keeps the coefficients with which a row's addends can sum to a number in `total`. The workspace `before`
/// gets the sum of the addends before each column.
fn narrow_addends(
    row: Row<'_>,
    mut total: Interval,
    coefficients: &mut [Interval],
    before: &mut [Interval],
) -> Result<(), Refuted> {
    for (column, entry) in row.entries().enumerate() {
        before[column + 1] = before[column] + entry.range * coefficients[column];
    }
    for ((entry, a), &before) in row.entries().zip(coefficients).zip(&*before).rev() {
        let (allowed, own) = (total - before, entry.range * *a);
        if !own.is_subset(allowed) {
            narrow(a, allowed.mul_rev(entry.range, *a))?;
        }
        total -= own;
    }
    Ok(())
}
