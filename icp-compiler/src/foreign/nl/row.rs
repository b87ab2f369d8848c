//! From a row's nodes to one expression.

use super::expression::{Expression, Values};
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
                    self.apply(operator, stack.drain(stack.len() - count..).rev(), span)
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
    ) -> Expression {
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
        operands.fold(self.shallow(value, span), |a, b| {
            let value = match operator {
                Operator::Two(apply) => apply(a, b),
                Operator::Compare(sign) => a.compare(sign, b),
                Operator::Connect(sign) => a.connect(sign, b),
                Operator::SignedPower => self.signed_power(a, b, span),
                _ => self.power(a, b, span),
            };
            self.shallow(value, span)
        })
    }

    /// A file means C's `pow`, which takes a negative base wherever the exponent is an integer, and has
    /// `0^0 == 1`. Our `^` does so only if the exponent is a constant.
    fn power(&mut self, base: Expression, n: Expression, span: Span) -> Expression {
        // Such as a variable that its bounds fix.
        if let Some(value) = n.as_integer() {
            return base.raised(Expression::whole(value));
        }
        let (bases, exponents) = (base.facts.range, n.facts.range);
        let lost = match bases.inf() < 0.0 && exponents.inf().ceil() <= exponents.sup() {
            _ if n.facts.is_constant => None,
            true => Some("the base is negative"),
            false => (bases.contains(0.0) && exponents.contains(0.0)).then_some("this is 0^0"),
        };
        match lost {
            Some(_) if n.facts.values >= Values::Discrete => {
                return self.discrete_power(base, n, span);
            }
            // Those points fill no region, and no solver that works with slopes finds them.
            Some(lost) => {
                let text =
                    format!("the exponent varies, so points where {lost} count as infeasible");
                self.report.warn(span, &text);
            }
            None => {}
        }
        base.raised(n)
    }

    /// C's `pow` exactly, for an exponent that changes by steps.
    fn discrete_power(&mut self, base: Expression, n: Expression, span: Span) -> Expression {
        let (n, bases) = (self.part(n, span), base.facts.range);
        let call = |name: &str, a: &Expression| Expression::call(name, std::slice::from_ref(a));
        // For an integer `n`, `(-1)^n` is `cos(PI * n)`. The root is 0 there, and otherwise undefined.
        let negative = |size: Expression| {
            let power = call("cos", &Expression::pi().times(n.clone()))
                .times(size.clone().raised(n.clone()));
            let fraction = call("floor", &n).minus(call("ceil", &n));
            if n.facts.values >= Values::Rounded {
                power
            } else {
                power.plus(call("sqrt", &size.times(fraction)))
            }
        };
        if bases.sup() < 0.0 {
            return negative(base.negated());
        }
        let (base, zero) = (self.part(base, span), Expression::whole(0));
        if n.facts.range.inf() > 0.0 {
            // One of the two is `0^n`, which is 0.
            let above = base.clone().positive_part().raised(n.clone());
            return above.plus(negative(base.negated().positive_part()));
        }
        let mut power = base.clone().raised(n.clone());
        if bases.inf() < 0.0 {
            power = base
                .clone()
                .compare("<", zero.clone())
                .choose(negative(base.clone().negated()), power);
        }
        // It is still undefined where the base is.
        n.clone().compare("==", zero.clone()).choose(base.raised(zero), power)
    }

    fn signed_power(&mut self, base: Expression, n: Expression, span: Span) -> Expression {
        let (base, n) =
            (self.part(base, span), if n.facts.is_constant { n } else { self.part(n, span) });
        let size = Expression::call("abs", std::slice::from_ref(&base));
        // A product has a slope at zero, where `sign` has none.
        match n.facts.range.inf() > 1.0 {
            true => base.times(size.raised(n.minus(Expression::whole(1)))),
            false => Expression::call("sign", &[base]).times(size.raised(n)),
        }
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
