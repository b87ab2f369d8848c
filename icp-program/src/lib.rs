//! The one form of a system behind the `icp` crate, and the sweeps that evaluate it. Depend on
//! that crate, since anything here that it does not export may change in any release.
//!
//! A system is a [`Program`] over *cells*: the variables, then the parameters, then one cell for each
//! [`Node`], in an order where a node's inputs come before it. Each constraint compares one cell with
//! zero. A [`Builder`] makes one program from another, a [`Network`] adds indexes to one, and an
//! [`Instance`] gives its parameters their values.

#![forbid(unsafe_code)]
#![allow(
    missing_docs,
    reason = "these items are shared by the crates of icp, and users do not see them"
)]

mod builder;
mod checksum;
mod dependencies;
mod flatten;
mod incidence;
mod instance;
mod lists;
mod logic;
mod names;
mod network;
mod node;
mod owner;
mod program;
mod relation;
mod sort;
mod sweep;
mod tape;

pub use builder::{Builder, Linear, Variable, is_coefficient, over, times};
pub use checksum::Checksum;
pub use dependencies::Dependencies;
pub use flatten::{flatten, flatten_sum};
pub use icp_interval::tables::{Bound, Relation, Tables};
pub use incidence::Incidence;
pub use instance::{Instance, ROUNDED, is_integer, is_number};
pub use lists::{Lists, VecExt, add_like_terms};
pub use logic::{Atom, Clause, Decision, Logic, Quantifier};
pub use names::Names;
pub use network::Network;
pub use node::{Addend, Node, Partials, Sum, Term, Value, no_constants};
pub use owner::Owner;
pub use program::Program;
pub use relation::RelationExt;
pub use sort::{Sort, distinct};
pub use sweep::{Backward, Evaluator, FloatEvaluator, Projection, ProjectionCache, Reviser};
