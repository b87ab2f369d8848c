//! The instances that are searched together, and the roots that are proved of each.

use super::{Corner, Sides};
use crate::proof::{Finding, Status, boxes_meet, is_within};
use crate::tuning::small::tree::LEAST_SIZE;
use icp_interval::{Interval, IntervalExt};
use icp_program::Instance;

/// A box to be searched.
#[derive(Clone, Copy)]
pub(super) struct Domain {
    /// It holds the domain.
    pub(super) outer: Sides,
    /// It is within the domain.
    pub(super) inner: Sides,
    /// For each variable, the size below which its own magnitude does not count.
    pub(super) floors: Corner,
    /// For each variable, that floor and its width, between which its size is kept.
    pub(super) sizes: Sides,
    /// Whether every variable has room for a root that is strictly inside.
    pub(super) has_volume: bool,
}

impl Domain {
    /// The declared domain, or a `given` one. `units` are those of the variables.
    pub(super) fn new(instance: &Instance, given: Option<&[Interval]>, units: &Corner) -> Self {
        let blank = [Interval::ZERO; _];
        let mut own =
            Self { outer: blank, inner: blank, floors: *units, sizes: blank, has_volume: true };
        for at in 0..instance.network.variables {
            let (outer, inner) = instance.domain(at);
            let given = given.map_or(outer, |given| given[at]);
            (own.outer[at], own.inner[at]) = (given, if given == outer { inner } else { given });
            own.floors[at] = LEAST_SIZE * units[at].min(given.span());
            own.sizes[at] = Interval::new(own.floors[at], given.span());
            own.has_volume &= own.inner[at].span() > 0.0;
        }
        own
    }
}

/// One instance of the system, and how its search stands.
#[derive(Default)]
pub(super) struct Entry {
    /// The place of its domain.
    pub(super) domain: usize,
    /// Whether it was left to the general search. Nothing is then claimed of it.
    pub(super) is_abandoned: bool,
    pub(super) nodes: u64,
    pub(super) splits: u64,
    /// The boxes that were too thin to split, and that a certificate has settled.
    pub(super) thin: u32,
    /// The place of its first root in [`Roots`].
    pub(super) first_root: Option<usize>,
}

/// A box that holds exactly one solution.
pub struct Root {
    pub(super) tight: Sides,
    /// A box about that one, which holds no other root of the equations.
    pub(super) alone_in: Sides,
    pub(super) variables: usize,
    /// The place of the next root of the same instance.
    next: Option<usize>,
}

impl Root {
    #[inline]
    pub(super) fn new(tight: Sides, alone_in: Sides, variables: usize) -> Self {
        Self { tight, alone_in, variables, next: None }
    }

    #[inline]
    pub fn intervals(&self) -> &[Interval] {
        &self.tight[..self.variables]
    }

    pub fn finding(&self) -> Finding {
        Finding::proved(Status::Unique, self.intervals())
    }

    /// Overwrites a finding with this root, and allocates nothing if that has room. It is `Unique` if that
    /// is the `status` asked for, and otherwise `Exists`.
    #[inline]
    pub fn write(&self, status: Status, Finding(facts): &mut Finding) {
        facts.status = if status == Status::Unique { status } else { Status::Exists };
        (facts.cause, facts.decisions) = (None, Box::default());
        facts.intervals.resize(self.variables, Interval::ZERO);
        copy_few(&mut facts.intervals, &self.tight);
    }

    /// Whether it comes first, by the first coordinate in which the two are apart.
    fn precedes(&self, other: &Self) -> bool {
        let mut sides = self.intervals().iter().zip(other.intervals());
        sides.find(|(a, b)| !a.meets(**b)).is_some_and(|(a, b)| a.hi() < b.lo())
    }
}

/// Copies as many intervals as fit. For a few, this is quicker than the library's call.
#[inline(always)]
pub fn copy_few(to: &mut [Interval], from: &[Interval]) {
    match (to, from) {
        ([to], [from, ..]) => *to = *from,
        ([first, second], [from, next, ..]) => (*first, *second) = (*from, *next),
        (to, from) => to.copy_from_slice(&from[..to.len()]),
    }
}

/// The roots of all the instances. Those of one are linked in the order of a report.
pub(super) struct Roots(pub(super) Vec<Root>);

impl Roots {
    #[inline]
    pub(super) fn of<'a>(&'a self, entry: &Entry) -> impl Iterator<Item = &'a Root> + use<'a> {
        let first = entry.first_root.map(|at| &self.0[at]);
        std::iter::successors(first, |root| root.next.map(|at| &self.0[at]))
    }

    /// Lists a root unless it is listed already. Returns false if that cannot be told.
    #[must_use]
    #[inline]
    pub(super) fn add(&mut self, entry: &mut Entry, root: Root) -> bool {
        let (mut before, mut place) = (None, entry.first_root);
        while let Some(at) = place {
            let (known, x) = (&self.0[at], root.intervals());
            if boxes_meet(x, known.intervals()) {
                return is_within(x, &known.alone_in)
                    || is_within(known.intervals(), &root.alone_in);
            }
            (before, place) = (if known.precedes(&root) { Some(at) } else { before }, known.next);
        }
        let place = Some(self.0.len());
        let link = before.map_or(&mut entry.first_root, |at| &mut self.0[at].next);
        let next = std::mem::replace(link, place);
        self.0.push(Root { next, ..root });
        true
    }
}
