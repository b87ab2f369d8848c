//! Borrows threads from the current rayon pool, without ever waiting for one to come free.
//!
//! The calling thread always does the work itself, and waits only for helpers that have begun. So a
//! pool that is busy with other work can make a search slower, but cannot make it miss a limit.

use icp_core::alarm::Alarm;
use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError, mpsc};
use std::time::Duration;

/// A shorter search would not repay the start of the threads.
pub(crate) const LARGE: Duration = Duration::from_millis(2);

/// A helper lets other work of the pool run after this long, and the caller waits no longer at once.
pub(crate) const SHIFT: Duration = Duration::from_millis(10);

/// A thread that panicked with the lock held is about to end the search anyway.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Applies `function` to each item, and returns the results in order.
pub(crate) fn map<T, R>(items: Vec<T>, function: impl Fn(T) -> R + Send + Sync + 'static) -> Vec<R>
where
    T: Send + 'static,
    R: Send + 'static,
{
    let count = items.len();
    let shared = Arc::new((Mutex::new(items.into_iter().enumerate()), function));
    let (sender, results) = mpsc::channel();
    let work = move || {
        let (items, function) = &*shared;
        for (index, item) in std::iter::from_fn(|| lock(items).next()) {
            // The receiver is gone only if the caller has panicked.
            drop(sender.send((index, catch_unwind(AssertUnwindSafe(|| function(item))))));
        }
    };
    (1..count).for_each(|_| rayon::spawn(work.clone()));
    work();
    let mut results: Vec<_> = results.iter().take(count).collect();
    results.sort_by_key(|&(index, _)| index);
    results
        .into_iter()
        .map(|(_, result)| result.unwrap_or_else(|panic| resume_unwind(panic)))
        .collect()
}

/// The threads that help one search.
#[derive(Default)]
pub(crate) struct Helpers {
    /// Signalled when one of them ends a turn.
    pub(crate) turn_ended: Condvar,
    /// Those that are queued or running.
    count: AtomicUsize,
    panic: Mutex<Option<Box<dyn Any + Send>>>,
}

impl Helpers {
    pub(crate) fn pass_on_panic(&self) {
        let panic = lock(&self.panic).take();
        if let Some(panic) = panic {
            resume_unwind(panic);
        }
    }
}

/// A search that helpers can join. A helper never waits, and soon gives its thread back.
pub(crate) trait Helped: Send + Sync + Sized + 'static {
    fn helpers(&self) -> &Helpers;
    fn alarm(&self) -> &Alarm;
    fn has_work(&self) -> bool;
    /// Takes turns until there is none, or a [`SHIFT`] is over.
    fn work_a_shift(self: &Arc<Self>, threads: usize);

    /// Calls one more helper, if there is work and a thread for it.
    fn recruit(self: &Arc<Self>, threads: usize) {
        let join = |count| (count + 1 < threads && self.has_work()).then_some(count + 1);
        if self.helpers().count.fetch_update(Ordering::Relaxed, Ordering::Relaxed, join).is_ok() {
            // A helper that waits in the queue must not keep a finished search alive.
            let search = Arc::downgrade(self);
            rayon::spawn(move || search.upgrade().iter().for_each(|search| help(search, threads)));
        }
    }
}

fn help(search: &Arc<impl Helped>, threads: usize) {
    let helpers = search.helpers();
    if let Err(panic) = catch_unwind(AssertUnwindSafe(|| search.work_a_shift(threads))) {
        lock(&helpers.panic).get_or_insert(panic);
        search.alarm().halt.cancel();
        return helpers.turn_ended.notify_all();
    }
    // This thread's own queue comes first, so a successor would keep out the pool's other work.
    rayon::yield_now();
    helpers.count.fetch_sub(1, Ordering::Relaxed);
    search.recruit(threads);
}
