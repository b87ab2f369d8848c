//! Whole constraints as straight lines, for callers who evaluate them without the solver.
//!
//! Constraints that differ only in their variables and constants share a line. Those beyond the budget are
//! evaluated through their sums and terms.

use crate::decompose::Circuit;
use crate::extract::Extract;
use crate::lower::Lowered;
use crate::lower::graph::{Graph, Id, Vertex};
use crate::program::{Program, needed};
use crate::tuning;
use icp_interval::{Interval, Register};
use rustc_hash::FxHashMap;

/// Where a line finds an input.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum InputKind {
    /// A variable, at this position among those of the constraint.
    Variable(usize),
    /// One of the cells that follow the variables.
    Fixed,
}

/// The function of one or more constraints.
pub struct Line {
    /// It computes the derivatives too.
    pub program: Program,
    /// The register of the value.
    pub value: Register,
    /// The register of the derivative in each variable, by position. There are none beyond the budget.
    pub slopes: Vec<Register>,
    /// One for each of the program's inputs.
    pub kinds: Vec<InputKind>,
    /// In ascending order of their constraints.
    pub rows: Vec<Row>,
}

/// What one constraint gives to its line.
pub struct Row {
    /// Its index in the system.
    pub constraint: usize,
    /// For each input, its index among the variables or the fixed cells.
    pub inputs: Vec<usize>,
    /// The program's table.
    pub constants: Vec<Interval>,
}

pub(crate) fn straighten(lowered: &Lowered<'_>, circuit: &Circuit) -> Vec<Line> {
    let graph = &lowered.graph;
    let sizes = tree_sizes(graph);
    let (mut lines, mut known) = (Vec::<Line>::new(), FxHashMap::default());
    let (mut spent, mut entries, mut misses) = (0, 0, 0);
    for (constraint, &(root, _)) in lowered.constraints.iter().enumerate() {
        if misses > tuning::LINE_MISSES || entries > tuning::LINE_ENTRIES {
            break;
        } else if sizes[root.0] > tuning::LINE_SIZE || !graph[root].varies {
            continue;
        }
        let (key, row) = extract(lowered, circuit, constraint);
        // The derivatives are found by position, so every variable of the constraint must be an input.
        let read = key.1.iter().filter(|&&kind| kind != InputKind::Fixed).count();
        if read != circuit.tables.variables_of(constraint).len() {
            continue;
        }
        let position = known.get(&key).copied().or_else(|| {
            spent += key.0.ops.len();
            (spent <= tuning::LINE_OPERATIONS).then(|| {
                known.insert(key.clone(), lines.len());
                let ((program, kinds), slopes, rows) = (key, Vec::new(), Vec::new());
                lines.push(Line { value: program.ops.len() - 1, program, slopes, kinds, rows });
                lines.len() - 1
            })
        });
        misses = if position.is_some() { 0 } else { misses + 1 };
        if let Some(position) = position {
            entries += row.inputs.len() + row.constants.len();
            lines[position].rows.push(row);
        }
    }
    let mut left = tuning::LINE_OPERATIONS;
    lines.iter_mut().for_each(|line| line.differentiate(&mut left));
    lines
}

impl Line {
    /// The inputs that are variables, by position.
    pub fn variables(&self) -> impl Iterator<Item = usize> {
        (0..).map_while(|at| self.kinds.iter().position(|&kind| kind == InputKind::Variable(at)))
    }

    /// Adds the derivatives, if their operations are within what is `left` of the budget.
    fn differentiate(&mut self, left: &mut usize) {
        let mut slopes = Vec::new();
        for slot in Vec::from_iter(self.variables()) {
            if *left == 0 {
                return;
            }
            let slope = self.program.differentiate(self.value, slot);
            let needed = needed(&self.program.ops, [slope], |_| false);
            *left = left.saturating_sub(needed.into_iter().filter(|&is_needed| is_needed).count());
            slopes.push(slope);
        }
        self.slopes = slopes;
    }
}

fn tree_sizes(graph: &Graph) -> Vec<usize> {
    let mut sizes: Vec<usize> = Vec::new();
    for entry in &graph.entries {
        let operands = entry.operands.iter();
        sizes.push(operands.fold(1, |size, operand| size.saturating_add(sizes[operand.0])));
    }
    sizes
}

/// What a constraint shares with the other rows of its line, and what is its own.
fn extract(
    lowered: &Lowered<'_>,
    circuit: &Circuit,
    constraint: usize,
) -> ((Program, Vec<InputKind>), Row) {
    let (graph, variables) = (&lowered.graph, circuit.tables.variables_of(constraint));
    let is_input = |id: Id| match *graph[id].vertex {
        Vertex::Variable(_) => true,
        _ => !graph[id].varies && circuit.cells[id.0].is_some(),
    };
    let Extract { program, inputs, constants } =
        Extract::shared(graph, lowered.constraints[constraint].0, &is_input);
    let kind = |cell: usize| match variables.binary_search(&(cell as u32)) {
        Ok(position) => (InputKind::Variable(position), cell),
        Err(_) => (InputKind::Fixed, cell - lowered.bounds.len()),
    };
    let (kinds, inputs) = inputs.iter().filter_map(|id| circuit.cells[id.0]).map(kind).unzip();
    let constants = constants.into_iter().map(|c| graph.constants.signed_enclosure(c)).collect();
    ((program, kinds), Row { constraint, inputs, constants })
}
