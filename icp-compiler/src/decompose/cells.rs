//! Chooses the vertices that get a cell.

use crate::lower::graph::{Graph, Id, Vertex};
use crate::tuning;
use icp_interval::MAX_INPUTS;

/// A cell for each root, each shared vertex and each that joins varying operands, and enough more
/// that no term has over `term_size` operations.
///
/// A cell keeps what propagation has learnt of a subexpression, and a relaxation is the tighter for
/// it. A function of one operand needs none, since that operand's cell says as much.
pub(super) fn choose(graph: &Graph, roots: &[Id], term_size: usize) -> Vec<bool> {
    let count = graph.entries.len();
    let (mut uses, mut is_cell) = (vec![0_usize; count], vec![false; count]);
    let mut is_base = vec![false; count];
    for root in roots {
        uses[root.0] = 1;
        is_cell[root.0] = true;
    }
    for (at, entry) in graph.entries.iter().enumerate().rev() {
        // A copy of `a*x + b` costs less than a cell, but then `x` has as many uses.
        let copied =
            !is_cell[at] && matches!(&*entry.vertex, Vertex::Sum(_, addends) if addends.len() == 1);
        let varying = entry.operands.iter().filter(|&&operand| graph[operand].varies).count();
        is_cell[at] |= match &*entry.vertex {
            _ if uses[at] == 0 => continue,
            Vertex::Constant(_) => continue,
            Vertex::Variable(_) | Vertex::Parameter(_) => true,
            vertex if vertex.is_logical() => true,
            // In `(x - y)^2`, a cell for the difference costs more time than it saves.
            Vertex::Sum(_, addends) if addends.len() == 2 && is_base[at] => uses[at] > 1,
            Vertex::Sum(_, addends) if addends.len() > tuning::INNER_ADDENDS => true,
            _ => varying > 1 || (uses[at] > 1 && !copied),
        };
        for operand in &entry.operands {
            is_base[operand.0] |= matches!(*entry.vertex, Vertex::Power(..));
            uses[operand.0] += if copied { uses[at].min(2) } else { 1 };
            // What depends on parameters alone is computed once for the whole solve.
            is_cell[operand.0] |=
                entry.varies && !graph[*operand].varies && !graph[*operand].operands.is_empty();
            is_cell[operand.0] |= entry.vertex.is_logical()
                && !matches!(*graph[*operand].vertex, Vertex::Constant(_));
        }
    }
    limit_terms(graph, &mut is_cell, &uses, term_size);
    for (at, entry) in graph.entries.iter().enumerate().rev() {
        if is_cell[at] && matches!(*entry.vertex, Vertex::Sum(..)) {
            entry.operands.iter().for_each(|operand| is_cell[operand.0] = true);
        }
    }
    is_cell
}

/// Makes cells of the largest operands until each term is small enough.
fn limit_terms(graph: &Graph, is_cell: &mut [bool], uses: &[usize], term_size: usize) {
    // The inputs and the vertices of each tree, counting repeats.
    let mut sizes = vec![(1, 0); graph.entries.len()];
    for (at, entry) in graph.entries.iter().enumerate() {
        if uses[at] == 0
            || entry.operands.is_empty()
            || entry.vertex.is_logical()
            || (is_cell[at] && matches!(*entry.vertex, Vertex::Sum(..)))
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
