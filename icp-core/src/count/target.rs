//! The system to be solved, scaled and laid out for evaluation at complex points.

use super::complex::{Complex, Reals, each};
use crate::algebra::{IntervalPolynomial, Monomial};
use crate::tuning::algebra::count::SCALING_ROUNDS;
use icp_interval::{Backend, Interval, Rounded};
use icp_program::Lists;
use rustc_hash::FxHashMap;

/// No scale is beyond this power of two.
const LARGEST_EXPONENT: f64 = 500.0;

#[derive(Clone, Copy)]
struct Term {
    monomial: u32,
    coefficient: f64,
}

pub(super) struct Target {
    pub(super) backend: Backend,
    /// A variable of the model is this power of two times the one here.
    pub(super) scales: Vec<f64>,
    pub(super) degrees: Vec<usize>,
    /// Monomial 0 is 1, and each later one is an earlier one times a variable.
    monomials: Vec<[u32; 2]>,
    equations: Lists<Term>,
    /// For each term of each equation, a bound on the error of its coefficient. It has room for the
    /// rounding errors of the Krawczyk test.
    errors: Lists<f64>,
    /// The Jacobian's entries, row by row.
    derivatives: Lists<Term>,
}

/// Powers of two for the variables and the equations that bring the coefficients' logarithms
/// nearest to zero, by least squares. So the user's units do not matter.
fn fit_scales(equations: &[IntervalPolynomial]) -> (Vec<f64>, Vec<f64>) {
    let size = equations.len();
    let (mut columns, mut rows) = (vec![0.0; size], vec![0.0; size]);
    let mut residuals = Vec::new();
    let (mut of_row, mut of_column) = (vec![Vec::new(); size], vec![Vec::new(); size]);
    for (row, equation) in equations.iter().enumerate() {
        for (monomial, coefficient) in equation.terms().iter().filter(|(_, c)| !c.contains(0.0)) {
            of_row[row].push((residuals.len(), 1.0));
            for power in monomial.chunk_by(u32::eq) {
                of_column[power[0] as usize].push((residuals.len(), power.len() as f64));
            }
            residuals.push(coefficient.mag().log2());
        }
    }
    for _ in 0..SCALING_ROUNDS {
        let unknowns = rows.iter_mut().zip(&of_row).chain(columns.iter_mut().zip(&of_column));
        for (exponent, uses) in unknowns.filter(|(_, uses)| !uses.is_empty()) {
            let moment: f64 = uses.iter().map(|&(term, power)| power * residuals[term]).sum();
            let step = -moment / uses.iter().map(|(_, power)| power * power).sum::<f64>();
            *exponent += step;
            uses.iter().for_each(|&(term, power)| residuals[term] += power * step);
        }
    }
    let power = |exponent: f64| exponent.round().clamp(-LARGEST_EXPONENT, LARGEST_EXPONENT).exp2();
    (columns.into_iter().map(power).collect(), rows.into_iter().map(power).collect())
}

#[derive(Default)]
struct Numbering {
    known: FxHashMap<Monomial, u32>,
    monomials: Vec<[u32; 2]>,
}

impl Numbering {
    fn number(&mut self, monomial: &[u32]) -> u32 {
        let Some((&last, rest)) = monomial.split_last() else { return 0 };
        if let Some(&number) = self.known.get(monomial) {
            return number;
        }
        let definition = [self.number(rest), last];
        self.monomials.push(definition);
        self.known.insert(monomial.to_vec(), self.monomials.len() as u32);
        self.monomials.len() as u32
    }
}

impl Target {
    /// Scales and lays out a system, which must have as many equations as variables.
    pub(super) fn new(polynomials: &[IntervalPolynomial], backend: Backend) -> Self {
        let (size, (scales, row_scales)) = (polynomials.len(), fit_scales(polynomials));
        let mut numbering = Numbering::default();
        let (mut equations, mut errors, mut derivatives) =
            (Lists::default(), Lists::default(), Lists::default());
        for (polynomial, row_scale) in polynomials.iter().zip(row_scales) {
            // A complex product is within 3 roundings, and the rest are those of the sums, with
            // the product of two matrices that the Krawczyk test takes.
            let roundings = 3 * polynomial.degree() + polynomial.terms().len() + 4 * size + 8;
            let (mut terms, mut own_errors) = (Vec::new(), Vec::new());
            let mut gradient = vec![Vec::new(); size];
            for &(ref monomial, coefficient) in polynomial.terms() {
                let scale = |c: Interval, &variable: &u32| c * scales[variable as usize];
                let scaled = monomial.iter().fold(coefficient * row_scale, scale);
                let coefficient = scaled.mid();
                terms.push(Term { monomial: numbering.number(monomial), coefficient });
                let computed = Rounded::exact(coefficient).after(roundings);
                own_errors.push(computed.radius(Rounded::exact(scaled.rad())));
                let mut at = 0;
                for power in monomial.chunk_by(u32::eq) {
                    let lower = [&monomial[..at], &monomial[at + 1..]].concat();
                    let monomial = numbering.number(&lower);
                    let coefficient = coefficient * power.len() as f64;
                    gradient[power[0] as usize].push(Term { monomial, coefficient });
                    at += power.len();
                }
            }
            equations.push(terms);
            errors.push(own_errors);
            gradient.into_iter().for_each(|entry| derivatives.push(entry));
        }
        let degrees = polynomials.iter().map(IntervalPolynomial::degree).collect();
        let monomials = numbering.monomials;
        Self { backend, scales, degrees, monomials, equations, errors, derivatives }
    }

    pub(super) fn size(&self) -> usize {
        self.scales.len()
    }

    /// The real multiplications and additions of one evaluation with derivatives, in pairs.
    pub(super) fn cost(&self) -> usize {
        4 * self.monomials.len() + 2 * (self.equations.total() + self.derivatives.total())
    }

    /// Evaluates every monomial.
    #[inline(always)]
    pub(super) fn raise(&self, x: &[Complex], powers: &mut Vec<Complex>) {
        powers.resize(self.monomials.len() + 1, Complex::ONE);
        for (at, &[earlier, variable]) in self.monomials.iter().enumerate() {
            powers[at + 1] = powers[earlier as usize] * x[variable as usize];
        }
    }

    #[inline(always)]
    pub(super) fn value(&self, row: usize, powers: &[Complex]) -> Complex {
        combine(&self.equations[row], powers)
    }

    #[inline(always)]
    pub(super) fn derivative(&self, row: usize, column: usize, powers: &[Complex]) -> Complex {
        combine(&self.derivatives[row * self.size() + column], powers)
    }

    /// For each equation, bounds on the sum of its terms' moduli and on the error of its computed
    /// value, wherever each variable's modulus is at most its `size`.
    pub(super) fn majorants(&self, sizes: &[Reals]) -> Vec<[Reals; 2]> {
        let mut powers = vec![each(|_| 1.0)];
        for &[earlier, variable] in &self.monomials {
            powers.push(each(|l| powers[earlier as usize][l] * sizes[variable as usize][l]));
        }
        let mut majorants = Vec::with_capacity(self.size());
        for row in 0..self.size() {
            let (mut total, mut error) = (each(|_| 0.0), each(|_| Rounded::exact(0.0).error()));
            for (term, slack) in self.equations[row].iter().zip(&self.errors[row]) {
                let power = powers[term.monomial as usize];
                total = each(|l| total[l] + (term.coefficient.abs() + slack) * power[l]);
                error = each(|l| error[l] + slack * power[l]);
            }
            majorants.push([total, error]);
        }
        majorants
    }
}

#[inline(always)]
fn combine(terms: &[Term], powers: &[Complex]) -> Complex {
    let mut sum = Complex::ZERO;
    for term in terms {
        sum = sum + powers[term.monomial as usize] * term.coefficient;
    }
    sum
}
