//! Builds one straight-line program from the graph.
//!
//! A register is *fixed* if it depends on no variable. Fixed factors move out of products, and like
//! terms are gathered, so `p*x + q*x` becomes `(p + q)*x`. That leaves less to do for each box, and fewer
//! occurrences of `x` to widen its enclosure.
//!
//! A register stands for one real function, since the backward sweep and the gathering both rely on
//! that. So two constants share one only if they are known to be the same number.

use crate::lower::constant::Constant;
use crate::lower::graph::{Graph, Id, Vertex};
use icp_interval::{Exact, Interval, IntervalExt, Op, Operand, Register, Unary};
use rustc_hash::FxHashMap;

/// A fixed register plus varying ones, each with a fixed coefficient, in ascending order.
#[derive(Clone)]
struct Linear {
    constant: Register,
    addends: Vec<(Register, Register)>,
}

#[derive(PartialEq, Eq, Hash)]
enum Key {
    Op(Op),
    Float(u64),
    Constant(Constant),
}

pub(super) const ZERO: Register = 0;
pub(super) const ONE: Register = 1;

pub(super) struct Builder {
    pub(super) ops: Vec<Op>,
    pub(super) varies: Vec<bool>,
    pub(super) constants: Vec<Interval>,
    known: FxHashMap<Key, Register>,
    /// What each register that is a sum is made of.
    sums: FxHashMap<Register, Linear>,
    variables: usize,
}

impl Builder {
    /// The inputs are so many variables, and then the parameters.
    pub(super) fn new(variables: usize) -> Self {
        let (ops, varies, constants) = Default::default();
        let (known, sums) = Default::default();
        let mut builder = Self { ops, varies, constants, known, sums, variables };
        builder.constant(Interval::ZERO);
        builder.constant(Interval::ONE);
        builder
    }

    fn append(&mut self, op: Op) -> Register {
        self.varies.push(match op {
            Op::Input(slot) => slot < self.variables,
            _ => op.operands().any(|operand| self.varies[operand]),
        });
        self.ops.push(op);
        self.ops.len() - 1
    }

    fn shared(&mut self, key: Key, make: impl FnOnce(&mut Self) -> Register) -> Register {
        self.known.get(&key).copied().unwrap_or_else(|| {
            let register = make(self);
            self.known.insert(key, register);
            register
        })
    }

    /// A constant, which shares its register if it is a float.
    pub(super) fn constant(&mut self, value: Interval) -> Register {
        let own = |builder: &mut Self| {
            builder.constants.push(value);
            builder.append(Op::Constant(Operand::Table(builder.constants.len() - 1)))
        };
        if value.is_point() {
            self.shared(Key::Float(value.sup().to_bits()), own)
        } else {
            own(self)
        }
    }

    fn named(&mut self, graph: &Graph, constant: Constant) -> Register {
        self.shared(Key::Constant(constant), |own| {
            own.constant(graph.constants.enclosure(constant))
        })
    }

    fn value_of(&self, register: Register) -> Option<Interval> {
        let Op::Constant(Operand::Table(index)) = self.ops[register] else { return None };
        Some(self.constants[index])
    }

    /// Adds an operation as it stands, or its value if it is smooth and reads only constants.
    pub(super) fn push(&mut self, op: Op) -> Register {
        self.shared(Key::Op(op), |own| {
            let is_constant = op.operands().len() > 0
                && op.is_smooth()
                && op.operands().all(|operand| own.value_of(operand).is_some());
            if !is_constant {
                return own.append(op);
            }
            let at = |operand| Exact(own.value_of(operand).unwrap_or(Interval::ENTIRE));
            own.constant(op.apply(at, |index| own.constants[index]).0)
        })
    }

    fn linear(&self, register: Register) -> Linear {
        self.sums.get(&register).cloned().unwrap_or_else(|| match self.varies[register] {
            true => Linear { constant: ZERO, addends: vec![(register, ONE)] },
            false => Linear { constant: register, addends: Vec::new() },
        })
    }

    /// A register as a fixed factor and the rest, which is `ONE` if it is fixed.
    fn factors(&self, register: Register) -> (Register, Register) {
        let Linear { constant, addends } = self.linear(register);
        match addends[..] {
            [] => (register, ONE),
            [(rest, factor)] if constant == ZERO => (factor, rest),
            _ => (ONE, register),
        }
    }

    /// Whether a fixed register is written with a minus sign, and the register without it.
    fn unsigned(&mut self, fixed: Register) -> (bool, Register) {
        let is_negative = matches!(self.ops[fixed], Op::Negate(_))
            || self.value_of(fixed).is_some_and(|value| value.sup() < 0.0);
        (is_negative, if is_negative { self.neg(fixed) } else { fixed })
    }

    /// The product of a varying register with a fixed one that has no minus sign.
    fn scaled(&mut self, x: Register, factor: Register) -> Register {
        match self.ops[factor] {
            _ if factor == ONE => x,
            Op::Constant(constant @ Operand::Table(index))
                if is_moderate(self.constants[index]) =>
            {
                self.push(Op::Scale(x, constant))
            }
            _ => self.push(Op::Multiply(factor, x)),
        }
    }

    /// A register as a base and an exponent.
    fn as_power(&self, register: Register) -> (Register, u32) {
        match self.ops[register] {
            Op::Power(base, exponent) => (base, exponent),
            _ => (register, 1),
        }
    }

    fn power(&mut self, base: Register, exponent: u32) -> Register {
        if exponent == 1 { base } else { self.push(Op::Power(base, exponent)) }
    }

    /// Joins the powers of each base into one addend, by Horner's rule. That takes fewer operations, is
    /// tighter away from zero, and has a sign in the tails.
    fn nested(&mut self, mut addends: Vec<(Register, Register)>) -> Vec<(Register, Register)> {
        let mut nested = Vec::new();
        while let Some(&(first, _)) = addends.first() {
            let base = self.as_power(first).0;
            let mut powers: Vec<_>;
            (powers, addends) =
                addends.iter().partition(|addend| self.as_power(addend.0).0 == base);
            let lowest = (0..powers.len()).min_by_key(|&at| self.as_power(powers[at].0).1);
            let (factor, constant) = powers.swap_remove(lowest.expect("the first is among them"));
            if powers.is_empty() {
                nested.push((factor, constant));
                continue;
            }
            let mut rest = Linear { constant, addends: Vec::new() };
            for (power, coefficient) in powers {
                let lower = self.power(base, self.as_power(power).1 - self.as_power(factor).1);
                let addends = vec![(lower, coefficient)];
                self.gather(&mut rest, Linear { constant: ZERO, addends });
            }
            let rest = self.write(rest);
            nested.push((self.plain_product(factor, rest), ONE));
        }
        nested
    }

    /// The added and the subtracted parts are summed apart, so that they overlap in the processor.
    fn write(&mut self, mut linear: Linear) -> Register {
        linear.addends.retain(|&(_, coefficient)| coefficient != ZERO);
        let mut parts = [Some(linear.constant).filter(|&constant| constant != ZERO), None];
        for (x, coefficient) in self.nested(linear.addends.clone()) {
            let (is_negative, size) = self.unsigned(coefficient);
            let (addend, part) = (self.scaled(x, size), &mut parts[usize::from(is_negative)]);
            *part = Some(part.map_or(addend, |part| self.push(Op::Add(part, addend))));
        }
        let register = match parts {
            [Some(added), Some(subtracted)] => self.push(Op::Subtract(added, subtracted)),
            [None, Some(subtracted)] => self.push(Op::Negate(subtracted)),
            [added, None] => added.unwrap_or(ZERO),
        };
        if self.varies[register] && linear.addends.iter().all(|addend| addend.0 != register) {
            self.sums.entry(register).or_insert(linear);
        }
        register
    }

    fn gather(&mut self, sum: &mut Linear, other: Linear) {
        sum.constant = self.add(sum.constant, other.constant);
        for (x, coefficient) in other.addends {
            match sum.addends.binary_search_by_key(&x, |addend| addend.0) {
                Ok(at) => sum.addends[at].1 = self.add(sum.addends[at].1, coefficient),
                Err(at) => sum.addends.insert(at, (x, coefficient)),
            }
        }
    }

    pub(super) fn add(&mut self, a: Register, b: Register) -> Register {
        match (self.ops[a], self.ops[b]) {
            _ if a == ZERO || b == ZERO => a.max(b),
            _ if self.varies[a] || self.varies[b] => {
                let mut sum = self.linear(a);
                self.gather(&mut sum, self.linear(b));
                self.write(sum)
            }
            (_, Op::Negate(b)) => self.push(Op::Subtract(a, b)),
            (Op::Negate(a), _) => self.push(Op::Subtract(b, a)),
            _ => self.push(Op::Add(a.min(b), a.max(b))),
        }
    }

    pub(super) fn neg(&mut self, a: Register) -> Register {
        match self.ops[a] {
            _ if self.varies[a] => {
                let Linear { constant, mut addends } = self.linear(a);
                addends.iter_mut().for_each(|addend| addend.1 = self.neg(addend.1));
                let constant = self.neg(constant);
                self.write(Linear { constant, addends })
            }
            Op::Negate(inner) => inner,
            _ => self.push(Op::Negate(a)),
        }
    }

    /// The product of two registers that are both fixed, or that have no fixed factor.
    fn plain_product(&mut self, a: Register, b: Register) -> Register {
        match (a.min(b), a.max(b)) {
            (ZERO, _) => ZERO,
            (ONE, other) => other,
            (a, b) if a == b => self.push(Op::Power(a, 2)),
            (a, b) => self.push(Op::Multiply(a, b)),
        }
    }

    pub(super) fn mul(&mut self, a: Register, b: Register) -> Register {
        let ((first, a), (second, b)) = (self.factors(a), self.factors(b));
        let ((first_sign, first), (second_sign, second)) =
            (self.unsigned(first), self.unsigned(second));
        let (factor, rest) = (self.plain_product(first, second), self.plain_product(a, b));
        let product = match (factor, rest) {
            (_, ONE) => factor,
            (ONE, _) => rest,
            _ => self.write(Linear { constant: ZERO, addends: vec![(rest, factor)] }),
        };
        if first_sign == second_sign { product } else { self.neg(product) }
    }

    pub(super) fn div(&mut self, a: Register, b: Register) -> Register {
        let (factor, rest) = self.factors(a);
        let quotient = match self.varies[b] {
            true => self.push(Op::Divide(rest, b)),
            false => {
                let reciprocal = self.push(Op::Unary(Unary::Recip, b));
                self.mul(rest, reciprocal)
            }
        };
        self.mul(factor, quotient)
    }

    /// Adds a vertex, given the register of each of its operands. Logic has no operation.
    pub(super) fn vertex(
        &mut self,
        graph: &Graph,
        id: Id,
        at: impl Fn(Id) -> Register,
    ) -> Register {
        match &*graph[id].vertex {
            &Vertex::Variable(index) => self.push(Op::Input(index)),
            &Vertex::Parameter(index) => self.push(Op::Input(self.variables + index)),
            &Vertex::Constant(constant) => self.named(graph, constant),
            Vertex::Sum(constant, addends) => {
                let mut sum =
                    Linear { constant: self.named(graph, *constant), addends: Vec::new() };
                for &(operand, coefficient) in addends {
                    let coefficient = self.named(graph, coefficient);
                    let addend = self.mul(coefficient, at(operand));
                    self.gather(&mut sum, self.linear(addend));
                }
                self.write(sum)
            }
            Vertex::Product(factors) => {
                let parts = Vec::from_iter(factors.iter().map(|&factor| self.factors(at(factor))));
                let rest = parts.iter().fold(ONE, |product, part| self.mul(product, part.1));
                parts.iter().fold(rest, |product, part| self.mul(product, part.0))
            }
            &Vertex::Quotient(a, b) => self.div(at(a), at(b)),
            &Vertex::Power(a, exponent) => self.push(Op::Power(at(a), exponent)),
            &Vertex::Unary(Unary::Recip, a) => self.div(ONE, at(a)),
            &Vertex::Unary(function, a) => self.push(Op::Unary(function, at(a))),
            &Vertex::Binary(function, a, b) => self.push(Op::Binary(function, at(a), at(b))),
            Vertex::Choice(_) | Vertex::Entry(..) | Vertex::Quantified(_) => {
                unreachable!("a system with logic has no straight-line program")
            }
        }
    }
}

/// Whether [`Op::Scale`] can take it.
fn is_moderate(factor: Interval) -> bool {
    factor.inf() > 1e-300 && factor.sup() < 1e300
}
