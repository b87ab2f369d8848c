//! The compiler's thresholds, each with its reason. They choose among forms of a system that have the
//! same solutions. `limits.rs` has what a user may not exceed.

use crate::limits::SHAPES;
use std::ops::Range;

/// The most factors in one product vertex, which must fit in a term. Longer products become trees.
pub(crate) const PRODUCT_FACTORS: usize = 6;

/// The longest sum that is copied to each place where its name is used. A longer one becomes a vertex.
pub(crate) const COPIED_ADDENDS: usize = 8;

/// The sizes of the floats by which a sum is multiplied out. A more extreme factor stays outside it.
pub(crate) const DISTRIBUTED: Range<f64> = 1e-9..1e9;

/// The sizes of the coefficients that are pulled out of a product or a power. A more extreme one stays
/// inside, where the user may have put it to keep a value in range.
pub(crate) const MOVABLE: Range<f64> = 1e-100..1e100;

/// The most results of exact arithmetic that are cached. A system without data runs out of
/// steps at about so many.
pub(crate) const RECENT_CONSTANTS: usize = 110_000;

/// The most operations that are spelt out in an irrational constant. An entry of a rotation by three
/// angles has about a dozen.
pub(crate) const SPELT_OPERATIONS: u32 = 24;

/// A higher power of an irrational constant is not spelt out, since each factor repeats its text.
pub(crate) const SPELT_POWER: u64 = 3;

/// The most operations through which a multiple of π is followed, which bounds the recursion.
pub(crate) const ANGLE_OPERATIONS: u32 = 64;

/// An expression in at most this many variables and parameters is differentiated forward by one of
/// them. A forward sweep meets its own earlier results again, so high orders stay small.
pub(crate) const FEW_LEAVES: usize = 8;

/// The most vertices that each derivative repeats to keep its expression's domain. More are summed.
pub(crate) const REPEATED_GUARDS: usize = 8;

/// The most minors of one size in Laplace's expansion. A dense matrix of size 12 has 924. It costs
/// about twice as much there as by Bird's method, in which far more cancels.
pub(crate) const MINORS: usize = 1024;

/// An expansion with no more minors of each size, as that of a tridiagonal matrix or of one of size
/// 3, cancels no more than the polynomial of a pencil does.
pub(crate) const FEW_MINORS: usize = 3;

/// The most vertices of one step of a recurrence that are searched for a square to complete.
pub(crate) const STEP_VERTICES: usize = 32;

/// A completed square rounds at the size of its centre, which would swamp a value that is far smaller.
pub(crate) const FARTHEST_CENTRE: f64 = 1e3;

/// The most factors that a product of matrices remembers. An arm of ten joints, each written as four, fits.
pub(crate) const CHAIN_FACTORS: usize = 64;

/// The largest matrix that is tested for being a rigid motion: a homogeneous transform in space.
pub(crate) const RIGID_SIZE: usize = 4;

/// The most products of two terms that are spent on that test. A rotation by three angles takes
/// about a thousand.
pub(crate) const RIGID_EFFORT: usize = 4000;

/// The deepest that the test follows an entry, which bounds its recursion.
pub(crate) const RIGID_DEPTH: usize = 16;

/// The longest sum that stays inside a term. A longer one is a node, which needs no shape.
pub(crate) const INNER_ADDENDS: usize = 4;

/// The most operations in one term, and the most shapes for which that size is kept. Smaller terms
/// come in fewer shapes, and each shape takes its time to compile.
pub(crate) const TERM_SIZES: [(usize, usize); 3] = [(16, 200), (3, 200), (1, SHAPES)];

/// The most vertices in one line, counting a shared one at each use.
pub(crate) const LINE_SIZE: usize = 120;

/// The most operations in all the lines together, and again in all their derivatives. Rustc checks
/// the types of each, in every user's build.
pub(crate) const LINE_OPERATIONS: usize = 1500;

/// The most inputs and constants of all the rows of lines together, which may each take an entry in a table.
pub(crate) const LINE_ENTRIES: usize = 50_000;

/// How many constraints in a row may exceed `LINE_OPERATIONS` before the rest are not tried.
pub(crate) const LINE_MISSES: usize = 16;

/// The most operands of all the vertices that a listing's rows read. It bounds the work spent on a system that
/// turns out to be too large.
pub(crate) const LISTING_OPERANDS: usize = 600;

/// The most operations of a listing. The macro writes each of them for every backend, so more would
/// slow a user's build, and the code would outgrow the processor's cache.
pub(crate) const LISTING_OPERATIONS: usize = 600;
