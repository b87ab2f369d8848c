//! Finds the angles in which a system is periodic.
//!
//! A vertex is *exposed* if its own value matters, and not only its value up to whole turns. The roots are, and
//! so is each operand of a vertex in use, with two exceptions: that of a sine, cosine or tangent, and an addend
//! with a whole coefficient in a sum that is not exposed. A turn of a variable that is not exposed then adds
//! whole turns to such sums, and changes nothing else.

use super::Lowered;
use super::constant::Constant;
use super::graph::{Graph, Id, Vertex};
use icp_interval::Unary;
use icp_interval::tables::{Angle, Type};

/// For each variable, whether a turn of it may change one of the `roots`.
fn exposed_variables(graph: &Graph, roots: &[Id], variables: usize) -> Vec<bool> {
    // For each vertex in use, whether it is exposed.
    let (mut uses, mut exposed) = (vec![None; graph.entries.len()], vec![false; variables]);
    roots.iter().for_each(|root| uses[root.0] = Some(true));
    for (at, entry) in graph.entries.iter().enumerate().rev() {
        let Some(is_exposed) = uses[at] else { continue };
        let mut read = |id: Id, exposes: bool| *uses[id.0].get_or_insert(false) |= exposes;
        match &*entry.vertex {
            Vertex::Variable(variable) => exposed[*variable] = is_exposed,
            Vertex::Unary(Unary::Sin | Unary::Cos | Unary::Tan, operand) => read(*operand, false),
            Vertex::Sum(_, addends) => {
                for &(id, coefficient) in addends {
                    read(id, is_exposed || !matches!(coefficient, Constant::Whole(_)));
                }
            }
            _ => entry.operands.iter().for_each(|&operand| read(operand, true)),
        }
    }
    exposed
}

/// The variables that are declared as angles, and that no constraint can tell from their values a turn away.
pub(crate) fn angles(lowered: &Lowered<'_>) -> Vec<Angle> {
    if lowered.variables.iter().all(|declared| declared.head.kind != Type::Angle) {
        return Vec::new();
    }
    let kinds =
        lowered.variables.iter().flat_map(|own| std::iter::repeat_n(own.head.kind, own.reals()));
    let (graph, variables) = (&lowered.graph, lowered.bounds.len());
    let mut roots = graph.clauses.vertices(&lowered.clauses);
    roots.extend(lowered.constraints.iter().map(|&(root, _)| root));
    let objective = Vec::from_iter(lowered.objective.map(|(root, _)| root));
    let [by_constraints, by_objective] =
        [roots, objective].map(|roots| exposed_variables(graph, &roots, variables));
    let periodic =
        kinds.enumerate().filter(|&(at, kind)| kind == Type::Angle && !by_constraints[at]);
    periodic
        .map(|(variable, _)| Angle { variable, in_objective: !by_objective[variable] })
        .collect()
}
