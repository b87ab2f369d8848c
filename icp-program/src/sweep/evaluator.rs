//! The forward and the adjoint sweep: the constraints and their derivatives, in any kind of number.

use crate::instance::Instance;
use crate::network::Network;
use crate::node::{Addend, Node, Partials, Value};
use crate::relation::RelationExt;
use icp_interval::{Interval, MAX_INPUTS, Regularity};
use std::sync::Arc;

/// Evaluates the constraints' natural extensions in intervals.
pub type Evaluator = Sweeps<Interval>;

/// Evaluates in plain floats, which guide and never prove. A value is NaN where it is undefined, and a
/// parameter is its midpoint.
pub type FloatEvaluator = Sweeps<f64>;

/// The workspace of the sweeps. The methods that take a constraint read what the last sweep over it
/// left.
#[derive(Clone)]
pub struct Sweeps<N> {
    network: Arc<Network>,
    defined: bool,
    cells: Vec<N>,
    /// The partial derivatives of each varying node. They and the adjoints take nine times the memory of
    /// the cells, so both are empty until a derivative is asked for.
    partials: Vec<Partials<N>>,
    /// The derivative of the constraint at hand in each cell. Those that vary are zero between calls.
    adjoints: Vec<N>,
}

impl<N: Value> Sweeps<N> {
    pub fn new(instance: &Instance) -> Self {
        Self {
            network: Arc::clone(&instance.network),
            defined: instance.defined,
            cells: instance.blank_cells().into_iter().map(N::constant).collect(),
            partials: Vec::new(),
            adjoints: Vec::new(),
        }
    }

    /// Returns the evaluator with room for derivatives, so that no later call allocates.
    pub fn with_room(mut self) -> Self {
        self.make_room_for_derivatives();
        self
    }

    #[inline(always)]
    fn make_room_for_derivatives(&mut self) {
        if self.adjoints.is_empty() {
            self.allocate_derivatives();
        }
    }

    #[cold]
    fn allocate_derivatives(&mut self) {
        self.partials = vec![[N::float(0.0); MAX_INPUTS]; self.network.varying().len()];
        self.adjoints = vec![N::float(0.0); self.network.cells];
    }

    /// Changes the parameters.
    pub fn adopt(&mut self, instance: &Instance) {
        let fixed = self.cells[self.network.variables..].iter_mut().zip(instance.fixed());
        fixed.for_each(|(cell, &value)| *cell = N::constant(value));
        self.defined = instance.defined;
    }

    #[inline]
    pub fn value(&self, constraint: usize) -> N {
        self.cells[self.network.constraints[constraint].cell]
    }

    /// The value of each cell in the last sweep.
    pub fn cells(&self) -> &[N] {
        &self.cells
    }

    #[inline(always)]
    fn forward(&mut self, x: &[N], value: impl Fn(&Node, &[N]) -> N) {
        let (network, cells) = (&*self.network, &mut self.cells[..]);
        cells[..x.len()].copy_from_slice(x);
        for (cell, node) in (network.first_varying..).zip(network.varying()) {
            cells[cell] = value(node, cells);
        }
    }

    #[inline(always)]
    fn forward_with_partials(&mut self, x: &[N]) {
        self.make_room_for_derivatives();
        let (network, cells) = (&*self.network, &mut self.cells[..]);
        cells[..x.len()].copy_from_slice(x);
        let nodes = network.varying().iter().zip(&mut self.partials);
        for (cell, (node, partials)) in (network.first_varying..).zip(nodes) {
            cells[cell] = node.differentiate(cells, partials);
        }
    }

    /// Hands the adjoint of each of these varying cells, from the top down, on to its inputs.
    #[inline(always)]
    fn adjoint(
        network: &Network,
        partials: &[Partials<N>],
        adjoints: &mut [N],
        cells: impl Iterator<Item = usize>,
    ) {
        let zero = N::float(0.0);
        for cell in cells {
            let weight = std::mem::replace(&mut adjoints[cell], zero);
            if weight != zero {
                let add = |input: usize, share: N| adjoints[input] = adjoints[input].add(share);
                let own = &partials[cell - network.first_varying];
                network.node(cell).chain(own, |_| Some(weight), add);
            }
        }
    }

    /// Gives `write` each variable of a constraint with the derivative in it. `seed` gives the derivative
    /// in each addend of the constraint's own sum.
    #[inline(always)]
    fn gradient_from(
        &mut self,
        constraint: usize,
        seed: impl Fn(&Addend, &[N]) -> N,
        mut write: impl FnMut(usize, N),
    ) {
        self.make_room_for_derivatives();
        let (network, adjoints) = (&*self.network, &mut self.adjoints[..]);
        let Some((&root, below)) = network.parts[constraint].split_last() else { return };
        let Node::Sum(sum) = network.node(root as usize) else {
            unreachable!("a constraint is a sum")
        };
        for addend in &sum.addends {
            adjoints[addend.cell as usize] = seed(addend, &self.cells);
        }
        let below = below.iter().rev().map(|&cell| cell as usize);
        Self::adjoint(network, &self.partials, adjoints, below);
        let is_undefined = self.cells[root as usize].is_undefined();
        for &variable in network.dependencies.variables_of(constraint) {
            let derivative = std::mem::replace(&mut adjoints[variable as usize], N::float(0.0));
            write(variable as usize, if is_undefined { N::UNDEFINED } else { derivative });
        }
    }
}

impl Evaluator {
    /// Evaluates every constraint on the box `x`.
    pub fn sweep(&mut self, x: &[Interval]) {
        self.forward(x, Node::value);
    }

    /// Evaluates every constraint on `x`, keeping points where the arithmetic is exact.
    pub fn sweep_exactly(&mut self, x: &[Interval]) {
        self.forward(x, Node::exact_value);
    }

    /// Evaluates every constraint on `x`, and prepares for [`gradient`](Self::gradient).
    pub fn differentiate(&mut self, x: &[Interval]) {
        self.forward_with_partials(x);
    }

    /// Sweeps over one constraint alone, with or without derivatives.
    pub fn sweep_one(&mut self, constraint: usize, x: &[Interval], derivatives: bool) {
        self.make_room_for_derivatives();
        let (network, cells) = (&*self.network, &mut self.cells);
        for &variable in network.dependencies.variables_of(constraint) {
            cells[variable as usize] = x[variable as usize];
        }
        for cell in network.parts[constraint].iter().map(|&cell| cell as usize) {
            let (node, partials) =
                (network.node(cell), &mut self.partials[cell - network.first_varying]);
            cells[cell] =
                if derivatives { node.differentiate(cells, partials) } else { node.value(cells) };
        }
    }

    /// The box of the last sweep.
    pub fn variables(&self) -> &[Interval] {
        &self.cells[..self.network.variables]
    }

    /// Whether the sweep leaves room for a solution of every constraint.
    pub fn admits_all(&self) -> bool {
        self.network.constraints.iter().all(|c| c.relation.admits(self.cells[c.cell]))
    }

    /// Whether the sweep shows that every point satisfies the constraint.
    #[inline]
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

    /// Writes the derivative in each of the constraint's variables.
    pub fn gradient(&mut self, constraint: usize, out: &mut [Interval]) {
        let mut entries = out.iter_mut();
        let write = |_, slope| entries.next().into_iter().for_each(|entry| *entry = slope);
        self.gradient_from(constraint, |addend, _| addend.coefficient(), write);
    }

    /// Writes every gradient, one entry for each operator.
    pub fn jacobian(&mut self, out: &mut [Interval]) {
        for constraint in 0..self.network.constraints.len() {
            let operators = self.network.dependencies.operators_of(constraint);
            self.gradient(constraint, &mut out[operators]);
        }
    }
}

impl FloatEvaluator {
    /// Evaluates every constraint at `x`, and prepares for the gradients.
    pub fn sweep(&mut self, x: &[f64]) {
        self.forward_with_partials(x);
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
        self.make_room_for_derivatives();
        let (network, adjoints) = (&*self.network, &mut self.adjoints[..]);
        for (constraint, factor) in network.constraints.iter().zip(factors) {
            adjoints[constraint.cell] += factor;
        }
        let cells = (network.first_varying..network.cells).rev();
        Self::adjoint(network, &self.partials, adjoints, cells);
        out.copy_from_slice(&adjoints[..network.variables]);
        adjoints[..network.variables].fill(0.0);
    }

    /// Gives `write` each variable of a constraint with the derivative in it, after the positive and
    /// the negative addends have been multiplied by their `factors`.
    #[inline(never)]
    pub fn gradient(
        &mut self,
        constraint: usize,
        factors: [f64; 2],
        write: impl FnMut(usize, f64),
    ) {
        let seed = |addend: &Addend, cells: &[f64]| {
            factors[usize::from(addend.nearest * cells[addend.cell as usize] < 0.0)]
                * addend.nearest
        };
        self.gradient_from(constraint, seed, write);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::program::tests::example;

    #[test]
    fn intervals_and_floats_give_the_same_gradient_and_none_where_it_is_undefined() {
        let instance = Instance::new(&Network::of(example()), &[3.0.into()]);
        let (mut intervals, mut floats) =
            (Evaluator::new(&instance), FloatEvaluator::new(&instance));
        for (x, expected) in [(-2.0, None), (2.0, Some([6.5, 2.0]))] {
            let (mut enclosed, mut rounded) = ([Interval::ENTIRE; 2], [0.0; 2]);
            intervals.differentiate(&[x.into(), 5.0.into()]);
            intervals.gradient(0, &mut enclosed);
            floats.sweep(&[x, 5.0]);
            floats.gradient(0, [1.0; 2], |variable, slope| rounded[variable] = slope);
            match expected {
                None => assert!((0..2).all(|v| enclosed[v].is_empty() && rounded[v].is_nan())),
                Some(exact) => assert!(
                    rounded == exact
                        && (0..2)
                            .all(|v| enclosed[v].contains(exact[v]) && enclosed[v].wid() < 1e-14)
                ),
            }
        }
    }
}
