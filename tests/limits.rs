//! Large models that must compile. `ui/cases/limit_*.rs` hold those that must not.

#![recursion_limit = "512"]

#[allow(unused_macros)]
#[macro_use]
#[path = "../examples/paper/families.rs"]
mod families;

use icp::{Interval, Operators, System};

/// Calls the macro `$then` with the numbers below 160, each as one token.
macro_rules! with_160 {
    ($then:ident) => {
        with_160!($then [0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15]);
    };
    ($then:ident [$($ten:tt)*]) => {
        $then!($(($ten * 10) ($ten * 10 + 1) ($ten * 10 + 2) ($ten * 10 + 3) ($ten * 10 + 4)
            ($ten * 10 + 5) ($ten * 10 + 6) ($ten * 10 + 7) ($ten * 10 + 8) ($ten * 10 + 9))*);
    };
}

/// Each constraint's function where all the variables are `x`.
fn values<S: System>(system: &S, x: f64) -> Vec<Interval> {
    let mut operators = Operators::new(system).unwrap();
    let x = vec![Interval::point(x); S::DEPENDENCIES.variables()];
    (0..S::DEPENDENCIES.constraints()).map(|constraint| operators.value(constraint, &x)).collect()
}

#[track_caller]
fn assert_near(found: Interval, expected: f64) {
    let error = (found - Interval::point(expected)).mag();
    assert!(error <= 1e-9 * expected.abs().max(1.0), "{found:?} is not {expected}");
}

macro_rules! written_out {
    (@rows $all:tt $($i:tt)*) => { written_out!(@systems $([$i $all])*); };
    (@systems $([$i:tt [$($j:tt)*]])*) => {
        icp::constraints! {
            // Each term has a coefficient of its own, as long as those that scripts print.
            system Rows {
                var x[160] in -1..=1;
                $($(+ 0.12345678901234567 * ($i + 0.7654321098765432 * $j) * (x[$j] + 1)^3)* == 0;)*
            }

            system OneSum {
                var x[160] in -1..=1;
                var y[160] in -1..=1;
                $($(+ x[$i] * y[$j])*)* == 0;
            }
        }
    };
    ($($i:tt)*) => { written_out!(@rows [$($i)*] $($i)*); };
}
with_160!(written_out);

#[test]
fn a_model_of_25_600_terms_written_out() {
    let found = values(&Rows, 1.0);
    assert_eq!(found.len(), 160);
    for (i, value) in (0..).zip(found) {
        let sum = 160.0 * f64::from(i) + 0.765_432_109_876_543_2 * 12_720.0;
        assert_near(value, 0.123_456_789_012_345_67 * sum * 8.0);
    }
    assert_near(values(&OneSum, 0.5)[0], 6400.0);
}

#[test]
fn ten_thousand_variables_in_a_loop() {
    broyden!(Broyden = 10_000);
    let found = values(&Broyden, 1.0);
    assert_eq!(found.len(), 10_000);
    for (k, expected) in [(0, 6.0), (5000, -4.0), (9999, -2.0)] {
        assert_near(found[k], expected);
    }
}

#[test]
fn a_horner_form_of_degree_160() {
    macro_rules! horner {
        (@ $inner:tt) => { icp::constraints! { system Horner { var x in ..; $inner == 0; } } };
        (@ $inner:tt $c:tt $($rest:tt)*) => { horner!(@ ($inner * x + $c) $($rest)*); };
        ($($c:tt)*) => { horner!(@ 1 $($c)*); };
    }
    with_160!(horner);
    assert_near(values(&Horner, 0.9)[0], (0..160).fold(1.0, |sum, c| sum * 0.9 + f64::from(c)));
}

#[test]
fn a_chain_of_1_600_lets() {
    // A name is declared once in a scope, so each ten links open another.
    macro_rules! chain {
        (@ [$($inner:tt)*]) => {
            icp::constraints! { system Chain { var x in ..; let j = x; $($inner)* } }
        };
        (@ [$($inner:tt)*] $turn:tt $($rest:tt)*) => {
            chain!(@ [if 0 < 1 {
                let a = sin(j) + x; let b = a * x; let c = b + x; let d = c / 2; let e = cos(d);
                let f = e - x; let g = f^2; let h = g + 1; let i = sqrt(h); let j = i * x;
                $($inner)*
            }] $($rest)*);
        };
        ($($turn:tt)*) => { chain!(@ [j == 0;] $($turn)*); };
    }
    with_160!(chain);
    let x = 0.5_f64;
    let ten = |j: f64, _| ((((j.sin() + x) * x + x) / 2.0).cos() - x).hypot(1.0) * x;
    assert_near(values(&Chain, x)[0], (0..160).fold(x, ten));
}

#[test]
fn a_product_of_1_000_factors() {
    icp::constraints! {
        system Product {
            var x[1000] in ..;
            product(i in 0..1000, x[i]) == 0;
            product(i in 1..=1000, (x[0] + i) / i) == 0;
        }
    }
    assert_near(values(&Product, 1.001)[0], 1.001_f64.powi(1000));
    assert_near(values(&Product, 1.0)[1], 1001.0);
}

#[test]
fn a_model_with_512_shapes_of_term() {
    icp::constraints! {
        system Varied {
            var x[512] in ..;
            fn f(k, a) { if k % 2 == 0 { sqrt(a) } else { recip(a) } }
            fn three(k, a) { f(floor(k / 4), f(floor(k / 2), f(k, a))) }
            for k in 0..512 { three(floor(k / 64), three(floor(k / 8), three(k, x[k]))) == 0; }
        }
    }
    let functions = [f64::sqrt, f64::recip];
    for (k, value) in values(&Varied, 0.7).into_iter().enumerate() {
        assert_near(value, (0..9).fold(0.7, |a, place| functions[(k >> place) % 2](a)));
    }
}
