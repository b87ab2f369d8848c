//! Minibex's vectors and matrices.

use crate::{assert_error, assert_warning, constraints, flat, minibex};
use icp_compiler::foreign::Language::Minibex;
use icp_compiler::foreign::written_out;

/// What a constraint becomes, and the same written out. Saved reports carry the fingerprint of the
/// second, so it must stay as it is.
#[track_caller]
fn check(variables: &str, written: &str, whole: &str, by_entries: &str) {
    assert_eq!(constraints(variables, written), whole);
    let text = written_out(&format!("variables {variables}; constraints {written} end"), &[]);
    let text = Vec::from_iter(text.as_ref().unwrap().split_whitespace()).join(" ");
    assert_eq!(text.rsplit_once(" in ..; ").unwrap().1, by_entries);
}

#[test]
fn a_linear_system_is_one_equation() {
    let model = "constants A[2][2] = ((1, 2); (3, 4)); b[2] = (5; 6); z[2] = 0;
                 variables x[2]; constraints A*x = b; end";
    assert_eq!(
        flat(&minibex(model)),
        "const A[2][2] = [[1, 2], [3, 4]]; const b[2] = [5, 6]; const z[2] = 0; var x[2] in ..; \
         A * x == b;"
    );
}

#[test]
fn products_follow_the_shapes() {
    let all = "u[2], r[1][2], A[2][2]";
    check(all, "u'*u = 1", "dot(u, u) == 1;", "u[0] * u[0] + u[1] * u[1] == 1;");
    check(all, "u*u = 1", "dot(u, u) == 1;", "u[0] * u[0] + u[1] * u[1] == 1;");
    check(
        all,
        "2*r = -u'",
        "2 * [r[0][0], r[0][1]] == -u;",
        "2 * r[0][0] == -u[0]; 2 * r[0][1] == -u[1];",
    );
    check(
        all,
        "u*r = A'",
        "u * transpose([r[0][0], r[0][1]]) == transpose(A);",
        "u[0] * r[0][0] == A[0][0]; u[0] * r[0][1] == A[1][0]; \
         u[1] * r[0][0] == A[0][1]; u[1] * r[0][1] == A[1][1];",
    );
    check(
        all,
        "u'*A*u = 1",
        "dot(u * A, u) == 1;",
        "let part_1 = [u[0] * A[0][0] + u[1] * A[1][0], u[0] * A[0][1] + u[1] * A[1][1]]; \
         part_1[0] * u[0] + part_1[1] * u[1] == 1;",
    );
}

#[test]
fn slices_select_blocks() {
    let all = "x[4], A[3][2]";
    check(all, "x(2:3) = A(2,:)'", "[x[1], x[2]] == A[1];", "x[1] == A[1][0]; x[2] == A[1][1];");
    check(
        all,
        "x[2:3] = A(2:3,1)",
        "[x[2], x[3]] == [A[1][0], A[2][0]];",
        "x[2] == A[1][0]; x[3] == A[2][0];",
    );
    assert_eq!(constraints(all, "A(2:3,:)(2,:)(1) = A'(2,1)"), "A[2][0] == A[0][1];");
    assert_eq!(constraints(all, "x'(3) = A'(:,3)(2)"), "x[2] == A[2][1];");
}

#[test]
fn blocks_are_joined_and_transposed() {
    check(
        "u[2], a",
        "((u, (1; 2)); (a, 3))' = ((4, 5, 6); (7, 8, 9))",
        "[[u[0], u[1], a], [1, 2, 3]] == [[4, 5, 6], [7, 8, 9]];",
        "u[0] == 4; u[1] == 5; a == 6; 1 == 7; 2 == 8; 3 == 9;",
    );
}

#[test]
fn a_slice_that_moves_unrolls_its_loop() {
    check(
        "x[2]",
        "for i = 1:2; t = x(1:i)'*x(1:i); t = i; end",
        "let t_1 = x[0] * x[0]; t_1 == 1; let t_2 = dot([x[0], x[1]], [x[0], x[1]]); t_2 == 2;",
        "let t_1 = x[0] * x[0]; t_1 == 1; let t_2 = x[0] * x[0] + x[1] * x[1]; t_2 == 2;",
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
fn a_sum_keeps_its_shape_and_what_depends_on_its_index() {
    check(
        "x[2]",
        "sum(i = 1:2, (2*x)(i)) = 0",
        "sum(i in 1..=2, { let part_1 = 2 * x; part_1[i - 1] }) == 0;",
        "sum(i in 1..=2, { let part_1 = [2 * x[0], 2 * x[1]]; part_1[i - 1] }) == 0;",
    );
    check(
        "A[2][2]",
        "sum(j = 1:2, A(:,j)) = (1; 2)",
        "sum(j in 1..=2, [A[0][j - 1], A[1][j - 1]]) == [1, 2];",
        "sum(j in 1..=2, A[0][j - 1]) == 1; sum(j in 1..=2, A[1][j - 1]) == 2;",
    );
    assert_eq!(
        constraints("x[2]", "x'*sum(j = 2:1, -x) = 0"),
        "dot(x, [sum(j in 2..=1, -x[0]), sum(j in 2..=1, -x[1])]) == 0;"
    );
}

#[test]
fn functions_take_and_return_vectors() {
    let model = "function turn(v[2]) return (-v(2); v(1)); end
                 variables x[2]; constraints turn(turn(x)) = (1; 2); end";
    assert_eq!(
        flat(&minibex(model)),
        "fn turn(v) { [-v[1], v[0]] } var x[2] in ..; turn(turn(x)) == [1, 2];"
    );
}

#[test]
fn lengths_and_bounds_may_come_from_arrays() {
    let model = "constants u[2] = (1; 1); variables x[u'*u] in 2*([0, 1]; [1, 2]); constraints end";
    let text = flat(&minibex(model));
    assert!(text.ends_with("in [2 * 0, 2 * 1]..=[2 * 1, 2 * 2];"), "{text}");
}

#[test]
fn arrays_are_written_out_where_whole_ones_would_change_the_model() {
    assert_eq!(constraints("x[2], dot", "x'*x = dot"), "x[0] * x[0] + x[1] * x[1] == dot;");
    assert_eq!(
        constraints("x[2]", "([0, 1]; [2, 3]) + ([4, 5]; [6, 7]) = x"),
        "interval_1 + interval_2 == x[0]; interval_3 + interval_4 == x[1];"
    );
    assert_eq!(constraints("x[2]", "(sign(x(1)); 1) = x").matches("exists").count(), 1);
}

#[test]
fn a_derivative_has_a_column_for_each_unknown() {
    let all = "a, u[2], A[2][2]";
    assert_eq!(constraints(all, "diff(a^2, a) = 1"), "diff(a^2, a) == 1;");
    assert_eq!(constraints(all, "diff(u'*u, u)*u = 1"), "dot(diff(dot(u, u), u), u) == 1;");
    assert_eq!(constraints(all, "diff(a*u, a) = u"), "diff(a * u, a) == u;");
    assert_eq!(
        constraints(all, "diff(A*u, u, a)*(u; a) = u"),
        "diff(A * u, [u[0], u[1], a]) * [u[0], u[1], a] == u;"
    );
}

#[test]
fn a_function_that_differentiates_takes_distinct_unknowns() {
    let model = |call| {
        format!(
            "function f(a, b) return diff(a*b, a); end
             function g(v[2], b) return f(v(1), v(2)) + b; end
             variables x, u[2]; constraints {call} = 1; end"
        )
    };
    for call in ["f(x, u(1))", "f(u(2), u(1))", "f(x, 2*pi)", "g(u, x)", "g((x; u(1)), 3)"] {
        assert_eq!(minibex(&model(call)).warnings, []);
    }
    for call in ["f(x, x)", "f(x, x^2)", "f(2*x, 1)", "g((x; x), 1)", "g(u, u(1))"] {
        assert_error(Minibex, &model(call), call, "distinct variables");
    }
}

#[test]
fn a_cross_product_is_a_column_unless_the_file_has_its_own() {
    assert_eq!(constraints("u[3], v[3]", "cross(u', v) = u"), "cross(u, v) == u;");
    let model =
        "function cross(a, b) return a - b; end variables x; constraints cross(x, 1) = 0; end";
    assert_eq!(flat(&minibex(model)), "fn cross(a, b) { a - b } var x in ..; cross(x, 1) == 0;");
}

#[test]
fn a_trace_is_the_diagonal_or_else_its_sum() {
    for (written, meant, words) in [
        ("trace(A) = (1; 2)", "[A[0][0], A[1][1]] == [1, 2];", "not its sum"),
        ("2*trace(A) = 1", "2 * trace(A) == 1;", "takes its sum"),
    ] {
        assert_eq!(constraints("A[2][2]", written), meant);
        let model = format!("variables A[2][2]; constraints {written}; end");
        assert_warning(Minibex, &model, "trace(A)", words);
    }
}

#[test]
fn what_cancels_in_whole_arrays_compiles_as_it_does_written_out() {
    for zero in ["z'*x", "(0*x)(1)", "(x - x)(2)"] {
        for form in [
            "ln(_)",
            "1/sin(_)",
            "(_)^(-2)",
            "atan2(_, 0)",
            "ln(floor(_))",
            "floor(_ + pi/pi)",
            "x(1)^(_ + pi/pi)",
            "chi(_ + pi/pi - 1, 1, 2)",
        ] {
            let side = form.replace('_', zero);
            let model = format!("constants z[2] = 0; variables x[2]; constraints {side} = 1; end");
            let text = minibex(&model).text;
            let errors = icp_compiler::compile_text(&text, "", &Default::default()).err();
            assert_eq!(errors, None, "{text}");
        }
    }
}

#[test]
fn shapes_that_do_not_fit_are_errors() {
    for (constraint, place, words) in [
        ("x = 0", "x = 0", "cannot compare a column of 2 and a number"),
        ("x + x' = x", "x + x'", "a column of 2 and a row of 2"),
        ("x'*x' = 0", "x'*x'", "cannot multiply"),
        ("sin(x) = 0", "x", "expected a number"),
        ("(x, 1) = 0", "1", "does not fit beside"),
        ("cross(x, x) = x", "cross(x, x)", "the cross product of a column of 2"),
        ("trace(x) = 0", "trace(x)", "takes a square matrix, not a column of 2"),
        ("diff(x*x', x) = 0", "x*x'", "takes a number or a vector"),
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
