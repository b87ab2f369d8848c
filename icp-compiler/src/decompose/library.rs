//! Cuts the graph to the shapes that are already compiled.

use super::{Circuit, cells};
use crate::extract::Extract;
use crate::lower::Lowered;
use crate::lower::constant::Constant;
use crate::lower::graph::{Graph, Id, Vertex};
use crate::program::Program;
use icp_interval::{LIBRARY, Op, Shape};
use rustc_hash::FxHashMap;

/// No precompiled shape has more vertices than this below its root, other than inputs.
const MOST_INNER: usize = 6;

/// The precompiled shape with these operations.
pub(crate) fn find(program: &Program) -> Option<&'static Shape> {
    LIBRARY.iter().find(|shape| shape.ops == program.ops)
}

/// Works down from the roots. Each term takes in as much as some shape allows, and what it leaves
/// out becomes a cell.
pub(crate) fn to_precompiled_shapes(lowered: &Lowered<'_>, roots: &[Id]) -> Option<Circuit> {
    let graph = &lowered.graph;
    let mut is_cell = cells::choose(graph, roots, usize::MAX);
    // Only the vertices inside each term are kept until it is written, since a formula takes far more room.
    let mut terms = FxHashMap::default();
    for (at, entry) in graph.entries.iter().enumerate().rev() {
        let extract;
        let inputs = match *entry.vertex {
            _ if !is_cell[at] || entry.vertex.is_logical() => continue,
            Vertex::Variable(_) | Vertex::Parameter(_) => continue,
            Vertex::Sum(..) => &entry.operands,
            _ => {
                let inner = fused(graph, Id(at), &is_cell);
                extract = term(graph, Id(at), inner.as_deref());
                terms.extend(inner.map(|inner| (Id(at), inner)));
                &extract.inputs
            }
        };
        inputs.iter().for_each(|input| is_cell[input.0] = true);
    }
    let term = |id| term(graph, id, terms.get(&id).map(|inner| &**inner));
    Some(Circuit::new(lowered, roots, (&is_cell, &term)))
}

/// The formula of a root with these vertices below it, or else of the root alone.
fn term(graph: &Graph, root: Id, inner: Option<&[Id]>) -> Extract {
    match inner {
        Some(inner) => Extract::new(graph, root, &|id| !inner.contains(&id)),
        None => single_operation(graph, root),
    }
}

/// The vertices that some shape joins with the root. Tries two levels below it, then one, and then each
/// operand alone.
fn fused(graph: &Graph, root: Id, is_cell: &[bool]) -> Option<Box<[Id]>> {
    let below = |id: Id| graph[id].operands.iter().copied().filter(|operand| !is_cell[operand.0]);
    let one: Vec<Id> = below(root).collect();
    let two: Vec<Id> = one.iter().copied().chain(one.iter().flat_map(|&id| below(id))).collect();
    let candidates = [&two[..], &one[..]].into_iter().chain(one.chunks(1));
    candidates
        .filter(|inner| (1..=MOST_INNER).contains(&inner.len()))
        .find(|inner| find(&term(graph, root, Some(inner)).program).is_some())
        .map(Box::from)
}

/// The vertex alone. A power that has no shape of its own takes its exponent as a constant.
fn single_operation(graph: &Graph, root: Id) -> Extract {
    let mut extract = Extract::single(graph, root);
    if let [_, Op::Power(base, exponent)] = extract.program.ops[..]
        && find(&extract.program).is_none()
    {
        extract.program.ops[1] = Op::TablePower(base, 0);
        extract.constants.push(Constant::Whole(exponent.into()).into());
    }
    extract
}
