//! Bounds a polyhedron that lies in no known box.
//!
//! The simplex needs a box. So each point is divided by its largest coordinate, or by a *reach* if
//! that is greater, which puts it in the unit cube and moves each bound of a row toward zero. If the
//! divided rows keep strictly inside the cube, the divisor was always the reach.

use super::Simplex;
use crate::alarm::Alarm;
use crate::tuning::contraction::polyhedral::{REACH, ROUNDS};
use icp_interval::{Interval, IntervalExt};
use icp_program::Sort;

/// `Σ coefficient · column` lies in `range`.
pub(crate) struct Slab {
    pub(crate) entries: Vec<(usize, Interval)>,
    pub(crate) range: Interval,
}

/// Encloses each column of the points that lie in all the slabs and in `hull`, and narrows `hull`.
/// A coefficient must be bounded, and no slab may have a column twice.
pub(crate) fn enclose(mut slabs: Vec<Slab>, hull: &mut [Interval], alarm: &Alarm) {
    join_parallel(&mut slabs);
    for _ in 0..ROUNDS {
        let mut largest = vec![0.0_f64; hull.len()];
        for &(column, coefficient) in slabs.iter().flat_map(|slab| &slab.entries) {
            largest[column] = largest[column].max(coefficient.mag());
        }
        let columns = Vec::from_iter((0..hull.len()).filter(|&column| largest[column] > 0.0));
        let units = Vec::from_iter(largest.iter().map(|size| size.recip().clamp(1e-100, 1e100)));
        let slab = |&at: &usize| Slab { entries: vec![(at, Interval::ONE)], range: hull[at] };
        let own =
            Vec::from_iter(columns.iter().map(slab).filter(|own| own.range != Interval::ENTIRE));
        let faces = Vec::from_iter(slabs.iter().chain(&own).map(|slab| slab.scaled(&units)));
        let reach = REACH * faces.iter().map(Slab::distance).fold(1.0, f64::max);
        let Some(cube) = divided(&faces, &columns, reach, alarm) else { return };

        let escapes = |column: usize| {
            columns.binary_search(&column).is_ok_and(|place| cube[place].mag() >= 1.0)
        };
        if !columns.iter().any(|&column| escapes(column)) {
            for (&column, &share) in columns.iter().zip(&cube) {
                hull[column] = hull[column].intersection(share * reach * units[column]);
            }
            return;
        }
        slabs.retain(|slab| !slab.entries.iter().any(|&(column, _)| escapes(column)));
    }
}

/// Makes one slab of the two sides of `a <= sum <= b`. Rows that repeat lead the simplex to pivot on
/// rounding errors.
///
/// The true coefficients of the two may differ within their intervals. But the sum's enclosure meets
/// both ranges, so if those meet too, some coefficients put it in both.
fn join_parallel(slabs: &mut Vec<Slab>) {
    for slab in slabs.iter_mut() {
        if slab.entries.first().is_some_and(|(_, entry)| entry.mid() < 0.0) {
            slab.entries.iter_mut().for_each(|(_, entry)| *entry = -*entry);
            slab.range = -slab.range;
        }
    }
    let key = |&(column, entry): &(usize, Interval)| (column, entry.mig().to_bits());
    slabs.order_by(|a, b| a.entries.iter().map(key).cmp(b.entries.iter().map(key)));
    slabs.dedup_by(|next, kept| {
        let joins = next.entries == kept.entries && next.range.meets(kept.range);
        if joins {
            kept.range = kept.range.intersection(next.range);
        }
        joins
    });
}

impl Slab {
    /// The slab in the units of its columns, with entries of about 1 in all, and widened to hold the origin.
    fn scaled(&self, units: &[f64]) -> Self {
        let sizes = self.entries.iter().map(|&(column, entry)| entry.mag() * units[column]);
        let scale = sizes.sum::<f64>().recip().clamp(1e-100, 1e100);
        let scaled = |&(column, entry): &(usize, Interval)| (column, entry * units[column] * scale);
        let range = (self.range * scale).hull(Interval::ZERO);
        Self { entries: self.entries.iter().map(scaled).collect(), range }
    }

    fn distance(&self) -> f64 {
        let ends = [-self.range.lo(), self.range.hi()].into_iter();
        ends.filter(|end| (REACH * end).is_finite()).fold(0.0, f64::max)
    }
}

/// Encloses the divided points, for each of the `columns`.
fn divided(faces: &[Slab], columns: &[usize], reach: f64, alarm: &Alarm) -> Option<Vec<Interval>> {
    if columns.is_empty() || faces.len() < columns.len() {
        return None;
    }
    let (mut simplex, mut row) = (Simplex::default(), vec![0.0; columns.len()]);
    simplex.reset(columns.len());
    for face in faces {
        row.fill(0.0);
        let (mut range, mut natural) = (face.range / reach, Interval::ZERO);
        for &(column, entry) in &face.entries {
            let Ok(place) = columns.binary_search(&column) else { continue };
            row[place] = entry.mid();
            range += Interval::UNIT * entry.rad();
            natural += Interval::UNIT * entry.mid();
        }
        let range = range.intersection(natural);
        if natural.mag() <= 2.0 {
            simplex.add_row(&row, range.mid(), range.rad());
        }
    }
    simplex.start();
    let mut enclose = |place: usize| {
        (!alarm.has_rung()).then_some(())?;
        (0..2).try_for_each(|side| simplex.tighten(place, side).ok().map(|_| ()))?;
        let [lower, upper] = simplex.bounds(place);
        Some(Interval::between(lower, upper))
    };
    (0..columns.len()).map(&mut enclose).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn slab(coefficients: &[f64], range: impl Into<Interval>) -> Slab {
        let entries = coefficients.iter().map(|&entry| Interval::point(entry)).enumerate();
        Slab {
            entries: entries.filter(|(_, entry)| entry.mag() > 0.0).collect(),
            range: range.into(),
        }
    }

    fn hull_of(slabs: Vec<Slab>, columns: usize) -> Vec<Interval> {
        let mut hull = vec![Interval::ENTIRE; columns];
        enclose(slabs, &mut hull, &Alarm::default());
        hull
    }

    #[test]
    fn a_triangle_is_bounded_beside_a_column_that_is_not() {
        let triangle =
            [slab(&[1.0, 1e6], ..=4.0), slab(&[1.0, -1e6], ..=2.0), slab(&[-2.0, 1e6], ..=1.0)];
        let slabs = triangle.into_iter().chain([slab(&[1.0, 0.0, 1.0], ..=0.0)]).collect();
        let hull = hull_of(slabs, 3);
        assert!(hull[0].is_bounded() && hull[1].is_bounded() && hull[2] == Interval::ENTIRE);
        for [x, y] in [[3.0, 1e-6], [1.0, 3e-6], [-3.0, -5e-6]] {
            assert!(hull[0].contains(x) && hull[1].contains(y));
        }
    }

    #[test]
    fn a_sliver_keeps_its_far_corners() {
        for bits in 1..52 {
            let tilt = 0.5_f64.powi(bits);
            let slabs = vec![slab(&[1.0, 1.0], -1.0..=1.0), slab(&[1.0, 1.0 + tilt], -1.0..=1.0)];
            let hull = hull_of(slabs, 2);
            assert!(hull[1].contains(2.0 / tilt) && hull[1].contains(-2.0 / tilt), "{bits}");
            assert!(bits > 20 || hull[1].is_bounded(), "{bits}");
        }
    }
}
