//! Evaluates one instance: values, derivatives and projections.

mod evaluator;
mod floats;
mod projection;
mod repertoire;

pub use evaluator::Evaluator;
pub use floats::FloatEvaluator;
pub use projection::Projection;
pub use repertoire::Repertoire;
