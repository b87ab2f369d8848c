//! Complex floats, eight at a time, and linear systems in them.
//!
//! Everything is `#[inline(always)]`, to be compiled with the caller's vector instructions. Nothing
//! is fused, so every processor computes the same bits.

use crate::tuning::algebra::tracker::BETTER_PIVOT;
use icp_interval::Backend;
use std::array::from_fn;
use std::ops::{Add, Mul, Sub};

pub(super) const LANES: usize = 8;

pub(super) type Reals = [f64; LANES];

/// The real and the imaginary part of one number.
pub(super) type Scalar = [f64; 2];

#[derive(Clone, Copy, Default)]
#[repr(align(64))]
pub(super) struct Complex {
    re: Reals,
    im: Reals,
}

/// `from_fn` is not always inlined into code with other instructions.
#[inline(always)]
pub(super) fn each(lane: impl Fn(usize) -> f64) -> Reals {
    let mut all = [0.0; LANES];
    for (at, entry) in all.iter_mut().enumerate() {
        *entry = lane(at);
    }
    all
}

impl Complex {
    pub(super) const ZERO: Self = Self { re: [0.0; LANES], im: [0.0; LANES] };
    pub(super) const ONE: Self = Self { re: [1.0; LANES], im: [0.0; LANES] };

    #[inline(always)]
    pub(super) fn splat([re, im]: Scalar) -> Self {
        Self { re: [re; LANES], im: [im; LANES] }
    }

    pub(super) fn gather(lane: impl Fn(usize) -> Scalar) -> Self {
        Self { re: from_fn(|at| lane(at)[0]), im: from_fn(|at| lane(at)[1]) }
    }

    #[inline(always)]
    pub(super) fn lane(&self, lane: usize) -> Scalar {
        [self.re[lane], self.im[lane]]
    }

    #[inline(always)]
    pub(super) fn set_lane(&mut self, lane: usize, value: Scalar) {
        [self.re[lane], self.im[lane]] = value;
    }

    #[inline(always)]
    pub(super) fn scaled(self, factors: Reals) -> Self {
        Self { re: each(|l| self.re[l] * factors[l]), im: each(|l| self.im[l] * factors[l]) }
    }

    #[inline(always)]
    pub(super) fn squared_modulus(self) -> Reals {
        each(|l| self.re[l] * self.re[l] + self.im[l] * self.im[l])
    }

    /// At least the modulus, but for one rounding.
    #[inline(always)]
    pub(super) fn size(self) -> Reals {
        each(|l| self.re[l].abs() + self.im[l].abs())
    }

    #[inline(always)]
    fn recip(self) -> Self {
        let squared = self.squared_modulus();
        Self { re: self.re, im: each(|l| -self.im[l]) }.scaled(each(|l| 1.0 / squared[l]))
    }

    /// `self` in the lanes where `chosen` is positive.
    #[inline(always)]
    pub(super) fn or_else(self, chosen: Reals, other: Self) -> Self {
        let pick = |a: Reals, b: Reals| each(|l| if chosen[l] > 0.0 { a[l] } else { b[l] });
        Self { re: pick(self.re, other.re), im: pick(self.im, other.im) }
    }
}

impl Add for Complex {
    type Output = Self;
    #[inline(always)]
    fn add(self, b: Self) -> Self {
        Self { re: each(|l| self.re[l] + b.re[l]), im: each(|l| self.im[l] + b.im[l]) }
    }
}

impl Sub for Complex {
    type Output = Self;
    #[inline(always)]
    fn sub(self, b: Self) -> Self {
        Self { re: each(|l| self.re[l] - b.re[l]), im: each(|l| self.im[l] - b.im[l]) }
    }
}

impl Mul for Complex {
    type Output = Self;
    #[inline(always)]
    fn mul(self, b: Self) -> Self {
        Self {
            re: each(|l| self.re[l] * b.re[l] - self.im[l] * b.im[l]),
            im: each(|l| self.re[l] * b.im[l] + self.im[l] * b.re[l]),
        }
    }
}

impl Mul<f64> for Complex {
    type Output = Self;
    #[inline(always)]
    fn mul(self, factor: f64) -> Self {
        self.scaled([factor; LANES])
    }
}

/// A square matrix in each lane, with some right-hand sides after each row.
#[derive(Clone)]
pub(super) struct Augmented {
    backend: Backend,
    size: usize,
    stride: usize,
    entries: Vec<Complex>,
}

impl Augmented {
    pub(super) fn new(backend: Backend, size: usize, sides: usize) -> Self {
        let stride = size + sides;
        Self { backend, size, stride, entries: vec![Complex::ZERO; size * stride] }
    }

    #[inline(always)]
    pub(super) fn row(&self, row: usize) -> &[Complex] {
        &self.entries[row * self.stride..][..self.stride]
    }

    #[inline(always)]
    pub(super) fn row_mut(&mut self, row: usize) -> &mut [Complex] {
        &mut self.entries[row * self.stride..][..self.stride]
    }

    /// Replaces each right-hand side by its solution, which is not finite where there is none.
    #[inline(never)]
    pub(super) fn solve(&mut self) {
        self.backend.vectorise(
            #[inline(always)]
            || self.eliminate(),
        );
    }

    #[inline(always)]
    fn eliminate(&mut self) {
        let (size, stride) = (self.size, self.stride);
        for column in 0..size {
            self.choose_pivots(column);
            let (pivot, below) = self.entries[column * stride..].split_at_mut(stride);
            let (reciprocal, pivot) = (pivot[column].recip(), &mut pivot[column + 1..]);
            for entry in pivot.iter_mut() {
                *entry = *entry * reciprocal;
            }
            for row in below.chunks_exact_mut(stride) {
                let factor = row[column];
                if factor.size() != [0.0; LANES] {
                    subtract_multiple(&mut row[column + 1..], factor, pivot);
                }
            }
        }
        for column in (1..size).rev() {
            let (above, solved) = self.entries.split_at_mut(column * stride);
            for row in above.chunks_exact_mut(stride) {
                let factor = row[column];
                subtract_multiple(&mut row[size..], factor, &solved[size..stride]);
            }
        }
    }

    /// Each lane needs rows of its own exchanged, which is slow, so a fair pivot is kept.
    #[inline(always)]
    fn choose_pivots(&mut self, column: usize) {
        let stride = self.stride;
        let own = self.entries[column * stride + column].squared_modulus();
        let (mut best, mut best_row) = (each(|l| own[l] * BETTER_PIVOT), [0.0; LANES]);
        for row in column + 1..self.size {
            let other = self.entries[row * stride + column].squared_modulus();
            best_row = each(|l| if other[l] > best[l] { row as f64 } else { best_row[l] });
            best = each(|l| if other[l] > best[l] { other[l] } else { best[l] });
        }
        if best_row == [0.0; LANES] {
            return;
        }
        for (lane, row) in best_row.into_iter().enumerate().filter(|&(_, row)| row > 0.0) {
            let (upper, lower) = self.entries.split_at_mut(row as usize * stride);
            for (a, b) in upper[column * stride..].iter_mut().zip(&mut lower[..stride]).skip(column)
            {
                std::mem::swap(&mut a.re[lane], &mut b.re[lane]);
                std::mem::swap(&mut a.im[lane], &mut b.im[lane]);
            }
        }
    }
}

#[inline(always)]
pub(super) fn subtract_multiple(row: &mut [Complex], factor: Complex, other: &[Complex]) {
    for (entry, &other) in row.iter_mut().zip(other) {
        *entry = *entry - factor * other;
    }
}
