//! The phases of an optimisation, with logic or without: first its value, then the points that have it.

use super::attain::Attainment;
use super::checkpoint::Checkpoint;
use super::forest::Forest;
use super::gap::{Gap, signed};
use super::point::midpoint;
use super::tree::{Node, Tree};
use super::visit::Phase;
use super::{Optimized, Options, Outcome, Save};
use crate::Interval;
use crate::driver::{Control, Driver, Spawn, State, Stats, Worker};
use crate::error::Error;
use crate::tuning::optimization::gap::BOUNDLESS;
use icp_core::alarm::Limit;
use icp_core::goal::Goal;
use icp_interval::IntervalExt;
use icp_interval::tables::Objective;
use std::sync::Arc;

/// What a run goes on from. The objective is minimised here.
pub(super) struct Start {
    /// A checkpoint for each tree, or none.
    pub(super) trees: Vec<Checkpoint>,
    pub(super) value: Interval,
    /// A box of all the variables that holds a feasible point, whose objective is within `value`.
    pub(super) best: Option<Vec<Interval>>,
    pub(super) outcome: Outcome,
    pub(super) stats: Stats,
}

impl Start {
    pub(super) fn from_checkpoints(trees: Vec<Checkpoint>, stats: Stats) -> Self {
        Self { trees, value: Interval::ENTIRE, best: None, outcome: Outcome::Open, stats }
    }

    /// Goes on from an `earlier` result if there is one, now to this `gap`.
    pub(super) fn after(earlier: Option<&Optimized>, gap: Gap) -> Self {
        let Some(earlier) = earlier else {
            return Self::from_checkpoints(Vec::new(), Stats::default());
        };
        let mut trees = earlier.trees.clone();
        let value = signed(earlier.sense(), earlier.value);
        // A narrower gap needs the nodes that were discarded. Only the cuts tell of an absolute one.
        let cuts = trees.iter().map(|tree| tree.summary.cut);
        let rounding = 4.0 * f64::EPSILON * cuts.clone().map(f64::abs).sum::<f64>();
        let discarded = value.hi() - cuts.sum::<f64>() - rounding;
        if gap.relative < earlier.gap || discarded > gap.allowance(value) {
            trees.iter_mut().for_each(|tree| tree.reopen(&earlier.goal.outer));
        }
        let Optimized { outcome, stats, .. } = *earlier;
        Self { trees, value, best: earlier.best.clone(), outcome, stats }
    }
}

/// The trees that a run begins with, the worker of its own thread, and how to make those of others.
pub(super) type Team<M> = (Vec<Tree<<M as Method>::Node>>, M, Option<Spawn<M>>);

/// What differs between the optimiser of ordinary systems and that of systems with logic.
pub(super) trait Method: Worker<Queue = Forest<Self::Node>> + Sized {
    type Node: Node;

    /// Whether the minimisers are sought even though a point near the bound could not be proved.
    const ENCLOSES_UNPROVED: bool;

    /// Whether the trees still prove the value while the minimisers are sought, and so can be saved.
    const KEEPS_ITS_TREES: bool;

    fn begin(goal: &Arc<Goal>, objective: Objective, options: &Options, start: Start)
    -> Team<Self>;

    /// Whether a tree's incumbent is by a pole, which suggests that the objective has no bound.
    fn ends_at_a_pole(&self, at: usize, tree: &Tree<Self::Node>) -> bool;

    /// Whether a tree's gap is open because a good point could not be proved feasible.
    fn lacks_only_a_proof(tree: &Tree<Self::Node>) -> bool;

    /// Whether some point has the value, which is known to within the gap.
    fn attainment(&mut self, forest: &Self::Queue, control: &mut Control) -> Attainment;

    /// Gives the trees their first boxes for the search for the minimisers.
    fn seek_minimizers(&mut self, forest: &mut Self::Queue);

    /// Boxes that hold every minimiser, once that search has ended.
    fn minimizers(&mut self, forest: &mut Self::Queue, control: &mut Control)
    -> Vec<Vec<Interval>>;
}

/// An optimisation that is ready to run.
pub(super) struct Run<M: Method> {
    pub(super) goal: Arc<Goal>,
    pub(super) driver: Driver<M>,
    pub(super) tolerance: f64,
    pub(super) wants_optimizers: bool,
    /// The work of the runs that this one goes on from.
    before: Stats,
}

impl<M: Method> Run<M> {
    pub(super) fn new(goal: Goal, options: Options, start: Start) -> Result<Self, Error> {
        let (goal, known, before) = (Arc::new(goal), start.value, start.stats);
        let objective = goal.instance.network.objective.ok_or(Error::NoObjective)?;
        let (trees, worker, spawn) = M::begin(&goal, objective, &options, start);
        let Options { gap, tolerance, wants_optimizers, settings, .. } = options;
        let forest = Forest::new(trees, gap, objective.sense, known);
        let driver = Driver::new(forest, worker, spawn, settings, &goal.alarm);
        Ok(Self { goal, driver, tolerance, wants_optimizers, before })
    }

    pub(super) fn run(self, save: Save<'_>) -> Result<Optimized, Error> {
        let (goal, tolerance, before) = (Arc::clone(&self.goal), self.tolerance, self.before);
        self.run_with(&mut |driver| {
            let keeps_trees = M::KEEPS_ITS_TREES || driver.state().queue.phase != Phase::Minimizers;
            let Some(save) = save.filter(|_| keeps_trees) else {
                driver.run();
                return Ok(());
            };
            driver.run_saving(&mut |driver| {
                let (stats, state) = (before.plus(driver.stats()), driver.state());
                let trees = state.queue.trees.iter().map(Tree::copy_checkpoint).collect();
                let found = Optimized { tolerance, stats, trees, ..proved_by(&state.queue, &goal) };
                drop(state);
                save(Optimized { limit: Some(Limit::Time), ..found });
            });
            Ok(())
        })
    }

    /// `search` runs the driver to the end of a phase.
    pub(super) fn run_with(
        mut self,
        search: &mut dyn FnMut(&mut Driver<M>) -> Result<(), Error>,
    ) -> Result<Optimized, Error> {
        search(&mut self.driver)?;
        let (mut outcome, has_no_minimizer) = self.outcome();
        let mut optimizers = has_no_minimizer.then(Vec::new);
        if self.wants_optimizers && optimizers.is_none() && self.has_final_value(outcome) {
            self.seek_minimizers();
            search(&mut self.driver)?;
            let (worker, mut state) = self.driver.worker_and_state();
            let State { queue, control, .. } = &mut *state;
            let boxes = worker.minimizers(queue, control);
            if outcome == Outcome::Optimal && boxes.is_empty() {
                outcome = Outcome::Unattained;
            }
            optimizers = Some(boxes);
        }
        self.driver.observe(true);
        Ok(self.finish(outcome, optimizers))
    }

    /// Judges the search for the value. Also returns whether an empty list of minimisers is due.
    fn outcome(&mut self) -> (Outcome, bool) {
        let (worker, mut state) = self.driver.worker_and_state();
        let State { queue: forest, control, .. } = &mut *state;
        let value = forest.value();
        if forest.gap.is_settled(value) {
            // A limit that struck too late to matter is forgotten.
            control.limit = None;
            return match (!value.is_empty()).then(|| worker.attainment(forest, control)) {
                None => (Outcome::Infeasible, self.wants_optimizers),
                Some(Attainment::Likely) => (Outcome::Optimal, false),
                Some(attainment) => (Outcome::Unattained, attainment == Attainment::Never),
            };
        }
        let is_at_a_pole = value.hi() < f64::INFINITY
            && forest.trees.iter().enumerate().any(|(at, tree)| worker.ends_at_a_pole(at, tree));
        if value.lo() == f64::NEG_INFINITY && (value.hi() < BOUNDLESS || is_at_a_pole) {
            (Outcome::Unbounded, false)
        } else if forest.trees.iter().any(M::lacks_only_a_proof) {
            (Outcome::Unproved, false)
        } else {
            (Outcome::Open, false)
        }
    }

    /// The minimisers are sought once the value is as narrow as it will get.
    fn has_final_value(&self, outcome: Outcome) -> bool {
        let state = self.driver.state();
        (outcome != Outcome::Unproved || M::ENCLOSES_UNPROVED)
            && matches!(state.control.limit, None | Some(Limit::Stalled))
            && !state.queue.value().is_empty()
            && state.queue.value().is_bounded()
    }

    pub(super) fn seek_minimizers(&mut self) {
        let (worker, mut state) = self.driver.worker_and_state();
        worker.seek_minimizers(&mut state.queue);
        state.queue.phase = Phase::Minimizers;
        state.control.restart();
    }

    fn finish(self, outcome: Outcome, optimizers: Option<Vec<Vec<Interval>>>) -> Optimized {
        let stats = self.before.plus(self.driver.stats());
        let State { queue: forest, control, .. } = &mut *self.driver.state();
        let (tolerance, limit, proved) =
            (self.tolerance, control.limit, proved_by(forest, &self.goal));
        let trees = forest.trees.iter_mut().map(Tree::take_checkpoint).collect();
        Optimized { tolerance, optimizers, outcome, limit, stats, trees, ..proved }
    }
}

/// A result with the value and the best point of some trees.
fn proved_by<N: Node>(forest: &Forest<N>, goal: &Arc<Goal>) -> Optimized {
    let insert = |mut x: Vec<Interval>, tree: &Tree<N>| {
        let entries = tree.variables.iter().zip(&tree.best.as_ref()?.x);
        entries.for_each(|(&variable, &own)| x[variable] = own);
        Some(x)
    };
    let guess = |mut x: Vec<f64>, tree: &Tree<N>| {
        let proved = || Some(midpoint(&tree.best.as_ref()?.x));
        let point = tree.better_unproved().map(|own| own.x.clone()).or_else(proved)?;
        tree.variables.iter().zip(point).for_each(|(&variable, own)| x[variable] = own);
        Some(x)
    };
    let has_unproved = !forest.gap.is_settled(forest.value())
        && forest.trees.iter().any(|tree| tree.better_unproved().is_some());
    let zeros = has_unproved.then(|| vec![0.0; goal.outer.len()]);
    Optimized {
        unproved: zeros.and_then(|zeros| forest.trees.iter().try_fold(zeros, guess)),
        value: signed(forest.sense, forest.value()),
        best: forest.trees.iter().try_fold(goal.outer.clone(), insert),
        ..Optimized::unknown(goal, forest.gap.relative)
    }
}
