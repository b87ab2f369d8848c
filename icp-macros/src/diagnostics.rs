//! Collects errors, so that one compilation reports them all.

use crate::limits;
use proc_macro2::{Delimiter, Group, Literal, Span, TokenStream, TokenTree};
use quote::quote_spanned;
use rustc_hash::FxHashSet;

/// How often known errors may be met again before the search for new ones ends.
const REPEATS: usize = 1000;

/// Shows that an error has been recorded, so callers need only give up.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Reported;

pub(crate) type Result<T> = std::result::Result<T, Reported>;

/// The first and last of some tokens. Stable Rust cannot join two spans into one.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Place {
    first: Span,
    last: Span,
}

impl Place {
    pub(crate) fn to(self, end: Self) -> Self {
        Self { first: self.first, last: end.last }
    }
}

impl From<Span> for Place {
    fn from(span: Span) -> Self {
        Self { first: span, last: span }
    }
}

/// The errors of one system.
#[derive(Default)]
pub(crate) struct Diagnostics {
    errors: Vec<(Place, String)>,
    seen: FxHashSet<String>,
    repeats: usize,
}

impl Diagnostics {
    /// Drops a repeat, since each call of a function meets the same mistake.
    ///
    /// Spans can be compared by their debug text alone, which need not tell them apart: another
    /// macro may give all its tokens one span. So the message is part of the key.
    pub(crate) fn report(
        &mut self,
        place: impl Into<Place>,
        message: impl std::fmt::Display,
    ) -> Reported {
        if !self.is_full() {
            let (place, message) = (place.into(), message.to_string());
            if self.seen.insert(format!("{place:?} {message}")) {
                self.errors.push((place, message));
            } else {
                self.repeats += 1;
            }
        }
        Reported
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.errors.is_empty()
    }

    pub(crate) fn is_full(&self) -> bool {
        self.errors.len() >= limits::ERRORS || self.repeats >= REPEATS
    }

    pub(crate) fn into_tokens(self) -> TokenStream {
        let calls = self.errors.into_iter().map(|(place, message)| {
            // The compiler underlines from a call's first token to its last.
            let message = TokenTree::Literal(Literal::string(&message));
            let mut argument = Group::new(Delimiter::Brace, message.into());
            argument.set_span(place.last);
            quote_spanned!(place.first=> ::core::compile_error! #argument)
        });
        calls.collect()
    }
}
