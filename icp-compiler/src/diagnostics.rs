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
    pub start: u32,
    /// One past the last.
    pub end: u32,
}

impl Place {
    /// Each token and each expression has a place, so its positions take 32 bits. A text is far
    /// shorter than that.
    pub fn new(range: std::ops::Range<usize>) -> Self {
        let position = |at: usize| u32::try_from(at).unwrap_or(u32::MAX);
        Self { start: position(range.start), end: position(range.end) }
    }

    /// The positions as indexes.
    pub fn range(self) -> std::ops::Range<usize> {
        self.start as usize..self.end as usize
    }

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

    pub(crate) fn count(&self) -> usize {
        self.errors.len()
    }

    /// Takes back all but the first `count` errors.
    pub(crate) fn truncate(&mut self, count: usize) {
        self.errors.truncate(count);
    }

    /// Replaces all but the first `count` errors by one. Each call brings the limit nearer, since the
    /// parser reads some tokens again each time, and nested mistakes would multiply that.
    pub(crate) fn replace(&mut self, count: usize, place: Place, message: &str) -> Reported {
        self.truncate(count);
        self.report(place, message);
        self.repeats += REPEATS / limits::ERRORS;
        Reported
    }

    pub(crate) fn is_full(&self) -> bool {
        self.errors.len() >= limits::ERRORS || self.repeats >= REPEATS
    }

    pub(crate) fn into_vec(self) -> Vec<Diagnostic> {
        self.errors
    }
}
