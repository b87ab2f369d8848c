//! Constants, variables and aliases.

use super::Translator;
use super::array::{Layout, SCALAR, Shape, Value, describe};
use super::constraint::within;
use super::print::Piece::{self, Range, Term, Text};
use super::symbol::{Role, Symbol};
use super::term::{Depends, Ends, Node, TermId};
use crate::foreign::report::{Result, Span};
use crate::foreign::syntax::ast::{self, ExprId, Head, Name};
use crate::foreign::{Grammar, Variable};

impl<'a> Translator<'a> {
    /// The layout as declared, and the lengths in their brackets.
    pub fn dimensions(&mut self, head: &Head<'a>) -> Result<(Layout, Vec<Piece>)> {
        let (mut layout, mut lengths) = (Layout::SCALAR, Vec::new());
        for (axis, &dimension) in head.dimensions.iter().enumerate() {
            let length = self.counting(dimension, "a length")?;
            let Ok(count @ 1..) = usize::try_from(self.known_integer(length, "a length")?) else {
                let text = "an array needs a length of at least 1";
                return self.report.refuse(self.span(dimension), text);
            };
            layout.shape[axis] = count;
            layout.indexed[axis] = true;
            lengths.extend([Text("["), Term(length), Text("]")]);
        }
        self.allot(layout.shape, head.name.span)?;
        Ok((layout, lengths))
    }

    /// The entries of a value for something of this shape, or the one number that stands for all.
    pub fn fitted(&mut self, expression: ExprId, shape: Shape) -> Result<Vec<TermId>> {
        let (value, span) =
            (self.by_entries(|this| this.value(expression))?, self.span(expression));
        if ![shape, SCALAR].contains(&value.shape()) {
            let is_transposed = value.shape() == [shape[1], shape[0]];
            let hint = if is_transposed { ": `;` joins rows and `,` joins columns" } else { "" };
            let [wanted, found] = [shape, value.shape()].map(describe);
            return self.report.refuse(span, format!("expected {wanted}, found {found}{hint}"));
        }
        self.entries(&value, span)
    }

    /// One term for all the entries, or the array of them.
    fn spread(&mut self, entries: &[TermId], layout: Layout, span: Span) -> TermId {
        if let [only] = *entries { only } else { self.arrange(entries, layout, span) }
    }

    pub fn constant(&mut self, head: &Head<'a>, value: ExprId) -> Result<()> {
        let span = self.span(value);
        let (layout, lengths) = self.dimensions(head)?;
        let mut entries = self.fitted(value, layout.shape)?;
        let depends =
            entries.iter().map(|&entry| self.terms[entry].depends).fold(Depends::Nothing, Ord::max);
        if depends > Depends::Interval {
            return self.report.refuse(span, "a constant cannot depend on a variable");
        }
        if let [only] = entries[..]
            && depends == Depends::Interval
            && layout != Layout::SCALAR
        {
            // Each entry ranges over the interval on its own.
            let ends = self.ends(only)?;
            entries = vec![self.add(Node::Interval(ends, None), span)];
        }
        let is_interval = |&entry: &TermId| matches!(self.terms[entry].node, Node::Interval(..));
        let is_parameter = entries.iter().all(is_interval);
        let role = if is_parameter { Role::Parameter } else { Role::Value };
        let term = self.spread(&entries, layout, span);
        let symbol =
            Symbol { definition: entries, ..Symbol::new(head.name, role, layout, depends) };
        let id = self.declare(symbol)?;
        if depends < Depends::Interval {
            let (start, end) =
                ([Text("const "), Piece::Name(id)], [Text(" = "), Term(term), Text(";")]);
            return self.line(head.name.span, &[&start, &lengths[..], &end].concat());
        }
        self.pending.extend((!is_parameter).then_some((id, term)));
        Ok(())
    }

    pub fn variable(&mut self, variable: &ast::Variable<'a>) -> Result<()> {
        let name = variable.head.name;
        let (layout, lengths) = self.dimensions(&variable.head)?;
        let mut ends: Vec<Ends> = vec![[None; 2]];
        if let Some(domain) = variable.domain {
            let entries = self.fitted(domain, layout.shape)?;
            ends = entries.into_iter().map(|entry| self.ends(entry)).collect::<Result<_>>()?;
        }
        let domain = [0, 1].map(|side| {
            let bounds: Vec<TermId> = ends.iter().map(|ends| ends[side]).collect::<Option<_>>()?;
            Some(self.spread(&bounds, layout, name.span))
        });
        let id = self.declare(Symbol::new(name, Role::Broken, layout, Depends::Variable))?;
        let kind = Text(if variable.integer { ": int in " } else { " in " });
        let end = [Piece::TypeOf(id), kind, Range(domain), Text(";")];
        self.line(name.span, &[&[Text("var "), Piece::Name(id)], &lengths[..], &end].concat())?;
        self.translation.variables.push(Variable {
            name: self.symbols[id].name.clone(),
            original: name.text.to_owned(),
            tolerance: variable.tolerance,
        });
        // An array of bounds has no infinite entries, so where only some are finite they are constraints.
        for (number, ends) in ends.iter().enumerate() {
            let remaining = [0, 1].map(|side| ends[side].filter(|_| domain[side].is_none()));
            if remaining != [None; 2] {
                let entry = self.entry(&self.whole_view(id, name.span), number);
                self.write_constraint(within(entry, remaining), name.span)?;
            }
        }
        // So is a set of values. As a domain, a bound such as 0.1 would leave a value on it unproved.
        variable.set.iter().try_for_each(|set| self.require(set, name.span))
    }

    /// Declares a name for a value, and leaves its `let` pending.
    pub fn define(&mut self, name: Name<'a>, role: Role, expression: ExprId) -> Result<()> {
        let (value, span) = (self.value(expression)?, self.span(expression));
        let term = self.as_term(&value, span)?;
        let layout = Layout::compact(value.shape());
        let mut symbol = Symbol::new(name, role, layout, self.terms[term].depends);
        match (self.model.grammar, value) {
            (Grammar::RealPaver, Value::Scalar(_)) => symbol.definition = vec![term],
            _ => symbol.depends = symbol.depends.max(Depends::Placeholder),
        }
        let id = self.declare(symbol)?;
        self.pending.push((id, term));
        Ok(())
    }
}
