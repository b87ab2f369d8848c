//! A system with values for its parameters.

use super::{Bound, Network, RelationExt};
use crate::node::Node;
use crate::program::Program;
use icp_interval::tables::Source;
use icp_interval::{Backend, Binary, Interval, IntervalExt, Op, Regularity, Unary};
use std::sync::Arc;

/// An enclosure within this share of its size is taken for a number, and not for a range.
pub const ROUNDED: f64 = 1e-13;

/// Whether an interval is the enclosure of a number, and neither a range nor empty.
#[inline]
pub fn is_number(x: Interval) -> bool {
    x.is_bounded() && x.span() <= ROUNDED * x.mag()
}

/// Whether an interval is exactly one integer.
#[inline]
pub fn is_integer(x: Interval) -> bool {
    x.is_point() && x.hi().fract() == 0.0
}

/// A network with values for its parameters, and what follows from those alone.
#[derive(Clone)]
pub struct Instance {
    pub network: Arc<Network>,
    /// The cells that come before the varying nodes. Each variable is the whole line.
    cells: Vec<Interval>,
    /// For each of those, whether it is defined for every value of the parameters.
    everywhere: Vec<bool>,
    /// Whether every fixed cell that a constraint uses is defined for every value of the parameters.
    pub(crate) defined: bool,
    /// False if the fixed cells alone rule out every solution.
    pub(crate) possible: bool,
    pub backend: Backend,
}

impl Instance {
    pub fn new(network: &Arc<Network>, parameters: &[Interval]) -> Self {
        let mut instance = Self {
            network: Arc::clone(network),
            cells: vec![Interval::ENTIRE; network.first_varying],
            everywhere: vec![true; network.first_varying],
            defined: true,
            possible: true,
            backend: Backend::chosen().unwrap_or(Backend::PORTABLE),
        };
        instance.set_parameters(parameters);
        instance
    }

    /// Gives the parameters other values, and allocates nothing.
    pub fn set_parameters(&mut self, parameters: &[Interval]) {
        let Self { network, cells, everywhere, .. } = self;
        cells[network.variables..network.first_node].copy_from_slice(parameters);
        for cell in network.first_node..network.first_varying {
            let node = network.node(cell);
            let own = node.regularity(cells) >= Regularity::Defined;
            everywhere[cell] = own && node.inputs().all(|input| everywhere[input]);
            cells[cell] = node.exact_value(cells);
        }
        let mut constant =
            network.constraints.iter().filter(|constraint| !network.varies(constraint.cell));
        self.possible = constant.all(|own| own.relation.admits(cells[own.cell]));
        // A cell that only a bound uses says nothing of the constraints: the bound may be overridden.
        self.defined = true;
        if everywhere.contains(&false) {
            let varying = network.first_varying..network.cells;
            let read = varying.flat_map(|cell| network.node(cell).inputs());
            let used = read.chain(network.constraints.iter().map(|constraint| constraint.cell));
            for cell in used.filter(|&cell| !network.varies(cell)) {
                self.defined &= everywhere[cell];
                self.possible &= !cells[cell].is_empty();
            }
        }
    }

    /// The values of the parameters, and then of the nodes that depend on nothing else.
    #[inline(always)]
    pub fn fixed(&self) -> &[Interval] {
        &self.cells[self.network.variables..]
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
        &self.cells[self.network.variables..self.network.first_node]
    }

    /// Whether a parameter is a range, and not just the enclosure of a number. Proofs hold for
    /// every value either way: this only chooses how they are looked for.
    #[inline]
    pub fn is_thick(&self) -> bool {
        !self.parameters().iter().copied().all(is_number)
    }

    /// Every cell, with only the fixed ones known.
    pub fn blank_cells(&self) -> Vec<Interval> {
        let mut cells = vec![Interval::ENTIRE; self.network.cells];
        cells[..self.network.first_varying].copy_from_slice(&self.cells);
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

    /// For each cell, those of logic too, whether its form makes it an integer wherever it is defined
    /// and the integer variables are whole.
    pub fn whole_cells(&self) -> Vec<bool> {
        let (network, mut whole) = (&self.network, self.network.integer.clone());
        whole.extend(self.fixed().iter().copied().map(is_integer));
        for node in (network.first_varying..network.all_cells()).map(|cell| network.node(cell)) {
            let is_whole_source = |source: &Source| match *source {
                Source::Cell(cell) => whole[cell],
                Source::Number(number) => is_integer(network.number(number)),
            };
            let keeps_integers = |op: &Op| match op {
                Op::Unary(function, _) => *function == Unary::Abs || function.is_step(),
                Op::Binary(function, ..) => matches!(function, Binary::Min | Binary::Max),
                _ => !matches!(op, Op::Divide(..)),
            };
            whole.push(match node {
                Node::Choice { branches, .. } => branches.iter().all(is_whole_source),
                Node::Entry { entries, .. } => entries.iter().all(is_whole_source),
                Node::Quantified(_) => false,
                _ if node.ops().last().is_some_and(Op::is_step) => true,
                _ => {
                    node.ops().iter().all(keeps_integers)
                        && node.constants().all(is_integer)
                        && node.inputs().all(|input| whole[input])
                }
            });
        }
        whole
    }

    /// A variable's declared domain: the least interval of floats that holds it, and the greatest
    /// that it holds for every value of the parameters.
    pub fn domain(&self, variable: usize) -> (Interval, Interval) {
        let declared = self.network.bounds[variable];
        let ends = |end: usize, missing: f64| {
            let value = match declared[end] {
                Bound::None => return (missing, missing),
                Bound::Number(number) => self.network.number(number),
                Bound::Cell(cell) => self.cells[cell],
            };
            (value.lo(), value.hi())
        };
        let (lower, upper) = (ends(0, f64::NEG_INFINITY), ends(1, f64::INFINITY));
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
        self.everywhere[cell]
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
