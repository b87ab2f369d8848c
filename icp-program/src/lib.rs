//! The one form of a system behind the `icp` crate, and the sweeps that evaluate it. Depend on
//! that crate, since anything here that it does not export may change in any release.
//!
//! A system is a network of *cells*: the variables, then the parameters, then one cell for each
//! node, in an order where a node's inputs come before it. A node is a *sum* of cells with constant
//! coefficients, or a *term*: a compiled formula applied to a few cells. Each constraint compares
//! one cell with zero.

#![forbid(unsafe_code)]
#![allow(
    missing_docs,
    reason = "these items are shared by the crates of icp, and users do not see them"
)]

mod checksum;
mod dependencies;
mod incidence;
mod instance;
mod lists;
mod logic;
mod names;
mod network;
mod node;
mod owner;
mod relation;
mod sweep;
mod tape;

pub use checksum::Checksum;
pub use dependencies::Dependencies;
pub use icp_interval::tables::Bound;
pub use icp_interval::tables::{Declaration, Relation, Tables};
pub use incidence::Incidence;
pub use instance::{Instance, ROUNDED};
pub use lists::Lists;
pub use logic::{Atom, Clause, Decision, Logic, Step};
pub use names::Names;
pub use network::Network;
pub use node::{Addend, Node, Sum, Term};
pub use owner::Owner;
pub use relation::RelationExt;
pub use sweep::{Evaluator, FloatEvaluator, Projection, Repertoire};
pub use tape::Tape;
