//! Writes the negation of a clause without a `not`.
//!
//! A comparison is false where a side is undefined, so its negation holds there. Each function's
//! domain is itself told by comparisons, so the solver needs nothing else.

use super::clause::{Clause, ClauseId, FALSE, TRUE, satisfies};
use super::constant::{Constant, MINUS_ONE, ONE, ZERO};
use super::graph::{Graph, Id, Vertex};
use super::value::Value;
use icp_interval::tables::Relation::{self, Equal, Less, LessOrEqual};
use icp_interval::{Binary, Interval, Regularity, Unary};
use rustc_hash::FxHashSet;

impl Graph {
    /// The clause that holds exactly where this one does not. It must have no quantifier.
    pub(super) fn negation(&mut self, id: ClauseId) -> ClauseId {
        if let Some(&known) = self.clauses.negations.get(&id) {
            return known;
        }
        let negation = match self.clauses[id].clone() {
            Clause::Compare(sum, relation) => self.failure(sum, relation),
            Clause::Tie(sum) => self.failure(sum, Equal),
            Clause::AtLeast(count, parts) => {
                let negations = Vec::from_iter(parts.iter().map(|&part| self.negation(part)));
                self.at_least(parts.len() + 1 - count, negations)
            }
            Clause::Quantified(..) => unreachable!("a quantifier is a statement"),
        };
        self.clauses.negations.insert(id, negation);
        self.clauses.negations.entry(negation).or_insert(id);
        negation
    }

    /// Where a sum does not have this relation to zero.
    fn failure(&mut self, sum: Id, relation: Relation) -> ClauseId {
        let above = if relation == Less { LessOrEqual } else { Less };
        let mut ways = vec![self.is_above(sum, above, ZERO), self.undefined(sum)];
        ways.extend((relation == Equal).then(|| self.is_below(sum, Less, ZERO)));
        self.any(ways)
    }

    /// The condition that two values are so related.
    pub(super) fn test(&mut self, left: Value, relation: Relation, right: Value) -> ClauseId {
        let constants = left.as_constant().zip(right.as_constant());
        if let Some(order) = constants.and_then(|(a, b)| self.constants.compare(a, b)) {
            return if satisfies(order, relation) { TRUE } else { FALSE };
        }
        let difference = self.subtract(left, right);
        let sum = self.sum_vertex(difference);
        let clause =
            if relation == Equal { Clause::Tie(sum) } else { Clause::Compare(sum, relation) };
        self.clause(clause)
    }

    fn is_below(&mut self, id: Id, relation: Relation, bound: Constant) -> ClauseId {
        self.test(self.opened(id), relation, Value::constant(bound))
    }

    fn is_above(&mut self, id: Id, relation: Relation, bound: Constant) -> ClauseId {
        self.test(Value::constant(bound), relation, self.opened(id))
    }

    fn is_at(&mut self, id: Id, point: Constant) -> ClauseId {
        self.test(self.opened(id), Equal, Value::constant(point))
    }

    /// Holds exactly where a vertex is undefined, which is where some operation in it has operands that
    /// are defined but lie outside its domain.
    pub(super) fn undefined(&mut self, root: Id) -> ClauseId {
        let mut open = vec![root];
        let mut seen = FxHashSet::default();
        let mut ways = Vec::new();
        while let Some(id) = open.pop() {
            if self[id].total || !seen.insert(id) {
                continue;
            }
            self.work += 1;
            if self[id].vertex.is_logical() {
                ways.push(self.undefined_logic(id));
            } else {
                open.extend(&self[id].operands);
                ways.push(self.outside_domain(id));
            }
        }
        self.any(ways)
    }

    /// Where a choice or an entry is undefined.
    pub(super) fn undefined_logic(&mut self, id: Id) -> ClauseId {
        if let Some(&known) = self.clauses.undefined.get(&id) {
            return known;
        }
        let mut ways = Vec::new();
        match &*self[id].vertex.clone() {
            Vertex::Choice(choice) => {
                for (condition, branch) in choice.conditions.into_iter().zip(choice.branches) {
                    let undefined = self.undefined(branch);
                    ways.push(self.all(vec![condition, undefined]));
                }
            }
            Vertex::Entry(index, entries) => {
                ways.push(self.undefined(*index));
                ways.push(self.is_below(*index, Less, ZERO));
                let length = Constant::Whole(entries.len() as i64);
                ways.push(self.is_above(*index, LessOrEqual, length));
                for (at, &entry) in (0..).zip(entries) {
                    if !self[entry].total {
                        let picked = self.is_at(*index, Constant::Whole(at));
                        let undefined = self.undefined(entry);
                        ways.push(self.all(vec![picked, undefined]));
                    }
                }
            }
            _ => {}
        }
        let clause = self.any(ways);
        self.clauses.undefined.insert(id, clause);
        clause
    }

    /// Holds where the operands of a vertex are defined and it is not. It never holds where the vertex is defined.
    fn outside_domain(&mut self, id: Id) -> ClauseId {
        match *self[id].vertex {
            Vertex::Quotient(_, a) | Vertex::Unary(Unary::Recip, a) => self.is_at(a, ZERO),
            Vertex::Unary(Unary::Sqrt, a) => self.is_below(a, Less, ZERO),
            Vertex::Unary(Unary::Ln | Unary::Log2 | Unary::Log10, a) => {
                self.is_below(a, LessOrEqual, ZERO)
            }
            Vertex::Unary(Unary::Ln1p, a) => self.is_below(a, LessOrEqual, MINUS_ONE),
            Vertex::Unary(Unary::Acosh, a) => self.is_below(a, Less, ONE),
            Vertex::Unary(function @ (Unary::Asin | Unary::Acos | Unary::Atanh), a) => {
                let relation = if function == Unary::Atanh { LessOrEqual } else { Less };
                let sides =
                    vec![self.is_below(a, relation, MINUS_ONE), self.is_above(a, relation, ONE)];
                self.any(sides)
            }
            Vertex::Unary(Unary::Tan, a) => {
                let cosine = self.insert(Vertex::Unary(Unary::Cos, a));
                self.is_at(cosine, ZERO)
            }
            Vertex::Unary(Unary::Gamma | Unary::LnGamma | Unary::Digamma, a) => {
                let floor = self.insert(Vertex::Unary(Unary::Floor, a));
                let (value, floor) = (self.opened(a), self.opened(floor));
                let both =
                    vec![self.is_below(a, LessOrEqual, ZERO), self.test(value, Equal, floor)];
                self.all(both)
            }
            Vertex::Binary(Binary::Atan2, a, b) => {
                let both = vec![self.is_at(a, ZERO), self.is_at(b, ZERO)];
                self.all(both)
            }
            Vertex::Binary(Binary::Pow, a, b) => {
                let both =
                    vec![self.is_below(a, LessOrEqual, ZERO), self.is_below(b, LessOrEqual, ZERO)];
                let ways = vec![self.is_below(a, Less, ZERO), self.all(both)];
                self.any(ways)
            }
            Vertex::Unary(function, _) => {
                let is_total = function.regularity(Interval::ENTIRE) >= Regularity::Defined;
                assert!(is_total, "the domain of {function:?} is listed above");
                FALSE
            }
            _ => FALSE,
        }
    }
}
