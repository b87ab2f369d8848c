//! Table 4: Bisect, which contracts a box, stops if that is empty or narrow, and otherwise divides
//! it.
//!
//! [`Bisect::visit`] is one call of the paper's function. Its recursive calls are the parts of the
//! box, which go on a stack.

use super::branch::{Branch, Tally};
use super::difficult::DifficultBoxes;
use super::impact::Nonlinearity;
use super::split::{self, Strategy};
use super::tolerant::Grouping;
use crate::Interval;
use crate::schedule::{Schedule, Subtree};
use crate::tuning::search::node::{COARSEST_RESOLUTION, ROUNDINGS};
use icp_core::goal::Goal;
use icp_core::proof::admit;
use icp_core::region::{Consistency, Refuted, Region};
use icp_core::sieve::{Gauge, MOST_VARIABLES};
use icp_core::verify::{Verifier, Zone};
use icp_interval::IntervalExt;
use icp_program::Evaluator;
use std::sync::Arc;

/// What becomes of a contracted box that is not refuted.
pub(super) enum Next {
    /// It is listed as a result.
    Done,
    /// A limit has stopped the search, so it goes back on the stack.
    Later,
    /// It is divided along this variable.
    Split(usize),
    /// The contractor has found leaves that hold all its solutions.
    Leaves,
}

impl Bisect {
    /// Table 4. It contracts a node, and then settles it or puts its parts on the stack.
    pub(super) fn visit(&mut self, node: Branch, stack: &mut Vec<Branch>) {
        let (share, before) = (node.share, stack.len());
        self.prover.adopt_redundant();
        self.region.load(node.cells, node.consistency);
        let sifts = self.takes_leaves();
        self.sieve_delay = self.sieve_delay.saturating_sub(1);
        let contracted = if node.is_leaf { Ok(()) } else { self.contract_with(sifts) };
        let (mut leaves, unfinished) = (self.subtree.as_mut())
            .map_or((Vec::new(), 0), |own| (std::mem::take(&mut own.leaves), own.unfinished));
        let is_tolerant = self.grouping.is_some();
        let next = contracted.and_then(|()| match leaves.len() {
            0 if is_tolerant => self.examine_tolerant(node.is_leaf),
            0 => self.examine(),
            // Such a leaf may be wide, and the sieve would give it back for ever.
            1 if is_tolerant => {
                self.region.load(leaves.remove(0), Consistency::Unknown);
                self.examine_tolerant(true)
            }
            _ => Ok(Next::Leaves),
        });
        match next {
            Ok(Next::Done) | Err(_) => self.tally.explored += share,
            Ok(Next::Later) => stack.push(Branch::new(self.region.unload().0, share)),
            Ok(Next::Leaves) => {
                self.tally.splits += 1;
                let share = share / leaves.len() as f64;
                stack.extend(leaves.into_iter().enumerate().map(|(at, leaf)| Branch {
                    is_leaf: is_tolerant && at >= unfinished,
                    ..Branch::new(leaf, share)
                }));
            }
            Ok(Next::Split(variable)) => self.divide(variable, share, stack),
        }
        self.tally.nodes += 1;
        self.tally.effort += 1 + std::mem::take(&mut self.difficult_boxes.effort);
        self.tally.opened += (stack.len() - before) as isize - 1;
        self.tally.evaluations += self.region.take_evaluations();
    }

    /// The paper's test `width(J) ≤ ε`, with the proofs that can end a branch sooner.
    pub(super) fn examine(&mut self) -> Result<Next, Refuted> {
        if self.goal.alarm.has_rung() {
            return Ok(Next::Later);
        }
        let x = self.region.intervals();
        let coarse = (0..x.len()).any(|variable| self.goal.is_coarse(variable, x[variable]));
        if !coarse && self.prover.expects_points() {
            return self.conclude(None);
        }
        admit(&mut self.evaluator, x)?;
        if self.list_if_inner() {
            return Ok(Next::Done);
        }
        if !coarse {
            return self.conclude(None);
        }
        if self.prove_whole()? {
            return Ok(Next::Done);
        }
        self.evaluator.jacobian(&mut self.jacobian);
        self.check_strict(false)?;
        let Some(variable) = self.choose_split() else { return self.conclude(None) };
        match self.analyse_if_difficult(false)? {
            None => Ok(Next::Split(variable)),
            hidden => self.conclude(hidden),
        }
    }

    /// Divide: stacks the parts of a node. Each needs to propagate only from the variable that was
    /// split, which is the paper's `S = {k}`.
    fn divide(&mut self, variable: usize, share: f64, stack: &mut Vec<Branch>) {
        let (cells, consistency) = self.region.unload();
        let (variable, parts) = self.parts(&cells, variable);
        let (x, first) = (cells[variable], stack.len());
        // A paving of an unbounded set has something to show only near the origin.
        let inward = !self.prover.expects_points() && x.hi() <= 0.0 && self.goal.is_in_tail(&cells);
        let (count, consistency) = (parts.clone().count(), consistency.after_change_of(variable));
        for (mut cells, part) in std::iter::repeat_n(cells, count).zip(parts.rev()) {
            cells[variable] = part;
            stack.push(Branch { consistency, ..Branch::new(cells, share / count as f64) });
        }
        if inward {
            stack[first..].reverse();
        }
        self.tally.splits += 1;
    }

    /// The parts of a box along the chosen variable, or else along the face of a zone that takes much of it.
    pub(super) fn parts(&self, x: &[Interval], chosen: usize) -> (usize, split::Division) {
        let x = &x[..self.goal.outer.len()];
        match self.grouping.as_ref().and_then(|own| own.face_in(x)) {
            Some((variable, face)) => {
                (variable, split::divide_at(&self.goal, variable, x[variable], face))
            }
            None => (chosen, split::divide(&self.goal, self.strategy, chosen, x[chosen])),
        }
    }
}

/// What one thread needs to explore nodes.
pub(super) struct Bisect {
    pub(super) goal: Arc<Goal>,
    pub(super) strategy: Strategy,
    contractor: Box<dyn Schedule>,
    pub(super) region: Region,
    pub(super) evaluator: Evaluator,
    pub(super) jacobian: Vec<Interval>,
    pub(super) nonlinearity: Nonlinearity,
    /// What is exchanged with the sieve, or `None` if this search does not use it.
    subtree: Option<Subtree>,
    /// The nodes to visit before the sieve may start.
    sieve_delay: u64,
    pub(super) difficult_boxes: DifficultBoxes,
    pub(super) prover: Verifier,
    /// The exclusion zones of roots that are listed already.
    pub(super) zones: Vec<Zone>,
    /// The grouper, if the system has tolerances. The `goal` may then be that of its outer form.
    pub(super) grouping: Option<Box<Grouping>>,
    pub(super) tally: Tally,
}

impl Bisect {
    pub(super) fn new(goal: &Arc<Goal>, strategy: Strategy, contractor: Box<dyn Schedule>) -> Self {
        let network = &goal.instance.network;
        let resolution = goal.finest_precision().min(COARSEST_RESOLUTION);
        let sifts = strategy.sifts_after.is_some()
            && network.variables <= MOST_VARIABLES
            && !goal.instance.is_thick();
        Self {
            goal: Arc::clone(goal),
            strategy,
            contractor,
            region: Region::new(&goal.instance, resolution, &goal.alarm),
            evaluator: Evaluator::new(&goal.instance),
            jacobian: vec![Interval::ZERO; network.dependencies.operators()],
            nonlinearity: Nonlinearity::default(),
            subtree: sifts.then(|| Subtree {
                gauges: (0..network.variables).map(|v| Gauge::of(goal, v)).collect(),
                leaves: Vec::new(),
                unfinished: 0,
                work: 0,
            }),
            sieve_delay: strategy.sifts_after.unwrap_or(0),
            difficult_boxes: DifficultBoxes::new(network),
            prover: Verifier::new(goal),
            zones: Vec::new(),
            grouping: None,
            tally: Tally::default(),
        }
    }

    /// The sieve's work since the last call.
    pub(super) fn take_sieve_work(&mut self) -> u64 {
        self.subtree.as_mut().map_or(0, |subtree| std::mem::take(&mut subtree.work))
    }

    /// Whether the box may go to the sieve, which splits until only points are left.
    fn takes_leaves(&self) -> bool {
        let x = self.region.intervals();
        self.subtree.is_some()
            && self.sieve_delay == 0
            && self.prover.expects_points()
            && self.prover.integers_fixed(x)
            && !self.goal.is_in_tail(x)
    }

    pub(super) fn contract(&mut self) -> Result<(), Refuted> {
        self.contract_with(false)
    }

    /// Contracts the box, and rounds its integers. With `sifts`, the schedule may search the whole
    /// subtree and return its leaves.
    fn contract_with(&mut self, sifts: bool) -> Result<(), Refuted> {
        self.region.check_constants()?;
        self.region.round_integers()?;
        Zone::trim_all(&self.zones, &mut self.region)?;
        if let Some(own) = &self.grouping {
            Zone::trim_all(own.grouper.zones(), &mut self.region)?;
        }
        self.prover.apply_algebra(&mut self.region)?;
        for _ in 0..ROUNDINGS {
            let subtree = self.subtree.as_mut().filter(|own| sifts && own.leaves.is_empty());
            self.contractor.explore(&mut self.region, subtree)?;
            if !self.region.round_integers()? {
                break;
            }
        }
        self.goal.restore_pins_in(&mut self.region);
        Ok(())
    }
}
