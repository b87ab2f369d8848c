//! A primal-dual interior-point method with a filter line search, after Wächter and Biegler.
//!
//! Its unknowns are the scaled variables and then a *slack* for each constraint, which is to equal the
//! constraint's weighted value. All the restrictions are then bounds on unknowns, and an equation is a slack
//! that is fixed.

use super::iterate::{Bound, Iterate, Merit};
use super::{Accuracy, Descent};
use crate::Interval;
use crate::optimize::point::confine;
use crate::tuning::optimization::descent::*;
use icp_core::bound::Anchor;
use icp_interval::IntervalExt;

impl Descent {
    /// Moves `x` toward a local minimum within `bounds`. Returns false once that seems infeasible,
    /// or no better than `to_beat`. The level's entry of `x` stays zero.
    pub(in crate::optimize) fn minimise(
        &mut self,
        x: &mut [f64],
        bounds: &[Interval],
        to_beat: f64,
        accuracy: Accuracy,
    ) -> bool {
        let (objective, is_rough) = (self.block.objective(), accuracy == Accuracy::Rough);
        let mut barrier = match objective {
            0 => FREE_BARRIER,
            _ if self.is_gentle => WARM_BARRIER,
            _ => FIRST_BARRIER,
        };
        self.rescale(x, bounds);
        if !self.is_available() {
            return false;
        }
        for _ in 0..RESCALINGS {
            let (weight, state) =
                (self.weights[objective], self.start(x, bounds, barrier, is_rough));
            if !self.follow_path(state, x, to_beat) {
                return false;
            }
            // The tolerances are for the sizes at the start, which may have been far from those at the end.
            let scales = self.scales.clone();
            self.rescale(x, bounds);
            let has_changed = |a: f64, b: f64| a.max(b) > OTHER_SCALE * a.min(b);
            let is_stale = self.weights[objective] > OTHER_SCALE * weight && objective > 0;
            if !(is_stale || scales.iter().zip(&self.scales).any(|(&a, &b)| has_changed(a, b))) {
                break;
            }
            // What seemed feasible at the old sizes may be far from it at the new.
            let is_near = (0..objective).all(|row| {
                let (value, [least, greatest]) = (self.floats.value(row), self.range(row));
                (value - greatest).max(least - value) * self.weights[row] < NEARLY_FEASIBLE
            });
            if is_near && is_rough {
                break;
            }
            barrier = if is_near { WARM_BARRIER.min(barrier) } else { FIRST_BARRIER };
        }
        true
    }

    /// The first iterate, which is strictly inside the bounds.
    fn start(
        &mut self,
        x: &mut [f64],
        bounds: &[Interval],
        barrier: f64,
        is_rough: bool,
    ) -> Iterate {
        let (variables, rows, inset) = (bounds.len(), self.block.objective(), barrier * INSET);
        let inside = |at: f64, [lower, upper]: [f64; 2]| {
            let room = |end: f64| inset * end.abs().max(1.0).min(upper - lower).min(f64::MAX);
            at.max(lower + room(lower)).min(upper - room(upper))
        };
        let (mut unknowns, mut ranges) = (Vec::new(), Vec::new());
        for (v, &range) in bounds.iter().enumerate() {
            let at = confine(x[v], range) / self.scales[v];
            let is_fixed = range.span() <= NARROW * range.mig();
            let ends = [range.lo(), range.hi()].map(|end| end / self.scales[v]);
            ranges.push(if is_fixed { [at; 2] } else { ends });
            unknowns.push(inside(at, ranges[v]));
            x[v] = unknowns[v] * self.scales[v];
        }
        self.sweep(x);
        self.note_spreads(x);
        for row in 0..rows {
            let [lower, upper] = self.range(row).map(|end| end * self.weights[row]);
            // Inequalities that leave no room between them would have no inside.
            let own = if lower.is_finite() { [lower, upper] } else { [lower, upper + LEEWAY] };
            let own = if own[1] - own[0] < LEAST_ROOM { [0.5 * (lower + upper); 2] } else { own };
            unknowns.push(inside(self.weights[row] * self.floats.value(row), own));
            ranges.push(own);
        }
        let (mut finite, mut multipliers) = (Vec::new(), vec![0.0; rows]);
        for (unknown, &[lower, upper]) in
            ranges.iter().enumerate().filter(|(_, own)| own[0] < own[1])
        {
            for (at, sign) in
                [(lower, 1.0), (upper, -1.0)].into_iter().filter(|(at, _)| at.is_finite())
            {
                let bound = Bound { unknown, at, sign, multiplier: 0.0 };
                let multiplier = barrier / bound.distance(&unknowns);
                if let Some(row) = unknown.checked_sub(variables) {
                    multipliers[row] -= sign * multiplier;
                }
                finite.push(Bound { multiplier, ..bound });
            }
        }
        let zeros = vec![0.0; unknowns.len()];
        Iterate {
            unknowns,
            ranges,
            bounds: finite,
            multipliers,
            barrier,
            damping: 0.0,
            is_rough,
            gradient: zeros.clone(),
            objective_slope: zeros.clone(),
            barrier_slope: zeros.clone(),
            barrier_curvature: zeros.clone(),
            step: zeros.clone(),
            solution: zeros.clone(),
            trial: zeros,
            filter: Vec::new(),
        }
    }

    fn miss(&self, unknowns: &[f64], row: usize) -> f64 {
        self.weights[row] * self.floats.value(row) - unknowns[self.block.level() + row]
    }

    fn weighted_objective(&self) -> f64 {
        self.weights[self.block.objective()] * self.floats.value(self.block.objective())
    }

    /// The merit of the point of the last sweep.
    fn merit(&self, state: &Iterate, unknowns: &[f64]) -> Merit {
        let violation = (0..self.block.objective()).map(|row| self.miss(unknowns, row).abs()).sum();
        Merit { violation, value: self.weighted_objective() + state.barrier_at(unknowns) }
    }

    /// Follows the minimisers of the objective with a barrier, as its weight falls.
    fn follow_path(&mut self, mut state: Iterate, x: &mut [f64], to_beat: f64) -> bool {
        let rows = self.block.objective();
        let is_found = self.converge(&mut state, x, to_beat) && self.conclude(&mut state, x);
        let point =
            state.unknowns.iter().zip(&self.scales).map(|(own, scale)| own * scale).collect();
        let unscaled = |(row, y): (usize, &f64)| (row, y * self.weights[row] / self.weights[rows]);
        let multipliers = state.multipliers.iter().enumerate().map(unscaled).collect();
        self.anchor = Some(Anchor { point, multipliers });
        is_found
    }

    /// Takes steps until the barrier is negligible or no more can be had. Returns false if it gives up.
    fn converge(&mut self, state: &mut Iterate, x: &mut [f64], to_beat: f64) -> bool {
        let rows = self.block.objective();
        let mut merit = self.merit(state, &state.unknowns);
        let (mut earlier, mut failures, mut steps_here, mut is_at_rest) =
            (f64::INFINITY, 0, 0, false);
        state.filter.push(Merit {
            violation: MOST_GROWTH * merit.violation.max(1.0),
            value: f64::NEG_INFINITY,
        });
        let first = self.weighted_objective().abs();
        for count in 0..MOST_STEPS {
            if !(merit.violation + merit.value).is_finite() || self.block.goal.alarm.has_rung() {
                return false;
            }
            if count % PATIENCE == 0 {
                if merit.violation > NEARLY_FEASIBLE && merit.violation > STALLED * earlier {
                    return false;
                }
                earlier = merit.violation;
            }
            self.differentiate(state);
            let missed =
                (0..rows).map(|row| self.miss(&state.unknowns, row).abs()).fold(0.0, f64::max);
            let (value, bounds) = (self.weighted_objective(), state.bounds.len().max(1) as f64);
            let floor = match rows {
                _ if state.is_rough => ROUGH_BARRIER,
                0 => LEAST_FREE_BARRIER,
                _ => LEAST_BARRIER,
            };
            let last = (ACCURACY * value.abs().min(1.0) / bounds).max(floor);
            if rows == 0 && value.abs() < VANISHED * first {
                break;
            }
            let is_central = state.dual_error() <= CENTRAL * state.barrier
                && missed <= (CENTRAL * state.barrier).min(CENTRAL_MISS.max(state.barrier));
            // Where the constraints leave no inside, the multipliers never settle.
            steps_here += 1;
            is_at_rest |= rows > 0
                && state.barrier <= ROUGH_BARRIER
                && steps_here > LATE_STEPS
                && missed <= ROUGH_BARRIER;
            // Without constraints, only the size of a step tells how near the minimiser of a fit is.
            if is_at_rest || (is_central && (rows > 0 || state.barrier > last)) {
                let excess = EXCESS * bounds * state.barrier + self.weights[rows] * to_beat;
                if (is_at_rest || state.barrier <= SURE_BARRIER) && rows > 0 && value > excess {
                    return false;
                } else if state.barrier <= last || (is_at_rest && state.bounds.is_empty()) {
                    break;
                }
                state.barrier = (BARRIER_FALL * state.barrier)
                    .min(state.barrier.powf(BARRIER_POWER))
                    .max(0.5 * last);
                state.filter.truncate(1);
                steps_here = 0;
                merit = self.merit(state, &state.unknowns);
            }
            let slope = self.newton_step(state, x);
            let tiny = (f64::EPSILON * value.abs()).max(if rows == 0 { 0.0 } else { f64::EPSILON });
            is_at_rest = slope
                .is_some_and(|slope| slope.abs() <= RESTING * tiny.max(state.barrier * ACCURACY))
                && missed <= CENTRAL * state.barrier;
            match slope.and_then(|slope| self.search_line(state, x, merit, slope)) {
                Some(better) => (merit, failures) = (better, 0),
                None => {
                    failures += 1;
                    is_at_rest |= failures >= MOST_FAILURES && missed <= NEARLY_FEASIBLE;
                    state.damping = (state.damping * GROWTH * GROWTH).max(FAILED_DAMPING);
                    state.filter.truncate(1);
                    self.move_to(&state.unknowns, x);
                    if failures > 2 * MOST_FAILURES {
                        break;
                    }
                }
            }
        }
        true
    }

    /// Leaves `x` at the minimiser that the last point stands for, and returns whether that seems feasible.
    fn conclude(&mut self, state: &mut Iterate, x: &mut [f64]) -> bool {
        let (variables, rows) = (self.block.level(), self.block.objective());
        let is_feasible =
            (0..rows).all(|row| self.miss(&state.unknowns, row).abs() < NEARLY_FEASIBLE);
        if is_feasible && self.block.tolerance > 0.0 && !state.is_rough {
            self.use_tolerance(state, x);
        }
        // The barrier keeps a variable a little off the bound that it presses against.
        for bound in state.bounds.iter().filter(|bound| bound.unknown < variables) {
            if bound.distance(&state.unknowns) < bound.multiplier.min(PRESSED) && !state.is_rough {
                x[bound.unknown] = bound.at * self.scales[bound.unknown];
            }
        }
        self.sweep(x);
        if !(0..=rows).all(|row| self.floats.value(row).is_finite()) {
            self.move_to(&state.unknowns, x);
        }
        is_feasible
    }

    /// Moves each equation to the side of its tolerance that helps the objective. The last factors tell how
    /// the minimiser moves with it.
    fn use_tolerance(&mut self, state: &mut Iterate, x: &mut [f64]) {
        let variables = self.block.level();
        state.solution.fill(0.0);
        for (row, y) in
            state.multipliers.iter().enumerate().filter(|(row, _)| self.block.is_equation(*row))
        {
            let [least, greatest] = self.range(row).map(|end| end * self.weights[row]);
            let half = if state.is_free(variables + row) { 0.0 } else { 0.5 * (greatest - least) };
            state.solution[variables + row] = half * y / (y.abs() + ROUGH_BARRIER);
        }
        if self.newton.iter_mut().flatten().all(|(_, ldl)| ldl.solve(&mut state.solution)) {
            for (v, [lower, upper]) in state.ranges.iter().enumerate().take(variables) {
                x[v] = (state.unknowns[v] + state.solution[v]).max(*lower).min(*upper)
                    * self.scales[v];
            }
        }
    }

    fn move_to(&mut self, unknowns: &[f64], x: &mut [f64]) {
        x.iter_mut()
            .zip(unknowns.iter().zip(&self.scales))
            .for_each(|(x, (own, scale))| *x = own * scale);
        self.sweep(x);
    }

    /// Takes the first derivatives at the point of the last sweep.
    fn differentiate(&mut self, state: &mut Iterate) {
        let (variables, objective) = (self.block.level(), self.block.objective());
        self.linearise(&|_| true, &|v| state.is_free(v));
        let Iterate { objective_slope, ranges, .. } = state;
        self.floats.gradient(objective, [1.0; 2], |v, slope| {
            if v < variables && ranges[v][0] < ranges[v][1] {
                let scaled = slope * self.scales[v] * self.weights[objective];
                objective_slope[v] = if slope.is_finite() { scaled } else { 0.0 };
            }
        });
        state.gradient.clone_from(&state.objective_slope);
        let Some((pattern, ldl)) = self.newton.as_ref().and_then(Option::as_ref) else { return };
        for &(row, v, position) in &pattern.slopes {
            state.gradient[v] += ldl.matrix[position] * state.multipliers[row];
        }
        for (row, multiplier) in state.multipliers.iter().enumerate() {
            state.gradient[variables + row] =
                if state.is_free(variables + row) { -multiplier } else { 0.0 };
        }
    }

    /// Finds the step, with as much damping as makes it lead downhill along the constraints. Returns the
    /// merit's slope along it.
    fn newton_step(&mut self, state: &mut Iterate, x: &mut [f64]) -> Option<f64> {
        let (variables, rows) = (self.block.level(), self.block.objective());
        state.differentiate_barrier();
        for at in 0..variables + rows {
            let rest = state.gradient[at] + state.barrier_slope[at];
            state.step[at] = match at.checked_sub(variables) {
                None => -rest,
                Some(row) if state.is_free(at) => {
                    -self.miss(&state.unknowns, row) - rest / state.barrier_curvature[at]
                }
                Some(row) => -self.miss(&state.unknowns, row),
            };
        }
        self.add_curvature(x, &state.multipliers, &state.ranges);
        let (_, ldl) = self.newton.as_mut()?.as_mut()?;
        let regularisation = (REGULARISATION * state.barrier).max(LEAST_REGULARISATION);
        for at in variables..variables + rows {
            *ldl.diagonal(at) = -regularisation
                - if state.is_free(at) { state.barrier_curvature[at].recip() } else { 0.0 };
        }
        let curvatures =
            Vec::from_iter((0..variables).map(|v| *ldl.diagonal(v) + state.barrier_curvature[v]));
        let least = if rows == 0 { LEAST_FREE_DAMPING } else { LEAST_DAMPING };
        let mut damping = state.damping / GROWTH;
        (0..DAMPINGS).find(|_| {
            state.damping = damping.max(least);
            for (v, curvature) in curvatures.iter().enumerate() {
                *ldl.diagonal(v) = if state.is_free(v) { curvature + state.damping } else { 1.0 };
            }
            damping = (state.damping * GROWTH).max(LEAST_RAISED_DAMPING);
            self.work += ldl.work / PRODUCTS_PER_OPERATION;
            state.solution.clone_from(&state.step);
            ldl.factor() == Some(variables) && ldl.solve(&mut state.solution)
        })?;
        for at in 0..variables + rows {
            state.step[at] = match at < variables {
                _ if !state.is_free(at) => 0.0,
                true => state.solution[at],
                false => {
                    (state.solution[at] - state.gradient[at] - state.barrier_slope[at])
                        / state.barrier_curvature[at]
                }
            };
        }
        self.work += UNKNOWN_WORK * (variables + rows) as u64;
        let slope =
            |at: usize| (state.objective_slope[at] + state.barrier_slope[at]) * state.step[at];
        Some((0..variables + rows).map(slope).sum())
    }

    /// Moves along the step to a point that the filter accepts, and returns its merit.
    fn search_line(
        &mut self,
        state: &mut Iterate,
        x: &mut [f64],
        here: Merit,
        slope: f64,
    ) -> Option<Merit> {
        let (mut share, variables) = (state.longest_step(), self.block.level());
        for tries in 0..BACKTRACKS {
            for (trial, (own, step)) in
                state.trial.iter_mut().zip(state.unknowns.iter().zip(&state.step))
            {
                *trial = own + share * step;
            }
            self.move_to(&state.trial, x);
            // An inequality that has more room than its slack claims need not wait for that.
            for row in 0..self.block.objective() {
                if state.ranges[variables + row][0].is_infinite() {
                    state.trial[variables + row] += self.miss(&state.trial, row).min(0.0);
                }
            }
            let there = self.merit(state, &state.trial);
            let value = there.value - 4.0 * f64::EPSILON * here.value.abs();
            let beats = |own: &Merit| there.violation < own.violation || value < own.value;
            let margin = Merit {
                violation: (1.0 - MARGIN) * here.violation,
                value: here.value - MARGIN * here.violation,
            };
            let is_descent = here.violation <= NEARLY_FEASIBLE && -slope * share > here.violation;
            let is_better = if is_descent {
                value <= here.value + MARGIN * share * slope
            } else {
                beats(&margin)
            };
            if is_better && (there.violation + value).is_finite() && state.filter.iter().all(beats)
            {
                state.filter.extend((!is_descent).then_some(margin));
                state.accept(share);
                if tries > 1 {
                    state.damping = (state.damping * GROWTH * GROWTH).min(1.0).max(state.damping);
                }
                return Some(there);
            }
            share *= BACKTRACK;
        }
        None
    }
}
