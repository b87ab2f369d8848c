//! What a solve has found, without the system's type.

use icp::{Interval, Report, Status, System};

/// The boxes of a report.
#[derive(Debug)]
#[allow(missing_docs)]
pub struct Outcome {
    pub solutions: Vec<(Status, Vec<Interval>)>,
    pub pending: Vec<Vec<Interval>>,
}

impl Outcome {
    pub(crate) fn of<S: System>(report: &Report<S>) -> Self {
        Self {
            solutions: report.solutions().iter().map(|s| (s.status(), s.to_vec())).collect(),
            pending: report.pending().iter().map(|pending| pending.to_vec()).collect(),
        }
    }
}
