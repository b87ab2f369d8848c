//! Natural extensions of the constraints and of their derivatives.

use super::Instance;
use crate::Interval;
use crate::model::{Network, Node, RelationExt};
use icp_interval::{IntervalExt, MAX_INPUTS, Regularity};

/// Room to evaluate in. The methods that take a constraint read what the last sweep over it left.
#[derive(Clone)]
pub(crate) struct Evaluator {
    network: &'static Network,
    defined: bool,
    cells: Vec<Interval>,
    /// For each term's cell, its derivative in each input.
    partials: Vec<[Interval; MAX_INPUTS]>,
    /// The derivative of the constraint at hand in each cell, and empty for zero.
    adjoints: Vec<Interval>,
}

impl Evaluator {
    pub(crate) fn new(instance: &Instance) -> Self {
        let network = instance.network;
        Self {
            network,
            defined: instance.defined,
            cells: instance.blank_cells(),
            partials: vec![[Interval::ZERO; MAX_INPUTS]; network.nodes.len()],
            adjoints: vec![Interval::EMPTY; network.cells],
        }
    }

    /// Evaluates every constraint on the box `x`.
    pub(crate) fn sweep(&mut self, x: &[Interval]) {
        self.sweep_with(x, |this, cell| this.network.node(cell).value(&this.cells));
    }

    /// The same, keeping points where the arithmetic is exact.
    pub(crate) fn sweep_exactly(&mut self, x: &[Interval]) {
        self.sweep_with(x, |this, cell| this.network.node(cell).exact_value(&this.cells));
    }

    /// The same, and prepares for [`gradient`](Self::gradient).
    pub(crate) fn differentiate(&mut self, x: &[Interval]) {
        self.sweep_with(x, Self::differentiate_node);
    }

    #[inline(always)]
    fn sweep_with(&mut self, x: &[Interval], value: impl Fn(&mut Self, usize) -> Interval) {
        self.cells[..self.network.variables].copy_from_slice(x);
        for cell in self.network.first_varying..self.network.cells {
            self.cells[cell] = value(self, cell);
        }
    }

    /// Sweeps over one constraint alone, with or without derivatives.
    pub(crate) fn sweep_one(&mut self, constraint: usize, x: &[Interval], derivatives: bool) {
        let network = self.network;
        for &variable in network.dependencies.variables_of(constraint) {
            self.cells[variable as usize] = x[variable as usize];
        }
        for &cell in &network.parts[constraint] {
            let cell = cell as usize;
            self.cells[cell] = if derivatives {
                self.differentiate_node(cell)
            } else {
                network.node(cell).value(&self.cells)
            };
        }
    }

    #[inline(always)]
    fn differentiate_node(&mut self, cell: usize) -> Interval {
        match self.network.node(cell) {
            Node::Sum(sum) => sum.value(&self.cells),
            Node::Term(term) => {
                let partials = &mut self.partials[cell - self.network.first_node];
                (term.shape.gradient)(&self.cells, term.inputs, &term.constants, partials)
            }
        }
    }

    #[inline]
    pub(crate) fn value(&self, constraint: usize) -> Interval {
        self.cells[self.network.constraints[constraint].cell]
    }

    /// Changes the parameters.
    pub(crate) fn adopt(&mut self, instance: &Instance) {
        self.cells[self.network.variables..self.network.first_varying]
            .copy_from_slice(&instance.fixed);
        self.defined = instance.defined;
    }

    /// Whether the sweep leaves room for a solution of every constraint.
    pub(crate) fn admits_all(&self) -> bool {
        self.network.constraints.iter().all(|c| c.relation.admits(self.cells[c.cell]))
    }

    /// Whether the sweep shows that every point satisfies the constraint.
    pub(crate) fn holds(&self, constraint: usize) -> bool {
        self.network.constraints[constraint].relation.holds(self.value(constraint))
            && self.regularity(constraint) >= Regularity::Defined
    }

    pub(crate) fn regularity(&self, constraint: usize) -> Regularity {
        let start = if self.defined { Regularity::Smooth } else { Regularity::Partial };
        let parts = self.network.parts[constraint].iter();
        parts
            .map(|&cell| self.network.node(cell as usize).regularity(&self.cells))
            .fold(start, Ord::min)
    }

    /// Writes the derivative in each of the constraint's variables, by the chain rule in reverse.
    pub(crate) fn gradient(&mut self, constraint: usize, out: &mut [Interval]) {
        let network = self.network;
        let root = network.constraints[constraint].cell;
        let adjoints = &mut self.adjoints;
        let add = |adjoints: &mut [Interval], cell: u32, share: Interval| {
            let sum = &mut adjoints[cell as usize];
            *sum = if sum.is_empty() { share } else { *sum + share };
        };
        for &cell in network.parts[constraint].iter().rev() {
            let cell = cell as usize;
            let weight = std::mem::replace(&mut adjoints[cell], Interval::EMPTY);
            match network.node(cell) {
                Node::Sum(sum) if cell == root => {
                    sum.addends.iter().for_each(|a| add(adjoints, a.cell, a.coefficient()));
                }
                Node::Sum(sum) => {
                    sum.addends.iter().for_each(|a| add(adjoints, a.cell, a.times(weight)));
                }
                Node::Term(term) => {
                    let partials = &self.partials[cell - network.first_node];
                    for (&input, &partial) in term.inputs.iter().zip(partials) {
                        // Where a function has a value but no derivative, any slope may occur.
                        let partial = if partial.is_empty() { Interval::ENTIRE } else { partial };
                        add(adjoints, input, weight * partial);
                    }
                }
            }
        }
        let undefined = self.cells[root].is_empty();
        for (entry, &variable) in out.iter_mut().zip(network.dependencies.variables_of(constraint))
        {
            let derivative = std::mem::replace(&mut adjoints[variable as usize], Interval::EMPTY);
            *entry = if undefined { Interval::EMPTY } else { derivative };
        }
    }

    /// Writes every gradient, one entry for each operator.
    pub(crate) fn jacobian(&mut self, out: &mut [Interval]) {
        for constraint in 0..self.network.constraints.len() {
            self.gradient(constraint, &mut out[self.network.dependencies.operators_of(constraint)]);
        }
    }
}
