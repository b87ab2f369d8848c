//! Contractors that run others, and decide when.

mod auto;
mod compose;
mod form;
mod payoff;
mod sifting;
mod stages;

pub use auto::Auto;
pub(crate) use auto::Shared;
pub use compose::{Repeat, Then};
pub(crate) use form::Second;
