//! Decides one box of a block: contracts it, looks for a point in it, and splits it.

use super::convex::ConvexPolicy;
use super::fit::FitPolicy;
use super::pseudocost::Pseudocosts;
use super::second_order::SecondOrderPolicy;
use super::split::{self, Split};
use super::upper_bounding::{Unproved, UpperBounding};
use crate::Interval;
use crate::schedule::{Auto, Schedule};
use crate::tuning::optimization::node::{MANY_VARIABLES, RESOLUTION, ROUNDS};
use icp_core::bound::{Block, Incumbent, Slopes, Tails};
use icp_core::region::{Consistency, Refuted, Region};
use icp_interval::IntervalExt;
use std::sync::Arc;

/// A block's variables and its level, and perhaps every other cell.
pub(super) type Cells = Vec<Interval>;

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
    Split([Vec<Interval>; 2]),
}

pub(super) struct VisitResult {
    pub(super) fate: Fate,
    /// A lower bound on the objective, over the box's points that are not above the assignment's
    /// cut.
    pub(super) bound: f64,
    /// The level above which the visit has discarded points. The tree must lower its own to that: a better
    /// point with a smaller unit would give a higher one.
    pub(super) cut: f64,
    pub(super) best: Option<Arc<Incumbent>>,
    pub(super) unproved: Option<Arc<Unproved>>,
    pub(super) evaluations: u64,
}

/// One thread's tools for one block.
pub(super) struct Visitor {
    pub(super) block: Arc<Block>,
    contractor: Auto,
    region: Region,
    slopes: Slopes,
    fit: Option<FitPolicy>,
    convex: Option<ConvexPolicy>,
    second_order: SecondOrderPolicy,
    pseudocosts: Pseudocosts,
    tails: Tails,
    pub(super) upper_bounding: UpperBounding,
    phase: Phase,
    cut: f64,
    best: Option<Arc<Incumbent>>,
    nodes: u64,
    /// That of the contractor, when points were last sought.
    work: u64,
}

impl Visitor {
    pub(super) fn new(block: &Arc<Block>, seed: u64) -> Self {
        Self {
            block: Arc::clone(block),
            contractor: Auto::sharing(&block.relaxed, &block.shared),
            region: Region::new(&block.relaxed, RESOLUTION, &block.goal.alarm),
            slopes: Slopes::new(block),
            fit: FitPolicy::new(block, seed),
            convex: ConvexPolicy::new(block),
            second_order: SecondOrderPolicy::new(block),
            pseudocosts: Pseudocosts::default(),
            tails: Tails::new(block),
            upper_bounding: UpperBounding::new(block, seed),
            phase: Phase::Minimizers,
            cut: f64::INFINITY,
            best: None,
            nodes: 0,
            work: 0,
        }
    }

    pub(super) fn visit(&mut self, assignment: &Assignment, cells: Vec<Interval>) -> VisitResult {
        self.phase = assignment.phase;
        self.cut = assignment.cut;
        self.best.clone_from(&assignment.best);
        self.nodes += 1;
        let origin = self.pseudocosts.origin(assignment.rank, &cells);
        self.region.load(cells, Consistency::Unknown);
        if self.nodes == 1 && self.block.level() > MANY_VARIABLES {
            self.explore();
        }
        let split = self.bound_if_fit();
        let split =
            split.and_then(|own| if own.is_some() { Ok(own) } else { self.bound_if_convex() });
        let split = split.and_then(|split| {
            if split.is_some() { Ok(split) } else { self.contract().map(|()| None) }
        });
        let bound = if split.is_ok() {
            self.region.intervals()[self.block.level()].lo()
        } else {
            f64::INFINITY
        };
        origin
            .into_iter()
            .for_each(|own| self.pseudocosts.learn(own, bound.min(self.cut) - assignment.rank));
        VisitResult {
            // What a lower cut has discarded is bounded only by that.
            bound: if self.cut < assignment.cut { bound.min(self.cut) } else { bound },
            fate: match split {
                Ok(Some(split)) => self.divide(split),
                Ok(None) => self.decide().unwrap_or(Fate::Dropped),
                Err(_) => Fate::Dropped,
            },
            cut: self.cut,
            best: self.best.take(),
            unproved: self.upper_bounding.unproved.clone(),
            evaluations: self.region.take_evaluations(),
        }
    }

    /// Bounds the box as a sum of squares if it is one, and returns the split unless it needs the general
    /// methods too.
    fn bound_if_fit(&mut self) -> Result<Option<Split>, Refuted> {
        let Some(fit) = &mut self.fit else { return Ok(None) };
        let known = (self.phase, self.cut, self.best.as_deref());
        let (found, split) =
            fit.visit(&mut self.region, known, &mut self.upper_bounding.feasibility);
        if let Ok(Some(_)) = split {
            // The cut stays, since a lower one has discarded nothing here and would only weaken the bound.
            self.best = found.map(Arc::new).or(self.best.take());
        } else {
            self.adopt(found);
        }
        split
    }

    /// Bounds the box by its convex relaxation if it has one, and returns the split that leaves out a
    /// fractional minimiser.
    fn bound_if_convex(&mut self) -> Result<Option<Split>, Refuted> {
        let Some(convex) = &mut self.convex else { return Ok(None) };
        if !convex.tries.backs_off() {
            return Ok(None);
        }
        let point = convex.contract(&mut self.region, self.cut, &mut self.upper_bounding);
        let relaxed = self.upper_bounding.try_relaxed(self.cut);
        self.adopt(relaxed);
        let split = point.and_then(|point| {
            let has_integers = self.block.network().integer.contains(&true);
            if has_integers && point.is_some() {
                self.explore();
            }
            self.block.discard_above(&mut self.region, self.cut)?;
            Ok(point.and_then(|point| {
                self.pseudocosts.choose(&self.block, self.region.intervals(), &point)
            }))
        });
        if !matches!(split, Ok(None)) {
            self.convex.iter_mut().for_each(|convex| convex.tries.has_paid());
        }
        split
    }

    fn decide(&mut self) -> Result<Fate, Refuted> {
        if self.explore() {
            self.contract()?;
        }
        let (best, region) = (self.best.as_ref(), &mut self.region);
        let bounded =
            self.second_order.contract(region, &self.slopes, best, &mut self.upper_bounding);
        let relaxed = self.upper_bounding.try_relaxed(self.cut);
        self.adopt(relaxed);
        bounded?;
        self.tails.contract(&mut self.region, &self.slopes, false)?;
        self.region.round_integers()?;
        self.branch()
    }

    /// Looks for a better point. Returns whether one lowered the cut.
    fn explore(&mut self) -> bool {
        let (x, work) = (
            self.region.intervals(),
            self.contractor.work() + self.convex.as_ref().map_or(0, |own| own.work),
        );
        let effort = (self.nodes, work - std::mem::replace(&mut self.work, work));
        let found = self.upper_bounding.explore(x, effort, self.best.as_deref());
        self.adopt(found)
    }

    fn adopt(&mut self, found: Option<Incumbent>) -> bool {
        let Some(found) = found else { return false };
        let (before, cut) = (self.cut, self.phase.cut(&found));
        self.cut = before.min(cut);
        self.contractor.renew();
        self.best = Some(Arc::new(found));
        cut < before
    }

    fn contract(&mut self) -> Result<(), Refuted> {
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
        let (x, impact) = self.region.intervals_and_impact();
        split::impact(&self.block, x, &self.slopes, impact);
        // Multipliers say something of a box only if their Lagrangian could rule out its centre.
        if let Some(multipliers) = self.second_order.multipliers()
            && self.upper_bounding.lagrangian(x, multipliers) > self.cut
        {
            split::add_losses(&self.block, x, &self.slopes, multipliers, impact);
        }
        let relaxed = self.second_order.relaxed_minimiser.as_ref();
        let split = relaxed.and_then(|point| self.pseudocosts.choose(&self.block, x, point));
        let split = split.or_else(|| split::choose(&self.block, x, impact, self.phase));
        match split {
            Some(split) => Ok(self.divide(split)),
            None => self.close(),
        }
    }

    fn divide(&mut self, (variable, mut halves): Split) -> Fate {
        self.upper_bounding.order(&mut halves, self.best.as_ref().map(|best| best.x[variable]));
        let (cells, _) = self.region.unload();
        let mut boxes = [cells.clone(), cells];
        boxes.iter_mut().zip(halves).for_each(|(cells, half)| cells[variable] = half);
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
