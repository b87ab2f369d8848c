//! Linear algebra with rigorous results: interval linear systems and linear programs.
//!
//! Floats only ever *choose* multipliers. Whatever they choose, the bounds are then computed from
//! the original rows with every rounding error counted, so a bad choice can only make them weak.

pub mod cholesky;
mod contradiction;
mod dense;
mod elimination;
mod polyhedron;
mod scaling;
mod seidel;
mod simplex;
#[cfg(test)]
mod tests;

pub use contradiction::eliminate_exactly;

pub(crate) use elimination::{Elimination, has_full_rank, row_order};
pub(crate) use polyhedron::{Slab, enclose};
pub(crate) use scaling::RowScales;
pub(crate) use seidel::GaussSeidel;
pub(crate) use simplex::Simplex;

use icp_interval::Interval;
use icp_program::Lists;

/// For each row, its columns and entries.
pub(crate) type Matrix = Lists<(usize, Interval)>;

/// What a Newton step did to a box.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Image {
    /// The step could not be taken.
    Failed,
    /// The box holds no root.
    Empty,
    /// Every root in the box is in the result.
    Enclosing,
    /// The result lies strictly inside the box, and holds its one root.
    Inside,
}

/// What to do with the part of an image that lies outside the box.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Overhang {
    Clip,
    /// The result may reach beyond the box, as ε-inflation needs. Only `Image::Inside` then says
    /// anything.
    Keep,
}
