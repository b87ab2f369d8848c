//! The steps that shrink a box without losing a solution. The runtime decides when each runs.

mod counted;
mod fence;
mod forward_backward;
mod mirror;
mod narrow;
mod newton;
mod operators;
mod propagator;
mod relaxation;
mod selection;
mod shared;
mod shaving;
mod survey;
mod taylor;

pub use counted::{Count, Counted};
pub use fence::Fence;
pub use forward_backward::ForwardBackward;
pub use mirror::Mirror;
pub use narrow::{MOST_SLICES, narrow};
pub use newton::Newton;
pub use operators::{Narrowing, Round};
pub use relaxation::Relaxation;
pub use selection::{Candidate, Examiner};
pub use shared::Shared;
pub use shaving::Shaving;
pub use taylor::Taylor;
