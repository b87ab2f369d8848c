//! Bounds the objective by a tangent plane of the Lagrangian, where the rules of composition show that
//! convex.
//!
//! It needs no matrix, and so serves a block of any size. At the minimiser of the relaxation the bound is
//! the minimum itself, and the plane's slopes are the reduced costs, which narrow the variables.

use super::quadratic::{Parabola, Separated};
use super::{Anchor, narrow};
use crate::bound::Block;
use crate::bound::convexity::{self, UNKNOWN};
use crate::region::{Refuted, Region};
use icp_interval::{Interval, IntervalExt, MAX_INPUTS, Regularity};
use icp_program::{Network, Node, Relation};
use std::sync::Arc;

/// The first-order lower bound on one block's objective.
pub struct Tangent {
    block: Arc<Block>,
    flat: Arc<Network>,
}

impl Tangent {
    /// Prepares for a block, or returns `None` unless its relaxation seems convex on the box `x`. A curved
    /// equation passes, since one side of it is convex, and that is usually the one that binds.
    pub fn new(block: &Arc<Block>, x: &[Interval]) -> Option<Self> {
        let this =
            Self { block: Arc::clone(block), flat: Arc::clone(&block.flat()?.instance.network) };
        let forms = convexity::of(&this.flat, &this.values(x));
        let suits = |row: usize| match forms[this.flat.constraints[row].cell].curvature {
            own if row < block.objective() && this.is_equation(row) => own != UNKNOWN,
            own => own.convex,
        };
        (0..=block.objective()).all(suits).then_some(this)
    }

    fn is_equation(&self, row: usize) -> bool {
        self.flat.constraints[row].relation == Relation::Equal
    }

    fn values(&self, x: &[Interval]) -> Vec<Interval> {
        self.flat.values(&[&x[..self.block.level()], &[Interval::ZERO]].concat(), &[])
    }

    /// Narrows the region by the plane at the anchor. No feasible point has a level below that plane.
    pub fn bound(&self, region: &mut Region, anchor: &Anchor) -> Result<(), Refuted> {
        let x = region.intervals();
        let centre = Vec::from_iter(anchor.within(&x[..self.block.level()]));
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
        let (block, flat) = (&*self.block, &*self.flat);
        centre.iter().all(|own| own.is_bounded() && !own.is_empty()).then_some(())?;
        let (ranges, values) = (self.values(x), self.values(centre));
        let forms = convexity::of(flat, &ranges);
        // Each cell's factor as an addend of the Lagrangian, and its slope inside the curved addends.
        let [mut weights, mut slopes] = [(); 2].map(|()| vec![Interval::ZERO; values.len()]);
        weights[flat.constraints[block.objective()].cell] = Interval::ONE;
        let signs = &block.flat()?.signs;
        for (row, y) in multipliers.iter().map(|&(row, y)| (row, y * signs[row])) {
            // An inequality bounds the objective only with a positive multiplier.
            if row < block.objective() && y.is_finite() && (self.is_equation(row) || y > 0.0) {
                weights[flat.constraints[row].cell] += Interval::point(y);
            }
        }
        let mut has_slope = Vec::from_iter(values.iter().map(|value| !value.is_empty()));
        for cell in flat.first_varying..values.len() {
            has_slope[cell] &= flat.regularity(cell, &values) >= Regularity::Lipschitz
                && flat.node(cell).inputs().all(|input| has_slope[input]);
        }
        let (mut constant, mut partials) = (Interval::ZERO, [Interval::ZERO; MAX_INPUTS]);
        for cell in (0..values.len()).rev() {
            let weight = weights[cell];
            if cell < flat.first_varying {
                constant += weight * values[cell];
                continue;
            }
            let node = flat.node(cell);
            if let Node::Sum(sum) = node {
                constant += weight * sum.constant;
                node.chain(&partials, |_| Some(weight), |input, share| weights[input] += share);
            } else if weight != Interval::ZERO {
                // An addend that has no tangent below it counts with its whole range.
                let is_convex = has_slope[cell] && forms[cell].curvature.times(weight).convex;
                constant += weight * if is_convex { values[cell] } else { ranges[cell] };
                slopes[cell] += if is_convex { weight } else { Interval::ZERO };
            }
            let slope = slopes[cell];
            if slope != Interval::ZERO {
                node.differentiate(&values, &mut partials);
                let factor = |input: usize| flat.varies(input).then_some(slope);
                node.chain(&partials, factor, |input, share| slopes[input] += share);
            }
        }
        let slopes = Vec::from_iter((0..block.level()).map(|v| weights[v] + slopes[v]));
        let is_finite = slopes.iter().all(|slope| slope.is_bounded());
        let parabolas = slopes.into_iter().map(Parabola::straight).collect();
        let plane = Separated { constant, parabolas, is_convex: true };
        (is_finite && constant.lo().is_finite()).then_some(plane)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::bound::take_apart;
    use crate::testing::goal;
    use fastrand::Rng;

    const FUNCTIONS: [&str; 33] = [
        "A^0.4*B^0.5",
        "A^0.7*B^0.6",
        "A^(-0.5)/B",
        "tanh(A)",
        "cos(A/4)",
        "(x^2 - x*y + y^2 + A)",
        "(x^2 - 3*x*y + y^2 + A)",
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
                    let values = block.network().values(&[x[0], x[1], Interval::ZERO], &[]);
                    let [g, f] = [0, 1].map(|row| values[block.network().constraints[row].cell]);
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
