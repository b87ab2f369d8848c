//! What is proved of a box of a whole system, with or without logic, and the list of such boxes.

mod findings;
#[cfg(test)]
mod tests;
mod zone;

pub use findings::{Findings, recall_redundant};
pub use zone::Zone;

use crate::goal::Goal;
use crate::logic::{Conjunction, Judge, ReducedFormula, Truth};
use crate::proof::{Cause, Finding, Prover, Status, Verdict};
use icp_interval::Interval;
use std::cmp::Ordering;
use std::ops::{Deref, DerefMut};
use std::sync::Arc;

/// Sends each question to the [`Prover`], or for a system with logic to the [`Judge`], which has a
/// prover for each case.
pub struct Verifier {
    prover: Prover,
    judge: Option<Box<Judge>>,
}

/// What a prover shows to other crates is true with logic too.
impl Deref for Verifier {
    type Target = Prover;

    fn deref(&self) -> &Prover {
        &self.prover
    }
}

impl DerefMut for Verifier {
    fn deref_mut(&mut self) -> &mut Prover {
        &mut self.prover
    }
}

impl Verifier {
    pub fn new(goal: &Arc<Goal>) -> Self {
        Self { prover: Prover::new(goal), judge: Judge::of(goal).map(Box::new) }
    }

    pub fn has_logic(&self) -> bool {
        self.judge.is_some()
    }

    /// The judge of a system that is known to have logic.
    pub fn logic(&mut self) -> &mut Judge {
        self.judge.as_mut().expect("the system has logic")
    }

    /// Judges a box that the search will not split.
    pub fn settle(&mut self, x: &[Interval]) -> Verdict {
        let Some(judge) = &mut self.judge else { return self.prover.settle(x) };
        self.prover.screen(x).unwrap_or_else(|| judge.settle(x, self.prover.expects_points()))
    }

    /// A box that holds `x` and is proved to hold a solution. It tries the simplest float in `x` first,
    /// which finds multiple roots: they neither change sign nor are regular.
    pub fn any_witness(&mut self, x: &[Interval]) -> Option<Finding> {
        let point = self.goal.simplest_of(&self.within_domain(x)?);
        let is_solved = self.integers_fixed(x)
            && match &mut self.judge {
                Some(judge) => judge.is_solved_by(&point),
                None => self.prover.is_solved_by(&point) || self.is_solved_on_seam(x, &point),
            };
        if is_solved { Some(Finding::proved(Status::Exists, x)) } else { self.witness(x) }
    }

    pub(crate) fn has_one_root_at_most(&mut self, x: &[Interval]) -> bool {
        match &mut self.judge {
            Some(judge) => judge.has_one_root_at_most(x),
            None => self.prover.has_one_root_at_most(x),
        }
    }

    /// What the findings of a reduced formula's case, in a box of `unknowns`, show of the system under the judge's
    /// decisions. It is `None` if one is `Inner` and that box may fail the checks, so that it must be split.
    pub fn confirm(
        &mut self,
        found: Vec<Finding>,
        formula: &ReducedFormula,
        unknowns: &[Interval],
    ) -> Option<Vec<Finding>> {
        let judge = self.logic();
        let has_inner = found.iter().any(|found| found.status == Status::Inner);
        (!has_inner || judge.check(formula, unknowns) == Truth::True).then_some(())?;
        let check = |found: Finding| (judge.check(formula, &judge.extend(&found.intervals)), found);
        // Each solution of the node passes the checks, so a box that fails them holds none.
        let mut checked = Vec::from_iter(found.into_iter().map(check));
        checked.retain(|&(truth, _)| truth != Truth::False);
        let vet = |(truth, found)| self.vet(found, truth == Truth::True, &formula.conjunction);
        Some(checked.into_iter().filter_map(vet).collect())
    }

    /// What a finding of one case shows of the system, given whether its box `passes` the checks.
    /// Other cases may have roots there too.
    fn vet(&mut self, found: Finding, passes: bool, conjunction: &Conjunction) -> Option<Finding> {
        let x = &found.intervals;
        match found.status {
            Status::Unknown | Status::Inner => return Some(found),
            Status::Exists if passes => return Some(found),
            Status::Unique if self.logic().is_decided_as(conjunction, x) => return Some(found),
            _ => {}
        }
        match (self.settle(x), found.status) {
            (Verdict::Refuted, _) => None,
            (Verdict::Found(found), _) => Some(found),
            (_, Status::Unique) if passes => Some(Finding::proved(Status::Exists, &x[..])),
            (_, Status::Boundary)
                if self.logic().is_decided_as(conjunction, x) && self.logic().has_one_case(x) =>
            {
                Some(found)
            }
            _ => Some(Finding::unknown(self.diagnose(x), &x[..])),
        }
    }

    /// The cause for a box that splitting has done all it may for.
    pub fn diagnose(&mut self, x: &[Interval]) -> Cause {
        match &mut self.judge {
            Some(judge) if self.prover.expects_points() => judge.diagnose(x),
            Some(_) => Cause::Precision,
            None => self.prover.diagnose(x),
        }
    }

    /// The cause for a place where a search was stuck, given the box that it had come to.
    pub fn diagnose_stuck(&mut self, x: &[Interval]) -> Cause {
        match self.diagnose(x) {
            Cause::Precision | Cause::Redundant | Cause::Rounding if self.goal.is_in_tail(x) => {
                Cause::Tail
            }
            Cause::Precision if self.whole.columns.len() > 1 => Cause::Redundant,
            Cause::Precision => Cause::Unexplored,
            cause => cause,
        }
    }

    /// The cause for a small cluster of boxes, most of which had the cause `usual`.
    pub fn diagnose_cluster(&mut self, hull: &[Interval], usual: Cause) -> Cause {
        let may_be_root = matches!(usual, Cause::Precision | Cause::Rounding | Cause::Redundant);
        if !may_be_root || !self.expects_points() || self.whole.columns.is_empty() {
            return usual;
        }
        match self.diagnose(hull) {
            cause if !matches!(cause, Cause::Precision | Cause::Redundant) => cause,
            _ if !self.has_one_root_at_most(hull) => Cause::MultipleRoot,
            _ if self.balance() == Ordering::Greater => Cause::Redundant,
            _ => Cause::Rounding,
        }
    }
}
