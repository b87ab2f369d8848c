//! Constraints.

use super::Translator;
use super::array::Value;
use super::print::Piece::{self, Gap, Range, Term, Text};
use super::symbol::{Role, SymbolId};
use super::term::{Ends, Node, TermId};
use crate::foreign::output::Section;
use crate::foreign::report::{Result, Span};
use crate::foreign::syntax::ast::{Condition, ExprId, Name, Operator};

fn compared(a: TermId, comparison: &'static str, b: TermId) -> Vec<Piece> {
    vec![Term(a), Text(" "), Text(comparison), Text(" "), Term(b)]
}

pub fn within(term: TermId, ends: Ends) -> Vec<Piece> {
    match ends {
        // A root can be proved for an equation, and not for two inequalities.
        [Some(lower), Some(upper)] if lower == upper => compared(term, "==", lower),
        _ => vec![Term(term), Text(" in "), Range(ends)],
    }
}

impl<'a> Translator<'a> {
    pub fn write_constraint(&mut self, mut pieces: Vec<Piece>, span: Span) -> Result<()> {
        pieces.push(Text(";"));
        match self.has_signs.then(|| self.signs_in(&pieces)) {
            Some(signs) if !signs.is_empty() => self.write_by_cases(&signs, &pieces, span),
            _ => self.line(span, &pieces),
        }
    }

    /// A range is one constraint for each entry, since each may have an interval of its own.
    pub fn require(&mut self, condition: &Condition<'a>, span: Span) -> Result<()> {
        match *condition {
            Condition::Relation(left, comparison, right) => {
                let (left, right) = (self.value(left)?, self.value(right)?);
                self.relation(&left, comparison, &right, span)
            }
            Condition::Within(value, interval) => {
                let value = self.value(value)?;
                let entries = self.entries(&value, span)?;
                let intervals = self.fitted(interval, value.shape())?;
                for (entry, &interval) in entries.into_iter().zip(intervals.iter().cycle()) {
                    let ends = self.ends(interval)?;
                    self.write_constraint(within(entry, ends), span)?;
                }
                Ok(())
            }
            _ => self.condition(condition).and_then(|pieces| self.write_constraint(pieces, span)),
        }
    }

    fn relation(&mut self, a: &Value, sign: &'static str, b: &Value, span: Span) -> Result<()> {
        if a.shape() != b.shape() {
            return self.misfit("compare", [a.shape(), b.shape()], span);
        }
        if self.keeps_whole(a.shape()) {
            let (a, b) = (self.as_term(a, span)?, self.as_term(b, span)?);
            return self.write_constraint(compared(a, sign, b), span);
        }
        let mut pairs = self.entries(a, span)?.into_iter().zip(self.entries(b, span)?);
        pairs.try_for_each(|(a, b)| self.write_constraint(compared(a, sign, b), span))
    }

    pub fn equate(&mut self, name: Name<'a>, value: ExprId, span: Span) -> Result<()> {
        if self.find(name.text).is_none() {
            return self.define(name, Role::Temporary, value);
        }
        let (left, right) = (self.named(name)?, self.value(value)?);
        self.relation(&left, "==", &right, span)
    }

    pub fn implication(
        &mut self,
        guard: &Condition<'a>,
        body: &Condition<'a>,
        span: Span,
    ) -> Result<()> {
        let head = [vec![Text("if ")], self.condition(guard)?, vec![Text(" {")]].concat();
        let body = self.condition(body)?;
        self.block(span, &head, |this| this.write_constraint(body, span))
    }

    /// A condition on numbers, and not on arrays.
    fn condition(&mut self, condition: &Condition<'a>) -> Result<Vec<Piece>> {
        let (term, interval) = match *condition {
            Condition::Relation(a, comparison, b) => {
                return Ok(compared(self.scalar(a)?, comparison, self.scalar(b)?));
            }
            Condition::Any(ref rows) => return self.alternatives(rows),
            Condition::Within(value, interval) => (self.scalar(value)?, interval),
            Condition::Takes(name, interval) => (self.variable_named(name)?, interval),
        };
        let interval = self.scalar(interval)?;
        Ok(within(term, self.ends(interval)?))
    }

    fn alternatives(&mut self, rows: &[Vec<Condition<'a>>]) -> Result<Vec<Piece>> {
        let bracketed = |pieces: Vec<Piece>, is_needed: bool| {
            if is_needed { [vec![Text("(")], pieces, vec![Text(")")]].concat() } else { pieces }
        };
        let mut alternatives = Vec::new();
        for row in rows {
            let mut parts = Vec::new();
            for part in row {
                parts.push(bracketed(self.condition(part)?, matches!(part, Condition::Any(_))));
            }
            alternatives
                .push(bracketed(parts.join(&Text(" && ")), row.len() > 1 && rows.len() > 1));
        }
        Ok(alternatives.join(&[Gap, Text("|| ")][..]))
    }

    fn variable_named(&mut self, name: Name<'a>) -> Result<TermId> {
        let value = self.named(name)?;
        match self.find(name.text).map(|id| &self.symbols[id].role) {
            Some(Role::Variable(..)) => self.as_scalar(&value, name.span),
            _ => self.report.refuse(name.span, format!("`{}` is not a variable", name.text)),
        }
    }

    /// Minibex's `integer(…)`. For entries of variables, it waits for [`Self::settle_integers`].
    pub fn require_integer(&mut self, value: ExprId, span: Span) -> Result<()> {
        let value = self.value(value)?;
        for entry in self.entries(&value, span)? {
            if let Some((id, number)) = self.named_entry(entry)
                && let Role::Variable(_, integers) = &mut self.symbols[id].role
            {
                integers.insert(number);
            } else {
                self.write_integer(entry, span)?;
            }
        }
        Ok(())
    }

    /// The symbol that a term is an entry of, and the entry's number.
    pub fn named_entry(&self, term: TermId) -> Option<(SymbolId, usize)> {
        match self.terms[term].node {
            Node::Name(id) => Some((id, 0)),
            Node::Entry(outer, index) => {
                let (id, row) = self.named_entry(outer)?;
                let columns = self.symbols[id].layout.shape[1];
                Some((id, row * columns + self.integer(index)? as usize))
            }
            _ => None,
        }
    }

    /// A variable whose entries are all integers gets the type. The entries of an array share one.
    pub fn settle_integers(&mut self) -> Result<()> {
        for id in (0..self.symbols.end().0).map(SymbolId) {
            let view = self.whole_view(id, self.symbols[id].original.span);
            let symbol = &mut self.symbols[id];
            let Role::Variable(type_at, integers) = &mut symbol.role else { continue };
            if integers.len() == symbol.layout.count() {
                self.output.integer_types.push(*type_at);
                continue;
            }
            for number in std::mem::take(integers) {
                let entry = self.entry(&view, number);
                self.write_integer(entry, view.span)?;
            }
        }
        Ok(())
    }

    /// The zeros of `sin(PI * x)` are exactly the integers.
    fn write_integer(&mut self, term: TermId, span: Span) -> Result<()> {
        let text = "`integer` of anything but a whole variable becomes `sin(PI * …) == 0`, whose \
                    solutions are harder to prove";
        self.report.warn(span, text);
        let pi = self.add(Node::Pi, span);
        let angle = self.binary(Operator::Multiply, pi, term, span);
        self.output.enter(Section::Constraints);
        self.write_constraint(vec![Text("sin("), Term(angle), Text(") == 0")], span)
    }
}
