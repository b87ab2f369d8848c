//! Groups the undecided boxes that lie together.

use crate::Interval;
use crate::tuning::search::clusters::{BLUR, BLUR_AMONG_CURVES, POINT_PRECISIONS};
use icp_core::goal::Goal;
use icp_core::proof::{Finding, hull_of_all};
use icp_interval::IntervalExt;
use icp_program::Sort;

type Group = Vec<Finding>;

/// The least box that holds all of a group, which must not be empty.
pub(crate) fn hull(group: &[Finding]) -> Vec<Interval> {
    hull_of_all(group.iter().map(|finding| &finding.intervals[..])).expect("the group has a box")
}

/// The indices at which gaps divide a group that is sorted along `side`, which is the goal's
/// `variable`. Noise leaves small gaps near a multiple root, so a gap counts only if it is wider
/// than the runs of boxes beside it.
fn gaps(group: &[Finding], side: usize, variable: usize, goal: &Goal) -> Vec<usize> {
    let mut runs: Vec<(usize, Interval)> = Vec::new();
    for (at, finding) in group.iter().enumerate() {
        let mut run = (at, finding.intervals[side]);
        while let Some(&(start, last)) = runs.last() {
            let blur = BLUR * last.mig().max(goal.units[variable]);
            let reach = last.span().max(run.1.span()).min(blur).max(goal.tolerance(variable, last));
            let is_integer = goal.instance.network.integer[variable];
            if run.1.lo() - last.hi() > if is_integer { 0.0 } else { reach } {
                break;
            }
            run = (start, last.hull(run.1));
            runs.pop();
        }
        runs.push(run);
    }
    runs.into_iter().skip(1).map(|(start, _)| start).collect()
}

/// Splits the boxes into groups that no gap along any variable divides.
pub(super) fn groups(boxes: Group, goal: &Goal) -> Vec<Group> {
    groups_in(boxes, &Vec::from_iter(0..goal.instance.network.variables), goal)
}

/// As [`groups`], for boxes whose sides are these of the goal's variables.
pub(crate) fn groups_in(boxes: Group, variables: &[usize], goal: &Goal) -> Vec<Group> {
    // Each with the next side to try, and how many in a row have shown no gap.
    let (mut open, mut done) = (vec![(boxes, 0, 0)], Vec::new());
    while let Some((mut group, side, tried)) = open.pop() {
        if group.len() < 2 || tried == variables.len() {
            done.extend((!group.is_empty()).then_some(group));
            continue;
        }
        if goal.alarm.is_overdue() {
            done.extend(group.into_iter().map(|finding| vec![finding]));
            continue;
        }
        group.order_by(|a, b| a.intervals[side].lo().total_cmp(&b.intervals[side].lo()));
        let (cuts, next) =
            (gaps(&group, side, variables[side], goal), (side + 1) % variables.len());
        let tried = if cuts.is_empty() { tried + 1 } else { 1 };
        open.extend(cuts.into_iter().rev().map(|cut| (group.split_off(cut), next, tried)));
        open.push((group, next, tried));
    }
    done
}

/// Whether a hull is no larger than rounding or the precision can make of one point.
pub(super) fn is_small(hull: &[Interval], goal: &Goal, points: bool) -> bool {
    let blur = if points { BLUR } else { BLUR_AMONG_CURVES };
    hull.iter().enumerate().all(|(variable, &x)| {
        let scale = x.mig().max(goal.units[variable]);
        x.span() <= (blur * scale).max(POINT_PRECISIONS * goal.tolerance(variable, x))
    })
}
