//! Optimisation of a system with logic: branch and bound over its cases, each of which goes to the
//! ordinary optimiser. Inside, every objective is minimised.
//!
//! `tree` has the open nodes and the bounds, `visit` decides one node, and `relaxation` makes the
//! ordinary problem that bounds it. `rank` shares the nodes among the ranks of an MPI job.

#[cfg(feature = "mpi")]
mod rank;
mod relaxation;
mod tree;
mod visit;

pub(crate) use tree::{Frontier, Node};

use crate::optimize::gap::{self, BOUNDLESS, HEADWAY};
use crate::optimize::{Optimized, Terms};
use crate::search::{Observer, cluster};
use crate::{Error, Interval, Limit, Outcome, Progress, Stats};
use icp_core::goal::Goal;
use icp_core::logic::{Judge, Lifted};
use icp_core::proof::{Cause, Finding, by_lower_corner};
use icp_interval::IntervalExt;
use icp_interval::tables::Sense;
use relaxation::Samples;
use std::sync::Arc;
use std::time::Instant;
use tree::{Incumbent, Tree};

/// The nodes that go to narrowing the places of the optimisers, where no case encloses them.
const PLACING_NODES: u64 = 20_000;

pub(crate) struct Run {
    judge: Judge,
    terms: Terms,
    /// An atom.
    objective: usize,
    sense: Sense,
    tree: Tree,
    samples: Samples,
    /// What an earlier run proved of the value.
    known: Interval,
    /// In the search for the optimisers, the boxes that may hold one.
    finalists: Option<Vec<Vec<Interval>>>,
    /// Whether some case had a point that seemed feasible and was not proved so, or no bound.
    unproved: bool,
    unbounded: bool,
    /// The width of the value at the last headway, and the nodes by then.
    headway: (f64, u64),
    /// The work of this run, and of those that it goes on from.
    stats: Stats,
    before: Stats,
    start: Instant,
    observed: Instant,
}

/// Why no more nodes are visited.
#[derive(Clone, Copy)]
enum End {
    Answered,
    Limited(Limit),
}

impl Run {
    pub(crate) fn new(
        goal: Goal,
        terms: Terms,
        earlier: Option<&Optimized>,
    ) -> Result<Self, Error> {
        let (start, goal) = (Instant::now(), Arc::new(goal));
        let mut judge = Judge::of(&goal).expect("the system has logic");
        let aim = judge.logic.objective.zip(goal.instance.network.objective.as_ref());
        let (objective, sense) =
            aim.map(|(atom, (own, _))| (atom, own.sense)).ok_or(Error::NoObjective)?;
        judge.lifted = Lifted::All;
        judge.tolerance = terms.tolerance;
        let mut run = Self {
            judge,
            objective,
            sense,
            tree: Tree::new(terms.gap),
            terms,
            samples: Samples::new(),
            known: Interval::ENTIRE,
            finalists: None,
            unproved: false,
            unbounded: false,
            headway: (f64::INFINITY, 0),
            stats: Stats::default(),
            before: Stats::default(),
            start,
            observed: start,
        };
        match earlier {
            Some(earlier) => run.recall(earlier),
            None => run.open_root(),
        }
        Ok(run)
    }

    pub(crate) fn run(mut self) -> Optimized {
        while self.tree.len() > 0 {
            if let Some(end) = self.review() {
                return self.finish(end);
            }
            self.step();
            self.observe(self.value(), false);
        }
        self.finish(End::Answered)
    }

    /// After the search for the value, seeks the optimisers if they are wanted.
    fn finish(mut self, end: End) -> Optimized {
        let (value, mut outcome) = (self.value(), self.outcome());
        let frontier = self.tree.take_frontier();
        let mut limit = match end {
            End::Limited(limit) if !self.is_settled(value) => Some(limit),
            _ => None,
        };
        let optimizers = match outcome {
            _ if !self.terms.wants_optimizers => None,
            Outcome::Infeasible => Some(Vec::new()),
            _ if limit.is_none_or(|limit| limit == Limit::Stalled) && value.is_bounded() => {
                Some(self.optimizers(&mut limit))
            }
            _ => None,
        };
        if outcome == Outcome::Optimal && optimizers.as_ref().is_some_and(Vec::is_empty) {
            outcome = Outcome::Unattained;
        }
        self.observe(value, true);
        Optimized {
            gap: self.terms.gap,
            tolerance: self.terms.tolerance,
            value: self.signed(value),
            best: self.tree.best.take().map(|best| best.x),
            optimizers,
            outcome,
            limit,
            stats: self.before.plus(Stats { elapsed: self.start.elapsed(), ..self.stats }),
            blocks: Vec::new(),
            frontier: Some(frontier),
            goal: self.judge.goal,
        }
    }

    fn signed(&self, value: Interval) -> Interval {
        gap::signed(self.sense, value)
    }

    /// A narrower gap needs the nodes that were discarded, so it starts again.
    fn recall(&mut self, earlier: &Optimized) {
        self.before = earlier.stats;
        self.unproved = earlier.outcome == Outcome::Unproved;
        self.unbounded = earlier.outcome == Outcome::Unbounded;
        self.known = self.signed(earlier.value);
        if let Some(x) = earlier.best.clone().filter(|_| !self.known.is_empty()) {
            let attains = earlier.outcome != Outcome::Unattained;
            self.tree.offer(Incumbent { x, level: self.known.hi() }, attains);
        }
        match earlier.frontier.as_ref().filter(|_| self.terms.gap >= earlier.gap) {
            Some(frontier) => self.tree.adopt(frontier.clone()),
            None => self.open_root(),
        }
    }

    fn value(&self) -> Interval {
        self.tree.value().intersection(self.known)
    }

    fn is_settled(&self, value: Interval) -> bool {
        gap::is_settled(self.terms.gap, value)
    }

    fn outcome(&self) -> Outcome {
        let value = self.value();
        match () {
            () if value.is_empty() => Outcome::Infeasible,
            () if self.is_settled(value)
                && self.tree.attained <= value.hi() + gap::allowance(self.terms.gap, value) =>
            {
                Outcome::Optimal
            }
            () if self.is_settled(value) => Outcome::Unattained,
            () if value.lo() == f64::NEG_INFINITY && (self.unbounded || value.hi() < BOUNDLESS) => {
                Outcome::Unbounded
            }
            () if self.unproved => Outcome::Unproved,
            () => Outcome::Open,
        }
    }

    fn limit_reached(&self) -> Option<Limit> {
        let quota = self.terms.quota;
        let spent =
            quota.nodes.is_some_and(|most| self.stats.nodes >= most).then_some(Limit::Nodes);
        let full = (self.tree.len() > quota.boxes).then_some(Limit::Boxes);
        self.judge.goal.alarm.reason().or(spent).or(full)
    }

    fn open_root(&mut self) {
        let whole = self.judge.outer.iter().zip(&self.judge.logic.integer);
        let x = Vec::from_iter(whole.map(|(&x, &integer)| if integer { x.integers() } else { x }));
        if !x.iter().any(|x| x.is_empty()) {
            self.open([Node::new(x, Vec::new())], f64::NEG_INFINITY);
        }
    }

    /// Between nodes, sees whether to stop.
    fn review(&mut self) -> Option<End> {
        let value = self.value();
        if value.span() < (1.0 - HEADWAY) * self.headway.0 {
            self.headway = (value.span(), self.stats.nodes);
        }
        if self.is_settled(value) || self.outcome() == Outcome::Unbounded {
            return Some(End::Answered);
        }
        let stalled = self.stats.nodes - self.headway.1 >= self.terms.quota.stall;
        self.limit_reached().or(stalled.then_some(Limit::Stalled)).map(End::Limited)
    }

    /// Searches again, and now keeps all that is not above the best point.
    fn optimizers(&mut self, limit: &mut Option<Limit>) -> Vec<Vec<Interval>> {
        self.tree = self.tree.up_to_best();
        self.finalists = Some(Vec::new());
        self.open_root();
        let mut nodes = 0;
        while self.tree.len() > 0 && nodes < PLACING_NODES && self.limit_reached().is_none() {
            self.step();
            nodes += 1;
        }
        *limit = limit.or(self.limit_reached().filter(|_| self.tree.len() > 0));
        let (goal, variables) = (&self.judge.goal, self.judge.goal.outer.len());
        let open = self.tree.take_frontier().open.into_iter().map(|(_, node)| node.x);
        let boxes = self.finalists.take().into_iter().flatten().chain(open);
        let boxes = boxes.map(|x| Finding::unknown(Cause::Precision, &x[..variables])).collect();
        let groups = cluster::groups_in(boxes, &Vec::from_iter(0..variables), goal);
        let mut hulls = Vec::from_iter(groups.iter().map(|group| cluster::hull(group)));
        hulls.sort_by(|a, b| by_lower_corner(a, b));
        hulls
    }

    fn observe(&mut self, value: Interval, finished: bool) {
        let Some(Observer(observer)) = &self.terms.observer else { return };
        if !finished && self.observed.elapsed() < Observer::PERIOD {
            return;
        }
        observer(&Progress {
            explored: gap::explored(self.terms.gap, value),
            nodes: self.stats.nodes,
            solutions: usize::from(self.tree.best.is_some()),
            value: Some(self.signed(value)),
            elapsed: self.start.elapsed(),
            finished,
        });
        self.observed = Instant::now();
    }
}
