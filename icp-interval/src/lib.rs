//! The arithmetic behind the `icp` crate: all its rounding and all its `unsafe`. Depend on that
//! one, since anything here that it does not export may change in any release.
//!
//! Each of `kernel`, `rounded`, `interval`, `number`, `lanes`, `formula`, `backend`, `shape`,
//! `straight`, `library` and `tables` uses only those before it.

#[cfg(all(test, target_family = "wasm"))]
#[macro_use]
extern crate wasm_bindgen_test;

mod backend;
mod formula;
mod interval;
mod kernel;
mod lanes;
#[cfg(feature = "library")]
mod library;
mod number;
mod rounded;
#[cfg(test)]
mod samples;
mod shape;
pub mod straight;
pub mod tables;

pub use backend::{Backend, Job};
pub use formula::{Formula, Gate, MAX_INPUTS, Revision};
#[cfg(feature = "serde")]
pub use interval::saved;
pub use interval::{Digits, Interval, IntervalExt, VAST, simplest, split_point, vast_sides};
pub use kernel::KERNEL;
pub use kernel::round::exact_product;
pub use lanes::{Chosen, Lanes, Pack, Reals, Summation, WIDTH, Weight};
#[cfg(feature = "library")]
pub use library::LIBRARY;
pub use number::{Binary, Exact, Number, Op, Operand, Register, Regularity, Reversible, Unary};
pub use rounded::{Real, Rounded};
pub use shape::{Enclosure, Shape};
