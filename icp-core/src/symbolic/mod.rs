//! Reasoning on the form of the constraints, where their compiled values are not enough.
//!
//! All of it interprets one operation at a time, so the search calls on it only where it is stuck.

mod expansion;
mod implication;
mod logarithms;
mod polynomial;
mod series;

pub use expansion::Expander;
pub(crate) use implication::Implications;
pub(crate) use logarithms::weigh_products;
