//! Bounds a fit where its linear variables have no bounds: toward infinity, and where a column vanishes or
//! becomes constant.
//!
//! Dividing a column by a positive number only multiplies its coefficient, and adding a constant to it only
//! shifts the coefficient of a constant column. With those coefficients free, neither raises the least sum.

use super::dual::tighten;
use super::enclosure::Enclosure;
use super::fit::Fit;
use super::relaxed::Relaxed;
use super::rows::Rows;
use crate::region::Refuted;
use crate::symbolic::{Column, Expander};
use crate::tuning::fit::MOST_EXPANDED;
use icp_interval::{Interval, IntervalExt, Op, Unary};
use icp_program::{Builder, Instance, Linear, Network, Program};
use std::sync::Arc;

/// The series of one fit's rows, and how each column of them is enclosed.
pub(super) struct Limits {
    expander: Expander,
    columns: Vec<Column>,
    rows: usize,
}

/// The rows of a fit, or an even sample of them, with each scale that varies divided into the entries.
fn with_constant_scales(program: &Program, width: usize) -> Program {
    let rows = program.constraints.chunks_exact(width);
    let step = rows.len().div_ceil(MOST_EXPANDED);
    let program = &program.restricted_to(&Vec::from_iter(rows.step_by(step).flatten().copied()));
    let (mut builder, mut entries) =
        (Builder::with_cells(program, program.cells), program.constraints.clone());
    for row in entries.chunks_exact_mut(width).filter(|row| program.varies(row[width - 1].cell)) {
        let root = builder.op(Op::Unary(Unary::Sqrt, row[width - 1].cell)) as usize;
        row.iter_mut()
            .for_each(|entry| entry.cell = builder.op(Op::Divide(entry.cell, root)) as usize);
        row[width - 1].cell = builder.sum(Linear::constant(Interval::ONE)) as usize;
    }
    builder.finish_unbounded(entries)
}

impl Limits {
    /// Returns `None` if the fit is too large for series.
    pub(super) fn new(fit: &Fit) -> Option<Self> {
        let width = fit.linear.len() + 2;
        let network = Network::of(with_constant_scales(&fit.program, width));
        let instance = Arc::new(Instance::new(&network, &[]));
        let cells = |at: usize| network.constraints[at..].iter().step_by(width).map(|own| own.cell);
        let varies = |at: usize| cells(at).any(|cell| network.varies(cell));
        let is_constant = |at: usize| {
            let first = network.constraints[at].cell;
            !varies(at)
                && cells(at).all(|cell| cell == first)
                && instance.blank_cells()[first].mig() > 0.0
        };
        let has_constant = (0..fit.linear.len()).any(is_constant);
        let column = |at: usize| match at < fit.linear.len() && varies(at) {
            true if has_constant => Column::Differences,
            true => Column::Direction,
            false => Column::Values,
        };
        Some(Self {
            columns: (0..width).map(column).collect(),
            rows: network.constraints.len() / width,
            expander: Expander::new(&instance)?,
        })
    }

    /// The operations of its series so far, for each row.
    pub(super) fn work(&self) -> f64 {
        self.expander.work as f64 / self.rows as f64
    }

    /// Raises the sum by series in each nonlinear variable, and fails if that takes it above the cut. At each
    /// point one of the matrices holds the rows, so the hull of their sums holds the sum.
    pub(super) fn bound(
        &mut self,
        fit: &Fit,
        x: &[Interval],
        sum: &mut Interval,
    ) -> Result<(), Refuted> {
        let mut tightest = Vec::new();
        for anchor in fit.nonlinear.iter().flat_map(|&v| Expander::anchors_of(v, x[v])) {
            let mut matrices = self.expander.matrices(&self.columns, x, anchor);
            matrices.iter_mut().for_each(|matrix| self.mend(matrix, &tightest));
            let sums = matrices.iter().filter_map(|matrix| self.sum(fit, matrix, x, *sum).ok());
            *sum = sums.reduce(Interval::hull).ok_or(Refuted)?;
            if let [only] = &mut matrices[..] {
                tightest = std::mem::take(only);
            }
        }
        Ok(())
    }

    /// Takes each column that is narrower in a matrix that holds on the whole box. The columns are scaled
    /// apart, so each may have been expanded in a variable of its own.
    fn mend(&self, matrix: &mut [Interval], other: &[Interval]) {
        let width = self.columns.len();
        for at in 0..width.min(other.len()) {
            let blur =
                |own: &[Interval]| own[at..].iter().step_by(width).map(|x| x.span()).sum::<f64>();
            if blur(other) < blur(matrix) {
                (at..matrix.len()).step_by(width).for_each(|entry| matrix[entry] = other[entry]);
            }
        }
    }

    /// What is left of the `sum` where the rows lie in a `matrix`.
    fn sum(
        &self,
        fit: &Fit,
        matrix: &[Interval],
        x: &[Interval],
        sum: Interval,
    ) -> Result<Interval, Refuted> {
        let (width, is_shifted) = (self.columns.len(), self.columns.contains(&Column::Differences));
        let coefficient = |(at, &variable): (usize, &usize)| match self.columns[at] {
            _ if matrix[at..].iter().step_by(width).all(|&own| own == Interval::ZERO) => {
                Interval::ZERO
            }
            Column::Values if is_shifted => Interval::ENTIRE,
            Column::Values => x[variable],
            _ => x[variable] * Interval::NON_NEGATIVE,
        };
        let mut x =
            Enclosure { unknowns: fit.linear.iter().enumerate().map(coefficient).collect(), sum };
        let rows = Rows::of_intervals(matrix, width - 1);
        x.narrow_by_rows(&rows)?;
        tighten(&rows, &mut Relaxed::at_zero(width - 2), &mut x)?;
        Ok(x.sum)
    }
}
