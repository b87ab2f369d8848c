//! Branch and prune: Table 4's Bisect, with proofs, limits and threads.
//!
//! `bisect` decides one node, with `impact` to choose its split, and `scrutiny` for those that plain
//! splitting does not resolve.
//! `agenda` shares the effort among the open nodes, `hunt` looks for roots ahead of them, and
//! `residue` makes what is left undecided into few boxes. `cases` stands in for `bisect` where a
//! system has logic.

mod agenda;
mod bisect;
mod cases;
pub(crate) mod cluster;
mod crew;
mod fold;
mod hunt;
mod impact;
mod ledger;
mod order;
mod progress;
#[cfg(feature = "mpi")]
mod rank;
mod residue;
mod run;
mod scrutiny;
mod split;
#[cfg(feature = "mpi")]
mod trace;
mod worker;

pub(crate) use ledger::Quota;
pub(crate) use progress::Observer;
pub use progress::{Progress, Stats};
pub(crate) use run::{Factory, Plan, Search, Searched, Start};
pub use split::Parts;
pub(crate) use split::{Choice, Strategy};
#[cfg(feature = "mpi")]
pub use trace::trace;

pub(crate) use order::sorted;
pub(crate) use residue::settle_loose;
