//! The outer approximation of a block by a polyhedron.

/// A sum of up to this many columns is written out in each row that reads it. A column and a row of its
/// own would cost more.
pub const LONGEST_INLINED: usize = 3;

/// A point breaks a row if it misses by this share of the greatest term. It is above the tolerance of the
/// linear programs, or the same cut would be added again and again.
pub const LEAST_VIOLATION: f64 = 1e-8;

/// A tangent is tried at the point, and then these shares of the way into the box, since a slope such as
/// that of `sqrt` is infinite on its edge.
pub const INSETS: [f64; 2] = [0.0, 1e-4];

/// A row is rounded only if its side is this far from whole. The cut's entries grow with the reciprocal.
pub const LEAST_FRACTION: f64 = 0.01;

/// A term of a cut that changes by less than this share of the greatest is moved into its side. Such
/// entries make a basis nearly singular.
pub const NEGLIGIBLE_ENTRY: f64 = 1e-6;

/// A bound that probing moves by less than this share of its size is not worth a row.
pub const LEAST_IMPLIED: f64 = 0.05;

/// An equation is multiplied by a cell if this share of the products are in the program already. The
/// others need envelopes of their own, which loosen the row.
pub const LEAST_KNOWN_PRODUCTS: f64 = 0.65;

/// The products of constraints may add this many times the program's own cost.
pub const MOST_PRODUCT_GROWTH: u64 = 1;

/// Propagation goes on from a cell that has lost this share of its width, or of its size if that is less.
pub const SHARE: f64 = 0.02;

/// It ends after the work of this many passes. The linear program finds most of what slow cycles would.
pub const PASSES: u64 = 16;

/// An operand with less than this share of its room counts as switched off, and so does a switch that is
/// on by less.
pub const SWITCHED_OFF: f64 = 1e-6;

/// Completing the squares of quadratics.
pub mod completion {
    /// A form is taken for convex if no more than this share of a diagonal entry is missing. It allows
    /// for the rounding of a singular one.
    pub const INDEFINITE: f64 = 1e-8;

    /// A variable with no bounds keeps this share of its square out of the elimination, to absorb rounding.
    pub const MARGIN: f64 = 1e-11;

    /// A pivot below this share of its diagonal entry is rounding error, and would make a wild square.
    pub const SMALLEST_PIVOT: f64 = 1e-11;

    /// The most entries that one block's eliminations may update, which takes about a second. A dense form
    /// of 300 variables needs as many.
    pub const MOST_WORK: usize = 10_000_000;
}
