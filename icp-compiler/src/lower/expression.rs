//! Lowers expressions.

use super::algebra::{Folded, Value};
use super::constant::{Constant, ONE, Undefined, ZERO};
use super::{Binding, Item, Lowerer};
use crate::diagnostics::{Place, Reported, Result};
use crate::limits::{CALL_NESTING, DATA, DIMENSIONS};
use crate::syntax::ast::{self, Builtin, Expr, Floats, Kind, Link, Loop, Meaning, Name, Operator};
use icp_interval::Binary;

/// How many entries an array spells out, in all its dimensions.
fn written_entries(entries: &[Expr]) -> usize {
    let count = |entry: &Expr| {
        if let Kind::Array(inner) = &entry.kind { written_entries(inner) } else { 1 }
    };
    entries.iter().map(count).sum()
}

impl<'a> Lowerer<'a, '_> {
    pub(super) fn item(&mut self, expression: &'a Expr) -> Result<Item> {
        self.spend(1, expression.place)?;
        if self.depth >= CALL_NESTING {
            let message = format!(
                "nested more than {CALL_NESTING} deep once functions are expanded: name a part with `let`"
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
            Kind::Call(call) => return self.call(&call.0, &call.1, place),
            Kind::If(branches) => return self.chosen(branches, place),
            Kind::Block(block) => return self.value_block(&block.0, &block.1),
            Kind::Floats(floats) => return Ok(self.floats(floats)),
            Kind::Integer(n) => Ok(Value::constant(Constant::Whole(*n))),
            Kind::Decimal(decimal) => {
                Ok(Value::constant(self.out.graph.constants.decimal(decimal)))
            }
            Kind::Negate(operand) => self.scalar(operand).map(|value| self.out.graph.negate(value)),
            Kind::Sum(links) => self.sum(links),
            Kind::Product(links) => self.product(links),
            Kind::Power(pair) => self.builtin(Builtin::Binary(Binary::Pow), &pair[..], place),
            Kind::Reduce(operator, over) => self.reduce(*operator, over),
            Kind::Compare(..)
            | Kind::Logic(_)
            | Kind::Not(_)
            | Kind::Within(..)
            | Kind::Count(..) => self.refuse(place, "expected a number, found a condition"),
        };
        value.map(Item::Scalar)
    }

    pub(super) fn scalar(&mut self, expression: &'a Expr) -> Result<Value> {
        match self.item(expression)? {
            Item::Scalar(value) => self.spend(value.len() / 8, expression.place).map(|()| value),
            Item::Array { .. } => {
                self.refuse(expression.place, "this is an array: add an index, as in `[0]`")
            }
        }
    }

    /// An item that may be used many times.
    pub(super) fn shared(&mut self, expression: &'a Expr) -> Result<Item> {
        self.item(expression).map(|item| self.share(item))
    }

    pub(super) fn all_shared(&mut self, expressions: &'a [Expr]) -> Result<Vec<Item>> {
        let mut items = Vec::with_capacity(expressions.len());
        expressions.iter().try_for_each(|own| self.shared(own).map(|item| items.push(item)))?;
        Ok(items)
    }

    pub(super) fn share(&mut self, item: Item) -> Item {
        match item {
            Item::Scalar(value) => Item::Scalar(self.out.graph.share(value)),
            array => array,
        }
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

    pub(super) fn whole_value(&mut self, value: &Value, what: &str, place: Place) -> Result<i64> {
        let wanted = match value.only_value() {
            Some(Constant::Whole(n)) => return Ok(n),
            Some(_) => "an integer below 2^63: round a fraction with `floor(…)`",
            None => "a constant, free of variables and parameters",
        };
        self.refuse(place, format!("{what} must be {wanted}"))
    }

    pub(super) fn whole(&mut self, expression: &'a Expr, what: &str) -> Result<i64> {
        let value = self.scalar(expression)?;
        self.whole_value(&value, what, expression.place)
    }

    pub(super) fn defined(&mut self, result: Folded, place: Place) -> Result<Value> {
        result.map_err(|undefined| {
            self.errors.report(place, match undefined {
                Undefined::Certainly => "this constant is undefined: a division by zero, or an argument outside its function's domain",
                Undefined::Possibly => "this constant may be undefined: it is within rounding error of a pole or the edge of a domain",
            })
        })
    }

    fn named(&mut self, name: &Name) -> Result<Item> {
        match name.meaning.get() {
            Some(Meaning::Symbol(symbol))
                if let Binding::Item(item) = &self.bindings[symbol as usize] =>
            {
                Ok(item.clone())
            }
            Some(Meaning::Constant(named)) => {
                Ok(Item::Scalar(Value::constant(self.out.graph.constants.named(named.enclosure()))))
            }
            _ => Err(Reported),
        }
    }

    fn entry(&mut self, array: &'a Expr, index: &'a Expr) -> Result<Item> {
        let item = self.item(array)?;
        let Item::Array { entries, .. } = &item else {
            let message = "remove this index: what it follows is not an array";
            return self.refuse(index.place, message);
        };
        let at = self.scalar(index)?;
        let entry = if at.only_value().is_some() {
            let (at, length) = (self.whole_value(&at, "an index", index.place)?, entries.len());
            let message = || format!("index {at} is out of range for an array of length {length}");
            let entry = usize::try_from(at).ok().and_then(|at| entries.get(at));
            entry.ok_or_else(|| self.errors.report(index.place, message()))?.clone()
        } else {
            self.look_up(entries, at, index.place)?
        };
        match array.kind {
            // A named array is a name for each entry, and the others are not part of this use.
            Kind::Name(_) | Kind::Index(_) => Ok(entry),
            _ => self.guard(entry, &[item], array.place),
        }
    }

    fn array(&mut self, entries: &'a [Expr], place: Place) -> Result<Item> {
        if written_entries(entries) > DATA {
            let message = format!("this array is too large: the limit is {DATA} entries");
            return Err(self.give_up(place, message));
        }
        let entries = self.all_shared(entries)?;
        let inner = entries.first().map_or(0, Item::rank);
        if inner >= DIMENSIONS || entries.iter().any(|entry| entry.rank() != inner) {
            let message =
                format!("an array's entries must be alike, in at most {DIMENSIONS} dimensions");
            return self.refuse(place, message);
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
        for (operator, operand) in links {
            match self.scalar(operand) {
                Ok(value) if *operator == Operator::Subtract => {
                    sum = self.out.graph.subtract(sum, value)
                }
                Ok(value) => sum = self.out.graph.add(sum, value),
                Err(reported) => outcome = Err(reported),
            }
        }
        outcome.map(|()| sum)
    }

    fn product(&mut self, links: &'a [Link]) -> Result<Value> {
        let mut factors = Vec::new();
        for (operator, operand) in links {
            let value = self.scalar(operand)?;
            if *operator == Operator::Multiply {
                factors.push(value);
                continue;
            }
            let place = links[0].1.place.to(operand.place);
            let left = self.out.graph.product(factors);
            factors = vec![if *operator == Operator::Divide {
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
        let (a, b) = (self.whole_value(a, what, place)?, self.whole_value(b, what, place)?);
        let remainder = a.checked_rem_euclid(b).map(Constant::Whole).map(Value::constant);
        self.defined(remainder.ok_or(Undefined::Certainly), place)
    }

    fn reduce(&mut self, operator: Operator, over: &'a Loop<Expr>) -> Result<Value> {
        let mut values = Vec::new();
        let neutral = if operator == Operator::Multiply { ONE } else { ZERO };
        self.turns(over, |this, filter| {
            let value = this.scalar(&over.body)?;
            let negation = this.out.graph.negation(filter);
            this.check_size(negation, over.body.place)?;
            values.push(this.out.graph.choice(filter, [value, Value::constant(neutral)]));
            Ok(())
        })?;
        if operator == Operator::Multiply {
            return Ok(self.out.graph.product(values));
        }
        Ok(values.into_iter().fold(Value::constant(ZERO), |sum, x| self.out.graph.add(sum, x)))
    }
}
