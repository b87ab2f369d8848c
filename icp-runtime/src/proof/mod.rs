//! Decides what is proved of a box. `docs/guarantees.md` gives the theorems.

mod existence;
mod root;
mod thick;

use crate::Interval;
use crate::alarm::Alarm;
use crate::operator::{Instance, Subsystem};
use crate::problem::Domain;
use icp_interval::IntervalExt;
use std::cmp::Ordering;
use std::sync::Arc;

/// What is proved of a box.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Status {
    /// It holds exactly one solution, for each value of the parameters.
    Unique,
    /// It holds at least one solution.
    Exists,
    /// All its points are solutions.
    Inner,
    /// It holds exactly one root of the equations, which may break an inequality or lie just
    /// outside the domain.
    Boundary,
    /// Nothing: it could not be ruled out.
    Unknown,
}

/// A box and what is proved of it.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Finding {
    pub(crate) status: Status,
    pub(crate) intervals: Vec<Interval>,
}

impl Finding {
    pub(crate) fn new(status: Status, intervals: &[Interval]) -> Self {
        Self { status, intervals: intervals.to_vec() }
    }
}

pub(crate) enum Verdict {
    /// The box holds no solution.
    Refuted,
    /// Every solution of the box is in this one.
    Found(Finding),
    Undecided,
}

pub(crate) fn boxes_meet(a: &[Interval], b: &[Interval]) -> bool {
    a.iter().zip(b).all(|(a, &b)| a.meets(b))
}

pub(crate) fn centre_of(x: &[Interval]) -> Vec<Interval> {
    x.iter().map(|x| Interval::point(x.mid())).collect()
}

pub(crate) fn hull_of(a: &[Interval], b: &[Interval]) -> Vec<Interval> {
    a.iter().zip(b).map(|(a, &b)| a.hull(b)).collect()
}

pub(crate) struct Prover {
    instance: Arc<Instance>,
    domain: Arc<Domain>,
    alarm: Alarm,
    /// The continuous variables that the domain leaves free, and the equations in them.
    whole: Subsystem,
    /// A square part of that, made when first needed.
    part: Option<Box<Subsystem>>,
    /// Failed attempts at subdividing the parameters.
    thick_failures: u32,
}

impl Prover {
    pub(crate) fn new(instance: &Arc<Instance>, domain: &Arc<Domain>, alarm: &Alarm) -> Self {
        Self {
            instance: Arc::clone(instance),
            domain: Arc::clone(domain),
            alarm: alarm.clone(),
            whole: Subsystem::new(instance, |variable| !domain.outer[variable].is_point()),
            part: None,
            thick_failures: 0,
        }
    }

    /// The number of equations against the number of free continuous variables.
    pub(crate) fn balance(&self) -> Ordering {
        self.whole.rows.len().cmp(&self.whole.columns.len())
    }

    /// Whether solutions should be isolated points, and not curves or regions.
    pub(crate) fn expects_points(&self) -> bool {
        self.balance() != Ordering::Less
    }

    fn part(&mut self) -> &mut Subsystem {
        self.part.get_or_insert_with(|| Box::new(self.whole.clone()))
    }

    /// Whether the integer variables each have one value.
    pub(crate) fn integers_fixed(&self, x: &[Interval]) -> bool {
        x.iter().zip(&self.instance.network.integer).all(|(x, &integer)| !integer || x.is_point())
    }

    /// Whether every point of `x` is a solution.
    fn all_solutions(&mut self, x: &[Interval]) -> bool {
        self.whole.evaluator.sweep_exactly(x);
        self.domain.holds(x)
            && (0..self.instance.network.constraints.len()).all(|c| self.whole.evaluator.holds(c))
    }

    /// Whether the constraints that `rows` leaves out hold at every point of the last sweep.
    fn others_hold(&self, constraints: &[usize], rows: &[usize]) -> bool {
        constraints.iter().all(|c| rows.binary_search(c).is_ok() || self.whole.evaluator.holds(*c))
    }

    /// Judges a box that the search will not split.
    pub(crate) fn settle(&mut self, x: &[Interval]) -> Verdict {
        self.whole.evaluator.sweep_exactly(x);
        if !self.whole.evaluator.admits_all() {
            return Verdict::Refuted;
        }
        if !self.integers_fixed(x) {
            return Verdict::Undecided;
        }
        match self.balance() {
            _ if self.whole.columns.is_empty() && self.all_solutions(x) => {
                Verdict::Found(Finding::new(Status::Unique, x))
            }
            _ if self.whole.columns.is_empty() || self.whole.rows.is_empty() => Verdict::Undecided,
            Ordering::Equal => self.isolate(x),
            Ordering::Greater => self.isolate_by_part(x),
            Ordering::Less => self.witness(x).map_or(Verdict::Undecided, Verdict::Found),
        }
    }

    /// Whether two proved boxes hold the same root: their hull can hold only one.
    pub(crate) fn same_root(&mut self, a: &[Interval], b: &[Interval]) -> bool {
        if a == b {
            return true;
        }
        let hull = hull_of(a, b);
        // The alarm is left out, so that a limit cannot cause a root to be listed twice.
        if self.whole.is_square() {
            self.whole.is_injective(&hull, &|| false)
                || (self.instance.is_thick() && self.whole.is_injective_by_slices(&hull, &|| false))
        } else {
            self.choose_part(&hull) && self.part().is_injective(&hull, &|| false)
        }
    }
}
