//! Runs a search of the [driver](crate::driver) on the ranks of an MPI communicator.
//!
//! The root runs the search that one process would, and the others only borrow its nodes. They send
//! home whatever they find, and after a limit whatever is left. So a result is always put together by
//! the usual code, and saving and resuming know nothing of ranks.
//!
//! `protocol` decides who gets work and when it is over, `link` carries that on MPI, and `host` joins
//! the two to a driver. A search takes part by making its queue [`Distributed`].

mod agreement;
mod host;
mod link;
mod loans;
pub(crate) mod packed;
mod protocol;
#[cfg(test)]
pub(crate) mod simulation;
#[cfg(test)]
mod tests;

pub(crate) use agreement::{Agreement, OTHER_COMPILER};
pub(crate) use host::{Distributed, join, run};
pub(crate) use link::Link;
pub(crate) use loans::{Bounds, Loans};
pub(crate) use packed::Packed;
