//! What Bisect asks of a contracted box: where to split it, and what is proved of it if it is not split.

use super::bisect::{Bisect, Next};
use super::impact::{Linearised, steepness};
use super::split::{self, SplitRule};
use crate::tuning::search::node::FINER_RESOLUTION;
use icp_core::proof::{Cause, Finding, Verdict, admit, list_if_inner};
use icp_core::region::Refuted;
use icp_interval::IntervalExt;
use std::cmp::Ordering;

impl Bisect {
    /// Lists the box if all its points are solutions, and returns whether it did. The evaluator
    /// must have swept the box. Integer points are listed one by one, unless the solutions have
    /// volume.
    pub(super) fn list_if_inner(&mut self) -> bool {
        (!self.prover.expects_points() || self.prover.integers_fixed(self.region.intervals()))
            && list_if_inner(&self.goal, &self.evaluator, &mut self.tally.found)
    }

    /// Tries to settle a box that could still be split. The root of a system with interval
    /// parameters never gets narrow, nor does one that rounding blurs over many times the precision.
    /// And a thorough search has no precision to wait for.
    pub(super) fn prove_whole(&mut self) -> Result<bool, Refuted> {
        let is_due = self.prover.expects_points()
            && self.is_thin()
            && self.difficult_boxes.proofs.backs_off();
        let x = self.region.intervals();
        let verdict = if self.goal.instance.is_thick() && self.prover.balance() == Ordering::Equal {
            self.prover.settle_thick(x)
        } else if self.strategy.thorough || is_due {
            self.prover.settle(x)
        } else {
            Verdict::Undecided
        };
        if !matches!(verdict, Verdict::Undecided) {
            self.difficult_boxes.proofs.has_paid();
        }
        self.record(verdict)
    }

    /// Chooses the variable to split, if any is wide enough. `jacobian` must be that of the box.
    pub(super) fn choose_split(&mut self) -> Option<usize> {
        self.choose_split_ignoring(&[])
    }

    /// The same, with no say for the `spent` constraints, which are in ascending order.
    pub(super) fn choose_split_ignoring(&mut self, spent: &[usize]) -> Option<usize> {
        let (x, impact) = self.region.intervals_and_impact();
        if self.strategy.rule == SplitRule::Smear {
            let system =
                Linearised { network: &self.goal.instance.network, x, jacobian: &self.jacobian };
            let may_fail = |row| !self.evaluator.holds(row) && spent.binary_search(&row).is_err();
            system.smear(x.len(), may_fail, |_, slope| steepness(slope), impact);
            // An integer needs its splits however linearly it enters.
            if self.prover.expects_points() && self.prover.integers_fixed(x) && spent.is_empty() {
                self.nonlinearity.weigh(system, impact);
            }
        }
        split::choose(&self.goal, x, impact)
    }

    /// Ends the branch with whatever can be proved. If the box is wider than the precision,
    /// `hidden` is the reason why splitting it would not help.
    pub(super) fn conclude(&mut self, hidden: Option<Cause>) -> Result<Next, Refuted> {
        if self.settle()? || (hidden.is_none() && self.settle_finer()?) {
            return Ok(Next::Done);
        }
        if self.goal.alarm.has_rung() {
            return Ok(Next::Later);
        }
        if self.prover.expects_points() {
            self.goal.look_for_contradiction()?;
            if self.prover.call_on_algebra(self.region.intervals()) {
                self.contract()?;
                return self.examine();
            }
        }
        if !self.difficult_boxes.strict.is_empty() {
            admit(&mut self.evaluator, self.region.intervals())?;
            self.evaluator.jacobian(&mut self.jacobian);
            self.check_strict(true)?;
        }
        let cause = hidden.unwrap_or_else(|| self.prover.diagnose(self.region.intervals()));
        if hidden.is_none() && (self.prover.expects_points() || cause != Cause::Precision) {
            let x = self.region.intervals();
            admit(&mut self.evaluator, x)?;
            // A narrow box was taken for a point, but may be the end of a stretch of solutions.
            let has_width = self.prover.system().columns().iter().any(|&v| !x[v].is_point());
            if has_width && self.list_if_inner() {
                return Ok(Next::Done);
            }
            self.evaluator.jacobian(&mut self.jacobian);
            self.analyse_if_difficult(true)?;
        }
        self.tally.found.push(Finding::unknown(cause, self.region.intervals()));
        Ok(Next::Done)
    }

    fn settle(&mut self) -> Result<bool, Refuted> {
        let verdict = self.prover.settle(self.region.intervals());
        self.record(verdict)
    }

    /// Contracts further and tries the proof again, since a root far smaller than the precision
    /// needs a box of its own scale.
    fn settle_finer(&mut self) -> Result<bool, Refuted> {
        if !self.strategy.contracts_finer || !self.prover.expects_points() {
            return Ok(false);
        }
        let usual = self.region.resolution;
        self.region.resolution *= FINER_RESOLUTION;
        let outcome = self.contract();
        self.region.resolution = usual;
        outcome.and_then(|()| self.settle())
    }

    /// Lists what a verdict has proved, and returns whether that settles the box.
    pub(super) fn record(&mut self, verdict: Verdict) -> Result<bool, Refuted> {
        let Some(finding) = verdict.finding()? else { return Ok(false) };
        self.tally.found.push(finding);
        Ok(true)
    }
}
