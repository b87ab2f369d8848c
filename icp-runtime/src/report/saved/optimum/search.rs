//! The stored form of what an optimisation goes on from: boxes and bounds in the system's variables.

use crate::Interval;
use crate::optimize::{CaseState, Checkpoint, Enclosure, Summary};
use crate::report::saved::text::{Float, Hex};
use crate::report::saved::{layout, logic_with};
use crate::stored::Decided;
use icp_program::{Checksum, Logic, Network};
use serde::{Deserialize, Serialize};

#[derive(Serialize, Deserialize)]
pub(super) struct Search {
    pub(super) parts: Vec<Part>,
    /// For a system with logic, the layout under which each box's `case` means what it did.
    pub(super) logic: Option<Hex>,
}

/// Variables that are searched apart from the others, with bounds on their share of the objective.
/// The share is known only up to a constant, which its value at `best` fixes.
#[derive(Serialize, Deserialize)]
pub(super) struct Part {
    pub(super) variables: Vec<usize>,
    pub(super) lower_bound: Float,
    pub(super) cut: Float,
    pub(super) floor: Float,
    pub(super) least_unproved: Float,
    pub(super) best: Option<Bounded>,
    pub(super) open: Vec<Bounded>,
    pub(super) poles: Vec<Bounded>,
    pub(super) candidates: Option<Vec<Bounded>>,
}

/// A box of a part's variables, with a range of its share of the objective.
#[derive(Serialize, Deserialize)]
pub(super) struct Bounded {
    pub(super) intervals: Vec<Interval>,
    pub(super) objective: Interval,
    pub(super) case: Option<Case>,
}

/// Which of a box's alternatives are still to be searched. A reader may drop it, and search them all.
#[derive(Serialize, Deserialize)]
pub(super) struct Case {
    pub(super) decisions: Decided,
    pub(super) quantified: Vec<Interval>,
    pub(super) parts: Vec<Part>,
}

impl Search {
    pub(super) fn new(trees: &[Checkpoint], network: &Network) -> Self {
        Self { parts: trees.iter().map(Part::new).collect(), logic: layout(network) }
    }

    pub(super) fn restore(self, network: &Network) -> Vec<Checkpoint> {
        let logic = self.logic.and_then(|layout| logic_with(layout, network));
        self.parts.into_iter().map(|part| part.restore(logic)).collect()
    }

    pub(super) fn add_to(&self, sum: &mut Checksum) {
        sum.word(self.logic.map_or(0, |layout| layout.0));
        Part::add_all(&self.parts, sum);
    }
}

impl Part {
    fn new(tree: &Checkpoint) -> Self {
        let all = |boxes: &[Enclosure]| boxes.iter().map(Bounded::new).collect();
        Self {
            variables: tree.variables.clone(),
            lower_bound: Float(tree.summary.lower_bound),
            cut: Float(tree.summary.cut),
            floor: Float(tree.summary.floor),
            least_unproved: Float(tree.summary.least_unproved),
            best: tree.best.as_ref().map(Bounded::new),
            open: all(&tree.open),
            poles: all(&tree.summary.poles),
            candidates: tree.candidates.as_deref().map(all),
        }
    }

    /// Without the `logic` that they were written under, the cases are dropped.
    fn restore(self, logic: Option<&Logic>) -> Checkpoint {
        let all = |boxes: Vec<Bounded>| boxes.into_iter().map(|x| x.restore(logic)).collect();
        let summary = Summary {
            lower_bound: self.lower_bound.0,
            cut: self.cut.0,
            floor: self.floor.0,
            least_unproved: self.least_unproved.0,
            poles: all(self.poles),
            ..Summary::NOTHING
        };
        Checkpoint {
            variables: self.variables,
            summary,
            best: self.best.map(|best| best.restore(logic)),
            open: all(self.open),
            candidates: self.candidates.map(all),
            is_from_file: true,
        }
    }

    pub(super) fn is_well_formed(&self) -> bool {
        let fits = |x: &Bounded| {
            x.intervals.len() == self.variables.len()
                && !x.intervals.contains(&Interval::EMPTY)
                && !x.objective.is_empty()
                && x.case.iter().flat_map(|case| &case.parts).all(Self::is_well_formed)
        };
        let candidates = self.candidates.iter().flatten();
        self.open.iter().chain(&self.poles).chain(&self.best).chain(candidates).all(fits)
    }

    fn add_all(parts: &[Self], sum: &mut Checksum) {
        sum.word(parts.len() as u64);
        for part in parts {
            sum.word(part.variables.len() as u64);
            part.variables.iter().for_each(|&variable| sum.word(variable as u64));
            let bounds = [part.lower_bound, part.cut, part.floor, part.least_unproved];
            bounds.iter().for_each(|bound| sum.word(bound.0.to_bits()));
            sum.word(part.candidates.is_some().into());
            let candidates = part.candidates.as_deref().unwrap_or_default();
            for boxes in [part.best.as_slice(), &part.open, &part.poles, candidates] {
                sum.word(boxes.len() as u64);
                boxes.iter().for_each(|x| x.add_to(sum));
            }
        }
    }
}

impl Bounded {
    fn new(x: &Enclosure) -> Self {
        let case = x.case.as_deref().map(|case| Case {
            decisions: Decided(case.decisions.clone()),
            quantified: case.quantified.clone(),
            parts: case.blocks.iter().map(Part::new).collect(),
        });
        Self { intervals: x.x().to_vec(), objective: x.objective(), case }
    }

    fn restore(self, logic: Option<&Logic>) -> Enclosure {
        let fits = |case: &Case, logic: &Logic| {
            self.intervals.len() + case.quantified.len() == logic.cell_of.len()
                && !case.quantified.contains(&Interval::EMPTY)
                && case.decisions.fits(logic)
        };
        let case = self.case.filter(|case| logic.is_some_and(|logic| fits(case, logic)));
        let case = case.map(|Case { decisions, quantified, parts }| {
            let blocks = parts.into_iter().map(|part| part.restore(None)).collect();
            Box::new(CaseState { decisions: decisions.0, quantified, rounds: 0, blocks })
        });
        Enclosure { case, ..Enclosure::new(&self.intervals, self.objective) }
    }

    fn add_to(&self, sum: &mut Checksum) {
        sum.intervals(&self.intervals);
        sum.intervals(&[self.objective]);
        sum.word(self.case.is_some().into());
        if let Some(Case { decisions, quantified, parts }) = &self.case {
            decisions.add_to(sum);
            sum.intervals(quantified);
            Part::add_all(parts, sum);
        }
    }
}
