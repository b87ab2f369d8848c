//! The optimiser of systems with logic, as a worker of the driver: branch and bound over the cases,
//! each of which goes to the optimiser of ordinary systems.
//!
//! `visit` decides one node, and `relaxation` makes the ordinary problem that bounds it. There is one
//! tree and one worker. It is the runs on single cases that use threads.

mod node;
mod relaxation;
mod visit;

use super::attain::Attainment;
use super::checkpoint::{Checkpoint, Enclosure, Summary};
use super::forest::Forest;
use super::run::{Method, Start, Team};
use super::tree::Tree;
use super::visit::{Assignment, Phase};
use super::{Options, Outcome, minimizers};
use crate::Interval;
use crate::driver::{Control, Stats, Worker};
use crate::tuning::optimization::cases::MINIMIZER_NODES;
use crate::tuning::optimization::gap::BOUNDLESS;
use crate::tuning::optimization::minimizers::DIAGNOSIS_NODES;
use icp_core::bound::Incumbent;
use icp_core::goal::Goal;
use icp_core::logic::Judge;
use icp_interval::IntervalExt;
use icp_interval::tables::{Objective, Sense};
use node::Node;
use relaxation::Samples;
use std::sync::Arc;

pub(super) struct CaseWorker {
    judge: Judge,
    /// The position of the atom that is the objective.
    objective: usize,
    sense: Sense,
    options: Options,
    samples: Samples,
    /// The phase, the cut and the incumbent of the tree, as the current visit has improved them.
    phase: Phase,
    cut: f64,
    best: Option<Arc<Incumbent>>,
    /// What the current visit leaves of its node: the parts that are open, and what it has closed.
    parts: Vec<(f64, Node)>,
    closed: Summary,
    /// The work of the whole run, with the nodes of its cases, and the most nodes that it may have.
    stats: Stats,
    node_limit: u64,
    minimizing: Option<Minimizing>,
}

/// The search for the minimisers, which starts again in a tree of its own.
struct Minimizing {
    /// The tree of the search for the value, which is set aside meanwhile.
    first_tree: Tree<Node>,
    /// The closed boxes that may hold a minimiser.
    candidates: Vec<Vec<Interval>>,
    visits: u64,
}

impl CaseWorker {
    /// Gives a tree the whole domain, contracted.
    fn plant(&mut self, tree: &mut Tree<Node>) {
        self.cut = tree.summary.cut;
        self.open([Node::new(self.judge.goal().outer.clone(), Vec::new())], f64::NEG_INFINITY);
        self.parts.drain(..).for_each(|(bound, root)| tree.open(bound, root, false));
    }
}

impl Worker for CaseWorker {
    type Queue = Forest<Node>;
    type Task = (Assignment, Option<Node>);

    fn take(&mut self, forest: &mut Forest<Node>, control: &mut Control) -> Option<Self::Task> {
        let (value, has_pole) = (forest.value(), self.ends_at_a_pole(0, &forest.trees[0]));
        let is_unbounded = value.lo() == f64::NEG_INFINITY && (has_pole || value.hi() < BOUNDLESS);
        if is_unbounded || self.minimizing.as_ref().is_some_and(|x| x.visits >= MINIMIZER_NODES) {
            control.finish();
            return None;
        }
        let at = forest.next_tree(control)?;
        let (assignment, node) = forest.trees[at].take(forest.phase)?;
        self.stats = control.stats;
        self.node_limit = control.limits.nodes;
        Some((assignment, Some(node)))
    }

    fn visit(&mut self, (assignment, node): &mut Self::Task) -> bool {
        self.phase = assignment.phase;
        self.cut = assignment.cut;
        self.best = assignment.best.take();
        self.minimizing.iter_mut().for_each(|minimizing| minimizing.visits += 1);
        node.take().into_iter().for_each(|node| _ = self.decide(node, assignment.rank));
        true
    }

    fn give_back(&mut self, task: Self::Task, forest: &mut Forest<Node>, control: &mut Control) {
        // A visit counts as the nodes of its cases, so that a limit of one still lets them advance.
        let nodes = (self.stats.nodes - control.stats.nodes).max(1);
        control.stats = Stats { nodes: control.stats.nodes + nodes, ..self.stats };
        forest.vain_rounds += nodes - 1;

        let ((mut assignment, _), tree) = (task, &mut forest.trees[0]);
        if let Some(best) = self.best.take() {
            tree.offer(best);
        }
        // A dive takes the part with the least bound, but never a node that was put back whole.
        assignment.diving &= self.parts.iter().all(|(_, part)| part.rounds == 0);
        if !matches!(&self.parts[..], [first, second] if second.0 < first.0) {
            self.parts.reverse();
        }
        // The visit may have cut by an earlier point than its last, which can give a lower cut.
        let closed =
            Summary { cut: self.cut, ..std::mem::replace(&mut self.closed, Summary::NOTHING) };
        tree.settle(&assignment, assignment.rank, closed, self.parts.drain(..));
    }
}

impl Method for CaseWorker {
    type Node = Node;

    const ENCLOSES_UNPROVED: bool = true;
    const KEEPS_ITS_TREES: bool = false;

    fn begin(goal: &Arc<Goal>, aim: Objective, options: &Options, start: Start) -> Team<Self> {
        let judge = Judge::for_optimum(goal, options.tolerance).expect("the system has logic");
        let mut worker = Self {
            objective: judge.logic().objective.expect("the system has an objective"),
            judge,
            sense: aim.sense,
            options: options.clone(),
            samples: Samples::default(),
            phase: Phase::Minimizers,
            cut: f64::INFINITY,
            best: None,
            parts: Vec::new(),
            closed: Summary::NOTHING,
            stats: Stats::default(),
            node_limit: 0,
            minimizing: None,
        };
        let mut tree = Tree::new((0..goal.outer.len()).collect(), usize::MAX);
        match <[Checkpoint; 1]>::try_from(start.trees) {
            Ok([saved]) if saved.variables == tree.variables => tree.absorb(saved),
            _ => worker.plant(&mut tree),
        }
        // A file has no room for how the incumbent was found, so the outcome must say.
        let summary = &mut tree.summary;
        match start.outcome {
            Outcome::Unproved => summary.least_unproved = start.value.lo(),
            Outcome::Unbounded => summary.poles = vec![Enclosure::new(&goal.outer, start.value)],
            _ => {}
        }
        if let Some(x) = start.best.filter(|_| !start.value.is_empty()) {
            if start.outcome != Outcome::Unattained {
                summary.least_attained = start.value.hi();
            }
            tree.offer(Enclosure::new(&x, start.value).to_incumbent());
        }
        if options.guess.iter().any(Option::is_some) {
            worker.offer_guess();
            worker.best.take().into_iter().for_each(|best| _ = tree.offer(best));
        }
        (vec![tree], worker, None)
    }

    /// A pole is recorded only if the optimiser of its case found the incumbent beside it.
    fn ends_at_a_pole(&self, _: usize, tree: &Tree<Node>) -> bool {
        !tree.summary.poles.is_empty()
    }

    fn lacks_only_a_proof(tree: &Tree<Node>) -> bool {
        tree.summary.least_unproved < f64::INFINITY
    }

    /// A case that attains the value may have been discarded as no better than one that approaches it. So
    /// before that is said, a short search keeps all that is not above the incumbent.
    fn attainment(&mut self, forest: &Forest<Node>, control: &mut Control) -> Attainment {
        let value = forest.value();
        let enough = value.hi() + forest.gap.allowance(value);
        if forest.trees[0].summary.least_attained <= enough {
            return Attainment::Likely;
        }
        (self.phase, self.cut, self.stats) = (Phase::Minimizers, value.hi(), control.stats);
        self.best.clone_from(&forest.trees[0].best);
        self.node_limit = self.stats.nodes + control.nodes_left().min(DIAGNOSIS_NODES);
        let mut open = vec![(value.lo(), Node::new(self.judge.goal().outer.clone(), Vec::new()))];
        while self.closed.least_attained > enough
            && self.stats.nodes < self.node_limit
            && !self.judge.goal().alarm.has_rung()
            && let Some((bound, node)) = open.pop()
        {
            let before = self.stats.nodes;
            // Any point in so small a box is near the value. Only a whole case tells whether it is reached.
            if !self.decide(node, bound) {
                self.closed.least_attained = f64::INFINITY;
            }
            self.stats.nodes = self.stats.nodes.max(before + 1);
            open.append(&mut self.parts);
        }
        control.stats = self.stats;
        let closed = std::mem::replace(&mut self.closed, Summary::NOTHING);
        if closed.least_attained <= enough { Attainment::Likely } else { Attainment::Doubtful }
    }

    /// Searches again, and now keeps all that is not above the incumbent.
    fn seek_minimizers(&mut self, forest: &mut Forest<Node>) {
        let first = &forest.trees[0];
        let mut tree = Tree::new(first.variables.clone(), usize::MAX);
        tree.best.clone_from(&first.best);
        tree.summary.cut = first.upper_bound();
        tree.summary.lower_bound = first.summary.lower_bound;
        self.plant(&mut tree);
        let first_tree = std::mem::replace(&mut forest.trees[0], tree);
        self.minimizing = Some(Minimizing { first_tree, candidates: Vec::new(), visits: 0 });
    }

    fn minimizers(&mut self, forest: &mut Forest<Node>, _: &mut Control) -> Vec<Vec<Interval>> {
        let Minimizing { first_tree, mut candidates, .. } =
            self.minimizing.take().expect("the search for them has begun");
        let left = std::mem::replace(&mut forest.trees[0], first_tree).take_checkpoint();
        candidates.extend(left.open.into_iter().map(|open| open.cells));
        minimizers::enclose(vec![(&left.variables, candidates)], self.judge.goal(), usize::MAX).0
    }
}
