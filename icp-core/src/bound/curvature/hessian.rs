//! A lower bound on the second derivative of a weighted sum of the constraints, in every direction.
//!
//! By the chain rule it is a sum over the operations: each one's weight in the sum, times its own
//! second derivatives, times the gradients of its operands.

use super::dual::Dual;
use super::quadratic::Symmetric;
use icp_interval::{Interval, IntervalExt, Op, Register, Regularity};
use icp_program::{Instance, Tape};
use std::sync::Arc;

/// The most entries in all the gradients together.
const MOST_ENTRIES: usize = 1 << 20;

/// A convex term whose gradient varies by more than this share of its size is left out, since its
/// enclosure would look less convex than nothing.
const STEADY: f64 = 0.25;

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
    tape: Arc<Tape>,
    /// For each register, its operands that depend on a variable other than the level.
    operands: Vec<[Option<Register>; 2]>,
    /// For each register that a curved operation reads, however indirectly. Others are empty.
    gradients: Vec<Gradient>,
    locals: Vec<Option<Local>>,
    /// For each variable. Zero between uses.
    scratch: Vec<Interval>,
}

impl Hessian {
    /// `None` if the constraints are linear, or too large.
    pub(super) fn new(instance: &Arc<Instance>) -> Option<Self> {
        let (tape, level) = (Arc::clone(instance.network.tape()?), instance.network.variables - 1);
        let (mut operands, mut varies) = (Vec::new(), Vec::new());
        for (register, op) in tape.ops.iter().enumerate() {
            let own = Vec::from_iter(op.operands());
            operands.push([0, 1].map(|slot| own.get(slot).copied().filter(|&at| varies[at])));
            varies.push(register < level || operands[register] != [None; 2]);
        }
        let mut needed = vec![false; varies.len()];
        for (register, &[a, b]) in operands.iter().enumerate().rev() {
            let is_curved = match tape.ops[register] {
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
            gradient.sort_by_key(|&(variable, _)| variable);
            gradient.dedup_by_key(|&mut (variable, _)| variable);
            entries += gradient.len();
            gradients[register] = (entries <= MOST_ENTRIES).then_some(gradient)?;
        }
        (entries > 0).then(|| Self {
            instance: Arc::clone(instance),
            tape,
            operands,
            gradients,
            locals: vec![None; varies.len()],
            scratch: vec![Interval::ZERO; level],
        })
    }

    /// `None` where it may not be twice differentiable.
    fn local(&self, register: Register, v: &[Interval]) -> Option<Local> {
        let (zero, one, value) = (Interval::ZERO, Interval::ONE, v[register]);
        let (first, second) = match self.tape.ops[register] {
            _ if self.tape.regularity(register, v) < Regularity::Smooth => return None,
            Op::Add(..) => ([one, one], [zero; 3]),
            Op::Subtract(..) => ([one, -one], [zero; 3]),
            Op::Negate(_) => ([-one, zero], [zero; 3]),
            Op::Multiply(a, b) => ([v[b], v[a]], [zero, one, zero]),
            Op::Divide(a, b) => {
                let over = v[b].recip();
                ([over, -v[a] * over.sqr()], [zero, -over.sqr(), v[a] * over.powi(3) * 2.0])
            }
            Op::Power(a, n) => {
                let [slope, bend] = [1, 2].map(|order| v[a].powi(n as i32 - order) * f64::from(n));
                ([slope, zero], [bend * f64::from(n - 1), zero, zero])
            }
            Op::Unary(function, a) => {
                let slope = function.slope(v[a], value);
                let bend = function.slope(Dual::new(v[a], one), Dual::new(value, slope)).rate;
                ([slope, zero], [bend, zero, zero])
            }
            Op::Binary(function, a, b) => {
                let first = [
                    function.first_slope(v[a], v[b], value),
                    function.second_slope(v[a], v[b], value),
                ];
                let along_a =
                    [Dual::new(v[a], one), Dual::new(v[b], zero), Dual::new(value, first[0])];
                let along_b =
                    [Dual::new(v[a], zero), Dual::new(v[b], one), Dual::new(value, first[1])];
                let of_first = |[x, y, value]: [Dual; 3]| function.first_slope(x, y, value).rate;
                let of_second = |[x, y, value]: [Dual; 3]| function.second_slope(x, y, value).rate;
                (first, [of_first(along_a), of_first(along_b), of_second(along_b)])
            }
            _ => return None,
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
        let network = Arc::clone(&self.instance.network);
        let values = self.tape.sweep(&network, x, self.instance.parameters());
        let mut weights = vec![None; values.len()];
        let add = |weights: &mut [Option<Interval>], register: Register, share: Interval| {
            weights[register] = Some(weights[register].map_or(share, |sum| sum + share));
        };
        for &(row, factor) in rows {
            add(&mut weights, self.tape.of_cell[network.constraints[row].cell], factor.into());
        }
        for register in (network.first_node..values.len()).rev() {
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

/// A square is never negative, so the least of its weights gives a lower bound.
fn add_square(
    matrix: &mut Symmetric,
    weight: Interval,
    gradient: &[(usize, Interval)],
) -> Option<()> {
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
