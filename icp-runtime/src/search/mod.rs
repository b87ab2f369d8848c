//! Branch and prune: Table 4's Bisect, with proofs, limits and threads.
//!
//! `bisect` decides one node. `impact` and `split` choose its split, `conclude` proves what it can,
//! and `difficult` analyses the boxes that splitting does not resolve. `cases` stands in for
//! `bisect` where a system has logic, and `tolerant` for `conclude` where it has tolerances.
//!
//! `agenda` orders the open nodes, and `multistart` looks for roots ahead of them. When the search
//! ends, `hulls`, `postprocess` and `groups` merge what is left into few boxes.
//!
//! The search runs on the [driver](crate::driver), with `state` as its queue and `worker` as its
//! work at a node.

mod agenda;
mod bisect;
mod branch;
mod cases;
pub(crate) mod cluster;
mod conclude;
mod difficult;
mod groups;
mod hulls;
pub(crate) mod impact;
mod multistart;
mod near_miss;
mod order;
mod postprocess;
#[cfg(feature = "mpi")]
mod rank;
mod refine;
mod run;
mod split;
mod state;
mod tolerant;
mod worker;

pub(crate) use near_miss::near_miss;
pub(crate) use order::sorted;
pub(crate) use postprocess::settle_loose;
pub(crate) use refine::refine;
pub(crate) use run::{Factory, Plan, Search, Searched};
pub use split::Parts;
pub(crate) use split::{SplitRule, Strategy};
pub(crate) use tolerant::form_to_search;
