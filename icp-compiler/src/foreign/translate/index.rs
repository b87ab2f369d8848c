//! Entries, rows, columns and slices.

use super::Translator;
use super::array::{Layout, Value, View};
use super::term::{Depends, TermId};
use crate::foreign::report::{Result, Span};
use crate::foreign::syntax::ast::{ExprId, Operator, Selection};

/// A stretch of one axis: its first index, counted from 0, and its length.
type Stretch = (TermId, usize);

impl Translator<'_> {
    /// `origin` is the index of the first entry.
    pub fn select(
        &mut self,
        value: Value,
        selections: &[Selection],
        origin: i64,
        span: Span,
    ) -> Result<Value> {
        let shape = value.shape();
        let selections = match *selections {
            // One index picks rows, unless the value is a single row.
            [only] if shape[0] == 1 && shape[1] > 1 => [Selection::All, only],
            [only] => [only, Selection::All],
            [rows, columns] => [rows, columns],
            _ => return self.report.refuse(span, "a matrix has at most two indices"),
        };
        let stretches = [
            self.stretch(selections[0], shape[0], origin)?,
            self.stretch(selections[1], shape[1], origin)?,
        ];
        let unchecked =
            stretches.map(|s| s.is_some_and(|(first, _)| self.terms[first].exact.is_none()));
        let value = match value {
            Value::Whole(_, term) => Value::View(self.hoist(term, Layout::compact(shape), span)),
            _ => value,
        };
        let mut view = match value {
            Value::Scalar(_) if unchecked == [false; 2] => return Ok(value),
            Value::View(view) if self.compiler_checks(&view, unchecked) => view,
            _ => {
                let indexed = [0, 1].map(|axis| shape[axis] > 1 || unchecked[axis]);
                let entries = self.entries(&value, span)?;
                self.hoist_all(entries, Layout { shape, indexed }, span)
            }
        };
        for (axis, stretch) in stretches.into_iter().enumerate() {
            let Some((first, length)) = stretch else { continue };
            let axis = axis ^ usize::from(view.transposed);
            view.extent[axis] = length;
            view.first[axis] = Some(match (view.first[axis], self.integer(first)) {
                (None, _) => first,
                (Some(base), Some(offset)) => self.shift(base, offset),
                (Some(base), None) => self.binary(Operator::Add, base, first, span),
            });
        }
        Ok(Value::View(View { span, ..view }))
    }

    /// An index that is not known here is left for the compiler to check, which it can do only
    /// against a whole axis of a named array.
    fn compiler_checks(&self, view: &View, unchecked: [bool; 2]) -> bool {
        let indexed = self.symbols[view.symbol].layout.indexed;
        (0..2).filter(|&axis| unchecked[axis]).all(|axis| {
            let axis = axis ^ usize::from(view.transposed);
            indexed[axis] && view.first[axis].is_none()
        })
    }

    /// `None` is the whole axis.
    fn stretch(
        &mut self,
        selection: Selection,
        size: usize,
        origin: i64,
    ) -> Result<Option<Stretch>> {
        let (Selection::One(from) | Selection::Range(from, _)) = selection else { return Ok(None) };
        let first = self.position(from, size, origin)?;
        let Selection::Range(_, to) = selection else { return Ok(Some((first, 1))) };
        let (last, what) = (self.position(to, size, origin)?, "the bound of a slice");
        match self.known_integer(last, what)? - self.known_integer(first, what)? {
            ..0 => self.report.refuse(self.span(to), "this slice is empty"),
            steps => Ok(Some((first, steps as usize + 1))),
        }
    }

    fn position(&mut self, index: ExprId, size: usize, origin: i64) -> Result<TermId> {
        let written = self.counting(index, "an index")?;
        // Callers rely on this term being in range whenever it is known, so it is the one checked.
        let term = self.shift(written, -origin);
        if self.terms[term].exact.is_some() {
            let value = self.known_integer(term, "an index")? + origin;
            let last = size as i64 - 1 + origin;
            if !(origin..=last).contains(&value) {
                let text = format!("the index is {value}, but must be from {origin} to {last}");
                return self.report.refuse(self.span(index), text);
            }
        }
        Ok(term)
    }

    /// A number made of constants and the indices of loops.
    pub fn counting(&mut self, expression: ExprId, what: &str) -> Result<TermId> {
        let term = self.by_entries(|this| this.scalar(expression))?;
        if self.terms[term].depends > Depends::Index {
            let text = format!("{what} must be a constant integer");
            return self.report.refuse(self.span(expression), text);
        }
        Ok(term)
    }

    pub fn known_integer(&mut self, term: TermId, what: &str) -> Result<i64> {
        self.integer(term).ok_or_else(|| {
            let text = match self.terms[term].exact {
                Some(_) => format!("{what} must be an integer"),
                None => format!("{what} must be an integer below 2^31, made by plain arithmetic"),
            };
            self.report.error(self.terms[term].span, text)
        })
    }
}
