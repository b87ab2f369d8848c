//! The values that change only speed, effort or how much is decided, each with its reason.
//!
//! No result's truth rests on any of them. A constant that a proof needs stays beside that proof.

pub mod algebra;
pub mod contraction;
pub mod fit;
pub(crate) mod group;
pub mod logic;
pub(crate) mod outer;
pub mod proof;
pub(crate) mod small;
