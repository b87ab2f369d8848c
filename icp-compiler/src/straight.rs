//! Whole constraints as straight lines, for callers who evaluate one at a time.
//!
//! Constraints beyond the budget are evaluated through their sums and terms.

use crate::decompose::Circuit;
use crate::extract::Extract;
use crate::lower::Lowered;
use crate::lower::graph::{Graph, Id, Vertex};
use crate::program::Program;
use rustc_hash::FxHashMap;

/// The most vertices in one line, counting a shared one at each use.
const LINE_SIZE: usize = 100;

/// The most operations in all the lines together.
const BUDGET: usize = 1500;

/// How many constraints in a row may miss the budget before the rest are not tried.
const MISSES: usize = 16;

/// Where a line finds an input.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Source {
    /// A position among the constraint's variables, so that rows of a band share a line.
    Variable(usize),
    /// The same where the variables are consecutive, which spares looking each one up.
    Consecutive(usize),
    /// A position among the cells that follow the variables.
    Fixed(usize),
}

/// The function of one or more constraints.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Line {
    /// Its result is last.
    pub program: Program,
    /// One for each of the program's inputs.
    pub inputs: Vec<Source>,
    /// The bits of each constant's lower and upper bound.
    pub constants: Vec<[u64; 2]>,
}

/// The lines of a system.
#[derive(Default)]
pub struct Lines {
    /// No two are alike.
    pub lines: Vec<Line>,
    /// For each constraint, the position of its line if it has one.
    pub line_of: Vec<Option<usize>>,
}

pub(crate) fn straighten(lowered: &Lowered<'_>, circuit: &Circuit) -> Lines {
    let graph = &lowered.graph;
    let sizes = tree_sizes(graph);
    let (mut out, mut known) = (Lines::default(), FxHashMap::default());
    let (mut spent, mut misses) = (0, 0);
    for (constraint, &(root, _)) in lowered.constraints.iter().enumerate() {
        if sizes[root.0] > LINE_SIZE || misses > MISSES || !graph[root].varies {
            out.line_of.push(None);
            continue;
        }
        let line = line(lowered, circuit, root, circuit.tables.variables_of(constraint));
        let position = known.get(&line).copied().or_else(|| {
            spent += line.program.ops.len();
            (spent <= BUDGET).then(|| {
                known.insert(line.clone(), out.lines.len());
                out.lines.push(line);
                out.lines.len() - 1
            })
        });
        misses = if position.is_some() { 0 } else { misses + 1 };
        out.line_of.push(position);
    }
    out
}

fn tree_sizes(graph: &Graph) -> Vec<usize> {
    let mut sizes: Vec<usize> = Vec::new();
    for entry in &graph.entries {
        let operands = entry.operands.iter();
        sizes.push(operands.fold(1, |size, operand| size.saturating_add(sizes[operand.0])));
    }
    sizes
}

fn line(lowered: &Lowered<'_>, circuit: &Circuit, root: Id, variables: &[u32]) -> Line {
    let graph = &lowered.graph;
    let is_input = |id: Id| match *graph[id].vertex {
        Vertex::Variable(_) => true,
        _ => !graph[id].varies && circuit.cells[id.0].is_some(),
    };
    let Extract { program, inputs, constants } = Extract::new(graph, root, &is_input);
    let consecutive = variables.windows(2).all(|pair| pair[1] == pair[0] + 1);
    let source = |cell: usize| match variables.binary_search(&(cell as u32)) {
        Ok(position) if consecutive => Source::Consecutive(position),
        Ok(position) => Source::Variable(position),
        Err(_) => Source::Fixed(cell - lowered.bounds.len()),
    };
    let enclosures = constants.into_iter().map(|c| graph.constants.signed_enclosure(c));
    Line {
        program,
        inputs: inputs.iter().filter_map(|id| circuit.cells[id.0]).map(source).collect(),
        constants: enclosures.map(|c| [c.inf().to_bits(), c.sup().to_bits()]).collect(),
    }
}
