//! Shows that a constraint's value is never negative on a box, where it touches zero at a rational point
//! or where some variables are equal.
//!
//! Exact algebra shows that the value and its slopes are zero there. By Taylor's theorem, the value
//! nearby is then a quadratic form in the distance from that place, and intervals show it definite.

use super::atoms::{Fraction, Key, Source};
use super::dual::Dual;
use super::fractions::{Fractions, Setting};
use super::polynomial::{Polynomial, enclose, whole};
use crate::tuning::algebra::squares::{BUDGET, LARGEST_DENOMINATOR, MOST_MOVED};
use icp_interval::{Interval, IntervalExt, Number, Op, Register, Regularity, Unary};
use icp_program::{Program, no_constants};
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// Each variable that is moved to the place, with its value there.
type Place = Vec<(usize, Polynomial)>;

/// Whether a constraint's value is at least zero all over `x`. `free` are the variables that may move.
pub(crate) fn is_least_where_tight(
    setting: Setting<'_>,
    x: &[Interval],
    row: usize,
    free: &[usize],
) -> bool {
    let near = |v: usize| x[v] + Interval::UNIT * (x[v].span() + f64::EPSILON * x[v].mag());
    if free.len() > MOST_MOVED || !free.iter().all(|&v| near(v).is_bounded()) {
        return false;
    }
    let mut diagonal = Place::new();
    for (at, &v) in free.iter().enumerate() {
        let stays = |u: &usize| diagonal.iter().all(|(moved, _)| moved != u);
        let partner = free[..at].iter().copied().filter(stays).find(|&u| near(u).meets(near(v)));
        diagonal.extend(partner.map(|u| (v, Polynomial::atom(u))));
    }
    let point = free.iter().map(|&v| Some((v, simple_rational(near(v))?))).collect();
    let mut places =
        [Some(diagonal), point].into_iter().flatten().filter(|place: &Place| !place.is_empty());
    places.any(|place| is_least_at(setting, x, row, &place) == Some(true))
}

/// The fraction in `x` with the least denominator, if that is small.
fn simple_rational(x: Interval) -> Option<Polynomial> {
    (1..=LARGEST_DENOMINATOR).find_map(|bottom| {
        let top = (x.mid() * bottom as f64).round();
        x.contains(top / bottom as f64)
            .then(|| Polynomial::constant(whole(top as i64) / whole(bottom)))
    })
}

fn is_least_at(setting: Setting<'_>, x: &[Interval], row: usize, place: &Place) -> Option<bool> {
    let mut between = x.to_vec();
    for (variable, value) in place {
        let there = value.as_constant().map_or_else(|| x[value.atoms()[0]], |own| enclose(&own));
        between[*variable] = x[*variable].hull(there);
    }
    let mut algebra = Fractions::new(setting, &between, BUDGET)?;
    let (tape, moved) = (algebra.tape, Vec::from_iter(place.iter().map(|&(variable, _)| variable)));
    let (parts, values) = (tape.ancestors(&[tape.constraints[row].cell]), &algebra.atoms.ranges);
    let is_smooth = parts.iter().all(|&part| tape.regularity(part, values) == Regularity::Smooth);
    if !is_smooth || !is_definite(hessian(tape, &parts, &values[..tape.cells], &moved)) {
        return Some(false);
    }
    place.iter().for_each(|(variable, value)| algebra.assign(*variable, value.clone().into()));
    let is_zero = |value: &Fraction| value.top.is_zero();
    Some(
        is_zero(&algebra.constraint(row))
            && moved.iter().all(|&v| algebra.slope(&parts, v).is_some_and(|slope| is_zero(&slope))),
    )
}

/// Encloses the second derivatives of the last of the `parts` in some variables.
fn hessian(
    tape: &Program,
    parts: &[Register],
    values: &[Interval],
    variables: &[usize],
) -> Vec<Vec<Interval>> {
    let zeros = vec![Dual::float(0.0); variables.len()];
    let line = |&along: &usize| {
        let mut cells = Vec::from_iter(values.iter().copied().map(Dual::constant));
        let mut slopes = FxHashMap::default();
        cells[along].rate = Interval::ONE;
        for &register in parts {
            let (op, mut own) = (tape.op(register), zeros.clone());
            if let Some(at) = variables.iter().position(|&variable| variable == register) {
                own[at] = Dual::float(1.0);
            } else if op.operands().len() > 0 && tape.varies(register) {
                cells[register] = op.apply(|at| cells[at], no_constants);
                let partials = op.partials(|at| cells[at], no_constants, cells[register]);
                for (operand, partial) in op.operands().zip(partials) {
                    let rates = own.iter_mut().zip(&slopes[&operand] as &Vec<Dual>);
                    rates.for_each(|(sum, rate)| *sum = sum.add(partial.mul(*rate)));
                }
            }
            slopes.insert(register, own);
        }
        slopes[&parts[parts.len() - 1]].iter().map(|slope| slope.rate).collect()
    };
    variables.iter().map(line).collect()
}

/// Whether every symmetric matrix in these intervals is positive definite, as it is if its pivots are
/// positive.
fn is_definite(mut matrix: Vec<Vec<Interval>>) -> bool {
    while let Some(last) = matrix.pop() {
        let (size, pivot) = (matrix.len(), last[matrix.len()]);
        if !pivot.is_bounded() || pivot.lo() <= 0.0 {
            return false;
        }
        for line in &mut matrix {
            let factor = line[size] / pivot;
            line.iter_mut().zip(&last).for_each(|(entry, &other)| *entry -= factor * other);
        }
    }
    true
}

impl Fractions<'_> {
    /// The derivative of the last of the `parts` in a variable, at the values that are assigned.
    fn slope(&mut self, parts: &[Register], variable: usize) -> Option<Fraction> {
        let mut slopes = FxHashMap::from_iter([(variable, Fraction::from(Polynomial::one()))]);
        for &register in parts {
            for (slot, operand) in self.tape.op(register).operands().enumerate() {
                let Some(rate) = slopes.get(&operand) else { continue };
                let partial = self.partial(register, slot)?;
                let share = self.times(&partial, rate)?;
                let total = slopes
                    .get(&register)
                    .map_or(Some(share.clone()), |sum| self.sum(sum, &share))?;
                slopes.insert(register, total);
            }
        }
        slopes.remove(parts.last()?)
    }

    /// The derivative of a register in one of its operands.
    fn partial(&mut self, register: Register, slot: usize) -> Option<Fraction> {
        let (op, value) = (self.tape.op(register), self.expand(register));
        let operands = Vec::from_iter(op.operands().map(|operand| self.expand(operand)));
        let number = |n: i64| Fraction::from(Polynomial::constant(whole(n)));
        let (a, b) = (&operands[0], &operands[operands.len() - 1]);
        match (op, slot) {
            (Op::Add(..), _) | (Op::Subtract(..), 0) => Some(number(1)),
            (Op::Subtract(..) | Op::Negate(_), _) => Some(number(-1)),
            (Op::Multiply(..), _) => Some(Fraction::clone(&operands[1 - slot])),
            (Op::Divide(..), 0) => Some(b.recip()),
            (Op::Divide(..) | Op::Unary(Unary::Recip, _), _) => {
                self.times(&value.negated(), &b.recip())
            }
            (Op::Power(_, exponent), _) => {
                let power = self.power(a, exponent.checked_sub(1)?)?;
                self.times(&number(exponent.into()), &power)
            }
            (Op::Unary(Unary::Exp, _), _) => Some(Fraction::clone(&value)),
            (Op::Unary(Unary::Ln, _), _) => Some(a.recip()),
            (Op::Unary(Unary::Sqrt, _), _) => Some(self.times(&number(2), &value)?.recip()),
            (Op::Unary(Unary::Sin, _), _) => self.function(Unary::Cos, a),
            (Op::Unary(Unary::Cos, _), _) => Some(self.function(Unary::Sin, a)?.negated()),
            (Op::Unary(function, _), _) => {
                Self::exactly(a, &|x| function.slope(x, x.unary(function))).or_else(|| {
                    let atom =
                        self.atoms.intern(Key::Slope(function, Arc::clone(a)), Source::Unknown);
                    Some(Polynomial::atom(atom).into())
                })
            }
            _ => None,
        }
    }
}
