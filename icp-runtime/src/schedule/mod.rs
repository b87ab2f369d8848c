//! Schedules: BC3, BC_φ and `Auto` decide which step of the core runs next. None of them can narrow
//! a box itself, so a poor schedule is slow and never wrong.

mod auto;
mod bc3;
mod bc_phi;
mod form;
mod parallel;
mod payoff;
mod repeated;
mod sieve_policy;
mod stages;
mod stall;
mod taylor;

pub(crate) use auto::Auto;
pub(crate) use bc_phi::BcPhi;
pub(crate) use bc3::Bc3;
pub(crate) use taylor::WithTaylor;

use icp_core::region::{Refuted, Region};
use icp_core::sieve::Gauge;
use icp_interval::Interval;
use std::sync::Arc;

/// What contracts each box of a search.
pub(crate) trait Schedule: Send {
    fn contract(&mut self, region: &mut Region) -> Result<(), Refuted>;

    /// The same, for a box whose whole subtree may be searched at once.
    fn explore(&mut self, region: &mut Region, _: &mut Subtree) -> Result<(), Refuted> {
        self.contract(region)
    }
}

/// A search's offer to take the leaves below a box, and what came of it.
#[derive(Clone)]
pub(crate) struct Subtree {
    /// How each variable is split.
    pub(crate) gauges: Arc<[Gauge]>,
    /// Small boxes that hold every solution of the box, or none if that is not known.
    pub(crate) leaves: Vec<Vec<Interval>>,
    /// The sieve's work since the search last took this count.
    pub(crate) work: u64,
}
