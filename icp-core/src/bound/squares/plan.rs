//! The order in which the rows of a fit are evaluated, and where their forms are kept. All threads share it.
//!
//! Forms take most of the memory of a large fit. So constant entries are kept once and without slopes, and a cell
//! that only leads to others gives its slot up after its last reader.

use super::fit::{Fit, reads};
use super::form::Fixed;
use crate::tuning::fit::{FEWEST_ROWS, SAMPLE_RATIO};
use icp_interval::Interval;
use icp_program::{Program, Sort};

/// It stands for no sample, and for no last reader.
const NEVER: u32 = u32::MAX;

/// A member that is no variable. It is stale only in a new workspace, so that the constants are evaluated once.
const AT_FIRST: u64 = 1 << 63;

pub(super) struct Plan {
    /// The forms of the cells before the varying ones, for the entries that are constants. Their slots follow
    /// those of a workspace.
    pub(super) fixed: Vec<Fixed>,
    /// The *slot* in a workspace of each variable, and of each cell that a sample evaluates.
    pub(super) slots: Vec<u32>,
    /// The number of slots in a workspace. Its first are those of the variables.
    pub(super) room: usize,
    /// For each row, the slots of its forms: the entries, and then the scale.
    pub(super) entries: Vec<u32>,
    /// The entries in a row.
    pub(super) columns: usize,
    pub(super) samples: Vec<Sample>,
}

/// Some of the first rows.
pub(super) struct Sample {
    pub(super) rows: usize,
    /// The cells that they need beyond those of the smaller samples, in ascending order. Each has the set of the
    /// variables that it reads, with [`AT_FIRST`].
    pub(super) cells: Vec<(u32, u64)>,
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

/// Finds what the samples of these `sizes` need. Each row has `width` of the `entries`, which are cells.
fn samples(program: &Program, entries: &[u32], width: usize, sizes: &[usize]) -> Vec<Sample> {
    let (mut first, reads) = (vec![NEVER; program.cells], reads(program));
    for (sample, &rows) in sizes.iter().enumerate().rev() {
        let cells = entries[..rows * width].iter().map(|&cell| cell as usize);
        cells.filter(|&cell| program.varies(cell)).for_each(|cell| first[cell] = sample as u32);
    }
    for cell in (program.first_node..program.cells).rev() {
        program.node(cell).inputs().for_each(|input| first[input] = first[input].min(first[cell]));
    }
    let sample = |(sample, &rows): (u32, &usize)| {
        let cells = (program.first_node..program.cells).filter(|&cell| first[cell] == sample);
        Sample { rows, cells: cells.map(|cell| (cell as u32, reads[cell] | AT_FIRST)).collect() }
    };
    (0..).zip(sizes).map(sample).collect()
}

/// For each cell, the reader after which its form is not needed, unless it must be kept. It must if it is an
/// entry, or if some reader may be evaluated without it: in another sample, or when another variable has changed.
fn last_readers(program: &Program, entries: &[u32], samples: &[Sample]) -> Vec<u32> {
    let (mut last, mut occasions) = (vec![0; program.cells], vec![None; program.cells]);
    for (number, sample) in (0_u32..).zip(samples) {
        for &(cell, reads) in &sample.cells {
            occasions[cell as usize] = Some((number, reads));
            for input in program.node(cell as usize).inputs() {
                let is_together = occasions[input] == occasions[cell as usize];
                last[input] = last[input].max(if is_together { cell } else { NEVER });
            }
        }
    }
    entries.iter().for_each(|&cell| last[cell as usize] = NEVER);
    last
}

/// Returns the slot of each cell, and how many a workspace needs.
fn allot(program: &Program, mut last: Vec<u32>, samples: &[Sample]) -> (Vec<u32>, usize) {
    let mut slots = Vec::from_iter(0..program.cells as u32);
    let (mut next, mut free) = (program.variables as u32, Vec::new());
    for &(cell, _) in samples.iter().flat_map(|sample| &sample.cells) {
        // A form that is kept outlasts the evaluations of other cells, so it shares its slot with none.
        let reused = (last[cell as usize] != NEVER).then(|| free.pop()).flatten();
        slots[cell as usize] = reused.unwrap_or(next);
        next += u32::from(reused.is_none());
        for input in program.node(cell as usize).inputs() {
            if last[input] == cell {
                last[input] = NEVER;
                free.push(slots[input]);
            }
        }
    }
    (slots, next as usize)
}

impl Plan {
    pub(super) fn new(fit: &Fit) -> Self {
        let (program, columns) = (&fit.program, fit.linear.len() + 1);
        let width = columns + 1;
        let (sizes, order) = draw(program.constraints.len() / width, columns + fit.nonlinear.len());
        let rows =
            order.iter().flat_map(|&row| &program.constraints[row as usize * width..][..width]);
        let mut entries = Vec::from_iter(rows.map(|entry| entry.cell as u32));
        let samples = samples(program, &entries, width, &sizes);
        let (slots, room) = allot(program, last_readers(program, &entries, &samples), &samples);
        let mut constants = vec![Interval::ENTIRE; program.first_node];
        for cell in program.first_node..program.first_varying {
            constants.push(program.node(cell).exact_value(&constants));
        }
        let is_constant = |cell: u32| !program.varies(cell as usize);
        let slot = |cell| if is_constant(cell) { room as u32 + cell } else { slots[cell as usize] };
        entries.iter_mut().for_each(|entry| *entry = slot(*entry));
        let fixed = constants.into_iter().map(Fixed::new).collect();
        Self { fixed, slots, room, entries, columns, samples }
    }

    /// The rows of a matrix of intervals, each with this many entries and then its scale.
    pub(super) fn of_intervals(matrix: &[Interval], columns: usize) -> Self {
        Self {
            fixed: matrix.iter().map(|&entry| Fixed::new(entry)).collect(),
            slots: Vec::new(),
            room: 0,
            entries: (0..matrix.len() as u32).collect(),
            columns,
            samples: Vec::new(),
        }
    }
}
