//! Optimisation of a system with logic.

mod optimum;

#[cfg(feature = "serde")]
pub(crate) use optimum::Node;
pub(crate) use optimum::{Frontier, Run};
