//! A dense dual simplex for small programs in which every variable and every row is bounded.
//!
//! With all variables bounded, any basis is dual feasible for any objective, so each objective
//! starts from the basis that the last one left and takes a few pivots. Its bound is then rebuilt
//! from the multipliers and the original rows, as Neumaier and Shcherbina do.
//!
//! Everything is `#[inline(always)]`, to be compiled with the caller's vector instructions.

use super::dense::add_multiple;
use crate::region::Refuted;
use crate::tuning::algebra::linear::{PIVOT, TOLERANCE};
use icp_interval::Rounded;
use icp_program::VecExt;

const LANES: usize = 8;

type Block = [f64; LANES];

/// Variables are numbered with the columns first, and then one for the value of each row.
#[derive(Clone, Default)]
pub(crate) struct Simplex {
    columns: usize,
    /// The number of blocks in a row.
    stride: usize,
    original: Vec<Block>,
    /// For each row, a bound on the sum of its absolute values and its bounds.
    magnitudes: Vec<f64>,
    /// Each basic variable in terms of the others, and then the objective likewise.
    tableau: Vec<Block>,
    bounds: Vec<[f64; 2]>,
    basic: Vec<usize>,
    basic_values: Vec<f64>,
    nonbasic: Vec<usize>,
    /// For each column of the tableau, the bounds of its nonbasic variable, and the one that it is at.
    lower: Vec<Block>,
    upper: Vec<Block>,
    values: Vec<Block>,
    scratch: Vec<Block>,
    /// The number of multiply-adds on whole blocks so far.
    pub(crate) work: u64,
}

#[inline(always)]
fn dot(a: &[Block], b: &[Block]) -> f64 {
    let mut sum = [0.0; LANES];
    for (a, b) in a.iter().zip(b) {
        for lane in 0..LANES {
            sum[lane] += a[lane] * b[lane];
        }
    }
    ((sum[0] + sum[4]) + (sum[2] + sum[6])) + ((sum[1] + sum[5]) + (sum[3] + sum[7]))
}

impl Simplex {
    /// Starts a program with no rows, and with each column in [−1, 1].
    #[inline(always)]
    pub(crate) fn reset(&mut self, columns: usize) {
        (self.columns, self.stride) = (columns, columns.div_ceil(LANES));
        self.original.clear();
        self.magnitudes.clear();
        self.bounds.refill(columns, [-1.0, 1.0]);
    }

    /// Adds `|row·x − centre| <= radius`. All must be finite, and near 1 in size.
    #[inline(always)]
    pub(crate) fn add_row(&mut self, row: &[f64], centre: f64, radius: f64) {
        let start = self.original.len();
        self.original.resize(start + self.stride, [0.0; LANES]);
        self.original[start..].as_flattened_mut()[..row.len()].copy_from_slice(row);
        self.bounds.push(Rounded::exact(centre).bounds(Rounded::exact(radius)));
        self.magnitudes.push(row.iter().fold(centre.abs() + radius, |sum, x| sum + x.abs()));
    }

    /// Prepares the first basis. It must be called after the last row is added.
    #[inline(always)]
    pub(crate) fn start(&mut self) {
        self.tableau.clone_from(&self.original);
        self.tableau.resize(self.original.len() + self.stride, [0.0; LANES]);
        self.nonbasic.assign(0..self.columns);
        self.basic.assign(self.columns..self.bounds.len());
        self.basic_values.resize(self.basic.len(), 0.0);
        self.scratch.refill(self.stride, [0.0; LANES]);
        for (blocks, value) in
            [(&mut self.lower, -1.0), (&mut self.upper, 1.0), (&mut self.values, -1.0)]
        {
            blocks.refill(self.stride, [0.0; LANES]);
            blocks.as_flattened_mut()[..self.columns].fill(value);
        }
    }

    /// Bounds that hold for every feasible point.
    #[inline(always)]
    pub(crate) fn bounds(&self, column: usize) -> [f64; 2] {
        self.bounds[column]
    }

    /// Each variable with its value at the last optimum.
    #[inline(always)]
    pub(crate) fn point(&self) -> impl Iterator<Item = (usize, f64)> {
        let nonbasic = self.nonbasic.iter().zip(self.values.as_flattened());
        let all = nonbasic.chain(self.basic.iter().zip(&self.basic_values));
        all.map(|(&variable, &value)| (variable, value))
    }

    #[inline(always)]
    fn row(&self, row: usize) -> &[Block] {
        &self.tableau[row * self.stride..][..self.stride]
    }

    /// Tightens a column's lower bound (`side` 0) or upper bound (1). Returns whether an optimum
    /// was reached.
    #[inline(always)]
    pub(crate) fn tighten(&mut self, column: usize, side: usize) -> Result<bool, Refuted> {
        let (rows, stride, sign) = (self.basic.len(), self.stride, [1.0, -1.0][side]);
        let (constraints, objective) = self.tableau.split_at_mut(rows * stride);
        objective.fill([0.0; LANES]);
        if let Some(row) = self.basic.iter().position(|&variable| variable == column) {
            add_multiple(objective, sign, &constraints[row * stride..][..stride]);
        } else if let Some(place) = self.nonbasic.iter().position(|&variable| variable == column) {
            objective.as_flattened_mut()[place] = sign;
        }

        let mut optimal = false;
        for _ in 0..2 * rows + 8 {
            self.work += (2 * (rows + 4) * (stride + 1)) as u64;
            self.place_nonbasic();
            let Some((row, shortfall)) = self.most_violated() else {
                optimal = true;
                break;
            };
            match self.entering(row, shortfall) {
                Some(place) => self.pivot(row, place, shortfall),
                None if self.refutes(row, shortfall) => return Err(Refuted),
                None => break,
            }
        }

        if dot(self.row(rows), &self.values) > sign * self.bounds[column][side] + TOLERANCE {
            let least = self.certify(rows, 1.0, column, sign);
            if least > sign * self.bounds[column][1 - side] {
                return Err(Refuted);
            }
            if least > sign * self.bounds[column][side] {
                self.bounds[column][side] = sign * least;
                if let Some(place) = self.nonbasic.iter().position(|&variable| variable == column) {
                    self.set_nonbasic(place, self.bounds[column], side);
                }
            }
        }
        Ok(optimal)
    }

    /// Gives a column of the tableau these bounds, and puts its variable at one of them.
    #[inline(always)]
    fn set_nonbasic(&mut self, place: usize, bounds: [f64; 2], side: usize) {
        self.lower.as_flattened_mut()[place] = bounds[0];
        self.upper.as_flattened_mut()[place] = bounds[1];
        self.values.as_flattened_mut()[place] = bounds[side];
    }

    /// Puts each nonbasic variable at the bound that the objective prefers.
    #[inline(always)]
    fn place_nonbasic(&mut self) {
        let objective = &self.tableau[self.basic.len() * self.stride..];
        for (((values, cost), lower), upper) in
            self.values.iter_mut().zip(objective).zip(&self.lower).zip(&self.upper)
        {
            let (mut block, cost, lower, upper) = (*values, *cost, *lower, *upper);
            for lane in 0..LANES {
                block[lane] = if cost[lane] > 1e-12 { lower[lane] } else { block[lane] };
                block[lane] = if cost[lane] < -1e-12 { upper[lane] } else { block[lane] };
            }
            *values = block;
        }
    }

    /// The row farthest outside its bounds, and what must be added to bring it back.
    #[inline(always)]
    fn most_violated(&mut self) -> Option<(usize, f64)> {
        let (mut worst, mut worst_row) = (0.0_f64, 0);
        for (row, entries) in
            self.tableau.chunks_exact(self.stride).take(self.basic.len()).enumerate()
        {
            let (value, [lower, upper]) =
                (dot(entries, &self.values), self.bounds[self.basic[row]]);
            self.basic_values[row] = value;
            let nearest = if value < lower { lower } else { value };
            let shortfall = if nearest > upper { upper } else { nearest } - value;
            (worst, worst_row) = std::hint::select_unpredictable(
                shortfall.abs() > worst.abs(),
                (shortfall, row),
                (worst, worst_row),
            );
        }
        (worst.abs() > TOLERANCE).then_some((worst_row, worst))
    }

    /// The long-step ratio test: moves the cheapest variables to their other bounds until one can
    /// make up the rest of the shortfall.
    #[inline(always)]
    fn entering(&mut self, row: usize, shortfall: f64) -> Option<usize> {
        let entries = &self.tableau[row * self.stride..][..self.stride];
        let objective = &self.tableau[self.basic.len() * self.stride..];
        let (sign, negligible) = (shortfall.signum(), 1e-9 * shortfall.abs());
        for (block, ratios) in self.scratch.iter_mut().enumerate() {
            let (entry, cost, value) = (entries[block], objective[block], self.values[block]);
            let (lower, upper) = (self.lower[block], self.upper[block]);
            let mut found = [0.0; LANES];
            for lane in 0..LANES {
                let help = sign * entry[lane] * (lower[lane] + upper[lane] - 2.0 * value[lane]);
                // Among variables that cost nothing, the offset prefers the largest pivot.
                let ratio = (cost[lane].abs() + 1e-11) / entry[lane].abs();
                let helps = (help > negligible) & (entry[lane].abs() > PIVOT);
                found[lane] = if helps { ratio } else { f64::INFINITY };
            }
            *ratios = found;
        }
        let mut remaining = shortfall.abs();
        loop {
            // A positive float orders as its bits do, so the place can ride in the lowest ones.
            let keys = self.scratch.as_flattened().iter().enumerate();
            let key =
                keys.map(|(place, ratio)| ratio.to_bits() & !0xf_ffff | place as u64).min()?;
            if key >= f64::INFINITY.to_bits() {
                return None;
            }
            let place = (key & 0xf_ffff) as usize;
            let (lower, upper) =
                (self.lower.as_flattened()[place], self.upper.as_flattened()[place]);
            remaining -= entries.as_flattened()[place].abs() * (upper - lower);
            if remaining <= 0.0 {
                return Some(place);
            }
            let value = &mut self.values.as_flattened_mut()[place];
            *value = if *value == lower { upper } else { lower };
            self.scratch.as_flattened_mut()[place] = f64::INFINITY;
        }
    }

    /// Exchanges the basic variable of `row` with the nonbasic one at `place`.
    #[inline(always)]
    fn pivot(&mut self, row: usize, place: usize, shortfall: f64) {
        let entries = &self.tableau[row * self.stride..][..self.stride];
        let reciprocal = entries.as_flattened()[place].recip();
        self.scratch.fill([0.0; LANES]);
        add_multiple(&mut self.scratch, -reciprocal, entries);
        // One less, so that adding a multiple also replaces the entry in the pivot's column.
        self.scratch.as_flattened_mut()[place] = reciprocal - 1.0;
        for entries in self.tableau.chunks_exact_mut(self.stride) {
            let factor = entries.as_flattened()[place];
            if factor != 0.0 {
                add_multiple(entries, factor, &self.scratch);
            }
        }
        self.scratch.as_flattened_mut()[place] = reciprocal;
        self.tableau[row * self.stride..][..self.stride].copy_from_slice(&self.scratch);
        std::mem::swap(&mut self.basic[row], &mut self.nonbasic[place]);
        self.set_nonbasic(place, self.bounds[self.nonbasic[place]], usize::from(shortfall < 0.0));
    }

    /// Whether the violation of `row` is certain.
    #[inline(always)]
    fn refutes(&mut self, row: usize, shortfall: f64) -> bool {
        let (variable, sign) = (self.basic[row], -shortfall.signum());
        self.certify(row, sign, variable, sign)
            > sign * self.bounds[variable][usize::from(sign > 0.0)]
    }

    /// A rigorous lower bound on `sign · variable`, with multipliers from `scale · tableau[row]`.
    ///
    /// For any multipliers `y`, the objective `c·x` equals `y·(A·x) + (c − yA)·x`, and both parts
    /// are bounded. Each row enters the sum as a linear form in `x`, so that the sum's error covers
    /// the rounding of `c − yA`.
    #[inline(always)]
    fn certify(&mut self, row: usize, scale: f64, variable: usize, sign: f64) -> f64 {
        let (columns, stride) = (self.columns, self.stride);
        self.scratch.fill([0.0; LANES]);
        let mut least = Rounded::form(0.0, 1.0);
        match variable.checked_sub(columns) {
            None => self.scratch.as_flattened_mut()[variable] = sign,
            Some(own) => {
                add_multiple(&mut self.scratch, sign, &self.original[own * stride..][..stride]);
                least = Rounded::form(0.0, self.magnitudes[own]);
            }
        }
        let entries = self.tableau[row * stride..].as_flattened();
        for (&nonbasic, &entry) in self.nonbasic.iter().zip(entries) {
            let Some(original) = nonbasic.checked_sub(columns) else { continue };
            let (multiplier, [lower, upper]) = (scale * entry, self.bounds[nonbasic]);
            let line = &self.original[original * stride..][..stride];
            add_multiple(&mut self.scratch, -multiplier, line);
            let bound = if multiplier > 0.0 { lower } else { upper };
            let form = Rounded::form(bound, self.magnitudes[original]);
            least = Rounded::exact(multiplier).mul_add(form, least);
        }
        let costs = self.scratch.as_flattened();
        for (&cost, &[lower, upper]) in costs.iter().zip(&self.bounds[..columns]) {
            let bound = if cost > 0.0 { lower } else { upper };
            least = Rounded::exact(cost).mul_add(Rounded::exact(bound), least);
        }
        // Anything that is not finite makes this NaN or −∞, which fails every test of it.
        least.lower()
    }
}
