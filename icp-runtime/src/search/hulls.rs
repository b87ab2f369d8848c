//! Merges the subtrees in which a stopped search was stuck into a few pending boxes.
//!
//! A hull holds all its boxes, so no solution is lost. Only work is: a resumed search explores the
//! hulls afresh.

use super::branch::Branch;
use super::cluster;
use crate::Interval;
use crate::tuning::search::stall::MOST_HULLS;
use icp_core::goal::Goal;
use icp_core::proof::{Cause, Finding, boxes_meet, hull_of, hull_of_all, is_within};
use icp_core::verify::{Findings, Verifier};
use icp_interval::IntervalExt;

struct Hulls<'a> {
    goal: &'a Goal,
    /// The hulls so far, each with the cause of its largest part.
    boxes: Vec<Finding>,
}

fn joined(cause: Option<Cause>, a: &[Interval], b: &[Interval]) -> Finding {
    Finding::unknown(cause.unwrap_or(Cause::Precision), hull_of(a, b))
}

impl Hulls<'_> {
    /// The sum of a box's sides, as shares of the domain's. Far from zero they are measured on a
    /// logarithmic scale.
    fn size(&self, x: impl Iterator<Item = Interval>) -> f64 {
        let side = |((x, domain), unit): ((Interval, &Interval), &f64)| {
            let place = |bound: f64| (bound / unit).clamp(f64::MIN, f64::MAX).asinh();
            let length = |x: Interval| place(x.hi()) - place(x.lo());
            length(x) / length(*domain).max(f64::MIN_POSITIVE)
        };
        x.zip(&self.goal.outer).zip(&self.goal.units).map(side).sum()
    }

    /// Adds a box, and if there are then too many, joins the two that grow least by it.
    fn add(&mut self, finding: Finding) {
        if self.boxes.iter().any(|known| is_within(&finding.intervals, &known.intervals)) {
            return;
        }
        self.boxes.retain(|known| !is_within(&known.intervals, &finding.intervals));
        self.boxes.push(finding);
        if self.boxes.len() <= MOST_HULLS {
            return;
        }
        let sizes =
            Vec::from_iter(self.boxes.iter().map(|x| self.size(x.intervals.iter().copied())));
        let growth = |(a, b): (usize, usize)| {
            let pairs = self.boxes[a].intervals.iter().zip(&self.boxes[b].intervals);
            (self.size(pairs.map(|(a, &b)| a.hull(b))) - sizes[a].max(sizes[b]), a, b)
        };
        // Once time is up, the last box goes wherever suits it best.
        let first = if self.goal.alarm.is_overdue() { MOST_HULLS } else { 1 };
        let pairs =
            (first..=MOST_HULLS).flat_map(|later| (0..later).map(move |earlier| (earlier, later)));
        if let Some((_, earlier, later)) = pairs.map(growth).min_by(|a, b| a.0.total_cmp(&b.0)) {
            let other = self.boxes.remove(later);
            let kept = &mut self.boxes[earlier];
            let cause = if sizes[later] > sizes[earlier] { other.cause } else { kept.cause };
            *kept = joined(cause, &kept.intervals, &other.intervals);
        }
    }

    /// Widens a hull that touches `x` to hold it, and returns whether there was one.
    fn absorb(&mut self, x: &[Interval]) -> bool {
        let touching = self.boxes.iter_mut().find(|known| boxes_meet(x, &known.intervals));
        touching.map(|known| *known = joined(known.cause, &known.intervals, x)).is_some()
    }
}

pub(super) fn hull_of_subtree(goal: &Goal, subtree: &[Branch]) -> Vec<Interval> {
    hull_of_all(subtree.iter().map(|node| node.intervals(goal))).expect("no subtree is empty")
}

/// The pending boxes that cover the stuck `subtrees`, and the undecided boxes that were found in
/// them.
pub(super) fn merge_stuck(
    goal: &Goal,
    subtrees: impl Iterator<Item = Vec<Branch>>,
    findings: &mut Findings,
    prover: &mut Verifier,
) -> Vec<Finding> {
    let mut hulls = Hulls { goal, boxes: Vec::new() };
    for subtree in subtrees {
        let Some(tip) = subtree.last().map(|node| node.intervals(goal)) else { continue };
        let cause = match hulls.boxes.last().and_then(|last| last.cause) {
            Some(cause) if goal.alarm.is_overdue() => cause,
            _ => prover.diagnose_stuck(tip),
        };
        hulls.add(Finding::unknown(cause, hull_of_subtree(goal, &subtree)));
    }
    if hulls.boxes.is_empty() {
        return Vec::new();
    }
    let mut groups = cluster::groups(std::mem::take(&mut findings.loose), goal);
    groups.retain(|group| !hulls.absorb(&cluster::hull(group)));
    // What is left is either a few clusters of their own, or more of the same that happened to end.
    let (many, causes) =
        (groups.len() > MOST_HULLS, Vec::from_iter(hulls.boxes.iter().map(|x| x.cause)));
    for group in groups {
        let (hull, cause) = (cluster::hull(&group), group[0].cause);
        let in_tail = goal.is_in_tail(&hull);
        let is_alike = in_tail
            || causes.contains(&cause)
            || matches!(cause, Some(Cause::Redundant | Cause::Rounding));
        if !is_alike || !(many || in_tail || !cluster::is_small(&hull, goal, true)) {
            findings.loose.extend(group);
        } else if !hulls.absorb(&hull) {
            hulls.add(Finding::unknown(cause.unwrap_or(Cause::Precision), hull));
        }
    }
    hulls.boxes
}
