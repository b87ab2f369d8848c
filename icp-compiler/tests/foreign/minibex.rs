use crate::{assert_error, assert_warning, constraints, flat, minibex};
use icp_compiler::foreign::Language::Minibex;

#[test]
fn a_model_keeps_its_structure() {
    let translation = minibex(
        "Constants n = 3; h = 1/(n+1);
         Variables x[n] in [-1, pi]; y in [0, +oo]; z;
         function f(a, b) s = a + b; return s^2; end
         Constraints // a chain
           for i = 1:n-1; x(i+1) - x(i) = h*f(y, i); end
           t = sum(k = 1:n, x(k)); /* a temporary */
           t + z < 1
         end",
    );
    let expected = "\
const n = 3;
const h = 1 / (n + 1);

var x[n] in -1..=PI;
var y in 0..;
var z in ..;

fn f(a, b) {
    let s = a + b;
    s^2
}

for i in 1..=n - 1 {
    x[i] - x[i - 1] == h * f(y, i);
}
let t = sum(k in 1..=n, x[k - 1]);
t + z < 1;
";
    assert_eq!(translation.text, expected);
    assert_eq!(translation.warnings, []);
}

#[test]
fn operators_group_as_in_the_grammar() {
    for (written, meant) in [
        ("a^b^c", "(a^b)^c"),
        ("a^(b^c)", "a^(b^c)"),
        ("a^-1*b", "a^(-1 * b)"),
        ("a^+2/b", "a^(2 / b)"),
        ("a^-b^c", "a^(-b^c)"),
        ("a^-1+b", "a^(-1) + b"),
        ("a^(-1)*b", "a^(-1) * b"),
        ("a/-b*c", "a / (-b * c)"),
        ("-a^2", "-a^2"),
        ("(-a)^2", "(-a)^2"),
        ("-a+b", "-a + b"),
        ("-(a+b)", "-(a + b)"),
        ("a - - -b", "a - b"),
        ("a-(b-c)", "a - (b - c)"),
        ("a/(b/c)", "a / (b / c)"),
        ("pow(a+b,c)*sqr(a)", "(a + b)^c * sqr(a)"),
        ("max(a,b,c)", "max(max(a, b), c)"),
        ("atan2(a,ln(b))", "atan2(a, ln(b))"),
    ] {
        assert_eq!(constraints("a,b,c", &format!("{written} >= 0;")), format!("{meant} >= 0;"));
    }
}

#[test]
fn numbers_keep_their_digits() {
    let written = "x = .5 + 2. + 1.e-3 + 0.10000000000000000000001 + 1e400;";
    assert_eq!(
        constraints("x", written),
        "x == 0.5 + 2.0 + 1.0e-3 + 0.10000000000000000000001 + 1e400;"
    );
}

#[test]
fn the_bits_of_a_double_are_its_exact_value() {
    assert_eq!(constraints("x", "x = #3fb999999999999a;"), "x == 3602879701896397 / 2^55;");
    assert_eq!(constraints("x", "x = #4028000000000000;"), "x == 3 * 2^2;");
    assert_eq!(constraints("x", "x = #1;"), "x == 1 / 2^1074;");
}

#[test]
fn round_indices_count_from_one_and_square_ones_from_zero() {
    assert_eq!(constraints("x[3]", "x(1) = x[1];"), "x[0] == x[1];");
    assert_eq!(
        constraints("A[2][3]", "A(2,3) = A[0][1] + A(1)(3);"),
        "A[1][2] == A[0][1] + A[0][2];"
    );
    assert_error(Minibex, "variables x[3]; constraints x(0) = 1; end", "0", "from 1 to 3");
    assert_error(Minibex, "variables x[3]; constraints x[1+2] = 1; end", "1+2", "from 0 to 2");
}

#[test]
fn only_the_last_of_a_list_gets_the_domain() {
    let model = "variables a, b in [0, 1]; constraints a = b; end";
    assert_eq!(flat(&minibex(model)), "var a in ..; var b in 0..=1; a == b;");
    assert_warning(Minibex, model, "a", "only `b` gets the domain");
}

#[test]
fn traps_are_pointed_out() {
    for (constraint, place, words) in [
        ("x^2^3 = 1", "^", "`(a^b)^c`"),
        ("x^-1*x = 1", "-1*x", "`a^(-b*c)`"),
        ("1/-x*2 = 1", "-x*2", "`a/(-b*c)`"),
        ("v[1] = 1", "v[1]", "counts from 0"),
        ("v*v = 1", "v*v", "dot product"),
        ("xx = 1", "xx", "no equation"),
        ("n = 2; x^n = 1", "x^n", "positive base"),
        ("x = 1 /* a **/ + 2 /* b */", "**/", "does not end a comment"),
    ] {
        let model = format!("variables x; v[2]; constraints {constraint}; end");
        assert_warning(Minibex, &model, place, words);
    }
}

#[test]
fn a_comment_ends_where_ibex_ends_it() {
    assert_eq!(constraints("x", "x = 1 /* a **/ + 2 /* b */;"), "x == 1;");
    assert_eq!(constraints("x", "x = 1 /* a ***/ + 2 /**/;"), "x == 1 + 2;");
}

#[test]
fn a_second_assignment_is_an_equation() {
    assert_eq!(constraints("x", "t = x^2; t = 4;"), "let t = x^2; t == 4;");
}

#[test]
fn a_constraint_may_stand_in_brackets() {
    let written = "((x + 1)*2 = 3); (x) <= (1); ((x < 2)); (sum(i=1:2, x)) > 0;";
    assert_eq!(
        constraints("x", written),
        "(x + 1) * 2 == 3; x <= 1; x < 2; sum(i in 1..=2, x) > 0;"
    );
}

#[test]
fn keywords_have_three_spellings() {
    assert_eq!(flat(&minibex("VARIABLES x; Constraints x = 1 END")), "var x in ..; x == 1;");
    assert_error(Minibex, "vAriables x; constraints x = 1 end", "vAriables", "`variables`");
}

#[test]
fn what_a_function_ignores_need_not_be_defined() {
    let model = "function first(a, b) t = ln(a); return a; end
                 function outer(a) u = sqrt(a); return first(a, u); end
                 variables x; constraints first(x, ln(x)) = outer(x); end";
    assert_eq!(
        flat(&minibex(model)),
        "fn first(a, b) { a } fn outer(a) { first(a, 0) } var x in ..; first(x, 0) == outer(x);"
    );
}

#[test]
fn a_local_may_shadow_a_constant() {
    let model = "constants c = 2; function f(x) c = c*x; return c; end
                 variables x; constraints f(x) = c; end";
    let expected = "const c = 2; fn f(x) { let c_1 = c * x; c_1 } var x in ..; f(x) == c;";
    assert_eq!(flat(&minibex(model)), expected);
}

#[test]
fn only_clashing_names_change() {
    let translation =
        minibex("variables type, type_, PI, E, self; constraints type = PI*pi + E; end");
    let names: Vec<_> = translation.variables.iter().map(|v| [&*v.original, &*v.name]).collect();
    let expected =
        [["type", "type_1"], ["type_", "type_"], ["PI", "PI_"], ["E", "E"], ["self", "self_"]];
    assert_eq!(names, expected);
    assert!(translation.text.ends_with("type_1 == PI_ * PI + E;\n"));
}

#[test]
fn integer_types_a_whole_variable() {
    let model = "variables n in [0, 9]; v[2]; w[2]; constraints
                 integer(n); for i = 1:2; integer(v(i)); end; integer(w(2)); integer(n/2); end";
    assert_eq!(
        flat(&minibex(model)),
        "var n: int in 0..=9; var v[2]: int in ..; var w[2] in ..; \
         sin(PI * (n / 2)) == 0; sin(PI * w[1]) == 0;"
    );
}

#[test]
fn a_loop_that_never_turns_makes_nothing_an_integer() {
    let model = "variables x; constraints for i = 2:1; integer(x); end; x = 0.5; end";
    assert_eq!(flat(&minibex(model)), "var x in ..; x == 0.5;");
}

#[test]
fn a_sign_may_be_anything_at_zero() {
    assert_eq!(
        constraints("x", "x + sign(x - 1) = sign(2);"),
        "if x - 1 != 0 { x + sign(x - 1) == sign(2); } else { exists sign_1 in -1..=1 { \
         x + (if x - 1 == 0 { sign_1 } else { sign(x - 1) }) == sign(2); } }"
    );
    assert_warning(Minibex, "variables x; minimize sign(x);", "sign(x)", "here takes 0");
    assert_error(Minibex, "variables x; constraints chi(x, 1) = 0; end", "chi(x, 1)", "three");
}
