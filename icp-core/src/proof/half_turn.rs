//! Evaluates a system exactly where some angles are π, which is no float.

use super::Prover;
use icp_interval::{Interval, IntervalExt, Op, Regularity, Unary};
use icp_program::{Program, RelationExt, is_integer};

/// Multiples of π stay below this, so that floats count them exactly.
const MOST_HALF_TURNS: f64 = 1e15;

/// Whether the constraints of a tape hold where each input is its value plus so many `half_turns`.
///
/// Sums and whole multiples carry the half turns along, and each changes the sign of a sine or a cosine. It
/// gives up at any other operation that reads some.
fn holds(tape: &Program, mut values: Vec<Interval>, mut half_turns: Vec<f64>) -> Option<bool> {
    for cell in tape.first_node..tape.cells {
        let (node, op, k) = (tape.node(cell), tape.op(cell), |at: usize| half_turns[at]);
        let whole = |at: usize| (k(at) == 0.0 && is_integer(values[at])).then(|| values[at].hi());
        let value = node.exact_value(&values);
        let (value, own) = match op {
            _ if op.operands().all(|operand| k(operand) == 0.0) => (value, 0.0),
            Op::Add(a, b) => (value, k(a) + k(b)),
            Op::Subtract(a, b) => (value, k(a) - k(b)),
            Op::Negate(a) => (value, -k(a)),
            Op::Multiply(a, b) if k(a) == 0.0 => (value, whole(a)? * k(b)),
            Op::Multiply(a, b) => (value, k(a) * whole(b)?),
            Op::Unary(Unary::Sin | Unary::Cos, a) if k(a) % 2.0 != 0.0 => (-value, 0.0),
            Op::Unary(Unary::Sin | Unary::Cos | Unary::Tan, _) => (value, 0.0),
            _ => return None,
        };
        (node.regularity(&values) >= Regularity::Defined && own.abs() < MOST_HALF_TURNS)
            .then_some(())?;
        values.push(value);
        half_turns.push(own);
    }
    let mut constraints = tape.constraints.iter();
    Some(constraints.all(|own| half_turns[own.cell] == 0.0 && own.relation.holds(values[own.cell])))
}

impl Prover {
    /// Whether a `point` of the box `x` is exactly a solution, once each angle that `x` lets be π or −π is set to that.
    pub(crate) fn is_solved_on_seam(&self, x: &[Interval], point: &[Interval]) -> bool {
        let (goal, network) = (&self.goal, &self.goal.instance.network);
        let at_pi =
            Vec::from_iter(goal.angles.iter().filter(|&&v| Interval::PI.is_subset(x[v].abs())));
        let applies = !at_pi.is_empty() && network.is_exact() && goal.holds(point);
        let Some(tape) = applies.then(|| network.tape()).flatten() else { return false };
        let mut values = [point, goal.instance.parameters()].concat();
        let mut half_turns = vec![0.0; values.len()];
        for &variable in at_pi {
            (values[variable], half_turns[variable]) = (Interval::ZERO, 1.0);
        }
        holds(tape, values, half_turns) == Some(true)
    }
}
