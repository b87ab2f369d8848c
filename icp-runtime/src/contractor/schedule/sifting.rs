//! When to hand a box to the sieve, and for how long.
//!
//! The sieve is far quicker for each box, but shaving or a count of roots may spare most of the
//! boxes. So the other contractors keep the top of the tree, and the sieve gets the subtrees that it
//! can finish soon. What it gives up on is wasted, and that is held to a share of all the work.

use crate::algebra::Recast;
use crate::contractor::{Infeasible, Region};
use crate::sieve::{Gauge, Sieve, Sifted, Terms};
use icp_interval::Backend;
use std::sync::Arc;

/// The work that may be wasted before any has been earned. This and `MOST_WORK` are for the widest
/// lanes. Slower ones get more, since a search takes as many rounds on them.
const FIRST_CREDIT: f64 = 60_000.0;

/// The share of the other work, and of the sieve's own where it finishes, that it may waste.
const WASTE: f64 = 0.5;

/// The share of the credit that one attempt may spend before it must show headway.
const STAKE: f64 = 0.4;

/// An attempt with fewer rounds would hardly fill the lanes.
const FEWEST_ROUNDS: u64 = 16;

/// An attempt that makes headway may take this many times its stake.
const EXTENSION: f64 = 24.0;

/// What an unfinished attempt leaves open is kept if it took this many rounds for each such box.
const ROUNDS_PER_BOX: u64 = 4;

/// The most work of one attempt, which takes some milliseconds. Nodes that are longer would keep
/// threads and observers waiting.
const MOST_WORK: f64 = 2e6;

/// The bar moves by these bits of volume: up for each box that is over it, down after a failure, and
/// up for each factor of two by which a success stayed within `COMFORTABLE` times its stake.
const DRIFT: f64 = 0.25;
const RETREAT: f64 = 4.0;
const ADVANCE: f64 = 2.0;
const COMFORTABLE: f64 = 4.0;

/// A box with this many sides that span magnitudes takes the sieve hundreds of splits.
const MANY_LOOSE_SIDES: usize = 5;

/// Whether the other contractors should have their first try before the sieve. It must split each
/// loose side several times, where shaving may take off whole magnitudes with no split. And a sieve
/// that makes headway would never give them a turn.
pub(super) fn is_loose(region: &Region) -> bool {
    let sides = region.gauges.as_deref().unwrap_or_default().iter().zip(region.intervals());
    sides.filter(|&(gauge, &x)| gauge.spans_magnitudes(x)).count() >= MANY_LOOSE_SIDES
}

#[derive(Clone)]
pub(super) struct Sifting {
    /// The sieve runs on the better forms, once there are some.
    recast: Option<Arc<Recast>>,
    /// `None` until it is first wanted.
    sieve: Option<Option<Arc<Sieve>>>,
    /// The largest box that is tried, as the logarithm of its volume.
    bar: f64,
    /// The work that may yet be wasted.
    credit: f64,
    /// The work of the whole search when it was last credited.
    credited: u64,
    pub(super) work: u64,
}

impl Sifting {
    pub(super) fn new(backend: Backend) -> Self {
        Self {
            recast: None,
            sieve: None,
            bar: f64::MAX,
            credit: FIRST_CREDIT * backend.slowness() as f64,
            credited: 0,
            work: 0,
        }
    }

    pub(super) fn adopt(&mut self, recast: Arc<Recast>) {
        self.recast = Some(recast);
        self.sieve = None;
    }

    /// Takes the box's mean logarithm of width, and the work of the whole search. Returns whether it
    /// has found the region's leaves.
    pub(super) fn sift(
        &mut self,
        region: &mut Region,
        size: f64,
        work: u64,
    ) -> Result<bool, Infeasible> {
        self.credit += WASTE * (work - std::mem::replace(&mut self.credited, work)) as f64;
        let Some(gauges) = region.gauges.as_deref() else { return Ok(false) };
        let volume = size * gauges.len() as f64;
        if volume > self.bar {
            self.bar += DRIFT;
            return Ok(false);
        }
        let most = MOST_WORK * region.instance.backend.slowness() as f64;
        let stake = (STAKE * self.credit).min(most / EXTENSION);
        let Some((sifted, cost)) = self.attempt(region, gauges, stake) else { return Ok(false) };
        let Sifted { rounds, leaves, mut open, is_singular } = sifted;
        self.work += rounds * cost;
        region.sifting += rounds * cost;
        let spent = (rounds * cost) as f64;
        let got_far = spent > stake && rounds >= ROUNDS_PER_BOX * open.len() as u64;
        if is_singular || !(open.is_empty() || got_far) {
            // It will be credited as work too.
            self.credit -= (1.0 + WASTE) * spent;
            self.bar = volume - RETREAT;
            return Ok(false);
        }
        let spare = (COMFORTABLE * stake) as u64 / (rounds * cost).max(1);
        self.bar = self.bar.max(volume + ADVANCE * f64::from(spare.max(1).ilog2()));
        open.extend(leaves);
        region.cover_with(open).map(|()| true)
    }

    /// Returns the work of one round too.
    fn attempt(&mut self, region: &Region, gauges: &[Gauge], stake: f64) -> Option<(Sifted, u64)> {
        // The last test needs no sieve, which takes as long to make as some rounds.
        let least_cost = Sieve::least_cost(&region.instance);
        if !Gauge::is_wide(gauges, region.intervals())
            || (stake as u64) < FEWEST_ROUNDS * least_cost
        {
            return None;
        }
        let instance = self.recast.as_ref().map_or(&region.instance, |recast| &recast.instance);
        let sieve = self.sieve.get_or_insert_with(|| Sieve::of(instance).map(Arc::new)).as_ref()?;
        let sure = Some(stake as u64 / sieve.cost).filter(|&rounds| rounds >= FEWEST_ROUNDS)?;
        let rounds = [sure, (EXTENSION * sure as f64) as u64];
        let terms = Terms { gauges, resolution: region.resolution, rounds, alarm: &region.alarm };
        let recast = self.recast.as_ref().map(|recast| recast.cells_on(&region.cells));
        Some((sieve.sift(recast.as_ref().unwrap_or(&region.cells), &terms), sieve.cost))
    }
}
