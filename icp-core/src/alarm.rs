//! The limits that can strike in the middle of a long computation.

use crate::clock::Instant;
use crate::tuning::contraction::budget::GRACE;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};
use std::time::Duration;

/// A switch that stops a search from any thread. Its clones share one state.
#[derive(Clone, Debug, Default)]
pub struct Cancel {
    is_thrown: Arc<AtomicBool>,
    poll: Option<fn() -> bool>,
}

impl Cancel {
    /// A switch that has not been thrown.
    pub fn new() -> Self {
        Self::default()
    }

    /// For the Python package: a switch that is also thrown once `poll` returns true. Each thread of a
    /// search calls that often, even within a node. It may change in any release.
    #[doc(hidden)]
    pub fn polling(poll: fn() -> bool) -> Self {
        Self { poll: Some(poll), ..Self::default() }
    }

    /// Stops every search that watches this switch, now or later.
    pub fn cancel(&self) {
        self.is_thrown.store(true, Ordering::Relaxed);
    }

    /// Whether [`cancel`](Self::cancel) has been called.
    pub fn is_cancelled(&self) -> bool {
        if self.poll.is_some_and(|poll| poll()) {
            self.cancel();
        }
        self.is_thrown.load(Ordering::Relaxed)
    }
}

/// What stopped a search before its end.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Limit {
    /// The time limit.
    Time,
    /// The node limit.
    Nodes,
    /// The box limit, which is on by default.
    Boxes,
    /// The number of solutions asked for.
    Solutions,
    /// A [`Cancel`] switch, or an iterator that was not run to its end.
    Cancelled,
    /// The stall limit, which is on by default: all that was left lay in places where splitting
    /// made no headway.
    Stalled,
}

/// Tells a long computation that the time is up or the search is cancelled. Once it has *rung*, it
/// stays so.
#[derive(Clone, Debug, Default)]
pub struct Alarm {
    deadline: Option<Instant>,
    cancel: Option<Cancel>,
    /// The switch that the search itself throws, when it ends or one of its threads panics.
    pub halt: Cancel,
    /// When [`is_overdue`](Self::is_overdue) first found it rung.
    noticed: Arc<OnceLock<Instant>>,
}

impl Alarm {
    pub fn new(time_limit: Option<Duration>, cancel: Option<Cancel>) -> Self {
        let deadline = time_limit.and_then(|limit| Instant::now().checked_add(limit));
        Self { deadline, cancel, ..Self::default() }
    }

    /// Whether it has rung, and the grace for tidying up is over too.
    pub fn is_overdue(&self) -> bool {
        self.has_rung() && self.noticed.get_or_init(Instant::now).elapsed() > GRACE
    }

    pub fn reason(&self) -> Option<Limit> {
        if self.halt.is_cancelled() || self.cancel.as_ref().is_some_and(Cancel::is_cancelled) {
            Some(Limit::Cancelled)
        } else {
            self.deadline.is_some_and(|deadline| Instant::now() >= deadline).then_some(Limit::Time)
        }
    }

    pub fn has_rung(&self) -> bool {
        self.reason().is_some()
    }
}

/// Words that can follow "stopped by", such as `the time limit`.
impl std::fmt::Display for Limit {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.pad(match self {
            Self::Time => "the time limit",
            Self::Nodes => "the node limit",
            Self::Boxes => "the box limit",
            Self::Solutions => "the solution limit",
            Self::Cancelled => "cancellation",
            Self::Stalled => "the stall limit",
        })
    }
}
