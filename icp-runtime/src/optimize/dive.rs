//! Dives: rounds the integers of a relaxation's minimiser a few at a time, and propagates each choice.

use super::descent::{Accuracy, Descent};
use super::point::confine;
use super::visit::Cells;
use crate::Interval;
use crate::tuning::optimization::dive::{BACKTRACKS, NEARLY_WHOLE, NOISE, SHARE_AT_ONCE};
use crate::tuning::optimization::node::RESOLUTION;
use fastrand::Rng;
use icp_core::bound::Block;
use icp_core::contract::ForwardBackward;
use icp_core::region::{Consistency, Region};
use icp_interval::IntervalExt;
use icp_program::Sort;
use std::sync::Arc;

/// A thread's tools for diving. They narrow a region of their own, so the search loses nothing by them.
pub(super) struct Diver {
    block: Arc<Block>,
    region: Region,
    pub(super) propagation: ForwardBackward,
}

impl Diver {
    pub(super) fn new(block: &Arc<Block>) -> Self {
        Self {
            block: Arc::clone(block),
            region: Region::new(&block.relaxed, RESOLUTION, &block.goal.alarm),
            propagation: ForwardBackward::of(&block.relaxed),
        }
    }

    pub(super) fn propagate(&mut self, cells: Cells) -> Option<Cells> {
        self.region.load(cells, Consistency::Unknown);
        self.propagation.propagate_integers(&mut self.region).ok()?;
        Some(self.region.unload().0)
    }

    /// What is left of a box with an integer variable at this value.
    pub(super) fn fix(&mut self, cells: &Cells, variable: usize, value: f64) -> Option<Cells> {
        let mut cells = cells[variable].contains(value).then(|| cells.clone())?;
        cells[variable] = Interval::point(value);
        self.propagate(cells)
    }

    /// Takes back the last choices. Each of the `retreats` is the box before some, and the other way to
    /// make the first of them.
    fn retreat(
        &mut self,
        retreats: &mut Vec<(Cells, usize, f64)>,
        count: &mut u32,
    ) -> Option<Cells> {
        *count += 1;
        (*count <= BACKTRACKS && !self.block.goal.alarm.has_rung()).then_some(())?;
        std::iter::from_fn(|| retreats.pop())
            .find_map(|(before, at, value)| self.fix(&before, at, value))
    }

    /// Leaves `point` at a local minimiser in the box with its integers whole, unless none that beats
    /// `to_beat` is found.
    pub(super) fn dive(
        &mut self,
        mut cells: Cells,
        point: &mut [f64],
        to_beat: f64,
        descent: &mut Descent,
        rng: &mut Rng,
    ) -> Option<Cells> {
        let block = Arc::clone(&self.block);
        let (variables, rounds_up) = (block.level(), rng.bool());
        let (mut retreats, mut backtracks) = (Vec::new(), 0);
        loop {
            let (mut trial, bounds) = (point.to_vec(), &cells[..variables]);
            trial.iter_mut().zip(bounds).for_each(|(x, &bounds)| *x = confine(*x, bounds));
            let is_open = |&v: &usize| block.network().integer[v] && !cells[v].is_point();
            let open = Vec::from_iter((0..variables).filter(is_open));
            let accuracy = if open.is_empty() { Accuracy::Full } else { Accuracy::Rough };
            if !descent.minimise(&mut trial, bounds, to_beat, accuracy) {
                cells = self.retreat(&mut retreats, &mut backtracks)?;
                continue;
            }
            point.copy_from_slice(&trial);
            let mut choices = Vec::from_iter(
                open.into_iter().map(|v| Rounding::new(v, point[v], rounds_up, rng)),
            );
            if choices.is_empty() {
                return Some(cells);
            }
            choices.order_by(|a, b| a.distance.total_cmp(&b.distance));
            // A value that is whole already is left free for as long as others are not.
            let fractional = choices.iter().filter(|choice| !choice.is_whole).count();
            if fractional > 0 {
                choices.retain(|choice| !choice.is_whole);
                choices.truncate((SHARE_AT_ONCE * fractional as f64).ceil() as usize);
            }
            retreats.push((cells.clone(), choices[0].variable, choices[0].values[1]));
            for Rounding { variable, values, .. } in choices {
                if !cells[variable].is_point() {
                    let values = values.map(|value| confine(value, cells[variable]));
                    match values.into_iter().find_map(|value| self.fix(&cells, variable, value)) {
                        Some(fixed) => cells = fixed,
                        None => {
                            cells = self.retreat(&mut retreats, &mut backtracks)?;
                            break;
                        }
                    }
                }
            }
        }
    }
}

/// The values to try for an integer variable, the likelier first.
struct Rounding {
    variable: usize,
    values: [f64; 2],
    /// How far the first value is from the relaxed one, with some noise.
    distance: f64,
    is_whole: bool,
}

impl Rounding {
    /// Rounding up first settles a choice of one among many at once, and switches on what a relaxation
    /// has only just opened.
    fn new(variable: usize, x: f64, rounds_up: bool, rng: &mut Rng) -> Self {
        let is_whole = (x - x.round()).abs() <= NEARLY_WHOLE;
        let first = if rounds_up && !is_whole { x.ceil() } else { x.round() };
        let second =
            if first > x || (first == x && first > 0.0) { first - 1.0 } else { first + 1.0 };
        let distance = (first - x).abs() + NOISE * rng.f64();
        Self { variable, values: [first, second], distance, is_whole }
    }
}
