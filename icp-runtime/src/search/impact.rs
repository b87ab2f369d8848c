//! The *impact* of each variable, which estimates how much a split of it would help. It is the
//! relative smear, weighted by nonlinearity. These are guesses in floats, and decide only the order
//! of the search.

use crate::Interval;
use crate::tuning::search::splitting::{
    LARGEST_FACTOR, LEAST_CURVATURE, LEAST_NONLINEARITY, MOST_WEIGHTED_VARIABLES, NOISE_SHARE,
};
use icp_core::linear::cholesky::{self, dot};
use icp_interval::IntervalExt;
use icp_program::{Network, VecExt};

/// A box, with the Jacobian over it.
#[derive(Clone, Copy)]
pub(crate) struct Linearised<'a> {
    pub(crate) network: &'a Network,
    pub(crate) x: &'a [Interval],
    pub(crate) jacobian: &'a [Interval],
}

impl Linearised<'_> {
    /// Each variable of a constraint, with the constraint's slope in it and its own width.
    fn row(self, constraint: usize) -> impl Iterator<Item = (usize, Interval, f64)> + Clone {
        let slopes = self.network.dependencies.slopes(constraint, self.jacobian);
        slopes.map(move |(v, slope)| (v, slope, self.x[v].span().min(LARGEST_FACTOR)))
    }

    /// Writes each variable's relative smear: its share of `Σ |∂f/∂x|·width(x)`, summed over the
    /// `active` constraints. In its share, `weight` stands for `|∂f/∂x|`, given the variable and the
    /// slope. Only the first `variables` count.
    pub(crate) fn smear(
        self,
        variables: usize,
        active: impl Fn(usize) -> bool,
        weight: impl Fn(usize, Interval) -> f64,
        impact: &mut Vec<f64>,
    ) {
        impact.refill(self.x.len(), 0.0);
        for constraint in (0..self.network.constraints.len()).filter(|&c| active(c)) {
            let row = self.row(constraint).filter(|&(v, ..)| v < variables);
            let total: f64 = row.clone().map(|(_, slope, width)| steepness(slope) * width).sum();
            if total > 0.0 {
                row.for_each(|(v, slope, width)| impact[v] += weight(v, slope) * width / total);
            }
        }
    }
}

/// The magnitude of a slope, capped so that its product with a width is finite.
pub(crate) fn steepness(slope: Interval) -> f64 {
    slope.mag().min(LARGEST_FACTOR)
}

/// Finds the variables whose width keeps Newton and the linear programs from closing in on a root.
///
/// An equation's *curvature* over the box is `Σ width(∂f/∂x)·width(x)`. Take the equation as a
/// linear measurement `a·x` of the root, with its curvature as the noise and the box as the prior.
/// In units of the widths, the posterior has the covariance `P = (I + Σ a·aᵀ)⁻¹`, and less noise in
/// one equation lowers its trace in proportion to `|P·a|²`. A variable's *nonlinearity* is its
/// share of each equation's curvature, summed with those weights.
#[derive(Default)]
pub(super) struct Nonlinearity {
    /// The matrix `P⁻¹`, and then its Cholesky factor.
    information: Vec<f64>,
    /// A column for each equation: its `a`, and then `P·a`.
    planes: Vec<f64>,
    /// A column for each equation, with each variable's share of its curvature.
    shares: Vec<f64>,
    weights: Vec<f64>,
    scores: Vec<f64>,
}

impl Nonlinearity {
    /// Multiplies each impact by the square of that variable's nonlinearity. Smear alone splits
    /// variables that a linear solve would settle, and nonlinearity alone can split one for ever.
    pub(super) fn weigh(&mut self, system: Linearised<'_>, impact: &mut [f64]) {
        let (size, equations) = (system.x.len(), system.network.equations.len());
        if !(2..=MOST_WEIGHTED_VARIABLES).contains(&size) || equations == 0 || !self.measure(system)
        {
            return;
        }
        cholesky::solve_columns(&self.information, size, &mut self.planes);
        self.weights.refill(equations, 0.0);
        for line in self.planes.chunks_exact(equations) {
            self.weights.iter_mut().zip(line).for_each(|(weight, entry)| *weight += entry * entry);
        }
        self.scores.assign(self.shares.chunks_exact(equations).map(|own| dot(own, &self.weights)));
        let total: f64 = self.scores.iter().sum();
        if total.is_normal() {
            for (impact, nonlinearity) in impact.iter_mut().zip(&self.scores) {
                *impact *= (nonlinearity / total + LEAST_NONLINEARITY).powi(2);
            }
        }
    }

    /// Fills in the columns and factors `P⁻¹`. Returns false if some curvature has no bound.
    fn measure(&mut self, system: Linearised<'_>) -> bool {
        let (size, equations) = (system.x.len(), &system.network.equations);
        self.planes.refill(size * equations.len(), 0.0);
        self.shares.refill(size * equations.len(), 0.0);
        for (column, &equation) in equations.iter().enumerate() {
            let mut curvature = f64::MIN_POSITIVE;
            for (variable, slope, width) in system.row(equation) {
                let at = variable * equations.len() + column;
                self.planes[at] = (slope.hi() + slope.lo()) * width;
                self.shares[at] = slope.span() * width;
                curvature += self.shares[at] + LEAST_CURVATURE * self.planes[at].abs();
            }
            if !curvature.is_finite() {
                return false;
            }
            let reciprocal = curvature.recip();
            for (variable, ..) in system.row(equation) {
                let at = variable * equations.len() + column;
                self.planes[at] *= reciprocal / NOISE_SHARE;
                self.shares[at] *= reciprocal;
            }
        }
        cholesky::gram(self.planes.chunks_exact(equations.len()), &mut self.information);
        self.information.iter_mut().step_by(size + 1).for_each(|diagonal| *diagonal += 1.0);
        cholesky::factor(&mut self.information, size)
    }
}
