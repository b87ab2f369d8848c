//! The box that contractors work on.

use crate::alarm::Alarm;

use icp_interval::{Interval, IntervalExt};
use icp_program::Instance;
use std::sync::Arc;

/// A proof that a box holds no solution. Only this crate can make one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Refuted;

/// What is known of a box's box consistency. It only spares work.
#[derive(Clone, Copy, PartialEq)]
pub enum Consistency {
    Unknown,
    Reached,
    /// It was reached, and only this variable has changed since.
    ButFor(usize),
}

impl Consistency {
    pub fn after_change_of(self, variable: usize) -> Self {
        if self == Self::Reached { Self::ButFor(variable) } else { Self::Unknown }
    }
}

/// Names one of the boxes that a region has been given. What is computed on a box stays true as it
/// shrinks, but not of the next box, so whatever is kept between two steps carries this.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Stamp(u64);

/// A box that only this crate can shrink, with what is known of the system's subexpressions on it.
#[derive(Clone)]
pub struct Region {
    pub(crate) instance: Arc<Instance>,
    /// At every solution in the box, each cell's value is in its interval here.
    pub(crate) cells: Vec<Interval>,
    pub(crate) stamp: Stamp,
    pub consistency: Consistency,
    /// How much each variable was last seen to matter. It is empty if that is not known.
    pub impact: Vec<f64>,
    /// Contraction below this width is not worth much.
    pub resolution: f64,
    pub alarm: Alarm,
    /// The calls of a projection or its derivative.
    pub evaluations: u64,
}

impl Region {
    /// Makes an empty workspace for the boxes of a search, which [`load`](Self::load) fills.
    pub fn new(instance: &Arc<Instance>, resolution: f64, alarm: &Alarm) -> Self {
        Self {
            instance: Arc::clone(instance),
            cells: Vec::new(),
            stamp: Stamp::default(),
            consistency: Consistency::Unknown,
            impact: Vec::new(),
            resolution,
            alarm: alarm.clone(),
            evaluations: 0,
        }
    }

    /// Turns to another box, given as every cell or as the variables alone.
    pub fn load(&mut self, cells: Vec<Interval>, consistency: Consistency) {
        self.load_as_given(cells);
        self.complete();
        self.consistency = consistency;
    }

    /// Turns to another box, which gets no cells beyond those given until it is [`completed`](Self::complete).
    /// No contractor can work on it before that.
    pub fn load_as_given(&mut self, cells: Vec<Interval>) {
        (self.cells, self.consistency) = (cells, Consistency::Unknown);
        self.stamp.0 += 1;
    }

    /// Gives the box the cells that it lacks.
    #[inline]
    pub fn complete(&mut self) {
        if self.cells.len() != self.instance.network.cells {
            self.cells = self.instance.cells_on(&self.cells);
        }
    }

    pub fn unload(&mut self) -> (Vec<Interval>, Consistency) {
        (std::mem::take(&mut self.cells), self.consistency)
    }

    #[inline]
    pub fn instance(&self) -> &Arc<Instance> {
        &self.instance
    }

    /// The box, in declaration order.
    #[inline]
    pub fn intervals(&self) -> &[Interval] {
        &self.cells[..self.instance.network.variables]
    }

    pub fn intervals_and_impact(&mut self) -> (&[Interval], &mut Vec<f64>) {
        (&self.cells[..self.instance.network.variables], &mut self.impact)
    }

    pub fn take_evaluations(&mut self) -> u64 {
        std::mem::take(&mut self.evaluations)
    }

    /// Keeps only the part of a variable's interval that lies in `to`.
    #[inline]
    pub(crate) fn narrow(&mut self, variable: usize, to: Interval) -> Result<(), Refuted> {
        let before = self.intervals()[variable];
        let narrowed = before.intersection(to);
        if narrowed.is_empty() {
            return Err(Refuted);
        }
        if narrowed != before {
            self.cells[variable] = narrowed;
            self.forget_consistency();
        }
        Ok(())
    }

    /// Keeps only the part of the box that lies in `to`.
    pub(crate) fn narrow_all(&mut self, to: &[Interval]) -> Result<(), Refuted> {
        (0..self.instance.network.variables).try_for_each(|v| self.narrow(v, to[v]))
    }

    /// Keeps the whole values of the integer variables, as no solution has others. Returns whether any changed.
    pub fn round_integers(&mut self) -> Result<bool, Refuted> {
        let mut changed = false;
        for variable in 0..self.instance.network.variables {
            if self.instance.network.integer[variable] {
                let x = self.cells[variable];
                self.narrow(variable, x.integers())?;
                changed |= x.integers() != x;
            }
        }
        Ok(changed)
    }

    /// Whether the search is out of time or cancelled. A long contraction should return if so.
    pub fn should_stop(&self) -> bool {
        self.alarm.has_rung()
    }

    #[inline]
    pub(crate) fn forget_consistency(&mut self) {
        self.consistency = Consistency::Unknown;
    }

    /// Fails if a constraint without variables is false. No operator would ever look at it.
    #[inline]
    pub fn check_constants(&self) -> Result<(), Refuted> {
        if self.instance.is_possible() { Ok(()) } else { Err(Refuted) }
    }

    /// Panics unless what carries this stamp was computed on the box at hand.
    #[inline]
    pub(crate) fn check(&self, stamp: Stamp) {
        assert!(self.stamp == stamp, "a step was given what was computed on another box");
    }
}

/// The point of `x` that is nearest to `at`. Unlike `f64::clamp`, it turns a NaN into the lower bound.
#[inline]
pub fn clamp(at: f64, x: Interval) -> f64 {
    at.max(x.lo()).min(x.hi())
}

/// Below this, every integer is a float and has neighbours that are.
pub const EXACT_INTEGERS: f64 = 9_007_199_254_740_992.0;

/// The values of `x` up to `cut` and those above, if there are some of each. Between them they hold
/// all its values, or all its whole ones.
pub fn halves(x: Interval, cut: f64, integer: bool) -> Option<[Interval; 2]> {
    let cut = if integer { cut.floor().clamp(-EXACT_INTEGERS, EXACT_INTEGERS - 1.0) } else { cut };
    let (is_inside, next) = if integer { (x.lo() <= cut, cut + 1.0) } else { (x.lo() < cut, cut) };
    (is_inside && cut < x.hi()).then(|| [Interval::new(x.lo(), cut), Interval::new(next, x.hi())])
}

/// The parts of an interval between some cuts, in ascending order. They hold all its values, or all
/// its whole ones, whatever the cuts: one that is out of place or NaN is passed over.
pub fn divide(x: Interval, cuts: [f64; 2], integer: bool) -> [Option<Interval>; 3] {
    let (mut parts, mut rest) = ([None; 3], x);
    for (part, cut) in parts.iter_mut().zip(cuts) {
        if let Some([lower, upper]) = halves(rest, cut, integer) {
            (*part, rest) = (Some(lower), upper);
        }
    }
    parts[2] = Some(rest);
    parts
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn parts_cover_an_interval_whatever_the_cuts() {
        let cuts = [f64::NAN, f64::NEG_INFINITY, -3.0, -0.5, 0.0, 2.5, 4.0, 9.0, f64::INFINITY];
        for (first, second) in cuts.into_iter().flat_map(|a| cuts.map(|b| (a, b))) {
            for (integer, gap) in [(false, 0.0), (true, 1.0)] {
                let parts = divide(Interval::new(-3.0, 4.0), [first, second], integer);
                let parts = Vec::from_iter(parts.into_iter().flatten());
                assert_eq!((parts[0].inf(), parts[parts.len() - 1].sup()), (-3.0, 4.0));
                assert!(parts.windows(2).all(|pair| pair[0].sup() + gap == pair[1].inf()));
            }
        }
    }
}
