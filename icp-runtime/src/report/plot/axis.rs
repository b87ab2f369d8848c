//! One axis of a picture: the range it shows, and its ticks.
//!
//! plotters' own float axis overflows on the vast ranges that boxes can have, and cannot place
//! ticks on the minute ones.

use crate::Interval;
use icp_interval::IntervalExt;
use plotters::coord::ranged1d::{KeyPointHint, NoDefaultFormatting, Ranged, ValueFormatter};

#[derive(Clone, Copy)]
pub(super) struct Axis {
    low: f64,
    high: f64,
}

impl Axis {
    /// `None` if the range is unbounded, or too narrow for floats to fill it with pixels.
    pub(super) fn over(range: Interval) -> Option<Self> {
        let drawable = range.is_bounded() && range.span() > (1e-13 * range.mag()).max(1e-290);
        drawable.then_some(Self { low: range.inf(), high: range.sup() })
    }

    /// Shows all the finite bounds of the intervals, with a margin.
    pub(super) fn around(
        intervals: impl Iterator<Item = Interval>,
        domain: Interval,
        precision: f64,
    ) -> Self {
        let (mut finite, mut unbounded) = (Interval::EMPTY, false);
        for x in intervals {
            // An infinite bound makes an empty point, which the hull passes over.
            finite = finite.hull(Interval::point(x.inf())).hull(Interval::point(x.sup()));
            unbounded |= !x.is_bounded();
        }
        let widen = |x: Interval, by: f64| {
            Interval::new((x.inf() - by).max(f64::MIN), (x.sup() + by).min(f64::MAX))
        };
        let margin = if unbounded { 0.25 } else { 0.05 };
        let padded = |x: Interval| Self::over(widen(x, margin * x.sup() - margin * x.inf()));
        let centre = if finite.is_empty() { Interval::ZERO } else { finite };
        let nearby = widen(centre, centre.mag().max(1.0));
        // A lone root would fill the picture, and so it is shown in its surroundings.
        let spread = finite.span() > (1e-12 * finite.mag()).max(precision);
        let choices = [
            if spread { finite } else { Interval::EMPTY },
            if finite.is_empty() { domain } else { nearby.intersection(domain) },
            nearby,
        ];
        choices.into_iter().find_map(padded).unwrap_or(Self { low: -1.0, high: 1.0 })
    }

    pub(super) fn shows(self, x: Interval) -> bool {
        x.meets(Interval::new(self.low, self.high))
    }

    /// Half the length, since the whole can overflow.
    fn radius(self) -> f64 {
        0.5 * self.high - 0.5 * self.low
    }

    /// How far along the axis `x` lies, clipped to between 0 and 1.
    fn fraction(self, x: f64) -> f64 {
        ((0.5 * x - 0.5 * self.low) / self.radius()).clamp(0.0, 1.0)
    }

    /// The distance between ticks, and the power of ten of its one digit.
    fn step(self) -> (f64, i32) {
        // Labels get long where the range is narrow for its size.
        let ticks = if self.radius() < 1e-5 * self.high.abs() { 4.0 } else { 9.0 };
        let least = self.radius() / (ticks / 2.0);
        let place = least.log10().floor() as i32;
        let unit = 10_f64.powi(place);
        let step = [unit, 2.0 * unit, 5.0 * unit].into_iter().find(|&step| step >= least);
        step.map_or((10.0 * unit, place + 1), |step| (step, place))
    }

    pub(super) fn ticks(self) -> Vec<f64> {
        let (step, _) = self.step();
        let (first, last) = ((self.low / step).ceil() as i64, (self.high / step).floor() as i64);
        (first..=last).map(|index| index as f64 * step).collect()
    }

    pub(super) fn label(self, tick: f64) -> String {
        let (_, place) = self.step();
        let decimals = |count: i32| usize::try_from(count).unwrap_or(0);
        if tick == 0.0 {
            "0".to_owned()
        } else if (1e-3..1e7).contains(&self.low.abs().max(self.high.abs())) {
            format!("{tick:.*}", decimals(-place))
        } else {
            format!("{tick:.*e}", decimals(tick.abs().log10().floor() as i32 - place))
        }
    }
}

impl Ranged for Axis {
    type FormatOption = NoDefaultFormatting;
    type ValueType = f64;

    fn map(&self, &x: &f64, (start, end): (i32, i32)) -> i32 {
        start + (self.fraction(x) * f64::from(end - start)).round() as i32
    }

    fn key_points<Hint: KeyPointHint>(&self, hint: Hint) -> Vec<f64> {
        if hint.max_num_points() == 0 { Vec::new() } else { self.ticks() }
    }

    fn range(&self) -> std::ops::Range<f64> {
        self.low..self.high
    }
}

impl ValueFormatter<f64> for Axis {
    fn format_ext(&self, &tick: &f64) -> String {
        self.label(tick)
    }
}
