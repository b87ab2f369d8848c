//! Lowers statements: loops, constraints and the objective.

use super::clause::{Clause, ClauseId, FALSE, TRUE};
use super::condition::Role;
use super::constant::{Constant, ZERO};
use super::graph::Id;
use super::value::Value;
use super::{Binding, Item, Lowerer};
use crate::diagnostics::{Place, Reported, Result};
use crate::syntax::ast::{
    Comparison, Expr, Kind, Loop, Operator, Quantifier, Quorum, Range, Statement,
};
use icp_interval::tables::{Relation, Sense};

/// The steps that a constraint counts for, beside its operands.
const CONSTRAINT_STEPS: usize = 8;

pub(super) const AT_MOST: Comparison = Comparison::Direct(Relation::LessOrEqual);

impl<'a> Lowerer<'a, '_> {
    /// Lowers every statement, even after one fails.
    pub(super) fn block(&mut self, statements: &'a [Statement]) -> Result<()> {
        statements.iter().map(|statement| self.statement(statement)).fold(Ok(()), Result::and)
    }

    fn statement(&mut self, statement: &'a Statement) -> Result<()> {
        self.steps = self.steps.saturating_add(1);
        match statement {
            Statement::Variable(head, domain) => self.variable(head, domain.as_ref()),
            Statement::Parameter(head) => self.parameter(head),
            Statement::Constant(head, value) => {
                let item = value.as_ref().map_or(Err(Reported), |value| self.constant(head, value));
                self.bind_item(&head.name, item)
            }
            Statement::Let(binding) => self.name_value(binding),
            Statement::Assign(assignment) => self.assign(assignment),
            Statement::Function(function) => {
                self.bind(&function.name, Binding::Function(function));
                Ok(())
            }
            Statement::For(over) => self.iterate(over, |this, _| this.block(&over.body)),
            Statement::If(branches) => self.branch(branches),
            Statement::Holds(condition) => self.state(condition),
            Statement::Quantified(quantifier, at, over) => self.quantify(*quantifier, *at, over),
            Statement::Objective(sense, keyword, value) => self.objective(*sense, *keyword, value),
            Statement::Broken(_) => Err(Reported),
        }
    }

    fn objective(&mut self, sense: Sense, keyword: Place, value: &'a Expr) -> Result<()> {
        if self.enclosed {
            let message = "move the objective out of this block: it can hold an `if` of its own";
            return self.refuse(keyword, message);
        }
        if self.out.objective.is_some() {
            let message = "a system has one objective: add them up, or make this one a constraint";
            return self.refuse(keyword, message);
        }
        let value = self.scalar(value)?;
        self.out.objective = Some((self.out.graph.sum_vertex(value), sense));
        Ok(())
    }

    fn relate(&mut self, comparison: Comparison, [left, right]: &'a [Expr; 2]) -> Result<()> {
        let (place, equation) =
            (left.place.to(right.place), comparison == Comparison::Direct(Relation::Equal));
        if equation && self.quantifier == Some(Quantifier::ForAll) {
            let message =
                "`forall` takes inequalities: give a tolerance, as in `a == b within 0.001`";
            return self.refuse(place, message);
        }
        let (left, right) = (self.item(left), self.item(right));
        for sides in self.pairs([left?, right?], equation, place)? {
            self.constrain(comparison, sides);
        }
        Ok(())
    }

    /// Requires a condition. What it asks for in every case becomes plain constraints.
    fn state(&mut self, condition: &'a Expr) -> Result<()> {
        match &condition.kind {
            Kind::Compare(comparison, pair) if *comparison != Comparison::NotEqual => {
                self.relate(*comparison, pair)
            }
            Kind::Near(operands) => self.state_near(operands, condition.place),
            Kind::InRange(value, range) => {
                for sides in self.inequalities(value, range)? {
                    self.constrain(AT_MOST, sides);
                }
                Ok(())
            }
            Kind::Logic(links) if links[0].0 == Operator::And => {
                links.iter().try_for_each(|(_, operand)| self.state(operand))
            }
            Kind::Count(quorum, over)
                if matches!(**quorum, Quorum::All) && over.filter.is_none() =>
            {
                self.iterate(over, |this, _| this.state(&over.body))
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

    pub(super) fn constrain(&mut self, comparison: Comparison, sides: [Value; 2]) {
        let (sum, relation) = self.difference(comparison, sides);
        if self.enclosed || self.out.graph[sum].logical {
            let clause = self.out.graph.clause(Clause::Compare(sum, relation));
            self.out.clauses.push(clause);
        } else {
            self.out.constraints.push((sum, relation));
        }
    }

    /// A sum, and how it compares with zero.
    pub(super) fn difference(&mut self, how: Comparison, [a, b]: [Value; 2]) -> (Id, Relation) {
        let (smaller, relation, larger) = match how {
            Comparison::Direct(relation) => (a, relation, b),
            Comparison::Mirrored(relation) => (b, relation, a),
            Comparison::NotEqual => unreachable!("the caller makes two inequalities of `!=`"),
        };
        self.steps = self.steps.saturating_add(CONSTRAINT_STEPS);
        let difference = self.out.graph.subtract(smaller, larger);
        (self.out.graph.sum_vertex(difference), relation)
    }

    /// The pairs, each with the smaller first, that together put a value, or each of its entries, in
    /// a range.
    pub(super) fn inequalities(
        &mut self,
        value: &'a Expr,
        range: &'a Range,
    ) -> Result<Vec<[Value; 2]>> {
        let (place, item) = (value.place.to(range.place), self.item(value)?);
        let mut bounds = Vec::new();
        for end in range.bounds() {
            bounds.push(end.map(|end| self.item(end)).transpose()?);
        }
        let pairs = match [bounds[0].take(), bounds[1].take()] {
            [Some(start), Some(end)] => {
                for [start, end] in self.pairs([start.clone(), end.clone()], false, range.place)? {
                    self.check_order([Some(&start), Some(&end)], false, range.place)?;
                }
                vec![[start, item.clone()], [item, end]]
            }
            [Some(start), None] => vec![[start, item]],
            [None, Some(end)] => vec![[item, end]],
            [None, None] => {
                // All that is left to ask is that the expression be defined.
                let zero = self.map(&item, place, &mut |this, number| {
                    let factors = number.parts().iter().cloned().chain([Value::ZERO]);
                    Ok(Item::Real(this.out.graph.product(factors.collect())))
                })?;
                vec![[zero, ZERO.into()]]
            }
        };
        let pairs = pairs.into_iter().map(|sides| self.pairs(sides, false, place));
        Ok(pairs.collect::<Result<Vec<_>>>()?.concat())
    }

    /// The ends of a range of reals. Constants that are out of order are an error.
    pub(super) fn ends(&mut self, range: &'a Range) -> Result<[Option<Value>; 2]> {
        let [start, end] = range.bounds();
        let start = start.map(|bound| self.scalar(bound)).transpose()?;
        let end = end.map(|bound| self.scalar(bound)).transpose()?;
        self.check_order([start.as_ref(), end.as_ref()], false, range.place)?;
        Ok([start, end])
    }

    pub(super) fn check_order(
        &mut self,
        ends: [Option<&Value>; 2],
        integer: bool,
        place: Place,
    ) -> Result<()> {
        let [Some(start), Some(end)] = ends.map(|end| end?.as_constant()) else { return Ok(()) };
        let constants = &mut self.out.graph.constants;
        if constants.compare(start, end).is_some_and(|order| order.is_gt()) {
            return self.refuse(place, "this domain is empty: put the lower bound first");
        }
        let top = if integer { constants.floor(end) } else { None };
        if top.and_then(|top| constants.compare(start, top)).is_some_and(|order| order.is_gt()) {
            return self.refuse(place, "this domain is empty: it holds no integer");
        }
        Ok(())
    }

    /// Runs `body` for each value of the index, with the clause of the loop's `if` filter. Values
    /// for which that is certainly false are skipped. Stops at the first iteration with an error.
    pub(super) fn iterate<T>(
        &mut self,
        Loop { index, range, filter, .. }: &'a Loop<T>,
        mut body: impl FnMut(&mut Self, ClauseId) -> Result<()>,
    ) -> Result<()> {
        let (Some(start), Some(end)) = (&range.start, &range.end) else { return Err(Reported) };
        let start = self.whole(start, "a loop's bound")?;
        let end = self.whole(end, "a loop's bound")?;
        let count = (i128::from(end) - i128::from(start) + i128::from(range.inclusive)).max(0);
        let count = usize::try_from(count).unwrap_or(usize::MAX);
        self.spend(count, range.place)?;
        (start..=end).take(count).try_for_each(|value| {
            self.bind(index, Binding::Item(Constant::Whole(value).into()));
            self.spend(0, range.place)?;
            match filter.as_ref().map_or(Ok(TRUE), |filter| self.condition(filter))? {
                FALSE => Ok(()),
                filter => body(self, filter),
            }
        })
    }
}
