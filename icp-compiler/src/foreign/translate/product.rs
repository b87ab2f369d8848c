//! Arithmetic on numbers, vectors and matrices.

use super::Translator;
use super::array::{Layout, SCALAR, Shape, Value, describe};
use super::term::{Node, TermId};
use crate::foreign::report::{Result, Span};
use crate::foreign::syntax::ast::Operator;

impl Translator<'_> {
    /// An operator between two values of any shapes, if it can take them.
    pub fn operation(
        &mut self,
        operator: Operator,
        a: Value,
        b: Value,
        span: Span,
    ) -> Result<Value> {
        let shapes = [a.shape(), b.shape()];
        match operator {
            _ if shapes == [SCALAR; 2] => {
                let (a, b) = (self.as_scalar(&a, span)?, self.as_scalar(&b, span)?);
                if operator == Operator::Power {
                    self.warn_of_power(a, b, span);
                }
                return Ok(Value::Scalar(self.binary(operator, a, b, span)));
            }
            Operator::Add | Operator::Subtract if shapes[0] != shapes[1] => {
                return self.misfit("add or subtract", shapes, span);
            }
            Operator::Multiply if !shapes.contains(&SCALAR) => {
                return self.matrix_product(a, &b, span);
            }
            Operator::Divide => return self.misfit("divide", shapes, span),
            Operator::Power => return self.misfit("take a power of", shapes, span),
            _ => {}
        }
        // A number on one side goes with every entry of the other.
        let mut side = |value: &Value| match value.shape() {
            SCALAR => self.repeatable(value, span),
            _ => self.entries(value, span),
        };
        let (a, b) = (side(&a)?, side(&b)?);
        let pairs = a.iter().cycle().zip(b.iter().cycle()).take(a.len().max(b.len()));
        let entries = pairs.map(|(&a, &b)| self.binary(operator, a, b, span));
        Ok(Value::Entries(shapes[0].max(shapes[1]), entries.collect()))
    }

    pub fn misfit<T>(&mut self, verb: &str, shapes: [Shape; 2], span: Span) -> Result<T> {
        let [left, right] = shapes.map(describe);
        self.report.refuse(span, format!("cannot {verb} {left} and {right}"))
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
            return self.misfit("multiply", shapes, span);
        }
        self.allot([rows, columns], span)?;
        self.spend((rows * columns).saturating_mul(2 * inner), span)?;
        let (left, right) = (self.repeatable(&left, span)?, self.repeatable(right, span)?);
        let mut entries = Vec::with_capacity(rows * columns);
        for row in left.chunks(inner) {
            for column in 0..columns {
                let mut sum = self.binary(Operator::Multiply, row[0], right[column], span);
                for k in 1..inner {
                    let other = right[k * columns + column];
                    let product = self.binary(Operator::Multiply, row[k], other, span);
                    sum = self.binary(Operator::Add, sum, product, span);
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
        let view = self.hoist_all(entries, Layout::compact(value.shape()), span);
        self.entries(&Value::View(view), span)
    }
}
