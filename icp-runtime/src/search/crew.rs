//! The search on rayon's threads. The caller searches too, and waits only for helpers that hold a turn.

use super::bisect::Bisect;
use super::ledger::Ledger;
use super::worker::{Step, Worker};
use super::{Factory, Strategy};
use crate::Interval;
use crate::threads::{Helped, Helpers, SHIFT, lock};
use icp_core::alarm::Alarm;
use icp_core::goal::Goal;
use std::sync::{Arc, Mutex, MutexGuard};
use std::time::Instant;

pub(super) struct Crew {
    pub(super) goal: Arc<Goal>,
    pub(super) strategy: Strategy,
    pub(super) factory: Factory,
    /// The hull of the boxes that the search began with.
    pub(super) scope: Vec<Interval>,
    ledger: Mutex<Ledger>,
    helpers: Helpers,
    resting: Mutex<Vec<Worker>>,
}

impl Crew {
    pub(super) fn new(
        goal: Arc<Goal>,
        strategy: Strategy,
        factory: Factory,
        scope: Vec<Interval>,
        ledger: Ledger,
    ) -> Self {
        Self {
            goal,
            strategy,
            factory,
            scope,
            ledger: Mutex::new(ledger),
            helpers: Helpers::default(),
            resting: Mutex::default(),
        }
    }

    pub(super) fn ledger(&self) -> MutexGuard<'_, Ledger> {
        lock(&self.ledger)
    }

    /// For the caller, when it has no turn. Returns whether the search goes on.
    pub(super) fn wait(&self) -> bool {
        self.helpers.pass_on_panic();
        let ledger = self.ledger();
        let over = ledger.is_over();
        if !over && (ledger.agenda.is_empty() || ledger.limit.is_some()) {
            drop(self.helpers.turn_ended.wait_timeout(ledger, SHIFT));
        }
        !over
    }
}

impl Helped for Crew {
    fn helpers(&self) -> &Helpers {
        &self.helpers
    }

    fn alarm(&self) -> &Alarm {
        &self.goal.alarm
    }

    fn has_work(&self) -> bool {
        let ledger = self.ledger();
        ledger.limit.is_none() && !ledger.agenda.is_empty()
    }

    fn work_a_shift(self: &Arc<Self>, threads: usize) {
        if self.ledger().is_over() {
            return;
        }
        let (resting, start) = (lock(&self.resting).pop(), Instant::now());
        let mut worker = resting.unwrap_or_else(|| {
            Worker::new(Bisect::new(&self.goal, self.strategy, (self.factory)()))
        });
        while let Step::Worked = worker.step(self, threads) {
            if !worker.has_turn() {
                self.helpers.turn_ended.notify_all();
                self.recruit(threads);
                if start.elapsed() >= SHIFT {
                    break;
                }
            }
        }
        lock(&self.resting).push(worker);
    }
}
