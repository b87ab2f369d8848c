//! Generated systems, each compiled by the macro or loaded, and kept beside the blueprint it was made from.
//!
//! `ICP_SYSTEMS` and `ICP_SEED` choose how many are compiled, and from which seed on.

pub mod generator;
mod steps;
mod subject;

pub use subject::{Compiled, Functions, Outcome, Subject, erase};

include!(concat!(env!("OUT_DIR"), "/systems.rs"));

pub use steps::Steps;
