//! The optimiser of ordinary systems, as a worker of the driver. Each block has a tree of its own,
//! and a task is one box.

use super::attain::{self, Attainment};
use super::candidates::Candidates;
use super::checkpoint::{Enclosure, Summary};
use super::forest::Forest;
use super::run::{Method, Start, Team};
use super::tree::{Node, Tree};
use super::visit::{Assignment, Cells, Fate, OpenBox, Phase, VisitResult, Visitor};
use super::{Options, minimizers, resume};
use crate::Interval;
use crate::driver::{Control, Worker};
use crate::tuning::optimization::order::{
    DIVE_PERIOD, DIVE_PERIOD_AT_FIRST, KEPT_CELLS, KEPT_STARTS, MUCH_NEARER, NEAR_POLE,
};
use icp_core::alarm::Limit;
use icp_core::bound::{Block, take_apart};
use icp_core::goal::Goal;
use icp_interval::IntervalExt;
use icp_interval::tables::Objective;
use std::sync::Arc;

impl Node for OpenBox {
    const STOPS_WHEN_FULL: bool = false;

    fn should_dive(dived: u64, taken: u64, has_incumbent: bool) -> bool {
        let period = if has_incumbent { DIVE_PERIOD } else { DIVE_PERIOD_AT_FIRST };
        dived * period < taken
    }

    fn slim(&mut self, waiting: usize, variables: usize) {
        if waiting.saturating_mul(self.cells.len()) > KEPT_CELLS {
            self.cells = self.cells[..=variables].to_vec();
        }
        self.start.take_if(|own| waiting.saturating_mul(own.size()) > KEPT_STARTS);
    }

    fn into_enclosure(self, _: f64, variables: usize) -> Enclosure {
        Enclosure::new(&self.cells[..variables], self.cells[variables])
    }

    fn from_enclosure(enclosure: Enclosure) -> Self {
        enclosure.cells.into()
    }
}

pub(super) struct Task {
    tree: usize,
    assignment: Assignment,
    open: Option<OpenBox>,
    visited: Option<VisitResult>,
}

pub(super) struct BlockWorker {
    blocks: Arc<[Arc<Block>]>,
    /// The tools for each block, which are made when it first needs them.
    visitors: Vec<Option<Box<Visitor>>>,
    relative_gap: f64,
    seed: u64,
}

impl BlockWorker {
    fn visitor(&mut self, tree: usize) -> &mut Visitor {
        let make = || Box::new(Visitor::new(&self.blocks[tree], self.relative_gap, self.seed));
        self.visitors[tree].get_or_insert_with(make)
    }
}

impl Worker for BlockWorker {
    type Queue = Forest<OpenBox>;
    type Task = Task;

    fn take(&mut self, forest: &mut Forest<OpenBox>, control: &mut Control) -> Option<Task> {
        let at = forest.next_tree(control)?;
        let tree = &mut forest.trees[at];
        let (assignment, open) = match forest.phase {
            Phase::Minimizers => tree.candidates.as_mut()?.take(tree.best.as_ref()),
            phase => tree.take(phase),
        }?;
        control.stats.nodes += 1;
        Some(Task { tree: at, assignment, open: Some(open), visited: None })
    }

    fn visit(&mut self, Task { tree, assignment, open, visited }: &mut Task) -> bool {
        *visited = open.take().map(|open| self.visitor(*tree).visit(assignment, open));
        true
    }

    fn give_back(&mut self, task: Task, forest: &mut Forest<OpenBox>, control: &mut Control) {
        let VisitResult { fate, bound, cut, domain_bound, best, unproved, evaluations } =
            task.visited.expect("a task is visited as soon as it is taken");
        control.stats.splits += u64::from(matches!(fate, Fate::Split(_)));
        control.stats.evaluations += evaluations;
        let (tree, level) = (&mut forest.trees[task.tree], self.blocks[task.tree].level());
        tree.offer_unproved(unproved);
        if let Some(best) = best {
            tree.offer(best);
        }
        let (mut closed, mut halves) =
            (Summary { cut, lower_bound: domain_bound, ..Summary::NOTHING }, None);
        match (fate, &mut tree.candidates) {
            (fate, Some(boxes)) if task.assignment.phase == Phase::Minimizers => {
                return boxes.settle(fate);
            }
            (Fate::Dropped, _) => {}
            (Fate::Split(both), _) => {
                halves = Some(both.map(|half| (half.cells[level].lo(), half)))
            }
            (Fate::Closed(x), _) => {
                closed.floor = x[level].lo();
                let is_pole = closed.floor == f64::NEG_INFINITY;
                closed.poles.extend(is_pole.then(|| Enclosure::new(&x[..level], x[level])));
            }
        }
        tree.settle(&task.assignment, bound, closed, halves.into_iter().flatten());
    }
}

impl Method for BlockWorker {
    type Node = OpenBox;

    const ENCLOSES_UNPROVED: bool = false;
    const KEEPS_ITS_TREES: bool = true;

    fn begin(goal: &Arc<Goal>, aim: Objective, options: &Options, start: Start) -> Team<Self> {
        let blocks: Arc<[_]> = take_apart(goal, aim, options.tolerance).into();
        let room = options.settings.limits.boxes / blocks.len();
        // A resumed run makes other guesses than those before it.
        let seed = options.settings.seed.wrapping_add(start.stats.nodes);
        let mut trees = Vec::new();
        for (block, saved) in blocks.iter().zip(resume::checkpoints(&blocks, start, options.gap)) {
            let mut tree = Tree::new(block.variables.clone(), room);
            tree.candidates = saved.candidates.is_some().then(|| Candidates::new(block));
            tree.absorb(saved);
            trees.push(tree);
        }
        let relative_gap = options.gap.relative;
        let spawn = move |number: u64| Self {
            blocks: Arc::clone(&blocks),
            visitors: blocks.iter().map(|_| None).collect(),
            relative_gap,
            seed: seed.wrapping_add(number),
        };
        let mut worker = spawn(0);
        for (at, tree) in trees.iter_mut().enumerate() {
            let own = |&variable: &usize| options.guess.get(variable).copied().flatten();
            let guess = Vec::from_iter(tree.variables.iter().map(own));
            if guess.iter().any(Option::is_some) {
                let search = &mut worker.visitor(at).upper_bounding;
                search
                    .try_guess(&guess)
                    .into_iter()
                    .for_each(|best| _ = tree.offer(Arc::new(best)));
                tree.offer_unproved(search.unproved.clone());
            }
        }
        (trees, worker, Some(Box::new(spawn)))
    }

    /// The incumbent must be as near to the pole as floats allow.
    fn ends_at_a_pole(&self, at: usize, tree: &Tree<OpenBox>) -> bool {
        let (block, Some(best)) = (&self.blocks[at], &tree.best) else { return false };
        let is_beside = |(v, &pole): (usize, &Interval)| {
            (pole - best.x[v]).mig() / block.scale(v, best.x[v]) <= NEAR_POLE
        };
        tree.summary.poles.iter().any(|pole| pole.x().iter().enumerate().all(is_beside))
    }

    /// Floats must have found a point much nearer to the lower bound than any that is proved.
    fn lacks_only_a_proof(tree: &Tree<OpenBox>) -> bool {
        let (lower, seen) = (tree.summary.lower_bound, tree.summary.least_unproved);
        seen - lower < MUCH_NEARER * (tree.upper_bound() - lower).min(seen.abs().max(1.0))
    }

    /// The sum is attained only if each block's infimum is.
    fn attainment(&mut self, forest: &Forest<OpenBox>, control: &mut Control) -> Attainment {
        let (mut left, mut attainment) = (control.nodes_left(), Attainment::Likely);
        for (at, tree) in forest.trees.iter().enumerate() {
            let is_open =
                attainment == Attainment::Likely && !self.blocks[at].goal.alarm.has_rung();
            if let Some(best) = tree.best.as_ref().filter(|_| is_open) {
                attainment = attain::judge(best, self.visitor(at), &mut left);
            }
        }
        control.stats.nodes += control.nodes_left() - left;
        attainment
    }

    /// A tree that has candidates from an earlier run goes on with those.
    fn seek_minimizers(&mut self, forest: &mut Forest<OpenBox>) {
        for (tree, block) in forest.trees.iter_mut().zip(&*self.blocks) {
            tree.candidates.get_or_insert_with(|| Candidates::whole(block));
        }
    }

    fn minimizers(&mut self, forest: &mut Forest<OpenBox>, control: &mut Control) -> Vec<Cells> {
        let parts = forest.trees.iter().map(|tree| {
            let candidates = tree.candidates.as_ref().expect("the search for them has begun");
            (&tree.variables[..], candidates.below(tree.upper_bound()))
        });
        let (goal, most) = (&self.blocks[0].goal, control.limits.boxes);
        let (boxes, is_merged) = minimizers::enclose(parts.collect(), goal, most);
        control.limit = control.limit.or(is_merged.then_some(Limit::Boxes));
        boxes
    }
}
