//! Box consistency, as in Tables 1 to 3 of the paper and its footnote.

mod bc3;
mod bc_phi;
mod narrow;
mod selection;
mod stall;
mod survey;
mod taylor;

pub use bc_phi::BcPhi;
pub use bc3::Bc3;
pub(crate) use narrow::{MOST_SLICES, narrow};
pub(crate) use taylor::Taylor;
