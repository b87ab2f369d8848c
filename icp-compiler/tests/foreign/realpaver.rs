use crate::{assert_error, assert_warning, flat, realpaver};
use icp_compiler::foreign::Language::{self, RealPaver};
use icp_compiler::foreign::Tolerance;

#[test]
fn a_model_keeps_its_structure() {
    let translation = realpaver(
        "# Lists may come in any order, and more than once.
         Variables x real in [-inf, +inf] tol(1e-3, 0.), n integer in [0, 1e3], b binary;
         Constants g = 9.81, turn = 2*Pi;
         Variables y in [-turn, +inf];
         Functions norm(u, v) = sqrt(sqr(u) + v^2);
         Aliases r = norm(x, y);
         Constraints r == g, log(x) <= n, b*y in [-inf, 1];",
    );
    let expected = "\
var x in ..;
var n: int in 0..=1e3;
var b: int in 0..=1;

const g = 9.81;
const turn = 2 * PI;

var y in -turn..;

fn norm(u, v) { sqrt(sqr(u) + v^2) }

let r = norm(x, y);

r == g;
ln(x) <= n;
b * y in ..=1;
";
    assert_eq!(translation.text, expected);
    assert_eq!(translation.warnings, []);
    let tolerances: Vec<_> = translation.variables.iter().map(|v| v.tolerance).collect();
    assert_eq!(tolerances, [Some(Tolerance { relative: 1e-3, absolute: 0.0 }), None, None, None]);
}

#[test]
fn operators_group_as_in_the_grammar() {
    for (written, meant) in [
        ("a^b^2", "a^(b^2)"),
        ("a^-b*2", "a^(-b) * 2"),
        ("a/-b*2", "a / (-b) * 2"),
        ("-a^2", "-a^2"),
        ("- -a", "-(-a)"),
        ("pow(-a, b)^2", "((-a)^b)^2"),
        ("||a| - |b||", "abs(abs(a) - abs(b))"),
        ("MIN(a, max(b, 1E2))", "min(a, max(b, 1E2))"),
    ] {
        let model = format!("Variables a in [0, 1], b in [0, 1]; Constraints {written} >= 0;");
        let expected = format!("var a in 0..=1; var b in 0..=1; {meant} >= 0;");
        assert_eq!(flat(&realpaver(&model)), expected);
    }
}

#[test]
fn names_that_the_translation_needs_are_freed() {
    let model = "Variables ln in [1, 2]; Functions sum(pi) = log(pi); Constraints sum(ln) == pi;";
    let expected = "var ln_ in 1..=2; fn sum_(pi) { ln(pi) } sum_(ln_) == PI;";
    assert_eq!(flat(&realpaver(model)), expected);
}

#[test]
fn a_negative_power_keeps_its_negative_bases_with_a_warning() {
    let model = "Variables x in [-9, 9]; Constraints x^-2 == 10^-2;";
    assert_warning(RealPaver, model, "x^-2", "RealPaver needs a positive base");
}

#[test]
fn what_the_grammar_forbids_is_refused() {
    for (statement, place, words) in [
        ("Constraints x < 1", "<", "no strict inequality"),
        ("Constraints x = 1", "=", "write `==`"),
        ("Constraints ln(x) == 1", "ln", "writes `log`"),
        ("Constraints x(1) == 1", "x", "not a function"),
        ("Constraints x == 1 $", "$", "expected `,` or `;`"),
        ("constraints x == 1", "constraints", "`Constraints`"),
        ("Constants PI = 3", "PI", "already declared"),
        ("Constants c = x", "x", "cannot depend on a variable"),
        ("Variables y", ";", "expected `in`"),
        ("Variables y in [0, 1] tol(2, 0)", "2", "from 0 to 1"),
        ("Functions f(a) = a + x", "x", "cannot see `x`"),
        ("Functions f(a) = f(a)", "f", "unknown name"),
        ("Functions f(a) = a; Constraints f(x, x) == 0", "f(x, x)", "takes 1 argument"),
    ] {
        assert_error(RealPaver, &format!("Variables x in [0, 1]; {statement};"), place, words);
    }
}

#[test]
fn the_extension_tells_the_language() {
    let languages =
        ["a.rp", "a.BCH", "a.mbx", "a.icp", "rp"].map(|p| Language::of_path(p.as_ref()));
    let minibex = Some(Language::Minibex);
    assert_eq!(languages, [Some(RealPaver), minibex, minibex, None, None]);
}

#[test]
fn alternatives_become_conditions() {
    let translation = realpaver(
        "Variables x in {0.1, [2, 3]}, n integer in {1, 4};
         Functions sign(a) = -a;
         Constraints table({x, n}, {0.1, 1, [2, 2.5], 4}), n >= 2 -> sgn(x) == sign(n),
           piecewise(x, {[-inf, 1]: n == 1, [1, +inf]: table({n}, {1, 4})});",
    );
    assert_eq!(
        flat(&translation),
        "var x in ..; x == 0.1 || x in 2..=3; var n: int in ..; n == 1 || n == 4; \
         fn sign_1(a) { -a } (x == 0.1 && n == 1) || (x in 2..=2.5 && n == 4); \
         if n >= 2 { sign(x) == sign_1(n); } \
         (x in ..=1 && n == 1) || (x in 1.. && (n == 1 || n == 4));"
    );
    for (constraint, place, words) in [
        ("table({x, x}, {1, 2, 3})", "table({x, x}, {1, 2, 3})", "needs 2 values"),
        ("table({c}, {1})", "c", "not a variable"),
        ("table({x}, {x})", "x", "must be a constant"),
        ("piecewise(y, {[0, 1]: x == 1})", "y", "unknown name"),
        ("x >= 0 -> x >= 1 -> x >= 2", "->", "expected `,` or `;`"),
    ] {
        let model = format!("Constants c = 1; Variables x in [0, 1]; Constraints {constraint};");
        assert_error(RealPaver, &model, place, words);
    }
}
