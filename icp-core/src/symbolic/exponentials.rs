//! Sums of series that are each multiplied by the exponential of another.
//!
//! An exponential outgrows every power, so a series can say only that it is large or small. Keeping
//! its argument tells which of two is the larger, and lets like ones cancel, far beyond overflow.

use super::series::{HIGHEST_POWER, Scale, Series};
use crate::tuning::algebra::expansion::MOST_EXPONENTIALS;
use icp_interval::{Interval, IntervalExt, Unary};
use std::sync::Arc;

/// `series · e^growth`. A growth has no logarithm, a negative leading power and a known sign.
#[derive(Clone)]
pub(super) struct Scaled {
    pub(super) growth: Option<Arc<Series>>,
    pub(super) series: Series,
}

/// A sum in which no two growths are known to differ by a bounded amount.
#[derive(Clone, Default)]
pub(super) struct Exponentials(Vec<Scaled>);

impl From<Series> for Exponentials {
    fn from(series: Series) -> Self {
        Self(vec![Scaled { growth: None, series }])
    }
}

impl Exponentials {
    pub(super) fn negated(&self) -> Self {
        let negated =
            |own: &Scaled| Scaled { growth: own.growth.clone(), series: own.series.negated() };
        Self(self.0.iter().map(negated).collect())
    }

    /// Whether it has an exponential, and no power that further products could make overflow.
    pub(super) fn grows(&self, scale: Scale<'_>) -> bool {
        let is_tame =
            |own: &Scaled| scale.plain(&own.series).leading_power().abs() <= HIGHEST_POWER;
        self.0.iter().any(|own| own.growth.is_some()) && self.0.iter().all(is_tame)
    }

    pub(super) fn is_series(&self) -> bool {
        self.0.iter().all(|own| own.growth.is_none())
    }
}

impl Scale<'_> {
    fn exp_of_bounded(self, s: &Series) -> Option<Series> {
        self.compose(Unary::Exp, s, self.range(s))
    }

    /// `series · e^growth`, unless it is not known whether that exponential is large or small.
    pub(super) fn scaled(
        self,
        growth: Option<Arc<Series>>,
        series: Series,
    ) -> Option<Exponentials> {
        match growth {
            Some(own) if own.leading_power() >= 0 => {
                Some(self.mul(&series, &self.exp_of_bounded(&own)?).into())
            }
            Some(own) if self.head(&own).contains(0.0) => None,
            _ => Some(Exponentials(vec![Scaled { growth, series }])),
        }
    }

    /// By how much the growth of `a` exceeds that of `b`. One series less itself is zero, however wide
    /// its coefficients.
    fn excess(self, a: &Scaled, b: &Scaled) -> Series {
        match (&a.growth, &b.growth) {
            (Some(a), Some(b)) if !Arc::ptr_eq(a, b) => self.add(a, &b.negated()),
            (Some(a), None) => Series::clone(a),
            (None, Some(b)) => b.negated(),
            _ => Series::default(),
        }
    }

    pub(super) fn sum(self, a: &Exponentials, b: &Exponentials) -> Exponentials {
        let mut sum = a.clone();
        for addend in &b.0 {
            let like = sum.0.iter_mut().find_map(|own| match self.excess(addend, own) {
                excess if excess.len() == 0 => Some((own, addend.series.clone())),
                excess => Some((own, self.mul(&addend.series, &self.exp_of_bounded(&excess)?))),
            });
            match like {
                Some((own, series)) => own.series = self.add(&own.series, &series),
                None => sum.0.push(addend.clone()),
            }
        }
        sum.0.retain(|own| own.series.len() > 0);
        if sum.0.len() > MOST_EXPONENTIALS { Exponentials(vec![self.dominant(&sum)]) } else { sum }
    }

    pub(super) fn product(self, a: &Exponentials, b: &Exponentials) -> Option<Exponentials> {
        let mut product = None;
        for (a, b) in a.0.iter().flat_map(|a| b.0.iter().map(move |b| (a, b))) {
            let growth = match (&a.growth, &b.growth) {
                (Some(a), Some(b)) => Some(Arc::new(self.add(a, b))),
                (a, b) => a.as_ref().or(b.as_ref()).cloned(),
            };
            let term = self.scaled(growth, self.mul(&a.series, &b.series))?;
            product = Some(product.map_or(term.clone(), |sum| self.sum(&sum, &term)));
        }
        Some(product.unwrap_or_default())
    }

    /// The sum as one term, with the largest exponential taken out.
    pub(super) fn dominant(self, sum: &Exponentials) -> Scaled {
        let join = |a: Scaled, b: Scaled| {
            let (large, small) =
                if self.head(&self.excess(&a, &b)).hi() < 0.0 { (b, a) } else { (a, b) };
            let excess = self.excess(&small, &large);
            match (excess.leading_power() < 0).then(|| self.exp_of_large(&excess)).flatten() {
                Some(factor) => Scaled {
                    series: self.add(&large.series, &self.mul(&small.series, &factor)),
                    ..large
                },
                None => {
                    Scaled { growth: None, series: self.add(&self.flat(large), &self.flat(small)) }
                }
            }
        };
        let zero = Scaled { growth: None, series: Series::default() };
        sum.0.iter().cloned().reduce(join).unwrap_or(zero)
    }

    /// The exponential and the power of `t` in the term of some sums that seems largest. That is positive.
    pub(super) fn largest_term(self, sums: &[Exponentials]) -> Scaled {
        let power = |own: &Scaled| self.plain(&own.series).leading_power();
        let larger = |a, b| match self.head(&self.excess(b, a)) {
            excess if excess.lo() > 0.0 || (excess.hi() >= 0.0 && power(b) < power(a)) => b,
            _ => a,
        };
        let terms = sums.iter().flat_map(|sum| &sum.0).filter(|own| own.series.len() > 0);
        let largest = terms.reduce(larger);
        let series = Series::monomial(largest.map_or(0, power), Interval::ONE);
        Scaled { growth: largest.and_then(|own| own.growth.clone()), series }
    }

    /// Encloses a sum divided by a `unit` that [`largest_term`](Self::largest_term) gave.
    pub(super) fn ratio(self, sum: &Exponentials, unit: &Scaled) -> Interval {
        let per_power = Series::monomial(-unit.series.leading_power(), Interval::ONE);
        let ratio = |own: &Scaled| {
            let (series, excess) =
                (self.mul(&self.plain(&own.series), &per_power), self.excess(own, unit));
            let apart = self.range(&series) * self.range(&excess).exp();
            let factor = (!apart.is_bounded() && excess.leading_power() < 0)
                .then(|| self.exp_of_large(&excess));
            factor.flatten().map_or(apart, |factor| self.range(&self.mul(&series, &factor)))
        };
        Some(sum.0.iter().map(ratio).sum())
            .filter(|own: &Interval| !own.is_empty())
            .unwrap_or(Interval::ENTIRE)
    }

    /// A term as a series, in which its exponential is only large or small.
    pub(super) fn flat(self, Scaled { growth, series }: Scaled) -> Series {
        let Some(growth) = growth else { return series };
        let factor = self.exp_of_large(&growth).unwrap_or(Series::constant(Interval::NON_NEGATIVE));
        self.mul(&series, &factor)
    }
}
