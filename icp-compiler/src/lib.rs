//! The compiler of the language of `icp::constraints!`. Depend on the `icp` crate, since anything
//! here may change in any release.
//!
//! `compile.rs` lists the stages.

#![forbid(unsafe_code)]

mod check;
mod compile;
mod decompose;
mod diagnostics;
mod differentiate;
mod extract;
#[cfg(feature = "load")]
pub mod foreign;
mod limits;
#[cfg(feature = "load")]
mod load;
mod lower;
mod program;
#[cfg(feature = "load")]
pub mod source;
mod straight;
mod syntax;
#[cfg(feature = "load")]
pub mod table;
#[cfg(feature = "load")]
mod text;
mod tokens;
mod tuning;

pub use compile::{Compiled, Field, Outcome, compile_tokens};
pub use diagnostics::{Diagnostic, Place};
#[cfg(feature = "load")]
pub use load::{Loaded, load, to_macro};
pub use program::{Program, dependent, needed};
pub use straight::{InputKind, Line, Row};
pub use syntax::ast::{Attribute, Header};
pub use syntax::warnings::warnings;
#[cfg(feature = "load")]
pub use text::{Supplied, compile_text, parameters};
pub use tokens::{Delimiter, Gap, Layout, Tokens};
