//! Lowers expressions and decides conditions.

use super::algebra::Value;
use super::constant::{Constant, MINUS_ONE, Undefined, ZERO};
use super::{Binding, Item, Lowerer};
use crate::diagnostics::{Reported, Result};
use crate::limits;
use crate::syntax::ast::{
    self, Branches, Builtin, Comparison, Expr, Kind, Link, Meaning, Name, Operator, Range,
    Reduction,
};
use icp_runtime::private::{Binary, Unary};
use proc_macro2::Span;

impl Item {
    fn dimensions(&self) -> usize {
        match self {
            Self::Scalar(_) => 0,
            Self::Array(entries) => 1 + entries.first().map_or(0, Self::dimensions),
        }
    }
}

impl<'a> Lowerer<'a, '_> {
    pub(super) fn item(&mut self, expression: &'a Expr) -> Result<Item> {
        self.spend(1, expression.span)?;
        if self.depth >= limits::CALL_NESTING {
            let message = format!(
                "nested more than {} deep once functions are expanded",
                limits::CALL_NESTING
            );
            return Err(self.errors.report(expression.span, message));
        }
        self.depth += 1;
        let item = self.item_of_kind(expression);
        self.depth -= 1;
        item
    }

    fn item_of_kind(&mut self, expression: &'a Expr) -> Result<Item> {
        let span = expression.span;
        let value = match &expression.kind {
            Kind::Name(name) => return self.named(name),
            Kind::Index(pair) => return self.entry(&pair[0], &pair[1]),
            Kind::Array(entries) => return self.array(entries, span),
            Kind::Call(name, arguments) => return self.call(name, arguments),
            Kind::If(branches) => {
                return self.choose(branches)?.map_or(Err(Reported), |value| self.item(value));
            }
            Kind::Block(bindings, value) => {
                return bindings
                    .iter()
                    .try_for_each(|binding| self.binding(binding))
                    .and_then(|()| self.item(value));
            }
            Kind::Integer(n) => Ok(Value::constant(Constant::Whole(*n))),
            Kind::Decimal(decimal) => {
                Ok(Value::constant(self.out.graph.constants.decimal(decimal)))
            }
            Kind::Negate(operand) => self.scalar(operand).map(|value| self.out.graph.negate(value)),
            Kind::Sum(links) => self.sum(links),
            Kind::Product(links) => self.product(links),
            Kind::Power(pair) => self.builtin(Builtin::Binary(Binary::Pow), &pair[..], span),
            Kind::Reduce(reduction) => self.reduce(reduction),
            Kind::Compare(..) | Kind::Logic(_) | Kind::Not(_) => {
                Err(self.errors.report(span, "expected a number, found a condition"))
            }
        };
        value.map(Item::Scalar)
    }

    pub(super) fn scalar(&mut self, expression: &'a Expr) -> Result<Value> {
        match self.item(expression)? {
            Item::Scalar(value) => self.spend(value.len() / 8, expression.span).map(|()| value),
            Item::Array(_) => Err(self
                .errors
                .report(expression.span, "this is an array: add an index, as in `[0]`")),
        }
    }

    /// An item that may be used many times.
    pub(super) fn shared(&mut self, expression: &'a Expr) -> Result<Item> {
        Ok(match self.item(expression)? {
            Item::Scalar(value) => Item::Scalar(self.out.graph.share(value)),
            array => array,
        })
    }

    pub(super) fn binding(&mut self, binding: &'a ast::Binding) -> Result<()> {
        let item = self.shared(&binding.value);
        self.bind_item(&binding.name, item)
    }

    fn known(&mut self, value: &Value, what: &str, span: Span) -> Result<Constant> {
        value.as_constant().ok_or_else(|| {
            self.errors.report(
                span,
                format!("{what} must be a constant, free of variables and parameters"),
            )
        })
    }

    fn whole_value(&mut self, value: &Value, what: &str, span: Span) -> Result<i64> {
        match self.known(value, what, span)? {
            Constant::Whole(n) => Ok(n),
            Constant::Pooled(_) => Err(self
                .errors
                .report(span, format!("{what} must be a 64-bit integer; `floor(…)` rounds down"))),
        }
    }

    pub(super) fn whole(&mut self, expression: &'a Expr, what: &str) -> Result<i64> {
        let value = self.scalar(expression)?;
        self.whole_value(&value, what, expression.span)
    }

    fn defined(
        &mut self,
        result: std::result::Result<Value, Undefined>,
        span: Span,
    ) -> Result<Value> {
        result.map_err(|undefined| {
            self.errors.report(span, match undefined {
                Undefined::Certainly => "this constant is undefined: a division by zero, or an argument outside its function's domain",
                Undefined::Possibly => "this constant may be undefined: it is within rounding error of a pole or the edge of a domain",
            })
        })
    }

    fn named(&mut self, name: &Name) -> Result<Item> {
        match name.meaning.get() {
            Some(Meaning::Symbol(symbol)) if let Binding::Item(item) = &self.bindings[symbol] => {
                Ok(item.clone())
            }
            Some(Meaning::Constant(value)) => {
                Ok(Item::Scalar(Value::constant(self.out.graph.constants.named(value))))
            }
            _ => Err(Reported),
        }
    }

    fn entry(&mut self, array: &'a Expr, index: &'a Expr) -> Result<Item> {
        let Item::Array(entries) = self.item(array)? else {
            return Err(self
                .errors
                .report(index.span, "remove this index: what it follows is not an array"));
        };
        let at = self.whole(index, "an index")?;
        usize::try_from(at).ok().and_then(|at| entries.get(at)).cloned().ok_or_else(|| {
            let length = entries.len();
            self.errors.report(
                index.span,
                format!("index {at} is out of range for an array of length {length}"),
            )
        })
    }

    fn array(&mut self, entries: &'a [Expr], span: Span) -> Result<Item> {
        let entries: Vec<Item> =
            entries.iter().map(|entry| self.shared(entry)).collect::<Result<_>>()?;
        let inner = entries.first().map_or(0, Item::dimensions);
        if inner >= limits::DIMENSIONS || entries.iter().any(|entry| entry.dimensions() != inner) {
            let message = format!(
                "an array's entries must be alike, in at most {} dimensions",
                limits::DIMENSIONS
            );
            return Err(self.errors.report(span, message));
        }
        Ok(Item::Array(entries.into()))
    }

    fn sum(&mut self, links: &'a [Link]) -> Result<Value> {
        let (mut sum, mut outcome) = (Value::constant(ZERO), Ok(()));
        for link in links {
            match self.scalar(&link.operand) {
                Ok(value) if link.operator == Operator::Subtract => {
                    sum = self.out.graph.subtract(sum, value)
                }
                Ok(value) => self.out.graph.add(&mut sum, value),
                Err(reported) => outcome = Err(reported),
            }
        }
        outcome.map(|()| sum)
    }

    fn product(&mut self, links: &'a [Link]) -> Result<Value> {
        let mut factors = Vec::new();
        for link in links {
            let value = self.scalar(&link.operand)?;
            if link.operator == Operator::Multiply {
                factors.push(value);
                continue;
            }
            let left = self.out.graph.product(factors);
            factors = vec![if link.operator == Operator::Divide {
                let quotient = self.out.graph.quotient(left, value);
                self.defined(quotient, link.span)?
            } else {
                self.remainder(&left, &value, link.span)?
            }];
        }
        Ok(self.out.graph.product(factors))
    }

    /// Never negative, so that `x[(i - 1) % N]` wraps round.
    fn remainder(&mut self, a: &Value, b: &Value, span: Span) -> Result<Value> {
        let what = "each side of `%`";
        let remainder =
            self.whole_value(a, what, span)?.checked_rem_euclid(self.whole_value(b, what, span)?);
        self.defined(
            remainder.map(|n| Value::constant(Constant::Whole(n))).ok_or(Undefined::Certainly),
            span,
        )
    }

    fn reduce(&mut self, reduction: &'a Reduction) -> Result<Value> {
        let mut values = Vec::new();
        self.repeat(&reduction.index, &reduction.range, |this| {
            if reduction.filter.as_ref().map_or(Ok(true), |filter| this.decide(filter))? {
                values.push(this.scalar(&reduction.body)?);
            }
            Ok(())
        })?;
        if reduction.product {
            return Ok(self.out.graph.product(values));
        }
        let mut sum = Value::constant(ZERO);
        values.into_iter().for_each(|value| self.out.graph.add(&mut sum, value));
        Ok(sum)
    }

    /// Stops at the first turn with an error.
    pub(super) fn repeat(
        &mut self,
        index: &Name,
        range: &'a Range,
        mut body: impl FnMut(&mut Self) -> Result<()>,
    ) -> Result<()> {
        let (Some(start), Some(end)) = (&range.start, &range.end) else { return Err(Reported) };
        let (start, end) =
            (self.whole(start, "a loop's bound")?, self.whole(end, "a loop's bound")?);
        let end = end.saturating_add(range.inclusive.into());
        self.spend(
            usize::try_from(end.saturating_sub(start).max(0)).unwrap_or(usize::MAX),
            range.span,
        )?;
        (start..end).try_for_each(|turn| {
            self.bind(index, Binding::Item(Item::Scalar(Value::constant(Constant::Whole(turn)))));
            self.spend(0, range.span)?;
            body(self)
        })
    }

    fn call(&mut self, name: &Name, arguments: &'a [Expr]) -> Result<Item> {
        match name.meaning.get() {
            Some(Meaning::Function(builtin)) => {
                self.builtin(builtin, arguments, name.ident.span()).map(Item::Scalar)
            }
            Some(Meaning::Symbol(symbol))
                if let Binding::Function(function) = self.bindings[symbol] =>
            {
                // All are lowered before any is bound, since an argument may call the same function.
                let items: Vec<Item> = arguments
                    .iter()
                    .map(|argument| self.shared(argument))
                    .collect::<Result<_>>()?;
                for (parameter, item) in function.parameters.iter().zip(items) {
                    self.bind(parameter, Binding::Item(item));
                }
                self.item(&function.body)
            }
            _ => Err(Reported),
        }
    }

    /// The check has made sure of the number of arguments.
    fn builtin(&mut self, builtin: Builtin, arguments: &'a [Expr], span: Span) -> Result<Value> {
        let first = self.scalar(&arguments[0])?;
        let second = arguments
            .get(1)
            .map_or(Ok(Value::constant(Constant::Whole(2))), |second| self.scalar(second))?;
        self.apply(builtin, first, second, span)
    }

    fn apply(
        &mut self,
        builtin: Builtin,
        first: Value,
        second: Value,
        span: Span,
    ) -> Result<Value> {
        let result = match builtin {
            Builtin::Floor => return self.floor(&first, Constant::Whole(1), span),
            Builtin::Ceil => return self.floor(&first, MINUS_ONE, span),
            Builtin::Square | Builtin::Binary(Binary::Pow) => {
                return self.power(first, second, span);
            }
            Builtin::WholePower => {
                self.whole_value(&second, "the exponent of `powi`", span)?;
                return self.power(first, second, span);
            }
            Builtin::Unary(function) => self.out.graph.unary(function, first),
            Builtin::Binary(function) => self.out.graph.binary(function, first, second),
        };
        self.defined(result, span)
    }

    /// `sign * floor(sign * value)`.
    fn floor(&mut self, value: &Value, sign: Constant, span: Span) -> Result<Value> {
        let value = self.known(value, "the argument of `floor` or `ceil`", span)?;
        let constants = &mut self.out.graph.constants;
        let signed = constants.multiply(sign, value);
        match constants.floor(signed) {
            Some(floor) => Ok(Value::constant(constants.multiply(sign, floor))),
            None => Err(self
                .errors
                .report(span, "this is too close to an integer to round with certainty")),
        }
    }

    fn power(&mut self, base: Value, exponent: Value, span: Span) -> Result<Value> {
        let graph = &mut self.out.graph;
        let result = match exponent.as_constant() {
            Some(Constant::Whole(n)) if n.unsigned_abs() <= i32::MAX as u64 => {
                graph.whole_power(base, n as i32)
            }
            Some(constant) if !graph.constants.is_fractional(constant) => {
                // Whether it is an integer decides whether a negative base has a power.
                return Err(self.errors.report(
                    span,
                    if graph.constants.is_exact(constant) {
                        "an integer exponent must be below 2^31 in size"
                    } else {
                        "this exponent is within rounding error of an integer: write it exactly"
                    },
                ));
            }
            Some(constant) if graph.constants.enclosure(constant) == 0.5.into() => {
                graph.unary(Unary::Sqrt, base)
            }
            _ => graph.binary(Binary::Pow, base, exponent),
        };
        self.defined(result, span)
    }

    pub(super) fn choose<T>(&mut self, branches: &'a Branches<T>) -> Result<Option<&'a T>> {
        for (condition, body) in &branches.cases {
            if self.decide(condition)? {
                return Ok(Some(body));
            }
        }
        Ok(branches.otherwise.as_ref())
    }

    fn decide(&mut self, condition: &'a Expr) -> Result<bool> {
        self.depth += 1;
        let decision = match &condition.kind {
            Kind::Not(operand) => self.decide(operand).map(|holds| !holds),
            Kind::Compare(comparison, pair) => self.compare(*comparison, pair, condition.span),
            Kind::Logic(links) => {
                // The first operand with this value settles the chain.
                let settling = links[0].operator == Operator::Or;
                let mut decisions = links.iter().map(|link| self.decide(&link.operand));
                decisions
                    .find(|decision| !decision.is_ok_and(|holds| holds != settling))
                    .unwrap_or(Ok(!settling))
            }
            _ => Err(self.errors.report(condition.span, "expected a condition, such as `i != j`")),
        };
        self.depth -= 1;
        decision
    }

    fn compare(&mut self, comparison: Comparison, pair: &'a [Expr; 2], span: Span) -> Result<bool> {
        let (left, right) = (self.scalar(&pair[0])?, self.scalar(&pair[1])?);
        let what = "each side of a condition";
        let (left, right) =
            (self.known(&left, what, pair[0].span)?, self.known(&right, what, pair[1].span)?);
        let Some(order) = self.out.graph.constants.compare(left, right) else {
            return Err(self
                .errors
                .report(span, "these constants are too close to compare with certainty"));
        };
        Ok(match comparison {
            Comparison::Equal => order.is_eq(),
            Comparison::NotEqual => order.is_ne(),
            Comparison::Less => order.is_lt(),
            Comparison::LessOrEqual => order.is_le(),
            Comparison::Greater => order.is_gt(),
            Comparison::GreaterOrEqual => order.is_ge(),
        })
    }
}
