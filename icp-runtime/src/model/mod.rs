//! What the macro generates, and the form in which the runtime holds it.
//!
//! A system is a network of *cells*: the variables, then the parameters, then one cell for each
//! node, in an order where a node's inputs come before it. A node is a *sum* of cells with constant
//! coefficients, or a *term*: a compiled formula applied to a few cells. Each constraint compares
//! one cell with zero.

mod dependencies;
mod network;
mod relation;
mod system;

pub use dependencies::Dependencies;
pub(crate) use icp_interval::tables::Bound;
pub use icp_interval::tables::{Declaration, Relation, Tables};
pub(crate) use network::{Addend, Lists, Network, Node, Sum, Term};
pub(crate) use relation::RelationExt;
pub use system::{Model, System, take, take_mut};
