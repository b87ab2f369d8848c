//! Drives a search to its end or to a limit.

use super::agenda::Agenda;
use super::bisect::Bisect;
use super::crew::Crew;
use super::ledger::Ledger;
use super::worker::{Step, Worker};
use super::{Observer, Progress, Quota, Stats, Strategy, fold};
use crate::schedule::Schedule;
use crate::threads::{Helped, LARGE};
use crate::{Interval, Limit};
use icp_core::goal::Goal;
use icp_core::proof::{Cause, Finding, hull_of};
use icp_core::verify::{Findings, recall_redundant};
use std::sync::Arc;
use std::time::Instant;

/// Makes a contractor for each thread.
pub(crate) type Factory = Box<dyn Fn() -> Box<dyn Schedule> + Send + Sync>;

/// How to search.
pub(crate) struct Plan {
    pub(crate) strategy: Strategy,
    pub(crate) quota: Quota,
    pub(crate) observer: Option<Observer>,
    pub(crate) factory: Factory,
    /// Whether the boxes are wanted one at a time.
    pub(crate) lazy: bool,
}

/// What a search begins with.
pub(crate) enum Start {
    Afresh,
    Resumed { found: Vec<Finding>, pending: Vec<Finding> },
}

/// The result of a search, before it is given the system's type.
pub(crate) struct Searched {
    pub(crate) goal: Arc<Goal>,
    pub(crate) findings: Vec<Finding>,
    pub(crate) pending: Vec<Finding>,
    pub(crate) limit: Option<Limit>,
    pub(crate) stats: Stats,
}

pub(crate) struct Search {
    pub(super) crew: Arc<Crew>,
    pub(super) worker: Worker,
    observer: Option<Observer>,
    resumed: bool,
    start: Instant,
    observed: Instant,
    /// Once the search is over and its loose boxes are settled, those that are pending.
    pending: Option<Vec<Finding>>,
}

/// The helpers must stop if the caller's contractor or observer panics.
impl Drop for Search {
    fn drop(&mut self) {
        self.crew.goal.alarm.halt.cancel();
    }
}

impl Search {
    pub(crate) fn new(goal: Goal, plan: Plan, start: Start) -> Self {
        let (goal, now) = (Arc::new(goal), Instant::now());
        let Plan { strategy, quota, observer, factory, lazy } = plan;
        if let Start::Resumed { found, .. } = &start {
            recall_redundant(&goal, found.iter());
        }
        let bisect = Bisect::new(&goal, strategy, factory());
        let (mut findings, resumed) = (Findings::default(), matches!(start, Start::Resumed { .. }));
        let boxes = match start {
            Start::Afresh => vec![Finding::unknown(Cause::Unexplored, goal.outer.clone())],
            Start::Resumed { found, pending } => {
                found.into_iter().for_each(|finding| findings.inherit(finding, &bisect.prover));
                pending
            }
        };
        let scope = boxes
            .iter()
            .fold(vec![Interval::EMPTY; goal.outer.len()], |hull, x| hull_of(&hull, &x.intervals));
        let evenly = !lazy && quota.solutions.is_none();
        let ledger = Ledger::new(&goal, findings, Agenda::new(&goal, boxes), quota, evenly);
        let crew = Arc::new(Crew::new(goal, strategy, factory, scope, ledger));
        Self {
            crew,
            worker: Worker::new(bisect),
            observer,
            resumed,
            start: now,
            observed: now,
            pending: None,
        }
    }

    pub(crate) fn goal(&self) -> &Goal {
        &self.crew.goal
    }

    /// The observer is called with nothing locked, so it may wait for whatever it likes.
    pub(super) fn observe(&mut self, finished: bool) {
        let Some(Observer(observer)) = &self.observer else { return };
        if finished || self.observed.elapsed() >= Observer::PERIOD {
            let ledger = self.crew.ledger();
            let progress = Progress {
                explored: if finished && ledger.is_over() && ledger.agenda.is_empty() {
                    1.0
                } else {
                    ledger.explored.min(1.0)
                },
                nodes: ledger.stats.nodes,
                solutions: ledger.findings.len(),
                value: None,
                elapsed: self.start.elapsed(),
                finished,
            };
            drop(ledger);
            observer(&progress);
            self.observed = Instant::now();
        }
    }

    /// Searches until there is a settled box number `index`, or there never will be.
    pub(crate) fn advance_to(&mut self, index: usize) -> Option<Finding> {
        loop {
            if let Some(finding) = self.crew.ledger().findings.settled.get(index) {
                return Some(finding.clone());
            }
            match self.pending {
                Some(_) => return None,
                None if let Step::Worked = self.worker.step(&self.crew, 1) => self.observe(false),
                None => self.wind_up(),
            }
        }
    }

    pub(crate) fn run(mut self) -> Searched {
        let (mut threads, mut alone) = (1, !self.crew.ledger().must_repeat());
        loop {
            let step = self.worker.step(&self.crew, threads);
            if alone && self.start.elapsed() >= LARGE {
                (threads, alone) = (rayon::current_num_threads(), false);
            }
            if threads > 1 && !self.worker.has_turn() {
                self.crew.recruit(threads);
            }
            if matches!(step, Step::Idle) && !self.crew.wait() {
                return self.finish();
            }
            self.observe(false);
        }
    }

    /// Ends the search, and settles its loose boxes.
    fn wind_up(&mut self) {
        let crew = Arc::clone(&self.crew);
        self.worker.give_back(&crew, &mut crew.ledger());
        self.observe(true);
        let (goal, ledger, prover) =
            (&crew.goal, &mut *crew.ledger(), &mut self.worker.bisect.prover);
        prover.adopt_redundant();
        // Folding forgets work, so a search that is resumed again and again must not do it each time.
        let hopeless =
            ledger.limit == Some(Limit::Stalled) || (!self.resumed && ledger.has_been_stuck());
        let mut pending = Vec::new();
        if hopeless && prover.expects_points() {
            let [stuck, mut moving] = ledger.agenda.take_places();
            pending.extend(moving.by_ref().take(fold::FEW).map(|place| {
                Finding::unknown(Cause::Unexplored, fold::hull_of_place(goal, &place))
            }));
            pending.extend(fold::fold(goal, stuck.chain(moving), &mut ledger.findings, prover));
        }
        super::residue::settle_loose(&mut ledger.findings, goal, prover, ledger.stats.nodes);
        let agenda = std::mem::replace(&mut ledger.agenda, Agenda::new(goal, Vec::new()));
        let deferred = ledger.findings.take_deferred().into_iter();
        let deferred = deferred.map(|x| Finding::unknown(Cause::Unexplored, x));
        pending.splice(..0, agenda.into_pending(goal).into_iter().chain(deferred));
        self.pending = Some(pending);
    }

    pub(crate) fn finish(mut self) -> Searched {
        if self.pending.is_none() {
            self.wind_up();
        }
        let (pending, mut ledger) = (self.pending.take().unwrap_or_default(), self.crew.ledger());
        let limit = ledger.limit.or(self.crew.goal.alarm.reason()).unwrap_or(Limit::Cancelled);
        Searched {
            goal: Arc::clone(&self.crew.goal),
            findings: super::order::sorted(
                std::mem::take(&mut ledger.findings.settled),
                self.worker.bisect.prover.expects_points(),
            ),
            limit: (!pending.is_empty()).then_some(limit),
            pending,
            stats: Stats { elapsed: self.start.elapsed(), ..ledger.stats },
        }
    }
}
