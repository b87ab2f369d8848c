//! Loops, branches, sums, products, `let` and `fn`.

use crate::{assert_roots, assert_values, system};

#[test]
fn loops_run_over_either_kind_of_range() {
    let system = system! {
        for i in 1..3 { for j in i..=2 { 10 * i + j == 0; } }
        for i in -1..=-1 { i == 0; }
        for i in 3..3 { i == 0; }
        for _ in 3..=2 { 1 == 0; }
        for i in 2^63 - 1..=2^63 - 1 { i % 10 == 0 }
    };
    assert_values(&system, &[], &[11.0, 12.0, 22.0, -1.0, 7.0]);
}

#[test]
fn branches_choose_statements() {
    let system = system! {
        var x[4] in -9..=9;
        for i in 0..4 {
            if i == 0 {
                x[i] == 1;
            } else if i < 3 && !(i == 2 || i > 5) {
                x[i] == x[i - 1] + 1;
            } else {
                x[i] == 2 * x[i - 1];
            }
            if i >= 9 { x[i] == 0; }
            -x[i] <= 0;
        }
    };
    assert_roots(&system, &[&[1.0, 2.0, 4.0, 8.0]]);
}

#[test]
fn branches_choose_values_and_conditions_short_circuit() {
    let system = system! {
        const C = [5, 0];
        var x[2] in ..;
        for i in 0..3 {
            if i < 2 && C[i] != 0 { x[i] } else if i == 1 { -x[i] } else { 7 } == 0;
        }
        1 + if PI > 3 { x[0] } else { x[9] } * 2 == 0;
    };
    assert_values(&system, &[3.0, 4.0], &[3.0, -4.0, 7.0, 7.0]);
}

#[test]
fn sums_and_products_take_filters_and_may_be_empty() {
    let system = system! {
        var x[4] in ..;
        sum(i in 0..4, i * x[i]) == 0;
        sum(i in 0..=3 if i % 2 == 1, x[i]) == 0;
        product(i in 0..4 if i != 1, x[i]) == 0;
        sum(i in 0..4, product(j in 0..i, x[j])) == 0;
        sum(i in 0..0, x[i]) == 0;
        product(i in 0..4 if i > 9, x[i],) == 0;
        product(i in 1..=5, i) == 0;
        sum(i in 0..2, x[(i - 1) % 4])^2 == 0;
    };
    assert_values(&system, &[2.0, 3.0, 5.0, 7.0], &[34.0, 10.0, 70.0, 39.0, 0.0, 1.0, 120.0, 81.0]);
}

#[test]
fn let_names_a_whole_expression_within_its_scope() {
    let system = system! {
        var x in ..;
        let a = x + 1;
        let pair = [a, 2 * a];
        2 * a^2 == 0;
        for i in 0..2 {
            let a = pair[i] + a;
            a == 0;
        }
        a + { let a = 10; let b = a * x; b } == 0;
    };
    assert_values(&system, &[2.0], &[18.0, 6.0, 9.0, 23.0]);
}

#[test]
fn functions_take_values_indices_and_arrays() {
    let system = system! {
        var x[2] in ..;
        fn dist(a, b) { sqrt(a^2 + b^2) }
        fn at(i) { if i < 0 { 0 } else { x[i] } }
        fn dot(u, v) { sum(i in 0..2, u[i] * v[i]) }
        fn turned(v) { let first = -v[1]; [first, v[0]] }
        fn twelve() { 12 }
        dist(x[0], x[1]) == 0;
        dist(twelve(), dist(x[0], x[1])) == 0;
        x[0].dist(4) == 0;
        at(-1) + at(1) == 0;
        dot(x, [1, 10]) == 0;
        dot(x, turned(x)) + turned(x)[0] == 0;
    };
    assert_values(&system, &[3.0, 4.0], &[5.0, 13.0, 5.0, 4.0, 43.0, -4.0]);
}

#[test]
fn a_function_sees_the_names_at_its_definition() {
    let system = system! {
        let k = 1;
        fn shifted(a) { a + k }
        fn sin(a) { 2 * a }
        for k in 5..6 { shifted(k) == 0; }
        sin(4) == 0;
    };
    assert_values(&system, &[], &[6.0, 8.0]);
}

#[test]
fn words_of_the_language_can_be_names() {
    let system = system! {
        var var in ..;
        var param in ..;
        var sum in ..;
        var exp in ..;
        var + param * sum + exp(exp) == 0;
        var in 0..;
    };
    assert_values(&system, &[1.0, 2.0, 3.0, 0.0], &[8.0, -1.0]);
}
