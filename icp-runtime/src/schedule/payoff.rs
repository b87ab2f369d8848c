//! The adaptive choice among contractors, by what each has recently gained for its work.
//!
//! Gain is in bits of width, averaged over the variables. Work is a count of operations and never a
//! time, so one thread always makes the same choices.

use crate::tuning::contraction::payoff::{
    BACKOFF, LEAST_BACKOFF, MOST_GAIN, OVERALL_DECAY, PAYING_SHARE, PRIOR_GAIN, REFUTATION_GAIN,
    SAVED_TRIALS, SIZE_CLASSES, STAGE_DECAY, TRIAL_SHARE,
};
use icp_core::budget::Budget;
use icp_core::region::Region;
use icp_interval::{Interval, IntervalExt};

/// The mean base-2 logarithm of the widths, to within a tenth. Those below the resolution are equal.
pub(super) fn size_of(region: &Region) -> f64 {
    let (x, resolution) = (region.intervals(), region.resolution);
    // A float's bits, read as an integer, are a piecewise-linear logarithm.
    let bits = |x: &Interval| x.span().max(resolution).max(1e-300).to_bits() as f64;
    x.iter().map(|x| bits(x) / (1_u64 << 52) as f64 - 1023.0).sum::<f64>() / x.len().max(1) as f64
}

/// The class of a box's size. There is one for each bit of width near 1, and one for every four
/// bits beyond.
fn size_class(log_width: f64) -> usize {
    let bits = log_width.abs();
    let class = if bits < 6.0 { bits } else { 4.5 + bits / 4.0 }.copysign(log_width);
    ((class + SIZE_CLASSES as f64 / 2.0) as usize).min(SIZE_CLASSES - 1)
}

/// Sums of gain and of work, in which older runs count exponentially less.
#[derive(Clone, Copy, Default)]
struct GainRate {
    gain: f64,
    work: f64,
}

impl GainRate {
    fn add(&mut self, gain: f64, work: f64, memory: f64) {
        *self = Self { gain: memory * self.gain + gain, work: memory * self.work + work };
    }

    fn rate(self) -> Option<f64> {
        (self.work > 0.0).then(|| self.gain / self.work)
    }
}

/// What is known of one contractor.
#[derive(Clone, Copy)]
struct StageStats {
    by_size: [GainRate; SIZE_CLASSES],
    /// Its last run, or a guess at its first.
    latest: GainRate,
    tried: bool,
    /// The work that it may spend on trials while its rate is too low.
    trials: Budget,
    /// The part of `TRIAL_SHARE` that it gets, which falls while its trials fail.
    backoff: f64,
}

/// The statistics of some contractors, which are numbered as they are registered.
#[derive(Clone, Default)]
pub(super) struct Payoff {
    stages: Vec<StageStats>,
    /// The rate of the whole search, with all its contractors and splits.
    overall: GainRate,
}

impl Payoff {
    /// Lets a contractor be chosen, given a guess at its work.
    pub(super) fn register(&mut self, cost: u64) {
        self.stages.push(StageStats {
            by_size: [GainRate::default(); SIZE_CLASSES],
            latest: GainRate { gain: REFUTATION_GAIN, work: cost.max(1) as f64 },
            tried: false,
            trials: Budget::new(0.0, f64::INFINITY),
            backoff: 1.0,
        });
    }

    /// The rate of gain that a contractor must reach to run without a trial.
    fn paying_rate(&self) -> f64 {
        PAYING_SHARE * self.overall.rate().unwrap_or(0.0)
    }

    /// Counts work that belongs to no one contractor.
    pub(super) fn record_common(&mut self, gain: f64, work: u64) {
        self.overall.add(gain.min(MOST_GAIN), work as f64, OVERALL_DECAY);
        let trials = TRIAL_SHARE * work as f64;
        self.stages.iter_mut().for_each(|stats| stats.trials.earn(trials * stats.backoff));
    }

    /// Records one run of a contractor on a box of this size. `gain` is `None` for a refutation.
    pub(super) fn record(&mut self, stage: usize, log_width: f64, gain: Option<f64>, work: u64) {
        let (asked, stats) = (self.paying_rate(), &mut self.stages[stage]);
        let gain = gain.map_or(REFUTATION_GAIN, |gain| gain.min(MOST_GAIN));
        (stats.latest, stats.tried) = (GainRate { gain, work: work.max(1) as f64 }, true);
        let paid = gain >= asked * stats.latest.work;
        stats.backoff = if paid { 1.0 } else { (stats.backoff * BACKOFF).max(LEAST_BACKOFF) };
        stats.by_size[size_class(log_width)].add(gain, stats.latest.work, STAGE_DECAY);
        self.record_common(gain, work);
    }

    /// The best of the `ready` contractors, if any is worth running on a box of this size.
    /// `leniency` scales the rate that is asked of it.
    pub(super) fn choose(
        &mut self,
        log_width: f64,
        leniency: f64,
        ready: impl Fn(usize) -> bool,
    ) -> Option<usize> {
        let asked = leniency * self.paying_rate();
        let class = size_class(log_width);
        // The best that pays, and the best that can afford a trial, each with its rate.
        let [mut paying, mut trial] = [None::<(usize, f64)>; 2];
        for (stage, stats) in self.stages.iter().enumerate().filter(|&(stage, _)| ready(stage)) {
            let prior = || stats.latest.gain.max(PRIOR_GAIN) / stats.latest.work;
            let rate = stats.by_size[class].rate().unwrap_or_else(prior);
            let best = match rate >= asked || !stats.tried {
                true => &mut paying,
                false if stats.trials.credit() >= stats.latest.work => &mut trial,
                false => continue,
            };
            if best.is_none_or(|(_, best)| rate >= best) {
                *best = Some((stage, rate));
            }
        }
        if let Some((stage, _)) = paying {
            return Some(stage);
        }
        let (stage, _) = trial?;
        let stats = &mut self.stages[stage];
        let excess = stats.trials.credit() - SAVED_TRIALS * stats.latest.work;
        stats.trials.spend(stats.latest.work.max(excess));
        Some(stage)
    }
}
