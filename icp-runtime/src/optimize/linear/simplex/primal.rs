//! The primal method, for a few pivots from a feasible vertex.

use super::{Ending, Simplex, State};
use crate::tuning::linear::simplex::{DUAL_TOLERANCE, PIVOT, PRIMAL_TOLERANCE};

impl Simplex {
    /// Takes in new costs, and then at most this many pivots.
    pub(in crate::optimize::linear) fn primal(&mut self, pivots: usize) -> Ending {
        self.price();
        // The Devex weight of each variable outside the basis.
        let mut weights = vec![1.0; self.bounds.len()];
        for _ in 0..pivots {
            if self.is_stale() {
                self.refactor();
                self.compute_basics();
            }
            let Some((variable, end)) = self.steepest(&weights) else {
                return self.ending(Ending::Optimal);
            };
            self.find_column(variable);
            let step = end - self.state.values[variable];
            let Some((position, pivot)) = self.blocking(step) else {
                self.advance(variable, step);
                self.state.values[variable] = end;
                continue;
            };
            self.find_row(position);
            let weight = weights[variable] / (pivot * pivot);
            for &(at, entry) in &self.row {
                weights[at] = weights[at].max(entry * entry * weight);
            }
            weights[self.state.basic[position]] = weight.max(1.0);
            self.exchange((variable, pivot), position, usize::from(pivot * step < 0.0));
        }
        self.ending(Ending::Unfinished)
    }

    /// The variable that lowers the objective fastest for its weight, and the end that it would move to.
    fn steepest(&mut self, weights: &[f64]) -> Option<(usize, f64)> {
        let (State { values, reduced, is_basic, .. }, mut best, mut choice) =
            (&self.state, 0.0, None);
        for (variable, &cost) in
            reduced.iter().enumerate().filter(|(_, cost)| cost.abs() > 2.0 * DUAL_TOLERANCE)
        {
            let end = self.bounds[variable][usize::from(cost < 0.0)];
            if !is_basic[variable]
                && values[variable] != end
                && cost * cost >= best * weights[variable]
            {
                (best, choice) = (cost * cost / weights[variable], Some((variable, end)));
            }
        }
        self.work += reduced.len() as u64;
        choice
    }

    /// The position that first reaches a bound on a step along the listed column, with its entry. Among those
    /// that nearly tie it takes the largest entry, as Harris does.
    fn blocking(&self, step: f64) -> Option<(usize, f64)> {
        let entries = self.column.iter().copied().filter(|own| own.1.abs() > PIVOT);
        let room = |(position, entry): (usize, f64), tolerance: f64| {
            let variable = self.state.basic[position];
            let (value, [lower, upper]) = (self.state.values[variable], self.bounds[variable]);
            (if entry * step < 0.0 { upper - value } else { value - lower } + tolerance).max(0.0)
                / entry.abs()
        };
        let reach =
            entries.clone().map(|own| room(own, PRIMAL_TOLERANCE)).fold(f64::INFINITY, f64::min);
        let first = entries.filter(|&own| reach < step.abs() && room(own, 0.0) <= reach);
        first.max_by(|a, b| a.1.abs().total_cmp(&b.1.abs()))
    }
}
