//! Bounds each variable by the combination of the rows that least squares suggests.
//!
//! Take the rows `A·ε = b ± e` as noisy measurements, and the box as the prior. The best linear
//! estimate of `ε[k]` combines them by `(A·Aᵀ + diag e²)⁻¹` times column `k`. On a wide box that is
//! close to what a linear program would choose, and on a narrow one it is Newton's inverse. The
//! matrix is positive definite, so it needs no pivots, and all the lanes take the same steps.
//!
//! Any multipliers are sound, and the spreads have room for the rounding of their combination.

use super::rows::{Pattern, Rows};
use crate::tuning::contraction::sieve::{LEAST_VARIANCE, VARIANCE};
use icp_interval::{Lanes, Real, Reals, Rounded};

/// A combination with a larger spread may have overflowed, and a smaller coefficient isolates nothing.
const LARGEST_SPREAD: f64 = 1e100;
const LEAST_COEFFICIENT: f64 = 1e-100;

/// This many combinations are found side by side, so that none waits for its own last step.
const BLOCK: usize = 4;

type Block<L> = [Reals<L>; BLOCK];

pub(super) struct Estimator<L: Lanes> {
    /// `L` of `L·D·Lᵀ`, row by row, negated and without its diagonal.
    factor: Vec<Reals<L>>,
    /// The reciprocals of `D`.
    pivots: Vec<Reals<L>>,
    /// For each row, its multipliers in the combinations.
    multipliers: Vec<Block<L>>,
    /// For each unknown, its coefficients in the combinations.
    coefficients: Vec<Block<L>>,
    /// For each unknown, the middle and the radius of what is left of [−1, 1].
    pub(super) positions: Vec<[Reals<L>; 2]>,
    /// For each row, the sum of the sizes of its multipliers: how much its spread widens the box.
    pub(super) influences: Vec<Reals<L>>,
}

/// Where a row of the factor starts.
#[inline(always)]
fn triangle(row: usize) -> usize {
    row * row.wrapping_sub(1) / 2
}

impl<L: Lanes> Estimator<L> {
    #[inline(always)]
    pub(super) fn new(pattern: &Pattern) -> Self {
        let (rows, zero) = (pattern.roots.len(), Reals::all(0.0));
        Self {
            factor: vec![zero; triangle(rows)],
            pivots: vec![zero; rows],
            multipliers: vec![[zero; BLOCK]; rows],
            coefficients: vec![[zero; BLOCK]; pattern.columns.count],
            positions: vec![[zero; 2]; pattern.columns.count],
            influences: vec![zero; rows],
        }
    }

    /// Narrows the positions of the first `variables` unknowns. Returns the lanes with no solution.
    #[inline(always)]
    pub(super) fn estimate(&mut self, pattern: &Pattern, rows: &Rows<L>, variables: usize) -> u8 {
        self.factorise(pattern, rows);
        self.positions.fill([Reals::all(0.0), Reals::all(1.0)]);
        self.influences.fill(Reals::all(0.0));
        let mut refuted = 0;
        // After the variables comes the combination for the sides, which best shows a contradiction.
        for first in (0..=variables).step_by(BLOCK) {
            let targets = BLOCK.min(variables - first);
            let [sides, spreads] = self.combine(pattern, rows, first, targets);
            for at in 0..BLOCK.min(targets + 1) {
                let variable = (at < targets).then_some(first + at);
                refuted |= self.isolate(variable, at, sides[at], spreads[at]);
            }
        }
        refuted
    }

    #[inline(always)]
    fn factorise(&mut self, pattern: &Pattern, rows: &Rows<L>) {
        let least = Reals::all(LEAST_VARIANCE);
        // A row of `L·D`.
        let scaled = &mut self.influences[..];
        for (row, &spread) in rows.spreads.iter().enumerate() {
            let (columns, own) =
                (&pattern.entries[row], &rows.entries[row * pattern.columns.count..]);
            let mut diagonal = (spread * VARIANCE).mul_add(spread, least);
            for &column in columns {
                diagonal = own[column].mul_add(own[column], diagonal);
            }
            let (above, line) = self.factor.split_at_mut(triangle(row));
            for (other, entries) in
                rows.entries.chunks_exact(pattern.columns.count).take(row).enumerate()
            {
                let mut entry = Reals::all(0.0);
                for &column in columns {
                    entry = own[column].mul_add(entries[column], entry);
                }
                for (earlier, factor) in scaled[..other].iter().zip(&above[triangle(other)..]) {
                    entry = earlier.mul_add(*factor, entry);
                }
                scaled[other] = entry;
                line[other] = -entry * self.pivots[other];
                diagonal = line[other].mul_add(entry, diagonal);
            }
            self.pivots[row] = Reals::all(1.0) / diagonal.max(least);
        }
    }

    /// Combines the rows for `targets` variables from the `first` on, and for the sides in the rest
    /// of the block. Returns the sides and the spreads of the combinations.
    #[inline(always)]
    fn combine(
        &mut self,
        pattern: &Pattern,
        rows: &Rows<L>,
        first: usize,
        targets: usize,
    ) -> [Block<L>; 2] {
        let (zeros, count) = ([Reals::all(0.0); BLOCK], rows.sides.len());
        let multipliers = &mut self.multipliers[..count];
        for (row, entries) in rows.entries.chunks_exact(pattern.columns.count).enumerate() {
            let mut block = [rows.sides[row]; BLOCK];
            for (at, entry) in block.iter_mut().enumerate() {
                if at < targets {
                    *entry = entries[first + at];
                }
            }
            for (earlier, &factor) in multipliers[..row].iter().zip(&self.factor[triangle(row)..]) {
                add_multiple(&mut block, factor, earlier);
            }
            multipliers[row] = block;
        }
        self.coefficients.fill(zeros);
        let [mut sides, mut spreads] = [zeros; 2];
        for (row, entries) in rows.entries.chunks_exact(pattern.columns.count).enumerate().rev() {
            let mut block = zeros;
            add_multiple(&mut block, self.pivots[row], &multipliers[row]);
            for later in (row + 1..count).rev() {
                add_multiple(&mut block, self.factor[triangle(later) + row], &multipliers[later]);
            }
            multipliers[row] = block;
            add_multiple(&mut sides, rows.sides[row], &block);
            for &column in &pattern.entries[row] {
                add_multiple(&mut self.coefficients[column], entries[column], &block);
            }
            for at in 0..BLOCK {
                spreads[at] = block[at].abs().mul_add(rows.spreads[row], spreads[at]);
                if at < targets {
                    self.influences[row] = self.influences[row] + block[at].abs();
                }
            }
        }
        [sides, spreads]
    }

    /// Solves combination `at` for the variable, with the other unknowns anywhere in their positions.
    /// Returns the lanes in which it cannot hold.
    #[inline(always)]
    fn isolate(
        &mut self,
        variable: Option<usize>,
        at: usize,
        mut side: Reals<L>,
        mut spread: Reals<L>,
    ) -> u8 {
        let zero = Reals::all(0.0);
        let own = match variable {
            Some(variable) => std::mem::replace(&mut self.coefficients[variable][at], zero),
            None => zero,
        };
        for (coefficients, &[middle, radius]) in self.coefficients.iter().zip(&self.positions) {
            side = (-coefficients[at]).mul_add(middle, side);
            spread = coefficients[at].abs().mul_add(radius, spread);
        }
        isolate(variable.map(|variable| (own, &mut self.positions[variable])), side, spread)
    }
}

/// Solves `|coefficient·ε − side| <= spread` for the position of an unknown, or without one, tests
/// `|side| <= spread`. Returns the lanes in which it cannot hold.
#[inline(always)]
pub(crate) fn isolate<L: Lanes>(
    unknown: Option<(Reals<L>, &mut [Reals<L>; 2])>,
    side: Reals<L>,
    spread: Reals<L>,
) -> u8 {
    // The rows left room for every rounding here but underflow.
    let (spread, one) = (Rounded::positive(spread, 0).upper(), Reals::all(1.0));
    let finite = spread.lt(Reals::all(LARGEST_SPREAD));
    let Some((own, position)) = unknown else { return finite.and(spread.lt(side.abs())).bits() };
    let (isolates, reciprocal) = (finite.and(Reals::all(LEAST_COEFFICIENT).lt(own)), one / own);
    let lo = isolates.select((side - spread) * reciprocal, -one).max(-one);
    let hi = isolates.select((side + spread) * reciprocal, one).min(one);
    *position = [(lo + hi) * 0.5, (hi - lo) * 0.5];
    hi.lt(lo).bits()
}

/// The part of `x` at a position in its ball. The ends are NaN for a variable too large to have one, and
/// then give way.
#[inline(always)]
pub(crate) fn placed<L: Lanes>(x: L, ball: [Reals<L>; 2], [middle, radius]: [Reals<L>; 2]) -> L {
    let (scale, [lo, hi]) = (Rounded::positive(ball[1], 0), Reals::bounds(x));
    let middle = Rounded::nearest(middle).mul_add(scale, Rounded::exact(ball[0]));
    let [below, above] = middle.bounds(Rounded::nearest(radius) * scale);
    below.max(lo).up_to(above.min(hi))
}

#[inline(always)]
fn add_multiple<L: Lanes>(sum: &mut Block<L>, factor: Reals<L>, block: &Block<L>) {
    for at in 0..BLOCK {
        sum[at] = factor.mul_add(block[at], sum[at]);
    }
}
