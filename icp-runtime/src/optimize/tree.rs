//! What is known of one block's least value: the box with the least bound first, with dives between.
//!
//! The infimum of the block is always at least the least of the *cut*, the *floor*, and the bounds of
//! the boxes that are open, being visited or with other ranks. Each box holds the level of every feasible point in it
//! that is not above the cut.

use super::finalists::Finalists;
use super::queue::{Open, Queue};
use super::standing::Standing;
use super::visit::{Fate, Quest, Turn, Verdict};
use crate::Interval;
#[cfg(feature = "mpi")]
use crate::ranks::Packed;
use icp_core::bound::{Block, Incumbent};
use icp_interval::IntervalExt;
use std::sync::Arc;

/// One node in this many belongs to a dive, without an incumbent and with one.
const DIVING: [u64; 2] = [2, 10];

/// So many boxes with no bound are remembered. A point is beside one within this share of its size.
const MOST_POLES: usize = 64;
const BESIDE: f64 = 1e-12;

/// An unproved point is worth a word if it would leave this share of the gap.
const MUCH_NEARER: f64 = 0.1;

pub(super) struct Tree {
    pub(super) block: Arc<Block>,
    /// Ranked by their bounds.
    queue: Queue,
    /// Boxes that go first, from the top, each with the least bound from it down.
    stack: Vec<(Open, f64)>,
    /// The bounds of the boxes that are being visited.
    busy: Vec<f64>,
    /// The most boxes in the queue. Beyond that the search is depth first.
    room: usize,
    pub(super) best: Option<Arc<Incumbent>>,
    /// Points above this level have been discarded.
    cut: f64,
    /// The least bound of the boxes that could not be split.
    floor: f64,
    /// Some of those that have no bound.
    poles: Vec<Vec<Interval>>,
    /// At most the bound of any box that another rank has. Only the root can know one.
    pub(super) elsewhere: f64,
    pub(super) lower_bound: f64,
    /// The least objective at a point that seemed feasible, and could not be proved so.
    least_unproved: f64,
    /// The search for the minimisers, once it has begun.
    pub(super) finalists: Option<Finalists>,
    nodes: u64,
    dived: u64,
    diving: bool,
}

impl Tree {
    pub(super) fn new(block: Arc<Block>, standing: &Standing, room: usize) -> Self {
        let mut queue = Queue::default();
        standing.open.iter().for_each(|x| queue.push(x[block.level()].lo(), x.clone()));
        Self {
            queue,
            stack: Vec::new(),
            busy: Vec::new(),
            room,
            best: standing.best.clone().map(Arc::new),
            cut: standing.cut,
            floor: standing.floor,
            poles: standing.poles.clone(),
            elsewhere: f64::INFINITY,
            lower_bound: standing.lower_bound,
            least_unproved: standing.least_unproved,
            finalists: standing.finalists.as_ref().map(|boxes| Finalists::new(&block, boxes)),
            nodes: 0,
            dived: 0,
            diving: false,
            block,
        }
    }

    /// Takes the boxes out. None may be being visited.
    pub(super) fn take_standing(&mut self) -> Standing {
        let (cut, level) = (self.cut, self.block.level());
        let open = self.queue.drain().chain(self.stack.drain(..).map(|(open, _)| open));
        let open = open.filter(|open| open.rank < cut).map(|open| open.cells[..=level].to_vec());
        Standing {
            open: open.collect(),
            lower_bound: self.lower_bound,
            cut,
            floor: self.floor,
            least_unproved: self.least_unproved,
            poles: self.poles.clone(),
            best: self.best.as_deref().cloned(),
            finalists: self.finalists.as_ref().map(|boxes| boxes.below(self.upper_bound())),
            ..Standing::afresh(&self.block)
        }
    }

    /// The least bound of the boxes that are open or being visited here.
    pub(super) fn least_open(&self) -> f64 {
        let stacked = self.stack.last().map(|&(_, least)| least);
        let bounds = self.queue.least().into_iter().chain(stacked).chain(self.busy.iter().copied());
        bounds.fold(f64::INFINITY, f64::min)
    }

    fn raise_lower_bound(&mut self) {
        let least = self.least_open().min(self.elsewhere).min(self.cut).min(self.floor);
        self.lower_bound = self.lower_bound.max(least);
    }

    /// Keeps the better point.
    pub(super) fn offer(&mut self, point: Arc<Incumbent>) {
        if point.value.hi() < self.upper_bound() {
            self.best = Some(point);
        }
    }

    pub(super) fn upper_bound(&self) -> f64 {
        self.best.as_ref().map_or(f64::INFINITY, |best| best.value.hi())
    }

    /// Holds the infimum, and the objective at the best point. It is empty if there is no point.
    pub(super) fn value(&self) -> Interval {
        Interval::new(self.lower_bound, self.upper_bound())
    }

    /// Whether floats have found a point much nearer to the lower bound than any that is proved.
    pub(super) fn lacks_only_a_proof(&self) -> bool {
        let (lower, seen) = (self.lower_bound, self.least_unproved);
        seen - lower < MUCH_NEARER * (self.upper_bound() - lower).min(seen.abs().max(1.0))
    }

    /// Whether the best point is as near as floats allow to a place where there is no bound.
    pub(super) fn ends_at_a_pole(&self) -> bool {
        let is_beside = |best: &Incumbent, pole: &[Interval]| {
            let distance = |v: usize| (pole[v] - best.x[v]).mig() / self.block.scale(v, best.x[v]);
            (0..self.block.level()).all(|v| distance(v) <= BESIDE)
        };
        self.best.iter().any(|best| self.poles.iter().any(|pole| is_beside(best, pole)))
    }

    /// Discards the boxes that cannot beat the best point by more than the `allowance`.
    pub(super) fn prune(&mut self, allowance: f64) {
        self.cut = self.cut.min(Quest::Value { allowance }.cut(self.upper_bound()));
        while self.stack.pop_if(|(open, _)| open.rank >= self.cut).is_some() {}
        if self.queue.least().is_some_and(|least| least >= self.cut) {
            self.queue = Queue::default();
        }
        self.raise_lower_bound();
    }

    pub(super) fn has_work(&self, quest: Quest) -> bool {
        match quest {
            Quest::Value { .. } => !self.stack.is_empty() || self.queue.len() > 0,
            Quest::Minimizers => self.finalists.as_ref().is_some_and(Finalists::has_work),
        }
    }

    /// The next box to visit. Its verdict must come back to [`settle`](Self::settle).
    pub(super) fn take(&mut self, quest: Quest) -> Option<(Turn, Vec<Interval>)> {
        let (open, cut) = if quest == Quest::Minimizers {
            (self.finalists.as_mut()?.take()?, self.upper_bound())
        } else {
            if self.stack.is_empty() {
                self.diving = self.dived * DIVING[usize::from(self.best.is_some())] < self.nodes;
            }
            let open = self.stack.pop().map(|(open, _)| open).or_else(|| self.queue.pop())?;
            self.nodes += 1;
            self.dived += u64::from(self.diving);
            self.busy.push(open.rank);
            (open, self.cut)
        };
        let turn =
            Turn { quest, rank: open.rank, cut, diving: self.diving, best: self.best.clone() };
        Some((turn, open.cells))
    }

    pub(super) fn settle(&mut self, turn: &Turn, verdict: Verdict) {
        self.least_unproved = self.least_unproved.min(verdict.least_unproved);
        verdict.best.into_iter().for_each(|best| self.offer(best));
        let Quest::Value { allowance } = turn.quest else {
            return self.finalists.iter_mut().zip([verdict.fate]).for_each(|(f, x)| f.settle(x));
        };
        if let Some(at) = self.busy.iter().position(|&bound| bound == turn.rank) {
            // The box's own bound may be above the cut that is about to drop it.
            self.busy[at] = verdict.bound;
            self.raise_lower_bound();
            self.busy.swap_remove(at);
        }
        match verdict.fate {
            Fate::Dropped => {}
            Fate::Closed(mut x) => {
                x.truncate(self.block.level() + 1);
                let bound = x[self.block.level()].lo();
                self.floor = self.floor.min(bound);
                if bound == f64::NEG_INFINITY && self.poles.len() < MOST_POLES {
                    self.poles.push(x);
                }
            }
            Fate::Split([later, sooner]) => {
                let is_full = self.queue.len() >= self.room;
                self.open(later, is_full);
                self.open(sooner, is_full || turn.diving);
            }
        }
        self.prune(allowance);
    }

    fn open(&mut self, cells: Vec<Interval>, first: bool) {
        let rank = cells[self.block.level()].lo();
        if first {
            let least = self.stack.last().map_or(rank, |&(_, least)| least.min(rank));
            self.stack.push((Open { rank, cells }, least));
        } else {
            self.queue.push(rank, self.queue.slimmed(cells, &self.block));
        }
    }
}

/// What is left of the boxes that a rank has finished with. The fields are those of a [`Tree`].
#[cfg(feature = "mpi")]
#[derive(serde::Serialize, serde::Deserialize)]
pub(super) struct Discards {
    cut: f64,
    floor: f64,
    poles: Vec<Packed>,
    least_unproved: f64,
}

#[cfg(feature = "mpi")]
impl Tree {
    /// However many ranks share the room, each has enough to search best first.
    const LEAST_ROOM: usize = 4096;

    pub(super) fn share_room(&mut self, ranks: usize) {
        self.room = (self.room / ranks).max(self.room.min(Self::LEAST_ROOM));
    }

    /// Removes the boxes that `pick` wants, of those that are worth a visit.
    pub(super) fn lend(
        &mut self,
        quest: Quest,
        mut pick: impl FnMut() -> bool,
    ) -> Vec<Vec<Interval>> {
        let mut lent = Vec::new();
        if quest == Quest::Minimizers {
            lent.extend(self.finalists.iter_mut().flat_map(|finalists| finalists.lend(&mut pick)));
        } else {
            lent = self.queue.remove(self.cut, &mut pick);
            for (open, _) in std::mem::take(&mut self.stack) {
                if open.rank < self.cut && pick() {
                    lent.push(open)
                } else {
                    self.open(open.cells, true)
                }
            }
            self.elsewhere = lent.iter().map(|open| open.rank).fold(self.elsewhere, f64::min);
        }
        lent.iter().map(|open| open.cells[..=self.block.level()].to_vec()).collect()
    }

    /// None may be being visited.
    pub(super) fn remove_all(&mut self, quest: Quest) -> Vec<Vec<Interval>> {
        let Standing { open, finalists, .. } = self.take_standing();
        if let Some(finalists) = &mut self.finalists {
            *finalists = Finalists::new(&self.block, &[]);
            finalists.stays_coarse = true;
        }
        if quest == Quest::Minimizers { finalists.unwrap_or_default() } else { open }
    }

    pub(super) fn adopt(&mut self, quest: Quest, boxes: Vec<Vec<Interval>>) {
        for x in boxes {
            match &mut self.finalists {
                Some(finalists) if quest == Quest::Minimizers => finalists.adopt(x),
                _ => self.open(x, false),
            }
        }
    }

    pub(super) fn take_discards(&mut self) -> Discards {
        let poles = self.poles.drain(..).map(|x| Packed::new(&x)).collect();
        Discards { cut: self.cut, floor: self.floor, poles, least_unproved: self.least_unproved }
    }

    pub(super) fn add_discards(&mut self, discards: Discards) {
        self.cut = self.cut.min(discards.cut);
        self.floor = self.floor.min(discards.floor);
        self.least_unproved = self.least_unproved.min(discards.least_unproved);
        self.poles.extend(discards.poles.iter().map(Packed::unpack));
        self.poles.truncate(MOST_POLES);
    }
}
