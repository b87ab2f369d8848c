//! What a front end hands to the parser.
//!
//! The tree of brackets is kept flat, so nothing recurses over input of unknown depth.

use crate::diagnostics::Place;
use rustc_hash::FxHashSet;
use std::rc::Rc;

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
const LONG_OPERATORS: [&str; 18] = [
    "==", "!=", "<=", ">=", "..", "..=", "&&", "||", "**", "->", "::", "=<", "=>", "+=", "-=",
    "*=", "/=", "...",
];

/// What separates a token from the next. It shapes messages, and never a system's meaning.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Gap {
    /// They touch, or there is no telling.
    None,
    /// They are apart on one line.
    Space,
    /// They are on different lines.
    Line,
}

/// Gives the gap between the tokens at two places. That is slow in the macro, so it is asked only
/// where a mistake is suspected.
pub type Layout<'a> = &'a dyn Fn(Place, Place) -> Gap;

/// The text of a token. Equal ones share their memory, and each takes one word, since a long file has
/// about as many tokens as bytes.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Text(Rc<String>);

impl From<&str> for Text {
    fn from(text: &str) -> Self {
        Self(Rc::new(text.to_owned()))
    }
}

impl Text {
    pub(crate) fn as_str(&self) -> &str {
        &self.0
    }
}

impl std::ops::Deref for Text {
    type Target = str;

    fn deref(&self) -> &str {
        &self.0
    }
}

impl std::borrow::Borrow<str> for Text {
    fn borrow(&self) -> &str {
        self
    }
}

impl PartialEq<str> for Text {
    fn eq(&self, other: &str) -> bool {
        **self == *other
    }
}

impl PartialEq<&str> for Text {
    fn eq(&self, other: &&str) -> bool {
        **self == **other
    }
}

impl std::fmt::Display for Text {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.0.fmt(f)
    }
}

/// Adds to a list that may grow very long. Doubling its room would waste up to half of that.
pub(crate) fn push_sparingly<T>(list: &mut Vec<T>, item: T) {
    if list.len() == list.capacity() {
        list.reserve_exact(1 + list.len() / 8);
    }
    list.push(item);
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Class {
    Word,
    Literal,
    /// A whole operator, such as `..=`.
    Operator,
    /// A group. So many tokens after it are its contents, and the next is its `Close`.
    Open(u32),
    Close,
}

pub(crate) struct Token {
    pub(crate) class: Class,
    /// For a group, its opening bracket.
    pub(crate) text: Text,
    /// For a group, the whole of it.
    pub(crate) place: Place,
}

impl Token {
    /// Whether it is a number with no decimal point.
    pub(crate) fn is_pointless_number(&self) -> bool {
        self.text.starts_with(|c: char| c.is_ascii_digit()) && !self.text.contains('.')
    }

    /// How many tokens it stands for, with its contents.
    pub(crate) fn extent(&self) -> usize {
        if let Class::Open(length) = self.class { length as usize + 2 } else { 1 }
    }
}

/// Rust's tokens, in order. Every group that is opened must be closed.
#[derive(Default)]
pub struct Tokens {
    all: Vec<Token>,
    texts: FxHashSet<Text>,
    unclosed: Vec<usize>,
    /// Whether the last token is an operator that the next sign may continue.
    joint: bool,
}

impl Tokens {
    fn push(&mut self, class: Class, text: &str, place: Place) {
        self.joint = false;
        let text = self.texts.get(text).cloned().unwrap_or_else(|| {
            let text = Text::from(text);
            self.texts.insert(text.clone());
            text
        });
        push_sparingly(&mut self.all, Token { class, text, place });
    }

    /// An identifier or a keyword.
    pub fn word(&mut self, text: &str, place: Place) {
        self.push(Class::Word, text, place);
    }

    /// A literal of any kind, as it is written.
    pub fn literal(&mut self, text: &str, place: Place) {
        self.push(Class::Literal, text, place);
    }

    /// One character of an operator. It is `joint` if another follows with no space between.
    pub fn sign(&mut self, sign: char, joint: bool, place: Place) {
        let longer = |last: &Token| {
            LONG_OPERATORS.into_iter().find(|own| own.strip_suffix(sign) == Some(&last.text))
        };
        let last = self.all.last().filter(|_| self.joint);
        match last.and_then(|last| Some((longer(last)?, last.place))) {
            Some((operator, start)) => {
                self.all.pop();
                self.push(Class::Operator, operator, start.to(place));
            }
            None => self.push(Class::Operator, sign.encode_utf8(&mut [0; 4]), place),
        }
        self.joint = joint;
    }

    /// Starts a group.
    pub fn open(&mut self, delimiter: Delimiter, place: Place) {
        self.unclosed.push(self.all.len());
        self.push(Class::Open(0), ["(", "[", "{", FRAGMENT][delimiter as usize], place);
    }

    /// Ends the innermost group, whose place then reaches to the end of `place`.
    pub fn close(&mut self, place: Place) {
        let at = self.unclosed.pop().expect("a group is open");
        self.all[at].class = Class::Open((self.all.len() - at - 1) as u32);
        self.all[at].place.end = place.end;
        self.push(Class::Close, "", place);
    }

    /// Whether a statement would begin with the next token.
    #[cfg(feature = "load")]
    pub(crate) fn is_between_statements(&self) -> bool {
        self.all.last().is_none_or(|last| last.text == ";")
    }

    pub(crate) fn all(&self) -> &[Token] {
        assert!(self.unclosed.is_empty(), "a group is not closed");
        &self.all
    }
}
