//! Collects the boxes of a search, each root once.

use crate::goal::Goal;
use crate::proof::{Cause, Finding, Status, boxes_meet, is_within};
use crate::verify::Verifier;
use icp_interval::{Interval, IntervalExt};
use std::collections::BTreeSet;

/// The boxes that a search has finished with.
#[derive(Default)]
pub struct Findings {
    /// Boxes that are final as they stand, in the order found.
    settled: Vec<Finding>,
    /// Boxes that may yet be merged with their neighbours.
    pub loose: Vec<Finding>,
    /// Roots that may be listed already, which there was no time left to tell. They stay pending.
    pub deferred: Vec<Vec<Interval>>,
    /// The roots in `settled`, by the lower bound of their `shadow`.
    roots: BTreeSet<(i64, usize)>,
    widest_shadow: f64,
    /// How many boxes certainly hold a solution.
    proved: usize,
}

/// How a root stands to those that are listed.
enum Novelty {
    New,
    Listed(usize),
    /// It lies where a listed root does, and is not proved to be that one.
    Doubtful,
    /// There was no time left to tell.
    Untold,
}

/// The box projected on a direction that no symmetry of a model is likely to share. Boxes that meet
/// have shadows that meet.
fn shadow(x: &[Interval]) -> Interval {
    let weight = |variable: usize| ((variable + 2) as f64).sqrt().fract() + 0.5;
    x.iter().enumerate().fold(Interval::ZERO, |sum, (variable, &x)| sum + x * weight(variable))
}

/// Whether each box holds the other's centre. The boxes of two thick roots may well overlap by less.
fn share_centres(a: &[Interval], b: &[Interval]) -> bool {
    a.iter().zip(b).all(|(a, b)| a.contains(b.mid()) && b.contains(a.mid()))
}

/// An integer in the same order as the float.
fn key(x: f64) -> i64 {
    let size = x.abs().to_bits() as i64;
    if x < 0.0 { -size } else { size }
}

/// Finds the redundant equations again if the search that `found` these boxes may have done so,
/// since that decides how they merge.
pub fn recall_redundant<'a>(goal: &Goal, mut found: impl Iterator<Item = &'a Finding>) {
    if !goal.instance.network.is_tolerant() && found.any(|finding| !finding.is_root()) {
        goal.find_redundant();
    }
}

impl Findings {
    #[expect(clippy::len_without_is_empty, reason = "no caller asks")]
    pub fn len(&self) -> usize {
        self.settled.len() + self.loose.len()
    }

    /// Lists a box of an earlier report, in which no root is there twice.
    pub fn inherit(&mut self, finding: Finding, prover: &Verifier) {
        if prover.goal.instance.network.is_tolerant() {
            self.proved += usize::from(finding.holds_a_solution());
            return self.loose.push(finding);
        }
        match finding.status {
            Status::Unknown => return self.loose.push(finding),
            Status::Exists if prover.expects_points() => return self.loose.push(finding),
            _ => {}
        }
        if finding.is_root() {
            let shadow = shadow(&finding.intervals);
            self.roots.insert((key(shadow.lo()), self.settled.len()));
            self.widest_shadow = self.widest_shadow.max(shadow.wid());
        }
        self.proved += usize::from(finding.status != Status::Boundary);
        self.settled.push(finding);
    }

    /// Lists a box, unless it is a root that is listed already.
    pub fn add(&mut self, finding: Finding, goal: &Goal, prover: &mut Verifier) {
        let finding = prover.move_to_upper_ends(finding);
        match self.novelty(&finding, goal, prover) {
            Novelty::New => self.inherit(finding, prover),
            Novelty::Untold => self.deferred.push(finding.0.intervals),
            // As a root, it might make one solution count as two.
            Novelty::Doubtful => {
                self.loose.push(Finding::unknown(Cause::Rounding, finding.0.intervals))
            }
            Novelty::Listed(index) if finding.status == Status::Unique => {
                // It may only now be known to be a solution.
                self.proved += usize::from(self.settled[index].status == Status::Boundary);
                self.settled[index].0.status = Status::Unique;
            }
            Novelty::Listed(_) => {}
        }
    }

    /// Lists a root if it is certainly new, and returns whether it was.
    pub fn offer(&mut self, root: Finding, goal: &Goal, prover: &mut Verifier) -> bool {
        let root = prover.move_to_upper_ends(root);
        let new = root.is_root() && matches!(self.novelty(&root, goal, prover), Novelty::New);
        if new {
            self.inherit(root, prover);
        }
        new
    }

    /// The places in `settled` of the roots whose boxes meet `x`.
    pub fn roots_meeting<'a>(&'a self, x: &'a [Interval]) -> impl Iterator<Item = usize> + 'a {
        let shadow = if self.roots.is_empty() { Interval::ZERO } else { shadow(x) };
        let from = (shadow - Interval::new(0.0, self.widest_shadow)).lo();
        let near = self.roots.range((key(from), 0)..=(key(shadow.hi()), usize::MAX));
        near.map(|&(_, index)| index)
            .filter(move |&index| boxes_meet(&self.settled[index].intervals, x))
    }

    /// A root on a cut is proved from both sides. The earlier box holds it, so the later can go.
    fn novelty(&self, finding: &Finding, goal: &Goal, prover: &mut Verifier) -> Novelty {
        if !finding.is_root() {
            return Novelty::New;
        }
        let (x, mut novelty) = (&finding.intervals, Novelty::New);
        for index in self.roots_meeting(x) {
            let known = &self.settled[index].intervals;
            // With logic, a root that is no solution may belong to other equations than `x` does.
            let is_comparable =
                prover.judge.is_none() || self.settled[index].status == Status::Unique;
            if (is_comparable && is_within(known, x)) || prover.is_only_root(known, x) {
                return Novelty::Listed(index);
            }
            if goal.alarm.has_rung() {
                novelty = Novelty::Untold;
            } else if is_comparable && (!goal.instance.is_thick() || share_centres(known, x)) {
                novelty = Novelty::Doubtful;
            }
        }
        novelty
    }

    /// The boxes that are final as they stand, in the order found.
    pub fn settled(&self) -> &[Finding] {
        &self.settled
    }

    /// How many boxes certainly hold a solution.
    pub fn proved(&self) -> usize {
        self.proved
    }

    /// Replaces the loose boxes of a system with tolerances, where each one that holds a solution is counted.
    pub fn regroup(&mut self, merge: impl FnOnce(Vec<Finding>) -> Vec<Finding>) {
        let count = |boxes: &[Finding]| boxes.iter().filter(|x| x.holds_a_solution()).count();
        self.proved -= count(&self.loose).min(self.proved);
        self.loose = merge(std::mem::take(&mut self.loose));
        self.proved += count(&self.loose);
    }

    /// Lists boxes that will be merged no further.
    pub fn settle(&mut self, boxes: Vec<Finding>) {
        self.settled.extend(boxes);
    }

    /// Removes the settled boxes, and with them the index of their roots.
    pub fn take_settled(&mut self) -> Vec<Finding> {
        self.roots.clear();
        std::mem::take(&mut self.settled)
    }
}
