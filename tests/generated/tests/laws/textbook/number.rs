//! Complex numbers and arrays of 256-bit floats, by other formulas than the compiler's.

use crate::real::{Gap, Real, real};

/// Nearer than this to a kink, a pole or a cut, the oracle gives no value.
const MARGIN: f64 = 1e-3;

/// Beyond this size, differences lose their digits and enclosures their tightness.
const LARGEST: f64 = 1e5;

#[derive(Clone, Debug)]
pub struct Number(pub Real, pub Real);

pub fn number(re: f64, im: f64) -> Number {
    Number(real(re), real(im))
}

pub fn clear_of_zero(x: &Real) -> Result<(), Gap> {
    if x.abs() > real(MARGIN) { Ok(()) } else { Err(Gap::Unsure) }
}

/// An operation on reals, by its name in the generator, away from the points where it is not smooth.
pub fn smooth(name: &str, arguments: &[Real]) -> Result<Real, Gap> {
    let (a, b, one) = (&arguments[0], &arguments[arguments.len() - 1], &real(1.0));
    let from_integer = |x: Real| (&x + &real(0.5)).floor() - &x;
    clear_of_zero(&match name {
        "/" | "recip" | "^-1" | "^-2" | "^-3" => b.clone(),
        "abs" | "sign" | "sqrt" | "cbrt" | "ln" | "log2" | "log10" | "pow" => a.clone(),
        "asin" | "acos" | "atanh" | "acosh" | "ln_1p" => a.abs() - one,
        "min" | "max" => a - b,
        "hypot" => a.abs() + &b.abs(),
        "atan2" if *b < real(MARGIN) => a.clone(),
        "floor" | "ceil" => from_integer(a.clone()),
        "gamma" | "ln_gamma" if a < one => from_integer(a.clone()),
        "round" => from_integer(a + &real(0.5)),
        "tan" => a.elementary("cos"),
        _ => one.clone(),
    })?;
    Real::apply(name, arguments)
}

impl Number {
    pub fn of(re: Real) -> Self {
        Self(re, real(0.0))
    }

    pub fn plus(&self, other: &Self) -> Self {
        Self(&self.0 + &other.0, &self.1 + &other.1)
    }

    pub fn minus(&self, other: &Self) -> Self {
        Self(&self.0 - &other.0, &self.1 - &other.1)
    }

    pub fn times(&self, Self(c, d): &Self) -> Self {
        Self(&self.0 * c - &(&self.1 * d), &self.0 * d + &(&self.1 * c))
    }

    fn conjugate(&self) -> Self {
        Self(self.0.clone(), real(0.0) - &self.1)
    }

    pub fn squared_size(&self) -> Real {
        self.times(&self.conjugate()).0
    }

    /// The quotient by a number that is not zero, however small.
    pub fn over(&self, other: &Self) -> Self {
        let (Self(re, im), size) = (self.times(&other.conjugate()), other.squared_size());
        Self(re / &size, im / &size)
    }

    pub fn divided(&self, other: &Self) -> Result<Self, Gap> {
        clear_of_zero(&other.squared_size()).map(|()| self.over(other))
    }

    /// A function of a complex number. `^n` is a constant power.
    pub fn apply(&self, name: &str) -> Result<Self, Gap> {
        let (Self(re, im), one, i) = (self, number(1.0, 0.0), number(0.0, 1.0));
        let of = |name, x: &Real| Real::apply(name, std::slice::from_ref(x));
        Ok(match name {
            "re" => Self::of(re.clone()),
            "im" => Self::of(im.clone()),
            "conj" => self.conjugate(),
            "abs" => Self::of(smooth("sqrt", &[self.squared_size()])?),
            "arg" => Self::of(smooth("atan2", &[im.clone(), re.clone()])?),
            "exp" => Self::of(of("exp", re)?).times(&Self(of("cos", im)?, of("sin", im)?)),
            "ln" => Self(of("ln", &self.apply("abs")?.0)?, self.apply("arg")?.0),
            "sqrt" => self.power(&number(0.5, 0.0))?,
            "recip" => one.divided(self)?,
            "sqr" => self.times(self),
            "sinh" | "cosh" => {
                let [up, down] =
                    [1.0, -1.0].map(|sign| self.times(&number(sign, 0.0)).apply("exp"));
                let double = if name == "cosh" { up?.plus(&down?) } else { up?.minus(&down?) };
                double.times(&number(0.5, 0.0))
            }
            "sin" => self.times(&i).apply("sinh")?.over(&i),
            "cos" => self.times(&i).apply("cosh")?,
            "tan" => self.apply("sin")?.divided(&self.apply("cos")?)?,
            "tanh" => self.apply("sinh")?.divided(&self.apply("cosh")?)?,
            _ => {
                let exponent: i32 = name[1..].parse().unwrap();
                let power = (0..exponent.abs()).fold(one.clone(), |power, _| power.times(self));
                if exponent < 0 { one.divided(&power)? } else { power }
            }
        })
    }

    /// The principal power.
    pub fn power(&self, exponent: &Self) -> Result<Self, Gap> {
        self.apply("ln")?.times(exponent).apply("exp")
    }
}

/// The entries of an array row by row, or one number. Its shape is known to whoever holds it.
pub type Numbers = Vec<Number>;

pub fn moderate(numbers: Numbers) -> Result<Numbers, Gap> {
    let is_moderate = |z: &Number| z.0.abs() + &z.1.abs() < real(LARGEST);
    if numbers.iter().all(is_moderate) { Ok(numbers) } else { Err(Gap::Unsure) }
}

/// The product of two matrices, of which the first has `inner` columns.
pub fn product(a: &[Number], b: &[Number], inner: usize) -> Numbers {
    let columns = b.len() / inner;
    let entry = |at: usize| {
        let term = |k: usize| a[at / columns * inner + k].times(&b[k * columns + at % columns]);
        (0..inner).fold(number(0.0, 0.0), |sum, k| sum.plus(&term(k)))
    };
    (0..a.len() / inner * columns).map(entry).collect()
}

/// By Gaussian elimination.
pub fn determinant(entries: &[Number]) -> Number {
    let size = entries.len().isqrt();
    let mut rows = Vec::from_iter(entries.chunks(size).map(<[Number]>::to_vec));
    let mut determinant = number(1.0, 0.0);
    for k in 0..size {
        let sizes = (k..size).map(|i| (rows[i][k].squared_size(), i));
        let (largest, pivot) = sizes.max_by(|a, b| a.partial_cmp(b).unwrap()).unwrap();
        if largest.is_zero() {
            return number(0.0, 0.0);
        }
        rows.swap(k, pivot);
        let (sign, top) = (number(if pivot == k { 1.0 } else { -1.0 }, 0.0), rows[k].clone());
        determinant = determinant.times(&top[k]).times(&sign);
        for row in &mut rows[k + 1..] {
            let factor = row[k].over(&top[k]);
            row.iter_mut()
                .zip(&top)
                .for_each(|(own, above)| *own = own.minus(&factor.times(above)));
        }
    }
    determinant
}
