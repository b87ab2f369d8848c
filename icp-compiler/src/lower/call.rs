//! Lowers powers, and calls of built-in functions and of the user's own.

use super::algebra::{Folded, Mentions, Value};
use super::constant::Constant;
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

    /// The exponent if it is an integer. Whether it is decides whether a negative base has a power.
    fn integer_exponent(&mut self, exponent: &Item, place: Place) -> Result<Option<i32>> {
        let real = match exponent.parts() {
            [real] => real,
            [real, imaginary] if imaginary.is_zero() => real,
            _ => return Ok(None),
        };
        let constants = &self.out.graph.constants;
        match real.as_constant() {
            Some(Constant::Whole(n)) if n.unsigned_abs() <= i32::MAX as u64 => Ok(Some(n as i32)),
            Some(n) if !constants.is_fractional(n) && real.mentions == Mentions::Constants => {
                let large = "an integer exponent must be below 2^31 in size";
                let near = "this exponent is within rounding error of an integer: write it exactly";
                let is_large = constants.enclosure(n).mag() >= 2_f64.powi(31);
                self.refuse(place, if is_large { large } else { near })
            }
            _ => Ok(None),
        }
    }

    fn power(&mut self, base: Item, exponent: Item, place: Place) -> Result<Item> {
        let integer = self.integer_exponent(&exponent, place)?;
        if base.rank() + exponent.rank() > 0 {
            return self.array_power(&base, &exponent, integer, place);
        }
        self.spend(base.parts()[0].len() / 8 + exponent.parts()[0].len() / 8, place)?;
        let graph = &mut self.out.graph;
        let constant = if let Item::Real(value) = &exponent { value.as_constant() } else { None };
        let range = constant.map(|constant| graph.constants.enclosure(constant));
        let result = match (base, exponent, integer) {
            (Item::Real(base), _, Some(n)) => graph.whole_power(base, n).map(Item::Real),
            (Item::Real(base), _, _) if range == Some(0.5.into()) => {
                graph.unary(Unary::Sqrt, base).map(Item::Real)
            }
            (Item::Real(base), Item::Real(exponent), _) => {
                graph.binary(Binary::Pow, base, exponent).map(Item::Real)
            }
            (base, exponent, _) => {
                let (z, w) = (graph.complex(&base), graph.complex(&exponent));
                let power = match (integer, constant) {
                    (Some(n), _) => graph.complex_power(&z, n),
                    (_, Some(n)) if range.is_some_and(|n| n.inf() > 0.0) => {
                        graph.complex_root(&z, n)
                    }
                    _ => graph.logarithm(&z).and_then(|logarithm| {
                        let product = graph.complex_product(&w, &logarithm);
                        graph.exponential(&product)
                    }),
                };
                power.map(Item::from)
            }
        };
        self.defined(result, place)
    }

    fn array_power(
        &mut self,
        base: &Item,
        exponent: &Item,
        integer: Option<i32>,
        place: Place,
    ) -> Result<Item> {
        let is_square = base.as_matrix().is_some_and(|rows| rows.len() == rows[0].len());
        let advice = match integer.map(u32::try_from) {
            Some(Ok(n)) if is_square => return self.matrix_power(base, n, place),
            Some(Err(_)) if is_square => "for an inverse, multiply the other side by the matrix",
            _ if is_square => "a matrix takes a constant integer",
            _ if base.rank() == 1 && integer == Some(2) => {
                "write `dot(a, a)`, or `[a[i]^2 for i in 0..N]`"
            }
            _ => "add an index, as in `[0]`, or write `[… for i in 0..N]`",
        };
        let (base, exponent) = (base.describe(), exponent.describe());
        self.refuse(place, format!("cannot raise {base} to {exponent}: {advice}"))
    }
}
