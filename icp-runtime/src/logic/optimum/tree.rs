//! The open nodes: the least bound first, with dives between.
//!
//! The infimum is at least the least of the *cut*, the *floor*, and the bounds of the open nodes,
//! here or with other ranks.

use crate::Interval;
use crate::optimize::Standing;
use icp_core::logic::Ranked;
use icp_program::Decision;
use std::collections::BinaryHeap;

/// The share of the gap that the cut may use up.
const USABLE: f64 = 0.9;

/// Once there is a point to beat, one node in this many belongs to a dive.
const DIVING: u64 = 4;

/// For each value of the parameters, `x` holds a solution whose objective is at most `level`.
#[derive(Clone)]
pub(super) struct Incumbent {
    pub(super) x: Vec<Interval>,
    pub(super) level: f64,
}

#[derive(Clone)]
pub(crate) struct Node {
    /// Of unknowns.
    pub(crate) x: Vec<Interval>,
    pub(crate) decisions: Vec<Decision>,
    /// How often it has been put back whole.
    pub(crate) rounds: u32,
    /// How far the optimiser has come with its case. While it has these, its box stays as it is, and
    /// so does its case.
    pub(crate) blocks: Vec<Standing>,
}

impl Node {
    pub(super) fn new(x: Vec<Interval>, decisions: Vec<Decision>) -> Self {
        Self { x, decisions, rounds: 0, blocks: Vec::new() }
    }
}

/// What is left of a [`Tree`] when its search stops.
#[derive(Clone)]
pub(crate) struct Frontier {
    pub(crate) cut: f64,
    pub(crate) floor: f64,
    /// Each with its bound.
    pub(crate) open: Vec<(f64, Node)>,
}

pub(super) struct Tree {
    /// Ranked by their negated bounds.
    queue: BinaryHeap<Ranked<Node>>,
    /// The next node of a dive, ranked likewise.
    next: Option<Ranked<Node>>,
    gap: f64,
    pub(super) best: Option<Incumbent>,
    /// The least level of a point that is not just on the way to an unattained infimum.
    pub(super) attained: f64,
    /// Points above this level are discarded.
    pub(super) cut: f64,
    /// The least bound of the nodes that were given up.
    pub(super) floor: f64,
    /// At most the bound of any node that another rank has.
    pub(super) elsewhere: f64,
    taken: u64,
    dived: u64,
    diving: bool,
}

impl Tree {
    pub(super) fn new(gap: f64) -> Self {
        Self {
            queue: BinaryHeap::new(),
            next: None,
            gap,
            best: None,
            attained: f64::INFINITY,
            cut: f64::INFINITY,
            floor: f64::INFINITY,
            elsewhere: f64::INFINITY,
            taken: 0,
            dived: 0,
            diving: false,
        }
    }

    /// An empty tree that discards only what is worse than the best point of this one.
    pub(super) fn up_to_best(&self) -> Self {
        Self { best: self.best.clone(), cut: self.upper_bound(), ..Self::new(0.0) }
    }

    pub(super) fn len(&self) -> usize {
        self.queue.len() + usize::from(self.next.is_some())
    }

    pub(super) fn upper_bound(&self) -> f64 {
        self.best.as_ref().map_or(f64::INFINITY, |best| best.level)
    }

    pub(super) fn least_open(&self) -> f64 {
        let bounds = self.queue.peek().into_iter().chain(&self.next).map(|node| -node.0);
        bounds.fold(f64::INFINITY, f64::min)
    }

    /// Between visits, holds the infimum. It is empty if there is no point.
    pub(super) fn value(&self) -> Interval {
        let least = self.least_open().min(self.elsewhere).min(self.cut).min(self.floor);
        Interval::new(least, self.upper_bound())
    }

    pub(super) fn offer(&mut self, found: Incumbent, attains: bool) {
        if attains {
            self.attained = self.attained.min(found.level);
        }
        if found.level < self.upper_bound() {
            let allowance = USABLE * self.gap / (1.0 + self.gap) * found.level.abs().max(1.0);
            self.cut = self.cut.min((found.level - allowance).max(f64::MIN));
            self.best = Some(found);
        }
    }

    pub(super) fn give_up(&mut self, bound: f64) {
        self.floor = self.floor.min(bound);
    }

    /// Takes the parts of a node, with their bounds. In a dive the best of them is next.
    pub(super) fn extend(&mut self, parts: Vec<(f64, Node)>) {
        let dives = self.diving && parts.iter().all(|(_, part)| part.rounds == 0);
        let mut parts =
            Vec::from_iter(parts.into_iter().rev().map(|(bound, part)| Ranked(-bound, part)));
        parts.sort();
        self.next = parts.pop_if(|_| dives);
        self.queue.extend(parts);
    }

    pub(super) fn take(&mut self) -> Option<(f64, Node)> {
        if self.next.is_none() {
            self.diving = self.best.is_none() || DIVING * self.dived <= self.taken;
        }
        self.taken += 1;
        self.dived += u64::from(self.diving);
        self.next.take().or_else(|| self.queue.pop()).map(|Ranked(rank, node)| (-rank, node))
    }

    /// Takes out the open nodes that are not above the cut, the least bound first.
    pub(super) fn take_frontier(&mut self) -> Frontier {
        self.queue.extend(self.next.take());
        let nodes = std::mem::take(&mut self.queue).into_sorted_vec().into_iter().rev();
        let open = nodes.map(|Ranked(rank, node)| (-rank, node));
        let open = open.filter(|&(bound, _)| bound <= self.cut).collect();
        Frontier { cut: self.cut, floor: self.floor, open }
    }

    pub(super) fn adopt(&mut self, Frontier { cut, floor, open }: Frontier) {
        self.cut = self.cut.min(cut);
        self.give_up(floor);
        self.queue.extend(open.into_iter().map(|(bound, node)| Ranked(-bound, node)));
    }
}
