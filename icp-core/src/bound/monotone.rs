//! The monotonicity test: where moving one variable can only help, the minimum is at that end.

use super::block::Block;
use super::rays::Rays;
use crate::region::{Refuted, Region, Stamp};
use icp_interval::{Interval, IntervalExt, Regularity};
use icp_program::{Evaluator, Relation, RelationExt, VecExt};

/// What moving a variable does all over a box.
#[derive(Clone, Copy)]
struct Trend {
    /// Whether moving down, and whether moving up, keeps every feasible point feasible and no worse.
    harmless: [bool; 2],
    /// The least rate at which the objective changes.
    rate: f64,
}

/// The derivatives of a block on a box that is one float wider than a node's.
pub struct Slopes {
    evaluator: Evaluator,
    /// That wider box, with the level at zero.
    wider: Vec<Interval>,
    /// The Jacobian, with one entry for each operator.
    pub(super) jacobian: Vec<Interval>,
    /// For each constraint, whether it holds all over the box.
    pub(super) slack: Vec<bool>,
    trends: Vec<Trend>,
    /// Where the search may keep to, if the block is homogeneous.
    rays: Option<Rays>,
    pub(super) stamp: Stamp,
}

impl Slopes {
    pub fn new(block: &Block) -> Self {
        Self {
            evaluator: Evaluator::new(&block.exact),
            wider: vec![Interval::ZERO; block.level() + 1],
            jacobian: vec![Interval::ZERO; block.network().dependencies.operators()],
            slack: vec![false; block.objective() + 1],
            trends: Vec::new(),
            rays: block.rays().cloned(),
            stamp: Stamp::default(),
        }
    }

    /// The Jacobian, with one entry for each operator.
    pub fn jacobian(&self) -> &[Interval] {
        &self.jacobian
    }

    /// Whether a constraint holds all over the box.
    pub fn is_slack(&self, row: usize) -> bool {
        self.slack[row]
    }

    /// Differentiates on the region, and moves variables to their better ends. Returns whether any moved.
    /// That keeps the least value of the box, and if asked, every point that attains it.
    pub fn test(
        &mut self,
        block: &Block,
        region: &mut Region,
        keeps_minimizers: bool,
    ) -> Result<bool, Refuted> {
        self.stamp = region.stamp;
        if let Some(rays) = self.rays.as_ref().filter(|_| !keeps_minimizers) {
            rays.narrow(region)?;
        }
        self.differentiate(block, region.intervals());
        self.find_trends(block, keeps_minimizers)?;
        self.move_to_ends(block, region)
    }

    fn differentiate(&mut self, block: &Block, x: &[Interval]) {
        for (v, &x) in x[..block.level()].iter().enumerate() {
            let wider = Interval::new(x.lo().next_down(), x.hi().next_up());
            self.wider[v] =
                if block.is_continuous(v) { wider.intersection(block.outer[v]) } else { x };
        }
        self.evaluator.differentiate(&self.wider);
        self.evaluator.jacobian(&mut self.jacobian);
    }

    /// Finds what moving each variable does. It refutes the box if a strict inequality fails all over
    /// it, which contractors cannot tell from a weak one.
    fn find_trends(&mut self, block: &Block, keeps_minimizers: bool) -> Result<(), Refuted> {
        let (evaluator, network) = (&self.evaluator, block.network());
        self.trends.refill(block.level() + 1, Trend { harmless: [true; 2], rate: 0.0 });
        for (row, constraint) in network.constraints.iter().enumerate() {
            let is_objective = row == block.objective();
            let is_bound = is_objective || !block.is_equation(row);
            if !block.is_equation(row) && !constraint.relation.admits(evaluator.value(row)) {
                return Err(Refuted);
            }
            self.slack[row] = !block.is_equation(row) && evaluator.holds(row);
            if self.slack[row] {
                continue;
            }
            let regularity = if is_bound { evaluator.regularity(row) } else { Regularity::Partial };
            let regular = regularity >= Regularity::Lipschitz;
            // A point that satisfies a strict inequality still does after a small enough move.
            let leaves_room = keeps_minimizers
                && constraint.relation == Relation::Less
                && regularity >= Regularity::Continuous;
            for (variable, slope) in network.dependencies.slopes(row, &self.jacobian) {
                if leaves_room && block.is_continuous(variable) {
                    continue;
                }
                let trend = &mut self.trends[variable];
                trend.harmless[0] &= regular && slope.lo() >= 0.0;
                trend.harmless[1] &= regular && slope.hi() <= 0.0;
                trend.rate = if is_objective && regular { slope.mig() } else { trend.rate };
            }
        }
        if keeps_minimizers || self.rays.is_some() {
            // A point is no minimiser only if the move makes it strictly better. And a move that gains nothing
            // could take the end of a ray to a point that is discarded in its favour.
            let flat = self.trends.iter_mut().filter(|trend| trend.rate == 0.0);
            flat.for_each(|trend| trend.harmless = [false; 2]);
        }
        Ok(())
    }

    /// Moves each monotone variable to its better end, where some point is as good as any that is
    /// discarded. If the variable can go on beyond the box at a rate above zero, each point of the box
    /// is beaten by some fixed amount, so the global infimum is elsewhere.
    fn move_to_ends(&self, block: &Block, region: &mut Region) -> Result<bool, Refuted> {
        let mut moved = false;
        for (variable, trend) in self.trends[..block.level()].iter().enumerate() {
            let (x, inner) = (region.intervals()[variable], block.inner[variable]);
            let Some(side) = trend.harmless.iter().position(|&harmless| harmless) else { continue };
            // Seen in a mirror if need be, the better end is the lower.
            let view = |x: Interval| if side == 0 { x } else { -x };
            let (x, inner, wider) = (view(x), view(inner), view(self.wider[variable]));
            if block.pinned[variable] || !x.lo().is_finite() || inner.is_empty() {
                continue;
            }
            if trend.rate > 0.0 && inner.lo() <= wider.lo() && wider.lo() < x.lo() {
                return Err(Refuted);
            }
            // A bound of the domain that is no float lies somewhere below the inner one.
            let end = Interval::new(x.lo(), inner.lo().clamp(x.lo(), x.hi()));
            moved |= end != x;
            region.narrow(variable, view(end))?;
        }
        Ok(moved)
    }
}
