//! Starts Bisect on the driver, and puts its result together.

use super::agenda::Agenda;
use super::bisect::Bisect;
use super::state::SearchState;
use super::tolerant::Grouping;
use super::worker::Searcher;
use super::{Strategy, groups, hulls, settle_loose, sorted};
use crate::Interval;
use crate::driver::{Driver, Settings, State, Stats};
use crate::schedule::Schedule;
use crate::tuning::search::stall::MOST_HULLS;
use icp_core::alarm::Limit;
use icp_core::goal::Goal;
use icp_core::proof::{Cause, Finding};
use icp_core::verify::{Findings, recall_redundant};
use std::sync::Arc;

/// Makes a contractor for each thread.
pub(crate) type Factory = Box<dyn Fn() -> Box<dyn Schedule> + Send + Sync>;

/// How to search.
pub(crate) struct Plan {
    pub(crate) strategy: Strategy,
    pub(crate) factory: Factory,
    /// The goal that the contractors are for, if it is the outer form of the system.
    pub(crate) form: Option<Goal>,
    /// Whether the first solutions are wanted soon, so that even a paving is searched depth first.
    pub(crate) is_impatient: bool,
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
    goal: Arc<Goal>,
    pub(super) driver: Driver<Searcher>,
    is_resumed: bool,
    /// The pending boxes, once the search is over and its undecided boxes are settled.
    pending: Option<Vec<Finding>>,
}

/// A paused search, as if the time limit had stopped it. Its undecided boxes are not merged.
fn snapshot(goal: &Arc<Goal>, driver: &mut Driver<Searcher>) -> Searched {
    let stats = driver.stats();
    let (worker, mut state) = driver.worker_and_state();
    if goal.instance.network.is_tolerant() {
        groups::merge(&mut state.queue.findings, goal);
    }
    let SearchState { findings, agenda, .. } = &state.queue;
    let mut pending = agenda.pending(goal);
    pending.extend(findings.deferred.iter().map(|x| Finding::unknown(Cause::Unexplored, &x[..])));
    let findings = [findings.settled(), &findings.loose].concat();
    let findings = sorted(findings, goal, worker.bisect.prover.expects_points());
    Searched { goal: Arc::clone(goal), findings, pending, limit: Some(Limit::Time), stats }
}

impl Search {
    /// Goes on from an `earlier` search of the same problem, or starts with the whole domain.
    pub(crate) fn new(
        goal: Goal,
        plan: Plan,
        settings: Settings,
        earlier: Option<Searched>,
    ) -> Self {
        let (goal, is_resumed) = (Arc::new(goal), earlier.is_some());
        let (found, open) = match earlier {
            Some(earlier) => (earlier.findings, earlier.pending),
            None => (Vec::new(), vec![Finding::unknown(Cause::Unexplored, goal.outer.clone())]),
        };
        recall_redundant(&goal, found.iter());
        let hull = |v| open.iter().fold(Interval::EMPTY, |hull, x| hull.hull(x.intervals[v]));
        let scope: Arc<[Interval]> = (0..goal.outer.len()).map(hull).collect();
        let (Plan { strategy, factory, form, is_impatient }, own) = (plan, Arc::clone(&goal));
        let form = form.map_or_else(|| Arc::clone(&goal), Arc::new);
        let spawn = move |_| {
            let mut bisect = Bisect::new(&form, strategy, factory());
            bisect.grouping = Grouping::of(&own);
            Searcher::new(bisect, &scope)
        };

        let (first, mut findings) = (spawn(0), Findings::default());
        found.into_iter().for_each(|finding| findings.inherit(finding, &first.bisect.prover));
        let agenda = Agenda::new(&goal, open);
        let state = SearchState::new(&goal, findings, agenda, !is_impatient, settings.seed);
        let driver = Driver::new(state, first, Some(Box::new(spawn)), settings, &goal.alarm);
        {
            let State { queue, control, .. } = &mut *driver.state();
            queue.check_limits(control);
        }
        Self { goal, driver, is_resumed, pending: None }
    }

    pub(crate) fn goal(&self) -> &Goal {
        &self.goal
    }

    /// Searches until there is a settled box number `index`, or there never will be.
    pub(crate) fn advance_to(&mut self, index: usize) -> Option<Finding> {
        loop {
            if let Some(finding) = self.driver.state().queue.findings.settled().get(index) {
                return Some(finding.clone());
            }
            if self.pending.is_some() {
                return None;
            }
            if !self.driver.step() {
                self.pending = Some(self.wind_up());
            } else if self.goal.instance.network.is_tolerant() {
                self.settle_finished_groups();
            }
        }
    }

    /// A group can be given out once no open box touches it.
    fn settle_finished_groups(&mut self) {
        if self.driver.state().queue.findings.loose.iter().any(Finding::holds_a_solution) {
            self.driver.recall_task();
            let SearchState { findings, agenda, .. } = &mut self.driver.state().queue;
            groups::settle_finished(findings, &self.goal, &agenda.pending(&self.goal));
        }
    }

    /// Searches to the end. Now and then, `save` gets what a later search could go on from.
    pub(crate) fn run(mut self, save: Option<&dyn Fn(Searched)>) -> Searched {
        match save {
            Some(save) => self.driver.run_saving(&mut |driver| save(snapshot(&self.goal, driver))),
            None => self.driver.run(),
        }
        self.finish()
    }

    /// Ends the search, settles its loose boxes, and returns those that are pending.
    fn wind_up(&mut self) -> Vec<Finding> {
        self.driver.recall_task();
        self.driver.observe(true);
        let (worker, mut state) = self.driver.worker_and_state();
        let State { queue, control, .. } = &mut *state;
        let (goal, prover) = (&self.goal, &mut worker.bisect.prover);
        prover.adopt_redundant();
        // Merging into hulls forgets work, so a search that is resumed again and again must not do
        // it each time.
        let hopeless =
            control.limit == Some(Limit::Stalled) || (!self.is_resumed && queue.has_been_stuck());
        let (mut merged, findings) = (Vec::new(), &mut queue.findings);
        if hopeless && prover.expects_points() {
            let [stuck, mut moving] = queue.agenda.take_subtrees();
            merged.extend(moving.by_ref().take(MOST_HULLS).map(|subtree| {
                Finding::unknown(Cause::Unexplored, hulls::hull_of_subtree(goal, &subtree))
            }));
            merged.extend(hulls::merge_stuck(goal, stuck.chain(moving), findings, prover));
        }
        settle_loose(findings, goal, prover, control.stats.nodes);
        let mut pending = queue.agenda.take_pending(goal);
        let deferred = std::mem::take(&mut findings.deferred).into_iter();
        pending.extend(deferred.map(|x| Finding::unknown(Cause::Unexplored, x)));
        pending.append(&mut merged);
        pending
    }

    pub(crate) fn finish(mut self) -> Searched {
        let pending = self.pending.take().unwrap_or_else(|| self.wind_up());
        let (worker, mut state) = self.driver.worker_and_state();
        let findings = state.queue.findings.take_settled();
        let findings = sorted(findings, &self.goal, worker.bisect.prover.expects_points());
        // With no limit, what is pending was left by an iterator that was not run to its end.
        let limit = state.control.limit.or(self.goal.alarm.reason()).unwrap_or(Limit::Cancelled);
        drop(state);
        let limit = (!pending.is_empty()).then_some(limit);
        Searched { goal: self.goal, findings, pending, limit, stats: self.driver.stats() }
    }
}
