//! The trusted core of the `icp` crate: every step that discards part of a box or proves something
//! of it. Depend on that crate, since anything here that it does not export may change in any release.
//!
//! Code outside this crate cannot narrow a [`Region`](region::Region), make a
//! [`Refuted`](region::Refuted), or give a [`Finding`](proof::Finding) a status. It chooses which step
//! runs next and supplies guesses in floats, so a poor choice makes a solve slow and never wrong. The
//! exceptions are the functions of [`trust`].

#![forbid(unsafe_code)]
#![allow(
    missing_docs,
    reason = "these items are shared by the crates of icp, and users do not see them"
)]

pub mod alarm;
pub mod algebra;
mod band;
pub mod best_first;
mod bits;
pub mod bound;
pub mod budget;
pub mod clock;
pub mod contract;
pub mod count;
pub mod draw;
pub mod goal;
pub mod group;
pub mod linear;
mod linearise;
pub mod logic;
pub mod newton;
pub mod proof;
pub mod region;
pub mod seam;
pub mod sieve;
pub mod small;
pub mod symbolic;
#[cfg(test)]
mod testing;
pub mod trust;
mod tuning;
pub mod verify;
