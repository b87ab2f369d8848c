//! Makes the candidates of each tree into one box for each minimiser of the whole.

use crate::Interval;
use crate::search::cluster;
use icp_core::goal::Goal;
use icp_core::proof::{Cause, Finding, by_lower_corner, hull_of_all};
use icp_program::Sort;

type Boxes = Vec<Vec<Interval>>;

/// The hulls of the candidates that lie together.
fn clusters(variables: &[usize], candidates: &Boxes, goal: &Goal) -> Boxes {
    let boxes =
        candidates.iter().map(|x| Finding::unknown(Cause::Precision, &x[..variables.len()]));
    let groups = cluster::groups_in(boxes.collect(), variables, goal);
    groups.iter().map(|group| cluster::hull(group)).collect()
}

/// Takes the variables and the candidates of each tree. A minimiser of the whole is any choice of one
/// from each. Where those would be more than `most`, the clusters of a tree are merged. Also returns
/// whether any were.
pub(super) fn enclose(trees: Vec<(&[usize], Boxes)>, goal: &Goal, most: usize) -> (Boxes, bool) {
    let (mut boxes, mut is_merged) = (vec![goal.outer.clone()], false);
    for (variables, candidates) in trees {
        let mut hulls = clusters(variables, &candidates, goal);
        if hulls.len() > 1 && boxes.len().saturating_mul(hulls.len()) > most {
            hulls = Vec::from_iter(hull_of_all(hulls.iter().map(Vec::as_slice)));
            is_merged = true;
        }
        let count = hulls.len();
        boxes = boxes.into_iter().flat_map(|x| std::iter::repeat_n(x, count)).collect();
        for (x, hull) in boxes.iter_mut().zip(hulls.iter().cycle()) {
            variables.iter().zip(hull).for_each(|(&variable, &own)| x[variable] = own);
        }
    }
    boxes.iter_mut().for_each(|x| goal.restore_pins(x));
    let boxes = boxes.into_iter().map(|x| Finding::unknown(Cause::Precision, x)).collect();
    let joined = cluster::join_across_seams(boxes, &goal.with_angles_of_objective());
    let mut boxes = Vec::from_iter(joined.into_iter().map(|own| own.into_facts().intervals));
    boxes.order_by(|a, b| by_lower_corner(a, b));
    (boxes, is_merged)
}
