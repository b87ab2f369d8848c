//! The default propagation: every contractor, each for as long as it pays.

use super::form::Form;
use super::sifting::{Sifting, is_loose};
use super::stages::{Stages, is_coarse, size_of};
use crate::algebra::Recast;
use crate::census::Census;
use crate::contractor::classic::{Count, Counted, Fence};
use crate::contractor::region::constructor;
use crate::contractor::{Contractor, Infeasible, Region};
use crate::linear::is_contradictory;
use crate::model::Instance;
use icp_interval::vast_sides;
use std::sync::{Arc, OnceLock};

/// The boxes after which a search is long enough to repay a look for an exact contradiction.
const MANY_BOXES: u64 = 1000;

/// The search spends about this many passes over the system on each node, to choose its split.
const SPLITTING: u64 = 4;

/// A search is long enough to repay recasting after this many passes over the system, and this
/// much work besides.
const RECAST_AFTER: (u64, u64) = (200, 100_000);

/// What the threads of one search work out once for all of them.
#[derive(Default)]
pub(crate) struct Shared {
    census: Arc<Census>,
    recast: Arc<OnceLock<Option<Arc<Recast>>>>,
}

/// What [`Propagation::Auto`](crate::Propagation::Auto) runs at each node: forward-backward
/// propagation, and then Newton, linear relaxation, shaving and box consistency in the order of
/// their recent gains. A long search also gets better forms of the constraints, and a count of
/// their complex roots. In the search of a small system, it finishes whole subtrees in vector lanes.
#[derive(Clone)]
pub struct Auto {
    instance: Arc<Instance>,
    written: Form,
    /// Made when first needed, since the sieve alone ends many searches.
    stages: Option<Box<Stages>>,
    recast: Arc<OnceLock<Option<Arc<Recast>>>>,
    has_tried_recasting: bool,
    counted: Counted,
    fence: Fence,
    sifting: Sifting,
    boxes: u64,
    /// `None` until it has been looked for.
    contradictory: Option<bool>,
}

constructor!(Auto);

impl Auto {
    pub(crate) fn of(instance: &Arc<Instance>) -> Self {
        Self::sharing(instance, &Shared::default())
    }

    /// One of several that work on the same search.
    pub(crate) fn sharing(instance: &Arc<Instance>, shared: &Shared) -> Self {
        Self {
            instance: Arc::clone(instance),
            written: Form::of(instance),
            stages: None,
            recast: Arc::clone(&shared.recast),
            has_tried_recasting: false,
            counted: Counted::new(instance, Arc::clone(&shared.census)),
            fence: Fence::default(),
            sifting: Sifting::new(instance.backend),
            boxes: 0,
            contradictory: None,
        }
    }

    fn stages(&mut self) -> (&mut Stages, &mut Form) {
        let stages =
            self.stages.get_or_insert_with(|| Stages::of(&self.instance, &mut self.written));
        (stages, &mut self.written)
    }

    fn work(&self) -> u64 {
        let contractors = match &self.stages {
            Some(stages) => stages.work(&self.written),
            None => self.written.work(),
        };
        contractors + self.sifting.work + self.boxes * SPLITTING * self.instance.network.cost
    }

    fn recast_if_due(&mut self, region: &Region) {
        let due = RECAST_AFTER.0 * self.instance.network.cost + RECAST_AFTER.1;
        if self.has_tried_recasting || self.work() < due {
            return;
        }
        self.has_tried_recasting = true;
        let recast = || Recast::of(&self.instance, &region.alarm).map(Arc::new);
        if let Some(recast) = self.recast.get_or_init(recast).clone() {
            let (stages, written) = self.stages();
            stages.adopt(&recast, written);
            self.sifting.adopt(recast);
        }
    }

    fn is_contradictory(&mut self, region: &Region) -> bool {
        self.boxes += 1;
        if self.boxes == MANY_BOXES || (self.boxes == 1 && vast_sides(region.intervals()) > 0) {
            let find = || is_contradictory(&self.instance.network, &|| region.should_stop());
            self.contradictory.get_or_insert_with(find);
        }
        self.contradictory == Some(true)
    }

    /// Returns whether the sieve has found the region's leaves.
    fn sift(&mut self, region: &mut Region, size: f64) -> Result<bool, Infeasible> {
        let work = self.work();
        self.sifting.sift(region, size, work)
    }

    /// Runs the stages that pay on a box of this `size`, and returns its new size. Its node has had
    /// the gain and the work in `so_far`.
    fn intensify(
        &mut self,
        region: &mut Region,
        size: f64,
        so_far: (f64, u64),
    ) -> Result<f64, Infeasible> {
        let (stages, written) = self.stages();
        let mut progress = stages.begin(written, region, size, so_far);
        loop {
            let (stages, written) = self.stages();
            if !stages.advance(written, region, &mut progress)? || !is_coarse(region) {
                return Ok(progress.size);
            }
            self.recast_if_due(region);
        }
    }
}

impl Contractor for Auto {
    fn contract(&mut self, region: &mut Region) -> Result<(), Infeasible> {
        region.check_owner(&self.instance);
        let start = self.work();
        if self.is_contradictory(region) {
            return Err(Infeasible);
        }
        // A box that needs no more contraction is no reason to start a count.
        let count = self.counted.contract(region, if is_coarse(region) { start } else { 0 })?;
        let before = size_of(region);
        self.written.propagate(region)?;
        if self.fence.contract(region)? {
            self.written.propagate(region)?;
        }
        // Only a split can part several roots.
        if count == Count::Several || !is_coarse(region) {
            return Ok(());
        }
        let (size, work) = (size_of(region), self.work() - start);
        self.recast_if_due(region);
        if (self.stages.is_none() && is_loose(region)) || !self.sift(region, size)? {
            let size = self.intensify(region, size, (before - size, work))?;
            self.sift(region, size)?;
        }
        Ok(())
    }
}
