//! The first attempt at a problem, by the core's [`SmallSystem`], and what follows where it fails.

use super::{Propagation, Solver, is_in_range};
use crate::Interval;
use crate::driver::{Observer, Progress, Stats};
use crate::error::Error;
use crate::optimize::{self, Optimized, Outcome, Save};
use crate::problem::Input;
use crate::report::View;
use crate::search::{Parts, Searched};
use crate::tuning::search::prepared::{
    CONTACT_NODES, CONTACT_SLACK, FIRST_ROOT_NODES, ONE_OFF_WORK,
};
use icp_core::alarm::{Cancel, Limit};
use icp_core::clock::Instant;
use icp_core::goal::Goal;
use icp_core::small::{Aim, Effort, First, Limits, Root, SmallSystem};
use icp_interval::IntervalExt;
use icp_program::{Network, Node};
use std::sync::Arc;
use std::time::Duration;

/// The objective, if it is just a variable.
pub(super) fn aim(network: &Network) -> Option<Aim> {
    let objective = network.objective?;
    let Node::Sum(sum) = network.node(objective.cell) else { return None };
    let [addend] = *sum.addends else { return None };
    let is_bare = sum.constant == Interval::ZERO && addend.coefficient() == Interval::ONE;
    let aim = Aim { variable: addend.cell as usize, sense: objective.sense };
    (is_bare && aim.variable < network.variables).then_some(aim)
}

pub(super) fn stats(Effort { nodes, splits }: Effort, elapsed: Duration) -> Stats {
    Stats { nodes, splits, evaluations: 0, elapsed }
}

/// What a search from the left has shown of the objective.
pub(super) fn value(aim: Aim, first: &First<'_>) -> Interval {
    let best = first.best.map_or(f64::INFINITY, |root| aim.level(root.intervals()).hi());
    aim.signed(Interval::new(first.bound, best))
}

impl Solver {
    /// Whether the settings leave the method to the solver.
    pub(super) fn may_attempt(&self) -> bool {
        self.propagation == Propagation::Auto && self.parts == Parts::Two
    }

    /// Whether an optimisation asks for no more than a search from the left gives.
    pub(super) fn may_seek_first(&self) -> bool {
        let gaps = [self.gap.relative, self.gap.absolute.unwrap_or(0.0)];
        self.equality_tolerance == 0.0 && !self.all_optimizers && gaps.into_iter().all(is_in_range)
    }

    /// Runs `search` within the solver's limits, and within so many `nodes`.
    #[inline]
    pub(super) fn within_limits<T>(
        &self,
        start: Instant,
        nodes: u64,
        search: impl FnOnce(&Limits<'_>) -> T,
    ) -> T {
        let is_cancelled = || self.cancel.as_ref().is_some_and(Cancel::is_cancelled);
        let stop =
            || is_cancelled() || self.time_limit.is_some_and(|limit| start.elapsed() >= limit);
        let is_over = is_cancelled() || self.time_limit == Some(Duration::ZERO);
        let nodes = if is_over { 0 } else { nodes.min(self.node_limit.unwrap_or(u64::MAX)) };
        search(&Limits { nodes, stop: &stop })
    }

    /// The solutions of an instance, unless it was abandoned or a limit would have cut them short.
    #[inline]
    pub(super) fn roots<'a>(
        &self,
        small: &'a SmallSystem,
        instance: usize,
    ) -> Option<impl Iterator<Item = &'a Root> + use<'a>> {
        let most = [self.box_limit, self.solution_limit].into_iter().flatten().min();
        let is_within = most
            .is_none_or(|most| small.solutions(instance).is_some_and(|roots| roots.count() < most));
        small.solutions(instance).filter(|_| is_within)
    }

    #[inline]
    pub(super) fn seek_first<'a>(
        &self,
        small: &'a mut SmallSystem,
        aim: Aim,
        start: Instant,
    ) -> First<'a> {
        let slack = CONTACT_SLACK * self.gap.relative;
        self.within_limits(start, FIRST_ROOT_NODES, |limits| small.first(aim, slack, limits))
    }

    /// Makes the observer's last call, for a problem that the attempt has settled.
    #[inline]
    pub(super) fn announce(&self, stats: Stats, solutions: usize, value: Option<Interval>) {
        if let Some(Observer(observer)) = &self.observer {
            let Stats { nodes, elapsed, .. } = stats;
            observer(&Progress { explored: 1.0, nodes, solutions, value, elapsed, finished: true });
        }
    }

    /// The same settings, for a call that began at `start`.
    pub(super) fn since(&self, start: Instant) -> Self {
        Self { started: Some(start), ..self.clone() }
    }

    fn small_system(&self, goal: &Goal) -> Option<Box<SmallSystem>> {
        let mut small = self.may_attempt().then(|| SmallSystem::new(goal, None, 1))??;
        small.add(goal.instance.parameters(), Some(&goal.outer));
        Some(small)
    }

    /// Finds all the solutions of one problem, going on from an `earlier` report if there is one.
    pub(super) fn solved(
        &self,
        input: &Input,
        earlier: Option<&View<'_>>,
        save: Option<&dyn Fn(Searched)>,
    ) -> Result<Searched, Error> {
        let (start, goal) = (Instant::now(), self.goal(input)?);
        if earlier.is_none()
            && let Some(mut small) = self.small_system(&goal)
        {
            let nodes = ONE_OFF_WORK / (goal.outer.len() as u64).pow(2);
            self.within_limits(start, nodes, |limits| small.solve(limits));
            if let Some(roots) = self.roots(&small, 0) {
                let findings = Vec::from_iter(roots.map(Root::finding));
                let stats = stats(small.effort(0), start.elapsed());
                self.announce(stats, findings.len(), None);
                let (goal, pending) = (Arc::new(goal), Vec::new());
                return Ok(Searched { goal, findings, pending, limit: None, stats });
            }
        }
        Ok(self.since(start).search(goal, earlier, None, false)?.run(save))
    }

    /// Encloses the optimum of one problem, likewise.
    pub(super) fn optimized(
        &self,
        input: &Input,
        earlier: Option<&Optimized>,
        save: Save<'_>,
    ) -> Result<Optimized, Error> {
        let (start, aim) = (Instant::now(), aim(&input.instance.network));
        if let Some(aim) = aim.filter(|_| earlier.is_none() && self.may_seek_first())
            && let Some(mut small) = self.small_system(&self.goal(input)?)
        {
            let first = self.seek_first(&mut small, aim, start);
            return self.since(start).after_first(input, aim, &first, save);
        }
        let (goal, options) = self.options(input, earlier)?;
        optimize::optimize(goal, options, earlier, save)
    }

    /// Completes what a search from the left has found.
    ///
    /// Where that has ended at a contact, the lower bound is as good as it will get. The optimiser then
    /// has a few nodes to prove a point there, as it can by exact arithmetic, or to refute the contact.
    pub(super) fn after_first(
        &self,
        input: &Input,
        aim: Aim,
        first: &First<'_>,
        save: Save<'_>,
    ) -> Result<Optimized, Error> {
        let (goal, mut options) = self.options(input, None)?;
        let (goal, start, value) = (Arc::new(goal), options.settings.start, value(aim, first));
        let mut known = Optimized {
            value,
            best: first.best.map(|root| root.intervals().to_vec()),
            ..Optimized::unknown(&goal, self.gap.relative)
        };
        if self.gap.is_settled(value) {
            known.outcome = if value.is_empty() { Outcome::Infeasible } else { Outcome::Optimal };
            known.stats = stats(first.effort, start.elapsed());
            self.announce(known.stats, usize::from(known.best.is_some()), Some(value));
            return Ok(known);
        }
        let nodes = &mut options.settings.limits.nodes;
        let is_brief = first.is_at_contact && *nodes > CONTACT_NODES;
        if is_brief {
            *nodes = CONTACT_NODES;
        }
        // It starts afresh on the whole domain, where its local search does best.
        let mut found = optimize::optimize(Goal::clone(&goal), options, None, save)?;
        if aim.signed(value).hi() < aim.signed(found.value).hi() {
            found.best = known.best;
        }
        found.value = found.value.intersection(value);
        let is_open = matches!(found.outcome, Outcome::Open | Outcome::Unproved);
        if is_open && found.best.is_some() && self.gap.is_settled(found.value) {
            (found.outcome, found.limit) = (Outcome::Optimal, None);
        } else if is_brief
            && is_open
            && matches!(found.limit, None | Some(Limit::Nodes | Limit::Stalled))
        {
            (found.outcome, found.limit) = (Outcome::Unproved, None);
        }
        Ok(found)
    }
}
