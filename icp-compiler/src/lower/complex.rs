//! Complex numbers, as pairs of reals.
//!
//! A number is defined where both of its parts are. One part alone may be defined elsewhere too.

use super::constant::{Constant, ONE, Undefined, ZERO};
use super::graph::Graph;
use super::item::Item;
use super::value::{Folded, Mentions, Value};
use icp_interval::{Binary, Unary};

#[derive(Clone)]
pub(super) struct Complex {
    /// The real part and the imaginary part.
    pub(super) parts: [Value; 2],
    /// Whether it depends on a real part, a modulus or a conjugate of some complex variable, or else of
    /// some complex parameter. It is then not holomorphic, and has no complex derivative by those.
    pub(super) apart: Mentions,
}

type Outcome = Result<Complex, Undefined>;

impl Complex {
    pub(super) fn constant(re: Constant, im: Constant) -> Self {
        Self::of([re, im].map(Value::constant), &[])
    }

    fn of(parts: [Value; 2], operands: &[&Self]) -> Self {
        Self { parts, apart: operands.iter().map(|own| own.apart).max().unwrap_or_default() }
    }

    fn is_zero(&self) -> bool {
        self.parts.iter().all(Value::is_zero)
    }
}

impl Graph {
    /// The complex number of two reals that may depend on complex numbers in any way.
    pub(super) fn joined(&self, parts: [Value; 2]) -> Complex {
        let vertices = parts.iter().flat_map(Value::vertices);
        let apart = vertices.map(|id| self[id].complex).max().unwrap_or_default();
        Complex { parts, apart }
    }

    /// A number as a complex one.
    pub(super) fn complex(&self, number: &Item) -> Complex {
        match number {
            Item::Complex(number) => (**number).clone(),
            real => self.joined([real.parts()[0].clone(), Value::ZERO]),
        }
    }

    /// The value of a holomorphic function of some operands.
    fn holomorphic(&mut self, parts: [Value; 2], operands: &[&Complex]) -> Complex {
        Complex::of(parts.map(|part| self.tidy(part)), operands)
    }

    pub(super) fn complex_sum(&mut self, addends: &[&Complex]) -> Complex {
        Complex::of([0, 1].map(|at| self.sum(addends, |_, z| z.parts[at].clone())), addends)
    }

    pub(super) fn conjugate(&mut self, z: &Complex) -> Complex {
        let [re, im] = z.parts.clone();
        let im = self.negate(im);
        self.joined([re, im])
    }

    pub(super) fn complex_product(&mut self, z: &Complex, w: &Complex) -> Complex {
        let ([a, b], [c, d]) = (&z.parts, &w.parts);
        // Unless a factor is zero, each part of the other lives on in some product, with its domain.
        let has_zero = z.is_zero() || w.is_zero();
        let [ac, bd, ad, bc] = [(a, c), (b, d), (a, d), (b, c)].map(|(x, y)| {
            let drops = !has_zero && (x.is_zero() || y.is_zero());
            if drops { Value::ZERO } else { self.times(x, y) }
        });
        let parts = [self.subtract(ac, bd), self.add(ad, bc)];
        self.holomorphic(parts, &[z, w])
    }

    pub(super) fn complex_quotient(&mut self, z: &Complex, w: &Complex) -> Outcome {
        let (factor, divisor) = match &w.parts {
            [re, im] if im.is_zero() => (Complex::constant(ONE, ZERO), re.clone()),
            [re, im] if re.is_zero() => (Complex::constant(ZERO, ONE), self.negate(im.clone())),
            parts => (self.conjugate(w), self.squares(parts)),
        };
        let [re, im] = self.complex_product(z, &factor).parts;
        let parts = [self.quotient(re, divisor.clone())?, self.quotient(im, divisor)?];
        Ok(self.holomorphic(parts, &[z, w]))
    }

    pub(super) fn complex_power(&mut self, z: &Complex, exponent: i32) -> Outcome {
        let one = Complex::constant(ONE, ZERO);
        Ok(match exponent {
            0 => {
                let zero = self.complex_product(z, &Complex::constant(ZERO, ZERO));
                self.complex_sum(&[&zero, &one])
            }
            1 => z.clone(),
            2.. => {
                let half = self.complex_power(z, exponent / 2)?;
                let even = self.complex_product(&half, &half);
                if exponent % 2 == 0 { even } else { self.complex_product(&even, z) }
            }
            _ => {
                let power = self.complex_power(z, -exponent)?;
                self.complex_quotient(&one, &power)?
            }
        })
    }

    pub(super) fn modulus(&mut self, parts: &[Value]) -> Folded {
        match Vec::from_iter(parts.iter().filter(|part| !part.is_zero()))[..] {
            [only] => self.unary(Unary::Abs, only.clone()),
            // The root of an exact sum of constants may be exact too.
            [a, b] if a.len() + b.len() > 0 => self.binary(Binary::Hypot, a.clone(), b.clone()),
            _ => {
                let squares = self.squares(parts);
                self.unary(Unary::Sqrt, squares)
            }
        }
    }

    /// The principal argument, which jumps across the negative reals and is π on them.
    pub(super) fn argument(&mut self, z: &Complex) -> Folded {
        let [re, im] = z.parts.clone();
        self.binary(Binary::Atan2, im, re)
    }

    /// The principal `z^exponent` for a positive real constant, which is zero at zero.
    pub(super) fn complex_root(&mut self, z: &Complex, exponent: Constant) -> Outcome {
        let (modulus, [re, im]) = (self.modulus(&z.parts)?, z.parts.clone());
        // Zero has no argument, so it takes that of one. The result is zero there whatever the angle.
        let re = self.one_at_zero(re, modulus.clone())?;
        let angle = self.binary(Binary::Atan2, im, re)?;
        let angle = self.scale(angle, exponent);
        let length = match self.constants.enclosure(exponent) == 0.5.into() {
            true => self.unary(Unary::Sqrt, modulus)?,
            false => self.binary(Binary::Pow, modulus, Value::constant(exponent))?,
        };
        let parts = self.products([&length; 2], [Unary::Cos, Unary::Sin], &angle)?;
        Ok(self.holomorphic(parts, &[z]))
    }

    /// Each factor times its function of `x`.
    fn products(
        &mut self,
        factors: [&Value; 2],
        functions: [Unary; 2],
        x: &Value,
    ) -> Result<[Value; 2], Undefined> {
        let values = [self.unary(functions[0], x.clone())?, self.unary(functions[1], x.clone())?];
        Ok([0, 1].map(|at| self.times(factors[at], &values[at])))
    }

    /// `None` for a function that takes only reals.
    pub(super) fn complex_unary(&mut self, function: Unary, z: &Complex) -> Option<Outcome> {
        use Unary::{Cos, Cosh, Exp, Ln, Recip, Sin, Sinh, Sqrt, Tan, Tanh};
        Some(match function {
            Recip => self.complex_power(z, -1),
            Sqrt => {
                let half = self.constants.float(0.5);
                self.complex_root(z, half)
            }
            Ln => self.logarithm(z),
            Exp => self.separable(z, [Exp, Exp], [Cos, Sin]),
            Sinh => self.separable(z, [Sinh, Cosh], [Cos, Sin]),
            Cosh => self.separable(z, [Cosh, Sinh], [Cos, Sin]),
            Sin => self.separable(z, [Sin, Cos], [Cosh, Sinh]),
            Cos => self
                .separable(z, [Cos, Sin], [Cosh, Sinh])
                .map(|conjugate| Complex { apart: z.apart, ..self.conjugate(&conjugate) }),
            Tan | Tanh => {
                let [top, bottom] = if function == Tan { [Sin, Cos] } else { [Sinh, Cosh] };
                let (top, bottom) = (self.complex_unary(top, z)?, self.complex_unary(bottom, z)?);
                top.and_then(|top| self.complex_quotient(&top, &bottom?))
            }
            _ => return None,
        })
    }

    /// The number whose parts are each a function of the real part of `z` times one of the imaginary.
    fn separable(&mut self, z: &Complex, of_re: [Unary; 2], of_im: [Unary; 2]) -> Outcome {
        let [re, im] = &z.parts;
        let factors = [self.unary(of_re[0], re.clone())?, self.unary(of_re[1], re.clone())?];
        let parts = self.products(factors.each_ref(), of_im, im)?;
        Ok(self.holomorphic(parts, &[z]))
    }

    pub(super) fn logarithm(&mut self, z: &Complex) -> Outcome {
        let modulus = self.modulus(&z.parts)?;
        let parts = [self.unary(Unary::Ln, modulus)?, self.argument(z)?];
        Ok(self.holomorphic(parts, &[z]))
    }

    pub(super) fn exponential(&mut self, z: &Complex) -> Outcome {
        self.separable(z, [Unary::Exp; 2], [Unary::Cos, Unary::Sin])
    }
}
