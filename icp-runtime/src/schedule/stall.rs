//! Ends a propagation that converges too slowly. An exact fixed point can be 2⁵² steps away.

use crate::tuning::contraction::stall::{
    APPLICATION_WORK, APPLICATIONS_PER_OPERATOR, APPLICATIONS_PER_VARIABLE,
    EVALUATIONS_PER_APPLICATION, NEGLIGIBLE_WIDTH,
};
use icp_core::budget::Budget;
use icp_core::region::Region;
use icp_interval::IntervalExt;
use icp_program::VecExt;

/// Watches the widths of a box during one propagation.
#[derive(Clone)]
pub(super) struct Stall {
    /// Whether other contractors are waiting to run, which makes the limit far lower.
    impatient: bool,
    applications: u64,
    clock: Budget,
    /// The applications so far, with the long ones counted several times.
    effort: u64,
    /// The effort at which the widths are next compared with `widths`.
    widths_due: u64,
    widths: Vec<f64>,
    stopped: bool,
}

impl Stall {
    pub(super) fn new(impatient: bool) -> Self {
        let (clock, widths) = (Budget::clock(), Vec::new());
        Self { impatient, applications: 0, clock, effort: 0, widths_due: 0, widths, stopped: false }
    }

    pub(super) fn start(&mut self, region: &Region) {
        (self.applications, self.effort, self.stopped) = (0, 0, false);
        self.note_widths(region, 0);
    }

    fn note_widths(&mut self, region: &Region, effort: u64) {
        let network = &region.instance().network;
        let applications = match self.impatient {
            true => APPLICATIONS_PER_VARIABLE * network.variables as u64,
            false => APPLICATIONS_PER_OPERATOR * network.dependencies.operators() as u64,
        };
        self.widths_due = effort + applications.max(1);
        self.widths.assign(region.intervals().iter().map(|x| x.span()));
    }

    /// Counts one application, given the `evaluations` since the start, and says whether to give up.
    /// Giving up loses no solution.
    #[inline]
    pub(super) fn tick(&mut self, region: &Region, evaluations: u64) -> bool {
        self.applications += 1;
        let effort = self.applications + evaluations / EVALUATIONS_PER_APPLICATION;
        let work = APPLICATION_WORK * (effort - std::mem::replace(&mut self.effort, effort));
        self.stopped |= self.clock.tick(work) && region.should_stop();
        if effort >= self.widths_due {
            let mut pairs = region.intervals().iter().zip(&self.widths);
            self.stopped |=
                !pairs.any(|(x, &width)| width > NEGLIGIBLE_WIDTH && x.span() < 0.5 * width);
            self.note_widths(region, effort);
        }
        self.stopped
    }

    pub(super) fn has_stopped(&self) -> bool {
        self.stopped
    }
}
