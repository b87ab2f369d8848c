//! Lowers expressions.

use super::algebra::Value;
use super::constant::{Constant, ONE, Undefined, ZERO};
use super::{Binding, Item, Lowerer};
use crate::diagnostics::{Place, Reported, Result};
use crate::limits;
use crate::syntax::ast::{
    self, Builtin, Expr, Floats, Kind, Link, Meaning, Name, Operator, Reduction,
};
use icp_interval::Binary;

impl<'a> Lowerer<'a, '_> {
    pub(super) fn item(&mut self, expression: &'a Expr) -> Result<Item> {
        self.spend(1, expression.place)?;
        if self.depth >= limits::CALL_NESTING {
            let message = format!(
                "nested more than {} deep once functions are expanded: name a part with `let`",
                limits::CALL_NESTING
            );
            return Err(self.give_up(expression.place, message));
        }
        self.depth += 1;
        let item = self.item_of_kind(expression);
        self.depth -= 1;
        item
    }

    fn item_of_kind(&mut self, expression: &'a Expr) -> Result<Item> {
        let place = expression.place;
        let value = match &expression.kind {
            Kind::Name(name) => return self.named(name),
            Kind::Index(pair) => return self.entry(&pair[0], &pair[1]),
            Kind::Array(entries) => return self.array(entries, place),
            Kind::Call(name, arguments) => return self.call(name, arguments, place),
            Kind::If(branches) => return self.chosen(branches, place),
            Kind::Block(bindings, value) => return self.value_block(bindings, value),
            Kind::Floats(floats) => return Ok(self.floats(floats)),
            Kind::Integer(n) => Ok(Value::constant(Constant::Whole(*n))),
            Kind::Decimal(decimal) => {
                Ok(Value::constant(self.out.graph.constants.decimal(decimal)))
            }
            Kind::Negate(operand) => self.scalar(operand).map(|value| self.out.graph.negate(value)),
            Kind::Sum(links) => self.sum(links),
            Kind::Product(links) => self.product(links),
            Kind::Power(pair) => self.builtin(Builtin::Binary(Binary::Pow), &pair[..], place),
            Kind::Reduce(reduction) => self.reduce(reduction),
            Kind::Compare(..)
            | Kind::Logic(_)
            | Kind::Not(_)
            | Kind::Within(_)
            | Kind::Count(_) => {
                Err(self.errors.report(place, "expected a number, found a condition"))
            }
        };
        value.map(Item::Scalar)
    }

    pub(super) fn scalar(&mut self, expression: &'a Expr) -> Result<Value> {
        match self.item(expression)? {
            Item::Scalar(value) => self.spend(value.len() / 8, expression.place).map(|()| value),
            Item::Array { .. } => Err(self
                .errors
                .report(expression.place, "this is an array: add an index, as in `[0]`")),
        }
    }

    /// An item that may be used many times.
    pub(super) fn shared(&mut self, expression: &'a Expr) -> Result<Item> {
        self.item(expression).map(|item| self.share(item))
    }

    pub(super) fn share(&mut self, item: Item) -> Item {
        match item {
            Item::Scalar(value) => Item::Scalar(self.out.graph.share(value)),
            array => array,
        }
    }

    pub(super) fn binding(&mut self, binding: &'a ast::Binding) -> Result<()> {
        let item = self.shared(&binding.value);
        self.bind_item(&binding.name, item)
    }

    fn value_block(&mut self, bindings: &'a [ast::Binding], value: &'a Expr) -> Result<Item> {
        let mut items = Vec::new();
        for binding in bindings {
            let item = self.shared(&binding.value)?;
            self.bind(&binding.name, Binding::Item(item.clone()));
            items.push(item);
        }
        let result = self.item(value)?;
        self.guard(result, &items, value.place)
    }

    pub(super) fn known(&mut self, value: &Value, what: &str, place: Place) -> Result<Constant> {
        value.as_constant().ok_or_else(|| {
            self.errors.report(
                place,
                format!("{what} must be a constant, free of variables and parameters"),
            )
        })
    }

    pub(super) fn whole_value(&mut self, value: &Value, what: &str, place: Place) -> Result<i64> {
        match self.known(value, what, place)? {
            Constant::Whole(n) => Ok(n),
            Constant::Pooled(_) => Err(self.errors.report(
                place,
                format!("{what} must be an integer below 2^63: round a fraction with `floor(…)`"),
            )),
        }
    }

    pub(super) fn whole(&mut self, expression: &'a Expr, what: &str) -> Result<i64> {
        let value = self.scalar(expression)?;
        self.whole_value(&value, what, expression.place)
    }

    pub(super) fn defined(
        &mut self,
        result: std::result::Result<Value, Undefined>,
        place: Place,
    ) -> Result<Value> {
        result.map_err(|undefined| {
            self.errors.report(place, match undefined {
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
        let item = self.item(array)?;
        let Item::Array { entries, .. } = &item else {
            let message = "remove this index: what it follows is not an array";
            return Err(self.errors.report(index.place, message));
        };
        let at = self.scalar(index)?;
        let entry = match at.as_constant() {
            Some(_) => self.entry_at(entries, &at, index.place)?,
            None => self.look_up(entries, at, index.place)?,
        };
        match array.kind {
            // A named array is a name for each entry, and the others are not part of this use.
            Kind::Name(_) | Kind::Index(_) => Ok(entry),
            _ => self.guard(entry, &[item], array.place),
        }
    }

    fn entry_at(&mut self, entries: &[Item], index: &Value, place: Place) -> Result<Item> {
        let (at, length) = (self.whole_value(index, "an index", place)?, entries.len());
        usize::try_from(at).ok().and_then(|at| entries.get(at)).cloned().ok_or_else(|| {
            let message = format!("index {at} is out of range for an array of length {length}");
            self.errors.report(place, message)
        })
    }

    fn array(&mut self, entries: &'a [Expr], place: Place) -> Result<Item> {
        let entries: Vec<Item> =
            entries.iter().map(|entry| self.shared(entry)).collect::<Result<_>>()?;
        let inner = entries.first().map_or(0, Item::rank);
        if inner >= limits::DIMENSIONS || entries.iter().any(|entry| entry.rank() != inner) {
            let message = format!(
                "an array's entries must be alike, in at most {} dimensions",
                limits::DIMENSIONS
            );
            return Err(self.errors.report(place, message));
        }
        Ok(Item::array(entries, &self.out.graph))
    }

    fn floats(&mut self, Floats { dimensions, values }: &Floats) -> Item {
        let mut values = values.iter();
        Item::build(dimensions, &mut || {
            let value = values.next().expect("the values fill the dimensions");
            Value::constant(self.out.graph.constants.float(*value))
        })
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
            let place = links[0].operand.place.to(link.operand.place);
            let left = self.out.graph.product(factors);
            factors = vec![if link.operator == Operator::Divide {
                let quotient = self.out.graph.quotient(left, value);
                self.defined(quotient, place)?
            } else {
                self.remainder(&left, &value, place)?
            }];
        }
        Ok(self.out.graph.product(factors))
    }

    /// Never negative, so that `x[(i - 1) % N]` wraps round.
    fn remainder(&mut self, a: &Value, b: &Value, place: Place) -> Result<Value> {
        let what = "each side of `%`";
        let remainder =
            self.whole_value(a, what, place)?.checked_rem_euclid(self.whole_value(b, what, place)?);
        self.defined(
            remainder.map(|n| Value::constant(Constant::Whole(n))).ok_or(Undefined::Certainly),
            place,
        )
    }

    fn reduce(&mut self, reduction: &'a Reduction) -> Result<Value> {
        let mut values = Vec::new();
        let neutral = if reduction.product { ONE } else { ZERO };
        self.turns(&reduction.over, |this, filter| {
            let value = this.scalar(&reduction.over.body)?;
            let negation = this.out.graph.negation(filter);
            this.check_size(negation, reduction.over.body.place)?;
            values.push(this.out.graph.choice(filter, [value, Value::constant(neutral)]));
            Ok(())
        })?;
        if reduction.product {
            return Ok(self.out.graph.product(values));
        }
        let mut sum = Value::constant(ZERO);
        values.into_iter().for_each(|value| self.out.graph.add(&mut sum, value));
        Ok(sum)
    }
}
