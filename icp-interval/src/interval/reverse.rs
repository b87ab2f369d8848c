//! Reverse operations. With `self` as the result `z`, each encloses the points of `x` that can
//! give a result in `z`, so what it drops holds no solution of `f(x) = z`.

use super::{Interval, split_point};

/// Beyond this, whole numbers of periods are too coarse to be worth counting.
const FAR: f64 = 1e15;

/// The bisections at each end for a function with no inverse. Propagation repeats them while they
/// pay, and Newton steps finish the work.
const SHAVINGS: usize = 10;

impl Interval {
    /// Cuts from both ends of `self` the parts of which `is_possible` is false.
    pub(crate) fn shave(self, is_possible: impl Fn(Self) -> bool) -> Self {
        if !is_possible(self) {
            return Self::EMPTY;
        }
        let rest = self.shave_below(&is_possible);
        -(-rest).shave_below(&|part| is_possible(-part))
    }

    fn shave_below(self, is_possible: &dyn Fn(Self) -> bool) -> Self {
        if is_possible(Self::point(self.lo())) {
            return self;
        }
        // Nothing below the window is possible.
        let mut window = self;
        for _ in 0..SHAVINGS {
            let Some(cut) = split_point(window) else { break };
            let lower = Self::between(window.lo(), cut);
            window = if is_possible(lower) { lower } else { Self::between(cut, window.hi()) };
        }
        Self::between(window.lo(), self.hi())
    }

    /// The hull of the points of `x` whose absolute value lies in `self`.
    pub(crate) fn abs_rev(self, x: Self) -> Self {
        let size = self.intersection(Self::NON_NEGATIVE);
        x.intersection(size).hull(x.intersection(-size))
    }

    /// Solves `x * factor = self` for `x`.
    pub(crate) fn mul_rev(self, factor: Self, x: Self) -> Self {
        if !factor.contains(0.0) {
            x.intersection(self / factor)
        } else if self.contains(0.0) {
            x
        } else {
            let part = |side: Self| x.intersection(self / factor.intersection(side));
            part(Self::NON_POSITIVE).hull(part(Self::NON_NEGATIVE))
        }
    }

    /// Solves `xⁿ = self` for `x`, where the exponent is 2 or more.
    pub(crate) fn powi_rev(self, exponent: u32, x: Self) -> Self {
        let roots = self.root(exponent);
        if exponent.is_multiple_of(2) {
            roots.abs_rev(x)
        } else {
            x.intersection(roots.hull(-(-self).root(exponent)))
        }
    }

    pub(crate) fn sin_rev(self, x: Self) -> Self {
        let rising = self.asin();
        x.periodic(&[rising, Self::PI - rising], Self::TAU)
    }

    pub(crate) fn cos_rev(self, x: Self) -> Self {
        let falling = self.acos();
        x.periodic(&[-falling, falling], Self::TAU)
    }

    pub(crate) fn tan_rev(self, x: Self) -> Self {
        x.periodic(&[self.atan()], Self::PI)
    }

    /// The hull of `self` within the translates of `pieces`, which lie within one period of zero.
    fn periodic(self, pieces: &[Self], period: Self) -> Self {
        if self.is_empty() || pieces[0].is_empty() {
            return Self::EMPTY;
        }
        // Translates before these end below the bound. The last of these lies wholly above it, so
        // later ones are not nearer.
        let near = |bound: f64| {
            if bound.abs() > FAR {
                return Self::between(bound, bound);
            }
            let turn = (bound / period.lo()).round();
            let shifts = (-2..=2).map(|offset| period * (turn + f64::from(offset)));
            shifts
                .flat_map(|shift| pieces.iter().map(move |&piece| self.intersection(piece + shift)))
                .fold(Self::EMPTY, Self::hull)
        };
        let ends = near(self.lo()).hull(near(self.hi()));
        Self::new(ends.lo(), ends.hi())
    }

    /// The base and the exponent of `pow`.
    pub(crate) fn pow_rev(self, base: Self, exponent: Self) -> (Self, Self) {
        // For a positive base, ln z = y ln x.
        let (product, within) = (self.ln(), base.ln());
        let logarithm = if exponent.is_bounded() || self.contains(1.0) {
            product.mul_rev(exponent, within)
        } else {
            // Quotients by an unbounded exponent close on 0, but every power of 1 is 1.
            let sides = [Self::NON_POSITIVE, Self::NON_NEGATIVE];
            let parts = sides.map(|side| product.mul_rev(exponent.intersection(side), within));
            parts.into_iter().filter(|&part| part != Self::ZERO).fold(Self::EMPTY, Self::hull)
        };
        let positive = (base.intersection(logarithm.exp()), product.mul_rev(logarithm, exponent));
        if self.contains(0.0) && base.contains(0.0) && exponent.hi() > 0.0 {
            (
                positive.0.hull(Self::ZERO),
                positive.1.hull(exponent.intersection(Self::NON_NEGATIVE)),
            )
        } else {
            positive
        }
    }

    /// Both arguments of `y.atan2(x)`.
    pub(crate) fn atan2_rev(self, y: Self, x: Self) -> (Self, Self) {
        let (length, sin, cos) = (y.hypot(x), self.sin(), self.cos());
        if length == Self::ZERO {
            return (Self::EMPTY, Self::EMPTY);
        }
        let (y, x) = (y.intersection(length * sin), x.intersection(length * cos));
        // On the ray, y cos z = x sin z.
        let y = (x * sin).mul_rev(cos, y);
        (y, (y * cos).mul_rev(sin, x))
    }

    /// Solves `x.hypot(other) = self` for `x`.
    pub(crate) fn hypot_rev(self, other: Self, x: Self) -> Self {
        (self.intersection(Self::NON_NEGATIVE).sqr() - other.sqr()).sqrt().abs_rev(x)
    }

    /// Solves `x.max(other) = self` for `x`.
    pub(crate) fn max_rev(self, other: Self, x: Self) -> Self {
        let inf = if other.meets(self) { f64::NEG_INFINITY } else { self.lo() };
        x.intersection(Self::new(inf, self.hi()))
    }
}
