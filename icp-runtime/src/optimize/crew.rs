//! An optimisation on rayon's threads. Each takes one box at a time from the ledger.

use super::ledger::{Ledger, Task};
use super::visit::{Verdict, Visitor};
use crate::threads::{Helped, Helpers, SHIFT, lock};
use icp_core::alarm::Alarm;
use icp_core::bound::Block;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, MutexGuard};
use std::time::Instant;

/// One thread's visitors, each made when its block first needs it.
pub(super) struct Worker {
    visitors: Vec<Option<Box<Visitor>>>,
    seed: u64,
    /// The box last visited. It goes back when the next is fetched, which saves taking the lock.
    done: Option<(Task, Verdict)>,
}

impl Worker {
    pub(super) fn visitor(&mut self, crew: &Crew, tree: usize) -> &mut Visitor {
        let make = || Box::new(Visitor::new(&crew.blocks[tree], self.seed));
        self.visitors[tree].get_or_insert_with(make)
    }

    pub(super) fn give_back<'a>(&mut self, crew: &'a Crew) -> MutexGuard<'a, Ledger> {
        let mut ledger = crew.ledger();
        self.done.take().into_iter().for_each(|(task, verdict)| ledger.settle(&task, verdict));
        ledger
    }

    /// Visits a box, if there is one.
    pub(super) fn step(&mut self, crew: &Crew) -> bool {
        let mut ledger = self.give_back(crew);
        let next = ledger.take();
        let is_awaited = std::mem::take(&mut ledger.awaited);
        drop(ledger);
        if is_awaited {
            crew.helpers.turn_ended.notify_all();
        }
        let Some((task, cells)) = next else { return false };
        let verdict = self.visitor(crew, task.tree).visit(&task.turn, cells);
        self.done = Some((task, verdict));
        true
    }
}

pub(super) struct Crew {
    blocks: Vec<Arc<Block>>,
    ledger: Mutex<Ledger>,
    helpers: Helpers,
    resting: Mutex<Vec<Worker>>,
    hired: AtomicU64,
}

impl Crew {
    /// The workers' seeds count up from `seed`.
    pub(super) fn new(ledger: Ledger, seed: u64) -> Self {
        Self {
            blocks: ledger.trees.iter().map(|tree| Arc::clone(&tree.block)).collect(),
            ledger: Mutex::new(ledger),
            helpers: Helpers::default(),
            resting: Mutex::default(),
            hired: AtomicU64::new(seed),
        }
    }

    pub(super) fn ledger(&self) -> MutexGuard<'_, Ledger> {
        lock(&self.ledger)
    }

    /// The seeds of later workers count up from this one.
    #[cfg(feature = "mpi")]
    pub(super) fn reseed(&self, seed: u64) {
        self.hired.store(seed, Ordering::Relaxed);
    }

    pub(super) fn hire(&self) -> Worker {
        let seed = self.hired.fetch_add(1, Ordering::Relaxed);
        Worker { visitors: self.blocks.iter().map(|_| None).collect(), seed, done: None }
    }

    /// For the caller, when it found no box. Returns whether the search goes on.
    pub(super) fn wait(&self) -> bool {
        self.helpers.pass_on_panic();
        let mut ledger = self.ledger();
        let over = ledger.is_over();
        if !over && !ledger.has_work() && ledger.is_busy() {
            ledger.awaited = true;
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
        &self.blocks[0].goal.alarm
    }

    fn has_work(&self) -> bool {
        self.ledger().has_work()
    }

    fn work_a_shift(self: &Arc<Self>, threads: usize) {
        let (resting, start) = (lock(&self.resting).pop(), Instant::now());
        let mut worker = resting.unwrap_or_else(|| self.hire());
        while worker.step(self) && start.elapsed() < SHIFT {
            self.recruit(threads);
        }
        drop(worker.give_back(self));
        self.helpers.turn_ended.notify_all();
        lock(&self.resting).push(worker);
    }
}
