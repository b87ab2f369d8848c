//! Builds a program from parts of another. Every transformation of a system goes through here.

use crate::lists::Lists;
use crate::node::{Node, Sum};
use crate::program::{Program, UNNAMED};
use crate::sort::Sort;
use icp_interval::tables::{Bound, Constraint, Objective};
use icp_interval::{Exact, Interval, IntervalExt, Number, Op};
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// A product that is a point where it is exact.
pub fn times(a: Interval, b: Interval) -> Interval {
    if a == Interval::ONE { b } else { Exact(a).mul(Exact(b)).0 }
}

/// A quotient that is a point where it is exact.
pub fn over(a: Interval, b: Interval) -> Interval {
    Exact(a).div(Exact(b)).0
}

/// Whether a sum can have this coefficient.
pub fn is_coefficient(value: Interval) -> bool {
    value.mig() > 1e-300 && value.mag() < 1e300
}

/// A constant plus multiples of different cells.
#[derive(Clone)]
pub struct Linear {
    pub constant: Interval,
    pub addends: Vec<(u32, Interval)>,
}

impl Linear {
    pub fn constant(constant: Interval) -> Self {
        Self { constant, addends: Vec::new() }
    }

    pub(crate) fn multiple(cell: u32, factor: Interval) -> Self {
        Self { constant: Interval::ZERO, addends: vec![(cell, factor)] }
    }

    pub fn of_sum(sum: &Sum) -> Self {
        let addends = sum.addends.iter().map(|addend| (addend.cell, addend.coefficient()));
        Self { constant: sum.constant, addends: addends.collect() }
    }

    /// The addends of a cell that is a varying sum, or else the cell itself.
    pub fn of_cell(program: &Program, cell: usize) -> Self {
        program
            .varying_sum(cell)
            .map_or_else(|| Self::multiple(cell as u32, Interval::ONE), Self::of_sum)
    }

    /// Returns the sum with each cell replaced by its entry in `cells`.
    pub fn reading(mut self, cells: &[u32]) -> Self {
        self.addends.iter_mut().for_each(|addend| addend.0 = cells[addend.0 as usize]);
        self
    }

    fn into_node(mut self) -> Node {
        self.addends.order_by_key(|&(_, coefficient)| coefficient.hi() < 0.0);
        Node::Sum(Sum::new(self.constant, self.addends.into_iter()))
    }
}

/// A variable of the finished program.
pub struct Variable {
    pub cell: u32,
    pub integer: bool,
    pub bounds: [Bound; 2],
}

/// The kinds of cell, in the order in which a program lays them out.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Kind {
    Variable,
    Parameter,
    Fixed,
    OfConstraint,
    OfObjective,
    /// It varies, and nothing is yet known to need it.
    Unused,
}

#[derive(PartialEq, Eq, Hash)]
enum Key {
    Op(Op),
    Number(u32),
    /// The bits of the constant, and the cells with those of their coefficients.
    Sum(u64, Vec<(u32, u64)>),
}

/// A program under construction. Cells may be added in any order, and get their final places from
/// [`finish`](Self::finish).
pub struct Builder<'a> {
    source: &'a Program,
    cells: Vec<(Kind, Option<Node>)>,
    numbers: Lists<u32>,
    known: FxHashMap<Key, u32>,
}

impl<'a> Builder<'a> {
    pub fn new(source: &'a Program) -> Self {
        Self { source, cells: Vec::new(), numbers: Lists::default(), known: FxHashMap::default() }
    }

    /// Makes a builder that begins with the first `count` cells of the source, under the same numbers.
    pub fn with_cells(source: &'a Program, count: usize) -> Self {
        let mut builder = Self::new(source);
        for cell in 0..count {
            match cell {
                _ if cell < source.variables => builder.variable(),
                _ if cell < source.first_node => builder.parameter(),
                _ => builder.copy(cell, &|input| input as u32),
            };
        }
        builder
    }

    fn add(&mut self, kind: Kind, node: Option<Node>, numbers: &[u32]) -> u32 {
        let count = node.as_ref().map_or(0, |node| node.constants().count());
        self.numbers.push(numbers.iter().copied().chain(std::iter::repeat(UNNAMED)).take(count));
        self.cells.push((kind, node));
        self.cells.len() as u32 - 1
    }

    fn push(&mut self, node: Node, numbers: &[u32]) -> u32 {
        let is_fixed = |input: usize| matches!(self.cells[input].0, Kind::Parameter | Kind::Fixed);
        let kind = if node.inputs().all(is_fixed) { Kind::Fixed } else { Kind::Unused };
        self.add(kind, Some(node), numbers)
    }

    fn shared(&mut self, key: Key, numbers: &[u32], node: impl FnOnce() -> Node) -> u32 {
        let next = self.cells.len() as u32;
        let cell = *self.known.entry(key).or_insert(next);
        if cell == next { self.push(node(), numbers) } else { cell }
    }

    pub fn variable(&mut self) -> u32 {
        self.add(Kind::Variable, None, &[])
    }

    pub fn parameter(&mut self) -> u32 {
        self.add(Kind::Parameter, None, &[])
    }

    /// A node of the source with its exact constants, reading the cells that `to` gives for its inputs.
    pub fn copy(&mut self, cell: usize, to: &dyn Fn(usize) -> u32) -> u32 {
        let mut node = self.source.node(cell).clone();
        node.rename(to);
        self.push(node, self.source.numbers_of(cell))
    }

    /// A constant, which is that number of the source unless it is `UNNAMED`.
    pub(crate) fn constant(&mut self, value: Interval, number: u32) -> u32 {
        if number == UNNAMED || value.is_point() {
            return self.sum(Linear::constant(value));
        }
        self.shared(Key::Number(number), &[number], || Linear::constant(value).into_node())
    }

    /// A number of the source, in a cell of its own.
    pub fn own_constant(&mut self, number: u32) -> u32 {
        self.push(Linear::constant(self.source.number(number)).into_node(), &[number])
    }

    /// Adds an operation. Equal operations share a cell.
    pub fn op(&mut self, op: Op) -> u32 {
        self.shared(Key::Op(op), &[], || Node::Op(op))
    }

    pub fn product(&mut self, a: u32, b: u32) -> u32 {
        let (first, second) = (a.min(b) as usize, a.max(b) as usize);
        self.op(if a == b { Op::Power(first, 2) } else { Op::Multiply(first, second) })
    }

    pub fn power(&mut self, base: u32, exponent: usize) -> u32 {
        if exponent == 1 { base } else { self.op(Op::Power(base as usize, exponent as u32)) }
    }

    /// Two sums share a cell only if their numbers are floats. Equal enclosures may hold different reals.
    pub fn sum(&mut self, mut linear: Linear) -> u32 {
        if !linear.constant.is_point() || linear.addends.iter().any(|(_, c)| !c.is_point()) {
            return self.own_sum(linear);
        }
        linear.addends.order_by_key(|&(cell, _)| cell);
        let addends = linear.addends.iter().map(|&(cell, c)| (cell, c.hi().to_bits()));
        let key = Key::Sum(linear.constant.hi().to_bits(), addends.collect());
        self.shared(key, &[], || linear.into_node())
    }

    /// Adds a sum in a cell that no other sum shares.
    pub fn own_sum(&mut self, linear: Linear) -> u32 {
        self.push(linear.into_node(), &[])
    }

    /// Adds a constraint's sum in a cell of its own. It counts as varying whatever it reads, so that
    /// each box may narrow it.
    pub fn row(&mut self, linear: Linear) -> usize {
        self.add(Kind::Unused, Some(linear.into_node()), &[]) as usize
    }

    /// Finishes a program that began with the source's variables, and has no objective. `bounds` maps each
    /// bound of their domains to the new program.
    pub fn finish_with_bounds(
        self,
        constraints: Vec<Constraint>,
        bounds: &dyn Fn(Bound) -> Bound,
    ) -> Program {
        let domains = self.source.bounds.iter().map(|own| own.map(bounds));
        let variable = |(cell, (&integer, bounds))| Variable { cell, integer, bounds };
        let variables =
            Vec::from_iter((0..).zip(self.source.integer.iter().zip(domains)).map(variable));
        self.finish(&variables, constraints, None)
    }

    /// Finishes a program that began with the source's variables, and has neither their bounds nor an objective.
    pub fn finish_unbounded(self, constraints: Vec<Constraint>) -> Program {
        self.finish_with_bounds(constraints, &|_| Bound::None)
    }

    /// Lays the cells out, without the varying nodes that nothing needs. Takes every variable, in order.
    pub fn finish(
        mut self,
        variables: &[Variable],
        mut constraints: Vec<Constraint>,
        mut objective: Option<Objective>,
    ) -> Program {
        drop(std::mem::take(&mut self.known));
        let mut kinds = Vec::from_iter(self.cells.iter().map(|cell| cell.0));
        let roots = constraints.iter().map(|constraint| (constraint.cell, Kind::OfConstraint));
        for (cell, kind) in roots.chain(objective.map(|own| (own.cell, Kind::OfObjective))) {
            kinds[cell] = kinds[cell].min(kind);
        }
        for (cell, (_, node)) in self.cells.iter().enumerate().rev() {
            for input in node.iter().flat_map(Node::inputs) {
                kinds[input] = kinds[input].min(kinds[cell]);
            }
        }
        let mut order = Vec::from_iter(variables.iter().map(|variable| variable.cell as usize));
        let [first_node, first_varying, cells, _] =
            [Kind::Parameter, Kind::Fixed, Kind::OfConstraint, Kind::OfObjective].map(|kind| {
                order.extend((0..kinds.len()).filter(|&cell| kinds[cell] == kind));
                order.len()
            });
        let mut places = vec![u32::MAX; kinds.len()];
        (0..).zip(&order).for_each(|(place, &cell)| places[cell] = place);
        let mut nodes = Vec::with_capacity(order.len() - first_node);
        let mut numbers = Lists::default();
        for &cell in &order[first_node..] {
            let mut node = self.cells[cell].1.take().expect("only an input has no node");
            node.rename(&|input| places[input]);
            nodes.push(node);
            numbers.push(self.numbers[cell].iter().copied());
        }
        constraints.iter_mut().for_each(|own| own.cell = places[own.cell] as usize);
        objective.iter_mut().for_each(|own| own.cell = places[own.cell] as usize);
        let place = |bound| match bound {
            Bound::Cell(cell) => Bound::Cell(places[cell] as usize),
            other => other,
        };
        Program {
            variables: variables.len(),
            first_node,
            first_varying,
            cells,
            nodes,
            numbers,
            table: Arc::clone(&self.source.table),
            constraints,
            objective,
            bounds: variables.iter().map(|variable| variable.bounds.map(place)).collect(),
            integer: variables.iter().map(|variable| variable.integer).collect(),
        }
    }
}

impl Program {
    /// The program with only these constraints and the nodes that they read. It keeps the variables, without
    /// their bounds, and the parameters.
    pub fn restricted_to(&self, constraints: &[Constraint]) -> Self {
        let mut builder = Builder::with_cells(self, self.first_node);
        let mut cells = Vec::from_iter(0..self.cells as u32);
        let roots = Vec::from_iter(constraints.iter().map(|constraint| constraint.cell));
        for cell in self.ancestors(&roots).into_iter().filter(|&cell| cell >= self.first_node) {
            cells[cell] = builder.copy(cell, &|input| cells[input]);
        }
        let own = |&own: &Constraint| Constraint { cell: cells[own.cell] as usize, ..own };
        builder.finish_unbounded(constraints.iter().map(own).collect())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::program::tests::{constraint, inputs_only};

    #[test]
    fn cells_are_laid_out_by_kind_whatever_the_order_that_they_came_in() {
        let source = inputs_only(0, 0);
        let mut builder = Builder::new(&source);
        let (x, p) = (builder.variable(), builder.parameter());
        let aim = builder.power(x, 3) as usize;
        builder.power(x, 5);
        let (square, y) = (builder.power(p, 2), builder.variable());
        let root = builder.product(square, y);
        assert_eq!(builder.product(y, square), root);
        let variables = [y, x].map(|cell| Variable {
            cell,
            integer: false,
            bounds: [Bound::Cell(square as usize); 2],
        });
        let objective = Objective { cell: aim, sense: icp_interval::tables::Sense::Minimize };
        let program = builder.finish(&variables, vec![constraint(root)], Some(objective));
        let layout =
            [program.first_node, program.first_varying, program.cells, program.all_cells()];
        assert_eq!((layout, program.bounds[0][0]), ([3, 4, 5, 6], Bound::Cell(3)));
        assert_eq!(
            [3, 4, 5].map(|cell| program.op(cell)),
            [Op::Power(2, 2), Op::Multiply(3, 0), Op::Power(1, 3)]
        );
    }

    #[test]
    fn sums_with_equal_enclosures_of_other_reals_keep_their_own_cells() {
        let source = inputs_only(1, 0);
        let mut builder = Builder::with_cells(&source, 1);
        let mut twice = |factor| [(); 2].map(|()| builder.sum(Linear::multiple(0, factor)));
        let ([a, b], [c, d]) = (twice(Interval::point(0.5)), twice(Interval::ONE / 3.0));
        assert!(a == b && c != d);
    }
}
