//! The values that change only speed, effort or how much is decided, each with its reason.
//!
//! No result's truth rests on any of them. A constant that a proof needs stays beside that proof.

pub mod algebra;
pub mod contraction;
pub mod fit;
pub mod group;
pub mod logic;
pub mod outer;
pub mod proof;
pub mod small;
