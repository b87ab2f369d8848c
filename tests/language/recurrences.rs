//! `let mut`.

use crate::{assert_roots, assert_values, system};

#[test]
fn each_use_means_the_value_at_its_place() {
    let system = system! {
        var x in ..;
        let mut y = x;
        let first = y;
        for i in 1..=3 { y = y * i + 1; y == 0; }
        y -= first;
        y /= 2;
        y *= x;
        y == 0;
    };
    assert_values(&system, &[2.0], &[3.0, 7.0, 22.0, 20.0]);
}

#[test]
fn functions_have_loops_and_entries_can_be_assigned() {
    let system = system! {
        var x in ..;
        fn fibonacci(start, steps) {
            let mut pair = [start, 1];
            for i in 0..steps {
                if i % 2 == 0 { pair[0] += pair[1]; } else { pair[1] += pair[0] }
            }
            pair
        }
        let mut table = [[x, x], [x, x]];
        let copy = table;
        table[1] = fibonacci(fibonacci(x, 1)[0], 4);
        table[0][1] = 0;
        table + copy == 0;
    };
    assert_values(&system, &[1.0], &[2.0, 1.0, 8.0, 12.0]);
}

#[test]
fn an_assignment_under_a_condition_on_variables_is_a_choice() {
    let tent = system! {
        var x in 0.1..=1;
        let mut y = x;
        for i in 0..2 { if y < 0.5 { y = 2 * y; } else { y = 2 - 2 * y; } }
        y == x;
    };
    assert_roots(&tent, &[&[0.4], &[2.0 / 3.0], &[0.8]]);
    let nested = system! {
        var n: int in -2..=3;
        let mut y = 0;
        if n > 0 { let mut own = 1; own += 1; if n > 1 { y = own; } y += n; } else if n < -1 { y = 5; }
        y == 5 || y == 1;
    };
    assert_roots(&nested, &[&[-2.0], &[1.0], &[3.0]]);
}

#[test]
fn an_overwritten_value_is_still_part_of_its_block() {
    let system = system! {
        var x in ..;
        fn square(a) { let mut y = a; y = ln(a); y = a^2; y }
        square(x) == 4;
    };
    assert_roots(&system, &[&[2.0]]);
}
