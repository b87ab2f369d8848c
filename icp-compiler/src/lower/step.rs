//! Lowers the functions that jump, where a rounding error in the argument can change the value by one.

use super::constant::{Constant, Constants, MINUS_ONE, ZERO};
use super::graph::Graph;
use super::value::Value;
use icp_interval::Unary;
use num_rational::Rational64;

/// Every whole number up to this is a float.
const LARGEST_DENOMINATOR: i64 = 1 << f64::MANTISSA_DIGITS;

impl Constants {
    /// The value of a step function, if it is certain.
    pub(super) fn step(&mut self, function: Unary, a: Constant) -> Option<Constant> {
        match function {
            Unary::Floor => self.floor(a),
            Unary::Ceil => self.mirrored(Unary::Floor, a),
            Unary::Round if self.enclosure(a).sup() < 0.0 => self.mirrored(Unary::Round, a),
            // Adding a half would take a negative tie the wrong way.
            Unary::Round if self.enclosure(a).inf() <= -0.5 => None,
            Unary::Round => {
                let half = self.float(0.5);
                let raised = self.add(a, half);
                self.floor(raised)
            }
            _ => self.compare(a, ZERO).map(|order| Constant::Whole(order as i64)),
        }
    }

    /// `-function(-a)`.
    fn mirrored(&mut self, function: Unary, a: Constant) -> Option<Constant> {
        let negated = self.multiply(MINUS_ONE, a);
        let value = self.step(function, negated)?;
        Some(self.multiply(MINUS_ONE, value))
    }
}

impl Graph {
    /// The same value, with one division in place of coefficients that are fractions but no floats.
    /// `n / 3` is then exact at 6, where a product with an enclosure of a third lies across a step.
    pub(super) fn over_common_denominator(&mut self, value: Value) -> Value {
        let constants = &self.constants;
        let common = value.coefficients().try_fold(1_i64, |common, coefficient| {
            let lacking = Rational64::new(common, constants.denominator(coefficient)?);
            common.checked_mul(*lacking.denom()).filter(|&common| common <= LARGEST_DENOMINATOR)
        });
        match common {
            Some(common) if common.count_ones() > 1 => self.divided(value, Constant::Whole(common)),
            _ => value,
        }
    }
}
