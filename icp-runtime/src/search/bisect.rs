//! Table 4: Bisect, one node at a time. The recursion is a stack on the heap.

use super::cases::Searches;
use super::impact::{Blame, Linearised};
use super::scrutiny::{Probe, Scrutiny};
use super::split::{self, Choice, Strategy};
use crate::Interval;
use crate::schedule::{Schedule, Subtree};
use icp_core::goal::Goal;
use icp_core::proof::{Cause, Facts, Finding, Verdict, admit, list_if_inner};
use icp_core::region::{Consistency, Refuted, Region};
use icp_core::sieve::{Gauge, MOST_VARIABLES};
use icp_core::verify::{Verifier, Zone};
use icp_interval::IntervalExt;
use icp_program::{Decision, Evaluator};
use std::cmp::Ordering;
use std::sync::Arc;

/// Contraction goes on down to this width even under a coarser precision, since it prepares proofs.
const COARSEST_RESOLUTION: f64 = 1e-8;

/// How much further a box is contracted when it could not be proved at the precision.
const FINER: f64 = 1e-16;

/// Rounding integers can creep as propagation can, so it gets a few rounds and splitting does the rest.
const ROUNDINGS: usize = 8;

/// A box to be explored.
pub(super) struct Branch {
    /// Every cell, or the variables alone for a node that has a long wait.
    cells: Vec<Interval>,
    consistency: Consistency,
    /// Its share of the whole search.
    pub(super) share: f64,
    /// It answers only for the solutions that these leave. Forgetting them loses none.
    pub(super) decisions: Vec<Decision>,
}

impl Branch {
    pub(super) fn new(x: Vec<Interval>, share: f64) -> Self {
        Self { cells: x, consistency: Consistency::Unknown, share, decisions: Vec::new() }
    }

    pub(super) fn of_pending(pending: Finding, share: f64) -> Self {
        let Facts { intervals, decisions, .. } = pending.into_facts();
        Self { decisions: decisions.into(), ..Self::new(intervals, share) }
    }

    pub(super) fn into_pending(mut self, goal: &Goal) -> Finding {
        let decisions = std::mem::take(&mut self.decisions).into();
        Finding::pending(Cause::Unexplored, self.into_box(goal), decisions)
    }

    pub(super) fn intervals(&self, goal: &Goal) -> &[Interval] {
        &self.cells[..goal.outer.len()]
    }

    /// Frees what propagation can find again.
    pub(super) fn compact(&mut self, goal: &Goal) {
        self.cells.truncate(goal.outer.len());
        self.cells.shrink_to_fit();
    }

    pub(super) fn into_box(mut self, goal: &Goal) -> Vec<Interval> {
        self.compact(goal);
        self.cells
    }
}

/// What some visits have done.
#[derive(Default)]
pub(super) struct Tally {
    pub(super) nodes: u64,
    pub(super) splits: u64,
    pub(super) evaluations: u64,
    /// The nodes that would have taken as long, had none needed expansions.
    pub(super) effort: u64,
    /// The nodes that were undecided, or showed signs of never being decided.
    pub(super) troubled: u64,
    /// The share of the search that was finished.
    pub(super) explored: f64,
    /// The change in the number of open nodes.
    pub(super) opened: isize,
    pub(super) found: Vec<Finding>,
}

enum Next {
    Done,
    /// The alarm has rung.
    Later,
    Split(usize),
    /// The contractor has found leaves that hold all its solutions.
    Leaves,
}

/// What one thread needs to explore nodes.
pub(super) struct Bisect {
    pub(super) goal: Arc<Goal>,
    pub(super) strategy: Strategy,
    contractor: Box<dyn Schedule>,
    pub(super) region: Region,
    evaluator: Evaluator,
    jacobian: Vec<Interval>,
    blame: Blame,
    /// `None` if the sieve is not for this search.
    subtree: Option<Subtree>,
    /// The nodes to visit before the sieve may start.
    unsifted: u64,
    scrutiny: Scrutiny,

    pub(super) prover: Verifier,
    pub(super) zones: Vec<Zone>,
    pub(super) tally: Tally,
    pub(super) searches: Searches,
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
            blame: Blame::default(),
            subtree: sifts.then(|| Subtree {
                gauges: (0..network.variables).map(|v| Gauge::of(goal, v)).collect(),
                leaves: Vec::new(),
                work: 0,
            }),
            unsifted: strategy.sifts_after.unwrap_or(0),
            scrutiny: Scrutiny::new(strategy.thorough),
            prover: Verifier::new(goal),
            zones: Vec::new(),
            tally: Tally::default(),
            searches: Searches::new(),
        }
    }

    /// Contracts a node, and then settles it or puts its parts on the stack. If the alarm rings, the
    /// node goes back on the stack.
    pub(super) fn visit(&mut self, node: Branch, stack: &mut Vec<Branch>) {
        if self.prover.has_logic() {
            return self.visit_cases(node, stack);
        }
        let (Branch { cells, consistency, share, .. }, before) = (node, stack.len());
        self.prover.adopt_redundant();
        self.region.load(cells, consistency);
        let sifts = self.takes_leaves();
        self.unsifted = self.unsifted.saturating_sub(1);
        let contracted = self.contract_with(sifts);
        let leaves =
            self.subtree.as_mut().map_or(Vec::new(), |own| std::mem::take(&mut own.leaves));
        let next = contracted
            .and_then(|()| if leaves.is_empty() { self.examine() } else { Ok(Next::Leaves) });
        let (cells, consistency) = self.region.unload();
        match next {
            Ok(Next::Done) | Err(_) => self.tally.explored += share,
            Ok(Next::Later) => stack.push(Branch::new(cells, share)),
            Ok(Next::Leaves) => {
                self.tally.splits += 1;
                let share = share / leaves.len() as f64;
                stack.extend(leaves.into_iter().map(|leaf| Branch::new(leaf, share)));
            }
            Ok(Next::Split(variable)) => {
                self.tally.splits += 1;
                let parts = split::divide(&self.goal, self.strategy, variable, cells[variable]);
                let (count, consistency) =
                    (parts.clone().count(), consistency.after_change_of(variable));
                // A paving of an unbounded set has something to show only near the origin.
                let inward = !self.prover.expects_points()
                    && cells[variable].hi() <= 0.0
                    && self.goal.is_in_tail(&cells);
                for (mut cells, part) in std::iter::repeat_n(cells, count).zip(parts.rev()) {
                    cells[variable] = part;
                    stack.push(Branch { consistency, ..Branch::new(cells, share / count as f64) });
                }
                if inward {
                    stack[before..].reverse();
                }
            }
        }
        self.tally.nodes += 1;
        self.tally.effort += 1 + std::mem::take(&mut self.scrutiny.effort);
        self.tally.opened += (stack.len() - before) as isize - 1;
        self.tally.evaluations += self.region.take_evaluations();
    }

    /// The sieve's work since the last call.
    pub(super) fn take_sifting(&mut self) -> u64 {
        self.subtree.as_mut().map_or(0, |subtree| std::mem::take(&mut subtree.work))
    }

    /// Whether the box may go to the sieve, which splits until only points are left.
    fn takes_leaves(&self) -> bool {
        let x = self.region.intervals();
        self.subtree.is_some()
            && self.unsifted == 0
            && self.prover.expects_points()
            && self.prover.integers_fixed(x)
            && !self.goal.is_in_tail(x)
    }

    pub(super) fn contract(&mut self) -> Result<(), Refuted> {
        self.contract_with(false)
    }

    /// With `sifts`, the schedule may search the whole subtree and leave its leaves.
    fn contract_with(&mut self, sifts: bool) -> Result<(), Refuted> {
        self.region.check_constants()?;
        self.region.round_integers()?;
        Zone::trim_all(&self.zones, &mut self.region)?;
        for _ in 0..ROUNDINGS {
            match self.subtree.as_mut().filter(|subtree| sifts && subtree.leaves.is_empty()) {
                Some(subtree) => self.contractor.explore(&mut self.region, subtree)?,
                None => self.contractor.contract(&mut self.region)?,
            }
            if !self.region.round_integers()? {
                break;
            }
        }
        self.goal.restore_pins_in(&mut self.region);
        Ok(())
    }

    /// The decisions about a contracted box, in order.
    fn examine(&mut self) -> Result<Next, Refuted> {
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
        let Some(variable) = self.choose_split() else { return self.conclude(None) };
        match self.scrutinise(false)? {
            None => Ok(Next::Split(variable)),
            hidden => self.conclude(hidden),
        }
    }

    /// After a sweep. Integer points are listed one by one, unless the solutions have volume.
    fn list_if_inner(&mut self) -> bool {
        (!self.prover.expects_points() || self.prover.integers_fixed(self.region.intervals()))
            && list_if_inner(&self.goal, &self.evaluator, &mut self.tally.found)
    }

    /// Tries to settle a box that could still be split. A thick root never gets narrow, and a
    /// thorough search has no precision to wait for.
    fn prove_whole(&mut self) -> Result<bool, Refuted> {
        let x = self.region.intervals();
        let verdict = if self.goal.instance.is_thick() && self.prover.balance() == Ordering::Equal {
            self.prover.settle_thick(x)
        } else if self.strategy.thorough {
            self.prover.settle(x)
        } else {
            Verdict::Undecided
        };
        self.record(verdict)
    }

    /// After the Jacobian has been written.
    fn choose_split(&mut self) -> Option<usize> {
        let (x, impact) = self.region.intervals_and_impact();
        if self.strategy.choice == Choice::Smear {
            let system =
                Linearised { network: &self.goal.instance.network, x, jacobian: &self.jacobian };
            system.smear(|constraint| !self.evaluator.holds(constraint), impact);
            // An integer needs its splits however linearly it enters.
            if self.prover.expects_points() && self.prover.integers_fixed(x) {
                self.blame.weigh(system, impact);
            }
        }
        split::choose(&self.goal, x, impact)
    }

    /// After the Jacobian has been written. `last` says that the box will not be split.
    fn scrutinise(&mut self, last: bool) -> Result<Option<Cause>, Refuted> {
        let probe = Probe {
            goal: &self.goal,
            x: self.region.intervals(),
            jacobian: &self.jacobian,
            evaluator: &mut self.evaluator,
            prover: &mut self.prover,
        };
        let troubled = probe.is_troubled(last);
        self.tally.troubled += u64::from(troubled);
        self.scrutiny.judge(probe, troubled, last)
    }

    /// Ends the branch with whatever can be proved. `hidden` is what keeps a box from being split
    /// that is wider than the precision.
    fn conclude(&mut self, hidden: Option<Cause>) -> Result<Next, Refuted> {
        if self.settle()? || (hidden.is_none() && self.settle_finer()?) {
            return Ok(Next::Done);
        }
        if self.goal.alarm.has_rung() {
            return Ok(Next::Later);
        }
        if self.prover.expects_points() {
            self.goal.look_for_contradiction()?;
        }
        if self.prover.expects_points() && self.prover.drop_redundant() {
            return self.examine();
        }
        let cause = hidden.unwrap_or_else(|| self.prover.diagnose(self.region.intervals()));
        if hidden.is_none() && (self.prover.expects_points() || cause != Cause::Precision) {
            let x = self.region.intervals();
            admit(&mut self.evaluator, x)?;
            // A narrow box was taken for a point, but may be the end of a stretch of solutions.
            if self.prover.system().columns.iter().any(|&v| !x[v].is_point())
                && self.list_if_inner()
            {
                return Ok(Next::Done);
            }
            self.evaluator.jacobian(&mut self.jacobian);
            self.scrutinise(true)?;
        }
        self.tally.found.push(Finding::unknown(cause, self.region.intervals()));
        Ok(Next::Done)
    }

    fn settle(&mut self) -> Result<bool, Refuted> {
        let verdict = self.prover.settle(self.region.intervals());
        self.record(verdict)
    }

    /// A root far smaller than the precision needs a box of its own scale to be proved.
    fn settle_finer(&mut self) -> Result<bool, Refuted> {
        if !self.strategy.contracts_finer || !self.prover.expects_points() {
            return Ok(false);
        }
        let usual = self.region.resolution;
        self.region.resolution *= FINER;
        let outcome = self.contract();
        self.region.resolution = usual;
        outcome.and_then(|()| self.settle())
    }

    /// Returns whether the verdict settles the box.
    pub(super) fn record(&mut self, verdict: Verdict) -> Result<bool, Refuted> {
        let Some(finding) = verdict.finding()? else { return Ok(false) };
        self.tally.found.push(finding);
        Ok(true)
    }
}
