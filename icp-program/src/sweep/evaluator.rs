//! Natural extensions of the constraints and of their derivatives.

use crate::instance::Instance;
use crate::network::Network;
use crate::node::Node;
use crate::relation::RelationExt;
use icp_interval::{Interval, IntervalExt, MAX_INPUTS, Regularity};
use std::sync::Arc;

type Partials = [Interval; MAX_INPUTS];

#[inline(always)]
fn differentiate(node: &Node, cells: &[Interval], partials: &mut Partials) -> Interval {
    match node {
        Node::Sum(sum) => sum.value(cells),
        Node::Term(term) => (term.shape.gradient)(cells, term.inputs(), &term.constants, partials),
    }
}

/// Room to evaluate in. The methods that take a constraint read what the last sweep over it left.
#[derive(Clone)]
pub struct Evaluator {
    network: Arc<Network>,
    defined: bool,
    cells: Vec<Interval>,
    /// For each term's cell, its derivative in each input.
    partials: Vec<Partials>,
    /// The derivative of the constraint at hand in each cell, and empty for zero.
    adjoints: Vec<Interval>,
}

impl Evaluator {
    pub fn new(instance: &Instance) -> Self {
        let network = &instance.network;
        Self {
            network: Arc::clone(network),
            defined: instance.defined,
            cells: instance.blank_cells(),
            partials: vec![[Interval::ZERO; MAX_INPUTS]; network.nodes.len()],
            adjoints: vec![Interval::EMPTY; network.cells],
        }
    }

    /// Evaluates every constraint on the box `x`.
    pub fn sweep(&mut self, x: &[Interval]) {
        self.sweep_with(x, |node, cells, _| node.value(cells));
    }

    /// The same, keeping points where the arithmetic is exact.
    pub fn sweep_exactly(&mut self, x: &[Interval]) {
        self.sweep_with(x, |node, cells, _| node.exact_value(cells));
    }

    /// The same, and prepares for [`gradient`](Self::gradient).
    pub fn differentiate(&mut self, x: &[Interval]) {
        self.sweep_with(x, differentiate);
    }

    #[inline(always)]
    fn sweep_with(
        &mut self,
        x: &[Interval],
        value: impl Fn(&Node, &[Interval], &mut Partials) -> Interval,
    ) {
        let (network, cells) = (&*self.network, &mut self.cells);
        cells[..network.variables].copy_from_slice(x);
        let nodes = network
            .nodes
            .iter()
            .zip(&mut self.partials)
            .skip(network.first_varying - network.first_node);
        for (cell, (node, partials)) in (network.first_varying..).zip(nodes) {
            cells[cell] = value(node, cells, partials);
        }
    }

    /// Sweeps over one constraint alone, with or without derivatives.
    pub fn sweep_one(&mut self, constraint: usize, x: &[Interval], derivatives: bool) {
        let (network, cells) = (&*self.network, &mut self.cells);
        for &variable in network.dependencies.variables_of(constraint) {
            cells[variable as usize] = x[variable as usize];
        }
        for cell in network.parts[constraint].iter().map(|&cell| cell as usize) {
            let (node, partials) =
                (network.node(cell), &mut self.partials[cell - network.first_node]);
            cells[cell] =
                if derivatives { differentiate(node, cells, partials) } else { node.value(cells) };
        }
    }

    #[inline]
    pub fn value(&self, constraint: usize) -> Interval {
        self.cells[self.network.constraints[constraint].cell]
    }

    /// The box of the last sweep.
    pub fn variables(&self) -> &[Interval] {
        &self.cells[..self.network.variables]
    }

    /// Changes the parameters.
    pub fn adopt(&mut self, instance: &Instance) {
        self.cells[self.network.variables..self.network.first_varying]
            .copy_from_slice(&instance.fixed);
        self.defined = instance.defined;
    }

    /// Whether the sweep leaves room for a solution of every constraint.
    pub fn admits_all(&self) -> bool {
        self.network.constraints.iter().all(|c| c.relation.admits(self.cells[c.cell]))
    }

    /// Whether the sweep shows that every point satisfies the constraint.
    pub fn holds(&self, constraint: usize) -> bool {
        self.network.constraints[constraint].relation.holds(self.value(constraint))
            && self.regularity(constraint) >= Regularity::Defined
    }

    pub fn regularity(&self, constraint: usize) -> Regularity {
        let start = if self.defined { Regularity::Smooth } else { Regularity::Partial };
        let parts = self.network.parts[constraint].iter();
        parts
            .map(|&cell| self.network.node(cell as usize).regularity(&self.cells))
            .fold(start, Ord::min)
    }

    /// Writes the derivative in each of the constraint's variables, by the chain rule in reverse.
    pub fn gradient(&mut self, constraint: usize, out: &mut [Interval]) {
        let network = &self.network;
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
                    for (&input, &partial) in term.inputs().iter().zip(partials) {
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
    pub fn jacobian(&mut self, out: &mut [Interval]) {
        for constraint in 0..self.network.constraints.len() {
            let operators = self.network.dependencies.operators_of(constraint);
            self.gradient(constraint, &mut out[operators]);
        }
    }
}
