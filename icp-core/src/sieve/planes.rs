//! Encloses each step between two planes, in eight boxes.
//!
//! The arithmetic rounds to nearest, and each error term includes a bound on that. Whatever is not
//! finite fails the test that a plane must pass to be used.

use super::operation;
use crate::bits::members;
use icp_interval::round::ROUNDOFF;
use icp_interval::{Enclosure, IntervalExt, Lanes, Op, Pack, Reals, Unary, WIDTH};
use icp_program::{Node, Program, Sum};

/// A cell beyond this size counts as unbounded. `NEGLIGIBLE` then covers every underflow.
const HUGE: f64 = 1e100;
pub(super) const NEGLIGIBLE: f64 = 1e-200;

/// No formula here but that of a power or a sum takes more roundings than this.
const ROUNDINGS: f64 = 12.0;

/// A cell is `mid + δ` with `|δ| <= radius`. For a step, `δ` is also within `error` of `offset` plus
/// each slope times that operand's `δ`.
#[derive(Clone, Copy)]
pub(super) struct Plane<L: Lanes> {
    pub(super) mid: Reals<L>,
    pub(super) radius: Reals<L>,
    pub(super) offset: Reals<L>,
    /// A sum's slopes are its coefficients times the first of these, which is 1 or 0.
    pub(super) slopes: [Reals<L>; 2],
    pub(super) error: Reals<L>,
    /// At least the sum of the sizes of those parts.
    pub(super) size: Reals<L>,
}

/// A step's value is within `bend` of `centre` plus each slope times that operand's `δ`, but for a
/// few roundings of `size`. That is at least `|centre|` plus the reach of the slopes.
struct Tangent<L: Lanes> {
    centre: Reals<L>,
    slopes: [Reals<L>; 2],
    bend: Reals<L>,
    size: Reals<L>,
}

impl<L: Lanes> Plane<L> {
    /// The plane that says no more than the interval does.
    #[inline(always)]
    pub(super) fn flat(x: L) -> Self {
        let ([lo, hi], zero) = (Reals::bounds(x), Reals::all(0.0));
        let bounded = lo.abs().max(hi.abs()).lt(Reals::all(HUGE));
        let mid = bounded.select((lo + hi) * 0.5, zero);
        let radius = (hi - mid).max(mid - lo) * (1.0 + 2.0 * ROUNDOFF);
        let radius = bounded.select(radius, Reals::all(f64::INFINITY));
        Self { mid, radius, offset: zero, slopes: [zero; 2], error: radius, size: radius }
    }

    /// Takes the tangent wherever it says more than the interval, or ties the cell to its operands.
    /// They `reach` this far along it, and rounding adds `doubt` for each unit of size.
    #[inline(always)]
    fn tilted(self, tangent: Tangent<L>, reach: Reals<L>, doubt: f64) -> Self {
        let size = tangent.size + tangent.bend + self.mid.abs();
        let error = size.mul_add(Reals::all(doubt), tangent.bend + NEGLIGIBLE);
        let (better, zero) = (error.lt(self.radius.max(reach)), Reals::all(0.0));
        Self {
            offset: better.select(tangent.centre - self.mid, zero),
            slopes: [
                better.select(tangent.slopes[0], zero),
                better.select(tangent.slopes[1], zero),
            ],
            error: better.select(error, self.error),
            size: better.select(size, self.size),
            ..self
        }
    }

    #[inline(always)]
    pub(super) fn magnitude(&self) -> Reals<L> {
        self.mid.abs() + self.radius
    }
}

/// Writes the plane of every cell. Only those in the `live` lanes mean anything.
#[inline(always)]
pub(super) fn linearise<L: Lanes>(
    circuit: &Program,
    cells: &[Pack],
    live: u8,
    planes: &mut [Plane<L>],
) {
    for (plane, variable) in planes.iter_mut().zip(&cells[..circuit.variables]) {
        *plane = Plane::flat(L::load(variable));
    }
    for cell in circuit.variables..circuit.cells {
        let step = circuit.node(cell);
        let own = Plane::flat(L::load(&cells[cell]));
        planes[cell] = match *step {
            Node::Sum(ref sum) => of_sum(own, sum, planes),
            _ => {
                let (function, [a, b]) = operation(step);
                let (x, y) = (&planes[a], &planes[b]);
                let mut roundings = ROUNDINGS;
                let tangent = match function {
                    Op::Multiply(..) => product(x, y),
                    Op::Power(_, 2) => square(x),
                    Op::Power(_, exponent) => {
                        roundings += 4.0 * f64::from(exponent);
                        power(x, exponent)
                    }
                    Op::Divide(..) => quotient(&own, x, y),
                    Op::Unary(function @ (Unary::Sin | Unary::Cos | Unary::Exp), _) => {
                        second_order(function, x, L::load(&cells[a]))
                    }
                    _ => any(function, [x, y], [&cells[a], &cells[b]], live),
                };
                let [first, second] = tangent.slopes;
                let reach = first.abs().mul_add(x.radius, second.abs() * y.radius);
                own.tilted(tangent, reach, roundings * ROUNDOFF)
            }
        };
    }
}

#[inline(always)]
fn of_sum<L: Lanes>(own: Plane<L>, sum: &Sum, planes: &[Plane<L>]) -> Plane<L> {
    let (mut centre, mut size) = (Reals::all(sum.constant.mid()), Reals::all(sum.constant.mag()));
    let mut bend = Reals::all(sum.constant.wid());
    for addend in &sum.addends {
        let (input, most) = (&planes[addend.cell as usize], Reals::all(addend.weight.size.hi()));
        centre = input.mid.mul_add(Reals::all(addend.nearest), centre);
        size = input.magnitude().mul_add(most, size);
        // The doubt of a weight covers the width of its enclosure, and the rounding of the sum.
        bend = input.magnitude().mul_add(Reals::all(addend.weight.doubt), bend);
    }
    let doubt = (ROUNDINGS + sum.addends.len() as f64) * ROUNDOFF;
    // Even where the addends are points, as that of `x * y == 1` is, their planes need the sum's.
    let reach = Reals::all(f64::INFINITY);
    own.tilted(Tangent { centre, slopes: [Reals::all(1.0); 2], bend, size }, reach, doubt)
}

/// `(a + δa)(b + δb) = ab + b·δa + a·δb + δa·δb`.
#[inline(always)]
fn product<L: Lanes>(x: &Plane<L>, y: &Plane<L>) -> Tangent<L> {
    let size = x.magnitude() * y.magnitude();
    Tangent { centre: x.mid * y.mid, slopes: [y.mid, x.mid], bend: x.radius * y.radius, size }
}

/// `(a + δ)² = a² + 2a·δ + δ²`, and `δ²` lies between zero and the radius squared.
#[inline(always)]
fn square<L: Lanes>(x: &Plane<L>) -> Tangent<L> {
    let bend = x.radius * x.radius * 0.5;
    let slopes = [x.mid + x.mid, Reals::all(0.0)];
    Tangent {
        centre: x.mid.mul_add(x.mid, bend),
        slopes,
        bend,
        size: x.magnitude() * x.magnitude(),
    }
}

/// By squaring. The relative error is under one rounding for each unit of the exponent.
#[inline(always)]
fn raise<L: Lanes>(base: Reals<L>, exponent: u32) -> Reals<L> {
    let mut power = base;
    for bit in (0..exponent.ilog2()).rev() {
        power = if exponent >> bit & 1 == 1 { power * power * base } else { power * power };
    }
    power
}

/// What `(a + δ)ⁿ` has beyond its tangent at `a` is, by the binomial theorem, no larger than at the
/// end farther from zero. It has the sign of `aⁿ` if `n` is even or the interval has one sign.
#[inline(always)]
fn power<L: Lanes>(x: &Plane<L>, exponent: u32) -> Tangent<L> {
    let (zero, lower) = (Reals::all(0.0), raise(x.mid, exponent - 1));
    let (value, slope) = (lower * x.mid, lower * f64::from(exponent));
    let size = raise(x.magnitude(), exponent);
    let rest = (size - value.abs() - slope.abs() * x.radius).abs();
    let shift = if exponent.is_multiple_of(2) {
        rest * 0.5
    } else {
        x.radius.lt(x.mid).select(rest * 0.5, x.radius.lt(-x.mid).select(rest * -0.5, zero))
    };
    Tangent { centre: value + shift, slopes: [slope, zero], bend: rest - shift.abs(), size }
}

/// From `a + δa = (z + δz)(b + δb)`, the quotient is `(a + δa − z·δb − δz·δb) / b`.
#[inline(always)]
fn quotient<L: Lanes>(own: &Plane<L>, x: &Plane<L>, y: &Plane<L>) -> Tangent<L> {
    let reciprocal = Reals::all(1.0) / y.mid;
    // Formed first, so that the reciprocal multiplies no underflow.
    let spread = y.radius * reciprocal.abs();
    Tangent {
        centre: x.mid * reciprocal,
        slopes: [reciprocal, -own.mid * reciprocal],
        bend: own.radius * spread,
        size: x.magnitude().mul_add(reciprocal.abs(), own.mid.abs() * spread),
    }
}

/// Taylor's theorem about the middle, for a function whose second derivative is ± itself.
#[inline(always)]
fn second_order<L: Lanes>(function: Unary, x: &Plane<L>, whole: L) -> Tangent<L> {
    let (middle, range) = (x.mid.up_to(x.mid), whole.unary(function));
    let value = middle.unary(function);
    let (slope, curvature) = match function {
        Unary::Sin => (middle.unary(Unary::Cos), range.neg()),
        Unary::Cos => (middle.unary(Unary::Sin).neg(), range.neg()),
        _ => (value, range),
    };
    let ([least, most], [flattest, steepest]) = (Reals::bounds(value), Reals::bounds(slope));
    let ([down, up], zero) = (Reals::bounds(curvature), Reals::all(0.0));
    // In this order, so that a large curvature multiplies no underflow.
    let lo = (down.min(zero) * x.radius * 0.5).mul_add(x.radius, least);
    let hi = (up.max(zero) * x.radius * 0.5).mul_add(x.radius, most);
    let parts = least.abs() + most.abs() + lo.abs() + hi.abs();
    Tangent {
        centre: (lo + hi) * 0.5,
        slopes: [steepest, zero],
        bend: (steepest - flattest).mul_add(x.radius, (hi - lo) * 0.5),
        size: steepest.abs().mul_add(x.radius, parts),
    }
}

/// Any other function, by affine arithmetic in one lane after another.
#[inline(always)]
fn any<L: Lanes>(function: Op, planes: [&Plane<L>; 2], cells: [&Pack; 2], live: u8) -> Tangent<L> {
    let lines = Lines::of(function, cells, live);
    let (mut centre, bend) = (Reals::load(lines.centres), Reals::load(lines.errors));
    let slopes = [Reals::load(lines.slopes[0]), Reals::load(lines.slopes[1])];
    let mut size = centre.abs();
    for operand in 0..2 {
        let (plane, shift) =
            (planes[operand], planes[operand].mid - Reals::load(lines.mids[operand]));
        centre = slopes[operand].mul_add(shift, centre);
        size = slopes[operand].abs().mul_add(plane.radius + shift.abs(), size);
    }
    Tangent { centre, slopes, bend, size }
}

/// A function is within its error of its centre plus each slope times that operand less its middle.
struct Lines {
    centres: [f64; WIDTH],
    errors: [f64; WIDTH],
    slopes: [[f64; WIDTH]; 2],
    mids: [[f64; WIDTH]; 2],
}

impl Lines {
    #[inline(never)]
    fn of(function: Op, cells: [&Pack; 2], live: u8) -> Self {
        let (zeros, errors) = ([0.0; WIDTH], [f64::INFINITY; WIDTH]);
        let mut lines = Self { centres: zeros, errors, slopes: [zeros; 2], mids: [zeros; 2] };
        for lane in members(live) {
            let operands = cells.map(|cell| cell.lane(lane));
            if !operands.iter().all(|x| x.mag() < HUGE) {
                continue;
            }
            let own = match function {
                Op::Unary(function, _) => Op::Unary(function, 0),
                Op::Binary(function, ..) => Op::Binary(function, 0, 1),
                _ => unreachable!("the others have formulas of their own"),
            };
            let enclosure = Enclosure::of_op(own, &|at| operands[at]);
            (lines.centres[lane], lines.errors[lane]) = (enclosure.centre, enclosure.error);
            for (at, x) in operands.into_iter().enumerate().filter(|(_, x)| !x.is_point()) {
                lines.slopes[at][lane] = enclosure.slopes[at] / x.rad();
                lines.mids[at][lane] = x.mid();
            }
        }
        lines
    }
}
