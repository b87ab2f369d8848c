//! How much a split of each variable is likely to help, in eight boxes. These are guesses, and
//! decide only the order of the search.
//!
//! As in the ordinary search, a variable's *smear* is its share in the change of each constraint, and
//! its *nonlinearity* its share in the bends that keep the linear estimate wide. Both start at the top of
//! the program, and each node hands them down in proportion to what its operands add to its width.

use super::operands;
use super::rows::Plane;
use crate::tuning::contraction::sieve::{LEAST_NONLINEARITY, SLACK_WEIGHT};
use icp_interval::{IntervalExt, Lanes, Real, Reals};
use icp_program::{Node, Program};

/// Keeps a share of nothing from being NaN.
const TINY: f64 = 1e-300;

/// What one cell contributes to the choice of a split.
#[derive(Clone, Copy)]
struct CellScore<L: Lanes> {
    /// How far the variables' widths can move the cell, to first order.
    width: Reals<L>,
    /// For a function, the share of that which comes through its first operand.
    share: Reals<L>,
    /// How much an error in the cell widens the estimate.
    influence: Reals<L>,
    smear: Reals<L>,
    nonlinearity: Reals<L>,
}

/// The scores of all the cells, in eight boxes.
pub(super) struct Impact<L: Lanes>(Vec<CellScore<L>>);

impl<L: Lanes> CellScore<L> {
    #[inline(always)]
    fn of_width(width: Reals<L>, share: Reals<L>) -> Self {
        let zero = Reals::all(0.0);
        Self { width, share, influence: zero, smear: zero, nonlinearity: zero }
    }

    /// Takes a share of a reader's scores. An operand of unbounded width has a share of NaN, and takes
    /// all.
    #[inline(always)]
    fn receive(&mut self, from: &Self, share: Reals<L>, slope: Reals<L>) {
        let share = share.min(Reals::all(1.0));
        self.influence = from.influence.mul_add(slope, self.influence);
        self.smear = from.smear.mul_add(share, self.smear);
        self.nonlinearity = from.nonlinearity.mul_add(share, self.nonlinearity);
    }
}

/// What an operand of this width adds to that of a function, with its part of the function's `bend`.
#[inline(always)]
fn through<L: Lanes>(
    slope: Reals<L>,
    bend: Reals<L>,
    radius: Reals<L>,
    width: Reals<L>,
) -> Reals<L> {
    (slope.abs() + bend / (radius + TINY)) * width
}

impl<L: Lanes> Impact<L> {
    #[inline(always)]
    pub(super) fn new(program: &Program) -> Self {
        Self(vec![CellScore::of_width(Reals::all(0.0), Reals::all(0.0)); program.cells])
    }

    /// The first of three steps for new planes: finds each cell's width, from the variables up. Where the
    /// system `has_slack`, that takes a share of each sum, so an equation stops asking for splits as it nears its
    /// tolerance.
    #[inline(always)]
    pub(super) fn measure(&mut self, program: &Program, planes: &[Plane<L>], has_slack: bool) {
        let (scores, one) = (&mut self.0[..], Reals::all(1.0));
        for (score, plane) in scores.iter_mut().zip(&planes[..program.variables]) {
            *score = CellScore::of_width(plane.radius, one);
        }
        for cell in program.variables..program.cells {
            let node = program.node(cell);
            scores[cell] = match *node {
                Node::Sum(ref sum) => {
                    let mut width = Reals::all(TINY);
                    for addend in &sum.addends {
                        let size = Reals::all(addend.weight.size.hi());
                        width = scores[addend.cell as usize].width.mul_add(size, width);
                    }
                    let whole = match has_slack {
                        true => planes[cell].error.mul_add(Reals::all(SLACK_WEIGHT), width),
                        false => width,
                    };
                    CellScore::of_width(width, one / whole)
                }
                // A function of one cell has a second slope of zero, and so gives it the bend twice.
                _ => {
                    let [a, b] = operands(node);
                    let Plane { slopes, error, .. } = planes[cell];
                    let first = through(slopes[0], error, planes[a].radius, scores[a].width);
                    let second = through(slopes[1], error, planes[b].radius, scores[b].width);
                    let width = first + second + TINY;
                    CellScore::of_width(width, first / width)
                }
            };
        }
    }

    /// The second step: starts the scores at a row's cell, with the weight that the estimate gives it.
    #[inline(always)]
    pub(super) fn start_at(&mut self, root: usize, influence: Reals<L>) {
        (self.0[root].influence, self.0[root].smear) = (influence, Reals::all(1.0));
    }

    /// The last step: hands the scores down to the variables, and returns their total nonlinearity.
    #[inline(always)]
    pub(super) fn hand_down(&mut self, program: &Program, planes: &[Plane<L>]) -> Reals<L> {
        let (scores, zero) = (&mut self.0[..], Reals::all(0.0));
        for cell in (program.variables..program.cells).rev() {
            let node = program.node(cell);
            let (mut own, plane) = (scores[cell], &planes[cell]);
            match *node {
                Node::Sum(ref sum) => {
                    for addend in &sum.addends {
                        let (input, size) =
                            (&mut scores[addend.cell as usize], addend.weight.size.hi());
                        input.receive(&own, input.width * size * own.share, Reals::all(size));
                    }
                }
                _ => {
                    let [a, b] = operands(node);
                    own.nonlinearity = own.nonlinearity + (own.influence * plane.error).max(zero);
                    scores[a].receive(&own, own.share, plane.slopes[0].abs());
                    scores[b].receive(&own, Reals::all(1.0) - own.share, plane.slopes[1].abs());
                }
            }
        }
        let mut total = Reals::all(TINY);
        for score in &scores[..program.variables] {
            total = total + score.nonlinearity;
        }
        total
    }

    /// How much the bends widen the estimate, and how much the widths of the sums' constants do. It follows
    /// [`hand_down`](Self::hand_down).
    #[inline(always)]
    pub(super) fn errors(&self, program: &Program, planes: &[Plane<L>]) -> [Reals<L>; 2] {
        let mut totals = [Reals::all(0.0); 2];
        for cell in program.variables..program.cells {
            let total = &mut totals[usize::from(matches!(program.node(cell), Node::Sum(_)))];
            *total = self.0[cell].influence.mul_add(planes[cell].error, *total);
        }
        totals
    }

    /// The impact of a variable, which is never NaN. Smear alone splits variables that the estimate
    /// would settle, and nonlinearity alone can split one variable for ever.
    #[inline(always)]
    pub(super) fn of(&self, variable: usize, total_nonlinearity: Reals<L>) -> Reals<L> {
        let CellScore { smear, nonlinearity, .. } = self.0[variable];
        (smear * (nonlinearity / total_nonlinearity + LEAST_NONLINEARITY)).max(Reals::all(0.0))
    }
}
