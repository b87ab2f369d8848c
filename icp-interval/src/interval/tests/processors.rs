//! No result depends on what processors do differently: the sign and the kind of a NaN, and which zero
//! `f64::min` and `max` give.

use crate::Interval;
use crate::samples::{BINARY, Operation, UNARY};
use std::hint::black_box;

/// Quiet and signalling, of either sign. The last is how R marks a missing value.
const NANS: [u64; 5] =
    [0x7ff8 << 48, 0xfff8 << 48, 0x7ff0 << 48 | 1, 0xfff0 << 48 | 1, 0x7ff0 << 48 | 1954];

/// Whether it is empty, with NaNs that are quiet. A hull skips no others on AArch64.
fn is_quietly_empty(x: Interval) -> bool {
    let is_quiet = |bound: f64| bound.is_nan() && bound.to_bits() >> 51 & 1 == 1;
    is_quiet(x.lo()) && is_quiet(x.hi()) && x.hull(Interval::PI) == Interval::PI
}

fn operations() -> impl Iterator<Item = Operation> {
    use Operation::*;
    let arithmetic = [Add, Sub, Neg, Mul, Div, Scale(Interval::PI)].into_iter();
    arithmetic.chain((2..9).map(Power)).chain(UNARY.map(Unary)).chain(BINARY.map(Binary))
}

#[test]
fn every_nan_gives_the_empty_set() {
    for nan in black_box(NANS).map(f64::from_bits) {
        let ranges = [(nan..).into(), (..=nan).into(), (0.0..=nan).into(), (nan..=0.0).into()];
        let (pi, narrow) = (Interval::PI, f32::from_bits(black_box(0x7f80_0001)));
        let others = [Interval::point(nan), narrow.into(), pi + nan, nan - pi, pi * nan, pi / nan];
        for x in ranges.into_iter().chain(others) {
            assert!(is_quietly_empty(x), "{:x} gave {x:?}", nan.to_bits());
        }
        assert!(!Interval::ENTIRE.contains(nan));
    }
}

#[test]
fn every_operation_keeps_the_empty_set_and_its_nans_quiet() {
    // A subtraction makes the processor's own NaN, whose sign differs between x86-64 and AArch64.
    let own = black_box(f64::INFINITY) - f64::INFINITY;
    for empty in [Interval::EMPTY, Interval::between(own, own), Interval::between(-own, own)] {
        for operation in operations() {
            assert!(is_quietly_empty(operation.forward(empty, Interval::PI)), "{operation:?}");
            assert!(is_quietly_empty(operation.forward(empty, empty)), "{operation:?}");
        }
    }
}

#[test]
fn the_sign_of_a_zero_bound_changes_no_result() {
    // The same sets, with `inf` and `sup` for a lower and an upper bound of zero.
    let sets = |inf: f64, sup: f64| {
        let infinity = f64::INFINITY;
        [
            (inf, sup),
            (inf, 2.0),
            (inf, infinity),
            (-2.0, sup),
            (-infinity, sup),
            (-3.0, -1.0),
            (1.0, 3.0),
        ]
        .map(|(inf, sup)| Interval::new(inf, sup))
    };
    let results = |[z, x, y]: [Interval; 3]| {
        let mut all = Vec::from_iter(operations().map(|operation| operation.forward(x, y)));
        all.extend([x.powi(-3), x.powi(-2), z.mul_rev(y, x), z.powi_rev(2, x), z.powi_rev(5, x)]);
        all.extend(UNARY.map(|function| function.preimage(z, x)));
        all.extend(
            BINARY.into_iter().flat_map(|function| <[_; 2]>::from(function.preimage(z, x, y))),
        );
        all
    };
    let plain = sets(0.0, 0.0);
    let count = plain.len();
    for signed in [sets(-0.0, 0.0), sets(0.0, -0.0), sets(-0.0, -0.0)] {
        for case in 0..count.pow(3) {
            let chosen = [case % count, case / count % count, case / count / count];
            let (ours, theirs) = (chosen.map(|at| signed[at]), chosen.map(|at| plain[at]));
            assert_eq!(results(ours), results(theirs), "{theirs:?}");
        }
    }
}
