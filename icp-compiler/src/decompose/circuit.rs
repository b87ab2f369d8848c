//! Numbers the cells, and writes the definition of each.

use crate::extract::Extract;
use crate::lower::constant::{Constant, ONE, Signed, ZERO};
use crate::lower::graph::{Graph, Id, Vertex};
use crate::lower::{Endpoint, Lowered};
use crate::program::Program;
use icp_interval::tables::{Bound, Definition, Owned, Source, Tables};
use rustc_hash::FxHashMap;

/// The tables of a system, and where the graph's vertices are in them.
pub(crate) struct Circuit {
    pub(crate) tables: Tables<Owned, Program>,
    /// The cell of each vertex that has one.
    pub(crate) cells: Vec<Option<usize>>,
    next_cell: usize,
    shape_index: FxHashMap<Program, usize>,
    number_index: FxHashMap<Signed, u32>,
}

/// Which vertices get a cell, and the formula of each that is a term.
type Cut<'a> = (&'a [bool], &'a dyn Fn(Id) -> Extract);

impl Circuit {
    /// The nodes that `roots` are made of.
    pub(super) fn new(lowered: &Lowered<'_>, roots: &[Id], cut: Cut<'_>) -> Self {
        let graph = &lowered.graph;
        let variables = lowered.bounds.len();
        let first_node = variables + lowered.parameter_count;
        let cells = graph.entries.iter().map(|entry| match *entry.vertex {
            Vertex::Variable(index) => Some(index),
            Vertex::Parameter(index) => Some(variables + index),
            _ => None,
        });
        let mut circuit = Self {
            tables: Tables::default(),
            cells: cells.collect(),
            next_cell: first_node,
            shape_index: FxHashMap::default(),
            number_index: FxHashMap::default(),
        };
        circuit.place(graph, cut, roots, false);
        circuit.tables.fixed_nodes = circuit.next_cell - first_node;
        circuit.place(graph, cut, roots, true);
        circuit
    }

    pub(super) fn cell(&self, id: Id) -> usize {
        self.cells[id.0].expect("a cell is placed before its readers")
    }

    pub(super) fn bound(&mut self, graph: &Graph, endpoint: Endpoint) -> Bound {
        match endpoint {
            Endpoint::None => Bound::None,
            Endpoint::Constant(constant) => Bound::Number(self.number(graph, constant)),
            Endpoint::Vertex(id) => Bound::Cell(self.cell(id)),
        }
    }

    fn source(&mut self, graph: &Graph, id: Id) -> Source {
        match *graph[id].vertex {
            Vertex::Constant(constant) => Source::Number(self.number(graph, constant)),
            _ => Source::Cell(self.cell(id)),
        }
    }

    fn number(&mut self, graph: &Graph, constant: impl Into<Signed>) -> u32 {
        let constants = &graph.constants;
        *self.number_index.entry(constant.into()).or_insert_with_key(|&constant| {
            self.tables
                .push_number(constants.signed_enclosure(constant), &constants.spell(constant))
        })
    }

    /// Returns the new node's cell.
    fn push(&mut self, definition: Definition<'_>) -> usize {
        self.tables.push_definition(definition);
        self.next_cell += 1;
        self.next_cell - 1
    }

    /// Defines the cells that vary, or those that do not, each after its inputs and close to the
    /// first constraint that reads it.
    fn place(&mut self, graph: &Graph, (is_cell, term): Cut<'_>, roots: &[Id], varying: bool) {
        let mut entered = vec![false; graph.entries.len()];
        let mut stack: Vec<(Id, bool)> = roots.iter().rev().map(|&root| (root, false)).collect();
        while let Some((id, leaving)) = stack.pop() {
            let wanted = is_cell[id.0] && graph[id].varies == varying;
            if leaving && wanted && self.cells[id.0].is_none() {
                self.cells[id.0] = Some(self.define(graph, id, term));
            } else if !std::mem::replace(&mut entered[id.0], true) {
                stack.push((id, true));
                stack.extend(graph[id].operands.iter().rev().map(|&operand| (operand, false)));
            }
        }
    }

    /// Writes the definition of a vertex whose operands are placed, and returns its cell.
    fn define(&mut self, graph: &Graph, id: Id, term: &dyn Fn(Id) -> Extract) -> usize {
        match &*graph[id].vertex {
            Vertex::Sum(constant, addends) => {
                let addends = Vec::from_iter(addends.iter().map(|&(id, c)| (self.cell(id), c)));
                self.sum(graph, *constant, &addends)
            }
            Vertex::Choice(choice) => {
                let conditions = choice.conditions.map(|clause| clause.0 as u32);
                let branches = choice.branches.map(|id| self.source(graph, id));
                self.push(Definition::Choice { conditions, branches })
            }
            Vertex::Entry(index, entries) => {
                let entries = entries.iter().map(|&id| self.source(graph, id).encode());
                let entries = Vec::from_iter(entries);
                self.push(Definition::Entry { index: self.cell(*index) as u32, entries: &entries })
            }
            Vertex::Quantified(variable) => {
                let ends = variable.1.map(|end| end.map_or(Endpoint::None, Endpoint::Constant));
                let range = ends.map(|end| self.bound(graph, end));
                self.push(Definition::Quantified(range))
            }
            _ => self.term(graph, term(id)),
        }
    }

    fn sum(&mut self, graph: &Graph, constant: Constant, addends: &[(usize, Constant)]) -> usize {
        let constant = self.number(graph, constant);
        let addends: Vec<[u32; 2]> =
            addends.iter().map(|&(cell, c)| [cell as u32, self.number(graph, c)]).collect();
        self.push(Definition::Sum { constant, addends: &addends })
    }

    fn term(&mut self, graph: &Graph, Extract { program, inputs, constants }: Extract) -> usize {
        let shape = *self.shape_index.entry(program).or_insert_with_key(|program| {
            self.tables.shapes.push(program.clone());
            self.tables.shapes.len() - 1
        });
        let mut cells: Vec<u32> = Vec::new();
        for input in inputs {
            // A precompiled shape takes `x / x` as two inputs, and no cell may occur twice.
            let mut cell = self.cell(input);
            if cells.contains(&(cell as u32)) {
                cell = self.sum(graph, ZERO, &[(cell, ONE)]);
            }
            cells.push(cell as u32);
        }
        let numbers: Vec<u32> = constants.into_iter().map(|c| self.number(graph, c)).collect();
        self.push(Definition::Term { shape, inputs: &cells, numbers: &numbers })
    }
}
