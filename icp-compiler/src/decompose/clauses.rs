//! Writes the clauses of a system that has logic.

use super::Circuit;
use crate::lower::Lowered;
use crate::lower::clause::{Clause, ClauseId};
use crate::lower::graph::Id;
use crate::syntax::ast::Quantifier;
use icp_interval::tables::{self, Constraint};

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
    const UNUSED: tables::Clause<'_> = tables::Clause::AtLeast(0, &[]);
    if !has_logic(lowered) {
        return;
    }
    let positions = |parts: &[ClauseId]| Vec::from_iter(parts.iter().map(|part| part.0 as u32));
    for clause in lowered.graph.clauses.iter() {
        match *clause {
            Clause::Compare(sum, relation) => tables.push_clause(
                cells[sum.0]
                    .map_or(UNUSED, |cell| tables::Clause::Compare(Constraint { cell, relation })),
            ),
            Clause::Tie(sum) => {
                tables.push_clause(cells[sum.0].map_or(UNUSED, tables::Clause::Tie))
            }
            Clause::AtLeast(count, ref parts) => {
                tables.push_clause(tables::Clause::AtLeast(count, &positions(parts)));
            }
            Clause::Quantified(quantifier, ref variables, body) => {
                let own =
                    Vec::from_iter(variables.iter().filter_map(|id| Some(cells[id.0]? as u32)));
                tables.push_clause(match quantifier {
                    Quantifier::ForAll => tables::Clause::ForAll(&own, body.0),
                    Quantifier::Exists => tables::Clause::Exists(&own, body.0),
                });
            }
        }
    }
    tables
        .push_clause(tables::Clause::AtLeast(lowered.clauses.len(), &positions(&lowered.clauses)));
}
