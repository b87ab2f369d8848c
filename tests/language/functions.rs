//! The built-in functions, against those of `f64`.

use crate::{assert_near, assert_values, points, system, values};
use icp::{Operators, System};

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
