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
        let shape = shapes[0].max(shapes[1]);
        if self.keeps_whole(shape) {
            let (a, b) = (self.as_term(&a, span)?, self.as_term(&b, span)?);
            return Ok(Value::Whole(shape, self.binary(operator, a, b, span)));
        }
        // A number on one side goes with every entry of the other.
        let mut side = |value: &Value| match value.shape() {
            SCALAR => self.repeatable(value, span),
            _ => self.entries(value, span),
        };
        let (a, b) = (side(&a)?, side(&b)?);
        let pairs = a.iter().cycle().zip(b.iter().cycle()).take(a.len().max(b.len()));
        let entries = pairs.map(|(&a, &b)| self.binary(operator, a, b, span));
        Ok(Value::Entries(shape, entries.collect()))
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
        if self.keeps_whole(shapes[1]) {
            self.check_size([rows, columns], span)?;
            let (a, mut b) = (self.as_term(&left, span)?, self.as_term(right, span)?);
            if inner == 1 {
                b = self.add(Node::Builtin("transpose", b, None), span);
            }
            let node = match [rows, columns] {
                SCALAR => Node::Builtin("dot", a, Some(b)),
                _ => Node::Binary(Operator::Multiply, a, b),
            };
            return Ok(Value::of([rows, columns], self.add(node, span)));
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

    /// Either may be a row, and the product is a column.
    pub fn cross(&mut self, arguments: [Value; 2], span: Span) -> Result<Value> {
        let shapes = arguments.each_ref().map(Value::shape);
        if shapes.iter().any(|[rows, columns]| rows * columns != 3) {
            return self.misfit("take the cross product of", shapes, span);
        }
        let (u, v) = (self.as_term(&arguments[0], span)?, self.as_term(&arguments[1], span)?);
        Ok(Value::Whole([3, 1], self.add(Node::Builtin("cross", u, Some(v)), span)))
    }

    pub fn trace(&mut self, matrix: &Value, span: Span) -> Result<Value> {
        let shape @ [size, columns] = matrix.shape();
        if size != columns {
            let text = format!("`trace` takes a square matrix, not {}", describe(shape));
            return self.report.refuse(span, text);
        }
        if size == 1 {
            return self.as_scalar(matrix, span).map(Value::Scalar);
        }
        if self.reading.sums_traces {
            let text = "IBEX's `trace` is the diagonal as a column, which does not fit this model: \
                        icp takes its sum";
            self.report.warn(span, text);
            let matrix = self.as_term(matrix, span)?;
            return Ok(Value::Scalar(self.add(Node::Builtin("trace", matrix, None), span)));
        }
        self.report.warn(span, "in Minibex `trace` is the diagonal as a column, and not its sum");
        let diagonal = self.entries(matrix, span)?.into_iter().step_by(size + 1);
        Ok(Value::Entries([size, 1], diagonal.collect()))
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
