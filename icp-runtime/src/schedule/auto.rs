//! The default propagation, which runs each contractor for as long as it gains enough for its work.

use super::payoff::size_of;
use super::sieve_policy::{SievePolicy, spans_magnitudes};
use super::stages::Stages;
use crate::schedule::{Schedule, Subtree};
use crate::tuning::contraction::auto::{
    BOXES_BEFORE_ELIMINATION, PASSES_PER_SPLIT, REFORMULATE_AFTER_PASSES, REFORMULATE_AFTER_WORK,
};
use crate::tuning::contraction::forms::HC4_PASSES;
use icp_core::algebra::Recast;
use icp_core::contract::{ForwardBackward, PolyhedralBound, RootFilter, RootsInBox, Shared};
use icp_core::linear::eliminate_exactly;
use icp_core::region::{Refuted, Region};
use icp_core::sieve::Halt;
use icp_interval::{IntervalExt, vast_sides};
use icp_program::Instance;
use std::sync::{Arc, OnceLock};

/// HC4, and then the sieve or the other contractors in the order of their recent gains.
#[derive(Clone)]
pub(crate) struct Auto {
    instance: Arc<Instance>,
    /// HC4 on the system as the user wrote it, with which each box begins.
    propagation: ForwardBackward,
    /// The costly contractors. They are made when first needed, since the sieve alone ends many
    /// searches.
    stages: Option<Box<Stages>>,
    /// The reformulated system, which all threads share.
    recast: Arc<OnceLock<Option<Arc<Recast>>>>,
    /// The work at which to reformulate the system, or `None` once that has been tried.
    recast_due: Option<u64>,
    root_filter: RootFilter,
    polyhedral: PolyhedralBound,
    sieve: SievePolicy,
    boxes: u64,
    /// The outcome of exact elimination, or `None` until that has run.
    contradiction: Option<Result<(), Refuted>>,
}

/// Whether some side is wider than the resolution, so that more contraction is worth anything.
fn is_coarse(region: &Region) -> bool {
    region.intervals().iter().any(|x| x.span() > region.resolution)
}

impl Auto {
    pub(crate) fn of(instance: &Arc<Instance>) -> Self {
        Self::sharing(instance, &Shared::default())
    }

    /// Makes one of several schedules that share a reformulation and a root count.
    pub(crate) fn sharing(instance: &Arc<Instance>, shared: &Shared) -> Self {
        let recast_due = REFORMULATE_AFTER_PASSES * instance.network.cost + REFORMULATE_AFTER_WORK;
        Self {
            instance: Arc::clone(instance),
            propagation: ForwardBackward::of(instance),
            stages: None,
            recast: Arc::clone(&shared.recast),
            recast_due: Some(recast_due),
            root_filter: RootFilter::new(instance, Arc::clone(&shared.root_count)),
            polyhedral: PolyhedralBound::default(),
            sieve: SievePolicy::new(instance),
            boxes: 0,
            contradiction: None,
        }
    }

    /// Tells it that the boxes from now on are cut by a new bound.
    pub(crate) fn renew(&mut self) {
        self.polyhedral.renew();
    }

    fn stages(&mut self) -> &mut Stages {
        self.stages.get_or_insert_with(|| Stages::of(&self.instance))
    }

    pub(crate) fn work(&self) -> u64 {
        let first = self.instance.backend.slowness() * self.propagation.work();
        let stages = self.stages.as_deref().map_or(0, Stages::work);
        first
            + stages
            + self.sieve.work
            + self.boxes * PASSES_PER_SPLIT * self.instance.network.cost
    }

    fn recast_if_due(&mut self, region: &Region) {
        if self.recast_due.is_none_or(|due| self.work() < due) {
            return;
        }
        self.recast_due = None;
        let recast = || Recast::of(&self.instance, &region.alarm).map(Arc::new);
        if let Some(recast) = self.recast.get_or_init(recast).clone() {
            self.stages().adopt(&recast);
            self.sieve.adopt(recast);
        }
    }

    fn look_for_contradiction(&mut self, region: &Region) -> Result<(), Refuted> {
        self.boxes += 1;
        if self.boxes == BOXES_BEFORE_ELIMINATION
            || (self.boxes == 1 && vast_sides(region.intervals()) > 0)
        {
            let find = || eliminate_exactly(&self.instance.network, &|| region.should_stop());
            self.contradiction.get_or_insert_with(find);
        }
        self.contradiction.unwrap_or(Ok(()))
    }

    /// Offers the box to the sieve, and returns whether it needs no more contraction. The sieve is
    /// interrupted when a reformulation or a root count is due, since either may spare most of its
    /// work.
    fn sift(
        &mut self,
        region: &mut Region,
        subtree: Option<&mut Subtree>,
    ) -> Result<bool, Refuted> {
        self.sieve.earn(self.work());
        let Some(subtree) = subtree else { return Ok(false) };
        let Some(mut attempt) = self.sieve.begin(region, &subtree.gauges) else { return Ok(false) };
        loop {
            let work = self.work_until_due();
            let halt = self.sieve.advance(&mut attempt, region, subtree, work);
            if halt != Halt::Paused {
                return self.sieve.end(attempt, halt, subtree);
            }
            if self.root_filter.contract(region, self.work())? != RootsInBox::Unknown {
                return Ok(true);
            }
            self.recast_if_due(region);
        }
    }

    fn work_until_due(&self) -> u64 {
        let due = [self.recast_due, self.root_filter.due].into_iter().flatten().min();
        due.map_or(u64::MAX, |due| due.saturating_sub(self.work()))
    }
}

impl Schedule for Auto {
    fn contract(&mut self, region: &mut Region) -> Result<(), Refuted> {
        self.explore(region, None)
    }

    fn explore(
        &mut self,
        region: &mut Region,
        mut subtree: Option<&mut Subtree>,
    ) -> Result<(), Refuted> {
        let start = self.work();
        self.look_for_contradiction(region)?;
        // A box that needs no more contraction is no reason to start a count.
        let count = self.root_filter.contract(region, if is_coarse(region) { start } else { 0 })?;
        let before = size_of(region);
        let mut at_rest = self.propagation.propagate(region, HC4_PASSES)?;
        if self.polyhedral.contract(region)? {
            at_rest = self.propagation.propagate(region, HC4_PASSES)?;
        }
        // Only a split can part several roots.
        if count == RootsInBox::Several || !is_coarse(region) {
            return Ok(());
        }
        let so_far = (before - size_of(region), self.work() - start);
        self.recast_if_due(region);
        let is_wide = |subtree: &Subtree| spans_magnitudes(&subtree.gauges, region);
        let shaves_first = self.stages.is_none() && subtree.as_deref().is_some_and(is_wide);
        if shaves_first || !self.sift(region, subtree.as_deref_mut())? {
            self.stages().begin(region, at_rest, so_far);
            while self.stages().advance(region)? && is_coarse(region) {
                self.recast_if_due(region);
            }
            self.sift(region, subtree)?;
        }
        Ok(())
    }
}
