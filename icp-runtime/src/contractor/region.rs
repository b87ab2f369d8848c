//! The box that a user's contractor works on, and such a contractor as the schedule of a search.

#![expect(clippy::disallowed_methods, reason = "a user's contractor is taken at its word")]

use super::{Contractor, Infeasible};
use crate::error::Error;
use crate::problem::Problem;
use crate::schedule::{Schedule, Subtree};
use crate::system::System;
use icp_core::alarm::Alarm;
use icp_core::region::{self, Consistency, Refuted};
use icp_core::trust;
use icp_interval::Interval;

/// A box that can only shrink, with what is known of the system's subexpressions on it.
#[derive(Clone)]
pub struct Region {
    pub(super) own: region::Region,
    /// The search's offer of the box's subtree, which is passed on to any `Auto` that the user's
    /// contractor runs.
    pub(super) subtree: Option<Subtree>,
}

impl Region {
    /// The problem's whole domain.
    ///
    /// # Errors
    ///
    /// If a variable's domain is empty.
    pub fn new<S: System>(problem: &Problem<S>) -> Result<Self, Error> {
        let mut own = region::Region::new(&problem.instance, 0.0, &Alarm::default());
        own.load(problem.instance.cells_on(problem.checked_domain()?), Consistency::Unknown);
        Ok(Self { own, subtree: None })
    }

    /// The box, in declaration order. [`System::vars`] names its intervals.
    #[inline]
    pub fn intervals(&self) -> &[Interval] {
        self.own.intervals()
    }

    /// Keeps only the part of a variable's interval that lies in `to`.
    ///
    /// # Errors
    ///
    /// If there is no such part.
    ///
    /// # Panics
    ///
    /// If there is no such variable.
    pub fn narrow(&mut self, variable: usize, to: Interval) -> Result<(), Infeasible> {
        trust::narrow(&mut self.own, variable, to).map_err(|_| Infeasible)
    }

    /// Whether the search is out of time or cancelled. A long contraction should return if so.
    pub fn should_stop(&self) -> bool {
        self.own.should_stop()
    }
}

impl std::fmt::Debug for Region {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_tuple("Region").field(&self.intervals()).finish()
    }
}

/// A user's contractor, as the schedule of a search.
pub(crate) struct UserSchedule(pub(crate) Box<dyn Contractor + Send>);

impl Schedule for UserSchedule {
    fn contract(&mut self, region: &mut region::Region) -> Result<(), Refuted> {
        self.explore(region, None)
    }

    fn explore(
        &mut self,
        region: &mut region::Region,
        subtree: Option<&mut Subtree>,
    ) -> Result<(), Refuted> {
        let blank = region::Region::new(region.instance(), 0.0, &region.alarm);
        let mut lent =
            Region { own: std::mem::replace(region, blank), subtree: subtree.as_deref().cloned() };
        let outcome = self.0.contract(&mut lent);
        *region = lent.own;
        subtree.zip(lent.subtree).into_iter().for_each(|(subtree, lent)| *subtree = lent);
        outcome.map_err(|Infeasible| trust::refuted())
    }
}
