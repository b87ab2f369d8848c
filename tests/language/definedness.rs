//! No rewrite widens where an expression is defined.

use crate::{assert_roots, assert_values, points, system, values};
use icp::{Interval, Operators, System};

/// No constraint has a value or a derivative at the point, in intervals or in floats.
#[track_caller]
fn assert_undefined<S: System>(system: &S, at: &[f64]) {
    let (mut operators, x) = (Operators::new(system).unwrap(), points(at));
    let mut residuals = vec![0.0; S::DEPENDENCIES.constraints()];
    let mut jacobian = vec![0.0; S::DEPENDENCIES.operators()];
    operators.residuals(at, &mut residuals);
    operators.sparse_jacobian(at, &mut jacobian);
    assert!(residuals.iter().chain(&jacobian).all(|x| x.is_nan()), "{residuals:?} {jacobian:?}");
    for k in 0..residuals.len() {
        assert!(operators.value(k, &x).is_empty(), "value of {k}");
        for v in 0..x.len() {
            assert!(operators.derivative(k, v, &x).is_empty(), "derivative of {k} in {v}");
            assert!(operators.projection(k, v, &x)(x[v]).is_empty(), "projection of {k} on {v}");
            assert!(operators.narrow(k, v, &x).is_empty(), "narrowing of {v} by {k}");
        }
    }
}

#[test]
fn cancelling_keeps_a_pole() {
    let system = system! {
        var x in ..;
        x / x == 0;
        0 / x == 0;
        x * recip(x) == 0;
        x^2 * x^-1 == 0;
        1 / (1 / x) == 0;
        (x^-1)^-1 == 0;
        1 / x - 1 / x == 0;
        0 * atan2(x, x) == 0;
        x^x == 0;
    };
    assert_undefined(&system, &[0.0]);
    assert_values(&system, &[2.0], &[1.0, 0.0, 1.0, 2.0, 2.0, 2.0, 0.0, 0.0, 4.0]);
}

#[test]
fn cancelling_keeps_a_domain() {
    let system = system! {
        var x in ..;
        var y in ..;
        sqrt(x)^2 == y;
        sqrt(x) * sqrt(x) == y;
        (x^0.5)^2 == y;
        exp(ln(x)) == y;
        0 * ln(x) == y;
        0 * y * ln(x) == y;
        ln(x) - ln(x) == y;
        ln(x) == ln(x);
        ln(x)^0 == y;
        sin(ln(x) - ln(x)) == y;
        (y - y) * ln(x) == y;
        0 * (1 + ln(x)^2) == y;
        min(0, sqrt(x)) == y;
        ln(x) in ..;
    };
    assert_undefined(&system, &[-1.0, 0.0]);
    let expected = [4.0, 4.0, 4.0, 4.0, 0.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 0.0, 0.0];
    assert_values(&system, &[4.0, 0.0], &expected);
}

#[test]
fn an_ignored_part_still_counts() {
    let system = system! {
        var x in ..;
        var y in ..;
        fn first(a, b) { a }
        fn second(v) { v[1] }
        fn both(a, b) { [a, b] }
        fn lone(a, b) { [a] }
        fn maybe(i, a) { if i > 0 { a } else { y } }
        let logarithm = ln(x);
        first(y, ln(x)) == 0;
        first(2, ln(x)) == 0;
        first(y, logarithm) == 0;
        first(y, y * ln(x)^2 + 1) == 0;
        first(sqrt(y), first(y, ln(x)))^2 == 0;
        second([ln(x), y]) == 0;
        both(ln(x), y)[1] == 0;
        let single = lone(y, ln(x));
        single[0] == 0;
        maybe(0, ln(x)) == 0;
        [ln(x), y][1] == 0;
        ({ let unused = ln(x); y }) == 0;
    };
    assert_undefined(&system, &[-1.0, 2.0]);
    assert_values(&system, &[3.0, 2.0], &[2.0; 11]);
}

#[test]
fn what_a_constraint_does_not_contain_does_not_count() {
    let system = system! {
        var x in ..;
        let unused = ln(x);
        let pair = [ln(x), x];
        pair[1] == 0;
        (if 1 < 2 { x } else { ln(x) }) == 0;
        x + sum(i in 0..0, ln(x)) == 0;
    };
    assert_values(&system, &[-1.0], &[-1.0; 3]);
}

#[test]
fn a_root_of_a_square_is_the_absolute_value() {
    let system = system! { var x in -9..=9; (x^2)^0.5 == 2; sqrt(x * x) == 2; };
    assert_roots(&system, &[&[-2.0], &[2.0]]);
    let slope = Operators::new(&system).unwrap().derivative(0, 0, &points(&[-3.0]));
    crate::assert_near(&[slope], &[-1.0]);
}

#[test]
fn undefined_points_are_not_roots() {
    assert_roots(&system! { var x in -9..=9; x^2 + 0 * ln(x) == 4; }, &[&[2.0]]);
    assert_roots(&system! { var x in -9..=9; sqrt(x)^2 == -1; }, &[]);
    assert_roots(&system! { var x in -9..=9; fn f(a) { 4 } x^2 == f(sqrt(-x)); }, &[&[-2.0]]);
}

#[test]
fn variables_that_cancel_leave_a_constant_to_evaluate() {
    let defined =
        system! { var x in ..; sin(x - x) == 1; 0.1 * (x - x + 10) == 0; (x - x) * x == 0; };
    assert_values(&defined, &[3.0], &[-1.0, 1.0, 0.0]);
    assert_undefined(&system! { var x in ..; 1 / (x - x) == 0; x / (x - x) == 0; }, &[3.0]);
    assert_roots(&system! { var x in -9..=9; x + 0 * ln(x - x) == 1; }, &[]);
}

#[test]
fn an_undefined_function_of_parameters_leaves_no_solution() {
    icp::constraints! {
        system Shifted { param p; var x in -9..=9; fn f(a) { 1 } x == f(ln(p)); }
    }
    assert_roots(&Shifted { p: 2.into() }, &[&[1.0]]);
    assert_roots(&Shifted { p: (-2).into() }, &[]);
    assert_eq!(values(&Shifted { p: (-2).into() }, &[1.0]), [Interval::EMPTY]);
}
