//! Expansions are clean under strict lints, whatever the user's names. The package in
//! `hygiene-2021/` compiles this file in that edition too.

#![forbid(unsafe_code)]
#![deny(warnings, missing_docs, missing_debug_implementations, missing_copy_implementations)]
#![deny(rust_2018_idioms, unreachable_pub, unnameable_types, unused_qualifications, unused_results)]
#![deny(clippy::all, clippy::pedantic, clippy::nursery)]

/// The one root's first coordinate is `expected`.
#[track_caller]
fn assert_root<S: icp::System>(system: &S, expected: f64) {
    let report = icp::Solver::new().solve(system).unwrap();
    assert_eq!(report.solutions().len(), 1);
    assert!(report.solutions()[0].intervals()[0].contains(expected));
}

icp::constraints! {
    /// It has each kind of item that the macro writes, and fields with no documentation.
    pub system Public {
        param p;
        param Weights[2][2];
        var x in 0..=p;
        var U[2][1] in 1..=9;
        x^2 + 0.1 * sin(U[0][0] - 1) == Weights[1][0];
        U[0][0] == 1;
        max(x, 1) / U[1][0] == 1;
    }

    /// It has none.
    pub system Empty {}

    /// Its own implementation is no use of it.
    #[deprecated]
    pub system Old { param p; var x in ..; x == p; }
}

#[test]
fn public_systems() {
    assert_root(&Public { p: 9.into(), Weights: [[4.into(); 2]; 2] }, 2.0);
}

#[test]
fn inside_a_generic_function_beside_locals() {
    fn solve<N: Into<f64>, T>(x: N, _: T) {
        let c = x.into();
        icp::constraints! { system Local { param c; var x in 0..; x^2 == c; } }
        assert_root(&Local { c: c.into() }, 3.0);
    }
    solve(9, ());
}

#[allow(dead_code, non_camel_case_types, non_upper_case_globals, unused_macros)]
mod crowded {
    struct Interval;
    struct Result;
    struct Option;
    struct Some;
    struct None;
    struct Ok;
    struct Vec;
    struct Vars;
    struct usize;
    struct f64;
    struct T;
    trait System {}
    trait Clone {}
    trait Debug {}
    mod core {}
    mod std {}
    mod icp {}
    const x: u8 = 0;
    const c: u8 = 0;
    const N: u8 = 0;
    const v0: u8 = 0;
    const rest: u8 = 0;
    const out: u8 = 0;
    const p: u8 = 0;

    macro_rules! compile_error {
        () => {};
    }
    macro_rules! vec {
        () => {};
    }

    ::icp::constraints! {
        system Crowded { param p; const N = 1; var x[N] in 0..; var c in ..; x[0]^2 == p; c == x[0]; }
    }

    #[test]
    fn beside_items_with_the_names_that_expansions_use() {
        super::assert_root(&Crowded { p: 4.into() }, 2.0);
    }
}

mod namesakes {
    icp::constraints! {
        system Interval { param p; var x in ..; x == p; }
        system System { var x in ..; x == 2; }
        system Vars { var x in ..; x == 3; }
        system Option { var x in ..; x == 4; }
        system Model {
            var rest in 5..=5;
            var all in 0..=0;
            var __box in 0..=0;
            var ______ in 0..=0;
            var Interval in 0..=0;
            var None in 0..=0;
        }
    }

    #[test]
    fn systems_and_variables_with_the_names_that_expansions_use() {
        super::assert_root(&Interval { p: 1.into() }, 1.0);
        super::assert_root(&System, 2.0);
        super::assert_root(&Vars, 3.0);
        super::assert_root(&Option, 4.0);
        super::assert_root(&Model, 5.0);
    }
}

#[no_implicit_prelude]
mod bare {
    ::icp::constraints! { system Bare { param p[1]; var x in 0..; x^2 == p[0]; } }

    #[test]
    fn without_the_prelude() {
        super::assert_root(&Bare { p: [::icp::Interval::point(4.0)] }, 2.0);
    }
}
