//! Exact values at simple fractions of a turn, such as `cos(PI/2)`.
//!
//! A zero that is only enclosed keeps alive every term that it multiplies.

use super::constant::{Constant, Constants, MINUS_ONE, ONE, Origin, Undefined, ZERO};
use crate::syntax::ast::Named;
use crate::tuning;
use icp_interval::{Binary, Unary};
use num_rational::BigRational;
use num_traits::{Signed, ToPrimitive, Zero};

impl Constants {
    /// The constant divided by π, if that is known to be a fraction.
    fn half_turns(&self, constant: Constant, left: &mut u32) -> Option<BigRational> {
        *left = left.checked_sub(1)?;
        match *self.origin(constant)? {
            Origin::Named(Named::Pi) => self.exact(ONE),
            Origin::Named(Named::Tau) => self.exact(Constant::Whole(2)),
            Origin::Add(a, b) => Some(self.half_turns(a, left)? + self.half_turns(b, left)?),
            Origin::Multiply(a, b) => match self.exact(a) {
                Some(factor) => Some(factor * self.half_turns(b, left)?),
                None => Some(self.exact(b)? * self.half_turns(a, left)?),
            },
            _ => None,
        }
    }

    /// The sine of so many twelfths of π, if that is a multiple of π/4 or of π/6.
    fn sine(&mut self, twelfths: i64) -> Option<Constant> {
        let within_half = twelfths.rem_euclid(12);
        // These are the roots of 0 to 4, halved.
        let radicand =
            [0, 2, 3, 4, 6].iter().position(|&n| n == within_half.min(12 - within_half))?;
        let root = self.unary(Unary::Sqrt, Constant::Whole(radicand as i64)).ok()?;
        let half = self.float(0.5);
        let size = self.multiply(half, root);
        Some(self.multiply(if twelfths.rem_euclid(24) < 12 { ONE } else { MINUS_ONE }, size))
    }

    /// The value of a function at a constant where it is known in closed form.
    pub(super) fn closed_form(
        &mut self,
        function: Unary,
        a: Constant,
    ) -> Option<Result<Constant, Undefined>> {
        match function {
            Unary::Ln => return (*self.origin(a)? == Origin::Named(Named::E)).then_some(Ok(ONE)),
            Unary::Abs => return (self.enclosure(a).inf() >= 0.0).then_some(Ok(a)),
            Unary::Sin | Unary::Cos | Unary::Tan => {}
            _ => return None,
        }
        let twelfths = self.half_turns(a, &mut { tuning::ANGLE_OPERATIONS })?
            * BigRational::from_integer(12.into());
        let twelfths = (twelfths.numer() % 24_i64).to_i64().filter(|_| twelfths.is_integer())?;
        let (sine, cosine) = (self.sine(twelfths)?, self.sine(twelfths + 6)?);
        Some(match function {
            Unary::Sin => Ok(sine),
            Unary::Cos => Ok(cosine),
            _ if twelfths.rem_euclid(6) == 3 => Ok(if sine == cosine { ONE } else { MINUS_ONE }),
            _ => self.power(cosine, -1).map(|secant| self.multiply(sine, secant)),
        })
    }

    /// `atan2(y, x)` on an axis, as a multiple of π.
    pub(super) fn axis_angle(
        &mut self,
        function: Binary,
        y: Constant,
        x: Constant,
    ) -> Option<Constant> {
        let (y, x) = (self.exact(y).filter(|_| function == Binary::Atan2)?, self.exact(x)?);
        let half_turns = match (y.is_zero(), x.is_zero()) {
            (true, false) if x.is_positive() => return Some(ZERO),
            (true, false) => 1.0,
            (false, true) if y.is_positive() => 0.5,
            (false, true) => -0.5,
            _ => return None,
        };
        let (factor, half_turn) = (self.float(half_turns), self.named(Named::Pi));
        Some(self.multiply(factor, half_turn))
    }
}
