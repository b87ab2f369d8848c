//! Minibex's vectors and matrices.

use crate::{assert_error, constraints, flat, minibex};
use icp_compiler::foreign::Language::Minibex;

#[test]
fn a_linear_system_gives_an_equation_for_each_row() {
    let model = "constants A[2][2] = ((1, 2); (3, 4)); b[2] = (5; 6); z[2] = 0;
                 variables x[2]; constraints A*x = b; end";
    assert_eq!(
        flat(&minibex(model)),
        "const A[2][2] = [[1, 2], [3, 4]]; const b[2] = [5, 6]; const z[2] = 0; var x[2] in ..; \
         A[0][0] * x[0] + A[0][1] * x[1] == b[0]; A[1][0] * x[0] + A[1][1] * x[1] == b[1];"
    );
}

#[test]
fn products_follow_the_shapes() {
    let check = |written, meant| assert_eq!(constraints("u[2], r[1][2], A[2][2]", written), meant);
    check("u'*u = 1", "u[0] * u[0] + u[1] * u[1] == 1;");
    check("u*u = 1", "u[0] * u[0] + u[1] * u[1] == 1;");
    check("2*r = -u'", "2 * r[0][0] == -u[0]; 2 * r[0][1] == -u[1];");
    check(
        "u*r = A'",
        "u[0] * r[0][0] == A[0][0]; u[0] * r[0][1] == A[1][0]; \
         u[1] * r[0][0] == A[0][1]; u[1] * r[0][1] == A[1][1];",
    );
    check(
        "u'*A*u = 1",
        "let part_1 = [u[0] * A[0][0] + u[1] * A[1][0], u[0] * A[0][1] + u[1] * A[1][1]]; \
         part_1[0] * u[0] + part_1[1] * u[1] == 1;",
    );
}

#[test]
fn slices_select_blocks() {
    let check = |written, meant| assert_eq!(constraints("x[4], A[3][2]", written), meant);
    check("x(2:3) = A(2,:)'", "x[1] == A[1][0]; x[2] == A[1][1];");
    check("x[2:3] = A(2:3,1)", "x[2] == A[1][0]; x[3] == A[2][0];");
    check("A(2:3,:)(2,:)(1) = A'(2,1)", "A[2][0] == A[0][1];");
    check("x'(3) = A'(:,3)(2)", "x[2] == A[2][1];");
}

#[test]
fn blocks_are_joined_and_transposed() {
    assert_eq!(
        constraints("u[2], a", "((u, (1; 2)); (a, 3))' = ((4, 5, 6); (7, 8, 9))"),
        "u[0] == 4; u[1] == 5; a == 6; 1 == 7; 2 == 8; 3 == 9;"
    );
}

#[test]
fn a_slice_that_moves_unrolls_its_loop() {
    assert_eq!(
        constraints("x[2]", "for i = 1:2; t = x(1:i)'*x(1:i); t = i; end"),
        "let t_1 = x[0] * x[0]; t_1 == 1; let t_2 = x[0] * x[0] + x[1] * x[1]; t_2 == 2;"
    );
}

#[test]
fn an_index_into_a_slice_cannot_reach_beyond_it() {
    assert_eq!(
        constraints("x[4]", "for i = 1:3; x(2:3)(i) = 0; end"),
        "for i in 1..=3 { let part_1 = [x[1], x[2]]; part_1[i - 1] == 0; }"
    );
}

#[test]
fn a_sum_keeps_what_depends_on_its_index() {
    assert_eq!(
        constraints("x[2]", "sum(i = 1:2, (2*x)(i)) = 0"),
        "sum(i in 1..=2, { let part_1 = [2 * x[0], 2 * x[1]]; part_1[i - 1] }) == 0;"
    );
    assert_eq!(
        constraints("A[2][2]", "sum(j = 1:2, A(:,j)) = (1; 2)"),
        "sum(j in 1..=2, A[0][j - 1]) == 1; sum(j in 1..=2, A[1][j - 1]) == 2;"
    );
}

#[test]
fn functions_take_and_return_vectors() {
    let model = "function turn(v[2]) return (-v(2); v(1)); end
                 variables x[2]; constraints turn(turn(x)) = (1; 2); end";
    assert_eq!(
        flat(&minibex(model)),
        "fn turn(v) { [-v[1], v[0]] } var x[2] in ..; \
         let part_1 = turn(x); let part_2 = turn(part_1); part_2[0] == 1; part_2[1] == 2;"
    );
}

#[test]
fn shapes_that_do_not_fit_are_errors() {
    for (constraint, place, words) in [
        ("x = 0", "x = 0", "cannot compare a column of 2 and a number"),
        ("x + x' = x", "x + x'", "a column of 2 and a row of 2"),
        ("x'*x' = 0", "x'*x'", "cannot multiply"),
        ("sin(x) = 0", "x", "expected a number"),
        ("(x, 1) = 0", "1", "does not fit beside"),
        ("x(2:1) = 0", "1", "empty"),
        ("x(1:2147483647+1) = 0", "2147483647+1", "from 1 to 2"),
        ("x(1.5) = 0", "1.5", "must be an integer"),
        ("x(x(1)) = 0", "x(1)", "must be a constant"),
    ] {
        assert_error(
            Minibex,
            &format!("variables x[2]; constraints {constraint}; end"),
            place,
            words,
        );
    }
    let model = "constants c[2] = (1, 2); variables x; constraints x = c(1); end";
    assert_error(Minibex, model, "(1, 2)", "`;` joins rows");
}
