//! Recognises a sum of squares, and finds the variables in which its residuals are linear.

use super::part::{Expansion, Outer, Part};
use super::separate::Separator;
use crate::bits::members;
use crate::bound::Block;
use crate::tuning::fit::{ADDENDS_AT_ONCE, MOST_LINEAR, MOST_NONLINEAR};
use icp_interval::tables::Constraint;
use icp_interval::{Interval, IntervalExt, Op};
use icp_program::{Builder, Node, Program, Relation};

/// An objective that is a function of `Σ nᵢ²/sᵢ`. Each *numerator* `nᵢ` is a combination of the *entries*
/// of row `i`, whose *coefficients* are the linear variables and then 1. The entries and the *scale* `sᵢ`
/// depend on the nonlinear variables alone. Wherever the objective is defined they are too, and `sᵢ > 0`.
pub(super) struct Fit {
    pub(super) linear: Vec<usize>,
    pub(super) nonlinear: Vec<usize>,
    /// For each row, its constraints name the cells of the entries and then that of the scale.
    pub(super) program: Program,
    /// The steps from the sum to the objective, the last first.
    outer: Vec<Outer>,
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
        let source = block.network();
        let Expansion { mut outer, constant, addends } =
            Expansion::of(source, source.constraints[block.objective()].cell)?;
        outer.push(Outer::Plus(constant));

        // The variables are sorted on all the parts before any is separated. Only the last is kept meanwhile.
        let (mut products, mut rows, mut last) = (Products::new(source.variables), 0, None);
        let (parts, mut constant) = (addends.chunks(ADDENDS_AT_ONCE), Interval::ZERO);
        for addends in parts.clone() {
            let part = last.insert(Part::new(block, addends)?);
            (part.outer.is_empty() || parts.len() == 1).then_some(())?;
            outer.append(&mut part.outer);
            products.note(part);
            (rows, constant) = (rows + part.squares.len(), constant + part.constant);
        }
        outer.push(Outer::Plus(constant));
        let [linear, nonlinear] = products.sort_variables(block);
        (rows > block.level() && linear.len() <= MOST_LINEAR && nonlinear.len() <= MOST_NONLINEAR)
            .then_some(())?;

        let (mut builder, mut entries) =
            (Builder::with_cells(source, source.variables), Vec::new());
        let others = parts.clone().take(parts.len() - 1).map(|addends| Part::new(block, addends));
        for part in others.chain([last]) {
            let Part { flat, squares, cells, .. } = part?;
            let mut separator = Separator::new(&flat, &linear, &mut builder);
            cells.iter().try_for_each(|&cell| separator.separate(cell))?;
            for (residual, weight) in squares {
                entries.extend(separator.row(residual, weight)?);
            }
        }
        let name = |cell: u32| Constraint { cell: cell as usize, relation: Relation::Equal };
        let program = builder.finish_unbounded(entries.into_iter().map(name).collect());
        Some(Self { linear, nonlinear, program, outer })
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

/// For each cell of a program without parameters, the set of the variables that it reads.
pub(super) fn reads(program: &Program) -> Vec<u64> {
    let mut reads = Vec::from_iter((0..program.variables).map(|variable| 1 << variable));
    for cell in program.first_node..program.cells {
        reads.push(program.node(cell).inputs().fold(0, |set, input| set | reads[input]));
    }
    reads
}

/// Which variables the residuals read, and which of them multiply each other.
struct Products {
    read: u64,
    /// For each variable, the set of those that multiply it.
    partners: Vec<u64>,
}

impl Products {
    fn new(variables: usize) -> Self {
        Self { read: 0, partners: vec![0; variables] }
    }

    fn note(&mut self, Part { flat, cells, .. }: &Part) {
        let reads = reads(flat);
        let mut pair = |a: u64, b: u64| {
            members(a).for_each(|variable| self.partners[variable] |= b);
            members(b).for_each(|variable| self.partners[variable] |= a);
        };
        for &cell in cells.iter().filter(|&&cell| cell >= flat.first_node) {
            match *flat.node(cell) {
                Node::Sum(_) => {}
                Node::Op(Op::Multiply(a, b)) => pair(reads[a], reads[b]),
                Node::Op(Op::Divide(_, b)) => pair(reads[b], reads[b]),
                _ => pair(reads[cell], reads[cell]),
            }
        }
        self.read = cells.iter().fold(self.read, |set, &cell| set | reads[cell]);
    }

    /// Sorts the variables into those in which all the residuals are jointly linear, and the rest. An integer
    /// counts with the rest, so that it is split.
    fn sort_variables(self, block: &Block) -> [Vec<usize>; 2] {
        let Self { read, partners } = self;
        let may_be_linear = |&v: &usize| block.is_continuous(v) && partners[v] >> v & 1 == 0;
        let mut open = members(read).filter(may_be_linear).fold(0_u64, |set, v| set | 1 << v);
        let mut linear = 0;
        while let Some(next) = members(open).min_by_key(|&v| (partners[v] & open).count_ones()) {
            linear |= 1 << next;
            open &= !(partners[next] | 1 << next);
        }
        [linear, read & !linear].map(|set| members(set).collect())
    }
}
