//! Records the tree of a search, for a simulation to replay on more ranks than there are cores.

use super::Search;
use super::bisect::Branch;
use crate::{Error, Solvable, Solver};
use std::time::{Duration, Instant};

/// For each node of a whole search in depth-first order, its time and the number of its parts.
pub fn trace(solver: &Solver, problem: &impl Solvable) -> Result<Vec<(Duration, usize)>, Error> {
    let mut search: Search = solver.begin_search(&problem.to_problem()?, None)?;
    let (mut stack, mut nodes) = (vec![Branch::new(search.goal().outer.clone(), 1.0)], Vec::new());
    while let Some(node) = stack.pop() {
        let (start, before) = (Instant::now(), stack.len());
        search.worker.bisect.visit(node, &mut stack);
        nodes.push((start.elapsed(), stack.len() - before));
    }
    Ok(nodes)
}
