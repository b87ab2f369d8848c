//! Follows the roots of `s·start + (1 − s)·target` as `s` falls from 1 to 0, eight at a time.
//!
//! It is all floats and proves nothing. A path that jumps to another shows as a root found twice.

use super::complex::{Augmented, Complex, LANES, Reals, Scalar, each};
use super::start::Start;
use super::target::Target;
use crate::alarm::Alarm;
use crate::tuning::algebra::tracker::{
    CONTRACTION, CORRECTION, ENDGAME, ESCAPE_DISTANCE, ESCAPE_SIZE, FIRST_STEP, LEAST_STEP,
    MOST_STEPS, NOISE, TOO_FAR,
};

/// A path does not end at a regular root, so the target has fewer than the start.
pub(super) struct Deficient;

/// The end of a path, or `None` if it was lost or the alarm rang first.
pub(super) type End = Option<Vec<Scalar>>;

/// The cubic that predicts one variable along the paths. Its argument is the length of a step, in
/// units of the last step.
#[derive(Clone, Copy, Default)]
struct Predictor {
    point: Complex,
    tangent: Complex,
    bends: [Complex; 2],
}

/// The state of the path that one lane is following.
#[derive(Clone, Copy)]
struct Path {
    /// Its position among the paths asked for.
    index: usize,
    s: f64,
    /// The lengths of the next step and of the last are positive, though `s` falls.
    step: f64,
    last_step: f64,
    steps: u32,
}

pub(super) struct Tracker<'a> {
    target: &'a Target,
    start: &'a Start,
    /// The factor on `CORRECTION` and `CONTRACTION`.
    tolerance: f64,
    lanes: [Option<Path>; LANES],
    predictors: Vec<Predictor>,
    trial: Vec<Complex>,
    system: Augmented,
    powers: Vec<Complex>,
    factors: Vec<[Complex; 2]>,
}

impl<'a> Tracker<'a> {
    pub(super) fn new(target: &'a Target, start: &'a Start, tolerance: f64) -> Self {
        let size = target.size();
        Self {
            target,
            start,
            tolerance,
            lanes: [None; LANES],
            predictors: vec![Predictor::default(); size],
            trial: vec![Complex::ZERO; size],
            system: Augmented::new(target.backend, size, 2),
            powers: Vec::new(),
            factors: Vec::new(),
        }
    }

    /// Follows each path to its end.
    pub(super) fn follow(&mut self, paths: &[usize], alarm: &Alarm) -> Result<Vec<End>, Deficient> {
        let origins = self.start.roots(self.target.backend, paths);
        let mut waiting = origins.chunks(self.target.size()).enumerate();
        let mut ends = vec![None; paths.len()];
        while !alarm.has_rung() {
            for lane in 0..LANES {
                if self.lanes[lane].is_none()
                    && let Some((index, origin)) = waiting.next()
                {
                    self.begin(lane, index, origin);
                }
            }
            if self.lanes.iter().all(Option::is_none) {
                break;
            }
            self.target.backend.vectorise(
                #[inline(always)]
                || self.step(),
            );
            for (lane, slot) in self.lanes.iter_mut().enumerate() {
                let Some(Path { index, s, step, steps, .. }) = *slot else { continue };
                let mut point = self.predictors.iter().map(|predictor| &predictor.point);
                if s == 0.0 {
                    ends[index] = Some(point.map(|x| x.lane(lane)).collect());
                } else if s < ENDGAME
                    || (s < ESCAPE_DISTANCE && point.any(|x| x.size()[lane] > ESCAPE_SIZE))
                {
                    return Err(Deficient);
                } else if steps < MOST_STEPS && step > LEAST_STEP * s {
                    continue;
                }
                *slot = None;
            }
        }
        Ok(ends)
    }

    /// The first step has no length, and finds the tangent.
    fn begin(&mut self, lane: usize, index: usize, origin: &[Scalar]) {
        self.lanes[lane] = Some(Path { index, s: 1.0, step: 0.0, last_step: 1.0, steps: 0 });
        for (predictor, &value) in self.predictors.iter_mut().zip(origin) {
            predictor.point.set_lane(lane, value);
            predictor.tangent.set_lane(lane, [0.0; 2]);
            predictor.bends.iter_mut().for_each(|bend| bend.set_lane(lane, [0.0; 2]));
        }
    }

    /// Predicts, corrects twice, and moves the lanes in which that converged.
    #[inline(always)]
    fn step(&mut self) {
        let lanes = self.lanes;
        let steps = each(|l| lanes[l].map_or(0.0, |path| path.step));
        let ratios = each(|l| lanes[l].map_or(0.0, |path| path.step / path.last_step));
        let s = each(|l| lanes[l].map_or(1.0, |path| path.s - path.step));
        let (backward, squares) = (each(|l| -steps[l]), each(|l| ratios[l] * ratios[l]));
        for (trial, predictor) in self.trial.iter_mut().zip(&self.predictors) {
            let bend = (predictor.bends[0] + predictor.bends[1].scaled(ratios)).scaled(squares);
            *trial = predictor.point + predictor.tangent.scaled(backward) + bend;
        }
        let mut corrections = [[0.0; LANES]; 2];
        for correction in &mut corrections {
            *correction = self.correct(s);
        }

        let [first, second] = corrections;
        let excess = each(|l| {
            let contraction = second[l] / (first[l] + NOISE);
            let worse = (first[l] / CORRECTION).max(contraction / CONTRACTION) / self.tolerance;
            if second[l].is_finite() { worse } else { f64::INFINITY }
        });
        let accepted = each(|l| TOO_FAR - excess[l]);
        self.advance(accepted, backward);
        for (lane, slot) in self.lanes.iter_mut().enumerate() {
            let Some(path) = slot else { continue };
            // The error of a cubic grows as the fourth power of the step.
            let next = path.step * excess[lane].sqrt().sqrt().recip().clamp(0.25, 2.5);
            if accepted[lane] > 0.0 {
                path.s = s[lane];
                path.last_step = if path.steps == 0 { 1.0 } else { path.step };
            }
            path.step = if path.steps == 0 { FIRST_STEP } else { next.min(path.s) };
            path.steps += 1;
        }
    }

    /// Moves to the trial point, and fits Hermite's cubic through it and the point before.
    #[inline(always)]
    fn advance(&mut self, accepted: Reals, moved: Reals) {
        let size = self.trial.len();
        for (row, (predictor, &point)) in self.predictors.iter_mut().zip(&self.trial).enumerate() {
            let tangent = self.system.row(row)[size + 1];
            let gap = predictor.point - point + tangent.scaled(moved);
            let turn = (predictor.tangent - tangent).scaled(moved);
            *predictor = Predictor {
                point: point.or_else(accepted, predictor.point),
                tangent: tangent.or_else(accepted, predictor.tangent),
                bends: [
                    (turn + gap * 3.0).or_else(accepted, predictor.bends[0]),
                    (turn + gap * 2.0).or_else(accepted, predictor.bends[1]),
                ],
            };
        }
    }

    /// One Newton step, which leaves the tangent in the last column. Returns its relative length.
    #[inline(always)]
    fn correct(&mut self, s: Reals) -> Reals {
        let (size, rest) = (self.trial.len(), each(|l| 1.0 - s[l]));
        self.target.raise(&self.trial, &mut self.powers);
        for row in 0..size {
            let entries = self.system.row_mut(row);
            for (column, entry) in entries[..size].iter_mut().enumerate() {
                *entry = self.target.derivative(row, column, &self.powers).scaled(rest);
            }
            let weight = Complex::ONE.scaled(s);
            let start =
                self.start.add_gradient(row, &self.trial, weight, entries, &mut self.factors);
            let target = self.target.value(row, &self.powers);
            entries[size] = start.scaled(s) + target.scaled(rest);
            entries[size + 1] = target - start;
        }
        self.system.solve();
        let mut squared = [0.0; LANES];
        for (row, x) in self.trial.iter_mut().enumerate() {
            let correction = self.system.row(row)[size];
            let (length, modulus) = (correction.squared_modulus(), x.squared_modulus());
            squared = each(|l| squared[l] + length[l] / (1.0 + modulus[l]));
            *x = *x - correction;
        }
        each(|l| squared[l].sqrt())
    }
}
