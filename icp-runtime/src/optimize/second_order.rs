//! When and where to take the second-order bound of a box.

use super::multipliers;
use super::point::{centre, midpoint};
use super::upper_bounding::UpperBounding;
use crate::tuning::optimization::second_order::{
    DESCENT_SKIPS, LARGEST_BLOCK, MOST_SKIPPED, SAME_POINT, SUCCESS_DIVISOR, VARIABLES_PER_SKIP,
};
use icp_core::bound::{Anchor, Block, Incumbent, SecondOrder, Slopes};
use icp_core::budget::Budget;
use icp_core::region::{Refuted, Region};
use icp_interval::{Interval, IntervalExt};
use std::sync::Arc;

/// The point about which a box's second-order Taylor form is expanded.
#[derive(Clone, Copy)]
enum Site {
    /// At the best point, which is in or beside the box.
    Best,
    /// At the centre, since no constraint binds.
    Centre,
    /// At a local minimiser within the box, with its integers relaxed. That takes a descent.
    Relaxed,
}

pub(super) struct SecondOrderPolicy {
    block: Arc<Block>,
    /// The bound itself, which is made when first needed. It is `Some(None)` if the block cannot
    /// have one.
    tools: Option<Option<SecondOrder>>,
    /// The incumbent, with its Lagrange multipliers once those are needed.
    best: Option<(Arc<Incumbent>, Option<Anchor>)>,
    /// For each kind of site, when it is next tried. Its price is one more than the boxes that are
    /// skipped between two tries.
    budgets: [Budget; 3],
    /// The minimiser of the last box's continuous relaxation, if the bound was as high as that
    /// allows.
    pub(super) relaxed_minimiser: Option<Vec<f64>>,
}

impl SecondOrderPolicy {
    pub(super) fn new(block: &Arc<Block>) -> Self {
        let tools = (block.level().max(block.objective()) > LARGEST_BLOCK).then_some(None);
        let budgets = [Budget::new(0.0, (MOST_SKIPPED + 1) as f64); 3];
        Self { block: Arc::clone(block), tools, best: None, budgets, relaxed_minimiser: None }
    }

    /// Narrows the region by the bound, if a try is due. The `slopes` must be those of a box that
    /// holds the region.
    pub(super) fn contract(
        &mut self,
        region: &mut Region,
        slopes: &Slopes,
        best: Option<&Arc<Incumbent>>,
        upper_bounding: &mut UpperBounding,
    ) -> Result<(), Refuted> {
        self.relaxed_minimiser = None;
        let Some(best) = best.filter(|_| !matches!(self.tools, Some(None))) else { return Ok(()) };
        if !self.best.as_ref().is_some_and(|(known, _)| Arc::ptr_eq(known, best)) {
            self.best = Some((Arc::clone(best), None));
            self.budgets[Site::Best as usize].earn(f64::INFINITY);
        }
        let site = self.site(region.intervals(), slopes, best);
        if !self.budgets[site as usize].tick(1) {
            return Ok(());
        }
        let (before, wait) =
            (region.intervals().to_vec(), (self.budgets[site as usize].price() - 1.0) as usize);
        let anchor = self.anchor(site, &before, upper_bounding);
        let outcome = match (&anchor, &mut self.tools) {
            (Some(anchor), Some(Some(form))) => form.bound(region, slopes, anchor),
            _ => Ok(false),
        };
        let is_halved = |(x, before): (&Interval, &Interval)| x.span() < 0.5 * before.span();
        let descent = if let Site::Relaxed = site { DESCENT_SKIPS } else { 0 };
        let is_exact = outcome == Ok(true) && descent > 0;
        let has_paid =
            outcome.is_err() || is_exact || region.intervals().iter().zip(&before).any(is_halved);
        self.relaxed_minimiser = anchor.filter(|_| is_exact).map(|anchor| anchor.point);
        let wait = match has_paid {
            true => wait / SUCCESS_DIVISOR,
            false => wait + 1 + descent + self.block.level() / VARIABLES_PER_SKIP,
        };
        self.budgets[site as usize].set_price((wait + 1) as f64);
        outcome.map(drop)
    }

    fn site(&self, x: &[Interval], slopes: &Slopes, best: &Incumbent) -> Site {
        let is_near = |v: usize| match self.block.network().integer[v] {
            true => x[v] == best.x[v],
            false => (x[v] - best.x[v]).mig() <= x[v].span().max(SAME_POINT * best.x[v].mag()),
        };
        if (0..self.block.level()).all(is_near) {
            Site::Best
        } else if (0..self.block.objective()).all(|row| slopes.is_slack(row)) {
            Site::Centre
        } else {
            Site::Relaxed
        }
    }

    fn anchor(&mut self, site: Site, x: &[Interval], local: &mut UpperBounding) -> Option<Anchor> {
        let (block, x) = (&*self.block, &x[..self.block.level()]);
        self.tools.get_or_insert_with(|| SecondOrder::new(&self.block)).as_ref()?;
        let mut point = centre(x);
        match site {
            Site::Centre => Some(Anchor { point, multipliers: Vec::new() }),
            Site::Relaxed => local.relax(&mut point, x).then(|| anchor_at(block, point, x)),
            Site::Best => self.best_anchor().cloned(),
        }
    }

    fn best_anchor(&mut self) -> Option<&Anchor> {
        let (block, (best, anchor)) = (&*self.block, self.best.as_mut()?);
        Some(anchor.get_or_insert_with(|| {
            let bound = |v: usize| if block.is_continuous(v) { block.inner[v] } else { best.x[v] };
            let bounds = Vec::from_iter((0..block.level()).map(bound));
            anchor_at(block, midpoint(&best.x), &bounds)
        }))
    }

    /// The active constraints at the best point, with their multipliers.
    pub(super) fn multipliers(&mut self) -> Option<&[(usize, f64)]> {
        self.best_anchor().map(|anchor| &anchor.multipliers[..])
    }
}

fn anchor_at(block: &Block, point: Vec<f64>, bounds: &[Interval]) -> Anchor {
    Anchor { multipliers: multipliers::at(block, &point, bounds), point }
}
