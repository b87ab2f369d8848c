//! Reliability branching: splits the variable whose splits have raised the bound most so far, and looks
//! ahead at those that have seldom been split.

use super::point::is_fractional;
use super::split::Split;
use crate::Interval;
use crate::tuning::optimization::branching::{LEAST_GAIN, RELIABLE, TRIALS_IN_VAIN};
use icp_core::bound::Block;
use icp_core::region;
use icp_program::Sort;

/// The total rise of the bound for each unit by which a variable was moved, and the number of moves.
#[derive(Clone, Copy, Default)]
struct Pseudocost {
    total: f64,
    moves: f64,
}

impl Pseudocost {
    fn mean(self) -> Option<f64> {
        (self.moves > 0.0).then(|| self.total / self.moves)
    }
}

/// How a half differs from the minimiser of its parent's relaxation.
#[derive(Clone, Copy)]
pub(super) struct Move {
    variable: usize,
    /// 0 for the lower half, and 1 for the upper.
    side: usize,
    distance: f64,
}

/// A split, with how far each half is from the minimiser.
pub(super) struct Choice {
    pub(super) split: Split,
    pub(super) distances: [f64; 2],
}

/// A split that no minimiser has chosen, and from which nothing is learnt.
impl From<Split> for Choice {
    fn from(split: Split) -> Self {
        Self { split, distances: [0.0; 2] }
    }
}

impl Choice {
    pub(super) fn moves(&self) -> [Move; 2] {
        [0, 1].map(|side| Move { variable: self.split.0, side, distance: self.distances[side] })
    }
}

/// The splits of the integer variables that are not whole at a point.
pub(super) fn fractional(block: &Block, x: &[Interval], point: &[f64]) -> Vec<Choice> {
    let choice = |v: usize| {
        let down = point[v] - point[v].floor();
        (block.network().integer[v] && is_fractional(point[v])).then_some(())?;
        let halves = region::halves(x[v], point[v], true)?;
        Some(Choice { split: (v, halves), distances: [down, 1.0 - down] })
    };
    (0..block.level()).filter_map(choice).collect()
}

pub(super) struct Pseudocosts {
    /// For each variable, the pseudocosts of moving it down and up.
    records: Vec<[Pseudocost; 2]>,
    /// The same over all variables, which stands in for an untried one.
    overall: [Pseudocost; 2],
}

impl Pseudocosts {
    pub(super) fn new(block: &Block) -> Self {
        Self { records: vec![Default::default(); block.level()], overall: Default::default() }
    }

    fn usual(&self, side: usize) -> f64 {
        self.overall[side].mean().filter(|&mean| mean > 0.0).unwrap_or(1.0)
    }

    fn score(&self, rises: [f64; 2]) -> f64 {
        (0..2).map(|side| rises[side].max(LEAST_GAIN * self.usual(side))).product()
    }

    fn expected(&self, own: Move) -> f64 {
        own.distance * self.records[own.variable][own.side].mean().unwrap_or(self.usual(own.side))
    }

    /// The choice that promises most. No rise counts for more than the `gap`. `look_ahead` estimates how far
    /// the bound would rise with a variable in an interval, if that is affordable.
    pub(super) fn choose(
        &mut self,
        choices: Vec<Choice>,
        gap: f64,
        look_ahead: &mut dyn FnMut(usize, Interval) -> Option<f64>,
    ) -> Option<Choice> {
        let scored = |own: Choice| (self.score(own.moves().map(|own| self.expected(own))), own);
        let mut choices = Vec::from_iter(choices.into_iter().map(scored));
        choices.order_by(|a, b| b.0.total_cmp(&a.0));
        let (mut best, mut in_vain) = (None::<(f64, Choice)>, 0);
        for (mut score, choice) in choices {
            let (variable, halves) = choice.split;
            let is_reliable = self.records[variable].iter().all(|own| own.moves >= RELIABLE);
            if !is_reliable
                && let [Some(down), Some(up)] = halves.map(|half| look_ahead(variable, half))
            {
                for (own, rise) in choice.moves().into_iter().zip([down, up]) {
                    self.learn(own, rise.min(gap));
                }
                score = self.score([down, up]);
                in_vain += 1;
            }
            if best.as_ref().is_none_or(|own| score > own.0) {
                (best, in_vain) = (Some((score, choice)), 0);
            }
            if in_vain >= TRIALS_IN_VAIN || score == f64::INFINITY {
                break;
            }
        }
        best.map(|own| own.1)
    }

    pub(super) fn learn(&mut self, Move { variable, side, distance }: Move, rise: f64) {
        let rate = rise.max(0.0) / distance;
        if rate.is_finite() {
            for record in [&mut self.records[variable][side], &mut self.overall[side]] {
                (record.total, record.moves) = (record.total + rate, record.moves + 1.0);
            }
        }
    }
}
