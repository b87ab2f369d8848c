//! Schedules: BC3, BC_φ and `Auto` decide which contractor of the core runs next. None of them can
//! narrow a box itself, so a poor schedule is slow and never wrong.
//!
//! `bc3` and `bc_phi` are the paper's Tables 1 and 3. `auto` is the default, with its costly
//! contractors in `stages`, their statistics in `payoff`, and its use of the sieve in
//! `sieve_policy`.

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

/// A strategy for contracting each box of a search.
pub(crate) trait Schedule: Send {
    fn contract(&mut self, region: &mut Region) -> Result<(), Refuted>;

    /// Contracts a box. Given a [`Subtree`], it may search the whole of it at once and leave the leaves
    /// there.
    fn explore(&mut self, region: &mut Region, _: Option<&mut Subtree>) -> Result<(), Refuted> {
        self.contract(region)
    }
}

/// What a search and a schedule exchange when the schedule may search a box's whole subtree.
#[derive(Clone)]
pub(crate) struct Subtree {
    /// For each variable, the precision and the scale by which it is split.
    pub(crate) gauges: Arc<[Gauge]>,
    /// Small boxes that hold every solution of the box, or none if that is not known.
    pub(crate) leaves: Vec<Vec<Interval>>,
    /// How many of those, at the start, the sieve has not finished with.
    pub(crate) unfinished: usize,
    /// The sieve's work since the search last took this count.
    pub(crate) work: u64,
}
