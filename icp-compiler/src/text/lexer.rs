//! Splits text into the tokens that rustc would give the macro.
//!
//! Doc comments are dropped like any others: loaded text makes no Rust item for them to describe,
//! and the fingerprint leaves them out.

use crate::diagnostics::{Diagnostics, Place, Result};
use crate::tokens::{Delimiter, Tokens};
use unicode_ident::{is_xid_continue, is_xid_start};
use unicode_normalization::UnicodeNormalization;

const SIGNS: &str = "=<>!~+-*/%^&|@.,;:#$?";

const BRACKETS: [(char, char, Delimiter); 3] = [
    ('(', ')', Delimiter::Parenthesis),
    ('[', ']', Delimiter::Bracket),
    ('{', '}', Delimiter::Brace),
];

/// Rust's white space, which has no no-break space.
fn is_space(c: char) -> bool {
    matches!(c, '\t'..='\r' | ' ' | '\u{85}' | '\u{200e}' | '\u{200f}' | '\u{2028}' | '\u{2029}')
}

fn starts_word(c: char) -> bool {
    c == '_' || is_xid_start(c)
}

fn is_digit(c: char) -> bool {
    c == '_' || c.is_ascii_digit()
}

struct Lexer<'a> {
    text: &'a str,
    /// Where the current token starts.
    start: usize,
    at: usize,
    locate: &'a dyn Fn(Place) -> Place,
    tokens: Tokens,
    /// The opening and closing character of each open group, and where it opens.
    open: Vec<(char, char, Place)>,
    errors: &'a mut Diagnostics,
    outcome: Result<()>,
}

/// `locate` turns a range of bytes into the place to record. Any mistake is a failure, since what
/// the parser would make of the rest is noise.
pub(super) fn lex(
    text: &str,
    locate: &dyn Fn(Place) -> Place,
    errors: &mut Diagnostics,
) -> Result<Tokens> {
    let mut lexer = Lexer {
        text,
        start: 0,
        at: 0,
        locate,
        tokens: Tokens::default(),
        open: Vec::new(),
        errors,
        outcome: Ok(()),
    };
    lexer.eat("\u{feff}");
    while let Some(first) = lexer.rest().chars().next() {
        lexer.start = lexer.at;
        lexer.token(first)?;
    }
    for (opening, _, place) in std::mem::take(&mut lexer.open) {
        lexer.report(place, format!("this `{opening}` is never closed"));
    }
    lexer.outcome.map(|()| lexer.tokens)
}

impl<'a> Lexer<'a> {
    fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    fn taken(&self) -> &'a str {
        &self.text[self.start..self.at]
    }

    fn place(&self) -> Place {
        (self.locate)(Place { start: self.start, end: self.at })
    }

    fn report(&mut self, place: Place, message: String) {
        self.outcome = Err(self.errors.report(place, message));
    }

    fn eat(&mut self, prefix: &str) -> bool {
        let found = self.rest().starts_with(prefix);
        self.at += if found { prefix.len() } else { 0 };
        found
    }

    fn skip(&mut self, wanted: impl Fn(char) -> bool) {
        self.at = self.text.len() - self.rest().trim_start_matches(wanted).len();
    }

    /// Fails where there is no telling how to go on.
    fn token(&mut self, first: char) -> Result<()> {
        if self.eat("//") {
            self.skip(|c| c != '\n');
            return Ok(());
        }
        if self.eat("/*") {
            return self.block_comment();
        }
        self.at += first.len_utf8();
        match first {
            _ if is_space(first) => {}
            '0'..='9' => self.number(),
            '"' => return self.string(),
            'r' if self.rest().trim_start_matches('#').starts_with('"') => {
                return self.raw_string();
            }
            _ if starts_word(first) => self.word(),
            _ if SIGNS.contains(first) => {
                let rest = self.rest();
                let comment_follows = rest.starts_with("//") || rest.starts_with("/*");
                let joint = rest.starts_with(|c| SIGNS.contains(c)) && !comment_follows;
                self.tokens.sign(first, joint, self.place());
            }
            ')' | ']' | '}' => return self.close(first),
            _ => match BRACKETS.iter().find(|bracket| bracket.0 == first) {
                Some(&(opening, closing, delimiter)) => {
                    self.open.push((opening, closing, self.place()));
                    self.tokens.open(delimiter, self.place());
                }
                None => {
                    self.report(self.place(), crate::source::unexpected_character(first));
                }
            },
        }
        if self.errors.is_full() { self.outcome } else { Ok(()) }
    }

    fn close(&mut self, found: char) -> Result<()> {
        let message = match self.open.pop() {
            Some((_, closing, _)) if closing == found => {
                self.tokens.close(self.place());
                return Ok(());
            }
            Some((opening, closing, _)) => {
                format!("expected `{closing}` to close the `{opening}` before, found `{found}`")
            }
            None => format!("this `{found}` closes nothing"),
        };
        Err(self.errors.report(self.place(), message))
    }

    /// Skips a `/* … */` comment, which may hold others, as in Rust.
    fn block_comment(&mut self) -> Result<()> {
        let (opening, mut depth) = (self.place(), 1_usize);
        while depth > 0 {
            self.skip(|c| c != '*' && c != '/');
            if self.eat("*/") {
                depth -= 1;
            } else if self.eat("/*") {
                depth += 1;
            } else if !self.eat("*") && !self.eat("/") {
                return Err(self.errors.report(opening, "this comment is never closed"));
            }
        }
        Ok(())
    }

    fn word(&mut self) {
        let is_raw = self.taken() == "r"
            && self.rest().strip_prefix('#').is_some_and(|rest| rest.starts_with(starts_word));
        self.at += usize::from(is_raw);
        self.skip(is_xid_continue);
        let word = self.taken();
        let word = if word.is_ascii() { word.to_owned() } else { word.nfc().collect() };
        self.tokens.word(word, self.place());
    }

    /// Reads a number together with its suffix, which the parser checks.
    fn number(&mut self) {
        self.skip(is_digit);
        // The dot of `1..2` or of `2.sqrt()` is a token of its own.
        let after_dot = self.rest().strip_prefix('.');
        if after_dot.is_some_and(|rest| !rest.starts_with(|c| c == '.' || starts_word(c))) {
            self.eat(".");
            self.skip(is_digit);
        }
        let exponent =
            self.rest().strip_prefix(['e', 'E']).and_then(|e| e.strip_prefix(['+', '-']));
        if let Some(digits) = exponent.filter(|digits| digits.starts_with(is_digit)) {
            self.at = self.text.len() - digits.len();
        }
        self.skip(is_xid_continue);
        self.literal();
    }

    /// Strings make sense in attributes alone, so their escapes are not checked.
    fn string(&mut self) -> Result<()> {
        let opening = self.place();
        loop {
            self.skip(|c| c != '"' && c != '\\');
            if self.eat("\"") {
                self.literal();
                return Ok(());
            }
            if !(self.eat("\\\\") || self.eat("\\\"") || self.eat("\\")) {
                return Err(self.errors.report(opening, "this string is never closed"));
            }
        }
    }

    fn raw_string(&mut self) -> Result<()> {
        self.skip(|c| c == '#');
        let closing = format!("\"{}", &self.taken()[1..]);
        self.eat("\"");
        let Some(length) = self.rest().find(&closing) else {
            return Err(self.errors.report(self.place(), "this string is never closed"));
        };
        self.at += length + closing.len();
        self.literal();
        Ok(())
    }

    fn literal(&mut self) {
        self.tokens.literal(self.taken().to_owned(), self.place());
    }
}
