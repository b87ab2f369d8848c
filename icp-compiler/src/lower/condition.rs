//! Lowers conditions to clauses. Those about constants alone are decided here.

use super::Lowerer;
use super::clause::{Clause, ClauseId, FALSE, TRUE, satisfies};
use super::constant::{Constant, ZERO};
use super::graph::Vertex;
use super::statement::AT_MOST;
use super::value::{Mentions, Value};
use crate::diagnostics::{Place, Result};
use crate::limits;
use crate::syntax::ast::{Comparison, Expr, Kind, Link, Loop, Operator, Quorum};
use icp_interval::tables::Relation;

/// What a clause is for. A tolerance loosens only the equations of a constraint.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    Constraint,
    Condition,
}

impl<'a> Lowerer<'a, '_> {
    pub(super) fn condition(&mut self, condition: &'a Expr) -> Result<ClauseId> {
        self.clause(condition, Role::Condition)
    }

    pub(super) fn clause(&mut self, condition: &'a Expr, role: Role) -> Result<ClauseId> {
        let place = condition.place;
        self.spend(1, place)?;
        self.depth += 1;
        let clause = match &condition.kind {
            Kind::Not(operand) => self.condition(operand).map(|own| self.out.graph.negation(own)),
            Kind::Compare(comparison, pair) => self.comparison(*comparison, pair, role, place),
            Kind::Near(operands) => self.near(operands, role, place),
            Kind::InRange(value, range) => {
                self.inequalities(value, range).and_then(|pairs| self.in_order(pairs, range.place))
            }
            Kind::Logic(links) => self.chain(links, role),
            Kind::Count(quorum, over) => self.count(quorum, over, role),
            _ => self.refuse(place, "expected a condition, such as `i != j`"),
        };
        self.depth -= 1;
        clause.and_then(|clause| self.check_size(clause, place).map(|()| clause))
    }

    pub(super) fn check_size(&mut self, clause: ClauseId, place: Place) -> Result<()> {
        let measure = self.out.graph.clauses.measure(clause);
        let (size, depth) = (limits::CLAUSE_SIZE, limits::CLAUSE_NESTING);
        if measure.size <= size && measure.depth <= depth {
            return Ok(());
        }
        let message = format!(
            "this depends on more than {size} comparisons, or on conditions {depth} deep: give a part a variable of its own"
        );
        Err(self.give_up(place, message))
    }

    /// A constant that settles the chain ends it, so `i > 0 && x[i - 1] > 0` has no bad index.
    fn chain(&mut self, links: &'a [Link], role: Role) -> Result<ClauseId> {
        let settling = if links[0].0 == Operator::Or { TRUE } else { FALSE };
        let mut parts = Vec::new();
        for (_, operand) in links {
            let known = self.errors.count();
            match self.clause(operand, role) {
                Ok(part) if part == settling => return Ok(settling),
                Ok(part) => parts.push(part),
                // What has no meaning behind an equation of constants that differ is false too.
                Err(_)
                    if settling == FALSE
                        && !self.exhausted
                        && parts.iter().any(|&part| self.is_near_miss(part)) =>
                {
                    self.errors.truncate(known);
                    return Ok(FALSE);
                }
                Err(reported) => return Err(reported),
            }
        }
        Ok(if settling == TRUE { self.out.graph.any(parts) } else { self.out.graph.all(parts) })
    }

    /// Whether a clause is an equation of constants, which only a tolerance can make hold.
    fn is_near_miss(&self, clause: ClauseId) -> bool {
        let graph = &self.out.graph;
        matches!(graph.clauses[clause], Clause::Compare(sum, Relation::Equal)
            if matches!(&*graph[sum].vertex, Vertex::Sum(constant, addends) if addends.is_empty() && *constant != ZERO))
    }

    fn count(&mut self, quorum: &'a Quorum, over: &'a Loop<Expr>, role: Role) -> Result<ClauseId> {
        let least = match quorum {
            Quorum::All => None,
            Quorum::Any => Some(1),
            Quorum::AtLeast(least) => Some(self.whole(least, "the count of `at_least`")?.max(0)),
        };
        let mut parts = Vec::new();
        self.iterate(over, |this, filter| {
            let (body, graph) = (this.clause(&over.body, role)?, &mut this.out.graph);
            parts.push(if least.is_some() {
                graph.all(vec![filter, body])
            } else {
                let skipped = graph.negation(filter);
                graph.any(vec![skipped, body])
            });
            Ok(())
        })?;
        let least = least.map_or(parts.len(), |least| least.try_into().unwrap_or(usize::MAX));
        Ok(self.out.graph.at_least(least, parts))
    }

    /// Where the first of each pair is at most the second.
    pub(super) fn in_order(&mut self, pairs: Vec<[Value; 2]>, place: Place) -> Result<ClauseId> {
        let compare = |sides| self.compare(AT_MOST, sides, Role::Condition, place);
        let parts = pairs.into_iter().map(compare).collect::<Result<_>>()?;
        Ok(self.out.graph.all(parts))
    }

    /// Arrays and complex numbers differ if some pair of their reals does. The other comparisons
    /// must hold of each pair.
    fn comparison(
        &mut self,
        comparison: Comparison,
        [left, right]: &'a [Expr; 2],
        role: Role,
        place: Place,
    ) -> Result<ClauseId> {
        let sides = [self.item(left)?, self.item(right)?];
        let differs = comparison == Comparison::NotEqual;
        let equation = differs || comparison == Comparison::Direct(Relation::Equal);
        let pairs = self.pairs(sides, equation, place)?;
        // Like any comparison, `!=` is false where some part of a side is undefined.
        let mut gaps = Vec::new();
        if differs && pairs.len() > 1 {
            let vertices = pairs.iter().flatten().flat_map(Value::vertices);
            gaps.extend(vertices.map(|id| self.out.graph.undefined(id)));
        }
        let parts = pairs.into_iter().map(|sides| self.compare(comparison, sides, role, place));
        let (parts, graph) = (parts.collect::<Result<Vec<_>>>()?, &mut self.out.graph);
        Ok(match parts[..] {
            [only] => only,
            _ if differs => {
                let undefined = graph.any(gaps);
                let both = vec![graph.negation(undefined), graph.any(parts)];
                graph.all(both)
            }
            _ => graph.all(parts),
        })
    }

    fn compare(
        &mut self,
        comparison: Comparison,
        [left, right]: [Value; 2],
        role: Role,
        place: Place,
    ) -> Result<ClauseId> {
        let graph = &mut self.out.graph;
        if let Some((a, b)) = left.as_constant().zip(right.as_constant())
            && let Some(order) = graph.constants.compare(a, b)
        {
            let holds = match comparison {
                Comparison::Direct(relation) => satisfies(order, relation),
                Comparison::Mirrored(relation) => satisfies(order.reverse(), relation),
                Comparison::NotEqual => order.is_ne(),
            };
            // A tolerance may yet make an equation hold. One between integers, such as a loop's
            // indexes, is exact.
            let is_whole = matches!((a, b), (Constant::Whole(_), Constant::Whole(_)));
            let is_loose =
                role == Role::Constraint && comparison == Comparison::Direct(Relation::Equal);
            if holds || is_whole || !is_loose {
                return Ok(if holds { TRUE } else { FALSE });
            }
        } else if left.mentions.max(right.mentions) == Mentions::Constants {
            return self.refuse(place, "these constants are too close to compare with certainty");
        }
        if comparison == Comparison::NotEqual {
            let below = graph.test(left.clone(), Relation::Less, right.clone());
            let above = graph.test(right, Relation::Less, left);
            return Ok(graph.any(vec![below, above]));
        }
        let clause = match self.difference(comparison, [left, right]) {
            (sum, Relation::Equal) if role == Role::Condition => Clause::Tie(sum),
            (sum, relation) => Clause::Compare(sum, relation),
        };
        Ok(self.out.graph.clause(clause))
    }
}
