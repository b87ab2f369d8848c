//! What is to be searched, and how finely.

use crate::alarm::{Alarm, Cancel};
use crate::linear::eliminate_exactly;
use crate::region::{EXACT_INTEGERS, Refuted, Region};
use crate::symbolic::{Coincidence, Implications, Relations, Setting, bound_roots};
use crate::tuning::contraction::goal::{BOUNDLESS, FAR, UNIT_IN_PRECISIONS};
use icp_interval::tables::Angle;
use icp_interval::{Interval, IntervalExt, simplest, split_point};
use icp_program::Instance;
use std::sync::{Arc, OnceLock};

/// A problem that has been checked and given its precisions. A search pursues it, and a report answers it.
#[derive(Clone)]
pub struct Goal {
    specification: Specification,
    algebra: Arc<Algebra>,
}

/// What exact algebra has shown of the whole domain. Each part is found once, when some thread first
/// asks for it.
#[derive(Default)]
struct Algebra {
    /// The equations that follow from the others.
    redundant: OnceLock<Vec<usize>>,
    /// The identities among the rest.
    relations: OnceLock<Option<Relations>>,
    coincidences: OnceLock<Vec<Coincidence>>,
    /// A box that holds every solution.
    bounds: OnceLock<Result<Vec<Interval>, Refuted>>,
    contradiction: OnceLock<Result<(), Refuted>>,
}

/// The contents of a [`Goal`]. Proofs rest on them, so a goal lends them only for reading.
#[derive(Clone)]
pub struct Specification {
    pub instance: Arc<Instance>,
    /// The box that holds the domain.
    pub outer: Vec<Interval>,
    /// A point of this box is in the domain. For a pinned variable it is the outer interval.
    pub(crate) inner: Vec<Interval>,
    /// The variables that are one real but no float. Each stands in every box as its whole
    /// enclosure, which proofs treat as they do an interval constant.
    pub(crate) pinned: Vec<usize>,
    /// The variables that have a whole turn for their domain, and in which the system is periodic. Any value of
    /// one stands for the value in the domain that is a whole number of turns away.
    pub angles: Vec<usize>,
    /// For each variable, the width at which it is narrow enough.
    pub precision: Vec<f64>,
    /// For each variable, the share of its size at which it is narrow enough.
    pub relative_precision: Vec<f64>,
    /// For each variable, a size that is ordinary for it. It is the only scale that heuristics may
    /// assume, and it follows the user's units because the precision and the domain do.
    pub units: Vec<f64>,
    pub alarm: Alarm,
}

impl std::ops::Deref for Goal {
    type Target = Specification;

    #[inline(always)]
    fn deref(&self) -> &Specification {
        &self.specification
    }
}

/// The variables of those `angles` that still have their declared domains.
fn whole_turns<'a>(
    instance: &Instance,
    outer: &[Interval],
    angles: impl IntoIterator<Item = &'a Angle>,
) -> Vec<usize> {
    let variables = angles.into_iter().map(|angle| angle.variable);
    variables.filter(|&variable| outer[variable] == instance.domain(variable).0).collect()
}

impl Goal {
    pub fn new(
        instance: &Arc<Instance>,
        outer: Vec<Interval>,
        [precision, relative_precision]: [Vec<f64>; 2],
        alarm: Alarm,
    ) -> Self {
        let mut inner = instance.inner_domain(&outer);
        let mut pinned = Vec::new();
        for (variable, (inner, &outer)) in inner.iter_mut().zip(&outer).enumerate() {
            if instance.network.integer[variable] {
                *inner = inner.integers();
            } else if inner.is_empty() && instance.is_pinned(variable) {
                *inner = outer;
                pinned.push(variable);
            }
        }
        let unit = |(&precision, domain): (&f64, &Interval)| {
            let asked = if precision > 0.0 { UNIT_IN_PRECISIONS * precision } else { 1.0 };
            asked.min(domain.span()).clamp(f64::MIN_POSITIVE, f64::MAX)
        };
        let specification = Specification {
            instance: Arc::clone(instance),
            angles: whole_turns(instance, &outer, &instance.network.angles),
            units: precision.iter().zip(&outer).map(unit).collect(),
            precision,
            outer,
            inner,
            pinned,
            relative_precision,
            alarm,
        };
        Self { specification, algebra: Arc::default() }
    }

    /// Returns the goal of the system's outer form, if it has one. Each solution of this goal is one of that.
    pub fn outer_form(&self) -> Option<Self> {
        let network = self.instance.network.outer_form.as_ref()?;
        let instance = Instance::new(network, self.instance.parameters());
        let instance = Arc::new(instance.on_backend(self.instance.backend));
        let specification = Specification { instance, ..self.specification.clone() };
        Some(Self { specification, algebra: Arc::default() })
    }

    /// Returns the goal with each angle as an ordinary variable, for an objective that may not be periodic.
    pub fn without_angles(self) -> Self {
        self.with_angles(Vec::new())
    }

    /// Returns the goal with those angles in which the objective is periodic too.
    pub fn with_angles_of_objective(&self) -> Self {
        let periodic = self.instance.network.angles.iter().filter(|angle| angle.in_objective);
        self.clone().with_angles(whole_turns(&self.instance, &self.outer, periodic))
    }

    pub(crate) fn with_angles(mut self, angles: Vec<usize>) -> Self {
        self.specification.angles = angles;
        self
    }

    /// Returns the goal with no precision, so that only floats end the splitting.
    pub fn unlimited(&self) -> Self {
        let mut goal = self.clone();
        goal.specification.precision.fill(0.0);
        goal.specification.relative_precision.fill(0.0);
        goal
    }

    /// Returns the goal with a new [`Alarm::halt`], for a search whose end must not stop this one.
    pub fn with_own_halt(&self) -> Self {
        let mut goal = self.clone();
        goal.specification.alarm.halt = Cancel::new();
        goal
    }

    /// Cuts a variable's domain down to its part in `to`.
    pub fn restrict(&mut self, variable: usize, to: Interval) {
        // What algebra will find on the part must not pass for true of the whole.
        self.algebra = Arc::default();
        let Specification { outer, inner, angles, .. } = &mut self.specification;
        angles.retain(|&angle| angle != variable);
        outer[variable] = outer[variable].intersection(to);
        inner[variable] = inner[variable].intersection(outer[variable]);
    }

    /// Whether the two have the same solutions, whatever their precisions.
    pub fn is_same_problem(&self, other: &Self) -> bool {
        self.instance.network.fingerprint == other.instance.network.fingerprint
            && self.instance.parameters() == other.instance.parameters()
            && self.outer == other.outer
    }

    pub fn is_angle(&self, variable: usize) -> bool {
        self.angles.binary_search(&variable).is_ok()
    }

    /// The values of a variable that are certainly in the domain, or whole turns away from it.
    pub(crate) fn allowed(&self, variable: usize) -> Interval {
        if self.is_angle(variable) { Interval::ENTIRE } else { self.inner[variable] }
    }

    /// Whether all of `x` is in the domain.
    pub fn holds(&self, x: &[Interval]) -> bool {
        self.is_within(x, &self.inner)
    }

    /// Whether what is true all over the box that holds the domain is true all over `x`.
    pub(crate) fn covers(&self, x: &[Interval]) -> bool {
        self.is_within(x, &self.outer)
    }

    fn is_within(&self, x: &[Interval], domain: &[Interval]) -> bool {
        let mut sides = x.iter().zip(domain).enumerate();
        sides.all(|(variable, (x, &domain))| x.is_subset(domain) || self.is_angle(variable))
    }

    /// A change of a variable near `x` that is large for it.
    pub(crate) fn scale(&self, variable: usize, x: f64) -> f64 {
        x.abs().min(self.outer[variable].span()).max(self.units[variable])
    }

    /// Whether the domain leaves a variable more than one value.
    pub fn is_free(&self, variable: usize) -> bool {
        !self.outer[variable].is_point() && !self.is_pinned(variable)
    }

    pub(crate) fn is_pinned(&self, variable: usize) -> bool {
        self.pinned.binary_search(&variable).is_ok()
    }

    /// Whether a variable is real and free, and so can move by as little as it likes.
    pub(crate) fn is_continuous(&self, variable: usize) -> bool {
        self.is_free(variable) && !self.instance.network.integer[variable]
    }

    /// Gives the pinned variables their whole enclosures again.
    pub fn restore_pins(&self, x: &mut [Interval]) {
        self.pinned.iter().for_each(|&variable| x[variable] = self.outer[variable]);
    }

    /// Gives the pinned variables of a region their whole enclosures again, which only widens it.
    pub fn restore_pins_in(&self, region: &mut Region) {
        self.restore_pins(&mut region.cells);
    }

    /// The point of a box that `pick` chooses, with the pinned variables left whole.
    pub fn point_of(&self, x: &[Interval], pick: impl Fn(Interval) -> f64) -> Vec<Interval> {
        let mut point: Vec<Interval> = x.iter().map(|&x| Interval::point(pick(x))).collect();
        self.restore_pins(&mut point);
        point
    }

    pub fn centre_of(&self, x: &[Interval]) -> Vec<Interval> {
        self.point_of(x, Interval::mid)
    }

    /// The point of a box where an exact root would be.
    pub(crate) fn simplest_of(&self, x: &[Interval]) -> Vec<Interval> {
        self.point_of(x, |x| simplest(x).hi())
    }

    /// The width at which a variable near `x` is narrow enough.
    #[inline]
    pub fn tolerance(&self, variable: usize, x: Interval) -> f64 {
        self.precision[variable].max(self.relative_precision[variable] * x.mig()).min(f64::MAX)
    }

    /// Whether a box reaches far out in a domain that has no bound to speak of.
    pub fn is_in_tail(&self, x: &[Interval]) -> bool {
        let mut sides = x.iter().zip(&self.outer).zip(&self.units);
        sides.any(|((x, domain), unit)| x.mag() > FAR * unit && domain.span() > BOUNDLESS * unit)
    }

    /// The finest precision asked of any variable.
    pub fn finest_precision(&self) -> f64 {
        self.precision.iter().copied().fold(f64::INFINITY, f64::min)
    }

    /// Whether a variable is still to be split. An integer one is, until it has one value. A real
    /// one that is in no constraint never is.
    #[inline]
    pub fn is_coarse(&self, variable: usize, x: Interval) -> bool {
        if self.instance.network.integer[variable] {
            x.span() >= 1.0 && x.mig() < EXACT_INTEGERS
        } else {
            let network = &self.instance.network;
            let matters = !network.dependencies.constraints_on(variable).is_empty()
                || network.logic.as_ref().is_some_and(|logic| logic.mentions(variable));
            matters
                && x.wid() > self.tolerance(variable, x)
                && split_point(x).is_some()
                && self.is_free(variable)
        }
    }

    /// The system as exact algebra takes it.
    pub(crate) fn setting(&self) -> Setting<'_> {
        Setting { instance: &self.instance, pinned: &self.pinned, alarm: &self.alarm }
    }

    /// Exact algebra on a box, unless the system is too large.
    pub(crate) fn implications(&self, x: &[Interval]) -> Option<Implications<'_>> {
        Implications::new(self.setting(), x)
    }

    /// The equations that follow from the others all over the domain, in ascending order.
    pub(crate) fn find_redundant(&self) -> &[usize] {
        self.algebra.redundant.get_or_init(|| {
            let algebra = self.implications(&self.outer);
            algebra.map_or(Vec::new(), |own| own.redundant(&self.instance.network.equations))
        })
    }

    /// The redundant equations, if some thread has found them.
    #[inline]
    pub fn known_redundant(&self) -> Option<&[usize]> {
        self.algebra.redundant.get().map(Vec::as_slice)
    }

    /// The identities among the equations that are not redundant.
    pub(crate) fn find_relations(&self) -> Option<&Relations> {
        let find = || {
            let (mut rows, redundant) =
                (self.instance.network.equations.clone(), self.find_redundant());
            rows.retain(|row| redundant.binary_search(row).is_err());
            Relations::find(self.setting(), &self.outer, &rows)
        };
        self.algebra.relations.get_or_init(find).as_ref()
    }

    pub(crate) fn find_coincidences(&self) -> &[Coincidence] {
        self.algebra.coincidences.get_or_init(|| {
            let free = (0..self.outer.len()).filter(|&v| self.is_continuous(v)).collect();
            Coincidence::find_all(self.setting(), &self.outer, free)
        })
    }

    #[inline]
    pub(crate) fn known_coincidences(&self) -> &[Coincidence] {
        self.algebra.coincidences.get().map_or(&[], Vec::as_slice)
    }

    pub(crate) fn find_bounds(&self) {
        self.algebra.bounds.get_or_init(|| bound_roots(self.setting(), &self.outer));
    }

    #[inline]
    pub(crate) fn known_bounds(&self) -> Option<&Result<Vec<Interval>, Refuted>> {
        self.algebra.bounds.get()
    }

    /// Fails if exact algebra shows that there is no solution anywhere.
    pub fn look_for_contradiction(&self) -> Result<(), Refuted> {
        let find = || eliminate_exactly(&self.instance.network, &|| self.alarm.has_rung());
        *self.algebra.contradiction.get_or_init(find)
    }
}

impl PartialEq for Goal {
    fn eq(&self, other: &Self) -> bool {
        self.is_same_problem(other)
            && (&self.precision, &self.relative_precision)
                == (&other.precision, &other.relative_precision)
    }
}
