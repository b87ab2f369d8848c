//! `diff`.

use crate::{assert_roots, assert_values, system};

#[test]
fn it_gives_gradients_and_jacobians_and_nests() {
    let system = system! {
        var x[2] in ..;
        let f = x[0]^3 * x[1] + x[0] / x[1];
        diff(f, x) == 0;
        diff([f, x[1]^2, 7], x) + [[0, 0], [x[0], 0], [x[0], x[0]]] == 0;
        diff(diff(diff(f, x[0]), x[0]), x[1]) == 0;
    };
    assert_values(&system, &[1.0, 2.0], &[6.5, 0.75, 6.5, 0.75, 1.0, 4.0, 1.0, 1.0, 6.0]);
}

#[test]
fn it_takes_parameters_and_complex_numbers() {
    icp::constraints! {
        system Slopes {
            param p;
            var z: complex in ..;
            diff(p^2 * re(z), p) == 0;
            diff(z^3 + p / z, z) == 0;
            diff(abs(z)^2, [re(z), im(z)]) == 0;
        }
    }
    assert_values(&Slopes { p: 4.into() }, &[1.0, 1.0], &[8.0, 0.0, 8.0, 2.0, 2.0]);
}

#[test]
fn it_is_undefined_where_there_is_no_derivative() {
    assert_roots(&system! { var x in -1..=1; diff(if x > 0 { x^2 } else { -x }, x) == 0; }, &[]);
    assert_roots(&system! { var x in ..; diff(ln(x), x)^2 == 4; }, &[&[0.5]]);
}

#[test]
fn it_is_defined_beside_what_does_not_move() {
    let system = system! {
        var x[2] in ..;
        diff(x[0] * (1 + abs(x[1]) + sqrt(x[1])), x[0]) == 0;
        diff(norm(x)^2 + sinc(x[0]) + 0^(x[0] + 1), x) == 0;
    };
    assert_values(&system, &[0.0, 0.0], &[1.0, 0.0, 0.0]);
    let branches = system! { var x in -2..=2; diff(if x > 0 { sqrt(x) } else { x^2 }, x)^2 == 1; };
    assert_roots(&branches, &[&[-0.5], &[0.25]]);
}

#[test]
fn the_extremes_of_gamma_are_found() {
    let system = system! { var x in -0.9..=9; diff(gamma(x), x) == 0; };
    assert_roots(&system, &[&[-0.504_083_008], &[1.461_632_145]]);
}
