//! The work that a search has done, and whether it may go on.

use crate::driver::Stats;
use icp_core::alarm::{Alarm, Limit};

/// The limits that are counts. The time limit and cancellation are those of an [`Alarm`].
#[derive(Clone, Copy, Debug)]
pub(crate) struct Limits {
    pub(crate) nodes: u64,
    pub(crate) boxes: usize,
    pub(crate) solutions: usize,
    /// The nodes that may go by without headway. Each kind of search has its own measure of that.
    pub(crate) stall: u64,
}

#[cfg(any(test, feature = "mpi"))]
impl Limits {
    pub(crate) const NONE: Self =
        Self { nodes: u64::MAX, boxes: usize::MAX, solutions: usize::MAX, stall: u64::MAX };
}

pub(crate) struct Control {
    pub(crate) limits: Limits,
    alarm: Alarm,
    /// The counts that the workers add to. The time is not kept here, but by the driver.
    pub(crate) stats: Stats,
    /// The limit that stopped the search, if one did.
    pub(crate) limit: Option<Limit>,
    is_stopped: bool,
}

impl Control {
    pub(super) fn new(limits: Limits, alarm: &Alarm) -> Self {
        let (alarm, stats) = (alarm.clone(), Stats::default());
        Self { limits, alarm, stats, limit: None, is_stopped: false }
    }

    /// Whether no more nodes are handed out.
    pub(crate) fn is_stopped(&self) -> bool {
        self.is_stopped
    }

    /// Stops a search that has its answer, and so needs its open nodes no more.
    pub(crate) fn finish(&mut self) {
        self.is_stopped = true;
    }

    /// Stops the search on a limit. Of several, the first is the one reported.
    pub(crate) fn stop(&mut self, limit: Limit) {
        if !self.is_stopped || self.limit.is_none() {
            self.limit = Some(limit);
        }
        self.is_stopped = true;
    }

    /// Lets a search go on to its next phase. Its limit stands, unless that phase reaches another.
    pub(crate) fn restart(&mut self) {
        self.is_stopped = false;
    }

    /// Applies the limits that need nothing of the queue: nodes, time and cancellation.
    pub(crate) fn check_limits(&mut self) {
        if self.stats.nodes >= self.limits.nodes {
            self.stop(Limit::Nodes);
        } else if let Some(limit) = self.alarm.reason() {
            self.stop(limit);
        }
    }

    pub(crate) fn nodes_left(&self) -> u64 {
        self.limits.nodes.saturating_sub(self.stats.nodes)
    }
}
