//! The built-in functions, against those of `f64`.

use crate::{assert_near, assert_roots, assert_values, points, system, values};
use icp::{Operators, Solver, Status, System};
use std::f64::consts::PI;

/// Constraint `3k` calls function `k` on the variables, `3k + 1` does so as a method, and `3k + 2`
/// on constants equal to `at`.
fn check<S: System>(system: &S, at: [f64; 2], functions: &[fn(f64, f64) -> f64]) {
    let [x, y] = at;
    let expected: Vec<f64> = functions.iter().flat_map(|f| [f(x, y); 3]).collect();
    assert_near(&values(system, &at), &expected);

    let mut operators = Operators::new(system).unwrap();
    let step = 1e-6;
    for (k, f) in functions.iter().enumerate() {
        let differences = [f(x + step, y) - f(x - step, y), f(x, y + step) - f(x, y - step)];
        for (variable, difference) in differences.into_iter().enumerate() {
            let slope = operators.derivative(3 * k, variable, &points(&at));
            assert!((slope.mid() - difference / (2.0 * step)).abs() < 1e-7, "{k}: {slope:?}");
        }
    }
}

macro_rules! check_unary {
    ($at:literal: $($f:ident)*) => {
        let system = system! {
            var x in ..;
            var y in ..;
            $($f(x) == 0; x.$f() == 0; $f($at) == 0;)*
        };
        check(&system, [$at, 0.0], &[$(|x, _| x.$f()),*]);
    };
}

#[test]
fn functions_of_one_argument() {
    check_unary!(0.375: sqrt exp exp2 ln log2 log10 sin cos tan asin acos atan atanh);
    check_unary!(-1.5: abs cbrt recip sinh cosh tanh asinh);
    check_unary!(1.5: acosh);
    check_unary!(-0.75: exp_m1 ln_1p floor ceil round);
}

#[test]
fn functions_of_two_arguments_and_powers() {
    let system = system! {
        var x in ..;
        var y in ..;
        atan2(x, y) == 0; x.atan2(y) == 0; atan2(1.5, -2.5) == 0;
        hypot(x, y) == 0; x.hypot(y) == 0; hypot(1.5, -2.5) == 0;
        min(x, y) == 0; x.min(y) == 0; min(1.5, -2.5) == 0;
        max(x, y) == 0; x.max(y) == 0; max(1.5, -2.5) == 0;
        powf(x, y) == 0; x.powf(y) == 0; powf(1.5, -2.5) == 0;
        pow(x, y) == 0; x.pow(y) == 0; pow(1.5, -2.5) == 0;
        powi(y, -3) == 0; y.powi(-3) == 0; powi(-2.5, -3) == 0;
        sqr(y) == 0; y.sqr() == 0; sqr(-2.5) == 0;
    };
    let (powi, sqr) = (|_, y: f64| y.powi(-3), |_, y| y * y);
    let functions = [f64::atan2, f64::hypot, f64::min, f64::max, f64::powf, f64::powf, powi, sqr];
    check(&system, [1.5, -2.5], &functions);
}

#[test]
fn methods_chain_and_bind_tighter_than_a_sign() {
    let system = system! {
        var x[1] in ..;
        -x[0].abs().sqrt() == 0;
        (x[0] + 13).sqrt().max(2) == 0;
        -16.0.sqrt() == 0;
    };
    assert_values(&system, &[-4.0], &[-2.0, 3.0, -4.0]);
}

#[test]
fn functions_that_floats_lack() {
    let system = system! {
        var x in ..;
        erf(x) == 0; erfc(x) == 0; gamma(-x) == 0; (-x).ln_gamma() == 0; sinc(PI * x) == 0;
        erf(0.5) == 0; erfc(0.5) == 0; gamma(-0.5) == 0; ln_gamma(-0.5) == 0; sinc(PI / 2) == 0;
    };
    let (erf, gamma) = (0.520_499_877_813_046_5, -2.0 * PI.sqrt());
    assert_values(&system, &[0.5], &[[erf, 1.0 - erf, gamma, (-gamma).ln(), 2.0 / PI]; 2].concat());
}

#[test]
fn ties_and_zeros_are_the_same_for_constants_and_variables() {
    let system = system! {
        var x in ..;
        round(x) == 0; round(-x) == 0; sign(x - 2.5) == 0; sign(-x) == 0; sinc(x - 2.5) == 0;
        round(2.5) == 0; round(-2.5) == 0; sign(0.1 - 1/10) == 0; sign(-1e-400) == 0; sinc(0) == 0;
    };
    assert_values(&system, &[2.5], &[[3.0, -3.0, 0.0, -1.0, 1.0]; 2].concat());
}

#[test]
fn folded_functions_can_size_and_index_an_array() {
    let system = system! {
        var x[gamma(4) - round(3.5)] in ..;
        x[round(0.49999999999999999999)] == 1;
        x[sign(PI)] == 2;
    };
    assert_roots(&system, &[&[1.0, 2.0]]);
}

#[test]
fn a_compiled_staircase_has_one_proved_root() {
    let system = system! { var x in 0..=10; floor(x) * x == 10; };
    let report = Solver::new().solve(&system).unwrap();
    let [root] = report.solutions() else { panic!("{report}") };
    assert!(root.status() == Status::Unique && root.vars().x.contains(10.0 / 3.0), "{report}");
}

#[test]
fn a_compiled_quotient_rounds_exactly() {
    let system = system! { var n: int in 0..=99; ceil(n / 10 + 0.3) == 3; n > 25; };
    assert_roots(&system, &[&[26.0], &[27.0]]);
}

#[test]
fn declared_names_come_before_built_in_ones() {
    icp::constraints! {
        system Own {
            param sinc;
            const round = 3;
            var gamma in ..;
            var sign in ..;
            fn erf(t) { 10 * t }
            fn sign_of(t) { sign(t) }
            erf(gamma) + sinc + round == 0;
            gamma(gamma) + sign_of(sign) == 0;
        }
    }
    assert_values(&Own { sinc: 0.5.into() }, &[4.0, -7.0], &[43.5, 5.0]);

    let system = system! { var x in ..; fn sign(t) { t / hypot(t, 4) } x.sign() == 0; };
    assert_values(&system, &[3.0], &[0.6]);
}
