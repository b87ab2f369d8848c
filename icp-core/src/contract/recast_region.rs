//! Contracts a box through the better forms of its system.

use crate::alarm::Alarm;
use crate::algebra::Recast;
use crate::region::{Consistency, Refuted, Region, Stamp};
use std::sync::Arc;

/// The box at hand as a region of the recast system, with that system's own cells.
#[derive(Clone)]
pub struct RecastRegion {
    recast: Arc<Recast>,
    region: Region,
    /// The box that those cells belong to.
    loaded: Option<Stamp>,
}

impl RecastRegion {
    pub fn new(recast: Arc<Recast>) -> Self {
        Self { region: Region::new(&recast.instance, 0.0, &Alarm::default()), recast, loaded: None }
    }

    /// Makes the next step start from the cells of the written form again.
    pub fn forget(&mut self) {
        self.loaded = None;
    }

    /// Runs a step on the recast system. The two have the same solutions, so each may narrow the
    /// variables of the other.
    pub fn run(
        &mut self,
        written: &mut Region,
        step: &mut dyn FnMut(&mut Region) -> Result<(), Refuted>,
    ) -> Result<(), Refuted> {
        if self.loaded.replace(written.stamp) == Some(written.stamp) {
            self.region.narrow_all(written.intervals())?;
        } else {
            self.region.load(self.recast.cells_on(&written.cells), Consistency::Unknown);
            self.region.resolution = written.resolution;
            self.region.alarm.clone_from(&written.alarm);
        }
        step(&mut self.region)?;
        written.narrow_all(self.region.intervals())
    }
}
