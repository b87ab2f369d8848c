//! The gamma function, its logarithm, and the derivative ψ of that.
//!
//! The poles 0, −1, −2, … cut the line into *branches*. On each, Γ keeps its sign, and ψ rises from
//! −∞ to ∞, since ψ′(x) = Σ 1/(x + k)². So ln |Γ| is convex there, with one minimum.

use super::{Interval, at, split_point};
use crate::kernel::special;

/// Holds 1.4616321449683623…, the minimiser on the positive branch.
const POSITIVE_MINIMISER: Interval = Interval::between(1.461_632_144_968, 1.461_632_144_969);

/// A tangent this near the minimiser is off by about its square, which is below rounding error.
const NEAR_MINIMISER: f64 = 1e-10;

/// From here down, a branch has too few floats to tell its parts apart.
const CROWDED: f64 = -1e15;

/// After this many terms, the rest of the trigamma series is known to within 10⁻¹².
const TRIGAMMA_TERMS: u32 = 15;

/// Whether `x` is one of 0, −1, −2, ….
pub(crate) fn is_pole(x: f64) -> bool {
    x <= 0.0 && x.floor() == x
}

fn ln_gamma_at(x: f64) -> Interval {
    if x <= special::LARGEST_LN_GAMMA {
        return at(special::ln_gamma, x);
    }
    // By Stirling's formula it is x·(ln x − 1), less (ln x − ln 2π)/2, plus under 1/(12x).
    // Infinity is an open end, for which the largest float stands: its value overflows too.
    let x = Interval::point(x.min(f64::MAX));
    let logarithm = x.ln();
    x * (logarithm - 1.0) - Interval::ZERO.hull(logarithm)
}

/// A part of one branch that is not empty. Either end may be a pole, which is then left out.
#[derive(Clone, Copy)]
struct Branch(Interval);

impl Branch {
    fn digamma(self) -> Interval {
        let (inf, sup) = (self.0.lo(), self.0.hi());
        Interval::between(
            if is_pole(inf) { f64::NEG_INFINITY } else { special::digamma(inf).0 },
            if is_pole(sup) { f64::INFINITY } else { special::digamma(sup).1 },
        )
    }

    /// A point near the minimiser, and the change along the tangent of ln |Γ| there, over a bracket of
    /// the minimiser. By convexity ln |Γ| falls no further. `None` if the least value is at an end.
    fn dip(self) -> Option<(f64, Interval)> {
        let mut bracket = self.0;
        if bracket.lo() >= 0.0 {
            bracket = bracket.intersection(POSITIVE_MINIMISER);
        }
        if bracket.is_empty() || self.0.is_point() || !self.digamma().contains(0.0) {
            return None;
        }
        while let Some(cut) = split_point(bracket).filter(|_| bracket.span() > NEAR_MINIMISER) {
            bracket = match at(special::digamma, cut) {
                slope if slope.hi() < 0.0 => Interval::between(cut, bracket.hi()),
                slope if slope.lo() > 0.0 => Interval::between(bracket.lo(), cut),
                slope => return Some((cut, slope * (bracket - cut))),
            };
        }
        let point = if is_pole(bracket.lo()) { bracket.hi() } else { bracket.lo() };
        Some((point, at(special::digamma, point) * (bracket - point)))
    }

    /// The image under a function that rises with |Γ|. `lower` applies a change in ln |Γ| to a value.
    fn image(
        self,
        function: impl Fn(f64) -> Interval,
        lower: fn(Interval, Interval) -> Interval,
    ) -> Interval {
        let ends = [self.0.lo(), self.0.hi()];
        let values = ends.into_iter().filter(|&end| !is_pole(end)).map(&function);
        let dip = self.dip().map(|(point, change)| lower(function(point), change));
        let hull = values.chain(dip).fold(Interval::EMPTY, Interval::hull);
        if ends.into_iter().any(is_pole) { Interval::new(hull.lo(), f64::INFINITY) } else { hull }
    }

    fn gamma(self) -> Interval {
        let size = self.image(|x| at(special::gamma, x).abs(), |size, change| size * change.exp());
        let is_negative = self.0.lo() < 0.0 && self.0.lo().floor() % 2.0 != 0.0;
        if is_negative { -size } else { size }
    }

    fn ln_gamma(self) -> Interval {
        self.image(ln_gamma_at, |value, change| value + change)
    }
}

impl Interval {
    /// Its images on either side of a pole. Both are the whole line if it spans more branches.
    fn by_branch(self, image: fn(Branch) -> Self) -> [Self; 2] {
        let on = |part: Self| {
            let is_void = part.is_empty() || (part.is_point() && is_pole(part.lo()));
            if is_void { Self::EMPTY } else { image(Branch(part)) }
        };
        let pole = self.lo().floor() + 1.0;
        if self.is_empty() || self.is_point() || self.lo() >= 0.0 {
            [on(self), Self::EMPTY]
        } else if self.lo() < CROWDED || (pole < 0.0 && pole + 1.0 < self.hi()) {
            [Self::ENTIRE; 2]
        } else {
            [Self::new(self.lo(), pole.min(self.hi())), Self::new(pole, self.hi())].map(on)
        }
    }

    fn over_branches(self, image: fn(Branch) -> Self) -> Self {
        let [first, second] = self.by_branch(image);
        first.hull(second)
    }

    /// Whether none of 0, −1, −2, … lies in it.
    pub(crate) fn avoids_gamma_poles(self) -> bool {
        self.lo() > 0.0 || self.lo().ceil() > self.hi()
    }

    /// The hull of the values of Γ, which is the whole line across a pole.
    #[must_use]
    pub fn gamma(self) -> Self {
        self.over_branches(Branch::gamma)
    }

    /// The values of ln |Γ|, at the points other than 0, −1, −2, ….
    #[must_use]
    pub fn ln_gamma(self) -> Self {
        self.over_branches(Branch::ln_gamma)
    }

    pub(crate) fn digamma(self) -> Self {
        self.over_branches(Branch::digamma)
    }

    /// The derivative of `digamma`, which is the sum of `1/(x + k)²` over all k ≥ 0.
    pub(crate) fn trigamma(self) -> Self {
        let of_positive = |x: Self| {
            let head = (0..TRIGAMMA_TERMS).map(|k| (x + f64::from(k)).sqr().recip());
            // The tail's asymptotic series alternates, and errs by less than its next term.
            let r = (x + f64::from(TRIGAMMA_TERMS)).recip();
            let correction = r.powi(3) / 6.0 - r.powi(5) / 30.0 + r.powi(7) / 42.0
                - Self::between(0.0, 1.0) * r.powi(9) / 30.0;
            head.fold(r + r.sqr() / 2.0 + correction, |sum, term| sum + term)
        };
        let [negative, positive] =
            [Self::NON_POSITIVE, Self::NON_NEGATIVE].map(|side| self.intersection(side));
        // By the reflection formula.
        let reflected =
            (Self::PI / (Self::PI * negative).sin()).sqr() - of_positive(1.0 - negative);
        reflected.hull(of_positive(positive)).intersection(Self::NON_NEGATIVE)
    }

    /// The part of `x` where `digamma` can lie in `self`, with each side of a pole tested alone.
    pub(crate) fn digamma_rev(self, x: Self) -> Self {
        x.shave(|part| part.by_branch(Branch::digamma).iter().any(|image| image.meets(self)))
    }

    /// The part of `x` where Γ can lie in `self`. Each side of a pole is tested alone, so that a
    /// pole is not taken for a root.
    pub(crate) fn gamma_rev(self, x: Self) -> Self {
        // Γ has no zero, though it underflows.
        if self == Self::ZERO {
            return Self::EMPTY;
        }
        x.shave(|part| part.by_branch(Branch::gamma).iter().any(|image| image.meets(self)))
    }
}
