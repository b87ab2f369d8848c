//! The state of the search as format version 1 stored it, and its migration to version 2.
//!
//! Its `layout`s of blocks and its `rounds` go into its checksum, and are otherwise not needed.

use super::add_boxes;
use super::search::{self, Bounded, Part, Search};
use crate::Interval;
use crate::report::saved::text::{Float, Hex};
use crate::stored::Decided;
use icp_program::Checksum;
use serde::Deserialize;

/// Each box has the block's variables, and then its share of the objective.
#[derive(Deserialize)]
pub(super) struct Block {
    variables: Vec<usize>,
    layout: Hex,
    lower_bound: Float,
    cut: Float,
    floor: Float,
    least_unproved: Float,
    best: Option<(Vec<Interval>, Interval)>,
    open: Vec<Vec<Interval>>,
    poles: Vec<Vec<Interval>>,
    finalists: Option<Vec<Vec<Interval>>>,
}

/// The open nodes of a system with logic.
#[derive(Deserialize)]
pub(super) struct Cases {
    layout: Hex,
    cut: Float,
    floor: Float,
    open: Vec<Case>,
}

#[derive(Deserialize)]
struct Case {
    bound: Float,
    /// The system's variables, and then those of its quantifiers.
    intervals: Vec<Interval>,
    decisions: Decided,
    rounds: u32,
    blocks: Vec<Block>,
}

fn add_floats(sum: &mut Checksum, floats: &[Float]) {
    floats.iter().for_each(|x| sum.word(x.0.to_bits()));
}

fn add_blocks(sum: &mut Checksum, blocks: &[Block]) {
    sum.word(blocks.len() as u64);
    for block in blocks {
        sum.word(block.variables.len() as u64);
        block.variables.iter().for_each(|&variable| sum.word(variable as u64));
        sum.word(block.layout.0);
        add_floats(sum, &[block.lower_bound, block.cut, block.floor, block.least_unproved]);
        let best = block.best.clone().map(|(x, value)| [x, vec![value]]);
        add_boxes(sum, best.as_ref().map(|best| &best[..]));
        add_boxes(sum, Some(&block.open));
        add_boxes(sum, Some(&block.poles));
        add_boxes(sum, block.finalists.as_deref());
    }
}

pub(super) fn add_to(sum: &mut Checksum, blocks: &[Block], cases: Option<&Cases>) {
    add_blocks(sum, blocks);
    let Some(cases) = cases else { return };
    sum.word(cases.layout.0);
    add_floats(sum, &[cases.cut, cases.floor]);
    for case in &cases.open {
        add_floats(sum, &[case.bound]);
        sum.intervals(&case.intervals);
        case.decisions.add_to(sum);
        sum.word(case.rounds.into());
        add_blocks(sum, &case.blocks);
    }
}

fn part(block: Block) -> Part {
    // A box with no intervals gets an empty objective, for which it is refused later.
    let bounded = |mut intervals: Vec<Interval>| {
        let objective = intervals.pop().unwrap_or(Interval::EMPTY);
        Bounded { intervals, objective, case: None }
    };
    let all = |boxes: Vec<_>| boxes.into_iter().map(bounded).collect();
    Part {
        variables: block.variables,
        lower_bound: block.lower_bound,
        cut: block.cut,
        floor: block.floor,
        least_unproved: block.least_unproved,
        best: block.best.map(|(x, objective)| Bounded { objective, ..bounded(x) }),
        open: all(block.open),
        poles: all(block.poles),
        candidates: block.finalists.map(all),
    }
}

/// The search of a system with so many `variables`.
pub(super) fn migrate(blocks: Vec<Block>, cases: Option<Cases>, variables: usize) -> Search {
    let Some(Cases { layout, cut, floor, open }) = cases else {
        return Search { parts: blocks.into_iter().map(part).collect(), logic: None };
    };
    let bounded = |Case { bound, mut intervals, decisions, blocks, .. }| {
        let quantified = intervals.split_off(variables.min(intervals.len()));
        let parts = blocks.into_iter().map(part).collect();
        let case = Some(search::Case { decisions, quantified, parts });
        Bounded { intervals, objective: Interval::new(bound.0, f64::INFINITY), case }
    };
    // The incumbent and the diagnosis of a search by cases are those of the result itself.
    let whole = Part {
        variables: (0..variables).collect(),
        lower_bound: Float(f64::NEG_INFINITY),
        cut,
        floor,
        least_unproved: Float(f64::INFINITY),
        best: None,
        open: open.into_iter().map(bounded).collect(),
        poles: Vec::new(),
        candidates: None,
    };
    Search { parts: vec![whole], logic: Some(layout) }
}
