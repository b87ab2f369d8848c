//! Reads models from files.

pub mod foreign;
pub mod source;
