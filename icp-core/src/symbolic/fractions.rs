//! Writes the registers of a tape exactly, as quotients of polynomials in [atoms](super::atoms).
//!
//! Each fraction equals its register at every point of the box where that is defined.

use super::atoms::{Atoms, Fraction, Key, Source};
use super::polynomial::{Monomial, Polynomial, enclose, whole};
use crate::alarm::Alarm;
use crate::tuning::algebra::implication::{HIGHEST_DEGREE, LARGEST_PRODUCT, MOST_ANGLES};
use icp_interval::{Binary, Exact, Interval, IntervalExt, Number, Op, Operand, Register, Unary};
use icp_program::{Bound, Instance, Program};
use num_rational::BigRational;
use num_traits::{One, Signed, ToPrimitive};
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// The system that exact algebra works on.
#[derive(Clone, Copy)]
pub(crate) struct Setting<'a> {
    pub(crate) instance: &'a Instance,
    /// The variables that have the exact value of their declared bounds.
    pub(crate) pinned: &'a [usize],
    pub(crate) alarm: &'a Alarm,
}

pub(super) struct Fractions<'a> {
    pub(super) tape: &'a Program,
    alarm: &'a Alarm,
    reals: Vec<&'a str>,
    pub(super) atoms: Atoms,
    known: FxHashMap<Register, Arc<Fraction>>,
    /// The products of machine words that may still be taken.
    budget: u64,
}

/// A cosine and a sine.
type Turn = [Polynomial; 2];

impl<'a> Fractions<'a> {
    /// Prepares for a box, unless the system is too large.
    pub(super) fn new(setting: Setting<'a>, x: &[Interval], budget: u64) -> Option<Self> {
        let (network, alarm) = (&setting.instance.network, setting.alarm);
        let tape = network.tape()?;
        let varies = (0..tape.cells).map(|register| tape.varies(register)).collect();
        let atoms = Atoms::new(tape.values(x, setting.instance.parameters()), varies);
        let (reals, known) = (network.reals().collect(), FxHashMap::default());
        let mut this = Self { tape, alarm, reals, atoms, known, budget };
        for &variable in setting.pinned {
            this.put_on_bound(variable, 0)?;
        }
        Some(this)
    }

    /// Gives a variable the exact value of its declared lower bound, or with the `end` 1 its upper one.
    pub(super) fn put_on_bound(&mut self, variable: usize, end: usize) -> Option<()> {
        let value = match self.tape.bounds[variable][end] {
            Bound::Number(number) => self.real(number as usize)?,
            Bound::Cell(cell) => Fraction::clone(&self.expand(cell)),
            Bound::None => return Some(()),
        };
        self.assign(variable, value);
        Some(())
    }

    /// Gives a variable a value, before anything that reads it is expanded. The box must hold the
    /// points that result.
    pub(super) fn assign(&mut self, variable: usize, value: Fraction) {
        self.known.insert(variable, Arc::new(value));
    }

    pub(super) fn afford(&mut self, work: u64) -> bool {
        self.budget = self.budget.saturating_sub(work + 1);
        self.budget > 0 && !self.alarm.has_rung()
    }

    pub(super) fn constraint(&mut self, row: usize) -> Arc<Fraction> {
        self.expand(self.tape.constraints[row].cell)
    }

    pub(super) fn expand(&mut self, root: Register) -> Arc<Fraction> {
        let parts = if self.afford(0) { self.tape.ancestors(&[root]) } else { vec![root] };
        for register in parts {
            if !self.known.contains_key(&register) {
                let fraction = self.fraction(register);
                self.known.insert(register, Arc::new(fraction));
            }
        }
        Arc::clone(&self.known[&root])
    }

    /// What cannot be written out is left an atom, which is always true of it.
    fn fraction(&mut self, register: Register) -> Fraction {
        let (op, value) = (self.tape.op(register), self.atoms.ranges[register]);
        if let Some(float) = Polynomial::float(value.hi()).filter(|_| value.is_point()) {
            return float.into();
        }
        let operands = op.operands().map(|operand| self.known.get(&operand).cloned());
        let operands: Vec<_> = operands.collect::<Option<_>>().unwrap_or_default();
        self.apply(op, &operands).unwrap_or_else(|| {
            let atom = match operands.is_empty() {
                true => register,
                false => {
                    let key = Key::Operation(op.map(|_| 0), operands);
                    self.atoms.intern(key, Source::Register(register))
                }
            };
            Polynomial::atom(atom).into()
        })
    }

    fn apply(&mut self, op: Op, operands: &[Arc<Fraction>]) -> Option<Fraction> {
        let range = |register: Register| self.atoms.ranges[register];
        match (op, operands) {
            (Op::Constant(Operand::Table(number)), _) => self.real(number),
            (Op::Negate(_), [a]) => Some(a.negated()),
            (Op::Add(..), [a, b]) => self.sum(a, b),
            (Op::Subtract(..), [a, b]) => self.sum(a, &b.negated()),
            (Op::Multiply(..), [a, b]) => self.times(a, b),
            (Op::Divide(..), [a, b]) => self.times(a, &b.recip()),
            (Op::Power(_, exponent), [a]) => self.power(a, exponent),
            (Op::Unary(Unary::Abs, at), [a]) if range(at).lo() >= 0.0 => Some(Fraction::clone(a)),
            (Op::Unary(Unary::Abs, at), [a]) if range(at).hi() <= 0.0 => Some(a.negated()),
            (Op::Unary(function, _), [a]) => self.function(function, a),
            (Op::Binary(Binary::Pow, base, _), [a, b]) if range(base).lo() > 0.0 => {
                let exponent = b.as_polynomial()?.as_constant().filter(BigRational::is_integer)?;
                let power = self.power(a, exponent.abs().to_u32()?)?;
                Some(if exponent.is_negative() { power.recip() } else { power })
            }
            (Op::Binary(Binary::Hypot, ..), [a, b]) => {
                let (a, b) = (self.power(a, 2)?, self.power(b, 2)?);
                let square = Arc::new(self.sum(&a, &b)?);
                self.function(Unary::Sqrt, &square)
            }
            _ => None,
        }
    }

    /// The product, with each power of an atom that has a rule rewritten by it.
    pub(super) fn product(&mut self, a: &Polynomial, b: &Polynomial) -> Option<Polynomial> {
        let work = a.size() * b.size();
        let small = work <= LARGEST_PRODUCT && a.degree() + b.degree() <= HIGHEST_DEGREE;
        let mut open = (small && self.afford(work)).then(|| a.times(b))?;
        if self.atoms.rules.is_empty() {
            return Some(open);
        }
        let mut done = Polynomial::default();
        while let Some((monomial, value)) = open.pop_leading() {
            let Some((rest, power)) = self.atoms.rewrite(&monomial) else {
                done.add_term(monomial, value);
                continue;
            };
            open.add_multiple(&value, &rest, power);
            self.afford(power.size()).then_some(())?;
        }
        Some(done)
    }

    pub(super) fn times(&mut self, a: &Fraction, b: &Fraction) -> Option<Fraction> {
        Some(Fraction::new(self.product(&a.top, &b.top)?, self.product(&a.bottom, &b.bottom)?))
    }

    pub(super) fn sum(&mut self, a: &Fraction, b: &Fraction) -> Option<Fraction> {
        if a.bottom == b.bottom {
            let sum = || Fraction::new(a.top.clone().plus(&b.top), a.bottom.clone());
            return self.afford(b.top.size()).then(sum);
        }
        let top = self.product(&a.top, &b.bottom)?.plus(&self.product(&b.top, &a.bottom)?);
        Some(Fraction::new(top, self.product(&a.bottom, &b.bottom)?))
    }

    pub(super) fn power(&mut self, base: &Fraction, exponent: u32) -> Option<Fraction> {
        let one = (exponent as usize <= HIGHEST_DEGREE).then(|| Polynomial::one().into())?;
        (0..exponent).try_fold(one, |power, _| self.times(&power, base))
    }

    /// The value of `at` at an argument that is a float, if that is a float too.
    pub(super) fn exactly(argument: &Fraction, at: &dyn Fn(Exact) -> Exact) -> Option<Fraction> {
        let x =
            Some(enclose(&argument.as_polynomial()?.as_constant()?)).filter(|x| x.is_point())?;
        let value = Some(at(Exact(x)).0).filter(|value| value.is_point())?;
        Polynomial::float(value.hi()).map(Fraction::from)
    }

    pub(super) fn function(&mut self, function: Unary, a: &Arc<Fraction>) -> Option<Fraction> {
        if let Some(value) = Self::exactly(a, &|x| x.unary(function)) {
            return Some(value);
        }
        Some(match function {
            Unary::Recip => a.recip(),
            Unary::Cos | Unary::Sin | Unary::Tan => {
                let [cos, sin] = self.turn(a)?;
                Self::one_of(function == Unary::Cos, function == Unary::Tan, [cos, sin])
            }
            Unary::Cosh | Unary::Sinh | Unary::Tanh => {
                let pair = self.pair([Unary::Cosh, Unary::Sinh], a, -1);
                Self::one_of(function == Unary::Cosh, function == Unary::Tanh, pair)
            }
            Unary::Sqrt | Unary::Cbrt => self.root(function, a)?.into(),
            _ => {
                let atom = self.atoms.function(function, a);
                if let (Unary::Abs, Some(a)) = (function, a.as_polynomial()) {
                    let square = self.product(a, a)?;
                    self.atoms.rules.insert(atom, (2, square));
                }
                Polynomial::atom(atom).into()
            }
        })
    }

    fn one_of(is_cosine: bool, is_tangent: bool, [cos, sin]: Turn) -> Fraction {
        match () {
            () if is_tangent => Fraction::new(sin, cos),
            () if is_cosine => cos.into(),
            () => sin.into(),
        }
    }

    /// The atoms of an even and an odd function, for which `odd² = sign·(1 − even²)`.
    fn pair(&mut self, functions: [Unary; 2], a: &Arc<Fraction>, sign: i64) -> Turn {
        let is_negative = a.top.leading().is_some_and(|(_, value)| value.is_negative());
        let argument = if is_negative { Arc::new(a.negated()) } else { Arc::clone(a) };
        let [even, odd] = functions.map(|function| self.atoms.function(function, &argument));
        let square = Polynomial::monomial(Monomial::power(even, 2)).negated();
        self.atoms.rules.insert(odd, (2, square.plus(&Polynomial::one()).scaled(&whole(sign))));
        let odd = Polynomial::atom(odd);
        [Polynomial::atom(even), if is_negative { odd.negated() } else { odd }]
    }

    /// The cosine and the sine of an angle. A short sum of angles is taken apart by the addition
    /// formulas.
    fn turn(&mut self, angle: &Arc<Fraction>) -> Option<Turn> {
        const FUNCTIONS: [Unary; 2] = [Unary::Cos, Unary::Sin];
        let mut angles = Vec::new();
        for (monomial, value) in angle.as_polynomial().into_iter().flat_map(Polynomial::terms) {
            let is_multiple = value.is_integer() && monomial.degree > 0;
            let count = value.abs().to_usize().filter(|&n| is_multiple && n <= MOST_ANGLES);
            let part = if count.is_some() { value.signum() } else { value.clone() };
            let part = Arc::new(Fraction::from(Polynomial::term(monomial.clone(), part)));
            angles.resize(angles.len() + count.unwrap_or(1), part);
        }
        if !(2..=MOST_ANGLES).contains(&angles.len()) {
            return Some(self.pair(FUNCTIONS, angle, 1));
        }
        angles.iter().try_fold([Polynomial::one(), Polynomial::default()], |[cos, sin], part| {
            let [c, s] = self.pair(FUNCTIONS, part, 1);
            let real = self.product(&cos, &c)?.plus(&self.product(&sin, &s)?.negated());
            Some([real, self.product(&sin, &c)?.plus(&self.product(&cos, &s)?)])
        })
    }

    /// A square root or a cube root. That of a product of atoms that are not negative is the product
    /// of theirs.
    fn root(&mut self, function: Unary, a: &Arc<Fraction>) -> Option<Polynomial> {
        let degree = if function == Unary::Sqrt { 2 } else { 3 };
        let radicand = a.as_polynomial();
        let term = radicand.filter(|own| own.terms().len() == 1).and_then(Polynomial::leading);
        let is_product = |&(monomial, value): &(&Monomial, &BigRational)| {
            monomial.degree + usize::from(!value.is_one()) > 1
                && value.is_positive()
                && monomial.atoms.iter().all(|&atom| self.atoms.ranges[atom].lo() >= 0.0)
        };
        let Some((monomial, value)) = term.filter(is_product) else {
            let atom = self.atoms.function(function, a);
            self.atoms.rules.extend(radicand.map(|own| (atom, (degree, own.clone()))));
            return Some(Polynomial::atom(atom));
        };
        let factors = monomial.atoms.iter().map(|&atom| Polynomial::atom(atom));
        let mut factors = factors.chain([Polynomial::constant(value.clone())]);
        factors.try_fold(Polynomial::one(), |all, own| {
            let root = self.function(function, &Arc::new(own.into()))?;
            self.product(&all, &root.top)
        })
    }

    /// A number of the network, as `Tables::reals` spells it. One that is unnamed gives `None`.
    fn real(&mut self, number: usize) -> Option<Fraction> {
        let spelling = *self.reals.get(number)?;
        if spelling.is_empty() {
            return Polynomial::float(self.tape.number(number as u32).hi()).map(Fraction::from);
        }
        let mut stack: Vec<Fraction> = Vec::new();
        for word in spelling.split(' ') {
            let value = match word {
                "+" => self.sum(&stack.pop()?, &stack.pop()?)?,
                "*" => self.times(&stack.pop()?, &stack.pop()?)?,
                "recip" => stack.pop()?.recip(),
                "sqrt" => self.function(Unary::Sqrt, &Arc::new(stack.pop()?))?,
                "sin" => self.function(Unary::Sin, &Arc::new(stack.pop()?))?,
                "cos" => self.function(Unary::Cos, &Arc::new(stack.pop()?))?,
                _ => match word.strip_prefix('#') {
                    Some(name) => self.named(name)?.into(),
                    None => Polynomial::constant(word.parse().ok()?).into(),
                },
            };
            stack.push(value);
        }
        stack.pop()
    }

    /// An irrational constant, from its number and the bits of its bounds.
    fn named(&mut self, name: &str) -> Option<Polynomial> {
        let mut words = name.split(':').map(|word| u64::from_str_radix(word, 16).ok());
        let (number, lo, hi) = (words.next()??, words.next()??, words.next()??);
        let source = Source::Constant(Interval::new(f64::from_bits(lo), f64::from_bits(hi)));
        Some(Polynomial::atom(self.atoms.intern(Key::Named(number as usize), source)))
    }
}
