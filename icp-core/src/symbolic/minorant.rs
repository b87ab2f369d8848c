//! Bounds a log-likelihood below where several of its parameters run to zero or infinity at once.
//!
//! It is multiplied out, with each logarithm of a product as a sum, so that like terms cancel. Each exponential
//! then gives way to a tangent. What is left is a multiple of one parameter, less a multiple of its logarithm.

use crate::algebra::IntervalPolynomial as Polynomial;
use crate::tuning::fit::likelihood::{LONGEST_FACTOR, TILT};
use icp_interval::{Binary, Interval, IntervalExt, Op, Register, Unary};
use icp_program::{Program, Sort, over};
use std::cmp::Ordering;

/// Each register has three atoms: its value, its reciprocal, and the logarithm of its size.
const ATOMS: usize = 3;
const VALUE: usize = 0;
const RECIPROCAL: usize = 1;
const LOGARITHM: usize = 2;

fn atom(register: Register, kind: usize) -> Polynomial {
    Polynomial::atom(ATOMS * register + kind)
}

/// A tape on one box, with its registers as polynomials that equal them wherever they are defined.
struct Expansion<'a> {
    tape: &'a Program,
    values: &'a [Interval],
    polynomials: Vec<Polynomial>,
    /// The value of each atom on the box.
    atoms: Vec<Interval>,
}

impl Expansion<'_> {
    fn expand(&self, register: Register) -> Polynomial {
        let (of, one) = (|at: Register| &self.polynomials[at], Interval::ONE);
        let is_short = |a: Register| of(a).terms().len() * of(a).degree() <= LONGEST_FACTOR;
        match self.tape.op(register) {
            _ if !self.tape.varies(register) => Polynomial::constant(self.values[register]),
            Op::Add(a, b) => of(a).plus(one, of(b)),
            Op::Subtract(a, b) => of(a).plus(-one, of(b)),
            Op::Negate(a) => Polynomial::default().plus(-one, of(a)),
            Op::Multiply(a, b) if (is_short(a) && is_short(b)) || of(a).degree() == 0 => {
                of(a).times(of(b))
            }
            Op::Divide(a, b) if is_short(a) || of(b).degree() == 0 => {
                of(a).times(&self.reciprocal(b))
            }
            Op::Unary(Unary::Recip, a) => self.reciprocal(a),
            Op::Unary(Unary::Ln, a) => self.logarithm(a),
            _ => atom(register, VALUE),
        }
    }

    /// A register as a constant times the values and reciprocals of registers, each with the exponent 1 or −1.
    fn factors(&self, register: Register) -> (Interval, Vec<(Register, f64)>) {
        let factor = |&atom: &u32| {
            (atom as usize / ATOMS, if atom as usize % ATOMS == VALUE { 1.0 } else { -1.0 })
        };
        match self.polynomials[register].terms() {
            [(atoms, constant)] if atoms.iter().all(|&atom| atom as usize % ATOMS != LOGARITHM) => {
                (*constant, atoms.iter().map(factor).collect())
            }
            _ => (Interval::ONE, vec![(register, 1.0)]),
        }
    }

    /// One over a register, where that is not zero. Nor then is any of its factors.
    fn reciprocal(&self, register: Register) -> Polynomial {
        let (constant, factors) = self.factors(register);
        let inverse = |&(own, exponent): &(_, f64)| {
            atom(own, if exponent > 0.0 { RECIPROCAL } else { VALUE })
        };
        let constant = Polynomial::constant(over(Interval::ONE, constant));
        factors.iter().map(inverse).fold(constant, |product, own| product.times(&own))
    }

    /// The logarithm of a register's size, where that is not zero.
    fn logarithm(&self, register: Register) -> Polynomial {
        let (constant, factors) = self.factors(register);
        let add = |sum: Polynomial, &(own, exponent): &(_, f64)| {
            sum.plus(exponent.into(), &atom(own, LOGARITHM))
        };
        factors.iter().fold(Polynomial::constant(constant.abs().ln()), add)
    }

    /// Whether a register is not zero wherever it is defined.
    fn is_nonzero(&self, register: Register) -> bool {
        let (constant, factors) = self.factors(register);
        let is_nonzero =
            |&(own, exponent): &(Register, f64)| exponent < 0.0 || self.values[own].mig() > 0.0;
        constant.mig() > 0.0 && factors.iter().all(is_nonzero)
    }

    /// The `u` for which a product of atoms is `eᵘ`, if it is one exponential.
    fn exponent(&self, monomial: &[u32]) -> Option<Polynomial> {
        let &[only] = monomial else { return None };
        match (only as usize % ATOMS == VALUE).then(|| self.tape.op(only as usize / ATOMS))? {
            Op::Unary(Unary::Exp, a) => Some(self.polynomials[a].clone()),
            Op::Binary(Binary::Pow, a, b) if self.is_nonzero(a) => {
                Some(self.polynomials[b].times(&self.logarithm(a)))
            }
            _ => None,
        }
    }

    /// Writes a polynomial as a multiple of one atom plus the rest, and encloses that multiplier.
    fn factor(&self, polynomial: &Polynomial, pivot: u32) -> (Interval, Polynomial) {
        let (mut multiplier, mut rest) = (Vec::new(), Vec::new());
        for (mut monomial, coefficient) in polynomial.terms().iter().cloned() {
            let found = monomial.iter().position(|&own| own == pivot).map(|at| monomial.remove(at));
            if found.is_some() { &mut multiplier } else { &mut rest }.push((monomial, coefficient));
        }
        (Polynomial::from_iter(multiplier).value(&self.atoms), Polynomial::from_iter(rest))
    }

    /// Two polynomials that are no greater, by `eᵘ >= c·u + c·(1 − ln c)` for any positive `c`. A likelihood
    /// has `eᵘ − u`, which keeps a multiple of `u` of the sign of `c − 1`. The first takes that from the sign of
    /// `u`. The second takes it from its rank among the rows, so that what they all share cancels.
    fn below(&self, polynomial: &Polynomial, pivot: u32) -> [Polynomial; 2] {
        let (mut exponentials, mut others) = (Vec::new(), Vec::new());
        for (monomial, weight) in polynomial.terms() {
            match self.exponent(monomial).filter(|_| weight.lo() > 0.0) {
                Some(u) => exponentials.push((u, *weight)),
                None => others.push((monomial.clone(), *weight)),
            }
        }
        let rate = |u: &Polynomial| {
            u.terms().iter().find(|own| own.0 == [pivot]).map_or(0.0, |own| own.1.hi())
        };
        exponentials.order_by(|a, b| rate(&a.0).total_cmp(&rate(&b.0)));
        let by_sign = |_: usize, u: &Polynomial| {
            let (multiplier, rest) = self.factor(u, pivot);
            let range = multiplier * self.atoms[pivot as usize] + rest.value(&self.atoms);
            (range.lo() >= 0.0).cmp(&(range.hi() <= 0.0))
        };
        let by_rank = |rank: usize, _: &Polynomial| (2 * rank + 1).cmp(&exponentials.len());
        [&by_sign as &dyn Fn(usize, &Polynomial) -> Ordering, &by_rank].map(|side| {
            let mut terms = others.clone();
            for (rank, (u, weight)) in exponentials.iter().enumerate() {
                let c = Interval::point(1.0 + TILT * f64::from(side(rank, u) as i8));
                let tangent = Polynomial::constant(c * (1.0 - c.ln())).plus(c, u);
                terms.extend(tangent.multiple(*weight, &[]));
            }
            Polynomial::from_iter(terms)
        })
    }

    /// A lower bound on a polynomial, as `a·k + b·ln k + rest` in a `k` that is a variable or its reciprocal.
    fn least(&self, polynomial: &Polynomial, variable: usize, kind: usize) -> f64 {
        let (pivot, logarithm) = (ATOMS * variable + kind, ATOMS * variable + LOGARITHM);
        let (a, rest) = self.factor(polynomial, pivot as u32);
        let (b, rest) = self.factor(&rest, logarithm as u32);
        let (k, rest) = (self.atoms[pivot], rest.value(&self.atoms));
        let apart = (a * k + b * self.atoms[logarithm] + rest).lo();
        // For any positive `m`, `ln k <= ln m + k/m − 1`. This one leaves half of the multiplier of `k`.
        let b = if kind == RECIPROCAL { -b } else { b };
        let m = Interval::point((-2.0 * b.lo() / a.lo()).max(k.lo()));
        if k.lo() >= 0.0 && b.hi() <= 0.0 && m.lo() > 0.0 {
            apart.max(((a + b / m) * k + b * (m.ln() - 1.0) + rest).lo())
        } else {
            apart
        }
    }
}

/// A lower bound on a register wherever it is defined on a box, given the `values` of the tape there. It is
/// `None` unless the logarithm of a variable is an addend.
pub(crate) fn least_likelihood(tape: &Program, values: &[Interval], root: Register) -> Option<f64> {
    let atoms = values.iter().flat_map(|&value| [value, value.recip(), value.abs().ln()]).collect();
    let mut expansion = Expansion { tape, values, polynomials: Vec::new(), atoms };
    for register in 0..=root {
        expansion.polynomials.push(expansion.expand(register));
    }
    let polynomial = &expansion.polynomials[root];
    let occurs = |atom: usize| polynomial.terms().iter().any(|term| term.0 == [atom as u32]);
    let variables = (0..tape.variables).filter(|&variable| occurs(ATOMS * variable + LOGARITHM));
    let pivots = variables.flat_map(|variable| [(variable, VALUE), (variable, RECIPROCAL)]);
    let bounds = pivots.flat_map(|(variable, kind)| {
        let below = expansion.below(polynomial, (ATOMS * variable + kind) as u32);
        below.map(|own| expansion.least(&own, variable, kind).max(f64::NEG_INFINITY))
    });
    bounds.reduce(f64::max)
}
