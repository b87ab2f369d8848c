//! Brings the rows of a matrix to an ordinary size, so that their multipliers do not overflow.

use super::Matrix;
use crate::tuning::algebra::linear::ORDINARY_ROW;

/// The rows that have been scaled, each with its factor. A row times any positive number has the same
/// solutions, so long as its side is multiplied too.
#[derive(Default)]
pub(crate) struct RowScales {
    factors: Vec<(usize, f64)>,
    is_balanced: bool,
}

impl RowScales {
    /// Starts on another matrix.
    pub(crate) fn clear(&mut self) {
        self.factors.clear();
        self.is_balanced = false;
    }

    /// Scales each row that is far from 1 in size, unless that has been done. Pivots are chosen within
    /// a row, so the others would gain nothing.
    pub(crate) fn balance(&mut self, matrix: &mut Matrix) {
        if std::mem::replace(&mut self.is_balanced, true) {
            return;
        }
        let mut start = 0;
        for row in 0..matrix.len() {
            let end = start + matrix[row].len();
            let entries = &mut matrix.entries_mut()[std::mem::replace(&mut start, end)..end];
            let size = entries.iter().map(|(_, entry)| entry.mag()).fold(0.0, f64::max);
            if size.is_normal() && !ORDINARY_ROW.contains(&size) {
                entries.iter_mut().for_each(|(_, entry)| *entry = *entry * size.recip());
                self.factors.push((row, size.recip()));
            }
        }
    }

    /// Scales the sides as their rows were.
    pub(crate) fn apply<T: Copy>(&self, sides: &mut [T], times: fn(T, f64) -> T) {
        self.factors.iter().for_each(|&(row, factor)| sides[row] = times(sides[row], factor));
    }
}
