//! Shares a list of jobs with the current rayon pool, without ever waiting for a thread to come free.
//!
//! Where no thread can be started, as in WebAssembly, rayon's pool is the calling thread alone. Nothing
//! is handed to a pool of one, here or in the driver.

use icp_program::Sort;
use std::cell::Cell;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, mpsc};

thread_local! {
    static MOST: Cell<usize> = const { Cell::new(usize::MAX) };
}

/// Runs `work`, whose searches then take no more than so many threads of the pool, this one included.
/// Unlike a pool of that size, it starts no thread and leaves the work on this one.
pub fn with_threads<T>(most: usize, work: impl FnOnce() -> T) -> T {
    let before = MOST.replace(most);
    let outcome = catch_unwind(AssertUnwindSafe(work));
    MOST.set(before);
    outcome.unwrap_or_else(|panic| resume_unwind(panic))
}

/// How many threads a search may take. Asking starts the pool, unless it may take only one.
pub(crate) fn count() -> usize {
    match MOST.get() {
        0 | 1 => 1,
        most => most.min(rayon_core::current_num_threads()),
    }
}

/// A thread that panicked with the lock held is about to end the search anyway.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Applies `function` to each item, and returns the results in order. The calling thread takes items
/// too, so a busy pool only makes it slower.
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
    (1..count).for_each(|_| rayon_core::spawn(work.clone()));
    work();
    let mut results: Vec<_> = results.iter().take(count).collect();
    results.order_by_key(|&(index, _)| index);
    let unwrap =
        |(_, result): (_, Result<R, _>)| result.unwrap_or_else(|panic| resume_unwind(panic));
    results.into_iter().map(unwrap).collect()
}
