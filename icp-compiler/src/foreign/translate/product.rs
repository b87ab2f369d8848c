//! Arithmetic on vectors and matrices.

use super::Translator;
use super::array::{Layout, SCALAR, Shape, Value, describe};
use super::term::{Node, TermId};
use crate::foreign::report::{Reported, Result, Span};
use crate::foreign::syntax::ast::Operator;

impl Translator<'_> {
    /// At least one side is not a number.
    pub(super) fn array_operation(
        &mut self,
        operator: Operator,
        left: Value,
        right: Value,
        span: Span,
    ) -> Result<Value> {
        let shapes = [left.shape(), right.shape()];
        match operator {
            Operator::Add | Operator::Subtract if shapes[0] == shapes[1] => {
                self.entry_by_entry(operator, &left, &right, span)
            }
            Operator::Multiply if shapes.contains(&SCALAR) => {
                self.entry_by_entry(operator, &left, &right, span)
            }
            Operator::Multiply => self.matrix_product(left, &right, span),
            Operator::Add | Operator::Subtract => Err(self.misfit("add or subtract", shapes, span)),
            Operator::Divide => Err(self.misfit("divide", shapes, span)),
            Operator::Power => Err(self.misfit("take a power of", shapes, span)),
        }
    }

    pub(super) fn misfit(&mut self, verb: &str, shapes: [Shape; 2], span: Span) -> Reported {
        let [left, right] = shapes.map(describe);
        self.report.error(span, format!("cannot {verb} {left} and {right}"))
    }

    /// A number on one side goes with every entry of the other.
    fn entry_by_entry(
        &mut self,
        operator: Operator,
        left: &Value,
        right: &Value,
        span: Span,
    ) -> Result<Value> {
        let shape = left.shape().max(right.shape());
        let count = shape[0] * shape[1];
        let mut side = |value: &Value| match value.shape() {
            SCALAR => self.repeatable(value, span),
            _ => self.entries(value, span),
        };
        let (left, right) = (side(left)?, side(right)?);
        let pairs = left.iter().cycle().zip(right.iter().cycle()).take(count);
        let entries = pairs.map(|(&a, &b)| self.terms.binary(operator, a, b, span));
        Ok(Value::Entries(shape, entries.collect()))
    }

    fn matrix_product(&mut self, mut left: Value, right: &Value, span: Span) -> Result<Value> {
        let shapes = [left.shape(), right.shape()];
        let [inner, columns] = shapes[1];
        if shapes[0] == [inner, 1] {
            let text = "in Minibex a column is transposed to fit a product, so `u*v` is the dot \
                        product `u'*v`";
            self.report.warn(span, text);
            left = self.transpose(left, span)?;
        }
        let [rows, length] = left.shape();
        if length != inner {
            return Err(self.misfit("multiply", shapes, span));
        }
        self.allot([rows, columns], span)?;
        self.spend((rows * columns).saturating_mul(2 * inner), span)?;
        let (left, right) = (self.repeatable(&left, span)?, self.repeatable(right, span)?);
        let mut entries = Vec::with_capacity(rows * columns);
        for row in left.chunks(inner) {
            for column in 0..columns {
                let mut sum = self.terms.binary(Operator::Multiply, row[0], right[column], span);
                for k in 1..inner {
                    let other = right[k * columns + column];
                    let product = self.terms.binary(Operator::Multiply, row[k], other, span);
                    sum = self.terms.binary(Operator::Add, sum, product, span);
                }
                entries.push(sum);
            }
        }
        Ok(Value::Entries([rows, columns], entries))
    }

    /// Entries that are short enough to be written many times. Without this, the text of a chain of
    /// products would grow exponentially.
    fn repeatable(&mut self, value: &Value, span: Span) -> Result<Vec<TermId>> {
        let entries = self.entries(value, span)?;
        let is_short = |&entry: &TermId| {
            let size = if let Node::Negate(size) = self.terms[entry].node { size } else { entry };
            use Node::{Entry, Interval, Name, Number, Pi, Whole};
            matches!(
                self.terms[size].node,
                Number(_) | Whole(_) | Pi | Name(_) | Entry(..) | Interval(..)
            )
        };
        if entries.iter().all(is_short) {
            return Ok(entries);
        }
        let view = self.hoist_value(value, Layout::compact(value.shape()), span)?;
        self.entries(&Value::View(view), span)
    }
}
