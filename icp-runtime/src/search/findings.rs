//! Collects the boxes of a search, each root once.

use super::{Goal, cluster, order};
use crate::Interval;
use crate::proof::{Finding, Prover, Status, boxes_meet};
use icp_interval::IntervalExt;
use std::collections::BTreeSet;

#[derive(Default)]
pub(crate) struct Findings {
    /// Boxes that are final as they stand, in the order found.
    pub(super) settled: Vec<Finding>,
    /// Boxes that may yet be merged with their neighbours.
    loose: Vec<Finding>,
    /// The roots in `settled`, by the lower bound of their `shadow`.
    roots: BTreeSet<(i64, usize)>,
    widest_shadow: f64,
    /// How many boxes certainly hold a solution.
    pub(super) proved: usize,
}

/// The box projected on a direction that no symmetry of a model is likely to share. Boxes that meet
/// have shadows that meet.
fn shadow(x: &[Interval]) -> Interval {
    let weight = |variable: usize| ((variable + 2) as f64).sqrt().fract() + 0.5;
    x.iter().enumerate().fold(Interval::ZERO, |sum, (variable, &x)| sum + x * weight(variable))
}

/// An integer in the same order as the float.
fn key(x: f64) -> i64 {
    let size = x.abs().to_bits() as i64;
    if x < 0.0 { -size } else { size }
}

impl Findings {
    pub(super) fn len(&self) -> usize {
        self.settled.len() + self.loose.len()
    }

    pub(crate) fn add(&mut self, finding: Finding, prover: &mut Prover) {
        match finding.status {
            Status::Unique | Status::Boundary if !self.is_new_root(&finding, prover) => return,
            Status::Unknown => return self.loose.push(finding),
            Status::Exists if prover.expects_points() => return self.loose.push(finding),
            _ => {}
        }
        self.proved += usize::from(finding.status != Status::Boundary);
        self.settled.push(finding);
    }

    /// A root on a cut is proved from both sides. The earlier box holds it, so the later can go.
    fn is_new_root(&mut self, root: &Finding, prover: &mut Prover) -> bool {
        let shadow = shadow(&root.intervals);
        let from =
            key((Interval::point(shadow.lo()) - self.widest_shadow).lo().max(f64::NEG_INFINITY));
        let mut near =
            self.roots.range((from, 0)..=(key(shadow.hi()), usize::MAX)).map(|&(_, index)| index);
        let twin = near.find(|&index| {
            let known = &self.settled[index].intervals;
            boxes_meet(known, &root.intervals) && prover.same_root(known, &root.intervals)
        });
        match twin {
            Some(index)
                if self.settled[index].status == Status::Boundary
                    && root.status == Status::Unique =>
            {
                // It is the same root, now known to be a solution.
                self.settled[index].status = Status::Unique;
                self.proved += 1;
            }
            Some(_) => {}
            None => {
                self.roots.insert((key(shadow.lo()), self.settled.len()));
                self.widest_shadow = self.widest_shadow.max(shadow.wid());
            }
        }
        twin.is_none()
    }

    /// Merges the loose boxes into clusters, and settles them.
    pub(super) fn settle_loose(&mut self, goal: &Goal, prover: &mut Prover) {
        // The undecided boxes along a proved curve or around a proved region are part of a paving.
        if !prover.expects_points() && self.proved > 0 {
            return self.settled.append(&mut self.loose);
        }
        for finding in cluster::merge(std::mem::take(&mut self.loose), goal, prover) {
            match finding.status {
                Status::Unique | Status::Boundary => self.add(finding, prover),
                _ => self.settled.push(finding),
            }
        }
    }

    pub(crate) fn finish(mut self, goal: &Goal, prover: &mut Prover) -> Vec<Finding> {
        self.settle_loose(goal, prover);
        order::sort(&mut self.settled, prover.expects_points());
        // A flat box that lies in a cut is found from both sides.
        self.settled.dedup();
        self.settled
    }
}
