//! Merges the open boxes of an optimisation, so that a checkpoint stays small however long the search.
//!
//! A hull holds all its boxes and has the least of their bounds, so no point and no proof is lost. Only
//! work is: a resumed search splits the hulls again.

use super::Optimized;
use super::checkpoint::{CaseState, Checkpoint, Enclosure};
use crate::tuning::search::checkpoints::{MOST_INTERVALS, SAMPLES};
use icp_core::proof::hull_of_all;
use icp_interval::{Interval, IntervalExt};
use icp_program::Sort;

impl Optimized {
    pub(crate) fn condensed(&self) -> Self {
        let share = MOST_INTERVALS as f64 / size(&self.trees) as f64;
        Self {
            goal: self.goal.clone(),
            best: self.best.clone(),
            unproved: self.unproved.clone(),
            optimizers: self.optimizers.clone(),
            trees: self.trees.iter().map(|tree| condense(tree, share)).collect(),
            ..*self
        }
    }
}

/// The intervals in the open boxes of some trees.
fn size(trees: &[Checkpoint]) -> usize {
    let boxes =
        trees.iter().flat_map(|tree| tree.open.iter().chain(tree.candidates.iter().flatten()));
    boxes.map(|x| x.cells.len() + x.case.as_ref().map_or(0, |case| size(&case.blocks))).sum()
}

/// The same tree with this `share` of its boxes.
fn condense(tree: &Checkpoint, share: f64) -> Checkpoint {
    let merged = |boxes: &[Enclosure]| {
        let (count, mut out) = ((share * boxes.len() as f64).ceil() as usize, Vec::new());
        merge(&mut Vec::from_iter(boxes), count, share, &mut out);
        out
    };
    Checkpoint {
        variables: tree.variables.clone(),
        summary: tree.summary.clone(),
        best: tree.best.clone(),
        open: merged(&tree.open),
        candidates: tree.candidates.as_deref().map(merged),
        is_from_file: tree.is_from_file,
    }
}

/// Covers some boxes with at most `count`. They are divided where they lie furthest apart, so those
/// that are merged are mostly parts of one earlier box.
fn merge(boxes: &mut [&Enclosure], count: usize, share: f64, out: &mut Vec<Enclosure>) {
    if boxes.len() <= count {
        let case = |case: &CaseState| CaseState {
            decisions: case.decisions.clone(),
            quantified: case.quantified.clone(),
            rounds: case.rounds,
            blocks: case.blocks.iter().map(|tree| condense(tree, share)).collect(),
        };
        let copy = |x: &&Enclosure| Enclosure {
            cells: x.cells.clone(),
            case: x.case.as_deref().map(case).map(Box::new),
        };
        return out.extend(boxes.iter().map(copy));
    }
    if count <= 1 {
        let hull = hull_of_all(boxes.iter().map(|x| &x.cells[..]));
        return out.extend(hull.map(|cells| Enclosure { cells, case: None }));
    }
    // The share of the sides' hull that one of them leaves out, on average.
    let spread = |variable: usize| {
        let sides = boxes.iter().step_by(boxes.len().div_ceil(SAMPLES)).map(|x| x.cells[variable]);
        let whole = sides.clone().fold(Interval::EMPTY, Interval::hull).span();
        sides.map(|side| (1.0 - side.span() / whole).max(0.0)).sum::<f64>()
    };
    let spreads = (0..boxes[0].x().len()).map(|variable| (spread(variable), variable));
    let variable = spreads.max_by(|a, b| a.0.total_cmp(&b.0)).map_or(0, |(_, variable)| variable);
    boxes.order_by(|a, b| a.cells[variable].mid().total_cmp(&b.cells[variable].mid()));
    let middle = boxes.len() as u64 * (count / 2) as u64 / count as u64;
    let (lower, upper) = boxes.split_at_mut(middle as usize);
    merge(lower, count / 2, share, out);
    merge(upper, count - count / 2, share, out);
}

#[cfg(test)]
mod tests {
    use super::*;
    use icp_core::proof::is_within;

    #[test]
    fn merged_boxes_hold_each_box_with_its_bound_and_stay_apart() {
        let tile = |at: usize| {
            let [x, y] =
                [at * 7 % 16, at / 16].map(|own| Interval::new(own as f64, own as f64 + 1.0));
            Enclosure::new(&[x, y], Interval::new(at as f64, f64::INFINITY))
        };
        let tree = Checkpoint {
            open: (0..256).map(tile).collect(),
            ..Checkpoint::afresh(Vec::new(), &[])
        };
        let merged = condense(&tree, 1.0 / 16.0).open;
        assert_eq!(merged.len(), 16);
        assert!(
            tree.open.iter().all(|x| merged.iter().any(|hull| is_within(&x.cells, &hull.cells)))
        );
        assert_eq!(
            merged.iter().map(|hull| hull.cells[0].span() * hull.cells[1].span()).sum::<f64>(),
            256.0
        );
    }
}
