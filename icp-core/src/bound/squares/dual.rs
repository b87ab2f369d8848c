//! What multipliers prove of a fit. They come from floats, and any give a true result.
//!
//! For any `y`, `n²/s = 2·y·n − y²·s + (n − y·s)²/s`. Summed over the rows, the first part is nearly linear
//! in the unknowns, and its least value bounds the sum. What that leaves below the cut is the *spare*. The
//! last part cannot exceed it, which confines the unknowns to an ellipsoid.

use super::enclosure::{Enclosure, narrow};
use super::projection::{Projection, enclose};
use super::relaxed::{Aim, Relaxed, add_square};
use super::rows::Rows;
use crate::linear::cholesky::{self, dot};
use crate::region::Refuted;
use crate::tuning::fit::{DAMPING, ROUNDS, SHRUNK, SWEEPS, WORTH_NARROWING};
use icp_interval::{Interval, IntervalExt, Rounded};

/// Raises the sum and narrows the unknowns, and returns the value of the relaxation. Narrower linear variables
/// make for smaller errors, so it goes round while they shrink.
pub(super) fn tighten(rows: &Rows, point: &mut Relaxed, x: &mut Enclosure) -> Result<f64, Refuted> {
    let mut value = 0.0;
    for _ in 0..ROUNDS {
        let before = x.unknowns[..rows.columns - 1].to_vec();
        value = point.minimise(rows, &x.unknowns, Aim::Bound(rows.share() * x.sum.hi()));
        let dual = Dual::new(rows, point);
        let least = dual.bound(x)?;
        dual.narrow(x, least)?;
        dual.bound(x)?;
        if !x.unknowns.iter().zip(before).any(|(x, before)| x.span() < SHRUNK * before.span()) {
            break;
        }
    }
    Ok(value)
}

/// The multipliers of the tame rows at a point of the relaxation.
struct Dual<'a> {
    rows: &'a Rows,
    point: &'a Relaxed,
    y: Vec<f64>,
    /// The sum of `2·y·n − y²·s`.
    tangent: Projection,
}

impl<'a> Dual<'a> {
    fn new(rows: &'a Rows, point: &'a Relaxed) -> Self {
        let multiplier = |row| Some(point.local(row).multiplier()).filter(|y| (y * y).is_finite());
        let y = Vec::from_iter(rows.tame().map(|row| multiplier(row).unwrap_or(0.0)));
        let multipliers = Vec::from_iter(y.iter().map(|&y| (2.0 * y, Interval::point(y).sqr())));
        Self { rows, point, tangent: Projection::new(rows, &multipliers), y }
    }

    /// Raises the sum to the least value of the tangent, and returns that.
    fn bound(&self, x: &mut Enclosure) -> Result<f64, Refuted> {
        let least = self.tangent.least(&x.unknowns);
        x.raise(least).map(|()| least)
    }

    /// Narrows the unknowns to where the sum can be at most the cut. The tangent is at least `least`.
    fn narrow(&self, x: &mut Enclosure, least: f64) -> Result<(), Refuted> {
        let (linear, cut) = (self.rows.columns - 1, x.sum.hi());
        if !cut.is_finite() {
            return Ok(());
        }
        // Where the tangent may be negative, multipliers of zero leave less to spare.
        let zeros = vec![0.0; self.y.len()];
        let (y, least) = if least > 0.0 { (&self.y, least) } else { (&zeros, 0.0) };
        let spare = Interval::point(cut) - least;
        let mut origin = self.point.unknowns.clone();
        origin[linear..].fill(0.0);
        let mut moves = Vec::from_iter(x.unknowns.iter().zip(&origin).map(|(&x, &at)| x - at));
        let equation = |(unknown, z): (usize, Vec<f64>)| {
            let (projection, target) = self.project(&z, y, spare);
            (unknown, projection.equation(target, &origin, &x.unknowns))
        };
        let equations = Vec::from_iter(self.directions(x, y, spare.hi()).into_iter().map(equation));
        enclose(&equations, linear, &mut moves)?;
        for _ in 0..SWEEPS {
            equations.iter().try_for_each(|(unknown, own)| own.narrow(*unknown, &mut moves))?;
        }
        let below = Interval::new(f64::NEG_INFINITY, cut);
        let tangent = self.tangent.equation(below, &origin, &x.unknowns);
        (0..moves.len()).try_for_each(|unknown| tangent.narrow(unknown, &mut moves))?;
        let moved = moves.into_iter().zip(origin).map(|(by, at)| by + at);
        x.unknowns.iter_mut().zip(moved).try_for_each(|(x, to)| narrow(x, to))
    }

    /// The sum of `z·(n − y·s)`, with its range by the inequality of Cauchy and Schwarz.
    fn project(&self, z: &[f64], y: &[f64], spare: Interval) -> (Projection, Interval) {
        let mut length = Rounded::exact(0.0);
        for (row, &z) in self.rows.tame().zip(z) {
            let (z, scale) = (Rounded::exact(z), Rounded::exact(row.scale().range.hi()));
            length = (z * z).mul_add(scale, length);
        }
        let length = Interval::new(0.0, length.upper().min(f64::INFINITY));
        let multipliers =
            Vec::from_iter(z.iter().zip(y).map(|(&z, &y)| (z, Interval::point(z) * y)));
        (Projection::new(self.rows, &multipliers), (length * spare).sqrt() * Interval::UNIT)
    }

    /// For each unknown that promises to narrow, finite multipliers that nearly isolate it. They are a row of
    /// the pseudo-inverse of the Jacobian, in which the box counts as prior knowledge.
    fn directions(&self, x: &Enclosure, y: &[f64], spare: f64) -> Vec<(usize, Vec<f64>)> {
        let (size, (mut matrix, lines)) = (x.unknowns.len(), self.weigh_rows(y, spare));
        let variance = |x: Interval| (0.25 * x.span() * x.span()).max(f64::MIN_POSITIVE.sqrt());
        for (own, &x) in matrix.iter_mut().step_by(size + 1).zip(&x.unknowns) {
            *own = *own * (1.0 + DAMPING) + spare / variance(x) + f64::MIN_POSITIVE;
        }
        if !cholesky::factor(&mut matrix, size) {
            return Vec::new();
        }
        let mut inverse =
            Vec::from_iter((0..size * size).map(|at| f64::from(at % (size + 1) == 0)));
        cholesky::solve_columns(&matrix, size, &mut inverse);
        let direction = |(unknown, own): (usize, &[f64])| {
            (spare * own[unknown] < WORTH_NARROWING * variance(x.unknowns[unknown]))
                .then_some(())?;
            let z = Vec::from_iter(lines.chunks_exact(size).map(|line| dot(line, own)));
            z.iter().all(|z| z.is_finite()).then_some((unknown, z))
        };
        inverse.chunks_exact(size).enumerate().filter_map(direction).collect()
    }

    /// The matrix `JᵀWJ` and the lines of `WJ`, for the Jacobian of `n − y·s`. A row's error counts as noise, and
    /// lowers its weight.
    fn weigh_rows(&self, y: &[f64], spare: f64) -> (Vec<f64>, Vec<f64>) {
        let (size, per_spare) = (self.point.unknowns.len(), y.len() as f64 / spare);
        let (mut matrix, mut lines) = (vec![0.0; size * size], vec![0.0; size * y.len()]);
        let coefficients = [&self.point.unknowns[..self.rows.columns - 1], &[1.0]].concat();
        for ((row, &y), line) in self.rows.tame().zip(y).zip(lines.chunks_exact_mut(size)) {
            let error: f64 =
                row.entries().zip(&coefficients).map(|(own, a)| own.error * a.abs()).sum();
            let weight = (row.scale().range.hi() + error * error * per_spare).recip();
            self.point.derivatives(row, &self.point.local(row), y, line);
            add_square(&mut matrix, weight, line);
            line.iter_mut().for_each(|rate| *rate *= weight);
        }
        (matrix, lines)
    }
}
