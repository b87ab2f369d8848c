//! The order of a report's boxes.

use icp_core::goal::Goal;
use icp_core::proof::{Finding, Status, by_lower_corner};
use icp_interval::IntervalExt;
use icp_program::Sort;

/// Sorts the roots by their coordinates, and then the other boxes: likewise if they stand for
/// `points`, and by their lower corners if they are a paving. A paving of an unbounded domain begins with
/// its proved boxes of ordinary size, and ends with those that are far out, the nearest first.
///
/// A point's box may differ in its last bits from run to run with threads. So boxes whose intervals
/// overlap in a coordinate count as equal in it, and the next coordinate decides.
fn sort(findings: &mut [Finding], goal: &Goal, points: bool) {
    findings.order_by_key(|finding| !finding.is_root());
    let (roots, others) = findings.split_at_mut(findings.partition_point(Finding::is_root));
    others.order_by(|a, b| by_lower_corner(&a.intervals, &b.intervals));
    if !points && goal.is_in_tail(&goal.outer) {
        let rank = |x: &Finding| {
            let size = x.intervals.iter().map(|side| side.mag()).fold(0.0, f64::max);
            (goal.is_in_tail(&x.intervals).then_some(size.to_bits()), x.status == Status::Unknown)
        };
        others.order_by_key(rank);
    }

    let mut groups = vec![(roots, 0)];
    groups.extend(points.then_some((others, 0)));
    while let Some((mut group, variable)) = groups.pop() {
        if group.len() < 2 || variable == group[0].intervals.len() {
            continue;
        }
        group.order_by(|a, b| a.intervals[variable].inf().total_cmp(&b.intervals[variable].inf()));
        while let Some(first) = group.first() {
            let mut reach = first.intervals[variable];
            let overlapping =
                group.iter().map(|finding| finding.intervals[variable]).take_while(|&x| {
                    let meets = x.meets(reach);
                    reach = reach.hull(x);
                    meets
                });
            let (tied, rest) = group.split_at_mut(overlapping.count());
            groups.push((tied, variable + 1));
            group = rest;
        }
    }
}

/// The settled boxes, in the order of a report.
pub(crate) fn sorted(mut settled: Vec<Finding>, goal: &Goal, points: bool) -> Vec<Finding> {
    sort(&mut settled, goal, points || goal.instance.network.is_tolerant());
    // A flat box that lies in a cut is found from both sides.
    settled.dedup();
    settled
}
