//! Multiplies nodes out. A cell that is no polynomial in its inputs stays an atom.

use super::polynomial::IntervalPolynomial;
use crate::alarm::Alarm;
use crate::tuning::algebra::expand::{LARGEST, LONGEST, MOST_EQUATIONS};
use icp_interval::{Interval, IntervalExt, Op, Operand};
use icp_program::{Instance, Node, Sum, Term, over};

/// Above this, a certificate's bound on underflow would fail.
const HIGHEST_DEGREE: usize = 64;

/// Whether a node may be a polynomial in its inputs.
pub(crate) fn is_arithmetic(node: &Node) -> bool {
    let is_function = |op: &Op| matches!(op, Op::Unary(..) | Op::Binary(..));
    !node.ops().iter().any(is_function)
}

/// The variables as atoms, and then the fixed cells as constants where `usable` allows.
pub(super) fn leaves(instance: &Instance, usable: fn(Interval) -> bool) -> Vec<IntervalPolynomial> {
    let variables = instance.network.variables;
    let fixed = (variables..).zip(instance.fixed()).map(|(cell, &value)| match usable(value) {
        true => IntervalPolynomial::constant(value),
        false => IntervalPolynomial::atom(cell),
    });
    (0..variables).map(IntervalPolynomial::atom).chain(fixed).collect()
}

/// Each equation, multiplied out as far as it goes. `None` if they are too many or too long.
pub(crate) fn expand_equations(
    instance: &Instance,
    alarm: &Alarm,
) -> Option<Vec<IntervalPolynomial>> {
    let network = Some(&instance.network).filter(|n| n.equations.len() <= MOST_EQUATIONS)?;
    let (mut cells, mut total) = (leaves(instance, Interval::is_bounded), 0);
    for cell in network.first_varying..network.cells {
        let expanded = match network.node(cell) {
            node if !is_arithmetic(node) => Some(IntervalPolynomial::atom(cell)),
            Node::Sum(sum) => of_sum(sum, &cells),
            Node::Term(term) => of_term(term, &cells),
            _ => None,
        };
        let size = expanded.as_ref().map_or(LONGEST, IntervalPolynomial::size);
        total += size;
        if total > LARGEST || (size > LONGEST / 64 && alarm.has_rung()) {
            return None;
        }
        cells.push(expanded.unwrap_or_else(|| IntervalPolynomial::atom(cell)));
    }
    let equations = network.equations.iter();
    Some(equations.map(|&row| cells[network.constraints[row].cell].clone()).collect())
}

fn bounded(polynomial: IntervalPolynomial) -> Option<IntervalPolynomial> {
    polynomial.terms().iter().all(|(_, c)| c.is_bounded()).then_some(polynomial)
}

pub(super) fn of_sum(sum: &Sum, cells: &[IntervalPolynomial]) -> Option<IntervalPolynomial> {
    let length = sum.addends.iter().map(|addend| cells[addend.cell as usize].terms().len());
    if length.sum::<usize>() > LONGEST {
        return None;
    }
    let addends = sum.addends.iter();
    let terms = addends.flat_map(|a| cells[a.cell as usize].multiple(a.coefficient(), &[]));
    bounded(terms.chain([(Vec::new(), sum.constant)]).collect())
}

pub(super) fn of_term(term: &Term, cells: &[IntervalPolynomial]) -> Option<IntervalPolynomial> {
    let constant = |operand| match operand {
        Operand::Table(at) => term.constants[at],
        Operand::Whole(whole) => Interval::point(whole.into()),
    };
    let scaled = |a: &IntervalPolynomial, factor| a.multiple(factor, &[]).collect();
    let mut r: Vec<IntervalPolynomial> = Vec::with_capacity(term.shape.ops.len());
    for &op in term.shape.ops {
        r.push(bounded(match op {
            Op::Input(slot) => cells[term.inputs()[slot] as usize].clone(),
            Op::Constant(operand) => IntervalPolynomial::constant(constant(operand)),
            Op::Add(a, b) => r[a].plus(Interval::ONE, &r[b]),
            Op::Subtract(a, b) => r[a].plus(-Interval::ONE, &r[b]),
            Op::Negate(a) => scaled(&r[a], -Interval::ONE),
            Op::Scale(a, factor) => scaled(&r[a], constant(factor)),
            Op::Divide(a, b) => scaled(&r[a], over(Interval::ONE, r[b].as_constant()?)),
            Op::Multiply(a, b) => product(&r[a], &r[b])?,
            Op::Power(a, exponent) => power(&r[a], exponent as usize)?,
            Op::TablePower(a, at) => power(&r[a], term.constants[at].hi() as usize)?,
            _ => return None,
        })?);
    }
    r.pop()
}

fn product(a: &IntervalPolynomial, b: &IntervalPolynomial) -> Option<IntervalPolynomial> {
    let short = a.terms().len().saturating_mul(b.terms().len()) <= LONGEST;
    (short && a.degree() + b.degree() <= HIGHEST_DEGREE).then(|| a.times(b))
}

fn power(base: &IntervalPolynomial, exponent: usize) -> Option<IntervalPolynomial> {
    let start = (1..=HIGHEST_DEGREE).contains(&exponent).then(|| base.clone())?;
    (1..exponent).try_fold(start, |power, _| product(&power, base))
}
