//! The Hansen-Sengupta operator: Gauss-Seidel on a system preconditioned by its midpoint inverse.
//!
//! The inverse of a large sparse matrix is made a row at a time from its factors, and never stored.

use super::dense::Dense;
use super::{Elimination, Image, Matrix, Overhang};
use crate::alarm::Alarm;
use crate::budget::Budget;
use crate::tuning::algebra::linear::{DENSE_RATIO, DENSE_SIZE, SLIGHT};
use icp_interval::{Backend, Interval, IntervalExt, Rounded};
use icp_program::{Lists, VecExt};

/// Keeps the scaled pivots clear of underflow.
const LEAST_SCALE: f64 = 1e-100;

/// A midpoint and a radius.
pub(super) type Ball = [f64; 2];

/// An entry of a system of `n` rows. Its radius has room for the rounding of any linear combination
/// of the rows, which can then be taken in plain floats.
#[inline]
fn with_room(entry: Interval, n: usize) -> Ball {
    [entry.mid(), Rounded::exact(entry.mid()).after(n).radius(Rounded::exact(entry.rad()))]
}

/// The radius from which a combination starts, which covers its underflow.
#[inline]
pub(super) fn least_radius() -> f64 {
    Rounded::exact(0.0).error()
}

pub(crate) struct GaussSeidel {
    pub(crate) backend: Backend,
    factors: Elimination<f64>,
    dense: Dense,
    /// The system, with each entry made by `with_room`.
    rows: Lists<(usize, Ball)>,
    multipliers: Vec<f64>,
    combined: Vec<Ball>,
    unknowns: Vec<Ball>,
    /// Whether the last image owes nearly all its width to that of `b`.
    pub(crate) has_converged: bool,
}

impl GaussSeidel {
    pub(crate) fn new(backend: Backend) -> Self {
        let (multipliers, combined, unknowns, has_converged) = Default::default();
        let (factors, dense, rows) = (Elimination::new(), Dense::default(), Lists::default());
        Self { backend, factors, dense, rows, multipliers, combined, unknowns, has_converged }
    }

    /// Narrows `x` around the solutions in it of `A·x = b`, for every `A` and `b` in the intervals.
    pub(crate) fn step(
        &mut self,
        (matrix, order): (&Matrix, &[usize]),
        b: &[Interval],
        x: &mut [Interval],
        overhang: Overhang,
        alarm: &Alarm,
    ) -> Image {
        let n = x.len();
        self.has_converged = false;
        // The unknowns may be in any units, so their widths must not count for or against a pivot.
        let widest = x.iter().map(|x| x.span()).fold(f64::MIN_POSITIVE, f64::max);
        self.factors.scales.assign(x.iter().map(|x| (x.span() / widest).max(LEAST_SCALE)));
        // The right-hand side is column `n`, with the unknown −1.
        self.rows.clear();
        for (row, &b) in b.iter().enumerate() {
            let entries = matrix[row].iter().copied().chain([(n, b)]);
            self.rows.push(entries.map(|(column, entry)| (column, with_room(entry, n))));
        }
        let is_dense = n <= DENSE_SIZE || DENSE_RATIO * matrix.total() > n * n;
        let regular = match is_dense {
            true => self.backend.vectorise(
                #[inline(always)]
                || self.dense.precondition(&self.rows, &mut self.factors.scales, alarm),
            ),
            false => self.factors.factor(matrix, order, alarm),
        };
        if !regular {
            return Image::Failed;
        }
        self.unknowns.assign(x.iter().map(|x| [x.mid(), x.rad()]).chain([[-1.0, 0.0]]));
        self.multipliers.resize(n, 0.0);

        let (mut inside, mut converged, mut clock) = (true, true, Budget::clock());
        for (column, x) in x.iter_mut().enumerate() {
            // Each entry of the inverse takes some 16 units of work to make and to apply.
            if clock.tick(16 * n as u64) && alarm.has_rung() {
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
        self.combined.resize(n + 1, [0.0, least_radius()]);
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
        let [diagonal, diagonal_radius] = std::mem::take(&mut self.combined[column]);
        let (mut sum, mut spread) = (Rounded::exact(0.0), 0.0);
        for (&[a, a_radius], &[x, x_radius]) in self.combined.iter().zip(&self.unknowns) {
            sum = Rounded::exact(a).mul_add(Rounded::exact(x), sum);
            spread += a.abs() * x_radius + a_radius * (x.abs() + x_radius);
        }
        let radius = sum.radius(Rounded::positive(spread, 2 * n + 4));
        let enclose = |mid: f64, radius: f64| {
            (mid.is_finite() && radius.is_finite())
                .then(|| mid + Interval::between(-radius, radius))
        };
        enclose(diagonal, diagonal_radius).zip(enclose(-sum.value(), radius))
    }
}
