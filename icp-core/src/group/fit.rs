//! Looks in floats for a point that satisfies all the constraints. It only suggests where one may be.
//!
//! Least squares can break a tolerance that another point keeps. So this is Han's method, damped as by
//! Levenberg and Marquardt: it squares only what is left of each violation. The constraints are tightened
//! by a margin that falls with the greatest violation, so the fit begins as least squares and ends as a
//! minimax fit does, strictly inside.

use crate::band::Row;
use crate::goal::Goal;
use crate::linear::cholesky;
use crate::region::clamp;
use crate::tuning::group::fit::{
    BACKTRACKS, DAMPING_FACTOR, FIRST_DAMPING, ITERATIONS, LEAST_DAMPING, MARGIN, MOST_VARIABLES,
    NEGLIGIBLE, NOISE, STAGNANT,
};
use icp_interval::{Interval, IntervalExt};
use icp_program::{FloatEvaluator, Lists, Network, Node, VecExt};
use std::sync::Arc;

/// The workspace of the fit.
pub struct Fit {
    goal: Arc<Goal>,
    rows: Vec<Row>,
    evaluator: FloatEvaluator,
    /// For each row, its variables and its slopes, each for a step of that variable's scale.
    slopes: Lists<(usize, f64)>,
    /// For each row, the size that its value is measured against, and its rounding error.
    sizes: Vec<[f64; 2]>,
    scales: Vec<f64>,
    matrix: Vec<f64>,
    room: Vec<f64>,
}

/// The total size of the addends of a cell, and of those that are sums themselves, so many levels down.
fn size_of(network: &Network, cells: &[f64], cell: usize, levels: u32) -> f64 {
    match network.try_node(cell).filter(|_| levels > 0) {
        Some(Node::Sum(sum)) => sum.addends.iter().fold(sum.constant.mag(), |total, own| {
            total + own.nearest.abs() * size_of(network, cells, own.cell as usize, levels - 1)
        }),
        _ => cells[cell].abs(),
    }
}

impl Fit {
    pub fn new(goal: &Arc<Goal>) -> Self {
        Self {
            goal: Arc::clone(goal),
            rows: Row::all(&goal.instance.network),
            evaluator: FloatEvaluator::new(&goal.instance),
            slopes: Lists::default(),
            sizes: Vec::new(),
            scales: Vec::new(),
            matrix: Vec::new(),
            room: Vec::new(),
        }
    }

    /// Moves `x` toward a solution, without leaving a box. Returns whether it seems to be at one.
    pub fn solve(&mut self, x: &mut [f64], within: &[Interval]) -> bool {
        self.evaluator.sweep(x);
        let (mut damping, mut step, mut trial) = (FIRST_DAMPING, Vec::new(), Vec::new());
        for _ in 0..ITERATIONS {
            if self.rows.iter().all(|row| self.violation(row) <= 0.0) {
                return true;
            }
            self.linearise(x);
            let excess = self.excess();
            if excess <= 0.0 || excess.is_nan() || x.len() > MOST_VARIABLES {
                return excess <= 0.0;
            }
            let margin = (MARGIN * excess).max(2.0 * NOISE);
            let before = self.merit(margin);
            if self.goal.alarm.has_rung()
                || !self.find_step((x, within), margin, damping * before.sqrt(), &mut step)
            {
                return false;
            }
            let lengths = (0..BACKTRACKS).map(|halvings| 0.25_f64.powi(halvings));
            let improved = lengths.into_iter().find_map(|length| {
                let moved = |v: usize| x[v] + length * step[v] * self.scales[v];
                trial.assign((0..x.len()).map(|v| clamp(moved(v), within[v])));
                self.evaluator.sweep(&trial);
                Some((length, self.merit(margin))).filter(|&(_, after)| after < before)
            });
            let Some((length, after)) = improved else { return excess <= NEGLIGIBLE };
            x.copy_from_slice(&trial);
            let is_held_back = length == 1.0 && damping * before.sqrt() > LEAST_DAMPING;
            if after > STAGNANT * before && !is_held_back {
                return excess <= NEGLIGIBLE;
            }
            damping *= if length == 1.0 { DAMPING_FACTOR.recip() } else { DAMPING_FACTOR };
        }
        false
    }

    /// Each equation or tolerance, with the amount by which `x` misses it and the size of its constant. It is `None`
    /// if another constraint fails there.
    pub fn misses(&mut self, x: &[f64]) -> Option<Vec<(usize, [f64; 2])>> {
        self.evaluator.sweep(x);
        self.linearise(x);
        let (network, cells) = (&self.goal.instance.network, self.evaluator.cells());
        let mut misses = Vec::new();
        for (row, &[_, noise]) in self.rows.iter().zip(&self.sizes) {
            let miss = Some(self.violation(row)).filter(|miss| miss.is_finite())?;
            if !row.is_equation && row.band.is_none() {
                (miss <= noise).then_some(())?;
                continue;
            }
            let cell = row.band.map_or(network.constraints[row.constraint].cell, |own| own.cell);
            let constant = match network.try_node(cell) {
                Some(Node::Sum(sum)) => {
                    let fixed = sum.addends.iter().filter(|own| !network.varies(own.cell as usize));
                    let fixed = fixed.map(|own| (own.nearest * cells[own.cell as usize]).abs());
                    sum.constant.mag() + fixed.sum::<f64>()
                }
                _ => 0.0,
            };
            misses.push((row.constraint, [miss, constant]));
        }
        Some(misses)
    }

    /// How far a row is from holding in the last sweep. It is negative where there is room.
    fn violation(&self, row: &Row) -> f64 {
        let value = self.evaluator.value(row.constraint);
        match row.mirror() {
            Some(mirror) => value.max(self.evaluator.value(mirror)),
            None if row.is_equation => value.abs(),
            None => value,
        }
    }

    /// The greatest violation beyond rounding error, as a share of its row's size. It is NaN where a row is
    /// undefined.
    fn excess(&self) -> f64 {
        let each = self.rows.iter().zip(&self.sizes);
        let each = each.map(|(row, [size, noise])| (self.violation(row) - noise) / size);
        each.fold(f64::MIN, |most, own| if own > most || own.is_nan() { own } else { most })
    }

    /// What a row lacks of holding by a margin, as a share of its size, unless it does hold so.
    fn residual(&self, at: usize, margin: f64) -> Option<f64> {
        let (row, [size, _]) = (&self.rows[at], self.sizes[at]);
        let value = self.evaluator.value(row.constraint) / size;
        let Some(mirror) = row.mirror() else {
            let lacking = if row.is_equation { value } else { value + margin };
            return (row.is_equation || lacking > 0.0 || lacking.is_nan()).then_some(lacking);
        };
        let other = self.evaluator.value(mirror) / size;
        let (middle, room) = (0.5 * (value - other), (-0.5 * (value + other) - margin).max(0.0));
        (middle.abs() >= room || middle.is_nan()).then(|| middle - room.copysign(middle))
    }

    fn merit(&self, margin: f64) -> f64 {
        (0..self.rows.len()).filter_map(|at| self.residual(at, margin)).map(|own| own * own).sum()
    }

    /// Takes the slopes and the sizes of the rows from the last sweep, which was at `x`.
    fn linearise(&mut self, x: &[f64]) {
        let Self { goal, rows, evaluator, slopes, sizes, scales, .. } = self;
        let (network, mut entries) = (&goal.instance.network, Vec::new());
        scales.assign(x.iter().enumerate().map(|(v, &x)| goal.scale(v, x)));
        slopes.clear();
        sizes.clear();
        for row in rows {
            let (mut change, mut rounding) = (0.0, 0.0);
            evaluator.gradient(row.constraint, [1.0; 2], |v, slope| {
                let slope = if slope.is_finite() { slope } else { 0.0 };
                entries.push((v, slope * scales[v]));
                change += (slope * scales[v]).abs();
                rounding += (slope * x[v]).abs();
            });
            let cell = network.constraints[row.constraint].cell;
            let terms = size_of(network, evaluator.cells(), cell, 2);
            let noise = NOISE * (terms + rounding + NOISE * change);
            sizes.push([(terms + change).max(f64::MIN_POSITIVE), noise]);
            slopes.push(entries.drain(..));
        }
    }

    /// Solves the damped normal equations. A variable that would leave the box at once is held still.
    fn find_step(
        &mut self,
        (x, within): (&[f64], &[Interval]),
        margin: f64,
        damping: f64,
        step: &mut Vec<f64>,
    ) -> bool {
        let count = x.len();
        let is_held = |v: usize| within[v].is_point() || !self.goal.is_continuous(v);
        let mut is_held = Vec::from_iter((0..count).map(is_held));
        loop {
            self.matrix.refill(count * count, 0.0);
            step.refill(count, 0.0);
            for at in 0..self.rows.len() {
                let Some(residual) = self.residual(at, margin) else { continue };
                let weight = self.sizes[at][0].recip();
                let moving = self.slopes[at].iter().filter(|&&(v, _)| !is_held[v]);
                for &(v, slope) in moving.clone() {
                    step[v] -= slope * weight * residual;
                    for &(other, second) in moving.clone().take_while(|own| own.0 <= v) {
                        self.matrix[v * count + other] += (slope * weight) * (second * weight);
                    }
                }
            }
            let diagonal = self.matrix.iter_mut().step_by(count + 1);
            diagonal.for_each(|entry| *entry += LEAST_DAMPING * *entry + f64::MIN_POSITIVE);
            if !cholesky::solve(&self.matrix, damping, step, &mut self.room) {
                return false;
            }
            let mut is_settled = true;
            for v in 0..count {
                let end = if step[v] > 0.0 { within[v].hi() } else { within[v].lo() };
                if step[v] != 0.0 && x[v] == end {
                    (is_held[v], is_settled) = (true, false);
                }
            }
            if is_settled {
                return true;
            }
        }
    }
}
