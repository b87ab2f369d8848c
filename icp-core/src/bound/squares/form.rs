//! Affine forms in the nonlinear variables of a fit.
//!
//! On a box, each such variable is its centre plus its radius times an *offset* from −1 to 1.

use crate::tuning::fit::{FLAT, LARGEST, MOST_NONLINEAR};
use icp_interval::{Interval, IntervalExt, Rounded};
use std::array::from_fn;

/// A float for each nonlinear variable.
pub(super) type Slopes = [f64; MOST_NONLINEAR];

pub(super) const NONE: Slopes = [0.0; MOST_NONLINEAR];

/// Wherever it is defined, a function lies in `range`, and within `error` of `centre + slopes·offsets`.
/// The error may be infinite, and the centre and the slopes never are.
///
/// `S` is a reference in a [`View`], and nothing in a [`Fixed`].
#[derive(Clone, Copy)]
pub(super) struct Form<S = Slopes> {
    pub(super) centre: f64,
    pub(super) slopes: S,
    pub(super) error: f64,
    pub(super) range: Interval,
    /// At least the sum of the absolute values of the centre and the slopes.
    size: f64,
    /// How much of the error is owed to the width of each variable. It only guides the splits.
    pub(super) error_shares: S,
}

/// The form of a constant, in a quarter of the memory.
pub(super) type Fixed = Form<()>;

/// A form that is kept elsewhere, in either way.
pub(super) type View<'a> = Form<&'a Slopes>;

impl<S> Form<S> {
    #[inline(always)]
    fn with<T>(&self, slopes: T, error_shares: T) -> Form<T> {
        let Self { centre, error, range, size, .. } = *self;
        Form { centre, slopes, error, range, size, error_shares }
    }
}

impl Fixed {
    pub(super) fn new(range: Interval) -> Self {
        Form::flat(range, NONE).with((), ())
    }

    #[inline(always)]
    pub(super) fn view(&self) -> View<'static> {
        self.with(&NONE, &NONE)
    }
}

/// A sum of multiples of forms, while it is being added up.
#[derive(Clone, Copy)]
pub(super) struct Combination {
    centre: Rounded<f64>,
    slopes: Slopes,
    error: Rounded<f64>,
}

impl Combination {
    pub(super) fn new() -> Self {
        Self { centre: Rounded::exact(0.0), slopes: NONE, error: Rounded::exact(0.0) }
    }

    /// The slopes go through the same operations as the centre, so its rounding error covers theirs.
    #[inline(always)]
    pub(super) fn add(&mut self, factor: f64, form: View<'_>) {
        let centre = Rounded::form(form.centre, form.size);
        self.centre = Rounded::exact(factor).mul_add(centre, self.centre);
        self.slopes = from_fn(|k| factor * form.slopes[k] + self.slopes[k]);
        self.error = Rounded::exact(factor.abs()).mul_add(Rounded::exact(form.error), self.error);
    }

    /// The form of the sum plus a number in `rest`. It says nothing if anything has overflowed.
    #[inline(always)]
    pub(super) fn plus(self, rest: Interval) -> Form {
        let [lo, hi] = [rest.lo(), rest.hi()].map(|end| Rounded::exact(0.5) * Rounded::exact(end));
        let centre = self.centre + (lo + hi);
        let error = centre.radius(self.error + (hi - lo));
        let spread = Rounded::positive(norm(&self.slopes), MOST_NONLINEAR);
        let centre = Rounded::exact(centre.value());
        let size = (centre.abs() + spread).upper();
        let [lo, hi] = centre.bounds(spread + Rounded::exact(error));
        if (hi - lo + size).is_finite() {
            let (centre, range) = (centre.value(), Interval::between(lo, hi));
            Form { centre, slopes: self.slopes, error, range, size, error_shares: NONE }
        } else {
            Form::flat(Interval::ENTIRE, NONE)
        }
    }
}

#[inline(always)]
fn norm(slopes: &Slopes) -> f64 {
    total(slopes.map(f64::abs))
}

/// Adds in a tree, whose branches do not wait for each other.
#[inline(always)]
pub(super) fn total([a, b, c, d, e, f, g, h]: Slopes) -> f64 {
    ((a + c) + (e + g)) + ((b + d) + (f + h))
}

/// Divides an amount among the variables in proportion to their `weights`.
#[inline(always)]
fn share(amount: f64, weights: &Slopes) -> Slopes {
    let (amount, per_total) = (amount.min(LARGEST), norm(weights).max(f64::MIN_POSITIVE).recip());
    weights.map(|weight| weight * per_total * amount)
}

impl Form {
    #[inline(always)]
    pub(super) fn view(&self) -> View<'_> {
        self.with(&self.slopes, &self.error_shares)
    }

    /// A form with no slopes, whose error is owed to the variables in proportion to their `weights`.
    #[inline]
    pub(super) fn flat(range: Interval, weights: Slopes) -> Self {
        let (centre, error) =
            if range.is_bounded() { (range.mid(), range.rad()) } else { (0.0, f64::INFINITY) };
        let error_shares = share(error, &weights);
        Self { centre, slopes: NONE, error, range, size: centre.abs(), error_shares }
    }

    /// The nonlinear variable at this position. It defines that offset, unless it is too wide for one.
    pub(super) fn variable(position: usize, range: Interval) -> Self {
        let mut form = Self::flat(range, from_fn(|k| f64::from(k == position)));
        if range.mag() < LARGEST {
            form.slopes[position] = std::mem::take(&mut form.error);
            form.size = Rounded::positive(form.size + form.slopes[position], 1).upper();
            form.error_shares = NONE;
        }
        form
    }

    /// Encloses it where the first offsets lie in these intervals, and the others are zero.
    pub(super) fn over(&self, offsets: &[Interval]) -> Interval {
        let at_centre = Interval::new(-self.error, self.error) + self.centre;
        let moves = offsets.iter().zip(self.slopes).filter(|own| own.1 != 0.0);
        moves.fold(at_centre, |sum, (&offset, slope)| sum + offset * slope)
    }

    /// The form of a function that lies in `range`, and differs from the sum of the `addends` by a number in
    /// `rest`. That new error is owed to the variables in proportion to their `weights`.
    #[inline(always)]
    pub(super) fn combine<'a>(
        addends: impl Iterator<Item = (f64, &'a Self)>,
        rest: Interval,
        range: Interval,
        weights: impl Fn() -> Slopes,
    ) -> Self {
        let (mut sum, mut error_shares) = (Combination::new(), NONE);
        for (factor, form) in addends {
            sum.add(factor, form.view());
            error_shares = from_fn(|k| error_shares[k] + factor.abs() * form.error_shares[k]);
        }
        let form = sum.plus(rest);
        let range = range.intersection(form.range);
        if form.error < (FLAT * range.span()).min(LARGEST) {
            let own = share(0.5 * rest.span(), &weights());
            Self { range, error_shares: from_fn(|k| error_shares[k] + own[k]), ..form }
        } else {
            Self::flat(range, weights())
        }
    }

    /// Adds to `sum` how far each variable moves a multiple of it.
    #[inline(always)]
    pub(super) fn add_smear(&self, factor: f64, sum: Slopes) -> Slopes {
        let factor = factor.abs().min(LARGEST);
        from_fn(|k| sum[k] + factor * (self.slopes[k].abs() + self.error_shares[k]))
    }
}
