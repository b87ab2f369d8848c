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

pub(crate) enum Atom {
    Word(String),
    Literal(String),
    /// `joint` if another sign follows with no space between.
    Sign {
        sign: char,
        joint: bool,
    },
    /// The `length` lexemes after it are its contents, and the next is its `Close`.
    Open {
        delimiter: Delimiter,
        length: usize,
    },
    Close,
}

pub(crate) struct Lexeme {
    pub(crate) atom: Atom,
    /// Where it stands. For `Open`, that is the whole group.
    pub(crate) place: Place,
}

impl Lexeme {
    /// How many lexemes make the token that starts here.
    pub(crate) fn extent(&self) -> usize {
        if let Atom::Open { length, .. } = self.atom { length + 2 } else { 1 }
    }
}

/// Rust's tokens, in order. Every group that is opened must be closed.
#[derive(Default)]
pub struct Tokens {
    lexemes: Vec<Lexeme>,
    unclosed: Vec<usize>,
}

impl Tokens {
    /// An identifier or a keyword.
    pub fn word(&mut self, text: String, place: Place) {
        self.lexemes.push(Lexeme { atom: Atom::Word(text), place });
    }

    /// A literal of any kind, as it is written.
    pub fn literal(&mut self, text: String, place: Place) {
        self.lexemes.push(Lexeme { atom: Atom::Literal(text), place });
    }

    /// One character of an operator. It is `joint` if another follows with no space between.
    pub fn sign(&mut self, sign: char, joint: bool, place: Place) {
        self.lexemes.push(Lexeme { atom: Atom::Sign { sign, joint }, place });
    }

    /// Starts a group.
    pub fn open(&mut self, delimiter: Delimiter, place: Place) {
        self.unclosed.push(self.lexemes.len());
        self.lexemes.push(Lexeme { atom: Atom::Open { delimiter, length: 0 }, place });
    }

    /// Ends the innermost group, whose place then reaches to the end of `place`.
    pub fn close(&mut self, place: Place) {
        let at = self.unclosed.pop().expect("a group is open");
        let count = self.lexemes.len() - at - 1;
        let opening = &mut self.lexemes[at];
        opening.place = opening.place.to(place);
        if let Atom::Open { length, .. } = &mut opening.atom {
            *length = count;
        }
        self.lexemes.push(Lexeme { atom: Atom::Close, place });
    }

    pub(crate) fn lexemes(&self) -> &[Lexeme] {
        assert!(self.unclosed.is_empty(), "a group is not closed");
        &self.lexemes
    }
}
