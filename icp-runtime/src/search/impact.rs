//! How much a split of each variable is likely to help. These are guesses in floats, and decide only
//! the order of the search.

use crate::Interval;
use crate::tuning::search::splitting::{
    LARGEST_FACTOR, LEAST_CURVATURE, LEAST_NONLINEARITY, MOST_WEIGHTED_VARIABLES, NOISE_SHARE,
};
use icp_core::linear::cholesky::{self, dot};
use icp_interval::IntervalExt;
use icp_program::Network;

/// A box, with the Jacobian over it.
#[derive(Clone, Copy)]
pub(super) struct Linearised<'a> {
    pub(super) network: &'a Network,
    pub(super) x: &'a [Interval],
    pub(super) jacobian: &'a [Interval],
}

impl Linearised<'_> {
    /// Each variable of a constraint, with the slope in it and its width.
    fn row(&self, constraint: usize) -> impl Iterator<Item = (usize, Interval, f64)> + Clone {
        let dependencies = &self.network.dependencies;
        let variables = dependencies.variables_of(constraint).iter().map(|&v| v as usize);
        let slopes = &self.jacobian[dependencies.operators_of(constraint)];
        variables.zip(slopes).map(|(v, &slope)| (v, slope, self.x[v].span().min(LARGEST_FACTOR)))
    }

    /// Sums over the constraints each variable's share of `Σ |∂f/∂x|·width(x)`.
    pub(super) fn smear(&self, active: impl Fn(usize) -> bool, impact: &mut Vec<f64>) {
        impact.clear();
        impact.resize(self.x.len(), 0.0);
        for constraint in (0..self.network.constraints.len()).filter(|&c| active(c)) {
            let smears = self.row(constraint);
            let smears =
                smears.map(|(v, slope, width)| (v, slope.mag().min(LARGEST_FACTOR) * width));
            let total: f64 = smears.clone().map(|(_, smear)| smear).sum();
            if total > 0.0 {
                smears.for_each(|(variable, smear)| impact[variable] += smear / total);
            }
        }
    }
}

/// Finds the variables whose width keeps Newton and the linear programs from closing in on a root.
///
/// Take each equation as a linear measurement `a·x` of the root, whose noise is the equation's bend,
/// with the box as the prior. In units of the widths, what stays unknown has the covariance
/// `P = (I + Σ a·aᵀ)⁻¹`, and less noise in one equation lowers its trace in proportion to `|P·a|²`.
/// A variable's *nonlinearity* is its share of each equation's bend, weighted so.
#[derive(Default)]
pub(super) struct Nonlinearity {
    /// `P⁻¹`, and then its factor.
    information: Vec<f64>,
    /// A column for each equation: its `a`, and then `P·a`.
    planes: Vec<f64>,
    /// Likewise, each variable's share of the bend.
    shares: Vec<f64>,
    weights: Vec<f64>,
    scores: Vec<f64>,
}

fn zeroed(floats: &mut Vec<f64>, count: usize) {
    floats.clear();
    floats.resize(count, 0.0);
}

impl Nonlinearity {
    /// Multiplies each impact by the square of that variable's nonlinearity. Smear alone splits variables
    /// that a linear solve would settle, and nonlinearity alone can split one variable for ever.
    pub(super) fn weigh(&mut self, system: Linearised<'_>, impact: &mut [f64]) {
        let (size, equations) = (system.x.len(), system.network.equations.len());
        if !(2..=MOST_WEIGHTED_VARIABLES).contains(&size) || equations == 0 || !self.measure(system)
        {
            return;
        }
        cholesky::solve_columns(&self.information, size, &mut self.planes);
        zeroed(&mut self.weights, equations);
        for line in self.planes.chunks_exact(equations) {
            self.weights.iter_mut().zip(line).for_each(|(weight, entry)| *weight += entry * entry);
        }
        self.scores.clear();
        self.scores.extend(self.shares.chunks_exact(equations).map(|own| dot(own, &self.weights)));
        let total: f64 = self.scores.iter().sum();
        if total.is_normal() {
            for (impact, nonlinearity) in impact.iter_mut().zip(&self.scores) {
                *impact *= (nonlinearity / total + LEAST_NONLINEARITY).powi(2);
            }
        }
    }

    /// Fills in the columns and factors `P⁻¹`. Returns false if some bend has no bound.
    fn measure(&mut self, system: Linearised<'_>) -> bool {
        let (size, equations) = (system.x.len(), &system.network.equations);
        zeroed(&mut self.planes, size * equations.len());
        zeroed(&mut self.shares, size * equations.len());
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
        zeroed(&mut self.information, size * size);
        let lines = self.planes.chunks_exact(equations.len());
        for (row, own) in lines.clone().enumerate() {
            let entries = &mut self.information[row * size..][..=row];
            entries
                .iter_mut()
                .zip(lines.clone())
                .for_each(|(entry, other)| *entry = dot(own, other));
            entries[row] += 1.0;
        }
        cholesky::factor(&mut self.information, size)
    }
}
