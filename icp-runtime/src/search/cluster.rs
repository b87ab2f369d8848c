//! Groups the undecided boxes that lie together.

use crate::Interval;
use crate::tuning::search::clusters::{BLUR, BLUR_AMONG_CURVES, POINT_PRECISIONS};
use icp_core::goal::Goal;
use icp_core::proof::{Finding, hull_of_all};
use icp_core::seam::join;
use icp_interval::IntervalExt;
use icp_program::Sort;

type Group = Vec<Finding>;

/// The least box that holds all of a group, which must not be empty.
pub(crate) fn hull(group: &[Finding]) -> Vec<Interval> {
    hull_of_all(group.iter().map(|finding| &finding.intervals[..])).expect("the group has a box")
}

/// Whether no gap parts an interval from a later one. Noise leaves small gaps near a multiple root, so a
/// gap counts only if it is wider than the intervals beside it.
fn reaches(goal: &Goal, variable: usize, first: Interval, later: Interval) -> bool {
    let blur = BLUR * first.mig().max(goal.units[variable]);
    let reach = first.span().max(later.span()).min(blur).max(goal.tolerance(variable, first));
    let is_integer = goal.instance.network.integer[variable];
    first.meets(later) || later.lo() - first.hi() <= if is_integer { 0.0 } else { reach }
}

/// The same for two intervals in any order.
pub(super) fn are_near(goal: &Goal, variable: usize, [a, b]: [Interval; 2]) -> bool {
    if a.lo() <= b.lo() { reaches(goal, variable, a, b) } else { reaches(goal, variable, b, a) }
}

/// Joins the boxes that lie together across the seam of an angle.
pub(crate) fn join_across_seams(mut boxes: Group, goal: &Goal) -> Group {
    let are_near = |variable, sides| are_near(goal, variable, sides);
    // A box that was joined before reaches past the upper end, and so past the lower one too.
    let overhang = |&v: &usize| {
        let past = boxes.iter().map(|x| x.intervals[v].hi() - goal.outer[v].hi());
        (v, past.fold(0.0, f64::max))
    };
    let overhangs = Vec::from_iter(goal.angles.iter().map(overhang));
    let is_at_seam = |x: &mut Finding| {
        overhangs.iter().any(|&(v, overhang)| {
            let ends = [goal.outer[v].lo(), goal.outer[v].hi()];
            let near = |end: f64| are_near(v, [x.intervals[v], Interval::new(end, end + overhang)]);
            ends.into_iter().any(near)
        })
    };
    let (at_seams, mut joined) = (Group::from_iter(boxes.extract_if(.., is_at_seam)), Group::new());
    for mut own in at_seams {
        let with = |(at, other): (usize, &Finding), own: &Finding| {
            Some((at, join(goal, [other, own], &are_near)?))
        };
        while !goal.alarm.is_overdue()
            && let Some((at, both)) = joined.iter().enumerate().find_map(|other| with(other, &own))
        {
            joined.swap_remove(at);
            own = both;
        }
        joined.push(own);
    }
    boxes.append(&mut joined);
    boxes
}

/// The indices at which gaps divide a group that is sorted along `side`, which is the goal's
/// `variable`.
fn gaps(group: &[Finding], side: usize, variable: usize, goal: &Goal) -> Vec<usize> {
    let mut runs: Vec<(usize, Interval)> = Vec::new();
    for (at, finding) in group.iter().enumerate() {
        let mut run = (at, finding.intervals[side]);
        while let Some(&(start, last)) = runs.last() {
            if !reaches(goal, variable, last, run.1) {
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
