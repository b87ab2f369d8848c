//! The search on rayon's threads.
//!
//! The caller searches too, and waits only for helpers that hold a turn. A helper never waits, and
//! soon gives its thread back. So a search shares a pool well, and a busy pool cannot hold it up.

use super::bisect::Bisect;
use super::ledger::Ledger;
use super::worker::{Step, Worker};
use super::{Factory, Strategy};
use crate::Interval;
use crate::goal::Goal;
use crate::threads::lock;
use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Condvar, Mutex, MutexGuard};
use std::time::{Duration, Instant};

/// A helper lets other work of the pool run after this long, and the caller waits no longer at once.
const SHIFT: Duration = Duration::from_millis(10);

pub(super) struct Crew {
    pub(super) goal: Arc<Goal>,
    pub(super) strategy: Strategy,
    pub(super) factory: Factory,
    /// The hull of the boxes that the search began with.
    pub(super) scope: Vec<Interval>,
    ledger: Mutex<Ledger>,
    /// Signalled when a helper ends a turn.
    turn_ended: Condvar,
    /// The helpers that are queued or running.
    helpers: AtomicUsize,
    resting: Mutex<Vec<Worker>>,
    panic: Mutex<Option<Box<dyn Any + Send>>>,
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
            turn_ended: Condvar::new(),
            helpers: AtomicUsize::new(0),
            resting: Mutex::default(),
            panic: Mutex::default(),
        }
    }

    pub(super) fn ledger(&self) -> MutexGuard<'_, Ledger> {
        lock(&self.ledger)
    }

    /// Calls one more helper, if there is work and a thread for it.
    pub(super) fn recruit(self: &Arc<Self>, threads: usize) {
        let has_work = || {
            let ledger = self.ledger();
            ledger.limit.is_none() && !ledger.agenda.is_empty()
        };
        let join = |helpers| (helpers + 1 < threads && has_work()).then_some(helpers + 1);
        if self.helpers.fetch_update(Ordering::Relaxed, Ordering::Relaxed, join).is_ok() {
            // A helper that waits in the queue must not keep a finished search alive.
            let crew = Arc::downgrade(self);
            rayon::spawn(move || crew.upgrade().into_iter().for_each(|crew| crew.help(threads)));
        }
    }

    fn help(self: Arc<Self>, threads: usize) {
        let outcome = catch_unwind(AssertUnwindSafe(|| self.work_a_shift(threads)));
        if let Err(panic) = outcome {
            lock(&self.panic).get_or_insert(panic);
            self.goal.alarm.halt.cancel();
            return self.turn_ended.notify_all();
        }
        // This thread's own queue comes first, so a successor would keep out the pool's other work.
        rayon::yield_now();
        self.helpers.fetch_sub(1, Ordering::Relaxed);
        self.recruit(threads);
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
                self.turn_ended.notify_all();
                self.recruit(threads);
                if start.elapsed() >= SHIFT {
                    break;
                }
            }
        }
        lock(&self.resting).push(worker);
    }

    /// For the caller, when it has no turn. Returns whether the search goes on.
    pub(super) fn wait(&self) -> bool {
        self.pass_on_panic();
        let ledger = self.ledger();
        let over = ledger.is_over();
        if !over && (ledger.agenda.is_empty() || ledger.limit.is_some()) {
            drop(self.turn_ended.wait_timeout(ledger, SHIFT));
        }
        !over
    }

    fn pass_on_panic(&self) {
        let panic = lock(&self.panic).take();
        if let Some(panic) = panic {
            resume_unwind(panic);
        }
    }
}
