//! The constraints and loops of Minibex.

use super::ast::{ExprId, Iteration, Statement};
use super::lexer::Kind;
use super::minibex::Statements;
use super::parser::Parser;
use crate::foreign::report::{Result, Span};

/// What decides whether the loops and sums around a place are unrolled.
#[derive(Default)]
pub struct Loops<'a> {
    pub indices: Vec<&'a str>,
    /// How often an index has been mentioned so far.
    pub mentions: usize,
    /// How many things so far need a translation of their own in each turn.
    pub reasons_to_unroll: usize,
}

impl<'a> Parser<'a, '_> {
    /// Constraints and loops, and the `end` after them.
    pub(super) fn constraints(&mut self, out: &mut Statements<'a>) -> Result<()> {
        self.eat(";");
        while !self.is_done() && self.token.text != "end" {
            self.recovering(out, Self::constraint_or_loop);
        }
        self.expect("end")
    }

    fn constraint_or_loop(&mut self, out: &mut Statements<'a>) -> Result<()> {
        if self.eat("for") {
            return self.nested(|this| this.for_loop(out));
        }
        out.push(self.minibex_constraint()?);
        if self.eat(";") || self.token.text == "end" {
            return Ok(());
        }
        Err(self.expected("`;` or an operator"))
    }

    fn for_loop(&mut self, out: &mut Statements<'a>) -> Result<()> {
        let mut body = Vec::new();
        match self.iteration().and_then(|iteration| self.expect(";").map(|()| iteration)) {
            Ok(mut iteration) => {
                self.in_loop(&mut iteration, |this| this.constraints(&mut body))?;
                out.push(Statement::For { iteration, body });
            }
            // The body is still read, so that its `end` is not taken for that of the block.
            Err(_) => {
                self.skip_to(|this, _| matches!(this.token.text, ";" | "end"));
                self.constraints(&mut body)?;
            }
        }
        self.eat(";");
        Ok(())
    }

    pub(super) fn iteration(&mut self) -> Result<Iteration<'a>> {
        let index = self.name()?;
        self.expect("=")?;
        let first = self.expression()?;
        self.expect(":")?;
        Ok(Iteration { index, first, last: self.expression()?, unrolled: false })
    }

    pub(super) fn in_loop<T>(
        &mut self,
        iteration: &mut Iteration<'a>,
        body: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        let before = self.loops.reasons_to_unroll;
        self.loops.indices.push(iteration.index.text);
        let body = body(self);
        self.loops.indices.pop();
        iteration.unrolled = self.loops.reasons_to_unroll > before;
        body
    }

    /// A bracket at the start may enclose the first operand or the whole constraint.
    fn minibex_constraint(&mut self) -> Result<Statement<'a>> {
        let brackets = if self.token.text == "(" { self.enclosing_brackets() } else { 0 };
        (0..brackets).try_for_each(|_| self.expect("("))?;
        let constraint = self.bare_constraint()?;
        (0..brackets).try_for_each(|_| self.expect(")"))?;
        Ok(constraint)
    }

    /// How many of the brackets ahead are still open at the constraint's relation.
    fn enclosing_brackets(&self) -> usize {
        let leading = 1 + self.beyond().take_while(|&text| text == "(").count();
        let (mut open, mut enclosing, mut before) = (leading, leading, "(");
        for text in self.beyond().skip(leading - 1) {
            // After an operand `<` is a relation, and elsewhere it opens a ball.
            let opens_ball =
                text == "<" && ["(", ",", ";", "+", "-", "*", "/", "^"].contains(&before);
            match text {
                _ if enclosing == 0 => break,
                _ if opens_ball => open += 1,
                "(" | "[" => open += 1,
                "=" | "<" | ">" | "<=" | ">=" | "in" | "integer" if open == enclosing => break,
                ")" | "]" | ">" => open -= 1,
                _ => {}
            }
            enclosing = enclosing.min(open);
            before = text;
        }
        enclosing
    }

    fn bare_constraint(&mut self) -> Result<Statement<'a>> {
        let start = self.token.span;
        if self.eat("integer") {
            self.loops.reasons_to_unroll += 1;
            let value = self.arguments(1..=1)?[0];
            return Ok(Statement::Integer { value, span: self.since(start) });
        }
        if self.token.kind == Kind::Name && self.beyond().next() == Some("=") {
            let name = self.name()?;
            self.advance();
            let value = self.expression()?;
            return Ok(Statement::Equate { name, value, span: self.since(start) });
        }
        let left = self.expression()?;
        let comparison = match self.token.text {
            "=" => "==",
            "<=" => "<=",
            ">=" => ">=",
            "<" => "<",
            ">" => ">",
            "in" => return self.within(start, left),
            "==" => return Err(self.error("write `=` for `==` in Minibex")),
            _ => return Err(self.expected("an operator, or a relation such as `= 0`")),
        };
        self.advance();
        let right = self.expression()?;
        Ok(Statement::Relation { left, comparison, right, span: self.since(start) })
    }

    /// The interval becomes a range and no parameter, so only an index in it makes turns differ.
    fn within(&mut self, start: Span, value: ExprId) -> Result<Statement<'a>> {
        self.advance();
        let (mentions, reasons_to_unroll) = (self.loops.mentions, self.loops.reasons_to_unroll);
        let interval = self.expression()?;
        self.loops.reasons_to_unroll = reasons_to_unroll;
        self.note_index_in_interval(mentions, self.model[interval].span);
        Ok(Statement::Within { value, interval, span: self.since(start) })
    }
}
