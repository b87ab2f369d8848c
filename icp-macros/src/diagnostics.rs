//! Collects errors, so that one compilation reports them all.

use crate::limits;
use proc_macro2::{Span, TokenStream};
use rustc_hash::FxHashSet;

/// Shows that an error has been recorded, so callers need only give up.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Reported;

pub(crate) type Result<T> = std::result::Result<T, Reported>;

#[derive(Default)]
pub(crate) struct Diagnostics {
    errors: Vec<syn::Error>,
    seen: FxHashSet<String>,
}

impl Diagnostics {
    /// Keeps the first error at each place, since a loop meets the same mistake on every turn.
    pub(crate) fn report(&mut self, span: Span, message: impl std::fmt::Display) -> Reported {
        if !self.is_full() && self.seen.insert(format!("{span:?}")) {
            self.errors.push(syn::Error::new(span, message));
        }
        Reported
    }

    pub(crate) fn is_full(&self) -> bool {
        self.errors.len() >= limits::ERRORS
    }

    pub(crate) fn into_tokens(self) -> TokenStream {
        self.errors.into_iter().map(syn::Error::into_compile_error).collect()
    }
}
