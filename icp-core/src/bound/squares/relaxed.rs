//! Minimises the relaxation of a fit in floats, which guides and never proves.
//!
//! The relaxation lets each entry lie anywhere within its error, and gives each scale its greatest value.

use super::form::{NONE, Slopes, total};
use super::rows::{Row, Rows};
use crate::linear::cholesky::{self, dot};
use crate::region::clamp;
use crate::tuning::fit::{DAMPING, FAR_BELOW, HALVINGS, LARGEST, NEWTON_STEPS, SETTLED};
use icp_interval::{Interval, IntervalExt};
use icp_program::VecExt;
use std::array::from_fn;

/// One row of the relaxation at a point.
pub(super) struct Local {
    pub(super) numerator: f64,
    /// How far the errors of the entries can move the numerator.
    pub(super) error: f64,
    pub(super) scale: f64,
    /// The derivatives of the numerator in the offsets.
    pub(super) slopes: Slopes,
}

impl Local {
    /// The least numerator in size that the errors allow.
    fn excess(&self) -> f64 {
        (self.numerator.abs() - self.error).max(0.0).copysign(self.numerator)
    }

    /// The `y` for which `2·y·n − y²·s` touches `n²/s` here.
    pub(super) fn multiplier(&self) -> f64 {
        self.excess() / self.scale
    }
}

/// What a minimiser is wanted for.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Aim {
    /// A bound, which is to be compared with this cut.
    Bound(f64),
    /// A good point, for which the errors are ignored.
    #[default]
    Point,
}

/// A point of the relaxation, with the workspace that moves it.
#[derive(Clone, Default)]
pub(super) struct Relaxed {
    /// The linear variables, and then the offsets of the nonlinear ones.
    pub(super) unknowns: Vec<f64>,
    /// For each column, its coefficient, and the factor of its error with that factor's slope.
    coefficients: Vec<[f64; 3]>,
    offsets: Slopes,
    aim: Aim,
    gradient: Vec<f64>,
    matrix: Vec<f64>,
}

impl Relaxed {
    /// A start with this many unknowns.
    pub(super) fn at_zero(unknowns: usize) -> Self {
        Self { unknowns: vec![0.0; unknowns], ..Self::default() }
    }

    /// Moves to the nearest point within some bounds on the unknowns.
    fn move_to(&mut self, unknowns: &[f64], bounds: &[Interval], linear: usize) {
        let confined = unknowns.iter().zip(bounds).map(|(&at, &x)| clamp(at, x));
        self.unknowns = confined.map(|at| at.clamp(f64::MIN, f64::MAX)).collect();
        self.offsets = from_fn(|k| self.unknowns.get(linear + k).copied().unwrap_or(0.0));
        // An error counts with the size of its coefficient. Across zero, the secant of that is convex.
        let coefficient = |(&at, x): (&f64, &Interval)| match x.lo() < 0.0 && x.hi() > 0.0 {
            true if x.span().is_finite() => {
                let slope = (x.hi() + x.lo()) / x.span();
                [at, slope * at - 2.0 * x.lo() * (x.hi() / x.span()), slope]
            }
            true => [at, at.abs(), at.signum()],
            false => [at, at.abs(), x.mid().signum()],
        };
        self.coefficients.clear();
        self.coefficients.extend(self.unknowns[..linear].iter().zip(bounds).map(coefficient));
        self.coefficients.push([1.0, 1.0, 0.0]);
        if self.aim == Aim::Point {
            self.coefficients.iter_mut().for_each(|own| own[1..].fill(0.0));
        }
    }

    #[inline(always)]
    pub(super) fn local(&self, row: Row<'_>) -> Local {
        let (mut numerator, mut error, mut slopes) = (0.0, 0.0, NONE);
        for (entry, &[coefficient, size, _]) in row.entries().zip(&self.coefficients) {
            numerator += coefficient * entry.centre;
            error += size * entry.error;
            slopes = from_fn(|k| slopes[k] + coefficient * entry.slopes[k]);
        }
        let scale = row.scale();
        let scale = scale.centre + scale.error + self.along(scale.slopes);
        Local { numerator: numerator + self.along(&slopes), error, scale: scale.max(0.0), slopes }
    }

    #[inline(always)]
    fn along(&self, slopes: &Slopes) -> f64 {
        total(from_fn(|k| slopes[k] * self.offsets[k]))
    }

    /// Writes the derivatives of `n − y·s` in the unknowns, where the errors draw `n` toward zero.
    #[inline(always)]
    pub(super) fn derivatives(&self, row: Row<'_>, local: &Local, y: f64, line: &mut [f64]) {
        let (linear, offsets) = line.split_at_mut(self.coefficients.len() - 1);
        let sign = if y == 0.0 { 0.0 } else { y.signum() };
        for ((rate, entry), own) in linear.iter_mut().zip(row.entries()).zip(&self.coefficients) {
            *rate = entry.centre + self.along(entry.slopes) - sign * own[2] * entry.error;
        }
        for (k, rate) in offsets.iter_mut().enumerate() {
            *rate = local.slopes[k] - y * row.scale().slopes[k];
        }
    }

    /// The sum of the squares of the rows' errors here.
    pub(super) fn blur(&self, rows: &Rows) -> f64 {
        rows.tame().map(|row| self.local(row)).map(|own| own.error * own.error / own.scale).sum()
    }

    /// The value here. It leaves half the gradient, and half the matrix of Gauss and Newton.
    fn expand(&mut self, rows: &Rows) -> f64 {
        let size = self.unknowns.len();
        let (mut gradient, mut matrix) = (vec![0.0; size], std::mem::take(&mut self.matrix));
        let (mut value, mut line) = (0.0, vec![0.0; size]);
        matrix.refill(size * size, 0.0);
        for row in rows.tame() {
            let local = self.local(row);
            if local.excess() == 0.0 {
                continue;
            }
            let y = local.multiplier();
            value += y * local.excess();
            self.derivatives(row, &local, y, &mut line);
            gradient.iter_mut().zip(&line).for_each(|(sum, rate)| *sum += y * rate);
            let of_scale = gradient[rows.columns - 1..].iter_mut().zip(row.scale().slopes);
            of_scale.for_each(|(sum, slope)| *sum += 0.5 * y * y * slope);
            add_square(&mut matrix, local.scale.recip(), &line);
        }
        (self.gradient, self.matrix) = (gradient, matrix);
        if value.is_nan() { f64::INFINITY } else { value }
    }

    /// Descends within the bounds by Newton's steps, and returns the value.
    pub(super) fn minimise(&mut self, rows: &Rows, bounds: &[Interval], aim: Aim) -> f64 {
        let (linear, cut) = (rows.columns - 1, if let Aim::Bound(cut) = aim { cut } else { 0.0 });
        self.aim = aim;
        self.move_to(&self.unknowns.clone(), bounds, linear);
        let mut value = self.expand(rows);
        for _ in 0..NEWTON_STEPS {
            let (start, step) = (self.unknowns.clone(), self.step(bounds));
            let along = |length: f64| {
                Vec::from_iter(start.iter().zip(&step).map(|(at, by)| at + length * by))
            };
            let gain = -dot(&step, &self.gradient);
            if gain <= (SETTLED * value).max(FAR_BELOW * (cut.min(LARGEST) - value)) {
                self.move_to(&along(1.0), bounds, linear);
                return value - gain;
            }
            let lower = (0..HALVINGS).find_map(|halvings| {
                self.move_to(&along(0.5_f64.powi(halvings)), bounds, linear);
                Some(self.expand(rows)).filter(|&next| next < value)
            });
            let Some(lower) = lower else {
                self.move_to(&start, bounds, linear);
                break;
            };
            value = lower;
        }
        value
    }

    /// Minimises the quadratic model within the bounds, by an active set.
    fn step(&self, bounds: &[Interval]) -> Vec<f64> {
        let (size, at) = (self.unknowns.len(), &self.unknowns);
        let entry = |i: usize, j: usize| self.matrix[i.max(j) * size + i.min(j)];
        let rate = |i: usize, step: &[f64]| {
            self.gradient[i] + (0..size).map(|j| entry(i, j) * step[j]).sum::<f64>()
        };
        let room =
            |i: usize, way: f64| if way > 0.0 { bounds[i].hi() } else { bounds[i].lo() } - at[i];
        let can_fall =
            |i: usize, step: &[f64]| entry(i, i).is_normal() && room(i, -rate(i, step)) != step[i];
        let mut step = vec![0.0; size];
        let mut free = Vec::from_iter((0..size).filter(|&i| can_fall(i, &step)));
        let (mut matrix, mut factor) = (Vec::new(), Vec::new());
        for _ in 0..3 * size {
            matrix.clear();
            matrix.extend(free.iter().flat_map(|&i| free.iter().map(move |&j| entry(i, j))));
            matrix.iter_mut().step_by(free.len() + 1).for_each(|own| *own *= 1.0 + DAMPING);
            let mut way = Vec::from_iter(free.iter().map(|&i| -rate(i, &step)));
            if !cholesky::solve(&matrix, 0.0, &mut way, &mut factor) {
                break;
            }
            let reach =
                free.iter().zip(&way).map(|(&i, &way)| ((room(i, way) - step[i]) / way).abs());
            let blocked =
                reach.enumerate().filter(|own| own.1 < 1.0).min_by(|a, b| a.1.total_cmp(&b.1));
            let length = blocked.map_or(1.0, |own| own.1);
            free.iter().zip(&way).for_each(|(&i, way)| step[i] += length * way);
            if let Some((position, _)) = blocked {
                let i = free.remove(position);
                step[i] = room(i, way[position]);
            } else if let Some(i) = (0..size).find(|i| !free.contains(i) && can_fall(*i, &step)) {
                free.push(i);
            } else {
                break;
            }
        }
        step
    }
}

/// Adds `weight·line·lineᵀ` to the lower triangle of a matrix.
#[inline(always)]
pub(super) fn add_square(matrix: &mut [f64], weight: f64, line: &[f64]) {
    for (at, (row, own)) in matrix.chunks_exact_mut(line.len()).zip(line).enumerate() {
        let factor = weight * own;
        row[..=at].iter_mut().zip(line).for_each(|(sum, other)| *sum += factor * other);
    }
}
