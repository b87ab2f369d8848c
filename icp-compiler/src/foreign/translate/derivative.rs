//! Minibex's `diff`.

use super::Translator;
use super::array::{Value, describe};
use super::print::Piece::Text;
use super::symbol::{Role, SymbolId};
use super::term::{Depends, Node, TermId};
use crate::foreign::report::{Result, Span};
use crate::foreign::syntax::ast::ExprId;

/// A name, and the indices that follow it.
type Path = (SymbolId, Vec<i64>);

impl Translator<'_> {
    /// `diff(f, x, y, …)` has a row for each entry of `f`, and a column for each entry of the rest.
    pub fn derivative(&mut self, arguments: &[ExprId], span: Span) -> Result<Value> {
        let value = self.value(arguments[0])?;
        let ([1, rows] | [rows, 1]) = value.shape() else {
            let text =
                format!("`diff` takes a number or a vector, not {}", describe(value.shape()));
            return self.report.refuse(self.span(arguments[0]), text);
        };
        let mut parts: Vec<Value> =
            arguments[1..].iter().map(|&by| self.value(by)).collect::<Result<_>>()?;
        let by = if parts.len() == 1 && parts[0].shape().contains(&1) {
            parts.remove(0)
        } else {
            let entries = parts.iter().map(|part| self.entries(part, span));
            let entries = entries.collect::<Result<Vec<_>>>()?.concat();
            Value::Entries([entries.len(), 1], entries)
        };
        let shape = [rows, by.shape()[0] * by.shape()[1]];
        self.check_size(shape, span)?;
        self.body.iter_mut().for_each(|body| body.differentiates = true);
        let (value, by) = (self.as_term(&value, span)?, self.as_term(&by, span)?);
        Ok(Value::of(shape, self.add(Node::Builtin("diff", value, Some(by)), span)))
    }

    /// Inside a function, IBEX differentiates by an argument, and our language by what is passed for
    /// it. The two agree if no unknown is passed twice, and none inside an expression.
    pub fn check_independent(&mut self, name: &str, passed: &[TermId], span: Span) -> Result<()> {
        self.body.iter_mut().for_each(|body| body.differentiates = true);
        let mut paths = Vec::new();
        let is_plain =
            passed.iter().all(|&argument| self.collect_paths(argument, &mut paths).is_some());
        paths.sort_unstable();
        let overlap = |pair: &[Path]| pair[0].0 == pair[1].0 && pair[1].1.starts_with(&pair[0].1);
        if !is_plain || paths.windows(2).any(overlap) {
            let text = format!(
                "`{name}` uses `diff`, so its arguments must be numbers and distinct variables: \
                 declare a variable for this one, with an equation"
            );
            return self.report.refuse(span, text);
        }
        Ok(())
    }

    /// Adds the unknowns that an argument lists, or fails if it computes with any.
    fn collect_paths(&self, term: TermId, paths: &mut Vec<Path>) -> Option<()> {
        match self.terms[term].node {
            _ if self.terms[term].depends <= Depends::Index => {}
            Node::Name(id)
                if matches!(self.symbols[id].role, Role::Variable(..) | Role::Argument) =>
            {
                paths.push((id, Vec::new()));
            }
            Node::Entry(array, index)
                if matches!(self.terms[array].node, Node::Name(_) | Node::Entry(..)) =>
            {
                self.collect_paths(array, paths)?;
                paths.last_mut()?.1.push(self.integer(index)?);
            }
            ref array @ Node::List(ref pieces) if matches!(pieces[0], Text("[")) => {
                array.operands().try_for_each(|entry| self.collect_paths(entry, paths))?;
            }
            _ => return None,
        }
        Some(())
    }
}
