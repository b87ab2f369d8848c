//! The plane of each cell.

use super::tangent::Tangent;
use super::{HUGE, PerBox};
use icp_interval::Rounded;
use icp_program::{Node, Program};

/// A cell is `mid + δ` with `|δ| <= radius`. For a node of up to `K` inputs, `δ` is also within
/// `error` of `offset` plus each slope times that input's `δ`.
#[derive(Clone, Copy)]
pub(crate) struct Plane<R, const K: usize> {
    pub(crate) mid: R,
    pub(crate) radius: R,
    pub(crate) offset: R,
    /// A sum's slopes are its coefficients times the first of these, which is 1 or 0.
    pub(crate) slopes: [R; K],
    pub(crate) error: R,
    /// A bound on the absolute values of the offset and of the slopes' terms, added up.
    pub(super) size: R,
}

impl<R: PerBox, const K: usize> Plane<R, K> {
    /// The plane that says no more than the interval does.
    #[inline(always)]
    pub(crate) fn flat(x: R::Intervals) -> Self {
        let ([lo, hi], [mid, radius], zero) = (R::ends(x), R::mid_rad(x), R::all(0.0));
        let bounded = lo.abs().max(hi.abs()).lt(R::all(HUGE));
        let mid = R::select(bounded, mid, zero);
        Self::ball(mid, R::select(bounded, radius, R::all(f64::INFINITY)))
    }

    /// The plane that says only that the cell is within `radius` of `mid`.
    #[inline(always)]
    pub(crate) fn ball(mid: R, radius: R) -> Self {
        let zero = R::all(0.0);
        Self { mid, radius, offset: zero, slopes: [zero; K], error: radius, size: zero }
    }

    /// Takes the tangent wherever its error is below `limit`, which one that is not finite never is.
    #[inline(always)]
    fn tilted(mut self, tangent: Tangent<R, K>, limit: R) -> Self {
        let offset = (tangent.centre - Rounded::exact(self.mid)).beside(tangent.reach);
        let error = offset.radius(tangent.remainder);
        let (better, zero) = (error.lt(limit), R::all(0.0));
        for slot in 0..K {
            self.slopes[slot] = R::select(better, tangent.slopes[slot], zero);
        }
        Self {
            offset: R::select(better, offset.value(), zero),
            error: R::select(better, error, self.error),
            size: R::select(better, offset.magnitude(), zero),
            ..self
        }
    }

    /// The greatest absolute value of the cell, rounded to nearest.
    #[inline(always)]
    pub(super) fn magnitude(&self) -> R {
        self.mid.abs() + self.radius
    }
}

/// Writes the plane of every cell. Only those in the `live` lanes mean anything.
///
/// A function's plane is tilted if it says more than the interval does. Where the cell `is_tied`, it is
/// enough that the plane says how the inputs depend on one another.
#[inline(always)]
pub(crate) fn linearise<R: PerBox, const K: usize>(
    program: &Program,
    cells: &[R::Cell],
    live: u8,
    is_tied: impl Fn(usize) -> bool,
    planes: &mut [Plane<R, K>],
) {
    for (plane, cell) in planes.iter_mut().zip(&cells[..program.first_varying]) {
        *plane = Plane::flat(R::intervals(cell));
    }
    for (cell, node) in (program.first_varying..).zip(program.varying()) {
        let own = Plane::flat(R::intervals(&cells[cell]));
        planes[cell] = if let Node::Sum(sum) = node {
            // Even where its addends are points, as that of `x * y == 1` is, their planes need the sum's.
            own.tilted(Tangent::of_sum(sum, planes), R::all(f64::INFINITY))
        } else {
            let tangent = Tangent::of_function(node, &own, (cells, planes), live);
            let reach = tangent.reach.magnitude();
            own.tilted(tangent, if is_tied(cell) { own.radius.max(reach) } else { own.radius })
        };
    }
}
