//! The rows of a fit on one box, as affine forms.

use super::fit::Fit;
use super::form::{Form, NONE};
use crate::region::Refuted;
use crate::tuning::fit::{FEWEST_ROWS, LARGEST, SAMPLE_RATIO};
use icp_interval::{Interval, IntervalExt};
use icp_program::{Program, Sort};

/// The forms of the entries and the scales.
pub(super) struct Rows {
    forms: Vec<Form>,
    /// For each row, the positions of its forms: the entries, and then the scale.
    cells: Vec<u32>,
    /// The entries in a row.
    pub(super) columns: usize,
    /// The rows whose forms are of a size that floats can work with. Leaving out the others only lowers
    /// the sum.
    tame: Vec<u32>,
    samples: Vec<Sample>,
    /// How many of the first rows are evaluated on the box at hand.
    evaluated: usize,
    /// The evaluations of a row so far.
    pub(super) work: u64,
}

/// Some of the first rows, with the cells that they need beyond those of the smaller samples.
struct Sample {
    rows: usize,
    cells: Vec<usize>,
    /// The set of the variables that have changed since the forms of those cells were made.
    stale: u64,
}

/// The sizes of ever larger samples of some rows, of which the last has all, and the rows in the order in which
/// the samples take them.
fn draw(rows: usize, unknowns: usize) -> (Vec<usize>, Vec<u32>) {
    let smaller =
        |&size: &usize| Some(size / SAMPLE_RATIO).filter(|&own| own >= FEWEST_ROWS * unknowns);
    let mut sizes = Vec::from_iter(std::iter::successors(Some(rows), smaller));
    sizes.reverse();
    // Multiples of the golden ratio spread each sample evenly, and in step with no period of the data.
    let mut order = Vec::from_iter(0..rows as u32);
    order.order_by_key(|row| row.wrapping_mul(0x9E37_79B9));
    // What each sample adds is then put in the order of memory.
    for (&start, &end) in std::iter::once(&0).chain(&sizes).zip(&sizes) {
        order[start..end].sort_unstable();
    }
    (sizes, order)
}

/// Finds what the samples of these `sizes` need. Each row has `width` of the `cells`.
fn samples(program: &Program, cells: &[u32], width: usize, sizes: &[usize]) -> Vec<Sample> {
    let mut is_known = vec![false; program.cells];
    let sample = |&rows: &usize| {
        let roots = Vec::from_iter(cells[..rows * width].iter().map(|&cell| cell as usize));
        let mut cells = program.ancestors(&roots);
        cells.retain(|&cell| {
            cell >= program.first_varying && !std::mem::replace(&mut is_known[cell], true)
        });
        Sample { rows, cells, stale: u64::MAX }
    };
    sizes.iter().map(sample).collect()
}

/// One residual, whose square is that of its numerator over its scale.
#[derive(Clone, Copy)]
pub(super) struct Row<'a> {
    forms: &'a [Form],
    cells: &'a [u32],
}

impl<'a> Row<'a> {
    #[inline(always)]
    pub(super) fn entries(self) -> impl DoubleEndedIterator<Item = &'a Form> + ExactSizeIterator {
        self.cells[..self.cells.len() - 1].iter().map(|&cell| &self.forms[cell as usize])
    }

    #[inline(always)]
    pub(super) fn scale(self) -> &'a Form {
        &self.forms[self.cells[self.cells.len() - 1] as usize]
    }

    pub(super) fn is_tame(self) -> bool {
        let is_moderate = |form: &Form| form.range.mag() < LARGEST;
        self.entries().all(is_moderate)
            && is_moderate(self.scale())
            && self.scale().range.hi() > LARGEST.recip()
    }
}

impl Rows {
    /// Makes the workspace for a fit, with the forms of its constants.
    pub(super) fn new(fit: &Fit) -> Self {
        let (program, columns) = (&fit.program, fit.linear.len() + 1);
        let mut forms = vec![Form::flat(Interval::ENTIRE, NONE); program.cells];
        for cell in program.first_node..program.first_varying {
            forms[cell] = Form::of(program.node(cell), &forms);
        }
        let width = columns + 1;
        let (sizes, order) = draw(program.constraints.len() / width, columns + fit.nonlinear.len());
        let entries =
            order.iter().flat_map(|&row| &program.constraints[row as usize * width..][..width]);
        let cells = Vec::from_iter(entries.map(|entry| entry.cell as u32));
        let samples = samples(program, &cells, width, &sizes);
        Self { forms, cells, columns, samples, evaluated: 0, tame: Vec::new(), work: 0 }
    }

    /// The rows of a matrix of intervals, each with this many entries and then its scale.
    pub(super) fn of_intervals(matrix: &[Interval], columns: usize) -> Self {
        let forms = matrix.iter().map(|&entry| Form::flat(entry, NONE)).collect();
        let cells = (0..matrix.len() as u32).collect();
        let mut rows = Self {
            forms,
            cells,
            columns,
            samples: Vec::new(),
            evaluated: 0,
            tame: Vec::new(),
            work: 0,
        };
        rows.include(rows.total());
        rows
    }

    /// Turns to a box, on which no row is evaluated yet.
    pub(super) fn begin(&mut self, fit: &Fit, x: &[Interval]) {
        for (position, &variable) in fit.nonlinear.iter().enumerate() {
            if self.forms[variable].range != x[variable] {
                self.samples.iter_mut().for_each(|sample| sample.stale |= 1 << variable);
            }
            self.forms[variable] = Form::variable(position, x[variable]);
        }
        self.evaluated = 0;
        self.tame.clear();
    }

    /// Evaluates the next sample. It fails if some cell is defined nowhere, since then the objective is not.
    pub(super) fn extend(&mut self, fit: &Fit) -> Result<(), Refuted> {
        let sample = self.samples.iter_mut().find(|own| own.rows > self.evaluated);
        let Some(sample) = sample else { return Ok(()) };
        for &cell in sample.cells.iter().filter(|&&cell| fit.reads[cell] & sample.stale != 0) {
            self.forms[cell] = Form::of(fit.program.node(cell), &self.forms);
            if self.forms[cell].range.is_empty() {
                return Err(Refuted);
            }
        }
        sample.stale = 0;
        let rows = sample.rows;
        self.work += (rows - self.evaluated) as u64;
        self.include(rows);
        Ok(())
    }

    /// Counts this many of the first rows as evaluated.
    fn include(&mut self, rows: usize) {
        let before = std::mem::replace(&mut self.evaluated, rows);
        let tame = self.all().enumerate().skip(before).filter(|(_, row)| row.is_tame());
        let tame = Vec::from_iter(tame.map(|(number, _)| number as u32));
        self.tame.extend(tame);
    }

    /// The number of rows, whether they are evaluated or not.
    pub(super) fn total(&self) -> usize {
        self.cells.len() / (self.columns + 1)
    }

    /// The share of the rows that each sample has.
    pub(super) fn shares(&self) -> Vec<f64> {
        self.samples.iter().map(|sample| sample.rows as f64 / self.total() as f64).collect()
    }

    /// The share of the rows that are evaluated.
    pub(super) fn share(&self) -> f64 {
        self.evaluated as f64 / self.total() as f64
    }

    /// Whether all the rows that are evaluated are tame.
    pub(super) fn are_tame(&self) -> bool {
        self.tame.len() == self.evaluated
    }

    /// The form of a nonlinear variable, by its number in the block.
    pub(super) fn variable(&self, variable: usize) -> &Form {
        &self.forms[variable]
    }

    pub(super) fn all(&self) -> impl ExactSizeIterator<Item = Row<'_>> {
        self.cells
            .chunks_exact(self.columns + 1)
            .take(self.evaluated)
            .map(|cells| Row { forms: &self.forms, cells })
    }

    pub(super) fn tame(&self) -> impl ExactSizeIterator<Item = Row<'_>> {
        let width = self.columns + 1;
        let cells = move |&row: &u32| &self.cells[row as usize * width..][..width];
        self.tame.iter().map(cells).map(|cells| Row { forms: &self.forms, cells })
    }
}
