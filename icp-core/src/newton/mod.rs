//! Newton's method on chosen equations: in intervals, and in floats for a place to start from.

mod local;
mod subsystem;

pub use local::{LocalSolver, Logarithms};
pub(crate) use subsystem::Method;
pub use subsystem::{Subsystem, keeps_to_a_plane};
