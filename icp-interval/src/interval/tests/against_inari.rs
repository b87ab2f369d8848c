//! Every operation against inari, or against MPFR where inari lacks it or is not the tightest.

use super::tightness::Tally;
use crate::Interval;
use crate::samples::{Samples, cases};
use rug::Float;
use rug::float::{Constant, Round};
use rug::ops::AssignRound;
use std::cmp::Ordering;

fn theirs(x: Interval) -> inari::Interval {
    inari::Interval::try_from((x.inf(), x.sup())).unwrap_or(inari::Interval::EMPTY)
}

fn ours(x: inari::Interval) -> Interval {
    Interval::new(x.inf(), x.sup())
}

fn any(samples: &mut Samples) -> Interval {
    if samples.0.u8(..40) == 0 { Interval::EMPTY } else { samples.interval() }
}

/// For the increasing functions that inari lacks, from MPFR at the lower and the upper bounds.
fn by_mpfr(bound: impl Fn(&mut Float, usize, Round)) -> Interval {
    let [inf, sup] = [(0, Round::Down), (1, Round::Up)].map(|(side, round)| {
        let mut value = Float::new(53);
        bound(&mut value, side, round);
        value.to_f64_round(round)
    });
    Interval::new(inf, sup)
}

fn bound(x: Interval, side: usize) -> Float {
    Float::with_val(53, [x.inf(), x.sup()][side])
}

/// inari counts quarter turns in 53 bits, so it sees extrema and poles that are only near.
fn circular(x: Interval) -> [(&'static str, Interval, Interval); 3] {
    const BITS: u32 = 1200;
    let reaches = |quarter: u32| {
        let turns = |side| {
            (2 * Float::with_val(BITS, bound(x, side)) / Float::with_val(BITS, Constant::Pi)
                - quarter)
                / 4
        };
        let (first, last): (Float, Float) = (turns(0), turns(1));
        first.ceil() <= last
    };
    let ends = |function: fn(&mut Float, Round) -> Ordering| {
        let at = |end| {
            by_mpfr(|out, _, round| {
                *out = bound(x, end);
                function(out, round);
            })
        };
        at(0).hull(at(1))
    };
    let peak =
        |quarter, value| if reaches(quarter) { Interval::point(value) } else { Interval::EMPTY };
    [
        ("sin", x.sin(), ends(Float::sin_round).hull(peak(1, 1.0)).hull(peak(3, -1.0))),
        ("cos", x.cos(), ends(Float::cos_round).hull(peak(0, 1.0)).hull(peak(2, -1.0))),
        (
            "tan",
            x.tan(),
            if reaches(1) || reaches(3) { Interval::ENTIRE } else { ends(Float::tan_round) },
        ),
    ]
}

#[test]
fn functions_of_one_interval_are_tight_enclosures() {
    let (mut samples, mut tally) = (Samples::new(), Tally::default());
    for _ in 0..cases(20_000) {
        let x = any(&mut samples);
        let case = || format!("{x:?}");
        macro_rules! compare {
            ($($method:ident)*) => {$(
                tally.compare(stringify!($method), x.$method(), ours(theirs(x).$method()), case);
            )*};
        }
        compare!(abs sqr sqrt recip exp exp2 log2 log10 asin acos atan);
        compare!(sinh cosh tanh asinh acosh atanh);
        for (operation, result, tightest) in circular(x) {
            tally.compare(operation, result, tightest, case);
        }
        tally.compare("log", x.ln(), ours(theirs(x).ln()), case);
        tally.compare("neg", -x, ours(-theirs(x)), case);
        let cbrt =
            by_mpfr(|out, side, round| _ = out.assign_round(bound(x, side).cbrt_ref(), round));
        tally.compare("cbrt", x.cbrt(), cbrt, case);
        let n = samples.0.choice([-1075, -8, -3, -2, -1, 0, 1, 2, 3, 4, 5, 6, 7, 8, 101, i32::MAX]);
        let n = n.unwrap();
        tally.compare("pown", x.powi(n), ours(theirs(x).powi(n)), || format!("{x:?} {n}"));

        macro_rules! equate {
            ($($method:ident)*) => {$(
                tally.equate(stringify!($method), x.$method(), theirs(x).$method(), case);
            )*};
        }
        equate!(inf sup mid rad wid mag mig);
    }
    tally.finish();
}

#[test]
fn functions_of_two_intervals_are_tight_enclosures() {
    let (mut samples, mut tally) = (Samples::new(), Tally::default());
    for _ in 0..cases(50_000) {
        let (x, y) = (any(&mut samples), any(&mut samples));
        let (a, b, case) = (theirs(x), theirs(y), || format!("{x:?} {y:?}"));
        let results = [
            ("add", x + y, a + b),
            ("sub", x - y, a - b),
            ("mul", x * y, a * b),
            ("div", x / y, a / b),
            ("min", x.min(y), a.min(b)),
            ("max", x.max(y), a.max(b)),
            ("pow", x.pow(y), a.pow(b)),
            ("atan2", x.atan2(y), a.atan2(b)),
            ("intersection", x.intersection(y), a.intersection(b)),
            ("convexHull", x.hull(y), a.convex_hull(b)),
        ];
        for (operation, result, tightest) in results {
            tally.compare(operation, result, ours(tightest), case);
        }
        if y.inf() > 0.0 && y.is_bounded() {
            tally.compare("mul", x.scaled(y), ours(a * b), case);
        }
        if x.inf() > 1e-300 && x.mag() < 1e300 {
            tally.compare("recip", x.recip_of_moderate(), ours(a.recip()), case);
        }
        if !x.is_empty() && !y.is_empty() {
            let hypot = by_mpfr(|out, side, round| {
                out.assign_round(bound(x.abs(), side).hypot_ref(&bound(y.abs(), side)), round);
            });
            tally.compare("hypot", x.hypot(y), hypot, case);
        }
        let pieces = a.mul_rev_to_pair(b).map(ours);
        tally.compare("mulRev", y.mul_rev(x, Interval::ENTIRE), pieces[0].hull(pieces[1]), case);
        assert_eq!(
            (x.is_subset(y), x.meets(y), x == y),
            (a.subset(b), !a.disjoint(b), a == b),
            "{}",
            case()
        );
        assert_eq!(x.contains(y.sup()), a.contains(y.sup()), "{}", case());
    }
    tally.finish();
}

#[test]
fn constants_are_the_tightest() {
    assert_eq!(Interval::PI, ours(inari::Interval::PI));
    assert_eq!(Interval::TAU, ours(inari::Interval::TAU));
    assert_eq!(Interval::E, ours(inari::Interval::E));
    assert_eq!(Interval::HALF_PI, ours(inari::Interval::FRAC_PI_2));
}

#[cfg(has_inari)]
#[test]
fn conversions_keep_the_set() {
    let mut samples = Samples::new();
    for _ in 0..cases(2_000) {
        let x = any(&mut samples);
        let converted = inari::Interval::from(x);
        assert_eq!((converted.inf(), converted.sup()), (x.inf(), x.sup()));
        assert_eq!(Interval::from(converted), x);
    }
}
