//! Generated systems, each compiled by the macro or loaded, and kept beside the blueprint it was made from.
//!
//! `ICP_SYSTEMS` and `ICP_SEED` choose how many are compiled, and from which seed on.

mod batch;
pub mod generator;
mod outcome;
mod steps;
mod subject;

pub use batch::{Answers, Case};
pub use outcome::Outcome;
pub use steps::Steps;
pub use subject::{Compiled, Functions, Subject, erase};

include!(concat!(env!("OUT_DIR"), "/systems.rs"));
