//! Bounds the objective by series and logarithms where intervals cannot: toward infinity, and at a hole.

use super::block::Block;
use super::monotone::Slopes;
use crate::budget::Budget;
use crate::region::{Refuted, Region};
use crate::symbolic::{Expander, least_likelihood, weigh_products};
use crate::tuning::fit::likelihood::{LONGEST_TAPE, MOST_VARIABLES};
use crate::tuning::proof::tails::{CREDIT, EARNED, GRACE, LONGEST_WAIT};
use icp_interval::{Interval, IntervalExt, Op, Unary, VAST, vast_sides};
use icp_program::Node;
use std::sync::Arc;

/// The bounds by series and logarithms for one block, with the budgets that ration them.
pub struct Tails {
    block: Arc<Block>,
    /// The workspace for series. It is made when first needed, and is then `None` inside if the block is too large.
    expander: Option<Option<Expander>>,
    boxes: u32,
    /// The budget for expansions.
    series_budget: Budget,
    /// The budget for bounding products through their logarithms.
    logarithm_budget: Budget,
    /// The budget for bounding the objective as a log-likelihood, unless it is known to be none.
    likelihood_budget: Option<Budget>,
}

impl Tails {
    pub fn new(block: &Arc<Block>) -> Self {
        let mut ops = block.network().varying().iter().flat_map(Node::ops);
        let may_be_likelihood =
            block.level() <= MOST_VARIABLES && ops.any(|op| matches!(op, Op::Unary(Unary::Ln, _)));
        Self {
            block: Arc::clone(block),
            expander: None,
            boxes: 0,
            series_budget: Budget::new(CREDIT, CREDIT),
            logarithm_budget: Budget::new(0.0, LONGEST_WAIT),
            likelihood_budget: may_be_likelihood.then_some(Budget::new(0.0, LONGEST_WAIT)),
        }
    }

    /// Narrows a vast box by inequalities in logarithms, which every feasible point satisfies. A try in
    /// vain puts the next off for twice as long.
    fn weigh(&mut self, region: &mut Region, last: bool) -> Result<(), Refuted> {
        let level = self.block.level();
        if vast_sides(&region.intervals()[..level]) == 0
            || !(self.logarithm_budget.backs_off() || last)
        {
            return Ok(());
        }
        let mut x = region.intervals().to_vec();
        let is_possible =
            weigh_products(self.block.taped(), &mut x, self.block.tolerance).is_some();
        let mut sides = x.iter().zip(region.intervals());
        if !is_possible || sides.any(|(x, before)| x.mag() < 0.5 * before.mag()) {
            self.logarithm_budget.has_paid();
        }
        is_possible.then_some(()).ok_or(Refuted)?;
        region.narrow_all(&x)
    }

    /// Raises the level to a minorant of the objective, if that may be a log-likelihood. A try that does not halve
    /// the level's width puts the next off for twice as long.
    pub(super) fn bound_likelihood(&mut self, region: &mut Region) -> Result<(), Refuted> {
        let (block, level, x) = (&self.block, self.block.level(), region.intervals());
        let Some(budget) = self.likelihood_budget.as_mut() else { return Ok(()) };
        if !budget.backs_off() {
            return Ok(());
        }
        let tape = block.taped().network.tape().filter(|tape| tape.cells <= LONGEST_TAPE);
        let least = tape.and_then(|tape| {
            let values =
                tape.values(&[&x[..level], &[Interval::ZERO]].concat(), block.exact.parameters());
            least_likelihood(tape, &values, tape.constraints[block.objective()].cell)
        });
        match least {
            Some(least) if x[level].hi() - least < 0.5 * x[level].span() => budget.has_paid(),
            Some(_) => {}
            None => self.likelihood_budget = None,
        }
        region.narrow(level, Interval::new(least.unwrap_or(f64::NEG_INFINITY), f64::INFINITY))
    }

    /// Narrows the level to an enclosure of the objective, which loses no feasible point. `last` says
    /// that the box will not be split, so that it gets no other chance.
    pub fn contract(
        &mut self,
        region: &mut Region,
        slopes: &Slopes,
        last: bool,
    ) -> Result<(), Refuted> {
        region.check(slopes.stamp);
        self.weigh(region, last)?;
        self.bound_likelihood(region)?;
        let (block, x) = (&self.block, region.intervals());
        let (level, row) = (block.level(), block.objective());
        let own = block.network().dependencies.slopes(row, &slopes.jacobian);
        let own = own.filter(|&(v, _)| v < level);
        // Terms may overflow in a vast box and leave a weak bound, which its last chance must mend.
        let is_tame = x[level].lo() > -VAST && own.clone().all(|(_, slope)| slope.is_bounded());
        if is_tame && !(last && vast_sides(&x[..level]) > 0) {
            return Ok(());
        }
        self.boxes = self.boxes.saturating_add(1);
        self.series_budget.earn(EARNED * block.network().cost as f64);
        let credit = self.series_budget.credit();
        let changes = own.map(|(v, slope)| ((slope.abs() * x[v].span().min(f64::MAX)).hi(), v));
        let main = changes.max_by(|a, b| a.0.total_cmp(&b.0));
        let is_due = if last { credit > -CREDIT } else { self.boxes > GRACE && credit > 0.0 };
        let Some((_, main)) = main.filter(|_| is_due) else { return Ok(()) };
        let expander = self.expander.get_or_insert_with(|| Expander::new(block.taped()));
        let Some(expander) = expander else { return Ok(()) };

        // With the level at its greatest, the last constraint holds at every point that is wanted.
        let (has_cut, start) = (x[level].hi().is_finite(), expander.work);
        let offset = Interval::point(if has_cut { x[level].hi() } else { 0.0 });
        let at_cut = [&x[..level], &[offset]].concat();
        let enclosure = expander.enclose(row, &at_cut, main);
        // The expander's equations are exact.
        let is_exact = Arc::ptr_eq(&block.exact, &block.relaxed);
        if has_cut {
            enclosure.possible?;
            if is_exact {
                expander.check_vast(&at_cut)?;
            }
        }
        let bound = enclosure.value + offset;
        let has_helped = x[level].lo() == f64::NEG_INFINITY && bound.lo() > f64::NEG_INFINITY;
        self.series_budget.spend(if has_helped { 0.0 } else { (expander.work - start) as f64 });
        region.narrow(level, bound)
    }
}
