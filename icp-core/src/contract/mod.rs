//! The steps that shrink a box without losing a solution. The runtime decides when each runs.

mod endpoints;
mod forward_backward;
mod narrow;
mod newton;
mod operators;
mod polyhedral;
mod propagator;
mod recast_region;
mod relaxation;
mod root_filter;
mod selection;
mod shared;
mod shaving;
mod taylor;

pub use crate::tuning::contraction::narrow::MOST_SLICES;
pub use forward_backward::ForwardBackward;
pub use narrow::narrow;
pub use newton::Newton;
pub use operators::{Narrowing, Round};
pub use polyhedral::PolyhedralBound;
pub use recast_region::RecastRegion;
pub use relaxation::Relaxation;
pub use root_filter::{RootFilter, RootsInBox};
pub use selection::{Candidate, Examiner};
pub use shared::Shared;
pub use shaving::Shaving;
pub use taylor::Taylor;
