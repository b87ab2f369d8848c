//! Rows that hold because some columns are whole: smaller coefficients, and mixed-integer rounding.

use super::{Outer, Row, at_most};
use crate::tuning::outer::{LEAST_FRACTION, NEGLIGIBLE_ENTRY};
use icp_interval::{Interval, IntervalExt};
use icp_program::{is_integer, is_number};

/// A column or a row's sum, as its distance `sign·(value − end)` from one end of its range.
#[derive(Clone, Copy)]
struct Distance {
    end: f64,
    sign: f64,
    is_whole: bool,
}

impl Distance {
    /// From the end that is nearer to `at`, if there is one.
    fn new(range: Interval, at: f64, is_whole: bool) -> Option<Self> {
        let (end, sign) =
            if at - range.lo() <= range.hi() - at { (range.lo(), 1.0) } else { (range.hi(), -1.0) };
        end.is_finite().then_some(Self { end, sign, is_whole: is_whole && end.fract() == 0.0 })
    }
}

impl Outer {
    /// An inequality with its large coefficients of whole columns cut down, if it has any. Once such a
    /// column is one off its worse end, the row holds all over the box with either coefficient.
    pub(super) fn tightened(&self, row: &Row) -> Option<Row> {
        let sign = match (row.range.lo().is_finite(), row.range.hi().is_finite()) {
            (false, true) => 1.0,
            (true, false) => -1.0,
            _ => return None,
        };
        let x = self.bounds();
        let is_open = |at: usize| {
            self.propagation.whole[at] && !x[at].is_point() && x[at] == x[at].integers()
        };
        row.entries.iter().any(|own| is_open(own.0)).then_some(())?;
        let sum = row.entries.iter().fold(Interval::ZERO, |sum, &(at, entry)| sum + entry * x[at]);
        let excess = ((sum - if sign > 0.0 { row.range.hi() } else { row.range.lo() }) * sign).hi();
        let is_large = |&(column, entry): &(usize, Interval)| {
            is_open(column) && excess > 0.0 && entry.mig() > excess
        };
        let mut row = row.entries.iter().any(is_large).then(|| row.clone())?;
        for (column, entry) in row.entries.iter_mut().filter(|own| is_large(own)) {
            let end =
                if (entry.hi() > 0.0) == (sign > 0.0) { x[*column].hi() } else { x[*column].lo() };
            let smaller = Interval::point(excess.copysign(entry.hi()));
            row.range -= (std::mem::replace(entry, smaller) - smaller) * end;
        }
        Some(row)
    }

    /// Combines some rows, and rounds the result about a point. With a row of a simplex tableau that is
    /// Gomory's mixed-integer cut. The cut is added if it `is_wanted`.
    pub fn round(
        &mut self,
        multipliers: &[(usize, f64)],
        point: &[f64],
        is_wanted: &dyn Fn(&Row) -> bool,
    ) {
        self.work += 2 * self.network.cells as u64;
        let cut = self.rounded(multipliers, point).filter(|cut| is_wanted(cut));
        cut.into_iter().for_each(|cut| self.add_cut(cut));
    }

    fn rounded(&self, multipliers: &[(usize, f64)], point: &[f64]) -> Option<Row> {
        let x = self.bounds();
        // At each solution, `Σ factor·distance` is at most `side`. A distance is never negative, so the
        // least of its factors will do.
        let (mut entries, mut side) = (vec![Interval::ZERO; x.len()], Interval::ZERO);
        let mut slacks = Vec::new();
        for &(at, y) in multipliers {
            let row = &self.rows[at];
            row.entries.iter().for_each(|&(column, entry)| entries[column] += entry * y);
            if is_number(row.range) {
                side += row.range * y;
                continue;
            }
            let is_whole = |&(column, entry): &(usize, Interval)| {
                self.propagation.whole[column] && is_integer(entry)
            };
            let own =
                Distance::new(row.range, row.activity(point), row.entries.iter().all(is_whole))?;
            side += Interval::point(own.end) * y;
            slacks.push((at, own, -y * own.sign));
        }
        let mut columns = Vec::new();
        for (column, &entry) in entries.iter().enumerate().filter(|own| *own.1 != Interval::ZERO) {
            let own = Distance::new(x[column], point[column], self.propagation.whole[column])?;
            side -= entry * own.end;
            columns.push((column, own, (entry * own.sign).lo()));
        }
        let floor = side.hi().floor();
        let fraction = (Interval::point(side.hi()) - floor).hi();
        (LEAST_FRACTION..=1.0 - LEAST_FRACTION).contains(&fraction).then_some(())?;
        let stretch = (Interval::ONE - fraction).recip();
        let rounded = |own: Distance, factor: f64| {
            let whole = if own.is_whole { factor.floor() } else { 0.0 };
            let rest = match own.is_whole {
                true => (Interval::point(factor) - whole - fraction).max(Interval::ZERO),
                false => Interval::point(factor.min(0.0)),
            };
            (rest * stretch + whole).lo() * own.sign
        };
        entries.fill(Interval::ZERO);
        let mut side = Interval::point(floor);
        for (column, own, factor) in columns {
            factor.is_finite().then_some(())?;
            entries[column] = rounded(own, factor).into();
            side += entries[column] * own.end;
        }
        for (at, own, factor) in slacks {
            let factor = Interval::point(rounded(own, factor));
            let row = &self.rows[at];
            row.entries.iter().for_each(|&(column, entry)| entries[column] += entry * factor);
            side += factor * own.end;
        }
        self.without_noise(&entries, at_most(side))
    }

    /// A row of these entries, with the terms that hardly vary moved into its range.
    fn without_noise(&self, entries: &[Interval], mut range: Interval) -> Option<Row> {
        let x = self.bounds();
        let change =
            |column: usize| entries[column].mag() * x[column].span().min(x[column].mig().max(1.0));
        let least = NEGLIGIBLE_ENTRY * (0..x.len()).map(change).fold(0.0, f64::max);
        let mut kept = Vec::new();
        for (column, &entry) in entries.iter().enumerate().filter(|own| *own.1 != Interval::ZERO) {
            let rest = range - entry * x[column];
            match change(column) <= least && rest != Interval::ENTIRE {
                true => range = rest,
                false => kept.push((column, entry)),
            }
        }
        self.row(&kept, range)
    }
}
