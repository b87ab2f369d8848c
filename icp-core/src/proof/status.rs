//! What is proved of a box, and why not more.

use icp_interval::Interval;
use icp_program::Decision;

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

/// A box and what is proved of it. Only this crate can give it a status, and others read it through
/// [`Facts`].
#[derive(Clone, Debug, PartialEq)]
pub struct Finding(pub(crate) Facts);

/// The contents of a [`Finding`], which anyone may read.
#[derive(Clone, Debug, PartialEq)]
pub struct Facts {
    pub status: Status,
    /// Why the box is undecided. There is a cause exactly if the status is `Unknown`.
    pub cause: Option<Cause>,
    pub intervals: Vec<Interval>,
    /// For a pending box, the alternatives that are left to explore in it.
    pub decisions: Box<[Decision]>,
}

impl std::ops::Deref for Finding {
    type Target = Facts;

    fn deref(&self) -> &Facts {
        &self.0
    }
}

impl Finding {
    pub(crate) fn proved(status: Status, intervals: impl Into<Vec<Interval>>) -> Self {
        Self(Facts { status, cause: None, intervals: intervals.into(), decisions: Box::new([]) })
    }

    pub fn unknown(cause: Cause, intervals: impl Into<Vec<Interval>>) -> Self {
        Self::pending(cause, intervals.into(), Box::new([]))
    }

    /// An undecided box that stands only for the solutions which some decisions leave.
    pub fn pending(cause: Cause, intervals: Vec<Interval>, decisions: Box<[Decision]>) -> Self {
        Self(Facts { status: Status::Unknown, cause: Some(cause), intervals, decisions })
    }

    pub fn into_facts(self) -> Facts {
        self.0
    }

    /// Whether it holds exactly one root of the equations.
    pub fn is_root(&self) -> bool {
        matches!(self.status, Status::Unique | Status::Boundary)
    }

    /// Whether it is known to hold a solution.
    pub fn holds_a_solution(&self) -> bool {
        matches!(self.status, Status::Unique | Status::Exists | Status::Inner)
    }

    /// Its hull with `x`, if it is known to hold a solution, which the hull then holds too.
    pub fn widened_to(&self, x: &[Interval]) -> Option<Self> {
        let hull = || Self::proved(Status::Exists, super::hull_of(&self.intervals, x));
        self.holds_a_solution().then(hull)
    }
}

/// What is proved, in plain words, such as `exactly one solution`.
impl std::fmt::Display for Status {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.pad(match self {
            Self::Unique => "exactly one solution",
            Self::Exists => "at least one solution",
            Self::Inner => "only solutions",
            Self::Boundary => "root at a boundary",
            Self::Unknown => "undecided",
        })
    }
}

/// A few words, such as `a multiple root`.
impl std::fmt::Display for Cause {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.pad(match self {
            Self::MultipleRoot => "a multiple root",
            Self::Pole => "a pole or a hole",
            Self::Kink => "a kink or a jump",
            Self::Overflow => "overflow",
            Self::Rounding => "rounding error",
            Self::Redundant => "redundant equations",
            Self::Precision => "the precision",
            Self::Parameters => "interval parameters",
            Self::Tail => "an unbounded domain",
            Self::Unexplored => "not explored yet",
        })
    }
}
