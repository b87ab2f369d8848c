//! Collects errors and warnings.

use super::limits;
pub(super) use crate::diagnostics::{Place as Span, Reported, Result};
use crate::source::Message;

#[derive(Clone, Default)]
pub(super) struct Report {
    pub errors: Vec<Message>,
    pub warnings: Vec<Message>,
    /// Set once nothing more is worth reading.
    stopped: bool,
}

impl Report {
    #[cold]
    pub fn error(&mut self, span: Span, text: impl Into<String>) -> Reported {
        self.add_error(Message::error(span.range(), text))
    }

    pub fn refuse<T>(&mut self, span: Span, text: impl Into<String>) -> Result<T> {
        Err(self.error(span, text))
    }

    pub fn add_error(&mut self, error: Message) -> Reported {
        if !self.is_stopped() && !self.errors.contains(&error) {
            self.errors.push(error);
        }
        Reported
    }

    /// An error after which any other would be noise.
    #[cold]
    pub fn stop(&mut self, span: Span, text: impl Into<String>) -> Reported {
        self.error(span, text);
        self.stopped = true;
        Reported
    }

    #[cold]
    pub fn exceeded(&mut self, span: Span, what: &str, limit: usize) -> Reported {
        self.stop(span, format!("{what} is beyond the limit of {limit}"))
    }

    pub fn check_length(&mut self, bytes: usize, span: Span) -> Result<()> {
        let what = "the length of the translation";
        if bytes > limits::TEXT { Err(self.exceeded(span, what, limits::TEXT)) } else { Ok(()) }
    }

    pub fn unsupported(&mut self, span: Span, construct: &str) -> Reported {
        self.error(span, format!("{construct} is not supported yet"))
    }

    pub fn warn(&mut self, span: Span, text: &str) {
        let alike = || self.warnings.iter().filter(|warning| warning.text == text);
        if self.warnings.len() < limits::MESSAGES
            && alike().count() < limits::REPEATS
            && alike().all(|warning| warning.range != Some(span.range()))
        {
            self.warnings.push(Message::warning(span.range(), text));
        }
    }

    pub fn is_stopped(&self) -> bool {
        self.stopped || self.errors.len() >= limits::MESSAGES
    }

    /// Everything, in the order of the file.
    pub fn into_messages(mut self) -> Vec<Message> {
        self.errors.append(&mut self.warnings);
        self.errors.sort_by_key(|message| message.range.as_ref().map(|range| range.start));
        self.errors
    }
}
