//! Reduces the undecided boxes of a finished search to few. It searches each cluster again, cuts
//! out the proved roots, and merges what is left.
//!
//! A hull holds all its boxes, so merging loses no solution.

use super::Strategy;
use super::bisect::Bisect;
use super::branch::Branch;
use super::cases::CaseSearches;
use super::cluster::{self, hull};
use super::groups;
use super::multistart::Multistart;
use crate::Interval;
use crate::schedule::Auto;
use crate::tuning::search::clusters::{
    ATTEMPTS_PER_CLUSTER, MOST_MEMBERS, NODES_PER_CLUSTER, SECOND_SEARCH_WORK,
};
use icp_core::goal::Goal;
use icp_core::proof::{Cause, Finding, Status, Verdict, boxes_meet};
use icp_core::verify::{Findings, Verifier};
use icp_program::Sort;
use std::collections::VecDeque;
use std::sync::Arc;

struct Postprocessor<'a> {
    goal: &'a Arc<Goal>,
    prover: &'a mut Verifier,
    findings: &'a mut Findings,
    /// A search with no limit on precision, which is made when first needed.
    thorough: Option<(Bisect, CaseSearches, Multistart)>,
    nodes_left: u64,
}

/// Merges the undecided boxes, and moves them among the settled ones. `nodes` is the size of the
/// search so far.
pub(crate) fn settle_loose(
    findings: &mut Findings,
    goal: &Arc<Goal>,
    prover: &mut Verifier,
    nodes: u64,
) {
    if goal.instance.network.is_tolerant() {
        groups::merge(findings, goal);
        let groups = std::mem::take(&mut findings.loose);
        return findings.settle(groups);
    }
    let mut loose = std::mem::take(&mut findings.loose);
    // Algebra may have been called on only after some of them were given up, or on another rank.
    if prover.expects_points() && !loose.is_empty() && !goal.alarm.has_rung() {
        prover.call_on_algebra(&hull(&loose));
        loose.retain(|x| goal.alarm.is_overdue() || !prover.is_ruled_out(&x.intervals));
    }
    // The undecided boxes along a proved curve or around a proved region are part of a paving.
    if prover.expects_points() || findings.proved() == 0 {
        let nodes_left =
            nodes.saturating_add(SECOND_SEARCH_WORK / goal.instance.network.cost.max(1));
        loose = Postprocessor { goal, prover, findings, thorough: None, nodes_left }.resolve(loose);
    }
    // A root that was proved just now may not have been told from a listed one.
    loose.append(&mut findings.loose);
    findings.settle(loose);
}

/// The commonest cause. Boxes that are known to hold a solution have none.
pub(super) fn usual_cause(boxes: &[Finding]) -> Cause {
    let mut causes = Vec::from_iter(boxes.iter().filter_map(|x| x.cause));
    causes.order_by(Ord::cmp);
    let commonest = causes.chunk_by(Cause::eq).rev().max_by_key(|run| run.len());
    commonest.map_or(Cause::Precision, |run| run[0])
}

impl Postprocessor<'_> {
    /// Lists the roots that it proves, and returns the other boxes.
    fn resolve(mut self, loose: Vec<Finding>) -> Vec<Finding> {
        let points = self.prover.expects_points();
        let mut clusters = Vec::new();
        let mut paving = Vec::new();
        for group in cluster::groups(loose, self.goal) {
            let (hull, cause) = (hull(&group), usual_cause(&group));
            // On a line there are no curves, and the shape of a pole or an overflow is of no interest.
            let shapeless =
                hull.len() == 1 || matches!(cause, Cause::Pole | Cause::Overflow | Cause::Rounding);
            if (points && shapeless) || cluster::is_small(&hull, self.goal, points) {
                let known = group.iter().filter(|x| x.status == Status::Exists).cloned();
                let known = Vec::from_iter(known);
                let group = if points { self.search_again(group) } else { group };
                clusters.push((group, cause, known));
            } else {
                paving.extend(group);
            }
        }
        // Only now are all the roots known.
        let mut left = Vec::new();
        for (group, cause, known) in clusters {
            for part in self.clear_of_roots(group) {
                left.push(self.conclude(hull(&part), cause, &known));
            }
        }
        let mut left = cluster::join_across_seams(left, self.goal);
        for finding in paving {
            left.extend(self.clear_of_roots(vec![finding]).into_iter().flatten());
        }
        left
    }

    /// Whether a box meets no listed root.
    fn is_clear(&self, x: &[Interval]) -> bool {
        self.findings.roots_meeting(x).next().is_none()
    }

    /// Searches a cluster for a while with no precision, which separates close roots and rules out
    /// near misses. Returns what is still undecided.
    fn search_again(&mut self, group: Vec<Finding>) -> Vec<Finding> {
        let (goal, hull) = (self.goal, hull(&group));
        if goal.alarm.has_rung() {
            return group;
        }
        match (group.len() > 1).then(|| self.prover.settle(&hull)) {
            Some(Verdict::Refuted { .. }) => return Vec::new(),
            Some(Verdict::Found(root)) if root.is_root() => {
                self.findings.add(root, goal, self.prover);
                return Vec::new();
            }
            _ if group.len() > MOST_MEMBERS || self.nodes_left < NODES_PER_CLUSTER => return group,
            _ => {}
        }
        let (bisect, cases, multistart) = self.thorough.get_or_insert_with(|| {
            let (goal, auto) = (Arc::new(goal.unlimited()), Box::new(Auto::of(&goal.instance)));
            let bisect = Bisect::new(&goal, Strategy::THOROUGH, auto);
            (bisect, CaseSearches::default(), Multistart::new(&goal))
        });
        for number in 0..ATTEMPTS_PER_CLUSTER {
            if let Some(root) = multistart.attempt(number, &hull, self.prover, &[]) {
                self.findings.offer(root, goal, self.prover);
            }
        }
        let zone = |root: usize| self.prover.zone(&self.findings.settled()[root].intervals);
        bisect.zones = self.findings.roots_meeting(&hull).map(zone).collect();

        let cause = usual_cause(&group);
        let mut open = VecDeque::from_iter(group.into_iter().map(|x| Branch::of_pending(x, 0.0)));
        let mut parts = Vec::new();
        while bisect.tally.nodes < NODES_PER_CLUSTER
            && !goal.alarm.has_rung()
            && let Some(node) = open.pop_front()
        {
            cases.visit(bisect, node, &mut parts);
            open.extend(parts.drain(..));
        }
        let tally = std::mem::take(&mut bisect.tally);
        self.nodes_left -= tally.nodes;
        let (roots, mut left): (Vec<_>, Vec<_>) =
            tally.found.into_iter().partition(Finding::is_root);
        roots.into_iter().for_each(|root| self.findings.add(root, goal, self.prover));
        left.extend(open.into_iter().map(|node| Finding::unknown(cause, node.into_box(goal))));
        left
    }

    /// Divides a group into groups whose hulls hold no listed root, so that none shows twice. Each
    /// root's exclusion zone is cut out too, which loses nothing since it holds no other solution.
    fn clear_of_roots(&mut self, group: Vec<Finding>) -> Vec<Vec<Finding>> {
        let (mut open, mut clear) = (vec![(group, Vec::new())], Vec::new());
        while let Some((mut group, mut done)) = open.pop().filter(|(group, _)| !group.is_empty()) {
            let hull = hull(&group);
            let root = self.findings.roots_meeting(&hull).find(|root| !done.contains(root));
            let Some(root) = root.filter(|_| !self.goal.alarm.is_overdue()) else {
                clear.push(group);
                continue;
            };
            done.push(root);
            let root = &self.findings.settled()[root].intervals;
            group.retain(|x| {
                !(boxes_meet(root, &x.intervals) && self.prover.is_only_root(root, &x.intervals))
            });
            let (zone, mut sides) = (self.prover.zone(root), vec![Vec::new(); 2 * root.len()]);
            for finding in group {
                let cause = finding.cause.unwrap_or(Cause::Precision);
                for (side, part) in zone.subtract_from(finding.into_facts().intervals) {
                    sides[side].push(Finding::unknown(cause, part));
                }
            }
            sides.retain(|side| !side.is_empty());
            open.extend(sides.into_iter().map(|side| (side, done.clone())));
        }
        clear
    }

    /// Makes the one box that is reported for a cluster. The `known` boxes were in it, and each
    /// holds a solution.
    fn conclude(&mut self, hull: Vec<Interval>, usual: Cause, known: &[Finding]) -> Finding {
        // That solution may since have been listed as a root, and must not show twice.
        let near = known.iter().filter(|known| boxes_meet(&known.intervals, &hull));
        let mut widened = near.filter_map(|known| known.widened_to(&hull));
        if let Some(found) = widened.find(|found| self.is_clear(&found.intervals)) {
            return found;
        }
        if self.goal.alarm.is_overdue() {
            return Finding::unknown(usual, hull);
        }
        // A witness may be wider than the cluster, and the solution that it shows a listed one.
        match self.prover.any_witness(&hull).filter(|witness| self.is_clear(&witness.intervals)) {
            Some(witness) => witness,
            None if cluster::is_small(&hull, self.goal, true) => {
                Finding::unknown(self.prover.diagnose_cluster(&hull, usual), hull)
            }
            None => Finding::unknown(usual, hull),
        }
    }
}
