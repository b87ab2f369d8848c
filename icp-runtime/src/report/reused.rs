//! Results that a prepared solver overwrites in place, so that it allocates nothing.

use super::{Optimum, Report, Solution};
use crate::Interval;
use crate::driver::Stats;
use crate::optimize::{Optimized, Outcome};
use crate::posed::Posed;
use crate::tuning::search::prepared::SPARE_SOLUTIONS;
use icp_core::goal::Goal;
use icp_core::proof::{Cause, Finding, Status};
use icp_core::small::Root;
use std::sync::Arc;

/// The instance that a result answers, and the work that it took.
pub(crate) struct Heading<'a> {
    pub(crate) parameters: &'a [Interval],
    pub(crate) domain: &'a [Interval],
    pub(crate) stats: Stats,
}

/// A result of each kind, for one system and its precisions.
pub(crate) struct Reused<S> {
    goal: Arc<Goal>,
    report: Report<S>,
    /// The solutions that the report has no use for at present.
    spare: Vec<Solution<S>>,
    /// The optimum of an infeasible problem, and that of a feasible one.
    optima: [Optimum<S>; 2],
    root: Solution<S>,
}

fn blank<S>(goal: &Goal) -> Solution<S> {
    Solution::new(Finding::unknown(Cause::Unexplored, &goal.outer[..]), goal)
}

fn blank_optimum(goal: &Arc<Goal>, gap: f64, is_feasible: bool) -> Optimized {
    Optimized {
        goal: Posed::with_room(goal),
        best: is_feasible.then(|| goal.outer.clone()),
        outcome: if is_feasible { Outcome::Optimal } else { Outcome::Infeasible },
        ..Optimized::unknown(goal, gap)
    }
}

impl<S> Reused<S> {
    pub(crate) fn new(goal: &Arc<Goal>, gap: f64) -> Self {
        let report = Report {
            goal: Posed::with_room(goal),
            shares: Vec::new(),
            solutions: Vec::with_capacity(SPARE_SOLUTIONS),
            pending: Vec::new(),
            limit: None,
            stats: Stats::default(),
        };
        Self {
            goal: Arc::clone(goal),
            report,
            spare: vec![blank(goal); SPARE_SOLUTIONS],
            optima: [false, true].map(|feasible| Optimum::new(blank_optimum(goal, gap, feasible))),
            root: blank(goal),
        }
    }

    /// The report of a problem that has these roots and no other solution.
    #[inline]
    pub(crate) fn report<'a>(
        &mut self,
        Heading { parameters, domain, stats }: Heading<'_>,
        roots: impl Iterator<Item = &'a Root>,
    ) -> &Report<S> {
        let (solutions, mut count) = (&mut self.report.solutions, 0);
        for root in roots {
            if count == solutions.len() {
                solutions.push(self.spare.pop().unwrap_or_else(|| blank(&self.goal)));
            }
            root.write(Status::Unique, &mut solutions[count].finding);
            count += 1;
        }
        while solutions.len() > count {
            self.spare.extend(solutions.pop());
        }
        self.report.goal.set(parameters, domain);
        self.report.stats = stats;
        &self.report
    }

    /// The optimum of a problem whose `value` is known to within the gap, and is attained at `best`.
    #[inline]
    pub(crate) fn optimum(
        &mut self,
        Heading { parameters, domain, stats }: Heading<'_>,
        value: Interval,
        best: Option<&Root>,
    ) -> &Optimum<S> {
        let optimum = &mut self.optima[usize::from(best.is_some())];
        // A clone that the user has kept shares the state.
        if Arc::strong_count(&optimum.state) > 1 {
            *optimum = Optimum::new(blank_optimum(&self.goal, optimum.state.gap, best.is_some()));
        }
        let state = Arc::get_mut(&mut optimum.state).expect("nothing else holds it");
        state.goal.set(parameters, domain);
        (state.value, state.stats) = (value, stats);
        if let (Some(root), Some(x), Some(solution)) = (best, &mut state.best, &mut optimum.best) {
            x.copy_from_slice(root.intervals());
            root.write(Status::Exists, &mut solution.finding);
        }
        optimum
    }

    #[inline]
    pub(crate) fn root(&mut self, root: &Root) -> &Solution<S> {
        root.write(Status::Unique, &mut self.root.finding);
        &self.root
    }
}
