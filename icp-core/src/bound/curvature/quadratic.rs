//! Bounds a quadratic with interval coefficients from below, by a sum of parabolas in one variable each.
//!
//! For any matrix `L` and vector `y`, `|Lᵀd|² >= 2·y·Lᵀd − |y|²`. Floats choose `L` so that `L·Lᵀ` is
//! nearly the quadratic's matrix, and `y` so that this is tight at the minimum. Intervals then bound
//! what is left of the matrix by its diagonal. So a poor choice weakens the bound, but cannot break it.

use crate::linear::cholesky::{self, dot};
use crate::tuning::proof::curvature::{
    AT_END, PASSES, PRESSED, ROUNDING, SHIFT_RATIO, SHIFTS, STEEPNESS, TINY,
};
use icp_interval::{Interval, IntervalExt};

/// The entries of a vector that may not be zero, each with its index.
pub(super) type Entries = [(usize, Interval)];

/// A symmetric interval matrix. It stores its lower triangle, row by row with room for the upper.
#[derive(Clone)]
pub(super) struct Symmetric {
    size: usize,
    entries: Vec<Interval>,
}

impl Symmetric {
    pub(super) fn zero(size: usize) -> Self {
        Self { size, entries: vec![Interval::ZERO; size * size] }
    }

    fn place(&self, i: usize, j: usize) -> usize {
        i.max(j) * self.size + i.min(j)
    }

    pub(super) fn at(&self, i: usize, j: usize) -> Interval {
        self.entries[self.place(i, j)]
    }

    /// For each row, once the variables are scaled: its diagonal entry, and the size of the others.
    pub(super) fn discs(&self, scales: &[f64]) -> Vec<(f64, f64)> {
        let scaled = |i: usize, j: usize, entry: f64| {
            if scales[i] * scales[j] > 0.0 { entry * scales[i] * scales[j] } else { 0.0 }
        };
        let size = |i: usize, j: usize| scaled(i, j, self.at(i, j).mid().abs());
        let others = |i: usize| (0..self.size).filter(|&j| j != i).map(|j| size(i, j)).sum();
        (0..self.size).map(|i| (scaled(i, i, self.at(i, i).lo()), others(i))).collect()
    }

    /// Adds `weight·v·vᵀ`. The indices of `v` ascend.
    pub(super) fn add_square(&mut self, weight: f64, v: &Entries) {
        for (count, &(i, a)) in v.iter().enumerate() {
            let (row, scaled) = (&mut self.entries[i * self.size..], a * weight);
            v[..count].iter().for_each(|&(j, b)| row[j] += scaled * b);
            row[i] += a.sqr() * weight;
        }
    }

    /// Adds `weight·(u·vᵀ + v·uᵀ)`.
    pub(super) fn add_product(&mut self, weight: Interval, u: &Entries, v: &Entries) {
        for &(i, a) in u.iter().filter(|_| weight != Interval::ZERO) {
            let scaled = a * weight;
            for &(j, b) in v {
                let place = self.place(i, j);
                self.entries[place] += if i == j { scaled * b * 2.0 } else { scaled * b };
            }
        }
    }
}

/// `constant + gradient·d + dᵀ·matrix·d / 2`, for `d` in `offsets`.
#[derive(Clone)]
pub(super) struct Quadratic {
    pub(super) constant: Interval,
    pub(super) gradient: Vec<Interval>,
    pub(super) matrix: Symmetric,
    /// For each variable, a shift of the scaled diagonal that would make the midpoint convex.
    pub(super) deficits: Vec<f64>,
    pub(super) offsets: Vec<Interval>,
}

/// `slope·d + bend·d²/2`.
#[derive(Clone, Copy)]
pub(super) struct Parabola {
    slope: Interval,
    bend: f64,
}

impl Parabola {
    pub(super) fn straight(slope: Interval) -> Self {
        Self { slope, bend: 0.0 }
    }

    fn at(self, d: Interval) -> Interval {
        d * (self.slope + d * self.bend * 0.5)
    }

    /// A lower bound over `range`.
    pub(super) fn least(self, range: Interval) -> f64 {
        let least = if self.bend > 0.0 {
            let vertex = -self.slope / self.bend;
            ((range - vertex).sqr() - vertex.sqr()) * self.bend * 0.5
        } else if range.is_bounded() {
            self.at(range.lo().into()).hull(self.at(range.hi().into()))
        } else {
            Interval::ENTIRE
        };
        least.lo().max(self.at(range).lo())
    }

    /// Encloses the points of `range` where it may be at most `ceiling`.
    pub(super) fn under(self, ceiling: f64, range: Interval) -> Interval {
        let ceiling = Interval::new(f64::NEG_INFINITY, ceiling);
        let mut range = (ceiling - range.sqr() * self.bend * 0.5).mul_rev(self.slope, range);
        if self.bend > 0.0 {
            let vertex = -self.slope / self.bend;
            let reach = (ceiling * 2.0 / self.bend + vertex.sqr()).sqrt();
            range = range.intersection(vertex + reach.hull(-reach));
        }
        range
    }
}

/// A constant plus one parabola for each variable, which is nowhere above the quadratic.
pub(super) struct Separated {
    pub(super) constant: Interval,
    pub(super) parabolas: Vec<Parabola>,
    /// Whether the matrix needed no shift that costs anything.
    pub(super) is_convex: bool,
}

/// A quadratic in floats, in variables that are divided by their scales.
struct Model {
    size: usize,
    /// The full matrix of midpoints, with each row's radii taken off its diagonal entry.
    matrix: Vec<f64>,
    gradient: Vec<f64>,
    ranges: Vec<Interval>,
    /// For each variable, the shift of the diagonal that costs nothing.
    free: Vec<f64>,
    /// For each variable, a further shift that is surely enough to make the matrix definite.
    deficits: Vec<f64>,
    factor: Vec<f64>,
}

impl Model {
    fn diagonal(&self, i: usize) -> f64 {
        self.matrix[i * self.size + i]
    }

    /// Factors the matrix, less a `share` of its diagonal and plus `shift` times the deficits. Returns
    /// what is left out.
    fn factor(&mut self, share: f64, shift: f64) -> Option<Vec<f64>> {
        let added = |i: usize| shift * self.deficits[i] + self.free[i] + TINY;
        let left_out = |i: usize| share * self.diagonal(i).abs() - added(i);
        let bends = Vec::from_iter((0..self.size).map(left_out));
        self.factor.clone_from(&self.matrix);
        (0..self.size).for_each(|i| self.factor[i * self.size + i] -= bends[i]);
        cholesky::factor(&mut self.factor, self.size).then_some(bends)
    }

    /// The steepest parabolas that leave a factor, and whether it is convex. No shift that would
    /// lose all the `stake` is tried.
    fn best_factor(&mut self, stake: f64) -> Option<(Vec<f64>, bool)> {
        let rounding = -ROUNDING * (self.size + 4) as f64;
        if self.factor(rounding, 0.0).is_some() {
            let mut shares = STEEPNESS.into_iter().chain([rounding]);
            return shares.find_map(|share| self.factor(share, 0.0)).map(|bends| (bends, true));
        }
        let widest = (2.0 * stake / self.deficits.iter().sum::<f64>()).min(1.0);
        let shifts = std::iter::successors(Some(widest), |shift| Some(shift * SHIFT_RATIO));
        let least =
            shifts.take(SHIFTS).take_while(|&s| self.factor(rounding, s).is_some()).last()?;
        Some((self.factor(rounding, least)?, false))
    }

    /// Nearly the minimiser, once each concave parabola is replaced by its chord.
    fn minimiser(&self, bends: &[f64]) -> Vec<f64> {
        let (mut matrix, mut gradient) = (self.matrix.clone(), self.gradient.clone());
        for (i, &bend) in bends.iter().enumerate().filter(|&(_, &bend)| bend < 0.0) {
            matrix[i * self.size + i] -= bend;
            gradient[i] += bend * self.ranges[i].mid();
        }
        let rows = || matrix.chunks_exact(self.size).enumerate();
        let clamp = |i: usize, d: f64| d.clamp(self.ranges[i].lo(), self.ranges[i].hi());
        let mut d = Vec::from_iter(gradient.iter().map(|slope| -slope));
        let solved = cholesky::solve(&matrix, 0.0, &mut d, &mut Vec::new());
        d.iter_mut().enumerate().for_each(|(i, d)| *d = clamp(i, *d));
        let value: f64 = rows().map(|(i, row)| d[i] * (gradient[i] + 0.5 * dot(row, &d))).sum();
        if !(solved && value < 0.0) {
            d.fill(0.0);
        }
        for (i, row) in (0..PASSES).flat_map(|_| rows()) {
            d[i] = clamp(i, d[i] - (gradient[i] + dot(row, &d)) / row[i]);
        }
        d
    }
}

impl Quadratic {
    /// Bounds the quadratic from below by parabolas, unless that would lose more than `stake`. A
    /// variable's scale must be zero exactly if its offset is.
    pub(super) fn separate(&self, scales: &[f64], stake: f64) -> Option<Separated> {
        let moving = Vec::from_iter((0..scales.len()).filter(|&v| scales[v] > 0.0));
        let (size, mut scaled) = (moving.len(), Symmetric::zero(moving.len()));
        for (i, &v) in moving.iter().enumerate() {
            for (j, &w) in moving[..=i].iter().enumerate() {
                scaled.entries[i * size + j] = self.matrix.at(v, w) * scales[v] * scales[w];
            }
            // Only the least value of a diagonal entry matters.
            scaled.entries[i * size + i] = scaled.at(i, i).lo().into();
        }
        let gradient = Vec::from_iter(moving.iter().map(|&v| self.gradient[v] * scales[v]));
        if size == 0 || !scaled.entries.iter().chain(&gradient).all(|x| x.is_bounded()) {
            return None;
        }
        let ranges = moving.iter().map(|&v| self.offsets[v] / scales[v]).collect();
        let deficits = moving.iter().map(|&v| self.deficits[v]).collect();
        let mut model = scaled.model(&gradient, ranges, deficits);
        let (bends, is_convex) = model.best_factor(stake)?;
        let d = model.minimiser(&bends);

        let row = |i: usize| &model.factor[i * size..][..=i];
        let y = Vec::from_iter((0..size).map(|k| (k..size).map(|i| row(i)[k] * d[i]).sum::<f64>()));
        // Most entries of a factor are zero, and a product with zero takes the kernel's slow path.
        let dot = |a: &[f64], b: &[f64]| {
            let pairs = a.iter().zip(b).filter(|&(&a, &b)| a != 0.0 && b != 0.0);
            pairs.fold(Interval::ZERO, |sum, (&a, &b)| sum + Interval::point(a) * b)
        };
        // 2·|dᵢ·dⱼ| <= dᵢ² + dⱼ², so an entry off the diagonal comes off two on it.
        let mut left = vec![Interval::ZERO; size];
        for i in 0..size {
            left[i] += scaled.at(i, i) - dot(row(i), row(i));
            for j in 0..i {
                let off = (scaled.at(i, j) - dot(row(i), row(j))).abs();
                left[i] -= off;
                left[j] -= off;
            }
        }
        let mut parabolas = vec![Parabola { slope: Interval::ZERO, bend: 0.0 }; scales.len()];
        for (i, &v) in moving.iter().enumerate() {
            let slope = (gradient[i] + dot(row(i), &y)) / scales[v];
            parabolas[v] = Parabola { slope, bend: (left[i] / scales[v] / scales[v]).lo() };
        }
        let constant = self.constant - dot(&y, &y) * 0.5;
        let is_finite =
            |parabola: &Parabola| parabola.slope.is_bounded() && parabola.bend.is_finite();
        let is_finite = constant.is_bounded() && parabolas.iter().all(is_finite);
        is_finite.then_some(Separated { constant, parabolas, is_convex })
    }
}

impl Symmetric {
    fn model(&self, gradient: &[Interval], ranges: Vec<Interval>, mut deficits: Vec<f64>) -> Model {
        let (size, mut matrix) = (self.size, Vec::new());
        for i in 0..size {
            let radii: f64 = (0..size).map(|j| self.at(i, j).rad()).sum();
            matrix.extend((0..size).map(|j| self.at(i, j).mid()));
            matrix[i * size + i] -= radii;
            deficits[i] += radii;
        }
        let gradient = Vec::from_iter(gradient.iter().map(|slope| slope.mid()));
        let free = |(&slope, range): (&f64, &Interval)| {
            let downhill = if slope > 0.0 { -range.lo() } else { range.hi() };
            let is_pressed = range.is_bounded() && downhill <= AT_END * range.span();
            if is_pressed { PRESSED * slope.abs() / range.span() } else { 0.0 }
        };
        let free = gradient.iter().zip(&ranges).map(free).collect();
        Model { size, matrix, gradient, ranges, free, deficits, factor: Vec::new() }
    }
}
