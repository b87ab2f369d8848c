//! The schedules, searches and reports behind the `icp` crate. Depend on that one: it re-exports
//! everything here that is meant for use.

#![forbid(unsafe_code)]

mod complex;
pub mod contractor;
#[cfg(feature = "load")]
mod diagnostic;
mod driver;
mod error;
#[cfg(feature = "load")]
mod load;
mod operators;
mod optimize;
mod posed;
mod problem;
#[cfg(feature = "mpi")]
mod ranks;
mod report;
mod schedule;
mod search;
mod solver;
#[cfg(feature = "serde")]
mod stored;
mod system;
mod threads;
mod tuning;

pub use complex::Complex;
#[cfg(feature = "load")]
pub use diagnostic::Diagnostic;
pub use driver::{Progress, Stats};
pub use error::Error;
pub use icp_core::alarm::{Cancel, Limit};
pub use icp_core::proof::{Cause, Status};
pub use icp_interval::{Interval, KERNEL};
pub use icp_program::{Dependencies, Relation};
#[cfg(feature = "load")]
pub use load::{Language, Loader, Model};
#[cfg(feature = "mpi")]
pub use mpi;
pub use operators::Operators;
pub use optimize::Outcome;
pub use problem::{Problem, Solvable};
#[cfg(feature = "svg")]
pub use report::Plot;
pub use report::{Optimum, Report, Solution};
pub use search::Parts;
pub use solver::{Prepared, Propagation, Solutions, Solver};
pub use system::System;

/// What the macro's expansions, the command and the Python package use. It may change in any release.
#[doc(hidden)]
pub mod private {
    pub use crate::report::{Reader, for_reader};
    pub use crate::solver::{condensed, default_box_limit, optimize_saving, solve_saving};
    pub use crate::system::{Compiled, take, take_mut};
    pub use crate::threads::with_threads;
    pub use crate::{Complex, Dependencies, Interval, System};
    pub use icp_core::small::{Head, Linear, Overlap, Routines, Rows, Share};
    pub use icp_interval::straight::{Code, Interpreter, Line, Listing, RowJob, Running, Watch};
    pub use icp_interval::tables::{Declaration, Static, Tables, Type};
    pub use icp_interval::{Binary, Formula, Gate, Number, Op, Operand, Reversible, Shape, Unary};
    pub use icp_interval::{Lanes, Pack, Regularity};
    pub use std::borrow::Cow;
    pub use std::marker::PhantomData as Marker;
    pub use std::vec::Vec;
}
