//! The partial derivatives of each vertex, as values of the graph.
//!
//! The table of `icp-interval` encloses slopes, and spans them at a kink. These are the derivatives
//! themselves, so each is undefined where its function has none.

use super::constant::{Constant, MINUS_ONE, ONE, Undefined, ZERO};
use super::graph::{Graph, Id, Vertex};
use super::value::{Folded, Value};
use crate::syntax::ast::Named;
use icp_interval::{Binary, Unary};

fn whole(n: i64) -> Value {
    Value::constant(Constant::Whole(n))
}

impl Graph {
    /// Whether its form shows it to be zero wherever it is defined, as that of `0 * ln(x)` does.
    pub(super) fn vanishes(&self, id: Id) -> bool {
        let is_zero = |id: Id| *self[id].vertex == Vertex::Constant(ZERO);
        let has_zero = |id: Id| self.powers(id).any(|(base, _)| is_zero(base));
        match &*self[id].vertex {
            Vertex::Sum(ZERO, addends) => addends.iter().all(|&(id, _)| has_zero(id)),
            _ => has_zero(id),
        }
    }

    /// The derivative of a vertex that is not logical by its operand at a position.
    pub(super) fn slope(&mut self, id: Id, position: usize) -> Folded {
        let value = self.value(id);
        match *self[id].vertex.clone() {
            Vertex::Sum(_, ref addends) => Ok(Value::constant(addends[position].1)),
            Vertex::Product(ref factors) => {
                let others = factors.iter().enumerate().filter(|&(at, _)| at != position);
                Ok(self.product(others.map(|(_, &factor)| self.value(factor)).collect()))
            }
            Vertex::Quotient(_, b) if position == 0 => self.unary(Unary::Recip, self.value(b)),
            Vertex::Quotient(_, b) => {
                self.quotient(value, self.value(b)).map(|quotient| self.negate(quotient))
            }
            Vertex::Power(a, exponent) => {
                let lower = self.whole_power(self.value(a), exponent as i32 - 1)?;
                Ok(self.scale(lower, Constant::Whole(exponent.into())))
            }
            Vertex::Unary(function, a) => self.unary_slope(function, self.value(a), value),
            Vertex::Binary(function, a, b) => {
                self.binary_slope(function, [a, b].map(|id| self.value(id)), value, position)
            }
            _ => unreachable!("it has no operands, or is logical"),
        }
    }

    /// The same slope, but undefined where `gap` is zero.
    pub(super) fn except_at(&mut self, slope: Value, gap: Value) -> Folded {
        let pole = self.unary(Unary::Recip, gap)?;
        let zero = self.times(&whole(0), &pole);
        Ok(self.add(slope, zero))
    }

    /// A value that is zero wherever a function may jump though its operands do not.
    pub(super) fn off_jump(&mut self, id: Id) -> Option<Folded> {
        Some(match *self[id].vertex {
            Vertex::Unary(function, a) if function.is_step() => {
                Ok(self.off_step(function, self.value(a), self.value(id)))
            }
            Vertex::Binary(Binary::Atan2, y, x) => self.off_cut([y, x].map(|id| self.value(id))),
            _ => return None,
        })
    }

    /// A value that is zero exactly where a step function of `x`, which has this `value`, jumps.
    fn off_step(&mut self, function: Unary, x: Value, value: Value) -> Value {
        if function == Unary::Sign {
            return x;
        }
        let offset = self.subtract(x, value);
        if function == Unary::Round {
            self.quadratic(1, Constant::Whole(-4), &offset)
        } else {
            offset
        }
    }

    /// A value that is zero exactly on the branch cut of `atan2`.
    fn off_cut(&mut self, [y, x]: [Value; 2]) -> Folded {
        let height = self.unary(Unary::Abs, y)?;
        self.binary(Binary::Max, height, x)
    }

    /// `constant + factor * x^2`.
    fn quadratic(&mut self, constant: i64, factor: Constant, x: &Value) -> Value {
        let square = self.squares([x]);
        let scaled = self.scale(square, factor);
        self.add(scaled, whole(constant))
    }

    fn logarithm_of(&mut self, base: i64) -> Result<Constant, Undefined> {
        self.constants.unary(Unary::Ln, Constant::Whole(base))
    }

    fn unary_slope(&mut self, function: Unary, x: Value, value: Value) -> Folded {
        use Unary::*;
        let reciprocal_of = match function {
            Abs => return self.unary(Sign, x.clone()).and_then(|sign| self.except_at(sign, x)),
            Sign | Floor | Ceil | Round => {
                let from_step = self.off_step(function, x, value);
                return self.except_at(whole(0), from_step);
            }
            Recip => return Ok(self.quadratic(0, MINUS_ONE, &value)),
            Exp => return Ok(value),
            Exp2 => return self.logarithm_of(2).map(|factor| self.scale(value, factor)),
            ExpM1 => return self.unary(Exp, x),
            Sin => return self.unary(Cos, x),
            Cos => return self.unary(Sin, x).map(|sine| self.negate(sine)),
            Tan => return Ok(self.quadratic(1, ONE, &value)),
            Sinh => return self.unary(Cosh, x),
            Cosh => return self.unary(Sinh, x),
            Acos => return self.unary_slope(Asin, x, value).map(|slope| self.negate(slope)),
            Erfc => return self.unary_slope(Erf, x, value).map(|slope| self.negate(slope)),
            Erf => {
                let exponent = self.quadratic(0, MINUS_ONE, &x);
                let (bell, half_turn) =
                    (self.unary(Exp, exponent)?, self.constants.named(Named::Pi));
                let root = self.unary(Sqrt, Value::constant(half_turn))?;
                let doubled = self.scale(bell, Constant::Whole(2));
                return self.quotient(doubled, root);
            }
            Gamma => return self.unary(Digamma, x).map(|digamma| self.times(&value, &digamma)),
            LnGamma => return self.unary(Digamma, x),
            Sinc => return self.unary(SincSlope, x),
            Sqrt => self.scale(value, Constant::Whole(2)),
            Cbrt => self.quadratic(0, Constant::Whole(3), &value),
            Ln => x,
            Ln1p => self.add(x, whole(1)),
            Log2 => self.logarithm_of(2).map(|factor| self.scale(x, factor))?,
            Log10 => self.logarithm_of(10).map(|factor| self.scale(x, factor))?,
            Atan => self.quadratic(1, ONE, &x),
            Atanh => self.quadratic(1, MINUS_ONE, &x),
            Tanh => self.unary(Cosh, x).map(|cosine| self.squares([&cosine]))?,
            Asinh => self.binary(Binary::Hypot, x, whole(1))?,
            Asin | Acosh => {
                let sign = if function == Asin { 1 } else { -1 };
                let radicand = self.quadratic(sign, Constant::Whole(-sign), &x);
                self.unary(Sqrt, radicand)?
            }
            AbsSlope | StepSlope | SincSlope | Digamma | SincCurvature | Trigamma => {
                unreachable!("the caller refuses to differentiate {function:?}")
            }
        };
        self.unary(Recip, reciprocal_of)
    }

    fn binary_slope(
        &mut self,
        function: Binary,
        operands: [Value; 2],
        value: Value,
        position: usize,
    ) -> Folded {
        let (own, other) = (operands[position].clone(), operands[1 - position].clone());
        match function {
            Binary::Hypot => self.quotient(own, value),
            Binary::Min | Binary::Max => {
                let lead = self.subtract(own, other);
                let sign = self.unary_slope(Unary::Abs, lead, value)?;
                let sign = if function == Binary::Min { self.negate(sign) } else { sign };
                let (doubled, half) = (self.add(sign, whole(1)), self.constants.float(0.5));
                Ok(self.scale(doubled, half))
            }
            Binary::Atan2 => {
                let (top, bottom) = (
                    if position == 0 { other } else { self.negate(other) },
                    self.squares(&operands),
                );
                let slope = self.quotient(top, bottom)?;
                let from_cut = self.off_cut(operands)?;
                self.except_at(slope, from_cut)
            }
            Binary::Pow if position == 0 => {
                let lower = self.add(other.clone(), whole(-1));
                let power = self.binary(Binary::Pow, own, lower)?;
                Ok(self.times(&other, &power))
            }
            Binary::Pow => {
                // A power of zero is zero for every exponent, so any finite logarithm serves there.
                let base = self.one_at_zero(other.clone(), other)?;
                self.unary(Unary::Ln, base).map(|logarithm| self.times(&value, &logarithm))
            }
        }
    }

    /// `value`, plus one where a `size` that is never negative is zero.
    pub(super) fn one_at_zero(&mut self, value: Value, size: Value) -> Folded {
        if size.as_constant().is_some_and(|size| self.constants.enclosure(size).inf() > 0.0) {
            return Ok(value);
        }
        let sign = self.unary(Unary::Sign, size)?;
        let shift = self.subtract(whole(1), sign);
        Ok(self.add(value, shift))
    }
}
