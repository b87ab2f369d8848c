//! Cuts the graph into the runtime's network of sums and terms.
//!
//! Terms are small and come in few shapes, so the code to compile grows with the variety of a model
//! and not with its size. A subexpression with several uses gets a cell of its own, so what one
//! constraint learns of it serves the others.

mod cells;
mod circuit;
mod clauses;
mod incidence;
#[cfg(feature = "load")]
pub(crate) mod library;

pub(crate) use circuit::Circuit;

use crate::diagnostics::{Diagnostics, Result};
use crate::extract::Extract;
use crate::limits::{INCIDENCES, SHAPES};
use crate::lower::graph::Id;
use crate::lower::{Declared, Endpoint, Lowered};
use crate::syntax::ast::System;
use crate::tuning;
use icp_interval::tables::{Constraint, Declaration, Objective, Owned};

/// A way to cut the graph below some roots. `None` if it would need too many shapes.
pub(crate) type Cutter = fn(&Lowered<'_>, &[Id]) -> Option<Circuit>;

/// Cuts to whatever shapes suit the system, for a back end that compiles them.
pub(crate) fn to_new_shapes(lowered: &Lowered<'_>, roots: &[Id]) -> Option<Circuit> {
    tuning::TERM_SIZES.iter().find_map(|&(size, shapes)| {
        let is_cell = cells::choose(&lowered.graph, roots, size);
        let term = |root| Extract::new(&lowered.graph, root, &|id| is_cell[id.0]);
        let circuit = Circuit::new(lowered, roots, (&is_cell, &term));
        (circuit.tables.shapes.len() <= shapes).then_some(circuit)
    })
}

pub(crate) fn decompose(
    system: &System,
    lowered: &Lowered<'_>,
    cutter: Cutter,
    errors: &mut Diagnostics,
) -> Result<Circuit> {
    let mut circuit = cutter(lowered, &roots(lowered)).ok_or_else(|| {
        let message = format!(
            "more than {SHAPES} different integer exponents and other operations: write a long \
             polynomial in Horner's form"
        );
        errors.report(system.header.name, message)
    })?;
    let compared = clauses::compared(lowered, &circuit);
    let variables_of = incidence::find_variables(lowered, &compared).ok_or_else(|| {
        let message = format!(
            "the constraints mention more than {INCIDENCES} variables and subexpressions in all"
        );
        errors.report(system.header.name, message)
    })?;
    for endpoints in &lowered.bounds {
        let domain = endpoints.map(|endpoint| circuit.bound(&lowered.graph, endpoint));
        circuit.tables.push_domain(domain);
    }
    for &(id, relation) in &lowered.constraints {
        circuit.tables.push_constraint(Constraint { cell: circuit.cell(id), relation });
    }
    if let Some((id, sense)) = lowered.objective {
        circuit.tables.set_objective(Objective { cell: circuit.cell(id), sense });
    }
    clauses::write(lowered, &mut circuit);
    let tables = &mut circuit.tables;
    tables.set_incidences(&variables_of, lowered.bounds.len());
    tables.name = system.name.clone();
    tables.fingerprint = system.fingerprint;
    tables.variables = lowered.variables.iter().map(declaration).collect();
    tables.parameters = lowered.parameters.iter().map(declaration).collect();
    Ok(circuit)
}

/// The constraints, the bounds that depend on parameters, what the clauses read, and the objective.
fn roots(lowered: &Lowered<'_>) -> Vec<Id> {
    let bounds = lowered.bounds.iter().flatten().filter_map(|endpoint| match endpoint {
        Endpoint::Vertex(id) => Some(*id),
        Endpoint::None | Endpoint::Constant(_) => None,
    });
    let objective = lowered.objective.map(|(id, _)| id);
    let read = lowered.graph.clauses.vertices(&lowered.clauses);
    let constraints = lowered.constraints.iter().map(|&(id, _)| id);
    constraints.chain(bounds).chain(read).chain(objective).collect()
}

fn declaration(Declared { head, dimensions }: &Declared<'_>) -> Declaration<Owned> {
    Declaration {
        name: head.name.text.to_string(),
        dimensions: dimensions.clone(),
        kind: head.kind,
    }
}
