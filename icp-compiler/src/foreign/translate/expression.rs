//! Names, operators and built-in functions.

use super::Translator;
use super::array::{Layout, Value};
use super::symbol::Role;
use super::term::{Depends, Node, TermId};
use crate::foreign::Grammar;
use crate::foreign::report::{Reported, Result, Span};
use crate::foreign::syntax::ast::{Expr, ExprId, ExprKind, Name, Operator};
use num_traits::Signed;

impl<'a> Translator<'a> {
    pub fn span(&self, expression: ExprId) -> Span {
        self.model.expressions[expression].span
    }

    pub fn scalar(&mut self, expression: ExprId) -> Result<TermId> {
        let value = self.value(expression)?;
        self.as_scalar(&value, self.span(expression))
    }

    pub fn value(&mut self, expression: ExprId) -> Result<Value> {
        let Expr { ref kind, span } = self.model.expressions[expression];
        self.deeper(span, |this| match *kind {
            ExprKind::Number(text) => Ok(Value::Scalar(this.add(Node::Number(text), span))),
            ExprKind::Name(text) => this.named(Name { text, span }),
            ExprKind::Binary(..) => this.chain(expression),
            ExprKind::Bits(bits) => Ok(Value::Scalar(this.double(bits, span))),
            ExprKind::Pi => Ok(Value::Scalar(this.add(Node::Pi, span))),
            ExprKind::Infinity => {
                this.report.refuse(span, "infinity can only be the bound of an interval")
            }
            ExprKind::Negate(operand) => this.negate(operand, span),
            ExprKind::Transpose(operand) => {
                this.value(operand).and_then(|value| this.transpose(value, span))
            }
            ExprKind::Builtin("diff", ref arguments) => this.derivative(arguments, span),
            ExprKind::Builtin(name, ref arguments) => this.builtin(name, arguments, span),
            ExprKind::Apply(base, ref selections) => this.apply(base, selections, span),
            ExprKind::Index(base, selection) => {
                this.value(base).and_then(|value| this.select(value, &[selection], 0, span))
            }
            ExprKind::Join(axis, ref parts) => this.join(parts, axis, span),
            ExprKind::Sum(ref iteration, term) => this.sum(iteration, term, span),
            ExprKind::Interval(lower, upper) => {
                this.by_entries(|this| this.interval(lower, upper, span))
            }
            ExprKind::Ball(centre, radius) => {
                this.by_entries(|this| this.ball(centre, radius, span))
            }
            ExprKind::Point(point, interval) => {
                this.by_entries(|this| this.point(point, interval, span))
            }
        })
    }

    /// The exact value of a double, as an odd number times a power of two.
    fn double(&mut self, bits: u64, span: Span) -> TermId {
        const FRACTION_BITS: u32 = f64::MANTISSA_DIGITS - 1;
        const BIAS: i64 = f64::MAX_EXP as i64 - 1 + FRACTION_BITS as i64;
        if bits == 0 {
            return self.whole(0, span);
        }
        let (field, fraction) = ((bits >> FRACTION_BITS) as i64, bits % (1 << FRACTION_BITS));
        let digits = fraction | u64::from(field > 0) << FRACTION_BITS;
        let zeros = digits.trailing_zeros();
        let exponent = field.max(1) - BIAS + i64::from(zeros);
        let [odd, two, size] =
            [(digits >> zeros) as i64, 2, exponent.abs()].map(|n| self.whole(n, span));
        let scale = self.binary(Operator::Power, two, size, span);
        let operator = if exponent < 0 { Operator::Divide } else { Operator::Multiply };
        self.binary(operator, odd, scale, span)
    }

    pub fn named(&mut self, Name { text, span }: Name<'a>) -> Result<Value> {
        let Some(id) = self.find(text) else {
            if self.is_pi(text) {
                return Ok(Value::Scalar(self.add(Node::Pi, span)));
            }
            return Err(self.unknown(text, span));
        };
        if let role @ Role::Temporary = &mut self.symbols[id].role {
            *role = Role::Value;
        }
        match self.symbols[id].role {
            Role::Broken => return Err(Reported),
            Role::Turn(value) => return Ok(Value::Scalar(self.whole(value, span))),
            Role::Function(_) => {
                return self.report.refuse(span, format!("`{text}` is a function: call it"));
            }
            _ => self.mention_in_body(id, span)?,
        }
        let (view, layout) = (self.whole_view(id, span), self.symbols[id].layout);
        Ok(if layout == Layout::SCALAR {
            Value::Scalar(self.entry(&view, 0))
        } else {
            Value::View(view)
        })
    }

    fn unknown(&mut self, name: &str, span: Span) -> Reported {
        let hint = match (self.model.grammar, name) {
            (Grammar::Minibex, "sinc" | "atanhc" | "atanhccc") => {
                return self.report.unsupported(span, &format!("`{name}`"));
            }
            (Grammar::Minibex, "cross") => ": as a function, it takes two vectors",
            (Grammar::Minibex, "trace") => ": as a function, it takes one matrix",
            (Grammar::Minibex, "log") => ": Minibex writes `ln`",
            (Grammar::Minibex, "PI" | "Pi") => ": Minibex writes `pi`",
            (Grammar::RealPaver, "ln") => ": RealPaver writes `log`",
            _ => "",
        };
        self.report.error(span, format!("unknown name `{name}`{hint}"))
    }

    fn negate(&mut self, operand: ExprId, span: Span) -> Result<Value> {
        let value = self.value(operand)?;
        if let Value::Scalar(term) = value {
            return Ok(Value::Scalar(self.add(Node::Negate(term), span)));
        }
        if self.keeps_whole(value.shape()) {
            let term = self.as_term(&value, span)?;
            return Ok(Value::Whole(value.shape(), self.add(Node::Negate(term), span)));
        }
        let entries = self.entries(&value, span)?;
        let negated = entries.into_iter().map(|entry| self.add(Node::Negate(entry), span));
        Ok(Value::Entries(value.shape(), negated.collect()))
    }

    /// Walks down the left operands in a loop, so that a sum may have any length.
    fn chain(&mut self, mut expression: ExprId) -> Result<Value> {
        let mut links = Vec::new();
        while let ExprKind::Binary(operator, left, right) = self.model.expressions[expression].kind
        {
            links.push((operator, right, self.span(expression)));
            expression = left;
        }
        let mut value = self.value(expression)?;
        for (operator, right, span) in links.into_iter().rev() {
            let right = self.value(right)?;
            value = self.operation(operator, value, right, span)?;
        }
        Ok(value)
    }

    /// Both solvers turn some integer powers into `exp(n * ln(x))`, which their manuals do not say.
    /// Here they stay integer powers, so that no solution with a negative base is lost.
    pub fn warn_of_power(&mut self, base: TermId, exponent: TermId, span: Span) {
        let power = self.integer(exponent);
        let may_be_negative = self.terms[base].exact.is_none_or(|base| base.is_negative());
        let cause = match self.model.grammar {
            _ if !may_be_negative => return,
            _ if self.terms[exponent].depends == Depends::Placeholder => {
                "the exponent is not a plain constant"
            }
            Grammar::RealPaver if power.is_some_and(|n| n < 0) => "the exponent is negative",
            _ => return,
        };
        let solver = if self.model.grammar == Grammar::Minibex { "IBEX" } else { "RealPaver" };
        let text = format!(
            "{solver} needs a positive base here, since {cause}: icp also allows a negative base \
             with an integer exponent"
        );
        self.report.warn(span, &text);
    }

    fn builtin(&mut self, name: &'static str, arguments: &[ExprId], span: Span) -> Result<Value> {
        let mut terms: Vec<TermId> =
            arguments.iter().map(|&argument| self.scalar(argument)).collect::<Result<_>>()?;
        if let ("chi", Some(function)) = (name, self.find(name)) {
            return Ok(Value::Scalar(self.call_term(function, terms, span)));
        }
        if let [only] = terms[..] {
            return Ok(Value::Scalar(self.add(Node::Builtin(name, only, None), span)));
        }
        // Our `min` and `max` take two arguments. Pairing them off keeps a long list shallow.
        while terms.len() > 1 {
            let pair = |pair: &[TermId]| match *pair {
                [a, b] => self.add(Node::Builtin(name, a, Some(b)), span),
                _ => pair[0],
            };
            terms = terms.chunks(2).map(pair).collect();
        }
        Ok(Value::Scalar(terms[0]))
    }
}
