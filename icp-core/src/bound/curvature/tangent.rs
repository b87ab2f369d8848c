//! Bounds the objective by a tangent plane of the Lagrangian, where the rules of composition show that
//! convex.
//!
//! It needs no matrix, and so serves a block of any size. At the minimiser of the relaxation the bound is
//! the minimum itself, and the plane's slopes are the reduced costs, which narrow the variables.

use super::convexity::{self, UNKNOWN};
use super::quadratic::{Parabola, Separated};
use super::{Anchor, narrow};
use crate::bound::Block;
use crate::region::{Refuted, Region};
use icp_interval::{Interval, IntervalExt, MAX_INPUTS, Op, Regularity};
use icp_program::Program;
use std::sync::Arc;

/// The first-order lower bound on one block's objective.
pub struct Tangent {
    block: Arc<Block>,
    tape: Arc<Program>,
    /// For each register, whether it depends on a variable other than the level.
    varies: Vec<bool>,
}

impl Tangent {
    /// Prepares for a block, or returns `None` unless its relaxation seems convex on the box `x`. A curved
    /// equation passes, since one side of it is convex, and that is usually the one that binds.
    pub fn new(block: &Arc<Block>, x: &[Interval]) -> Option<Self> {
        let (tape, mut varies) = (Arc::clone(block.taped().network.tape()?), Vec::new());
        for (register, op) in tape.ops().enumerate() {
            varies.push(register < block.level() || op.operands().any(|operand| varies[operand]));
        }
        let this = Self { block: Arc::clone(block), tape, varies };
        let curvatures = convexity::of(&this.tape, &this.values(x), &this.varies);
        let suits = |row: usize| match curvatures[this.tape.constraints[row].cell] {
            own if row < block.objective() && block.is_equation(row) => own != UNKNOWN,
            own => own.convex,
        };
        (0..=block.objective()).all(suits).then_some(this)
    }

    fn values(&self, x: &[Interval]) -> Vec<Interval> {
        let x = [&x[..self.block.level()], &[Interval::ZERO]].concat();
        self.tape.values(&x, self.block.taped().parameters())
    }

    /// Narrows the region by the plane at the anchor.
    pub fn bound(&self, region: &mut Region, anchor: &Anchor) -> Result<(), Refuted> {
        let x = region.intervals();
        let centre = (0..self.block.level()).map(|v| anchor.point[v].max(x[v].lo()).min(x[v].hi()));
        let centre = Vec::from_iter(centre.map(Interval::point));
        match self.plane(x, &centre, &anchor.multipliers) {
            Some(plane) => narrow(region, &plane, &centre),
            None => Ok(()),
        }
    }

    /// A plane about the centre that is at most the objective at each feasible point of `x`.
    fn plane(
        &self,
        x: &[Interval],
        centre: &[Interval],
        multipliers: &[(usize, f64)],
    ) -> Option<Separated> {
        let (block, tape) = (&*self.block, &*self.tape);
        centre.iter().all(|own| own.is_bounded() && !own.is_empty()).then_some(())?;
        let (ranges, values) = (self.values(x), self.values(centre));
        let curvatures = convexity::of(tape, &ranges, &self.varies);
        // Each register's factor as an addend of the Lagrangian, and its slope inside the curved addends.
        let (mut weights, mut slopes) =
            (vec![Interval::ZERO; values.len()], vec![Interval::ZERO; values.len()]);
        let mut constant = Interval::ZERO;
        weights[tape.constraints[block.objective()].cell] = Interval::ONE;
        for &(row, y) in
            multipliers.iter().filter(|&&(row, y)| row < block.objective() && y.is_finite())
        {
            // An inequality bounds the objective only with a positive multiplier.
            if block.is_equation(row) {
                constant -= Interval::point(block.tolerance) * y.abs();
            } else if y < 0.0 {
                continue;
            }
            weights[tape.constraints[row].cell] += Interval::point(y);
        }
        let mut has_slope = Vec::from_iter(values.iter().map(|value| !value.is_empty()));
        for register in (tape.first_node..values.len()).filter(|&register| self.varies[register]) {
            has_slope[register] &= tape.regularity(register, &values) >= Regularity::Lipschitz
                && tape.op(register).operands().all(|operand| has_slope[operand]);
        }
        let mut is_read = vec![false; values.len()];
        for register in (0..values.len()).rev() {
            let (weight, op) = (weights[register], tape.op(register));
            if weight == Interval::ZERO && !is_read[register] {
                continue;
            } else if register < tape.first_node || !self.varies[register] {
                constant += weight * values[register];
                continue;
            }
            let is_linear = match op {
                Op::Add(..) | Op::Subtract(..) | Op::Negate(_) => true,
                Op::Multiply(a, b) => !(self.varies[a] && self.varies[b]),
                Op::Divide(_, b) => !self.varies[b],
                _ => false,
            };
            if !is_linear && weight != Interval::ZERO {
                // An addend that has no tangent below it counts with its whole range.
                let is_convex = has_slope[register] && curvatures[register].times(weight).convex;
                constant += weight * if is_convex { values[register] } else { ranges[register] };
                slopes[register] += if is_convex { weight } else { Interval::ZERO };
                is_read[register] |= is_convex;
            }
            if is_linear || is_read[register] {
                let mut partials = [Interval::ZERO; MAX_INPUTS];
                tape.node(register).differentiate(&values, &mut partials);
                let is_sum = matches!(op, Op::Add(..) | Op::Subtract(..));
                for (operand, partial) in
                    op.operands().zip(partials).filter(|&(at, _)| is_sum || self.varies[at])
                {
                    (!partial.is_empty()).then_some(())?;
                    let slope = slopes[register] * partial;
                    slopes[operand] += slope;
                    is_read[operand] |= is_read[register];
                    weights[operand] += if is_linear { weight * partial } else { Interval::ZERO };
                }
            }
        }
        let slopes = Vec::from_iter((0..block.level()).map(|v| weights[v] + slopes[v]));
        let is_finite = slopes.iter().all(|slope| !slope.is_empty() && slope.is_bounded());
        let parabolas = slopes.into_iter().map(Parabola::straight).collect();
        (is_finite && constant.lo().is_finite()).then_some(Separated {
            constant,
            parabolas,
            is_convex: true,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::bound::take_apart;
    use crate::testing::goal;
    use fastrand::Rng;

    const FUNCTIONS: [&str; 26] = [
        "-A",
        "A + B",
        "A - 0.3*B",
        "A*B",
        "A^2",
        "A^3",
        "1/A",
        "-2/A",
        "abs(A)",
        "exp(A)",
        "ln(A)",
        "sqrt(A)",
        "A^2.5",
        "A^0.3",
        "A^(-0.7)",
        "0.5^A",
        "max(A, B)",
        "min(A, B)",
        "hypot(A, B)",
        "A*ln(A)",
        "B^2/A",
        "sqrt(A^2 + 2*B^2 + 0.1)",
        "ln(1 + exp(A) + exp(B))",
        "B*ln(B/A)",
        "x*(2 + ln(x/A))",
        "(x/(x + 2.5) + A)",
    ];

    fn expression(rng: &mut Rng, depth: u32) -> String {
        if depth == 0 {
            return format!("({}*x + {}*y + {})", rng.i32(1..3), rng.i32(-2..3), rng.i32(-1..4));
        }
        let [a, b] = [depth - 1, 0].map(|depth| expression(rng, depth));
        format!("({})", rng.choice(FUNCTIONS).unwrap().replace('A', &a).replace('B', &b))
    }

    #[test]
    fn no_plane_rises_above_a_feasible_point() {
        let mut checked = 0;
        for seed in 0..1500 {
            let rng = &mut Rng::with_seed(seed);
            let (f, g) = (expression(rng, 1 + seed as u32 % 3), expression(rng, 1));
            let goal =
                goal(&format!("var x in -2..=3; var y in -1..=2; minimize {f}; {g} + x - y <= 3;"));
            let block = &take_apart(&goal, goal.instance.network.objective.unwrap(), 0.0)[0];
            let Some(tangent) = Tangent::new(block, &block.outer).filter(|_| block.level() == 2)
            else {
                continue;
            };
            let mut draw = || [5.0 * rng.f64() - 2.0, 3.0 * rng.f64() - 1.0].map(Interval::point);
            for multiplier in [0.0, 0.7, -3.0] {
                let centre = draw();
                let Some(plane) = tangent.plane(&block.outer, &centre, &[(0, multiplier)]) else {
                    continue;
                };
                for x in std::iter::repeat_with(&mut draw).take(20) {
                    let values = tangent.values(&x);
                    let [g, f] = [0, 1].map(|row| values[tangent.tape.constraints[row].cell]);
                    if !g.is_empty() && !f.is_empty() && g.hi() <= 0.0 {
                        let rise = |v: usize| plane.parabolas[v].least(x[v] - centre[v]);
                        let least = Interval::point(plane.constant.lo()) + rise(0) + rise(1);
                        assert!(least.lo() <= f.hi(), "seed {seed}");
                        checked += 1;
                    }
                }
            }
        }
        assert!(checked > 2000, "{checked}");
    }
}
