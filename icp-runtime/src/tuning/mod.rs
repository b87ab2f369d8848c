//! The values that steer the schedules and the searches, each with its reason.
//!
//! They change only the speed, the effort, or how much is decided. No value here can lose a solution
//! or make a proof false. *Work* is a count of operations and never a time, so that a search on one
//! thread always makes the same choices.

pub(crate) mod contraction;
pub(crate) mod fit;
pub(crate) mod linear;
pub(crate) mod optimization;
pub(crate) mod parallel;
pub(crate) mod search;
