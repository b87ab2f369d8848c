//! Finds which variables each constraint depends on.

use crate::limits;
use crate::lower::Lowered;
use crate::lower::graph::{Id, Vertex};

/// For each constraint, its variables in ascending order. `None` beyond the limit, toward which
/// the sums that clauses have `compared` count too.
pub(super) fn find_variables(lowered: &Lowered<'_>, compared: &[Id]) -> Option<Vec<Vec<usize>>> {
    let graph = &lowered.graph;
    let (mut seen_by, mut visits) = (vec![usize::MAX; graph.entries.len()], 0);
    let variables = |(index, root): (usize, Id)| {
        let (mut stack, mut found) = (vec![root], Vec::new());
        while let Some(id) = stack.pop() {
            if graph[id].varies && std::mem::replace(&mut seen_by[id.0], index) != index {
                visits += 1;
                stack.extend(&graph[id].operands);
                if let Vertex::Variable(variable) = *graph[id].vertex {
                    found.push(variable);
                }
            }
        }
        found.sort_unstable();
        (visits <= limits::INCIDENCES).then_some(found)
    };
    let roots = lowered.constraints.iter().map(|&(root, _)| root).chain(compared.iter().copied());
    let mut lists: Vec<_> = roots.enumerate().map(variables).collect::<Option<_>>()?;
    lists.truncate(lowered.constraints.len());
    Some(lists)
}
