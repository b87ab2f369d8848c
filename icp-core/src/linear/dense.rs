//! A system times its midpoint inverse, in dense arrays whose loops vectorise.
//!
//! The loops are `#[inline(always)]`, to be compiled with the caller's vector instructions.

use super::seidel::{Ball, least_radius};
use crate::alarm::Alarm;
use crate::budget::Budget;
use icp_program::{Lists, VecExt};

const LANES: usize = 4;

/// Lines are padded to whole blocks, so that no loop has a remainder.
type Block = [f64; LANES];

#[derive(Default)]
pub(super) struct Dense {
    size: usize,
    /// The number of blocks in a line.
    stride: usize,
    /// The transposed matrix, and then the transposed inverse.
    inverse: Vec<Block>,
    exchanges: Vec<usize>,
    scratch: Vec<Block>,
    /// The midpoints and the radii of the preconditioned system, column by column.
    mids: Vec<Block>,
    radii: Vec<Block>,
}

#[inline(always)]
pub(super) fn add_multiple<const N: usize>(sum: &mut [[f64; N]], factor: f64, line: &[[f64; N]]) {
    for (sum, line) in sum.iter_mut().zip(line) {
        let (mut block, line) = (*sum, *line);
        for lane in 0..N {
            block[lane] += factor * line[lane];
        }
        *sum = block;
    }
}

impl Dense {
    /// Takes a square matrix with one more column, and the size of each unknown. Returns false if it
    /// seems singular, or is stopped.
    #[inline(always)]
    pub(super) fn precondition(
        &mut self,
        rows: &Lists<(usize, Ball)>,
        scales: &mut [f64],
        alarm: &Alarm,
    ) -> bool {
        let size = rows.len();
        let stride = size.div_ceil(LANES).max(1);
        // The multiply-adds of a step vectorise, so that some 64 of them make a unit of work.
        let (mut clock, work) = (Budget::clock(), (size * size / 64) as u64);
        let mut is_stopped = || clock.tick(work) && alarm.has_rung();
        (self.size, self.stride) = (size, stride);
        self.inverse.refill(size * stride, [0.0; LANES]);
        self.scratch.refill(stride, [0.0; LANES]);
        for row in 0..size {
            for &(column, [mid, _]) in rows[row].iter().filter(|entry| entry.0 < size) {
                self.inverse[column * stride..].as_flattened_mut()[row] = mid;
            }
        }
        self.exchanges.clear();
        for step in 0..size {
            if is_stopped() || !self.eliminate(step, scales) {
                return false;
            }
        }
        for (step, &other) in self.exchanges.iter().enumerate().rev() {
            for line in self.inverse.chunks_exact_mut(stride) {
                line.as_flattened_mut().swap(step, other);
            }
        }

        self.mids.refill((size + 1) * stride, [0.0; LANES]);
        self.radii.refill((size + 1) * stride, [least_radius(); LANES]);
        for (row, multipliers) in self.inverse.chunks_exact(stride).enumerate() {
            for (sizes, block) in self.scratch.iter_mut().zip(multipliers) {
                *sizes = block.map(f64::abs);
            }
            for &(column, [mid, radius]) in &rows[row] {
                add_multiple(&mut self.mids[column * stride..], mid, multipliers);
                add_multiple(&mut self.radii[column * stride..], radius, &self.scratch);
            }
            if is_stopped() {
                return false;
            }
        }
        true
    }

    /// One step of Gauss-Jordan in place. A pivot is the largest entry left in one equation.
    #[inline(always)]
    fn eliminate(&mut self, step: usize, scales: &mut [f64]) -> bool {
        let (stride, block, lane) = (self.stride, step / LANES, step % LANES);
        let (mut best, mut heaviest) = (step, 0.0);
        for (line, scale) in scales.iter().enumerate().skip(step) {
            let weight = self.inverse[line * stride + block][lane].abs() * scale;
            if weight >= heaviest {
                (best, heaviest) = (line, weight);
            }
        }
        let reciprocal = self.inverse[best * stride + block][lane].recip();
        if !reciprocal.is_finite() {
            return false;
        }
        self.exchanges.push(best);
        scales.swap(step, best);
        self.inverse[best * stride + block][lane] = 1.0;
        for (at, pivots) in self.scratch.iter_mut().enumerate() {
            *pivots = self.inverse[best * stride + at].map(|entry| entry * reciprocal);
            self.inverse[best * stride + at] = self.inverse[step * stride + at];
        }
        // Multiplying by these clears the pivot's column without a store to one lane, which the
        // next load of the block would have to wait for.
        let keep: Block = std::array::from_fn(|other| f64::from(u8::from(other != lane)));
        for line in self.inverse.chunks_exact_mut(stride) {
            let (entries, factor) = (line[block], line[block][lane]);
            if factor != 0.0 {
                line[block] = std::array::from_fn(|lane| entries[lane] * keep[lane]);
                add_multiple(line, -factor, &self.scratch);
            }
        }
        self.inverse[step * stride..][..stride].copy_from_slice(&self.scratch);
        true
    }

    /// The row of the product that isolates one unknown.
    #[inline]
    pub(super) fn row(&self, unknown: usize, out: &mut Vec<Ball>) {
        let (block, lane) = (unknown / LANES, unknown % LANES);
        for at in (0..=self.size).map(|column| column * self.stride + block) {
            out.push([self.mids[at][lane], self.radii[at][lane]]);
        }
    }
}
