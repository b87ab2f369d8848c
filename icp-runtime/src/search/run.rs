//! Drives a search to its end or to a limit.

use super::bisect::{Bisect, Node};
use super::{Findings, Goal, Observer, Progress, Quota};
use crate::contractor::Contractor;
use crate::proof::Finding;
use crate::report::Stats;
use crate::{Interval, Limit};
use std::sync::Arc;
use std::time::Instant;

/// Makes a contractor for each thread.
pub(crate) type Factory<'a> = &'a (dyn Fn() -> Box<dyn Contractor + Send> + Sync);

/// The result of a search, before it is given the system's type.
pub(crate) struct Searched {
    pub(crate) findings: Vec<Finding>,
    pub(crate) pending: Vec<Vec<Interval>>,
    pub(crate) limit: Option<Limit>,
    pub(crate) stats: Stats,
}

/// What the threads of a search share.
pub(super) struct Ledger {
    findings: Findings,
    /// What it held before the search, which the limits do not count.
    inherited: (usize, usize),
    quota: Quota,
    pub(super) limit: Option<Limit>,
    stats: Stats,
    explored: f64,
    observer: Option<Observer>,
    pub(super) start: Instant,
    observed: Instant,
}

impl Ledger {
    /// Takes in what `bisect` has done in `nodes` visits, and checks the limits.
    pub(super) fn record(&mut self, goal: &Goal, bisect: &mut Bisect, nodes: u64, explored: f64) {
        for finding in bisect.found.drain(..) {
            self.findings.add(finding, &mut bisect.prover);
        }
        self.stats.nodes += nodes;
        self.stats.splits += std::mem::take(&mut bisect.splits);
        self.stats.evaluations += bisect.take_evaluations();
        self.explored += explored;
        self.check_limits(goal);
        if self.observer.is_some() && self.observed.elapsed() >= Observer::PERIOD {
            self.observe(false);
        }
    }

    fn check_limits(&mut self, goal: &Goal) {
        let Quota { nodes, boxes, solutions } = self.quota;
        let counts = [
            (
                Limit::Solutions,
                solutions.is_some_and(|most| self.findings.proved - self.inherited.1 >= most),
            ),
            (Limit::Boxes, self.findings.len() - self.inherited.0 >= boxes),
            (Limit::Nodes, nodes.is_some_and(|most| self.stats.nodes >= most)),
        ];
        let reached = counts.into_iter().find_map(|(limit, reached)| reached.then_some(limit));
        self.limit = self.limit.or(reached).or_else(|| goal.alarm.reason());
    }

    fn observe(&mut self, finished: bool) {
        if let Some(Observer(observer)) = &self.observer {
            let (nodes, solutions, elapsed) =
                (self.stats.nodes, self.findings.len(), self.start.elapsed());
            observer(&Progress {
                explored: self.explored.min(1.0),
                nodes,
                solutions,
                elapsed,
                finished,
            });
            self.observed = Instant::now();
        }
    }
}

pub(crate) struct Search {
    pub(super) goal: Arc<Goal>,
    pub(super) bisect: Bisect,
    /// Depth first, so its length is the depth of the search.
    pub(super) stack: Vec<Node>,
    /// Boxes to start from, the next one last, and the share of each.
    starts: Vec<Vec<Interval>>,
    start_share: f64,
    pub(super) ledger: Ledger,
}

impl Search {
    pub(crate) fn new(
        goal: Goal,
        quota: Quota,
        observer: Option<Observer>,
        contractor: Box<dyn Contractor + Send>,
        (known, mut starts): (Vec<Finding>, Vec<Vec<Interval>>),
    ) -> Self {
        let (goal, start) = (Arc::new(goal), Instant::now());
        let (mut bisect, mut findings) = (Bisect::new(&goal, contractor), Findings::default());
        known.into_iter().for_each(|finding| findings.add(finding, &mut bisect.prover));
        let (inherited, stats) = ((findings.len(), findings.proved), Stats::default());
        let mut ledger = Ledger {
            findings,
            inherited,
            quota,
            limit: None,
            stats,
            explored: 0.0,
            observer,
            start,
            observed: start,
        };
        ledger.check_limits(&goal);
        starts.reverse();
        Self {
            goal,
            bisect,
            stack: Vec::new(),
            start_share: (starts.len() as f64).recip(),
            starts,
            ledger,
        }
    }

    pub(super) fn next_start(&mut self) -> Option<Node> {
        self.starts.pop().map(|x| Node::new(&self.goal, &x, self.start_share))
    }

    /// Visits one node. Returns false if the search is over.
    fn step(&mut self) -> bool {
        if self.ledger.limit.is_some() {
            return false;
        }
        let Some(node) = self.stack.pop().or_else(|| self.next_start()) else { return false };
        let explored = self.bisect.visit(node, &mut self.stack);
        self.ledger.record(&self.goal, &mut self.bisect, 1, explored);
        true
    }

    /// Searches until there is a settled box number `index`, or there never will be.
    pub(crate) fn advance_to(&mut self, index: usize) -> Option<&Finding> {
        while self.ledger.findings.settled.len() <= index {
            if !self.step() {
                // Nothing is added after this, and the counts may now fall.
                self.ledger.findings.settle_loose(&self.goal, &mut self.bisect.prover);
                break;
            }
        }
        self.ledger.findings.settled.get(index)
    }

    #[cfg_attr(not(feature = "threads"), expect(unused_variables))]
    pub(crate) fn run(mut self, factory: Factory<'_>) -> Searched {
        // Which nodes or solutions come first must not depend on the timing of threads.
        #[cfg(feature = "threads")]
        if self.ledger.quota.nodes.is_none() && self.ledger.quota.solutions.is_none() {
            while !self.is_large() && self.step() {}
            self = self.share_out(factory);
        }
        while self.step() {}
        self.finish()
    }

    pub(crate) fn finish(mut self) -> Searched {
        let variables = self.goal.instance.network.variables;
        let stacked = self.stack.iter().rev().map(|node| node.cells[..variables].to_vec());
        let pending: Vec<_> = stacked.chain(self.starts.into_iter().rev()).collect();
        if pending.is_empty() {
            self.ledger.explored = 1.0;
        }
        self.ledger.observe(true);
        Searched {
            findings: self.ledger.findings.finish(&self.goal, &mut self.bisect.prover),
            limit: (!pending.is_empty()).then(|| self.ledger.limit.unwrap_or(Limit::Cancelled)),
            pending,
            stats: Stats { elapsed: self.ledger.start.elapsed(), ..self.ledger.stats },
        }
    }
}
