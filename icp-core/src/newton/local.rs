//! Damped Newton in floats. It only suggests where a root may be.

use super::Subsystem;
use crate::alarm::Alarm;
use crate::linear::{Elimination, Matrix, RowScales, row_order};
use crate::tuning::proof::local::{
    APPROACH, CLOSE, CONVERGED, DAMPINGS, DEPENDENT, ITERATIONS, LONGEST_LOG_STEP,
};
use icp_interval::{Interval, IntervalExt};
use icp_program::{FloatEvaluator, Instance, VecExt};

/// Which quantities are replaced by their logarithms. With both, a law of mass action is linear,
/// and Newton crosses many orders of magnitude in a step.
#[derive(Clone, Copy, Default)]
pub struct Logarithms {
    /// Whether each variable is replaced, and so keeps its sign.
    pub variables: bool,
    /// Whether the positive and the negative side of each equation are replaced.
    pub sides: bool,
}

/// The workspace of the damped Newton method.
pub struct LocalSolver {
    pub(crate) evaluator: FloatEvaluator,
    matrix: Matrix,
    row_scales: RowScales,
    order: Vec<usize>,
    factors: Elimination<f64>,
    /// For each row, whether it is in logarithms during this iteration.
    in_logarithms: Vec<bool>,
    residuals: Vec<f64>,
    /// For each column, the unit of its step.
    scales: Vec<f64>,
}

fn length(step: &[f64]) -> f64 {
    step.iter().map(|x| x * x).sum::<f64>().sqrt()
}

impl LocalSolver {
    pub fn new(instance: &Instance) -> Self {
        Self {
            evaluator: FloatEvaluator::new(instance),
            matrix: Matrix::default(),
            row_scales: RowScales::default(),
            order: Vec::new(),
            factors: Elimination::new(),
            in_logarithms: Vec::new(),
            residuals: Vec::new(),
            scales: Vec::new(),
        }
    }

    /// Moves `x` within `domain` toward a root of the system. Returns whether it seems to be there.
    pub fn solve(
        &mut self,
        system: &Subsystem,
        x: &mut [f64],
        domain: &[Interval],
        logarithms: Logarithms,
        alarm: &Alarm,
    ) -> bool {
        // A variable that tends to zero is measured against where it began.
        let floor = |&variable: &usize| match x[variable].abs() {
            0.0 => CLOSE,
            _ if logarithms.variables => 0.0,
            size => CLOSE * size,
        };
        let floors: Vec<f64> = system.columns.iter().map(floor).collect();
        let (mut step, mut next_step) = (vec![0.0; floors.len()], vec![0.0; floors.len()]);
        let mut trial = x.to_vec();
        self.order.clear();
        self.evaluator.sweep(x);
        for _ in 0..ITERATIONS {
            let sizes = system.columns.iter().map(|&variable| x[variable].abs());
            self.scales.assign(sizes.zip(&floors).map(|(size, &floor)| size.max(floor)));
            if !self.linearise(system, logarithms, alarm) {
                return false;
            }
            self.correct(system, &mut step);
            let size = length(&step);
            if size.is_nan() || size <= CONVERGED {
                return size <= CONVERGED;
            }
            let mut damping =
                if logarithms.variables { (LONGEST_LOG_STEP / size).min(1.0) } else { 1.0 };
            // Deuflhard's test compares steps and not residuals, so no equation's scale matters.
            let improves = (0..DAMPINGS).any(|_| {
                for ((&v, &step), &scale) in system.columns.iter().zip(&step).zip(&self.scales) {
                    let aim = match logarithms.variables && x[v] != 0.0 {
                        true => x[v] * (damping * step * x[v].signum()).exp(),
                        false => x[v] + damping * step * scale,
                    };
                    let edge = aim.clamp(domain[v].lo(), domain[v].hi());
                    trial[v] = if edge == aim { aim } else { x[v] + APPROACH * (edge - x[v]) };
                }
                self.evaluator.sweep(&trial);
                self.correct(system, &mut next_step);
                damping *= 0.25;
                length(&next_step) < size
            });
            if !improves {
                return size <= CLOSE;
            }
            x.copy_from_slice(&trial);
        }
        false
    }

    /// Factors the Jacobian at the last sweep. Returns whether it has any pivot.
    fn linearise(&mut self, system: &Subsystem, logarithms: Logarithms, alarm: &Alarm) -> bool {
        self.matrix.clear();
        self.in_logarithms.clear();
        let mut entries = Vec::new();
        for &row in &system.rows {
            let sides = if logarithms.sides { self.evaluator.sides(row) } else { [0.0; 2] };
            let in_logarithms = sides.iter().all(|side| side.is_normal());
            self.in_logarithms.push(in_logarithms);
            let factors = if in_logarithms { sides.map(f64::recip) } else { [1.0; 2] };
            self.evaluator.gradient(row, factors, |variable, slope| {
                let entry = |column: usize| (column, Interval::point(slope * self.scales[column]));
                entries.extend(system.column_of(variable).map(entry));
            });
            self.matrix.push(entries.drain(..));
        }
        if self.order.is_empty() {
            self.order = row_order(&self.matrix, system.columns.len());
        }
        let columns = system.columns.len();
        self.row_scales.clear();
        self.row_scales.balance(&mut self.matrix);
        self.factors.select((&self.matrix, &self.order), columns, DEPENDENT, alarm);
        !alarm.has_rung() && !self.factors.pivots.is_empty()
    }

    /// The Newton step for the residuals of the last sweep, by the last factors. It leaves alone
    /// any variable that has no pivot.
    fn correct(&mut self, system: &Subsystem, step: &mut [f64]) {
        self.residuals.clear();
        for (&row, &in_logarithms) in system.rows.iter().zip(&self.in_logarithms) {
            self.residuals.push(if in_logarithms {
                let [positive, negative] = self.evaluator.sides(row);
                negative.ln() - positive.ln()
            } else {
                -self.evaluator.value(row)
            });
        }
        self.row_scales.apply(&mut self.residuals, |residual, scale| residual * scale);
        step.fill(0.0);
        self.factors.solve(&self.residuals, step);
    }
}
