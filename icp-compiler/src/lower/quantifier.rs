//! Lowers `forall` and `exists`.

use super::clause::{Clause, ClauseId, FALSE, TRUE};
use super::constant::{Constant, ONE, ZERO};
use super::graph::{Graph, Id, Vertex};
use super::value::{Mentions, Value};
use super::{Binding, Item, Lowerer};
use crate::diagnostics::{Place, Result};
use crate::syntax::ast::{Loop, Quantifier, Statement};
use icp_interval::Unary;
use icp_interval::tables::Relation;

/// A quantifier's name in terms of a variable whose range is constant.
struct Substitution {
    variable: Option<Id>,
    value: Value,
    /// Where the written range is not empty.
    inhabited: ClauseId,
}

impl Graph {
    fn quantified(&mut self, range: [Option<Constant>; 2]) -> (Id, Value) {
        let id = self.insert(Vertex::Quantified(Box::new((self.entries.len(), range))));
        (id, Value::vertex(id, Mentions::Variables))
    }

    /// A range that moves is the image of a fixed one: `t = a + u * (b - a)` for `u` from 0 to 1.
    fn substitution(&mut self, ends: [Option<Value>; 2]) -> Substitution {
        let constants = ends.each_ref().map(|end| end.as_ref().map(Value::as_constant));
        let (variable, value, inhabited) = match ends {
            [Some(only), _] if constants[0] == constants[1] && only.as_constant().is_some() => {
                // It is still a variable, so `x^t` is what it would be for any other range.
                let value = Value::sum(only.constant, Vec::new());
                return Substitution { variable: None, value, inhabited: TRUE };
            }
            [Some(start), Some(end)] if !self.are_apart(constants) => {
                let (variable, share) = self.quantified([Some(ZERO), Some(ONE)]);
                let length = self.subtract(end.clone(), start.clone());
                let offset = self.product(vec![share, length]);
                let value = self.add(offset, start.clone());
                (variable, value, self.test(start, Relation::LessOrEqual, end))
            }
            [Some(end), None] | [None, Some(end)] if end.as_constant().is_none() => {
                let (variable, offset) = self.quantified(constants.map(|end| end.map(|_| ZERO)));
                let gaps = end.vertices().map(|id| self.undefined(id)).collect();
                let undefined = self.any(gaps);
                (variable, self.add(offset, end), self.negation(undefined))
            }
            _ => {
                let (variable, value) = self.quantified(constants.map(Option::flatten));
                (variable, value, TRUE)
            }
        };
        Substitution { variable: Some(variable), value, inhabited }
    }

    /// Whether both ends are constants, with a float between them.
    fn are_apart(&self, ends: [Option<Option<Constant>>; 2]) -> bool {
        let [Some(Some(start)), Some(Some(end))] = ends else { return false };
        self.constants.enclosure(start).sup() <= self.constants.enclosure(end).inf()
    }

    /// Each conjunct gets a quantifier of its own, since each has its own worst value.
    fn for_all(&mut self, variable: Id, body: ClauseId) -> ClauseId {
        let parts = self.clauses.conjuncts(body);
        let parts = Vec::from_iter(parts.into_iter().flat_map(|part| self.without_abs(part)));
        let quantify = |part: ClauseId| {
            let (variables, body) = match &self.clauses[part] {
                Clause::Quantified(_, inner, body) => ([&[variable], &inner[..]].concat(), *body),
                _ => (vec![variable], part),
            };
            self.clause(Clause::Quantified(Quantifier::ForAll, variables, body))
        };
        let parts = parts.into_iter().map(quantify).collect();
        self.all(parts)
    }

    /// `abs(e) <= b` as `e <= b` and `-e <= b`, which have no kink and may be linear.
    fn without_abs(&mut self, clause: ClauseId) -> Vec<ClauseId> {
        let Clause::Compare(sum, relation @ (Relation::Less | Relation::LessOrEqual)) =
            self.clauses[clause]
        else {
            return vec![clause];
        };
        let Vertex::Sum(constant, ref addends) = *self[sum].vertex else { return vec![clause] };
        let size = |(at, &(id, factor)): (usize, &(Id, Constant))| match *self[id].vertex {
            Vertex::Unary(Unary::Abs, inner) if self.constants.enclosure(factor).inf() > 0.0 => {
                Some((at, inner))
            }
            _ => None,
        };
        let Some((at, inner)) = addends.iter().enumerate().find_map(size) else {
            return vec![clause];
        };
        let mut others = addends.clone();
        let (_, factor) = others.remove(at);
        let term = self.product(vec![Value::constant(factor), self.opened(inner)]);
        let bound = self.negate(Value::sum(constant, others));
        let sides = [term.clone(), self.negate(term)];
        sides.map(|side| self.test(side, relation, bound.clone())).into()
    }

    /// The quantifiers among the conjuncts join this one, so that their equations are solved together.
    fn exists(&mut self, variable: Id, body: ClauseId) -> ClauseId {
        let (mut variables, mut parts) = (vec![variable], self.clauses.conjuncts(body));
        for part in &mut parts {
            if let Clause::Quantified(_, inner, body) = &self.clauses[*part] {
                variables.extend(inner);
                *part = *body;
            }
        }
        let body = self.all(parts);
        self.clause(Clause::Quantified(Quantifier::Exists, variables, body))
    }
}

impl<'a> Lowerer<'a, '_> {
    pub(super) fn quantify(
        &mut self,
        quantifier: Quantifier,
        keyword: Place,
        over: &'a Loop<Vec<Statement>>,
    ) -> Result<()> {
        if self.quantifier.is_some_and(|outer| outer != quantifier) {
            let message = match quantifier {
                Quantifier::ForAll => {
                    "`forall` inside `exists` is not supported: make the outer name a `var`"
                }
                Quantifier::Exists => {
                    "`exists` inside `forall` is not supported: solve for the inner name, or use `any` over some values of it"
                }
            };
            return self.refuse(keyword, message);
        }
        let ends = self.ends(&over.range)?;
        let Substitution { variable, value, inhabited } = self.out.graph.substitution(ends);
        self.bind(&over.index, Binding::Item(Item::Real(value)));

        let outer = self.quantifier.replace(quantifier);
        let body = self.enclose(&over.body);
        self.quantifier = outer;
        let (body, graph) = (body?, &mut self.out.graph);
        let clause = match (quantifier, variable.filter(|_| body != TRUE && body != FALSE)) {
            (_, None) => body,
            (Quantifier::ForAll, Some(variable)) => graph.for_all(variable, body),
            (Quantifier::Exists, Some(variable)) => graph.exists(variable, body),
        };
        let clause = if quantifier == Quantifier::ForAll {
            let empty = graph.negation(inhabited);
            graph.any(vec![empty, clause])
        } else {
            graph.all(vec![inhabited, clause])
        };
        self.require(clause, keyword)
    }
}
