//! The open nodes of Bisect, and the order in which they are visited.
//!
//! Depth first needs little memory, but lets one bad spot take the whole search. So the open nodes
//! are grouped into subtrees, each a stack that is searched depth first for a short *turn*. A turn
//! goes to the largest open node, which becomes a subtree of its own, for as long as there is room
//! for more subtrees. Then they take turns in order. Those that are stuck share half of the turns.
//!
//! A paving has no subtrees. It is refined evenly, the largest boxes first.

use super::branch::Branch;
use crate::Interval;
use crate::tuning::search::agenda::{
    FEWEST_TURN_NODES, MOST_INTERVALS, MOST_TURN_NODES, MOVING_SUBTREES, PAVING_TURN_NODES,
    SIEVE_WORK_PER_NODE, STUCK_SUBTREES, TURN_WORK,
};
use icp_core::best_first::BestFirst;
use icp_core::goal::Goal;
use icp_core::proof::{Cause, Finding};
use icp_interval::IntervalExt;
use std::collections::VecDeque;

/// In which order the open nodes are visited.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Order {
    /// Each subtree depth first, in turns.
    Subtrees,
    /// The largest box first.
    Even,
}

/// Nodes that one thread has in hand.
pub(super) struct Turn {
    /// The open nodes, of which the last is visited next.
    stack: Vec<Branch>,
    /// In even order, the parts of the nodes visited.
    parts: Option<Vec<Branch>>,
    /// The nodes that it may still visit.
    left: u64,
    /// Whether it comes from a subtree that was stuck.
    pub(super) was_stuck: bool,
}

impl Turn {
    /// The next node, and where its parts go.
    pub(super) fn next(&mut self) -> Option<(Branch, &mut Vec<Branch>)> {
        self.left = self.left.checked_sub(1)?;
        Some((self.stack.pop()?, self.parts.as_mut().unwrap_or(&mut self.stack)))
    }

    /// Shortens the turn by the sieve's work, so that threads and subtrees wait no longer for it.
    pub(super) fn charge(&mut self, work: u64) {
        self.left = self.left.saturating_sub(work / SIEVE_WORK_PER_NODE);
    }

    pub(super) fn is_over(&self) -> bool {
        self.left == 0 || self.stack.is_empty()
    }

    pub(super) fn can_share(&self) -> bool {
        self.stack.len() > 1
    }

    pub(super) fn largest(&self) -> Option<&Branch> {
        self.stack.first()
    }
}

/// Stacks, none of them empty, in the order of their next turns.
struct Subtrees {
    stacks: VecDeque<VecDeque<Branch>>,
    room: usize,
}

impl Subtrees {
    fn take(&mut self) -> Option<Vec<Branch>> {
        // In reverse, so that a tie goes to the subtree that has waited longest.
        let shares = self.stacks.iter().map(|stack| stack[0].share).enumerate().rev();
        let (largest, _) = shares.max_by(|a, b| a.1.total_cmp(&b.1))?;
        if self.stacks.len() >= self.room {
            self.stacks.pop_front().map(Vec::from)
        } else if self.stacks[largest].len() == 1 {
            self.stacks.remove(largest).map(Vec::from)
        } else {
            self.stacks[largest].pop_front().map(|node| vec![node])
        }
    }
}

/// Rises with the logarithm of a box's volume, as a float's bits do with its logarithm. In a tail a
/// side is measured by the logarithm of its logarithm, or the far boxes would take every turn.
fn bulk(goal: &Goal, x: &[Interval]) -> i64 {
    let side = |(variable, &x): (usize, &Interval)| {
        let domain = goal.outer[variable].span();
        let (unit, span) = (goal.units[variable], x.span().max(goal.tolerance(variable, x)));
        let width = if domain.is_finite() {
            span / domain.max(f64::MIN_POSITIVE)
        } else {
            let (near, far) = (x.mig() / unit, (span / (unit + x.mig())).min(f64::MAX));
            (far.ln_1p() / (1.0 + near.min(f64::MAX).ln_1p())).ln_1p()
        };
        (width.min(f64::MAX).to_bits() >> 32) as i64
    };
    x.iter().enumerate().map(side).sum()
}

pub(super) struct Agenda {
    moving: Subtrees,
    stuck: Subtrees,
    /// The two kinds of subtree take alternate turns.
    stuck_is_next: bool,
    /// The boxes of a paving, ranked by their negated bulk.
    tiles: BestFirst<Branch>,
    turn_nodes: u64,
}

impl Agenda {
    /// `starts` are in the order in which they are to be visited.
    pub(super) fn new(goal: &Goal, starts: Vec<Finding>) -> Self {
        let network = &goal.instance.network;
        let subtrees = |most: usize, size: usize| Subtrees {
            stacks: VecDeque::new(),
            room: (MOST_INTERVALS / size.max(1)).clamp(2, most),
        };
        let mut moving = subtrees(MOVING_SUBTREES, network.cells);
        let share = (starts.len() as f64).recip();
        let stack: VecDeque<Branch> =
            starts.into_iter().rev().map(|x| Branch::of_pending(x, share)).collect();
        moving.stacks.extend((!stack.is_empty()).then_some(stack));
        Self {
            moving,
            stuck: subtrees(STUCK_SUBTREES, network.variables),
            stuck_is_next: false,
            tiles: BestFirst::default(),
            turn_nodes: (TURN_WORK / network.cost.max(1)).clamp(FEWEST_TURN_NODES, MOST_TURN_NODES),
        }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.tiles.is_empty() && self.moving.stacks.is_empty() && self.stuck.stacks.is_empty()
    }

    /// The share of the search that the subtrees hold.
    pub(super) fn share(&self) -> f64 {
        self.moving.stacks.iter().chain(&self.stuck.stacks).flatten().map(|node| node.share).sum()
    }

    /// The first turn, which goes on where an earlier search left off.
    pub(super) fn first_turn(&mut self) -> Option<Turn> {
        let stack = self.moving.stacks.pop_front()?.into();
        Some(Turn { stack, parts: None, left: self.turn_nodes, was_stuck: false })
    }

    /// Once the order has been `Even`, it must stay so.
    pub(super) fn next_turn(&mut self, goal: &Goal, order: Order) -> Option<Turn> {
        if order == Order::Even {
            let [stuck, moving] = self.take_subtrees();
            self.add_tiles(goal, moving.chain(stuck).flat_map(|stack| stack.into_iter().rev()));
            // Few enough that no part of the first is due before the last.
            let count = (self.tiles.len() / 4).clamp(1, PAVING_TURN_NODES);
            let mut stack =
                Vec::from_iter(std::iter::from_fn(|| Some(self.tiles.pop()?.1)).take(count));
            stack.reverse();
            let turn = Turn { stack, parts: Some(Vec::new()), left: u64::MAX, was_stuck: false };
            return Some(turn).filter(|turn| !turn.is_over());
        }
        self.stuck_is_next = !self.stuck_is_next;
        let was_stuck =
            self.moving.stacks.is_empty() || (self.stuck_is_next && !self.stuck.stacks.is_empty());
        let stack = if was_stuck { self.stuck.take() } else { self.moving.take() }?;
        Some(Turn { stack, parts: None, left: self.turn_nodes, was_stuck })
    }

    fn add_tiles(&mut self, goal: &Goal, nodes: impl Iterator<Item = Branch>) {
        for mut node in nodes {
            node.compact(goal);
            self.tiles.push_behind(-bulk(goal, node.intervals(goal)) as f64, node);
        }
    }

    pub(super) fn give_back(&mut self, goal: &Goal, turn: Turn, stuck: bool) {
        let Turn { mut stack, parts, .. } = turn;
        match parts {
            Some(parts) => self.add_tiles(goal, stack.into_iter().rev().chain(parts)),
            None if stack.is_empty() => {}
            None if stuck => {
                stack.iter_mut().for_each(|node| node.compact(goal));
                self.stuck.stacks.push_back(stack.into());
            }
            None => self.moving.stacks.push_back(stack.into()),
        }
    }

    /// Removes the subtrees that are stuck, and the others. The last node of each is the next one due.
    pub(super) fn take_subtrees(&mut self) -> [impl Iterator<Item = Vec<Branch>> + use<>; 2] {
        [&mut self.stuck, &mut self.moving]
            .map(|subtrees| std::mem::take(&mut subtrees.stacks).into_iter().map(Vec::from))
    }

    /// A copy of all the open boxes.
    pub(super) fn pending(&self, goal: &Goal) -> Vec<Finding> {
        let stacked =
            self.moving.stacks.iter().chain(&self.stuck.stacks).flat_map(|own| own.iter().rev());
        let copy = |node: &Branch| {
            let x = node.intervals(goal).to_vec();
            Finding::pending(Cause::Unexplored, x, node.decisions[..].into())
        };
        stacked.chain(self.tiles.iter().map(|(_, tile)| tile)).map(copy).collect()
    }

    /// All the open boxes, in the order in which a later search should take them up.
    pub(super) fn take_pending(&mut self, goal: &Goal) -> Vec<Finding> {
        let [stuck, moving] = self.take_subtrees();
        let stacked = moving.chain(stuck).flat_map(|stack| stack.into_iter().rev());
        let nodes = stacked.chain(self.tiles.drain().map(|(_, tile)| tile));
        nodes.map(|node| node.into_pending(goal)).collect()
    }
}

/// Subtrees move between ranks, each with whether it is stuck.
#[cfg(feature = "mpi")]
impl Agenda {
    /// Removes the nodes that `pick` wants. It sees those of each subtree from the largest down.
    pub(super) fn remove(&mut self, pick: &mut dyn FnMut() -> bool) -> Vec<(bool, Vec<Branch>)> {
        let mut removed = Vec::new();
        for (is_stuck, subtrees) in [(false, &mut self.moving), (true, &mut self.stuck)] {
            for stack in &mut subtrees.stacks {
                let (picked, kept): (Vec<_>, Vec<_>) = stack.drain(..).partition(|_| pick());
                stack.extend(kept);
                removed.push((is_stuck, picked));
            }
            subtrees.stacks.retain(|stack| !stack.is_empty());
        }
        let tiles = self.tiles.remove(f64::INFINITY, pick);
        removed.push((false, tiles.into_iter().map(|(_, tile)| tile).collect()));
        removed.retain(|(_, stack)| !stack.is_empty());
        removed
    }

    /// None of the subtrees may be empty.
    pub(super) fn adopt(&mut self, subtrees: impl Iterator<Item = (bool, Vec<Branch>)>) {
        for (is_stuck, stack) in subtrees {
            let subtrees = if is_stuck { &mut self.stuck } else { &mut self.moving };
            subtrees.stacks.push_back(stack.into());
        }
    }
}
