//! Lowers powers, and calls of built-in functions and of the user's own.

use super::algebra::{Folded, Value};
use super::constant::Constant;
use super::{Binding, Item, Lowerer};
use crate::diagnostics::{Place, Reported, Result};
use crate::syntax::ast::{Builtin, Expr, Meaning, Name};
use icp_interval::{Binary, Unary};

impl<'a> Lowerer<'a, '_> {
    pub(super) fn call(&mut self, name: &Name, arguments: &'a [Expr], at: Place) -> Result<Item> {
        let function = match name.meaning.get() {
            Some(Meaning::Function(builtin)) => {
                return self.builtin(builtin, arguments, at).map(Item::Scalar);
            }
            Some(Meaning::Symbol(symbol))
                if let Binding::Function(own) = self.bindings[symbol as usize] =>
            {
                own
            }
            _ => return Err(Reported),
        };
        // All are lowered before any is bound, since an argument may call the same function.
        let items = self.all_shared(arguments)?;
        for (parameter, item) in function.parameters.iter().zip(&items) {
            self.bind(parameter, Binding::Item(item.clone()));
        }
        let result = self.item(&function.body)?;
        self.guard(result, &items, at)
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
        let second = match arguments.get(1) {
            Some(second) => self.scalar(second)?,
            None => Value::constant(Constant::Whole(2)),
        };
        if builtin == Builtin::WholePower {
            self.whole_value(&second, "the exponent of `powi`", place)?;
        }
        let result = match builtin {
            Builtin::Unary(function) if function.is_step() => self.step(function, first, place)?,
            Builtin::Unary(function) => self.out.graph.unary(function, first),
            Builtin::Square | Builtin::WholePower | Builtin::Binary(Binary::Pow) => {
                self.power(first, second, place)?
            }
            Builtin::Binary(function) => self.out.graph.binary(function, first, second),
        };
        self.defined(result, place)
    }

    fn step(&mut self, function: Unary, value: Value, place: Place) -> Result<Folded> {
        let graph = &mut self.out.graph;
        let Some(constant) = value.as_constant() else {
            let argument = graph.over_common_denominator(value);
            return Ok(graph.unary(function, argument));
        };
        let doubt = match function {
            Unary::Sign => "this is too close to zero to tell its sign with certainty",
            Unary::Round => "this is too close to a tie to round with certainty",
            _ => "this is too close to an integer to round with certainty",
        };
        let value = graph.constants.step(function, constant);
        value.map(Value::constant).map(Ok).ok_or_else(|| self.errors.report(place, doubt))
    }

    fn power(&mut self, base: Value, exponent: Value, place: Place) -> Result<Folded> {
        let graph = &mut self.out.graph;
        match exponent.as_constant().map(|n| (n, graph.constants.enclosure(n))) {
            Some((Constant::Whole(n), _)) if n.unsigned_abs() <= i32::MAX as u64 => {
                Ok(graph.whole_power(base, n as i32))
            }
            // Whether it is an integer decides whether a negative base has a power.
            Some((n, range)) if !graph.constants.is_fractional(n) => {
                let large = "an integer exponent must be below 2^31 in size";
                let near = "this exponent is within rounding error of an integer: write it exactly";
                self.refuse(place, if range.mag() >= 2_f64.powi(31) { large } else { near })
            }
            Some((_, range)) if range == 0.5.into() => Ok(graph.unary(Unary::Sqrt, base)),
            _ => Ok(graph.binary(Binary::Pow, base, exponent)),
        }
    }
}
