//! Decides conditions, which are about constants alone.

use super::Lowerer;
use crate::diagnostics::{Place, Result};
use crate::syntax::ast::{Branches, Comparison, Expr, Kind, Operator};

impl<'a> Lowerer<'a, '_> {
    pub(super) fn choose<T>(&mut self, branches: &'a Branches<T>) -> Result<Option<&'a T>> {
        for (condition, body) in &branches.cases {
            if self.decide(condition)? {
                return Ok(Some(body));
            }
        }
        Ok(branches.otherwise.as_ref())
    }

    pub(super) fn decide(&mut self, condition: &'a Expr) -> Result<bool> {
        self.spend(1, condition.place)?;
        self.depth += 1;
        let decision = match &condition.kind {
            Kind::Not(operand) => self.decide(operand).map(|holds| !holds),
            Kind::Compare(comparison, pair) => self.compare(*comparison, pair, condition.place),
            Kind::Logic(links) => {
                // The first operand with this value settles the chain.
                let settling = links[0].operator == Operator::Or;
                let mut decisions = links.iter().map(|link| self.decide(&link.operand));
                decisions
                    .find(|decision| !decision.is_ok_and(|holds| holds != settling))
                    .unwrap_or(Ok(!settling))
            }
            _ => Err(self.errors.report(condition.place, "expected a condition, such as `i != j`")),
        };
        self.depth -= 1;
        decision
    }

    fn compare(
        &mut self,
        comparison: Comparison,
        pair: &'a [Expr; 2],
        place: Place,
    ) -> Result<bool> {
        let (left, right) = (self.scalar(&pair[0])?, self.scalar(&pair[1])?);
        let what = "each side of a condition";
        let (left, right) =
            (self.known(&left, what, pair[0].place)?, self.known(&right, what, pair[1].place)?);
        let Some(order) = self.out.graph.constants.compare(left, right) else {
            return Err(self
                .errors
                .report(place, "these constants are too close to compare with certainty"));
        };
        Ok(match comparison {
            Comparison::Equal => order.is_eq(),
            Comparison::NotEqual => order.is_ne(),
            Comparison::Less => order.is_lt(),
            Comparison::LessOrEqual => order.is_le(),
            Comparison::Greater => order.is_gt(),
            Comparison::GreaterOrEqual => order.is_ge(),
        })
    }
}
