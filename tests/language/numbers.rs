//! Literals, constants and the precedence of operators.

use crate::{assert_roots, assert_values, system, values};
use icp::Interval;
use std::f64::consts;

#[test]
fn powers_have_the_precedence_of_mathematics() {
    let system = system! {
        var x in ..;
        -x^2 + 1 == 0;
        2^3^2 == 0;
        2 * x^2 == 0;
        x^2 * 2 == 0;
        x^-2 * 18 == 0;
        2^-x^2 == 0;
        (-x)^2 == 0;
        1 + x^2 - 1 == 0;
        -2^2 == 0;
        x.abs()^2.sqr() == 0;
    };
    let expected = [-8.0, 512.0, 18.0, 18.0, 2.0, 1.0 / 512.0, 9.0, 9.0, -4.0, 81.0];
    assert_values(&system, &[3.0], &expected);
}

#[test]
fn other_operators_group_to_the_left() {
    let system = system! {
        var x in ..;
        x - 2 - 3 == 0;
        x / 2 / 3 == 0;
        x / 2 * 3 == 0;
        x - -x + +x == 0;
        2 * 7 % 4 == 0;
        -1 % 4 == 0;
        x<-1;
    };
    assert_values(&system, &[12.0], &[7.0, 2.0, 18.0, 36.0, 2.0, 3.0, 13.0]);
}

#[test]
fn every_form_of_literal_is_exact() {
    let system = system! {
        1e-3 * 1_000 == 1;
        2. == 2;
        2.0_f64 == 2f32;
        1_0.2_5E+0_2 == 1025_usize;
        0.1 + 0.2 == 0.3;
        1 / 3 * 3 == 1;
        1e400 / 1e399 == 10;
        0e9999 == 0;
        9223372036854775807 + 1 == 2^63;
        123456789012345678901234567890 - 123456789012345678901234567889 == 1;
        sqrt(0.01) + cbrt(-0.001) == 0;
        floor(-2.5) + ceil(PI) == 1;
    };
    assert_eq!(values(&system, &[]), [Interval::point(0.0); 12]);
}

#[test]
fn a_constant_between_floats_has_them_as_its_bounds() {
    let system = system! {
        0.1 == 0;
        -0.1 == 0;
        1 / 3 == 0;
        9007199254740993 == 0;
        9223372036854775807 == 0;
        1e-400 == 0;
        1e400 == 0;
        -1e9999 == 0;
    };
    let (third, big, top) = (1.0_f64 / 3.0, 2_f64.powi(53), 2_f64.powi(63));
    let expected = [
        Interval::new(0.1_f64.next_down(), 0.1),
        Interval::new(-0.1, (-0.1_f64).next_up()),
        Interval::new(third, third.next_up()),
        Interval::new(big, big + 2.0),
        Interval::new(top.next_down(), top),
        Interval::new(0.0, 0_f64.next_up()),
        Interval::new(f64::MAX, f64::INFINITY),
        Interval::new(f64::NEG_INFINITY, f64::MIN),
    ];
    assert_eq!(values(&system, &[]), expected);
}

#[test]
fn constants_that_share_an_enclosure_do_not_cancel() {
    let system = system! {
        var x in ..;
        (0.100000000000000000001 * x - 0.1 * x) * 1e21 == 0;
        (exp(0.100000000000000000001 * x) - exp(0.1 * x)) * 1e21 == 0;
    };
    let found = values(&system, &[1.0]);
    assert_eq!(found[0], Interval::point(1.0));
    assert!(found[1].contains(0.1_f64.exp()));
}

#[test]
fn scaling_that_keeps_a_value_in_range_stays_in_place() {
    let system = system! {
        var x in ..;
        var y in ..;
        (1e200 * x)^2 == 0;
        (1e200 * x) * (1e200 * y) == 0;
    };
    assert_values(&system, &[2e-200, 3e-200], &[4.0, 6.0]);
}

#[test]
fn built_in_constants_can_be_shadowed() {
    let system = system! {
        PI == 0;
        TAU == 0;
        E == 0;
        const PI = 3;
        var E in ..;
        PI + E == 0;
        TAU == 0;
    };
    assert_values(&system, &[1.0], &[consts::PI, consts::TAU, consts::E, 4.0, consts::TAU]);
}

#[test]
fn only_constant_integer_exponents_take_negative_bases() {
    let system = system! {
        var x in ..;
        var y in ..;
        x^3 == 0;
        x^(6 / 2) == 0;
        x^3.0 == 0;
        pow(x, -1) == 0;
        x^0 == 0;
        x^y == 0;
        x^(1 / 3) == 0;
        x^(y - y + 3) == 0;
    };
    let found = values(&system, &[-2.0, 3.0]);
    crate::assert_near(&found[..5], &[-8.0, -8.0, -8.0, -0.5, 1.0]);
    assert!(found[5..].iter().all(|value| value.is_empty()), "{found:?}");
    assert_roots(&system! { var x in -9..=9; x^3 == -8; }, &[&[-2.0]]);
}
