//! The notation of textbooks and of other languages: what is accepted, and the advice on the rest.

use super::{assert_errors, attempt, compile, expression, values};
use crate::text::compile_and_warn;
use std::collections::BTreeMap;

const NAMES: &str = "var x in ..; var y in ..; var v[2] in ..; const A = [[1, 2], [3, 4]];\n";

/// Each text has one error, which points at the second entry and holds the third.
#[track_caller]
fn assert_advice(cases: &[(&str, &str, &str)]) {
    for &(text, at, advice) in cases {
        assert_errors(&format!("{NAMES}{text}"), &[], &[(at, advice)]);
    }
}

/// What a text compiles to, less its fingerprint.
fn meaning(text: &str) -> String {
    let tables = compile(&format!("{NAMES}{text}"), &[]);
    let (domains, reals) = (Vec::from_iter(tables.domains()), Vec::from_iter(tables.reals()));
    let (definitions, constraints) =
        (Vec::from_iter(tables.definitions()), Vec::from_iter(tables.constraints()));
    format!("{domains:?} {reals:?} {definitions:?} {constraints:?} {:?}", tables.clauses)
}

#[test]
fn notation_with_one_meaning_is_accepted() {
    for (written, plain) in [
        ("x == 2 * π;", "x == 2 * PI;"),
        (
            "var t in 0..=inf; var u in -∞..=+∞; var w in -Inf..=1;",
            "var t in 0..; var u in ..; var w in ..=1;",
        ),
        ("x + y in 1..=inf; v in -inf..=2;", "x + y in 1..; v in ..=2;"),
        ("var t in -.5..=.05; x^.5 == .25e-1;", "var t in -0.5..=0.05; x^0.5 == 0.025;"),
        ("x > 1 or y > 1 and y < 2;", "x > 1 || (y > 1 && y < 2);"),
        (
            "not x > 1 and y in 0.. or not (y < 2 or x < 0);",
            "(!(x > 1) && y in 0..) || !(y < 2 || x < 0);",
        ),
        (
            "not (not ((x > 1))); not (any(i in 0..2, v[i] > 1));",
            "!!(x > 1); !any(i in 0..2, v[i] > 1);",
        ),
        ("forall t in 0..=inf { x <= t; }", "forall t in 0.. { x <= t; }"),
        ("var µ in 1..=2; μ == x;", "var m in 1..=2; m == x;"),
        ("let mut μ_0 = x; µ_0 += 1; μ_0 == y;", "x + 1 == y;"),
    ] {
        assert_eq!(meaning(written), meaning(plain), "{written}");
    }
    let tables = compile("const C; var x in ..; x == C;", &[("C", expression(".5"))]);
    super::assert_near(values(&tables, &[2.0])[0], 1.5);
}

#[test]
fn the_new_words_remain_free_as_names() {
    for (written, plain) in [
        ("const inf = 3; var t in -inf..=inf;", "var t in -3..=3;"),
        (
            "fn f(inf) { if x in 0..=inf { 1 } else { 2 } } f(3) == y;",
            "(if x in 0..=3 { 1 } else { 2 }) == y;",
        ),
        ("const π = 3; x == π;", "x == 3;"),
        ("const µ = 2; const μ = 3; µ * x == μ;", "2 * x == 3;"),
        ("const and = 2; const or = 1; for i in 0..and { v[i] == or; }", "v == 1;"),
        ("let not = x; not - 1 == y; not in 0..=1;", "x - 1 == y; x in 0..=1;"),
        ("fn not(a) { 1 - a } not(x) == y;", "1 - x == y;"),
    ] {
        assert_eq!(meaning(written), meaning(plain), "{written}");
    }
    let late = "its declaration must come before";
    assert_advice(&[
        ("x == π; const π = 3;", "π", late),
        ("x in 0..=inf; const inf = 3;", "inf", late),
        ("const µ = 2; x == μ; const μ = 3;", "μ", late),
    ]);
}

#[test]
fn a_name_is_offered_only_for_a_slip() {
    let message = |declared: &str, used: &str| {
        let errors = attempt(&format!("var {declared} in ..; {used} == 0;"), &[]).err().unwrap();
        errors[0].1.clone()
    };
    for (declared, used) in
        [("speed", "sped"), ("length", "lenght"), ("theta", "thetaa"), ("x_1", "x1")]
    {
        assert!(
            message(declared, used).ends_with(&format!("did you mean `{declared}`?")),
            "{used}"
        );
    }
    let others = "x y, x1 x2, x1 x11, x12 x21, vx vy, beta zeta, beta eta, theta dtheta, theta1 theta, \
        Tmin Tin, sigmaxy sigmayx, sigmax sigmaxx, mass_a mass_b, r R, omega Omega, x phi, x tau, x e, x i, \
        x cot(x), x sec(x), x csc(x), x log(x), x acot(x), x acoth(x), x sinhc(x), x zeta(x), x erfi(x), \
        x expm(x), x sind(x), x inv(x), x signum(x), x log3(x), x sort(x)";
    for (declared, used) in others.split(", ").filter_map(|pair| pair.split_once(' ')) {
        assert!(!message(declared, used).contains("did you mean"), "{used} for {declared}");
    }
    assert_errors(
        "var rates in ..; var rattes in ..; ratess + raets + ratttes == 0;",
        &[],
        &[("ratess", "`rates`?"), ("raets", "`rates`?"), ("ratttes", "`rattes`?")],
    );
    assert_errors("const x1 = 1;", &[("x2", expression("1"))], &[("", "`param`")]);
}

#[test]
fn the_definitions_that_advice_gives_have_the_usual_values() {
    let x = 0.7_f64;
    for (call, expected) in [
        ("cot(x)", 1.0 / x.tan()),
        ("sec(x)", 1.0 / x.cos()),
        ("csc(x)", 1.0 / x.sin()),
        ("coth(x)", 1.0 / x.tanh()),
        ("sech(x)", 1.0 / x.cosh()),
        ("csch(x)", 1.0 / x.sinh()),
        ("sind(x)", x.to_radians().sin()),
        ("cosd(x)", x.to_radians().cos()),
        ("tand(x)", x.to_radians().tan()),
        ("radians(x)", x.to_radians()),
        ("rad2deg(x)", x.to_degrees()),
        ("exp10(x)", 10_f64.powf(x)),
        ("square(x)", x * x),
        ("factorial(4) * x", 24.0 * x),
        ("trunc(-4 * x)", -2.0),
        ("trace(eye(3)) * x", 3.0 * x),
        ("outer([1, x], [2, 3])[1][0]", 2.0 * x),
    ] {
        let errors = attempt(&format!("var x in ..; {call} == 0;"), &[]).err().unwrap();
        let definition = errors[0].1.split('`').nth(3).unwrap();
        let tables = compile(&format!("var x in ..; {definition} {call} == 0;"), &[]);
        super::assert_near(values(&tables, &[x])[0], expected);
    }
}

#[test]
fn foreign_names_get_each_of_their_meanings() {
    assert_advice(&[
        ("log(x) == 1;", "log", "`ln` for the natural logarithm, `log10`"),
        ("Re(x) == 1;", "Re", "did you mean `re`?"),
        ("angle(x) == 1;", "angle", "did you mean `arg`?"),
        ("grad(x) == 1;", "grad", "`diff(e, x)`"),
        ("inv(A) * v == 1;", "inv", "`A * x == b`"),
        ("v.sum() == 1;", "sum", "`sum(i in 0..len(v), v[i])`"),
        ("sum(v) == 1;", "v", "`sum(i in 0..len(v), v[i])`"),
        ("const E = 2e11; e^x == E;", "e", "`exp(x)`"),
        ("x == tau;", "tau", "declare it, or write `TAU` if"),
        ("x == 2 * j;", "j", "the imaginary unit is `I`"),
        ("x == 2j;", "2j", "`2 * I`"),
        ("x <= inf;", "inf", "no number is infinite"),
        ("x in inf..;", "inf", "no number is infinite"),
        ("for i in 0..inf { x == i; }", "inf", "no number is infinite"),
        ("const φ = 1; x == ϕ;", "ϕ", "only looks like `φ`"),
        ("const R = 1; x == r;", "r", "case matters"),
        ("atan(y, x) == 1;", "atan", "`atan2(y, x)`"),
        ("norm(v, 1) == 1;", "norm", "Euclidean"),
        ("v(1) == 1;", "v", "counting from 0"),
        ("not (x + 1) > 2;", "not", "the whole comparison"),
    ]);
}

#[test]
fn foreign_signs_get_each_of_their_meanings() {
    assert_advice(&[
        ("2·x == 1;", "·", "write `*`"),
        ("x·y == 1;", "x·y", "write `*` for `·`"),
        ("sin^2(x) == 1;", "sin^2(x)", "as in `sin(x)^2`"),
        ("sin^-1(x) == 1;", "sin^-1(x)", "`asin(x)`"),
        ("tan^(-1)(x) == 1;", "tan^(-1)(x)", "`atan(x)`"),
        ("x^2(y + 1) == 1;", "x^2(y + 1)", "write `*`"),
        ("1/2x == 1;", "2x", "brackets round the product"),
        ("1/2(x + 1) == 1;", "(x + 1)", "brackets round the product"),
        ("1/y(x + 1) == 1;", "y", "brackets round the product"),
        ("x == 1d-3;", "1d", "write `e`"),
        ("x == 1.e-3;", "e", "a digit after the point"),
        ("# it's (a comment\nx == 1;", "#", "write `//`"),
        ("% it's a comment\nx == 1;", "%", "write `//`"),
        ("x == 1,5;", ",", "write `1.5`"),
        ("x == 1,000;", ",", "`1_000`"),
        ("sum(i in 0..2, 0,5 * v[i]) == 1;", ",", "write `0.5`"),
        ("sin(1,5) == x;", "sin", "decimal comma"),
        ("|x| == 1;", "|", "`abs(x)`"),
        ("||v|| == 1;", "||", "`norm(v)`"),
        ("x == 1 | x == 2;", "|", "write `||`"),
        ("x <> 1;", ">", "write `!=`"),
        ("x not in 0..=1;", "not", "`!(x in a..=b)`"),
        ("x > 0 => y > 0;", "=>", "implication"),
        ("param p = 2;", "=", "write `const` for `param`"),
        ("x in [1, 2, 5];", "[1, 2, 5]", "`x == a || x == b || …`"),
        ("x in v;", "v", "`any(i in 0..len(a), x == a[i])`"),
        ("x in {1, 2};", "{1, 2}", "`x == a || x == b || …`"),
        ("x in [1, 2];", "[1, 2]", "`a..=b` for the interval `[a, b]`, or the constraint"),
        ("var n: int in 0..10;", "0..10", "lower that by 1"),
        ("x in 0...5;", "...", "write `..=`"),
        ("for a in v { a == 1; }", "v", "`i in 0..len(a)`"),
        ("for i in 1:2 { v[i] == 1; }", ":", "count from 0"),
        ("v == [1 2];", "[1 2]", "write `,` between entries"),
        ("[1 2; 3 4] * v == 1;", "[1 2; 3 4]", "`[[1, 2], [3, 4]]`"),
        ("v == [0; 2];", "[0; 2]", "`[a, b]` for two entries, or `[a for i in 0..N]`"),
        ("A' * v == 1;", "'", "`transpose(A)`"),
        ("A.T * v == 1;", "T", "`.transpose()`"),
        ("x.re == 1;", "re", "`.re()`"),
        ("A @ v == 1;", "@", "`A * B`"),
        ("v ./ v == 1;", "/", "`[a[i] / b[i] for i in 0..N]`"),
        ("x == 1 ± 0.1;", "±", "`a == b within t`"),
        ("x == 1 +/- 0.1;", "/", "`a == b within t`"),
    ]);
}

#[test]
fn a_missing_semicolon_is_found_at_the_end_of_its_line() {
    let missing = "add `;` after this";
    assert_advice(&[
        ("x + y == 1\n-x + y == 2;", "1", missing),
        ("x == 1\n(x + 1) * y == 2;", "1", missing),
        ("x == y\n(x + 1) * y == 2;", "y", missing),
        ("x == y\n[x, y] == v;", "y", missing),
        ("var t in 0..=1\n-t == x;", "1", missing),
        ("var t in ..\nt == x;", "..", missing),
        ("let a = x^2\n(a + 1) == y;", "2", missing),
        ("let a = x\n-a == y;", "x", missing),
        ("fn f(a) { let b = a\n-b } f(x) == 1;", "a", missing),
        ("x == 1\n - y\n-x == 2;", "y", "or of one above it"),
        ("x == 2\n(y + 1);", "(y + 1)", "write `*`"),
        ("0 <= x <= 1;", "<=", "do not chain"),
    ]);
    assert_errors("var x in 0..=1\n-x == 2\n(x) == 3;", &[], &[("1", missing), ("2", missing)]);
    // Each level is parsed again once its `;` is found missing, which must not multiply.
    let nested = format!("{NAMES} x == {}x{};", "{ let a = x\n -".repeat(100), "}".repeat(100));
    assert!(!attempt(&nested, &[]).err().unwrap().is_empty());
    assert_eq!(meaning("x == 1\n - y;"), meaning("x == 1 - y;"));
}

/// The pieces of a valid text that draw warnings.
fn warned_of(text: &str) -> String {
    let mut warnings = Vec::new();
    assert!(compile_and_warn(text, "", &BTreeMap::new(), &mut warnings).is_ok(), "{text}");
    Vec::from_iter(warnings.iter().map(|own| &text[own.place.range()])).join(" ")
}

#[test]
fn an_imaginary_unit_that_looks_like_a_current_draws_a_warning() {
    let warned = |text| warned_of(&format!("{NAMES} param R; {text};"));
    for slip in ["x == I * y", "x == I * R", "5 == 2 * I + x", "I == exp(x) - 1", "v == I * [1, 2]"]
    {
        assert_eq!(warned(slip), slip);
    }
    for meant in [
        "(x + I * y)^2 == -4",
        "x + I * y == 3 + R * I",
        "exp(I * x) + exp(I * y) == 1",
        "abs(1 / (1 + I * x)) == y",
        "if I == 1 { x == 0; }",
        "x == I * y; param z: complex",
        "var I in ..; x == I * y",
    ] {
        assert_eq!(warned(meant), "");
    }
}

#[test]
fn spacing_that_suggests_another_meaning_draws_a_warning() {
    let warned = |value: &str| warned_of(&format!("var x in ..; const C = {value};"));
    for (value, places) in [
        ("[2,5, 1,5]", "2,5"),
        ("[3, -0,25e3]", "0,25e3"),
        ("[[1,5, 2], [3,\n4,5]]", "1,5 4,5"),
        ("[2.5, 1,5]", "1,5"),
        ("1 +- 0.1", "+-"),
        ("1+-0.1", "+-"),
    ] {
        assert_eq!(warned(value), places);
    }
    for value in [
        "[1,2,3]",
        "[[1,2], [3,4]]",
        "[1, 2, 3]",
        "[1,2,3, 4,5,6]",
        "[1,2,\n]",
        "[1,2,-3]",
        "1 + -2",
        "1+-2*3",
    ] {
        assert_eq!(warned(value), "", "{value}");
    }
}
