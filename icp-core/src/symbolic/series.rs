//! Short series in a small positive `t`, with interval coefficients.
//!
//! A series encloses a function if, at each `t` where that is defined, *some* choice of reals from
//! the coefficients gives its value. The choice may vary with `t`, so the last coefficient can hold
//! a remainder. Powers may be negative or fractional. One arithmetic then gives the leading terms
//! of a tail, the limit at a hole, and a Taylor form in which addends cancel.

use crate::tuning::algebra::expansion::OVERHEAD;
use icp_interval::{Exact, Interval, IntervalExt, Number, Regularity, Unary};
use icp_program::{add_like_terms, over, times};
use std::cell::Cell;

/// Powers are counted in these parts of one, which keeps square roots, cube roots and powers with two
/// decimals exact.
pub(super) const WHOLE: i64 = 3600;

/// The degree of a Taylor expansion. It resolves a root of up to that multiplicity in few boxes.
const ORDER: usize = 8;

const ORDER_FACTORIAL: f64 = 40_320.0;

/// No power beyond this is formed, so sums and products of two cannot overflow.
pub(super) const HIGHEST_POWER: i64 = 1 << 30;

/// Stands for the power of a term in `ln t`. Sums and constant multiples keep such a term, so that
/// logarithms can cancel. Everything else takes a series without one: see [`Scale::plain`].
const LOG: i64 = i64::MIN;

/// Pairs of a power and a coefficient that is not zero, by ascending power.
#[derive(Clone, Debug, Default)]
pub(super) struct Series(Vec<(i64, Interval)>);

/// How `ln t` is enclosed where `t` comes near 0. Neither form implies the other.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Logarithm {
    /// As a constant, which shows that it outgrows any number.
    Large,
    /// As a multiple of `t^(−1/4)`, which shows that any power outgrows it.
    Slow,
}

/// The values of `t`, and the arithmetic of series over them.
#[derive(Clone, Copy)]
pub(super) struct Scale<'a> {
    /// Counts the operations on coefficients.
    pub(super) work: &'a Cell<u64>,
    /// Within [0, 1]. Zero itself is left out.
    pub(super) t: Interval,
    pub(super) logarithm: Logarithm,
}

/// Encloses a power that is counted in parts.
pub(super) fn real_power(parts: i64) -> Interval {
    over(Interval::point(parts as f64), Interval::point(WHOLE as f64))
}

impl Series {
    pub(super) fn monomial(power: i64, coefficient: Interval) -> Self {
        // A function with no value needs no enclosure, and any will do.
        let coefficient = if coefficient.is_empty() { Interval::ENTIRE } else { coefficient };
        Self(if coefficient == Interval::ZERO { Vec::new() } else { vec![(power, coefficient)] })
    }

    pub(super) fn constant(value: Interval) -> Self {
        Self::monomial(0, value)
    }

    pub(super) fn leading_power(&self) -> i64 {
        self.0.first().map_or(0, |&(power, _)| power)
    }

    pub(super) fn len(&self) -> usize {
        self.0.len()
    }

    pub(super) fn negated(&self) -> Self {
        Self(self.0.iter().map(|&(power, c)| (power, -c)).collect())
    }

    /// The coefficient of `t⁰` and the rest, if no power is negative.
    fn split(&self) -> Option<(Interval, Self)> {
        match self.0.first() {
            Some(&(0, constant)) => Some((constant, Self(self.0[1..].to_vec()))),
            Some(&(..0, _)) => None,
            _ => Some((Interval::ZERO, self.clone())),
        }
    }
}

impl Scale<'_> {
    /// Encloses `t` to a power that is not negative.
    fn reach(self, power: i64) -> Interval {
        match power {
            0 => Interval::ONE,
            _ if self.t == Interval::between(0.0, 1.0) => self.t,
            _ if power % WHOLE == 0 => {
                self.t.powi((power / WHOLE) as i32).intersection(Interval::NON_NEGATIVE)
            }
            _ => self.t.pow(real_power(power)),
        }
    }

    /// Encloses the series divided by its leading power of `t`, which has the sign of the series.
    pub(super) fn head(self, s: &Series) -> Interval {
        let from_the_top = s.0.iter().rev().copied();
        let horner = from_the_top
            .reduce(|(above, sum), (power, c)| (power, c + sum * self.reach(above - power)));
        horner.map_or(Interval::ZERO, |(_, sum)| sum)
    }

    pub(super) fn range(self, s: &Series) -> Interval {
        match s.leading_power() {
            0 => self.head(s),
            power @ 1.. => self.head(s) * self.reach(power),
            power => self.head(s) / self.reach(-power),
        }
    }

    /// Gathers like terms, and folds those that are too high or too many into the last one kept.
    fn gather(self, mut terms: Vec<(i64, Interval)>) -> Series {
        self.work.set(self.work.get() + OVERHEAD + terms.len() as u64);
        add_like_terms(&mut terms);
        terms.retain(|&(_, c)| c != Interval::ZERO);
        if terms.len() > ORDER + 1 {
            let tail = Series(terms.split_off(ORDER));
            terms.push((tail.leading_power(), self.head(&tail)));
        }
        Series(terms)
    }

    pub(super) fn add(self, a: &Series, b: &Series) -> Series {
        self.gather([&a.0[..], &b.0[..]].concat())
    }

    pub(super) fn mul(self, a: &Series, b: &Series) -> Series {
        let is_constant = |s: &Series| matches!(s.0[..], [(0, _)]);
        let mixes = |a: &Series, b: &Series| a.leading_power() == LOG && !is_constant(b);
        if mixes(a, b) || mixes(b, a) {
            return self.mul(&self.plain(a), &self.plain(b));
        }
        let row = |&(p, x): &(i64, Interval)| b.0.iter().map(move |&(q, y)| (p + q, times(x, y)));
        self.gather(a.0.iter().flat_map(row).collect())
    }

    /// `Σ coefficient(k)·rᵏ`, for `k` up to `ORDER`.
    fn horner(self, r: &Series, coefficient: impl Fn(usize) -> Interval) -> Series {
        if r.len() == 0 {
            return Series::constant(coefficient(0));
        }
        let step = |sum, k| self.add(&self.mul(&sum, r), &Series::constant(coefficient(k)));
        (0..=ORDER).rev().fold(Series::default(), step)
    }

    pub(super) fn whole_power(self, s: &Series, exponent: u32) -> Series {
        if s.len() == 1 || exponent as usize > 2 * ORDER {
            let power = s.leading_power() * i64::from(exponent);
            let lead = |c: Interval| Series::monomial(power, Exact(c).powi(exponent).0);
            // The binomial series is of use only where its terms fall.
            let ((c, r, between), exponent) = (self.factor(s), f64::from(exponent));
            return match between.span() * exponent <= 1.0 {
                true => self.mul(&lead(c), &self.binomial(&r, between, exponent.into())),
                false => lead(self.head(s)),
            };
        }
        (1..exponent).fold(s.clone(), |power, _| self.mul(&power, s))
    }

    /// Writes `s` as `c·tᵖ·(1 + r)`, and gives `c`, `r` and a range that holds both 1 and `1 + r`.
    /// If `r` is not small, `c` takes it in.
    fn factor(self, s: &Series) -> (Interval, Series, Interval) {
        if let Some((&(lead, c), rest)) = s.0.split_first().filter(|(first, _)| first.1.mig() > 0.0)
        {
            let r = Series(rest.iter().map(|&(power, x)| (power - lead, over(x, c))).collect());
            let range = self.range(&r).hull(Interval::ZERO);
            if range.mag() <= 0.5 {
                return (c, r, range + 1.0);
            }
        }
        (self.head(s), Series::default(), Interval::ONE)
    }

    /// `(1 + r)^a` by the binomial series with Lagrange's remainder.
    fn binomial(self, r: &Series, between: Interval, a: Interval) -> Series {
        if r.len() == 0 {
            return Series::constant(Interval::ONE);
        }
        let mut choose = [Interval::ONE; ORDER + 1];
        for k in 1..=ORDER {
            choose[k] = over(times(choose[k - 1], a - (k - 1) as f64), Interval::point(k as f64));
        }
        choose[ORDER] *= between.pow(a - ORDER as f64);
        self.horner(r, |k| choose[k])
    }

    pub(super) fn recip(self, s: &Series) -> Series {
        let (c, r, between) = self.factor(s);
        let lead = Series::monomial(-s.leading_power(), over(Interval::ONE, c));
        self.mul(&lead, &self.binomial(&r, between, -Interval::ONE))
    }

    /// The power of a base that is not negative. `parts` is the exponent exactly, if it is so many parts.
    pub(super) fn pow(self, s: &Series, a: Interval, parts: Option<i64>) -> Option<Series> {
        let exact = parts.and_then(|parts| parts.checked_mul(s.leading_power()));
        let wanted = match exact.filter(|product| product % WHOLE == 0) {
            Some(product) => Interval::point((product / WHOLE) as f64),
            None => times(a, Interval::point(s.leading_power() as f64)),
        };
        if wanted.is_empty() || wanted.mag() > HIGHEST_POWER as f64 {
            return None;
        }
        // The power is rounded down, and what that leaves of it goes into the coefficient.
        let power = wanted.lo().floor();
        let rest = self.t.pow((wanted - power) / WHOLE as f64);
        let rest = if wanted == Interval::point(power) { Interval::ONE } else { rest };
        let (c, r, between) = self.factor(s);
        let c = match parts {
            Some(parts) if 2 * parts == WHOLE => c.sqrt(),
            Some(parts) if 3 * parts == WHOLE => Exact(c).unary(Unary::Cbrt).0,
            _ => c.pow(a),
        };
        let lead = Series::monomial(power as i64, times(c, rest));
        Some(self.mul(&lead, &self.binomial(&r, between, a)))
    }

    pub(super) fn ln(self, s: &Series) -> Series {
        let (c, r, between) = self.factor(s);
        let of_rest = self.horner(&r, |k| {
            let sign = Interval::point(if k % 2 == 1 { 1.0 } else { -1.0 });
            match k {
                0 => c.ln(),
                ORDER => sign / k as f64 / between.powi(k as i32),
                _ => over(sign, Interval::point(k as f64)),
            }
        });
        self.add(&of_rest, &Series::monomial(LOG, real_power(s.leading_power())))
    }

    /// Encloses the term in `ln t` of a series by a power.
    pub(super) fn plain(self, s: &Series) -> Series {
        let Some((&(LOG, factor), rest)) = s.0.split_first() else { return s.clone() };
        let logarithm = match self.logarithm {
            Logarithm::Large => Series::constant(factor * self.t.ln()),
            // On (0, 1], t^(1/4)·ln t is least at e⁻⁴, where it is −4/e.
            Logarithm::Slow => Series::monomial(-WHOLE / 4, factor * Interval::between(-1.5, 0.0)),
        };
        self.add(&Series(rest.to_vec()), &logarithm)
    }

    /// The exponential of a series that grows without bound, by `eᵘ >= uᵏ/k!` for `u > 0`.
    pub(super) fn exp_of_large(self, s: &Series) -> Option<Series> {
        // Since `t <= 1`, the bound holds with a power nearer zero too.
        let (head, power) = (self.head(s), (ORDER as i64 * s.leading_power()).max(-HIGHEST_POWER));
        let least = head.powi(ORDER as i32) / ORDER_FACTORIAL;
        if head.lo() > 0.0 {
            return Some(Series::monomial(power, least * Interval::new(1.0, f64::INFINITY)));
        }
        (head.hi() < 0.0).then(|| Series::monomial(-power, least.recip().hull(Interval::ZERO)))
    }

    /// A step function of a series whose values lie in `range`. Since `t` is never zero, the series
    /// can keep strictly to one side of a jump that its range reaches.
    pub(super) fn step(self, function: Unary, s: &Series, range: Interval) -> Option<Series> {
        let values = function.image(range);
        let beyond = |jump: f64| self.head(&self.add(s, &Series::constant((-jump).into())));
        let level = |value: f64| Some(Series::constant(value.into()));
        match function.jumps(range) {
            Some([first, _]) if beyond(first).hi() < 0.0 => level(values.lo()),
            Some([_, last]) if beyond(last).lo() > 0.0 => level(values.hi()),
            // Over many steps, it follows its argument.
            _ if values.span() > 1.0 => {
                Some(self.add(s, &Series::constant(function.rounding_offset()?)))
            }
            _ => None,
        }
    }

    /// A function of a bounded series whose values lie in `range`, by Taylor's theorem about its
    /// constant term. A function whose coefficients are not known gets the first order only.
    pub(super) fn compose(self, function: Unary, s: &Series, range: Interval) -> Option<Series> {
        let (centre, r) = s.split()?;
        let between = range.hull(centre);
        if function.regularity(between) < Regularity::Lipschitz {
            return None;
        }
        let known = coefficients(function, centre).zip(coefficients(function, between));
        let Some((at_centre, anywhere)) = known else {
            let slope = Series::constant(function.slope(between, function.image(between)));
            let value = Series::constant(function.image(centre));
            return Some(self.add(&value, &self.mul(&slope, &r)));
        };
        Some(self.horner(&r, |k| if k == ORDER { anywhere[k] } else { at_centre[k] }))
    }
}

/// Encloses the Taylor coefficients about each point of `x`, where the function is smooth.
fn coefficients(function: Unary, x: Interval) -> Option<[Interval; ORDER + 1]> {
    let whole = |k: usize| Interval::point(k as f64);
    let cycle = |derivatives: [Interval; 4]| {
        Some(std::array::from_fn(|k| over(derivatives[k % 4], whole((1..=k).product()))))
    };
    let mut own = [function.image(x); ORDER + 1];
    // An inverse function has the slope `±(1 + sign·x²)^power`.
    let (sign, power) = match function {
        Unary::Exp => return cycle([x.exp(); 4]),
        Unary::Sin => return cycle([x.sin(), x.cos(), -x.sin(), -x.cos()]),
        Unary::Cos => return cycle([x.cos(), -x.sin(), -x.cos(), x.sin()]),
        Unary::Sinh => return cycle([x.sinh(), x.cosh(), x.sinh(), x.cosh()]),
        Unary::Cosh => return cycle([x.cosh(), x.sinh(), x.cosh(), x.sinh()]),
        // These have the slope `1 ± f²`.
        Unary::Tan | Unary::Tanh => {
            for k in 0..ORDER {
                let square = (0..=k).map(|j| times(own[j], own[k - j])).sum::<Interval>();
                let square = if function == Unary::Tan { square } else { -square };
                own[k + 1] = over(whole(usize::from(k == 0)) + square, whole(k + 1));
            }
            return Some(own);
        }
        Unary::Atan => (1.0, -1.0),
        Unary::Atanh => (-1.0, -1.0),
        Unary::Asin | Unary::Acos => (-1.0, -0.5),
        Unary::Asinh => (1.0, -0.5),
        _ => return None,
    };
    // From `u·g′ = power·u′·g`, for that slope `g = ±u^power`.
    let sign = Interval::point(sign);
    let u = [times(sign, Exact(x).powi(2).0) + 1.0, times(sign, x + x), sign];
    let mut slopes = [Interval::ZERO; ORDER];
    slopes[0] = function.slope(Exact(x), Exact(own[0])).0;
    for k in 1..ORDER {
        let weight = |j: usize| Interval::point(power * j as f64 - (k - j) as f64);
        let terms = (1..=k.min(2)).map(|j| times(times(weight(j), u[j]), slopes[k - j]));
        slopes[k] = over(terms.sum(), times(whole(k), u[0]));
    }
    (0..ORDER).for_each(|k| own[k + 1] = over(slopes[k], whole(k + 1)));
    Some(own)
}
