//! The box that contractors work on.

use super::Infeasible;
use crate::alarm::Alarm;
use crate::model::Instance;
use crate::sieve::Gauge;
use crate::{Error, Interval, Problem, System};
use std::sync::Arc;

/// What is known of a box's box consistency.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Consistency {
    Unknown,
    Reached,
    /// It was reached, and only this variable has changed since.
    ButFor(usize),
}

impl Consistency {
    pub(crate) fn after_change_of(self, variable: usize) -> Self {
        if self == Self::Reached { Self::ButFor(variable) } else { Self::Unknown }
    }
}

/// A box that can only shrink, with what is known of the system's subexpressions on it.
#[derive(Clone)]
pub struct Region {
    pub(super) instance: Arc<Instance>,
    /// At every solution in the box, each cell's value is in its interval here.
    pub(crate) cells: Vec<Interval>,
    pub(super) consistency: Consistency,
    /// How much each variable was last seen to matter. Empty if that is not known.
    pub(super) impact: Vec<f64>,
    /// Contraction below this width is not worth much.
    pub(crate) resolution: f64,
    /// How each variable is split, if the search takes leaves for this box.
    pub(crate) gauges: Option<Arc<[Gauge]>>,
    /// Small boxes that hold every solution of this one, or none if that is not known.
    pub(crate) leaves: Vec<Vec<Interval>>,
    /// The sieve's work since the search last took this count.
    pub(crate) sifting: u64,
    pub(super) alarm: Alarm,
    /// Calls of a projection or its derivative.
    pub(super) evaluations: u64,
}

impl Region {
    /// The problem's whole domain.
    ///
    /// # Errors
    ///
    /// If a variable's domain is empty.
    pub fn new<S: System>(problem: &Problem<S>) -> Result<Self, Error> {
        let mut region = Self::blank(&problem.instance);
        region.cells = problem.instance.cells_on(problem.checked_domain()?);
        Ok(region)
    }

    pub(crate) fn blank(instance: &Arc<Instance>) -> Self {
        Self {
            instance: Arc::clone(instance),
            cells: Vec::new(),
            consistency: Consistency::Unknown,
            impact: Vec::new(),
            resolution: 0.0,
            gauges: None,
            leaves: Vec::new(),
            sifting: 0,
            alarm: Alarm::default(),
            evaluations: 0,
        }
    }

    /// Room for the nodes of a search, which [`load`](Self::load) fills.
    pub(crate) fn for_search(instance: &Arc<Instance>, resolution: f64, alarm: &Alarm) -> Self {
        Self { resolution, alarm: alarm.clone(), ..Self::blank(instance) }
    }

    /// Takes every cell, or the variables alone.
    pub(crate) fn load(&mut self, cells: Vec<Interval>, consistency: Consistency) {
        let complete = cells.len() == self.instance.network.cells;
        self.cells = if complete { cells } else { self.instance.cells_on(&cells) };
        self.consistency = consistency;
    }

    pub(crate) fn unload(&mut self) -> (Vec<Interval>, Consistency) {
        (std::mem::take(&mut self.cells), self.consistency)
    }

    /// Lets `cut` narrow the box. It returns whether anything is left.
    pub(crate) fn trim(
        &mut self,
        cut: impl FnOnce(&mut [Interval]) -> bool,
    ) -> Result<(), Infeasible> {
        self.forget_consistency();
        if cut(&mut self.cells[..self.instance.network.variables]) {
            Ok(())
        } else {
            Err(Infeasible)
        }
    }

    /// Takes boxes that hold every solution of this one.
    pub(super) fn cover_with(&mut self, leaves: Vec<Vec<Interval>>) -> Result<(), Infeasible> {
        self.gauges = None;
        self.leaves = leaves;
        if self.leaves.is_empty() { Err(Infeasible) } else { Ok(()) }
    }

    pub(crate) fn intervals_and_impact(&mut self) -> (&[Interval], &mut Vec<f64>) {
        (&self.cells[..self.instance.network.variables], &mut self.impact)
    }

    pub(crate) fn take_evaluations(&mut self) -> u64 {
        std::mem::take(&mut self.evaluations)
    }

    /// The box, in declaration order. [`System::vars`] names its intervals.
    #[inline]
    pub fn intervals(&self) -> &[Interval] {
        &self.cells[..self.instance.network.variables]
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
    #[inline]
    pub fn narrow(&mut self, variable: usize, to: Interval) -> Result<(), Infeasible> {
        let before = self.intervals()[variable];
        let narrowed = before.intersection(to);
        if narrowed.is_empty() {
            return Err(Infeasible);
        }
        if narrowed != before {
            self.cells[variable] = narrowed;
            self.forget_consistency();
        }
        Ok(())
    }

    /// Whether the search is out of time or cancelled. A long contraction should return if so.
    pub fn should_stop(&self) -> bool {
        self.alarm.has_rung()
    }

    pub(crate) fn forget_consistency(&mut self) {
        self.consistency = Consistency::Unknown;
    }

    /// A contractor with other constants would lose solutions without a word.
    #[inline]
    pub(crate) fn check_owner(&self, instance: &Arc<Instance>) {
        let same = || {
            Arc::ptr_eq(&self.instance.network, &instance.network)
                && self.instance.fixed == instance.fixed
        };
        assert!(
            Arc::ptr_eq(&self.instance, instance) || same(),
            "the contractor was made for another problem"
        );
    }

    /// Fails if a constraint without variables is false. No operator would ever look at it.
    pub(crate) fn check_constants(&self) -> Result<(), Infeasible> {
        if self.instance.possible { Ok(()) } else { Err(Infeasible) }
    }
}

impl std::fmt::Debug for Region {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_tuple("Region").field(&self.intervals()).finish()
    }
}

/// Gives a contractor its public constructor, and a `Debug` that hides its working storage.
macro_rules! constructor {
    ($name:ident) => {
        impl $name {
            /// The contractor for one problem.
            pub fn new<S: crate::System>(problem: &crate::Problem<S>) -> Self {
                Self::of(&problem.instance)
            }
        }

        impl std::fmt::Debug for $name {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.debug_struct(stringify!($name)).finish_non_exhaustive()
            }
        }
    };
}

pub(super) use constructor;
