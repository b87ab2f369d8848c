//! Splits text into the tokens that rustc would give the macro.
//!
//! Doc comments are dropped like any others: loaded text makes no Rust item for them to describe,
//! and the fingerprint leaves them out.

use crate::diagnostics::{Diagnostics, Place, Result};
use crate::source::unexpected_character;
use crate::syntax::habits::{COMMENT, PLUS_MINUS, PRIME};
use crate::tokens::{Delimiter, Gap, Tokens};
use unicode_ident::{is_xid_continue, is_xid_start};
use unicode_normalization::UnicodeNormalization;
use unscanny::Scanner;

const SIGNS: &str = "=<>!~+-*/%^&|@.,;:#$?";

const OPEN_STRING: &str = "this string is never closed";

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

/// The message for a character that begins no token.
fn stray(character: char) -> String {
    let remedy = match character {
        '\'' | '‘' | '’' | '′' | '´' => PRIME,
        '±' | '∓' => PLUS_MINUS,
        '≈' => "write `a == b within t`",
        '≠' => "write `!=`",
        '∧' => "write `&&`",
        '∨' => "write `||`",
        '¬' => "write `not`",
        '∑' => "write `sum(i in 0..N, term)`",
        '∏' => "write `product(i in 0..N, factor)`",
        '∂' | '∇' => "write `diff(e, x)`",
        '‖' => "write `norm(v)`",
        '\\' => {
            "for `A \\ b`, declare `x` and state `A * x == b`; a statement runs on to its `;` without it"
        }
        _ => return unexpected_character(character),
    };
    format!("unexpected `{character}`: {remedy}")
}

/// The layout of tokens whose places are bytes of `text`.
pub(super) fn layout(text: &str) -> impl Fn(Place, Place) -> Gap {
    |before, after| match text.get(before.range().end..after.range().start) {
        None | Some("") => Gap::None,
        Some(between) if between.contains('\n') => Gap::Line,
        Some(_) => Gap::Space,
    }
}

struct Lexer<'a> {
    scanner: Scanner<'a>,
    /// Where the current token starts.
    start: usize,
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
    let (scanner, (tokens, open)) = (Scanner::new(text), Default::default());
    let mut lexer = Lexer { scanner, start: 0, locate, tokens, open, errors, outcome: Ok(()) };
    lexer.scanner.eat_if('\u{feff}');
    while let Some(first) = lexer.scanner.eat() {
        lexer.start = lexer.scanner.cursor() - first.len_utf8();
        lexer.token(first)?;
    }
    for (opening, _, place) in lexer.open {
        lexer.outcome =
            Err(lexer.errors.report(place, format!("this `{opening}` is never closed")));
    }
    lexer.outcome.map(|()| lexer.tokens)
}

impl Lexer<'_> {
    fn place(&self) -> Place {
        (self.locate)(Place::new(self.start..self.scanner.cursor()))
    }

    /// Fails where there is no telling how to go on.
    fn token(&mut self, first: char) -> Result<()> {
        let rest = self.scanner.after();
        match first {
            _ if is_space(first) => {}
            '/' if self.scanner.eat_if('/') => _ = self.scanner.eat_until('\n'),
            '/' if self.scanner.eat_if('*') => self.block_comment()?,
            '0'..='9' => self.number(),
            '"' => self.string()?,
            'r' if rest.trim_start_matches('#').starts_with('"') => self.raw_string()?,
            _ if starts_word(first) => {
                let is_raw = first == 'r'
                    && rest.strip_prefix('#').is_some_and(|rest| rest.starts_with(starts_word));
                self.scanner.eat_if(|_: char| is_raw);
                self.scanner.eat_while(is_xid_continue);
                let word = self.scanner.from(self.start);
                let normal = (!word.is_ascii()).then(|| String::from_iter(word.nfc()));
                self.tokens.word(normal.as_deref().unwrap_or(word), self.place());
            }
            '∞' => self.tokens.word("∞", self.place()),
            // What follows is prose, whose quotes and brackets would be further errors.
            '#' | '%' if self.is_foreign_comment(first) => {
                self.outcome = Err(self.errors.report(self.place(), COMMENT));
                self.scanner.eat_until('\n');
            }
            _ if SIGNS.contains(first) => {
                let comment_follows = rest.starts_with("//") || rest.starts_with("/*");
                let joint = rest.starts_with(|c| SIGNS.contains(c)) && !comment_follows;
                self.tokens.sign(first, joint, self.place());
            }
            ')' | ']' | '}' => self.close(first)?,
            _ => match BRACKETS.iter().find(|pair| pair.0 == first) {
                Some(&(_, closing, delimiter)) => {
                    self.open.push((first, closing, self.place()));
                    self.tokens.open(delimiter, self.place());
                }
                None => self.outcome = Err(self.errors.report(self.place(), stray(first))),
            },
        }
        if self.errors.is_full() { self.outcome } else { Ok(()) }
    }

    /// Whether this sign can begin no attribute and no remainder.
    fn is_foreign_comment(&self, sign: char) -> bool {
        match sign {
            '#' => !self.scanner.after().trim_start_matches(is_space).starts_with(['[', '/']),
            _ => self.tokens.is_between_statements(),
        }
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
            match self.scanner.eat() {
                Some('*') if self.scanner.eat_if('/') => depth -= 1,
                Some('/') if self.scanner.eat_if('*') => depth += 1,
                Some(_) => {}
                None => return Err(self.errors.report(opening, "this comment is never closed")),
            }
        }
        Ok(())
    }

    /// Reads a number together with its suffix, which the parser checks.
    fn number(&mut self) {
        let scanner = &mut self.scanner;
        scanner.eat_while(is_digit);
        // The dot of `1..2` or of `2.sqrt()` is a token of its own.
        if !scanner.scout(1).is_some_and(|c| c == '.' || starts_word(c)) && scanner.eat_if('.') {
            scanner.eat_while(is_digit);
        }
        let mut exponent = *scanner;
        if exponent.eat_if(['e', 'E']) && exponent.eat_if(['+', '-']) && exponent.at(is_digit) {
            *scanner = exponent;
        }
        // A raised dot may be inside a name, but after a digit it is no suffix.
        scanner.eat_while(is_digit);
        if scanner.at(starts_word) {
            scanner.eat_while(is_xid_continue);
        }
        self.literal();
    }

    /// Strings make sense in attributes alone, so their escapes are not checked.
    fn string(&mut self) -> Result<()> {
        let opening = self.place();
        while !self.scanner.eat_if('"') {
            self.scanner.eat_if('\\');
            self.scanner.eat().ok_or_else(|| self.errors.report(opening, OPEN_STRING))?;
        }
        self.literal();
        Ok(())
    }

    fn raw_string(&mut self) -> Result<()> {
        let closing = format!("\"{}", self.scanner.eat_while('#'));
        self.scanner.eat();
        let length = self.scanner.after().find(&closing);
        let length = length.ok_or_else(|| self.errors.report(self.place(), OPEN_STRING))?;
        self.scanner.jump(self.scanner.cursor() + length + closing.len());
        self.literal();
        Ok(())
    }

    fn literal(&mut self) {
        self.tokens.literal(self.scanner.from(self.start), self.place());
    }
}
