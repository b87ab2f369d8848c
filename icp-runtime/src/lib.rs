//! The contractors, proofs and search behind the `icp` crate. Depend on that one: it re-exports
//! everything here that is meant for use.

#![forbid(unsafe_code)]

mod alarm;
mod algebra;
mod bits;
mod census;
mod checksum;
pub mod contractor;
mod error;
mod evaluation;
mod goal;
mod linear;
#[cfg(feature = "load")]
mod load;
mod logic;
mod model;
mod operators;
mod optimize;
mod problem;
#[cfg(feature = "indicatif")]
mod progress_bar;
mod proof;
#[cfg(feature = "mpi")]
mod ranks;
mod report;
mod search;
mod sieve;
mod solver;
mod symbolic;
mod testing;
mod threads;

pub use alarm::{Cancel, Limit};
pub use error::Error;
pub use icp_interval::{Interval, KERNEL};
#[cfg(feature = "load")]
pub use load::{Diagnostic, Language, Loader, Model};
pub use model::{Dependencies, Relation, System};
#[cfg(feature = "mpi")]
pub use mpi;
pub use operators::Operators;
pub use problem::{Problem, Solvable};
pub use proof::{Cause, Status};
#[cfg(feature = "svg")]
pub use report::Plot;
pub use report::{Optimum, Outcome, Report, Solution};
pub use search::{Parts, Progress, Stats};
pub use solver::{Propagation, Solutions, Solver};

/// What the macro's expansions use. It may change in any release.
#[doc(hidden)]
pub mod private {
    pub use crate::model::{Compiled, Declaration, Tables, take, take_mut};
    #[cfg(feature = "mpi")]
    pub use crate::ranks::{loans, protocol};
    pub use crate::report::for_command;
    #[cfg(feature = "mpi")]
    pub use crate::search::trace;
    pub use crate::testing::{count, expand, on_each_backend, recast, sift};
    pub use crate::{Dependencies, Interval, System};
    pub use icp_interval::tables::Static;
    pub use icp_interval::{Binary, Formula, Gate, Number, Op, Operand, Reversible, Shape, Unary};
    pub use std::marker::PhantomData as Marker;
    pub use std::vec::Vec;
}
