//! A system with values for its parameters.

use super::{Bound, Network, RelationExt};
use crate::program::Program;
use icp_interval::{Backend, Interval, IntervalExt, Regularity};
use std::sync::Arc;

/// An enclosure within this share of its size is taken for a number, and not for a range.
pub const ROUNDED: f64 = 1e-13;

/// A network with values for its parameters, and what follows from those alone.
pub struct Instance {
    pub network: Arc<Network>,
    /// The parameters, and then the nodes that depend on nothing else.
    pub(crate) fixed: Vec<Interval>,
    /// For each fixed cell, whether it is defined for every value of the parameters.
    everywhere: Vec<bool>,
    /// Whether every fixed cell that a constraint uses is defined for every value of the parameters.
    pub(crate) defined: bool,
    /// False if the fixed cells alone rule out every solution.
    pub(crate) possible: bool,
    pub backend: Backend,
}

impl Instance {
    pub fn new(network: &Arc<Network>, parameters: &[Interval]) -> Self {
        let mut cells = vec![Interval::ENTIRE; network.variables];
        cells.extend(parameters);
        let mut everywhere = vec![true; cells.len()];
        for cell in network.first_node..network.first_varying {
            let node = network.node(cell);
            let own = node.regularity(&cells) >= Regularity::Defined;
            everywhere.push(own && node.inputs().all(|input| everywhere[input]));
            cells.push(node.exact_value(&cells));
        }
        let mut constant =
            network.constraints.iter().filter(|constraint| !network.varies(constraint.cell));
        let mut possible =
            constant.all(|constraint| constraint.relation.admits(cells[constraint.cell]));
        // A cell that only a bound uses says nothing of the constraints: the bound may be overridden.
        let mut defined = true;
        if everywhere.contains(&false) {
            let varying = network.first_varying..network.cells;
            let read = varying.flat_map(|cell| network.node(cell).inputs());
            let used = read.chain(network.constraints.iter().map(|constraint| constraint.cell));
            for cell in used.filter(|&cell| !network.varies(cell)) {
                defined &= everywhere[cell];
                possible &= !cells[cell].is_empty();
            }
        }
        let (fixed, everywhere) =
            (cells.split_off(network.variables), everywhere.split_off(network.variables));
        Self {
            network: Arc::clone(network),
            fixed,
            everywhere,
            defined,
            possible,
            backend: Backend::chosen().unwrap_or(Backend::PORTABLE),
        }
    }

    /// The values of the parameters, and then of the nodes that depend on nothing else.
    #[inline(always)]
    pub fn fixed(&self) -> &[Interval] {
        &self.fixed
    }

    /// Whether every fixed cell that a constraint uses is defined for every value of the parameters.
    #[inline]
    pub fn constants_are_defined(&self) -> bool {
        self.defined
    }

    /// False if the fixed cells alone rule out every solution.
    #[inline]
    pub fn is_possible(&self) -> bool {
        self.possible
    }

    pub fn on_backend(self, backend: Backend) -> Self {
        Self { backend, ..self }
    }

    /// Makes an instance of another program, with the same parameters and backend.
    pub fn on_program(&self, program: Program) -> Arc<Self> {
        Arc::new(Self::new(&Network::of(program), self.parameters()).on_backend(self.backend))
    }

    #[inline]
    pub fn parameters(&self) -> &[Interval] {
        &self.fixed[..self.network.first_node - self.network.variables]
    }

    /// Whether a parameter is a range, and not just the enclosure of a number. Proofs hold for
    /// every value either way: this only chooses how they are looked for.
    #[inline]
    pub fn is_thick(&self) -> bool {
        self.parameters().iter().any(|p| !p.is_bounded() || p.span() > ROUNDED * p.mag())
    }

    /// Every cell, with only the fixed ones known.
    pub fn blank_cells(&self) -> Vec<Interval> {
        let mut cells = vec![Interval::ENTIRE; self.network.cells];
        cells[self.network.variables..self.network.first_varying].copy_from_slice(&self.fixed);
        cells
    }

    /// Every cell, as far as the box `x` and the relations alone bound it.
    pub fn cells_on(&self, x: &[Interval]) -> Vec<Interval> {
        let mut cells = self.blank_cells();
        cells[..x.len()].copy_from_slice(x);
        for constraint in self.network.constraints.iter().filter(|c| self.network.varies(c.cell)) {
            cells[constraint.cell] =
                cells[constraint.cell].intersection(constraint.relation.target());
        }
        cells
    }

    /// A variable's declared domain: the least interval of floats that holds it, and the greatest
    /// that it holds for every value of the parameters.
    pub fn domain(&self, variable: usize) -> (Interval, Interval) {
        let bounds = |bound: Bound, missing: f64| match bound {
            Bound::None => (missing, missing),
            Bound::Number(number) => {
                let value = self.network.number(number);
                (value.lo(), value.hi())
            }
            Bound::Cell(cell) => {
                let value = self.fixed[cell - self.network.variables];
                (value.lo(), value.hi())
            }
        };
        let declared = self.network.bounds[variable];
        let (lower, upper) =
            (bounds(declared[0], f64::NEG_INFINITY), bounds(declared[1], f64::INFINITY));
        let inner = match declared.into_iter().all(|bound| self.is_everywhere_defined(bound)) {
            true => Interval::new(lower.1, upper.0),
            false => Interval::EMPTY,
        };
        (Interval::new(lower.0, upper.1), inner)
    }

    /// The box that is certainly within the domain, given the one to be searched. That is the
    /// declared one except where it has been overridden.
    pub fn inner_domain(&self, searched: &[Interval]) -> Vec<Interval> {
        let inner = searched.iter().enumerate().map(|(variable, &given)| {
            let (outer, inner) = self.domain(variable);
            if given == outer { inner } else { given }
        });
        inner.collect()
    }

    /// Whether a fixed cell is defined for every value of the parameters.
    pub fn is_defined(&self, cell: usize) -> bool {
        self.everywhere[cell - self.network.variables]
    }

    fn is_everywhere_defined(&self, bound: Bound) -> bool {
        !matches!(bound, Bound::Cell(cell) if !self.is_defined(cell))
    }

    /// Whether a variable is declared to be one real number, which need not be a float.
    pub fn is_pinned(&self, variable: usize) -> bool {
        let ([lower, upper], outer) = (self.network.bounds[variable], self.domain(variable).0);
        let one_real = lower == upper && lower != Bound::None && self.is_everywhere_defined(lower);
        one_real && outer.span() <= ROUNDED * outer.mag()
    }
}
