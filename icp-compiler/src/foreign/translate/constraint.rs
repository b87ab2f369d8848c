//! Constraints, loops and the objective.

use super::Translator;
use super::array::Value;
use super::symbol::{Role, SymbolId};
use super::term::{Ends, Node, TermId};
use crate::foreign::output::Section;
use crate::foreign::report::{Result, Span};
use crate::foreign::syntax::ast::{ExprId, Iteration, Name, Operator, Sense, Statement};

impl<'a> Translator<'a> {
    pub(super) fn objective(&mut self, sense: Sense, value: ExprId, span: Span) -> Result<()> {
        let value = self.scalar(value)?;
        let keyword = match sense {
            Sense::Minimize => "minimize ",
            Sense::Maximize => "maximize ",
        };
        self.output.enter(Section::Objective);
        self.line(span, |this| this.write(&[keyword], value, ";"))
    }

    pub(super) fn relation(
        &mut self,
        left: &Value,
        comparison: &str,
        right: &Value,
        span: Span,
    ) -> Result<()> {
        if left.shape() != right.shape() {
            return Err(self.misfit("compare", [left.shape(), right.shape()], span));
        }
        let (left, right) = (self.entries(left, span)?, self.entries(right, span)?);
        self.output.enter(Section::Constraints);
        left.into_iter()
            .zip(right)
            .try_for_each(|(a, b)| self.write_relation(a, comparison, b, span))
    }

    fn write_relation(&mut self, a: TermId, comparison: &str, b: TermId, span: Span) -> Result<()> {
        self.constraint_line(&[a, b], span, &|this| {
            this.write(&[], a, " ")?;
            this.write(&[comparison, " "], b, ";")
        })
    }

    pub(super) fn equate(&mut self, name: Name<'a>, value: ExprId, span: Span) -> Result<()> {
        if self.symbols.find(name.text).is_some() {
            let (left, right) = (self.named(name)?, self.value(value)?);
            return self.relation(&left, "==", &right, span);
        }
        self.output.enter(Section::Constraints);
        self.define(name, Role::Temporary, value)?;
        self.write_pending()
    }

    pub(super) fn within(&mut self, value: ExprId, interval: ExprId, span: Span) -> Result<()> {
        let value = self.value(value)?;
        let entries = self.entries(&value, span)?;
        let intervals = self.fitted(interval, value.shape())?;
        self.output.enter(Section::Constraints);
        for (entry, &interval) in entries.into_iter().zip(intervals.iter().cycle()) {
            let ends = self.ends(interval)?;
            self.write_within(entry, ends, span)?;
        }
        Ok(())
    }

    pub(super) fn write_within(&mut self, term: TermId, ends: Ends, span: Span) -> Result<()> {
        match ends {
            // A root can be proved for an equation, and not for two inequalities.
            [Some(lower), Some(upper)] if lower == upper => {
                self.write_relation(term, "==", lower, span)
            }
            _ => self.constraint_line(&[term], span, &|this| {
                this.write(&[], term, " in ")?;
                this.write_range(ends, ";")
            }),
        }
    }

    pub(super) fn for_loop(
        &mut self,
        iteration: &Iteration<'a>,
        body: &'a [Statement<'a>],
    ) -> Result<()> {
        if iteration.unrolled {
            self.unroll(iteration, |this| this.statements(body))?;
            return self.write_pending();
        }
        let [first, last] = self.loop_range(iteration)?;
        self.output.enter(Section::Constraints);
        self.with_index(iteration.index, Role::Index, |this, index| {
            let head = |this: &mut Self| {
                this.output.push_all(&["for ", &this.symbols[index].name, " in "]);
                this.write_range([Some(first), Some(last)], " {")
            };
            this.block(iteration.index.span, head, |this| this.statements(body))
        })
    }

    /// Minibex's `integer(…)`. For entries of variables, it waits for [`Self::settle_integers`].
    pub(super) fn integer(&mut self, value: ExprId, span: Span) -> Result<()> {
        let value = self.value(value)?;
        for entry in self.entries(&value, span)? {
            if let Some((id, number)) = self.named_entry(entry)
                && let Role::Variable { integers, .. } = &mut self.symbols[id].role
            {
                integers.insert(number);
            } else {
                self.write_integer(entry, span)?;
            }
        }
        self.write_pending()
    }

    /// The symbol that a term is an entry of, and the entry's number.
    fn named_entry(&self, term: TermId) -> Option<(SymbolId, usize)> {
        match self.terms[term].node {
            Node::Name(id) => Some((id, 0)),
            Node::Entry(outer, index) => {
                let (id, row) = self.named_entry(outer)?;
                let columns = self.symbols[id].layout.shape[1];
                Some((id, row * columns + self.terms.integer(index)? as usize))
            }
            _ => None,
        }
    }

    /// A variable whose entries are all integers gets the type. The entries of an array share one.
    pub(super) fn settle_integers(&mut self) -> Result<()> {
        for id in self.symbols.ids() {
            let view = self.whole_view(id, self.symbols[id].original.span);
            let symbol = &mut self.symbols[id];
            let Role::Variable { type_at, integers } = &mut symbol.role else { continue };
            if integers.len() == symbol.layout.count() {
                self.output.insert_later(*type_at, ": int");
                continue;
            }

            for number in std::mem::take(integers) {
                let entry = self.entry(&view, [number / view.extent[1], number % view.extent[1]]);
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
        let (pi, zero) = (self.terms.add(Node::Pi, span), self.terms.whole(0, span));
        let angle = self.terms.binary(Operator::Multiply, pi, term, span);
        let sine = self.terms.add(Node::Builtin("sin", angle, None), span);
        self.output.enter(Section::Constraints);
        self.write_relation(sine, "==", zero, span)
    }
}
