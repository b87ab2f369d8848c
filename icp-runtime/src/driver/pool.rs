//! Borrows helper threads from the current rayon pool, without ever waiting for one to come free.
//!
//! The calling thread always searches too, and waits only for helpers that hold a task. So a pool
//! that is busy with other work can make a search slower, but cannot make it miss a limit.

use crate::threads::lock;
use crate::tuning::parallel::threads::TIME_SLICE;
use icp_core::alarm::{Alarm, Cancel};
use icp_core::clock::Instant;
use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Condvar, Mutex};

/// A search that helpers can join.
pub(super) trait Job: Send + Sync {
    fn pool(&self) -> &Pool;

    fn has_work(&self) -> bool;

    /// Does tasks as one of so many threads, while there is one and `goes_on` says so after each.
    fn work(&self, threads: usize, goes_on: &dyn Fn() -> bool);
}

/// The helpers of one search.
pub(super) struct Pool {
    /// The calling thread sleeps on this while helpers hold all the open nodes.
    pub(super) task_ended: Condvar,
    /// The helpers that are queued or running.
    count: AtomicUsize,
    panic: Mutex<Option<Box<dyn Any + Send>>>,
    halt: Cancel,
}

impl Pool {
    pub(super) fn new(alarm: &Alarm) -> Self {
        let (task_ended, count, panic) = Default::default();
        Self { task_ended, count, panic, halt: alarm.halt.clone() }
    }

    pub(super) fn wake_caller(&self) {
        self.task_ended.notify_all();
    }

    /// Rings the search's alarm, which interrupts every helper even in the middle of a node.
    pub(super) fn halt(&self) {
        self.halt.cancel();
    }

    /// A helper that panicked has lost its task, so the search must not return a result.
    pub(super) fn pass_on_panic(&self) {
        let panic = lock(&self.panic).take();
        if let Some(panic) = panic {
            resume_unwind(panic);
        }
    }
}

/// Calls one more helper, if there is work for it and fewer than `threads` are at work.
pub(super) fn recruit(job: &Arc<dyn Job>, threads: usize) {
    let join = |count| (count + 1 < threads && job.has_work()).then_some(count + 1);
    if job.pool().count.fetch_update(Ordering::Relaxed, Ordering::Relaxed, join).is_ok() {
        // A helper that waits in rayon's queue must not keep a finished search alive.
        let job = Arc::downgrade(job);
        rayon_core::spawn(move || job.upgrade().iter().for_each(|job| help(job, threads)));
    }
}

fn help(job: &Arc<dyn Job>, threads: usize) {
    let (pool, start) = (job.pool(), Instant::now());
    let goes_on = || {
        recruit(job, threads);
        start.elapsed() < TIME_SLICE
    };
    if let Err(panic) = catch_unwind(AssertUnwindSafe(|| job.work(threads, &goes_on))) {
        lock(&pool.panic).get_or_insert(panic);
        pool.halt();
        return pool.wake_caller();
    }
    // This thread's own queue comes first, so a successor would keep out the pool's other work.
    rayon_core::yield_now();
    pool.count.fetch_sub(1, Ordering::Relaxed);
    recruit(job, threads);
}
