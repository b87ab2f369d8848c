//! Straight-line programs: what a formula is between the graph and the emitted code.

use icp_interval::{Op, Operand, Register};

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

    /// How many constants it takes from its term's table.
    pub fn constants(&self) -> usize {
        let reads_table = |op: &&Op| {
            matches!(
                op,
                Op::Constant(Operand::Table(_))
                    | Op::Scale(_, Operand::Table(_))
                    | Op::TablePower(..)
            )
        };
        self.ops.iter().filter(reads_table).count()
    }

    /// The register of an operation, which is appended if it is new.
    pub fn push(&mut self, op: Op) -> Register {
        self.ops.iter().position(|known| *known == op).unwrap_or_else(|| {
            self.ops.push(op);
            self.ops.len() - 1
        })
    }

    /// Which registers `results` are computed from, not looking behind those that are `given`.
    pub fn needed(&self, results: &[Register], given: impl Fn(Register) -> bool) -> Vec<bool> {
        let mut needed = vec![false; self.ops.len()];
        results.iter().for_each(|&result| needed[result] = true);
        for (register, op) in self.ops.iter().enumerate().rev() {
            if needed[register] && !given(register) {
                op.operands().for_each(|operand| needed[operand] = true);
            }
        }
        needed
    }

    /// Which registers depend on an input that `moves`.
    pub fn dependent(&self, moves: impl Fn(usize) -> bool) -> Vec<bool> {
        let mut dependent = Vec::new();
        for op in &self.ops {
            let own = matches!(*op, Op::Input(slot) if moves(slot));
            dependent.push(own || op.operands().any(|operand| dependent[operand]));
        }
        dependent
    }

    /// A bit for each input that reaches the result along more than one path.
    pub fn repeated(&self) -> u32 {
        let mut paths = vec![0_u32; self.ops.len()];
        paths[self.ops.len() - 1] = 1;
        let mut bits = 0;
        for (register, op) in self.ops.iter().enumerate().rev() {
            op.operands().for_each(|operand| paths[operand] += paths[register].min(2));
            if let Op::Input(slot) = op {
                bits |= u32::from(paths[register] > 1) << slot;
            }
        }
        bits
    }
}
