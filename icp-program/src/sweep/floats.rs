//! The constraints and their derivatives in plain floats, which guide and never prove.

use crate::instance::Instance;
use crate::network::Network;
use crate::node::Node;
use icp_interval::{Interval, MAX_INPUTS};
use std::sync::Arc;

/// Room to evaluate in. A value is NaN where it is undefined, and a parameter is its midpoint.
#[derive(Clone)]
pub struct FloatEvaluator {
    network: Arc<Network>,
    cells: Vec<f64>,
    partials: Vec<[f64; MAX_INPUTS]>,
    /// The derivative of the constraint at hand in each cell. Zero between calls.
    weights: Vec<f64>,
}

impl FloatEvaluator {
    pub fn new(instance: &Instance) -> Self {
        let network = &instance.network;
        Self {
            network: Arc::clone(network),
            cells: instance.blank_cells().into_iter().map(Interval::mid).collect(),
            partials: vec![[0.0; MAX_INPUTS]; network.cells],
            weights: vec![0.0; network.cells],
        }
    }

    /// Changes the parameters.
    pub fn adopt(&mut self, instance: &Instance) {
        let fixed = self.cells[self.network.variables..].iter_mut().zip(&instance.fixed);
        fixed.for_each(|(cell, value)| *cell = value.mid());
    }

    pub fn sweep(&mut self, x: &[f64]) {
        let (network, cells) = (&self.network, &mut self.cells);
        cells[..x.len()].copy_from_slice(x);
        for cell in network.first_varying..network.cells {
            cells[cell] = match network.node(cell) {
                Node::Sum(sum) => sum.addends.iter().fold(sum.constant.mid(), |total, a| {
                    total + a.nearest * cells[a.cell as usize]
                }),
                Node::Term(term) => (term.shape.float_gradient)(
                    cells,
                    term.inputs(),
                    &term.constants,
                    &mut self.partials[cell],
                ),
            };
        }
    }

    pub fn value(&self, constraint: usize) -> f64 {
        self.cells[self.network.constraints[constraint].cell]
    }

    /// The total size of a constraint's positive addends, and that of its negative ones.
    pub fn sides(&self, constraint: usize) -> [f64; 2] {
        let Node::Sum(sum) = self.network.node(self.network.constraints[constraint].cell) else {
            return [0.0; 2];
        };
        let addends = sum.addends.iter().map(|a| a.nearest * self.cells[a.cell as usize]);
        let mut sides = [0.0; 2];
        addends.chain([sum.constant.mid()]).for_each(|x| sides[usize::from(x < 0.0)] += x.abs());
        sides
    }

    /// Writes the gradient of the sum of the constraints, each times its factor.
    pub fn combined_gradient(&mut self, factors: &[f64], out: &mut [f64]) {
        let network = &self.network;
        for (constraint, factor) in network.constraints.iter().zip(factors) {
            self.weights[constraint.cell] += factor;
        }
        for cell in (network.first_varying..network.cells).rev() {
            let weight = std::mem::take(&mut self.weights[cell]);
            match network.node(cell) {
                _ if weight == 0.0 => {}
                Node::Sum(sum) => {
                    for addend in &sum.addends {
                        self.weights[addend.cell as usize] += weight * addend.nearest;
                    }
                }
                Node::Term(term) => {
                    for (&input, partial) in term.inputs().iter().zip(&self.partials[cell]) {
                        self.weights[input as usize] += weight * partial;
                    }
                }
            }
        }
        out.copy_from_slice(&self.weights[..network.variables]);
        self.weights[..network.variables].fill(0.0);
    }

    /// Gives `write` each variable of a constraint with the derivative in it, after the positive
    /// and the negative addends have been multiplied by their `factors`.
    pub fn gradient(
        &mut self,
        constraint: usize,
        factors: [f64; 2],
        mut write: impl FnMut(usize, f64),
    ) {
        let (network, root) = (&self.network, self.network.constraints[constraint].cell);
        // Where the function is undefined, so are its derivatives.
        self.weights[root] = if self.cells[root].is_nan() { f64::NAN } else { 1.0 };
        for cell in network.parts[constraint].iter().rev().map(|&cell| cell as usize) {
            let weight = std::mem::take(&mut self.weights[cell]);
            match network.node(cell) {
                Node::Sum(sum) => {
                    let factors = if cell == root { factors } else { [1.0; 2] };
                    for addend in &sum.addends {
                        let input = addend.cell as usize;
                        let factor = factors[usize::from(addend.nearest * self.cells[input] < 0.0)];
                        self.weights[input] += factor * weight * addend.nearest;
                    }
                }
                Node::Term(term) => {
                    for (&input, partial) in term.inputs().iter().zip(self.partials[cell]) {
                        self.weights[input as usize] += weight * partial;
                    }
                }
            }
        }
        for &variable in network.dependencies.variables_of(constraint) {
            write(variable as usize, std::mem::take(&mut self.weights[variable as usize]));
        }
    }
}
