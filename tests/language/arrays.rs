//! Vectors and matrices as values.

use crate::{assert_roots, assert_values, system, values};
use icp::System;

#[test]
fn products_follow_the_shapes_of_their_factors() {
    let system = system! {
        const A = [[1, 2, 3], [4, 5, 6]];
        var u[2] in ..;
        var v[3] in ..;
        A * v == 0;
        u * A == 0;
        transpose(u) * A * v == 0;
        (u * transpose(v))[1][2] == 0;
        (A * A.transpose())^2 * u / 100 == 0;
        2 * u - [v[0], v[1]] / 2 + -u == 0;
    };
    let expected = [32.0, 77.0, 9.0, 12.0, 15.0, 186.0, 12.0, 70.44, 168.18, -1.0, -0.5];
    assert_values(&system, &[1.0, 2.0, 4.0, 5.0, 6.0], &expected);
}

#[test]
fn functions_take_whole_vectors_and_matrices() {
    let system = system! {
        var v[3] in ..;
        v.dot([1, 2, 3]) == 0;
        cross(v, [1, 2, 3]) == 0;
        norm(v) + v.len() + [v, v].len() == 0;
        det([v, [1, 0, 2], [0, 3, 1]]) + 100 * trace([v, v, v]) == 0;
        abs(-v) == 0;
        sum(i in 0..3, i * v)[2] == 0;
        product(i in 0..2, [[v[i], 1], [0, 1]])[0] == 0;
    };
    let expected = [26.0, -3.0, 0.0, 1.0, 12.0, 1103.0, 2.0, 3.0, 6.0, 18.0, 6.0, 3.0];
    assert_values(&system, &[2.0, 3.0, 6.0], &expected);
}

#[test]
fn comparisons_hold_of_each_entry() {
    let system = system! {
        var n[2]: int in -3..=3;
        n in [0, -1]..=1;
        n <= [1, 0];
        n != [0, 0];
        [n[i] for i in 0..2 if i > 0] >= 0 || n == [0, -1];
    };
    assert_roots(&system, &[&[0.0, -1.0], &[1.0, 0.0]]);
}

#[test]
fn arrays_differ_only_where_all_of_both_is_defined() {
    assert_roots(&system! { var n: int in -1..=1; [n, sqrt(n)] != [0, 0]; }, &[&[1.0]]);
}

#[test]
fn an_identity_among_the_entries_is_no_equation() {
    fn count<S: System>(_: &S) -> usize {
        S::DEPENDENCIES.constraints()
    }
    assert_eq!(count(&system! { var x in ..; [x, 1, x - x, 2] == [0, 1, 0, 3]; }), 2);
}

#[test]
fn a_determinant_is_defined_only_where_its_entries_are() {
    assert_roots(&system! { var x in ..; det([[x, ln(x)], [0, x]]) == 4; }, &[&[2.0]]);
}

#[test]
fn quarter_turns_fold_exactly() {
    let system = system! {
        const DEGREE = PI / 180;
        var x in ..;
        cos(PI/2) + sin(-3 * TAU) + sin(PI/2 + PI/2) == x;
        2 * sin(-150 * DEGREE) + tan(3 * PI/4) + 2 * cos(5 * PI/3) + ln(E) == x;
        sin(atan2(0, -1)) + cos(atan2(-2, 0)) == x;
    };
    assert_eq!(values(&system, &[0.0]), [0.0.into(); 3]);
    let others =
        system! { var x in ..; [sin(4 * PI/3), cos(-3 * PI/4), tan(5 * PI/6), sin(PI/5)] == x; };
    let expected =
        [-0.75_f64.sqrt(), -0.5_f64.sqrt(), -3_f64.sqrt().recip(), 36_f64.to_radians().sin()];
    assert_values(&others, &[0.0], &expected);
}

#[test]
fn the_words_of_arrays_and_calculus_are_free_as_names() {
    let system = system! {
        const I = 3;
        fn dot(a) { a + 1 }
        var within in ..;
        let angle = 2;
        let diff = [within][0];
        dot(diff) == I * angle + within - within;
    };
    assert_roots(&system, &[&[5.0]]);
}

icp::constraints! {
    const SIDE = 3;
    fn area(a) { a * SIDE }
    system Shared { var x in ..; area(x) == 6; }

    /// This one is not seen above.
    const MORE = 1;
    system Shadowing { const SIDE = 10; var x in ..; area(x) + SIDE + MORE == 14; }
}

#[test]
fn constants_and_functions_before_systems_are_shared() {
    assert_roots(&Shared, &[&[2.0]]);
    assert_roots(&Shadowing, &[&[1.0]]);
}
