//! The Hansen-Sengupta operator: Gauss-Seidel on a system preconditioned by its midpoint inverse.
//!
//! The inverse of a large sparse matrix is made a row at a time from its factors, and never stored.

use super::dense::Dense;
use super::{Elimination, Image, Matrix, Overhang};
use icp_interval::round::{UNDERFLOW, error_bound};
use icp_interval::{Backend, Interval, IntervalExt};
use icp_program::Lists;

/// Keeps the scaled pivots clear of underflow.
const LEAST_SCALE: f64 = 1e-100;

/// Entries of the inverse between looks at the clock.
const CLOCK_PERIOD: usize = 1 << 10;

/// Up to this size, or with more than one entry in this many, a matrix is treated as dense.
const DENSE: (usize, usize) = (32, 4);

/// A step is the last that pays if all else adds no more than this share to the width of `b`.
const SLIGHT: f64 = 0.01;

/// A midpoint and a radius.
pub(super) type Ball = [f64; 2];

#[derive(Clone)]
pub struct GaussSeidel {
    backend: Backend,
    factors: Elimination<f64>,
    dense: Dense,
    /// Each radius includes the rounding error that its midpoint can cause in a combination of rows.
    rows: Lists<(usize, Ball)>,
    multipliers: Vec<f64>,
    combined: Vec<Ball>,
    unknowns: Vec<Ball>,
    /// Whether the last image owes nearly all its width to that of `b`.
    pub has_converged: bool,
}

impl GaussSeidel {
    pub fn new(backend: Backend) -> Self {
        let (multipliers, combined, unknowns, has_converged) = Default::default();
        let (factors, dense, rows) = (Elimination::new(), Dense::default(), Lists::default());
        Self { backend, factors, dense, rows, multipliers, combined, unknowns, has_converged }
    }

    /// Narrows `x` around the solutions in it of `A·x = b`, for every `A` and `b` in the intervals.
    pub fn step(
        &mut self,
        (matrix, order): (&Matrix, &[usize]),
        b: &[Interval],
        x: &mut [Interval],
        overhang: Overhang,
        stop: &dyn Fn() -> bool,
    ) -> Image {
        let n = x.len();
        self.has_converged = false;
        // The unknowns may be in any units, so their widths must not count for or against a pivot.
        let widest = x.iter().map(|x| x.span()).fold(f64::MIN_POSITIVE, f64::max);
        self.factors.scales.clear();
        self.factors.scales.extend(x.iter().map(|x| (x.span() / widest).max(LEAST_SCALE)));
        // The right-hand side is column `n`, with the unknown −1.
        self.rows.clear();
        for (row, &b) in b.iter().enumerate() {
            let entries = matrix[row].iter().copied().chain([(n, b)]);
            self.rows.push(
                entries.map(|(column, a)| {
                    (column, [a.mid(), a.rad() + error_bound(n, a.mid().abs())])
                }),
            );
        }
        let is_dense = n <= DENSE.0 || DENSE.1 * matrix.total() > n * n;
        let regular = match is_dense {
            true => self.backend.vectorise(
                #[inline(always)]
                || self.dense.precondition(&self.rows, &mut self.factors.scales, stop),
            ),
            false => self.factors.factor(matrix, order, stop),
        };
        if !regular {
            return Image::Failed;
        }
        self.unknowns.clear();
        self.unknowns.extend(x.iter().map(|x| [x.mid(), x.rad()]).chain([[-1.0, 0.0]]));
        self.multipliers.resize(n, 0.0);

        let (mut inside, mut converged, period) = (true, true, CLOCK_PERIOD.div_ceil(n.max(1)));
        for (column, x) in x.iter_mut().enumerate() {
            if (column + 1) % period == 0 && stop() {
                return Image::Enclosing;
            }
            self.combined.clear();
            match is_dense {
                true => self.dense.row(column, &mut self.combined),
                false => self.combine_sparse(column),
            }
            let Some((diagonal, rest)) = self.isolate(column) else { return Image::Failed };
            let image = rest / diagonal;
            converged &= image.span() <= 2.0 * (1.0 + SLIGHT) * self.combined[n][1];
            inside &= !diagonal.contains(0.0) && image.is_interior(*x);
            *x = match overhang {
                Overhang::Clip if diagonal.contains(0.0) => rest.mul_rev(diagonal, *x),
                Overhang::Clip => image.intersection(*x),
                Overhang::Keep if diagonal.contains(0.0) => return Image::Failed,
                Overhang::Keep => image,
            };
            if x.is_empty() {
                return Image::Empty;
            }
            self.unknowns[column] = [x.mid(), x.rad()];
        }
        self.has_converged = converged;
        if inside { Image::Inside } else { Image::Enclosing }
    }

    /// Combines the rows so that about only one column is left.
    fn combine_sparse(&mut self, column: usize) {
        let n = self.multipliers.len();
        self.factors.inverse_row(column, &mut self.multipliers);
        self.combined.resize(n + 1, [0.0, UNDERFLOW]);
        for (row, &multiplier) in self.multipliers.iter().enumerate().filter(|(_, m)| **m != 0.0) {
            for &(other, [mid, radius]) in &self.rows[row] {
                let sum = &mut self.combined[other];
                *sum = [sum[0] + multiplier * mid, sum[1] + multiplier.abs() * radius];
            }
        }
    }

    /// Reads the combined row as `diagonal · x[column] = rest`.
    fn isolate(&mut self, column: usize) -> Option<(Interval, Interval)> {
        let n = self.multipliers.len();
        let diagonal = std::mem::take(&mut self.combined[column]);
        let (mut mid, mut radius, mut magnitude) = (0.0, 0.0, 0.0);
        for (&[a, a_radius], &[x, x_radius]) in self.combined.iter().zip(&self.unknowns) {
            mid -= a * x;
            magnitude += (a * x).abs();
            radius += a.abs() * x_radius + a_radius * (x.abs() + x_radius);
        }
        let enclose = |mid: f64, radius: f64, magnitude: f64| {
            let radius = radius + error_bound(2 * n + 4, radius + magnitude);
            (mid.is_finite() && radius.is_finite())
                .then(|| mid + Interval::between(-radius, radius))
        };
        enclose(diagonal[0], diagonal[1], 0.0).zip(enclose(mid, radius, magnitude))
    }
}
