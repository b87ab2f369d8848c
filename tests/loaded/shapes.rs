//! The precompiled shapes against the code that the macro writes.

use crate::both;
use icp::{Interval, Model, Operators, System};

#[test]
fn each_precompiled_shape_agrees_with_the_macro() {
    both!(Compiled {
        var x[6] in ..;
        let a = x[0];
        let b = x[1];
        for n in 2..=6 { product(i in 0..n, x[i]) == 0; }
        a / b + a^2 + a^3 + a^4 + a^9 + a^b + atan2(a, b) + hypot(a, b) + min(a, b) + max(a, b) == 0;
        abs(a) + sqrt(a) + cbrt(a) + recip(a) + exp(a) + exp2(a) + ln(a) + log2(a) + log10(a) == 0;
        sin(a) + cos(a) + tan(a) + asin(a) + acos(a) + atan(a) + atan2(2, a) == 0;
        sinh(a) + cosh(a) + tanh(a) + asinh(a) + acosh(x[5]) + atanh(a) == 0;
        exp_m1(a) + ln_1p(a) + erf(a) + erfc(b) + gamma(a) + ln_gamma(a) + sinc(a) == 0;
        diff(sinc(a), a) + diff(ln_gamma(a), a) == 0;
        sign(a) + 2 * floor(x[5]) + 4 * ceil(a) + 8 * round(x[2]) == 0;
        1e-305 * a + a^1.5 + (a + 1)^2 + (a + 1)^3 + (a - b)^2 + a * (a + 2) + a * (b + 2) == 0;
        a * b^2 + exp(2 * a) + exp(-3 * a) + exp(-a) == 0;
    });
    let model = Model::parse(Compiled::TEXT).unwrap();
    let x = [0.3, 0.45, 0.6, 0.75, 0.9, 1.05].map(Interval::point);
    let mut compiled = Operators::new(&Compiled).unwrap();
    let mut loaded = Operators::new(&model).unwrap();
    let agree = |a: Interval, b: Interval| !a.intersection(b).is_empty() && b.wid() < 1e-11;
    for row in 0..Compiled::DEPENDENCIES.constraints() {
        assert!(agree(compiled.value(row, &x), loaded.value(row, &x)), "constraint {row}");
        for column in 0..x.len() {
            let slopes = (compiled.derivative(row, column, &x), loaded.derivative(row, column, &x));
            assert!(agree(slopes.0, slopes.1), "constraint {row} in {column}: {slopes:?}");
        }
    }
}
