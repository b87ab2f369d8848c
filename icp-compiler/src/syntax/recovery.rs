//! Going on after a mistake in a statement.

use super::ast::Statement;
use super::block::assigning;
use super::cursor::Cursor;
use super::expression::is_relation;
use crate::diagnostics::{Diagnostics, Place, Reported, Result};
use crate::tokens::{Class, Gap, Token};

/// Where a statement began.
#[derive(Clone, Copy)]
pub(super) struct Mark<'a> {
    tokens: &'a [Token],
    errors: usize,
}

/// The end of a line, at which a statement may have been meant to end.
struct LineEnd<'a> {
    before: &'a [Token],
    last: Place,
    after: &'a [Token],
}

impl<'a> Cursor<'a> {
    pub(super) fn mark(&self) -> Mark<'a> {
        Mark { tokens: self.rest, errors: self.errors.count() }
    }

    /// Moves past the next `;` or closing block, or up to the next declaration or loop. What was
    /// meant for a comment ends with its line.
    pub(super) fn skip_statement(&mut self, start: Mark<'a>) {
        let has_moved = |this: &Self| this.rest.len() < start.tokens.len();
        if !has_moved(self) && ["#", "%"].contains(&self.next()) {
            self.advance();
            while !self.is_done() && self.gap() != Gap::Line {
                self.advance();
            }
            return;
        }
        while !self.is_done() {
            let goes_on = self.next() == "else"
                || (self.class() == Some(Class::Operator) && self.next() != "#");
            let ended = self.is_declaration()
                || self.next() == "for"
                || (self.previous() == "{" && !goes_on);
            if (ended && has_moved(self)) || self.eat(";") {
                return;
            }
            self.advance();
        }
    }

    /// Explains a statement that has just failed by a missing `;`, if it is whole at the end of a line
    /// and another follows. The parser reads on into a line that starts with a sign or a bracket, so
    /// its own error would be about something else. `before_value` lets a block's value follow.
    pub(super) fn end_at_line(
        &mut self,
        start: Mark<'a>,
        before_value: bool,
        parse: fn(&mut Cursor<'_>) -> Result<Statement>,
    ) -> Result<Statement> {
        if self.errors.is_full() {
            return Err(Reported);
        }
        let whole = |end: &LineEnd<'_>| {
            let mut errors = Diagnostics::default();
            let mut own = Cursor::new(end.before, end.last, self.depth, &mut errors);
            own.open_constants = self.open_constants;
            let statement = parse(&mut own).ok().filter(|_| own.is_done());
            statement.filter(|_| errors.check().is_ok())
        };
        let mut line_ends = self.line_ends(start);
        let end =
            line_ends.pop().filter(|end| begins_anew(end.after, before_value)).ok_or(Reported)?;
        let statement = whole(&end).ok_or(Reported)?;
        let message = match line_ends.last().and_then(whole) {
            None => "add `;` after this, unless the next line continues it",
            Some(_) => "a `;` is missing at the end of this line or of one above it",
        };
        self.errors.replace(start.errors, end.last, message);
        (self.rest, self.last, self.behind) = (end.after, end.last, [None; 2]);
        Ok(statement)
    }

    /// The ends of lines from `start` to here, where the next line could begin a statement.
    fn line_ends(&self, start: Mark<'a>) -> Vec<LineEnd<'a>> {
        let (mut line_ends, mut errors) = (Vec::new(), Diagnostics::default());
        let mut walker = Cursor::new(start.tokens, self.last, 0, &mut errors);
        while walker.rest.len() > self.rest.len() {
            let length = start.tokens.len() - walker.rest.len() + walker.rest[0].extent();
            let last = walker.advance();
            let may_begin = match walker.class() {
                Some(Class::Operator) => ["-", "+", "!", "."].contains(&walker.next()),
                _ => !["", "{", "in", "within", "and", "or", "else"].contains(&walker.next()),
            };
            if may_begin && (self.layout)(last, walker.place()) == Gap::Line {
                let after = &start.tokens[start.tokens.len() - walker.rest.len()..];
                line_ends.push(LineEnd { before: &start.tokens[..length], last, after });
            }
        }
        line_ends
    }
}

/// Whether some tokens begin with a statement of their own, or with the value that ends a block.
fn begins_anew(tokens: &[Token], may_be_value: bool) -> bool {
    let mut errors = Diagnostics::default();
    let cursor = Cursor::new(tokens, Place::default(), 0, &mut errors);
    let is_decisive = |text: &str| text == ";" || is_relation(text) || assigning(text).is_some();
    let decisive = cursor.ahead().find(|token| is_decisive(&token.text));
    cursor.is_declaration()
        || cursor.sense().is_some()
        || decisive.map_or(may_be_value, |token| token.text != ";")
}
