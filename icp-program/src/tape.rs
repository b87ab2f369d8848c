//! The whole network as one list of single operations, in which equal ones are shared.

use super::{Network, Node, Sum, Term};
use icp_interval::{
    Exact, Interval, IntervalExt, Number, Op, Operand, Register, Regularity, Unary,
};
use std::collections::{HashMap, HashSet};

/// A costlier network gets no tape. Making one cannot be stopped, and this takes a tenth of a second.
const COSTLIEST: u64 = 400_000;

/// `Op::Input` names a variable or a parameter by its cell, and `Operand::Table` names a number of
/// the network. There is no `Op::Scale` or `Op::TablePower`, and no derivative.
pub struct Tape {
    pub ops: Vec<Op>,
    /// The register of each cell. That of a variable or a parameter is the cell itself.
    pub of_cell: Vec<Register>,
}

struct Recorder<'a> {
    network: &'a Network,
    tape: Tape,
    known: HashMap<Op, Register>,
}

impl Recorder<'_> {
    fn push(&mut self, op: Op) -> Register {
        *self.known.entry(op).or_insert_with(|| {
            self.tape.ops.push(op);
            self.tape.ops.len() - 1
        })
    }

    fn times(&mut self, factor: Operand, a: Register) -> Register {
        let factor = self.push(Op::Constant(factor));
        self.push(Op::Multiply(factor, a))
    }

    /// A balanced tree, so that expanding a long sum does not take quadratic time.
    fn sum(&mut self, sum: &Sum, numbers: &[u32]) -> Register {
        let mut level = vec![self.push(Op::Constant(Operand::Table(numbers[0] as usize)))];
        for (addend, &number) in sum.addends.iter().zip(&numbers[1..]) {
            let cell = self.tape.of_cell[addend.cell as usize];
            let unit = self.network.number(number) == Interval::ONE;
            level.push(if unit { cell } else { self.times(Operand::Table(number as usize), cell) });
        }
        while level.len() > 1 {
            let add = |pair: &[Register]| match *pair {
                [a, b] => self.push(Op::Add(a, b)),
                _ => pair[0],
            };
            level = level.chunks(2).map(add).collect();
        }
        level[0]
    }

    fn term(&mut self, term: &Term, numbers: &[u32]) -> Register {
        let global = |operand| match operand {
            Operand::Table(index) => Operand::Table(numbers[index] as usize),
            whole => whole,
        };
        let mut r: Vec<Register> = Vec::new();
        for &op in term.shape.ops {
            r.push(match op {
                Op::Input(slot) => self.tape.of_cell[term.inputs()[slot] as usize],
                Op::Constant(value) => self.push(Op::Constant(global(value))),
                Op::Scale(a, factor) => self.times(global(factor), r[a]),
                Op::Add(a, b) => self.push(Op::Add(r[a], r[b])),
                Op::Subtract(a, b) => self.push(Op::Subtract(r[a], r[b])),
                Op::Negate(a) => self.push(Op::Negate(r[a])),
                Op::Multiply(a, b) => self.push(Op::Multiply(r[a], r[b])),
                Op::Divide(a, b) => self.push(Op::Divide(r[a], r[b])),
                Op::Power(a, exponent) => self.push(Op::Power(r[a], exponent)),
                Op::TablePower(a, index) => {
                    self.push(Op::Power(r[a], self.network.number(numbers[index]).sup() as u32))
                }
                Op::Unary(function, a) => self.push(Op::Unary(function, r[a])),
                Op::Binary(function, a, b) => self.push(Op::Binary(function, r[a], r[b])),
                Op::Slope(..) | Op::PartialSlope(..) => unreachable!("a shape lists no derivative"),
            });
        }
        r[r.len() - 1]
    }
}

impl Tape {
    pub fn record(network: &Network) -> Option<Self> {
        if network.cost > COSTLIEST {
            return None;
        }
        let inputs = 0..network.first_node;
        let tape = Self { ops: inputs.clone().map(Op::Input).collect(), of_cell: inputs.collect() };
        let mut recorder = Recorder { network, tape, known: HashMap::new() };
        for (index, node) in network.nodes.iter().enumerate() {
            let register = match node {
                Node::Sum(sum) => recorder.sum(sum, &network.numbers[index]),
                Node::Term(term) => recorder.term(term, &network.numbers[index]),
            };
            recorder.tape.of_cell.push(register);
        }
        Some(recorder.tape)
    }

    /// The registers that a cell is computed from, in ascending order, so that its own is last.
    pub fn parts(&self, cell: usize) -> Vec<Register> {
        let (mut open, mut seen) = (vec![self.of_cell[cell]], HashSet::new());
        while let Some(register) = open.pop() {
            if seen.insert(register) {
                open.extend(self.ops[register].operands());
            }
        }
        let mut parts = Vec::from_iter(seen);
        parts.sort_unstable();
        parts
    }

    /// Room for a value in each register, with those of the variables and parameters filled in.
    pub fn inputs(&self, x: &[Interval], parameters: &[Interval]) -> Vec<Interval> {
        let mut values = [x, parameters].concat();
        values.resize(self.ops.len(), Interval::ENTIRE);
        values
    }

    /// Encloses a register, given its operands. It is a point wherever the step is exact.
    pub fn image(&self, network: &Network, register: Register, values: &[Interval]) -> Interval {
        let at = |operand: Register| Exact(values[operand]);
        let image = match self.ops[register] {
            Op::Constant(Operand::Table(number)) => Exact(network.number(number as u32)),
            Op::Constant(Operand::Whole(n)) => Exact::float(n.into()),
            Op::Add(a, b) => at(a).add(at(b)),
            Op::Subtract(a, b) => at(a).sub(at(b)),
            Op::Negate(a) => at(a).neg(),
            Op::Multiply(a, b) => at(a).mul(at(b)),
            Op::Divide(a, b) => at(a).div(at(b)),
            Op::Power(a, exponent) => at(a).powi(exponent),
            Op::Unary(function, a) => at(a).unary(function),
            Op::Binary(function, a, b) => at(a).binary(function, at(b)),
            _ => at(register),
        };
        image.0
    }

    /// The value of every register on a box.
    pub fn sweep(
        &self,
        network: &Network,
        x: &[Interval],
        parameters: &[Interval],
    ) -> Vec<Interval> {
        let mut values = self.inputs(x, parameters);
        for register in network.first_node..values.len() {
            values[register] = self.image(network, register, &values);
        }
        values
    }

    pub fn regularity(&self, register: Register, values: &[Interval]) -> Regularity {
        match self.ops[register] {
            Op::Divide(_, b) => Unary::Recip.regularity(values[b]),
            Op::Unary(function, a) => function.regularity(values[a]),
            Op::Binary(function, a, b) => function.regularity(values[a], values[b]),
            _ => Regularity::Smooth,
        }
    }

    /// Encloses the derivatives of the constraints `rows` in each of the `wanted` parameters. One
    /// is the whole line where the mean value theorem may fail.
    pub fn parameter_slopes(
        &self,
        network: &Network,
        (x, parameters): (&[Interval], &[Interval]),
        rows: &[usize],
        wanted: &[usize],
    ) -> Vec<Vec<Interval>> {
        let values = self.sweep(network, x, parameters);
        let column = |&parameter: &usize| {
            let mut slopes = vec![Interval::ZERO; values.len()];
            slopes[network.variables + parameter] = Interval::ONE;
            for register in network.first_node..values.len() {
                slopes[register] = self.slope(register, &values, &slopes);
            }
            rows.iter().map(|&row| slopes[self.of_cell[network.constraints[row].cell]]).collect()
        };
        wanted.iter().map(column).collect()
    }

    /// The derivative of a register, given the values `v` and the derivatives `d` of its operands.
    pub fn slope(&self, register: Register, v: &[Interval], d: &[Interval]) -> Interval {
        let op = self.ops[register];
        if op.operands().all(|operand| d[operand] == Interval::ZERO) {
            return Interval::ZERO;
        }
        let slope = match op {
            _ if self.regularity(register, v) < Regularity::Lipschitz => Interval::ENTIRE,
            Op::Add(a, b) => d[a] + d[b],
            Op::Subtract(a, b) => d[a] - d[b],
            Op::Negate(a) => -d[a],
            Op::Multiply(a, b) => d[a] * v[b] + v[a] * d[b],
            Op::Divide(a, b) => (d[a] - v[register] * d[b]) / v[b],
            Op::Power(a, n) => d[a] * v[a].powi(n as i32 - 1) * f64::from(n),
            Op::Unary(function, a) => d[a] * function.slope(v[a], v[register]),
            Op::Binary(function, a, b) => {
                d[a] * function.first_slope(v[a], v[b], v[register])
                    + d[b] * function.second_slope(v[a], v[b], v[register])
            }
            _ => Interval::ENTIRE,
        };
        if slope.is_empty() { Interval::ENTIRE } else { slope }
    }
}
