//! Lowers what chooses: `if`, as a value and as a statement, and an array at an index that varies.

use super::clause::{ClauseId, FALSE, TRUE};
use super::graph::{Choice, Graph, Id, Vertex};
use super::value::{Mentions, Value};
use super::{Item, Lowerer};
use crate::diagnostics::{Place, Reported, Result};
use crate::syntax::ast::{Branches, Expr, Statement};

/// The branches that constants leave open, each with its condition and that one's place, and the
/// one that is taken if none of those is.
type Open<'a, T> = (Vec<(ClauseId, Place, &'a T)>, Option<&'a T>);

impl Graph {
    /// The first value where the condition holds, and the second elsewhere.
    pub(super) fn choice(&mut self, condition: ClauseId, [first, second]: [Value; 2]) -> Value {
        if condition == TRUE {
            return first;
        }
        let conditions = [condition, self.negation(condition)];
        let branches = [self.operand(first), self.operand(second)];
        let compared = self.clauses.vertices(&conditions);
        self.logical(Vertex::Choice(Box::new(Choice { conditions, branches, compared })))
    }

    pub(super) fn logical(&mut self, vertex: Vertex) -> Value {
        let id = self.insert(vertex);
        // This caches where it is undefined. Finding that later would recurse as deep as choices nest.
        self.undefined_logic(id);
        Value::vertex(id, Mentions::Variables)
    }
}

impl<'a> Lowerer<'a, '_> {
    fn open_branches<T>(&mut self, branches: &'a Branches<T>) -> Result<Open<'a, T>> {
        let mut open = Vec::new();
        for (condition, body) in &branches.cases {
            match self.condition(condition)? {
                TRUE => return Ok((open, Some(body))),
                FALSE => {}
                clause => open.push((clause, condition.place, body)),
            }
        }
        Ok((open, branches.otherwise.as_ref()))
    }

    /// `if` as a value.
    pub(super) fn chosen(&mut self, branches: &'a Branches<Expr>, place: Place) -> Result<Item> {
        let (open, otherwise) = self.open_branches(branches)?;
        let mut rest = self.item(otherwise.ok_or(Reported)?)?;
        for (condition, at, body) in open.into_iter().rev() {
            let (first, negation) = (self.item(body)?, self.out.graph.negation(condition));
            self.check_size(negation, at)?;
            rest = self.choose(condition, [&first, &rest], place)?;
        }
        Ok(rest)
    }

    /// The first item where the condition holds, and the second elsewhere.
    pub(super) fn choose(
        &mut self,
        when: ClauseId,
        items: [&Item; 2],
        place: Place,
    ) -> Result<Item> {
        self.entrywise(&items, place, &|graph, values| {
            graph.choice(when, [values[0].clone(), values[1].clone()])
        })
    }

    /// `if` as a statement.
    pub(super) fn branch(&mut self, branches: &'a Branches<Vec<Statement>>) -> Result<()> {
        let (open, otherwise) = self.open_branches(branches)?;
        let otherwise = otherwise.map_or(&[][..], Vec::as_slice);
        let Some(&(_, place, _)) = open.first() else { return self.block(otherwise) };
        let bodies: Vec<_> = open.iter().map(|&(_, _, body)| self.tentative(body)).collect();
        let (mut rest, last_changes) = self.tentative(otherwise)?;
        let (bodies, changes): (Vec<_>, Vec<_>) = bodies.into_iter().collect::<Result<_>>()?;
        let cases = Vec::from_iter(open.iter().map(|&(when, ..)| when).zip(changes));
        self.merge(&cases, &last_changes, place)?;
        for (&(when, ..), body) in open.iter().zip(bodies).rev() {
            let graph = &mut self.out.graph;
            let unless = graph.negation(when);
            rest = if [body, rest].iter().any(|&part| graph.clauses.measure(part).has_equation) {
                let cases = vec![graph.all(vec![when, body]), graph.all(vec![unless, rest])];
                graph.any(cases)
            } else {
                // In this form a box across the condition is inner if both bodies hold on it.
                let rules = vec![graph.any(vec![unless, body]), graph.any(vec![when, rest])];
                graph.all(rules)
            };
            self.check_size(rest, place)?;
        }
        self.require(rest, place)
    }

    /// The entry at an index that is no constant.
    pub(super) fn look_up(&mut self, entries: &[Item], index: Value, place: Place) -> Result<Item> {
        let index = self.out.graph.operand(index);
        if !self.out.graph[index].whole {
            let message =
                "an index must be an integer: declare its variables `: int`, or use `floor(…)`";
            return self.refuse(place, message);
        }
        self.entrywise(&Vec::from_iter(entries), place, &|graph, values| {
            let entries: Vec<Id> =
                values.iter().map(|&value| graph.operand(value.clone())).collect();
            graph.logical(Vertex::Entry(index, entries))
        })
    }

    /// Makes one item of several that are alike, with `join` for the values at each position.
    pub(super) fn entrywise(
        &mut self,
        items: &[&Item],
        place: Place,
        join: &dyn Fn(&mut Graph, &[&Value]) -> Value,
    ) -> Result<Item> {
        self.spend(items.len(), place)?;
        let rows = Vec::from_iter(items.iter().filter_map(|item| item.entries()));
        let graph = &mut self.out.graph;
        match rows.first().map(|row| row.len()) {
            None if items.is_empty() => self.refuse(place, "this array has no entries"),
            None if items.iter().all(|item| matches!(item, Item::Real(_))) => {
                let values = Vec::from_iter(items.iter().flat_map(|item| item.parts()));
                Ok(Item::Real(join(graph, &values)))
            }
            None => {
                let numbers = Vec::from_iter(items.iter().map(|item| graph.complex(item)));
                let parts = [0, 1].map(|at| {
                    join(graph, &Vec::from_iter(numbers.iter().map(|number| &number.parts[at])))
                });
                Ok(graph.joined(parts).into())
            }
            Some(length)
                if rows.len() == items.len() && rows.iter().all(|row| row.len() == length) =>
            {
                let column = |at: usize| Vec::from_iter(rows.iter().map(|row| &row[at]));
                let entries = (0..length).map(|at| self.entrywise(&column(at), place, join));
                let joined = Item::array(entries.collect::<Result<_>>()?, &self.out.graph);
                Ok(joined.oriented(items.iter().all(|item| item.is_row())))
            }
            Some(_) => {
                let message =
                    "what this chooses among must be all numbers, or all arrays of one length";
                self.refuse(place, message)
            }
        }
    }
}
