//! The sweeps over a program: forward and adjoint in `evaluator`, backward in `backward`, and along one
//! variable in `projection`.

mod backward;
mod evaluator;
mod projection;
mod repertoire;

pub use backward::{Backward, Reviser};
pub use evaluator::{Evaluator, FloatEvaluator};
pub use projection::Projection;
pub use repertoire::Repertoire;
