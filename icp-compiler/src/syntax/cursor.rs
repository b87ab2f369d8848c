//! A position in the tokens of one group.

use super::token::{Group, Token, tokenise};
use crate::diagnostics::{Diagnostics, Place, Reported, Result};
use crate::limits;
use crate::tokens::{Delimiter, Lexeme};

pub(super) struct Cursor<'a> {
    /// The tokens ahead, in reverse, so that the next one is last.
    tokens: Vec<Token<'a>>,
    /// The previous token, which is also where to point when one is missing.
    last: Place,
    /// Whether the previous token is a block.
    pub(super) after_block: bool,
    depth: usize,
    /// The greatest depth within the operand being parsed.
    peak: usize,
    /// The tokens passed, counting those inside groups.
    pub(super) passed: usize,
    /// Whether `const N;` may leave its value to the caller.
    pub(super) open_constants: bool,
    pub(super) errors: &'a mut Diagnostics,
}

impl<'a> Cursor<'a> {
    pub(super) fn new(
        lexemes: &'a [Lexeme],
        outer: Place,
        depth: usize,
        errors: &'a mut Diagnostics,
    ) -> Self {
        Self {
            tokens: tokenise(lexemes),
            last: outer,
            after_block: false,
            depth,
            peak: depth,
            passed: 0,
            open_constants: false,
            errors,
        }
    }

    pub(super) fn is_done(&self) -> bool {
        self.tokens.is_empty()
    }

    pub(super) fn peek(&self) -> Option<&Token<'a>> {
        self.tokens.last()
    }

    pub(super) fn ahead(&self) -> impl Iterator<Item = &Token<'a>> {
        self.tokens.iter().rev()
    }

    pub(super) fn remaining(&self) -> usize {
        self.tokens.len()
    }

    /// The text of the token after the next, or the empty string.
    pub(super) fn second(&self) -> &str {
        self.ahead().nth(1).map_or("", Token::text)
    }

    /// The next token's place, or the previous one's at the end.
    pub(super) fn place(&self) -> Place {
        self.peek().map_or(self.last, Token::place)
    }

    /// The place from `start` to the previous token.
    pub(super) fn since(&self, start: Place) -> Place {
        start.to(self.last)
    }

    /// Removes the invisible brackets of a fragment that is a whole statement or range. Those of
    /// an operand stay, so that `2 * $e` multiplies all of it.
    pub(super) fn open_whole_fragment(&mut self) {
        let Some(fragment) = self.peek_group(Delimiter::Invisible) else { return };
        let ends = |next: &Token<'_>| next.is_block() || [";", ",", "if"].contains(&next.text());
        if self.ahead().nth(1).is_none_or(ends) {
            let tokens = tokenise(fragment.contents);
            self.tokens.pop();
            self.tokens.extend(tokens);
        }
    }

    pub(super) fn advance(&mut self) -> Option<Token<'a>> {
        self.last = self.place();
        self.after_block = self.peek().is_some_and(Token::is_block);
        self.passed += 1;
        self.tokens.pop()
    }

    /// The next operator, or the empty string.
    pub(super) fn operator(&self) -> &str {
        if let Some(Token::Operator(text, _)) = self.peek() { text } else { "" }
    }

    /// The next word, or the empty string.
    pub(super) fn word(&self) -> &str {
        if let Some(Token::Word(text, _)) = self.peek() { text } else { "" }
    }

    pub(super) fn peek_group(&self, delimiter: Delimiter) -> Option<Group<'a>> {
        match self.peek() {
            Some(Token::Group(group)) if group.delimiter == delimiter => Some(*group),
            _ => None,
        }
    }

    pub(super) fn eat(&mut self, operator: &str) -> bool {
        self.operator() == operator && self.advance().is_some()
    }

    pub(super) fn eat_word(&mut self, word: &str) -> bool {
        self.word() == word && self.advance().is_some()
    }

    pub(super) fn expect(&mut self, operator: &str) -> Result<()> {
        if self.eat(operator) { Ok(()) } else { Err(self.expected(&format!("`{operator}`"))) }
    }

    pub(super) fn error(&mut self, message: impl std::fmt::Display) -> Reported {
        let place = self.place();
        self.errors.report(place, message)
    }

    pub(super) fn expected(&mut self, what: &str) -> Reported {
        let message = match self.peek() {
            Some(Token::Group(_)) => format!("expected {what} before this"),
            Some(token) => format!("expected {what}, found `{}`", token.text()),
            None => format!("expected {what} after this"),
        };
        self.error(message)
    }

    /// Counts one more level of nesting, until the enclosing `nested` returns.
    pub(super) fn deepen(&mut self) -> Result<()> {
        self.depth += 1;
        self.reach(self.depth)
    }

    /// Counts a suffix, which puts all of the operand before it one level deeper.
    pub(super) fn bury(&mut self) -> Result<()> {
        self.reach(self.peak + 1)
    }

    fn reach(&mut self, depth: usize) -> Result<()> {
        self.peak = self.peak.max(depth);
        if depth > limits::NESTING {
            let limit = limits::NESTING;
            let message = format!("nested more than {limit} deep: name a part with `let`");
            return Err(self.errors.report(self.last, message));
        }
        Ok(())
    }

    /// Runs `parse`, and forgets the nesting that it counted.
    pub(super) fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let (depth, peak) = (self.depth, self.peak);
        self.peak = depth;
        let parsed = parse(self);
        self.depth = depth;
        self.peak = self.peak.max(peak);
        parsed
    }

    /// Parses the whole of the next group.
    pub(super) fn group<T>(
        &mut self,
        delimiter: Delimiter,
        parse: impl FnOnce(&mut Cursor<'_>) -> Result<T>,
    ) -> Result<T> {
        let Some(group) = self.peek_group(delimiter) else {
            return Err(self.expected(if delimiter == Delimiter::Brace {
                "`{ … }`"
            } else {
                "`( … )`"
            }));
        };
        self.advance();
        let mut inner = Cursor::new(group.contents, self.last, self.depth, self.errors);
        inner.open_constants = self.open_constants;
        inner.deepen()?;
        let parsed = parse(&mut inner)?;
        self.peak = self.peak.max(inner.peak);
        self.passed += inner.passed;
        if inner.is_done() {
            Ok(parsed)
        } else {
            Err(inner.expected("an operator or a closing bracket"))
        }
    }

    /// Items with commas between them, to the end of the group.
    pub(super) fn list<T>(&mut self, item: impl Fn(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        let mut items = Vec::new();
        while !self.is_done() {
            items.push(item(self)?);
            if self.operator() == ";" {
                return Err(
                    self.error("list the entries, or write `const c[N] = value` to repeat one")
                );
            }
            if !self.is_done() {
                self.expect(",")?;
            }
        }
        Ok(items)
    }
}
