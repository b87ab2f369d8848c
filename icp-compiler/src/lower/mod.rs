//! Expands loops and functions, folds constants, and builds the expression graph.
//!
//! The `Lowerer` walks the syntax tree, and gives each expression an `Item`: a real, a complex number or
//! an array. Each real is a `Value`, a sum of multiples of the vertices of the `Graph`. Each condition is
//! a `Clause`.

mod algebra;
mod arithmetic;
mod assignment;
mod call;
mod chain;
mod choice;
pub(crate) mod clause;
mod closed_form;
mod complex;
mod condition;
pub(crate) mod constant;
mod declaration;
mod derivative;
mod determinant;
mod expression;
pub(crate) mod graph;
mod guard;
mod imaginary;
mod item;
mod matrix;
mod negation;
mod pencil;
pub(crate) mod periodic;
mod power;
mod quantifier;
mod rational;
mod rigid;
mod slope;
mod spelling;
mod square;
mod statement;
mod step;
mod tolerance;
mod value;

use crate::diagnostics::{Diagnostics, Place, Reported, Result};
use crate::limits;
use crate::syntax::ast::{self, Head, Name, Quantifier};
use clause::ClauseId;
use constant::Constant;
use graph::{Graph, Id};
use icp_interval::tables::{Relation, Sense};
use item::Item;
use tolerance::OuterForm;

/// A variable or parameter, or an array of them.
pub(crate) struct Declared<'a> {
    pub(crate) head: &'a Head,
    pub(crate) dimensions: Vec<usize>,
}

impl Declared<'_> {
    /// The number of its reals.
    fn reals(&self) -> usize {
        self.dimensions.iter().product::<usize>() * self.head.kind.parts()
    }
}

/// The dimensions of an array as its declaration spells them, such as `[2][3]`.
pub(crate) fn lengths(dimensions: &[usize]) -> String {
    dimensions.iter().map(|length| format!("[{length}]")).collect()
}

/// One end of a variable's domain.
#[derive(Clone, Copy)]
pub(crate) enum Endpoint {
    None,
    Constant(Constant),
    /// A sum that depends on parameters.
    Vertex(Id),
}

#[derive(Default)]
pub(crate) struct Lowered<'a> {
    pub(crate) graph: Graph,
    pub(crate) variables: Vec<Declared<'a>>,
    pub(crate) parameters: Vec<Declared<'a>>,
    /// One pair for each variable.
    pub(crate) bounds: Vec<[Endpoint; 2]>,
    pub(crate) parameter_count: usize,
    /// Each compares a sum with zero.
    pub(crate) constraints: Vec<(Id, Relation)>,
    /// The logic that must hold beside the constraints.
    pub(crate) clauses: Vec<ClauseId>,
    /// The sum to be minimised or maximised.
    pub(crate) objective: Option<(Id, Sense)>,
    /// It is there if a constraint has a tolerance.
    pub(crate) outer_form: Option<OuterForm>,
    /// The first equation in which `I` may be a mistake.
    suspect_equation: Option<Place>,
}

#[derive(Clone)]
enum Binding<'a> {
    /// The name has no value, because its declaration had an error.
    Missing,
    Item(Item),
    Function(&'a ast::Function),
}

struct Lowerer<'a, 'e> {
    out: Lowered<'a>,
    /// The value of each symbol. Nothing recurses, so each declaration has one value at a time.
    bindings: Vec<Binding<'a>>,
    steps: usize,
    allowed_steps: usize,
    depth: usize,
    /// Whether a limit has been reported, after which nothing more is lowered.
    exhausted: bool,
    /// Whether the statements at hand go to `out.clauses` alone, to become part of a larger clause.
    enclosed: bool,
    /// The quantifier that they stand in.
    quantifier: Option<Quantifier>,
    flow: assignment::Flow,
    errors: &'e mut Diagnostics,
}

pub(crate) fn lower<'a>(
    system: &'a ast::System,
    symbols: usize,
    errors: &mut Diagnostics,
) -> Lowered<'a> {
    let bindings = vec![Binding::Missing; symbols];
    let mut lowerer = Lowerer {
        out: Lowered::default(),
        bindings,
        steps: 0,
        allowed_steps: limits::EXPANSION + limits::STEPS_PER_TOKEN * system.size,
        depth: 0,
        exhausted: false,
        enclosed: false,
        quantifier: None,
        flow: Default::default(),
        errors,
    };
    // Each error has been recorded.
    let _ = lowerer.block(&system.body);
    lowerer.out
}

impl<'a> Lowerer<'a, '_> {
    /// Counts work against the expansion limit.
    fn spend(&mut self, steps: usize, place: Place) -> Result<()> {
        self.steps = self.steps.saturating_add(steps);
        if self.exhausted || self.errors.is_full() {
            return Err(Reported);
        }
        let graph = &self.out.graph;
        if self.steps.saturating_add(graph.work + graph.constants.work) <= self.allowed_steps {
            return Ok(());
        }
        let limit = limits::EXPANSION;
        let message = format!(
            "the system takes more than {limit} steps to expand: shorten its loops, or name \
             repeated parts with `let`"
        );
        Err(self.give_up(place, message))
    }

    fn refuse<T>(&mut self, place: Place, message: impl std::fmt::Display) -> Result<T> {
        Err(self.errors.report(place, message))
    }

    /// Reports a limit and stops, since all that follows would meet it too.
    fn give_up(&mut self, place: Place, message: String) -> Reported {
        self.exhausted = true;
        self.errors.report(place, message)
    }

    fn bind(&mut self, name: &Name, binding: Binding<'a>) {
        if let Some(symbol) = name.symbol() {
            self.bindings[symbol] = binding;
        }
    }

    fn bind_item(&mut self, name: &Name, item: Result<Item>) -> Result<()> {
        self.bind(name, item.clone().map_or(Binding::Missing, Binding::Item));
        item.map(drop)
    }
}
