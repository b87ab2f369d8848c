//! Merges the boxes of a system with tolerances into one for each group.
//!
//! Connected solutions lie in boxes that touch, so no group is left in two. A hull holds all its boxes, so
//! none is lost.

use super::cluster::{self, hull};
use super::postprocess::usual_cause;
use icp_core::goal::Goal;
use icp_core::proof::Finding;
use icp_core::seam::join;
use icp_core::verify::Findings;

/// Merges the loose boxes. They stay loose, since the search may still add to a group.
pub(super) fn merge(findings: &mut Findings, goal: &Goal) {
    let conclude = |group: Vec<Finding>| {
        let hull = hull(&group);
        let proved = group.iter().find_map(|own| own.widened_to(&hull));
        proved.unwrap_or_else(|| Finding::unknown(usual_cause(&group), hull))
    };
    findings.regroup(|loose| {
        let groups = cluster::groups(loose, goal).into_iter().map(conclude);
        cluster::join_across_seams(groups.collect(), goal)
    });
}

/// Merges the loose boxes, and settles each proved group that no `open` box can add to.
pub(super) fn settle_finished(findings: &mut Findings, goal: &Goal, open: &[Finding]) {
    merge(findings, goal);
    let are_near = |variable, sides| cluster::are_near(goal, variable, sides);
    let is_finished = |group: &mut Finding| {
        group.cause.is_none() && open.iter().all(|x| join(goal, [group, x], &are_near).is_none())
    };
    let finished = findings.loose.extract_if(.., is_finished).collect();
    findings.settle(finished);
}
