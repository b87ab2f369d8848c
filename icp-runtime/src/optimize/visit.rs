//! Decides one box of a block: contracts it, looks for a point in it, and splits it.

use super::convex::ConvexPolicy;
use super::fit::FitPolicy;
use super::lazy::{Lazy, lazy};
use super::linear::{LinearPolicy, Vertex, WarmStart};
use super::pseudocost::{Choice, Move, Pseudocosts};
use super::relax::Shares;
use super::second_order::SecondOrderPolicy;
use super::split;
use super::upper_bounding::{Unproved, UpperBounding};
use crate::Interval;
use crate::schedule::{Auto, Schedule};
use crate::tuning::optimization::node::{MANY_VARIABLES, RESOLUTION, ROUNDS};
use icp_core::bound::{Block, Incumbent, Slopes, Tails};
use icp_core::region::{Refuted, Region};
use icp_interval::IntervalExt;
use std::cell::LazyCell;
use std::sync::Arc;

/// A block's variables and its level, and perhaps every other cell.
pub(super) type Cells = Vec<Interval>;

/// A box that waits to be visited, with what its parent has left to it.
#[derive(Clone)]
pub(super) struct OpenBox {
    pub(super) cells: Cells,
    pub(super) start: Option<Arc<WarmStart>>,
    pub(super) origin: Option<Move>,
}

impl From<Cells> for OpenBox {
    fn from(cells: Cells) -> Self {
        Self { cells, start: None, origin: None }
    }
}

/// What an optimisation is searching for, and so must not lose.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Phase {
    /// The infimum, unless the best point is within the allowance of it, and within this share of its unit.
    Value { allowance: f64, share: f64 },
    /// Any point that attains the infimum.
    Minimizers,
}

impl Phase {
    /// The level above which points may be discarded, given the best.
    pub(super) fn cut(self, best: &Incumbent) -> f64 {
        match self {
            Self::Value { allowance, share } => {
                (best.value.hi() - allowance.min(share * best.unit)).max(f64::MIN)
            }
            Self::Minimizers => best.value.hi(),
        }
    }
}

/// What a tree knew when it handed out a box.
pub(super) struct Assignment {
    pub(super) phase: Phase,
    /// The box's key in its queue, which is its lower bound while the value is sought.
    pub(super) rank: f64,
    pub(super) cut: f64,
    pub(super) diving: bool,
    pub(super) best: Option<Arc<Incumbent>>,
}

/// What becomes of a box that has been visited.
pub(super) enum Fate {
    /// It holds no point below the cut.
    Dropped,
    /// It will not be split. These are the intervals of its variables and its level.
    Closed(Vec<Interval>),
    /// It is split into these halves, of which the last is to be tried first.
    Split([OpenBox; 2]),
}

pub(super) struct VisitResult {
    pub(super) fate: Fate,
    /// A lower bound on the objective, over the box's points that are not above the assignment's
    /// cut.
    pub(super) bound: f64,
    /// The level above which the visit has discarded points. The tree must lower its own to that: a better
    /// point with a smaller unit would give a higher one.
    pub(super) cut: f64,
    /// A lower bound on the objective all over the block's domain.
    pub(super) domain_bound: f64,
    pub(super) best: Option<Arc<Incumbent>>,
    pub(super) unproved: Option<Arc<Unproved>>,
    pub(super) evaluations: u64,
}

/// One thread's tools for one block.
pub(super) struct Visitor {
    pub(super) block: Arc<Block>,
    pub(super) contractor: Lazy<Auto>,
    pub(super) region: Region,
    slopes: Lazy<Slopes>,
    pub(super) fit: Option<FitPolicy>,
    /// These two are made when first needed.
    pub(super) convex: Option<ConvexPolicy>,
    pub(super) linear: Option<LinearPolicy>,
    /// The minimiser of the last linear program, if that was on the box at hand.
    pub(super) vertex: Option<Vertex>,
    pub(super) shares: Shares,
    second_order: SecondOrderPolicy,
    pub(super) pseudocosts: Pseudocosts,
    tails: Tails,
    pub(super) upper_bounding: UpperBounding,
    pub(super) relative_gap: f64,
    pub(super) phase: Phase,
    pub(super) cut: f64,
    pub(super) best: Option<Arc<Incumbent>>,
    pub(super) domain_bound: f64,
    pub(super) nodes: u64,
    /// The work of the contractors and the relaxations when points were last sought.
    work: u64,
}

impl Visitor {
    pub(super) fn new(block: &Arc<Block>, relative_gap: f64, seed: u64) -> Self {
        Self {
            block: Arc::clone(block),
            contractor: lazy(block, |block| Auto::sharing(&block.relaxed, &block.shared)),
            region: Region::new(&block.relaxed, RESOLUTION, &block.goal.alarm),
            slopes: lazy(block, |block| Slopes::new(block)),
            fit: FitPolicy::new(block, seed),
            convex: None,
            linear: None,
            vertex: None,
            shares: Shares::new(block),
            second_order: SecondOrderPolicy::new(block),
            pseudocosts: Pseudocosts::new(block),
            tails: Tails::new(block),
            upper_bounding: UpperBounding::new(block, seed),
            relative_gap,
            phase: Phase::Minimizers,
            cut: f64::INFINITY,
            best: None,
            domain_bound: f64::NEG_INFINITY,
            nodes: 0,
            work: 0,
        }
    }

    pub(super) fn visit(&mut self, assignment: &Assignment, open: OpenBox) -> VisitResult {
        self.phase = assignment.phase;
        self.cut = assignment.cut;
        self.best.clone_from(&assignment.best);
        self.nodes += 1;
        self.vertex = None;
        // A fit decides most boxes by a sample of its rows, in less time than it takes to fill every cell.
        self.region.load_as_given(open.cells);
        // With integers, a plunge from the first linear program finds a point sooner.
        if self.nodes == 1 && self.block.level() > MANY_VARIABLES && !self.block.has_integers() {
            self.explore();
        }
        let (start, level) = (open.start.as_deref(), self.block.level());
        let choice = self.bound(start);
        let bound =
            if choice.is_ok() { self.region.intervals()[level].lo() } else { f64::INFINITY };
        let rise = bound.min(self.cut) - assignment.rank;
        open.origin.into_iter().for_each(|own| self.pseudocosts.learn(own, rise));
        VisitResult {
            // What a lower cut has discarded is bounded only by that.
            bound: if self.cut < assignment.cut { bound.min(self.cut) } else { bound },
            fate: match choice {
                Ok(Some(choice)) => self.divide(choice),
                Ok(None) => self.decide(start).unwrap_or(Fate::Dropped),
                Err(_) => Fate::Dropped,
            },
            cut: self.cut,
            domain_bound: self.domain_bound,
            best: self.best.take(),
            unproved: self.upper_bounding.unproved.clone(),
            evaluations: self.region.take_evaluations(),
        }
    }

    /// Goes on with a box that has been contracted.
    fn decide(&mut self, start: Option<&WarmStart>) -> Result<Fate, Refuted> {
        if self.explore() {
            self.contract()?;
        }
        self.bound_second_order()?;
        self.tails.contract(&mut self.region, &self.slopes, false)?;
        self.region.round_integers()?;
        self.follow_with_linear(start)?;
        self.branch()
    }

    pub(super) fn bound_second_order(&mut self) -> Result<(), Refuted> {
        let (best, region) = (self.best.as_ref(), &mut self.region);
        let bounded =
            self.second_order.contract(region, &self.slopes, best, &mut self.upper_bounding);
        let relaxed = self.upper_bounding.try_relaxed(self.cut);
        self.adopt(relaxed);
        bounded
    }

    /// Looks for a better point. Returns whether one lowered the cut.
    pub(super) fn explore(&mut self) -> bool {
        let work = self.contractor.work()
            + self.linear_work()
            + self.convex.as_ref().map_or(0, |own| own.work);
        let effort = (self.nodes, work - std::mem::replace(&mut self.work, work));
        let linear =
            self.linear.as_ref().filter(|_| self.vertex.is_some() && self.block.has_integers());
        let (x, best) = (self.region.intervals(), self.best.as_deref());
        let found = self.upper_bounding.explore(x, effort, best, linear);
        self.adopt(found)
    }

    pub(super) fn adopt(&mut self, found: Option<Incumbent>) -> bool {
        let Some(found) = found else { return false };
        let (before, cut) = (self.cut, self.phase.cut(&found));
        self.cut = before.min(cut);
        LazyCell::get_mut(&mut self.contractor).into_iter().for_each(Auto::renew);
        self.best = Some(Arc::new(found));
        cut < before
    }

    pub(super) fn contract(&mut self) -> Result<(), Refuted> {
        self.region.check_constants()?;
        for _ in 0..ROUNDS {
            self.block.discard_above(&mut self.region, self.cut)?;
            self.region.round_integers()?;
            self.contractor.contract(&mut self.region)?;
            let rounded = self.region.round_integers()?;
            let keeps_minimizers = self.phase == Phase::Minimizers;
            if !(self.slopes.test(&self.block, &mut self.region, keeps_minimizers)? || rounded) {
                break;
            }
        }
        Ok(())
    }

    fn branch(&mut self) -> Result<Fate, Refuted> {
        let relaxed = self.second_order.relaxed_minimiser.take();
        if let Some(choice) = relaxed.and_then(|point| self.choose_fractional(&point)) {
            return Ok(self.divide(choice));
        }
        let (x, impact) = self.region.intervals_and_impact();
        split::impact(&self.block, x, &self.slopes, impact);
        // Multipliers say something of a box only if their Lagrangian could rule out its centre.
        if let Some(multipliers) = self.second_order.multipliers()
            && self.upper_bounding.lagrangian(x, multipliers) > self.cut
        {
            split::add_losses(&self.block, x, &self.slopes, multipliers, impact);
        }
        match split::choose(&self.block, x, impact, self.phase) {
            Some(split) => Ok(self.divide(split.into())),
            None => self.close(),
        }
    }

    fn divide(&mut self, choice: Choice) -> Fate {
        let ((variable, halves), moves) = (choice.split, choice.moves());
        let start =
            self.linear.as_ref().filter(|_| self.vertex.is_some()).map(LinearPolicy::warm_start);
        let (cells, _) = self.region.unload();
        let mut boxes = [(0, cells.clone()), (1, cells)].map(|(side, mut cells)| {
            cells[variable] = halves[side];
            OpenBox { cells, start: start.clone(), origin: Some(moves[side]) }
        });
        let relaxed = self.vertex.as_ref().map(|own| own.point[variable]);
        let best = self.best.as_ref().map(|best| best.x[variable].mid());
        if self.upper_bounding.prefers_lower(halves, best, relaxed) {
            boxes.reverse();
        }
        Fate::Split(boxes)
    }

    /// Takes all that it can from a box that is not split, since no later node will see its points.
    fn close(&mut self) -> Result<Fate, Refuted> {
        self.tails.contract(&mut self.region, &self.slopes, true)?;
        self.upper_bounding.feasibility.narrow_level(&mut self.region)?;
        let x = self.region.intervals().to_vec();
        self.explore();
        Ok(Fate::Closed(x))
    }
}
