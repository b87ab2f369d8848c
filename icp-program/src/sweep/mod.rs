//! The sweeps over a program: forward and adjoint in `evaluator`, backward in `backward`, and along one
//! variable in `projection`.

mod backward;
mod cache;
mod evaluator;
mod projection;

pub use backward::{Backward, Reviser};
pub use cache::ProjectionCache;
pub use evaluator::{Evaluator, FloatEvaluator};
pub use projection::Projection;
