//! The entries of the tables, as types.

/// How a constraint's function compares with zero.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Relation {
    /// `f == 0`, where `f` is the left side less the right.
    Equal,
    /// `f <= 0`, where `f` is the smaller side less the larger.
    LessOrEqual,
    /// `f < 0`, likewise.
    Less,
}

/// The numbers that a variable or a parameter takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Type {
    Real,
    Integer,
    /// A real that ranges over one whole turn.
    Angle,
    /// Two reals, with the real part first.
    Complex,
}

impl Type {
    /// How many reals one such number is.
    pub fn parts(self) -> usize {
        if self == Self::Complex { 2 } else { 1 }
    }
}

/// A cell that is compared with zero.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub struct Constraint {
    pub cell: usize,
    pub relation: Relation,
}

/// One end of a variable's domain. Equal bounds are the same real number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Bound {
    /// The domain has no end on this side.
    None,
    /// A constant.
    Number(u32),
    /// A cell that depends on no variable.
    Cell(usize),
}

/// How a node gets its value from earlier cells. No cell occurs twice in a sum or a term, and the
/// constraints are made of those two alone.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Definition<'a> {
    /// A constant plus multiples of cells.
    Sum {
        /// A number.
        constant: u32,
        /// Pairs of a cell and the number that multiplies it, which is finite and not zero.
        addends: &'a [[u32; 2]],
    },
    /// A formula applied to cells.
    Term {
        /// A position in `Tables::shapes`.
        shape: usize,
        /// A cell for each of the formula's inputs.
        inputs: &'a [u32],
        /// A number for each of its constants.
        numbers: &'a [u32],
    },
    /// The branch whose condition holds. The other need not be defined.
    Choice {
        /// Two clauses, of which exactly one holds at any point. Their cells come before this one.
        conditions: [u32; 2],
        /// A value for each.
        branches: [Source; 2],
    },
    /// The entry of an array at an index, and undefined where that is out of range.
    Entry {
        /// A cell whose values are whole.
        index: u32,
        /// Each is an encoded [`Source`]. Only the one that is picked need be defined.
        entries: &'a [u32],
    },
    /// The variable of a quantifier, with its range. No bound is a cell.
    Quantified([Bound; 2]),
}

/// A value that a choice or an array may give.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Source {
    Number(u32),
    Cell(usize),
}

/// A statement that is true or false at each point. It refers to earlier clauses by their
/// positions, and there is no negation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Clause<'a> {
    /// False where the cell, which is a sum, is undefined.
    Compare(Constraint),
    /// The same for an equation in a condition, which no tolerance loosens.
    Tie(usize),
    /// At least so many of these clauses hold.
    AtLeast(usize, &'a [u32]),
    /// A clause holds for all values of these quantified cells.
    ForAll(&'a [u32], usize),
    /// A clause holds for some values of these quantified cells.
    Exists(&'a [u32], usize),
}

/// Which end of an objective's range is wanted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Sense {
    Minimize,
    Maximize,
}

/// A cell to be made least or greatest. The varying nodes that no constraint needs come last.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub struct Objective {
    pub cell: usize,
    pub sense: Sense,
}

/// A variable whose domain is a whole turn, and in which the constraints are periodic.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Angle {
    /// Its position among the variables.
    pub variable: usize,
    /// Whether the objective is periodic in it too.
    pub in_objective: bool,
}
