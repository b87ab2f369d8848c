//! Global optimisation by branch and bound. Inside, every objective is minimised.
//!
//! `block` takes a problem apart, and `tree` searches one part with the solver's contractors.
//! `scout` looks for good points with `descent` and `restore`, and `feasible` proves them.

mod block;
mod cholesky;
mod descent;
mod feasible;
mod monotone;
mod restore;
mod scout;
mod split;
mod tree;

use crate::goal::Goal;
use crate::search::{Observer, Quota};
use crate::{Error, Interval, Limit, Outcome, Progress, Stats};
use icp_interval::IntervalExt;
use icp_interval::tables::Sense;
use std::time::Instant;
use tree::Tree;

/// The share of the gap that the blocks may use up. The rest is for rounding in their sum.
const USABLE: f64 = 0.99;

/// A search makes headway if it takes this share off the gap.
const HEADWAY: f64 = 0.01;

/// With no lower bound, a value below the first counts as unbounded, and one below the second ends
/// the search.
const BOUNDLESS: [f64; 2] = [-1e100, -1e300];

/// The settings of an optimisation.
pub(crate) struct Terms {
    pub(crate) gap: f64,
    pub(crate) tolerance: f64,
    pub(crate) quota: Quota,
    pub(crate) observer: Option<Observer>,
}

/// The result of an optimisation, before it is given the system's type.
pub(crate) struct Optimized {
    pub(crate) sense: Sense,
    pub(crate) value: Interval,
    pub(crate) best: Option<Vec<Interval>>,
    pub(crate) outcome: Outcome,
    pub(crate) limit: Option<Limit>,
    pub(crate) stats: Stats,
}

struct Run<'a> {
    goal: &'a Goal,
    terms: &'a Terms,
    sense: Sense,
    trees: Vec<Tree>,
    stats: Stats,
    start: Instant,
    observed: Instant,
}

pub(crate) fn run(goal: &Goal, terms: &Terms) -> Result<Optimized, Error> {
    let start = Instant::now();
    let (objective, _) = goal.instance.network.objective.as_ref().ok_or(Error::NoObjective)?;
    let blocks = block::take_apart(goal, *objective, terms.tolerance);
    let room = terms.quota.boxes / blocks.len();
    let trees = blocks.into_iter().map(|block| Tree::new(block, room)).collect();
    let (sense, stats) = (objective.sense, Stats::default());
    let mut run = Run { goal, terms, sense, trees, stats, start, observed: start };
    let limit = run.search();
    Ok(run.finish(limit))
}

impl Run<'_> {
    /// The blocks are independent, so the least sum is the sum of the least values.
    fn value(&self) -> Interval {
        self.trees.iter().fold(Interval::ZERO, |sum, tree| sum + tree.value())
    }

    /// The width at which a value is known well enough. It only grows as the value narrows.
    fn allowance(&self, value: Interval) -> f64 {
        self.terms.gap * value.mig().max(1.0)
    }

    fn is_settled(&self, value: Interval) -> bool {
        value.is_empty() || value.wid() <= self.allowance(value)
    }

    fn as_written(&self, value: Interval) -> Interval {
        if self.sense == Sense::Maximize { -value } else { value }
    }

    /// Gives each block that needs it a node in turn. Returns what stopped that, if anything did.
    fn search(&mut self) -> Option<Limit> {
        let (mut gap, mut since) = (f64::INFINITY, 0);
        for round in 0.. {
            let value = self.value();
            let bottomless = value.lo() == f64::NEG_INFINITY && value.hi() < BOUNDLESS[1];
            if self.is_settled(value) || bottomless {
                break;
            }
            if value.span() < (1.0 - HEADWAY) * gap {
                (gap, since) = (value.span(), round);
            } else if round - since >= self.terms.quota.stall {
                return Some(Limit::Stalled);
            }
            let share = USABLE * self.allowance(value) / self.trees.len() as f64;
            let before = self.stats.nodes;
            for tree in &mut self.trees {
                if let Some(limit) = self.goal.alarm.reason() {
                    return Some(limit);
                }
                if self.terms.quota.nodes.is_some_and(|most| self.stats.nodes >= most) {
                    return Some(Limit::Nodes);
                }
                tree.advance(share, &mut self.stats);
            }
            if self.stats.nodes == before && self.value() == value {
                break;
            }
            self.observe(value, false);
        }
        None
    }

    fn observe(&mut self, value: Interval, finished: bool) {
        let Some(Observer(observer)) = &self.terms.observer else { return };
        if finished || self.observed.elapsed() >= Observer::PERIOD {
            let digits = (value.span() / value.mig().max(1.0)).ln() / self.terms.gap.ln();
            let share = if digits > 0.0 { digits.min(1.0) } else { 0.0 };
            observer(&Progress {
                explored: if self.is_settled(value) { 1.0 } else { share },
                nodes: self.stats.nodes,
                solutions: usize::from(value.hi() < f64::INFINITY),
                value: Some(self.as_written(value)),
                elapsed: self.start.elapsed(),
                finished,
            });
            self.observed = Instant::now();
        }
    }

    fn best(&self) -> Option<Vec<Interval>> {
        let mut x = self.goal.outer.clone();
        for tree in &self.trees {
            let entries = tree.block.variables.iter().zip(&tree.best.as_ref()?.x);
            entries.for_each(|(&variable, &own)| x[variable] = own);
        }
        Some(x)
    }

    fn finish(mut self, limit: Option<Limit>) -> Optimized {
        let value = self.value();
        self.observe(value, true);
        let outcome = if value.is_empty() {
            Outcome::Infeasible
        } else if self.is_settled(value) {
            Outcome::Optimal
        } else if value.lo() == f64::NEG_INFINITY && value.hi() < BOUNDLESS[0] {
            Outcome::Unbounded
        } else if self.trees.iter().any(Tree::lacks_only_a_proof) {
            Outcome::Unproved
        } else {
            Outcome::Open
        };
        Optimized {
            sense: self.sense,
            value: self.as_written(value),
            best: self.best(),
            outcome,
            limit: limit.filter(|_| !self.is_settled(value)),
            stats: Stats { elapsed: self.start.elapsed(), ..self.stats },
        }
    }
}
