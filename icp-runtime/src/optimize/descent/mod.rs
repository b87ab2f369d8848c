//! A local solver in floats, on sparse matrices. `interior` minimises, and `restore` makes a point feasible.

mod interior;
mod iterate;
mod ldl;
mod pattern;
mod restore;

use crate::Interval;
use crate::tuning::optimization::descent::{DIFFERENCE_STEP, FALLBACK_SHARE};
use icp_core::bound::{Anchor, Block};
use icp_interval::IntervalExt;
use icp_program::{Evaluator, FloatEvaluator, VecExt};
use ldl::Ldl;
use pattern::Pattern;
use std::sync::Arc;

/// How near to its minimiser a descent goes.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Accuracy {
    /// A few digits, which tell the integers that are nearly whole.
    Rough,
    Full,
}

/// The local solver's working storage for one block.
pub(super) struct Descent {
    block: Arc<Block>,
    pub(super) floats: FloatEvaluator,
    /// A usual step for each variable.
    scales: Vec<f64>,
    /// For each constraint, the reciprocal of its change over such steps.
    weights: Vec<f64>,
    /// The Newton matrix, which is made when first needed. It is `Some(None)` if it would be too large.
    newton: Option<Option<(Pattern, Ldl)>>,
    /// An interval evaluator, which is needed only if some parameter is a range.
    thick: Option<Evaluator>,
    /// How far each constraint reaches below and above its value in floats.
    spreads: Vec<[f64; 2]>,
    /// Whether a descent should keep to the basin of its start. A heavy barrier draws all starts together.
    pub(super) is_gentle: bool,
    /// Where the last descent ended, strictly inside its bounds, with its multipliers.
    pub(super) anchor: Option<Anchor>,
    /// A rough count of the operations so far.
    pub(super) work: u64,
}

impl Descent {
    pub(super) fn new(block: &Arc<Block>) -> Self {
        Self {
            block: Arc::clone(block),
            floats: FloatEvaluator::new(&block.exact),
            scales: Vec::new(),
            weights: vec![0.0; block.objective() + 1],
            newton: None,
            thick: block.exact.is_thick().then(|| Evaluator::new(&block.exact)),
            spreads: vec![[0.0; 2]; block.objective() + 1],
            is_gentle: false,
            anchor: None,
            work: 0,
        }
    }

    /// Whether the block's Newton matrix is affordable.
    pub(super) fn is_available(&mut self) -> bool {
        self.newton.get_or_insert_with(|| pattern::of(&self.block)).is_some()
    }

    fn sweep(&mut self, x: &[f64]) {
        self.work += self.block.network().cost / 2;
        self.floats.sweep(x);
    }

    /// The values that a constraint's function may take in floats.
    pub(super) fn range(&self, constraint: usize) -> [f64; 2] {
        let ([below, above], tolerance) = (self.spreads[constraint], self.block.tolerance);
        match self.block.is_equation(constraint) {
            true => [(below - tolerance).min(0.0), (tolerance - above).max(0.0)],
            false => [f64::NEG_INFINITY, -above],
        }
    }

    /// After a sweep at `x`, notes how far interval parameters spread each constraint there.
    fn note_spreads(&mut self, x: &[f64]) {
        let Some(evaluator) = &mut self.thick else { return };
        evaluator.sweep(&Vec::from_iter(x.iter().map(|&x| Interval::point(x))));
        for (constraint, spread) in self.spreads.iter_mut().enumerate() {
            let offsets = evaluator.value(constraint) - self.floats.value(constraint);
            *spread = if offsets.is_bounded() { [-offsets.lo(), offsets.hi()] } else { [0.0; 2] };
        }
    }

    /// Sets the `scales` and the `weights` for a descent from `x`.
    fn rescale(&mut self, x: &[f64], bounds: &[Interval]) {
        let scale = |(bounds, x): (&Interval, &f64)| {
            // A power of two scales a bound exactly.
            let size = x.abs().max(1.0).min(bounds.span());
            if size.is_normal() { size.log2().floor().exp2() } else { 1.0 }
        };
        self.scales.assign(bounds.iter().zip(x).map(scale));
        self.sweep(x);
        for (constraint, weight) in self.weights.iter_mut().enumerate() {
            let mut change = 0.0_f64;
            self.floats.gradient(constraint, [1.0; 2], |variable, slope| {
                if bounds.get(variable).is_some_and(|own| !own.is_point()) && slope.is_finite() {
                    change = change.max(slope.abs() * self.scales[variable]);
                }
            });
            // A function may be flat by chance, and then its addends say more of its size.
            let size =
                change.max(FALLBACK_SHARE * self.floats.sides(constraint).iter().sum::<f64>());
            *weight = if size.is_normal() { size.recip() } else { 1.0 };
        }
    }

    /// Clears the matrix, and writes into it the scaled slopes at the point of the last sweep: those of the
    /// active constraints, in the free variables.
    fn linearise(&mut self, is_active: &dyn Fn(usize) -> bool, is_free: &dyn Fn(usize) -> bool) {
        let Some(Some((pattern, ldl))) = &mut self.newton else { return };
        ldl.matrix.fill(0.0);
        for entries in pattern.slopes.chunk_by(|a, b| a.0 == b.0).filter(|own| is_active(own[0].0))
        {
            let (row, mut rest) = (entries[0].0, entries.iter());
            self.floats.gradient(row, [1.0; 2], |v, slope| {
                if let Some(&(.., at)) = rest.next().filter(|_| is_free(v) && slope.is_finite()) {
                    ldl.matrix[at] = slope * self.scales[v] * self.weights[row];
                }
            });
        }
        self.work += self.block.network().cost / 2;
    }

    /// Writes the Lagrangian's scaled second derivatives, as differences of its gradient. The last sweep must
    /// have been at `x`, and afterwards is not.
    fn add_curvature(&mut self, x: &[f64], multipliers: &[f64], ranges: &[[f64; 2]]) {
        let Some(Some((pattern, ldl))) = &mut self.newton else { return };
        let factors =
            multipliers.iter().chain([&1.0]).zip(&self.weights).map(|(y, weight)| y * weight);
        let (factors, is_free) =
            (Vec::from_iter(factors), |&v: &usize| ranges[v][0] < ranges[v][1]);
        let (mut gradient, mut nudged, mut moved) =
            (vec![0.0; x.len()], vec![0.0; x.len()], x.to_vec());
        self.floats.combined_gradient(&factors, &mut gradient);
        for group in pattern.groups.iter().filter(|group| group.iter().any(is_free)) {
            for v in group.iter().copied().filter(is_free) {
                let (scale, [lower, upper]) =
                    (self.scales[v], ranges[v].map(|end| end * self.scales[v]));
                // Beside a bound, a function such as a logarithm bends at the scale of the distance.
                let room = (x[v] - lower).min(upper - x[v]).max(DIFFERENCE_STEP * scale);
                let nudge = DIFFERENCE_STEP * x[v].abs().max((FALLBACK_SHARE * scale).min(room));
                moved[v] += if x[v] + nudge <= upper { nudge } else { -nudge };
            }
            self.floats.sweep(&moved);
            self.floats.combined_gradient(&factors, &mut nudged);
            for v in group.iter().copied().filter(is_free) {
                let per_step = self.scales[v] / (std::mem::replace(&mut moved[v], x[v]) - x[v]);
                for &(other, at) in pattern.curvatures[v].iter().filter(|own| is_free(&own.0)) {
                    let entry = (nudged[other] - gradient[other]) * per_step * self.scales[other];
                    ldl.matrix[at] = if entry.is_finite() { entry } else { 0.0 };
                }
            }
            self.work += self.block.network().cost;
        }
    }
}
