//! A lower bound on the second derivative of a weighted sum of the constraints, in every direction.
//!
//! By the chain rule it is a sum over the operations: each one's weight in the sum, times its own
//! second derivatives, times the gradients of its operands.

use super::quadratic::{Entries, Symmetric};
use crate::symbolic::Dual;
use crate::tuning::proof::curvature::{MOST_ENTRIES, STEADY};
use icp_interval::{Interval, IntervalExt, MAX_INPUTS, Op, Register, Regularity};
use icp_program::{Instance, Program, Sort, no_constants};
use std::sync::Arc;

type Gradient = Vec<(usize, Interval)>;

/// An operation's derivatives in its two operands. The second ones are in the first twice, in both,
/// and in the second twice.
#[derive(Clone, Copy)]
struct Local {
    first: [Interval; 2],
    second: [Interval; 3],
}

pub(super) struct Hessian {
    instance: Arc<Instance>,
    tape: Arc<Program>,
    /// For each register, its operands that depend on a variable other than the level.
    operands: Vec<[Option<Register>; 2]>,
    /// The gradient of each register that a curved operation reads, however indirectly. The others are
    /// empty.
    gradients: Vec<Gradient>,
    locals: Vec<Option<Local>>,
    /// A sum for each variable, which is zero between uses.
    scratch: Vec<Interval>,
}

impl Hessian {
    /// Prepares for an instance, or returns `None` if its constraints are linear or too large.
    pub(super) fn new(instance: &Arc<Instance>) -> Option<Self> {
        let (tape, level) = (Arc::clone(instance.network.tape()?), instance.network.variables - 1);
        let (mut operands, mut varies) = (Vec::new(), Vec::new());
        for (register, op) in tape.ops().enumerate() {
            let own = Vec::from_iter(op.operands());
            operands.push([0, 1].map(|slot| own.get(slot).copied().filter(|&at| varies[at])));
            varies.push(register < level || operands[register] != [None; 2]);
        }
        let mut needed = vec![false; varies.len()];
        for (register, &[a, b]) in operands.iter().enumerate().rev() {
            let is_curved = match tape.op(register) {
                Op::Add(..) | Op::Subtract(..) | Op::Negate(_) => false,
                Op::Multiply(..) => a.is_some() && b.is_some(),
                Op::Divide(..) => b.is_some(),
                _ => true,
            };
            if is_curved || needed[register] {
                a.into_iter().chain(b).for_each(|operand| needed[operand] = true);
            }
        }
        let (mut gradients, mut entries) = (vec![Gradient::new(); varies.len()], 0);
        for register in (0..varies.len()).filter(|&register| needed[register]) {
            let inherited = operands[register].iter().flatten().flat_map(|&at| &gradients[at]);
            let mut gradient = Gradient::from_iter(inherited.copied());
            gradient.extend((register < level).then_some((register, Interval::ONE)));
            gradient.order_by_key(|&(variable, _)| variable);
            gradient.dedup_by_key(|&mut (variable, _)| variable);
            entries += gradient.len();
            gradients[register] = (entries <= MOST_ENTRIES).then_some(gradient)?;
        }
        let (locals, scratch) = (vec![None; varies.len()], vec![Interval::ZERO; level]);
        let instance = Arc::clone(instance);
        (entries > 0).then_some(Self { instance, tape, operands, gradients, locals, scratch })
    }

    /// Differentiates one operation, or returns `None` where it may not be twice differentiable.
    fn local(&self, register: Register, v: &[Interval]) -> Option<Local> {
        let (zero, one, value) = (Interval::ZERO, Interval::ONE, v[register]);
        let op = self.tape.op(register);
        if self.tape.regularity(register, v) < Regularity::Smooth {
            return None;
        }
        let mut partials = [zero; MAX_INPUTS];
        self.tape.node(register).differentiate(v, &mut partials);
        let first = [partials[0], partials[1]];
        let mut operands = op.operands();
        let (a, b) = (operands.next()?, operands.next());
        let along = |moving: Register, rate: Interval| rates(op, v, moving, Dual::new(value, rate));
        let second = match (op, b) {
            (Op::Add(..) | Op::Subtract(..) | Op::Negate(_), _) => [zero; 3],
            (Op::Multiply(..), _) => [zero, one, zero],
            (_, None) => [along(a, first[0])[0], zero, zero],
            // One register as both operands moves them together, and all the bend counts as the first's.
            (_, Some(b)) if a == b => {
                [along(a, first[0] + first[1]).into_iter().fold(zero, |sum, x| sum + x), zero, zero]
            }
            (_, Some(b)) => {
                let [mixed, last] = along(b, first[1]);
                [along(a, first[0])[0], mixed, last]
            }
        };
        let exists = first.iter().chain(&second).all(|derivative| !derivative.is_empty());
        exists.then_some(Local { first, second })
    }

    fn chain(&mut self, register: Register, local: Local) {
        for (operand, slope) in self.operands[register].into_iter().zip(local.first) {
            for &(variable, rate) in operand.iter().flat_map(|&at| &self.gradients[at]) {
                self.scratch[variable] += slope * rate;
            }
        }
        for (variable, rate) in &mut self.gradients[register] {
            *rate = std::mem::replace(&mut self.scratch[*variable], Interval::ZERO);
        }
    }

    /// For each point of `x` and each `d`, some matrix of the result gives no more than the second
    /// derivative along `d` there. `None` unless the `rows` are smooth all over `x`.
    pub(super) fn below(&mut self, x: &[Interval], rows: &[(usize, f64)]) -> Option<Symmetric> {
        let values = self.tape.values(x, self.instance.parameters());
        let mut weights = vec![None; values.len()];
        let add = |weights: &mut [Option<Interval>], register: Register, share: Interval| {
            weights[register] = Some(weights[register].map_or(share, |sum| sum + share));
        };
        for &(row, factor) in rows {
            add(&mut weights, self.tape.constraints[row].cell, factor.into());
        }
        for register in (self.tape.first_node..values.len()).rev() {
            self.locals[register] = None;
            let varies = self.operands[register] != [None; 2];
            let Some(weight) = weights[register].filter(|_| varies) else { continue };
            let local = self.local(register, &values)?;
            self.locals[register] = Some(local);
            for (operand, slope) in self.operands[register].into_iter().zip(local.first) {
                operand.into_iter().for_each(|operand| add(&mut weights, operand, weight * slope));
            }
        }
        let mut matrix = Symmetric::zero(self.scratch.len());
        for (register, weight) in weights.into_iter().enumerate() {
            let Some((local, weight)) = self.locals[register].zip(weight) else { continue };
            if !self.gradients[register].is_empty() {
                self.chain(register, local);
            }
            let [a, b] =
                self.operands[register].map(|at| at.map_or(&[][..], |at| &self.gradients[at]));
            let [aa, ab, bb] = local.second.map(|bend| bend * weight);
            matrix.add_product(ab, a, b);
            add_square(&mut matrix, aa, a)?;
            add_square(&mut matrix, bb, b)?;
        }
        Some(matrix)
    }
}

/// Adds a lower bound on `weight·g·gᵀ`. A square is never negative, so the least of its weights gives
/// one.
fn add_square(matrix: &mut Symmetric, weight: Interval, gradient: &Entries) -> Option<()> {
    let total = |of: fn(Interval) -> f64| gradient.iter().map(|&(_, rate)| of(rate)).sum::<f64>();
    let is_steady = || gradient.len() == 1 || total(Interval::rad) <= STEADY * total(Interval::mig);
    match weight.lo() {
        _ if gradient.is_empty() => {}
        least if !least.is_finite() => return None,
        least if least < 0.0 || (least > 0.0 && is_steady()) => matrix.add_square(least, gradient),
        _ => {}
    }
    Some(())
}

/// How fast an operation's two derivatives change as one operand moves. The rules for the first
/// derivatives give the second ones, in numbers that carry a rate.
#[inline(never)]
fn rates(op: Op, v: &[Interval], moving: Register, value: Dual) -> [Interval; 2] {
    let at =
        |at: Register| Dual::new(v[at], if at == moving { Interval::ONE } else { Interval::ZERO });
    op.partials(at, no_constants, value).map(|partial| partial.rate)
}
