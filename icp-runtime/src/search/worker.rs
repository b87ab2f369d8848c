//! One thread's part in Bisect. Its task is a turn of the agenda, after some attempts at a root.

use super::agenda::Turn;
use super::bisect::Bisect;
use super::cases::CaseSearches;
use super::multistart::Multistart;
use super::state::{SearchState, Stretch};
use crate::Interval;
use crate::driver::{Control, Worker};
use crate::tuning::search::agenda::VISITS_PER_RECORD;
use icp_core::proof::{Finding, Status};
use icp_core::verify::Zone;
use std::ops::Range;
use std::sync::Arc;

pub(super) struct Task {
    turn: Turn,
    /// The numbers of the attempts to find a root in floats that are still to be made.
    attempts: Range<u64>,
    /// The root that the last attempt proved, until it is recorded.
    proved_root: Option<(Finding, Zone)>,
    done: Stretch,
}

pub(super) struct Searcher {
    pub(super) bisect: Bisect,
    cases: CaseSearches,
    multistart: Option<Box<Multistart>>,
    /// The hull of the boxes that the search began with.
    scope: Arc<[Interval]>,
    /// Whether the search was stuck when this thread's last turn ended.
    is_stuck: bool,
}

impl Searcher {
    pub(super) fn new(bisect: Bisect, scope: &Arc<[Interval]>) -> Self {
        let (cases, scope) = (CaseSearches::default(), Arc::clone(scope));
        Self { bisect, cases, multistart: None, scope, is_stuck: false }
    }

    fn local_search(&mut self, number: u64, turn: &Turn) -> Option<(Finding, Zone)> {
        let Bisect { goal, prover, zones, grouping: None, .. } = &mut self.bisect else {
            return None;
        };
        let multistart = self.multistart.get_or_insert_with(|| Box::new(Multistart::new(goal)));
        // Half of the attempts do not depend on the search, and half go where it is about to.
        let near = turn.largest().filter(|_| number % 2 == 1).map(|node| node.intervals(goal));
        let root = multistart.attempt(number, near.unwrap_or(&self.scope), prover, zones)?;
        let zone = prover.zone(&root.intervals);
        Some((root, zone))
    }
}

impl Worker for Searcher {
    type Queue = SearchState;
    type Task = Task;

    fn take(&mut self, state: &mut SearchState, _: &mut Control) -> Option<Task> {
        let (turn, attempts) = state.begin_turn(&self.bisect.prover)?;
        Some(Task { turn, attempts, proved_root: None, done: Stretch::default() })
    }

    fn visit(&mut self, Task { turn, attempts, proved_root, .. }: &mut Task) -> bool {
        if let Some(number) = attempts.next() {
            *proved_root = self.local_search(number, turn);
            return true;
        }
        if let Some((node, parts)) = turn.next() {
            self.cases.visit(&mut self.bisect, node, parts);
            turn.charge(self.bisect.take_sieve_work());
        }
        let Bisect { tally, goal, .. } = &self.bisect;
        turn.is_over()
            || tally.nodes >= VISITS_PER_RECORD
            || !tally.found.is_empty()
            || goal.alarm.has_rung()
    }

    fn record(&mut self, task: &mut Task, state: &mut SearchState, control: &mut Control) -> bool {
        let (Bisect { tally, prover, zones, .. }, done) = (&mut self.bisect, &mut task.done);
        // No node stands for a root from multistart, so it can be dropped whole if it comes after
        // a limit.
        if let Some((root, zone)) = task.proved_root.take().filter(|_| !control.is_stopped()) {
            done.proofs += u64::from(state.record_root(root, zone, prover));
        }
        done.nodes += tally.nodes;
        done.splits += tally.splits;
        done.effort += tally.effort;
        done.difficult += tally.difficult;
        done.explored += tally.explored;
        done.proofs += tally.found.iter().filter(|x| x.status != Status::Unknown).count() as u64;
        state.record(std::mem::take(tally), prover, control);
        zones.extend_from_slice(&state.zones[zones.len()..]);
        task.turn.is_over() || state.should_turn_even(prover)
    }

    fn can_share(task: &Task) -> bool {
        task.turn.can_share()
    }

    fn give_back(&mut self, task: Task, state: &mut SearchState, control: &mut Control) {
        state.end_turn(task.turn, task.done, control);
        self.is_stuck = state.has_been_stuck();
    }

    /// Redundant equations, trivial roots or a tail may be why the search is stuck.
    fn after_task(&mut self) {
        if self.is_stuck {
            self.bisect.prover.call_on_algebra(&self.scope);
        }
    }
}
