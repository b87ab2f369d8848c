//! A system as the runtime holds it, whether the macro compiled it or it was loaded.
//!
//! A system is a network of *cells*: the variables, then the parameters, then one cell for each
//! node, in an order where a node's inputs come before it. A node is a *sum* of cells with constant
//! coefficients, or a *term*: a compiled formula applied to a few cells. Each constraint compares
//! one cell with zero.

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
mod system;
mod tape;

pub use dependencies::Dependencies;
pub(crate) use icp_interval::tables::Bound;
pub use icp_interval::tables::{Declaration, Relation, Tables};
pub(crate) use incidence::Incidence;
pub(crate) use instance::{Instance, ROUNDED};
pub(crate) use lists::Lists;
pub(crate) use logic::{Atom, Clause, Decision, Logic, Step};
pub(crate) use names::Names;
pub use network::Network;
pub(crate) use node::{Addend, Node, Sum, Term};
pub(crate) use owner::Owner;
pub(crate) use relation::RelationExt;
pub use system::{Compiled, System, Tolerance, take, take_mut};
pub(crate) use tape::Tape;
