//! The stages, in order.

use crate::decompose::{self, Circuit, Cutter};
use crate::diagnostics::{Diagnostic, Diagnostics, Place, Result};
use crate::lower::graph::Id;
use crate::lower::{self, Declared, Lowered, periodic};
use crate::program::Program;
use crate::straight::{self, Line};
use crate::syntax::ast::{Attribute, Header, System};
use crate::tokens::{Layout, Tokens};
use crate::{check, syntax};
use icp_interval::tables::{Owned, Relation, Tables};

/// What became of one `system Name { … }`.
pub enum Outcome {
    /// The system has no mistakes.
    Compiled(Header, Box<Compiled>),
    /// It has mistakes. The header is there unless one of them came before the name.
    Failed(Option<Header>, Vec<Diagnostic>),
}

/// A system whose formulas are still to be written as Rust.
pub struct Compiled {
    /// The system's sums, terms and constraints, with a program for each shape of term.
    pub tables: Tables<Owned, Program>,
    /// One for each of the tables' variables.
    pub variables: Vec<Field>,
    /// One for each of the tables' parameters.
    pub parameters: Vec<Field>,
    /// The short constraints, each as one straight-line program.
    pub lines: Vec<Line>,
    /// What is probably a mistake in its meaning. [`warnings`](crate::warnings) finds those of notation.
    pub warning: Option<Diagnostic>,
}

/// The Rust in a `var` or `param` statement, which passes through to a field.
pub struct Field {
    /// Doc comments included.
    pub attributes: Vec<Attribute>,
    /// The declared name.
    pub name: Place,
}

/// Compiles each system among the tokens, for a back end that writes code for its formulas.
pub fn compile_tokens(tokens: &Tokens, layout: Layout<'_>) -> Vec<Outcome> {
    let compile = |(system, mut errors): (Result<System>, Diagnostics)| {
        let Ok(system) = system else { return Outcome::Failed(None, errors.into_vec()) };
        let header = system.header.clone();
        let Ok((lowered, circuit)) = build(&system, decompose::to_new_shapes, &mut errors) else {
            return Outcome::Failed(Some(header), errors.into_vec());
        };
        let compiled = Compiled {
            lines: straight::straighten(&lowered, &circuit),
            variables: lowered.variables.iter().map(field).collect(),
            parameters: lowered.parameters.iter().map(field).collect(),
            warning: lowered.warning(),
            tables: circuit.tables,
        };
        Outcome::Compiled(header, Box::new(compiled))
    };
    syntax::parse(tokens, layout).into_iter().map(compile).collect()
}

/// What every front end and back end share. `errors` holds those of the parser.
pub(crate) fn build<'a>(
    system: &'a System,
    cutter: Cutter,
    errors: &mut Diagnostics,
) -> Result<(Lowered<'a>, Circuit)> {
    let symbols = check::resolve(system, errors);
    let mut lowered = lower::lower(system, symbols, errors);
    errors.check()?;
    let mut circuit = decompose::decompose(system, &lowered, cutter, errors)?;
    periodic::angles(&lowered).into_iter().for_each(|angle| circuit.tables.push_angle(angle));
    match lowered.outer_form.as_ref().map(|form| form.constraints(&lowered.constraints)) {
        Some(constraints) => {
            let outer = with_only(&mut lowered, constraints, |outer| {
                decompose::decompose(system, outer, cutter, errors)
            });
            circuit.tables.outer_form.push(outer?.tables);
        }
        // The listing serves to prove roots, which a system with tolerances does not have.
        None => circuit.tables.listing = straight::list(&lowered),
    }
    Ok((lowered, circuit))
}

/// Lends out the system with other constraints, and with no logic or objective.
fn with_only<T>(
    lowered: &mut Lowered<'_>,
    constraints: Vec<(Id, Relation)>,
    read: impl FnOnce(&Lowered<'_>) -> T,
) -> T {
    let constraints = std::mem::replace(&mut lowered.constraints, constraints);
    let (clauses, objective) = (std::mem::take(&mut lowered.clauses), lowered.objective.take());
    let outcome = read(lowered);
    (lowered.constraints, lowered.clauses, lowered.objective) = (constraints, clauses, objective);
    outcome
}

fn field(Declared { head, .. }: &Declared<'_>) -> Field {
    Field { attributes: head.attributes.clone(), name: head.name.place }
}
