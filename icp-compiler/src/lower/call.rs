//! Lowers powers, and calls of built-in functions and of the user's own.

use super::algebra::Value;
use super::constant::{Constant, MINUS_ONE};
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

    /// The check has made sure of the number of arguments.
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
            Builtin::Floor => return self.floor(&first, Constant::Whole(1), place),
            Builtin::Ceil => return self.floor(&first, MINUS_ONE, place),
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

    /// `sign * floor(sign * value)`.
    fn floor(&mut self, value: &Value, sign: Constant, place: Place) -> Result<Value> {
        let value = self.known(value, "the argument of `floor` or `ceil`", place)?;
        let constants = &mut self.out.graph.constants;
        let signed = constants.multiply(sign, value);
        match constants.floor(signed) {
            Some(floor) => Ok(Value::constant(constants.multiply(sign, floor))),
            None => Err(self
                .errors
                .report(place, "this is too close to an integer to round with certainty")),
        }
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
