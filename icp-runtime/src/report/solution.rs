//! One box of a report.

use crate::proof::{Cause, Finding, Status};
use crate::{Interval, System};
use std::marker::PhantomData;

/// A box, and what is proved of it. It dereferences to its intervals.
pub struct Solution<S> {
    pub(super) finding: Finding,
    system: PhantomData<fn() -> S>,
}

impl<S> Solution<S> {
    pub(crate) fn new(finding: Finding) -> Self {
        Self { finding, system: PhantomData }
    }

    /// What is proved of the box.
    pub fn status(&self) -> Status {
        self.finding.status
    }

    /// Why nothing is proved of the box, if its status is [`Unknown`](Status::Unknown).
    pub fn cause(&self) -> Option<Cause> {
        self.finding.cause
    }

    /// The box, in declaration order.
    pub fn intervals(&self) -> &[Interval] {
        &self.finding.intervals
    }
}

impl<S: System> Solution<S> {
    /// The box, with one field for each variable.
    pub fn vars(&self) -> S::Vars<'_> {
        S::vars(self.intervals())
    }
}

impl<S> std::ops::Deref for Solution<S> {
    type Target = [Interval];

    fn deref(&self) -> &[Interval] {
        self.intervals()
    }
}

impl<S> Clone for Solution<S> {
    fn clone(&self) -> Self {
        Self::new(self.finding.clone())
    }
}

impl<S> PartialEq for Solution<S> {
    fn eq(&self, other: &Self) -> bool {
        self.finding == other.finding
    }
}

impl<S> std::fmt::Debug for Solution<S> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let mut out = f.debug_struct("Solution");
        out.field("status", &self.status());
        if let Some(cause) = self.cause() {
            out.field("cause", &cause);
        }
        out.field("intervals", &self.intervals()).finish()
    }
}
