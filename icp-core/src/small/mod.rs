//! The first attempt on a small square system, which needs no set-up and allocates nothing.
//!
//! It runs on the system's [`Listing`], as generated code or through the interpreter. A `round` contracts eight
//! boxes at once by a sweep and by linear `rows`, the `tree` splits those that stall, and a `certificate` proves
//! the root of each that converges. The lanes may hold boxes of different `instances`.
//!
//! It settles an instance only if every solution is a regular root strictly inside the domain. At anything
//! else it *abandons* the instance and claims nothing, and the general search takes over.

#![allow(
    clippy::needless_range_loop,
    reason = "indexes unroll, where iterators may not be inlined"
)]

mod agenda;
mod ball;
mod certificate;
mod form;
mod front;
mod instances;
mod judge;
mod linear;
mod round;
mod rows;
#[cfg(test)]
mod tests;
mod tree;

pub use form::{Head, Overlap, Settled, Share};
pub use front::Aim;
pub use instances::{Root, copy_few};
pub use linear::Linear;
pub use rows::Rows;

use crate::goal::Goal;
use crate::tuning::contraction::goal::UNIT_IN_PRECISIONS;
use crate::tuning::small::room::ROOTS;
use crate::tuning::small::tree::{CONVERGENCE_ALONE, CONVERGENCE_IN_BATCH};
use agenda::Agenda;
use certificate::{Approach, Attempt, Proof};
use front::Front;
use icp_interval::straight::{
    Code, Interpreted, Interpreter, Listing, SMALL_ROWS, SMALL_VARIABLES,
};
use icp_interval::{Backend, Interval, IntervalExt, Pack, Regularity, WIDTH, split_point};
use icp_program::{Bound, Instance, is_number};
use instances::{Domain, Entry, Roots};
use judge::Judged;
use round::Boxes;
use tree::count;

/// A box. The entries beyond the system's variables mean nothing.
type Sides = [Interval; SMALL_VARIABLES];

/// A float for each variable, with the same spare entries.
type Corner = [f64; SMALL_VARIABLES];

/// Interval Newton's test in lanes, which is [`round::test`].
type Test = fn(&mut Interpreter, &mut Boxes, &Pack) -> (u8, Pack);

/// The steps that read a system's listing, compiled for one [`Code`] and for its size.
#[derive(Clone, Copy)]
pub struct Routines {
    prelude: fn(&mut Interpreter, &[Interval], &mut [Interval]) -> Regularity,
    solve: fn(&mut SmallSystem, &Limits<'_>),
    contract: fn(&mut Interpreter, &mut Boxes),
    /// Only generated code in one variable has this test.
    test: Option<Test>,
    prove: fn(&mut Interpreter, &mut Attempt<'_>) -> Proof,
}

impl Routines {
    /// The routines for a listing of `V` variables and `M` rows.
    pub fn of<C: Linear, const V: usize, const M: usize>() -> Self {
        Self {
            prelude: C::prelude,
            solve: SmallSystem::solve_in::<V>,
            contract: round::contract::<C, V, M>,
            test: if const { V == 1 } { Some(round::test::<C, M>) } else { None },
            prove: certificate::prove::<C, V, M>,
        }
    }

    /// The routines to run. Generated code has lanes only for the usual backends.
    fn choose(listing: &Listing, backend: Backend, compiled: Option<Self>) -> Self {
        let mut interpreted = Self {
            prelude: Interpreted::prelude,
            solve: SmallSystem::solve_in::<0>,
            contract: round::contract::<Interpreted, SMALL_VARIABLES, SMALL_ROWS>,
            test: None,
            prove: certificate::prove::<Interpreted, SMALL_VARIABLES, SMALL_ROWS>,
        };
        // A certificate clears its arrays, so the smallest systems get smaller ones.
        if listing.variables <= 2 && listing.rows.len() <= 3 {
            interpreted.prove = certificate::prove::<Interpreted, 2, 3>;
        }
        match compiled {
            Some(compiled) if backend.is_usual() => compiled,
            Some(compiled) => Self { contract: interpreted.contract, test: None, ..compiled },
            None => interpreted,
        }
    }
}

/// When to abandon an instance.
pub struct Limits<'a> {
    /// The most boxes that are contracted for one instance.
    pub nodes: u64,
    /// This is asked now and then whether to abandon all the instances.
    pub stop: &'a dyn Fn() -> bool,
}

/// The work that was done for one instance.
#[derive(Clone, Copy, Default)]
pub struct Effort {
    pub nodes: u64,
    pub splits: u64,
}

/// What a search from the left has found. Its levels are those of [`Aim::level`].
pub struct First<'a> {
    /// No solution has a lower level. It is infinite if there is none.
    pub bound: f64,
    /// The proved root with the least level.
    pub best: Option<&'a Root>,
    /// Whether the search ran to its end, and met a box that could be neither refuted nor proved.
    pub is_at_contact: bool,
    pub domain: &'a [Interval],
    pub effort: Effort,
}

/// A small system, with all the memory that its searches need, and the instances at hand.
pub struct SmallSystem {
    routines: Routines,
    interpreter: Interpreter,
    variables: usize,
    /// For each variable, a size that is ordinary for it if its domain is no smaller.
    units: Corner,
    /// The instance that gives the declared domain. Its parameters matter only if a bound reads them.
    instance: Instance,
    /// The first is the declared domain, if no parameter changes it. The others are of single instances.
    domains: Vec<Domain>,
    is_constant: bool,
    /// The width that the first variable is asked to be within.
    precision: f64,
    entries: Vec<Entry>,
    /// The fixed values of each instance, end to end.
    fixed: Vec<Interval>,
    roots: Roots,
    boxes: Boxes,
    /// The instance in each lane.
    owners: [usize; WIDTH],
    /// How many instances have been given a lane.
    started: usize,
    /// The lanes that have converged, and wait to be tested together.
    parked: u8,
    agenda: Agenda,
    /// The declared domain cut into a box for each lane, once that has been done.
    opening: Vec<Pack>,
    /// The state of a search from the left, during it and after.
    front: Option<Front>,
    /// The box about the last root that was found at a boundary.
    touching: Sides,
}

impl SmallSystem {
    /// The system of a goal, if it has a listing, with room for so many instances at once. It runs on the
    /// `compiled` routines if there are any, which must be those of that listing.
    pub fn new(goal: &Goal, compiled: Option<Routines>, instances: usize) -> Option<Box<Self>> {
        let network = &goal.instance.network;
        let listing = network.listing.as_ref()?;
        let backend = goal.instance.backend;
        let mut units = [1.0; _];
        for (unit, &precision) in units.iter_mut().zip(&goal.precision).filter(|own| *own.1 > 0.0) {
            *unit = (UNIT_IN_PRECISIONS * precision).min(1.0);
        }
        let is_constant =
            !network.bounds.as_flattened().iter().any(|b| matches!(b, Bound::Cell(_)));
        let mut domains = Vec::with_capacity(1 + instances);
        domains.push(Domain::new(&goal.instance, None, &units));
        Some(Box::new(Self {
            routines: Routines::choose(listing, backend, compiled),
            interpreter: Interpreter::new(listing, backend),
            variables: network.variables,
            units,
            instance: Instance::clone(&goal.instance),
            domains,
            is_constant,
            precision: goal.precision[0],
            entries: Vec::with_capacity(instances),
            fixed: vec![Interval::ZERO; instances * listing.fixed.len()],
            roots: Roots(Vec::with_capacity(instances * ROOTS)),
            boxes: Boxes::new(listing),
            owners: [0; WIDTH],
            started: 0,
            parked: 0,
            agenda: Agenda::new(network.variables),
            opening: Vec::with_capacity(network.variables),
            front: None,
            touching: [Interval::ZERO; _],
        }))
    }

    /// Forgets the instances at hand.
    #[inline]
    pub fn clear(&mut self) {
        self.entries.clear();
        self.domains.truncate(1);
        self.roots.0.clear();
        self.front = None;
    }

    /// Adds an instance, with its declared domain unless it is `given` another. It is abandoned at once
    /// if a parameter is empty or a range, or if a constant may be undefined.
    #[inline]
    pub fn add(&mut self, parameters: &[Interval], given: Option<&[Interval]>) {
        let count = self.boxes.fixed.len();
        let fixed = &mut self.fixed[self.entries.len() * count..][..count];
        let is_plain = parameters.iter().copied().all(is_number)
            && (self.routines.prelude)(&mut self.interpreter, parameters, fixed)
                >= Regularity::Continuous
            && fixed.iter().all(|x| x.is_bounded());
        let mut domain = 0;
        if !self.is_constant || given.is_some() {
            if !self.is_constant {
                self.instance.set_parameters(parameters);
            }
            domain = self.domains.len();
            self.domains.push(Domain::new(&self.instance, given, &self.units));
        }
        let is_abandoned = !(is_plain && self.domains[domain].has_volume);
        self.entries.push(Entry { domain, is_abandoned, ..Entry::default() });
    }

    /// The box that is searched for an instance.
    #[inline]
    pub fn domain(&self, instance: usize) -> &[Interval] {
        &self.domains[self.entries[instance].domain].outer[..self.variables]
    }

    #[inline]
    pub fn effort(&self, instance: usize) -> Effort {
        let Entry { nodes, splits, .. } = self.entries[instance];
        Effort { nodes, splits }
    }

    /// All the solutions of an instance in the order of a report, unless it was abandoned. They are
    /// known only after [`solve`](Self::solve).
    #[inline]
    pub fn solutions(&self, instance: usize) -> Option<impl Iterator<Item = &Root>> {
        let entry = &self.entries[instance];
        let is_settled = !entry.is_abandoned && entry.nodes > 0 && self.front.is_none();
        is_settled.then(|| self.roots.of(entry))
    }

    /// Searches all the instances at hand.
    #[inline]
    pub fn solve(&mut self, limits: &Limits<'_>) {
        (self.routines.solve)(self, limits);
    }

    /// Searches the instances of a system of `N` variables, or of any number if that is 0.
    fn solve_in<const N: usize>(&mut self, limits: &Limits<'_>) {
        let is_alone = self.entries.len() == 1;
        self.boxes.convergence = if is_alone { CONVERGENCE_ALONE } else { CONVERGENCE_IN_BATCH };
        if !(is_alone && self.is_settled_at_once::<N>(limits)) {
            self.search::<N>(limits, is_alone);
        }
    }

    /// Tries one certificate for the whole domain of the only instance. That settles an equation that is
    /// monotone. In more variables a regular Jacobian is rare, so it only asks whether a row excludes zero.
    fn is_settled_at_once<const N: usize>(&mut self, limits: &Limits<'_>) -> bool {
        let entry = &mut self.entries[0];
        if entry.is_abandoned || limits.nodes == 0 {
            return false;
        }
        entry.nodes += 1;
        let (x, mut start) = (self.domains[entry.domain].outer, [0.0; _]);
        for at in 0..count::<N>(self.variables) {
            start[at] = split_point(x[at]).unwrap_or(x[at].mid());
        }
        let approach =
            if count::<N>(self.variables) == 1 { Approach::Within } else { Approach::Nowhere };
        self.judge::<N>(0, &x, (x, start, approach)) == Judged::Settled
    }

    /// Searches the only instance from the left. A contact lowers the bound by the `slack`, as a share of
    /// the larger of 1 and its level's size.
    #[inline]
    pub fn first(&mut self, aim: Aim, slack: f64, limits: &Limits<'_>) -> First<'_> {
        assert_eq!(self.entries.len(), 1, "a search from the left takes one instance");
        let mut front = Front::new(aim, slack);
        if self.entries[0].is_abandoned {
            front.bound = f64::NEG_INFINITY;
        }
        self.front = Some(front);
        self.solve(limits);
        let (entry, front) = (&self.entries[0], self.front.as_ref().expect("it was just set"));
        let level = |root: &&Root| aim.level(root.intervals()).hi();
        First {
            bound: front.bound,
            best: self.roots.of(entry).min_by(|a, b| level(a).total_cmp(&level(b))),
            is_at_contact: front.has_contact && !entry.is_abandoned,
            domain: self.domain(0),
            effort: self.effort(0),
        }
    }

    /// Proves the solution of the only instance to which Newton's method leads from a `guess`.
    pub fn refine(&mut self, guess: &[f64]) -> Option<&Root> {
        let (entry, mut start) =
            (self.entries.first().filter(|entry| !entry.is_abandoned)?, [0.0; _]);
        let x = self.domains[entry.domain].outer;
        for ((start, guess), x) in start.iter_mut().zip(guess).zip(&x) {
            *start = guess.clamp(x.lo(), x.hi());
        }
        self.judge::<0>(0, &x, (x, start, Approach::Nearby));
        self.roots.0.first()
    }
}
