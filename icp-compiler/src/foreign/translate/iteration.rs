//! The indices of loops and sums, and sums themselves.

use super::Translator;
use super::array::{Layout, Value};
use super::symbol::{Role, Symbol, SymbolId};
use super::term::{Depends, Node, Sum, TermId};
use crate::foreign::report::{Result, Span};
use crate::foreign::syntax::ast::{ExprId, Iteration, Name, Operator};
use std::rc::Rc;

impl<'a> Translator<'a> {
    pub(super) fn loop_range(&mut self, iteration: &Iteration<'a>) -> Result<[TermId; 2]> {
        let first = self.counting(iteration.first, "a loop's bound")?;
        Ok([first, self.counting(iteration.last, "a loop's bound")?])
    }

    /// Translates `body` in a scope that holds the index.
    pub(super) fn with_index<T>(
        &mut self,
        index: Name<'a>,
        role: Role,
        body: impl FnOnce(&mut Self, SymbolId) -> Result<T>,
    ) -> Result<T> {
        let scope = self.symbols.open_scope();
        let id = self.declare(Symbol::new(index, role, Layout::SCALAR, Depends::Index))?;
        let outcome = body(self, id);
        self.symbols.close_scope(scope);
        outcome
    }

    /// Stops at the first turn with an error.
    pub(super) fn unroll(
        &mut self,
        iteration: &Iteration<'a>,
        mut turn: impl FnMut(&mut Self) -> Result<()>,
    ) -> Result<()> {
        /// A turn makes a symbol, which costs about as much as this many terms.
        const STEPS_PER_TURN: usize = 8;
        let [first, last] = self.loop_range(iteration)?;
        let first = self.known_integer(first, "a loop's bound")?;
        let last = self.known_integer(last, "a loop's bound")?;
        let turns = usize::try_from(last - first + 1).unwrap_or(0);
        self.spend(turns.saturating_mul(STEPS_PER_TURN), iteration.index.span)?;
        self.unrolled += 1;
        let outcome = (first..=last).try_for_each(|value| {
            self.with_index(iteration.index, Role::Turn(value), |this, _| turn(this))
        });
        self.unrolled -= 1;
        outcome
    }

    pub(super) fn sum(
        &mut self,
        iteration: &Iteration<'a>,
        term: ExprId,
        span: Span,
    ) -> Result<Value> {
        if iteration.unrolled {
            return self.unrolled_sum(iteration, term, span);
        }
        let range = self.loop_range(iteration)?;
        let outer_lets = self.pending.len();
        self.with_index(iteration.index, Role::Index, |this, index| {
            let value = this.value(term)?;
            let lets = this.pending.split_off(outer_lets);
            let mut entries = this.entries(&value, span)?;
            this.spend(entries.len().saturating_mul(lets.len()), span)?;
            for entry in &mut entries {
                let sum = Sum { index, range, lets: lets.clone(), term: *entry };
                *entry = this.terms.add(Node::Sum(Rc::new(sum)), span);
            }
            Ok(Value::Entries(value.shape(), entries))
        })
    }

    fn unrolled_sum(
        &mut self,
        iteration: &Iteration<'a>,
        term: ExprId,
        span: Span,
    ) -> Result<Value> {
        let mut total = None;
        self.unroll(iteration, |this| {
            let value = this.value(term)?;
            total = Some(match total.take() {
                Some(before) => this.operation(Operator::Add, before, value, span)?,
                None => value,
            });
            Ok(())
        })?;
        total.ok_or_else(|| self.report.error(span, "this sum has no terms"))
    }
}
