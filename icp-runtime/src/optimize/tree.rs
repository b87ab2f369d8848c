//! A branch-and-bound tree: its frontier of open nodes, its incumbent, and the bounds that they prove.
//! The node with the least bound goes first, with dives between.
//!
//! The infimum is always at least the least of the cut, the floor, and the bounds of the nodes that are
//! open, being visited or with other ranks. A node's bound holds for every feasible point in it that is
//! not above the cut.

use super::candidates::Candidates;
use super::checkpoint::{Checkpoint, Enclosure, Summary};
use super::upper_bounding::Unproved;
use super::visit::{Assignment, Phase};
use crate::Interval;
use crate::tuning::optimization::order::BELOW_THE_BOUND;
use icp_core::best_first::BestFirst;
use icp_core::bound::Incumbent;
use icp_interval::IntervalExt;
use std::sync::Arc;

/// A node of a tree, in the form in which it is visited.
pub(super) trait Node: Clone + Send + 'static {
    /// Whether the box limit stops the search. Otherwise a full tree is searched depth first.
    const STOPS_WHEN_FULL: bool;

    /// Whether a dive should begin, when `dived` of the `taken` nodes have belonged to dives.
    fn should_dive(dived: u64, taken: u64, has_incumbent: bool) -> bool;

    /// Frees what a visit can find again, if the node is to wait among too many others.
    fn slim(&mut self, _waiting: usize, _variables: usize) {}

    fn into_enclosure(self, bound: f64, variables: usize) -> Enclosure;

    fn from_enclosure(enclosure: Enclosure) -> Self;
}

pub(super) struct Tree<N> {
    /// The system's number for each of its variables.
    pub(super) variables: Vec<usize>,
    /// The open nodes, ranked by their lower bounds.
    queue: BestFirst<N>,
    /// Nodes that go before the queue's, the last first. Each has its bound, and the least bound of
    /// those up to it.
    stack: Vec<(f64, N, f64)>,
    /// The bounds of the nodes that are being visited.
    busy: Vec<f64>,
    /// The most nodes in the queue. Beyond that the search is depth first.
    pub(super) room: usize,
    pub(super) summary: Summary,
    pub(super) best: Option<Arc<Incumbent>>,
    /// The best point that this run has found and could not prove.
    unproved: Option<Arc<Unproved>>,
    /// Whether `best` was found on this rank, and the root has not been told.
    pub(super) has_news: bool,
    /// At most the bound of any node that another rank has. Only the root can know a finite one.
    pub(super) elsewhere: f64,
    /// The search for the minimisers of a block, once it has begun.
    pub(super) candidates: Option<Candidates>,
    taken: u64,
    dived: u64,
    is_diving: bool,
}

impl<N: Node> Tree<N> {
    /// A tree with no nodes.
    pub(super) fn new(variables: Vec<usize>, room: usize) -> Self {
        Self {
            variables,
            queue: BestFirst::default(),
            stack: Vec::new(),
            busy: Vec::new(),
            room,
            summary: Summary::NOTHING,
            best: None,
            unproved: None,
            has_news: false,
            elsewhere: f64::INFINITY,
            candidates: None,
            taken: 0,
            dived: 0,
            is_diving: false,
        }
    }

    pub(super) fn len(&self) -> usize {
        self.queue.len() + self.stack.len()
    }

    pub(super) fn has_work(&self, phase: Phase) -> bool {
        match &self.candidates {
            Some(candidates) if phase == Phase::Minimizers => candidates.has_work(),
            _ => self.len() > 0,
        }
    }

    pub(super) fn upper_bound(&self) -> f64 {
        self.best.as_ref().map_or(f64::INFINITY, |best| best.value.hi())
    }

    /// Holds the infimum, and the objective at the incumbent. It is empty if no point is feasible.
    pub(super) fn value(&self) -> Interval {
        Interval::new(self.summary.lower_bound, self.upper_bound())
    }

    /// The least bound of the nodes that are open or being visited on this rank.
    pub(super) fn least_open(&self) -> f64 {
        let stacked = self.stack.last().map(|&(.., least)| least);
        let bounds = self.queue.least_rank().into_iter().chain(stacked);
        bounds.chain(self.busy.iter().copied()).fold(f64::INFINITY, f64::min)
    }

    pub(super) fn raise_lower_bound(&mut self) {
        let Summary { lower_bound, cut, floor, .. } = self.summary;
        let least = self.least_open().min(self.elsewhere).min(cut).min(floor);
        self.summary.lower_bound = lower_bound.max(least);
    }

    /// Keeps the better point, and returns whether that is the new one.
    pub(super) fn offer(&mut self, point: Arc<Incumbent>) -> bool {
        let is_better = point.value.hi() < self.upper_bound();
        if is_better {
            self.best = Some(point);
            self.has_news = true;
        }
        is_better
    }

    pub(super) fn offer_unproved(&mut self, point: Option<Arc<Unproved>>) {
        let known = self.unproved.as_ref().filter(|known| self.is_possible(known));
        let is_better = |point: &Unproved| known.is_none_or(|known| point.value < known.value);
        if let Some(point) = point.filter(|point| self.is_possible(point) && is_better(point)) {
            self.summary.least_unproved = self.summary.least_unproved.min(point.value);
            self.unproved = Some(point);
        }
    }

    /// A point that lies well below the lower bound only seemed feasible.
    fn is_possible(&self, point: &Unproved) -> bool {
        point.value >= self.summary.lower_bound - BELOW_THE_BOUND * point.value.abs().max(1.0)
    }

    /// The unproved point, if it beats the incumbent by enough to matter.
    pub(super) fn better_unproved(&self) -> Option<&Unproved> {
        let is_better = |point: &&Unproved| point.value < self.summary.cut.min(self.upper_bound());
        self.unproved.as_deref().filter(is_better).filter(|point| self.is_possible(point))
    }

    /// Discards the nodes that cannot beat the incumbent by more than the phase's allowance. That
    /// loses nothing, because the lower bound never rises above the cut.
    pub(super) fn prune(&mut self, phase: Phase) {
        if phase == Phase::Minimizers {
            return;
        }
        let cut = self.best.iter().map(|best| phase.cut(best)).fold(self.summary.cut, f64::min);
        self.summary.cut = cut;
        while self.stack.pop_if(|(bound, ..)| *bound >= cut).is_some() {}
        if self.queue.least_rank().is_some_and(|least| least >= cut) {
            self.queue = BestFirst::default();
        }
        self.raise_lower_bound();
    }

    /// The next node to visit. The assignment must come back to [`settle`](Self::settle).
    pub(super) fn take(&mut self, phase: Phase) -> Option<(Assignment, N)> {
        if self.stack.is_empty() {
            self.is_diving = N::should_dive(self.dived, self.taken, self.best.is_some());
        }
        let stacked = self.stack.pop().map(|(bound, node, _)| (bound, node));
        let (rank, node) = stacked.or_else(|| self.queue.pop())?;
        self.taken += 1;
        self.dived += u64::from(self.is_diving);
        self.busy.push(rank);
        let (cut, diving, best) = (self.summary.cut, self.is_diving, self.best.clone());
        Some((Assignment { phase, rank, cut, diving, best }, node))
    }

    /// Replaces a node by its `parts`, of which a dive takes the last. `bound` is the node's own,
    /// after its visit. Any point that the visit found must have been offered.
    pub(super) fn settle(
        &mut self,
        assignment: &Assignment,
        bound: f64,
        closed: Summary,
        parts: impl Iterator<Item = (f64, N)>,
    ) {
        if let Some(at) = self.busy.iter().position(|&bound| bound == assignment.rank) {
            // The node's own bound may be above the cut that is about to drop it.
            self.busy[at] = bound;
            self.raise_lower_bound();
            self.busy.swap_remove(at);
        }
        self.summary.merge(closed);
        let (is_full, mut parts) = (self.queue.len() >= self.room, parts.peekable());
        while let Some((bound, part)) = parts.next() {
            self.open(bound, part, is_full || (assignment.diving && parts.peek().is_none()));
        }
        self.prune(assignment.phase);
    }

    pub(super) fn open(&mut self, bound: f64, mut node: N, goes_first: bool) {
        if goes_first {
            let least = self.stack.last().map_or(bound, |&(.., least)| least.min(bound));
            self.stack.push((bound, node, least));
        } else {
            node.slim(self.queue.len(), self.variables.len());
            self.queue.push(bound, node);
        }
    }

    /// Its bounds and its incumbent, with some nodes that have been taken out of it.
    pub(super) fn checkpoint(&self, open: Vec<(f64, N)>) -> Checkpoint {
        let variables = self.variables.len();
        Checkpoint {
            variables: self.variables.clone(),
            summary: self.summary.clone(),
            best: self.best.as_ref().map(|best| Enclosure::new(&best.x[..variables], best.value)),
            open: open.into_iter().map(|(bound, x)| x.into_enclosure(bound, variables)).collect(),
            candidates: None,
            is_from_file: false,
        }
    }

    /// Copies all the nodes. None may be being visited.
    pub(super) fn copy_checkpoint(&self) -> Checkpoint {
        let stacked = self.stack.iter().map(|(bound, node, _)| (*bound, node));
        let open = self.queue.iter().chain(stacked).filter(|&(bound, _)| bound <= self.summary.cut);
        let open = open.map(|(bound, x)| x.clone().into_enclosure(bound, self.variables.len()));
        let candidates = self.candidates.as_ref().map(|boxes| boxes.enclosures(self.upper_bound()));
        Checkpoint { open: open.collect(), candidates, ..self.checkpoint(Vec::new()) }
    }

    /// Takes all the nodes out. None may be being visited.
    pub(super) fn take_checkpoint(&mut self) -> Checkpoint {
        let (cut, upper_bound) = (self.summary.cut, self.upper_bound());
        let stacked = self.stack.drain(..).map(|(bound, node, _)| (bound, node));
        let open = self.queue.drain().chain(stacked).filter(|&(bound, _)| bound <= cut).collect();
        let candidates = self.candidates.as_mut().map(|boxes| boxes.take_below(upper_bound));
        Checkpoint { candidates, ..self.checkpoint(open) }
    }

    /// Takes in the nodes and the bounds of an earlier run, or of another rank.
    pub(super) fn absorb(&mut self, checkpoint: Checkpoint) {
        self.summary.merge(checkpoint.summary);
        if checkpoint.best.is_some_and(|best| self.offer(best.to_incumbent())) {
            self.has_news = false;
        }
        for x in checkpoint.open {
            self.open(x.objective().inf(), N::from_enclosure(x), false);
        }
        if let Some((candidates, boxes)) = self.candidates.as_mut().zip(checkpoint.candidates) {
            boxes.into_iter().for_each(|x| candidates.adopt(x.cells));
        }
    }

    /// Removes the nodes that `pick` wants, of those that are worth a visit.
    #[cfg(any(test, feature = "mpi"))]
    pub(super) fn lend(&mut self, phase: Phase, pick: &mut dyn FnMut() -> bool) -> Checkpoint {
        if phase == Phase::Minimizers {
            let candidates = self.candidates.as_mut().map(|candidates| candidates.lend(pick));
            return Checkpoint { candidates, ..self.checkpoint(Vec::new()) };
        }
        let mut lent = self.queue.remove(self.summary.cut, pick);
        for (bound, node, _) in std::mem::take(&mut self.stack) {
            match bound < self.summary.cut && pick() {
                true => lent.push((bound, node)),
                false => self.open(bound, node, true),
            }
        }
        self.elsewhere = lent.iter().map(|&(bound, _)| bound).fold(self.elsewhere, f64::min);
        self.checkpoint(lent)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::optimize::visit::OpenBox;

    const PHASE: Phase = Phase::Value { allowance: 0.5, share: 1.0 };

    /// A node with no variables, and this bound.
    fn node(bound: f64) -> (f64, OpenBox) {
        (bound, vec![Interval::new(bound, f64::INFINITY)].into())
    }

    fn tree(bounds: &[f64]) -> Tree<OpenBox> {
        let mut tree = Tree::new(Vec::new(), usize::MAX);
        bounds.iter().map(|&bound| node(bound)).for_each(|(bound, x)| tree.open(bound, x, false));
        tree
    }

    fn lower_bound(tree: &mut Tree<OpenBox>) -> f64 {
        tree.prune(PHASE);
        tree.value().inf()
    }

    #[test]
    fn a_node_bounds_the_value_while_it_is_visited_and_after_it_is_closed() {
        let mut tree = tree(&[3.0, 1.0, 2.0]);
        let [first, second] = [(); 2].map(|()| tree.take(PHASE).unwrap().0);
        tree.settle(&second, 2.5, Summary { floor: 2.5, ..Summary::NOTHING }, [].into_iter());
        assert_eq!(lower_bound(&mut tree), 1.0);
        tree.settle(&first, 1.5, Summary::NOTHING, [node(4.0)].into_iter());
        assert_eq!(lower_bound(&mut tree), 2.5);
    }

    #[test]
    fn the_lower_bound_stops_at_the_cut_that_discarded_nodes() {
        let mut tree = tree(&[1.75, 3.0]);
        tree.offer(Enclosure::new(&[], Interval::point(2.0)).to_incumbent());
        assert_eq!((lower_bound(&mut tree), tree.len()), (1.5, 0));
    }

    #[test]
    fn nodes_that_are_lent_still_bound_the_value_and_come_back_whole() {
        let (mut tree, mut is_picked) = (tree(&[1.0, 2.0, 3.0]), false);
        let lent = tree.lend(PHASE, &mut || {
            is_picked = !is_picked;
            is_picked
        });
        assert_eq!((lower_bound(&mut tree), tree.len()), (1.0, 1));
        tree.absorb(lent);
        let bounds = std::iter::from_fn(|| Some(tree.take(PHASE)?.0.rank));
        assert_eq!(Vec::from_iter(bounds), [1.0, 2.0, 3.0]);
    }

    #[test]
    fn a_full_tree_goes_depth_first_and_its_checkpoint_has_every_node() {
        let mut tree = Tree { room: 1, ..tree(&[1.0, 2.0]) };
        let (assignment, _) = tree.take(PHASE).unwrap();
        tree.settle(&assignment, 1.0, Summary::NOTHING, [node(1.5), node(5.0)].into_iter());
        assert_eq!(lower_bound(&mut tree), 1.5);
        let (assignment, x) = tree.take(PHASE).unwrap();
        assert_eq!(assignment.rank, 5.0);
        tree.settle(&assignment, 5.0, Summary::NOTHING, [(5.0, x)].into_iter());
        let open = tree.take_checkpoint().open;
        assert_eq!(Vec::from_iter(open.iter().map(|x| x.objective().inf())), [2.0, 1.5, 5.0]);
    }
}
