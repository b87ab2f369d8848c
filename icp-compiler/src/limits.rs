//! The limits that keep any input from exhausting the compiler's stack, memory or the user's
//! patience. `docs/language.md` states them.

/// Brackets, blocks, signs, powers and method calls inside one another.
pub(crate) const NESTING: usize = 256;

/// The same, counted through calls of the user's functions.
pub(crate) const CALL_NESTING: usize = 1024;

/// Steps of expansion: operands and iterations of loops, and more for what is slower to make.
pub(crate) const EXPANSION: usize = 5_000_000;

/// Further steps for each token of the system, so that no model is too long to be written out.
pub(crate) const STEPS_PER_TOKEN: usize = 64;

/// Declarations of variables and parameters. The compiler's time grows with their square.
pub(crate) const NAMES: usize = 10_000;

/// Variables, and likewise parameters, counting each entry of an array.
pub(crate) const DECLARED: usize = 200_000;

/// Entries of one constant.
pub(crate) const DATA: usize = 5_000_000;

/// Dimensions of one array.
pub(crate) const DIMENSIONS: usize = 8;

/// Pairs of a constraint and a variable or subexpression in it.
pub(crate) const INCIDENCES: usize = 4_000_000;

/// Shapes of term, each compiled on its own, once terms are cut down to single operations.
pub(crate) const SHAPES: usize = 1024;

/// Bits in an exact constant. A longer one is enclosed between floats.
pub(crate) const EXACT_BITS: u64 = 2400;

/// Digits in a literal.
pub(crate) const DIGITS: usize = 1000;

/// The size of the exponent in a literal.
pub(crate) const DECIMAL_EXPONENT: i64 = 9999;

/// Errors reported for one system.
pub(crate) const ERRORS: usize = 50;

/// Comparisons in one condition once its names are written out.
pub(crate) const CLAUSE_SIZE: usize = 1_000_000;

/// Conditions inside one another, likewise.
pub(crate) const CLAUSE_NESTING: usize = 512;
