//! Stops a search at Ctrl-C, or when any of Python's code raises an exception during it.
//!
//! Python runs its handlers of signals only on the main thread, and only when asked. Handing the search
//! to another thread would cost more than a small solve does. So the search stays on the calling thread,
//! and that asks now and then through the switch that the search polls anyway.

use icp::Cancel;
use pyo3::prelude::*;
use std::cell::RefCell;
use std::time::{Duration, Instant};

/// Asking takes the interpreter's lock, which a busy thread gives up only after 5 ms. This period keeps
/// that to a twentieth of the time, and still feels prompt.
const PERIOD: Duration = Duration::from_millis(100);

enum Watch {
    /// This thread began no search, though it may help with one.
    Idle,
    Due(Instant),
    Raised(PyErr),
}

thread_local! {
    static WATCH: RefCell<Watch> = const { RefCell::new(Watch::Idle) };
}

/// Runs Python's code from within a search. Its exception stops the search, and no more code runs then.
pub fn call(code: impl FnOnce(Python<'_>) -> PyResult<()>) {
    if WATCH.with_borrow(|watch| matches!(watch, Watch::Due(_))) {
        // While the interpreter shuts down there is nobody to ask.
        WATCH.set(match Python::try_attach(code) {
            Some(Err(raised)) => Watch::Raised(raised),
            _ => Watch::Due(Instant::now() + PERIOD),
        });
    }
}

fn is_interrupted() -> bool {
    if WATCH.with_borrow(|watch| matches!(watch, Watch::Due(due) if *due <= Instant::now())) {
        call(|py| py.check_signals());
    }
    WATCH.with_borrow(|watch| matches!(watch, Watch::Raised(_)))
}

/// Gives `search` its switch, and returns the exception that threw it too. `search` must not panic.
pub fn watched<T>(search: impl FnOnce(&Cancel) -> T) -> (T, Option<PyErr>) {
    // A handler or a callback may itself solve.
    let outer = WATCH.replace(Watch::Due(Instant::now() + PERIOD));
    let result = search(&Cancel::polling(is_interrupted));
    match WATCH.replace(outer) {
        Watch::Raised(raised) => (result, Some(raised)),
        _ => (result, None),
    }
}
