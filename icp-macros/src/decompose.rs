//! Cuts the graph into the runtime's network of sums and terms.
//!
//! Terms are small and come in few shapes, so the code to compile grows with the variety of a model
//! and not with its size. A subexpression with several uses gets a cell of its own, so what one
//! constraint learns of it serves the others.

use crate::diagnostics::Diagnostics;
use crate::limits;
use crate::lower::constant::Signed;
use crate::lower::graph::{Graph, Id, Node};
use crate::lower::{Bound, Lowered};
use crate::program::{Extract, Program};
use icp_runtime::Relation;
use icp_runtime::private::MAX_INPUTS;
use proc_macro2::Span;
use rustc_hash::FxHashMap;

/// The most graph nodes in one term, and the most shapes for which that size is kept. Smaller terms
/// come in fewer shapes, and each shape takes its time to compile.
const TERM_SIZES: [(usize, usize); 3] = [(16, 200), (3, 200), (1, limits::SHAPES)];

/// The longest sum that stays inside a term.
const INNER_ADDENDS: usize = 4;

/// The contents of the runtime's `Tables`, which documents the encodings.
#[derive(Default)]
pub(crate) struct Network {
    /// Each with its numbers of inputs and constants.
    pub(crate) shapes: Vec<(Program, usize, usize)>,
    pub(crate) numbers: Vec<u64>,
    pub(crate) reals: Vec<String>,
    pub(crate) nodes: Vec<usize>,
    pub(crate) fixed_nodes: usize,
    pub(crate) constraints: Vec<usize>,
    pub(crate) bounds: Vec<usize>,
    /// For each constraint, its variables in ascending order.
    pub(crate) variables_of: Vec<Vec<usize>>,
    /// The cell of each graph node that has one.
    pub(crate) cells: Vec<Option<usize>>,
    shape_index: FxHashMap<Program, usize>,
    number_index: FxHashMap<Signed, usize>,
}

pub(crate) fn decompose(lowered: &Lowered<'_>, span: Span, errors: &mut Diagnostics) -> Network {
    let graph = &lowered.graph;
    let bounds = lowered.bounds.iter().flatten();
    let bound_nodes = bounds
        .clone()
        .filter_map(|bound| if let Bound::Node(id) = bound { Some(*id) } else { None });
    let roots: Vec<Id> = lowered.constraints.iter().map(|&(id, _)| id).chain(bound_nodes).collect();
    let Some(mut network) = TERM_SIZES.iter().find_map(|&(size, shapes)| {
        Some(cut(lowered, &roots, size)).filter(|network| network.shapes.len() <= shapes)
    }) else {
        let limit = limits::SHAPES;
        errors.report(span, format!("more than {limit} different integer exponents and other operations: write a long polynomial in Horner's form"));
        return Network::default();
    };

    for bound in bounds {
        let code = match *bound {
            Bound::None => 0,
            Bound::Constant(constant) => 2 * network.number(graph, constant) + 1,
            Bound::Node(id) => 2 * network.cell(id) + 2,
        };
        network.bounds.push(code);
    }
    let Some(variables_of) = find_variables(lowered) else {
        let limit = limits::INCIDENCES;
        errors.report(
            span,
            format!(
                "the constraints mention more than {limit} variables and subexpressions in all"
            ),
        );
        return network;
    };
    network.variables_of = variables_of;
    for &(id, relation) in &lowered.constraints {
        let code =
            [Relation::Equal, Relation::LessOrEqual].iter().position(|&known| known == relation);
        network.constraints.extend([network.cell(id), code.unwrap_or(2)]);
    }
    network
}

fn cut(lowered: &Lowered<'_>, roots: &[Id], term_size: usize) -> Network {
    let graph = &lowered.graph;
    let is_cell = choose_cells(graph, roots, term_size);

    let mut network = Network { cells: vec![None; graph.entries.len()], ..Network::default() };
    let variables = lowered.bounds.len();
    for (cell, entry) in network.cells.iter_mut().zip(&graph.entries) {
        *cell = match *entry.node {
            Node::Variable(index) => Some(index),
            Node::Parameter(index) => Some(variables + index),
            _ => None,
        };
    }
    let mut next = variables + lowered.parameter_count;
    network.place(graph, &is_cell, roots, false, &mut next);
    network.fixed_nodes = next - variables - lowered.parameter_count;
    network.place(graph, &is_cell, roots, true, &mut next);
    network
}

fn choose_cells(graph: &Graph, roots: &[Id], term_size: usize) -> Vec<bool> {
    let count = graph.entries.len();
    let (mut uses, mut is_cell) = (vec![0_usize; count], vec![false; count]);
    for root in roots {
        (uses[root.0], is_cell[root.0]) = (1, true);
    }
    for (at, entry) in graph.entries.iter().enumerate().rev() {
        // A copy of `a*x + b` costs less than a cell, but then `x` has as many uses.
        let copied =
            !is_cell[at] && matches!(&*entry.node, Node::Sum(_, addends) if addends.len() == 1);
        is_cell[at] |= match &*entry.node {
            _ if uses[at] == 0 => continue,
            Node::Constant(_) => continue,
            Node::Variable(_) | Node::Parameter(_) => true,
            Node::Sum(_, addends) if addends.len() > INNER_ADDENDS => true,
            _ => uses[at] > 1 && !copied,
        };
        for operand in &entry.operands {
            uses[operand.0] += if copied { uses[at].min(2) } else { 1 };
            // What depends on parameters alone is computed once for the whole solve.
            is_cell[operand.0] |=
                entry.varies && !graph[*operand].varies && !graph[*operand].operands.is_empty();
        }
    }
    limit_terms(graph, &mut is_cell, &uses, term_size);
    for (at, entry) in graph.entries.iter().enumerate().rev() {
        if is_cell[at] && matches!(*entry.node, Node::Sum(..)) {
            entry.operands.iter().for_each(|operand| is_cell[operand.0] = true);
        }
    }
    is_cell
}

/// Makes cells of the largest operands until each term is small enough.
fn limit_terms(graph: &Graph, is_cell: &mut [bool], uses: &[usize], term_size: usize) {
    // The inputs and the nodes of each tree, counting repeats.
    let mut sizes = vec![(1, 0); graph.entries.len()];
    for (at, entry) in graph.entries.iter().enumerate() {
        if uses[at] == 0
            || entry.operands.is_empty()
            || (is_cell[at] && matches!(*entry.node, Node::Sum(..)))
        {
            continue;
        }
        loop {
            let size = |operand: &Id| if is_cell[operand.0] { (1, 0) } else { sizes[operand.0] };
            let total = entry.operands.iter().map(size).fold((0, 1), |a, b| (a.0 + b.0, a.1 + b.1));
            match entry.operands.iter().max_by_key(|operand| size(operand)) {
                Some(largest) if total.0 > MAX_INPUTS || total.1 > term_size => {
                    is_cell[largest.0] = true
                }
                _ => break sizes[at] = total,
            }
        }
    }
}

/// `None` beyond the limit.
fn find_variables(lowered: &Lowered<'_>) -> Option<Vec<Vec<usize>>> {
    let graph = &lowered.graph;
    let (mut seen_by, mut visits) = (vec![usize::MAX; graph.entries.len()], 0);
    let variables = |(index, &(root, _)): (usize, &(Id, Relation))| {
        let (mut stack, mut found) = (vec![root], Vec::new());
        while let Some(id) = stack.pop() {
            if graph[id].varies && std::mem::replace(&mut seen_by[id.0], index) != index {
                visits += 1;
                stack.extend(&graph[id].operands);
                if let Node::Variable(variable) = *graph[id].node {
                    found.push(variable);
                }
            }
        }
        found.sort_unstable();
        (visits <= limits::INCIDENCES).then_some(found)
    };
    lowered.constraints.iter().enumerate().map(variables).collect()
}

impl Network {
    fn cell(&self, id: Id) -> usize {
        self.cells[id.0].expect("a cell is placed before its readers")
    }

    fn number(&mut self, graph: &Graph, constant: impl Into<Signed>) -> usize {
        *self.number_index.entry(constant.into()).or_insert_with_key(|&constant| {
            let value = graph.constants.signed_enclosure(constant);
            self.numbers.extend([value.inf().to_bits(), value.sup().to_bits()]);
            self.reals.push(graph.constants.spell(constant));
            self.numbers.len() / 2 - 1
        })
    }

    /// Numbers and encodes the cells that vary, or those that do not, each after its inputs and
    /// close to the first constraint that reads it.
    fn place(
        &mut self,
        graph: &Graph,
        is_cell: &[bool],
        roots: &[Id],
        varying: bool,
        next: &mut usize,
    ) {
        let mut entered = vec![false; graph.entries.len()];
        let mut stack: Vec<(Id, bool)> = roots.iter().rev().map(|&root| (root, false)).collect();
        while let Some((id, leaving)) = stack.pop() {
            if leaving && is_cell[id.0] && graph[id].varies == varying && self.cells[id.0].is_none()
            {
                self.encode(graph, id, is_cell);
                self.cells[id.0] = Some(*next);
                *next += 1;
            } else if !std::mem::replace(&mut entered[id.0], true) {
                stack.push((id, true));
                stack.extend(graph[id].operands.iter().rev().map(|&operand| (operand, false)));
            }
        }
    }

    fn encode(&mut self, graph: &Graph, id: Id, is_cell: &[bool]) {
        if let Node::Sum(constant, addends) = &*graph[id].node {
            let constant = self.number(graph, *constant);
            self.nodes.extend([0, constant, addends.len()]);
            for &(addend, coefficient) in addends {
                let pair = [self.cell(addend), self.number(graph, coefficient)];
                self.nodes.extend(pair);
            }
            return;
        }
        let Extract { program, inputs, constants } = Extract::new(graph, id, &|id| is_cell[id.0]);
        let shape = *self.shape_index.entry(program).or_insert_with_key(|program| {
            self.shapes.push((program.clone(), inputs.len(), constants.len()));
            self.shapes.len() - 1
        });
        self.nodes.push(shape + 1);
        for input in inputs {
            self.nodes.push(self.cell(input));
        }
        for constant in constants {
            let number = self.number(graph, constant);
            self.nodes.push(number);
        }
    }
}
