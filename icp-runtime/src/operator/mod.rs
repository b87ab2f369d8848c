//! The compiled operators of one system at given parameters: values, derivatives and projections.

mod evaluator;
mod floats;
mod instance;
mod local;
mod projection;
mod subsystem;

pub(crate) use evaluator::Evaluator;
pub(crate) use floats::FloatEvaluator;
pub(crate) use instance::{Instance, ROUNDED};
pub(crate) use local::{LocalSolver, Logarithms};
pub(crate) use projection::Projection;
pub(crate) use subsystem::{Method, Subsystem, keeps_to_a_plane};
