//! Powers. A file means C's `pow`, which takes a negative base wherever the exponent is an integer.
//! Our `^` does so only if the exponent is a constant.

use super::expression::Expression;
use super::write::Writer;
use crate::foreign::report::{Result, Span};
use icp_interval::Unary;

const UNCERTAIN_SIGN: &str =
    "raising a base of either sign to an integer variable that may be below 1";

const NEGATIVE_BASE: &str =
    "the exponent varies, so points where the base is negative count as infeasible";

const ZERO_TO_ZERO: &str = "the exponent varies, so points where this is 0^0 count as infeasible";

impl Writer<'_> {
    pub fn power(
        &mut self,
        base: Expression,
        exponent: Expression,
        span: Span,
    ) -> Result<Expression> {
        // Such as a variable that its bounds fix.
        if let Some(value) = exponent.as_integer() {
            return Ok(base.raised(Expression::whole(value)));
        }
        let (bases, exponents) = (base.facts.range, exponent.facts.range);
        if exponent.facts.is_constant {
            return Ok(base.raised(exponent));
        }
        if bases.inf() < 0.0 && exponent.facts.is_whole {
            return self.signed_power(base, exponent, span);
        }
        if bases.inf() < 0.0 && exponents.inf().ceil() <= exponents.sup() {
            self.report.warn(span, NEGATIVE_BASE);
        } else if bases.contains(0.0) && exponents.contains(0.0) {
            self.report.warn(span, ZERO_TO_ZERO);
        }
        Ok(base.raised(exponent))
    }

    /// For an integer `n`, `(-1)^n` is `cos(PI * n)`.
    fn signed_power(&mut self, base: Expression, n: Expression, span: Span) -> Result<Expression> {
        let n = self.part(n, span);
        let sign = Expression::pi().times(n.clone()).unary("cos", Unary::Cos);
        if base.facts.range.sup() < 0.0 {
            return Ok(sign.times(base.negated().raised(n)));
        }
        if n.facts.range.inf() <= 0.0 {
            return Err(self.report.unsupported(span, UNCERTAIN_SIGN));
        }
        // One of the two is `0^n`, which is 0.
        let base = self.part(base, span);
        let above = base.clone().positive_part().raised(n.clone());
        let below = base.negated().positive_part().raised(n);
        Ok(above.plus(sign.times(below)))
    }
}
