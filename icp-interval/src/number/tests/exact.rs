//! `Exact` gives a point where the result is a float, and only there.

use super::Formula;
use crate::Interval;
use crate::number::{Binary, Checked, Exact, Regularity, Unary};
use crate::samples::{Operation, Samples, cases};

fn at(step: Operation, x: f64, y: f64) -> Interval {
    step.forward(Exact(Interval::point(x)), Exact(Interval::point(y))).0
}

#[test]
fn results_that_are_floats_are_points() {
    let exact = [
        (Operation::Mul, 1.5, -6.0, -9.0),
        (Operation::Div, 9.0, -1.5, -6.0),
        (Operation::Div, 0.0, 3.0, 0.0),
        (Operation::Power(5), -3.0, 0.0, -243.0),
        (Operation::Unary(Unary::Recip), 0.25, 0.0, 4.0),
        (Operation::Unary(Unary::Sqrt), 6.25, 0.0, 2.5),
        (Operation::Unary(Unary::Cbrt), -27.0, 0.0, -3.0),
        (Operation::Binary(Binary::Hypot), 5.0, -12.0, 13.0),
        (Operation::Binary(Binary::Pow), 3.0, 4.0, 81.0),
    ];
    for (step, x, y, value) in exact {
        assert_eq!(at(step, x, y), Interval::point(value), "{step:?} of {x} and {y}");
    }
}

#[test]
fn results_that_only_round_to_floats_are_not() {
    let above_one = 1.0_f64.next_up();
    let inexact = [
        (Operation::Mul, above_one, above_one),
        (Operation::Mul, 1e-200, 1e-200),
        (Operation::Mul, 5e-324, 1.5),
        (Operation::Mul, 1e200, 1e200),
        (Operation::Div, 1.0, 3.0),
        (Operation::Div, 5e-324, 4.0),
        (Operation::Power(40), 3.0, 0.0),
        (Operation::Unary(Unary::Sqrt), above_one, 0.0),
        (Operation::Unary(Unary::Cbrt), above_one, 0.0),
        (Operation::Binary(Binary::Hypot), 1.0, 1e-20),
        (Operation::Binary(Binary::Hypot), 1e-200, 1e-200),
    ];
    for (step, x, y) in inexact {
        assert!(at(step, x, y).wid() > 0.0, "{step:?} of {x} and {y}");
    }
}

#[test]
fn each_end_of_a_multiple_is_exact_where_it_is_a_float() {
    let times = |x, factor| Operation::Mul.forward(Exact(x), Exact(Interval::point(factor))).0;
    assert_eq!(times(Interval::new(6.0, 7.0), 3.0), Interval::new(18.0, 21.0));
    assert_eq!(times(Interval::new(6.0, 7.0), -3.0), Interval::new(-21.0, -18.0));
    assert_eq!(times(Interval::new(4.0, f64::INFINITY), 3.0), Interval::new(12.0, f64::INFINITY));
    assert!(times(Interval::EMPTY, 0.0).is_empty());

    // The square of the float above one lies strictly between two floats.
    let above_one = 1.0_f64.next_up();
    let product = times(Interval::new(1.0, above_one), above_one);
    assert_eq!(product.lo(), above_one);
    assert!(product.hi() > above_one * above_one);
}

#[test]
fn undefined_results_are_empty() {
    let pow = Operation::Binary(Binary::Pow);
    for (step, x, y) in
        [(Operation::Div, 0.0, 0.0), (Operation::Div, 1.0, 0.0), (pow, -2.0, 2.0), (pow, 0.0, 0.0)]
    {
        assert!(at(step, x, y).is_empty(), "{step:?} of {x} and {y}");
    }
}

#[test]
fn it_agrees_with_intervals() {
    let mut samples = Samples::new();
    for _ in 0..cases(50_000) {
        let formula = Formula::any(&mut samples);
        let x = [(); 2].map(|()| samples.interval());
        let point = x.map(|x| samples.point_in(x));
        if formula.value(Checked::all(point)).1 == Regularity::Partial {
            continue;
        }
        let value = formula.value(Exact::all(point)).0;
        for enclosure in [formula.value(point), formula.value(Exact::all(x)).0] {
            assert!(value.meets(enclosure), "{formula:?} at {point:?} in {x:?}");
        }
    }
}
