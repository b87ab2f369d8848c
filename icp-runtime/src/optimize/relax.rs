//! The order of a node's relaxations and contractors, and how much work each gets.
//!
//! The linear relaxation *leads* in a large or integer block: it bounds every box and chooses the splits, and
//! the contractors get a share of its work. In a small block it is the other way round.

use super::convex::ConvexPolicy;
use super::linear::{LinearPolicy, WarmStart};
use super::pseudocost::{Choice, fractional};
use super::split;
use super::visit::{Phase, Visitor};
use crate::tuning::linear::shares::*;
use crate::tuning::optimization::gap::USABLE;
use crate::tuning::optimization::node::MANY_VARIABLES;
use icp_core::bound::Block;
use icp_core::budget::Budget;
use icp_core::region::{Consistency, Refuted};
use icp_interval::IntervalExt;
use std::sync::Arc;

/// The credit of what is optional in a node.
pub(super) struct Shares {
    is_linear_first: bool,
    /// For whichever of the linear relaxation and the contractors does not lead.
    follower: Budget,
    /// For tightening each bound by a linear program.
    tightening: Budget,
}

impl Shares {
    pub(super) fn new(block: &Block) -> Self {
        let (network, size) = (block.network(), block.level());
        let is_linear_first = (size > MANY_VARIABLES && block.objective() > 0)
            || (size >= FEWEST_WITH_INTEGERS && block.has_integers())
            || (size > 1 && network.varying().iter().all(|node| node.ops().is_empty()));
        let debt = if is_linear_first { 0 } else { PASSES_TO_BEGIN * network.cost };
        let [follower, tightening] = [debt, 0].map(|own| Budget::new(-(own as f64), f64::INFINITY));
        Self { is_linear_first, follower, tightening }
    }
}

impl Visitor {
    /// Narrows the box, and returns a split if some relaxation has chosen one.
    pub(super) fn bound(&mut self, start: Option<&WarmStart>) -> Result<Option<Choice>, Refuted> {
        self.block.discard_above(&mut self.region, self.cut)?;
        if let Some(choice) = self.bound_if_fit()? {
            return Ok(Some(choice));
        }
        self.region.complete();
        let (is_continuous, leads) = (!self.block.has_integers(), self.shares.is_linear_first);
        // Where the contractors lead, they often need no second node.
        if self.nodes == if leads { 1 } else { 2 } {
            self.convex = ConvexPolicy::new(&self.block);
        }
        if is_continuous {
            self.bound_if_convex()?;
        }
        if is_continuous && leads && self.nodes == 1 && !self.seems_settled() {
            // These settle many a problem in less time than its first linear programs take.
            self.contract()?;
            self.bound_second_order()?;
        }
        if leads && !self.seems_settled() {
            self.bound_linear(start)?;
        }
        if self.seems_settled() {
            let (x, impact) = (self.region.intervals(), vec![1.0; self.block.level()]);
            if let Some(split) = split::choose(&self.block, x, &impact, self.phase) {
                return Ok(Some(split.into()));
            }
        }
        if !is_continuous
            && let Some(choice) = self.bound_if_convex()?.or_else(|| self.choose_at_vertex())
        {
            return Ok(Some(choice));
        }
        self.narrow_envelopes()
    }

    /// The width of the level, which is what a bound has to gain.
    fn gap(&self) -> f64 {
        self.region.intervals()[self.block.level()].span()
    }

    /// Whether the first box is within the relative gap. Its cut was set before the value was known, and so allows
    /// only the absolute one. It then gets any split, and the tree discards the halves.
    fn seems_settled(&self) -> bool {
        let level = self.region.intervals()[self.block.level()];
        let is_first = self.nodes == 1 && self.best.is_some() && self.phase != Phase::Minimizers;
        is_first && level.span() < USABLE * self.relative_gap * level.mig()
    }

    pub(super) fn linear_work(&self) -> u64 {
        self.linear.as_ref().map_or(0, LinearPolicy::work)
    }

    /// Bounds the box as a sum of squares if it is one, and returns the split unless it needs the general
    /// methods too.
    fn bound_if_fit(&mut self) -> Result<Option<Choice>, Refuted> {
        let Some(fit) = &mut self.fit else { return Ok(None) };
        let known = (self.phase, self.cut, self.best.as_deref());
        let (found, split) =
            fit.visit(&mut self.region, known, &mut self.upper_bounding.feasibility);
        if let Ok(Some(_)) = split {
            // The cut stays, since a lower one has discarded nothing here and would only weaken the bound.
            self.best = found.map(Arc::new).or(self.best.take());
        } else {
            self.adopt(found);
        }
        Ok(split?.map(Choice::from))
    }

    /// Bounds the box by its convex relaxation if it has one. If that is well above the linear one, returns the
    /// split that leaves out a fractional minimiser.
    fn bound_if_convex(&mut self) -> Result<Option<Choice>, Refuted> {
        let Some(convex) = &mut self.convex else { return Ok(None) };
        if !convex.tries.backs_off() {
            return Ok(None);
        }
        let point = convex.contract(&mut self.region, self.cut, &mut self.upper_bounding);
        let level = self.block.level();
        let relaxed = self.upper_bounding.try_relaxed(self.cut);
        self.adopt(relaxed);
        let choice = point.and_then(|point| {
            self.block.discard_above(&mut self.region, self.cut)?;
            let bound = self.region.intervals()[level].lo();
            let rise =
                bound - self.vertex.as_ref().map_or(f64::NEG_INFINITY, |own| own.point[level]);
            let has_paid = rise > CONVEX_GAIN * self.gap().min(bound.abs());
            Ok(point.filter(|_| has_paid).and_then(|point| self.choose_fractional(&point)))
        });
        if !matches!(choice, Ok(None)) {
            self.convex.iter_mut().for_each(|convex| convex.tries.has_paid());
        }
        choice
    }

    pub(super) fn choose_fractional(&mut self, point: &[f64]) -> Option<Choice> {
        let choices = fractional(&self.block, self.region.intervals(), point);
        self.pseudocosts.choose(choices, self.gap(), &mut |_, _| None)
    }

    fn choose_at_vertex(&mut self) -> Option<Choice> {
        let (gap, (vertex, linear)) = (self.gap(), self.vertex.as_ref().zip(self.linear.as_mut())?);
        let choices = fractional(&self.block, self.region.intervals(), &vertex.point);
        self.pseudocosts.choose(choices, gap, &mut |variable, half| linear.rise(variable, half))
    }

    /// Bounds the box by its linear relaxation, and looks for points from there.
    fn bound_linear(&mut self, start: Option<&WarmStart>) -> Result<(), Refuted> {
        self.linear = self.linear.take().or_else(|| LinearPolicy::new(&self.block));
        let Some(linear) = &mut self.linear else { return Ok(()) };
        let (before, is_first) = (linear.work(), start.is_none() && linear.root().is_none());
        let (vertex, leads) =
            (linear.contract(&mut self.region, start), self.shares.is_linear_first);
        let work = (linear.work() - before) as f64;
        self.shares.follower.earn(if leads { CONTRACTORS * work } else { -work });
        self.shares.tightening.earn(TIGHTENING * work);
        self.vertex = vertex?;
        self.explore_vertex()?;
        // Now there may be a cut, from which all that follows gains.
        let strengthens = is_first && leads && self.vertex.is_some() && !self.seems_settled();
        if let Some(linear) = self.linear.as_mut().filter(|_| strengthens) {
            self.vertex = linear.strengthen(&mut self.region, self.convex.is_none())?;
            self.explore_vertex()?;
        }
        Ok(())
    }

    fn explore_vertex(&mut self) -> Result<(), Refuted> {
        let Some(vertex) = &self.vertex else { return Ok(()) };
        let found = self.upper_bounding.try_vertex(&vertex.point, self.cut);
        self.adopt(found);
        self.block.discard_above(&mut self.region, self.cut)?;
        self.explore();
        self.block.discard_above(&mut self.region, self.cut)
    }

    /// Goes on with a box that has no integer to branch on, so that any vertex is off the graph of some operation.
    /// Returns a split unless the contractors have had their turn, and should choose it.
    fn narrow_envelopes(&mut self) -> Result<Option<Choice>, Refuted> {
        let Self { linear: Some(linear), vertex: vertex @ Some(_), shares, region, .. } = self
        else {
            return self.contract().map(|()| None);
        };
        if let Some(own) = vertex.as_ref().filter(|_| shares.tightening.credit() > 0.0) {
            let before = linear.work();
            let outcome = linear.tighten_again(region, own);
            let price = if outcome.is_err() { TIGHTENING_THAT_REFUTES } else { 1.0 };
            shares.tightening.spend(price * (linear.work() - before) as f64);
            *vertex = outcome?;
        }
        let skipping = vertex.as_ref().filter(|_| shares.follower.credit() < 0.0);
        if let Some(split) = skipping.and_then(|own| linear.split(region.intervals(), own)) {
            return Ok(Some(split.into()));
        }
        let before = self.contractor.work();
        let outcome = self.contract();
        let work = self.contractor.work() - before + FOLLOWER_PASSES * self.block.network().cost;
        let price = if outcome.is_err() { CONTRACTION_THAT_REFUTES } else { 1.0 };
        self.shares.follower.spend(price * work as f64);
        outcome.map(|()| None)
    }

    /// Tries the linear relaxation on what the contractors have left of a box, if they lead and it has the credit.
    pub(super) fn follow_with_linear(&mut self, start: Option<&WarmStart>) -> Result<(), Refuted> {
        if self.shares.is_linear_first {
            return Ok(());
        }
        let (gap, usual) = (self.gap(), self.contractor.work() as f64 / self.nodes as f64);
        self.shares.follower.earn(LINEAR * usual);
        if self.shares.follower.credit() <= 0.0 {
            return Ok(());
        }
        self.shares.follower.spend((FOLLOWER_PASSES * self.block.network().cost) as f64);
        if self.linear.is_none() && self.phase != Phase::Minimizers {
            self.bound_domain();
        }
        let outcome = self.bound_linear(start);
        if outcome.is_err() || self.gap() < 0.5 * gap {
            self.shares.follower.earn(NODES_SAVED * usual);
        }
        outcome
    }

    /// Bounds the whole domain by the linear relaxation, again for as long as that halves the gap. Where it is
    /// exact, as for a convex problem with kinks, that spares all the open boxes.
    fn bound_domain(&mut self) {
        let mut whole = self.region.clone();
        whole.load(self.block.whole(), Consistency::Unknown);
        let (own, mut start) = (std::mem::replace(&mut self.region, whole), None);
        let bound = loop {
            let gap = self.gap();
            let outcome = self.block.discard_above(&mut self.region, self.cut);
            if outcome.and_then(|()| self.bound_linear(start.as_deref())).is_err() {
                break f64::INFINITY;
            }
            start = self.linear.as_ref().map(LinearPolicy::warm_start);
            if self.gap() >= 0.5 * gap || self.region.should_stop() {
                break self.region.intervals()[self.block.level()].lo();
            }
        };
        // What the cut has discarded is bounded only by that.
        (self.region, self.vertex, self.domain_bound) = (own, None, bound.min(self.cut));
    }
}
