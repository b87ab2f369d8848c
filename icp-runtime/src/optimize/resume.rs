//! Fits the checkpoints of an earlier run to the blocks of this one.
//!
//! The objective is the sum of the blocks' shares, and a constant may go to any of them. Another
//! compiler or release may give it to another block, which shifts the shares by amounts that do not
//! depend on the variables. A checkpoint has the old share's value at its incumbent. Evaluating the
//! new share there encloses the shift, and so carries every bound over.

use super::checkpoint::{Checkpoint, Enclosure};
use super::gap::Gap;
use super::run::Start;
use crate::Interval;
use crate::tuning::optimization::gap::USABLE;
use icp_core::bound::{Block, Feasibility};
use icp_interval::IntervalExt;
use std::sync::Arc;

/// A checkpoint for each block, whose objective is the block's own share.
pub(super) fn checkpoints(blocks: &[Arc<Block>], start: Start, gap: Gap) -> Vec<Checkpoint> {
    let variables = start.trees.iter().map(|saved| &saved.variables);
    if !variables.eq(blocks.iter().map(|block| &block.variables)) {
        return blocks.iter().map(|block| afresh(block, start.best.as_deref())).collect();
    }
    let value = start.trees.iter().fold(Interval::ZERO, |sum, saved| sum + saved.value());
    // A shift may take half of what the trees leave of the gap for rounding.
    let allowance = gap.allowance(value.intersection(start.value)) / blocks.len() as f64;
    let allowance = allowance * (1.0 + USABLE) / 2.0;
    let fit = |(block, mut saved): (&Arc<Block>, Checkpoint)| {
        // Whoever wrote the file may have kept other points of each ray than this search would.
        if saved.is_from_file && !saved.open.is_empty() && block.is_searched_by_rays() {
            saved.reopen(&block.goal.outer);
        }
        // The share of a single block is the whole objective.
        if !saved.is_from_file || blocks.len() == 1 {
            return saved;
        }
        shift(saved, block, allowance).unwrap_or_else(|| afresh(block, start.best.as_deref()))
    };
    blocks.iter().zip(start.trees).map(fit).collect()
}

/// A fresh start, with what can be proved of a box about a feasible point of the whole system.
fn afresh(block: &Arc<Block>, best: Option<&[Interval]>) -> Checkpoint {
    let prove = |x: &[Interval]| {
        let point = block.variables.iter().map(|&variable| x[variable].mid()).chain([0.0]);
        let best = Feasibility::new(block).prove(&Vec::from_iter(point))?;
        Some(Enclosure::new(&best.x[..block.level()], best.value))
    };
    let afresh = Checkpoint::afresh(block.variables.clone(), &block.goal.outer);
    Checkpoint { best: best.and_then(prove), ..afresh }
}

/// Turns bounds on an earlier share of the objective into bounds on the block's own.
fn shift(mut saved: Checkpoint, block: &Arc<Block>, allowance: f64) -> Option<Checkpoint> {
    // With no incumbent the shift is unknown. The boxes are kept, and their visits bound them again.
    let mut shift = Interval::ENTIRE;
    if let Some(best) = &mut saved.best {
        let value = Feasibility::new(block).objective(best.x());
        // A constant that has come to this block might be undefined for some parameters.
        let value = Some(value)
            .filter(|value| block.exact.constants_are_defined() && value.hi() < f64::INFINITY)?;
        shift = value - best.objective();
        *best = Enclosure::new(best.x(), value);
    }
    let summary = &mut saved.summary;
    let had_floor = summary.floor.is_finite();
    for bound in [&mut summary.lower_bound, &mut summary.cut, &mut summary.floor] {
        if bound.is_finite() {
            *bound = (Interval::point(*bound) + shift).inf();
        }
    }
    summary.least_unproved += shift.mid();
    let boxes = saved.open.iter_mut().chain(saved.candidates.iter_mut().flatten());
    boxes.for_each(|x| x.cells[block.level()] += shift);

    // An uncertain shift lowers the bounds on what was discarded, and that must not keep the gap open.
    let (cut, floor) = (summary.cut, summary.floor);
    if saved.value().sup() - cut > allowance || (had_floor && floor == f64::NEG_INFINITY) {
        saved.reopen(&block.goal.outer);
    }
    Some(saved)
}

#[cfg(all(test, feature = "load"))]
mod tests {
    use crate::{Interval, Model, Optimum, Solver};
    use std::sync::Arc;

    /// Two blocks, each with several local minima.
    const TEXT: &str = "var x[4] in -4..=4; minimize 7 + sum(i in 0..2,
        sin(3 * x[2*i] + i) * cos(5 * x[2*i + 1]) + (x[2*i] - x[2*i + 1])^2 / 9 + x[2*i]^2 / 50);";

    /// As if a file came from a compiler that gave this much more to one block, and less to the other.
    fn move_constant(optimum: &mut Optimum<Model>, constant: f64) {
        let trees = &mut Arc::get_mut(&mut optimum.state).unwrap().trees;
        assert_eq!(trees.len(), 2);
        for (tree, by) in trees.iter_mut().zip([constant, -constant].map(Interval::point)) {
            tree.is_from_file = true;
            let summary = &mut tree.summary;
            for bound in [&mut summary.lower_bound, &mut summary.cut, &mut summary.floor] {
                if bound.is_finite() {
                    *bound = (Interval::point(*bound) + by).inf();
                }
            }
            tree.open.iter_mut().chain(&mut tree.best).for_each(|x| x.cells[2] += by);
        }
    }

    #[test]
    fn a_homogeneous_search_from_a_file_is_not_lost_off_the_ends_of_its_rays() {
        let model =
            Model::parse("var x in 0..=1; var y in 0..=1; minimize x / y + 4 * y / x;").unwrap();
        let mut stopped = Solver::new().node_limit(0).optimize(&model).unwrap();
        let tree = &mut Arc::get_mut(&mut stopped.state).unwrap().trees[0];
        tree.is_from_file = true;
        tree.open[0].cells[..2].fill(Interval::new(0.1, 0.5));
        let ended = Solver::new().resume_optimum(&model, &stopped).unwrap();
        assert!(ended.is_complete() && ended.value().contains(4.0), "{ended}");
    }

    #[test]
    fn a_search_goes_on_where_it_was_when_a_constant_has_moved_between_blocks() {
        let model = Model::parse(TEXT).unwrap();
        let within = |nodes| Solver::new().node_limit(nodes);
        let whole = within(100_000).optimize(&model).unwrap();
        let open_after = |stopped: &Optimum<Model>| {
            let resumed = within(0).resume_optimum(&model, stopped).unwrap();
            Vec::from_iter(resumed.state.trees.iter().map(|tree| tree.open.len()))
        };
        // Rounding blurs the largest shift, so that the blocks have to start again.
        for (constant, keeps_boxes) in [(100.0, true), (-100.0, true), (1e14, false)] {
            for nodes in 0..whole.stats().nodes {
                let mut stopped = within(nodes).optimize(&model).unwrap();
                let open = open_after(&stopped);
                move_constant(&mut stopped, constant);
                assert!(!keeps_boxes || open_after(&stopped) == open, "after {nodes} nodes");
                let ended = within(100_000).resume_optimum(&model, &stopped).unwrap();
                assert!(ended.is_complete(), "{ended}");
                assert!(!ended.value().intersection(whole.value()).is_empty(), "{ended}");
            }
        }
    }
}
