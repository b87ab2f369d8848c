//! Shows by exact algebra that an equation follows from others, which no rounded test can.
//!
//! Where it is defined, each equation is a quotient of polynomials in *atoms*: the variables, the
//! irrational constants and the results of other functions. If division by the numerators of other
//! equations leaves nothing of its own numerator, then it holds wherever they do and it is defined.

use super::polynomial::{Atom, Polynomial, words};
use crate::alarm::Alarm;
use crate::tuning::algebra::implication::{BUDGET, HIGHEST_DEGREE, LARGEST_PRODUCT};
use icp_interval::tables::Constraint;
use icp_interval::{Interval, IntervalExt, Op, Operand, Register, Unary};
use icp_program::{Bound, Instance, Program, Relation, Sort, distinct};

use num_traits::Signed;
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// A quotient of polynomials, whose denominator is not zero wherever the expression is defined.
struct Fraction {
    top: Polynomial,
    bottom: Polynomial,
}

impl From<Polynomial> for Fraction {
    fn from(top: Polynomial) -> Self {
        Self { top, bottom: Polynomial::one() }
    }
}

/// Equations that are taken to hold at some point of a box, and what follows from them there.
pub(crate) struct Implications<'a> {
    tape: &'a Program,
    alarm: &'a Alarm,
    reals: Vec<&'a str>,
    /// Each register on the box. One that is a single float is replaced by it.
    values: Vec<Interval>,
    fractions: FxHashMap<Register, Rc<Fraction>>,
    basis: Vec<Polynomial>,
    /// The members of the basis, by the first atom of their leading monomial.
    led_by: FxHashMap<Atom, Vec<usize>>,
    work: u64,
}

impl<'a> Implications<'a> {
    /// Prepares for a box, unless the system is too large. A variable that is `pinned` has the exact
    /// value of its declared bounds.
    pub(crate) fn new(
        instance: &'a Instance,
        x: &[Interval],
        pinned: &[usize],
        alarm: &'a Alarm,
    ) -> Option<Self> {
        let network = &instance.network;
        let tape = network.tape()?;
        let mut this = Self {
            tape,
            alarm,
            reals: network.reals().collect(),
            values: tape.values(x, instance.parameters()),
            fractions: FxHashMap::default(),
            basis: Vec::new(),
            led_by: FxHashMap::default(),
            work: 0,
        };
        for &variable in pinned {
            let value = match tape.bounds[variable][0] {
                Bound::Number(number) => Rc::new(this.real(number as usize)?.into()),
                Bound::Cell(cell) => this.expand(cell),
                Bound::None => continue,
            };
            this.fractions.insert(variable, value);
        }
        Some(this)
    }

    /// Those of `equations` that follow from the rest, in ascending order. The simplest are kept.
    pub(crate) fn redundant(mut self, equations: &[usize]) -> Vec<usize> {
        let mut numerators =
            Vec::from_iter(equations.iter().map(|&row| (row, self.numerator(row))));
        numerators.order_by_key(|(_, top)| (top.degree(), top.size()));
        numerators.retain_mut(|(_, top)| self.admit(std::mem::take(top)));
        distinct(numerators.into_iter().map(|(row, _)| row))
    }

    /// Whether each of `others` follows from the equations `given`.
    pub(crate) fn follow(mut self, given: &[usize], others: &[usize]) -> bool {
        let mut admit = |&row: &usize| {
            let top = self.numerator(row);
            self.admit(top)
        };
        given.iter().for_each(|row| _ = admit(row));
        others.iter().all(admit)
    }

    /// Whether a constraint holds where it is defined, if its value is a rational. Rounding cannot
    /// tell that `0.1 * n <= 1` holds at 10.
    pub(crate) fn decide(&mut self, row: usize) -> Option<bool> {
        let Constraint { cell, relation } = self.tape.constraints[row];
        let is_negative = |part: &Polynomial| {
            part.leading().filter(|_| part.degree() == 0).map(|(_, value)| value.is_negative())
        };
        let value = self.expand(cell);
        let bottom = is_negative(&value.bottom)?;
        match value.top.leading() {
            None => Some(relation != Relation::Less),
            Some(_) => Some(is_negative(&value.top)? != bottom && relation != Relation::Equal),
        }
    }

    fn numerator(&mut self, row: usize) -> Polynomial {
        self.expand(self.tape.constraints[row].cell).top.clone()
    }

    fn afford(&mut self, work: u64) -> bool {
        self.work += work + 1;
        self.work <= BUDGET && !self.alarm.has_rung()
    }

    /// Takes in a polynomial as zero, and returns whether that was known already.
    ///
    /// A monomial is always reduced by the earliest member that divides it. That keeps the reduction
    /// linear, so every sum of constant multiples of the members is recognised.
    fn admit(&mut self, mut rest: Polynomial) -> bool {
        while let Some((monomial, value)) = rest.leading() {
            let members = monomial.atoms.iter().filter_map(|atom| self.led_by.get(atom)).flatten();
            let divisors = members.filter_map(|&member| {
                let (lead, own) = self.basis[member].leading()?;
                Some((member, monomial.over(lead)?, own))
            });
            let Some((member, quotient, own)) = divisors.min_by_key(|&(member, ..)| member) else {
                if let Some(&atom) = monomial.atoms.first() {
                    self.led_by.entry(atom).or_default().push(self.basis.len());
                    self.basis.push(rest);
                }
                return false;
            };
            let factor = -value / own;
            if !self.afford(words(&factor).pow(2) * self.basis[member].size()) {
                return false;
            }
            rest.add_multiple(&factor, &quotient, &self.basis[member]);
        }
        true
    }

    fn expand(&mut self, root: usize) -> Rc<Fraction> {
        let parts = if self.afford(0) { self.tape.ancestors(&[root]) } else { vec![root] };
        for register in parts {
            if !self.fractions.contains_key(&register) {
                let fraction =
                    self.fraction(register).unwrap_or_else(|| Polynomial::atom(register).into());
                self.fractions.insert(register, Rc::new(fraction));
            }
        }
        Rc::clone(&self.fractions[&root])
    }

    fn product(&mut self, a: &Polynomial, b: &Polynomial) -> Option<Polynomial> {
        let work = a.size() * b.size();
        let small = work <= LARGEST_PRODUCT && a.degree() + b.degree() <= HIGHEST_DEGREE;
        (small && self.afford(work)).then(|| a.times(b))
    }

    /// Writes a register as a fraction. `None` leaves it an atom, which is always true of it.
    fn fraction(&mut self, register: Register) -> Option<Fraction> {
        if self.values[register].is_point() {
            return Polynomial::float(self.values[register].hi()).map(Fraction::from);
        }
        let op = self.tape.op(register);
        let operands = op.operands().map(|operand| self.fractions.get(&operand).cloned());
        let operands: Vec<Rc<Fraction>> = operands.collect::<Option<_>>()?;
        let (top, bottom) = match (op, &operands[..]) {
            (Op::Constant(Operand::Table(number)), _) => {
                return self.real(number).map(Fraction::from);
            }
            (Op::Negate(_), [a]) => (a.top.negated(), a.bottom.clone()),
            (Op::Unary(Unary::Recip, _), [a]) => (a.bottom.clone(), a.top.clone()),
            (Op::Add(..), [a, b]) => return self.sum(a, &b.top, &b.bottom),
            (Op::Subtract(..), [a, b]) => return self.sum(a, &b.top.negated(), &b.bottom),
            (Op::Multiply(..), [a, b]) => {
                (self.product(&a.top, &b.top)?, self.product(&a.bottom, &b.bottom)?)
            }
            (Op::Divide(..), [a, b]) => {
                (self.product(&a.top, &b.bottom)?, self.product(&a.bottom, &b.top)?)
            }
            (Op::Power(_, exponent), [a]) => {
                (self.power(&a.top, exponent)?, self.power(&a.bottom, exponent)?)
            }
            _ => return None,
        };
        Some(Fraction { top, bottom })
    }

    fn sum(&mut self, a: &Fraction, top: &Polynomial, bottom: &Polynomial) -> Option<Fraction> {
        if a.bottom == *bottom {
            let sum = || Fraction { top: a.top.clone().plus(top), bottom: bottom.clone() };
            return self.afford(top.size()).then(sum);
        }
        let top = self.product(&a.top, bottom)?.plus(&self.product(top, &a.bottom)?);
        Some(Fraction { top, bottom: self.product(&a.bottom, bottom)? })
    }

    fn power(&mut self, base: &Polynomial, exponent: u32) -> Option<Polynomial> {
        let start = (exponent as usize <= HIGHEST_DEGREE).then(|| base.clone())?;
        (1..exponent).try_fold(start, |power, _| self.product(&power, base))
    }

    /// A number of the network, exactly. Irrationals are the atoms after the registers, and one
    /// that is unnamed gives `None`.
    fn real(&self, number: usize) -> Option<Polynomial> {
        if self.reals.get(number)?.is_empty() {
            return Polynomial::float(self.tape.number(number as u32).hi());
        }
        let mut stack: Vec<Polynomial> = Vec::new();
        for word in self.reals[number].split(' ') {
            let value = match (word, word.strip_prefix('#')) {
                ("+", _) => stack.pop()?.plus(&stack.pop()?),
                ("*", _) => stack.pop()?.times(&stack.pop()?),
                (_, Some(index)) => Polynomial::atom(self.tape.cells + index.parse::<Atom>().ok()?),
                _ => Polynomial::constant(word.parse().ok()?),
            };
            stack.push(value);
        }
        stack.pop()
    }
}
