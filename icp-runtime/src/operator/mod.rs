//! The compiled operators of one system at given parameters: values, derivatives and projections.

mod evaluator;
mod instance;
mod projection;
mod subsystem;

pub(crate) use evaluator::Evaluator;
pub(crate) use instance::Instance;
pub(crate) use projection::Projection;
pub(crate) use subsystem::{Method, Subsystem};
