//! Arithmetic on expressions. It gathers like terms, pulls out constant factors and turns repeated
//! factors into powers. No rule here widens the set of points where an expression is defined.

use super::constant::{Constant, MINUS_ONE, ONE, ZERO};
use super::graph::{Graph, Id, Vertex};
use super::value::{Folded, Mentions, Value};
use crate::tuning;
use icp_interval::{Binary, Unary};
use std::ops::RangeInclusive;

/// The sizes that a sum's coefficient may have. `Weight` and `Reversible::unscale` rely on them.
const COEFFICIENTS: RangeInclusive<f64> = 1e-300..=1e300;

impl Graph {
    pub(super) fn add(&mut self, mut sum: Value, other: Value) -> Value {
        sum.constant = self.constants.add(sum.constant, other.constant);
        sum.addends.extend(other.addends);
        Value { mentions: sum.mentions.max(other.mentions), ..sum }
    }

    pub(super) fn value(&self, id: Id) -> Value {
        match *self[id].vertex {
            Vertex::Constant(constant) => Value::constant(constant),
            _ if self[id].varies => Value::vertex(id, Mentions::Variables),
            _ => Value::vertex(id, Mentions::Parameters),
        }
    }

    /// A vertex as a value, with a sum opened so that it is not buried in another.
    pub(super) fn opened(&self, id: Id) -> Value {
        match &*self[id].vertex {
            Vertex::Constant(constant) => Value::constant(*constant),
            Vertex::Sum(constant, addends) => Value::sum(*constant, addends.clone()),
            _ => Value::vertex(id, Mentions::Variables),
        }
    }

    pub(super) fn is_total(&self, value: &Value) -> bool {
        value.vertices().all(|id| self[id].total)
    }

    /// The value with like terms gathered and cheap to copy.
    pub(super) fn tidy(&mut self, value: Value) -> Value {
        let addends = self.gather(value.addends);
        let Some(mentions) = addends.iter().map(|&(id, _)| self.value(id).mentions).max() else {
            return Value::constant_from(value.constant, value.mentions);
        };
        let mentions = mentions.max(Mentions::Parameters);
        self.share(Value { constant: value.constant, addends, mentions })
    }

    /// A product that is plainly zero if one factor is zero and the other is defined everywhere.
    pub(super) fn times(&mut self, a: &Value, b: &Value) -> Value {
        if (a.is_zero() && self.is_total(b)) || (b.is_zero() && self.is_total(a)) {
            return Value::constant_from(ZERO, a.mentions.max(b.mentions));
        }
        self.product(vec![a.clone(), b.clone()])
    }

    /// The tidy sum of one value for each item.
    pub(super) fn sum<T>(
        &mut self,
        items: impl IntoIterator<Item = T>,
        addend: impl Fn(&mut Self, T) -> Value,
    ) -> Value {
        let sum = items.into_iter().fold(Value::ZERO, |sum, item| {
            let addend = addend(self, item);
            self.add(sum, addend)
        });
        self.tidy(sum)
    }

    /// The sum of the squares of some values.
    pub(super) fn squares<'v>(&mut self, values: impl IntoIterator<Item = &'v Value>) -> Value {
        self.sum(values, |graph, value| graph.times(value, value))
    }

    /// The square of `abs`, of `hypot` or of a norm, without the kink that these have at zero.
    fn square_of_length(&mut self, id: Id) -> Option<Value> {
        match *self[id].vertex {
            Vertex::Unary(Unary::Abs, a) => Some(self.squares(&[self.value(a)])),
            Vertex::Binary(Binary::Hypot, a, b) => {
                Some(self.squares(&[self.value(a), self.value(b)]))
            }
            Vertex::Unary(Unary::Sqrt, a) if self.is_sum_of_squares(a) => {
                Some(self.tidy(self.opened(a)))
            }
            _ => None,
        }
    }

    /// Adds zero times a vertex, which leaves the value alone where the vertex is defined.
    pub(super) fn defined_with(&mut self, value: Value, id: Id) -> Value {
        self.add(value, Value::multiple(ZERO, id, self.value(id).mentions))
    }

    pub(super) fn negate(&mut self, value: Value) -> Value {
        self.scale(value, MINUS_ONE)
    }

    pub(super) fn subtract(&mut self, a: Value, b: Value) -> Value {
        let negated = self.negate(b);
        self.add(a, negated)
    }

    /// Multiplies out only by a float of moderate size, so `0.1 * (x - 1)` is still exactly 0 at 1.
    pub(super) fn scale(&mut self, mut value: Value, factor: Constant) -> Value {
        if factor == ONE {
            return value;
        }
        let size = self.constants.enclosure(factor).abs();
        let distributes = size.wid() == 0.0 && tuning::DISTRIBUTED.contains(&size.sup());
        if !value.addends.is_empty() && !distributes {
            let mentions = value.mentions;
            let (coefficient, id) = self.factor(value);
            value = Value::multiple(coefficient, id, mentions);
        }
        self.distribute(value, factor)
    }

    pub(super) fn distribute(&mut self, mut value: Value, factor: Constant) -> Value {
        value.constant = self.constants.multiply(value.constant, factor);
        for (_, coefficient) in &mut value.addends {
            *coefficient = self.constants.multiply(*coefficient, factor);
        }
        value
    }

    /// The addends with like ones merged, in the form that `Vertex::Sum` asks for.
    fn gather(&mut self, mut addends: Vec<(Id, Constant)>) -> Vec<(Id, Constant)> {
        self.work += addends.len();
        addends.sort_by_key(|&(id, _)| id);
        addends.dedup_by(|next, kept| {
            if next.0 == kept.0 {
                kept.1 = self.constants.add(kept.1, next.1);
            }
            next.0 == kept.0
        });
        addends.retain(|&(id, coefficient)| coefficient != ZERO || !self[id].total);
        let mut rewritten = false;
        for addend in &mut addends {
            let size = self.constants.enclosure(addend.1).abs();
            if size.inf() < *COEFFICIENTS.start() || size.sup() > *COEFFICIENTS.end() {
                // A general product can take any coefficient, and keeps `0 * ln(x)` undefined at 0.
                let coefficient = self.insert(Vertex::Constant(addend.1));
                *addend = (self.insert(Vertex::Product(vec![coefficient, addend.0])), ONE);
                rewritten = true;
            }
        }
        if rewritten {
            addends.sort_by_key(|&(id, _)| id);
            if addends.windows(2).any(|pair| pair[0].0 == pair[1].0) {
                return self.gather(addends);
            }
        }
        addends
    }

    /// The value as a sum vertex, even if it has one addend or none.
    pub(super) fn sum_vertex(&mut self, value: Value) -> Id {
        let addends = self.gather(value.addends);
        self.insert(Vertex::Sum(value.constant, addends))
    }

    /// The value as a multiple of one vertex.
    fn factor(&mut self, value: Value) -> (Constant, Id) {
        let addends = self.gather(value.addends);
        match addends[..] {
            [] => (ONE, self.insert(Vertex::Constant(value.constant))),
            [(id, coefficient)] if value.constant == ZERO => (coefficient, id),
            _ => (ONE, self.insert(Vertex::Sum(value.constant, addends))),
        }
    }

    pub(super) fn operand(&mut self, value: Value) -> Id {
        let (coefficient, id) = self.factor(value);
        self.multiple_vertex(coefficient, id)
    }

    fn multiple_vertex(&mut self, coefficient: Constant, id: Id) -> Id {
        if coefficient == ONE {
            id
        } else {
            self.insert(Vertex::Sum(ZERO, vec![(id, coefficient)]))
        }
    }

    /// Whether a coefficient may be pulled out of a product or a power. The user's scaling must stay
    /// where it keeps a value in range: `(1e200 * x)^2` is 1 at 1e-200, where `x^2` underflows.
    fn is_movable(&self, coefficient: Constant) -> bool {
        let size = self.constants.enclosure(coefficient).abs();
        coefficient == ZERO
            || (size.inf() > tuning::MOVABLE.start && size.sup() < tuning::MOVABLE.end)
    }

    /// The value in a form that is cheap to copy, for `let` and for arguments.
    pub(super) fn share(&mut self, value: Value) -> Value {
        let mentions = value.mentions;
        if value.len() > tuning::COPIED_ADDENDS {
            Value::vertex(self.operand(value), mentions)
        } else {
            value
        }
    }

    pub(super) fn product(&mut self, values: Vec<Value>) -> Value {
        let mentions =
            values.iter().map(|value| value.mentions).max().unwrap_or(Mentions::Constants);
        let (constants, mut others): (Vec<_>, Vec<_>) =
            values.into_iter().partition(|value| value.len() == 0);
        let mut coefficient =
            constants.iter().fold(ONE, |c, value| self.constants.multiply(c, value.constant));
        if others.len() <= 1 {
            let scaled = self.scale(others.pop().unwrap_or(Value::constant(ONE)), coefficient);
            return Value { mentions, ..scaled };
        }
        let mut powers = Vec::new();
        for value in others {
            let (own, mut id) = self.factor(value);
            let joined = self.constants.multiply(coefficient, own);
            if own == ONE || self.is_movable(joined) {
                coefficient = joined;
            } else {
                id = self.multiple_vertex(own, id);
            }
            powers.extend(self.powers(id));
        }
        powers.sort_unstable();
        powers.dedup_by(|next, kept| {
            let merges = next.0 == kept.0 && kept.1 + next.1 <= i32::MAX as u32;
            kept.1 += if merges { next.1 } else { 0 };
            merges
        });
        let mut factors: Vec<Id> =
            powers.into_iter().map(|(base, n)| self.raised(base, n)).collect();
        while factors.len() > 1 {
            let vertex = |group: &[Id]| match group {
                [only] => *only,
                _ => self.insert(Vertex::Product(group.to_vec())),
            };
            factors = factors.chunks(tuning::PRODUCT_FACTORS).map(vertex).collect();
        }
        Value::multiple(coefficient, factors[0], mentions)
    }

    fn raised(&mut self, base: Id, exponent: u32) -> Id {
        if exponent == 1 { base } else { self.insert(Vertex::Power(base, exponent)) }
    }

    pub(super) fn quotient(&mut self, a: Value, b: Value) -> Folded {
        if a.len() == 0 || b.len() == 0 {
            let reciprocal = self.unary(Unary::Recip, b)?;
            return Ok(self.product(vec![a, reciprocal]));
        }
        let mentions = a.mentions.max(b.mentions);
        let (coefficient, a) = self.factor(a);
        let b = self.operand(b);
        Ok(Value::multiple(coefficient, self.insert(Vertex::Quotient(a, b)), mentions))
    }

    /// The same value as `(divisor * value) / divisor`, for a divisor that is not zero.
    pub(super) fn divided(&mut self, value: Value, divisor: Constant) -> Value {
        let mentions = value.mentions;
        let multiple = self.distribute(value, divisor);
        let quotient =
            Vertex::Quotient(self.operand(multiple), self.insert(Vertex::Constant(divisor)));
        Value::vertex(self.insert(quotient), mentions)
    }

    pub(super) fn whole_power(&mut self, base: Value, exponent: i32) -> Folded {
        let mentions = base.mentions;
        let result = base.as_constant().map(|base| self.constants.power(base, exponent));
        if let Some(folded) = Value::folded(result, mentions) {
            return folded;
        }
        match exponent {
            0 => Ok(Value { constant: ONE, addends: vec![(self.operand(base), ZERO)], mentions }),
            1 => Ok(base),
            2.. => {
                let (coefficient, id) = self.factor(base);
                let power = self.constants.power(coefficient, exponent)?;
                if exponent % 2 == 0
                    && self.is_movable(power)
                    && let Some(square) = self.square_of_length(id)
                {
                    let raised = self.whole_power(square, exponent / 2)?;
                    return Ok(Value { mentions, ..self.scale(raised, power) });
                }
                let (power, id) = if self.is_movable(power) {
                    (power, id)
                } else {
                    (ONE, self.multiple_vertex(coefficient, id))
                };
                Ok(Value::multiple(power, self.raised(id, exponent as u32), mentions))
            }
            _ => {
                let power = self.whole_power(base, -exponent)?;
                self.unary(Unary::Recip, power)
            }
        }
    }

    pub(super) fn unary(&mut self, function: Unary, a: Value) -> Folded {
        let mentions = a.mentions;
        let result = a.as_constant().map(|a| self.constants.unary(function, a));
        Value::folded(result, mentions).unwrap_or_else(|| {
            let a = self.operand(a);
            Ok(Value::vertex(self.insert(Vertex::Unary(function, a)), mentions))
        })
    }

    pub(super) fn binary(&mut self, function: Binary, a: Value, b: Value) -> Folded {
        let (mentions, both) = (a.mentions.max(b.mentions), a.as_constant().zip(b.as_constant()));
        let result = both.map(|(a, b)| self.constants.binary(function, a, b));
        Value::folded(result, mentions).unwrap_or_else(|| {
            let (a, b) = (self.operand(a), self.operand(b));
            Ok(Value::vertex(self.insert(Vertex::Binary(function, a, b)), mentions))
        })
    }
}
