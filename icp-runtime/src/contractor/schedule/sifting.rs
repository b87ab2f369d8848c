//! When to hand a box to the sieve, and for how long.
//!
//! The sieve is far quicker for each box, but shaving or a count of roots may spare most of the
//! boxes. So the other contractors keep the top of the tree, and the sieve gets the subtrees that it
//! can finish soon. What it gives up on is wasted, and that is held to a share of all the work.

use crate::algebra::Recast;
use crate::contractor::{Infeasible, Region};
use crate::model::Instance;
use crate::sieve::{Gauge, Sieve, Sifted, Terms};
use std::sync::Arc;

/// The work that may be wasted before any has been earned.
const FIRST_CREDIT: f64 = 60_000.0;

/// The share of the other work, and of the sieve's own where it finishes, that it may waste.
const WASTE: f64 = 0.5;

/// The share of the credit that one attempt may spend before it must show headway.
const STAKE: f64 = 0.4;

/// An attempt with fewer rounds would hardly fill the lanes.
const FEWEST_ROUNDS: f64 = 16.0;

/// An attempt that makes headway may take this many times its stake.
const EXTENSION: f64 = 24.0;

/// What an unfinished attempt leaves open is kept if it took this many rounds for each such box.
const ROUNDS_PER_BOX: f64 = 4.0;

/// The most work of one attempt, which takes some milliseconds. Nodes that are longer would keep
/// threads and observers waiting.
const MOST_WORK: f64 = 2e6;

/// The bar moves by these bits of volume: up for each box that is over it, down after a failure, and
/// up for each factor of two by which a success stayed within `COMFORTABLE` times its stake.
const DRIFT: f64 = 0.25;
const RETREAT: f64 = 4.0;
const ADVANCE: f64 = 2.0;
const COMFORTABLE: f64 = 4.0;

#[derive(Clone)]
enum Made {
    NotYet,
    Unsuited,
    Sieve(Arc<Sieve>, Option<Arc<Recast>>),
}

#[derive(Clone)]
pub(super) struct Sifting {
    made: Made,
    /// The largest box that is tried, as the logarithm of its volume.
    bar: f64,
    credit: f64,
    /// The work of the whole search when it was last credited.
    credited: u64,
    pub(super) work: u64,
}

impl Sifting {
    pub(super) fn new() -> Self {
        Self { made: Made::NotYet, bar: f64::MAX, credit: FIRST_CREDIT, credited: 0, work: 0 }
    }

    /// Moves to the better forms, once there are some.
    pub(super) fn adopt(&mut self, recast: &Arc<Recast>) {
        self.made = Made::of(&recast.instance, Some(recast));
    }

    /// Takes the box's mean logarithm of width, and the work of the whole search. Returns whether it
    /// has found the region's leaves.
    pub(super) fn sift(
        &mut self,
        region: &mut Region,
        size: f64,
        work: u64,
    ) -> Result<bool, Infeasible> {
        let Some(gauges) = region.gauges.clone() else { return Ok(false) };
        self.credit += WASTE * (work - self.credited) as f64;
        self.credited = work;
        let volume = size * gauges.len() as f64;
        if volume > self.bar {
            self.bar += DRIFT;
            return Ok(false);
        }
        if !Gauge::is_wide(&gauges, region.intervals()) {
            return Ok(false);
        }
        if let Made::NotYet = self.made {
            self.made = Made::of(&region.instance, None);
        }
        let Made::Sieve(sieve, recast) = &self.made else { return Ok(false) };
        let stake = (STAKE * self.credit).min(MOST_WORK / EXTENSION) / sieve.cost as f64;
        if stake < FEWEST_ROUNDS {
            return Ok(false);
        }
        let rounds = [stake as u64, (EXTENSION * stake) as u64];
        let terms =
            Terms { gauges: &gauges, resolution: region.resolution, rounds, alarm: &region.alarm };
        let sifted = match recast {
            Some(recast) => sieve.sift(&recast.cells_on(&region.cells), &terms),
            None => sieve.sift(&region.cells, &terms),
        };
        let spent = sifted.rounds * sieve.cost;
        self.work += spent;
        let Sifted { rounds, leaves, mut open, is_singular } = sifted;
        let got_far = rounds as f64 > stake.max(ROUNDS_PER_BOX * open.len() as f64);
        if is_singular || !(open.is_empty() || got_far) {
            self.credit -= (1.0 + WASTE) * spent as f64;
            self.bar = volume - RETREAT;
            return Ok(false);
        }
        let spare = COMFORTABLE * stake / rounds.max(1) as f64;
        self.bar = self.bar.max(volume + ADVANCE * spare.log2().max(0.0));
        open.extend(leaves);
        region.cover_with(open).map(|()| true)
    }
}

impl Made {
    fn of(instance: &Instance, recast: Option<&Arc<Recast>>) -> Self {
        Sieve::of(instance)
            .map_or(Self::Unsuited, |sieve| Self::Sieve(Arc::new(sieve), recast.cloned()))
    }
}
