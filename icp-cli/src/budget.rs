//! The limits of a search.

use crate::arguments::Common;
use icp::Solver;
use std::time::Duration;

/// What is left of the limits.
#[derive(Clone, Copy, Default)]
pub struct Budget {
    pub time: Option<Duration>,
    pub nodes: Option<u64>,
    pub solutions: Option<usize>,
    pub boxes: Option<usize>,
}

impl Common {
    pub fn budget(&self) -> Budget {
        Budget { time: self.time_limit, nodes: self.node_limit, ..Budget::default() }
    }
}

impl Budget {
    pub fn limit(self, solver: &Solver) -> Solver {
        let solver = self.time.into_iter().fold(solver.clone(), Solver::time_limit);
        let solver = self.nodes.into_iter().fold(solver, Solver::node_limit);
        let solver = self.solutions.into_iter().fold(solver, Solver::solution_limit);
        self.boxes.into_iter().fold(solver, Solver::box_limit)
    }
}
