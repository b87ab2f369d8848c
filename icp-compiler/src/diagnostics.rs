//! Collects errors, so that one compilation reports them all.

use crate::limits;

/// How often known errors may be met again before the search for new ones ends.
const REPEATS: usize = 1000;

/// Shows that an error has been recorded, so callers need only give up.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Reported;

pub(crate) type Result<T> = std::result::Result<T, Reported>;

/// A stretch of the source: bytes of a text, or positions among a macro's tokens.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Place {
    /// The first position.
    pub start: usize,
    /// One past the last.
    pub end: usize,
}

impl Place {
    pub(crate) fn to(self, last: Self) -> Self {
        Self { start: self.start, end: last.end }
    }
}

/// One mistake in a system.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Diagnostic {
    /// Where it is.
    pub place: Place,
    /// What it is, and how to mend it.
    pub message: String,
}

/// The errors of one system.
#[derive(Default)]
pub(crate) struct Diagnostics {
    errors: Vec<Diagnostic>,
    repeats: usize,
}

impl Diagnostics {
    /// Drops a repeat, since each call of a function meets the same mistake.
    pub(crate) fn report(&mut self, place: Place, message: impl std::fmt::Display) -> Reported {
        if !self.is_full() {
            let error = Diagnostic { place, message: message.to_string() };
            if self.errors.contains(&error) {
                self.repeats += 1;
            } else {
                self.errors.push(error);
            }
        }
        Reported
    }

    /// Succeeds if there is no error so far.
    pub(crate) fn check(&self) -> Result<()> {
        if self.errors.is_empty() { Ok(()) } else { Err(Reported) }
    }

    pub(crate) fn is_full(&self) -> bool {
        self.errors.len() >= limits::ERRORS || self.repeats >= REPEATS
    }

    pub(crate) fn into_vec(self) -> Vec<Diagnostic> {
        self.errors
    }
}
