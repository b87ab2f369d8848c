//! Evaluates one instance: values, derivatives, projections and Newton steps.

mod evaluator;
mod floats;
mod local;
mod projection;
mod repertoire;
mod subsystem;

pub(crate) use evaluator::Evaluator;
pub(crate) use floats::FloatEvaluator;
pub(crate) use local::{LocalSolver, Logarithms};
pub(crate) use projection::Projection;
pub(crate) use repertoire::Repertoire;
pub(crate) use subsystem::{Method, Subsystem, keeps_to_a_plane};
