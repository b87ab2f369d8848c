//! Branch and prune: Table 4's Bisect, with proofs, limits and threads.
//!
//! `bisect` decides one node, with `impact` to choose its split, and `scrutiny` for those that plain
//! splitting does not resolve.
//! `agenda` orders the open nodes, `hunt` looks for roots ahead of them, and `residue` makes what is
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
mod fold;
mod hunt;
mod impact;
mod order;
#[cfg(feature = "mpi")]
mod rank;
mod residue;
mod run;
mod scrutiny;
mod split;
mod state;
mod worker;

pub(crate) use order::sorted;
pub(crate) use residue::settle_loose;
pub(crate) use run::{Factory, Plan, Search, Searched};
pub use split::Parts;
pub(crate) use split::{Choice, Strategy};
