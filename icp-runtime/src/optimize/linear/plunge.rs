//! Plunges: a short depth-first search on the linear relaxation, for vertices whose integers are whole.

use super::simplex::Ending;
use super::{LinearPolicy, WarmStart};
use crate::Interval;
use crate::optimize::pseudocost::{Choice, fractional};
use crate::optimize::split::Split;
use crate::tuning::linear::plunges::*;
use crate::tuning::linear::rounds::FEW;
use crate::tuning::optimization::node::RESOLUTION;
use fastrand::Rng;
use icp_core::bound::Block;
use icp_core::draw;
use icp_core::region::{Consistency, Region};
use icp_interval::IntervalExt;
use std::sync::Arc;

/// Which fractional variable a plunge rounds next, and which way.
#[derive(Clone, Copy)]
enum Rule {
    /// The one that is nearest to whole.
    Nearest,
    /// The one that is nearest to the next value up. That settles a choice of one among many at once.
    Upward,
    /// The one that is nearest to its value at the incumbent.
    Guided,
    /// The one that is farthest from whole, which settles the hard choices while there is room.
    Farthest,
}

/// A thread's tools for plunging. They narrow a region and a relaxation of their own, so the search loses nothing by them.
pub(in crate::optimize) struct Plunger {
    linear: LinearPolicy,
    region: Region,
    /// The boxes that are still to be tried, the last first.
    stack: Vec<(Vec<Interval>, Arc<WarmStart>)>,
    rule: Rule,
    /// The incumbent to stay near, if any.
    guide: Option<Vec<f64>>,
    /// The dead ends that it may still meet.
    patience: u32,
}

impl Plunger {
    pub(in crate::optimize) fn new(block: &Arc<Block>) -> Option<Self> {
        Some(Self {
            linear: LinearPolicy::new(block)?,
            region: Region::new(&block.relaxed, RESOLUTION, &block.goal.alarm),
            stack: Vec::new(),
            rule: Rule::Nearest,
            guide: None,
            patience: 0,
        })
    }

    pub(in crate::optimize) fn work(&self) -> u64 {
        self.linear.work()
    }

    /// Begins in a box of the variables and the level. With a `guide`, it may first fix the integers on which
    /// that and the relaxation agree, as RINS does, or a random share of them.
    pub(in crate::optimize) fn begin(
        &mut self,
        mut x: Vec<Interval>,
        start: &Arc<WarmStart>,
        guide: Option<Vec<f64>>,
        rng: &mut Rng,
    ) {
        let rules = [Rule::Nearest, Rule::Upward, Rule::Farthest, Rule::Guided];
        self.rule = rules[draw::index(rng, 3 + usize::from(guide.is_some()))];
        self.patience = PATIENCE;
        let block = Arc::clone(&self.linear.block);
        if let Some(guide) = guide.as_ref().filter(|_| rng.f64() < NEARBY) {
            self.patience = PATIENCE_NEARBY;
            let relaxed = if rng.bool() { self.relax(x.clone(), start) } else { None };
            let share = KEPT[0] + (KEPT[1] - KEPT[0]) * rng.f64();
            for v in (0..block.level()).filter(|&v| block.network().integer[v]) {
                let is_kept = relaxed
                    .as_ref()
                    .map_or(rng.f64() < share, |own| (own[v] - guide[v]).abs() < AGREEMENT);
                if is_kept && x[v].contains(guide[v]) {
                    x[v] = Interval::point(guide[v]);
                }
            }
        }
        self.stack = vec![(x, Arc::clone(start))];
        self.guide = guide;
    }

    fn relax(&mut self, x: Vec<Interval>, start: &WarmStart) -> Option<Vec<f64>> {
        self.region.load(x, Consistency::Unknown);
        self.linear.load(&mut self.region, Some(start)).ok()?;
        Some(self.linear.bound(&mut self.region, FEW).ok()??.point)
    }

    /// The next whole vertex with a level below `to_beat`, unless the plunge ends first.
    pub(in crate::optimize) fn next(&mut self, to_beat: f64, rng: &mut Rng) -> Option<Vec<f64>> {
        let block = Arc::clone(&self.linear.block);
        let to_beat = to_beat - LEAST_IMPROVEMENT * to_beat.abs().min(f64::MAX);
        while self.patience > 0 && !block.goal.alarm.has_rung() {
            let (mut x, start) = self.stack.pop()?;
            x[block.level()] =
                x[block.level()].intersection(Interval::new(f64::NEG_INFINITY, to_beat));
            let mut point = self.relax(x, &start);
            // The rows are written afresh only when those of the first box leave nothing to round.
            let mut is_fresh = true;
            while let Some((variable, [first, second])) =
                point.as_ref().and_then(|own| self.choose(own, rng))
            {
                let mut x = self.region.intervals().to_vec();
                x[variable] = second;
                self.stack.push((x, self.linear.warm_start()));
                (point, is_fresh) = (self.restrict(variable, first), false);
            }
            match point {
                Some(_) if !is_fresh => {
                    self.stack.push((self.region.intervals().to_vec(), self.linear.warm_start()))
                }
                Some(point) => {
                    self.patience -= 1;
                    return Some(point);
                }
                None => self.patience -= 1,
            }
        }
        None
    }

    fn restrict(&mut self, variable: usize, half: Interval) -> Option<Vec<f64>> {
        let LinearPolicy { block, outer, program, basis, .. } = &mut self.linear;
        outer.restrict(&mut self.region, variable, half).ok()?;
        let ending = program.resolve(outer);
        *basis = program.basis();
        (ending == Ending::Optimal && !block.goal.alarm.has_rung()).then(|| program.point())
    }

    /// The variable to round at a point, and its halves in the order in which they are tried.
    fn choose(&self, point: &[f64], rng: &mut Rng) -> Option<Split> {
        let choices = fractional(&self.linear.block, self.region.intervals(), point).into_iter();
        let ranked = choices.map(|choice| (self.rank(&choice, rng), choice.split));
        let ((_, side), (variable, halves)) = ranked.min_by(|a, b| a.0.0.total_cmp(&b.0.0))?;
        Some((variable, [halves[side], halves[1 - side]]))
    }

    /// A choice's rank under the rule, where the least goes first, and which half it takes.
    fn rank(
        &self,
        Choice { split: (variable, halves), distances }: &Choice,
        rng: &mut Rng,
    ) -> (f64, usize) {
        let side = match (self.rule, &self.guide) {
            (Rule::Upward, _) => 1,
            (Rule::Guided, Some(guide)) => usize::from(guide[*variable] > halves[0].hi()),
            _ => usize::from(distances[0] + NOISE * (rng.f64() - 0.5) > 0.5),
        };
        let distance =
            if let Rule::Farthest = self.rule { -distances[side] } else { distances[side] };
        (distance + NOISE * rng.f64(), side)
    }
}
