//! Our errors and our panics, as Python's exceptions.

use pyo3::create_exception;
use pyo3::exceptions::{PyOSError, PyRuntimeError, PyValueError};
use pyo3::prelude::*;
use std::panic::{AssertUnwindSafe, catch_unwind};

create_exception!(icp, Error, PyValueError, "A mistake in a model, a value or a setting.");
create_exception!(icp, InternalError, PyRuntimeError, "A fault in icp itself. Please report it.");

/// The line of the source if there is one, the message, and the message with that line shown.
pub type Diagnostic = (Option<usize>, String, String);

pub fn diagnostics(all: &[icp::Diagnostic]) -> Vec<Diagnostic> {
    let line = |own: &icp::Diagnostic| own.position().map(|(line, _)| line);
    all.iter().map(|own| (line(own), own.message().to_owned(), own.to_string())).collect()
}

pub fn exception(py: Python<'_>, error: icp::Error) -> PyErr {
    match &error {
        icp::Error::File { .. } => PyOSError::new_err(error.to_string()),
        // `Model.set` refuses an empty value, so none was given.
        icp::Error::Parameter { name, .. } => {
            let name = name.split(['[', '.']).next().unwrap_or_default();
            Error::new_err(format!(
                "the parameter `{name}` has no value: give it with `model.set(\"{name}\", value)`"
            ))
        }
        // Where the source was made by us, Python words these anew.
        icp::Error::Source { diagnostics: all, .. } => {
            let raised = Error::new_err(error.to_string());
            raised.value(py).setattr("_diagnostics", diagnostics(all)).err().unwrap_or(raised)
        }
        _ => Error::new_err(error.to_string()),
    }
}

/// PyO3 would raise a panic as a `BaseException`, which ends a program that catches every `Exception`.
/// The work leaves nothing half changed that Python could see afterwards.
pub fn guarded<T>(work: impl FnOnce() -> T) -> PyResult<T> {
    catch_unwind(AssertUnwindSafe(work)).map_err(|panic| {
        let message = panic.downcast_ref::<String>().map(String::as_str);
        let message = message.or(panic.downcast_ref::<&str>().copied()).unwrap_or("no message");
        InternalError::new_err(format!("icp has a fault of its own: {message}"))
    })
}

/// The same without the interpreter's lock, for work that may be long.
pub fn detached<T: Send>(py: Python<'_>, work: impl FnOnce() -> T + Send) -> PyResult<T> {
    py.detach(|| guarded(work))
}
