//! Cuts the graph to the shapes that are already compiled.

use super::cells;
use super::circuit::{Circuit, Cut};
use crate::extract::Extract;
use crate::lower::Lowered;
use crate::lower::constant::Constant;
use crate::lower::graph::{Graph, Id, Vertex};
use crate::program::Program;
use icp_interval::{LIBRARY, Op, Operand, Shape};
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
    let mut terms = FxHashMap::default();
    for (at, entry) in graph.entries.iter().enumerate().rev() {
        let inputs = match *entry.vertex {
            _ if !is_cell[at] || entry.vertex.is_logical() => continue,
            Vertex::Variable(_) | Vertex::Parameter(_) => continue,
            Vertex::Sum(..) => &entry.operands,
            _ => &terms.entry(Id(at)).or_insert(term(graph, Id(at), &is_cell)).inputs,
        };
        inputs.iter().for_each(|input| is_cell[input.0] = true);
    }
    let term = |id| terms[&id].clone();
    Some(Circuit::new(lowered, roots, &Cut { is_cell: &is_cell, term: &term }))
}

/// Tries two levels below the root, then one, then each operand alone, and then none.
fn term(graph: &Graph, root: Id, is_cell: &[bool]) -> Extract {
    let below = |id: Id| graph[id].operands.iter().copied().filter(|operand| !is_cell[operand.0]);
    let one: Vec<Id> = below(root).collect();
    let two: Vec<Id> = one.iter().copied().chain(one.iter().flat_map(|&id| below(id))).collect();
    let candidates = [&two[..], &one[..]].into_iter().chain(one.chunks(1));
    candidates
        .filter(|inner| (1..=MOST_INNER).contains(&inner.len()))
        .map(|inner| Extract::new(graph, root, &|id| !inner.contains(&id)))
        .find(|extract| find(&extract.program).is_some())
        .unwrap_or_else(|| single_operation(graph, root))
}

/// The vertex alone, with an input for each operand even if two are the same.
fn single_operation(graph: &Graph, root: Id) -> Extract {
    let mut program = Program::default();
    let mut constants = Vec::new();
    let mut input = |slot| program.push(Op::Input(slot));
    let op = match *graph[root].vertex {
        Vertex::Variable(_) | Vertex::Parameter(_) | Vertex::Sum(..) => unreachable!("not a term"),
        Vertex::Choice(_) | Vertex::Entry(..) | Vertex::Quantified(_) => unreachable!("not a term"),
        Vertex::Constant(constant) => {
            constants.push(constant.into());
            Op::Constant(Operand::Table(0))
        }
        Vertex::Product(ref factors) => {
            let mut op = Op::Input(0);
            for slot in 1..factors.len() {
                op = Op::Multiply(program.push(op), program.push(Op::Input(slot)));
            }
            op
        }
        Vertex::Quotient(..) => Op::Divide(input(0), input(1)),
        Vertex::Power(_, exponent) => {
            let base = input(0);
            let own = Op::Power(base, exponent);
            if find(&Program { ops: vec![Op::Input(0), own] }).is_some() {
                own
            } else {
                constants.push(Constant::Whole(exponent.into()).into());
                Op::TablePower(base, 0)
            }
        }
        Vertex::Unary(function, _) => Op::Unary(function, input(0)),
        Vertex::Binary(function, ..) => Op::Binary(function, input(0), input(1)),
    };
    program.push(op);
    Extract { program, inputs: graph[root].operands.clone(), constants }
}
