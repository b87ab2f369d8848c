//! Lowers expressions.

use super::clause::{ClauseId, TRUE};
use super::complex::Complex;
use super::constant::{Constant, ONE, Undefined, ZERO};
use super::value::Value;
use super::{Binding, Item, Lowerer};
use crate::diagnostics::{Place, Reported, Result};
use crate::limits::{CALL_NESTING, DATA, DIMENSIONS};
use crate::syntax::ast::{Builtin, Expr, Floats, Kind, Link, Loop, Meaning, Name, Operator};
use icp_interval::Binary;

/// How many entries an array spells out, in all its dimensions.
fn written_entries(entries: &[Expr]) -> usize {
    let count = |entry: &Expr| {
        if let Kind::Array(inner) = &entry.kind { written_entries(inner) } else { 1 }
    };
    entries.iter().map(count).sum()
}

/// A sum so far. The reals are added up as they come, and the other items at the end.
struct Addends {
    reals: Value,
    others: Vec<Item>,
}

impl Addends {
    const NONE: Self = Self { reals: Value::ZERO, others: Vec::new() };
}

/// A product so far. The reals commute with everything, and are multiplied together at the end.
#[derive(Default)]
struct Factors {
    reals: Vec<Value>,
    others: Option<Item>,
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
        match &expression.kind {
            Kind::Name(name) => self.named(name),
            Kind::Index(pair) => self.entry(&pair[0], &pair[1]),
            Kind::Array(entries) => self.array(entries, place),
            Kind::Comprehension(over) => self.comprehension(over, place),
            Kind::Call(call) => self.call(&call.0, &call.1, place),
            Kind::If(branches) => self.chosen(branches, place),
            Kind::Block(block) => self.value_block(&block.0, &block.1),
            Kind::Floats(floats) => Ok(self.floats(floats)),
            Kind::Integer(n) => Ok(Constant::Whole(*n).into()),
            Kind::Decimal(decimal) => Ok(self.out.graph.constants.decimal(decimal).into()),
            Kind::Negate(operand) => self.item(operand).and_then(|item| self.negated(item, place)),
            Kind::Sum(links) => self.sum(links, place),
            Kind::Product(links) => self.product(links),
            Kind::Power(pair) => self.builtin(Builtin::Binary(Binary::Pow), &pair[..], place),
            Kind::Reduce(operator, over) => self.reduce(*operator, over, place),
            Kind::Compare(..)
            | Kind::Near(_)
            | Kind::Logic(_)
            | Kind::Not(_)
            | Kind::InRange(..)
            | Kind::Count(..) => self.refuse(place, "expected a number, found a condition"),
        }
    }

    pub(super) fn scalar(&mut self, expression: &'a Expr) -> Result<Value> {
        self.item(expression).and_then(|item| self.real(item, expression.place))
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

    /// Complex numbers and the entries of arrays are cheap to copy already.
    pub(super) fn share(&mut self, item: Item) -> Item {
        match item {
            Item::Real(value) => Item::Real(self.out.graph.share(value)),
            other => other,
        }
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

    pub(super) fn defined<T>(
        &mut self,
        result: std::result::Result<T, Undefined>,
        place: Place,
    ) -> Result<T> {
        result.map_err(|undefined| {
            self.errors.report(place, match undefined {
                Undefined::Certainly => "this constant is undefined: a division by zero, or an argument outside its function's domain",
                Undefined::Possibly => "this constant may be undefined: it is within rounding error of a pole or the edge of a domain",
            })
        })
    }

    pub(super) fn named(&mut self, name: &Name) -> Result<Item> {
        match name.meaning.get() {
            Some(Meaning::Symbol(symbol)) => match &self.bindings[symbol as usize] {
                Binding::Item(item) => Ok(item.clone()),
                _ => Err(Reported),
            },
            Some(Meaning::Constant(named)) => Ok(self.out.graph.constants.named(named).into()),
            Some(Meaning::ImaginaryUnit) => Ok(Complex::constant(ZERO, ONE).into()),
            _ => Err(Reported),
        }
    }

    /// The position in an array that a constant index stands for.
    pub(super) fn position(&mut self, array: &Item, index: &Value, place: Place) -> Result<usize> {
        let Some(length) = array.entries().map(<[Item]>::len) else {
            return self.refuse(place, "remove this index: what it follows is not an array");
        };
        let at = self.whole_value(index, "an index", place)?;
        let message = || format!("index {at} is out of range for an array of length {length}");
        let position = usize::try_from(at).ok().filter(|&at| at < length);
        position.ok_or_else(|| self.errors.report(place, message()))
    }

    fn entry(&mut self, array: &'a Expr, index: &'a Expr) -> Result<Item> {
        let (item, at) = (self.item(array)?, self.scalar(index)?);
        let entry = match item.entries() {
            Some(entries) if at.only_value().is_none() => self.look_up(entries, at, index.place)?,
            entries => {
                let position = self.position(&item, &at, index.place)?;
                entries.ok_or(Reported)?[position].clone()
            }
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
        self.all_shared(entries).and_then(|entries| self.array_of(entries, place))
    }

    fn comprehension(&mut self, over: &'a Loop<Expr>, place: Place) -> Result<Item> {
        let mut entries = Vec::new();
        self.iterate(over, |this, filter| {
            if filter != TRUE {
                let message = "an array's length is constant, so its `if` must be too";
                return this.refuse(place, message);
            }
            this.shared(&over.body).map(|entry| entries.push(entry))
        })?;
        self.array_of(entries, place)
    }

    pub(super) fn array_of(&mut self, entries: Vec<Item>, place: Place) -> Result<Item> {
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
            self.out.graph.constants.float(*value).into()
        })
    }

    fn sum(&mut self, links: &'a [Link], place: Place) -> Result<Item> {
        let (mut addends, mut outcome) = (Addends::NONE, Ok(()));
        for (operator, operand) in links {
            let addend = self.item(operand).and_then(|item| match operator {
                Operator::Subtract => self.negated(item, operand.place),
                _ => Ok(item),
            });
            outcome =
                addend.and_then(|own| self.add_to(&mut addends, own, operand.place)).and(outcome);
        }
        outcome.and_then(|()| self.add_up(addends, place))
    }

    fn add_to(
        &mut self,
        Addends { reals, others }: &mut Addends,
        item: Item,
        place: Place,
    ) -> Result<()> {
        if let Item::Real(_) = item {
            let value = self.real(item, place)?;
            *reals = self.out.graph.add(std::mem::replace(reals, Value::ZERO), value);
        } else {
            others.push(item);
        }
        Ok(())
    }

    fn add_up(&mut self, Addends { reals, others }: Addends, place: Place) -> Result<Item> {
        match Item::Real(reals) {
            reals if others.is_empty() => Ok(reals),
            reals => self.total(&Vec::from_iter(others.iter().chain([&reals])), place),
        }
    }

    fn product(&mut self, links: &'a [Link]) -> Result<Item> {
        let (mut factors, mut place) = (Factors::default(), links[0].1.place);
        for (operator, operand) in links {
            let mut item = self.item(operand)?;
            place = place.to(operand.place);
            if *operator != Operator::Multiply {
                let left = self.multiply_out(std::mem::take(&mut factors), place)?;
                item = if *operator == Operator::Divide {
                    self.divide(&left, &item, place)?
                } else {
                    let (left, right) = (self.real(left, place)?, self.real(item, operand.place)?);
                    Item::Real(self.remainder(&left, &right, place)?)
                };
            }
            self.multiply_into(&mut factors, item, place)?;
        }
        self.multiply_out(factors, place)
    }

    fn multiply_into(&mut self, factors: &mut Factors, item: Item, place: Place) -> Result<()> {
        match (item, &factors.others) {
            (real @ Item::Real(_), _) => factors.reals.push(self.real(real, place)?),
            (item, Some(left)) => factors.others = Some(self.multiply(left, &item, place)?),
            (item, None) => factors.others = Some(item),
        }
        Ok(())
    }

    fn multiply_out(&mut self, Factors { reals, others }: Factors, place: Place) -> Result<Item> {
        match others {
            Some(others) if reals.is_empty() => Ok(others),
            Some(others) => {
                let real = self.out.graph.product(reals);
                let real = self.share(Item::Real(real));
                self.multiply(&real, &others, place)
            }
            None => Ok(Item::Real(self.out.graph.product(reals))),
        }
    }

    /// Never negative, so that `x[(i - 1) % N]` wraps round.
    fn remainder(&mut self, a: &Value, b: &Value, place: Place) -> Result<Value> {
        let what = "each side of `%`";
        let (a, b) = (self.whole_value(a, what, place)?, self.whole_value(b, what, place)?);
        let remainder = a.checked_rem_euclid(b).map(Constant::Whole).map(Value::constant);
        self.defined(remainder.ok_or(Undefined::Certainly), place)
    }

    fn reduce(&mut self, operator: Operator, over: &'a Loop<Expr>, place: Place) -> Result<Item> {
        let (mut factors, mut addends) = (Factors::default(), Addends::NONE);
        self.iterate(over, |this, filter| {
            let item = this.item(&over.body)?;
            let item = this.filtered(operator, filter, item, over.body.place)?;
            match operator {
                Operator::Multiply => this.multiply_into(&mut factors, item, place),
                _ => this.add_to(&mut addends, item, place),
            }
        })?;
        match operator {
            Operator::Multiply => self.multiply_out(factors, place),
            _ => self.add_up(addends, place),
        }
    }

    /// The item where a filter holds, and elsewhere one that the operator ignores.
    fn filtered(
        &mut self,
        operator: Operator,
        filter: ClauseId,
        item: Item,
        place: Place,
    ) -> Result<Item> {
        if filter == TRUE {
            return Ok(item);
        }
        let negation = self.out.graph.negation(filter);
        self.check_size(negation, place)?;
        let neutral = match (operator, &item.shape()[..]) {
            (Operator::Multiply, &[size, _]) => self.identity(size, place)?,
            (Operator::Multiply, _) => ONE.into(),
            _ => self.map(&item, place, &mut |_, _| Ok(ZERO.into()))?,
        };
        self.choose(filter, [&item, &neutral], place)
    }
}
