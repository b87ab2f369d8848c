//! What `Checked` claims of a box is true.

use super::Formula;
use crate::Interval;
use crate::number::Regularity::{Continuous, Defined, Lipschitz, Partial, Smooth};
use crate::number::{Binary, Checked, Unary};
use crate::samples::{Operation, Samples, cases};

fn checked(x: [f64; 2]) -> Checked {
    Checked(Interval::new(x[0], x[1]), Smooth)
}

#[test]
fn each_pole_edge_kink_and_jump_is_seen() {
    use Unary::*;
    let unary = [
        (Abs, [0.0, 1.0], Lipschitz),
        (Abs, [-2.0, -1.0], Smooth),
        (Cbrt, [-1.0, 1.0], Continuous),
        (AbsSlope, [-1.0, 0.0], Defined),
        (Sign, [0.0, 1.0], Defined),
        (Sign, [5e-324, 1.0], Smooth),
        (Floor, [0.5, 1.0], Defined),
        (Floor, [1.0, 1.5], Smooth),
        (Ceil, [1.0, 1.5], Defined),
        (Round, [-0.5, 0.0], Defined),
        (Round, [0.5, 1.4], Smooth),
        (Gamma, [0.0, 1.0], Partial),
        (Gamma, [-2.5, -1.5], Partial),
        (Gamma, [-1.9, -1.1], Smooth),
        (LnGamma, [-1.5, -1.0], Partial),
        (LnGamma, [f64::NEG_INFINITY, -1.5], Partial),
        (Ln1p, [-1.0, 0.0], Partial),
        (Sinc, [-1.0, 1.0], Smooth),
        (Recip, [0.0, 1.0], Partial),
        (Sqrt, [0.0, 1.0], Continuous),
        (Sqrt, [-5e-324, 1.0], Partial),
        (Sqrt, [5e-324, f64::INFINITY], Smooth),
        (Ln, [0.0, 1.0], Partial),
        (Log2, [0.0, 1.0], Partial),
        (Log10, [0.0, 1.0], Partial),
        (Tan, [1.5, 1.6], Partial),
        (Tan, [1.5, 4.8], Partial),
        (Tan, [1.6, 4.7], Smooth),
        (Asin, [0.0, 1.0], Continuous),
        (Acos, [-1.0, 0.0], Continuous),
        (Acos, [0.0, 1.1], Partial),
        (Acosh, [1.0, 2.0], Continuous),
        (Acosh, [0.9, 2.0], Partial),
        (Atanh, [-1.0, 0.0], Partial),
    ];
    let (across, negative, from_zero, positive) =
        ([-1.0, 1.0], [-2.0, -1.0], [0.0, 1.0], [1.0, 2.0]);
    let binary = [
        (Binary::Atan2, from_zero, from_zero, Partial),
        (Binary::Atan2, across, negative, Defined),
        (Binary::Atan2, [-1.0, 0.0], negative, Defined),
        (Binary::Atan2, across, positive, Smooth),
        (Binary::Hypot, across, from_zero, Continuous),
        (Binary::Min, from_zero, positive, Lipschitz),
        (Binary::Max, across, from_zero, Lipschitz),
        (Binary::Max, negative, positive, Smooth),
        (Binary::Pow, from_zero, positive, Continuous),
        (Binary::Pow, from_zero, from_zero, Partial),
        (Binary::Pow, across, positive, Partial),
    ];
    let unary = unary.map(|(function, x, level)| (Operation::Unary(function), x, x, level));
    let binary = binary.map(|(function, x, y, level)| (Operation::Binary(function), x, y, level));
    let quotients = [
        (Operation::Div, positive, from_zero, Partial),
        (Operation::Div, across, positive, Smooth),
    ];
    for (step, x, y, level) in unary.into_iter().chain(binary).chain(quotients) {
        assert_eq!(step.forward(checked(x), checked(y)).1, level, "{step:?} on {x:?} and {y:?}");
    }
}

#[test]
fn no_step_forgets_an_irregular_argument() {
    let mut samples = Samples::new();
    let (good, bad) = (checked([0.25, 0.5]), Checked(Interval::new(0.25, 0.5), Partial));
    for step in (0..2_000).map(|_| Operation::any(&mut samples)) {
        assert_eq!(step.forward(bad, good).1, Partial, "{step:?}");
        if !matches!(step, Operation::Power(_) | Operation::Unary(_)) {
            assert_eq!(step.forward(good, bad).1, Partial, "{step:?}");
        }
    }
}

#[test]
fn a_defined_formula_has_a_value_at_every_point() {
    let mut samples = Samples::new();
    for _ in 0..cases(50_000) {
        let formula = Formula::any(&mut samples);
        let x = [(); 2].map(|()| samples.interval());
        let point = x.map(|x| samples.point_in(x));
        let claimed = formula.value(Checked::all(x)).1;
        assert!(
            claimed == Partial || !formula.value(point).is_empty(),
            "{formula:?} at {point:?} in {x:?}"
        );
    }
}
