//! The generated operators beside the same formulas by hand.
//!
//! One row of Broyden's system is also timed without rounding and, with
//! `RUSTFLAGS="-C target-cpu=haswell"`, on inari.

#[macro_use]
#[allow(unused_macros, reason = "only one family is timed here")]
#[path = "../examples/paper/families.rs"]
mod families;
mod support;

use icp::{Interval, Operators};
use std::hint::black_box;
use std::ops::{Add, Mul, Sub};

broyden!(Broyden = 64);

/// The rows with all six neighbours.
const ROWS: std::ops::Range<usize> = 5..63;

trait Arithmetic: Copy + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self> {
    fn of(inf: f64, sup: f64) -> Self;
    fn square(self) -> Self;
    fn bounds(self) -> [f64; 2];
}

macro_rules! arithmetic {
    ($kind:ty, $new:expr) => {
        impl Arithmetic for $kind {
            #[inline(always)]
            fn of(inf: f64, sup: f64) -> Self {
                $new(inf, sup)
            }

            #[inline(always)]
            fn square(self) -> Self {
                self.sqr()
            }

            fn bounds(self) -> [f64; 2] {
                [self.inf(), self.sup()]
            }
        }
    };
}

arithmetic!(Interval, Interval::new);
#[cfg(target_feature = "fma")]
arithmetic!(inari::Interval, |inf, sup| inari::Interval::try_from((inf, sup)).expect("in order"));

/// Interval arithmetic with no care for rounding, infinities or the empty set: unsound, and a floor.
#[derive(Clone, Copy)]
struct Unrounded(f64, f64);

#[inline(always)]
fn ordered(a: f64, b: f64) -> Unrounded {
    Unrounded(if a < b { a } else { b }, if a > b { a } else { b })
}

impl Add for Unrounded {
    type Output = Self;
    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self(self.0 + other.0, self.1 + other.1)
    }
}

impl Sub for Unrounded {
    type Output = Self;
    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self(self.0 - other.1, self.1 - other.0)
    }
}

impl Mul for Unrounded {
    type Output = Self;
    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        let (a, b) = (
            ordered(self.0 * other.0, self.0 * other.1),
            ordered(self.1 * other.0, self.1 * other.1),
        );
        Self(ordered(a.0, b.0).0, ordered(a.1, b.1).1)
    }
}

impl Arithmetic for Unrounded {
    #[inline(always)]
    fn of(inf: f64, sup: f64) -> Self {
        Self(inf, sup)
    }

    #[inline(always)]
    fn square(self) -> Self {
        let sizes = ordered(self.0, -self.1);
        let least = ordered(sizes.1, 0.0).1;
        Self(least * least, sizes.0 * sizes.0)
    }

    fn bounds(self) -> [f64; 2] {
        [self.0, self.1]
    }
}

#[inline(always)]
fn by_hand<A: Arithmetic>(k: usize, x: &[A]) -> A {
    let (one, two, five) = (A::of(1.0, 1.0), A::of(2.0, 2.0), A::of(5.0, 5.0));
    let term = |j: usize| x[j] * (one + x[j]);
    let neighbours =
        term(k - 5) + term(k - 4) + term(k - 3) + term(k - 2) + term(k - 1) + term(k + 1);
    x[k] * (two + five * x[k].square()) + one - neighbours
}

fn sample<A: Arithmetic>() -> Vec<A> {
    let centre = |k: usize| (k as f64 * 0.77).sin() * 1.5;
    (0..64).map(|k| A::of(centre(k) - 0.3, centre(k) + 0.2)).collect()
}

/// Nanoseconds for one row, after checking every row against the formula on `Interval`.
fn time<A: Arithmetic>(
    criterion: &mut criterion::Criterion,
    name: &str,
    mut row: impl FnMut(usize, &[A]) -> A,
) -> Option<f64> {
    let (x, reference) = (sample::<A>(), sample::<Interval>());
    for k in ROWS {
        let (ours, expected) = (row(k, &x).bounds(), by_hand(k, &reference).bounds());
        assert!(
            (ours[0] - expected[0]).abs() + (ours[1] - expected[1]).abs() < 1e-12,
            "{name}, row {k}"
        );
    }
    let all = || {
        for k in ROWS {
            black_box(row(black_box(k), black_box(&x)));
        }
    };
    Some(1e9 * support::measure(criterion, ("Broyden row", name), all)? / ROWS.len() as f64)
}

icp::constraints! {
    system Quartic { param a; var x in ..; x^4 - 3 * x^3 + a * x^2 + 7 * x == 5; }
}

/// The time of `ours` over that of `theirs`, on each of the inputs. They take turns.
fn ratio<X, Y>(
    name: &str,
    inputs: &[X],
    mut ours: impl FnMut(&X) -> Y,
    mut theirs: impl FnMut(&X) -> Y,
) -> Option<String> {
    let (mut best, criterion) = ([f64::INFINITY; 2], &mut support::criterion());
    for _ in 0..5 {
        let generated = || inputs.iter().for_each(|x| drop(black_box(ours(black_box(x)))));
        best[0] = best[0].min(support::measure(criterion, (name, "generated"), generated)?);
        let by_hand = || inputs.iter().for_each(|x| drop(black_box(theirs(black_box(x)))));
        best[1] = best[1].min(support::measure(criterion, (name, "by hand"), by_hand)?);
    }
    let nanos = 1e9 * best[0] / inputs.len() as f64;
    Some(format!("{name:18} {nanos:6.1} ns, {:5.2} times the same by hand", best[0] / best[1]))
}

fn other_operators() -> [Option<String>; 5] {
    let (a, floats) = (black_box(Interval::point(2.5)), sample::<Unrounded>());
    let (mut quartic, mut broyden) = (Operators::new(&Quartic { a }), Operators::new(&Broyden));
    let (quartic, broyden) = (quartic.as_mut().expect("valid"), broyden.as_mut().expect("valid"));
    let (boxes, point) = (sample::<Interval>(), Vec::from_iter(floats.iter().map(|x| x.0)));
    let (rows, mid) = (Vec::from_iter(ROWS), a.mid());
    let residual = |k: usize, x: &[f64]| {
        let band = (k.saturating_sub(5)..64.min(k + 2)).filter(|&j| j != k);
        x[k] * (2.0 + 5.0 * x[k] * x[k]) + 1.0 - band.map(|j| x[j] * (1.0 + x[j])).sum::<f64>()
    };
    [
        ratio(
            "quartic value",
            &boxes,
            |&x| quartic.value(0, &[x]),
            |&x| x.sqr().sqr() - x.powi(3) * 3.0 + a * x.sqr() + x * 7.0 - 5.0,
        ),
        ratio(
            "quartic derivative",
            &boxes,
            |&x| quartic.derivative(0, 0, &[x]),
            |&x| x.powi(3) * 4.0 - x.sqr() * 9.0 + a * x * 2.0 + 7.0,
        ),
        ratio(
            "quartic residuals",
            &point,
            |&x| {
                let mut out = [0.0];
                quartic.residuals(&[x], &mut out);
                out
            },
            |&x| [x.powi(4) - 3.0 * x.powi(3) + mid * x * x + 7.0 * x - 5.0],
        ),
        ratio(
            "Broyden derivative",
            &rows,
            |&k| broyden.derivative(k, k, &boxes),
            |&k| 2.0 + boxes[k].sqr() * 5.0 + boxes[k] * (boxes[k] * 10.0),
        ),
        ratio(
            "Broyden residuals",
            &[&point[..]],
            |x| {
                let mut out = [0.0; 64];
                broyden.residuals(x, &mut out);
                out
            },
            |x| std::array::from_fn(|k| residual(k, x)),
        ),
    ]
}

fn main() {
    // The contenders take turns, so that a slow spell of the machine falls on them all.
    let rounds = support::on_threads(1, || {
        let mut operators = Operators::new(&Broyden).expect("no parameters");
        [(); 5].map(|()| {
            let criterion = &mut support::criterion();
            [
                ("generated", time(criterion, "generated", |k, x| operators.value(k, x))),
                ("by hand", time(criterion, "by hand", by_hand::<Interval>)),
                ("unrounded", time(criterion, "unrounded", by_hand::<Unrounded>)),
                #[cfg(target_feature = "fma")]
                ("inari", time(criterion, "inari", by_hand::<inari::Interval>)),
            ]
        })
    });
    support::on_threads(1, other_operators)
        .into_iter()
        .flatten()
        .for_each(|line| println!("{line}"));
    let best = |column: usize| rounds.iter().filter_map(|round| round[column].1).reduce(f64::min);
    for (column, (name, _)) in rounds[0].iter().enumerate() {
        if let Some((time, generated)) = best(column).zip(best(0)) {
            println!(
                "{name:10} {time:6.1} ns a row, {:5.2} times the generated code",
                time / generated
            );
        }
    }
}
