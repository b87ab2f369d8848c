//! The arithmetic, contractors and search behind the `icp` crate. Depend on that one: it re-exports
//! everything here that is meant for use.

mod alarm;
mod backends;
pub mod contractor;
mod error;
mod goal;
mod interval;
mod kernel;
mod lanes;
mod linear;
mod model;
mod number;
mod operator;
mod operators;
mod problem;
#[cfg(feature = "indicatif")]
mod progress_bar;
mod proof;
mod report;
mod search;
mod solver;
mod symbolic;
mod threads;

pub use alarm::{Cancel, Limit};
pub use error::Error;
pub use interval::Interval;
pub use kernel::KERNEL;
pub use model::{Dependencies, Relation, System};
pub use operators::Operators;
pub use problem::{Problem, Solvable};
pub use proof::{Cause, Status};
#[cfg(feature = "svg")]
pub use report::Plot;
pub use report::{Report, Solution, Stats};
pub use search::{Parts, Progress};
pub use solver::{Propagation, Solutions, Solver};

/// What the macro and its expansions use. It may change in any release.
#[doc(hidden)]
pub mod private {
    pub use crate::backends::on_each_backend;
    pub use crate::model::{
        Declaration, Formula, Gate, MAX_INPUTS, Model, Shape, Tables, take, take_mut,
    };
    pub use crate::number::{Binary, Number, Op, Operand, Register, Regularity, Reversible, Unary};
    pub use crate::{Dependencies, Interval, System};
    pub use std::marker::PhantomData as Marker;
    pub use std::vec::Vec;
}
