//! Errors and warnings.

use std::ops::Range;

/// Whether a message stops a model from being used.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    /// The model cannot be read.
    Error,
    /// The model is read, but perhaps not as its author meant.
    Warning,
}

/// Something to tell the author of a model. [`Source::render`](super::Source::render) shows it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Message {
    /// An error or a warning.
    pub severity: Severity,
    /// Bytes of [`Source::text`](super::Source::text), or `None` for the file as a whole.
    pub range: Option<Range<usize>>,
    /// One line, with no capital or full stop.
    pub text: String,
}

impl Message {
    /// An error at a place.
    pub fn error(range: Range<usize>, text: impl Into<String>) -> Self {
        Self { severity: Severity::Error, range: Some(range), text: text.into() }
    }

    /// A warning at a place.
    pub fn warning(range: Range<usize>, text: impl Into<String>) -> Self {
        Self { severity: Severity::Warning, range: Some(range), text: text.into() }
    }

    /// An error about the file as a whole.
    pub fn unplaced(text: impl Into<String>) -> Self {
        Self { severity: Severity::Error, range: None, text: text.into() }
    }
}
