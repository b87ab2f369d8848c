//! Decides which boxes go to the sieve, and for how long.
//!
//! The sieve is far quicker for each box, but shaving or a root count may spare most of the boxes.
//! So the other contractors keep the top of the tree, and the sieve gets the subtrees that it can
//! finish soon. The work of an abandoned attempt is wasted, and is held to a share of all work.

use super::payoff::size_of;
use crate::schedule::Subtree;
use crate::tuning::contraction::sieve::{
    ALLOWANCE_SHARE, EXTENSION, FEWEST_ROUNDS, FIRST_CREDIT, LIMIT_ADVANCE, LIMIT_DRIFT,
    LIMIT_RETREAT, MANY_WIDE_SIDES, MOST_WORK, ROUNDS_PER_BOX, SPARE_BELOW, WASTE_SHARE,
};
use icp_core::algebra::Recast;
use icp_core::budget::Budget;
use icp_core::region::{Refuted, Region};
use icp_core::sieve::{Gauge, Halt, Sieve, SieveLimits, Sifted};
use icp_program::Instance;
use std::sync::Arc;

/// Whether so many sides span orders of magnitude that the other contractors should run first. The
/// sieve must split each such side several times, where shaving may remove whole magnitudes with no
/// split. And a sieve that keeps making progress would never let them run.
pub(super) fn spans_magnitudes(gauges: &[Gauge], region: &Region) -> bool {
    let sides = gauges.iter().zip(region.intervals());
    sides.filter(|&(gauge, &x)| gauge.spans_magnitudes(x)).count() >= MANY_WIDE_SIDES
}

/// The sieve's search of one box.
pub(super) struct Attempt {
    sifted: Sifted,
    /// The logarithm of the box's volume.
    volume: f64,
    /// The work that it may do before it must show progress.
    allowance: f64,
}

#[derive(Clone)]
pub(super) struct SievePolicy {
    /// The reformulated system, on which the sieve runs once there is one.
    recast: Option<Arc<Recast>>,
    /// The sieve, which is made when first wanted. It is `Some(None)` if the system does not suit
    /// it.
    sieve: Option<Option<Arc<Sieve>>>,
    /// The largest box that is tried, as the logarithm of its volume.
    volume_limit: f64,
    /// The work that may yet be wasted.
    waste: Budget,
    /// The work of the whole search when it was last credited.
    credited: u64,
    pub(super) work: u64,
    /// Whether the system has tolerances.
    has_slack: bool,
}

impl SievePolicy {
    pub(super) fn new(instance: &Instance) -> Self {
        Self {
            recast: None,
            sieve: None,
            volume_limit: f64::MAX,
            waste: Budget::new(FIRST_CREDIT * instance.backend.slowness() as f64, f64::INFINITY),
            credited: 0,
            work: 0,
            has_slack: instance.network.is_tolerant(),
        }
    }

    pub(super) fn adopt(&mut self, recast: Arc<Recast>) {
        self.recast = Some(recast);
        self.sieve = None;
    }

    /// Adds credit for the `work` of the whole search so far.
    pub(super) fn earn(&mut self, work: u64) {
        self.waste.earn(WASTE_SHARE * (work - std::mem::replace(&mut self.credited, work)) as f64);
    }

    /// Starts an attempt, unless the box is not worth one.
    pub(super) fn begin(&mut self, region: &Region, gauges: &[Gauge]) -> Option<Attempt> {
        // The size is the mean logarithm of the widths.
        let (x, volume) = (region.intervals(), size_of(region) * gauges.len() as f64);
        if volume > self.volume_limit {
            self.volume_limit += LIMIT_DRIFT;
            return None;
        }
        let most = MOST_WORK * region.instance().backend.slowness() as f64;
        let allowance = (ALLOWANCE_SHARE * self.waste.credit()).min(most / EXTENSION);
        let affords = |cost: u64| allowance as u64 >= FEWEST_ROUNDS * cost;
        // The last test needs a sieve, which takes as long to make as some rounds.
        let is_worth = Gauge::is_wide(gauges, x)
            && affords(Sieve::least_cost(region.instance()))
            && affords(self.sieve(region)?.cost);
        is_worth.then(|| Attempt { sifted: Sifted::start(x), volume, allowance })
    }

    fn sieve(&mut self, region: &Region) -> Option<Arc<Sieve>> {
        let make = || Sieve::of(region.instance(), self.recast.clone()).map(Arc::new);
        self.sieve.get_or_insert_with(make).clone()
    }

    /// Continues an attempt for about this much `work` at most.
    pub(super) fn advance(
        &mut self,
        attempt: &mut Attempt,
        region: &Region,
        subtree: &mut Subtree,
        work: u64,
    ) -> Halt {
        let Some(sieve) = self.sieve(region) else {
            // The reformulated system may not suit the sieve.
            return Halt::OutOfTime;
        };
        let before = attempt.sifted.work;
        let limits = SieveLimits {
            gauges: &subtree.gauges,
            resolution: region.resolution,
            work: [attempt.allowance as u64, (EXTENSION * attempt.allowance) as u64],
            pause: before.saturating_add(work.max(FEWEST_ROUNDS * sieve.cost)),
            alarm: &region.alarm,
        };
        let halt = sieve.sift(region, &limits, &mut attempt.sifted);
        self.work += attempt.sifted.work - before;
        subtree.work += attempt.sifted.work - before;
        halt
    }

    /// Adapts the limit on volume to an attempt's outcome, and returns whether it found the box's
    /// leaves.
    pub(super) fn end(
        &mut self,
        attempt: Attempt,
        halt: Halt,
        subtree: &mut Subtree,
    ) -> Result<bool, Refuted> {
        let Attempt { sifted, volume, allowance } = attempt;
        let is_kept = match halt {
            Halt::Finished => true,
            // Many leaves of an outer form are no sign of a singularity: each group leaves some.
            Halt::Singular => self.has_slack,
            Halt::Paused | Halt::OutOfTime => {
                sifted.work > allowance as u64
                    && sifted.rounds >= ROUNDS_PER_BOX * sifted.open_boxes() as u64
            }
        };
        if !is_kept {
            // `earn` will count this work too, so that credit is taken back in advance.
            self.waste.spend((1.0 + WASTE_SHARE) * sifted.work as f64);
            self.volume_limit = volume - LIMIT_RETREAT;
            return Ok(false);
        }
        let spare = (SPARE_BELOW * allowance) as u64 / sifted.work.max(1);
        self.volume_limit =
            self.volume_limit.max(volume + LIMIT_ADVANCE * f64::from(spare.max(1).ilog2()));
        subtree.unfinished = sifted.open_boxes();
        subtree.leaves = sifted.into_boxes()?;
        Ok(true)
    }
}
