//! Encloses the directions of some columns of constraints, toward infinity or at a hole.
//!
//! There the entries may overflow or all vanish, while their ratios have limits. The span of the columns
//! depends only on those ratios.

use super::expansion::{Anchor, Chart, Expander, round_near};
use super::exponentials::Exponentials;
use super::series::Logarithm;
use icp_interval::{Interval, IntervalExt};
use std::cell::Cell;

/// How one column is to be enclosed.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Column {
    /// As it is.
    Values,
    /// Divided by some positive number, which may vary with the point.
    Direction,
    /// Less its first entry, and then divided likewise.
    Differences,
}

impl Expander {
    /// The anchors about which a variable may be expanded on a box.
    pub(crate) fn anchors_of(variable: usize, x: Interval) -> impl Iterator<Item = Anchor> {
        let far = (x.mig() > 0.0).then_some(f64::INFINITY);
        let near = x.is_bounded().then(|| round_near(x)).filter(|at| at.fract() == 0.0);
        far.into_iter().chain(near).map(move |at| (variable, at))
    }

    /// Takes the constraints as a matrix, row by row. At each point of `x` where they are all defined, one of
    /// the results encloses it, with each column as it is asked for.
    pub(crate) fn matrices(
        &mut self,
        columns: &[Column],
        x: &[Interval],
        about: Anchor,
    ) -> Vec<Vec<Interval>> {
        let parts = Vec::from_iter(0..self.tape.cells);
        self.sweep_registers(&parts, x);
        let work = Cell::new(0);
        let charts = Self::charts(about, x[about.0], Logarithm::Large, &work);
        let matrix = |chart: &Chart<'_>| {
            self.expand(0, &parts, chart)?;
            let mut matrix =
                Vec::from_iter(self.tape.constraints.iter().map(|own| self.on_chart[own.cell]));
            for (at, &column) in columns.iter().enumerate().filter(|own| *own.1 != Column::Values) {
                let entries = matrix[at..].iter_mut().step_by(columns.len());
                entries
                    .zip(self.direction(at, columns.len(), column, chart))
                    .for_each(|(entry, own)| *entry = own);
            }
            Some(matrix)
        };
        let matrices = charts.iter().filter_map(matrix).collect();
        self.work += work.take();
        matrices
    }

    /// One column on the chart that was just expanded, divided by its largest term.
    fn direction(
        &self,
        at: usize,
        width: usize,
        column: Column,
        chart: &Chart<'_>,
    ) -> Vec<Interval> {
        let (scale, cells) = (chart.scale, self.tape.constraints[at..].iter().step_by(width));
        let first = match column {
            Column::Differences => self.series_of(self.tape.constraints[at].cell).negated(),
            _ => Exponentials::default(),
        };
        let entries = Vec::from_iter(cells.map(|own| scale.sum(&self.series_of(own.cell), &first)));
        let unit = scale.largest_term(&entries);
        let ratios = Vec::from_iter(entries.iter().map(|entry| scale.ratio(entry, &unit)));
        let sizes = ratios.iter().map(|ratio| ratio.mag()).filter(|size| size.is_normal());
        let size = sizes.reduce(f64::max).unwrap_or(1.0);
        ratios.into_iter().map(|ratio| ratio / size).collect()
    }
}
