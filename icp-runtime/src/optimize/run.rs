//! Drives an optimisation: first to its value, and then to the points that have it.

use super::attain::Attainment;
use super::crew::{Crew, Worker};
use super::finalists::Finalists;
use super::gap::signed;
use super::ledger::Ledger;
use super::tree::Tree;
use super::{Optimized, Standing, Terms, minimizers};
use super::{attain, gap};
use crate::search::Observer;
use crate::threads::{Helped, LARGE};
use crate::{Error, Interval, Limit, Outcome, Progress, Stats};
use icp_core::bound::{Block, take_apart};
use icp_core::goal::Goal;
use icp_interval::IntervalExt;
use icp_interval::tables::Sense;
use std::convert::Infallible;
use std::sync::Arc;
use std::time::Instant;

pub(crate) struct Run {
    pub(super) goal: Arc<Goal>,
    pub(super) terms: Terms,
    sense: Sense,
    pub(super) crew: Arc<Crew>,
    pub(super) worker: Worker,
    /// The work of the runs that this one goes on from.
    before: Stats,
    pub(super) start: Instant,
    observed: Instant,
}

/// The helpers must stop if the caller's observer panics.
impl Drop for Run {
    fn drop(&mut self) {
        self.goal.alarm.halt.cancel();
    }
}

/// A block goes on where it was, if all were cut alike: another back end or release may differ.
fn tree(at: usize, blocks: &[Arc<Block>], terms: &Terms, earlier: Option<&Optimized>) -> Tree {
    let (block, room) = (&blocks[at], terms.quota.boxes / blocks.len());
    let saved =
        earlier.and_then(|earlier| earlier.blocks.get(at)).filter(|saved| saved.fits(block));
    let new = |standing: &Standing| Tree::new(Arc::clone(block), standing, room);
    match (earlier, saved) {
        (Some(earlier), Some(saved)) if terms.gap < earlier.gap => new(&saved.reopened(block)),
        (_, Some(saved)) => new(saved),
        (Some(Optimized { best: Some(x), .. }), None) => new(&Standing::from_point(block, x)),
        _ => new(&Standing::afresh(block)),
    }
}

impl Run {
    pub(crate) fn new(
        goal: Goal,
        terms: Terms,
        earlier: Option<&Optimized>,
    ) -> Result<Self, Error> {
        let (start, goal) = (Instant::now(), Arc::new(goal));
        let &(objective, _) = goal.instance.network.objective.as_ref().ok_or(Error::NoObjective)?;
        let blocks = take_apart(&goal, objective, terms.tolerance);
        let trees = (0..blocks.len()).map(|at| tree(at, &blocks, &terms, earlier)).collect();
        // Only the lower bound carries over, since the upper one must be that of the best point.
        let known =
            earlier.map_or(Interval::ENTIRE, |earlier| signed(objective.sense, earlier.value));
        let known = Interval::new(known.lo(), f64::INFINITY);
        let before = earlier.map_or_else(Stats::default, |earlier| earlier.stats);
        let crew =
            Arc::new(Crew::new(Ledger::new(trees, known, &terms, &goal.alarm), before.nodes));
        let (sense, worker) = (objective.sense, crew.hire());
        Ok(Self { goal, terms, sense, crew, worker, before, start, observed: start })
    }

    pub(crate) fn run(self) -> Optimized {
        let Ok(optimized) = self.run_with(|run| {
            run.search();
            Ok::<_, Infallible>(())
        });
        optimized
    }

    /// `search` visits the boxes of the ledger's quest until that is over.
    pub(super) fn run_with<E>(
        mut self,
        mut search: impl FnMut(&mut Self) -> Result<(), E>,
    ) -> Result<Optimized, E> {
        search(&mut self)?;
        let mut outcome = self.outcome();
        let mut optimizers = None;
        let attainment =
            if outcome == Outcome::Optimal { self.attainment() } else { Attainment::Likely };
        if attainment != Attainment::Likely {
            outcome = Outcome::Unattained;
        }
        if attainment == Attainment::Never
            || (self.terms.wants_optimizers && outcome == Outcome::Infeasible)
        {
            optimizers = Some(Vec::new());
        } else if self.terms.wants_optimizers && self.has_final_value(outcome) {
            self.crew.ledger().seek_minimizers(|block| Finalists::new(block, &[block.whole()]));
            search(&mut self)?;
            optimizers = self.optimizers();
            if outcome == Outcome::Optimal && optimizers.as_ref().is_some_and(Vec::is_empty) {
                outcome = Outcome::Unattained;
            }
        }
        self.observe(true);
        Ok(self.finish(outcome, optimizers))
    }

    pub(super) fn search(&mut self) {
        let mut threads = 1;
        let mut alone = self.terms.uses_threads;
        while self.worker.step(&self.crew) || self.crew.wait() {
            if alone && self.start.elapsed() >= LARGE {
                threads = rayon::current_num_threads();
                alone = false;
            }
            self.crew.recruit(threads);
            self.observe(false);
        }
    }

    /// The observer is called with nothing locked, so it may wait for whatever it likes.
    pub(super) fn observe(&mut self, finished: bool) {
        let Some(Observer(observer)) = &self.terms.observer else { return };
        if finished || self.observed.elapsed() >= Observer::PERIOD {
            let ledger = self.crew.ledger();
            let value = ledger.value();
            let progress = Progress {
                explored: gap::explored(self.terms.gap, value),
                nodes: ledger.stats.nodes,
                solutions: usize::from(value.hi() < f64::INFINITY),
                value: Some(signed(self.sense, value)),
                elapsed: self.start.elapsed(),
                finished,
            };
            drop(ledger);
            observer(&progress);
            self.observed = Instant::now();
        }
    }

    /// After the search for the value. A limit that struck too late to matter is forgotten.
    fn outcome(&self) -> Outcome {
        let mut ledger = self.crew.ledger();
        let value = ledger.value();
        if ledger.is_settled(value) {
            ledger.limit = None;
            if value.is_empty() { Outcome::Infeasible } else { Outcome::Optimal }
        } else if ledger.seems_unbounded(value) {
            Outcome::Unbounded
        } else if ledger.trees.iter().any(Tree::lacks_only_a_proof) {
            Outcome::Unproved
        } else {
            Outcome::Open
        }
    }

    /// The sum is attained only if each block's infimum is.
    fn attainment(&mut self) -> Attainment {
        let mut ledger = self.crew.ledger();
        // Ranks go a little past a limit.
        let allowed = self.terms.quota.nodes.unwrap_or(u64::MAX).saturating_sub(ledger.stats.nodes);
        let (mut left, mut attainment) = (allowed, Attainment::Likely);
        for (at, tree) in ledger.trees.iter().enumerate() {
            let is_open = attainment == Attainment::Likely && !self.goal.alarm.has_rung();
            if let Some(best) = tree.best.as_ref().filter(|_| is_open) {
                let visitor = self.worker.visitor(&self.crew, at);
                attainment = attain::judge(&tree.block, best, visitor, &mut left);
            }
        }
        ledger.stats.nodes += allowed - left;
        attainment
    }

    /// The optimisers are sought once the value is as narrow as it will get.
    fn has_final_value(&self, outcome: Outcome) -> bool {
        let ledger = self.crew.ledger();
        matches!(outcome, Outcome::Optimal | Outcome::Unattained | Outcome::Open)
            && matches!(ledger.limit, None | Some(Limit::Stalled))
            && ledger.value().is_bounded()
    }

    /// After the search for them.
    fn optimizers(&self) -> Option<Vec<Vec<Interval>>> {
        let mut ledger = self.crew.ledger();
        let (boxes, merged) =
            minimizers::enclose(&ledger.trees, &self.goal, self.terms.quota.boxes)?;
        ledger.limit = ledger.limit.or(merged.then_some(Limit::Boxes));
        Some(boxes)
    }

    fn finish(self, outcome: Outcome, optimizers: Option<Vec<Vec<Interval>>>) -> Optimized {
        let mut ledger = self.crew.ledger();
        let place = |mut x: Vec<Interval>, tree: &Tree| {
            let entries = tree.block.variables.iter().zip(&tree.best.as_ref()?.x);
            entries.for_each(|(&variable, &own)| x[variable] = own);
            Some(x)
        };
        Optimized {
            goal: Arc::clone(&self.goal),
            gap: self.terms.gap,
            tolerance: self.terms.tolerance,
            value: signed(self.sense, ledger.value()),
            best: ledger.trees.iter().try_fold(self.goal.outer.clone(), place),
            optimizers,
            outcome,
            limit: ledger.limit,
            blocks: ledger.trees.iter_mut().map(Tree::take_standing).collect(),
            frontier: None,
            stats: self.before.plus(Stats { elapsed: self.start.elapsed(), ..ledger.stats }),
        }
    }
}
