//! `Exists`: an exact solution, a change of sign, or a root with some variables fixed.

use super::root::Root;
use super::{Finding, Others, Prover, Status, boxes_meet, hull_of};
use crate::tuning::proof::root::GROWTHS;
use icp_interval::{Interval, IntervalExt};

impl Prover {
    /// A box that holds `x` and is proved to hold a solution. It may be a little wider than `x`.
    pub(crate) fn witness(&mut self, x: &[Interval]) -> Option<Finding> {
        let within = self.within_domain(x).filter(|_| self.integers_fixed(x))?;
        let found = self.sign_change(&within).or_else(|| self.root_of_section(&within))?;
        Some(Finding::proved(Status::Exists, hull_of(x, &found)))
    }

    /// Whether a point is exactly a solution.
    pub(crate) fn is_solved_by(&mut self, point: &[Interval]) -> bool {
        self.others(point, &[]) == Others::Hold
    }

    /// The part of a box that is certainly in the domain.
    pub(crate) fn clipped(&self, x: &[Interval]) -> Vec<Interval> {
        let sides = x.iter().take(self.goal.inner.len()).enumerate();
        sides.map(|(variable, x)| x.intersection(self.goal.allowed(variable))).collect()
    }

    /// The [`clipped`](Self::clipped) box, if that is bounded and not empty.
    pub(crate) fn within_domain(&self, x: &[Interval]) -> Option<Vec<Interval>> {
        Some(self.clipped(x)).filter(|part| part.iter().all(|side| side.is_bounded()))
    }

    /// Proves a root of a single equation. A function that is continuous on a box, and takes both signs
    /// in it, has a zero in it.
    fn sign_change(&mut self, x: &[Interval]) -> Option<Vec<Interval>> {
        let &[row] = &self.whole.rows[..] else { return None };
        let growths = &GROWTHS[..if self.expects_points() { GROWTHS.len() } else { 1 }];
        let moving = Vec::from_iter((0..x.len()).map(|v| !self.goal.is_pinned(v)));
        growths.iter().find_map(|&growth| {
            let mut grown = x.to_vec();
            for &variable in &self.whole.columns {
                let (width, size) = (x[variable].span(), x[variable].mag());
                let margin = growth * (width + 4.0 * f64::EPSILON * size + f64::MIN_POSITIVE);
                grown[variable] += Interval::new(-margin, margin);
            }
            let grown = self.within_domain(&grown)?;
            let holds = self.others(&grown, &[row]) == Others::Hold;
            (holds && self.whole.changes_sign(row, &grown, &moving)).then_some(grown)
        })
    }

    /// Proves a root of fewer equations than variables, with the spare variables fixed.
    fn root_of_section(&mut self, x: &[Interval]) -> Option<Vec<Interval>> {
        if self.expects_points() || self.whole.rows.is_empty() {
            return None;
        }
        let Root { rows, tight, .. } = self.root_of_part(x, false)?;
        (boxes_meet(x, &tight) && self.others(&tight, &rows) == Others::Hold).then_some(tight)
    }
}
