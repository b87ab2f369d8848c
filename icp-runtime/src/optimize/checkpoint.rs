//! The state of a tree as plain data: what a later run goes on from, what a file stores, and what
//! MPI ranks send each other.

use crate::Interval;
use crate::tuning::optimization::order::MOST_POLES;
use icp_core::bound::{Incumbent, Point};
use icp_interval::IntervalExt;
use std::sync::Arc;

/// A box of a tree's variables, with a range of the tree's objective.
#[derive(Clone)]
#[cfg_attr(feature = "mpi", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Enclosure {
    /// The variables, and then the objective.
    #[cfg_attr(feature = "mpi", serde(with = "crate::ranks::packed"))]
    pub(crate) cells: Vec<Interval>,
    /// With logic, the part of the box that is still to be searched. `None` stands for all of it.
    pub(crate) case: Option<Box<CaseState>>,
}

impl Enclosure {
    pub(crate) fn new(x: &[Interval], objective: Interval) -> Self {
        Self { cells: [x, &[objective]].concat(), case: None }
    }

    pub(crate) fn x(&self) -> &[Interval] {
        &self.cells[..self.cells.len() - 1]
    }

    pub(crate) fn objective(&self) -> Interval {
        self.cells[self.cells.len() - 1]
    }

    /// Takes the word of the run that stored it that it holds a feasible point.
    #[expect(clippy::disallowed_methods, reason = "the core proved it before it was stored")]
    pub(super) fn to_incumbent(&self) -> Arc<Incumbent> {
        let (x, value) = ([self.x(), &[Interval::ZERO]].concat(), self.objective());
        Arc::new(icp_core::trust::incumbent(Point { x, value, unit: Point::unit_of(value, value) }))
    }
}

/// What a node of a system with logic has beside its box. Forgetting it loses work, but no solution.
#[derive(Clone)]
#[cfg_attr(feature = "mpi", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct CaseState {
    /// Clauses by their positions, each with whether it is assumed to hold.
    pub(crate) decisions: Vec<(usize, bool)>,
    /// The ranges of the quantifiers' variables.
    #[cfg_attr(feature = "mpi", serde(with = "crate::ranks::packed"))]
    pub(crate) quantified: Vec<Interval>,
    /// How often the node has been put back whole.
    pub(crate) rounds: u32,
    /// How far the ordinary optimiser has come with the node's case.
    pub(crate) blocks: Vec<Checkpoint>,
}

/// What is known of the part of a tree that is no longer open. Each field only ever moves one way,
/// so the summaries of threads and ranks can be merged in any order, and more than once.
#[derive(Clone)]
#[cfg_attr(feature = "mpi", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Summary {
    /// The greatest lower bound of the whole tree that has been proved.
    pub(crate) lower_bound: f64,
    /// Points whose objective is above this have been discarded.
    pub(crate) cut: f64,
    /// The least bound of the boxes that were closed undecided, since they could not be split.
    pub(crate) floor: f64,
    /// Some of those boxes that have no bound at all.
    pub(crate) poles: Vec<Enclosure>,
    /// The least objective at a point that seemed feasible, and could not be proved so.
    pub(crate) least_unproved: f64,
    /// With logic, the least objective at a point that is not merely approaching an infimum.
    pub(crate) least_attained: f64,
}

impl Summary {
    pub(crate) const NOTHING: Self = Self {
        lower_bound: f64::NEG_INFINITY,
        cut: f64::INFINITY,
        floor: f64::INFINITY,
        poles: Vec::new(),
        least_unproved: f64::INFINITY,
        least_attained: f64::INFINITY,
    };

    pub(super) fn merge(&mut self, other: Self) {
        self.lower_bound = self.lower_bound.max(other.lower_bound);
        self.cut = self.cut.min(other.cut);
        self.floor = self.floor.min(other.floor);
        self.least_unproved = self.least_unproved.min(other.least_unproved);
        self.least_attained = self.least_attained.min(other.least_attained);
        for pole in other.poles {
            if self.poles.len() < MOST_POLES && self.poles.iter().all(|x| x.cells != pole.cells) {
                self.poles.push(pole);
            }
        }
    }
}

/// A tree, or a share of its nodes, with all that is known of its bounds.
#[derive(Clone)]
#[cfg_attr(feature = "mpi", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Checkpoint {
    /// The system's number for each of the tree's variables.
    pub(crate) variables: Vec<usize>,
    pub(crate) summary: Summary,
    /// The incumbent.
    pub(crate) best: Option<Enclosure>,
    pub(crate) open: Vec<Enclosure>,
    /// The boxes that may hold a minimiser, once the search for those has begun.
    pub(crate) candidates: Option<Vec<Enclosure>>,
    /// Whether it was read from a file, and so may be the work of another compiler or release.
    pub(crate) is_from_file: bool,
}

impl Checkpoint {
    /// The checkpoint of a search that has not begun, over these variables of the `domain`.
    pub(super) fn afresh(variables: Vec<usize>, domain: &[Interval]) -> Self {
        let x = Vec::from_iter(variables.iter().map(|&variable| domain[variable]));
        let (summary, open) = (Summary::NOTHING, vec![Enclosure::new(&x, Interval::ENTIRE)]);
        Self { variables, summary, best: None, open, candidates: None, is_from_file: false }
    }

    /// Takes back all that was discarded, and keeps only the bounds that were proved.
    pub(super) fn reopen(&mut self, domain: &[Interval]) {
        let Self { summary, open, .. } = Self::afresh(self.variables.clone(), domain);
        self.summary = Summary { lower_bound: self.summary.lower_bound, ..summary };
        self.open = open;
        self.candidates = None;
    }

    /// Holds the infimum of the tree's objective.
    pub(super) fn value(&self) -> Interval {
        let upper_bound = self.best.as_ref().map_or(f64::INFINITY, |best| best.objective().sup());
        Interval::new(self.summary.lower_bound, upper_bound)
    }
}
