//! Shifts and scales a polyhedron for the simplex method, without its fixed columns and the rows that cannot
//! bind. Those that the basis needs stay.

use super::basis::{Basis, Status};
use super::simplex::Simplex;
use crate::Interval;
use crate::tuning::linear::scaling::{FAR, LEAST_ENTRY, LEAST_UNIT, NOISE};
use icp_core::bound::outer::{Outer, Row};
use icp_core::region::clamp;
use icp_interval::IntervalExt;
use icp_program::VecExt;

/// The greatest power of two up to a positive size. Scaling by it rounds nothing.
fn power_of_two(size: f64) -> f64 {
    f64::from_bits(size.clamp(1e-150, 1e150).to_bits() >> 52 << 52)
}

/// A cell as `origin + unit·column`.
#[derive(Clone, Copy)]
pub(super) struct Column {
    pub(super) cell: usize,
    origin: f64,
    pub(super) unit: f64,
}

impl Column {
    /// Wide bounds say little of a cell's usual size, so they count with their square root.
    fn new(cell: usize, x: Interval, origin: f64) -> Self {
        let finite = [x.lo(), x.hi()].map(|end| if end.is_finite() { end.abs() } else { 0.0 });
        let usual = origin.abs().max(finite[0].max(finite[1]).clamp(1.0, FAR).sqrt());
        let unit =
            if x.is_point() { 1.0 } else { x.span().max(LEAST_UNIT * origin.abs()).min(usual) };
        Self { cell, origin, unit: power_of_two(unit) }
    }

    /// An interval of the cell in the column's terms. Each end is finite.
    pub(super) fn scaled(self, x: Interval) -> [f64; 2] {
        [x.lo(), x.hi()].map(|end| ((end - self.origin) / self.unit).clamp(-FAR, FAR))
    }
}

/// A row of the polyhedron, times a factor.
pub(super) struct ScaledRow {
    pub(super) position: usize,
    pub(super) name: usize,
    pub(super) factor: f64,
    /// Whether its lower and its upper side are the row's own. One that is missing or far is put just beyond what
    /// the columns can reach.
    pub(super) is_stated: [bool; 2],
    slack: [f64; 2],
    status: Status,
}

#[derive(Default)]
pub(super) struct Scaling {
    /// For each cell, the position of its column, unless it is fixed or no row reads it.
    pub(super) column_of: Vec<Option<usize>>,
    pub(super) columns: Vec<Column>,
    pub(super) rows: Vec<ScaledRow>,
    /// For each cell, the point of its interval that is nearest to zero.
    pub(super) origin: Vec<f64>,
    entries: Vec<(usize, f64)>,
}

impl Scaling {
    /// Gives the simplex its matrix, its bounds and its start.
    pub(super) fn load(&mut self, simplex: &mut Simplex, outer: &Outer, basis: &Basis) {
        self.origin.assign(outer.bounds().iter().map(|&x| clamp(0.0, x)));
        self.column_of.refill(self.origin.len(), None);
        self.columns.clear();
        self.rows.clear();
        simplex.rows.clear();
        simplex.bounds.clear();
        for (position, row) in outer.rows().iter().enumerate() {
            let own = self.scale_row((position, row), outer, basis, &mut simplex.bounds);
            let Some(own) = own else { continue };
            let scaled = self.entries.iter().map(|&(at, entry)| (at, entry * own.factor));
            simplex.rows.push(scaled.filter(|own| own.1.abs() > LEAST_ENTRY));
            self.rows.push(own);
        }
        simplex.columns = simplex.rows.transposed(self.columns.len());
        simplex.bounds.extend(self.rows.iter().map(|row| row.slack));
        let statuses = self.columns.iter().map(|own| basis.of_column(own.cell));
        let statuses = statuses.chain(self.rows.iter().map(|row| row.status));
        let at_rest = |(&[lower, upper], status): (&[f64; 2], Status)| {
            let ends = if status == Status::Upper { [upper, lower] } else { [lower, upper] };
            ends.into_iter().find(|end| end.abs() < FAR).unwrap_or(0.0)
        };
        simplex.state.values.assign(simplex.bounds.iter().zip(statuses.clone()).map(at_rest));
        simplex.state.is_basic.assign(statuses.map(|status| status == Status::Basic));
        simplex.state.basic.clear();
    }

    /// Lists a row's entries in the columns, and adds those that are new, with their `bounds`.
    fn scale_row(
        &mut self,
        (position, row): (usize, &Row),
        outer: &Outer,
        basis: &Basis,
        bounds: &mut Vec<[f64; 2]>,
    ) -> Option<ScaledRow> {
        let (mut shift, mut size, mut greatest, mut reach) = (0.0, 0.0, 0.0_f64, [0.0; 2]);
        self.entries.clear();
        for &(cell, entry) in &row.entries {
            let (entry, x, origin) =
                (0.5 * (entry.lo() + entry.hi()), outer.bounds()[cell], self.origin[cell]);
            (shift, size) = (shift + entry * origin, size + (entry * origin).abs());
            if x.is_point() && basis.of_column(cell) != Status::Basic {
                continue;
            }
            let at = *self.column_of[cell].get_or_insert_with(|| {
                let column = Column::new(cell, x, origin);
                let [lower, upper] = column.scaled(x);
                // The level must stay basic, or the multipliers would say nothing.
                let room = f64::from(cell + 1 == outer.network().variables);
                bounds.push([(lower - room).max(-FAR), upper]);
                self.columns.push(column);
                bounds.len() - 1
            });
            let (entry, ends) = (entry * self.columns[at].unit, bounds[at]);
            let least = usize::from(entry < 0.0);
            reach = [reach[0] + entry * ends[least], reach[1] + entry * ends[1 - least]];
            greatest = if entry.abs() > greatest { entry.abs() } else { greatest };
            self.entries.push((at, entry));
        }
        let (status, factor) = (basis.of_row(row.name), power_of_two(greatest).recip());
        let [lower, upper] =
            [row.range.lo() - shift - NOISE * size, row.range.hi() - shift + NOISE * size];
        let is_idle = lower <= reach[0] && reach[1] <= upper && status == Status::Basic;
        (!is_idle && greatest > 0.0 && (size + greatest * FAR).is_finite()).then_some(())?;
        let (least, most) =
            (reach[0].min(upper) * factor - 1.0, reach[1].max(lower) * factor + 1.0);
        let slack = [-(upper * factor).min(most), -(lower * factor).max(least)];
        let is_stated = [lower * factor >= least, upper * factor <= most];
        Some(ScaledRow { position, name: row.name, factor, is_stated, slack, status })
    }
}
