//! One box of a report.

use crate::system::System;
use crate::{Complex, Interval};
use icp_core::goal::Goal;
use icp_core::proof::{Cause, Finding, Status};
use icp_program::Network;
use std::marker::PhantomData;
use std::sync::Arc;

/// A box, and what is proved of it. It dereferences to its intervals.
pub struct Solution<S> {
    pub(super) finding: Finding,
    pub(super) network: Arc<Network>,
    system: PhantomData<fn() -> S>,
}

impl<S> Solution<S> {
    pub(crate) fn new(finding: Finding, goal: &Goal) -> Self {
        Self { finding, network: Arc::clone(&goal.instance.network), system: PhantomData }
    }

    pub(super) fn findings(boxes: &[Self]) -> Vec<&Finding> {
        boxes.iter().map(|x| &x.finding).collect()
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

    /// The middle of the box, in declaration order. It serves as the guess for the next
    /// [`refine`](crate::Prepared::refine).
    pub fn midpoint(&self) -> Vec<f64> {
        self.intervals().iter().map(|x| x.mid()).collect()
    }

    /// The interval of a variable, such as `"x"` or `"u[2][0]"`, if there is one of that name.
    pub fn variable(&self, name: &str) -> Option<Interval> {
        self.array(name).filter(|entries| entries.len() == 1).map(|entries| entries[0])
    }

    /// A complex variable, such as `"z"` or `"v[2]"`, if there is one of that name. Its parts are the
    /// variables `"z.re"` and `"z.im"`.
    pub fn complex(&self, name: &str) -> Option<Complex> {
        let [re, im] = ["re", "im"].map(|part| self.variable(&format!("{name}.{part}")));
        Some(Complex { re: re?, im: im? })
    }

    /// The intervals of an array of variables, row by row, or of one row such as `"u[2]"`. A complex
    /// entry has two.
    pub fn array(&self, name: &str) -> Option<&[Interval]> {
        self.network.variable_names.find(name).map(|entries| &self.intervals()[entries])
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
        Self {
            finding: self.finding.clone(),
            network: Arc::clone(&self.network),
            system: PhantomData,
        }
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
