//! The parts of a system that are Rust's own: names, attributes and visibility.

use super::ast::{Attribute, Meaning, Name};
use super::cursor::Cursor;
use super::habits::COMMENT;
use crate::diagnostics::{Place, Result};
use crate::tokens::{Class, FRAGMENT, Text};
use std::cell::Cell;

/// What cannot name a type or a field in some edition.
#[rustfmt::skip]
pub(crate) const RESERVED: [&str; 53] = [
    "_", "abstract", "as", "async", "await", "become", "box", "break", "const", "continue", "crate",
    "do", "dyn", "else", "enum", "extern", "false", "final", "fn", "for", "gen", "if", "impl", "in",
    "let", "loop", "macro", "match", "mod", "move", "mut", "override", "priv", "pub", "ref",
    "return", "Self", "self", "static", "struct", "super", "trait", "true", "try", "type", "typeof",
    "unsafe", "unsized", "use", "virtual", "where", "while", "yield",
];

impl Name {
    pub(crate) fn new(text: Text, place: Place) -> Self {
        Self {
            place,
            text: text.strip_prefix("r#").map(Text::from).unwrap_or(text),
            meaning: Cell::new(None),
        }
    }

    /// The number of the user's declaration that it stands for, once the check has found that.
    pub(crate) fn symbol(&self) -> Option<usize> {
        let Meaning::Symbol(symbol) = self.meaning.get()? else { return None };
        Some(symbol as usize)
    }
}

impl Cursor<'_> {
    pub(super) fn name(&mut self) -> Result<Name> {
        match self.class() {
            Some(Class::Word) => Ok(Name::new(self.rest[0].text.clone(), self.advance())),
            _ => Err(self.expected("a name")),
        }
    }

    /// A name that Rust accepts for a type or a field.
    pub(super) fn identifier(&mut self) -> Result<Name> {
        let word = self.next();
        if RESERVED.contains(&word) {
            return Err(self.error(&format!("`{word}` is reserved in Rust: choose another name")));
        }
        self.name()
    }

    pub(super) fn attributes(&mut self) -> Result<Vec<Attribute>> {
        let mut attributes = Vec::new();
        while self.next() == "#" {
            if self.second() != "[" {
                return Err(self.error(COMMENT));
            }
            self.advance();
            // A fragment from `macro_rules!` puts its brackets first.
            let first = self.contents().iter().find(|token| !matches!(token.class, Class::Open(_)));
            let name = first.map_or(String::new(), |token| token.text.to_string());
            attributes.push(Attribute { name, place: self.advance() });
        }
        Ok(attributes)
    }

    /// The place of each token of a fragment, of `pub` or of `pub(…)`, if one of those is ahead.
    pub(super) fn visibility(&mut self) -> Vec<Place> {
        match (self.next(), self.second()) {
            ("pub", "(") => vec![self.advance(), self.advance()],
            ("pub" | FRAGMENT, _) => vec![self.advance()],
            _ => Vec::new(),
        }
    }
}
