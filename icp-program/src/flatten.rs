//! Rewrites a program, at given parameters, as sums and single nonlinear operations.
//!
//! Constant factors move out into the sums, so all the multiples of a product share its cell. That suits
//! the vector lanes, which run through the nodes one after another. The result is defined exactly where
//! the source is.

use crate::builder::{Builder, Linear, is_coefficient, times};
use crate::instance::Instance;
use crate::lists::add_like_terms;
use crate::node::Node;
use crate::program::Program;
use crate::sort::Sort;
use icp_interval::tables::{Constraint, Relation};
use icp_interval::{Interval, IntervalExt, Op, Operand, Unary};
use rustc_hash::{FxHashMap, FxHashSet};

/// Returns a program with the source's variables, no parameters, and these of its constraints. It is
/// `None` if some constant may be undefined, or is too vague or too extreme for a sum. With `allows_vague`,
/// a coefficient that may have either sign becomes a factor of a product instead.
pub fn flatten(
    instance: &Instance,
    constraints: &[Constraint],
    allows_vague: bool,
) -> Option<Program> {
    let (source, mut flat) = (&instance.network, Flattener::new(instance, allows_vague)?);
    let mut cells = Vec::from_iter((0..source.variables as u32).map(cell));
    cells.extend(instance.fixed().iter().copied().map(Linear::constant));
    for node in source.varying() {
        cells.push(flat.of_node(node, &|input| &cells[input])?);
    }
    let own = |&c: &Constraint| Some(Constraint { cell: flat.cell(&cells[c.cell])?, ..c });
    let constraints = constraints.iter().map(own).collect::<Option<_>>()?;
    Some(flat.builder.finish_unbounded(constraints))
}

/// Flattens one sum of the source's cells, as the only constraint. It takes time and memory only for what
/// that reads, so a long sum can be taken a part at a time.
pub fn flatten_sum(instance: &Instance, addends: &[(usize, Interval)]) -> Option<Program> {
    let (source, mut flat) = (&instance.network, Flattener::new(instance, false)?);
    let mut cells = FxHashMap::<usize, Linear>::default();
    for at in source.ancestors(&Vec::from_iter(addends.iter().map(|addend| addend.0))) {
        let value = match at.checked_sub(source.variables).map(|own| instance.fixed().get(own)) {
            None => cell(at as u32),
            Some(Some(&fixed)) => Linear::constant(fixed),
            Some(None) => flat.of_node(source.node(at), &|input| &cells[&input])?,
        };
        cells.insert(at, value);
    }
    let sum =
        flat.of_sum(Interval::ZERO, addends.iter().map(|(at, factor)| (&cells[at], *factor)))?;
    let constraint = Constraint { cell: flat.cell(&sum)?, relation: Relation::Equal };
    Some(flat.builder.finish_unbounded(vec![constraint]))
}

fn cell(cell: u32) -> Linear {
    Linear::multiple(cell, Interval::ONE)
}

fn scaled(linear: &Linear, factor: Interval) -> Linear {
    plus(Linear::constant(Interval::ZERO), factor, linear)
}

fn plus(mut sum: Linear, factor: Interval, other: &Linear) -> Linear {
    sum.constant += times(factor, other.constant);
    for &(cell, coefficient) in &other.addends {
        match sum.addends.iter_mut().find(|addend| addend.0 == cell) {
            Some(addend) => addend.1 += times(factor, coefficient),
            None => sum.addends.push((cell, times(factor, coefficient))),
        }
    }
    sum
}

/// The state of one rewriting. Each value is kept as a [`Linear`], which gets a node only once
/// something needs its cell.
struct Flattener<'a> {
    builder: Builder<'a>,
    /// The cells that may be undefined somewhere.
    partial: FxHashSet<u32>,
    allows_vague: bool,
}

impl<'a> Flattener<'a> {
    fn new(instance: &'a Instance, allows_vague: bool) -> Option<Self> {
        let source: &Program = Some(&instance.network).filter(|_| instance.defined)?;
        let builder = Builder::with_cells(source, source.variables);
        Some(Self { builder, partial: FxHashSet::default(), allows_vague })
    }

    fn op(&mut self, op: Op) -> u32 {
        let cell = self.builder.op(op);
        if !op.is_smooth() || op.operands().any(|operand| self.partial.contains(&(operand as u32)))
        {
            self.partial.insert(cell);
        }
        cell
    }

    fn sum(&mut self, mut linear: Linear) -> Option<u32> {
        let is_partial = linear.addends.iter().any(|addend| self.partial.contains(&addend.0));
        // `0 * ln(x)` adds nothing, but is undefined where the logarithm is.
        for addend in linear.addends.iter_mut().filter(|addend| addend.1.contains(0.0)) {
            let is_vague = self.allows_vague && addend.1 != Interval::ZERO && addend.1.is_bounded();
            if is_vague || (addend.1 == Interval::ZERO && self.partial.contains(&addend.0)) {
                let factor = self.builder.sum(Linear::constant(addend.1));
                *addend =
                    (self.op(Op::Multiply(factor as usize, addend.0 as usize)), Interval::ONE);
            }
        }
        linear.addends.retain(|&(_, coefficient)| coefficient != Interval::ZERO);
        if !linear.constant.is_bounded()
            || !linear.addends.iter().all(|addend| is_coefficient(addend.1))
        {
            return None;
        }
        linear.addends.order_by_key(|&(cell, _)| cell);
        let cell = self.builder.sum(linear);
        self.partial.extend(is_partial.then_some(cell));
        Some(cell)
    }

    /// Writes a sum as a multiple of one cell, adding a node for it if need be.
    fn as_multiple(&mut self, linear: &Linear) -> Option<Linear> {
        let is_one = linear.addends.len() == 1 && linear.constant == Interval::ZERO;
        if is_one { Some(linear.clone()) } else { self.sum(linear.clone()).map(cell) }
    }

    fn cell(&mut self, linear: &Linear) -> Option<usize> {
        match self.as_multiple(linear)?.addends[0] {
            (cell, factor) if factor == Interval::ONE => Some(cell as usize),
            _ => self.sum(linear.clone()).map(|cell| cell as usize),
        }
    }

    fn product(&mut self, a: &Linear, b: &Linear) -> Option<Linear> {
        if let Some((fixed, other)) = [(a, b), (b, a)].iter().find(|pair| pair.0.addends.is_empty())
        {
            return Some(scaled(other, fixed.constant));
        }
        let ((a, first), (b, second)) =
            (self.as_multiple(a)?.addends[0], self.as_multiple(b)?.addends[0]);
        let (a, b) = (a.min(b) as usize, a.max(b) as usize);
        let op = if a == b { Op::Power(a, 2) } else { Op::Multiply(a, b) };
        Some(Linear::multiple(self.op(op), times(first, second)))
    }

    fn quotient(&mut self, a: &Linear, b: &Linear) -> Option<Linear> {
        if b.addends.is_empty() && is_coefficient(b.constant) {
            return Some(scaled(a, b.constant.recip()));
        }
        let op = Op::Divide(self.cell(a)?, self.cell(b)?);
        Some(cell(self.op(op)))
    }

    /// Rewrites a node, given the `value` of each of its inputs.
    fn of_node<'v>(&mut self, node: &Node, value: &dyn Fn(usize) -> &'v Linear) -> Option<Linear> {
        match node {
            Node::Sum(sum) => {
                let addends = sum.addends.iter().map(|a| (value(a.cell as usize), a.coefficient()));
                self.of_sum(sum.constant, addends)
            }
            Node::Term(term) => {
                let mut r = Vec::with_capacity(term.shape.ops.len());
                for &op in term.shape.ops {
                    r.push(match op {
                        Op::Input(slot) => value(term.inputs()[slot] as usize).clone(),
                        _ => self.of_op(op, &|register| &r[register], &term.constants)?,
                    });
                }
                self.as_multiple(r.last()?)
            }
            _ => self.of_op(node.ops()[0], value, &[]),
        }
    }

    fn of_sum<'v>(
        &mut self,
        constant: Interval,
        addends: impl Iterator<Item = (&'v Linear, Interval)>,
    ) -> Option<Linear> {
        let mut total = Linear::constant(constant);
        for (value, coefficient) in addends {
            let multiple = scaled(value, coefficient);
            total.constant += multiple.constant;
            total.addends.extend(multiple.addends);
        }
        add_like_terms(&mut total.addends);
        self.sum(total).map(cell)
    }

    fn of_op<'v>(
        &mut self,
        op: Op,
        r: &dyn Fn(usize) -> &'v Linear,
        constants: &[Interval],
    ) -> Option<Linear> {
        let number = |operand| match operand {
            Operand::Table(index) => constants[index],
            Operand::Whole(n) => Interval::point(n.into()),
        };
        let nonlinear = match op {
            Op::Constant(operand) => return Some(Linear::constant(number(operand))),
            Op::Add(a, b) => return Some(plus(r(a).clone(), Interval::ONE, r(b))),
            Op::Subtract(a, b) => return Some(plus(r(a).clone(), -Interval::ONE, r(b))),
            Op::Negate(a) => return Some(scaled(r(a), -Interval::ONE)),
            Op::Scale(a, factor) => return Some(scaled(r(a), number(factor))),
            Op::Multiply(a, b) => return self.product(r(a), r(b)),
            Op::Divide(a, b) => return self.quotient(r(a), r(b)),
            Op::Unary(Unary::Recip, a) => {
                return self.quotient(&Linear::constant(Interval::ONE), r(a));
            }
            Op::Power(a, exponent) => Op::Power(self.cell(r(a))?, exponent),
            Op::TablePower(a, index) => Op::Power(self.cell(r(a))?, constants[index].hi() as u32),
            Op::Unary(function, a) => Op::Unary(function, self.cell(r(a))?),
            Op::Binary(function, a, b) => Op::Binary(function, self.cell(r(a))?, self.cell(r(b))?),
            _ => unreachable!("a program lists no derivative, and an input is a cell"),
        };
        Some(cell(self.op(nonlinear)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::network::Network;
    use crate::program::tests::example;

    #[test]
    fn it_keeps_the_values_and_where_they_are_defined() {
        for factor in [3.0, 0.0] {
            let instance = Instance::new(&Network::of(example()), &[factor.into()]);
            let flat = flatten(&instance, &instance.network.constraints, false).unwrap();
            let value =
                |x: f64| flat.values(&[x.into(), 5.0.into()], &[])[flat.constraints[0].cell];
            assert!((value(2.0) - (10.0 + factor * std::f64::consts::LN_2)).mag() < 1e-13);
            assert!(value(-2.0).is_empty());
        }
    }
}
