//! Makes the finalists of each block into one box for each minimiser of the whole.

use super::tree::Tree;
use crate::Interval;
use crate::search::cluster;
use icp_core::goal::Goal;
use icp_core::proof::{Cause, Finding, by_lower_corner, hull_of};

type Boxes = Vec<Vec<Interval>>;

/// The hulls of the finalists that lie together.
fn places(tree: &Tree, goal: &Goal) -> Option<Boxes> {
    let level = tree.block.level();
    let boxes = tree.finalists.as_ref()?.below(tree.upper_bound());
    let boxes = boxes.iter().map(|x| Finding::unknown(Cause::Precision, &x[..level])).collect();
    let groups = cluster::groups_in(boxes, &tree.block.variables, goal);
    Some(groups.iter().map(|group| cluster::hull(group)).collect())
}

/// A minimiser of the whole is any choice of one from each block. Where those would be more than
/// `most`, the places of a block are merged. Also returns whether any were.
pub(super) fn enclose(trees: &[Tree], goal: &Goal, most: usize) -> Option<(Boxes, bool)> {
    let (mut boxes, mut merged) = (vec![goal.outer.clone()], false);
    for tree in trees {
        let mut places = places(tree, goal)?;
        if places.len() > 1 && boxes.len().saturating_mul(places.len()) > most {
            places = Vec::from_iter(places.into_iter().reduce(|a, b| hull_of(&a, &b)));
            merged = true;
        }
        let count = places.len();
        boxes = boxes.into_iter().flat_map(|x| std::iter::repeat_n(x, count)).collect();
        for (x, place) in boxes.iter_mut().zip(places.iter().cycle()) {
            tree.block.variables.iter().zip(place).for_each(|(&variable, &own)| x[variable] = own);
        }
    }
    boxes.iter_mut().for_each(|x| goal.restore_pins(x));
    boxes.sort_by(|a, b| by_lower_corner(a, b));
    Some((boxes, merged))
}
