//! The stored form of what an optimisation goes on from: its blocks, or with logic its cases.

#![expect(clippy::disallowed_methods, reason = "the core proved these before they were stored")]

use super::format::Decided;
use super::text::{Float, Hex};
use crate::Interval;
use crate::logic::{Frontier, Node};
use crate::optimize::Standing;
use icp_program::{Checksum, Logic};
use serde::{Deserialize, Serialize};

pub(super) type Boxes = Vec<Vec<Interval>>;

pub(super) fn add_boxes(sum: &mut Checksum, boxes: Option<&[Vec<Interval>]>) {
    sum.word(boxes.map_or(u64::MAX, |boxes| boxes.len() as u64));
    boxes.into_iter().flatten().for_each(|x| sum.intervals(x));
}

fn add_floats(sum: &mut Checksum, floats: &[Float]) {
    floats.iter().for_each(|x| sum.word(x.0.to_bits()));
}

#[derive(Serialize, Deserialize)]
pub(super) struct Block {
    variables: Vec<usize>,
    layout: Hex,
    lower_bound: Float,
    cut: Float,
    floor: Float,
    least_unproved: Float,
    best: Option<(Vec<Interval>, Interval)>,
    open: Boxes,
    poles: Boxes,
    finalists: Option<Boxes>,
}

impl Block {
    pub(super) fn new(standing: &Standing) -> Self {
        let standing = standing.clone();
        Self {
            variables: standing.variables,
            layout: Hex(standing.layout),
            lower_bound: Float(standing.lower_bound),
            cut: Float(standing.cut),
            floor: Float(standing.floor),
            least_unproved: Float(standing.least_unproved),
            best: standing.best.map(|best| (best.x.clone(), best.value)),
            open: standing.open,
            poles: standing.poles,
            finalists: standing.finalists,
        }
    }

    pub(super) fn restore(self) -> Standing {
        Standing {
            variables: self.variables,
            layout: self.layout.0,
            lower_bound: self.lower_bound.0,
            cut: self.cut.0,
            floor: self.floor.0,
            least_unproved: self.least_unproved.0,
            best: self.best.map(|(x, value)| icp_core::trust::incumbent(x, value)),
            open: self.open,
            poles: self.poles,
            finalists: self.finalists,
        }
    }

    pub(super) fn is_well_formed(&self) -> bool {
        let (best, finalists) = (self.best.iter().map(|(x, _)| x), self.finalists.iter().flatten());
        let mut boxes = self.open.iter().chain(&self.poles).chain(finalists).chain(best);
        boxes.all(|x| is_box(x, self.variables.len() + 1))
    }

    pub(super) fn add_to(&self, sum: &mut Checksum) {
        sum.word(self.variables.len() as u64);
        self.variables.iter().for_each(|&variable| sum.word(variable as u64));
        sum.word(self.layout.0);
        add_floats(sum, &[self.lower_bound, self.cut, self.floor, self.least_unproved]);
        let best = self.best.clone().map(|(x, value)| [x, vec![value]]);
        add_boxes(sum, best.as_ref().map(|best| &best[..]));
        add_boxes(sum, Some(&self.open));
        add_boxes(sum, Some(&self.poles));
        add_boxes(sum, self.finalists.as_deref());
    }
}

fn is_box(x: &[Interval], length: usize) -> bool {
    x.len() == length && !x.contains(&Interval::EMPTY)
}

/// An open node of a system with logic.
#[derive(Serialize, Deserialize)]
pub(crate) struct Case {
    bound: Float,
    intervals: Vec<Interval>,
    decisions: Decided,
    rounds: u32,
    blocks: Vec<Block>,
}

impl Case {
    pub(crate) fn new((bound, node): &(f64, Node)) -> Self {
        Self {
            bound: Float(*bound),
            intervals: node.x.clone(),
            decisions: Decided::new(&node.decisions),
            rounds: node.rounds,
            blocks: node.blocks.iter().map(Block::new).collect(),
        }
    }

    pub(crate) fn restore(self) -> (f64, Node) {
        let (x, decisions) = (self.intervals, self.decisions.restore());
        let blocks = self.blocks.into_iter().map(Block::restore).collect();
        (self.bound.0, Node { x, decisions, rounds: self.rounds, blocks })
    }

    fn fits(&self, logic: &Logic) -> bool {
        is_box(&self.intervals, logic.cell_of.len())
            && self.decisions.fits(logic)
            && self.blocks.iter().all(Block::is_well_formed)
    }
}

#[derive(Serialize, Deserialize)]
pub(super) struct Cases {
    layout: Hex,
    cut: Float,
    floor: Float,
    open: Vec<Case>,
}

impl Cases {
    pub(super) fn new((frontier, logic): (&Frontier, &Logic)) -> Self {
        Self {
            layout: Hex(logic.layout()),
            cut: Float(frontier.cut),
            floor: Float(frontier.floor),
            open: frontier.open.iter().map(Case::new).collect(),
        }
    }

    /// `None` if they may not mean what they did. The search then starts again from its bounds.
    pub(super) fn restore(self, logic: &Logic) -> Option<Frontier> {
        let fits = self.layout.0 == logic.layout() && self.open.iter().all(|case| case.fits(logic));
        let open = self.open.into_iter().map(Case::restore);
        fits.then(|| Frontier { cut: self.cut.0, floor: self.floor.0, open: open.collect() })
    }

    pub(super) fn add_to(&self, sum: &mut Checksum) {
        sum.word(self.layout.0);
        add_floats(sum, &[self.cut, self.floor]);
        for case in &self.open {
            add_floats(sum, &[case.bound]);
            sum.intervals(&case.intervals);
            case.decisions.add_to(sum);
            sum.word(case.rounds.into());
            sum.word(case.blocks.len() as u64);
            case.blocks.iter().for_each(|block| block.add_to(sum));
        }
    }
}
