//! Affine arithmetic: encloses a formula between two parallel planes over a box.

use super::{Binary, Number, Regularity, Unary, each};
use crate::Interval;
use crate::rounded::Rounded;

/// A sloped line is kept only if its band is under this share of the function's range.
const CLEARLY_THINNER: f64 = 0.95;

/// Below this width, `sin`, `cos` and `exp` are enclosed about their chords. Any width is sound.
const SHORT_ARC: f64 = 2.5;

/// The value is within `error` of `centre + Σ slopes[i]·ε[i]`, where `ε[i]` in [−1, 1] is the
/// position of input `i` in its interval. A form that is not finite says nothing.
#[derive(Clone, Copy)]
pub(crate) struct Affine<const K: usize> {
    pub(crate) centre: f64,
    pub(crate) slopes: [f64; K],
    pub(crate) error: f64,
    /// The plain enclosure, which is often tighter at the ends.
    range: Interval,
}

/// `f(x) − slope·x` lies in `offset`, wherever `f` is defined on the interval in question.
#[derive(Clone, Copy)]
struct Line {
    slope: f64,
    offset: Interval,
}

impl<const K: usize> Affine<K> {
    /// The inputs themselves, each `mid + rad·ε`.
    #[inline]
    pub(crate) fn inputs(ranges: [Interval; K]) -> [Self; K] {
        each(Self::float(0.0), |slot| {
            let (range, mut slopes) = (ranges[slot], [0.0; K]);
            slopes[slot] = range.rad();
            Self { centre: range.mid(), slopes, error: 0.0, range }
        })
    }

    #[inline]
    fn radius(&self) -> f64 {
        self.slopes.iter().fold(self.error, |sum, slope| sum + slope.abs())
    }

    /// Adds the rounding errors of a step whose terms have the total size `magnitude`.
    #[inline]
    fn rounded(mut self, magnitude: f64) -> Self {
        self.error += Rounded::form(self.centre, magnitude).after(2 * K + 8).error();
        self
    }

    /// The image under a function that keeps to `line`, and whose values lie in `range`.
    #[inline]
    fn along(self, line: Line, range: Interval) -> Self {
        let Line { slope, offset } = line;
        if slope == 0.0 {
            return Self::constant(range);
        }
        let (shift, spread) = (offset.mid(), offset.rad());
        Self {
            centre: slope * self.centre + shift,
            slopes: each(0.0, |i| slope * self.slopes[i]),
            error: slope.abs() * self.error + spread,
            range,
        }
        .rounded(slope.abs() * (self.centre.abs() + self.radius()) + shift.abs() + spread)
    }
}

impl<const K: usize> Number for Affine<K> {
    #[inline]
    fn constant(range: Interval) -> Self {
        Self { centre: range.mid(), slopes: [0.0; K], error: range.rad(), range }
    }

    #[inline]
    fn add(self, other: Self) -> Self {
        Self {
            centre: self.centre + other.centre,
            slopes: each(0.0, |i| self.slopes[i] + other.slopes[i]),
            error: self.error + other.error,
            range: self.range + other.range,
        }
        .rounded(self.centre.abs() + self.radius() + other.centre.abs() + other.radius())
    }

    #[inline]
    fn neg(self) -> Self {
        Self {
            centre: -self.centre,
            slopes: each(0.0, |i| -self.slopes[i]),
            range: -self.range,
            ..self
        }
    }

    #[inline(never)]
    fn mul(self, other: Self) -> Self {
        let (a, b) = (self.centre, other.centre);
        let (a_radius, b_radius) = (self.radius(), other.radius());
        // Each ε² lies in [0, 1], so half of its coefficient moves from the error to the centre.
        let (mut squares, mut saved) = (0.0, 0.0);
        for (x, y) in self.slopes.iter().zip(&other.slopes) {
            squares += 0.5 * (x * y);
            saved += 0.5 * (x * y).abs();
        }
        Self {
            centre: a * b + squares,
            slopes: each(0.0, |i| a * other.slopes[i] + b * self.slopes[i]),
            error: a.abs() * other.error + b.abs() * self.error + (a_radius * b_radius - saved),
            range: self.range * other.range,
        }
        .rounded(2.0 * (a.abs() + a_radius) * (b.abs() + b_radius))
    }

    #[inline(never)]
    fn div(self, other: Self) -> Self {
        self.mul(other.unary(Unary::Recip))
    }

    #[inline(never)]
    fn powi(self, exponent: u32) -> Self {
        let range = Number::powi(self.range, exponent);
        self.along(Line::of_power(exponent, self.range).or_flat(range), range)
    }

    #[inline(never)]
    fn unary(self, function: Unary) -> Self {
        let range = function.image(self.range);
        self.along(Line::of_function(function, self.range, range), range)
    }

    #[inline(never)]
    fn binary(self, function: Binary, other: Self) -> Self {
        let (x, y) = (self.range, other.range);
        let range = function.image(x, y);
        if function.regularity(x, y) < Regularity::Lipschitz {
            return Self::constant(range);
        }
        // The mean value theorem, about the centre.
        let (x0, y0) = (Interval::point(x.mid()), Interval::point(y.mid()));
        let first = Line::through(x0, Interval::ZERO, function.first_slope(x, y, range), x);
        let second =
            Line::through(y0, function.image(x0, y0), function.second_slope(x, y, range), y);
        let sum = self.along(first, first.offset).add(other.along(second, second.offset));
        if sum.error < range.rad() { Self { range, ..sum } } else { Self::constant(range) }
    }
}

impl Line {
    /// The flat line, unless `self` is clearly thinner. The flat one keeps the function's range.
    fn or_flat(self, range: Interval) -> Self {
        if self.offset.span() < CLEARLY_THINNER * range.span() {
            self
        } else {
            Self { slope: 0.0, offset: range }
        }
    }

    /// The mean value form of a function with `value` at `point`, whose slopes over `x` lie in `slopes`.
    fn through(point: Interval, value: Interval, slopes: Interval, x: Interval) -> Self {
        let slope = slopes.mid();
        Self { slope, offset: value - slope * point + (slopes - slope) * (x - point) }
    }

    /// The chord's slope over a bounded `x`, and the offsets at its two ends.
    fn chord(x: Interval, value: impl Fn(Interval) -> Interval) -> Self {
        let (a, b) = (Interval::point(x.lo()), Interval::point(x.hi()));
        let (at_a, at_b) = (value(a), value(b));
        let slope = (at_b.mid() - at_a.mid()) / x.span();
        Self { slope, offset: (at_a - slope * a).hull(at_b - slope * b) }
    }

    /// Takes in a `piece` on which the function is convex or concave. There the graph lies between
    /// its chord and its tangent at any point; `guess` is where the tangent is about parallel.
    fn touch(
        &mut self,
        piece: Interval,
        guess: f64,
        at: impl Fn(Interval) -> (Interval, Interval),
    ) {
        let point = Interval::point(guess.max(piece.lo()).min(piece.hi()));
        let (value, slope) = at(point);
        let tangent = value - self.slope * point + (slope - self.slope) * (piece - point);
        self.offset = if tangent.is_empty() { Interval::ENTIRE } else { self.offset.hull(tangent) };
    }

    /// The line along the chord of a function that is convex or concave on each side of zero. `at` gives
    /// its value and derivative, and `guess` the size of the argument at which it has a given slope.
    fn of_curve(
        x: Interval,
        guess: impl Fn(f64) -> f64,
        at: impl Fn(Interval) -> (Interval, Interval),
    ) -> Self {
        let mut line = Self::chord(x, |end| at(end).0);
        if !line.slope.is_finite() || !line.offset.is_bounded() {
            return Self { slope: 0.0, offset: Interval::ENTIRE };
        }
        let size = guess(line.slope);
        if x.lo() < 0.0 && x.hi() > 0.0 {
            line.offset = line.offset.hull(at(Interval::ZERO).0);
        }
        if x.hi() > 0.0 {
            line.touch(x.intersection(Interval::NON_NEGATIVE), size, &at);
        }
        if x.lo() < 0.0 {
            line.touch(x.intersection(Interval::NON_POSITIVE), -size, &at);
        }
        line
    }

    fn of_power(exponent: u32, x: Interval) -> Self {
        let degree = f64::from(exponent);
        if exponent == 2 {
            // x² − 2cx = (x − c)² − c².
            let centre = Interval::point(x.mid());
            return Self { slope: 2.0 * x.mid(), offset: (x - centre).sqr() - centre.sqr() };
        }
        let guess = |slope: f64| match exponent {
            3 => (slope / 3.0).abs().sqrt(),
            _ => (slope / degree).abs().powf((degree - 1.0).recip()),
        };
        Self::of_curve(x, guess, |x| {
            let lower = Number::powi(x, exponent - 1);
            (lower * x, lower * degree)
        })
    }

    fn of_function(function: Unary, x: Interval, range: Interval) -> Self {
        if let Some(offset) = function.rounding_offset() {
            return Self { slope: 1.0, offset }.or_flat(range);
        }
        if !x.is_bounded() || function.regularity(x) < Regularity::Continuous || x.is_point() {
            return Self { slope: 0.0, offset: range };
        }
        let at = |x: Interval| {
            let value = function.image(x);
            (value, function.slope(x, value))
        };
        let line = match function {
            Unary::Sin | Unary::Cos | Unary::Exp if x.span() < SHORT_ARC => {
                // The graph leaves its chord by −f″·(x − a)(b − x)/2, and here f″ is ∓f.
                // The product (x − a)(b − x)/2 is at most an eighth of the width squared.
                let bend = if function == Unary::Exp { -range } else { range };
                let Self { slope, offset } = Self::chord(x, |end| function.image(end));
                let reach = Interval::ZERO.hull(Interval::point(x.wid()).sqr() * 0.125);
                Self { slope, offset: offset + bend * reach }
            }
            Unary::Exp => Self::of_curve(x, |slope| slope.ln().abs(), at),
            Unary::Sinh => Self::of_curve(x, |slope| slope.max(1.0).acosh(), at),
            Unary::Ln => Self::of_curve(x, f64::recip, at),
            Unary::Sqrt => Self::of_curve(x, |slope| 0.25 / (slope * slope), at),
            Unary::Recip => Self::of_curve(x, |slope| slope.abs().sqrt().recip(), at),
            _ if function.regularity(x) >= Regularity::Lipschitz => {
                let point = Interval::point(x.mid());
                Self::through(point, function.image(point), function.slope(x, range), x)
            }
            _ => Self { slope: 0.0, offset: range },
        };
        line.or_flat(range)
    }
}
