//! From a row's nodes to one expression.

use super::expression::Expression;
use super::file::{Node, Row};
use super::operator::Operator;
use super::write::Writer;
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
                Node::Operation(operator, count, span) => {
                    self.apply(operator, stack.drain(stack.len() - count..).rev(), span)?
                }
            };
            stack.push(value);
        }
        Ok(stack.pop().expect("the reader gives a whole expression").into_number())
    }

    fn apply(
        &mut self,
        operator: Operator,
        operands: impl Iterator<Item = Expression>,
        span: Span,
    ) -> Result<Expression> {
        let mut operands = operands.enumerate().map(|(at, operand)| match (operator, at) {
            (Operator::Connect(_) | Operator::Not, _) | (Operator::If, 0) => operand,
            _ => operand.into_number(),
        });
        let mut next = || operands.next().expect("the reader has counted the operands");
        let value = match operator {
            Operator::One(apply) => apply(next()),
            Operator::Call(name) => Expression::call(name, &[next()]),
            Operator::Not => next().denied(),
            Operator::If => next().choose(next(), next()),
            // An operator that joins several operands leaves a single one as it is.
            _ => next(),
        };
        operands.try_fold(self.shallow(value, span), |a, b| {
            let value = match operator {
                Operator::Two(apply) => apply(a, b),
                Operator::Compare(sign) => a.compare(sign, b),
                Operator::Connect(sign) => a.connect(sign, b),
                _ => self.power(a, b, span)?,
            };
            Ok(self.shallow(value, span))
        })
    }

    /// A file means C's `pow`, which takes a negative base wherever the exponent is an integer. Our
    /// `^` does so only if the exponent is a constant.
    fn power(&mut self, base: Expression, n: Expression, span: Span) -> Result<Expression> {
        // Such as a variable that its bounds fix.
        if let Some(value) = n.as_integer() {
            return Ok(base.raised(Expression::whole(value)));
        }
        let (bases, exponents) = (base.facts.range, n.facts.range);
        let lost = match bases.inf() < 0.0 {
            _ if n.facts.is_constant => None,
            true if n.facts.is_whole => return self.signed_power(base, n, span),
            true if exponents.inf().ceil() <= exponents.sup() => Some("the base is negative"),
            _ => (bases.contains(0.0) && exponents.contains(0.0)).then_some("this is 0^0"),
        };
        if let Some(lost) = lost {
            let text = format!("the exponent varies, so points where {lost} count as infeasible");
            self.report.warn(span, &text);
        }
        Ok(base.raised(n))
    }

    /// For an integer `n`, `(-1)^n` is `cos(PI * n)`.
    fn signed_power(&mut self, base: Expression, n: Expression, span: Span) -> Result<Expression> {
        let n = self.part(n, span);
        let sign = Expression::call("cos", &[Expression::pi().times(n.clone())]);
        if base.facts.range.sup() < 0.0 {
            return Ok(sign.times(base.negated().raised(n)));
        }
        if n.facts.range.inf() <= 0.0 {
            let construct =
                "raising a base of either sign to an integer variable that may be below 1";
            return Err(self.report.unsupported(span, construct));
        }
        // One of the two is `0^n`, which is 0.
        let base = self.part(base, span);
        let above = base.clone().positive_part().raised(n.clone());
        let below = base.negated().positive_part().raised(n);
        Ok(above.plus(sign.times(below)))
    }

    /// Only names can make the text much longer than the file, so they alone are counted.
    fn variable(&mut self, index: usize, span: Span) -> Result<Expression> {
        let name = self.values[index].clone();
        self.spent += name.text.len();
        self.report.check_length(self.spent, span).map(|()| name)
    }

    fn shallow(&mut self, value: Expression, span: Span) -> Expression {
        if value.nesting > NESTING { self.part(value.into_number(), span) } else { value }
    }
}
