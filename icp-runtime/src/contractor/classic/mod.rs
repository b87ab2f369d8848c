//! The contractors from elsewhere in the literature.

mod counted;
mod fence;
mod forward_backward;
mod newton;
mod propagator;
mod relaxation;
mod repeated;
mod shaving;

pub(super) use counted::{Count, Counted};
pub(super) use fence::Fence;
pub use forward_backward::ForwardBackward;
pub use newton::Newton;
pub use relaxation::Relaxation;
pub(super) use repeated::Repeated;
pub use shaving::Shaving;
