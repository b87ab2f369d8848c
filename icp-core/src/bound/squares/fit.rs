//! Recognises a sum of squares, and finds the variables in which its residuals are linear.

use super::separate::Separator;
use crate::bits::members;
use crate::bound::Block;
use crate::tuning::fit::{MOST_LINEAR, MOST_NONLINEAR};
use icp_interval::tables::{Bound, Constraint};
use icp_interval::{Interval, IntervalExt, Op, Unary};
use icp_program::{Node, Program, Relation, flatten, times};

/// An objective that is a function of `Σ nᵢ²/sᵢ`. Each *numerator* `nᵢ` is a combination of the *entries*
/// of row `i`, whose *coefficients* are the linear variables and then 1. The entries and the *scale* `sᵢ`
/// depend on the nonlinear variables alone. Wherever the objective is defined they are too, and `sᵢ > 0`.
pub(super) struct Fit {
    pub(super) linear: Vec<usize>,
    pub(super) nonlinear: Vec<usize>,
    /// For each row, its constraints name the cells of the entries and then that of the scale.
    pub(super) program: Program,
    /// For each of its cells, the set of the variables that it reads.
    pub(super) reads: Vec<u64>,
    /// The steps from the sum to the objective, the last first.
    outer: Vec<Outer>,
}

#[derive(Clone, Copy)]
enum Outer {
    Plus(Interval),
    Times(Interval),
    Function(Unary),
}

impl Fit {
    /// Returns `None` unless the objective is such a sum, with more rows than variables.
    pub(super) fn of(block: &Block) -> Option<Self> {
        // Each square comes from a power or a product, and counting those costs far less than flattening.
        let ops = block.network().varying().iter().flat_map(Node::ops);
        let products =
            ops.filter(|op| matches!(op, Op::Power(..) | Op::TablePower(..) | Op::Multiply(..)));
        (block.level() <= MOST_LINEAR + MOST_NONLINEAR && products.count() > block.level())
            .then_some(())?;
        let flat = flatten(&block.exact, &block.network().constraints[block.objective()..])?;
        let mut outer = Vec::new();
        let squares = squares(&flat, flat.constraints[0].cell, &mut outer)?;
        (squares.len() > block.level()).then_some(())?;
        let cells = flat.ancestors(&Vec::from_iter(squares.iter().map(|square| square.0)));
        let [linear, nonlinear] = sort_variables(block, &flat, &cells);
        (linear.len() <= MOST_LINEAR && nonlinear.len() <= MOST_NONLINEAR).then_some(())?;

        let mut separator = Separator::new(&flat, &linear);
        cells.iter().try_for_each(|&cell| separator.separate(cell))?;
        let mut entries = Vec::new();
        for (residual, weight) in squares {
            entries.extend(separator.row(residual, weight)?);
        }
        let name = |cell: u32| Constraint { cell: cell as usize, relation: Relation::Equal };
        let variables = separator.builder.same_variables(&|_| Bound::None);
        let program =
            separator.builder.finish(&variables, entries.into_iter().map(name).collect(), None);
        Some(Self { linear, nonlinear, reads: reads(&program), program, outer })
    }

    /// Encloses the objective where the sum lies in an interval.
    pub(super) fn objective(&self, sum: Interval) -> Interval {
        self.outer.iter().rev().fold(sum, |inner, &step| match step {
            Outer::Plus(constant) => inner + constant,
            Outer::Times(factor) => inner * factor,
            Outer::Function(function) => function.image(inner),
        })
    }

    /// Encloses the sum where the objective lies in an interval.
    pub(super) fn sum(&self, objective: Interval) -> Interval {
        let sum = self.outer.iter().fold(objective, |outer, &step| match step {
            Outer::Plus(constant) => outer - constant,
            Outer::Times(factor) => outer / factor,
            Outer::Function(function) => function.preimage(outer, Interval::ENTIRE),
        });
        sum.intersection(Interval::NON_NEGATIVE)
    }
}

/// Lists the cells that are squared in `root`, with their positive weights. It looks through a root or a
/// logarithm of the whole sum, and notes those steps in `outer`.
fn squares(flat: &Program, root: usize, outer: &mut Vec<Outer>) -> Option<Vec<(usize, Interval)>> {
    let (mut open, mut found) = (vec![(root, Interval::ONE)], Vec::new());
    let (level, mut constant) = (flat.variables - 1, Interval::ZERO);
    // A sum that is shared may be met many times, so the steps are counted.
    for _ in 0..2 * flat.cells {
        let Some((cell, weight)) = open.pop() else { break };
        match (cell >= flat.first_node).then(|| flat.node(cell))? {
            Node::Sum(sum) => {
                constant += times(weight, sum.constant);
                let addends = sum.addends.iter().filter(|addend| addend.cell as usize != level);
                open.extend(
                    addends.map(|own| (own.cell as usize, times(weight, own.coefficient()))),
                );
            }
            _ if weight.lo() <= 0.0 => return None,
            &Node::Op(Op::Power(residual, 2)) => found.push((residual, weight)),
            &Node::Op(Op::Unary(function @ (Unary::Sqrt | Unary::Ln | Unary::Log10), inner))
                if open.is_empty() && found.is_empty() =>
            {
                let shift = Outer::Plus(std::mem::replace(&mut constant, Interval::ZERO));
                outer.extend([shift, Outer::Times(weight), Outer::Function(function)]);
                open.push((inner, Interval::ONE));
            }
            _ => return None,
        }
    }
    outer.push(Outer::Plus(constant));
    open.is_empty().then_some(found)
}

/// For each cell of a program without parameters, the set of the variables that it reads.
fn reads(program: &Program) -> Vec<u64> {
    let mut reads = Vec::from_iter((0..program.variables).map(|variable| 1 << variable));
    for cell in program.first_node..program.cells {
        reads.push(program.node(cell).inputs().fold(0, |set, input| set | reads[input]));
    }
    reads
}

/// Sorts the variables that some `cells` read into those in which they are all jointly linear, and the rest.
/// An integer counts with the rest, so that it is split.
fn sort_variables(block: &Block, flat: &Program, cells: &[usize]) -> [Vec<usize>; 2] {
    // For each variable, the set of those that multiply it.
    let (reads, mut partners) = (reads(flat), vec![0_u64; flat.variables]);
    let mut pair = |a: u64, b: u64| {
        members(a).for_each(|variable| partners[variable] |= b);
        members(b).for_each(|variable| partners[variable] |= a);
    };
    for &cell in cells.iter().filter(|&&cell| cell >= flat.first_node) {
        match *flat.node(cell) {
            Node::Sum(_) => {}
            Node::Op(Op::Multiply(a, b)) => pair(reads[a], reads[b]),
            Node::Op(Op::Divide(_, b)) => pair(reads[b], reads[b]),
            _ => pair(reads[cell], reads[cell]),
        }
    }
    let read = cells.iter().fold(0, |set, &cell| set | reads[cell]);
    let may_be_linear = |&v: &usize| block.is_continuous(v) && partners[v] >> v & 1 == 0;
    let mut open = members(read).filter(may_be_linear).fold(0_u64, |set, v| set | 1 << v);
    let mut linear = 0;
    while let Some(next) = members(open).min_by_key(|&v| (partners[v] & open).count_ones()) {
        linear |= 1 << next;
        open &= !(partners[next] | 1 << next);
    }
    [linear, read & !linear].map(|set| members(set).collect())
}
