//! Lowers `^`, on reals, complex numbers and matrices.

use super::constant::Constant;
use super::value::Mentions;
use super::{Item, Lowerer};
use crate::diagnostics::{Place, Result};
use icp_interval::{Binary, Unary};

impl Lowerer<'_, '_> {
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

    pub(super) fn power(&mut self, base: Item, exponent: Item, place: Place) -> Result<Item> {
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
