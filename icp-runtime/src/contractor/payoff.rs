//! What each contractor has been gaining for its work, and whether it should run again.
//!
//! Gain is in bits of volume for each variable. Work is a count of operations and never a time, so
//! one thread always makes the same choices.

use crate::{Interval, knob};

/// Contractors suit different sizes of box, so each size has its own record.
const SIZES: usize = 24;

/// Narrowings count as no more than this, or the last steps to a root would outweigh all else.
const BEST_GAIN: f64 = 1.0;

/// The mean base-2 logarithm of the widths, to within a tenth.
pub(super) fn log_width(x: &[Interval], resolution: f64) -> f64 {
    // A float's bits, read as an integer, are a piecewise-linear logarithm.
    let log = |x: &Interval| {
        x.span().max(resolution).max(1e-300).to_bits() as f64 / (1_u64 << 52) as f64 - 1023.0
    };
    x.iter().map(log).sum::<f64>() / x.len().max(1) as f64
}

/// Recent gain and work, each fading as more is added.
#[derive(Clone, Copy, Default)]
struct Record {
    gain: f64,
    work: f64,
}

impl Record {
    fn add(&mut self, gain: f64, work: f64, memory: f64) {
        *self = Self { gain: memory * self.gain + gain, work: memory * self.work + work };
    }

    fn rate(self) -> Option<f64> {
        (self.work > 0.0).then(|| self.gain / self.work)
    }
}

/// The records of `N` contractors.
#[derive(Clone)]
pub(super) struct Payoff<const N: usize> {
    by_size: [[Record; N]; SIZES],
    /// All the contractors and the splits together.
    overall: Record,
    /// The work that each took last time, or is expected to.
    cost: [f64; N],
    /// The work that each may spend on finding out whether it has begun to pay.
    credit: [f64; N],
    tried: [bool; N],
    last_gain: [f64; N],
}

fn size_class(log_width: f64) -> usize {
    let class = if log_width.abs() < 6.0 {
        log_width
    } else {
        (4.5 + log_width.abs() / 4.0).copysign(log_width)
    };
    ((class + SIZES as f64 / 2.0) as usize).min(SIZES - 1)
}

impl<const N: usize> Payoff<N> {
    pub(super) fn new(cost: [f64; N]) -> Self {
        Self {
            by_size: [[Record::default(); N]; SIZES],
            overall: Record::default(),
            cost,
            credit: [0.0; N],
            tried: [false; N],
            last_gain: [0.5; N],
        }
    }

    /// Counts the fixed part of a node: its split and its first propagation.
    pub(super) fn record_node(&mut self, gain: f64, work: f64) {
        self.overall.add(gain.min(BEST_GAIN), work, 0.98);
        self.credit.iter_mut().for_each(|credit| *credit += knob(20, 0.05) * work);
    }

    /// `gain` is `None` for a refutation.
    pub(super) fn record(&mut self, stage: usize, log_width: f64, gain: Option<f64>, work: f64) {
        let gain = gain.map_or(knob(21, 0.5), |gain| gain.min(knob(25, BEST_GAIN)));
        self.by_size[size_class(log_width)][stage].add(gain, work, knob(22, 0.9));
        self.record_node(gain, work);
        self.last_gain[stage] = gain;
        (self.cost[stage], self.tried[stage]) = (work, true);
    }

    /// The best of the `ready` contractors, if any is worth running on a box of this size.
    pub(super) fn choose(
        &mut self,
        log_width: f64,
        leniency: f64,
        ready: impl Fn(usize) -> bool,
    ) -> Option<usize> {
        let records = &self.by_size[size_class(log_width)];
        let threshold = leniency * knob(23, 0.2) * self.overall.rate().unwrap_or(0.0);
        // Without a record, a contractor is ranked as if it would gain a little.
        let rate = |stage: usize| {
            records[stage]
                .rate()
                .unwrap_or(self.last_gain[stage].max(knob(24, 0.05)) / self.cost[stage])
        };
        let ready = (0..N).filter(|&stage| ready(stage));
        let by_rate = |a: &usize, b: &usize| rate(*a).total_cmp(&rate(*b));
        if let Some(stage) = ready
            .clone()
            .filter(|&stage| rate(stage) >= threshold || !self.tried[stage])
            .max_by(by_rate)
        {
            return Some(stage);
        }
        let stage =
            ready.filter(|&stage| self.credit[stage] >= self.cost[stage]).max_by(by_rate)?;
        self.credit[stage] = (self.credit[stage] - self.cost[stage]).min(8.0 * self.cost[stage]);
        Some(stage)
    }
}
