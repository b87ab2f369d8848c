//! The search on rayon's threads.
//!
//! Each task searches depth first, and gives away its shallowest node whenever a thread is idle.
//! No task ever waits for work, so the search shares a pool well with whatever else runs on it.

use super::bisect::{Bisect, Node};
use super::run::{Factory, Ledger};
use super::{Goal, Search};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

/// A shorter search would not repay the start of the threads.
const LARGE: Duration = Duration::from_millis(2);

/// Visits between reports to the ledger, when nothing is found.
const BATCH: u64 = 16;

struct Crew<'a> {
    goal: &'a Arc<Goal>,
    factory: Factory<'a>,
    threads: usize,
    tasks: AtomicUsize,
    ledger: Mutex<&'a mut Ledger>,
    idle: Mutex<Vec<Bisect>>,
    /// What a limit left unexplored.
    left: Mutex<Vec<Node>>,
}

/// A panic in another task is about to end the search anyway.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl<'a> Crew<'a> {
    fn work<'scope>(&'scope self, scope: &rayon::Scope<'scope>, mut stack: Vec<Node>) {
        let spare = lock(&self.idle).pop();
        let mut bisect = spare.unwrap_or_else(|| Bisect::new(self.goal, (self.factory)()));
        let (mut nodes, mut explored) = (0, 0.0);
        let mut stopped = lock(&self.ledger).limit.is_some();
        while let Some(node) = stack.pop_if(|_| !stopped) {
            explored += bisect.visit(node, &mut stack);
            nodes += 1;
            if nodes == BATCH
                || !bisect.found.is_empty()
                || stack.is_empty()
                || self.goal.alarm.has_rung()
            {
                let mut ledger = lock(&self.ledger);
                ledger.record(
                    self.goal,
                    &mut bisect,
                    std::mem::take(&mut nodes),
                    std::mem::take(&mut explored),
                );
                stopped = ledger.limit.is_some();
            }
            if stack.len() > 1 && !stopped && self.tasks.load(Ordering::Relaxed) < self.threads {
                self.tasks.fetch_add(1, Ordering::Relaxed);
                let gift = vec![stack.remove(0)];
                scope.spawn(move |scope| self.work(scope, gift));
            }
        }
        lock(&self.left).append(&mut stack);
        lock(&self.idle).push(bisect);
        self.tasks.fetch_sub(1, Ordering::Relaxed);
    }
}

impl Search {
    pub(super) fn is_large(&self) -> bool {
        self.stack.len() > 1 && self.ledger.start.elapsed() >= LARGE
    }

    /// Finishes a large search on the current pool, if that has more than one thread.
    pub(super) fn share_out(mut self, factory: Factory<'_>) -> Self {
        if self.ledger.limit.is_some() || !self.is_large() || rayon::current_num_threads() == 1 {
            return self;
        }
        let mut stack: Vec<Node> = std::iter::from_fn(|| self.next_start()).collect();
        stack.reverse();
        stack.append(&mut self.stack);
        let crew = Crew {
            goal: &self.goal,
            factory,
            threads: rayon::current_num_threads(),
            tasks: AtomicUsize::new(1),
            ledger: Mutex::new(&mut self.ledger),
            idle: Mutex::new(Vec::new()),
            left: Mutex::new(Vec::new()),
        };
        rayon::scope(|scope| crew.work(scope, stack));
        self.stack = std::mem::take(&mut lock(&crew.left));
        self
    }
}
