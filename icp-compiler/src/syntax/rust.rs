//! The parts of a system that are Rust's own: names, attributes and visibility.

use super::ast::{Attribute, Name};
use super::cursor::Cursor;
use super::token::Token;
use crate::diagnostics::{Place, Result};
use crate::tokens::{Atom, Delimiter};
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
    pub(crate) fn new(text: &str, place: Place) -> Self {
        Self { place, text: text.trim_start_matches("r#").to_owned(), meaning: Cell::new(None) }
    }
}

impl Cursor<'_> {
    pub(super) fn name(&mut self) -> Result<Name> {
        let Some(&Token::Word(text, place)) = self.peek() else {
            return Err(self.expected("a name"));
        };
        self.advance();
        Ok(Name::new(text, place))
    }

    /// A name that Rust accepts for a type or a field.
    pub(super) fn identifier(&mut self) -> Result<Name> {
        let word = self.word();
        if RESERVED.contains(&word) {
            return Err(self.error(format!("`{word}` is reserved in Rust: choose another name")));
        }
        self.name()
    }

    pub(super) fn attributes(&mut self) -> Result<Vec<Attribute>> {
        let mut attributes = Vec::new();
        while self.eat("#") {
            let Some(group) = self.peek_group(Delimiter::Bracket) else {
                return Err(self.expected("`[…]`"));
            };
            // A fragment from `macro_rules!` puts its brackets first.
            let mut atoms = group.contents.iter().map(|lexeme| &lexeme.atom);
            let name = match atoms.find(|atom| !matches!(atom, Atom::Open { .. })) {
                Some(Atom::Word(word)) => word.clone(),
                _ => String::new(),
            };
            attributes.push(Attribute { name, place: group.place });
            self.advance();
        }
        Ok(attributes)
    }

    /// The place of each token of a fragment, of `pub` or of `pub(…)`, if one of those is ahead.
    pub(super) fn visibility(&mut self) -> Vec<Place> {
        let count = if self.word() == "pub" {
            let scoped = matches!(
                self.ahead().nth(1),
                Some(Token::Group(group)) if group.delimiter == Delimiter::Parenthesis
            );
            1 + usize::from(scoped)
        } else {
            usize::from(self.peek_group(Delimiter::Invisible).is_some())
        };
        (0..count).filter_map(|_| self.advance()).map(|token| token.place()).collect()
    }
}
