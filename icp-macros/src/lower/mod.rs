//! Expands loops and functions, folds constants, and builds the expression graph.

mod algebra;
pub(crate) mod constant;
mod expression;
pub(crate) mod graph;

use crate::diagnostics::{Diagnostics, Reported, Result};
use crate::limits;
use crate::syntax::ast::{self, Comparison, Expr, Head, Meaning, Name, Range, Statement};
use algebra::{Mentions, Value};
use constant::Constant;
use graph::{Graph, Id, Node};
use icp_runtime::Relation;
use proc_macro2::Span;
use std::rc::Rc;

/// A variable or parameter, or an array of them.
pub(crate) struct Declared<'a> {
    pub(crate) head: &'a Head,
    pub(crate) dimensions: Vec<usize>,
    pub(crate) integer: bool,
}

#[derive(Clone, Copy)]
pub(crate) enum Bound {
    None,
    Constant(Constant),
    /// A sum that depends on parameters.
    Node(Id),
}

#[derive(Default)]
pub(crate) struct Lowered<'a> {
    pub(crate) graph: Graph,
    pub(crate) variables: Vec<Declared<'a>>,
    pub(crate) parameters: Vec<Declared<'a>>,
    /// One pair for each variable.
    pub(crate) bounds: Vec<[Bound; 2]>,
    pub(crate) parameter_count: usize,
    /// Each compares a sum with zero.
    pub(crate) constraints: Vec<(Id, Relation)>,
}

#[derive(Clone)]
enum Item {
    Scalar(Value),
    Array(Rc<[Item]>),
}

#[derive(Clone)]
enum Binding<'a> {
    /// Its declaration had an error.
    Missing,
    Item(Item),
    Function(&'a ast::Function),
}

struct Lowerer<'a, 'e> {
    out: Lowered<'a>,
    /// By symbol. Nothing recurses, so each declaration has one value at a time.
    bindings: Vec<Binding<'a>>,
    steps: usize,
    depth: usize,
    exhausted: bool,
    errors: &'e mut Diagnostics,
}

pub(crate) fn lower<'a>(
    system: &'a ast::System,
    symbols: usize,
    errors: &mut Diagnostics,
) -> Lowered<'a> {
    let bindings = vec![Binding::Missing; symbols];
    let mut lowerer =
        Lowerer { out: Lowered::default(), bindings, steps: 0, depth: 0, exhausted: false, errors };
    // Each error has been recorded, and what did lower is still wanted for the type.
    let _ = lowerer.block(&system.body);
    if lowerer.exhausted {
        lowerer.out.constraints.clear();
    }
    lowerer.out
}

impl Item {
    /// An array of the given dimensions, or a scalar if there are none.
    fn build(dimensions: &[usize], next: &mut impl FnMut() -> Value) -> Self {
        match dimensions.split_first() {
            None => Self::Scalar(next()),
            Some((&length, inner)) => {
                Self::Array((0..length).map(|_| Self::build(inner, next)).collect())
            }
        }
    }

    /// The entries in order, with a scalar standing for all those at and below its place.
    fn spread<'i>(&'i self, dimensions: &[usize], out: &mut Vec<&'i Value>) -> Option<()> {
        match (self, dimensions.split_first()) {
            (Self::Scalar(value), _) => {
                out.extend(std::iter::repeat_n(value, dimensions.iter().product()))
            }
            (Self::Array(entries), Some((&length, inner))) if entries.len() == length => {
                entries.iter().try_for_each(|entry| entry.spread(inner, out))?;
            }
            _ => return None,
        }
        Some(())
    }
}

impl<'a> Lowerer<'a, '_> {
    /// Counts work against the expansion limit.
    fn spend(&mut self, steps: usize, span: Span) -> Result<()> {
        self.steps = self.steps.saturating_add(steps);
        if self.steps.saturating_add(self.out.graph.constants.work / 8) <= limits::EXPANSION {
            return Ok(());
        }
        if !std::mem::replace(&mut self.exhausted, true) {
            let limit = limits::EXPANSION;
            self.errors.report(
                span,
                format!("the system expands to more than {limit} operands and loop turns"),
            );
        }
        Err(Reported)
    }

    fn bind(&mut self, name: &Name, binding: Binding<'a>) {
        if let Some(Meaning::Symbol(symbol)) = name.meaning.get() {
            self.bindings[symbol] = binding;
        }
    }

    fn bind_item(&mut self, name: &Name, item: Result<Item>) -> Result<()> {
        self.bind(name, item.clone().map_or(Binding::Missing, Binding::Item));
        item.map(drop)
    }

    /// Lowers every statement, even after one fails.
    fn block(&mut self, statements: &'a [Statement]) -> Result<()> {
        statements.iter().map(|statement| self.statement(statement)).fold(Ok(()), Result::and)
    }

    fn statement(&mut self, statement: &'a Statement) -> Result<()> {
        self.steps += 1;
        match statement {
            Statement::Variable { head, integer, domain } => self.variable(head, *integer, domain),
            Statement::Parameter(head) => {
                let declared =
                    self.declare(head, false, self.out.parameter_count, Node::Parameter)?;
                self.out.parameter_count += declared.dimensions.iter().product::<usize>();
                self.out.parameters.push(declared);
                Ok(())
            }
            Statement::Constant { head, value } => {
                let item = self.constant(head, value);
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
            Statement::If(branches) => {
                self.choose(branches)?.map_or(Ok(()), |body| self.block(body))
            }
            Statement::Relation { left, comparison, right } => {
                let (left, right) = (self.scalar(left), self.scalar(right));
                self.constrain(left?, *comparison, right?);
                Ok(())
            }
            Statement::Within { value, range } => self.within(value, range),
            Statement::Broken(_) => Err(Reported),
        }
    }

    fn constrain(&mut self, left: Value, comparison: Comparison, right: Value) {
        let (smaller, relation, larger) = match comparison {
            Comparison::Less => (left, Relation::Less, right),
            Comparison::LessOrEqual => (left, Relation::LessOrEqual, right),
            Comparison::Greater => (right, Relation::Less, left),
            Comparison::GreaterOrEqual => (right, Relation::LessOrEqual, left),
            // The parser lets `!=` into conditions only.
            Comparison::Equal | Comparison::NotEqual => (left, Relation::Equal, right),
        };
        let difference = self.out.graph.subtract(smaller, larger);
        let sum = self.out.graph.sum_node(difference);
        self.out.constraints.push((sum, relation));
    }

    fn within(&mut self, value: &'a Expr, range: &'a Range) -> Result<()> {
        let value = self.scalar(value)?;
        let start = range.start.as_ref().map(|bound| self.scalar(bound)).transpose()?;
        let end = range.end.as_ref().map(|bound| self.scalar(bound)).transpose()?;
        self.check_order(start.as_ref(), end.as_ref(), false, range.span)?;
        if start.is_none() && end.is_none() {
            // All that is left of the constraint is that the expression be defined.
            self.constrain(value.clone(), Comparison::LessOrEqual, value.clone());
        }
        for (comparison, bound) in
            [(Comparison::GreaterOrEqual, start), (Comparison::LessOrEqual, end)]
        {
            bound.into_iter().for_each(|bound| self.constrain(value.clone(), comparison, bound));
        }
        Ok(())
    }

    fn check_order(
        &mut self,
        start: Option<&Value>,
        end: Option<&Value>,
        integer: bool,
        span: Span,
    ) -> Result<()> {
        let constant = |bound: Option<&Value>| bound.and_then(Value::as_constant);
        let Some((start, end)) = constant(start).zip(constant(end)) else { return Ok(()) };
        let constants = &mut self.out.graph.constants;
        if constants.compare(start, end).is_some_and(|order| order.is_gt()) {
            return Err(self
                .errors
                .report(span, "this domain is empty: put the lower bound first"));
        }
        let top = if integer { constants.floor(end) } else { None };
        if top.and_then(|top| constants.compare(start, top)).is_some_and(|order| order.is_gt()) {
            return Err(self.errors.report(span, "this domain is empty: it holds no integer"));
        }
        Ok(())
    }

    /// The dimensions of an array that must fit in `room` entries.
    fn dimensions(&mut self, head: &'a Head, room: usize) -> Result<Vec<usize>> {
        let (mut dimensions, mut entries) = (Vec::new(), 1_usize);
        for length in &head.dimensions {
            let Ok(count @ 1..) = usize::try_from(self.whole(length, "a length")?) else {
                return Err(self
                    .errors
                    .report(length.span, "an array needs a length of at least 1"));
            };
            entries = entries.saturating_mul(count);
            dimensions.push(count);
        }
        if entries > room || dimensions.len() > limits::DIMENSIONS {
            let (most, deepest) = (limits::DECLARED, limits::DIMENSIONS);
            let message = format!(
                "too large: the limits are {most} entries in all, and {deepest} dimensions"
            );
            return Err(self.errors.report(head.name.ident.span(), message));
        }
        Ok(dimensions)
    }

    /// Makes the nodes of a variable or parameter, numbered from `first`.
    fn declare(
        &mut self,
        head: &'a Head,
        integer: bool,
        first: usize,
        node: fn(usize) -> Node,
    ) -> Result<Declared<'a>> {
        head.name.meaning.get().ok_or(Reported)?;
        let dimensions = self.dimensions(head, limits::DECLARED - first)?;
        let mut next = first;
        let item = Item::build(&dimensions, &mut || {
            let id = self.out.graph.insert(node(next));
            next += 1;
            Value::node(
                id,
                if self.out.graph[id].varies { Mentions::Variables } else { Mentions::Parameters },
            )
        });
        self.bind(&head.name, Binding::Item(item));
        Ok(Declared { head, dimensions, integer })
    }

    fn variable(&mut self, head: &'a Head, integer: bool, domain: &'a Range) -> Result<()> {
        let first = self.out.bounds.len();
        let declared = self.declare(head, integer, first, Node::Variable)?;
        let dimensions = declared.dimensions.clone();
        self.out.bounds.resize(first + dimensions.iter().product::<usize>(), [Bound::None; 2]);
        self.out.variables.push(declared);

        let [starts, ends] = [&domain.start, &domain.end].map(|bound| match bound {
            Some(bound) => self.entries(bound, &dimensions, Mentions::Parameters),
            None => Ok(Vec::new()),
        });
        let (starts, ends) = (starts?, ends?);
        for entry in 0..starts.len().max(ends.len()) {
            let pair = [starts.get(entry), ends.get(entry)];
            self.check_order(pair[0], pair[1], integer, domain.span)?;
            self.out.bounds[first + entry] = pair.map(|bound| match bound {
                None => Bound::None,
                Some(value) if value.len() == 0 => Bound::Constant(value.constant),
                Some(value) => Bound::Node(self.out.graph.sum_node(value.clone())),
            });
        }
        Ok(())
    }

    /// One value for each entry of an array, none of which mentions more than `allowed`.
    fn entries(
        &mut self,
        source: &'a Expr,
        dimensions: &[usize],
        allowed: Mentions,
    ) -> Result<Vec<Value>> {
        let item = self.shared(source)?;
        self.restrict(&item, allowed, source.span)?;
        self.spend(dimensions.iter().product(), source.span)?;
        let mut values = Vec::new();
        if item.spread(dimensions, &mut values).is_none() {
            let message = format!("this does not have the declared dimensions, {dimensions:?}");
            return Err(self.errors.report(source.span, message));
        }
        Ok(values.into_iter().cloned().collect())
    }

    fn restrict(&mut self, item: &Item, allowed: Mentions, span: Span) -> Result<()> {
        self.spend(1, span)?;
        let message = match item {
            Item::Array(entries) => {
                return entries.iter().try_for_each(|entry| self.restrict(entry, allowed, span));
            }
            Item::Scalar(value) if value.mentions <= allowed => return Ok(()),
            _ if allowed == Mentions::Parameters => {
                "a bound cannot depend on a variable: state it as a constraint"
            }
            Item::Scalar(value) if value.mentions == Mentions::Variables => {
                "a constant cannot depend on a variable: use `let`"
            }
            Item::Scalar(_) => "a constant cannot depend on a parameter: use `let`",
        };
        Err(self.errors.report(span, message))
    }

    fn constant(&mut self, head: &'a Head, source: &'a Expr) -> Result<Item> {
        if head.dimensions.is_empty() {
            let item = self.item(source)?;
            self.restrict(&item, Mentions::Constants, source.span)?;
            return Ok(item);
        }
        let dimensions = self.dimensions(head, limits::DECLARED)?;
        let mut values = self.entries(source, &dimensions, Mentions::Constants)?.into_iter();
        Ok(Item::build(&dimensions, &mut || {
            values.next().unwrap_or(Value::constant(constant::ZERO))
        }))
    }
}
