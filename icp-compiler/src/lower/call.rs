//! Lowers powers, and calls of built-in functions and of the user's own.

use super::algebra::Value;
use super::constant::Constant;
use super::{Binding, Item, Lowerer};
use crate::diagnostics::{Place, Reported, Result};
use crate::syntax::ast::{Builtin, Expr, Meaning, Name};
use icp_interval::{Binary, Unary};

impl<'a> Lowerer<'a, '_> {
    pub(super) fn call(
        &mut self,
        name: &Name,
        arguments: &'a [Expr],
        place: Place,
    ) -> Result<Item> {
        match name.meaning.get() {
            Some(Meaning::Function(builtin)) => {
                self.builtin(builtin, arguments, place).map(Item::Scalar)
            }
            Some(Meaning::Symbol(symbol))
                if let Binding::Function(function) = self.bindings[symbol] =>
            {
                // All are lowered before any is bound, since an argument may call the same function.
                let items: Vec<Item> = arguments
                    .iter()
                    .map(|argument| self.shared(argument))
                    .collect::<Result<_>>()?;
                for (parameter, item) in function.parameters.iter().zip(&items) {
                    self.bind(parameter, Binding::Item(item.clone()));
                }
                let result = self.item(&function.body)?;
                self.guard(result, &items, place)
            }
            _ => Err(Reported),
        }
    }

    /// The check has made sure of the number of arguments. A second that is lacking is the exponent
    /// of `sqr`, which the other functions of one argument ignore.
    pub(super) fn builtin(
        &mut self,
        builtin: Builtin,
        arguments: &'a [Expr],
        place: Place,
    ) -> Result<Value> {
        let first = self.scalar(&arguments[0])?;
        let second = arguments
            .get(1)
            .map_or(Ok(Value::constant(Constant::Whole(2))), |second| self.scalar(second))?;
        self.apply(builtin, first, second, place)
    }

    fn apply(
        &mut self,
        builtin: Builtin,
        first: Value,
        second: Value,
        place: Place,
    ) -> Result<Value> {
        let result = match builtin {
            Builtin::Unary(function) if function.is_step() => {
                return self.step(function, first, place);
            }
            Builtin::Square | Builtin::Binary(Binary::Pow) => {
                return self.power(first, second, place);
            }
            Builtin::WholePower => {
                self.whole_value(&second, "the exponent of `powi`", place)?;
                return self.power(first, second, place);
            }
            Builtin::Unary(function) => self.out.graph.unary(function, first),
            Builtin::Binary(function) => self.out.graph.binary(function, first, second),
        };
        self.defined(result, place)
    }

    fn step(&mut self, function: Unary, value: Value, place: Place) -> Result<Value> {
        let graph = &mut self.out.graph;
        let Some(constant) = value.as_constant() else {
            let argument = graph.over_common_denominator(value);
            let result = graph.unary(function, argument);
            return self.defined(result, place);
        };
        let doubt = match function {
            Unary::Sign => "this is too close to zero to tell its sign with certainty",
            Unary::Round => "this is too close to a tie to round with certainty",
            _ => "this is too close to an integer to round with certainty",
        };
        let value = graph.constants.step(function, constant);
        value.map(Value::constant).ok_or_else(|| self.errors.report(place, doubt))
    }

    fn power(&mut self, base: Value, exponent: Value, place: Place) -> Result<Value> {
        let graph = &mut self.out.graph;
        let result = match exponent.as_constant() {
            Some(Constant::Whole(n)) if n.unsigned_abs() <= i32::MAX as u64 => {
                graph.whole_power(base, n as i32)
            }
            Some(constant) if !graph.constants.is_fractional(constant) => {
                // Whether it is an integer decides whether a negative base has a power.
                return Err(self.errors.report(
                    place,
                    if graph.constants.enclosure(constant).mag() >= 2_f64.powi(31) {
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
        self.defined(result, place)
    }
}
