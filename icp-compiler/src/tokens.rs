//! What a front end hands to the parser.
//!
//! The tree of brackets is kept flat, so nothing recurses over input of unknown depth.

use crate::diagnostics::Place;

/// A pair of brackets.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Delimiter {
    /// `( … )`.
    Parenthesis,
    /// `[ … ]`.
    Bracket,
    /// `{ … }`.
    Brace,
    /// What surrounds a fragment from `macro_rules!`.
    Invisible,
}

/// The text of a group with invisible brackets.
pub(crate) const FRAGMENT: &str = "«";

/// The operators of several characters: the language's own, and those that get a special error.
const LONG_OPERATORS: [&str; 13] =
    ["==", "!=", "<=", ">=", "..", "..=", "&&", "||", "**", "->", "::", "=<", "=>"];

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Class {
    Word,
    Literal,
    /// A whole operator, such as `..=`.
    Operator,
    /// A group. So many tokens after it are its contents, and the next is its `Close`.
    Open(usize),
    Close,
}

pub(crate) struct Token {
    pub(crate) class: Class,
    /// For a group, its opening bracket.
    pub(crate) text: String,
    /// For a group, the whole of it.
    pub(crate) place: Place,
}

impl Token {
    /// How many tokens it stands for, with its contents.
    pub(crate) fn extent(&self) -> usize {
        if let Class::Open(length) = self.class { length + 2 } else { 1 }
    }
}

/// Rust's tokens, in order. Every group that is opened must be closed.
#[derive(Default)]
pub struct Tokens {
    all: Vec<Token>,
    unclosed: Vec<usize>,
    /// Whether the last token is an operator that the next sign may continue.
    joint: bool,
}

impl Tokens {
    fn push(&mut self, class: Class, text: String, place: Place) {
        self.joint = false;
        self.all.push(Token { class, text, place });
    }

    /// An identifier or a keyword.
    pub fn word(&mut self, text: String, place: Place) {
        self.push(Class::Word, text, place);
    }

    /// A literal of any kind, as it is written.
    pub fn literal(&mut self, text: String, place: Place) {
        self.push(Class::Literal, text, place);
    }

    /// One character of an operator. It is `joint` if another follows with no space between.
    pub fn sign(&mut self, sign: char, joint: bool, place: Place) {
        match self.all.last_mut() {
            Some(last)
                if self.joint && LONG_OPERATORS.contains(&&*format!("{}{sign}", last.text)) =>
            {
                last.text.push(sign);
                last.place = last.place.to(place);
            }
            _ => self.push(Class::Operator, sign.into(), place),
        }
        self.joint = joint;
    }

    /// Starts a group.
    pub fn open(&mut self, delimiter: Delimiter, place: Place) {
        self.unclosed.push(self.all.len());
        self.push(Class::Open(0), ["(", "[", "{", FRAGMENT][delimiter as usize].into(), place);
    }

    /// Ends the innermost group, whose place then reaches to the end of `place`.
    pub fn close(&mut self, place: Place) {
        let at = self.unclosed.pop().expect("a group is open");
        self.all[at].class = Class::Open(self.all.len() - at - 1);
        self.all[at].place.end = place.end;
        self.push(Class::Close, String::new(), place);
    }

    pub(crate) fn all(&self) -> &[Token] {
        assert!(self.unclosed.is_empty(), "a group is not closed");
        &self.all
    }
}
