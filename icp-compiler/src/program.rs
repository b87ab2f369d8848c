//! Straight-line programs: what a formula is between the graph and the emitted code.

use icp_interval::{Op, Register};

/// A formula as a list of operations, none of which occurs twice.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Program {
    /// The result is last, until derivatives are appended.
    pub ops: Vec<Op>,
}

impl Program {
    /// How many inputs it reads.
    pub fn inputs(&self) -> usize {
        self.ops.iter().filter(|op| matches!(op, Op::Input(_))).count()
    }

    /// The register of an operation, which is appended if it is new.
    pub(crate) fn push(&mut self, op: Op) -> Register {
        self.ops.iter().position(|known| *known == op).unwrap_or_else(|| {
            self.ops.push(op);
            self.ops.len() - 1
        })
    }
}

/// Which of the `ops` the `results` are computed from, not looking behind those that are `given`.
pub fn needed(
    ops: &[Op],
    results: impl IntoIterator<Item = Register>,
    given: impl Fn(Register) -> bool,
) -> Vec<bool> {
    let mut needed = vec![false; ops.len()];
    results.into_iter().for_each(|result| needed[result] = true);
    for (register, op) in ops.iter().enumerate().rev() {
        if needed[register] && !given(register) {
            op.operands().for_each(|operand| needed[operand] = true);
        }
    }
    needed
}

/// Which of the `ops` depend on an input that `moves`.
pub fn dependent(ops: &[Op], moves: impl Fn(usize) -> bool) -> Vec<bool> {
    let mut dependent = Vec::new();
    for op in ops {
        let own = matches!(*op, Op::Input(slot) if moves(slot));
        dependent.push(own || op.operands().any(|operand| dependent[operand]));
    }
    dependent
}
