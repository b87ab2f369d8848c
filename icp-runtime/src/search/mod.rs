//! Branch and prune: Table 4's Bisect, with proofs, limits and threads.

mod bisect;
mod cluster;
mod findings;
mod order;
#[cfg(feature = "threads")]
mod parallel;
mod progress;
mod resolution;
mod run;
mod split;

pub(crate) use findings::Findings;
pub(crate) use progress::Observer;
pub use progress::Progress;
pub(crate) use run::{Search, Searched};
pub(crate) use split::Choice;
pub use split::Parts;

use crate::Interval;
use crate::alarm::Alarm;
use crate::operator::Instance;
use crate::problem::Domain;
use icp_interval::{IntervalExt, split_point};
use std::sync::Arc;

/// What is to be searched, and how finely.
pub(crate) struct Goal {
    pub(crate) instance: Arc<Instance>,
    pub(crate) domain: Arc<Domain>,
    /// For each variable.
    pub(crate) precision: Vec<f64>,
    pub(crate) relative_precision: f64,
    pub(crate) choice: Choice,
    pub(crate) parts: Parts,
    pub(crate) alarm: Alarm,
}

/// The limits that are counts.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Quota {
    pub(crate) nodes: Option<u64>,
    pub(crate) boxes: usize,
    pub(crate) solutions: Option<usize>,
}

impl Goal {
    /// The width at which a variable near `x` is narrow enough.
    #[inline]
    fn tolerance(&self, variable: usize, x: Interval) -> f64 {
        self.precision[variable].max(self.relative_precision * x.mig()).min(f64::MAX)
    }

    /// Whether a variable is still to be split. An integer one is, until it has one value. A real
    /// one that is in no constraint never is.
    #[inline]
    fn is_coarse(&self, variable: usize, x: Interval) -> bool {
        if self.instance.network.integer[variable] {
            x.span() >= 1.0 && (x.mig() < split::EXACT_INTEGERS)
        } else {
            let matters = !self.instance.network.dependencies.constraints_on(variable).is_empty();
            matters && x.wid() > self.tolerance(variable, x) && split_point(x).is_some()
        }
    }
}
