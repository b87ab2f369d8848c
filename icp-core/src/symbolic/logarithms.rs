//! Weighs products against each other, where one factor nears zero as another nears infinity.
//!
//! Intervals learn nothing from `r²·h = 330` and `r·h <= 50` while `r` may be zero. In logarithms
//! both are linear, and their difference bounds `r`.
//!
//! An *atom* is a register that is not taken apart. One that is zero has the logarithm −∞, and that
//! does no harm: a negative power comes only from a divisor or from a product that is bounded away
//! from zero, so the atom is not zero at any solution.

use crate::tuning::algebra::logarithms::{DEPTH, FORMS, INEQUALITIES, VISITS};
use icp_interval::{Binary, Exact, Interval, IntervalExt, Number, Op, Register, Unary, vast_sides};
use icp_program::{Instance, Program, Relation, RelationExt};

/// A sum of the logarithms of the atoms' sizes, each times a power in its interval.
#[derive(Clone, Default)]
struct Form(Vec<(Register, Interval)>);

impl Form {
    fn plus(mut self, factor: Interval, other: &Self) -> Self {
        for &(atom, power) in &other.0 {
            let power = Exact(power).mul(Exact(factor));
            match self.0.iter_mut().find(|(own, _)| *own == atom) {
                Some((_, own)) => *own = Exact(*own).add(power).0,
                None => self.0.push((atom, power.0)),
            }
        }
        self.0.retain(|&(_, power)| power != Interval::ZERO);
        self
    }

    fn times(&self, factor: Interval) -> Self {
        Self::default().plus(factor, self)
    }
}

/// States that the form is at most the bound at each solution.
struct Inequality {
    form: Form,
    bound: Interval,
}

impl Inequality {
    /// The sums of the two in which an atom cancels. The factors are the powers themselves, so it
    /// cancels exactly whatever their widths.
    fn combined<'a>(&'a self, other: &'a Self) -> impl Iterator<Item = Self> + 'a {
        let pairs = self.form.0.iter().flat_map(|a| other.form.0.iter().map(move |b| (*a, *b)));
        let opposed =
            pairs.filter(|((a, up), (b, down))| a == b && up.lo() > 0.0 && down.hi() < 0.0);
        opposed.map(|((atom, up), (_, down))| {
            let mut form = self.form.times(-down).plus(up, &other.form);
            form.0.retain(|&(own, _)| own != atom);
            Self { form, bound: self.bound * -down + other.bound * up }
        })
    }
}

/// The linear inequalities in logarithms that the constraints imply on a box.
struct LogSystem<'a> {
    tape: &'a Program,
    values: Vec<Interval>,
    inequalities: Vec<Inequality>,
    visits: usize,
}

impl LogSystem<'_> {
    fn logarithm(&self, atom: Register) -> Interval {
        let value = self.values[atom];
        Interval::new(value.mig(), value.mag().max(f64::MIN_POSITIVE)).ln()
    }

    /// Lists forms that are at most the logarithm of the register's size. The first is equal to it.
    fn forms(&mut self, register: Register, depth: u32) -> Vec<Form> {
        self.visits += 1;
        let whole = vec![Form(vec![(register, Interval::ONE)])];
        let sign = |a: Register| [self.values[a].lo() >= 0.0, self.values[a].hi() <= 0.0];
        let agree = |a: [bool; 2], b: [bool; 2]| (a[0] && b[0]) || (a[1] && b[1]);
        let one = Interval::ONE;
        let factors = match self.tape.op(register) {
            _ if depth == 0 || self.visits > VISITS => return whole,
            Op::Add(a, b) if agree(sign(a), sign(b)) => return self.addends(whole, [a, b], depth),
            Op::Subtract(a, b) if agree(sign(a), [sign(b)[1], sign(b)[0]]) => {
                return self.addends(whole, [a, b], depth);
            }
            Op::Multiply(a, b) => vec![(a, one), (b, one)],
            Op::Divide(a, b) => vec![(a, one), (b, -one)],
            Op::Negate(a) | Op::Unary(Unary::Abs, a) => vec![(a, one)],
            Op::Power(a, n) => vec![(a, f64::from(n).into())],
            Op::Unary(Unary::Recip, a) => vec![(a, -one)],
            Op::Unary(Unary::Sqrt, a) => vec![(a, 0.5.into())],
            Op::Unary(Unary::Cbrt, a) => vec![(a, one / 3.0)],
            Op::Binary(Binary::Pow, a, b) if self.values[b].mig() > 0.0 => {
                vec![(a, self.values[b])]
            }
            _ => return whole,
        };
        factors.into_iter().fold(vec![Form::default()], |products, (factor, power)| {
            let mut forms = self.forms(factor, depth - 1);
            // What is below a divisor gives nothing below the quotient.
            forms.truncate(if power.lo() > 0.0 { FORMS } else { 1 });
            let pairs =
                products.iter().flat_map(|a| forms.iter().map(|b| a.clone().plus(power, b)));
            pairs.take(FORMS).collect()
        })
    }

    /// Addends of one sign are no larger than their sum.
    fn addends(&mut self, mut forms: Vec<Form>, addends: [Register; 2], depth: u32) -> Vec<Form> {
        forms.extend(addends.into_iter().flat_map(|addend| self.forms(addend, depth - 1)));
        forms
    }

    /// Notes what follows for the products in a register that lies in `range` at each solution.
    fn note(&mut self, register: Register, range: Interval) {
        self.visits += 1;
        let (values, range) = (&self.values, range.intersection(self.values[register]));
        let is_news = range != values[register] && !range.is_empty();
        let parts = match self.tape.op(register) {
            _ if !is_news || self.visits > VISITS || self.inequalities.len() >= INEQUALITIES => {
                return;
            }
            Op::Add(a, b) => vec![(a, range - values[b]), (b, range - values[a])],
            Op::Subtract(a, b) => vec![(a, range + values[b]), (b, values[a] - range)],
            Op::Negate(a) => vec![(a, -range)],
            Op::Multiply(a, b) if matches!(self.tape.op(a), Op::Constant(_)) => {
                vec![(b, range.mul_rev(values[a], values[b]))]
            }
            _ => return self.note_product(register, range),
        };
        parts.into_iter().for_each(|(part, range)| self.note(part, range));
    }

    fn note_product(&mut self, register: Register, range: Interval) {
        let forms = self.forms(register, DEPTH);
        if range.mig() > 0.0 {
            let (form, bound) =
                (forms[0].times(-Interval::ONE), -Interval::point(range.mig()).ln());
            self.inequalities.push(Inequality { form, bound });
        }
        if range.is_bounded() {
            let bound = Interval::point(range.mag().max(f64::MIN_POSITIVE)).ln();
            self.inequalities.extend(forms.into_iter().map(|form| Inequality { form, bound }));
        }
    }

    /// No addend of a form can exceed what the others leave of its bound.
    fn apply(&self, inequality: &Inequality, x: &mut [Interval]) -> Option<()> {
        let left_for = |own: Option<Register>| {
            let others = inequality.form.0.iter().filter(|&&(atom, _)| Some(atom) != own);
            let addends = others.map(|&(atom, power)| power * self.logarithm(atom));
            addends.fold(inequality.bound, |left, addend| left - addend).hi()
        };
        for &(atom, power) in inequality.form.0.iter().filter(|(_, power)| power.mig() > 0.0) {
            if let Some(x) = x.get_mut(atom) {
                let share = Interval::new(f64::NEG_INFINITY, left_for(Some(atom)));
                *x = Some(Unary::Abs.preimage((share / power).exp(), *x))
                    .filter(|x| !x.is_empty())?;
            }
        }
        (left_for(None) >= 0.0).then_some(())
    }
}

/// Narrows a box that reaches far out. Returns `None` if it holds no solution. The sides of the
/// equations may differ by the `tolerance`. Each inequality holds at every solution, so their positive
/// combinations do too.
pub(crate) fn weigh_products(
    instance: &Instance,
    x: &mut [Interval],
    tolerance: f64,
) -> Option<()> {
    let network = &instance.network;
    let is_vast = vast_sides(x) > 0;
    let Some(tape) = network.tape().filter(|tape| is_vast && tape.cells <= VISITS) else {
        return Some(());
    };
    let values = tape.values(x, instance.parameters());
    if values.iter().any(|value| value.is_empty()) {
        return Some(());
    }
    let mut system = LogSystem { tape, values, inequalities: Vec::new(), visits: 0 };
    for constraint in &tape.constraints {
        let range = match constraint.relation {
            Relation::Equal => Interval::new(-tolerance, tolerance),
            relation => relation.target(),
        };
        system.note(constraint.cell, range);
    }
    let inequalities = &system.inequalities;
    let mut combined =
        inequalities.iter().flat_map(|a| inequalities.iter().flat_map(|b| a.combined(b)));
    combined.try_for_each(|inequality| system.apply(&inequality, x))
}
