//! What is proved of a box, and why not more.

use crate::Interval;
use crate::model::Decision;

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
    /// Nothing: it could not be ruled out. Its [`Cause`] says why.
    Unknown,
}

/// Why a box is [`Unknown`](Status::Unknown). It is a diagnosis, and not a proof.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Cause {
    /// The equations are singular at one point: a multiple root, or very nearly one.
    MultipleRoot,
    /// A pole or a hole: some expression is undefined in the box.
    Pole,
    /// Some expression has a kink, a jump or an infinite slope in the box.
    Kink,
    /// Some value is beyond the range of floats, about 10³⁰⁸.
    Overflow,
    /// Rounding error is as large as what is to be decided.
    Rounding,
    /// The equations depend on each other here, or outnumber the variables and agree only as far
    /// as rounding shows.
    Redundant,
    /// The box is as narrow as the precision asks.
    Precision,
    /// The answer differs between values of the interval parameters, or may do.
    Parameters,
    /// The box reaches far into an unbounded domain, and splitting made no headway there.
    Tail,
    /// A limit stopped the search before it was done with the box.
    Unexplored,
}

/// A box and what is proved of it.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Finding {
    pub(crate) status: Status,
    /// There is one exactly if the status is `Unknown`.
    pub(crate) cause: Option<Cause>,
    pub(crate) intervals: Vec<Interval>,
    /// For a pending box, the alternatives that are left to explore in it.
    pub(crate) decisions: Box<[Decision]>,
}

impl Finding {
    pub(crate) fn proved(status: Status, intervals: impl Into<Vec<Interval>>) -> Self {
        Self { status, cause: None, intervals: intervals.into(), decisions: Box::new([]) }
    }

    pub(crate) fn unknown(cause: Cause, intervals: impl Into<Vec<Interval>>) -> Self {
        Self { cause: Some(cause), ..Self::proved(Status::Unknown, intervals) }
    }

    /// Whether it holds exactly one root of the equations.
    pub(crate) fn is_root(&self) -> bool {
        matches!(self.status, Status::Unique | Status::Boundary)
    }
}
