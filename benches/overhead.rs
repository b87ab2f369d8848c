//! One row of Broyden's system: generated, written by hand, without rounding, and on inari.
//!
//! inari takes part with `RUSTFLAGS="-C target-cpu=haswell"`.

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
