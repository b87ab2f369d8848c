//! Branch and prune: Table 4's Bisect, with proofs, limits and threads.
//!
//! `bisect` decides one node, with `impact` to choose its split, and `difficult` for those that plain
//! splitting does not resolve.
//! `agenda` orders the open nodes, `multistart` looks for roots ahead of them, and `postprocess` makes what is
//! left undecided into few boxes. `cases` stands in for `bisect` where a system has logic.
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
mod hulls;
mod impact;
mod multistart;
mod order;
mod postprocess;
#[cfg(feature = "mpi")]
mod rank;
mod run;
mod split;
mod state;
mod worker;

pub(crate) use order::sorted;
pub(crate) use postprocess::settle_loose;
pub(crate) use run::{Factory, Plan, Search, Searched};
pub use split::Parts;
pub(crate) use split::{Choice, Strategy};
