//! A system's network as flat arrays, which compile far faster than nested structures.
//!
//! The compiler writes them and the runtime reads them, both through the typed methods of
//! `code.rs`, so nothing else knows how an entry is coded.
//!
//! The *cells* are the variables, then the parameters, then one for each node, in an order where a
//! node's inputs come before it. A *number* is the position of a constant.

mod code;
mod entry;

pub use entry::{
    Angle, Bound, Clause, Constraint, Definition, Objective, Relation, Sense, Source, Type,
};

use crate::Shape;
use crate::straight::Listing;
use std::ops::Deref;

/// Where tables keep their contents.
pub trait Storage: 'static {
    /// A string.
    type Text: Deref<Target = str>;
    /// An array.
    type List<T: 'static>: Deref<Target = [T]>;
}

/// Storage in the program's static data, as the macro writes it.
pub enum Static {}

impl Storage for Static {
    type Text = &'static str;
    type List<T: 'static> = &'static [T];
}

/// Storage on the heap, as the compiler makes it.
#[derive(Clone)]
pub enum Owned {}

impl Storage for Owned {
    type Text = String;
    type List<T: 'static> = Vec<T>;
}

/// A system's network. `F` stands for a formula, which is machine code unless it is still to be
/// emitted. The arrays of integers are public only so that the macro can write them out.
pub struct Tables<S: Storage = Static, F: 'static = &'static Shape> {
    /// The system's name.
    pub name: S::Text,
    /// A hash of the system's source tokens, and of the constants supplied to it.
    pub fingerprint: u64,
    /// The `var` statements.
    pub variables: S::List<Declaration<S>>,
    /// The `param` statements.
    pub parameters: S::List<Declaration<S>>,
    /// The variables of each constraint, in ascending order: where each list starts and the last
    /// one ends, and then all their entries.
    pub rows: [S::List<u32>; 2],
    /// The constraints on each variable, likewise.
    pub columns: [S::List<u32>; 2],
    /// The formulas of the terms.
    pub shapes: S::List<F>,
    /// Read with [`number`](Self::number).
    pub numbers: S::List<u64>,
    /// Read with [`reals`](Self::reals).
    pub reals: S::Text,
    /// Read with [`definitions`](Self::definitions).
    pub nodes: S::List<u32>,
    /// How many nodes, at the start, depend on no variable.
    pub fixed_nodes: usize,
    /// Read with [`constraints`](Self::constraints).
    pub constraints: S::List<u32>,
    /// Read with [`domains`](Self::domains).
    pub bounds: S::List<u32>,
    /// Read with [`objective`](Self::objective).
    pub objective: S::List<u32>,
    /// Read with [`clauses`](Self::clauses).
    pub clauses: S::List<u32>,
    /// The whole system as one straight-line program, if it is small.
    pub listing: Option<Listing>,
    /// Read with [`angles`](Self::angles).
    pub angles: S::List<u32>,
    /// For a system with tolerances, one more set of tables with the same variables and parameters. Every
    /// solution satisfies its constraints, for some value of each of its wide constants.
    pub outer_form: S::List<Tables<S, F>>,
}

/// The tables of a system that was compiled at run time.
pub type OwnedTables = Tables<Owned>;

/// It cannot be derived, since the tables hold tables.
impl Clone for OwnedTables {
    fn clone(&self) -> Self {
        Self {
            name: self.name.clone(),
            fingerprint: self.fingerprint,
            variables: self.variables.clone(),
            parameters: self.parameters.clone(),
            rows: self.rows.clone(),
            columns: self.columns.clone(),
            shapes: self.shapes.clone(),
            numbers: self.numbers.clone(),
            reals: self.reals.clone(),
            nodes: self.nodes.clone(),
            fixed_nodes: self.fixed_nodes,
            constraints: self.constraints.clone(),
            bounds: self.bounds.clone(),
            objective: self.objective.clone(),
            clauses: self.clauses.clone(),
            listing: self.listing.clone(),
            angles: self.angles.clone(),
            outer_form: self.outer_form.clone(),
        }
    }
}

/// A `var` or `param` statement.
#[allow(missing_docs)]
#[derive(Clone)]
pub struct Declaration<S: Storage = Static> {
    pub name: S::Text,
    /// Empty for a scalar.
    pub dimensions: S::List<usize>,
    pub kind: Type,
}

impl<S: Storage> Declaration<S> {
    /// The number of its reals, of which a complex entry has two.
    #[expect(clippy::len_without_is_empty, reason = "there is always one")]
    pub fn len(&self) -> usize {
        self.dimensions.iter().product::<usize>() * self.kind.parts()
    }
}
