//! Bisect for a system with tolerances, where the [`Grouper`] stands in for the proofs of roots.

use super::bisect::{Bisect, Next};
use crate::Interval;
use crate::tuning::search::groups::{LEAST_OVERLAP, LONGEST_WAIT, SPENT};
use icp_core::budget::Budget;
use icp_core::goal::Goal;
use icp_core::group::{Grouped, Grouper};
use icp_core::proof::{Finding, admit};
use icp_core::region::Refuted;
use icp_interval::IntervalExt;
use std::sync::Arc;

/// The outer form of a system, if it has one that is to be searched. That has no logic, so it serves a system
/// with logic only if it leaves isolated groups by itself.
pub(crate) fn form_to_search(goal: &Goal) -> Option<Goal> {
    goal.outer_form().filter(|form| {
        let (network, reals) = (&form.instance.network, 0..goal.outer.len());
        let mut reals = reals.filter(|&v| goal.is_free(v) && !network.integer[v]);
        goal.instance.network.logic.is_none()
            || (network.equations.len() >= reals.clone().count().max(1)
                && reals.all(|v| !network.dependencies.constraints_on(v).is_empty()))
    })
}

/// A thread's grouper, and when to let it look for a solution.
pub(super) struct Grouping {
    pub(super) grouper: Grouper,
    searches: Budget,
}

impl Grouping {
    /// Takes the system as it was written, and returns `None` if it has no tolerances.
    pub(super) fn of(goal: &Arc<Goal>) -> Option<Box<Self>> {
        let searches = Budget::new(0.0, LONGEST_WAIT);
        let is_tolerant = goal.instance.network.is_tolerant();
        is_tolerant.then(|| Box::new(Self { grouper: Grouper::new(goal), searches }))
    }

    /// The variable and the place of a cut that parts the most of a box from a zone. A zone that takes little
    /// of the box is passed over, since its faces would leave slivers.
    pub(super) fn face_in(&self, x: &[Interval]) -> Option<(usize, f64)> {
        let share = |part: f64, whole: f64| if part >= whole { 1.0 } else { part / whole };
        let overlaps = |(x, zone): (&Interval, &Interval)| {
            share(x.intersection(*zone).span(), x.span()) >= LEAST_OVERLAP
        };
        let mut zones = self.grouper.zones().iter().map(|zone| zone.intervals());
        let zone = zones.rfind(|zone| x.iter().zip(*zone).all(overlaps))?;
        let faces = (0..x.len()).flat_map(|v| {
            let (x, zone) = (x[v], zone[v]);
            [(zone.lo(), zone.lo() - x.lo()), (zone.hi(), x.hi() - zone.hi())]
                .into_iter()
                .filter(move |&(face, _)| x.lo() < face && face < x.hi())
                .map(move |(face, outside)| (share(outside, x.span()), v, face))
        });
        faces.max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, variable, face)| (variable, face))
    }
}

impl Bisect {
    /// Offers the box to the grouper, if that is due or the caller `insists`. Returns whether all its solutions
    /// are then listed.
    pub(super) fn group(&mut self, insists: bool) -> Result<bool, Refuted> {
        let (x, is_thin) = (self.region.intervals(), self.is_thin());
        let is_narrow = !(0..x.len()).any(|variable| self.goal.is_coarse(variable, x[variable]));
        let Some(own) = self.grouping.as_mut().filter(|_| self.prover.integers_fixed(x)) else {
            return Ok(false);
        };
        let seeks = own.searches.backs_off() || insists || is_narrow;
        if !seeks && !is_thin {
            return Ok(false);
        }
        let grouped = own.grouper.settle(&mut self.region, seeks, &mut self.tally.found)?;
        if grouped != Grouped::Not {
            own.searches.has_paid();
        }
        Ok(grouped == Grouped::Wholly)
    }

    /// Takes the box's `jacobian`, and returns the equations that change little over it against their tolerances.
    /// They would ask for splits of variables that can get no narrower.
    fn spent_equations(&mut self) -> Result<Vec<usize>, Refuted> {
        let (x, equations) = (self.region.intervals(), &self.goal.instance.network.equations);
        self.evaluator.sweep(&self.goal.centre_of(x));
        let slacks = Vec::from_iter(equations.iter().map(|&row| self.evaluator.value(row).span()));
        admit(&mut self.evaluator, x)?;
        self.evaluator.jacobian(&mut self.jacobian);
        let is_spent = |&(&row, slack): &(&usize, f64)| {
            self.changes(row).map(|(change, _)| change).sum::<f64>() < SPENT * slack
        };
        Ok(equations.iter().zip(slacks).filter(is_spent).map(|(&row, _)| row).collect())
    }

    /// As [`examine`](Self::examine). `is_leaf` says that the sieve could do no more for the box.
    pub(super) fn examine_tolerant(&mut self, is_leaf: bool) -> Result<Next, Refuted> {
        if self.goal.alarm.has_rung() {
            return Ok(Next::Later);
        }
        if self.group(is_leaf)? {
            return Ok(Next::Done);
        }
        let spent = self.spent_equations()?;
        let variable = self.choose_split_ignoring(&spent);
        self.check_strict(variable.is_none())?;
        let hidden = self.analyse_if_difficult(variable.is_none())?;
        match variable {
            Some(variable) if hidden.is_none() => return Ok(Next::Split(variable)),
            _ if self.goal.alarm.has_rung() => return Ok(Next::Later),
            _ => {}
        }
        let x = self.region.intervals();
        let own = self.grouping.as_mut().expect("the system has tolerances");
        let cause = hidden.unwrap_or_else(|| own.grouper.diagnose(x));
        self.tally.found.push(Finding::unknown(cause, x));
        Ok(Next::Done)
    }
}
