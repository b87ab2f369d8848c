//! Lowers statements: loops, constraints and the objective.

use super::algebra::Value;
use super::clause::{Clause, ClauseId, FALSE, TRUE};
use super::condition::Role;
use super::constant::{Constant, ZERO};
use super::graph::Id;
use super::{Binding, Item, Lowerer};
use crate::diagnostics::{Place, Reported, Result};
use crate::syntax::ast::{
    Comparison, Expr, Iteration, Kind, Name, Operator, Quantifier, Quorum, Range, Statement,
};
use icp_interval::tables::{Relation, Sense};

/// The steps that a constraint counts for, beside its operands.
const CONSTRAINT_STEPS: usize = 8;

impl<'a> Lowerer<'a, '_> {
    /// Lowers every statement, even after one fails.
    pub(super) fn block(&mut self, statements: &'a [Statement]) -> Result<()> {
        statements.iter().map(|statement| self.statement(statement)).fold(Ok(()), Result::and)
    }

    fn statement(&mut self, statement: &'a Statement) -> Result<()> {
        self.steps = self.steps.saturating_add(1);
        match statement {
            Statement::Variable { head, integer, domain } => self.variable(head, *integer, domain),
            Statement::Parameter(head) => self.parameter(head),
            Statement::Constant { head, value } => {
                let item = value.as_ref().map_or(Err(Reported), |value| self.constant(head, value));
                self.bind_item(&head.name, item)
            }
            Statement::Let(binding) => self.binding(binding),
            Statement::Function(function) => {
                self.bind(&function.name, Binding::Function(function));
                Ok(())
            }
            Statement::For { index, range, body } => {
                self.repeat(index, range, |this| this.block(body))
            }
            Statement::If(branches) => self.branch(branches),
            Statement::Holds(condition) => self.state(condition),
            Statement::Quantified { quantifier, keyword, index, range, body } => {
                self.quantify(*quantifier, *keyword, (index, range), body)
            }

            Statement::Objective { sense, keyword, value } => {
                self.objective(*sense, *keyword, value)
            }
            Statement::Broken(_) => Err(Reported),
        }
    }

    fn objective(&mut self, sense: Sense, keyword: Place, value: &'a Expr) -> Result<()> {
        if self.enclosed {
            let message = "move the objective out of this block: it can hold an `if` of its own";
            return Err(self.errors.report(keyword, message));
        }
        if self.out.objective.is_some() {
            let message = "a system has one objective: add them up, or make this one a constraint";
            return Err(self.errors.report(keyword, message));
        }
        let value = self.scalar(value)?;
        self.out.objective = Some((self.out.graph.sum_vertex(value), sense));
        Ok(())
    }

    fn relate(&mut self, left: &'a Expr, comparison: Comparison, right: &'a Expr) -> Result<()> {
        if comparison == Comparison::Equal && self.quantifier == Some(Quantifier::ForAll) {
            let message =
                "`forall` takes inequalities: bound the difference, as in `abs(a - b) <= 0.001`";
            return Err(self.errors.report(left.place.to(right.place), message));
        }
        let (left, right) = (self.scalar(left), self.scalar(right));
        self.constrain(left?, comparison, right?);
        Ok(())
    }

    /// Requires a condition. What it asks for in every case becomes plain constraints.
    fn state(&mut self, condition: &'a Expr) -> Result<()> {
        match &condition.kind {
            Kind::Compare(comparison, pair) if *comparison != Comparison::NotEqual => {
                self.relate(&pair[0], *comparison, &pair[1])
            }
            Kind::Within(pair) => self.within(&pair.0, &pair.1),
            Kind::Logic(links) if links[0].operator == Operator::And => {
                links.iter().try_for_each(|link| self.state(&link.operand))
            }
            Kind::Count(count)
                if let (Quorum::All, over @ Iteration { filter: None, .. }) = &**count =>
            {
                self.turns(over, |this, _| this.state(&over.body))
            }
            _ => {
                let clause = self.clause(condition, Role::Constraint)?;
                self.require(clause, condition.place)
            }
        }
    }

    /// Adds a clause to those of the block at hand.
    pub(super) fn require(&mut self, clause: ClauseId, place: Place) -> Result<()> {
        self.check_size(clause, place)?;
        let graph = &self.out.graph;
        for part in graph.clauses.conjuncts(clause) {
            match graph.clauses[part] {
                Clause::Compare(sum, relation) if !self.enclosed && !graph[sum].logical => {
                    self.out.constraints.push((sum, relation));
                }
                _ => self.out.clauses.push(part),
            }
        }
        Ok(())
    }

    /// The clause that some statements make together.
    pub(super) fn enclose(&mut self, statements: &'a [Statement]) -> Result<ClauseId> {
        let outer = std::mem::take(&mut self.out.clauses);
        let was_enclosed = std::mem::replace(&mut self.enclosed, true);
        let outcome = self.block(statements);
        self.enclosed = was_enclosed;
        let own = std::mem::replace(&mut self.out.clauses, outer);
        outcome.map(|()| self.out.graph.all(own))
    }

    fn constrain(&mut self, left: Value, comparison: Comparison, right: Value) {
        let (sum, relation) = self.difference(left, comparison, right);
        if self.enclosed || self.out.graph[sum].logical {
            let clause = self.out.graph.clause(Clause::Compare(sum, relation));
            self.out.clauses.push(clause);
        } else {
            self.out.constraints.push((sum, relation));
        }
    }

    /// A sum, and how it compares with zero.
    pub(super) fn difference(
        &mut self,
        left: Value,
        comparison: Comparison,
        right: Value,
    ) -> (Id, Relation) {
        let (smaller, relation, larger) = match comparison {
            Comparison::Less => (left, Relation::Less, right),
            Comparison::LessOrEqual => (left, Relation::LessOrEqual, right),
            Comparison::Greater => (right, Relation::Less, left),
            Comparison::GreaterOrEqual => (right, Relation::LessOrEqual, left),
            // The caller makes two inequalities of `!=`.
            Comparison::Equal | Comparison::NotEqual => (left, Relation::Equal, right),
        };
        self.steps = self.steps.saturating_add(CONSTRAINT_STEPS);
        let difference = self.out.graph.subtract(smaller, larger);
        (self.out.graph.sum_vertex(difference), relation)
    }

    fn within(&mut self, value: &'a Expr, range: &'a Range) -> Result<()> {
        for (value, comparison, bound) in self.inequalities(value, range)? {
            self.constrain(value, comparison, bound);
        }
        Ok(())
    }

    /// The inequalities that together put a value in a range.
    pub(super) fn inequalities(
        &mut self,
        value: &'a Expr,
        range: &'a Range,
    ) -> Result<Vec<(Value, Comparison, Value)>> {
        let mut value = self.scalar(value)?;
        let [start, mut end] = self.ends(range)?;
        if start.is_none() && end.is_none() {
            // All that is left to ask is that the expression be defined.
            value = self.out.graph.product(vec![Value::constant(ZERO), value]);
            end = Some(Value::constant(ZERO));
        }
        let lower = start.map(|start| (value.clone(), Comparison::GreaterOrEqual, start));
        Ok(lower.into_iter().chain(end.map(|end| (value, Comparison::LessOrEqual, end))).collect())
    }

    /// The ends of a range of reals. Constants that are out of order are an error.
    pub(super) fn ends(&mut self, range: &'a Range) -> Result<[Option<Value>; 2]> {
        let start = range.start.as_ref().map(|bound| self.scalar(bound)).transpose()?;
        let end = range.end.as_ref().map(|bound| self.scalar(bound)).transpose()?;
        self.check_order(start.as_ref(), end.as_ref(), false, range.place)?;
        Ok([start, end])
    }

    pub(super) fn check_order(
        &mut self,
        start: Option<&Value>,
        end: Option<&Value>,
        integer: bool,
        place: Place,
    ) -> Result<()> {
        let constant = |bound: Option<&Value>| bound.and_then(Value::as_constant);
        let Some((start, end)) = constant(start).zip(constant(end)) else { return Ok(()) };
        let constants = &mut self.out.graph.constants;
        if constants.compare(start, end).is_some_and(|order| order.is_gt()) {
            return Err(self
                .errors
                .report(place, "this domain is empty: put the lower bound first"));
        }
        let top = if integer { constants.floor(end) } else { None };
        if top.and_then(|top| constants.compare(start, top)).is_some_and(|order| order.is_gt()) {
            return Err(self.errors.report(place, "this domain is empty: it holds no integer"));
        }
        Ok(())
    }

    /// Runs `body` for each value of the index, with the clause of the loop's `if` filter. Values
    /// for which that is certainly false are skipped.
    pub(super) fn turns(
        &mut self,
        Iteration { index, range, filter, .. }: &'a Iteration,
        mut body: impl FnMut(&mut Self, ClauseId) -> Result<()>,
    ) -> Result<()> {
        self.repeat(index, range, |this| {
            match filter.as_ref().map_or(Ok(TRUE), |filter| this.condition(filter))? {
                FALSE => Ok(()),
                filter => body(this, filter),
            }
        })
    }

    /// Stops at the first turn with an error.
    pub(super) fn repeat(
        &mut self,
        index: &Name,
        range: &'a Range,
        mut body: impl FnMut(&mut Self) -> Result<()>,
    ) -> Result<()> {
        let (Some(start), Some(end)) = (&range.start, &range.end) else { return Err(Reported) };
        let start = self.whole(start, "a loop's bound")?;
        let end = self.whole(end, "a loop's bound")?;
        let turns = (i128::from(end) - i128::from(start) + i128::from(range.inclusive)).max(0);
        let turns = usize::try_from(turns).unwrap_or(usize::MAX);
        self.spend(turns, range.place)?;
        (start..=end).take(turns).try_for_each(|turn| {
            self.bind(index, Binding::Item(Item::Scalar(Value::constant(Constant::Whole(turn)))));
            self.spend(0, range.place)?;
            body(self)
        })
    }
}
