//! What an optimisation keeps of one block, so that it can go on.

use crate::Interval;
use icp_core::bound::{Block, Feasibility, Incumbent};
use std::sync::Arc;

/// The numbers are those of a `Tree`. Each box has the block's variables and then its level.
#[derive(Clone)]
pub(crate) struct Standing {
    pub(crate) variables: Vec<usize>,
    pub(crate) layout: u64,
    pub(crate) lower_bound: f64,
    pub(crate) cut: f64,
    pub(crate) floor: f64,
    pub(crate) least_unproved: f64,
    pub(crate) best: Option<Incumbent>,
    pub(crate) open: Vec<Vec<Interval>>,
    pub(crate) poles: Vec<Vec<Interval>>,
    pub(crate) finalists: Option<Vec<Vec<Interval>>>,
}

impl Standing {
    pub(super) fn afresh(block: &Block) -> Self {
        Self {
            variables: block.variables.clone(),
            layout: block.layout,
            lower_bound: f64::NEG_INFINITY,
            cut: f64::INFINITY,
            floor: f64::INFINITY,
            least_unproved: f64::INFINITY,
            best: None,
            open: vec![block.whole()],
            poles: Vec::new(),
            finalists: None,
        }
    }

    /// Whether its levels mean what those of the block do.
    pub(super) fn fits(&self, block: &Block) -> bool {
        (&self.variables, self.layout) == (&block.variables, block.layout)
    }

    /// For a narrower gap, which needs the boxes that were discarded.
    pub(super) fn reopened(&self, block: &Block) -> Self {
        Self { lower_bound: self.lower_bound, best: self.best.clone(), ..Self::afresh(block) }
    }

    /// A fresh start, with what can be proved of a point of the whole system.
    pub(super) fn from_point(block: &Arc<Block>, x: &[Interval]) -> Self {
        let point = block.variables.iter().map(|&variable| x[variable].mid()).chain([0.0]);
        let best = Feasibility::new(block).prove(&Vec::from_iter(point));
        Self { best, ..Self::afresh(block) }
    }
}
