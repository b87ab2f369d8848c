//! Loops and sums.

use super::Translator;
use super::array::Value;
use super::print::Piece::{Gap, Let, Name, Range, Term, Text};
use super::symbol::{Role, Symbol, SymbolId};
use super::term::{Depends, Node, TermId};
use crate::foreign::report::{Result, Span};
use crate::foreign::syntax::ast::{ExprId, Iteration, Operator, Statement};

const BOUND: &str = "a loop's bound";

/// A turn makes a symbol, which costs about as much as this many terms.
const STEPS_PER_TURN: usize = 8;

impl<'a> Translator<'a> {
    fn loop_range(&mut self, over: &Iteration<'a>) -> Result<[TermId; 2]> {
        Ok([self.counting(over.range[0], BOUND)?, self.counting(over.range[1], BOUND)?])
    }

    fn declare_index(&mut self, over: &Iteration<'a>, role: Role) -> Result<SymbolId> {
        self.declare(Symbol::scalar(over.index, role, Depends::Index))
    }

    /// Stops at the first turn with an error.
    fn unroll(
        &mut self,
        over: &Iteration<'a>,
        mut turn: impl FnMut(&mut Self) -> Result<()>,
    ) -> Result<()> {
        let [first, last] = self.loop_range(over)?;
        let (first, last) = (self.known_integer(first, BOUND)?, self.known_integer(last, BOUND)?);
        let turns = usize::try_from(last - first + 1).unwrap_or(0);
        self.spend(turns.saturating_mul(STEPS_PER_TURN), over.index.span)?;
        self.unrolled += 1;
        let outcome = (first..=last).try_for_each(|value| {
            self.scoped(|this| this.declare_index(over, Role::Turn(value)).and_then(|_| turn(this)))
        });
        self.unrolled -= 1;
        outcome
    }

    pub fn for_loop(&mut self, over: &Iteration<'a>, body: &'a [Statement<'a>]) -> Result<()> {
        if over.unrolled {
            return self.unroll(over, |this| this.statements(body));
        }
        let range = Range(self.loop_range(over)?.map(Some));
        self.scoped(|this| {
            let index = Name(this.declare_index(over, Role::Index)?);
            let head = [Text("for "), index, Text(" in "), range, Text(" {")];
            this.block(over.index.span, &head, |this| this.statements(body))
        })
    }

    pub fn sum(&mut self, over: &Iteration<'a>, term: ExprId, span: Span) -> Result<Value> {
        if over.unrolled {
            return self.unrolled_sum(over, term, span);
        }
        let (ends, outer_lets) = (self.loop_range(over)?, self.pending.len());
        let (range, [first, last]) = (Range(ends.map(Some)), ends.map(|end| self.integer(end)));
        // A sum of no arrays is a plain zero in our language, which has lost their shape.
        let has_terms = first.zip(last).is_some_and(|(first, last)| first <= last);
        let (index, value) = self.scoped(|this| {
            let index = this.declare_index(over, Role::Index)?;
            let value =
                if has_terms { this.value(term) } else { this.by_entries(|this| this.value(term)) };
            Ok((index, value?))
        })?;
        let (shape, is_whole) = (value.shape(), has_terms && self.keeps_whole(value.shape()));
        let entries = match is_whole {
            true => vec![self.as_term(&value, span)?],
            false => self.entries(&value, span)?,
        };
        let lets = self.pending.split_off(outer_lets);
        let (open, close) = if lets.is_empty() { (", ", ")") } else { (", { ", " })") };
        let mut head = vec![Text("sum("), Name(index), Text(" in "), range, Text(open)];
        head.extend(lets.iter().flat_map(|&(id, value)| [Let(id, value), Gap]));
        self.spend(entries.len().saturating_mul(lets.len()), span)?;
        let sum = |entry| {
            self.add(Node::Sum([&head[..], &[Term(entry), Text(close)]].concat().into()), span)
        };
        let sums = Vec::from_iter(entries.into_iter().map(sum));
        Ok(if is_whole { Value::Whole(shape, sums[0]) } else { Value::Entries(shape, sums) })
    }

    fn unrolled_sum(&mut self, over: &Iteration<'a>, term: ExprId, span: Span) -> Result<Value> {
        let mut total = None;
        self.unroll(over, |this| {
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
