//! The error function, the gamma function and their kin, in tails and beside poles.

use crate::steps::{assert_optimum, assert_roots};

#[test]
fn a_call_option_has_one_implied_volatility() {
    let text = "
        const SPOT = 100; const STRIKE = 105; const RATE = 0.03; const YEARS = 0.5;
        var volatility in 0.01..=3;
        fn probability(z) { erfc(-z / sqrt(2)) / 2 }
        let spread = volatility * sqrt(YEARS);
        let high = (ln(SPOT / STRIKE) + RATE * YEARS) / spread + spread / 2;
        SPOT * probability(high) - STRIKE * exp(-RATE * YEARS) * probability(high - spread) == 4.2;";
    for domain in ["0.01..=3", "0.."] {
        assert_roots(&text.replace("0.01..=3", domain), &[&[0.200_780_137_929_904_8]]);
    }
}

#[test]
fn noise_at_both_ends_of_a_domain_hides_no_root_between() {
    let text = "var s in 0..; tanh(s^2 / s) - tanh(s^2 / s - 2 * s) == 0.5;";
    assert_roots(text, &[&[0.25_f64.atanh()]]);
}

#[test]
fn erfc_is_solved_far_out_and_never_reaches_zero() {
    assert_roots("var x in ..; erfc(x) == 1e-250;", &[&[23.914_400_580_302_19]]);
    assert_roots("var x in ..; erfc(x) == 0;", &[]);
}

#[test]
fn a_pole_of_gamma_is_no_root() {
    let negative = [[-3.955_294_284_858_598], [-3.143_580_888_349_98]];
    assert_roots("var x in -5..=5; gamma(x) == 1;", &[&negative[0], &negative[1], &[1.0], &[2.0]]);
    assert_roots("var x in -2.5..=0.5; gamma(x) == 0.5;", &[]);
    assert_roots("var x in ..; gamma(x) == 0;", &[]);
}

#[test]
fn ln_gamma_takes_the_size_of_negative_values() {
    let roots = [[-2.747_682_646_727_412_7], [-2.457_024_738_220_800_6]];
    assert_roots("var x in -3..=0; ln_gamma(x) == 0;", &[&roots[0], &roots[1]]);
}

#[test]
fn factorials_are_exact() {
    assert_roots("var n: int in 0..; gamma(n + 1) == 3628800;", &[&[10.0]]);
}

#[test]
fn small_arguments_keep_their_precision() {
    assert_roots("var x in ..; exp_m1(x) == 1e-40;", &[&[1e-40]]);
    assert_roots("var x in ..; ln_1p(x) == -1e-40;", &[&[-1e-40]]);
}

#[test]
fn sinc_has_finitely_many_crossings_off_zero() {
    let root = 1.895_494_267_033_981;
    assert_roots("var x in ..; sinc(x) == 0.5;", &[&[-root], &[root]]);
}

#[test]
fn their_extrema_are_found() {
    assert_optimum("var x in 0..; minimize gamma(x);", 0.885_603_194_410_888_7);
    assert_optimum("var x in -1..=0; maximize gamma(x);", -3.544_643_611_155_005);
    assert_optimum("var x in ..; minimize sinc(x);", -0.217_233_628_211_221_66);
}
