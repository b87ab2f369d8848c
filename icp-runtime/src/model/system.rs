//! The trait that generated code implements, and the tables behind it.

use super::{Dependencies, Network, Shape};
use crate::Interval;
use crate::number::Number;
use std::sync::OnceLock;

/// A system of constraints. Only `constraints!` implements it.
pub trait System: Sized + 'static {
    /// A box with one field for each variable: an [`Interval`], or a reference to an array of them.
    type Vars<'a>;

    /// One mutable reference for each variable or array of variables.
    type VarsMut<'a, T: 'a>;

    /// Which constraints and variables touch, readable in a `const` context.
    const DEPENDENCIES: Dependencies;

    /// Names the intervals of a box, which are in declaration order.
    ///
    /// # Panics
    ///
    /// If there are fewer intervals than variables.
    fn vars(intervals: &[Interval]) -> Self::Vars<'_>;

    /// Names the entries of a slice that has one for each variable, in declaration order.
    ///
    /// # Panics
    ///
    /// If there are fewer entries than variables.
    fn vars_mut<T>(entries: &mut [T]) -> Self::VarsMut<'_, T>;

    #[doc(hidden)]
    fn model() -> &'static Model;

    /// Appends the parameters in declaration order.
    #[doc(hidden)]
    fn parameters(&self, out: &mut Vec<Interval>);

    /// A constraint's function as one straight line, if it is short enough to have been given one.
    /// `fixed` holds the cells that follow the variables.
    #[doc(hidden)]
    fn straight<N: Number>(constraint: usize, x: &[N], fixed: &[Interval]) -> Option<N>;
}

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

impl Relation {
    /// The closure of the values that satisfy it.
    #[inline]
    pub(crate) fn target(self) -> Interval {
        if self == Self::Equal { Interval::ZERO } else { Interval::NON_POSITIVE }
    }

    /// Whether some value in `f` satisfies it.
    #[inline]
    pub(crate) fn admits(self, f: Interval) -> bool {
        match self {
            Self::Equal => f.lo() <= 0.0 && f.hi() >= 0.0,
            Self::LessOrEqual => f.lo() <= 0.0,
            Self::Less => f.lo() < 0.0,
        }
    }

    /// Whether `f` is not empty and all its values satisfy it.
    pub(crate) fn holds(self, f: Interval) -> bool {
        match self {
            Self::Equal => f == Interval::ZERO,
            Self::LessOrEqual => f.hi() <= 0.0,
            Self::Less => f.hi() < 0.0,
        }
    }
}

/// A `var` or `param` statement.
#[derive(Debug)]
#[allow(missing_docs)]
pub struct Declaration {
    pub name: &'static str,
    /// Empty for a scalar.
    pub dimensions: &'static [usize],
    pub integer: bool,
}

impl Declaration {
    pub(crate) fn len(&self) -> usize {
        self.dimensions.iter().product()
    }

    /// The name of entry `index` in the concatenation of `declarations`, such as `u[2][0]`.
    pub(crate) fn name_of(declarations: &[Self], mut index: usize) -> String {
        for declaration in declarations {
            let mut stride = declaration.len();
            if index < stride {
                let subscripts = declaration.dimensions.iter().map(|length| {
                    stride /= length;
                    format!("[{}]", index / stride % length)
                });
                return subscripts.fold(declaration.name.to_owned(), |name, next| name + &next);
            }
            index -= stride;
        }
        String::new()
    }
}

/// A system as flat arrays, which compile far faster than nested structures.
#[allow(missing_docs)]
pub struct Tables {
    pub name: &'static str,
    /// A hash of the system's source tokens.
    pub fingerprint: u64,
    pub variables: &'static [Declaration],
    pub parameters: &'static [Declaration],
    pub dependencies: Dependencies,
    pub shapes: &'static [Shape],
    /// The bits of each constant's lower and upper bound. A *number* is the index of such a pair.
    pub numbers: &'static [u64],
    /// For each number, with commas between, the real that it encloses. That is empty for a float,
    /// and otherwise in postfix with spaces between: fractions, `+`, `*`, and `#k` for an irrational.
    pub reals: &'static str,
    /// A sum is `0, number, count` and that many pairs `cell, number`. A term is its shape's index
    /// plus one, its input cells, and its numbers.
    pub nodes: &'static [u32],
    /// How many nodes, at the start, depend on no variable.
    pub fixed_nodes: usize,
    /// Pairs of a cell and a relation, numbered in the order of [`Relation`].
    pub constraints: &'static [u32],
    /// Two for each variable: 0 for none, `2·number + 1`, or `2·cell + 2`.
    pub bounds: &'static [u32],
}

/// A system's tables, and the network built from them on first use.
pub struct Model {
    pub(crate) tables: Tables,
    network: OnceLock<Box<Network>>,
}

impl Model {
    /// For a `static`.
    pub const fn new(tables: Tables) -> Self {
        Self { tables, network: OnceLock::new() }
    }

    pub(crate) fn network(&'static self) -> &'static Network {
        self.network.get_or_init(|| Box::new(Network::new(&self.tables)))
    }
}

const TOO_SHORT: &str = "the slice has fewer entries than the system has variables";

/// Takes the first `count` entries off `rest`.
#[inline]
pub fn take<'a, T>(rest: &mut &'a [T], count: usize) -> &'a [T] {
    rest.split_off(..count).expect(TOO_SHORT)
}

/// Takes the first `count` entries off `rest`.
#[inline]
pub fn take_mut<'a, T>(rest: &mut &'a mut [T], count: usize) -> &'a mut [T] {
    rest.split_off_mut(..count).expect(TOO_SHORT)
}
