//! Table 4: Bisect, one node at a time. The recursion is a stack on the heap.

use super::resolution::{Probe, Resolution};
use super::{Choice, Goal, split};
use crate::Interval;
use crate::contractor::{Contractor, Infeasible, Region};
use crate::operator::Evaluator;
use crate::proof::{Finding, Prover, Status, Verdict};
use icp_interval::IntervalExt;
use std::cmp::Ordering;
use std::sync::Arc;

/// How much further a box is contracted when it could not be proved at the precision.
const FINER: f64 = 1e-16;

/// A box to be explored.
pub(super) struct Node {
    pub(super) cells: Vec<Interval>,
    /// The variable that was split, if the box was box consistent before that.
    only_change: Option<usize>,
    /// Its share of the whole search.
    pub(super) share: f64,
}

impl Node {
    pub(super) fn new(goal: &Goal, x: &[Interval], share: f64) -> Self {
        Self { cells: goal.instance.cells_on(x), only_change: None, share }
    }
}

/// What one thread needs to explore nodes.
pub(super) struct Bisect {
    goal: Arc<Goal>,
    contractor: Box<dyn Contractor + Send>,
    region: Region,
    evaluator: Evaluator,
    jacobian: Vec<Interval>,
    pub(super) prover: Prover,
    resolution: Resolution,
    has_integers: bool,
    /// What the last visit found.
    pub(super) found: Vec<Finding>,
    pub(super) splits: u64,
}

impl Bisect {
    pub(super) fn new(goal: &Arc<Goal>, contractor: Box<dyn Contractor + Send>) -> Self {
        let network = goal.instance.network;
        let mut region = Region::blank(&goal.instance);
        region.alarm = goal.alarm.clone();
        region.resolution =
            goal.precision.iter().fold(1e-8, |least, &precision| precision.min(least));
        Self {
            goal: Arc::clone(goal),
            contractor,
            region,
            evaluator: Evaluator::new(&goal.instance),
            jacobian: vec![Interval::ZERO; network.dependencies.operators()],
            prover: Prover::new(&goal.instance, &goal.domain, &goal.alarm),
            resolution: Resolution::default(),
            has_integers: network.integer.contains(&true),
            found: Vec::new(),
            splits: 0,
        }
    }

    pub(super) fn take_evaluations(&mut self) -> u64 {
        std::mem::take(&mut self.region.evaluations)
    }

    /// Contracts a node, and then settles it or puts its parts on the stack. If the alarm rings, the
    /// node goes back on the stack. Returns the share of the search that was finished.
    pub(super) fn visit(&mut self, node: Node, stack: &mut Vec<Node>) -> f64 {
        let Node { cells, only_change, share } = node;
        (self.region.cells, self.region.only_change, self.region.consistent) =
            (cells, only_change, false);
        let Ok(next) = self.contract().and_then(|()| self.examine()) else { return share };
        let cells = std::mem::take(&mut self.region.cells);
        match next {
            Next::Done => return share,
            Next::Later => stack.push(Node { cells, only_change: None, share }),
            Next::Split(variable) => {
                self.splits += 1;
                let parts = split::divide(&self.goal, variable, cells[variable]);
                let (count, only_change) =
                    (parts.clone().count(), self.region.consistent.then_some(variable));
                for (mut cells, part) in std::iter::repeat_n(cells, count).zip(parts.rev()) {
                    cells[variable] = part;
                    stack.push(Node { cells, only_change, share: share / count as f64 });
                }
            }
        }
        0.0
    }

    fn contract(&mut self) -> Result<(), Infeasible> {
        self.region.check_constants()?;
        self.round_integers()?;
        // Rounding can creep as propagation can, so it gets a few rounds and splitting does the rest.
        for _ in 0..8 {
            self.contractor.contract(&mut self.region)?;
            if !self.round_integers()? {
                break;
            }
        }
        Ok(())
    }

    /// Returns whether that changed anything.
    fn round_integers(&mut self) -> Result<bool, Infeasible> {
        let (integer, mut changed) = (&self.goal.instance.network.integer, false);
        for variable in
            (0..integer.len()).filter(|&variable| self.has_integers && integer[variable])
        {
            let x = self.region.cells[variable];
            self.region.narrow(variable, x.integers())?;
            changed |= x.integers() != x;
        }
        Ok(changed)
    }

    fn examine(&mut self) -> Result<Next, Infeasible> {
        if self.goal.alarm.has_rung() {
            return Ok(Next::Later);
        }
        let (goal, points) = (Arc::clone(&self.goal), self.prover.expects_points());
        let x = self.region.intervals();
        let coarse = (0..x.len()).any(|variable| goal.is_coarse(variable, x[variable]));
        if !coarse && points {
            return self.settle();
        }

        self.evaluator.differentiate(x);
        if !self.evaluator.admits_all() {
            return Err(Infeasible);
        }
        let constraints = goal.instance.network.constraints.len();
        let has_volume = !points || self.prover.integers_fixed(x);
        if has_volume && (0..constraints).all(|constraint| self.evaluator.holds(constraint)) {
            self.record_inner();
            return Ok(Next::Done);
        }
        if !coarse {
            return self.settle();
        }
        if self.prover.balance() == Ordering::Equal && goal.instance.is_thick() {
            let verdict = self.prover.settle_thick(x);
            if self.record(verdict)? {
                return Ok(Next::Done);
            }
        }

        let x = &self.region.cells[..goal.instance.network.variables];
        self.evaluator.jacobian(&mut self.jacobian);
        if goal.choice == Choice::Smear {
            split::smear(
                &goal,
                x,
                &self.jacobian,
                |c| !self.evaluator.holds(c),
                &mut self.region.impact,
            );
        }
        let noise_counts =
            points && (self.prover.balance() == Ordering::Equal || !goal.instance.is_thick());
        let probe =
            Probe { goal: &goal, x, jacobian: &self.jacobian, evaluator: &mut self.evaluator };
        let hopeless =
            self.prover.integers_fixed(x) && self.resolution.is_hopeless(probe, noise_counts);
        match split::choose(&goal, x, &self.region.impact).filter(|_| !hopeless) {
            Some(variable) => Ok(Next::Split(variable)),
            None => self.settle(),
        }
    }

    /// Ends the branch with whatever can be proved.
    fn settle(&mut self) -> Result<Next, Infeasible> {
        let mut verdict = self.prover.settle(self.region.intervals());
        if matches!(verdict, Verdict::Undecided)
            && self.goal.choice == Choice::Smear
            && self.prover.expects_points()
        {
            // A root far smaller than the precision needs a box of its own scale to be proved.
            let usual = self.region.resolution;
            self.region.resolution *= FINER;
            let outcome = self.contract();
            self.region.resolution = usual;
            verdict =
                outcome.map_or(Verdict::Refuted, |()| self.prover.settle(self.region.intervals()));
        }
        if !self.record(verdict)? {
            if self.goal.alarm.has_rung() {
                return Ok(Next::Later);
            }
            self.found.push(Finding::new(Status::Unknown, self.region.intervals()));
        }
        Ok(Next::Done)
    }

    /// Returns whether the verdict settles the box.
    fn record(&mut self, verdict: Verdict) -> Result<bool, Infeasible> {
        match verdict {
            Verdict::Refuted => return Err(Infeasible),
            Verdict::Found(finding) => self.found.push(finding),
            Verdict::Undecided => return Ok(false),
        }
        Ok(true)
    }

    /// Records a box on which every constraint holds. Where a bound of the domain is not a float,
    /// the sliver across it is not all solutions, so it is listed apart.
    fn record_inner(&mut self) {
        let mut x = self.region.intervals().to_vec();
        for (variable, &inner) in self.goal.domain.inner.iter().enumerate() {
            let (whole, within) = (x[variable], x[variable].intersection(inner));
            if within.is_empty() {
                return self.found.push(Finding { status: Status::Unknown, intervals: x });
            }
            for sliver in
                [Interval::new(whole.lo(), within.lo()), Interval::new(within.hi(), whole.hi())]
            {
                if sliver.span() > 0.0 {
                    x[variable] = sliver;
                    self.found.push(Finding::new(Status::Unknown, &x));
                }
            }
            x[variable] = within;
        }
        self.found.push(Finding { status: Status::Inner, intervals: x });
    }
}

enum Next {
    Done,
    /// The alarm has rung.
    Later,
    Split(usize),
}
