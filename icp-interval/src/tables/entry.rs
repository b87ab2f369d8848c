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

/// How a node gets its value from earlier cells. No cell occurs twice in one.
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
