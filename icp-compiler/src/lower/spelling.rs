//! Writes a constant as the real number that it is, for the exact algebra of the solver.

use super::constant::{Constant, Constants, Origin, Signed};
use crate::tuning;
use icp_interval::Unary;
use num_bigint::BigInt;
use num_traits::ToPrimitive;

impl Constants {
    /// The real number itself, in the notation of `Tables::reals`.
    pub(crate) fn spell(&self, Signed { constant, negated }: Signed) -> String {
        if self.enclosure(constant).wid() == 0.0 {
            return String::new();
        }
        self.postfix(constant, &mut { tuning::SPELT_OPERATIONS })
            + if negated { " -1 *" } else { "" }
    }

    /// Spells a constant with at most so many operations, and takes those that it uses off the count.
    fn postfix(&self, constant: Constant, left: &mut u32) -> String {
        let index = match constant {
            Constant::Whole(n) => return n.to_string(),
            Constant::Pooled(index) => index,
        };
        if let Some(value) = self.exact(constant) {
            // Machine words print many times quicker.
            let digits = |n: &BigInt| n.to_i128().map_or_else(|| n.to_string(), |n| n.to_string());
            return format!("{}/{}", digits(value.numer()), digits(value.denom()));
        }
        let origin = self.origin(constant).filter(|_| *left > 0);
        *left = left.saturating_sub(1);
        let x = self.enclosure(constant);
        let mut spell = |operand| self.postfix(operand, left);
        match origin {
            Some(&Origin::Add(a, b)) => format!("{} {} +", spell(a), spell(b)),
            Some(&Origin::Multiply(a, b)) => format!("{} {} *", spell(a), spell(b)),
            Some(&Origin::Unary(Unary::Sqrt, a)) => spell(a) + " sqrt",
            Some(&Origin::Unary(Unary::Sin, a)) => spell(a) + " sin",
            Some(&Origin::Unary(Unary::Cos, a)) => spell(a) + " cos",
            Some(&Origin::Power(a, n)) if n.unsigned_abs() <= tuning::SPELT_POWER => {
                let factors =
                    (0..n.abs()).fold("1".to_owned(), |all, _| all + " " + &spell(a) + " *");
                factors + if n < 0 { " recip" } else { "" }
            }
            _ => format!("#{index:x}:{:x}:{:x}", x.inf().to_bits(), x.sup().to_bits()),
        }
    }
}
