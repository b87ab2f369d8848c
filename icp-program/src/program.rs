//! The one form of a system.

use crate::lists::Lists;
use crate::node::{Node, Sum, Term};
use crate::sort::{Sort, distinct};
use icp_interval::tables::{
    Bound, Constraint, Definition, Objective, Source, Storage, Tables, Type,
};
use icp_interval::{Binary, Interval, IntervalExt, MAX_INPUTS, Op, Operand, Regularity, Shape};
use rustc_hash::FxHashSet;
use std::sync::Arc;

/// The number of a constant that is known only by its enclosure.
pub(crate) const UNNAMED: u32 = u32::MAX;

/// The constants of a system as it was written. Every program that is made from it shares them.
pub(crate) struct Numbers {
    enclosures: Vec<Interval>,
    reals: String,
}

/// A straight-line program over cells, with constraints on some of them.
///
/// A point is a solution if each constraint holds there, and every node that the constraint reads is
/// defined, however little that node adds to its value.
#[derive(Clone)]
pub struct Program {
    pub variables: usize,
    /// The cell of the first node, which follows the parameters.
    pub first_node: usize,
    /// The first cell, after the variables, that depends on a variable.
    pub first_varying: usize,
    /// The cells that the constraints need. The nodes of the objective and of logic follow them.
    pub cells: usize,
    pub(crate) nodes: Vec<Node>,
    /// For each node, the number behind each of its [constants](Node::constants).
    pub(crate) numbers: Lists<u32>,
    pub(crate) table: Arc<Numbers>,
    pub constraints: Vec<Constraint>,
    pub objective: Option<Objective>,
    pub bounds: Vec<[Bound; 2]>,
    pub integer: Vec<bool>,
}

impl Program {
    /// Reads the flat arrays in which the compiler hands a program over.
    pub(crate) fn decode<S: Storage>(tables: &Tables<S>) -> Self {
        let declared = tables.variables.iter();
        let integer = Vec::from_iter(
            declared.flat_map(|v| std::iter::repeat_n(v.kind == Type::Integer, v.len())),
        );
        let first_node = integer.len() + tables.parameters.iter().map(|p| p.len()).sum::<usize>();
        let first_varying = first_node + tables.fixed_nodes;
        let enclosures = (0..tables.numbers.len() as u32 / 2).map(|n| tables.number(n)).collect();
        let mut program = Self {
            variables: integer.len(),
            first_node,
            first_varying,
            cells: tables.constraints().map(|c| c.cell + 1).fold(first_varying, usize::max),
            nodes: Vec::new(),
            numbers: Lists::default(),
            table: Arc::new(Numbers { enclosures, reals: tables.reals.to_string() }),
            constraints: tables.constraints().collect(),
            objective: tables.objective(),
            bounds: tables.domains().collect(),
            integer,
        };
        let mut unknowns = program.variables;
        tables.definitions().for_each(|own| program.push(own, &tables.shapes, &mut unknowns));
        program
    }

    fn push(&mut self, node: Definition, shapes: &[&'static Shape], unknowns: &mut usize) {
        let enclosure = |number: u32| self.table.enclosures[number as usize];
        let mut own = Vec::new();
        self.nodes.push(match node {
            Definition::Term { shape, inputs, numbers } => {
                own.extend(numbers);
                let constants = numbers.iter().map(|&number| enclosure(number)).collect();
                Node::Term(Term::new(shapes[shape], inputs, constants))
            }
            Definition::Sum { constant, addends } => {
                let mut addends = addends.to_vec();
                addends.order_by_key(|&[_, number]| enclosure(number).sup() < 0.0);
                own.extend([constant].into_iter().chain(addends.iter().map(|addend| addend[1])));
                let addends = addends.iter().map(|&[cell, number]| (cell, enclosure(number)));
                Node::Sum(Sum::new(enclosure(constant), addends))
            }
            Definition::Choice { conditions, branches } => {
                Node::Choice { conditions: conditions.map(|clause| clause as usize), branches }
            }
            Definition::Entry { index, entries } => {
                let entries = entries.iter().copied().map(Source::decode).collect();
                Node::Entry { index: index as usize, entries }
            }
            Definition::Quantified(_) => {
                Node::Quantified(std::mem::replace(unknowns, *unknowns + 1))
            }
        });
        self.numbers.push(own);
    }

    #[inline(always)]
    pub fn node(&self, cell: usize) -> &Node {
        &self.nodes[cell - self.first_node]
    }

    /// The node of a cell, unless that is a variable or a parameter.
    #[inline]
    pub fn try_node(&self, cell: usize) -> Option<&Node> {
        cell.checked_sub(self.first_node).map(|at| &self.nodes[at])
    }

    /// The node of a cell, if it has one and depends on a variable.
    #[inline]
    pub fn varying_node(&self, cell: usize) -> Option<&Node> {
        (cell >= self.first_varying).then(|| self.node(cell))
    }

    /// The sum in a cell, if it is one and depends on a variable.
    #[inline]
    pub fn varying_sum(&self, cell: usize) -> Option<&Sum> {
        if let Node::Sum(sum) = self.varying_node(cell)? { Some(sum) } else { None }
    }

    /// The single operation in a cell, if it is one and depends on a variable.
    #[inline]
    pub fn varying_op(&self, cell: usize) -> Option<Op> {
        if let Node::Op(op) = self.varying_node(cell)? { Some(*op) } else { None }
    }

    /// The nodes that depend on a variable and that the constraints need.
    #[inline]
    pub fn varying(&self) -> &[Node] {
        &self.nodes[self.first_varying - self.first_node..self.cells - self.first_node]
    }

    /// Every cell, with those of the objective and of logic.
    pub fn all_cells(&self) -> usize {
        self.first_node + self.nodes.len()
    }

    /// Whether a cell is a variable or depends on one.
    #[inline(always)]
    pub fn varies(&self, cell: usize) -> bool {
        cell < self.variables || cell >= self.first_varying
    }

    /// The number behind each of a node's constants.
    pub(crate) fn numbers_of(&self, cell: usize) -> &[u32] {
        &self.numbers[cell - self.first_node]
    }

    /// The enclosure of a number.
    pub fn number(&self, number: u32) -> Interval {
        self.table.enclosures[number as usize]
    }

    /// For each number, the real that it encloses, as `Tables::reals` spells it.
    pub fn reals(&self) -> impl Iterator<Item = &str> {
        self.table.reals.split(',')
    }

    /// A cell of a [tape](crate::Network::tape) as an operation. A constant gives its number.
    #[inline]
    pub fn op(&self, cell: usize) -> Op {
        match self.try_node(cell) {
            None => Op::Input(cell),
            Some(Node::Op(op)) => *op,
            Some(_) => Op::Constant(Operand::Table(self.numbers_of(cell)[0] as usize)),
        }
    }

    /// Every cell of a tape as an operation.
    pub fn ops(&self) -> impl Iterator<Item = Op> {
        (0..self.cells).map(|cell| self.op(cell))
    }

    /// The `roots` and the cells that they are computed from, in ascending order.
    pub fn ancestors(&self, roots: &[usize]) -> Vec<usize> {
        self.ancestors_by(roots, &|cell, open| open.extend(self.node(cell).inputs()))
    }

    /// Finds the [`ancestors`](Self::ancestors) through `inputs`, which appends the cells that a node needs.
    pub(crate) fn ancestors_by(
        &self,
        roots: &[usize],
        inputs: &dyn Fn(usize, &mut Vec<usize>),
    ) -> Vec<usize> {
        let (mut open, mut seen) = (roots.to_vec(), FxHashSet::default());
        while let Some(cell) = open.pop() {
            if seen.insert(cell) && cell >= self.first_node {
                inputs(cell, &mut open);
            }
        }
        distinct(seen)
    }

    /// What is certain of one cell alone, given the values of all.
    pub fn regularity(&self, cell: usize, values: &[Interval]) -> Regularity {
        if cell < self.first_node { Regularity::Smooth } else { self.node(cell).regularity(values) }
    }

    /// The value of every cell on a box, as a point wherever each step is exact.
    pub fn values(&self, x: &[Interval], parameters: &[Interval]) -> Vec<Interval> {
        self.values_but(x, parameters, &mut |_| None)
    }

    /// Evaluates as [`values`](Self::values) does, but a cell has any value that `held` gives it. The
    /// cells are offered to `held` in ascending order.
    pub fn values_but(
        &self,
        x: &[Interval],
        parameters: &[Interval],
        held: &mut dyn FnMut(usize) -> Option<Interval>,
    ) -> Vec<Interval> {
        let mut values = [x, parameters].concat();
        for cell in self.first_node..self.cells {
            values.push(held(cell).unwrap_or_else(|| self.node(cell).exact_value(&values)));
        }
        values
    }

    /// The derivative of every cell in one `input`, over the box that gave the `values`. One is the
    /// whole line where the mean value theorem may fail, and zero for a node that `is_held`.
    pub fn tangents(
        &self,
        input: usize,
        values: &[Interval],
        is_held: fn(&Node) -> bool,
    ) -> Vec<Interval> {
        let (mut slopes, mut partials) =
            (vec![Interval::ZERO; self.cells], [Interval::ZERO; MAX_INPUTS]);
        slopes[input] = Interval::ONE;
        for cell in self.first_node..self.cells {
            let (node, mut slope) = (self.node(cell), Interval::ZERO);
            let rate = |input: usize| Some(slopes[input]).filter(|&rate| rate != Interval::ZERO);
            if is_held(node) || node.inputs().all(|input| rate(input).is_none()) {
                continue;
            }
            node.differentiate(values, &mut partials);
            node.chain(&partials, rate, |_, share| slope += share);
            // Each secant's slope lies between those of the two operands.
            if let Node::Op(Op::Binary(Binary::Min | Binary::Max, a, b)) = *node {
                slope = slope.intersection(slopes[a].hull(slopes[b]));
            }
            let is_regular = node.regularity(values) >= Regularity::Lipschitz;
            slopes[cell] = if is_regular { slope } else { Interval::ENTIRE };
        }
        slopes
    }
}

#[cfg(test)]
pub(crate) mod tests {
    use super::*;
    use crate::builder::Builder;
    use icp_interval::Unary;
    use icp_interval::tables::{Declaration, OwnedTables, Relation};

    pub(crate) fn inputs_only(variables: usize, parameters: usize) -> Program {
        let declare = |length| {
            vec![Declaration { name: String::new(), dimensions: vec![length], kind: Type::Real }]
        };
        let mut tables = OwnedTables {
            variables: declare(variables),
            parameters: declare(parameters),
            ..OwnedTables::default()
        };
        (0..variables).for_each(|_| tables.push_domain([Bound::None; 2]));
        Program::decode(&tables)
    }

    pub(crate) fn constraint(cell: u32) -> Constraint {
        Constraint { cell: cell as usize, relation: Relation::Equal }
    }

    /// `p·ln(x) + x·y == 0`.
    pub(crate) fn example() -> Program {
        let source = inputs_only(2, 1);
        let mut builder = Builder::with_cells(&source, 3);
        let logarithm = builder.op(Op::Unary(Unary::Ln, 0));
        let addends = [builder.product(2, logarithm), builder.product(0, 1)]
            .map(|cell| (cell, Interval::ONE));
        let root =
            builder.own_sum(crate::Linear { constant: Interval::ZERO, addends: addends.into() });
        builder.finish_unbounded(vec![constraint(root)])
    }

    #[test]
    fn tangents_hold_the_derivatives_and_say_nothing_across_a_pole() {
        let program = example();
        let slope = |input, x: Interval| {
            let values = program.values(&[x, 5.0.into()], &[3.0.into()]);
            program.tangents(input, &values, |_| false)[program.constraints[0].cell]
        };
        for (input, exact) in [(0, 6.5), (1, 2.0), (2, std::f64::consts::LN_2)] {
            let slope = slope(input, 2.0.into());
            assert!(slope.contains(exact) && slope.wid() < 1e-14, "{slope:?}");
        }
        assert_eq!(slope(0, Interval::new(0.0, 1.0)), Interval::ENTIRE);
    }
}
