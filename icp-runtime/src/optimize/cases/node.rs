//! A node of a system with logic: a box, and the alternatives that have been chosen in it.

use crate::Interval;
use crate::optimize::checkpoint::{CaseState, Checkpoint, Enclosure};
use crate::optimize::tree;
use crate::tuning::optimization::order::CASE_DIVE_PERIOD;
use icp_program::Decision;

#[derive(Clone)]
pub(in crate::optimize) struct Node {
    /// The system's variables, and then those of its quantifiers unless they have their whole ranges.
    pub(super) x: Vec<Interval>,
    pub(super) decisions: Vec<Decision>,
    /// How often it has been put back whole.
    pub(super) rounds: u32,
    /// How far the ordinary optimiser has come with its case. While it has these, its box stays as it
    /// is, and so does its case.
    pub(super) blocks: Vec<Checkpoint>,
}

impl Node {
    pub(super) fn new(x: Vec<Interval>, decisions: Vec<Decision>) -> Self {
        Self { x, decisions, rounds: 0, blocks: Vec::new() }
    }
}

impl tree::Node for Node {
    const STOPS_WHEN_FULL: bool = true;

    fn should_dive(dived: u64, taken: u64, has_incumbent: bool) -> bool {
        !has_incumbent || CASE_DIVE_PERIOD * dived <= taken
    }

    fn into_enclosure(self, bound: f64, variables: usize) -> Enclosure {
        let Self { mut x, decisions, rounds, blocks } = self;
        let decisions =
            decisions.iter().map(|decision| (decision.clause, decision.holds)).collect();
        let case = CaseState { decisions, quantified: x.split_off(variables), rounds, blocks };
        x.push(Interval::new(bound, f64::INFINITY));
        Enclosure { cells: x, case: Some(Box::new(case)) }
    }

    fn from_enclosure(Enclosure { cells: mut x, case }: Enclosure) -> Self {
        x.pop();
        let Some(case) = case else { return Self::new(x, Vec::new()) };
        let CaseState { decisions, quantified, rounds, blocks } = *case;
        let decisions = decisions.into_iter().map(|(clause, holds)| Decision { clause, holds });
        Self { x: [x, quantified].concat(), decisions: decisions.collect(), rounds, blocks }
    }
}
