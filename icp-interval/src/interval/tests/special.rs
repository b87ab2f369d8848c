//! Poles, steps and tails, where an enclosure could be true and still of no use.

use crate::Interval;
use crate::number::Unary::{self, *};

fn from(inf: f64, sup: f64) -> Interval {
    Interval::new(inf, sup)
}

fn preimage(function: Unary, z: f64, x: Interval) -> Interval {
    function.preimage(Interval::point(z), x)
}

#[test]
fn a_tie_rounds_away_from_zero() {
    assert_eq!(from(-2.5, 0.5).round(), from(-3.0, 1.0));
    assert_eq!(from(-0.5_f64.next_down(), 0.5_f64.next_down()).round(), Interval::ZERO);
}

#[test]
fn a_value_between_treads_has_no_preimage() {
    for function in [Sign, Floor, Ceil, Round] {
        assert!(preimage(function, 0.5, Interval::ENTIRE).is_empty(), "{function:?}");
    }
}

#[test]
fn the_open_end_of_a_tread_is_dropped() {
    assert!(preimage(Floor, 2.0, from(3.0, 9.0)).is_empty());
    assert!(preimage(Ceil, 4.0, from(0.0, 3.0)).is_empty());
    assert!(preimage(Round, -2.0, from(-9.0, -2.5)).is_empty());
    assert!(preimage(Sign, 1.0, from(-1.0, 0.0)).is_empty());
    assert_eq!(preimage(Floor, 3.0, from(0.0, 3.0)), Interval::point(3.0));
}

#[test]
fn jumps_are_found_where_the_value_changes() {
    assert_eq!(Floor.jumps(from(1.0, 3.0)), Some([2.0, 3.0]));
    assert_eq!(Ceil.jumps(from(1.0, 3.0)), Some([1.0, 2.0]));
    assert_eq!(Round.jumps(from(-0.5, 0.4)), Some([-0.5; 2]));
    assert_eq!(Sign.jumps(Interval::ENTIRE), Some([0.0; 2]));
    assert_eq!([Floor.jumps(from(1.0, 1.5)), Exp.jumps(from(1.0, 3.0))], [None; 2]);
}

#[test]
fn the_slopes_across_a_jump_hold_every_secant() {
    let x = from(0.5, 1.0);
    assert_eq!(Floor.slope(x, x.floor()), Interval::NON_NEGATIVE);
    assert_eq!(Ceil.slope(x, x.ceil()), Interval::ZERO);
}

#[test]
fn gamma_keeps_its_sign_up_to_a_pole() {
    assert!(Interval::point(-3.0).gamma().is_empty() && Interval::EMPTY.gamma().is_empty());
    assert!(from(-1.0, 0.0).gamma().is_subset(from(f64::NEG_INFINITY, -3.54)));
    assert!(from(0.0, f64::INFINITY).gamma().is_subset(from(0.8856, f64::INFINITY)));
    assert_eq!(from(-1.1, -0.9).gamma(), Interval::ENTIRE);
    assert!(preimage(Gamma, 1.0, from(-1.1, -0.9)).is_empty());
    assert!(from(-1.1, -0.9).ln_gamma().inf() > 2.0);
}

#[test]
fn a_minimiser_may_lie_between_a_pole_and_the_next_float() {
    let branch = from(-999_999_999_999_999.0, -999_999_999_999_998.0);
    let inside = Interval::point(branch.inf().next_up());
    assert!(inside.ln_gamma().is_subset(branch.ln_gamma()));
}

#[test]
fn factorials_that_are_floats_are_exact() {
    assert_eq!(Interval::point(23.0).gamma(), Interval::point(1_124_000_727_777_607_680_000.0));
    assert_eq!(from(2.0, 5.0).gamma(), from(1.0, 24.0));
    assert!(Interval::point(24.0).gamma().wid() > 0.0);
}

#[test]
fn the_error_functions_are_inverted_far_into_their_tails() {
    let cases =
        [(Erfc, 1e-300, 26.209_469_96), (Erfc, 1.5, -0.476_936_28), (Erf, -0.5, -0.476_936_28)];
    for (function, z, root) in cases {
        let x = preimage(function, z, Interval::ENTIRE);
        assert!(x.wid() < 1e-13 && (x.mid() - root).abs() < 1e-8, "{function:?}: {x:?}");
    }
    for (function, limit) in [(Erf, 1.0), (Erf, -1.0), (Erfc, 0.0), (Erfc, 2.0), (ExpM1, -1.0)] {
        assert!(preimage(function, limit, Interval::ENTIRE).is_empty(), "{function:?}");
    }
}

#[test]
fn sinc_dies_away() {
    assert!(from(1e6, f64::INFINITY).sinc().mag() < 1.1e-6);
    assert!(Interval::ENTIRE.sinc().is_subset(from(-0.2173, 1.0)));
    assert!(Interval::ENTIRE.sinc().contains(-0.217_233_628_211_221_7));
}
