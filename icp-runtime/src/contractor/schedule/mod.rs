//! Contractors that run others, and decide when.

mod auto;
mod compose;
mod payoff;

pub use auto::Auto;
pub use compose::{Repeat, Then};
