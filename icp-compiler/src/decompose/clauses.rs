//! Writes the clauses of a system that has logic.

use super::Circuit;
use crate::lower::Lowered;
use crate::lower::clause::{Clause, ClauseId};
use crate::lower::graph::Id;
use crate::syntax::ast::Quantifier;
use icp_interval::tables::Clause::{AtLeast, Compare, Exists, ForAll, Tie};
use icp_interval::tables::Constraint;

fn has_logic(lowered: &Lowered<'_>) -> bool {
    !lowered.clauses.is_empty()
        || lowered.objective.is_some_and(|(id, _)| lowered.graph[id].logical)
}

/// The sums with a cell that some clause compares with zero.
pub(super) fn compared(lowered: &Lowered<'_>, circuit: &Circuit) -> Vec<Id> {
    let sums = lowered.graph.clauses.iter().filter_map(|clause| match *clause {
        Clause::Compare(sum, _) | Clause::Tie(sum) => circuit.cells[sum.0].map(|_| sum),
        _ => None,
    });
    if has_logic(lowered) { sums.collect() } else { Vec::new() }
}

/// Each clause keeps its position, by which the choices know it. One that reads a vertex with no
/// cell is not in use.
pub(super) fn write(lowered: &Lowered<'_>, Circuit { tables, cells, .. }: &mut Circuit) {
    if !has_logic(lowered) {
        return;
    }
    let positions = |parts: &[ClauseId]| Vec::from_iter(parts.iter().map(|part| part.0 as u32));
    for clause in lowered.graph.clauses.iter() {
        let list: Vec<u32>;
        let written = match *clause {
            Clause::Compare(sum, relation) => {
                cells[sum.0].map(|cell| Compare(Constraint { cell, relation }))
            }
            Clause::Tie(sum) => cells[sum.0].map(Tie),
            Clause::AtLeast(count, ref parts) => {
                list = positions(parts);
                Some(AtLeast(count, &list))
            }
            Clause::Quantified(quantifier, ref variables, body) => {
                list = variables.iter().filter_map(|id| Some(cells[id.0]? as u32)).collect();
                let quantified = if quantifier == Quantifier::ForAll { ForAll } else { Exists };
                Some(quantified(&list, body.0))
            }
        };
        tables.push_clause(written.unwrap_or(AtLeast(0, &[])));
    }
    tables.push_clause(AtLeast(lowered.clauses.len(), &positions(&lowered.clauses)));
}
