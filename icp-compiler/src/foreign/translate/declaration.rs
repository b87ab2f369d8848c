//! Constants, variables and aliases.

use super::Translator;
use super::array::{Layout, SCALAR, Shape, Value, describe};
use super::expression::SPELLINGS_OF_PI;
use super::symbol::{Role, Symbol, SymbolId};
use super::term::{Depends, Ends, Node, TermId};
use crate::foreign::output::Section;
use crate::foreign::report::{Result, Span};
use crate::foreign::syntax::ast::{self, ExprId, Head, Name};
use crate::foreign::{Grammar, Variable};

impl<'a> Translator<'a> {
    /// Only a function's own names may shadow others.
    pub(super) fn declare(&mut self, symbol: Symbol<'a>) -> Result<SymbolId> {
        let Name { text, span } = symbol.original;
        let shadowed = self.symbols.find(text);
        let is_taken = match (shadowed, &self.body) {
            (Some(id), Some(body)) => id >= body.first_symbol,
            (Some(id), None) => !matches!(self.symbols[id].role, Role::Broken),
            (None, Some(_)) => false,
            (None, None) => {
                self.model.grammar == Grammar::RealPaver && SPELLINGS_OF_PI.contains(&text)
            }
        };
        if is_taken {
            return Err(self.report.error(span, format!("`{text}` is already declared")));
        }
        // The bounds of an interval may bring a constant's name into the function that shadows it.
        let hides_constant =
            shadowed.is_some_and(|id| self.symbols[id].depends <= Depends::Interval);
        // The turns of an unrolled loop share one scope in the text.
        let repeats = self.unrolled > 0 && matches!(symbol.role, Role::Temporary);
        Ok(self.symbols.declare(symbol, hides_constant || repeats))
    }

    /// The layout as declared, and the term for each length.
    pub(super) fn dimensions(&mut self, head: &Head<'a>) -> Result<(Layout, Vec<TermId>)> {
        let (mut layout, mut lengths) = (Layout::SCALAR, Vec::new());
        for (axis, &dimension) in head.dimensions.iter().enumerate() {
            let length = self.counting(dimension, "a length")?;
            let Ok(count @ 1..) = usize::try_from(self.known_integer(length, "a length")?) else {
                let text = "an array needs a length of at least 1";
                return Err(self.report.error(self.model[dimension].span, text));
            };
            layout.shape[axis] = count;
            layout.indexed[axis] = true;
            lengths.push(length);
        }
        self.allot(layout.shape, head.name.span)?;
        Ok((layout, lengths))
    }

    /// The entries of a value for something of this shape, or the one number that stands for all.
    pub(super) fn fitted(&mut self, expression: ExprId, shape: Shape) -> Result<Vec<TermId>> {
        let (value, span) = (self.value(expression)?, self.model[expression].span);
        if ![shape, SCALAR].contains(&value.shape()) {
            let hint = match value.shape() == [shape[1], shape[0]] {
                true => ": `;` joins rows and `,` joins columns",
                false => "",
            };
            let [wanted, found] = [shape, value.shape()].map(describe);
            return Err(self.report.error(span, format!("expected {wanted}, found {found}{hint}")));
        }
        self.entries(&value, span)
    }

    /// Writes `keyword name[length]…`.
    fn write_head(&mut self, keyword: &str, id: SymbolId, lengths: &[TermId]) -> Result<()> {
        self.output.push_all(&[keyword, " ", &self.symbols[id].name]);
        lengths.iter().try_for_each(|&length| self.write(&["["], length, "]"))
    }

    /// One term for all the entries, or the array of them.
    fn spread(&mut self, entries: &[TermId], layout: Layout, span: Span) -> TermId {
        if let [only] = *entries { only } else { self.arrange(entries, layout, span) }
    }

    pub(super) fn constant(&mut self, head: &Head<'a>, value: ExprId) -> Result<()> {
        let span = self.model[value].span;
        let (layout, lengths) = self.dimensions(head)?;
        let mut entries = self.fitted(value, layout.shape)?;
        let depends = self.most_dependent(&entries);
        if depends > Depends::Interval {
            return Err(self.report.error(span, "a constant cannot depend on a variable"));
        }
        if let [only] = entries[..]
            && depends == Depends::Interval
            && layout != Layout::SCALAR
        {
            // Each entry ranges over the interval on its own.
            let ends = self.ends(only)?;
            entries = vec![self.terms.add_depending(Node::Interval(ends, None), depends, span)];
        }
        let is_interval = |&entry: &TermId| matches!(self.terms[entry].node, Node::Interval(..));
        let is_parameter = entries.iter().all(is_interval);
        let role = if is_parameter { Role::Parameter { declared: false } } else { Role::Constant };
        let term = self.spread(&entries, layout, span);
        let symbol =
            Symbol { definition: entries, ..Symbol::new(head.name, role, layout, depends) };
        let id = self.declare(symbol)?;
        self.output.enter(Section::Constants);
        if is_parameter {
            return self.write_pending();
        }
        if depends == Depends::Interval {
            self.pending.push((id, term));
            return self.write_pending();
        }
        self.line(head.name.span, |this| {
            this.write_head("const", id, &lengths)?;
            this.write(&[" = "], term, ";")
        })
    }

    pub(super) fn variable(&mut self, variable: &ast::Variable<'a>) -> Result<()> {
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
        self.output.enter(Section::Variables);
        self.line(name.span, |this| {
            this.write_head("var", id, &lengths)?;
            let type_at = this.output.len();
            this.symbols[id].role = Role::Variable { type_at, integers: <_>::default() };
            this.output.push(if variable.integer { ": int in " } else { " in " });
            this.write_range(domain, ";")
        })?;
        self.variables.push(Variable {
            name: self.symbols[id].name.clone(),
            original: name.text.to_owned(),
            dimensions: layout.dimensions(),
            tolerance: variable.tolerance,
        });
        if !variable.set.is_empty() {
            return self.set_of_values(name, &variable.set);
        }
        self.constrain_remaining_bounds(id, &ends, domain)
    }

    /// An array of bounds has no infinite entries, so where only some are finite they are
    /// constraints.
    fn constrain_remaining_bounds(
        &mut self,
        id: SymbolId,
        ends: &[Ends],
        domain: Ends,
    ) -> Result<()> {
        let span = self.symbols[id].original.span;
        let view = self.whole_view(id, span);
        for (number, ends) in ends.iter().enumerate() {
            let remaining = [0, 1].map(|side| ends[side].filter(|_| domain[side].is_none()));
            if remaining != [None; 2] {
                let place = [number / view.extent[1], number % view.extent[1]];
                let entry = self.entry(&view, place);
                self.write_within(entry, remaining, span)?;
            }
        }
        Ok(())
    }

    pub(super) fn alias(&mut self, name: Name<'a>, value: ExprId) -> Result<()> {
        self.output.enter(Section::Aliases);
        self.define(name, Role::Value, value)?;
        self.write_pending()
    }

    /// Declares a name for a value, and leaves its `let` pending.
    pub(super) fn define(&mut self, name: Name<'a>, role: Role, expression: ExprId) -> Result<()> {
        let (value, span) = (self.value(expression)?, self.model[expression].span);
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
