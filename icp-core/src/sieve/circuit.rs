//! A network cut into single operations, which the lanes run through one after another.
//!
//! It only ever prunes, so it may forget where a constraint is undefined, as in `0 * ln(x)`.

use crate::algebra::{is_coefficient, times};
use icp_interval::{Binary, Interval, IntervalExt, Op, Operand, Unary};
use icp_program::{Addend, Instance, Node, Relation, Sum, Term};
use std::collections::BTreeMap;

/// A function of one or two cells.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Function {
    Product,
    Square,
    /// From the third up.
    Power(u32),
    Quotient,
    Unary(Unary),
    Binary(Binary),
}

impl Function {
    #[inline(always)]
    pub(super) fn takes_two(self) -> bool {
        matches!(self, Self::Product | Self::Quotient | Self::Binary(_))
    }
}

pub(super) enum Step {
    Sum(Sum),
    /// A function of one cell has it twice.
    Apply(Function, [usize; 2]),
}

impl Step {
    pub(super) fn inputs(&self) -> impl Iterator<Item = usize> {
        let (addends, operands): (&[_], &[usize]) = match self {
            Self::Sum(sum) => (&sum.addends, &[]),
            Self::Apply(_, operands) => (&[], operands),
        };
        addends.iter().map(|addend| addend.cell as usize).chain(operands.iter().copied())
    }
}

/// The cells are the variables, and then one for each step.
pub(super) struct Circuit {
    pub(super) variables: usize,
    /// Each after its inputs.
    pub(super) steps: Vec<Step>,
    /// For each constraint on the variables, its cell here and in the network. The equations come
    /// first.
    pub(super) constraints: Vec<[usize; 2]>,
}

impl Circuit {
    /// `None` if some constant is too vague or too extreme for a sum.
    pub(super) fn of(instance: &Instance) -> Option<Self> {
        let network = &instance.network;
        let variables = network.variables;
        let mut cutter = Cutter { variables, steps: Vec::new(), known: BTreeMap::new() };
        let mut cells = Vec::from_iter((0..variables).map(Linear::cell));
        cells.extend(instance.fixed.iter().copied().map(Linear::constant));
        for cell in network.first_varying..network.cells {
            cells.push(match network.node(cell) {
                Node::Sum(sum) => cutter.network_sum(sum, &cells)?,
                Node::Term(term) => cutter.term(term, &cells)?,
            });
        }
        let mut varying =
            Vec::from_iter(network.constraints.iter().filter(|c| network.varies(c.cell)));
        varying.sort_by_key(|constraint| constraint.relation != Relation::Equal);
        let own = |cell: usize| Some([cutter.cell(&cells[cell])?, cell]);
        let constraints = varying.iter().map(|c| c.cell).map(own).collect::<Option<_>>()?;
        Some(Self { variables, steps: cutter.steps, constraints })
    }

    #[inline(always)]
    pub(super) fn cells(&self) -> usize {
        self.variables + self.steps.len()
    }

    #[inline(always)]
    pub(super) fn step(&self, cell: usize) -> &Step {
        &self.steps[cell - self.variables]
    }
}

/// A constant plus multiples of different cells. It gets a step only once something needs its cell.
#[derive(Clone)]
struct Linear {
    constant: Interval,
    addends: Vec<(usize, Interval)>,
}

impl Linear {
    fn constant(constant: Interval) -> Self {
        Self { constant, addends: Vec::new() }
    }

    fn cell(cell: usize) -> Self {
        Self::multiple(cell, Interval::ONE)
    }

    fn multiple(cell: usize, factor: Interval) -> Self {
        Self { constant: Interval::ZERO, addends: vec![(cell, factor)] }
    }

    fn times(&self, factor: Interval) -> Self {
        Self::constant(Interval::ZERO).plus(factor, self)
    }

    fn plus(mut self, factor: Interval, other: &Self) -> Self {
        self.constant += times(factor, other.constant);
        for &(cell, coefficient) in &other.addends {
            match self.addends.iter_mut().find(|addend| addend.0 == cell) {
                Some(addend) => addend.1 += times(factor, coefficient),
                None => self.addends.push((cell, times(factor, coefficient))),
            }
        }
        self
    }
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Key {
    Apply(Function, [usize; 2]),
    /// The bits of the constant, and the cells with those of their coefficients.
    Sum(u64, Vec<(usize, u64)>),
}

struct Cutter {
    variables: usize,
    steps: Vec<Step>,
    known: BTreeMap<Key, usize>,
}

impl Cutter {
    /// The cell of an earlier step with the same key, or else of this one.
    fn push(&mut self, key: Option<Key>, step: Step) -> usize {
        let next = self.variables + self.steps.len();
        let cell = key.map_or(next, |key| *self.known.entry(key).or_insert(next));
        self.steps.extend((cell == next).then_some(step));
        cell
    }

    /// Two sums share a step only if their numbers are floats. Equal enclosures may hold different
    /// reals.
    fn sum(&mut self, Linear { constant, mut addends }: Linear) -> Option<usize> {
        addends.retain(|&(_, coefficient)| coefficient != Interval::ZERO);
        if !constant.is_bounded() || !addends.iter().all(|addend| is_coefficient(addend.1)) {
            return None;
        }
        addends.sort_unstable_by_key(|&(cell, coefficient)| (coefficient.hi() < 0.0, cell));
        let exact = constant.is_point() && addends.iter().all(|addend| addend.1.is_point());
        let bits = addends.iter().map(|&(cell, coefficient)| (cell, coefficient.hi().to_bits()));
        let key = exact.then(|| Key::Sum(constant.hi().to_bits(), bits.collect()));
        let addends = addends.iter().map(|&(cell, coefficient)| (cell as u32, coefficient));
        Some(self.push(key, Step::Sum(Sum::new(constant, addends))))
    }

    /// As a multiple of one cell.
    fn multiple(&mut self, linear: &Linear) -> Option<(usize, Interval)> {
        match linear.addends[..] {
            [addend] if linear.constant == Interval::ZERO => Some(addend),
            _ => Some((self.sum(linear.clone())?, Interval::ONE)),
        }
    }

    fn cell(&mut self, linear: &Linear) -> Option<usize> {
        match self.multiple(linear)? {
            (cell, factor) if factor == Interval::ONE => Some(cell),
            _ => self.sum(linear.clone()),
        }
    }

    fn apply(&mut self, function: Function, operands: [usize; 2]) -> usize {
        self.push(Some(Key::Apply(function, operands)), Step::Apply(function, operands))
    }

    fn of_one(&mut self, function: Function, a: &Linear) -> Option<Linear> {
        let a = self.cell(a)?;
        Some(Linear::cell(self.apply(function, [a, a])))
    }

    fn of_two(&mut self, function: Function, a: &Linear, b: &Linear) -> Option<Linear> {
        let operands = [self.cell(a)?, self.cell(b)?];
        Some(Linear::cell(self.apply(function, operands)))
    }

    fn power(&mut self, a: &Linear, exponent: u32) -> Option<Linear> {
        self.of_one(if exponent == 2 { Function::Square } else { Function::Power(exponent) }, a)
    }

    /// The constant factors stay outside, so that all the multiples of a product share its step.
    fn product(&mut self, a: &Linear, b: &Linear) -> Option<Linear> {
        if let Some((fixed, other)) = [(a, b), (b, a)].iter().find(|pair| pair.0.addends.is_empty())
        {
            return Some(other.times(fixed.constant));
        }
        let ((a, first), (b, second)) = (self.multiple(a)?, self.multiple(b)?);
        let function = if a == b { Function::Square } else { Function::Product };
        Some(Linear::multiple(self.apply(function, [a.min(b), a.max(b)]), times(first, second)))
    }

    fn quotient(&mut self, a: &Linear, b: &Linear) -> Option<Linear> {
        if b.addends.is_empty() && is_coefficient(b.constant) {
            return Some(a.times(b.constant.recip()));
        }
        self.of_two(Function::Quotient, a, b)
    }

    fn network_sum(&mut self, sum: &Sum, cells: &[Linear]) -> Option<Linear> {
        let add = |total: Linear, addend: &Addend| {
            total.plus(addend.coefficient(), &cells[addend.cell as usize])
        };
        self.sum(sum.addends.iter().fold(Linear::constant(sum.constant), add)).map(Linear::cell)
    }

    fn term(&mut self, term: &Term, cells: &[Linear]) -> Option<Linear> {
        let number = |operand| match operand {
            Operand::Table(index) => term.constants[index],
            Operand::Whole(n) => Interval::point(n.into()),
        };
        let mut r = Vec::<Linear>::with_capacity(term.shape.ops.len());
        for &op in term.shape.ops {
            r.push(match op {
                Op::Input(slot) => cells[term.inputs()[slot] as usize].clone(),
                Op::Constant(operand) => Linear::constant(number(operand)),
                Op::Add(a, b) => r[a].clone().plus(Interval::ONE, &r[b]),
                Op::Subtract(a, b) => r[a].clone().plus(-Interval::ONE, &r[b]),
                Op::Negate(a) => r[a].times(-Interval::ONE),
                Op::Scale(a, factor) => r[a].times(number(factor)),
                Op::Multiply(a, b) => self.product(&r[a], &r[b])?,
                Op::Divide(a, b) => self.quotient(&r[a], &r[b])?,
                Op::Power(a, exponent) => self.power(&r[a], exponent)?,
                Op::TablePower(a, index) => self.power(&r[a], term.constants[index].hi() as u32)?,
                Op::Unary(Unary::Recip, a) => {
                    self.quotient(&Linear::constant(Interval::ONE), &r[a])?
                }
                Op::Unary(function, a) => self.of_one(Function::Unary(function), &r[a])?,
                Op::Binary(function, a, b) => {
                    self.of_two(Function::Binary(function), &r[a], &r[b])?
                }
                Op::Slope(..) | Op::PartialSlope(..) => unreachable!("a shape lists no derivative"),
            });
        }
        let (cell, factor) = self.multiple(r.last()?)?;
        Some(Linear::multiple(cell, factor))
    }
}
