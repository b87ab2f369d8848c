//! Ends a propagation that creeps. An exact fixed point can be 2⁵² steps away.

use super::Region;

/// A propagation has stalled if no variable loses a tenth of its width in this many applications
/// of each operator. That leaves room to settle the last bit of a bound at one bit a round.
const PATIENCE: usize = 128;

/// Applications between looks at the clock.
const CLOCK_PERIOD: usize = 64;

#[derive(Clone, Default)]
pub(super) struct Stall {
    applications: usize,
    period: usize,
    widths: Vec<f64>,
    stopped: bool,
}

impl Stall {
    pub(super) fn start(&mut self, region: &Region) {
        self.period = PATIENCE * region.instance.network.dependencies.operators().max(1);
        (self.applications, self.stopped) = (0, false);
        self.widths.clear();
        self.widths.extend(region.intervals().iter().map(|x| x.span()));
    }

    /// Counts one application, and says whether to give up. Giving up loses no solution.
    #[inline]
    pub(super) fn tick(&mut self, region: &Region) -> bool {
        self.applications += 1;
        self.stopped |= self.applications.is_multiple_of(CLOCK_PERIOD) && region.should_stop();
        if self.applications == self.period && !self.stopped {
            let gained = region
                .intervals()
                .iter()
                .zip(&self.widths)
                .any(|(x, width)| x.span() < 0.9 * width);
            self.start(region);
            self.stopped = !gained;
        }
        self.stopped
    }

    pub(super) fn has_stopped(&self) -> bool {
        self.stopped
    }
}
