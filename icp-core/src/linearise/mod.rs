//! Linearisation: each node between two parallel planes, and each constraint as a linear row.
//!
//! It runs on `f64` for the linear relaxation, and on eight boxes in lanes for the sieve. The
//! arithmetic rounds to nearest, and [`Rounded`](icp_interval::Rounded) bounds its errors.

mod plane;
mod row;
mod tangent;
#[cfg(test)]
pub(crate) mod tests;

pub(crate) use plane::{Plane, linearise};
pub(crate) use row::{Columns, Parts, substitute};
pub(crate) use tangent::Tangent;

use icp_interval::{Enclosure, Interval, IntervalExt, Lanes, Number, Pack, Real, Reals, WIDTH};
use icp_program::Node;

/// A cell beyond this size counts as unbounded.
const HUGE: f64 = 1e100;

/// A float for each of the boxes that are linearised together: one box, or one in each lane.
pub(crate) trait PerBox: Real {
    /// An interval for each box.
    type Intervals: Number;
    /// Those intervals as they are stored in memory.
    type Cell;
    /// The floats in memory.
    type Array: Copy + Default + AsMut<[f64]>;

    fn intervals(cell: &Self::Cell) -> Self::Intervals;
    fn interval_in(cell: &Self::Cell, lane: usize) -> Interval;
    /// A function by affine arithmetic, in one of the boxes.
    fn enclose(node: &Node, cells: &[Self::Cell], lane: usize) -> Enclosure;
    fn from_array(floats: Self::Array) -> Self;
    fn to_point(self) -> Self::Intervals;
    /// The lower and the upper bound.
    fn ends(x: Self::Intervals) -> [Self; 2];
    /// The midpoint, and a radius that reaches both ends.
    fn mid_rad(x: Self::Intervals) -> [Self; 2];
    /// Whether it is known to be zero. Lanes never say so, since a branch costs more than it saves.
    fn vanishes(self) -> bool;
}

impl PerBox for f64 {
    type Intervals = Interval;
    type Cell = Interval;
    type Array = [f64; 1];

    #[inline(always)]
    fn intervals(cell: &Interval) -> Interval {
        *cell
    }

    #[inline(always)]
    fn interval_in(cell: &Interval, _: usize) -> Interval {
        *cell
    }

    #[inline(always)]
    fn enclose(node: &Node, cells: &[Interval], _: usize) -> Enclosure {
        node.enclose(cells)
    }

    #[inline(always)]
    fn from_array([float]: [f64; 1]) -> Self {
        float
    }

    #[inline(always)]
    fn to_point(self) -> Interval {
        Interval::point(self)
    }

    #[inline(always)]
    fn ends(x: Interval) -> [Self; 2] {
        [x.lo(), x.hi()]
    }

    #[inline(always)]
    fn mid_rad(x: Interval) -> [Self; 2] {
        [x.mid(), x.rad()]
    }

    #[inline(always)]
    fn vanishes(self) -> bool {
        self == 0.0
    }
}

impl<L: Lanes> PerBox for Reals<L> {
    type Intervals = L;
    type Cell = Pack;
    type Array = [f64; WIDTH];

    #[inline(always)]
    fn intervals(cell: &Pack) -> L {
        L::load(cell)
    }

    #[inline(always)]
    fn interval_in(cell: &Pack, lane: usize) -> Interval {
        cell.lane(lane)
    }

    #[inline(always)]
    fn enclose(node: &Node, cells: &[Pack], lane: usize) -> Enclosure {
        let Node::Op(op) = *node else { unreachable!("lanes run on flat programs") };
        Enclosure::of_op(op, &|cell| cells[cell].lane(lane))
    }

    #[inline(always)]
    fn from_array(floats: [f64; WIDTH]) -> Self {
        Self::load(floats)
    }

    #[inline(always)]
    fn to_point(self) -> L {
        self.up_to(self)
    }

    #[inline(always)]
    fn ends(x: L) -> [Self; 2] {
        Self::bounds(x)
    }

    #[inline(always)]
    fn mid_rad(x: L) -> [Self; 2] {
        Self::ball(x)
    }

    #[inline(always)]
    fn vanishes(self) -> bool {
        false
    }
}
