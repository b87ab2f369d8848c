//! A system's tables, decoded once for all its solves.

use super::{Bound, Dependencies, Relation, Tables};
use crate::Interval;
use crate::symbolic::Tape;
use icp_interval::tables::{Constraint, Definition};
use icp_interval::{IntervalExt, Shape};
use std::ops::Index;
use std::sync::{Arc, OnceLock};

/// A cell with a coefficient, which is finite and not zero.
#[derive(Clone, Copy)]
pub(crate) struct Addend {
    /// The coefficient's absolute value.
    pub(crate) size: Interval,
    /// A float in the coefficient.
    pub(crate) nearest: f64,
    /// An upper bound on `1 / size`.
    pub(crate) reciprocal: f64,
    pub(crate) cell: u32,
    pub(crate) negative: bool,
    unit: bool,
}

impl Addend {
    fn new(cell: u32, coefficient: Interval) -> Self {
        let (size, negative) = (coefficient.abs(), coefficient.hi() < 0.0);
        let unit = size == Interval::ONE;
        let reciprocal = if unit { 1.0 } else { size.recip().hi() };
        Self { size, nearest: coefficient.mid(), reciprocal, cell, negative, unit }
    }

    #[inline(always)]
    pub(crate) fn times(&self, x: Interval) -> Interval {
        let scaled = if self.unit { x } else { x.scaled(self.size) };
        if self.negative { -scaled } else { scaled }
    }

    #[inline(always)]
    pub(crate) fn coefficient(&self) -> Interval {
        if self.negative { -self.size } else { self.size }
    }
}

pub(crate) struct Sum {
    pub(crate) constant: Interval,
    /// The positive ones first. No cell occurs twice.
    pub(crate) addends: Box<[Addend]>,
    pub(crate) positives: usize,
}

impl Sum {
    #[inline]
    pub(crate) fn value(&self, cells: &[Interval]) -> Interval {
        let addends = self.addends.iter();
        addends.fold(self.constant, |sum, addend| sum + addend.times(cells[addend.cell as usize]))
    }
}

pub(crate) struct Term {
    pub(crate) shape: &'static Shape,
    /// No cell occurs twice.
    pub(crate) inputs: &'static [u32],
    pub(crate) constants: Box<[Interval]>,
}

pub(crate) enum Node {
    Sum(Sum),
    Term(Term),
}

impl Node {
    pub(crate) fn inputs(&self) -> impl Iterator<Item = usize> {
        let (addends, inputs): (&[Addend], &[u32]) = match self {
            Self::Sum(sum) => (&sum.addends, &[]),
            Self::Term(term) => (&[], term.inputs),
        };
        addends.iter().map(|addend| addend.cell).chain(inputs.iter().copied()).map(|c| c as usize)
    }

    #[inline]
    pub(crate) fn value(&self, cells: &[Interval]) -> Interval {
        match self {
            Self::Sum(sum) => sum.value(cells),
            Self::Term(term) => (term.shape.value)(cells, term.inputs, &term.constants),
        }
    }

    /// A rough count of the operations in one evaluation.
    pub(crate) fn cost(&self) -> u32 {
        match self {
            Self::Sum(sum) => 2 + sum.addends.len() as u32,
            Self::Term(term) => 2 + term.shape.cost,
        }
    }
}

/// A list of lists in one allocation.
#[derive(Clone)]
pub(crate) struct Lists<T> {
    starts: Vec<usize>,
    entries: Vec<T>,
}

impl<T> Lists<T> {
    pub(crate) fn new() -> Self {
        Self { starts: vec![0], entries: Vec::new() }
    }

    pub(crate) fn push(&mut self, list: impl IntoIterator<Item = T>) {
        self.entries.extend(list);
        self.starts.push(self.entries.len());
    }

    pub(crate) fn len(&self) -> usize {
        self.starts.len() - 1
    }

    /// The number of entries in all the lists.
    pub(crate) fn total(&self) -> usize {
        self.entries.len()
    }

    pub(crate) fn entries_mut(&mut self) -> &mut [T] {
        &mut self.entries
    }

    pub(crate) fn clear(&mut self) {
        self.starts.truncate(1);
        self.entries.clear();
    }
}

impl<T> Index<usize> for Lists<T> {
    type Output = [T];
    #[inline(always)]
    fn index(&self, list: usize) -> &[T] {
        &self.entries[self.starts[list]..self.starts[list + 1]]
    }
}

pub(crate) struct Network {
    pub(crate) tables: &'static Tables,
    pub(crate) dependencies: Dependencies,
    pub(crate) variables: usize,
    /// The cell of `nodes[0]`.
    pub(crate) first_node: usize,
    /// The first cell, after the variables, that depends on a variable.
    pub(crate) first_varying: usize,
    pub(crate) cells: usize,
    pub(crate) nodes: Vec<Node>,
    /// For each node, the numbers behind its constants: for a sum, the constant and then each
    /// coefficient in the order of its addends.
    pub(crate) numbers: Lists<u32>,
    pub(crate) constraints: Vec<Constraint>,
    /// For each constraint, the varying nodes that it is made of, as cells in ascending order.
    pub(crate) parts: Lists<u32>,
    /// For each cell, the varying nodes that read it, as pairs of a word and a mask in a set of
    /// cells.
    pub(crate) readers: Lists<(usize, u64)>,
    /// For each cell, itself and its inputs, in the same form.
    pub(crate) neighbourhoods: Lists<(usize, u64)>,
    pub(crate) bounds: Vec<[Bound; 2]>,
    pub(crate) integer: Vec<bool>,
    /// The constraints that are equations, less any that repeats an earlier one.
    pub(crate) equations: Vec<usize>,
    pub(crate) inequalities: Vec<usize>,
    /// The cost of evaluating every node.
    pub(crate) cost: u64,
    tape: OnceLock<Option<Arc<Tape>>>,
}

fn decode_nodes(tables: &'static Tables) -> (Vec<Node>, Lists<u32>) {
    let (mut nodes, mut numbers) = (Vec::new(), Lists::new());
    for definition in tables.definitions() {
        nodes.push(match definition {
            Definition::Term { shape, inputs, numbers: own } => {
                numbers.push(own.iter().copied());
                let constants = own.iter().map(|&number| tables.number(number)).collect();
                Node::Term(Term { shape: tables.shapes[shape], inputs, constants })
            }
            Definition::Sum { constant, addends } => {
                let addend =
                    |&[cell, number]: &[u32; 2]| (Addend::new(cell, tables.number(number)), number);
                let mut pairs: Vec<_> = addends.iter().map(addend).collect();
                pairs.sort_by_key(|(addend, _)| addend.negative);
                numbers.push([constant].into_iter().chain(pairs.iter().map(|pair| pair.1)));
                let addends: Box<[Addend]> = pairs.into_iter().map(|pair| pair.0).collect();
                let positives = addends.partition_point(|addend| !addend.negative);
                Node::Sum(Sum { constant: tables.number(constant), addends, positives })
            }
        });
    }
    (nodes, numbers)
}

impl Network {
    pub(super) fn new(tables: &'static Tables) -> Self {
        let dependencies = Dependencies::new(tables.rows, tables.columns);
        let variables = dependencies.variables();
        let first_node = variables + tables.parameters.iter().map(|p| p.len()).sum::<usize>();
        let (nodes, numbers) = decode_nodes(tables);
        let declared = tables.variables.iter();
        let mut network = Self {
            tables,
            dependencies,
            variables,
            first_node,
            first_varying: first_node + tables.fixed_nodes,
            cells: first_node + nodes.len(),
            cost: nodes.iter().map(|node| u64::from(node.cost())).sum(),
            nodes,
            numbers,
            constraints: tables.constraints().collect(),
            parts: Lists::new(),
            readers: Lists::new(),
            neighbourhoods: Lists::new(),
            bounds: tables.domains().collect(),
            integer: declared.flat_map(|v| std::iter::repeat_n(v.integer, v.len())).collect(),
            equations: Vec::new(),
            inequalities: Vec::new(),
            tape: OnceLock::new(),
        };
        network.classify_constraints();
        network.parts = network.find_parts();
        network.link_cells();
        network
    }

    #[inline(always)]
    pub(crate) fn node(&self, cell: usize) -> &Node {
        &self.nodes[cell - self.first_node]
    }

    /// The enclosure of a number.
    pub(crate) fn number(&self, number: u32) -> Interval {
        self.tables.number(number)
    }

    /// For each number, the real that it encloses, as `Tables::reals` spells it.
    pub(crate) fn reals(&self) -> impl Iterator<Item = &str> {
        self.tables.reals()
    }

    /// The network as single operations, unless it is too large. It is made on first use.
    pub(crate) fn tape(&self) -> Option<&Arc<Tape>> {
        self.tape.get_or_init(|| Tape::record(self).map(Arc::new)).as_ref()
    }

    /// Whether a cell is a variable or depends on one.
    #[inline(always)]
    pub(crate) fn varies(&self, cell: usize) -> bool {
        cell < self.variables || cell >= self.first_varying
    }

    fn classify_constraints(&mut self) {
        let mut stated = vec![false; self.cells];
        for (index, constraint) in self.constraints.iter().enumerate() {
            if constraint.relation != Relation::Equal {
                self.inequalities.push(index);
            } else if !std::mem::replace(&mut stated[constraint.cell], true) {
                self.equations.push(index);
            }
        }
    }

    fn find_parts(&self) -> Lists<u32> {
        let (mut parts, mut seen_by) = (Lists::new(), vec![usize::MAX; self.cells]);
        let (mut stack, mut found) = (Vec::new(), Vec::new());
        for (index, constraint) in self.constraints.iter().enumerate() {
            stack.push(constraint.cell);
            while let Some(cell) = stack.pop() {
                if cell >= self.first_varying && seen_by[cell] != index {
                    seen_by[cell] = index;
                    found.push(cell as u32);
                    stack.extend(self.node(cell).inputs());
                }
            }
            found.sort_unstable();
            parts.push(found.drain(..));
        }
        parts
    }

    fn link_cells(&mut self) {
        let mut readers = vec![Vec::new(); self.cells];
        for cell in 0..self.cells {
            let mut neighbours = vec![cell];
            if cell >= self.first_varying {
                neighbours
                    .extend(self.node(cell).inputs().inspect(|&input| readers[input].push(cell)));
            }
            self.neighbourhoods.push(masks(neighbours));
        }
        readers.into_iter().for_each(|cells| self.readers.push(masks(cells)));
    }
}

/// A set of cells as pairs of a word and a mask.
fn masks(mut cells: Vec<usize>) -> Vec<(usize, u64)> {
    cells.sort_unstable();
    let words = cells.chunk_by(|a, b| a / 64 == b / 64);
    words
        .map(|word| (word[0] / 64, word.iter().fold(0, |mask, cell| mask | 1 << (cell % 64))))
        .collect()
}
