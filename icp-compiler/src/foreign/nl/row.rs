//! From a row's nodes to one expression.

use super::expression::Expression;
use super::file::{Node, Row};
use super::operator::Operator;
use super::write::Writer;
use crate::foreign::limits;
use crate::foreign::report::{Result, Span};

/// An expression that nests deeper is given a name. That keeps the text within the limits of our
/// language, and bounds the number of times that a piece of it is copied.
const NESTING: usize = 32;

impl Writer<'_> {
    pub fn row(&mut self, row: &Row<'_>) -> Result<Expression> {
        let mut sum = self.expression(&row.nonlinear, row.span)?;
        // A zero only marks a variable of the nonlinear part.
        for &(variable, factor) in row.linear.iter().filter(|(_, c)| c.integer() != Some(0)) {
            let term = Expression::number(factor).times(self.variable(variable, row.span)?);
            sum = if sum.text == "0" { term } else { sum.plus(term) };
        }
        Ok(sum)
    }

    /// Read backwards, each operation finds its operands on a stack, with the first on top.
    fn expression(&mut self, nodes: &[Node<'_>], row: Span) -> Result<Expression> {
        let mut stack = Vec::new();
        for &node in nodes.iter().rev() {
            let value = match node {
                Node::Number(number) => Expression::number(number),
                Node::Variable(variable) => self.variable(variable, row)?,
                Node::Operation(Operator::If, _, span) => {
                    let mut next =
                        || -> Expression { stack.pop().expect("`if` has three operands") };
                    let choice = next().choose(next().into_number(), next().into_number());
                    self.shallow(choice, span)
                }
                Node::Operation(operator, count, span) => {
                    let takes_conditions = matches!(operator, Operator::Connect(_) | Operator::Not);
                    let operands = stack.drain(stack.len() - count..).rev();
                    let mut operands =
                        operands.map(|x| if takes_conditions { x } else { x.into_number() });
                    let first = operands.next().expect("an operation has an operand");
                    let first = self.shallow(apply_to_one(operator, first), span);
                    operands.try_fold(first, |a, b| self.apply_to_two(operator, a, b, span))?
                }
            };
            stack.push(value);
        }
        Ok(stack.pop().expect("the reader gives a whole expression").into_number())
    }

    fn apply_to_two(
        &mut self,
        operator: Operator,
        a: Expression,
        b: Expression,
        span: Span,
    ) -> Result<Expression> {
        let value = match operator {
            Operator::Add => a.plus(b),
            Operator::Subtract => a.minus(b),
            Operator::Multiply => a.times(b),
            Operator::Divide => a.over(b),
            Operator::Power => self.power(a, b, span)?,
            Operator::Less => a.minus(b).positive_part(),
            Operator::Binary(name, function) => a.binary(name, function, b),
            Operator::Compare(sign) => a.compare(sign, b),
            Operator::Connect(sign) => a.connect(sign, b),
            Operator::Square
            | Operator::Negate
            | Operator::Unary(..)
            | Operator::Not
            | Operator::If => {
                unreachable!("these have one operand, or three")
            }
        };
        Ok(self.shallow(value, span))
    }

    /// Only names can make the text much longer than the file, so they alone are counted.
    fn variable(&mut self, index: usize, span: Span) -> Result<Expression> {
        let name = self.values[index].clone();
        self.spent += name.text.len();
        if self.spent > limits::TEXT {
            return Err(self.report.exceeded(span, "the length of the translation", limits::TEXT));
        }
        Ok(name)
    }

    fn shallow(&mut self, value: Expression, span: Span) -> Expression {
        if value.nesting > NESTING { self.part(value.into_number(), span) } else { value }
    }
}

/// An operator that joins several operands leaves a single one as it is.
fn apply_to_one(operator: Operator, value: Expression) -> Expression {
    match operator {
        Operator::Square => value.raised(Expression::whole(2)),
        Operator::Not => value.denied(),
        Operator::Negate => value.negated(),
        Operator::Unary(name, function) => value.unary(name, function),
        _ => value,
    }
}
