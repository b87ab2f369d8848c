//! Branch and bound on one block: the box with the least bound first, with dives between.
//!
//! The infimum of the block is always at least the least of the *cut*, the *floor*, and the bounds of
//! the open boxes. Each box holds the level of every feasible point in it that is not above the cut.

use super::block::Block;
use super::feasible::Incumbent;
use super::monotone::Slopes;
use super::scout::Scout;
use super::split;
use crate::contractor::{Auto, Consistency, Contractor, Infeasible, Region};
use crate::{Interval, Stats};
use icp_interval::IntervalExt;
use std::cmp::Ordering;
use std::collections::BinaryHeap;
use std::sync::Arc;

/// Contraction below this width is not worth much.
const RESOLUTION: f64 = 1e-11;

/// A box is contracted again after rounding or the monotonicity test, up to this many times.
const ROUNDS: usize = 4;

/// One node in this many belongs to a dive, without an incumbent and with one.
const DIVING: [u64; 2] = [2, 10];

/// The most cells that the open boxes keep beside their variables.
const KEPT_CELLS: usize = 1 << 20;

struct Open {
    bound: f64,
    /// Of boxes with equal bounds, the latest goes first.
    number: u64,
    cells: Vec<Interval>,
}

impl Ord for Open {
    fn cmp(&self, other: &Self) -> Ordering {
        other.bound.total_cmp(&self.bound).then(self.number.cmp(&other.number))
    }
}

impl PartialOrd for Open {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Open {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Open {}

pub(super) struct Tree {
    pub(super) block: Arc<Block>,
    contractor: Auto,
    region: Region,
    slopes: Slopes,
    scout: Scout,
    heap: BinaryHeap<Open>,
    /// Boxes that go first, from the top. Their bounds ascend, since each comes from a later split.
    stack: Vec<Open>,
    /// The most boxes in the heap. Beyond that the search is depth first.
    room: usize,
    pub(super) best: Option<Incumbent>,
    /// Points above this level have been discarded.
    cut: f64,
    /// The least bound of the boxes that could not be split.
    floor: f64,
    lower_bound: f64,
    nodes: u64,
    dived: u64,
    diving: bool,
}

impl Tree {
    pub(super) fn new(block: Block, room: usize) -> Self {
        let block = Arc::new(block);
        let cells = [&block.outer[..], &[Interval::ENTIRE]].concat();
        Self {
            contractor: Auto::of(&block.relaxed),
            region: Region::for_search(&block.relaxed, RESOLUTION, &block.alarm),
            slopes: Slopes::new(&block),
            scout: Scout::new(&block),
            block,
            heap: BinaryHeap::from([Open { bound: f64::NEG_INFINITY, number: 0, cells }]),
            stack: Vec::new(),
            room,
            best: None,
            cut: f64::INFINITY,
            floor: f64::INFINITY,
            lower_bound: f64::NEG_INFINITY,
            nodes: 0,
            dived: 0,
            diving: false,
        }
    }

    fn raise_lower_bound(&mut self) {
        let open = self.heap.peek().into_iter().chain(self.stack.first());
        let least = open.fold(self.cut.min(self.floor), |least, open| least.min(open.bound));
        self.lower_bound = self.lower_bound.max(least);
    }

    fn upper_bound(&self) -> f64 {
        self.best.as_ref().map_or(f64::INFINITY, |best| best.value.hi())
    }

    /// Holds the infimum, and the objective at the best point. It is empty if there is no point.
    pub(super) fn value(&self) -> Interval {
        Interval::new(self.lower_bound, self.upper_bound())
    }

    /// Whether floats have found a point much nearer to the lower bound than any that is proved.
    pub(super) fn lacks_only_a_proof(&self) -> bool {
        let (lower, seen) = (self.lower_bound, self.scout.least_unproved);
        seen - lower < 0.1 * (self.upper_bound() - lower).min(seen.abs().max(1.0))
    }

    fn offer(&mut self, found: Option<Incumbent>, allowance: f64) {
        if let Some(found) = found.filter(|found| found.value.hi() < self.upper_bound()) {
            self.best = Some(found);
        }
        self.cut = self.cut.min((self.upper_bound() - allowance).max(f64::MIN));
    }

    /// Visits one box, unless none can beat the best point by more than the `allowance`.
    pub(super) fn advance(&mut self, allowance: f64, stats: &mut Stats) {
        self.offer(None, allowance);
        self.stack.truncate(self.stack.partition_point(|open| open.bound < self.cut));
        if self.heap.peek().is_some_and(|open| open.bound >= self.cut) {
            self.heap.clear();
        }
        if self.stack.is_empty() {
            self.diving = self.dived * DIVING[usize::from(self.best.is_some())] < self.nodes;
        }
        if let Some(open) = self.stack.pop().or_else(|| self.heap.pop()) {
            self.nodes += 1;
            self.dived += u64::from(self.diving);
            self.region.load(open.cells, Consistency::Unknown);
            let split = self.visit(allowance).is_ok() && self.branch(allowance);
            stats.nodes += 1;
            stats.splits += u64::from(split);
            stats.evaluations += self.region.take_evaluations();
        }
        self.raise_lower_bound();
    }

    fn visit(&mut self, allowance: f64) -> Result<(), Infeasible> {
        self.contract()?;
        let (cut, upper) = (self.cut, self.upper_bound());
        let found = self.scout.explore(self.region.intervals(), self.nodes, upper);
        self.offer(found, allowance);
        if self.cut < cut { self.contract() } else { Ok(()) }
    }

    fn contract(&mut self) -> Result<(), Infeasible> {
        self.region.check_constants()?;
        for _ in 0..ROUNDS {
            self.region.narrow(self.block.level(), Interval::new(f64::NEG_INFINITY, self.cut))?;
            self.round_integers()?;
            self.contractor.contract(&mut self.region)?;
            let rounded = self.round_integers()?;
            self.slopes.survey(&self.block, self.region.intervals())?;
            if !(self.slopes.press(&self.block, &mut self.region)? || rounded) {
                break;
            }
        }
        Ok(())
    }

    /// Returns whether that changed anything.
    fn round_integers(&mut self) -> Result<bool, Infeasible> {
        let mut changed = false;
        for variable in (0..self.block.level()).filter(|&v| self.block.network().integer[v]) {
            let x = self.region.intervals()[variable];
            self.region.narrow(variable, x.integers())?;
            changed |= x.integers() != x;
        }
        Ok(changed)
    }

    /// Takes all that it can from a box that cannot be split, since no later node will see its points.
    fn close(&mut self, allowance: f64) {
        let (x, upper) = (self.region.intervals(), self.upper_bound());
        if let Some(bound) = self.scout.feasibility.bound(x) {
            self.floor = self.floor.min(bound);
            let found = self.scout.explore(x, self.nodes, upper);
            self.offer(found, allowance);
        }
    }

    /// Opens the halves of the contracted box. If it has none, closes it and returns false.
    fn branch(&mut self, allowance: f64) -> bool {
        let (x, impact) = self.region.intervals_and_impact();
        let bound = x[self.block.level()].lo();
        split::impact(&self.block, x, &self.slopes, impact);
        let Some((variable, mut halves)) = split::choose(&self.block, x, impact) else {
            self.close(allowance);
            return false;
        };
        self.scout.order(variable, &mut halves);
        let (mut cells, _) = self.region.unload();
        let is_full = self.heap.len() >= self.room;
        if self.heap.len() * cells.len() > KEPT_CELLS {
            cells = cells[..=self.block.level()].to_vec();
        }
        for ((mut cells, half), last) in
            std::iter::repeat_n(cells, 2).zip(halves).zip([false, true])
        {
            cells[variable] = half;
            let open = Open { bound, number: 2 * self.nodes + u64::from(last), cells };
            match is_full || (self.diving && last) {
                true => self.stack.push(open),
                false => self.heap.push(open),
            }
        }
        true
    }
}
