//! Table 4: Bisect, one node at a time. The recursion is a stack on the heap.

use super::cases::Searches;
use super::impact::{Blame, Linearised};
use super::scrutiny::{Outlook, Probe, Scrutiny};
use super::split::{self, Choice, Strategy};
use crate::Interval;
use crate::contractor::{Consistency, Contractor, Infeasible, Region};
use crate::evaluation::Evaluator;
use crate::goal::Goal;
use crate::model::Decision;
use crate::proof::{Cause, Finding, Prover, Status, Verdict, Zone, boxes_meet};
use crate::sieve::{Gauge, MOST_VARIABLES};
use icp_interval::IntervalExt;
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
        Self { decisions: pending.decisions.into(), ..Self::new(pending.intervals, share) }
    }

    pub(super) fn into_pending(mut self, goal: &Goal) -> Finding {
        let decisions = std::mem::take(&mut self.decisions).into();
        Finding { decisions, ..Finding::unknown(Cause::Unexplored, self.into_box(goal)) }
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
    contractor: Box<dyn Contractor + Send>,
    pub(super) region: Region,
    evaluator: Evaluator,
    jacobian: Vec<Interval>,
    blame: Blame,
    /// `None` if the sieve is not for this search.
    gauges: Option<Arc<[Gauge]>>,
    /// The nodes to visit before the sieve may start.
    unsifted: u64,
    scrutiny: Scrutiny,
    integers: Vec<usize>,
    pub(super) prover: Prover,
    pub(super) zones: Vec<Zone>,
    pub(super) tally: Tally,
    pub(super) searches: Searches,
}

impl Bisect {
    pub(super) fn new(
        goal: &Arc<Goal>,
        strategy: Strategy,
        contractor: Box<dyn Contractor + Send>,
    ) -> Self {
        let network = &goal.instance.network;
        let resolution = goal.finest_precision().min(COARSEST_RESOLUTION);
        let sifts = strategy.sifts_after.is_some()
            && network.variables <= MOST_VARIABLES
            && !goal.instance.is_thick();
        Self {
            goal: Arc::clone(goal),
            strategy,
            contractor,
            region: Region::for_search(&goal.instance, resolution, &goal.alarm),
            evaluator: Evaluator::new(&goal.instance),
            jacobian: vec![Interval::ZERO; network.dependencies.operators()],
            blame: Blame::default(),
            gauges: sifts.then(|| (0..network.variables).map(|v| Gauge::of(goal, v)).collect()),
            unsifted: strategy.sifts_after.unwrap_or(0),
            scrutiny: Scrutiny::new(strategy.thorough),
            integers: (0..network.variables)
                .filter(|&variable| network.integer[variable])
                .collect(),
            prover: Prover::new(goal),
            zones: Vec::new(),
            tally: Tally::default(),
            searches: Searches::new(),
        }
    }

    /// Contracts a node, and then settles it or puts its parts on the stack. If the alarm rings, the
    /// node goes back on the stack.
    pub(super) fn visit(&mut self, node: Branch, stack: &mut Vec<Branch>) {
        if self.prover.judge.is_some() {
            return self.visit_cases(node, stack);
        }
        let (Branch { cells, consistency, share, .. }, before) = (node, stack.len());
        self.prover.adopt_redundant();
        self.region.load(cells, consistency);
        self.region.gauges = self.gauges.clone().filter(|_| self.takes_leaves());
        self.unsifted = self.unsifted.saturating_sub(1);
        let next = self.contract().and_then(|()| match self.region.leaves.is_empty() {
            true => self.examine(),
            false => Ok(Next::Leaves),
        });
        let leaves = std::mem::take(&mut self.region.leaves);
        let (cells, consistency) = self.region.unload();
        match next {
            Ok(Next::Done) | Err(Infeasible) => self.tally.explored += share,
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
        std::mem::take(&mut self.region.sifting)
    }

    /// Whether the box may go to the sieve, which splits until only points are left.
    fn takes_leaves(&self) -> bool {
        let x = self.region.intervals();
        self.unsifted == 0
            && self.prover.expects_points()
            && self.prover.integers_fixed(x)
            && !self.goal.is_in_tail(x)
    }

    pub(super) fn contract(&mut self) -> Result<(), Infeasible> {
        self.region.check_constants()?;
        self.round_integers()?;
        if self.zones.iter().any(|zone| boxes_meet(self.region.intervals(), &zone.0)) {
            // What a zone takes off holds no root but one that is already listed.
            self.region.trim(|x| self.zones.iter().all(|zone| zone.trim(x)))?;
        }
        for _ in 0..ROUNDINGS {
            self.contractor.contract(&mut self.region)?;
            if !self.round_integers()? {
                break;
            }
        }
        self.region.gauges = None;
        self.goal.restore_pins(&mut self.region.cells);
        Ok(())
    }

    /// Returns whether that changed anything.
    fn round_integers(&mut self) -> Result<bool, Infeasible> {
        let mut changed = false;
        for &variable in &self.integers {
            let x = self.region.intervals()[variable];
            self.region.narrow(variable, x.integers())?;
            changed |= x.integers() != x;
        }
        Ok(changed)
    }

    /// The decisions about a contracted box, in order.
    fn examine(&mut self) -> Result<Next, Infeasible> {
        if self.goal.alarm.has_rung() {
            return Ok(Next::Later);
        }
        let x = self.region.intervals();
        let coarse = (0..x.len()).any(|variable| self.goal.is_coarse(variable, x[variable]));
        if !coarse && self.prover.expects_points() {
            return self.conclude(None);
        }
        self.evaluator.differentiate(x);
        if !self.evaluator.admits_all() {
            return Err(Infeasible);
        }
        if self.is_inner() {
            self.record_inner();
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
        match self.scrutinise(false) {
            Outlook::Refuted => Err(Infeasible),
            Outlook::Hidden(cause) => self.conclude(Some(cause)),
            Outlook::Open => Ok(Next::Split(variable)),
        }
    }

    /// After a sweep. Integer points are listed one by one, unless the solutions have volume.
    fn is_inner(&self) -> bool {
        let constraints = self.goal.instance.network.constraints.len();
        (!self.prover.expects_points() || self.prover.integers_fixed(self.region.intervals()))
            && (0..constraints).all(|constraint| self.evaluator.holds(constraint))
    }

    /// Tries to settle a box that could still be split. A thick root never gets narrow, and a
    /// thorough search has no precision to wait for.
    fn prove_whole(&mut self) -> Result<bool, Infeasible> {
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
    fn scrutinise(&mut self, last: bool) -> Outlook {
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
    fn conclude(&mut self, hidden: Option<Cause>) -> Result<Next, Infeasible> {
        if self.settle()? || (hidden.is_none() && self.settle_finer()?) {
            return Ok(Next::Done);
        }
        if self.goal.alarm.has_rung() {
            return Ok(Next::Later);
        }
        if self.prover.expects_points() && self.goal.is_contradictory() {
            return Err(Infeasible);
        }
        if self.prover.expects_points() && self.prover.drop_redundant() {
            return self.examine();
        }
        let cause = hidden.unwrap_or_else(|| self.prover.diagnose(self.region.intervals()));
        if hidden.is_none() && (self.prover.expects_points() || cause != Cause::Precision) {
            let x = self.region.intervals();
            self.evaluator.differentiate(x);
            // A narrow box was taken for a point, but may be the end of a stretch of solutions.
            if self.is_inner() && self.prover.system().columns.iter().any(|&v| !x[v].is_point()) {
                self.record_inner();
                return Ok(Next::Done);
            }
            self.evaluator.jacobian(&mut self.jacobian);
            if self.scrutinise(true) == Outlook::Refuted {
                return Err(Infeasible);
            }
        }
        self.tally.found.push(Finding::unknown(cause, self.region.intervals()));
        Ok(Next::Done)
    }

    fn settle(&mut self) -> Result<bool, Infeasible> {
        let verdict = self.prover.settle(self.region.intervals());
        self.record(verdict)
    }

    /// A root far smaller than the precision needs a box of its own scale to be proved.
    fn settle_finer(&mut self) -> Result<bool, Infeasible> {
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
    pub(super) fn record(&mut self, verdict: Verdict) -> Result<bool, Infeasible> {
        match verdict {
            Verdict::Refuted => return Err(Infeasible),
            Verdict::Found(finding) => self.tally.found.push(finding),
            Verdict::Undecided => return Ok(false),
        }
        Ok(true)
    }

    /// Records a box on which every constraint holds. Where a bound of the domain is not a float, or
    /// depends on interval parameters, the part across it is not all solutions and is listed apart.
    pub(super) fn record_inner(&mut self) {
        let (goal, mut x) = (&self.goal, self.region.intervals().to_vec());
        let doubt = if goal.instance.is_thick() { Cause::Parameters } else { Cause::Rounding };
        for (variable, &inner) in goal.inner.iter().enumerate() {
            let (whole, within) = (x[variable], x[variable].intersection(inner));
            if within.is_empty() {
                return self.tally.found.push(Finding::unknown(doubt, x));
            }
            let gap = if goal.instance.network.integer[variable] {
                Interval::ONE
            } else {
                Interval::ZERO
            };
            let below = (whole.lo() < within.lo())
                .then(|| Interval::new(whole.lo(), (within.lo() - gap).hi()));
            let above = (within.hi() < whole.hi())
                .then(|| Interval::new((within.hi() + gap).lo(), whole.hi()));
            for sliver in below.into_iter().chain(above) {
                x[variable] = sliver;
                self.tally.found.push(Finding::unknown(doubt, &x[..]));
            }
            x[variable] = within;
        }
        // A pinned variable's interval holds more than its one value.
        let status = if goal.pinned.is_empty() { Status::Inner } else { Status::Exists };
        self.tally.found.push(Finding::proved(status, x));
    }
}
