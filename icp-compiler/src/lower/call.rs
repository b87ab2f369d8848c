//! Lowers calls of built-in functions and of the user's own.

use super::constant::Constant;
use super::value::{Folded, Mentions, Value};
use super::{Binding, Item, Lowerer};
use crate::diagnostics::{Place, Reported, Result};
use crate::syntax::ast::{Builtin, Expr, Meaning, Name, Part};
use icp_interval::{Binary, Unary};

impl<'a> Lowerer<'a, '_> {
    pub(super) fn call(&mut self, name: &Name, arguments: &'a [Expr], at: Place) -> Result<Item> {
        if let Some(Meaning::Function(builtin)) = name.meaning.get() {
            return self.builtin(builtin, arguments, at);
        }
        let binding = &self.bindings[name.symbol().ok_or(Reported)?];
        let &Binding::Function(function) = binding else { return Err(Reported) };
        // All are lowered before any is bound, since an argument may call the same function.
        let items = self.all_shared(arguments)?;
        for (parameter, item) in function.parameters.iter().zip(&items) {
            self.bind(parameter, Binding::Item(item.clone()));
        }
        let result = self.item(&function.body)?;
        self.guard(result, &items, at)
    }

    /// The check has made sure of the number of arguments.
    pub(super) fn builtin(
        &mut self,
        builtin: Builtin,
        arguments: &'a [Expr],
        place: Place,
    ) -> Result<Item> {
        let first = &arguments[0];
        match builtin {
            Builtin::Unary(function) => {
                let item = self.item(first)?;
                self.unary(function, item, [first.place, place])
            }
            Builtin::Square => {
                let base = self.item(first)?;
                self.power(base, Constant::Whole(2).into(), place)
            }
            Builtin::WholePower | Builtin::Binary(Binary::Pow) => {
                let (base, exponent) = (self.item(first)?, self.item(&arguments[1])?);
                if builtin == Builtin::WholePower {
                    let exponent = self.real(exponent.clone(), arguments[1].place)?;
                    self.whole_value(&exponent, "the exponent of `powi`", place)?;
                }
                self.power(base, exponent, place)
            }
            Builtin::Binary(function) => {
                let (a, b) = (self.scalar(first)?, self.scalar(&arguments[1])?);
                let value = self.out.graph.binary(function, a, b);
                self.defined(value.map(Item::Real), place)
            }
            Builtin::Part(part) => {
                let item = self.shared(first)?;
                self.map(&item, place, &mut |this, number| this.part(part, number, place))
            }
            Builtin::Matrix(function) => {
                let items = self.all_shared(arguments)?;
                self.matrix_function(function, &items, place)
            }
            Builtin::Derivative => {
                let (item, by) = (self.item(first)?, self.item(&arguments[1])?);
                self.derivative(&item, &by, [arguments[1].place, place])
            }
        }
    }

    /// A function of a number, or of each entry of a vector. `places` are those of the argument and
    /// of the call.
    fn unary(&mut self, function: Unary, item: Item, places: [Place; 2]) -> Result<Item> {
        let [argument, place] = places;
        match &item {
            // `exp` and `sqrt` of a matrix have another meaning, which is not this one.
            Item::Array(_) if function == Unary::Abs || item.rank() == 1 => {
                let mut apply =
                    |this: &mut Self, entry: &Item| this.unary(function, entry.clone(), places);
                return self.map(&item, place, &mut apply);
            }
            Item::Complex(_) if function == Unary::Abs => return self.norm(&item, place),
            Item::Complex(z) => {
                if let Some(value) = self.out.graph.complex_unary(function, z) {
                    return self.defined(value.map(Item::from), place);
                }
            }
            _ => {}
        }
        let value = self.real(item, argument)?;
        let result = match function.is_step() {
            true => self.step(function, value, place)?,
            false => self.out.graph.unary(function, value),
        };
        self.defined(result.map(Item::Real), place)
    }

    fn part(&mut self, part: Part, number: &Item, place: Place) -> Result<Item> {
        let graph = &mut self.out.graph;
        let z = graph.complex(number);
        let value = match part {
            Part::Conjugate if matches!(number, Item::Real(_)) => return Ok(number.clone()),
            Part::Conjugate => return Ok(graph.conjugate(&z).into()),
            Part::Argument => graph.argument(&z),
            Part::Real => Ok(z.parts[0].clone()),
            Part::Imaginary => Ok(z.parts[1].clone()),
        };
        let value = self.defined(value, place)?;
        self.guard(Item::Real(value), std::slice::from_ref(number), place)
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
        match graph.constants.step(function, constant) {
            Some(step) => Ok(Ok(Value::constant_from(step, value.mentions))),
            None if value.mentions == Mentions::Cancelled => Ok(graph.unary(function, value)),
            None => self.refuse(place, doubt),
        }
    }
}
