//! The dual method, with Devex pricing and a ratio test that flips bounds.

use super::{Ending, Simplex, State};
use crate::tuning::linear::simplex::{DUAL_TOLERANCE, PERTURBATION, PIVOT, PRIMAL_TOLERANCE};
use fastrand::Rng;
use icp_core::best_first::BestFirst;

impl Simplex {
    /// Factors the basis that the state asks for, and puts each other variable at its better end.
    pub(in crate::optimize::linear) fn restart(&mut self) {
        self.refactor();
        self.adopt_bounds();
    }

    /// Puts each variable outside the basis at the end of its bounds that its reduced cost asks for.
    pub(in crate::optimize::linear) fn adopt_bounds(&mut self) {
        let State { values, reduced, .. } = &mut self.state;
        for ((value, &cost), &[lower, upper]) in values.iter_mut().zip(&*reduced).zip(&self.bounds)
        {
            *value = match cost {
                _ if cost > 2.0 * DUAL_TOLERANCE => lower,
                _ if cost < -2.0 * DUAL_TOLERANCE => upper,
                _ => value.max(lower).min(upper),
            };
        }
        self.compute_basics();
    }

    /// Gives each variable outside the basis a small random cost that holds it where it is. Most have none,
    /// and the ties between them stall the method.
    pub(in crate::optimize::linear) fn perturb(&mut self) {
        let (State { values, reduced, is_basic, .. }, mut rng) =
            (&mut self.state, Rng::with_seed(0));
        for variable in (0..values.len()).filter(|&variable| !is_basic[variable]) {
            let [lower, upper] =
                self.bounds[variable].map(|end| f64::from(end == values[variable]));
            let change = PERTURBATION * (1.0 + rng.f64()) * (lower - upper);
            self.costs[variable] += change;
            reduced[variable] += change;
        }
    }

    /// Takes at most this many pivots. It ends early if the variable whose value is the `objective` passes its
    /// upper bound.
    pub(in crate::optimize::linear) fn dual(
        &mut self,
        pivots: usize,
        objective: Option<usize>,
    ) -> Ending {
        for _ in 0..pivots {
            if self.is_stale() {
                self.restart();
            }
            match self.dual_step(objective) {
                None => {}
                Some(Ending::Infeasible) => return Ending::Infeasible,
                Some(ending) => return self.ending(ending),
            }
        }
        self.ending(Ending::Unfinished)
    }

    /// Takes one pivot, or says why none is due.
    fn dual_step(&mut self, objective: Option<usize>) -> Option<Ending> {
        let Some((position, shortfall)) = self.leaving() else { return Some(Ending::Optimal) };
        if objective
            .is_some_and(|own| self.state.values[own] > self.bounds[own][1] + PRIMAL_TOLERANCE)
        {
            return Some(self.ending(Ending::Infeasible));
        }
        self.find_row(position);
        let Some(entering) = self.entering(shortfall) else {
            self.multipliers.iter_mut().for_each(|y| *y *= -shortfall.signum());
            return Some(Ending::Infeasible);
        };
        self.find_column(entering.0);
        self.exchange(entering, position, usize::from(shortfall < 0.0));
        None
    }

    /// The `objective` after a few pivots with other bounds on a basic variable, or `None` if no point seems to
    /// be within those. Nothing is changed but the multipliers.
    pub(in crate::optimize::linear) fn look_ahead(
        &mut self,
        (variable, bounds): (usize, [f64; 2]),
        objective: usize,
        pivots: usize,
    ) -> Option<f64> {
        let (state, mark) = (self.state.clone(), self.factor.mark());
        let before = std::mem::replace(&mut self.bounds[variable], bounds);
        let ending = (0..pivots).find_map(|_| self.dual_step(Some(objective)));
        let value = self.state.values[objective];
        (self.state, self.bounds[variable]) = (state, before);
        self.factor.undo(mark);
        (ending != Some(Ending::Infeasible)).then_some(value)
    }

    /// The position that is farthest outside its bounds for its weight, and what would bring it back.
    fn leaving(&mut self) -> Option<(usize, f64)> {
        let (State { values, basic, weights, .. }, mut worst, mut choice) =
            (&self.state, 0.0, None);
        for (position, (&variable, weight)) in basic.iter().zip(weights).enumerate() {
            let (value, [lower, upper]) = (values[variable], self.bounds[variable]);
            let (below, above) = (lower - value, value - upper);
            let miss = if below > above { below } else { above };
            if miss > PRIMAL_TOLERANCE && miss * miss >= worst * weight {
                (worst, choice) = (miss * miss / weight, Some((position, miss.copysign(below))));
            }
        }
        self.work += 3 * basic.len() as u64;
        choice
    }

    /// Chooses the entering variable, and moves those to their other ends that are cheaper and cannot make up
    /// the shortfall. Among nearly equal ratios it takes the largest pivot, as Harris does.
    fn entering(&mut self, shortfall: f64) -> Option<(usize, f64)> {
        let State { values, reduced, .. } = &self.state;
        let end = |(variable, entry): (usize, f64)| {
            self.bounds[variable][usize::from(entry * shortfall < 0.0)]
        };
        let (mut candidates, mut left, mut flipped) =
            (BestFirst::default(), shortfall.abs(), Vec::new());
        for &own @ (variable, entry) in &self.row {
            if entry.abs() > PIVOT && values[variable] != end(own) {
                candidates.push((reduced[variable] / -entry * shortfall.signum()).max(0.0), own);
            }
        }
        self.work += 4 * candidates.len() as u64;
        let (variable, pivot) = loop {
            let (before, mut best, mut reach) =
                (flipped.len(), None::<(usize, f64)>, f64::INFINITY);
            while candidates.least_rank().is_some_and(|ratio| ratio <= reach) {
                let (ratio, own @ (variable, entry)) = candidates.pop()?;
                reach = reach.min(ratio + DUAL_TOLERANCE / entry.abs());
                left -= (entry * (end(own) - values[variable])).abs();
                flipped.push((variable, end(own)));
                best = best.filter(|known| known.1.abs() > entry.abs()).or(Some(own));
            }
            if left <= PRIMAL_TOLERANCE || best.is_none() {
                flipped.truncate(before);
                break best?;
            }
        };
        for &(variable, end) in &flipped {
            let before = std::mem::replace(&mut self.state.values[variable], end);
            self.add_column(variable, end - before);
        }
        if !flipped.is_empty() {
            self.move_basics();
        }
        // A cost of the wrong sign, which is within the tolerance, counts as zero.
        if self.state.reduced[variable] * pivot * shortfall > 0.0 {
            self.state.reduced[variable] = 0.0;
        }
        Some((variable, pivot))
    }
}
