//! An optimisation on MPI ranks. Whatever they send is a checkpoint for each tree: some of its nodes,
//! with its bounds and its incumbent. So the root gathers those of all ranks, and hands them on.

use super::cases::CaseWorker;
use super::checkpoint::Checkpoint;
use super::forest::Forest;
use super::run::{Method, Run, Start};
use super::tree::{Node, Tree};
use super::visit::Phase;
use super::worker::BlockWorker;
use super::{Optimized, Options};
use crate::driver::{Control, Driver};
use crate::error::Error;
use crate::ranks::{self, Agreement, Bounds, Distributed, Link, Loans, OTHER_COMPILER};
use crate::tuning::parallel::ranks::LEAST_ROOM;
use icp_core::goal::Goal;
use serde::{Deserialize, Serialize};

/// What the root calls the other ranks to next.
#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
enum Call {
    Value,
    Minimizers,
    End,
}

#[derive(Serialize, Deserialize)]
pub(super) struct Results {
    trees: Vec<Checkpoint>,
    /// For the root's stall limit and box limit.
    vain_rounds: u64,
    boxes: usize,
}

fn bounds(each: impl Iterator<Item = f64>) -> Bounds {
    each.enumerate().filter(|&(_, bound)| bound < f64::INFINITY).collect()
}

impl<N: Node, W> Distributed<W> for Forest<N> {
    type Nodes = Vec<Checkpoint>;
    type Results = Results;

    fn follow(&mut self) {
        for tree in &mut self.trees {
            // This rank sees only some of the nodes, so its lower bounds come from the root.
            tree.elsewhere = f64::NEG_INFINITY;
            tree.take_checkpoint();
        }
    }

    fn lend(&mut self, pick: &mut dyn FnMut() -> bool) -> Option<Vec<Checkpoint>> {
        let lent = Vec::from_iter(self.trees.iter_mut().map(|tree| tree.lend(self.phase, pick)));
        let mut boxes =
            lent.iter().flat_map(|x| x.open.iter().chain(x.candidates.iter().flatten()));
        boxes.next().is_some().then_some(lent)
    }

    fn adopt(&mut self, nodes: Vec<Checkpoint>) {
        self.trees.iter_mut().zip(nodes).for_each(|(tree, nodes)| tree.absorb(nodes));
    }

    fn take_results(&mut self, is_over: bool) -> Results {
        let results = |tree: &mut Tree<N>| {
            tree.has_news = false;
            if is_over { tree.take_checkpoint() } else { tree.checkpoint(Vec::new()) }
        };
        let trees = self.trees.iter_mut().map(results).collect();
        Results { trees, vain_rounds: std::mem::take(&mut self.vain_rounds), boxes: self.boxes() }
    }

    fn merge(&mut self, from: usize, results: Results, _: &mut W, _: &mut Control) {
        <Self as Distributed<W>>::adopt(self, results.trees);
        self.vain_rounds += results.vain_rounds;
        self.boxes_elsewhere.resize(self.boxes_elsewhere.len().max(from + 1), 0);
        self.boxes_elsewhere[from] = results.boxes;
    }

    fn bounds_of(nodes: &Vec<Checkpoint>) -> Bounds {
        let least = |nodes: &Checkpoint| {
            nodes.open.iter().map(|x| x.objective().inf()).fold(f64::INFINITY, f64::min)
        };
        bounds(nodes.iter().map(least))
    }

    fn bounds_held(&self) -> Bounds {
        bounds(self.trees.iter().map(Tree::least_open))
    }

    fn has_news(&self) -> bool {
        self.trees.iter().any(|tree| tree.has_news)
    }

    fn news(&mut self, loans: &Loans) -> Option<Vec<Checkpoint>> {
        let least = loans.least(self.trees.len());
        let news = |(tree, least): (&mut Tree<N>, f64)| {
            tree.elsewhere = least;
            tree.raise_lower_bound();
            tree.checkpoint(Vec::new())
        };
        Some(self.trees.iter_mut().zip(least).map(news).collect())
    }
}

/// The root gets the result. `is_compiled` says whether the macro wrote this rank's system.
pub(crate) fn optimize_on(
    link: &mut Link<'_>,
    goal: Goal,
    options: Options,
    earlier: Option<&Optimized>,
    is_compiled: bool,
) -> Result<Option<Optimized>, Error> {
    let start = Start::after(earlier, options.gap);
    match goal.instance.network.logic {
        Some(_) => Run::<CaseWorker>::new(goal, options, start)?.run_on(link, is_compiled),
        None => Run::<BlockWorker>::new(goal, options, start)?.run_on(link, is_compiled),
    }
}

impl<M: Method> Run<M> {
    fn agreement(&self, is_compiled: bool) -> Agreement {
        let forest = &self.driver.state().queue;
        // Each compiler shares the objective among several blocks in its own way.
        let compiler = (forest.trees.len() > 1).then_some(is_compiled.into());
        let gaps = [forest.gap.relative, forest.gap.absolute.unwrap_or(-1.0)];
        Agreement::new("optimise", &self.goal)
            .with_words("another gap", gaps.map(f64::to_bits))
            .with_words("another equality tolerance", [self.tolerance.to_bits()])
            .with_words("another choice of all optimisers", [self.wants_optimizers.into()])
            .with_words(OTHER_COMPILER, compiler)
    }

    fn run_on(
        mut self,
        link: &mut Link<'_>,
        is_compiled: bool,
    ) -> Result<Option<Optimized>, Error> {
        self.agreement(is_compiled).reach(link)?;
        if link.size == 1 {
            return self.run(None).map(Some);
        }
        let (variables, mut state) = (self.goal.outer.len(), self.driver.state());
        // Ranks are not strictly best first, so each gets as long to make progress as one process
        // does.
        state.control.limits.stall = state.control.limits.stall.saturating_mul(link.size as u64);
        for Tree { room, .. } in &mut state.queue.trees {
            *room = (*room / link.size).max(LEAST_ROOM.min(*room));
        }
        drop(state);
        ranks::join(&self.driver, link);
        if link.is_root() {
            let optimized = self.run_with(&mut |driver| lead(driver, link, variables))?;
            link.announce(Call::End)?;
            return Ok(Some(optimized));
        }
        loop {
            match link.announce(Call::End)? {
                Call::End => break,
                Call::Value => {}
                Call::Minimizers => {
                    self.seek_minimizers();
                    Distributed::<M>::follow(&mut self.driver.state().queue);
                }
            }
            take_part(&mut self.driver, link, variables)?;
        }
        self.driver.observe(true);
        Ok(None)
    }
}

/// Runs one phase, as the root.
fn lead<M: Method>(
    driver: &mut Driver<M>,
    link: &mut Link<'_>,
    variables: usize,
) -> Result<(), Error> {
    let state = driver.state();
    let seeks_minimizers = state.queue.phase == Phase::Minimizers;
    // With logic there are no candidates to share, and the minimisers take few nodes.
    let is_shared = !seeks_minimizers || state.queue.trees[0].candidates.is_some();
    drop(state);
    if is_shared {
        link.announce(if seeks_minimizers { Call::Minimizers } else { Call::Value })?;
        take_part(driver, link, variables)?;
    }
    // The fine candidates are few, and when to stop splitting them depends on all of them.
    if seeks_minimizers {
        driver.run();
    }
    Ok(())
}

fn take_part<M: Method>(
    driver: &mut Driver<M>,
    link: &mut Link<'_>,
    variables: usize,
) -> Result<(), Error> {
    let keep_coarse = |forest: &mut Forest<M::Node>, stays_coarse: bool| {
        let candidates = forest.trees.iter_mut().flat_map(|tree| &mut tree.candidates);
        candidates.for_each(|candidates| candidates.stays_coarse = stays_coarse);
    };
    keep_coarse(&mut driver.state().queue, true);
    ranks::run(driver, link, variables)?;
    let forest = &mut driver.state().queue;
    keep_coarse(forest, false);
    // Every node is now with the root.
    for tree in forest.trees.iter_mut().filter(|_| link.is_root()) {
        tree.elsewhere = f64::INFINITY;
        tree.prune(forest.phase);
    }
    Ok(())
}
